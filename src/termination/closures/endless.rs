//! Explains a closure that reached its limit, by a loop of the axioms that one of its calls enters.

use famsat_kernel::totality::dependency::groups;
use famsat_kernel::totality::system::{System, Uncovered};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::cause::{Citation, Witness};
use crate::eval::step;
use crate::limits::Interrupt;
use crate::term::{TermId, Terms};
use crate::termination::loops::narrowing::LoopSearch;
use crate::termination::loops::witness::Loop;
use crate::theory::kinds::instance_of;
use crate::theory::{Family, Problem};

const MAX_WORK: usize = 20_000;
/// The calls that the statements are followed to.
const MAX_CALLS: usize = 256;

/// Only without locals and lemmas are types that differ in their constructors sure to stay apart.
pub(crate) fn endless(
    problem: &Problem,
    terms: &mut Terms,
    interrupt: &Interrupt,
) -> Option<Witness<TermId>> {
    let theory = &*problem.theory;
    if !problem.locals.is_empty() || !theory.lemmas().is_empty() || theory.has_injective {
        return None;
    }
    let families: Vec<&Family> =
        problem.reachable_families().into_iter().filter_map(|name| theory.family(name)).collect();
    let system = &mut System::new(theory, terms, Uncovered::Stuck, interrupt);
    system.meter.limit = MAX_WORK;
    let calls = reached_calls(system, problem);
    groups(system, &families).into_iter().find_map(|group| {
        let found = LoopSearch::new(system, &group).advance(system, 32)?;
        calls.iter().find_map(|&call| growing_from(system, &found, call))
    })
}

fn reached_calls(system: &mut System<'_>, problem: &Problem) -> IndexSet<TermId, FxBuildHasher> {
    let calls_in = |terms: &Terms, roots: Vec<TermId>| -> Vec<TermId> {
        terms
            .subterms(roots)
            .into_iter()
            .filter(|&term| terms.is_call(term))
            .take(MAX_CALLS)
            .collect()
    };
    let mut calls: IndexSet<TermId, FxBuildHasher> =
        calls_in(system.terms, problem.roots().collect()).into_iter().collect();
    let mut next = 0;
    while let Some(&call) = calls.get_index(next)
        && calls.len() < MAX_CALLS
        && !system.is_exhausted()
    {
        if let Some((_, result)) = step(system.theory, system.terms, call) {
            calls.extend(calls_in(system.terms, vec![result]));
        }
        next += 1;
    }
    calls
}

/// The loop from `call` on, if that is in it and each round wraps a variable in more constructors.
fn growing_from(system: &mut System<'_>, found: &Loop, call: TermId) -> Option<Witness<TermId>> {
    let start = found.terms[0];
    let round = instance_of(system.terms, start, found.again)?;
    let grows = round.iter().any(|&(variable, value)| system.terms.occurs_rigidly(variable, value));
    let mut terms = vec![call];
    for _ in 0..2 {
        if !grows {
            return None;
        }
        let values = instance_of(system.terms, start, *terms.last()?)?;
        terms.push(system.terms.substitute((found.again, found.again), &values).0);
    }
    let (family, position) = found.equation;
    Some(Witness {
        axiom: Citation::axiom(system.theory.family(family)?, position),
        local: None,
        terms,
    })
}
