//! Normal forms, without an e-node for each step.
//!
//! Each family is compiled (`compile`) for a register machine (`run`) over hash-consed `values`. A
//! variable or a stuck call is a value of which nothing is known, so a result is always equal to its
//! term, whatever the locals say. When a proof is wanted, `rewrite` does the steps again on terms.
//!
//! # Speculation
//! Arguments are evaluated before their call, which is fastest and leaves nothing undone. One that
//! the call may not need (`demand`), such as a branch of `If`, is a *speculation*. When one of those has
//! run for long, it is given up, and from then on that argument is *suspended* until it is needed.

mod compile;
pub(crate) mod literals;
mod rewrite;
mod run;
mod values;

pub(crate) use self::compile::tree::read_arguments;
pub(crate) use self::rewrite::derivation::{Derivation, Rewrite};
pub(crate) use self::rewrite::select::{candidates, step};
pub(crate) use self::run::calculator::Calculator;
pub(crate) use self::run::jobs::Evaluator;
pub(crate) use self::values::heap::Value;
