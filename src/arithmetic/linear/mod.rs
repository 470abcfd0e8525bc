//! The linear part of a set of facts, in which each monomial is an unknown.

pub(crate) mod branch;
pub(crate) mod presolve;
pub(crate) mod tableau;
