//! `termination --axioms` on Haskell modules and packages.

use serde_json::{Value, json};

use crate::{Sandbox, assert_has};

const PRAGMA: &str =
    "{-# LANGUAGE CPP, DataKinds, TemplateHaskell, TypeFamilies, UndecidableInstances #-}";

fn module(name: &str, body: &str) -> String {
    format!("{PRAGMA}\nmodule {name} where\n{body}\n")
}

fn record(body: &str) -> Value {
    let sandbox = Sandbox::new(&[("M.hs", module("M", body))]);
    sandbox.run("termination --axioms --format json M.hs").records().remove(0)
}

#[test]
fn unused_families_of_the_libraries_cast_no_doubt() {
    let found = record(
        "import GHC.Generics\nimport GHC.TypeLits\ntype family Size (xs :: [k]) :: Nat where
  Size '[] = 0\n  Size (_ ': xs) = 1 + Size xs",
    );
    assert_eq!(found["verdict"], "terminates");
    assert_eq!(found["families"].as_array().unwrap().len(), 1);
}

#[test]
fn kinds_count() {
    for (body, verdict) in [
        (
            "type family Unit :: k\ntype instance Unit = 'False\ntype instance Unit = 'EQ",
            "terminates",
        ),
        // Without kinds, the first equation would hide the second.
        (
            "type family F (a :: k) :: Bool where\n  F (a :: Bool) = a\n  F (a :: Ordering) = F a",
            "diverges",
        ),
        // Without kinds, the second equation would call itself.
        (
            "type family F (a :: k) :: Bool where\n  F (a :: Bool) = a\n  F (a :: Ordering) = F 'True",
            "terminates",
        ),
    ] {
        assert_eq!(record(body)["verdict"], verdict, "{body}");
    }
}

#[test]
fn a_loop_is_well_kinded() {
    let found = record(
        "type family F (a :: k) :: Bool where\n  F Int = 'True\n  F 'True = 'True\n  F 'False = 'True
  F (a :: Bool) = F a",
    );
    assert_ne!(found["verdict"], "diverges");
}

#[test]
fn outside_families_in_doubt_are_named() {
    for (body, names) in [
        ("import Gone (G)\ntype family F a where\n  F [a] = G (F a)", json!(["G"])),
        ("import GHC.Generics\ntype family F a where\n  F a = Rep a ()", json!(["Rep"])),
    ] {
        let found = record(body);
        assert_eq!((&found["verdict"], &found["terminates_if"]), (&json!("unknown"), &names));
    }
}

#[test]
fn no_proof_takes_an_unread_call_to_be_stuck() {
    // Each loops if `G a = [a]`, or if `Item` gives a list.
    for body in [
        "import Gone (G)\ntype family F a where\n  F [a] = F (G a)",
        "import Gone (G)\ntype family H a where\n  H a = G a\ntype family F a where\n  F [a] = F (H a)",
        "import GHC.Exts\ntype family F a where\n  F (Maybe a) = F (Item (IO a))",
    ] {
        let found = record(body);
        assert_eq!((&found["verdict"], &found["terminates_if"]), (&json!("unknown"), &Value::Null));
    }
}

#[test]
fn what_is_left_out_of_a_module_leaves_it_unknown() {
    for (body, why) in [
        ("type family F a where\n  F a = a\nmakeFamilies", "the splice at M.hs:5"),
        ("import Gone (Eval)\ntype instance Eval [a] = Eval [a]", "M.hs:4"),
        ("#ifdef FLAG\n#else\ntype family F a where\n  F a = F a\n#endif", "M.hs:3"),
        ("type family F a where\n  F a = a\n#ifdef FLAG\n  F b = b\n#endif", "M.hs:5"),
    ] {
        let found = record(body);
        assert_eq!((&found["verdict"], &found["terminates_if"]), (&json!("unknown"), &Value::Null));
        assert_has(&found["families"].to_string(), why);
    }
}

#[test]
fn a_package_is_one_problem_and_a_module_has_its_imports_apart() {
    let looping = "type family Loop a where\n  Loop a = Loop [a]";
    let sandbox = Sandbox::new(&[
        ("p-1.0/p.cabal", "name: p\nlibrary\n  hs-source-dirs: src\n".to_owned()),
        ("p-1.0/Setup.hs", module("Main", looping)),
        ("p-1.0/dist-newstyle/Old.hs", module("Old", looping)),
        ("p-1.0/src/A.hs", module("A", "import B.C\ntype family F a where\n  F a = G a")),
        ("p-1.0/src/B/C.hs", module("B.C", "type family G a where\n  G [a] = G a")),
    ]);
    let one = sandbox.run("termination --axioms p-1.0/src/A.hs").stdout;
    assert_has(&one, "  F: terminates: it is not recursive\n  imported:\n    G: terminates");
    let whole = sandbox.run("termination --axioms p-1.0").stdout;
    assert_has(&whole, "p-1.0:1: p-1.0: terminates");
    assert!(!whole.contains("imported:"), "{whole}");
    sandbox.write("p-1.0/src/D.hs", module("D", looping));
    assert_has(&sandbox.run("termination --axioms .").stdout, "  Loop: diverges");
    assert!(!sandbox.run("termination --axioms p-1.0/src/A.hs").stdout.contains("Loop"));
    assert_eq!(sandbox.run("termination --axioms Absent.hs").status, 2);
}

#[test]
fn kinds_hide_no_measure() {
    let body = "import Data.Kind
type Exp a = a -> Type
type family Eval (e :: Exp a) :: a
data Pure :: a -> Exp a
type instance Eval (Pure x) = x
data Bind :: (a -> Exp b) -> Exp a -> Exp b
type instance Eval (Bind k e) = Eval (k (Eval e))
data Lift :: (a -> b -> c -> Exp d) -> Exp a -> Exp b -> Exp c -> Exp d
type instance Eval (Lift f x y z) = Eval (f (Eval x) (Eval y) (Eval z))";
    let sandbox = Sandbox::new(&[("M.hs", module("M", body))]);
    // This much work finds the measure only without kinds.
    let ran = sandbox.run("termination --axioms --max-nodes 6000 M.hs");
    assert_has(&ran.stdout, "M: terminates: ");
}
