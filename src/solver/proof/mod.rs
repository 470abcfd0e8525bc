//! Reads a certificate off a finished closure.

pub(crate) mod certify;
mod evaluated;
mod forest;
mod prover;
mod reasons;
