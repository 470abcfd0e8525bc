//! Terms as polynomials, and their values.

pub(crate) mod evaluate;
pub(crate) mod model;
pub(crate) mod normal;
pub(crate) mod polynomial;
