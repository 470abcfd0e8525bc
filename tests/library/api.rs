use std::time::Duration;

use famsat::{
    Cancel, Engine, Options, Outcome, Problem, Reader, Status, Termination, Theory, Verdict, View,
};

use crate::support::oracles::verdicts;
use crate::support::problem;

/// Its closure is infinite, and not recognised as such.
const ENDLESS: &str = "type family F a\naxiom F [x] = (F [[x]], F [Maybe x])\nwanted F [a] = b";

#[test]
fn one_theory_serves_many_threads() {
    fn is_shareable<T: Send + Sync>() {}
    is_shareable::<(Theory, Problem, famsat::Scope, Outcome, Options, famsat::Error)>();
    let theory = Theory::parse("import std.list").unwrap();
    std::thread::scope(|scope| {
        for length in 1..5 {
            let theory = &theory;
            scope.spawn(move || {
                let problem = theory
                    .parse_problem(&format!("wanted Length (Replicate {length} a) = 3"))
                    .unwrap();
                assert_eq!(
                    verdicts(&problem.solve(&Options::new())),
                    [if length == 3 { Verdict::Proved } else { Verdict::Refuted }]
                );
            });
        }
    });
}

#[test]
fn terms_and_text_meet() {
    let mut builder = Theory::builder();
    let (size, plus) =
        (builder.closed_family("Size", 1, &[]).unwrap(), builder.builtin("+").unwrap());
    let mut t = builder.terms();
    let (nil, cons, x, xs, zero, one) =
        (t.list(&[]), t.con(":"), t.var("x"), t.var("xs"), t.nat(0), t.nat("001"));
    let (longer, of_nil, of_tail) =
        (t.app(cons, &[x, xs]), t.call(size, &[nil]), t.call(size, &[xs]));
    let (of_longer, sum) = (t.call(size, &[longer]), t.call(plus, &[one, of_tail]));
    builder.axiom(of_nil, zero).unwrap();
    builder.axiom(of_longer, sum).unwrap();
    let theory = builder.build().unwrap();

    let mut problem = theory
        .parse_problem("\n\nproblem mixed\r\nlocal xs = '[\"a\", 'b']\r\nwanted Size xs = 2")
        .unwrap();
    let mut t = problem.terms();
    let (ys, unknown) = (t.var("ys"), t.meta("n"));
    let of_ys = t.call(theory.family("Size").unwrap(), &[ys]);
    problem.wanted(of_longer, unknown).unwrap();
    problem.wanted(of_ys, one).unwrap();
    let outcome = problem.solve(&Options::new());
    assert_eq!(
        (problem.name(), verdicts(&outcome)),
        ("mixed", vec![Verdict::Proved, Verdict::Proved, Verdict::Stuck])
    );
    assert_eq!(outcome.view(outcome.answers()[1].substitution()[0].1), Some(View::Nat("3")));
    assert_eq!(outcome.answers()[2].residual(), [(of_ys, one)]);
    assert_eq!(outcome.view(of_ys), Some(View::Call("Size", vec![ys])));
}

#[test]
fn misuse_is_an_error() {
    let mut builder = Theory::builder();
    let family = builder.open_family("F", 1, &[0]).unwrap();
    assert!(
        builder.open_family("F", 2, &[]).is_err() && builder.open_family("G", 1, &[1]).is_err()
    );
    let mut t = builder.terms();
    let (a, b, int, meta, bad) = (t.var("a"), t.var("b"), t.con("Int"), t.meta("m"), t.nat(-1));
    let (bare, of_a, of_meta) =
        (t.call(family, &[]), t.call(family, &[a]), t.call(family, &[meta]));
    for (left, right, complaint) in [
        (bare, int, "needs 1 argument"),
        (of_a, b, "not bound"),
        (int, a, "declared family"),
        (of_meta, int, "only in a wanted"),
        (of_a, bad, "decimal"),
    ] {
        assert!(
            builder.axiom(left, right).unwrap_err().to_string().contains(complaint),
            "{complaint}"
        );
    }
    builder.axiom(of_a, int).unwrap();
    assert!(builder.build().unwrap_err().to_string().contains("injectivity"));

    let theory = Theory::parse("").unwrap();
    let (mut first, mut second) = (theory.problem(), theory.problem());
    let (x, y) = (first.terms().var("x"), second.terms().var("y"));
    assert!(second.wanted(x, y).unwrap_err().to_string().contains("another theory or problem"));
    assert_eq!(second.solve(&Options::new()).view(x), None);
    assert!(
        Theory::parse("import \"Cargo.toml\"").unwrap_err().to_string().contains("cannot import")
    );
    assert!(Theory::parse("problem p").is_err() && Reader::open("no such file", &[]).is_err());
}

#[test]
fn solving_can_be_cancelled_from_another_thread() {
    for engine in [Engine::EGraph, Engine::Naive, Engine::Chr] {
        let cancel = Cancel::new();
        let options = Options::new().engine(engine).max_nodes(usize::MAX).cancel(&cancel);
        let solving = std::thread::spawn(move || problem(ENDLESS).solve(&options));
        std::thread::sleep(Duration::from_millis(30));
        cancel.cancel();
        let outcome = solving.join().unwrap();
        assert_eq!((outcome.status(), verdicts(&outcome)), (Status::Limit, vec![Verdict::Unknown]));
        assert!(outcome.answers()[0].reasons()[0].contains("cancelled"));
    }
}

