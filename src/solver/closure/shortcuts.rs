//! Values that the evaluator has found for calls of the statements.

use rustc_hash::FxHashMap;

use crate::eval::Derivation;
use crate::term::TermId;

#[derive(Debug, Default)]
pub(crate) struct Shortcuts {
    pub values: FxHashMap<TermId, TermId>,
    /// Whether unfolding those calls would show nothing more, so that the closure need not.
    pub are_exhaustive: bool,
    /// The steps behind the values, if the closure keeps a log.
    pub derivation: Derivation,
    /// Calls that the evaluator found no need for. They may still hold a contradiction.
    pub unevaluated: Vec<TermId>,
    /// What the closure may spend on such things, beyond its own grace.
    pub grace: usize,
}
