//! Finds a term that reduces for ever. `narrowing` looks for it, and `witness` checks it without search.

pub(crate) mod narrowing;
pub(crate) mod path;
pub(crate) mod samples;
pub(crate) mod witness;
