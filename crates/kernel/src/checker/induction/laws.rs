//! Instances of the laws that a certificate has proved, and of the hypothesis.

use super::decrease::decreases;
use crate::checker::Checker;
use crate::checker::assumptions::Set;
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
        self.instance_of_law(&law, &self.types_at(values)?, premises)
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
