//! CPP as GHC runs it, which is `gcc -E -undef -traditional -x assembler-with-cpp`.
//!
//! In this mode macros are text, not tokens. A quote lasts to its match or to the end of the line, so a
//! prime in a Haskell name hides the macros and comments after it.

mod conditionals;
mod directives;
mod expression;
mod macros;
mod output;
mod predefined;
mod scan;
mod source;

pub(super) use self::directives::{is_directive, run};
pub(super) use self::output::Preprocessed;
pub(super) use self::predefined::Environment;
