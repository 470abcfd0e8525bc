//! From tokens to declarations, types and equations.
//!
//! `unit` reads a file into declarations, in which types are still ranges of tokens. Once every name is
//! known, `types` and `equation` read those ranges into terms.

pub(crate) mod application;
pub(crate) mod class;
pub(crate) mod cursor;
pub(crate) mod data;
pub(crate) mod declaration;
pub(crate) mod equation;
pub(crate) mod interface;
pub(crate) mod leaf;
pub(crate) mod name;
pub(crate) mod naming;
pub(crate) mod pasted;
pub(crate) mod plain;
pub(crate) mod theorem;
pub(crate) mod types;
pub(crate) mod unit;
