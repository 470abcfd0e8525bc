//! Reads a certificate off a finished closure.

pub(crate) mod forest;
pub(crate) mod prover;
pub(crate) mod table;
