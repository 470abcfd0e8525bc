//! Replays a certificate against a problem.
//!
//! The checker takes the axioms, lemmas, locals and wanteds from the problem alone. It computes what
//! each step concludes, so a certificate states no equation that could be believed by mistake.

pub mod arithmetic;
mod assumptions;
mod claims;
mod fault;
pub mod induction;
mod kinding;
mod literals;
mod rules;
mod table;

use std::sync::Arc;

use self::arithmetic::Normaliser;
use self::assumptions::Assumptions;
pub use self::claims::{Accepted, Certified, Rejected, check};
pub use self::fault::{Checked, Fault, Item};
use self::induction::Laws;
pub use self::kinding::Kinding;
use crate::certificate::Step;
use crate::term::{Pair, TermId, Terms};
use crate::theory::{Goals, Theory};

pub struct Problem<'a> {
    pub theory: &'a Theory,
    /// The problem's terms, in an arena that extends the theory's.
    pub terms: &'a Arc<Terms>,
    pub locals: Vec<Pair>,
    /// A theorem is `None` here, since it has variables and premises of its own among the goals.
    pub wanteds: Vec<Option<Pair>>,
    /// The theory and the statements with their kinds, even where the problem does without them.
    pub kinded: Option<(&'a Theory, &'a Goals)>,
}

/// What a table of types and a list of steps have come to.
#[derive(Clone, Debug, Default)]
pub struct Derivation {
    /// The term for each entry in the table.
    pub types: Vec<TermId>,
    /// The equation that each step concludes.
    pub conclusions: Vec<Pair>,
}

pub struct Checker<'a> {
    problem: &'a Problem<'a>,
    /// The problem's theory, or within a proof by induction the one with kinds.
    theory: &'a Theory,
    terms: Terms,
    derivation: Derivation,
    assumptions: Assumptions,
    normaliser: Normaliser,
    /// Set if the problem has kinds.
    kinding: Option<Kinding<'a>>,
    laws: Laws,
}

impl<'a> Checker<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Self {
        let (derivation, assumptions, normaliser) = Default::default();
        let mut kinding = problem.kinded.map(|(theory, goals)| Kinding::new(theory, goals));
        let context = kinding.as_mut().map(Kinding::rigid_variables).unwrap_or_default();
        Self {
            problem,
            theory: problem.theory,
            terms: Terms::over(problem.terms),
            derivation,
            assumptions,
            normaliser,
            kinding,
            laws: Laws { context, ..Laws::default() },
        }
    }

    pub fn terms(&self) -> &Terms {
        &self.terms
    }

    /// Checks the next step, and returns what it concludes. A step that is refused takes no position.
    #[inline]
    pub fn take(&mut self, step: &Step) -> Checked<Pair> {
        let conclusion = self.conclude(step).inspect_err(|_| self.assumptions.pending.clear())?;
        let Derivation { types, conclusions } = &mut self.derivation;
        self.assumptions.add(conclusions.len() as u32, step, types);
        conclusions.push(conclusion);
        Ok(conclusion)
    }

    /// The conclusion of an earlier step. A leaf of an induction sees its own steps alone.
    fn premise(&self, position: u32) -> Checked<Pair> {
        let first = self.laws.leaf.as_ref().map_or(0, |leaf| leaf.first_step);
        match self.derivation.conclusions.get(position as usize) {
            Some(&conclusion) if position >= first => Ok(conclusion),
            _ => Err(Fault::Missing(Item::Step, position)),
        }
    }

    fn premises(&self, positions: &[u32]) -> Checked<Vec<Pair>> {
        positions.iter().map(|&position| self.premise(position)).collect()
    }
}
