//! From `.eqs` and Haskell text to theories and problems.
//!
//! Bytes are decoded (`decode`), cut into problems (`split`), and read as statements (`lexer`,
//! `statement`, `cursor`). `load` follows `imports` and builds the theory; `types` reads each type
//! against a `scope`; `pose` reads problems against the `prelude` that they share.
//!
//! Where the `survey` finds kinds or Haskell, `elaborate` builds the theory instead: it has `lower`
//! turn each declaration into a written one, for `kinds` to infer.

mod application;
#[cfg(feature = "cli")]
mod ari;
mod built;
mod class;
mod context;
mod cursor;
mod data;
mod declaration;
mod declare_library;
mod decode;
mod definitions;
mod desugar;
mod draft;
mod elaborate;
mod equation;
mod haskell;
mod imports;
mod interface;
mod layout;
mod leaf;
mod lexer;
mod library;
mod literal;
mod load;
mod lower;
mod naming;
mod plain;
mod pose;
mod prelude;
mod rule_sets;
mod scope;
mod split;
mod statement;
mod survey;
mod theorem;
mod types;
mod unit;

#[cfg(feature = "cli")]
pub(crate) use ari::read_rewrite_system;
pub(crate) use built::{Stated, written};
pub(crate) use context::{Context, Search};
pub(crate) use draft::Draft;
pub(crate) use pose::Drafted;
pub(crate) use prelude::Prelude;
#[cfg(feature = "cli")]
pub(crate) use rule_sets::RULE_SETS;
pub(crate) use split::{Piece, Splitter};
