//! For a stuck wanted about numbers: values for which it fails, and guards under which it holds.

use super::cases::{Case, Settled, Splitter};
use super::closure::decompose::Refuter;
use super::extensions::arithmetic::Suggestions;
use super::search::factory::ClosureFactory;
use super::search::rounds::Ending;
use super::search::run::Run;
use crate::cause::Cause;
use crate::term::{Atom, Erasure, Pair, TermId};
use crate::theory::Relation;

/// The assignments that are evaluated, and the guards of each kind that are tried.
const MAX_ASSIGNMENTS: usize = 4;
const MAX_GUARDS: usize = 6;

/// The work for finding guards. They decide no verdict, so a hard question is not worth more.
const MAX_WORK: usize = 10_000;

/// A condition on numbers, with the equation that states it.
type Guard = (Relation, Pair);

/// Values with which the closure is complete and consistent, and refutes the goal.
pub(super) fn counterexample(
    factory: &mut ClosureFactory<'_>,
    run: &Run,
    mut suggestions: Suggestions,
) -> Option<Vec<Pair>> {
    let assignments = suggestions.assignments(&mut factory.terms);
    assignments.into_iter().take(MAX_ASSIGNMENTS).find(|assignment| {
        Case::new(factory, run, assignment).is_some_and(|Case { run, ending }| {
            matches!(ending, Ending::Saturated)
                && Refuter::new(&run.graph).refute(run.goals[0].classes).is_some()
        })
    })
}

/// Drops each item, from the last to the first, if the others `suffice` without it.
pub(super) fn drop_needless<T>(items: &mut Vec<T>, mut suffice: impl FnMut(&[T]) -> bool) {
    for position in (0..items.len()).rev() {
        let dropped = items.remove(position);
        if !suffice(items) {
            items.insert(position, dropped);
        }
    }
}

/// Conditions that the locals allow and under which the goal is proved, less those found needless.
pub(super) fn missing_guards(
    factory: &mut ClosureFactory<'_>,
    run: &Run,
    suggestions: &Suggestions,
) -> Option<Cause<TermId>> {
    let domains = &suggestions.domains[..suggestions.domains.len().min(MAX_GUARDS)];
    let with_factor = |&factor: &Relation| [domains, &[factor]].concat();
    let candidates = std::iter::once(domains.to_vec())
        .chain(suggestions.factors.iter().take(MAX_GUARDS).map(with_factor));
    let candidates: Vec<Vec<Guard>> = candidates
        .map(|guards| {
            guards.into_iter().map(|guard| (guard, guard.equation(&mut factory.terms))).collect()
        })
        .collect();
    let mut splitter = Splitter::new(factory, None, run);
    splitter.work_left = splitter.work_left.min(MAX_WORK);
    let mut suffice = |guards: &[Guard]| {
        let assumed: Vec<Pair> = guards.iter().map(|guard| guard.1).collect();
        !guards.is_empty()
            && splitter
                .case(run, &assumed)
                .is_some_and(|case| matches!(splitter.settle(&case, 0), Some(Settled::Holds(_))))
    };
    let mut guards = candidates.into_iter().find(|guards| suffice(guards))?;
    drop_needless(&mut guards, suffice);
    let at_most = factory.terms.atom(Atom::Con, "<=");
    let layout = factory.problem.theory.layout();
    let written =
        |(guard, _): &Guard| layout.apply(&mut factory.terms, at_most, &[guard.left, guard.right]);
    Some(Cause::MissingGuards { guards: guards.iter().map(written).collect() })
}
