//! A theory's equations as a rewrite system, with an arena and a budget to work in.

use rustc_hash::FxHashMap;

use crate::limits::{Deadline, Meter};
use crate::term::{Atom, TermId, Terms};
use crate::theory::Theory;

/// What becomes of a call that no equation covers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Uncovered {
    Stuck,
    /// It stands for some value, which may be any.
    AnyValue,
}

pub struct System<'a> {
    pub theory: &'a Theory,
    /// An arena that extends the theory's.
    pub terms: &'a mut Terms,
    pub uncovered: Uncovered,
    /// Stands for any stuck call, where only its size matters.
    pub stuck: TermId,
    /// In units of about one term made. Searches give up at its limit, and checks do not heed that.
    pub meter: Meter<&'a dyn Deadline>,
    variables: Vec<TermId>,
}

impl<'a> System<'a> {
    pub fn new(
        theory: &'a Theory,
        terms: &'a mut Terms,
        uncovered: Uncovered,
        deadline: &'a dyn Deadline,
    ) -> Self {
        let stuck = terms.atom(Atom::Con, " stuck");
        Self {
            theory,
            terms,
            uncovered,
            stuck,
            meter: Meter::new(deadline, 0),
            variables: Vec::new(),
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.meter.is_exhausted() || self.meter.deadline.is_due()
    }

    pub fn variable(&mut self, number: usize) -> TermId {
        while self.variables.len() <= number {
            self.variables.push(self.terms.generated(Atom::Var, self.variables.len()));
        }
        self.variables[number]
    }

    /// Numbers the variables in order, so that terms which differ only in names become equal.
    pub fn canonical(&mut self, roots: &mut [&mut TermId]) {
        let variables = self.terms.variables(roots.iter().map(|root| **root));
        let names: FxHashMap<TermId, TermId> = variables
            .into_iter()
            .zip(0..)
            .map(|(old, number)| (old, self.variable(number)))
            .collect();
        for root in roots {
            **root = self.terms.replace(**root, |term| names.get(&term).copied());
            self.meter.spend(4);
        }
    }

    /// The value of a literal natural that is not huge.
    pub fn number(&self, term: TermId) -> Option<u64> {
        self.terms.is_atom(term, Atom::Nat).then(|| self.terms.text(term).parse().ok())?
    }

    pub fn literal(&mut self, number: u64) -> TermId {
        self.terms.atom(Atom::Nat, &number.to_string())
    }
}
