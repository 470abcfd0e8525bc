//! Normal forms, without an e-node for each step.
//!
//! Each family is compiled (`tree`, `body`) for a register machine (`execute`) over hash-consed
//! values (`heap`). A variable or a stuck call is a value of which nothing is known, so a result is
//! always equal to its term, whatever the locals say. `jobs` evaluates all the calls of a problem side
//! by side, and `derivation` does the steps again on terms when a proof is wanted.
//!
//! # Speculation
//! Arguments are evaluated before their call, which is fastest and leaves nothing undone. One that
//! the call may not need (`demand`), such as a branch of `If`, is a *speculation*. When one of those has
//! run for long, it is given up, and from then on that argument is *suspended* until it is needed.

mod body;
mod calculator;
mod code;
mod convert;
mod demand;
mod derivation;
mod execute;
mod givens;
mod heap;
mod jobs;
mod labels;
pub(crate) mod literals;
mod machine;
mod numbers;
mod select;
mod tree;

pub(crate) use calculator::{Calculator, Datum};
pub(crate) use derivation::{Derivation, Rewrite};
pub(crate) use jobs::Evaluator;
pub(crate) use select::step;
pub(crate) use tree::read_arguments;
