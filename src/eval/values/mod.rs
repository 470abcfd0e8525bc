//! The machine's values: a hash-consed heap, and what its nodes stand for.

pub(crate) mod heap;
pub(crate) mod labels;
pub(crate) mod numbers;
