//! Instances of the laws that a certificate has proved, and of the hypothesis.

use super::decrease::decreases;
use crate::checker::Checker;
use crate::checker::assumptions::{Assumption, Set};
use crate::checker::fault::{Checked, Fault, Item, require};
use crate::checker::kinding::{Context, Role};
use crate::term::{Pair, TermId};
use crate::theory::Law;

#[derive(Default)]
pub(in crate::checker) struct Laws {
    pub proved: Vec<Law>,
    /// What the proof of each law assumes of families.
    pub assumptions: Vec<Set>,
    /// Set within a case of a law, and within a counterexample.
    pub leaf: Option<Leaf>,
    /// The kinds of the variables that steps may mention.
    pub context: Context,
    /// Found when a law is first given a variable.
    pub two_faced: Option<Vec<TermId>>,
}

pub(in crate::checker) struct Leaf {
    pub locals: Vec<Pair>,
    pub first_step: u32,
    pub hypothesis: Option<Hypothesis>,
}

/// The law that is being proved, and the values of its variables in the current case.
#[derive(Clone)]
pub(in crate::checker) struct Hypothesis {
    pub law: Law,
    pub measure: Vec<u32>,
    pub values: Vec<TermId>,
}

impl Checker<'_> {
    /// Sound: an earlier law holds of all values of its variables' kinds that meet its premises.
    pub(in crate::checker) fn theorem(
        &mut self,
        position: u32,
        values: &[u32],
        premises: &[u32],
    ) -> Checked<Pair> {
        let law = self.laws.proved.get(position as usize).cloned();
        let law = law.ok_or(Fault::Missing(Item::Law, position))?;
        for &assumption in &self.laws.assumptions[position as usize] {
            self.assumptions.note(assumption);
        }
        let values = self.types_at(values)?;
        if self.laws.leaf.is_none() {
            self.assumptions.note(Assumption::Law);
            // A local may say that a variable is a call, which is then taken for a finite value too.
            if !self.terms.variables(values.iter().copied()).is_empty() {
                for family in self.two_faced_in_locals() {
                    self.assumptions.note(Assumption::KeepsKind(family));
                }
            }
        }
        self.instance_of_law(&law, &values, premises)
    }

    /// The families of the locals whose calls may stand for no value of their kind.
    fn two_faced_in_locals(&mut self) -> Vec<TermId> {
        let Some(kinding) = &self.kinding else { return Vec::new() };
        let find = || {
            let quantified = self.theory.lemmas().iter().filter(|lemma| !lemma.rigid.is_empty());
            let locals = self
                .problem
                .locals
                .iter()
                .copied()
                .chain(quantified.map(|own| own.equation.sides()));
            let called = self.terms.families(locals.flat_map(|(left, right)| [left, right]));
            kinding.two_faced(&self.terms, self.theory.reachable(called.collect()), true)
        };
        self.laws.two_faced.get_or_insert_with(find).clone()
    }

    /// Sound: the measure is well founded, so a law that fails has a least counterexample, and holds
    /// of all values below that.
    pub(in crate::checker) fn hypothesis(
        &mut self,
        values: &[u32],
        premises: &[u32],
    ) -> Checked<Pair> {
        let hypothesis = self.laws.leaf.as_ref().and_then(|leaf| leaf.hypothesis.clone());
        let Hypothesis { law, measure, values: current } = hypothesis.ok_or(Fault::NoInduction)?;
        let values = self.types_at(values)?;
        require(decreases(&self.terms, &measure, &current, &values), Fault::NotSmaller)?;
        self.instance_of_law(&law, &values, premises)
    }

    fn instance_of_law(&mut self, law: &Law, values: &[TermId], premises: &[u32]) -> Checked<Pair> {
        require(self.theory.layout().is_kinded(), Fault::NoInduction)?;
        let (expected, found) = (law.variables.len(), values.len());
        require(expected == found, Fault::VariableCount { expected, found })?;
        let substitution = law.substitution(values);
        for &variable in &law.variables {
            let typed = self.terms.substitute(variable, &substitution);
            self.check_kind(Role::Term, typed)?;
        }
        let given = self.premises(premises)?;
        let needed = law.premises.iter().map(|&sides| self.terms.substitute(sides, &substitution));
        require(needed.eq(given), Fault::WrongPremises)?;
        Ok(self.terms.substitute(law.conclusion, &substitution))
    }
}
