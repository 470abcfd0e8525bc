//! Problems, and what can be asked of them.

use std::sync::Arc;

use super::terms::sides;
use super::{Options, Outcome, Term, TermBuilder, Theory};
use crate::cause::Wording;
use crate::error::{Diagnostic, Error, counted};
use crate::evidence::{Certificate, Rejection, replay};
use crate::outcome::{Detail, Settings, Solution, Status};
use crate::solver::{self, Base};
use crate::term::Terms;
use crate::termination;
use crate::theory::{self, Statement};

/// Locals and wanteds, posed against a [`Theory`].
#[derive(Debug)]
pub struct Problem {
    theory: Theory,
    pub(super) inner: theory::Problem,
    warnings: Vec<Diagnostic>,
    /// What an enclosing [`Scope`](super::Scope) has solved of the locals.
    pub(super) base: Base,
}

impl Problem {
    pub(super) fn new(theory: &Theory, inner: theory::Problem, warnings: Vec<Diagnostic>) -> Self {
        Self { theory: theory.clone(), inner, warnings, base: Base::default() }
    }

    /// A problem that starts with the locals of this one, and has its own terms.
    pub(super) fn nested(&self) -> Self {
        let mut inner = self.inner.with_statements(self.inner.locals.clone(), Vec::new());
        inner.terms = Arc::new(Terms::over(&self.inner.terms));
        Self { base: self.base.clone(), ..Self::new(&self.theory, inner, Vec::new()) }
    }

    #[cfg(feature = "cli")]
    pub(crate) fn inner(&self) -> &theory::Problem {
        &self.inner
    }

    /// The name on its `problem` line, or of its file; empty if it was built from terms.
    pub fn name(&self) -> &str {
        &self.inner.name
    }

    /// What was left out or not found while reading the problem's own imports.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Makes terms for this problem.
    pub fn terms(&mut self) -> TermBuilder<'_> {
        let shares_theory = self.inner.terms.extends(&self.theory.0.theory.terms);
        TermBuilder {
            terms: Arc::make_mut(&mut self.inner.terms),
            prelude: shares_theory.then_some(&self.theory.0),
        }
    }

    fn statement(&self, left: Term, right: Term) -> Result<Statement, Error> {
        sides(&self.inner.terms, left, right).map(|(sides, has_metas)| Statement {
            sides,
            line: 0,
            label: None,
            has_metas,
        })
    }

    /// Assumes `left = right`.
    pub fn local(&mut self, left: Term, right: Term) -> Result<(), Error> {
        let local = self.statement(left, right)?;
        if local.has_metas {
            return Err(Error::unplaced("a unification variable may stand only in a wanted"));
        }
        self.inner.locals.push(local);
        Ok(())
    }

    /// Asks whether `left = right`.
    pub fn wanted(&mut self, left: Term, right: Term) -> Result<(), Error> {
        self.statement(left, right).map(|wanted| self.inner.wanteds.push(wanted))
    }

    /// Decides every wanted.
    pub fn solve(&self, options: &Options) -> Outcome {
        Outcome::new(&self.inner, options.engine.solve(&self.inner, &options.start(), &self.base).0)
    }

    /// Whether the closure is finite. The limits of `options` bound the trial run, if one is needed.
    pub fn termination(&self, options: &Options) -> Termination {
        analyse_termination(&self.inner, options.start()).0
    }
}

impl Certificate {
    /// Checks every step against `problem`. For each wanted, returns whether the certificate proves
    /// it or shows the problem to be inconsistent.
    pub fn verify(&self, problem: &Problem) -> Result<Vec<bool>, Rejection> {
        replay(self, &problem.inner).map(|replay| replay.covered)
    }
}

/// Whether saturation must end, with the reason in words.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Termination {
    /// The closure is finite, or meets a contradiction.
    Terminates(String),
    /// The closure is infinite.
    Diverges(String),
    /// Neither could be shown.
    Unknown(String),
}

/// The static criteria, and where they do not apply a bounded run, which is returned too.
pub(crate) fn analyse_termination(
    problem: &theory::Problem,
    settings: Settings,
) -> (Termination, Option<Solution>) {
    let doubt = match termination::analyse(problem) {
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
    (verdict, Some(solution))
}
