//! Reads verdicts, residuals and their causes off a finished closure.

mod causes;
mod describer;
pub(crate) mod gaps;
mod hints;
pub(crate) mod inspect;
mod stuck;
pub(crate) mod verdict;
