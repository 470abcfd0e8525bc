//! Each rule of the checker, with a proof that it accepts and near misses that it rejects.

use famsat::evidence::Certificate;
use serde_json::{Value, json};

use crate::support::problem;

const THEORY: &str = "
type family F a
type family I a b = r | r -> a
type family Same a b where { Same a a = True; Same a b = False }
axiom F [a] = a
lemma F (F a) = a
";

/// The types that the steps below refer to by position.
fn types() -> Value {
    json!([
        /* 0 */ {"var": "a"}, {"var": "b"}, {"con": "Int"}, {"con": "Bool"}, {"con": "[]"},
        /* 5 */ {"app": [4, 0]}, {"family": "F"}, {"family": "Same"}, {"nat": "2"}, {"nat": "3"},
        /* 10 */ {"nat": "5"}, {"family": "GHC.TypeLits.+"}, {"call": [11, [8, 9]]}, {"nat": "0"}, {"call": [11, [0, 13]]},
        /* 15 */ {"call": [6, [0]]},
    ])
}

/// `Err` has the position of the bad step.
fn check(statements: &str, steps: Value, conclusion: Value) -> Result<(), Option<usize>> {
    let mut certificate = json!({"version": 1, "file": "", "problem": "", "line": 0, "types": types(), "steps": steps, "proved": []});
    certificate.as_object_mut().unwrap().extend(conclusion.as_object().unwrap().clone());
    let covered = Certificate::from_json(&certificate.to_string())
        .unwrap()
        .verify(&problem(&format!("{THEORY}{statements}")));
    covered.map(|covered| assert_eq!(covered, [true])).map_err(|rejection| rejection.step())
}

/// Claims that the last step proves the wanted.
fn proves(statements: &str, steps: Value) -> Result<(), Option<usize>> {
    let last = steps.as_array().unwrap().len() - 1;
    check(statements, steps, json!({"proved": [{"wanted": 0, "step": last}]}))
}

#[test]
fn reflexivity_symmetry_and_locals() {
    assert_eq!(proves("wanted [a] = [a]", json!([{"refl": 5}])), Ok(()));
    assert_eq!(proves("wanted a = b", json!([{"refl": 0}])), Err(Some(0)));
    assert_eq!(proves("wanted a = a", json!([{"refl": 6}, {"refl": 0}])), Err(Some(0)));
    assert_eq!(proves("local a = b\nwanted b = a", json!([{"local": 0}, {"sym": 0}])), Ok(()));
    assert_eq!(proves("local a = b\nwanted b = a", json!([{"local": 0}])), Err(Some(0)));
    assert_eq!(proves("wanted a = b", json!([{"local": 0}])), Err(Some(0)));
    assert_eq!(proves("wanted a = b", json!([{"sym": 1}, {"sym": 0}])), Err(Some(0)));
}

#[test]
fn transitivity() {
    let steps = || json!([{"local": 0}, {"local": 1}, {"trans": [0, 1]}]);
    assert_eq!(proves("local a = b, b = c\nwanted a = c", steps()), Ok(()));
    assert_eq!(proves("local a = b, d = c\nwanted a = c", steps()), Err(Some(2)));
}

#[test]
fn congruence() {
    assert_eq!(
        proves(
            "local a = b\nwanted [a] = [b]",
            json!([{"refl": 4}, {"local": 0}, {"app": [0, 1]}])
        ),
        Ok(())
    );
    assert_eq!(
        proves(
            "local a = b\nwanted [a] = [b]",
            json!([{"refl": 4}, {"local": 0}, {"app": [1, 0]}])
        ),
        Err(Some(2))
    );
    assert_eq!(
        proves("local a = b\nwanted F a = F b", json!([{"local": 0}, {"call": [6, [0]]}])),
        Ok(())
    );
    assert_eq!(
        proves(
            "local a = b\nwanted a = b",
            json!([{"local": 0}, {"call": [6, [0, 0]]}, {"local": 0}])
        ),
        Err(Some(1))
    );
}

