//! Any problem is solved by every engine, each proof verifies, and each residual parses.
#![no_main]

use famsat::{Engine, Options, Theory, Verdict};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(problem) = Theory::parse("").and_then(|theory| theory.parse_problem(text)) else {
        return;
    };
    let options = Options::new().max_nodes(400);
    let outcome = problem.solve(&options.clone().evidence(true));
    let covered = outcome.certificate().unwrap().verify(&problem).unwrap();
    for (answer, covered) in outcome.answers().iter().zip(covered) {
        assert_eq!(covered, matches!(answer.verdict(), Verdict::Proved | Verdict::Inconsistent));
        for &(left, right) in answer.residual() {
            let residual = format!("{} = {}", outcome.show(left), outcome.show(right));
            let reread = Theory::parse(&format!("{text}\nwanted {residual}"));
            assert!(
                reread.is_ok() || residual.contains(" ...") || Theory::parse(text).is_err(),
                "{residual}"
            );
        }
    }
    problem.termination(&options);
    for engine in [Engine::Naive, Engine::NaiveLiteral, Engine::Chr] {
        let baseline = problem.solve(&Options::new().max_nodes(100).engine(engine));
        for (ours, theirs) in outcome.answers().iter().zip(baseline.answers()) {
            assert!(ours.verdict() != Verdict::Stuck || theirs.verdict() != Verdict::Proved);
        }
    }
});
