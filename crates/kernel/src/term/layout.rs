//! Where the kinds stand in a term.
//!
//! # Kinded terms
//! Where kinds count, they are ordinary arguments that the reader does not see. A family takes its kind
//! variables first, and every application takes the kind of its argument before the argument:
//! `Length '[Int]` is `Length Type ((:) Type Int [Type] '[])`. So the pattern `f a` binds the kind of
//! `a`, and a constructor needs no kinds of its own: those around it say which `'[]` is meant.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{TermId, Terms};

/// For kinded terms, the number of kind arguments of each family that has any. The default is for
/// terms without kinds.
#[derive(Clone, Debug, Default)]
pub struct Layout(Option<Arc<FxHashMap<TermId, usize>>>);

impl Layout {
    pub const PLAIN: Self = Self(None);

    pub fn kinded() -> Self {
        Self(Some(Arc::default()))
    }

    #[inline]
    pub fn is_kinded(&self) -> bool {
        self.0.is_some()
    }

    pub fn declare(&mut self, family: TermId, kinds: usize) {
        if kinds > 0
            && let Some(counts) = self.0.as_mut()
        {
            Arc::make_mut(counts).insert(family, kinds);
        }
    }

    /// The number of kind arguments of a family.
    #[inline]
    pub fn kinds(&self, family: TermId) -> usize {
        self.0.as_ref().and_then(|counts| counts.get(&family).copied()).unwrap_or(0)
    }

    /// The head of a chain of applications, and the arguments that show.
    #[inline]
    pub fn spine(&self, terms: &Terms, term: TermId) -> (TermId, SmallVec<[TermId; 4]>) {
        let (head, mut arguments) = terms.spine(term);
        if self.is_kinded() {
            arguments = arguments.into_iter().skip(1).step_by(2).collect();
        }
        (head, arguments)
    }
}
