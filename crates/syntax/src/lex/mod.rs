//! From bytes to tokens, statements and problems.
//!
//! `decode` makes text of bytes, and `split` cuts it into problems. `lexer` and `statement` give the tokens of
//! each statement. `survey` tells from the tokens whether kinds must be inferred.

pub(crate) mod decode;
pub(crate) mod desugar;
pub(crate) mod layout;
pub(crate) mod lexer;
pub(crate) mod literal;
pub(crate) mod split;
pub(crate) mod statement;
pub(crate) mod survey;
pub(crate) mod values;
