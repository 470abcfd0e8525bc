use famsat::{Options, Scope, Status, Term, Theory, Verdict};

use crate::support::oracles::verdicts;

fn variables<const N: usize>(scope: &mut Scope, names: [&str; N]) -> [Term; N] {
    names.map(|name| scope.terms().var(name))
}

fn verdict(scope: &mut Scope, left: Term, right: Term) -> Verdict {
    scope.ask(&[(left, right)]).unwrap().answers()[0].verdict()
}

#[test]
fn an_inner_scope_sees_the_outer_and_leaves_it_as_it_was() {
    let mut outer = Scope::new(&Theory::parse("local y = z").unwrap(), &Options::new());
    let [a, b, c, y, z] = variables(&mut outer, ["a", "b", "c", "y", "z"]);
    let [int, bool] = ["Int", "Bool"].map(|name| outer.terms().con(name));
    outer.local(a, b).unwrap();
    let mut inner = outer.enter();
    inner.local(b, c).unwrap();
    let mut absurd = inner.enter();
    absurd.local(a, int).unwrap();
    absurd.local(c, bool).unwrap();

    assert_eq!(absurd.ask(&[(a, a)]).unwrap().conflict(), Some(&[1, 2, 3, 4][..]));
    assert_eq!(absurd.enter().ask(&[]).unwrap().status(), Status::Inconsistent);
    assert_eq!(verdicts(&inner.ask(&[(a, c), (y, z)]).unwrap()), [Verdict::Proved; 2]);
    assert_eq!(verdict(&mut inner, a, int), Verdict::Stuck);
    assert_eq!(verdict(&mut outer, a, c), Verdict::Stuck);
    outer.local(a, int).unwrap();
    assert_eq!(verdict(&mut outer, b, int), Verdict::Proved);
    assert_eq!(verdict(&mut inner, b, int), Verdict::Stuck);
}

#[test]
fn a_term_does_not_outlive_its_scope() {
    let mut outer = Scope::new(&Theory::parse("").unwrap(), &Options::new());
    let mut inner = outer.enter();
    let [own] = variables(&mut inner, ["a"]);
    let [later] = variables(&mut outer, ["b"]);
    assert!(outer.ask(&[(own, own)]).is_err() && inner.ask(&[(later, later)]).is_err());
}

#[test]
fn outer_locals_are_solved_once_and_still_certified() {
    let theory = Theory::parse(
        "type family Sum n where { Sum 0 = 0; Sum n = n + Sum (n - 1) }\nlocal total = Sum 200",
    )
    .unwrap();
    let options = Options::new().evidence(true);
    let mut outer = Scope::new(&theory, &options);
    let mut inner = outer.enter();
    let [total, next] = variables(&mut inner, ["total", "next"]);
    let mut t = inner.terms();
    let [one, expected, unknown] = [t.nat(1), t.nat(20101), t.meta("x")];
    let successor = t.call(theory.family("+").unwrap(), &[total, one]);
    inner.local(next, successor).unwrap();

    let mut problem = inner.problem();
    problem.wanted(next, expected).unwrap();
    problem.wanted(total, unknown).unwrap();
    let outcome = problem.solve(&options);
    assert_eq!(outcome.steps(), 0);
    assert_eq!(outcome.show(outcome.answers()[1].substitution()[0].1), "20100");
    assert_eq!(outcome.certificate().unwrap().verify(&problem).unwrap(), [true, true]);
    assert!(theory.problem().solve(&options).steps() > 600);
}

#[test]
fn an_unfinished_closure_goes_on_in_the_inner_scope() {
    let theory = Theory::parse(
        "type family Down n where { Down 0 = Done; Down n = Down (n - 1) }\nlocal a = Down 5000",
    )
    .unwrap();
    for (limit, expected) in [(40_000, Verdict::Proved), (4000, Verdict::Unknown)] {
        let mut inner = Scope::new(&theory, &Options::new().max_nodes(limit)).enter();
        let [a] = variables(&mut inner, ["a"]);
        let done = inner.terms().con("Done");
        assert_eq!(verdict(&mut inner, a, done), expected);
    }
}