#[test]
fn a_decided_problem_stops_unless_asked_to_saturate() {
    let problem =
        problem(&ENDLESS.replace("wanted F [a] = b", "wanted F [a] = (F [[a]], F [Maybe a])"));
    let (short, long) = (
        problem.solve(&Options::new()),
        problem.solve(&Options::new().max_nodes(50_000).saturate(true)),
    );
    assert_eq!((short.status(), long.status()), (Status::Stopped, Status::Limit));
    assert_eq!((verdicts(&short), verdicts(&long)), (vec![Verdict::Proved], vec![Verdict::Proved]));
    assert!(short.nodes() < 10_000 && (50_000..50_010).contains(&long.nodes()));
}

#[test]
fn a_divergent_closure_is_cut_short_but_unfolded_as_far_as_a_wanted_needs() {
    let (brackets, calls) =
        (["[".repeat(100), "]".repeat(100)], ["F (".repeat(100), ")".repeat(100)]);
    let text = format!(
        "type family F a\naxiom F [x] = [F x]\nlocal a = [F a]\nwanted a = {}{}a{}{}\nwanted a = b",
        brackets[0], calls[0], calls[1], brackets[1]
    );
    let (problem, options) = (problem(&text), Options::new());
    let outcome = problem.solve(&options);
    assert_eq!(verdicts(&outcome), [Verdict::Proved, Verdict::Unknown]);
    assert!(
        outcome.nodes() < 5000 && outcome.answers()[1].reasons()[0].contains("local at line 3")
    );
    assert!(
        matches!(problem.termination(&options), Termination::Diverges(why) if why.contains("axiom at line 2"))
    );
}

#[test]
fn a_conflict_is_minimal() {
    let outcome = problem(
        "local a = b, x = y, (b, x) = (c, y), a = c, c = Int, z = a, b = Bool\nwanted p = q",
    )
    .solve(&Options::new());
    let conflict = outcome.conflict().unwrap();
    assert!([&[2, 4, 6][..], &[0, 3, 4, 6]].contains(&conflict), "{conflict:?}");
}

#[test]
fn the_literal_closure_is_unbounded() {
    let problem = problem("type family T a\nlocal T Int = Int\nwanted T Bool = Int");
    let run = |engine| problem.solve(&Options::new().engine(engine).max_nodes(2000));
    assert_eq!((run(Engine::Naive).status(), run(Engine::Naive).nodes()), (Status::Saturated, 1));
    assert!(
        run(Engine::NaiveLiteral).status() == Status::Limit
            && run(Engine::NaiveLiteral).nodes() > 20
    );
}

#[test]
fn the_baselines_decide_the_worked_examples() {
    for problem in crate::support::problems(include_str!("../cases/worked.eqs")) {
        for engine in [Engine::Naive, Engine::Chr] {
            assert_eq!(
                verdicts(&problem.solve(&Options::new().engine(engine))),
                verdicts(&problem.solve(&Options::new())),
                "{}",
                problem.name()
            );
        }
    }
}

#[test]
fn a_primed_name_is_not_confused_with_a_renamed_one() {
    for (first, second) in [("a′", "a"), ("a″", "a"), ("a", "a"), ("a′″", "a′")] {
        let mut builder = Theory::builder();
        let family = builder.open_family("F", 2, &[]).unwrap();
        let mut t = builder.terms();
        let [x, y, wild, list] = [t.var(first), t.var(second), t.var("w"), t.con("[]")];
        let [xs, ys] = [x, y].map(|element| t.app(list, &[element]));
        let lefts = [t.call(family, &[xs, wild]), t.call(family, &[wild, ys])];
        builder.axiom(lefts[0], x).unwrap();
        assert!(builder.axiom(lefts[1], y).is_err(), "{first} {second}");
    }
}

#[test]
fn a_loop_does_not_starve_the_wanted_beside_it() {
    let countdown = "type family Down n where { Down 0 = Done; Down n = Down (n - 1) }";
    let problem = problem(&format!("{countdown}\n{ENDLESS}\nwanted Down 500 = Done, a = b"));
    let outcome = problem.solve(&Options::new().max_nodes(20_000).evidence(true));
    assert_eq!(verdicts(&outcome), [Verdict::Unknown, Verdict::Proved, Verdict::Stuck]);
    assert_eq!(outcome.certificate().unwrap().verify(&problem).unwrap(), [false, true, false]);
}

#[test]
fn an_answer_lists_the_lemmas_that_it_assumes() {
    let lemmas = "type family F a b\nlemma F x x = x\nlemma @swap F x y = F y x";
    let outcome = problem(&format!("{lemmas}\nwanted F a b = F b a, a = a")).solve(&Options::new());
    let [swap] = outcome.answers()[0].lemmas() else { panic!("{outcome:?}") };
    assert_eq!((swap.position, swap.line, swap.label.as_deref()), (1, 3, Some("swap")));
    assert_eq!(outcome.show(swap.right), "F y x");
    assert!(outcome.answers()[1].lemmas().is_empty());
}
