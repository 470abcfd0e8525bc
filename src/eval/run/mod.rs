//! Runs compiled families, for a problem's calls or for many small tests.

pub(crate) mod calculator;
pub(crate) mod execute;
pub(crate) mod jobs;
pub(crate) mod machine;
pub(crate) mod shown;
pub(crate) mod threads;
