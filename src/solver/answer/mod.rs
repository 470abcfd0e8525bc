//! Reads verdicts, residuals and their causes off a finished closure.

pub(crate) mod gaps;
pub(crate) mod inspect;
pub(crate) mod reasons;
pub(crate) mod verdict;
