//! Whether equations terminate on all terms (`axioms`), and whether one problem's closure is finite
//! (`closures`). Dependencies and their sizes are those of the kernel's test of totality.
//!
//! # Why arguments may be taken as normal
//! Patterns hold no families, and equations that overlap agree. For such a system, Gramlich showed that it
//! terminates in every order if it does when arguments are reduced first. So in a `dependency` a variable
//! stands for a normal form, and a call for the one normal form that it has.
//!
//! A proof removes dependencies step by step, until no cycle is left in their graph. `proofs` looks for
//! those steps, and `loops` for a counterexample.

mod axioms;
mod closures;
mod doubt;
mod looping;
mod loops;
mod proofs;
mod wording;

pub(crate) use self::closures::endless::endless;
pub(crate) use self::closures::finite::analyse;
pub(crate) use self::closures::runaway::runaway;
pub(crate) use axioms::{analyse_axioms, analyse_families};
pub(crate) use doubt::Subject;
pub(crate) use looping::find_loop;
pub(crate) use wording::{Answer, Finding, Report};
