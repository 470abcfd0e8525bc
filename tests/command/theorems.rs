//! How theorems are read and reported.

use serde_json::json;

use crate::{Sandbox, assert_has, json, run};

const PEANO: &str = "data Peano = Z | S Peano
type family Plus (m :: Peano) (n :: Peano) :: Peano where { Plus Z n = n; Plus (S m) n = S (Plus m n) }
";

#[test]
fn theorems_stand_among_the_wanteds_in_order() {
    let ran = json(format!(
        "{PEANO}wanted [Plus a Z] = [a]\ntheorem @zero Plus n Z = n\ntheorem Plus m n = m"
    ));
    assert_eq!((ran.verdicts().as_str(), ran.status), ("proved proved refuted", 1));
    let wanteds = &ran.records()[0]["wanted"];
    assert_eq!([0, 1, 2].map(|at| wanteds[at]["theorem"] == true), [false, true, true]);
    assert_eq!(wanteds[0]["lemmas"][0]["label"], "zero");
    assert_eq!(wanteds[2]["counterexample"], json!({"m": "Z", "n": "S Z"}));
}

#[test]
fn a_theorem_does_not_feel_the_locals() {
    let text = format!("{PEANO}local n = Z\ntheorem Plus m n = m\nwanted Plus Z n = Z");
    assert_eq!(json(text).verdicts(), "refuted proved");
}

#[test]
fn an_unknown_one_shows_the_case_or_the_obstacle() {
    for (statements, reason) in [
        (
            "type family Half (n :: Peano) :: Peano where Half Z = Z\ntheorem Half n = Z",
            "induction left the case `n = S m`",
        ),
        (
            "type family Up (n :: Peano) :: Peano where Up n = S (Up n)\ntheorem Plus Z (Up n) = n",
            "`Up n = S (Up n)`, is not shown to terminate",
        ),
        (
            "import std.list\ntheorem xs ++ zs = ys ++ zs => xs = ys",
            "which passed every test but was not proved",
        ),
    ] {
        let ran = run("check --max-nodes 50000", format!("{PEANO}{statements}"));
        assert_eq!(ran.status, 3, "{}", ran.stdout);
        assert_has(&ran.stdout, reason);
    }
}

#[test]
fn the_flag_lets_wanteds_range_over_finite_values() {
    let text = format!(
        "{PEANO}local b = S c\nwanted Pair (Plus a b) d = Pair (Plus b a) d\nwanted Plus a b = b\nwanted ?x = Plus Z a"
    );
    let sandbox = Sandbox::new(&[("a.eqs", text)]);
    assert_eq!(sandbox.run("check --format json a.eqs").verdicts(), "stuck stuck proved");
    let ran = sandbox.run("check --induction --format json --evidence out.jsonl a.eqs");
    assert_eq!(ran.verdicts(), "proved stuck proved");
    assert_eq!(
        ran.records()[0]["wanted"][1]["counterexample"],
        json!({"a": "S Z", "b": "S Z", "c": "Z"})
    );
    let verified = sandbox.run("verify out.jsonl a.eqs");
    assert_has(&verified.stdout, "2 wanteds certified, 1 without");
    assert_has(&(verified.stdout + &verified.stderr), "finite");
}

#[test]
fn an_explanation_has_the_lemmas_first_and_then_the_cases() {
    let text = run("explain", "import std.list\ntheorem Reverse (Reverse xs) = xs").stdout;
    let parts = [
        "lemma 1: ",
        "by induction on xs",
        "case xs = '[]:",
        "by the hypothesis",
        "the proof itself:",
        "by lemma 1",
    ];
    assert!(parts.map(|part| text.find(part).expect(&text)).is_sorted(), "{text}");
}

#[test]
fn a_faulty_theorem_is_an_error_at_its_place() {
    for (statement, place) in [
        ("theorem Plus m n", "a.eqs:3:"),
        ("theorem => m = n", "a.eqs:3:9: error"),
        ("theorem m = n, n = m", "a.eqs:3:14: error: a theorem has one conclusion"),
        ("theorem ?x = Z", "a.eqs:3:9: error"),
        ("theorem", "a.eqs:3:"),
    ] {
        let ran = run("check", format!("{PEANO}{statement}"));
        assert_eq!(ran.status, 2, "{statement}");
        assert_has(&ran.stderr, place);
    }
}

#[test]
fn what_cannot_prove_theorems_says_so() {
    let text = format!("{PEANO}theorem Plus n Z = n");
    assert_has(
        &run("check --engine naive", &text).stdout,
        "only the egraph engine proves theorems",
    );
    assert_has(&run("export --to smtlib", &text).stderr, "theorem");
}

#[test]
fn a_theorem_may_be_about_an_imported_module() {
    let module = "{-# LANGUAGE DataKinds, TypeFamilies #-}\nmodule Tree where\ndata Tree a = Leaf | Node (Tree a) a (Tree a)
type family Mirror (t :: Tree a) :: Tree a where\n  Mirror 'Leaf = 'Leaf\n  Mirror ('Node l x r) = 'Node (Mirror r) x (Mirror l)";
    let problem = "import \"Tree.hs\"\ntheorem Mirror (Mirror t) = t\ntheorem Mirror t = t";
    let sandbox = Sandbox::new(&[("Tree.hs", module), ("a.eqs", problem)]);
    assert_eq!(
        sandbox.run("check --format json --evidence out.jsonl a.eqs").verdicts(),
        "proved refuted"
    );
    assert_has(&sandbox.run("verify out.jsonl a.eqs").stdout, "2 wanteds certified");
}
