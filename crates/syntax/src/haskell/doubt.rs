//! Lines of a module whose meaning famsat cannot tell.

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

/// Nothing that is declared on these lines may be relied on.
#[derive(Clone, Debug)]
pub(crate) struct Doubt {
    pub lines: Range<u32>,
    /// A whole clause, as in "famsat cannot tell what CPP does at M.hs:3".
    pub why: Arc<str>,
}

impl Doubt {
    /// One of the `doubts` that has any of these lines.
    pub fn within(doubts: &[Self], lines: RangeInclusive<u32>) -> Option<&Self> {
        doubts
            .iter()
            .find(|doubt| doubt.lines.start <= *lines.end() && *lines.start() < doubt.lines.end)
    }
}
