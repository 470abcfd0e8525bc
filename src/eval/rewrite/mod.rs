//! Reduces terms one step at a time, where a proof or a loop must show each step.

pub(crate) mod derivation;
pub(crate) mod givens;
pub(crate) mod select;
