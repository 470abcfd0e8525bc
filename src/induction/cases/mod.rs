//! Proves one case of an induction, by rewriting its two sides until they meet.

pub(crate) mod closure;
pub(crate) mod facts;
pub(crate) mod instances;
pub(crate) mod numbers;
pub(crate) mod splits;
pub(crate) mod steps;
