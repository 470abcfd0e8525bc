//! The facts that rule out a linear solution which is no real one.

pub(crate) mod instances;
pub(crate) mod products;
