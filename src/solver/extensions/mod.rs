//! Reasoning beyond the axioms.

pub(crate) mod injectivity;
pub(crate) mod lemmas;
pub(crate) mod literals;
