//! What is known of a dependency's terms, beyond its patterns.

use smallvec::{SmallVec, smallvec};

use super::system::{System, Uncovered};
use crate::term::{Atom, TermId};
use crate::theory::{Calls, Family, Unifier};

/// Only this many of the equations that block another are used to guard it.
const MAX_BLOCKERS: usize = 32;

pub type TermList = SmallVec<[TermId; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    /// The terms are apart from the patterns of this family's equation.
    Apart(TermId, u32),
    /// The term is headed by a constructor or is a literal.
    Rigid,
    Stuck,
    /// A built-in comparison found the first term to be at most the second.
    AtMost,
    Less,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Guard {
    pub test: Test,
    pub terms: TermList,
}

/// What holds wherever an equation fires.
pub fn guards_of(system: &System<'_>, family: &Family, position: usize) -> Vec<Guard> {
    let terms = &*system.terms;
    let patterns = |position: usize| terms.children(family.equations[position].sides().0);
    let own = patterns(position);
    let mut guards = Vec::new();
    for &earlier in family.equations[position].blockers.iter().take(MAX_BLOCKERS) {
        guards.push(Guard { test: Test::Apart(family.name, earlier), terms: own.into() });
        let Some(mut unifier) =
            Unifier::unify(terms, own, patterns(earlier as usize), Calls::Apartness)
        else {
            continue;
        };
        let mut bound = terms.variables(own.iter().copied());
        bound.retain(|&variable| unifier.find((variable, false)) != (variable, false));
        // If all rests on one variable, a stuck call there would not be apart.
        if let [only] = bound[..] {
            let (other, is_theirs) = unifier.find((only, false));
            let partner =
                Some(other).filter(|&other| !is_theirs && terms.is_atom(other, Atom::Var));
            guards.extend(
                [only]
                    .into_iter()
                    .chain(partner)
                    .map(|term| Guard { test: Test::Rigid, terms: smallvec![term] }),
            );
        }
    }
    guards
}

/// Whether no values of the variables meet all the guards.
pub fn are_contradictory(system: &mut System<'_>, guards: &[Guard]) -> bool {
    let stuck: TermList = stuck_terms(guards).chain([system.stuck]).collect();
    guards.iter().any(|guard| match guard.test {
        Test::Apart(family, position) => {
            let call = system.terms.call(family, &guard.terms);
            let template = &system.theory.families()[&family].equations[position as usize].template;
            template.match_left(system.terms, call).is_some()
        }
        Test::Rigid => stuck.contains(&guard.terms[0]),
        Test::Stuck => system.terms.is_rigid(guard.terms[0]) && guard.terms[0] != system.stuck,
        Test::AtMost | Test::Less => {
            let is_strict = guard.test == Test::Less;
            let [low, high] = [guard.terms[0], guard.terms[1]];
            match (system.number(low), system.number(high)) {
                (Some(low), Some(high)) => low > high || is_strict && low == high,
                _ if is_strict => {
                    low == high
                        || system.number(high) == Some(0)
                        || stuck.contains(&low)
                        || stuck.contains(&high)
                }
                (low, _) => low.is_some_and(|low| low > 0) && stuck.contains(&high),
            }
        }
    })
}

pub fn stuck_terms(guards: &[Guard]) -> impl Iterator<Item = TermId> {
    guards.iter().filter(|guard| guard.test == Test::Stuck).map(|guard| guard.terms[0])
}

/// Whether the guards keep `term` from being the leaf `value`.
pub fn excludes(system: &mut System<'_>, guards: &[Guard], term: TermId, value: TermId) -> bool {
    if !system.terms.is_atom(term, Atom::Var) {
        return system.terms.is_rigid(term) && term != value;
    }
    let mut supposed = guards.to_vec();
    for inner in supposed.iter_mut().flat_map(|guard| &mut guard.terms) {
        *inner = system.terms.replace(*inner, |other| (other == term).then_some(value));
    }
    are_contradictory(system, &supposed)
}

/// Whether `term` cannot be stuck.
pub fn is_value(system: &mut System<'_>, guards: &[Guard], term: TermId) -> bool {
    system.uncovered == Uncovered::AnyValue || excludes(system, guards, term, system.stuck)
}
