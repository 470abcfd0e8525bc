//! The kernel and the solver, against an interpreter of their meaning.

use std::collections::BTreeSet;

use famsat::Verdict;

use crate::support::meaning::{World, check_verdicts, drive_forwards, rule};

#[test]
fn all_that_the_checker_concludes_is_true_in_a_model() {
    let mut rules = BTreeSet::new();
    for seed in 0..40 {
        let steps = drive_forwards(seed, 1000)
            .unwrap_or_else(|fault| panic!("seed {seed}: {fault}\n{}", World::new(seed).text()));
        rules.extend(steps.iter().map(rule));
    }
    for expected in
        ["Apart", "Lemma", "Injective", "Arithmetic", "Cases", "Invert", "Pack", "Theorem"]
    {
        assert!(rules.contains(expected), "{rules:?}");
    }
}

#[test]
fn verdicts_on_awkward_problems_are_true_in_a_model() {
    let check = |seed: u64| {
        check_verdicts(seed)
            .unwrap_or_else(|fault| panic!("seed {seed}: {fault}\n{}", World::new(seed).text()))
    };
    let verdicts: Vec<Verdict> = (0..300).flat_map(check).collect();
    let count = |verdict: Verdict| verdicts.iter().filter(|&&own| own == verdict).count();
    assert!(count(Verdict::Proved) > 200 && count(Verdict::Refuted) > 100);
}
