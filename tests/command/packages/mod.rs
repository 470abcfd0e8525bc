//! `.cabal` and `cabal.project` files: what is read as Cabal reads it, and what is unknown.

mod generator;
mod oracle;

use crate::{Ran, Sandbox, assert_has};

const HEAD: &str = "cabal-version: 3.0\nname: p\nversion: 0.1\n";

const MODULE: &str = "{-# LANGUAGE CPP, TypeFamilies #-}\nmodule M where\ntype family F a
#ifdef X\ntype instance F () = Int\n#else\ntype instance F () = Bool\n#endif\n";

/// The verdicts if `X` is defined, if it is not, and if that cannot be told.
const SET: &str = "proved refuted";
const UNSET: &str = "refuted proved";
const UNKNOWN: &str = "unknown unknown";

fn check(files: &[(&str, &str)]) -> Ran {
    let queries = "import \"p/M.hs\"\nwanted F () = Int\nwanted F () = Bool\n";
    let sandbox = Sandbox::new(&[&[("p/M.hs", MODULE), ("q.eqs", queries)], files].concat());
    sandbox.run("check --format json --ghc-version 9.0.2 q.eqs")
}

fn check_package(body: &str) -> Ran {
    check(&[("p/p.cabal", &format!("{HEAD}{body}\n"))])
}

#[test]
fn conditions_are_those_of_cabal() {
    for (condition, expected) in [
        ("impl(ghc == 9.0)", UNSET),
        ("impl(ghc == 9.0.*)", SET),
        ("impl(ghc > 9.0)", SET),
        ("impl(ghc <= 9.0)", UNSET),
        ("impl(ghc ^>= 9.0.1)", SET),
        ("impl(ghc ^>= 8.10 || >= 9.2)", UNSET),
        ("impl(ghc >= 9.0) && !os(windows)", SET),
        ("impl(ghc >= 8) -- any recent one", SET),
        ("impl(ghcjs) || arch(i386)", UNSET),
        ("true || false && false", SET),
        ("flag(X)", UNSET),
        ("flag(undeclared)", UNKNOWN),
        ("impl(ghc >= )", UNKNOWN),
    ] {
        let flag = "flag x -- off unless asked for\n  default: False\n  manual: True";
        let body = format!("{flag}\nlibrary\n  if {condition}\n    cpp-options: -DX");
        assert_eq!(check_package(&body).verdicts(), expected, "{condition}");
    }
}

#[test]
fn fields_count_in_cabals_order() {
    for (body, expected) in [
        ("library\n  if os(linux) { cpp-options: -DX }", SET),
        (
            "library {\n  if os(windows) {\n    cpp-options: -DY\n  } else {\n    cpp-options: -DX\n  }\n}",
            SET,
        ),
        ("library\n  if false\n    cpp-options: -DY\n  elif true\n    cpp-options: -DX", SET),
        ("common c\n  cpp-options: -DX\ncommon d\n  import: c\nlibrary\n  import: d", SET),
        ("common c\n  cpp-options: -DX\nlibrary\n  exposed-modules: M\n  import: c", UNSET),
        ("library\n  ghc-options: -optP-DX", SET),
        ("library\n  ghc-options: -optc -DX", UNSET),
        ("library\n  ghc-options: -UX\n  cpp-options: -DX", UNSET),
        ("library\n  if true\n    cpp-options: -DX\n  cpp-options: -UX", SET),
        ("library\n  cpp-options: -DY=1,-DX \"-DZ=1 -DX\"", UNSET),
        (
            "library\n  exposed-modules: M\nexecutable e\n  other-modules: M\n  cpp-options: -DX",
            UNSET,
        ),
        (
            "library\n  exposed-modules: N\nexecutable e\n  other-modules: M\n  cpp-options: -DX",
            SET,
        ),
        ("build-type: Configure\nlibrary\n  exposed-modules: M", UNKNOWN),
    ] {
        assert_eq!(check_package(body).verdicts(), expected, "{body}");
    }
}

