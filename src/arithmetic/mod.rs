//! Decides equations and inequalities over the naturals, with a proof for each yes.
//!
//! Terms are read as polynomials whose *atoms* are all that is no sum, product or literal. One linear
//! solver takes each monomial for an unknown. Whatever its solution gets wrong (a product, `Div`, a
//! power, a fraction) is mended by a law, a product of facts, a cut or a case split, until the facts are
//! absurd or the solution is a real one. The problem is undecidable, so the search may also give up.

mod expressions;
mod isolate;
mod ledger;
mod linear;
mod nonlinear;
mod quota;
mod search;
mod system;

pub(crate) use self::expressions::evaluate::{Undefined, evaluate};
pub(crate) use self::expressions::model::Model;
pub(crate) use self::expressions::normal::Context;
pub(crate) use self::expressions::polynomial::Polynomial;
pub(crate) use isolate::candidates;
pub(crate) use ledger::Proof;
pub(crate) use quota::Quota;
pub(crate) use search::Outcome;
pub(crate) use system::System;