#[test]
fn decomposition() {
    assert_eq!(
        proves("local m a = [b]\nwanted m = []", json!([{"local": 0}, {"left": 0}])),
        Ok(())
    );
    assert_eq!(
        proves("local m a = [b]\nwanted a = b", json!([{"local": 0}, {"right": 0}])),
        Ok(())
    );
    assert_eq!(
        proves("local F a = F b\nwanted a = b", json!([{"local": 0}, {"right": 0}])),
        Err(Some(1))
    );
    assert_eq!(
        proves("local F a = [b]\nwanted a = b", json!([{"local": 0}, {"left": 0}])),
        Err(Some(1))
    );
}

#[test]
fn axioms_and_lemmas() {
    assert_eq!(proves("wanted F [Int] = Int", json!([{"axiom": [6, 0, [2]]}])), Ok(()));
    assert_eq!(proves("wanted F [Int] = Int", json!([{"axiom": [6, 1, [2]]}])), Err(Some(0)));
    assert_eq!(proves("wanted F [Int] = Int", json!([{"axiom": [6, 0, []]}])), Err(Some(0)));
    assert_eq!(proves("wanted F (F b) = b", json!([{"lemma": [0, [1]]}])), Ok(()));
    assert_eq!(proves("wanted F (F b) = b", json!([{"lemma": [1, [1]]}])), Err(Some(0)));
}

#[test]
fn apartness() {
    assert_eq!(proves("wanted Same Int Bool = False", json!([{"axiom": [7, 1, [2, 3]]}])), Ok(()));
    for (wanted, values) in
        [("Int Int", [2, 2]), ("a b", [0, 1]), ("a [a]", [0, 5]), ("(F a) Int", [15, 2])]
    {
        assert_eq!(
            proves(&format!("wanted Same {wanted} = False"), json!([{"axiom": [7, 1, values]}])),
            Err(Some(0)),
            "{wanted}"
        );
    }
}

#[test]
fn injectivity_that_holds_of_values_alone() {
    let statements = |right: &str| {
        format!(
            "type family Meet a b = r | r -> a b where Meet a a = {right}
             local Meet a c = Meet b d
             wanted a = b"
        )
    };
    let steps = || json!([{"local": 0}, {"injective": [0, 0]}]);
    assert_eq!(proves(&statements("[a]"), steps()), Ok(()));
    assert_eq!(proves(&statements("a"), steps()), Err(Some(1)));
}

#[test]
fn injectivity() {
    assert_eq!(
        proves("local I a c = I b d\nwanted a = b", json!([{"local": 0}, {"injective": [0, 0]}])),
        Ok(())
    );
    assert_eq!(
        proves("local I c a = I d b\nwanted a = b", json!([{"local": 0}, {"injective": [0, 1]}])),
        Err(Some(1))
    );
    assert_eq!(
        proves("local F a = F b\nwanted a = b", json!([{"local": 0}, {"injective": [0, 0]}])),
        Err(Some(1))
    );
    assert_eq!(
        proves(
            "local I a c = Same b d\nwanted a = b",
            json!([{"local": 0}, {"injective": [0, 0]}])
        ),
        Err(Some(1))
    );
}

#[test]
fn arithmetic() {
    assert_eq!(proves("wanted 2 + 3 = 5", json!([{"eval": [12, 10]}])), Ok(()));
    assert_eq!(proves("wanted 2 + 3 = 3", json!([{"eval": [12, 9]}])), Err(Some(0)));
    assert_eq!(proves("wanted a + 0 = a", json!([{"eval": [14, 0]}])), Ok(()));
    assert_eq!(proves("wanted a + 0 = 0", json!([{"eval": [14, 13]}])), Err(Some(0)));
    assert_eq!(proves("wanted F a = a", json!([{"eval": [15, 0]}])), Err(Some(0)));
    let inverted = || json!([{"local": 0}, {"invert": [0, 1]}]);
    assert_eq!(proves("local 2 + a = 5\nwanted a = 3", inverted()), Ok(()));
    assert_eq!(proves("local 5 + a = 2\nwanted a = 0", inverted()), Err(Some(1)));
    assert_eq!(proves("local 2 * a = 5\nwanted a = 3", inverted()), Err(Some(1)));
}

