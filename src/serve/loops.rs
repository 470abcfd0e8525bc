//! The families that are shown to loop. No function meets their equations, so these may prove anything.

use rustc_hash::FxHashMap;

use crate::outcome::Settings;
use crate::term::{TermId, Terms};
use crate::termination::find_loop;
use crate::theory::Theory;

/// Remembers the answers for one theory that only ever gains equations.
#[derive(Default)]
pub(super) struct Loops {
    /// By the family's name, and the number of equations that it leads to.
    answers: FxHashMap<(String, usize), bool>,
}

impl Loops {
    pub fn contains(&mut self, theory: &Theory, name: TermId) -> bool {
        let reachable = theory.reachable([name].into_iter().collect());
        let families = reachable.iter().filter_map(|&name| theory.family(name));
        let equations = families.map(|family| family.equations.len()).sum();
        let key = (theory.terms.text(name).to_owned(), equations);
        *self.answers.entry(key).or_insert_with(|| {
            let mut terms = Terms::over(&theory.terms);
            find_loop(theory, &mut terms, name, &Settings::default()).is_some()
        })
    }
}
