//! Evaluates laws on sample values, to refute theorems and to sort out conjectures.

pub(crate) mod refute;
pub(crate) mod samples;
pub(crate) mod tester;
