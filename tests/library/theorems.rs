//! Theorems through the API, and what the checker refuses of a proof by induction.

use famsat::evidence::Certificate;
use famsat::{Cancel, Cause, Limit, Options, Role, Theory, Verdict};
use serde_json::{Value, json};

use crate::support::conjectures::Conjecture;
use crate::support::oracles::verdicts;
use crate::support::problem;

const PEANO: &str = "data Peano = Z | S Peano
type family Plus (m :: Peano) (n :: Peano) :: Peano where { Plus Z n = n; Plus (S m) n = S (Plus m n) }
";

fn certificate_of(text: &str) -> Value {
    let outcome = problem(text).solve(&Options::new().evidence(true));
    serde_json::from_str(&outcome.certificate().unwrap().to_json()).unwrap()
}

#[track_caller]
fn assert_rejected(certificate: &Value, text: &str, reason: &str) {
    let certificate = Certificate::from_json(&certificate.to_string()).unwrap();
    let rejection = certificate.verify(&problem(text)).unwrap_err().to_string();
    assert!(rejection.contains(reason), "{rejection}");
}

#[test]
fn random_conjectures_agree_with_an_interpreter() {
    let check = |seed: u64| {
        let conjecture = Conjecture::new(seed);
        conjecture.check(seed).unwrap_or_else(|fault| panic!("{fault}\n{}", conjecture.text()))
    };
    let found: Vec<Verdict> = (10..60).map(check).collect();
    let count = |verdict: Verdict| found.iter().filter(|&&own| own == verdict).count();
    assert!(count(Verdict::Proved) >= 20 && count(Verdict::Refuted) >= 5, "{found:?}");
}

#[test]
fn a_theorem_with_a_premise_serves_a_wanted() {
    let theory = Theory::parse(PEANO).unwrap();
    let plus = theory.family("Plus").unwrap();
    let mut problem = theory.problem();
    let mut t = problem.terms();
    let [l, m, n, a, b, c] = ["l", "m", "n", "a", "b", "c"].map(|name| t.var(name));
    let [lm, ln, ab, ac] = [[l, m], [l, n], [a, b], [a, c]].map(|operands| t.call(plus, &operands));
    let unknown = t.meta("x");
    problem.theorem(&[(lm, ln)], m, n).unwrap();
    problem.local(ab, ac).unwrap();
    problem.wanted(b, c).unwrap();
    problem.wanted(a, c).unwrap();
    assert!(problem.theorem(&[], unknown, m).is_err());

    let outcome = problem.solve(&Options::new().evidence(true));
    assert_eq!(verdicts(&outcome), [Verdict::Proved, Verdict::Proved, Verdict::Stuck]);
    assert_eq!(outcome.answers()[1].lemmas()[0].role, Role::Theorem);
    assert_eq!(outcome.certificate().unwrap().verify(&problem).unwrap(), [true, true, false]);
}

#[test]
fn a_proof_of_a_wanted_by_induction_holds_only_where_that_is_allowed() {
    let text = format!("{PEANO}wanted Plus n Z = n");
    let mut finite = problem(&text);
    assert_eq!(verdicts(&finite.solve(&Options::new())), [Verdict::Stuck]);
    finite.by_induction().unwrap();
    let outcome = finite.solve(&Options::new().evidence(true));
    let certificate = outcome.certificate().unwrap();
    assert!(certificate.is_by_induction());
    assert_eq!(certificate.verify(&finite).unwrap(), [true]);
    assert!(certificate.verify(&problem(&text)).is_err());
}

#[test]
fn the_search_heeds_its_limits() {
    let problem = problem(&format!("{PEANO}theorem Plus m n = Plus n m"));
    assert_eq!(verdicts(&problem.solve(&Options::new())), [Verdict::Proved]);
    assert_eq!(verdicts(&problem.solve(&Options::new().max_nodes(40))), [Verdict::Unknown]);
    let cancel = Cancel::new();
    cancel.cancel();
    let outcome = problem.solve(&Options::new().cancel(&cancel));
    assert!(matches!(
        outcome.answers()[0].causes(),
        [Cause::Limit { limit: Limit::Cancelled, .. }]
    ));
}

#[test]
fn the_cases_must_be_all_and_the_hypothesis_smaller() {
    let text = format!("{PEANO}theorem Plus n Z = n");
    let valid = certificate_of(&text);
    let changed = |pointer: &str, change: fn(&mut Value)| {
        let mut certificate = valid.clone();
        change(certificate.pointer_mut(&format!("/induction/laws/0/{pointer}")).unwrap());
        certificate
    };
    let drop_last = |list: &mut Value| drop(list.as_array_mut().unwrap().pop());
    assert_rejected(&changed("cases", drop_last), &text, "a case is missing");
    assert_rejected(&changed("cases/0/split/2", drop_last), &text, "these are not the cases");
    assert_rejected(&changed("measure", drop_last), &text, "not smaller");
    let mut stale = valid.clone();
    stale["induction"]["laws"][0]["cases"][0]["split"][2][1] =
        json!([valid["induction"]["laws"][0]["variables"][0][0]]);
    assert_rejected(&stale, &text, "is no new variable");
    assert_rejected(
        &valid,
        &text.replace("| S Peano", "| S Peano | Omega"),
        "these are not the cases",
    );
    assert_rejected(&valid, &text.replace("Plus n Z = n", "Plus n n = n"), "says something else");
}

#[test]
fn a_law_may_not_use_itself() {
    let text = format!("{PEANO}theorem Plus n Z = n");
    let circular =
        certificate_of(&text).to_string().replace("{\"hypothesis\":[", "{\"theorem\":[0,");
    assert_rejected(&serde_json::from_str(&circular).unwrap(), &text, "no earlier law");
}

#[test]
fn the_families_must_terminate_and_the_kinds_have_values() {
    let family = "type family Any (n :: Peano) :: Bool where Any n = ANY\ntype family Both (b :: Bool) where { Both True = Int; Both False = Int }\n";
    let text = format!("{PEANO}{family}theorem Both (Any n) = Int");
    let split_on_call = certificate_of(&text.replace("where Any n = ANY", ""));
    assert_rejected(&split_on_call, &text.replace("ANY", "Any (S n)"), "not shown to terminate");

    let text = "data Chain = End | Link Chain\ntype family Last (c :: Chain) where { Last (Link c) = Last c; Last c = Int }\ntheorem Last c = Int";
    assert_rejected(&certificate_of(text), &text.replace("End | ", ""), "these are not the cases");
}

#[test]
fn a_counterexample_must_meet_the_premises_and_break_the_conclusion() {
    let text = format!("{PEANO}theorem Plus m n = m");
    let refutation = certificate_of(&text);
    assert!(
        Certificate::from_json(&refutation.to_string()).unwrap().verify(&problem(&text)).is_ok()
    );
    assert_rejected(
        &refutation,
        &text.replace("theorem", "theorem n = Z =>"),
        "is not given a value",
    );
    let mut swapped = refutation.clone();
    let values = &mut swapped["induction"]["refuted"][0]["values"];
    values["n"] = values["m"].clone();
    assert_rejected(&swapped, &text, "is not given a value");
}