#[test]
fn every_built_in_value_is_checked() {
    let number = |digits: &str| json!({"nat": digits});
    let (symbol, constructor) =
        (|text: &str| json!({"symbol": text}), |name: &str| json!({"con": name}));
    for (family, first, second, right, wrong) in [
        ("-", number("5"), number("3"), number("2"), number("8")),
        ("*", number("5"), number("3"), number("15"), number("8")),
        ("^", number("2"), number("5"), number("32"), number("25")),
        ("Div", number("7"), number("2"), number("3"), number("4")),
        ("Mod", number("7"), number("2"), number("1"), number("3")),
        ("CmpNat", number("10"), number("9"), constructor("GT"), constructor("LT")),
        ("<=?", number("10"), number("9"), constructor("False"), constructor("True")),
        ("CmpSymbol", symbol("10"), symbol("9"), constructor("LT"), constructor("GT")),
        ("AppendSymbol", symbol("a"), symbol("b"), symbol("ab"), symbol("ba")),
    ] {
        let accepts = |value: &Value| {
            let types = json!([{"family": format!("GHC.TypeLits.{family}")}, first, second, {"call": [0, [1, 2]]}, value]);
            let certificate = json!({"version": 1, "file": "", "problem": "", "line": 0, "types": types, "steps": [{"eval": [3, 4]}], "proved": []});
            Certificate::from_json(&certificate.to_string()).unwrap().verify(&problem("")).is_ok()
        };
        assert!(accepts(&right) && !accepts(&wrong), "{family}");
    }
}

#[test]
fn contradictions() {
    let shows = |local: &str, kind: &str| {
        check(
            &format!("local {local}\nwanted p = q"),
            json!([{"local": 0}]),
            json!({"contradiction": {kind: 0}}),
        )
        .is_ok()
    };
    assert!(
        shows("Int = Bool", "clash") && shows("[a] = 3", "clash") && shows("a = m [a]", "cycle")
    );
    assert!(
        !shows("Int = Int", "clash")
            && !shows("[a] = Maybe b", "clash")
            && !shows("F a = Int", "clash")
            && !shows("a = Int", "clash")
    );
    assert!(!shows("a = [F a]", "cycle") && !shows("a = a", "cycle"));
}

#[test]
fn a_substitution_binds_unification_variables_alone() {
    let claim = || json!({"proved": [{"wanted": 0, "step": 0, "substitution": {"x": 2}}]});
    assert_eq!(check("wanted ?x = Int", json!([{"refl": 2}]), claim()), Ok(()));
    assert_eq!(check("wanted x = Int", json!([{"refl": 2}]), claim()), Err(Some(0)));
}

#[test]
fn one_number_has_one_spelling() {
    let forged = json!({"types": [{"nat": "02"}], "contradiction": {"clash": 0}});
    assert_eq!(check("wanted p = q", json!([{"refl": 0}]), forged), Err(None));
}

#[test]
fn another_version_is_refused_by_name() {
    assert!(
        Certificate::from_json(r#"{"version": 3}"#).unwrap_err().to_string().contains("version 3")
    );
}

#[test]
fn literals_and_substitutions_are_not_taken_on_trust() {
    let problem = problem("wanted ('b' <=? ?c) = False");
    let verify = |version: u32, literal: Value, substitution: Value| {
        let certificate = json!({
            "version": version, "file": "", "problem": "", "line": 0,
            "types": [{"family": "GHC.TypeLits.<=?"}, {"char": "b"}, {"char": "a"}, {"call": [0, [1, 2]]}, {"con": "False"}, literal],
            "steps": [{"eval": [3, 4]}], "proved": [{"wanted": 0, "step": 0, "substitution": substitution}],
        });
        serde_json::from_value::<Certificate>(certificate).unwrap().verify(&problem).is_ok()
    };
    assert!(verify(1, json!({"char": "z"}), json!({"c": 2})));
    assert!(!verify(99, json!({"char": "z"}), json!({"c": 2})));
    assert!(!verify(1, json!({"char": "z"}), json!({"c": 2, "d": 2})));
    for literal in
        [json!({"char": ""}), json!({"char": "ab"}), json!({"symbol": "x".repeat(100_001)})]
    {
        assert!(!verify(1, literal, json!({"c": 2})));
    }
}
