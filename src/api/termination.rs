//! Whether a closure is finite, and whether axioms terminate.

use crate::cause::Wording;
use crate::error::counted;
use crate::outcome::{Detail, Settings, Solution, Status};
use crate::solver::{self, Base};
use crate::termination::{self, Answer, Finding, Report};
use crate::theory;

/// Whether work must end, with the reason in words.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Termination {
    /// The closure is finite or meets a contradiction; or of axioms, every reduction ends.
    Terminates(String),
    /// The closure is infinite; or of axioms, some term reduces for ever.
    Diverges(String),
    /// Neither could be shown.
    Unknown(String),
}

/// The static criteria, and where they do not apply a bounded run, which is returned too.
pub(crate) fn analyse_termination(
    problem: &theory::Problem,
    settings: Settings,
) -> (Termination, Option<Solution>) {
    let doubt = match termination::analyse(problem, &settings.interrupt) {
        Ok(reason) if !problem.theory.unchecked => return (Termination::Terminates(reason), None),
        Ok(doubt) | Err(doubt) => doubt,
    };
    let trial = Settings {
        saturate: true,
        stop_on_divergence: true,
        one_closure: true,
        evidence: false,
        detail: Detail::Verdicts,
        ..settings
    };
    // The values of unification variables would add terms that the problem does not have.
    let mut rigid = problem.clone();
    rigid.wanteds.iter_mut().for_each(|wanted| wanted.has_metas = false);
    let solution = solver::solve(&rigid, &trial, &Base::default()).0;
    let wording = Wording::new(problem, &solution.terms);
    let steps = counted(solution.work.steps, "step");
    let verdict = match (solution.status, &solution.witness, &solution.cause) {
        (Status::Inconsistent, ..) => {
            Termination::Terminates(format!("a run meets a contradiction after {steps}"))
        }
        (_, Some(witness), _) => Termination::Diverges(wording.witness(witness)),
        (Status::Saturated, ..) => {
            Termination::Terminates(format!("a run completes the closure in {steps}"))
        }
        (.., cause) => Termination::Unknown(format!(
            "{doubt}, and a run did not end: {}",
            cause.as_ref().map_or_else(
                || "a literal grew too large".to_owned(),
                |cause| wording.sentence(cause)
            )
        )),
    };
    (verdict, Some(*solution))
}

/// What [`Problem::axiom_termination`](crate::Problem::axiom_termination) has found.
#[derive(Clone, Debug)]
pub struct AxiomTermination {
    verdict: Termination,
    reduction: Vec<String>,
    families: Vec<(String, Termination)>,
    conditions: Vec<String>,
}

impl AxiomTermination {
    pub(super) fn new(Report { mut whole, families }: Report) -> Self {
        let named = |Finding { name, answer, reason, .. }: Finding| match answer {
            Answer::Terminates => (name, Termination::Terminates(reason)),
            Answer::Diverges => (name, Termination::Diverges(reason)),
            Answer::Conditional | Answer::Unknown => (name, Termination::Unknown(reason)),
        };
        let reduction = std::mem::take(&mut whole.reduction);
        Self {
            conditions: std::mem::take(&mut whole.conditions),
            verdict: named(whole).1,
            reduction,
            families: families.into_iter().map(named).collect(),
        }
    }

    /// The answer for all families together.
    pub fn verdict(&self) -> &Termination {
        &self.verdict
    }

    /// If that is a loop, its terms, each one step from the last.
    pub fn reduction(&self) -> &[String] {
        &self.reduction
    }

    /// If the verdict is unknown only for what GHC's libraries or missing modules define, the names
    /// of those families. The rest terminate if these do.
    pub fn terminates_if(&self) -> &[String] {
        &self.conditions
    }

    /// The name of each family that has equations, with its own answer. Of GHC's libraries it has
    /// only those that the others lead to.
    pub fn families(&self) -> &[(String, Termination)] {
        &self.families
    }
}
