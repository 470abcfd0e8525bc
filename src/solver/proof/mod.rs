//! Reads a certificate off a finished closure.

pub(crate) mod certify;
pub(crate) mod evaluated;
mod forest;
mod prover;
mod reasons;
pub(crate) mod table;