#[test]
fn what_is_not_understood_is_unknown_and_has_a_warning() {
    let doubling: String =
        (1..60).map(|n| format!("common c{n}\n  import: c{0}, c{0}\n", n - 1)).collect();
    for (body, warning) in [
        ("library {\n  cpp-options: -DX", "p.cabal:6:1: warning: Cabal expects `}`"),
        ("library\n  ghc-options: -Wall -F -pgmF tool", "p.cabal:5:22: warning: with `-F`"),
        ("library\n  cpp-options: -DX -imacros a.h", "p.cabal:5:20: warning: famsat does not know"),
        ("library\n\u{A0} cpp-options: -DX", "p.cabal:5:1: warning: Cabal expects a field"),
        ("library\n  import: absent", "p.cabal:5:3: warning: no common stanza"),
        ("library\n  build-depends: base >", "p.cabal:5:3: warning: the value of `build-depends`"),
        ("library\n  default-extensions: CPP -- needed", "p.cabal:5:3: warning: the value of"),
        (
            "flag old\nlibrary\n  if flag(old)\n    build-depends: base < 4.9",
            "may turn a flag round",
        ),
        ("exposed-modules: M", "p.cabal:4:1: warning: famsat does not read the format"),
        ("executable a\n  cpp-options: -DX\nexecutable b", "components with different options"),
        (&format!("common c0\n  cpp-options: -DX\n{doubling}library\n  import: c59"), "too large"),
        (&format!("library {}", "{ if true ".repeat(100_000)), "fewer nested sections"),
    ] {
        let ran = check_package(body);
        assert_eq!(ran.verdicts(), UNKNOWN, "{warning}");
        assert_has(&ran.stderr, warning);
    }
}

#[test]
fn the_modules_of_a_broken_package_are_found_and_not_trusted() {
    let sandbox = Sandbox::new(&[
        ("p/p.cabal", "library {\n  hs-source-dirs: src\n"),
        ("p/src/M.hs", MODULE),
        ("q.eqs", "import M\nwanted F () = Bool\n"),
    ]);
    let ran = sandbox.run("check --format json -i p q.eqs");
    assert_eq!(ran.verdicts(), "unknown");
    assert_has(&ran.stderr, "p.cabal:3:1: warning: Cabal expects `}`");
}

#[test]
fn a_project_sets_flags_and_options() {
    let package =
        format!("{HEAD}flag x\n  default: False\nlibrary\n  if flag(x)\n    cpp-options: -DX");
    for (project, expected) in [
        ("packages: p", UNSET),
        ("packages: */*.cabal\npackage p\n  flags: +x", SET),
        ("packages: ./{p,q}/\nconstraints: any.base > 4, p +x", SET),
        ("packages: p\npackage q\n  flags: +x", UNSET),
        ("packages: q\nflags: +x", UNSET),
        ("packages: p\npackage *\n  ghc-options: -DX", SET),
        ("packages: p\nif impl(ghc < 9)\n  flags: +x", UNSET),
        ("packages: p\nimport: more.project", SET),
        ("packages: p\nimport: absent.project", UNKNOWN),
        ("packages: p\nflags: +x\nconstraints: p -x", UNKNOWN),
    ] {
        let files =
            [("p/p.cabal", &*package), ("cabal.project", project), ("more.project", "flags: x")];
        assert_eq!(check(&files).verdicts(), expected, "{project}");
    }
}

#[test]
fn an_import_means_the_module_of_the_library_that_is_depended_on() {
    let other = "cabal-version: 3.0\nname: other\nversion: 2.5
library\n  build-depends: other:second\n  reexported-modules: Part, Part as Data.Kind
library first\n  hs-source-dirs: first\n  exposed-modules: Part
library second\n  hs-source-dirs: second\n  exposed-modules: Part\n  cpp-options: -DT=Bool\n";
    let user = "{-# LANGUAGE CPP, TypeFamilies #-}\nmodule M where\nimport Part\ntype family F a
#if MIN_VERSION_other(2,5,0) && !MIN_VERSION_other(2,5,1)\ntype instance F () = Piece\n#endif\n";
    for (fields, expected) in [
        ("other:first", SET),
        ("other:{second}", UNSET),
        ("other", UNSET),
        ("other:first\n  mixins: other:first (Part as Whole)", UNKNOWN),
    ] {
        let ran = check(&[
            ("cabal.project", "packages: p other"),
            ("p/p.cabal", &format!("{HEAD}library\n  build-depends: base, {fields}")),
            ("p/M.hs", user),
            ("other/other.cabal", other),
            ("other/first/Part.hs", "module Part where\ntype Piece = Int"),
            ("other/second/Part.hs", "{-# LANGUAGE CPP #-}\nmodule Part where\ntype Piece = T"),
        ]);
        assert_eq!(ran.verdicts(), expected, "{fields}");
    }
}

