//! Which locals and lemmas a proof rests on.

use std::collections::BTreeSet;

use super::{Certificate, Step};

impl Certificate {
    /// The positions of the locals and of the lemmas that the step at `root` rests on.
    pub(crate) fn assumptions(&self, root: u32) -> (Vec<usize>, Vec<usize>) {
        let (mut locals, mut lemmas) = (BTreeSet::new(), BTreeSet::new());
        for step in self.support(root) {
            match step {
                Step::Local(local) => _ = locals.insert(*local as usize),
                Step::Lemma(lemma, _) => _ = lemmas.insert(*lemma as usize),
                _ => {}
            }
        }
        (locals.into_iter().collect(), lemmas.into_iter().collect())
    }

    /// The positions of the lemmas, and of the laws proved by induction, that the step at `root` cites.
    pub(crate) fn lemmas_and_laws(&self, root: u32) -> (Vec<usize>, Vec<usize>) {
        let laws = self.support(root).filter_map(|step| {
            if let Step::Theorem(law, ..) = step { Some(*law as usize) } else { None }
        });
        (self.assumptions(root).1, laws.collect())
    }

    /// The step at `root`, and those that it rests on.
    pub(crate) fn support(&self, root: u32) -> impl Iterator<Item = &Step> {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut stack = vec![root];
        std::iter::from_fn(move || {
            let step = self.steps.get(stack.pop()? as usize)?;
            stack.extend(step.premises().filter(|&premise| seen.insert(premise)));
            Some(step)
        })
    }

    pub(crate) fn contradicting_locals(&self) -> Option<Vec<usize>> {
        self.contradiction.map(|contradiction| self.assumptions(contradiction.step()).0)
    }

    /// The lemmas behind each claim, in one pass for every 64 lemmas, however much the proofs share.
    pub(crate) fn lemmas_by_wanted(&self) -> Vec<(usize, Vec<usize>)> {
        let used: BTreeSet<u32> = self
            .steps
            .iter()
            .filter_map(|step| if let Step::Lemma(lemma, _) = step { Some(*lemma) } else { None })
            .collect();
        let mut found: Vec<(usize, Vec<usize>)> =
            self.proved.iter().map(|claim| (claim.wanted as usize, Vec::new())).collect();
        for group in Vec::from_iter(used).chunks(64) {
            let mut masks: Vec<u64> = Vec::with_capacity(self.steps.len());
            for step in &self.steps {
                masks.push(match step {
                    Step::Lemma(lemma, _) => group.binary_search(lemma).map_or(0, |bit| 1 << bit),
                    _ => step.premises().fold(0, |mask, premise| mask | masks[premise as usize]),
                });
            }
            for (claim, (_, lemmas)) in self.proved.iter().zip(&mut found) {
                let bits = group
                    .iter()
                    .enumerate()
                    .filter(|(bit, _)| masks[claim.step as usize] >> bit & 1 == 1);
                lemmas.extend(bits.map(|(_, &lemma)| lemma as usize));
            }
        }
        found
    }
}
