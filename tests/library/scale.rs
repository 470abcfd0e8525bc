//! Large and deep input, on a small stack, with counts of work in place of times.

use famsat::{Engine, Options, Verdict};

use crate::support::oracles::verdicts;
use crate::support::stress::STRESSES;
use crate::support::workloads::Workload;
use crate::support::{problem, problems};

const DEPTH: usize = 100_000;

fn on_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
}

fn nested(open: &str, core: &str, close: &str) -> String {
    [open.repeat(DEPTH), core.to_owned(), close.repeat(DEPTH)].concat()
}

#[test]
fn deep_terms_are_parsed_solved_proved_and_printed() {
    on_small_stack(|| {
        let (of_a, of_sa) = (nested("[", "a", "]"), nested("[", "S a", "]"));
        let problem = problem(&format!(
            "type family S a\naxiom S [a] = [S a]\nwanted S {of_a} = {of_sa}\nwanted S {of_a} = b"
        ));
        let outcome = problem.solve(&Options::new().evidence(true));
        assert_eq!(verdicts(&outcome), [Verdict::Proved, Verdict::Stuck]);
        assert_eq!(outcome.show(outcome.answers()[1].residual()[0].0), of_sa);
        assert_eq!(outcome.certificate().unwrap().verify(&problem).unwrap(), [true, false]);
    });
}

#[test]
fn every_construct_may_be_deep() {
    on_small_stack(|| {
        let shapes = [
            nested("(", "a", ")"),
            nested("a -> ", "a", ""),
            nested("a : ", "a", ""),
            nested("", "a", " a"),
            nested("G (", "a", ")"),
            format!("[{}]", nested("a, ", "a", "")),
        ];
        for shape in shapes {
            let text = format!(
                "type family G a\ntype family F a where {{ F ({}) = a; F b = b }}\ntype T a = {shape}\nlocal b = T c\nwanted F (T Int) = b",
                shape.replace("G ", "K ")
            );
            let problem = problem(&text);
            let outcome = problem.solve(&Options::new().evidence(true));
            assert_ne!(verdicts(&outcome), [Verdict::Unknown]);
            assert!(outcome.certificate().unwrap().verify(&problem).is_ok());
            assert!(outcome.answers()[0].residual().iter().all(|&(left, right)| {
                !(outcome.show(left) + &outcome.show(right)).contains("...")
            }));
            assert_eq!(
                problem.solve(&Options::new().engine(Engine::Chr).max_nodes(10)).answers().len(),
                1
            );
        }
    });
}

#[test]
fn a_long_cycle_is_found_and_proved() {
    on_small_stack(|| {
        let problem = problem(&format!("local a = {}\nwanted p = q", nested("[", "a", "]")));
        let outcome = problem.solve(&Options::new().evidence(true));
        assert_eq!(
            (verdicts(&outcome), outcome.certificate().unwrap().verify(&problem)),
            (vec![Verdict::Inconsistent], Ok(vec![true]))
        );
    });
}

#[test]
fn workloads_take_linear_work_and_have_linear_proofs() {
    on_small_stack(|| {
        for (name, size, units) in [
            ("congruence", 20_000, 20_000),
            ("cascade", 100_000, 100_000),
            ("ladder", 20_000, 20_000),
            ("reverse", 300, 45_000),
            ("instances", 50_000, 100_000),
            ("batch", 200, 2_000),
            ("loopy", 200, 6_000),
        ] {
            let (mut work, mut proof) = (0, 0);
            for problem in problems(&Workload::new(name, size).eqs()) {
                let outcome = problem.solve(&Options::new().evidence(true));
                let certificate = outcome.certificate().unwrap();
                assert!(
                    certificate.verify(&problem).unwrap().iter().all(|&covered| covered),
                    "{name}"
                );
                work += outcome.nodes() + outcome.steps();
                proof += certificate.steps.len() + certificate.types.len();
            }
            assert!(work <= 6 * units && proof <= 16 * units, "{name}: {work} work, {proof} proof");
        }
    });
}

#[test]
fn many_wanteds_share_one_long_proof() {
    let chain =
        (0..5000).map(|at| format!("local x{at} = x{}\nwanted x{} = x{at}\n", at + 1, 5000 - at));
    let outcome = problem(&chain.collect::<String>()).solve(&Options::new().evidence(true));
    assert!(
        outcome.certificate().unwrap().proved.len() == 5000
            && outcome.certificate().unwrap().steps.len() < 30 * 5000
    );
}

/// They are large enough for each short cut that keeps them linear to be taken.
#[test]
fn the_stress_problems_get_their_verdicts() {
    for stress in &STRESSES {
        let problem = problem(&stress.eqs(stress.size / 40));
        let outcome = problem.solve(&Options::new().evidence(true));
        assert!(
            verdicts(&outcome).iter().all(|&verdict| verdict == stress.verdict),
            "{}",
            stress.name
        );
        assert_eq!(outcome.certificate().unwrap().verify(&problem).err(), None, "{}", stress.name);
    }
}

#[test]
fn apartness_of_growing_types_counts_towards_the_limit() {
    let text = "type family H a b where { H x x = A; H y x = H (P y) y }\nwanted H (P Z) Z = A";
    let outcome =
        crate::support::problem(text).solve(&famsat::Options::new().max_nodes(4000).saturate(true));
    assert_eq!(outcome.status(), famsat::Status::Limit);
    assert!(
        outcome.answers()[0].reasons()[0].contains("search"),
        "{:?}",
        outcome.answers()[0].reasons()
    );
}
