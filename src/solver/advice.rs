//! For a stuck wanted about numbers: values for which it fails, and guards under which it holds.

use super::cases::{Case, Settled, Splitter};
use super::closure::decompose::Refuter;
use super::extensions::arithmetic::Leads;
use super::search::rounds::Ending;
use super::search::run::Run;
use super::search::workshop::Workshop;
use crate::cause::Cause;
use crate::term::{Atom, Pair, TermId};
use crate::theory::Relation;

/// The assignments that are evaluated, and the guards of each kind that are tried.
const MAX_ASSIGNMENTS: usize = 4;
const MAX_GUARDS: usize = 6;

/// Values with which the closure is complete and consistent, and refutes the goal.
pub(super) fn counterexample(
    shop: &mut Workshop<'_>,
    run: &Run,
    mut leads: Leads,
) -> Option<Vec<Pair>> {
    let assignments = leads.assignments(&mut shop.terms);
    assignments.into_iter().take(MAX_ASSIGNMENTS).find(|assignment| {
        Case::new(shop, run, assignment).is_some_and(|Case { run, ending }| {
            matches!(ending, Ending::Saturated)
                && Refuter::new(&run.graph).refute(run.goals[0].classes).is_some()
        })
    })
}

/// Conditions that the locals allow and under which the goal is proved, none of them needless.
pub(super) fn missing_guards(
    shop: &mut Workshop<'_>,
    run: &Run,
    leads: &Leads,
) -> Option<Cause<TermId>> {
    let domains = &leads.domains[..leads.domains.len().min(MAX_GUARDS)];
    let with_factor = |&factor: &Relation| [domains, &[factor]].concat();
    let candidates = std::iter::once(domains.to_vec())
        .chain(leads.factors.iter().take(MAX_GUARDS).map(with_factor));
    let mut guards = candidates.into_iter().find(|guards| suffice(shop, run, guards))?;
    for position in (0..guards.len()).rev() {
        let dropped = guards.remove(position);
        if !suffice(shop, run, &guards) {
            guards.insert(position, dropped);
        }
    }
    let at_most = shop.terms.atom(Atom::Con, "<=");
    let guards =
        guards.iter().map(|guard| shop.terms.apply(at_most, &[guard.left, guard.right])).collect();
    Some(Cause::MissingGuards { guards })
}

fn suffice(shop: &mut Workshop<'_>, run: &Run, guards: &[Relation]) -> bool {
    let assumed: Vec<Pair> = guards.iter().map(|guard| guard.equation(&mut shop.terms)).collect();
    !guards.is_empty()
        && Case::new(shop, run, &assumed).is_some_and(|case| {
            matches!(Splitter::new(shop, None, run).settle(&case, 0), Some(Settled::Holds(_)))
        })
}
