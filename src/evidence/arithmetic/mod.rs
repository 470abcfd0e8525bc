//! The step `arithmetic`: a calculation with polynomials, row by row.

mod calculation;
pub(crate) mod laws;
#[cfg(test)]
mod laws_hold;
mod polynomial;
mod rows;

pub use calculation::Calculation;
pub(crate) use calculation::{Row, Summand};
pub(crate) use polynomial::Normaliser;
#[cfg(feature = "cli")]
pub(crate) use rows::Statement;
pub(crate) use rows::check;
