//! From `.eqs` and Haskell text to theories and problems.
//!
//! Bytes are decoded (`decode`), cut into problems (`split`), and read as statements (`lexer`,
//! `statement`, `declaration`). `load` follows imports and builds the theory; `types` reads each
//! type against a `scope`; `pose` reads problems against the `prelude` that they share.

mod application;
mod context;
mod declaration;
mod decode;
mod definitions;
mod equation;
#[cfg(feature = "haskell")]
mod haskell;
mod lexer;
mod literal;
mod load;
mod pose;
mod prelude;
mod rule_sets;
mod scope;
mod split;
mod statement;
mod types;
mod unit;

pub(crate) use context::Context;
pub(crate) use prelude::Prelude;
#[cfg(feature = "cli")]
pub(crate) use rule_sets::RULE_SETS;
pub(crate) use split::{Piece, Splitter};
