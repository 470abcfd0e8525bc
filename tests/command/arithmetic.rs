//! What the command says of numbers, beyond its verdicts.

use serde_json::json;

use crate::{Sandbox, assert_has, json, run};

#[test]
fn a_wanted_that_fails_says_for_which_values() {
    let ran = json("local p < q\nwanted q <= p + 1");
    let wanted = &ran.records()[0]["wanted"][0];
    assert_eq!(
        (&wanted["verdict"], &wanted["counterexample"]),
        (&json!("stuck"), &json!({"p": "0", "q": "2"}))
    );
    assert_has(&run("check", "wanted 0 ^ p = 0").stdout, "fails for: p = 0");
}

#[test]
fn no_values_are_given_that_evaluation_does_not_confirm() {
    // It is true, but only by induction.
    let ran =
        json("type family Up n where { Up 0 = 0; Up n = 1 + Up (n - 1) }\nwanted Up p + 1 = p + 1");
    assert_ne!(ran.verdicts(), "proved");
    assert_eq!(ran.records()[0]["wanted"][0].get("counterexample"), None);
    let symbols = json("local \"a\" < x, x < \"c\"\nwanted x = \"b\"");
    assert_eq!(symbols.records()[0]["wanted"][0].get("counterexample"), None);
}

#[test]
fn a_missing_guard_is_named() {
    for (text, guard) in [
        ("wanted (n - 1) + 1 = n", "1 <= n"),
        ("wanted d * Div n d + Mod n d = n", "1 <= d"),
        ("local r * p = r * q\nwanted p = q", "1 <= r"),
    ] {
        assert_has(&run("check", text).stdout, &format!("it holds if `{guard}`"));
    }
    assert_has(
        &run("check", "theorem True = True\nwanted (n - 1) + 1 = n").stdout,
        "it holds if `1 <= n`",
    );
    assert!(!run("check", "local n = 0\nwanted (n - 1) + 1 = n").stdout.contains("holds if"));
}

#[test]
fn a_proof_shows_the_facts_that_were_combined_and_the_cases() {
    let chain = run("explain", "local a <= b, b < c\nwanted a < c").stdout;
    assert_has(&chain, "(b) b < c    by local at line 1\n    (c) a < c    by (a) + (b)\n");
    let cases = run("explain", "import std.bool\nwanted a <= If (a <=? b) b a").stdout;
    assert_has(&cases, "case a <= b:");
    assert_has(&cases, "case b < a:");
}

#[test]
fn only_a_certificate_that_needs_it_has_the_new_version() {
    let sandbox = Sandbox::new(&[(
        "a.eqs",
        "problem old\nwanted 1 + 1 = 2\nproblem new\nwanted a + b = b + a",
    )]);
    sandbox.run("check --evidence a.jsonl a.eqs");
    let text = std::fs::read_to_string(sandbox.0.path().join("a.jsonl")).unwrap();
    let versions = text
        .lines()
        .map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap()["version"].clone());
    assert_eq!(versions.collect::<Vec<_>>(), [1, 2]);
}

#[test]
fn a_hard_question_ends_within_the_limits() {
    let fermat = "local 1 <= a, 1 <= b, a ^ 3 + b ^ 3 = c ^ 3\nwanted a = 0";
    let ran = json(fermat);
    assert!(["stuck", "unknown", "refuted"].contains(&ran.verdicts().as_str()), "{}", ran.stdout);
    let product: String = (0..40).map(|n| format!("(x{n} + y{n}) * ")).collect();
    assert!(
        ["stuck", "unknown"].contains(&json(format!("wanted {product}1 = z")).verdicts().as_str())
    );
}

/// Here each value that is tried for `G` is the square of the one before.
#[test]
fn the_values_that_are_tried_stay_small() {
    let text = "type family F a
type family G a where { G y = y * y + y }
type family H a b where { H [x] y = [x] (G y); H [[y]] y = [y] }
axiom F [x x] = x
lemma F (F x) = x
lemma G (F x) = F (G x)
local F (H 2 B) = H b b, F (G a) = G b
wanted H (F (G a)) (G c) = H (G b) b";
    assert_eq!(run("check --format json --max-nodes 3000", text).verdicts(), "stuck");
}

#[test]
fn a_counterexample_gives_numbers_to_numbers_alone() {
    let fails_for = |text: &str| run("check", text).stdout.contains("fails for");
    assert!(fails_for("wanted (a :: Nat) <=? b = True"));
    assert!(!fails_for("wanted (a :: Symbol) <=? b = True"));
    assert!(!fails_for("wanted (a :: Char) <=? b = True"));
    assert!(!fails_for("local c = AppendSymbol a b\nwanted a <=? b = True"));
}
