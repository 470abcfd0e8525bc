//! Tells whether the closure of one problem is finite.

pub(crate) mod endless;
pub(crate) mod finite;
pub(crate) mod runaway;
pub(crate) mod sizes;
