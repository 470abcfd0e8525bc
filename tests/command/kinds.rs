use famsat::Verdict;

use crate::haskell::check;
use crate::support::ghc::compare;
use crate::support::kinded::Kinded;
use crate::{Sandbox, assert_has, is_installed, json, run};

#[test]
fn equations_are_selected_by_kind() {
    let module = "module M where\nimport GHC.TypeLits\nimport Data.Kind
type family MEmpty :: k
type instance MEmpty = '[]
type family (a :: k) <> (b :: k) :: k
type instance '[] <> b = b
type instance a <> 'Nothing = a
type instance a <> b = AppendSymbol a b
type family Name (a :: k) :: Symbol where
  Name 'True = \"true\"
  Name (a :: Nat) = \"number\"
  Name a = \"other\"
type family Sole (a :: k) :: Type
type instance forall (a :: Bool). Sole a = Int
class C (a :: k) where { type T a :: Type }
instance KnownSymbol s => C '[s] where { type T '[s] = Int }
type family Inferred xs where { Inferred (x ': xs) = Maybe x }";
    let wanteds = [
        ("MEmpty = Nothing", "stuck"),
        ("MEmpty = '[]", "proved"),
        ("'[] <> xs = xs", "proved"),
        ("Just a <> Nothing = Just a", "proved"),
        ("x <> \"\" = x", "proved"),
        ("Name True = \"true\"", "proved"),
        ("Name Int = \"number\"", "refuted"),
        ("Name 3 = \"number\"", "proved"),
        ("Name y = \"other\"", "stuck"),
        ("Sole 3 = Int", "stuck"),
        ("Sole False = Int", "proved"),
        ("T '[3] = Int", "stuck"),
        ("T '[\"s\"] = Int", "proved"),
        ("Inferred '[c] = Maybe c", "proved"),
    ];
    assert_has(&check(&[("M.hs", module)], &wanteds).stdout, "holds at the kind `Bool`");
}

#[test]
fn random_modules_agree_with_ghc() {
    if !is_installed("ghc") {
        return;
    }
    let pairs: Vec<_> = (0..6).flat_map(|seed| compare(&Kinded::new(seed, 30)).unwrap()).collect();
    for verdict in [Verdict::Proved, Verdict::Refuted, Verdict::Stuck] {
        assert!(pairs.iter().filter(|&&pair| pair == (verdict, verdict)).count() >= 5, "{verdict}");
    }
}

#[test]
fn kinds_show_only_where_they_are_the_difference() {
    let ran = run(
        "check",
        "import Data.Proxy\nwanted Proxy ('[] :: [Bool]) = Proxy ('[] :: [Nat])\nwanted Proxy Maybe = Proxy IO",
    );
    assert_has(&ran.stdout, "`Bool` and `Natural`");
    assert_has(&ran.stdout, "refuted: Proxy Maybe = Proxy IO\n    left: Maybe = IO\n");
}

#[test]
fn a_kind_error_is_a_warning_and_the_statement_is_read_without_kinds() {
    let ran = json("type family F (a :: Bool) :: Bool\naxiom F a = a\nwanted F 3 = 3");
    assert_eq!(ran.verdicts(), "proved");
    assert_has(&ran.stderr, "a.eqs:3:");
    assert_has(&ran.stderr, "warning");
}

#[test]
fn a_bare_name_of_base_stays_a_constructor_with_a_warning() {
    let ran = json("wanted String = [Char]");
    assert_eq!(ran.verdicts(), "refuted");
    assert_has(&ran.stderr, "warning: `String`");
}

#[test]
fn a_variable_spelt_as_ghc_spells_its_own_gets_a_hint() {
    assert_has(&run("check", "wanted [a0] = [Int]").stdout, "write `?a`");
}

const RIVALS: &str = "{-# LANGUAGE DataKinds, PolyKinds, TypeFamilies #-}
module K where
import Data.Kind
type family F (a :: k) (b :: k) :: Type
type instance F 'True b = Int
type instance F a 'LT = Bool
";

#[test]
fn equations_that_only_kinds_keep_apart_serve_side_by_side() {
    check(
        &[("K.hs", RIVALS)],
        &[
            ("(F True False, F GT LT) = (Int, Bool)", "proved"),
            ("(F True b, F a LT) = (Int, Bool)", "proved"),
            ("(F True (x <=? y), F (CmpNat x y) LT) = (Int, Bool)", "proved"),
            ("Int = Char", "refuted"),
        ],
    );
}

#[test]
fn a_certificate_cannot_make_such_equations_meet() {
    let family = |name: &str| serde_json::json!({ "family": name });
    let types = serde_json::json!([
        {"con": "LT"}, family("K.F"), {"con": "True"}, {"var": "y"},
        family("GHC.TypeLits.CmpNat"), {"nat": "1"}, {"nat": "2"}, {"call": [4, [5, 6]]},
    ]);
    let sandbox = Sandbox::new(&[
        ("K.hs", RIVALS),
        ("a.eqs", "import \"K.hs\"\nlocal y = LT\nwanted Int = Char"),
    ]);
    // `LT` is written out, hidden behind a local, or computed.
    for (value, is_lt) in [(0, r#"{"refl":0}"#), (3, r#"{"local":0}"#), (7, r#"{"eval":[7,0]}"#)] {
        let steps = format!(
            r#"[{is_lt},{{"refl":2}},{{"call":[1,[1,0]]}},{{"axiom":[1,0,[{value}]]}},{{"sym":3}},
               {{"trans":[4,2]}},{{"axiom":[1,1,[2]]}},{{"trans":[5,6]}}]"#
        );
        let certificate = serde_json::json!({
            "version": 1, "file": "a.eqs", "problem": "a", "line": 0, "types": types, "proved": [],
            "steps": serde_json::from_str::<serde_json::Value>(&steps).unwrap(), "contradiction": {"clash": 7},
        });
        sandbox.write("e.jsonl", certificate.to_string());
        assert_has(&sandbox.run("verify e.jsonl a.eqs").stdout, "0 valid, 1 rejected");
    }
}

#[test]
fn a_kind_error_tells_two_kinds_of_one_name_apart() {
    let text = "data Bool = Yes | No\ntype family F (b :: Bool)\nwanted F (m <=? n) = Int";
    assert_has(&run("check", text).stderr, "has the kind `Bool`, where another `Bool` is needed");
}
