//! The choice of engine, and its limits.

use std::time::Duration;

use web_time::Instant;

use super::kinded::{drop_ill_kinded_counterexamples, has_kinded_lemmas, withdraw_ill_kinded};
use crate::cause::Cause;
use crate::limits::{Cancel, Interrupt};
use crate::outcome::{Settings, Solution, Status};
use crate::solver::{self, Base, Remains};
use crate::term::Terms;
use crate::{baseline, induction, theory};

/// An algorithm. All but the first exist to be compared with it, and know open families alone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Equality saturation, driven by a worklist.
    #[default]
    EGraph,
    /// The closure of the locals under rewriting with each other.
    Naive,
    /// As `Naive`, but also rewriting values back into family applications.
    NaiveLiteral,
    /// A store of flat constraints, with the functional-dependency rule.
    Chr,
    /// The e-graph's rewrites under egg's own `Runner`, for this crate's tests and benchmarks. No promise covers it.
    #[doc(hidden)]
    StockRunner,
}

impl Engine {
    pub(crate) const ALL: [Self; 4] = [Self::EGraph, Self::Naive, Self::NaiveLiteral, Self::Chr];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::EGraph => "egraph",
            Self::Naive => "naive",
            Self::NaiveLiteral => "naive-literal",
            Self::Chr => "chr",
            Self::StockRunner => "stock-runner",
        }
    }

    pub(crate) fn solve(
        self,
        problem: &theory::Problem,
        settings: &Settings,
        base: &Base,
    ) -> (Box<Solution>, Remains) {
        if self != Self::EGraph || !problem.theory.is_elaborated {
            return self.run(problem, settings, base);
        }
        let is_checked = has_kinded_lemmas(problem);
        let settings = &Settings { evidence: settings.evidence || is_checked, ..settings.clone() };
        let (mut solution, remains) = self.run(problem, settings, base);
        if is_checked {
            withdraw_ill_kinded(problem, &mut solution);
        }
        if let Some(goals) = &problem.kinded {
            drop_ill_kinded_counterexamples(goals, &mut solution);
        }
        (solution, remains)
    }

    fn run(
        self,
        problem: &theory::Problem,
        settings: &Settings,
        base: &Base,
    ) -> (Box<Solution>, Remains) {
        let has_theorem =
            problem.theory.is_elaborated && problem.wanteds.iter().any(|wanted| wanted.is_theorem);
        let solution = match self {
            Self::EGraph if problem.goals.is_some() || has_theorem => {
                induction::solve(problem, settings, base)
            }
            _ if has_theorem => {
                let why = "only the egraph engine proves theorems".to_owned();
                Solution::undecided(
                    problem,
                    Terms::over(&problem.terms),
                    Status::Limit,
                    Cause::Unsupported { why },
                    Default::default(),
                )
            }
            Self::EGraph => return solver::solve(problem, settings, base),
            Self::Naive => baseline::solve_naive(problem, settings, false),
            Self::NaiveLiteral => baseline::solve_naive(problem, settings, true),
            Self::Chr => baseline::solve_chr(problem, settings),
            Self::StockRunner => solver::solve_with_stock_runner(problem, settings),
        };
        (Box::new(solution), Box::new(()))
    }
}

/// How to solve. Limits are per problem.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(super) engine: Engine,
    max_nodes: Option<usize>,
    timeout: Option<Duration>,
    saturate: bool,
    evidence: bool,
    cancel: Option<Cancel>,
}

impl Options {
    /// The e-graph engine, a million e-nodes plus ten times the input's, no time limit, no evidence.
    pub fn new() -> Self {
        Self::default()
    }

    /// Solves by another algorithm.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Limits the e-nodes. A closure that is known to be infinite then grows to this limit too.
    pub fn max_nodes(self, limit: usize) -> Self {
        Self { max_nodes: Some(limit), ..self }
    }

    /// Limits the time. Verdicts then depend on the machine.
    pub fn timeout(self, limit: Duration) -> Self {
        Self { timeout: Some(limit), ..self }
    }

    /// Goes on to the limit even when every wanted is decided.
    pub fn saturate(self, saturate: bool) -> Self {
        Self { saturate, ..self }
    }

    /// Makes the e-graph engine return a [certificate](crate::Outcome::certificate).
    pub fn evidence(self, evidence: bool) -> Self {
        Self { evidence, ..self }
    }

    /// Stops soon after `cancel` is raised.
    pub fn cancel(self, cancel: &Cancel) -> Self {
        Self { cancel: Some(cancel.clone()), ..self }
    }

    /// Starts the clock.
    pub(crate) fn start(&self) -> Settings {
        let deadline = self.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let interrupt = Interrupt { deadline, cancel: self.cancel.clone() };
        Settings {
            max_nodes: self.max_nodes,
            saturate: self.saturate,
            evidence: self.evidence,
            interrupt,
            ..Settings::default()
        }
    }
}
