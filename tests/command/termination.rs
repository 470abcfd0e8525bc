use crate::{Sandbox, assert_has, run};

#[test]
fn each_family_gets_its_verdict_and_reason() {
    let text = include_str!("termination.eqs");
    let expected: Vec<&str> = text
        .lines()
        .filter_map(|line| Some(line.strip_prefix("problem ")?.split_once("-- ")?.1))
        .collect();
    let records = run("termination --axioms --max-nodes 100000 --format json", text).records();
    assert_eq!(records.len(), expected.len());
    for (record, expected) in records.iter().zip(expected) {
        let (verdict, part) = expected.split_once(": ").unwrap();
        assert_eq!(record["verdict"], verdict, "{record}");
        assert_eq!(record["witness"].is_object(), verdict == "diverges");
        assert_has(&record["families"].to_string(), part);
    }
}

#[test]
fn the_two_questions_are_told_apart() {
    let text = "type family F a\naxiom F (S n) = F (S (S n))\ntype family G a where G a = F a\nwanted F x = y";
    assert_has(&run("termination", text).stdout, "own terms. To ask about all terms, use --axioms");
    let own = &run("termination --format json", text).records()[0];
    assert_eq!([&own["verdict"], &own["method"]], ["terminates", "run"]);
    let all = &run("termination --axioms --format json", text).records()[0];
    assert_eq!([&all["verdict"], &all["method"]], ["diverges", "loop"]);
    assert_eq!(all["witness"]["terms"], serde_json::json!(["F (S x)", "F (S (S x))"]));
    assert_eq!(
        all["families"][1]["reason"],
        "it is not recursive, but it calls `F`, which diverges"
    );
}

#[test]
fn a_closure_is_judged_by_the_same_means() {
    let countdown =
        &run("termination --format json", "import std.list\nwanted Replicate 100000000 a = b")
            .records()[0];
    assert_eq!([&countdown["verdict"], &countdown["method"]], ["terminates", "criterion"]);
    let branching = "type family F a where F [a] = (F [[a]], F [Maybe a])\nwanted F [Int] = b";
    assert_has(&run("check --max-nodes 5000", branching).stdout, "the closure is infinite");
    // The local gives a value to a call that would be stuck.
    let fed = "type family P a\ntype family F a b where F (S n) m = F (P n) [m]\nlocal P a = S a\nwanted F (S a) b = c";
    assert_eq!(run("termination --format json", fed).records()[0]["verdict"], "diverges");
    assert_eq!(
        run("termination --axioms --format json", fed).records()[0]["verdict"],
        "terminates"
    );
}

#[test]
fn every_rule_set_terminates() {
    let ran = Sandbox::new::<&str>(&[])
        .command("termination --axioms")
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/crates/syntax/rules"))
        .output();
    assert_has(&String::from_utf8(ran.unwrap().stdout).unwrap(), "9 problems: 9 terminates");
}

#[test]
fn imported_families_are_analysed_and_unread_ones_doubted() {
    let module = "{-# LANGUAGE DataKinds, TypeFamilies, UndecidableInstances #-}
module M where
import GHC.TypeLits
import Elsewhere (Hidden)
type family Copies (n :: Nat) (x :: k) :: [k] where
  Copies 0 x = '[]
  Copies n x = x ': Copies (n - 1) x
type family Uses a where
  Uses a = Hidden a";
    let ran = Sandbox::new(&[("M.hs", module), ("a.eqs", "import \"M.hs\"")])
        .run("termination --axioms a.eqs");
    assert_has(&ran.stdout, "Copies: terminates: argument 1 counts down");
    assert_has(&ran.stdout, "Uses: terminates if these do: `Hidden`");
}

#[test]
fn rewrite_systems_are_read_or_refused_with_a_place() {
    let head = "; a comment\n(format TRS)\n(fun f 1) (fun |s'| 1) (fun |0| 0)\n";
    let outcome = |rules: &str| {
        Sandbox::new(&[("in/a.ari", format!("{head}{rules}"))]).run("termination --axioms in")
    };
    assert_has(&outcome("(rule (f (|s'| x)) (f x))").stdout, "f: terminates: argument 1");
    assert_has(
        &outcome("(rule (f |0|) (|s'| (f |0|)))").stdout,
        "`f 0` reduces in 1 step to `s' (f 0)`",
    );
    for (rules, place, message) in [
        ("(rule (f (f x)) x)", "4:1", "no valid set of axioms: a pattern may not apply a family"),
        ("(rule (f x) y)", "4:1", "`y` is not bound"),
        ("(rule (f x) x)\n(rule (f x) |0|)", "5:1", "conflicts with the axiom at line 4"),
        ("(rule (f x x) x)", "4:7", "`f` takes 1 argument, not 2"),
        ("(rule (f x) (g x))", "4:13", "`g` is not declared"),
        ("(rule x x)", "4:7", "must apply a declared function"),
        ("(rule (f x) x (= x x))", "4:1", "conditions"),
        ("(fun g 2 :theory AC)", "4:1", "theories"),
        ("(rule (f x) x", "4:1", "not closed"),
        ("(rule (f |x) x)", "4:10", "not closed"),
        ("())", "4:3", "closes nothing"),
    ] {
        let ran = outcome(rules);
        assert_eq!(ran.status, 2, "{rules}");
        assert_has(&ran.stderr, &format!("a.ari:{place}"));
        assert_has(&ran.stderr, message);
    }
}

#[test]
fn a_loop_may_not_rest_on_calls_that_are_equal_in_its_first_round_alone() {
    let text = "type family H a
type family Start where Start = G 5 5
type family G n m where G n m = F (H n) (H m) (n + 1) (m + 2)
type family F x y n m where { F A B n m = Done; F x y n m = G n m }";
    assert_eq!(run("termination --axioms --format json", text).records()[0]["verdict"], "unknown");
    let plain = run("termination --axioms", "type family G n where { G 0 = 0; G n = G (n + 1) }");
    assert_has(&plain.stdout, "diverges");
}
