//! Arithmetic on naturals.

mod evaluate;

pub(crate) use evaluate::{Undefined, evaluate};
