//! Reads the verdicts and residuals off a closure that has stopped growing.

use super::describer::Describer;
use super::hints::{Hints, spelt_like_meta};
use super::{bindings, causes};
use crate::cause::{Cause, Witness};
use crate::outcome::{Detail, Finding, Settings, Status, Verdict};
use crate::solver::closure::decompose::{Refutation, Refuter, open_pairs};
use crate::solver::closure::gaps::Reach;
use crate::solver::closure::graph::Gap;
use crate::solver::search::rounds::{Divergence, Ending, Saturation};
use crate::solver::search::run::{Goal, Run};
use crate::term::{TermId, Terms};
use crate::theory::Problem;

/// With the time gone, a larger e-graph is not searched for residuals.
const MAX_NODES_AFTER_INTERRUPT: usize = 50_000;

/// What one closure shows.
pub(crate) struct Conclusion {
    pub status: Status,
    /// Which limit was reached, or what the contradiction is.
    pub cause: Option<Cause<TermId>>,
    pub witness: Option<Box<Witness<TermId>>>,
    /// One for each goal.
    pub findings: Vec<Finding>,
}

impl Default for Conclusion {
    fn default() -> Self {
        Self { status: Status::Saturated, cause: None, witness: None, findings: Vec::new() }
    }
}

impl Conclusion {
    /// Whether a larger share of the node limit might decide a wanted, or reduce a value further.
    pub fn lacked_room(&self) -> bool {
        let mut open = self
            .findings
            .iter()
            .filter(|finding| finding.verdict == Verdict::Unknown || !finding.notes.is_empty());
        open.any(|finding| self.cause.iter().chain(&finding.causes).any(Cause::lacked_room))
    }

    /// How the closure ended, with no findings yet.
    fn of(run: &Run, saturation: &Saturation, problem: &Problem, terms: &mut Terms) -> Self {
        let graph = &run.graph;
        let witness = match &saturation.divergence {
            _ if matches!(saturation.ending, Ending::Stopped | Ending::Inconsistent(_)) => None,
            Some(Divergence::Repeats(pump)) => pump.witness(graph, terms, problem, &run.locals),
            Some(Divergence::Runaway(witness)) => Some(witness.clone()),
            None => None,
        };
        let witness = witness.map(Box::new);
        let (status, cause) = match &saturation.ending {
            Ending::Saturated => (Status::Saturated, None),
            Ending::Stopped | Ending::Abandoned => (Status::Stopped, None),
            Ending::Inconsistent(contradiction) => {
                (Status::Inconsistent, Some(causes::contradiction(graph, terms, contradiction)))
            }
            Ending::Divergent => {
                (Status::Limit, Some(Cause::Infinite { witness: witness.clone() }))
            }
            &Ending::Limit(limit) => {
                let firing =
                    if witness.is_none() { causes::busiest(graph, problem) } else { Vec::new() };
                let witness = witness.clone();
                (Status::Limit, Some(Cause::Limit { limit, firing, witness }))
            }
        };
        Self { status, cause, witness, findings: Vec::with_capacity(run.goals.len()) }
    }
}

/// `terms` is the arena that the e-graph's leaves are in. An inconsistent closure has no findings.
pub(crate) fn conclude(
    run: &mut Run,
    saturation: &Saturation,
    problem: &Problem,
    terms: &mut Terms,
    settings: &Settings,
) -> Conclusion {
    let mut conclusion = Conclusion::of(run, saturation, problem, terms);
    let Conclusion { status, cause, findings, .. } = &mut conclusion;
    if *status == Status::Inconsistent {
        return conclusion;
    }
    let mut notes = Vec::new().into_iter();
    if run.goals.iter().any(|goal| !goal.values.is_empty()) {
        bindings::reduce(run, problem, terms);
        notes = bindings::notes(run, terms, cause.as_ref()).into_iter();
    }
    let size_limit = if *status == Status::Saturated { u64::MAX } else { run.size_limit() };
    let Run { graph, locals, goals, .. } = run;
    let describer = Describer::new(graph, terms, size_limit);
    let mut judge = Judge {
        describer,
        locals,
        reach: None,
        own_reach: None,
        hints: Hints::default(),
        size_limit,
        met_large_literal: false,
    };
    let mut refuter = Refuter::new(graph);
    for goal in goals {
        let mut finding = Finding::new(Verdict::Proved);
        if !goal.holds(graph) {
            let is_large = graph.nodes().len() > MAX_NODES_AFTER_INTERRUPT || findings.len() > 100;
            let interruption = if is_large { settings.interrupt.reached() } else { None };
            if let Some(limit) = interruption
                && goal.refutation.is_none()
            {
                *status = Status::Limit;
                let cause = cause.get_or_insert_with(|| Cause::limit(limit)).clone();
                finding = Finding::unreduced(Verdict::Unknown, goal.sides, Some(cause));
            } else {
                goal.is_decided(&mut refuter);
                let detail =
                    if interruption.is_some() { Detail::Verdicts } else { settings.detail };
                finding = judge.finding(goal, cause.as_ref(), detail);
            }
        } else if let Some(unread) = judge.unread_value(goal) {
            let sides = problem.wanteds[goal.wanted].sides;
            finding = Finding::unreduced(Verdict::Unknown, sides, Some(unread));
        }
        if finding.causes.first() == Some(&Cause::Undetermined) {
            finding.causes.extend(judge.omission(problem, goal));
        }
        finding.substitution = std::mem::take(&mut goal.substitution);
        finding.notes = notes.next().unwrap_or_default();
        findings.push(finding);
    }
    if judge.met_large_literal && *status == Status::Saturated {
        *status = Status::Limit;
    }
    conclusion
}

