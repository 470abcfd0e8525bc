//! Compiles each family to code for the machine.

pub(crate) mod body;
pub(crate) mod code;
pub(crate) mod demand;
pub(crate) mod tree;
