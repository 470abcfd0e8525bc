//! The algorithms that the e-graph is compared with. They work on terms and share no code with it.
//!
//! They know open families alone. Where a problem has more, they still prove and refute what they
//! can, and say `unknown` of the rest.

mod chr;
mod machine;
mod naive;
mod normalise;
mod store;
mod wanted;

pub(crate) use chr::solve as solve_chr;
pub(crate) use naive::solve as solve_naive;
