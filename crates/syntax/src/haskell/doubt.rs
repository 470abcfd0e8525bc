//! Lines of a module whose meaning famsat cannot tell.

use std::ops::Range;
use std::sync::Arc;

/// Nothing that is declared on these lines may be relied on.
#[derive(Clone, Debug)]
pub(crate) struct Doubt {
    pub lines: Range<u32>,
    /// A whole clause, as in "famsat cannot tell what CPP does at M.hs:3".
    pub why: Arc<str>,
}
