//! Proves that equations terminate.
//!
//! `strategy` tries the cheapest methods first: a `projection`, and then an `interpretation`, which
//! `synthesis` finds with a SAT solver. `proof` checks the result again without search.

pub(crate) mod circuit;
pub(crate) mod interpretation;
pub(crate) mod projection;
pub(crate) mod proof;
pub(crate) mod strategy;
pub(crate) mod synthesis;
