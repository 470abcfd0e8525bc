//! What each step rests on, beside the problem. A claim is accepted only if all of that is harmless.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::fault::{Checked, Fault};
use crate::certificate::Step;
use crate::term::{Pair, TermId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Assumption {
    /// An equation, until a split on a comparison withdraws it.
    Equation(Pair),
    /// A variable or an undeclared constructor has this kind, which not every wanted gives it.
    Kind(Pair),
    /// The types that a law was given are finite values.
    Law,
    /// Every call of this family stands for a value of its kind.
    KeepsKind(TermId),
    /// A call of this family may stand for a type of no kind: a `TypeError`, or a stuck call that
    /// injectivity tells from every value.
    LeavesKind(TermId),
}

pub(super) type Set = BTreeSet<Assumption>;

#[derive(Default)]
pub(super) struct Assumptions {
    /// The assumptions that each step rests on. A step that rests on none is not listed.
    of_steps: FxHashMap<u32, Rc<Set>>,
    /// The assumptions that the step which is being checked makes itself.
    pub pending: Set,
    /// Those about families that have been made since a law was begun.
    pub of_law: Set,
}

impl Assumptions {
    pub fn note(&mut self, assumption: Assumption) {
        self.pending.insert(assumption);
        if let Assumption::KeepsKind(_) | Assumption::LeavesKind(_) = assumption {
            self.of_law.insert(assumption);
        }
    }

    /// Takes note of a step that has been checked. `types` is the certificate's table.
    #[inline]
    pub fn add(&mut self, position: u32, step: &Step, types: &[TermId]) {
        if self.pending.is_empty() && self.of_steps.is_empty() {
            return;
        }
        let mut open = Rc::new(std::mem::take(&mut self.pending));
        let outcomes = [TermId::TRUE, TermId::FALSE].into_iter().cycle();
        for (premise, outcome) in step.premises().zip(outcomes) {
            let Some(mut own) = self.of_steps.get(&premise).cloned() else { continue };
            if let Step::Cases(comparison, ..) = *step {
                let withdrawn = Assumption::Equation((types[comparison as usize], outcome));
                Rc::make_mut(&mut own).remove(&withdrawn);
            }
            if open.is_empty() {
                open = own;
            } else if !own.is_subset(&open) {
                Rc::make_mut(&mut open).extend(own.iter());
            }
        }
        if !open.is_empty() {
            self.of_steps.insert(position, open);
        }
    }

    pub fn rests_on_law(&self, position: u32) -> bool {
        self.of_steps.get(&position).is_some_and(|open| open.contains(&Assumption::Law))
    }

    /// Fails unless the step holds outright, for a wanted whose `names` have these kinds.
    pub fn discharge(&self, position: u32, names: &[Pair]) -> Checked<()> {
        self.of_steps.get(&position).map_or(Ok(()), |open| discharge(open, names))
    }
}

/// Sound: a model may read each family in either way, but not in both.
pub(super) fn discharge(open: &Set, names: &[Pair]) -> Checked<()> {
    open.iter().try_for_each(|&assumption| match assumption {
        Assumption::Equation(sides) => Err(Fault::OpenAssumption(sides)),
        Assumption::Kind(typed) if !names.contains(&typed) => {
            Err(Fault::WrongKind(typed.0, typed.1))
        }
        Assumption::KeepsKind(family) if open.contains(&Assumption::LeavesKind(family)) => {
            Err(Fault::LeavesKind(family))
        }
        _ => Ok(()),
    })
}
