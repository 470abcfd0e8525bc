//! Decides equations and inequalities over the naturals, with a proof for each yes.
//!
//! Terms are read as polynomials whose *atoms* are all that is no sum, product or literal. One linear
//! solver takes each monomial for an unknown. Whatever its solution gets wrong (a product, `Div`, a
//! power, a fraction) is mended by a law, a product of facts, a cut or a case split, until the facts are
//! absurd or the solution is a real one. The problem is undecidable, so the search may also give up.

mod branch;
mod evaluate;
mod instances;
mod isolate;
mod ledger;
mod meter;
mod model;
mod normal;
mod polynomial;
mod presolve;
mod products;
mod search;
mod system;
mod tableau;

pub(crate) use evaluate::{Undefined, evaluate};
pub(crate) use isolate::candidates;
pub(crate) use ledger::Proof;
pub(crate) use meter::Meter;
pub(crate) use model::Model;
pub(crate) use normal::Context;
pub(crate) use search::Outcome;
pub(crate) use system::System;
