//! Results as text, JSON, pictures and other solvers' input. Everything here builds a string.

mod calculation;
pub(crate) mod check_json;
pub(crate) mod check_text;
pub(crate) mod comparison;
mod derivation;
pub(crate) mod dot;
pub(crate) mod explanation;
mod export;
pub(crate) mod haskell;
mod induction;
mod law;
pub(crate) mod smtlib;
pub(crate) mod style;
pub(crate) mod svg;
pub(crate) mod tally;
pub(crate) mod termination;
mod writer;
