//! Drives closures until the wanteds are decided or a limit is reached.

pub(crate) mod divergence;
pub(crate) mod evaluation;
pub(crate) mod factory;
pub(crate) mod metas;
pub(crate) mod rounds;
pub(crate) mod run;
pub(crate) mod stock;
