//! Which assumptions each step still rests on. A claim may rest on none.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::certificate::Step;
use crate::term::{Pair, TermId};

/// Only the steps that rest on any are listed.
#[derive(Default)]
pub(super) struct Assumptions(FxHashMap<u32, Rc<BTreeSet<Pair>>>);

impl Assumptions {
    /// Takes note of a step that has been checked. `types` is the certificate's table.
    #[inline]
    pub fn add(&mut self, position: u32, step: &Step, conclusion: Pair, types: &[TermId]) {
        if let Step::Assume(..) = step {
            self.0.insert(position, Rc::new([conclusion].into()));
            return;
        } else if self.0.is_empty() {
            return;
        }
        let mut open: Rc<BTreeSet<Pair>> = Rc::default();
        for (premise, outcome) in
            step.premises().zip([TermId::TRUE, TermId::FALSE].into_iter().cycle())
        {
            let Some(mut own) = self.0.get(&premise).cloned() else { continue };
            if let Step::Cases(comparison, ..) = *step {
                Rc::make_mut(&mut own).remove(&(types[comparison as usize], outcome));
            }
            if open.is_empty() {
                open = own;
            } else if !own.is_subset(&open) {
                Rc::make_mut(&mut open).extend(own.iter());
            }
        }
        if !open.is_empty() {
            self.0.insert(position, open);
        }
    }

    /// One that the step at `position` rests on.
    pub fn any(&self, position: u32) -> Option<Pair> {
        self.0.get(&position)?.first().copied()
    }
}
