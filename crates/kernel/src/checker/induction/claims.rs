//! Checks what the laws and the counterexamples say of a problem's theorems.

use crate::certificate::{Counterexample, Induction, Step};
use crate::checker::fault::{Checked, Fault, Item, require};
use crate::checker::kinding::Role;
use crate::checker::{Checker, Derivation};
use crate::limits::Never;
use crate::term::{Pair, TermId};
use crate::theory::{Goal, Goals};

impl Checker<'_> {
    /// Checks the proofs by induction, which come before any other type or step. Their laws then serve
    /// the problem's other proofs.
    pub fn induction(&mut self, induction: &Induction) -> Checked<Derivation> {
        let (theory, goals) = self.problem.kinded.ok_or(Fault::NoInduction)?;
        let has_theorem = goals.wanteds.iter().any(|goal| goal.is_theorem);
        require(goals.by_induction || has_theorem && !induction.of_wanteds, Fault::NoInduction)?;
        self.theory = theory;
        let rigid = std::mem::take(&mut self.laws.context);
        self.read_types(&induction.types)?;
        for (position, proof) in induction.laws.iter().enumerate() {
            let proved = self.prove(proof, &induction.steps);
            proved.map_err(|fault| fault.within(Item::Law, position))?;
        }
        let goal = |wanted: u32, may_be_plain: bool| match goals.wanteds.get(wanted as usize) {
            Some(goal) if goal.is_theorem || may_be_plain => Ok(goal),
            _ => Err(Fault::Missing(Item::Wanted, wanted)),
        };
        for &(wanted, law) in &induction.proved {
            let checked = self.follows(goals, goal(wanted, induction.of_wanteds)?, law);
            checked.map_err(|fault| fault.within(Item::Wanted, wanted as usize))?;
        }
        for own in &induction.refuted {
            let checked = self.refutes(goals, goal(own.wanted, false)?, own, &induction.steps);
            checked.map_err(|fault| fault.within(Item::Wanted, own.wanted as usize))?;
        }
        self.theory = self.problem.theory;
        self.assumptions = Default::default();
        self.laws.leaf = None;
        self.laws.context = rigid;
        Ok(std::mem::take(&mut self.derivation))
    }

    /// Sound: the law has the goal's conclusion, at the goal's kinds, and no premise that the goal lacks.
    fn follows(&mut self, goals: &Goals, goal: &Goal, position: u32) -> Checked<()> {
        let law = self.laws.proved.get(position as usize);
        let law = law.ok_or(Fault::Missing(Item::Law, position))?;
        let is_stated = law.conclusion == goal.conclusion
            && law.premises.iter().all(|premise| goals.premises(goal).contains(premise))
            && law.variables.iter().all(|&(variable, kind)| goals.kind_of(goal, variable) == kind);
        require(is_stated, Fault::OtherStatement)?;
        let families: Vec<TermId> = self.terms.families(law.sides()).collect();
        self.kinding.as_mut().ok_or(Fault::NoInduction)?.admit(&mut self.terms, families, &Never)
    }

    /// Sound: each variable has a value of its kind, and the equations alone take each side to a value.
    /// Values without calls are equal only if they are the same term.
    fn refutes(
        &mut self,
        goals: &Goals,
        goal: &Goal,
        counterexample: &Counterexample,
        steps: &[Step],
    ) -> Checked<()> {
        let variables = goals.variables(&self.terms, goal);
        let value = |&(variable, _): &Pair| {
            let position = counterexample.values.get(self.terms.text(variable));
            Ok((variable, self.type_at(*position.ok_or(Fault::NoValue(variable))?)?))
        };
        let substitution: Vec<Pair> = variables.iter().map(value).collect::<Checked<_>>()?;
        for variable in variables {
            let typed = self.terms.substitute(variable, &substitution);
            self.check_kind(Role::Value, typed)?;
        }
        let last = counterexample.sides.iter().copied().max().unwrap_or(0);
        self.leaf(Vec::new(), None, steps, last, |_, step, _| {
            use Step::{App, Axiom, Call, Eval, Refl, Trans};
            let evaluates =
                matches!(step, Refl(_) | Trans(..) | App(..) | Call(..) | Axiom(..) | Eval(..));
            require(evaluates, Fault::MisplacedRule)
        })?;
        let mut evaluations = counterexample.sides.iter();
        let premises = goal.premises.iter().map(|&premise| (premise, true));
        for (equation, must_hold) in [(goal.conclusion, false)].into_iter().chain(premises) {
            let (left, right) = self.terms.substitute(equation, &substitution);
            let mut value_of = |side: TermId| {
                let step = evaluations.next().ok_or(Fault::NoValue(side))?;
                let (start, value) = self.premise(*step)?;
                require(start == side && !self.terms.holds_call([value]), Fault::NoValue(side))?;
                Ok(value)
            };
            let holds = value_of(left)? == value_of(right)?;
            require(holds == must_hold, Fault::NoCounterexample((left, right)))?;
        }
        Ok(())
    }
}
