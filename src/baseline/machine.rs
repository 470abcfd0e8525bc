//! What both baselines run on: an arena, a budget and a record of steps.

use rustc_hash::FxHashSet;

use crate::cause::Cause;
use crate::limits::{Interrupt, Limit, Meter};
use crate::outcome::{Finding, Settings, Solution, Status, Trace, Verdict, Work};
use crate::term::{Pair, Shape, TermId, Terms};
use crate::theory::{Equation, FamilyKind, Matching, Problem, Statement, Symbol};

/// Subterms visited for each term of the limit.
const EFFORT_PER_TERM: usize = 16;

/// Why a run ends early.
pub(super) enum Stop {
    Limit,
    Contradiction(Pair),
}

/// The arena, the budget and the record of one run.
pub(super) struct Machine<'a> {
    pub problem: &'a Problem,
    pub settings: &'a Settings,
    pub terms: Terms,
    pub work: Work,
    pub trace: Option<Trace>,
    /// Distinct terms in the input.
    pub input: usize,
    pub effort: Meter<&'a Interrupt>,
    /// Equations or constraints held now.
    pub size: usize,
    /// Why failing to prove a wanted shows nothing.
    pub incomplete: Option<String>,
}

impl<'a> Machine<'a> {
    pub fn new(problem: &'a Problem, settings: &'a Settings) -> Self {
        let (terms, work, trace) =
            (Terms::over(&problem.terms), Work::new(settings), settings.trace.then(Trace::default));
        let input = problem.terms.subterms(problem.roots()).len();
        let incomplete =
            missing_feature(problem).map(|feature| format!("this engine lacks {feature}"));
        // A meter is exhausted at its limit, and a run only beyond it.
        let limit = EFFORT_PER_TERM * settings.node_limit(input) + 1;
        let mut effort = Meter::new(&settings.interrupt, limit);
        effort.has_time();
        Self { problem, settings, terms, work, trace, input, effort, size: 0, incomplete }
    }

    /// Charges `effort` units, and fails if a limit is passed.
    pub fn spend(&mut self, effort: usize) -> Result<(), Stop> {
        self.effort.spend(effort);
        let held = (self.input + self.terms.len() - self.terms.inherited()).max(self.size);
        let is_full = held > self.settings.node_limit(self.input);
        if is_full || self.effort.is_exhausted() || self.problem.theory.unchecked {
            return Err(Stop::Limit);
        }
        Ok(())
    }

    pub fn step(&mut self, rule: impl FnOnce() -> String, equation: Pair) {
        self.work.step(self.size);
        if let Some(trace) = &mut self.trace {
            trace.steps.push((rule(), equation));
        }
    }

    /// The axiom of an open family that matches `call`, and its right side.
    pub fn reduce(&mut self, call: TermId) -> Option<(&'a Equation, TermId)> {
        let Shape::Call(name, arguments) = self.terms.shape(call) else { return None };
        let family =
            self.problem.theory.family(name).filter(|family| family.kind == FamilyKind::Open)?;
        let candidates =
            family.index.matching(arguments, |term| Symbol::of(&self.terms, term), |_| {});
        let equations = candidates.into_iter().map(|at| &family.equations[at as usize]);
        let (equation, values) =
            equations.filter(|equation| equation.left_out().is_none()).find_map(|equation| {
                Some((equation, equation.template.match_left(&self.terms, call)?))
            })?;
        Some((equation, equation.template.instantiate(&mut self.terms, &values).1))
    }

    /// Whether the sides cannot be equal, going by their tops or by one occurring in the other.
    pub fn is_absurd(&self, (left, right): Pair) -> bool {
        let terms = &self.terms;
        match (terms.shape(left), terms.shape(right)) {
            _ if left == right => false,
            (Shape::App(..), Shape::App(..)) => false,
            _ => {
                terms.is_rigid(left) && terms.is_rigid(right)
                    || terms.occurs_rigidly(left.min(right), left.max(right))
            }
        }
    }

    /// The equation decomposed as far as its text allows, less the parts that hold.
    pub fn decompose(&self, equation: Pair) -> Vec<Pair> {
        let (mut parts, mut seen, mut stack) = (Vec::new(), FxHashSet::default(), vec![equation]);
        while let Some((left, right)) = stack.pop() {
            match (self.terms.shape(left), self.terms.shape(right)) {
                _ if left == right || !seen.insert((left, right)) => {}
                (Shape::App(f, x), Shape::App(g, y)) => stack.extend([(x, y), (f, g)]),
                _ => parts.push((left, right)),
            }
        }
        parts
    }

    /// `findings` has the verdicts as of the end of the run; `locals` is what the store has come to.
    pub fn finish(
        mut self,
        ending: Result<Status, Stop>,
        mut findings: Vec<Finding>,
        locals: Vec<Pair>,
    ) -> Solution {
        self.work.peak = self.work.peak.max(self.size);
        let trace = self.trace.take().map(|trace| Trace { locals, ..trace });
        let all_decided = !findings.iter().any(is_open);
        let (status, cause) = match ending {
            Ok(status) => (status, None),
            Err(Stop::Contradiction((left, right))) => {
                let cause = Cause::Inconsistent { left, right, because: None };
                let status = Status::Inconsistent;
                let solution =
                    Solution::undecided(self.problem, self.terms, status, cause, self.work);
                return Solution { trace, ..solution };
            }
            Err(Stop::Limit) if all_decided && !self.settings.saturate => (Status::Stopped, None),
            Err(Stop::Limit) => {
                let terms = Limit::Terms(self.settings.node_limit(self.input));
                let limit = self.settings.interrupt.reached().unwrap_or(terms);
                (Status::Limit, Some(Cause::limit(limit)))
            }
        };
        let doubt = cause.clone().or(self.incomplete.map(|why| Cause::Unsupported { why }));
        for finding in findings.iter_mut().filter(|finding| is_open(finding)) {
            if let Some(doubt) = &doubt {
                finding.verdict = Verdict::Unknown;
                finding.causes = vec![doubt.clone()];
            }
        }
        Solution { cause, trace, ..Solution::new(self.terms, status, findings, self.work) }
    }
}

pub(super) fn is_open(finding: &Finding) -> bool {
    finding.verdict == Verdict::Stuck
}

/// Each wanted as it stands before any work.
pub(super) fn open_findings(problem: &Problem) -> Vec<Finding> {
    let open = |wanted: &Statement| Finding::unreduced(Verdict::Stuck, wanted.sides, None);
    problem.wanteds.iter().map(open).collect()
}

fn missing_feature(problem: &Problem) -> Option<String> {
    if !problem.theory.lemmas().is_empty() {
        return Some("lemmas".into());
    } else if problem.wanteds.iter().any(|wanted| wanted.has_metas) {
        return Some("unification variables".into());
    }
    problem.reachable_families().into_iter().find_map(|name| match problem.theory.family(name) {
        Some(family) if family.kind == FamilyKind::Closed => Some("closed families".into()),
        Some(family) if family.kind != FamilyKind::Open => Some("built-in families".into()),
        Some(family) if !family.injective.is_empty() => Some("injective families".into()),
        Some(family)
            if family.incomplete.is_none()
                && family.equations.iter().all(|equation| equation.left_out().is_none()) =>
        {
            None
        }
        _ => Some(format!("what was left out of `{}` or not read", problem.printer().name(name))),
    })
}
