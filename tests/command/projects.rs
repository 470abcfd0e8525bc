//! What the importer takes from `.cabal` files and CPP, and what it says of the rest.

use crate::{Sandbox, assert_has};

const CABAL: &str = "cabal-version: 2.2
name: shop
common shared
  default-language: Haskell2010
  default-extensions: DataKinds, TypeFamilies
library
  import: shared
  hs-source-dirs: src, generated
";

#[test]
fn folders_and_extensions_come_from_the_cabal_file() {
    let sandbox = Sandbox::new(&[
        ("shop/shop.cabal", CABAL),
        (
            "shop/src/Shop.hs",
            "module Shop (module Shop, module Parts) where\nimport Parts\ndata Tag a",
        ),
        ("shop/generated/Parts.hs", "module Parts where\ntype family F a where\n  F a = [a]"),
        (
            "a.eqs",
            "import Shop\nproblem p\nwanted F Int = [Int]\nproblem q\nwanted Tag Maybe = Tag Maybe",
        ),
    ]);
    let ran = sandbox.run("check --format json -i shop a.eqs");
    assert_eq!(ran.verdicts(), "proved proved");
    // Without `PolyKinds`, `Tag` takes a `Type`.
    assert_has(&ran.stderr, "a.eqs:5:");
    sandbox.write("shop/shop.cabal", CABAL.replace("DataKinds", "PolyKinds"));
    assert_eq!(sandbox.run("check -i shop a.eqs").stderr, "");
}

#[test]
fn cpp_is_followed_where_it_can_be_decided() {
    let module = "{-# LANGUAGE CPP #-}\nmodule M where\ntype family F a
#if __GLASGOW_HASKELL__ < 902 || !MIN_VERSION_base(4,9,0)
type instance F Int = Bool
#else
type instance F Int = Char
#endif
#ifdef FLAG
type instance F Bool = WIDE
#else
type instance F Bool = Char
#endif";
    let sandbox = Sandbox::new(&[
        ("M.hs", module),
        ("a.eqs", "import \"M.hs\"\nwanted F Int = Char\nwanted F Bool = Word"),
    ]);
    let verdicts =
        |flags: &str| sandbox.run(&format!("check {flags}--format json a.eqs")).verdicts();
    assert_eq!(verdicts(""), "proved unknown");
    assert_eq!(verdicts("--ghc-version 9.0.2 "), "refuted unknown");
    assert_eq!(verdicts("-D FLAG -D WIDE=Word "), "proved proved");
}

#[test]
fn a_warning_shows_where_it_bears_on_a_verdict() {
    let module = "module M where\nimport Near (N)\nimport Far (G)\ntype family F a\ntype instance F Int = N\ntype instance F Bool = Int";
    let sandbox = Sandbox::new(&[
        ("M.hs", module),
        ("a.eqs", "import \"M.hs\"\nwanted F Bool = Int"),
        ("b.eqs", "import \"M.hs\"\nwanted F Int = Int"),
    ]);
    assert_eq!(
        sandbox.run("check a.eqs").stderr,
        "famsat: 2 warnings about imported Haskell not shown; --warnings lists all\n"
    );
    let bearing = sandbox.run("check b.eqs").stderr;
    assert_has(&bearing, "M.hs:2:1: warning: the module `Near` was not found");
    assert!(!bearing.contains("Far"));
    assert_has(&sandbox.run("check --warnings a.eqs").stderr, "the module `Far` was not found");
}

#[test]
fn the_prelude_keeps_its_names_beside_a_module_that_is_not_found() {
    let sandbox = Sandbox::new(&[
        ("Near.hs", "module Near (module Far) where\nimport Far"),
        (
            "a.eqs",
            "import Near\nwanted Maybe Int = Maybe Bool\nwanted Thing = Int\nwanted Near.Int = Bool",
        ),
    ]);
    let ran = sandbox.run("check --format json a.eqs");
    assert_eq!(ran.verdicts(), "refuted unknown unknown");
}
