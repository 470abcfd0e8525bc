//! Whether equations terminate: on all terms (`axioms`), and in one problem's closure (`closure`,
//! `runaway`, `endless`). Dependencies and their sizes are those of the kernel's test of totality.
//!
//! # Why arguments may be taken as normal
//! Patterns hold no families, and equations that overlap agree. For such a system, Gramlich showed that it
//! terminates in every order if it does when arguments are reduced first. So in a `dependency` a variable
//! stands for a normal form, and a call for the one normal form that it has.
//!
//! A `proof` removes dependencies step by step, until no cycle is left in their `graph`. `strategy` looks
//! for the steps and `loops` for a counterexample; `proof` and `witness` check them again without search.

mod axioms;
mod circuit;
mod closure;
mod endless;
mod interpretation;
#[cfg(feature = "cli")]
mod looping;
mod loops;
mod path;
mod projection;
mod proof;
mod runaway;
mod samples;
mod sizes;
mod strategy;
mod synthesis;
mod witness;
mod wording;

pub(crate) use axioms::analyse_axioms;
pub(crate) use closure::analyse;
pub(crate) use endless::endless;
#[cfg(feature = "cli")]
pub(crate) use looping::find_loop;
pub(crate) use runaway::runaway;
pub(crate) use wording::{Answer, Finding, Report};
