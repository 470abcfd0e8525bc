//! Reads verdicts, residuals and their causes off a finished closure.

mod bindings;
mod causes;
mod describer;
pub(crate) mod hints;
pub(crate) mod picture;
mod stuck;
pub(crate) mod trace;
pub(crate) mod verdict;
