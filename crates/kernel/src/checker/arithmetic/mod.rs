//! The step `arithmetic`: a calculation with polynomials, row by row.

pub mod laws;
#[cfg(test)]
mod laws_hold;
mod polynomial;
mod rows;

pub use polynomial::{Normaliser, Polynomial};
pub use rows::{Statement, check};
