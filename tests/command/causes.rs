use serde_json::{Value, json};

use crate::{assert_has, json, run};

const FAMILIES: &str = "type family Zip xs ys where Zip (x : xs) (x : ys) = x
type family Same a b where { Same a a = True; Same a b = False }
type family Elem c
axiom @list Elem [a] = a
type family Opaque a
";

/// The first cause, which has a sentence like every other.
fn cause(wanted: &str) -> Value {
    let record = &json(format!("{FAMILIES}wanted {wanted}")).records()[0]["wanted"][0];
    assert_eq!(
        record["causes"].as_array().unwrap().len(),
        record["reasons"].as_array().unwrap().len()
    );
    record["causes"][0].clone()
}

#[test]
fn a_stuck_application_names_its_argument_and_equation() {
    let equation = json!({"role": "axiom", "position": 0, "file": "a.eqs", "line": 4, "label": "list", "left": "Elem [a]", "right": "a"});
    assert_eq!(
        cause("Elem c = Int"),
        json!({"kind": "waits", "application": "Elem c", "argument": 0, "on": "c", "pattern": "[a]", "equation": equation})
    );
    assert_eq!(cause("Same a b = False")["earlier"]["right"], "True");
}

#[test]
fn each_way_to_fail_has_its_kind() {
    for (wanted, kind) in [
        ("Int = Bool", "clash"),
        ("Either a = Either a b", "arity"),
        ("Int = f a", "not_an_application"),
        ("a = [a]", "occurs"),
        ("(?a, ?a) = (Int, Bool)", "assumption_contradicts"),
        ("Same a b = False", "blocked"),
        ("Elem Int = a", "no_match"),
        ("Opaque a = a", "no_axioms"),
        ("AppendSymbol a \"x\" = b", "needs_literal"),
        ("3 - 5 = a", "undefined"),
        ("a = b", "unrelated"),
        ("2 ^ 2 ^ 30 = a", "too_large"),
    ] {
        assert_eq!(cause(wanted)["kind"], kind, "{wanted}");
    }
}

#[test]
fn a_repeated_variable_names_the_parts_that_differ() {
    let why = |wanted: &str| run("check", format!("{FAMILIES}wanted {wanted}")).stdout;
    assert_has(
        &why("Zip '[5] '[3] = a"),
        "needs `5` and `3` to be equal, so the family can never reduce",
    );
    assert_has(&why("Zip '[(a, 5)] '[(b, 3)] = a"), "needs `5` and `3` to be equal, so");
    assert_has(&why("Zip '[[a]] '[[b]] = a"), "needs `a` and `b` to be equal\n");
    assert_has(&why("Elem Int = a"), "matches it, so the family can never reduce");
}
