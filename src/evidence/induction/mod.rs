//! Proofs by induction, and counterexamples to theorems.
//!
//! # The model
//! Take all finite constructor terms as the values. If the families that a proof unfolds terminate, whatever
//! their uncovered calls stand for, then they are total functions on those, and every ordinary step holds
//! there, well kinded or not. Kinds matter only where a value is taken to be one of a kind's: in a split, in an
//! instance of a law, and in arithmetic. There `kinding` checks the term, and the equations that it leads to.

mod cases;
mod claims;
mod decrease;
mod format;
mod kinding;
mod laws;
mod sequent;

pub(crate) use decrease::decreases;
pub(crate) use format::{Case, Counterexample, Induction, Proof};
pub(crate) use kinding::Kinding;
pub(super) use laws::Laws;
pub(crate) use sequent::{Sequent, alternative, field_kinds};
