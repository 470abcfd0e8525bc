//! Checks what the laws and the counterexamples say of a problem's theorems.

use super::format::{Counterexample, Induction};
use super::kinding::{Context, Kinding, Role};
use super::laws::Laws;
use crate::evidence::Step;
use crate::evidence::checker::{Checked, Checker};
use crate::limits::Interrupt;
use crate::term::{Pair, TermId, Terms};
use crate::theory::{Goal, Goals, Problem};

impl Induction {
    /// Returns the checker, whose laws then serve the problem's other proofs.
    pub(in crate::evidence) fn check<'a>(&self, problem: &'a Problem) -> Checked<Checker<'a>> {
        let goals = problem.goals.as_deref().filter(|goals| goals.by_induction || !self.of_wanteds);
        let goals = goals.ok_or("the problem is not about finite values")?;
        let mut checker = Checker::new(problem, &goals.theory, Terms::over(&problem.terms));
        let kinding = Kinding::new(problem, goals, &Interrupt::default());
        checker.laws = Some(Box::new(Laws {
            proved: Vec::new(),
            kinding,
            context: Context::default(),
            hypothesis: None,
        }));
        checker.read_types(&self.types)?;
        for (position, proof) in self.laws.iter().enumerate() {
            checker
                .prove(proof, &self.steps)
                .map_err(|fault| format!("law {position}: {fault}"))?;
        }
        let goal = |wanted: u32, may_be_plain: bool| {
            let found =
                goals.wanteds.get(wanted as usize).filter(|goal| goal.is_theorem || may_be_plain);
            found.ok_or_else(|| format!("wanted {wanted} is no theorem"))
        };
        for &(wanted, law) in &self.proved {
            checker
                .follows(goals, goal(wanted, self.of_wanteds)?, law)
                .map_err(|fault| format!("wanted {wanted}: {fault}"))?;
        }
        for own in &self.refuted {
            checker
                .refutes(goals, goal(own.wanted, false)?, own, &self.steps)
                .map_err(|fault| format!("wanted {}: {fault}", own.wanted))?;
        }
        checker.laws()?.0.context = rigid_variables(goals);
        Ok(checker)
    }
}

/// Those of the locals and the other wanteds. One that has two kinds is given none.
fn rigid_variables(goals: &Goals) -> Context {
    let mut context = goals.shared.clone();
    for &(variable, kind) in
        goals.wanteds.iter().filter(|goal| !goal.is_theorem).flat_map(|goal| &goal.variables)
    {
        if *context.entry(variable).or_insert(kind) != kind {
            context.insert(variable, TermId::INFERRED);
        }
    }
    context
}

impl Checker<'_> {
    fn follows(&mut self, goals: &Goals, goal: &Goal, law: u32) -> Checked<()> {
        let (laws, terms) = self.laws()?;
        let law = laws.proved.get(law as usize).ok_or_else(|| format!("there is no law {law}"))?;
        let is_stated = law.conclusion == goal.conclusion
            && law.premises.iter().all(|premise| goals.premises(goal).contains(premise))
            && law.variables.iter().all(|&(variable, kind)| goals.kind_of(goal, variable) == kind);
        if !is_stated {
            return Err("its law says something else".to_owned());
        }
        laws.kinding.admit(terms, law.sides())
    }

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
            Ok((
                variable,
                self.type_at(
                    *position.ok_or_else(|| format!("`{}` has no value", self.show(variable)))?,
                )?,
            ))
        };
        let substitution: Vec<Pair> = variables.iter().map(value).collect::<Checked<_>>()?;
        let (laws, terms) = self.laws()?;
        for variable in variables {
            let typed = terms.substitute(variable, &substitution);
            laws.kinding.check(terms, &mut Context::default(), Role::Value, typed)?;
        }
        let is_evaluation = |_: &mut Self, step: &Step, _: Pair| match step {
            Step::Refl(_)
            | Step::Trans(..)
            | Step::App(..)
            | Step::Call(..)
            | Step::Axiom(..)
            | Step::Eval(..) => Ok(()),
            _ => Err("this rule is no evaluation".to_owned()),
        };
        self.leaf(
            Vec::new(),
            steps,
            counterexample.sides.iter().copied().max().unwrap_or(0),
            is_evaluation,
        )?;
        let mut sides = counterexample.sides.iter();
        for (position, &equation) in
            [&goal.conclusion].into_iter().chain(&goal.premises).enumerate()
        {
            let (left, right) = self.terms.substitute(equation, &substitution);
            let mut value_of = |side: TermId| {
                let (start, value) =
                    self.premise(*sides.next().ok_or("a side is not evaluated")?)?;
                let is_value = start == side && !self.terms.holds_call([value]);
                is_value
                    .then_some(value)
                    .ok_or_else(|| format!("`{}` is not given a value", self.show(side)))
            };
            if (value_of(left)? == value_of(right)?) == (position == 0) {
                return Err(format!(
                    "`{}` {}",
                    self.show_equation((left, right)),
                    if position == 0 { "holds" } else { "fails" }
                ));
            }
        }
        Ok(())
    }
}
