//! Proofs by induction, and counterexamples to theorems.
//!
//! If the families that a proof unfolds terminate, whatever their uncovered calls stand for, then they
//! are total functions on finite values. Every ordinary step holds there, well kinded or not. Kinds
//! matter only where a value is taken to be one of a kind's: in a split, in an instance of a law, and in
//! arithmetic. There [`Kinding`](super::Kinding) checks the term, and the equations that it leads to.

mod cases;
mod claims;
mod decrease;
mod laws;
mod sequent;

pub use decrease::decreases;
pub(super) use laws::Laws;
pub use sequent::{Sequent, alternative, field_kinds};
