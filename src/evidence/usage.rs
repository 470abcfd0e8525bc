//! Which locals and lemmas a proof rests on.

use std::collections::BTreeSet;

use super::{Certificate, Step};

/// The position of each lemma that these steps cite.
pub(crate) fn cited_lemmas<'a>(steps: impl IntoIterator<Item = &'a Step>) -> BTreeSet<usize> {
    let lemma = |step: &Step| if let Step::Lemma(at, _) = *step { Some(at as usize) } else { None };
    steps.into_iter().filter_map(lemma).collect()
}

/// The position of each law, proved by induction, that these steps cite.
pub(crate) fn cited_laws<'a>(steps: impl IntoIterator<Item = &'a Step>) -> BTreeSet<usize> {
    let law =
        |step: &Step| if let Step::Theorem(at, ..) = *step { Some(at as usize) } else { None };
    steps.into_iter().filter_map(law).collect()
}

impl Certificate {
    /// The positions of the locals that the step at `root` rests on, in order.
    pub(crate) fn locals_behind(&self, root: u32) -> Vec<usize> {
        let local =
            |step: &Step| if let Step::Local(at) = *step { Some(at as usize) } else { None };
        Vec::from_iter(BTreeSet::from_iter(self.support(root).filter_map(local)))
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
        self.contradiction.map(|contradiction| self.locals_behind(contradiction.step()))
    }

    /// The lemmas behind each claim, in one pass for every 64 lemmas, however much the proofs share.
    pub(crate) fn lemmas_by_wanted(&self) -> Vec<(usize, Vec<usize>)> {
        let mut found: Vec<(usize, Vec<usize>)> =
            self.proved.iter().map(|claim| (claim.wanted as usize, Vec::new())).collect();
        for group in Vec::from_iter(cited_lemmas(&self.steps)).chunks(64) {
            let mut masks: Vec<u64> = Vec::with_capacity(self.steps.len());
            for step in &self.steps {
                masks.push(match step {
                    Step::Lemma(lemma, _) => {
                        group.binary_search(&(*lemma as usize)).map_or(0, |bit| 1 << bit)
                    }
                    _ => step.premises().fold(0, |mask, premise| mask | masks[premise as usize]),
                });
            }
            for (claim, (_, lemmas)) in self.proved.iter().zip(&mut found) {
                let mask = masks[claim.step as usize];
                lemmas.extend(
                    (0..group.len()).filter(|bit| mask >> bit & 1 == 1).map(|bit| group[bit]),
                );
            }
        }
        found
    }
}
