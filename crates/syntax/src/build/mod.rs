//! From declarations to a theory, and from statements to the problems that are posed against it.
//!
//! `load` builds the `prelude` that the problems of a file share, and `pose` reads each problem. Where kinds
//! count, `elaborate` has `lower` turn each declaration into a written one, for `kinds` to infer.

pub(crate) mod ari;
pub(crate) mod built;
pub(crate) mod draft;
pub(crate) mod elaborate;
pub(crate) mod load;
pub(crate) mod lower;
pub(crate) mod pose;
pub(crate) mod prelude;
