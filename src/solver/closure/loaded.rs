//! The id of each term that has been added.

use egg::Id;
use rustc_hash::FxHashMap;

use crate::term::TermId;
use crate::theory::Problem;

/// The default is for a closure that will be forked: its size
/// does not depend on the arena's.
#[derive(Clone, Debug, Default)]
pub(crate) struct Loaded {
    /// A large theory's terms go in `sparse`, so that a small problem does not pay for them.
    dense_from: usize,
    dense: Vec<Option<Id>>,
    sparse: FxHashMap<TermId, Id>,
}

impl Loaded {
    /// A table with room for all the statements of a problem.
    pub fn new(problem: &Problem) -> Self {
        let inherited = problem.terms.inherited();
        let statements = problem.locals.len() + problem.wanteds.len();
        let dense_from = if inherited <= 128 + 16 * statements { 0 } else { inherited };
        let dense = vec![None; problem.terms.len() - dense_from];
        Self { dense_from, dense, sparse: FxHashMap::default() }
    }

    #[inline]
    pub fn get(&self, term: TermId) -> Option<Id> {
        match self.dense.get(term.index().wrapping_sub(self.dense_from)) {
            Some(&id) => id,
            None => self.sparse.get(&term).copied(),
        }
    }

    #[inline]
    pub(super) fn insert(&mut self, term: TermId, id: Id) {
        match self.dense.get_mut(term.index().wrapping_sub(self.dense_from)) {
            Some(slot) => *slot = Some(id),
            None => _ = self.sparse.insert(term, id),
        }
    }
}
