//! The front end of famsat: from `.eqs` and Haskell text to the theories and problems of its kernel.
//!
//! | module | stage |
//! |---|---|
//! | `lex` | bytes to tokens, statements and problems |
//! | `parse` | tokens to declarations, types and equations |
//! | `resolve` | what each name means |
//! | `haskell` | modules and packages |
//! | [`kinds`] | kind inference |
//! | `build` | declarations to a theory, and statements to problems |
//!
//! Imports are read through [`Files`]. [`term`] and [`theory`] add printing and diagnostics to the kernel's types.

mod build;
pub mod error;
mod files;
mod haskell;
pub mod kinds;
mod lex;
pub mod limits;
mod parse;
mod resolve;
pub mod term;
pub mod theory;

pub use self::build::ari::read_rewrite_system;
pub use self::build::built::{Stated, written};
pub use self::build::draft::Draft;
pub use self::build::pose::Drafted;
pub use self::build::prelude::Prelude;
pub use self::files::Files;
pub use self::lex::split::{Piece, Splitter};
pub use self::resolve::context::{Context, ImportOptions};
pub use self::resolve::rule_sets::RULE_SETS;
