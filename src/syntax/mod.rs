//! From `.eqs` and Haskell text to theories and problems.
//!
//! Bytes are decoded (`decode`), cut into problems (`split`), and read as statements (`lexer`,
//! `statement`, `declaration`). `load` follows imports and builds the theory; `types` reads each
//! type against a `scope`; `prelude` poses problems against what a file's problems share.

mod application;
mod declaration;
mod decode;
mod definitions;
mod equation;
#[cfg(feature = "haskell")]
mod haskell;
mod lexer;
mod literal;
mod load;
mod prelude;
mod rule_sets;
mod scope;
mod split;
mod statement;
mod types;
mod unit;

pub(crate) use prelude::{Context, Prelude};
pub(crate) use rule_sets::RULE_SETS;
pub(crate) use split::{Piece, Splitter};