#[test]
fn a_local_or_freeze_file_counts_without_a_project_file() {
    let package =
        format!("{HEAD}flag x\n  manual: True\nlibrary\n  if flag(x)\n    cpp-options: -DX\n");
    for (file, text, expected) in [
        ("p/cabal.project.local", "flags: -x", UNSET),
        ("p/cabal.project.local", "tests: True", SET),
        ("p/cabal.project.local", "configure-options: -f-x", UNKNOWN),
        ("p/cabal.project.freeze", "constraints: p -x", UNSET),
    ] {
        assert_eq!(check(&[("p/p.cabal", &package), (file, text)]).verdicts(), expected, "{text}");
    }
}

#[test]
fn a_bound_that_may_turn_a_flag_puts_the_whole_package_in_doubt() {
    let core = "cabal-version: 3.0\nname: core\nversion: 1\nlibrary\n";
    let project = "packages: p core\nconstraints: vector == 0.12";
    for (bound, expected) in [
        ("base < 4.10", UNKNOWN),
        ("core >= 2", UNKNOWN),
        ("vector >= 0.13", UNKNOWN),
        ("core < 2", SET),
    ] {
        let package = format!(
            "{HEAD}flag x\nlibrary\n  exposed-modules: M\n  if flag(x)\n    cpp-options: -DX
executable e\n  main-is: E.hs\n  if flag(x)\n    build-depends: {bound}\n"
        );
        let files =
            [("p/p.cabal", &*package), ("core/core.cabal", core), ("cabal.project", project)];
        assert_eq!(check(&files).verdicts(), expected, "{bound}");
    }
}

#[test]
fn a_literate_module_is_read_as_its_preprocessors_read_it() {
    let instance = "module L where\ntype family F a\ntype instance F () = R";
    let header = "{-# LANGUAGE CPP, TypeFamilies #-}";
    let markdown = "\n  ghc-options: -pgmL markdown-unlit";
    for (options, text, expected) in [
        (
            "",
            format!("\\begin{{code}}\n{header}\n#include \"r.h\"\n{instance}\n\\end{{code}}"),
            SET,
        ),
        (
            markdown,
            format!(
                "```haskell\n{header}\n#define R Int\n```\n```c\n#define R Bool\n```\n```haskell\n{instance}\n```"
            ),
            SET,
        ),
        (
            markdown,
            format!("```haskell\n{header}\n#define R Int\n{instance}\n```\n~~~ {{.haskell}}\n~~~"),
            UNKNOWN,
        ),
    ] {
        let sandbox = Sandbox::new(&[
            (
                "p.cabal",
                &*format!("{HEAD}library\n  hs-source-dirs: src\n  include-dirs: inc{options}\n"),
            ),
            ("src/L.lhs", &text),
            ("src/r.h", "#define R Bool"),
            ("inc/r.h", "#define R Int"),
            ("q.eqs", "import \"src/L.lhs\"\nwanted F () = Int\nwanted F () = Bool\n"),
        ]);
        assert_eq!(sandbox.run("check --format json q.eqs").verdicts(), expected, "{text}");
    }
}

#[test]
fn what_a_header_or_a_macro_may_hide_is_not_guessed() {
    let package = format!("{HEAD}library\n");
    let pragmas = "{-# OPTIONS_GHC -w #-}\n".repeat(3);
    let vendor = "#include \"ghcplatform.h\"\n#ifndef unknown_HOST_VENDOR\n#define R Int\n#endif";
    let ending = "#ifdef __AVX__\n#define END\n#else\n#define END -}\n#endif\n#define R Int";
    for (directives, body, expected) in [
        ("#include \"pragmas.h\"\n#define R Int", "", SET),
        (vendor, "", UNKNOWN),
        (ending, "{-\n-- END\n  F () = Bool\n-- -}\n", UNKNOWN),
    ] {
        let module = format!(
            "{{-# LANGUAGE CPP, TypeFamilies #-}}\n{directives}\nmodule M where\ntype family F a where\n{body}  F a = R\n"
        );
        let files = [("p/p.cabal", &*package), ("p/pragmas.h", &pragmas), ("p/M.hs", &module)];
        assert_eq!(check(&files).verdicts(), expected, "{directives}");
    }
}
