use famsat::{Cancel, Options, Status, Verdict};

use crate::support::oracles::{evaluation_agrees, program_agrees, verdicts};
use crate::support::problem;
use crate::support::random::{Features, Random};

const COUNT: &str = "import std.bool
type family Count n a where { Count 0 a = a; Count n a = Count (n - 1) (Mod (a + 7) 10) }
type family Copies n where { Copies 0 = '[]; Copies n = n : Copies (n - 1) }
type family Size xs where { Size '[] = 0; Size (x : xs) = 1 + Size xs }
";

fn solve(statements: &str, options: &Options) -> famsat::Outcome {
    problem(&format!("{COUNT}{statements}")).solve(options)
}

#[test]
fn random_programs_agree_with_an_interpreter() {
    let steps = (0..40).map(|seed| program_agrees(seed).unwrap_or_else(|fault| panic!("{fault}")));
    assert!(steps.filter(|&steps| steps > 4000).count() >= 10);
}

#[test]
fn the_evaluator_changes_no_verdict() {
    for seed in 0..200 {
        let random = Random::new(seed, Features::Everything);
        assert_eq!(evaluation_agrees(&random), Ok(()), "{}", random.text());
    }
}

#[test]
fn steps_leave_nothing_behind_and_live_terms_count() {
    let options = Options::new().max_nodes(20_000);
    let long = solve("wanted Count 1000001 0 = 7", &options);
    assert_eq!(verdicts(&long), [Verdict::Proved]);
    assert!(long.steps() > 1_000_000 && long.nodes() + long.cells() <= 20_000);
    let large = solve("wanted Size (Copies 10000) = 10000", &options);
    assert_eq!(verdicts(&large), [Verdict::Proved]);
    assert!(large.nodes() < 10_000 && large.cells() >= 10_000);
    assert_eq!(
        verdicts(&solve("wanted Size (Copies 50000) = 50000", &options)),
        [Verdict::Unknown]
    );
    assert_eq!(verdicts(&solve("wanted Count 100000000 0 = 0", &options)), [Verdict::Unknown]);
}

#[test]
fn a_computation_can_be_cancelled() {
    let cancel = Cancel::new();
    let options = Options::new().max_nodes(usize::MAX / 1024).cancel(&cancel);
    let outcome = std::thread::scope(|scope| {
        scope.spawn(|| {
            std::thread::sleep(std::time::Duration::from_millis(200));
            cancel.cancel();
        });
        solve("wanted Count 1000000000000000 0 = 0", &options)
    });
    assert_eq!((outcome.status(), verdicts(&outcome)), (Status::Limit, vec![Verdict::Unknown]));
}

#[test]
fn locals_and_dead_branches_still_count() {
    for (statements, verdict) in [
        ("local n = 500001\nwanted Count n 0 = 7", Verdict::Proved),
        ("type family G a\nlocal G 7 = Int\nwanted G (Count 500001 0) = Int", Verdict::Proved),
        ("type family G a\nlocal G 6 = Int\nwanted G (Count 500001 0) = Int", Verdict::Stuck),
        ("local Count 500001 0 = 8\nwanted a = a", Verdict::Inconsistent),
        (
            "type family Endless where Endless = [Endless]
type family Down n where { Down 0 = If True 0 Endless; Down n = Down (n - 1) }
wanted Down 5000 = 0",
            Verdict::Inconsistent,
        ),
    ] {
        let options = Options::new().saturate(verdict == Verdict::Inconsistent);
        assert_eq!(verdicts(&solve(statements, &options)), [verdict], "{statements}");
    }
}

const DOUBLE: &str = "type family Double a where { Double n = Double (n + n) }\n";

#[test]
fn a_growing_stuck_term_is_not_read_again_and_again() {
    let outcome =
        solve(&format!("{DOUBLE}wanted Double a = 0"), &Options::new().max_nodes(100_000));
    assert_eq!(verdicts(&outcome), [Verdict::Unknown]);
    assert!(outcome.steps() < 3_000_000, "{}", outcome.steps());
}

#[test]
fn a_contradiction_ends_the_evaluation_of_other_wanteds() {
    let text = format!(
        "{DOUBLE}type family Two a where {{ Two a = 2 }}\nlemma Two (Two a) = a\n\
         wanted Double a = 0\nwanted Two (Two 1) = 2"
    );
    let outcome = solve(&text, &Options::new());
    assert_eq!(outcome.status(), Status::Inconsistent);
    assert!(outcome.steps() < 1_000_000, "{}", outcome.steps());
}

#[test]
fn lemmas_get_a_round_before_a_loop_takes_a_small_share() {
    let random = Random::new(6283, Features::Everything);
    assert_eq!(evaluation_agrees(&random), Ok(()), "{}", random.text());
}

#[test]
fn a_wanted_goes_before_what_looping_locals_have_left_queued() {
    let text = "type family Fork a where { Fork a = P (Fork [a]) (Fork (Maybe a)) }
local Fork b = c, n * n = m
wanted Size '[] = 0, Size '[] = 0 + 0, Fork d = c, Fork e = c, Fork f = c, Fork g = c";
    let outcome = solve(text, &Options::new().max_nodes(3000));
    assert_eq!(verdicts(&outcome)[..3], [Verdict::Proved, Verdict::Proved, Verdict::Unknown]);
}
