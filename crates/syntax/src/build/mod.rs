//! From declarations to a theory, and from statements to the problems that are posed against it.
//!
//! `load` builds the `prelude` that the problems of a file share, and `pose` reads each problem. `lower` turns
//! all text into one batch of written items. Where kinds count, `elaborate` infers them, and else `unkinded`
//! takes the items as they stand.

pub(crate) mod ari;
pub(crate) mod built;
pub(crate) mod draft;
mod elaborate;
mod load;
pub(crate) mod lower;
mod outcomes;
pub(crate) mod pose;
pub(crate) mod prelude;
mod unkinded;