/// What the findings for the unproved wanteds of one problem share.
struct Judge<'a> {
    describer: Describer<'a>,
    locals: &'a [egg::Id],
    reach: Option<Reach>,
    /// The same without the locals.
    own_reach: Option<Reach>,
    hints: Hints,
    size_limit: u64,
    met_large_literal: bool,
}

impl Judge<'_> {
    fn unread_value(&mut self, goal: &Goal) -> Option<Cause<TermId>> {
        let graph = self.describer.graph;
        if goal.substitution.is_empty() {
            return None;
        }
        // Only a gap in a value itself keeps that from being reduced.
        let reach = self.own_reach.get_or_insert_with(|| Reach::new(graph, &[]));
        bindings::unread_value(&mut self.describer, reach, goal)
    }

    /// What was left out or not read, and bears on the goal.
    fn omission(&mut self, problem: &Problem, goal: &Goal) -> Option<Cause<TermId>> {
        let graph = self.describer.graph;
        let reach = self.reach.get_or_insert_with(|| Reach::new(graph, self.locals));
        match reach.gap(graph, [goal.classes.0, goal.classes.1].into_iter()) {
            Some((node, gap)) => Some(self.describer.gap(node, gap)),
            None => self.describer.omission_behind(problem, goal.sides),
        }
    }

    fn finding(&mut self, goal: &Goal, limit: Option<&Cause<TermId>>, detail: Detail) -> Finding {
        let describer = &mut self.describer;
        let graph = describer.graph;
        let reach = self.reach.get_or_insert_with(|| Reach::new(graph, self.locals));
        let needs_parts = detail > Detail::Verdicts || !reach.is_empty();
        let open = if needs_parts { open_pairs(graph, goal.classes) } else { Vec::new() };
        let gap = reach.gap(graph, open.iter().flat_map(|&(left, right)| [left, right]));
        let limit = limit.or(goal.limit.as_ref());
        let verdict = match goal.refutation {
            Some(_) => Verdict::Refuted,
            None if limit.is_some() || gap.is_some() => Verdict::Unknown,
            None => Verdict::Stuck,
        };
        self.met_large_literal |=
            verdict == Verdict::Unknown && matches!(gap, Some((_, Gap::TooLarge)));
        if detail == Detail::Verdicts {
            return Finding::unreduced(verdict, goal.sides, None);
        }

        let mut finding = Finding::new(verdict);
        if open.len() as u64 <= self.size_limit {
            finding.residual = open
                .iter()
                .map(|&(left, right)| (describer.term(left), describer.term(right)))
                .collect();
        }
        let is_useless =
            |&(left, right): &(_, _)| !describer.is_showable(left) || !describer.is_showable(right);
        if finding.residual.is_empty()
            || self.size_limit < u64::MAX && finding.residual.iter().any(is_useless)
        {
            finding.residual = vec![goal.sides];
        }
        if detail == Detail::NearMisses {
            finding.reduced =
                Some((describer.term(goal.classes.0), describer.term(goal.classes.1)));
        }
        finding.causes = match (goal.refutation, limit, gap) {
            (Some(refutation), ..) => vec![describer.refutation(refutation, &open)],
            (_, Some(limit), _) => vec![limit.clone()],
            (.., Some((node, gap))) => vec![describer.gap(node, gap)],
            _ => describer.stuck(&open, detail == Detail::NearMisses),
        };
        if verdict != Verdict::Unknown && !matches!(goal.refutation, Some(Refutation::Assumption)) {
            let theory = &graph.analysis.theory;
            finding.causes.extend(self.hints.undeclared(
                theory,
                describer.terms,
                &finding.residual,
            ));
        }
        if verdict == Verdict::Stuck {
            finding.causes.extend(spelt_like_meta(describer.terms, &finding.residual));
        }
        finding
    }
}
