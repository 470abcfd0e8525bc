//! Reads the verdicts and residuals off a closure that has stopped growing.

use egg::Id;

use super::gaps::Reach;
use super::reasons::{self, Describer};
use crate::limits::Limit;
use crate::outcome::{Detail, Finding, Settings, Solution, Status, Verdict, Work};
use crate::solver::closure::decompose::{Refutation, open_pairs, refute};
use crate::solver::closure::graph::{Closure, Gap, Graph};
use crate::solver::search::rounds::{Divergence, Ending, Saturation};
use crate::solver::{Goal, Run};
use crate::term::Terms;
use crate::theory::Problem;

/// With the time gone, a larger e-graph is not searched for residuals.
const MAX_NODES_AFTER_INTERRUPT: usize = 50_000;

impl Goal {
    /// Whether more of the closure cannot change the verdict, short of a contradiction.
    pub fn is_decided(&mut self, graph: &Graph) -> bool {
        graph.same(self.classes.0, self.classes.1) || {
            self.refutation = self.refutation.or_else(|| refute(graph, self.classes));
            self.refutation.is_some()
        }
    }
}

/// `terms` is the arena that the e-graph's leaves are in.
pub(crate) fn conclude(
    run: &mut Run,
    saturation: &Saturation,
    problem: &Problem,
    mut terms: Terms,
    settings: &Settings,
) -> Solution {
    let Run { graph, locals, goals, input } = run;
    let work = Work { peak: graph.nodes().len(), ..graph.analysis.budget.work.clone() };
    let graph = &*graph;
    let witness = match &saturation.divergence {
        _ if matches!(saturation.ending, Ending::Stopped | Ending::Inconsistent(_)) => None,
        Some(Divergence::Repeats(pump)) => pump.witness(graph, &mut terms, problem, locals),
        Some(Divergence::Runaway(witness)) => Some(witness.clone()),
        None => None,
    };
    let culprits = || match &witness {
        Some(witness) => format!("; {witness}"),
        None => reasons::busiest(graph, problem),
    };
    let (mut status, mut cause) = match &saturation.ending {
        Ending::Saturated => (Status::Saturated, None),
        Ending::Stopped => (Status::Stopped, None),
        Ending::Inconsistent(contradiction) => {
            let (cause, pair) = reasons::contradiction(graph, problem, &mut terms, contradiction);
            let hints = reasons::undeclared_constructors(problem, &terms, &[pair]);
            let mut solution =
                Solution::undecided(problem, terms, Status::Inconsistent, cause, work);
            solution
                .findings
                .iter_mut()
                .for_each(|finding| finding.reasons.extend_from_slice(&hints));
            return solution;
        }
        Ending::Divergent => {
            let what = witness
                .as_ref()
                .map_or_else(|| "the closure is infinite".to_owned(), ToString::to_string);
            (Status::Limit, Some(format!("{what}; to unfold it further, give --max-nodes")))
        }
        Ending::Limit(Limit::Nodes(limit)) => (
            Status::Limit,
            Some(format!(
                "the limit of {limit} e-nodes was reached; raise it with --max-nodes{}",
                culprits()
            )),
        ),
        Ending::Limit(Limit::Effort(limit)) => (
            Status::Limit,
            Some(format!(
                "the search for matches used up the work that {limit} e-nodes allow; raise it with --max-nodes{}",
                culprits()
            )),
        ),
        Ending::Limit(_) => {
            (Status::Limit, Some(format!("{}{}", settings.interruption(), culprits())))
        }
    };

    let mut findings: Vec<Finding> = Vec::with_capacity(goals.len());
    let mut judge = None;
    for goal in goals.iter_mut() {
        let mut finding = Finding::new(Verdict::Proved);
        if !graph.same(goal.classes.0, goal.classes.1) {
            let out_of_time = settings.interrupt.is_due()
                && (graph.nodes().len() > MAX_NODES_AFTER_INTERRUPT || findings.len() > 100);
            if out_of_time && goal.refutation.is_none() {
                status = Status::Limit;
                finding = Finding::unreduced(
                    Verdict::Unknown,
                    goal.sides,
                    Some(cause.get_or_insert_with(|| settings.interruption()).clone()),
                );
            } else {
                goal.is_decided(graph);
                let judge = judge.get_or_insert_with(|| Judge::new(graph, locals, *input, status));
                let detail = if out_of_time { Detail::Verdicts } else { settings.detail };
                finding = judge.finding(goal, problem, &mut terms, cause.as_deref(), detail);
            }
        }
        finding.substitution = std::mem::take(&mut goal.substitution);
        findings.push(finding);
    }
    if judge.is_some_and(|judge| judge.met_large_literal) && status == Status::Saturated {
        status = Status::Limit;
    }
    Solution { cause, witness, ..Solution::new(terms, status, findings, work) }
}

/// What the findings for the unproved wanteds of one problem share.
struct Judge<'a> {
    graph: &'a Graph,
    reach: Reach,
    /// See `Describer::size_limit`.
    size_limit: u64,
    choices: Option<reasons::Choices>,
    met_large_literal: bool,
}

impl<'a> Judge<'a> {
    fn new(graph: &'a Graph, locals: &[Id], input: usize, status: Status) -> Self {
        let size_limit = if status == Status::Saturated { u64::MAX } else { 32 + 2 * input as u64 };
        Self {
            graph,
            reach: Reach::new(graph, locals),
            size_limit,
            choices: None,
            met_large_literal: false,
        }
    }

    fn finding(
        &mut self,
        goal: &Goal,
        problem: &Problem,
        terms: &mut Terms,
        limit: Option<&str>,
        detail: Detail,
    ) -> Finding {
        let graph = self.graph;
        let open = if detail > Detail::Verdicts || !self.reach.is_empty() {
            open_pairs(graph, goal.classes)
        } else {
            Vec::new()
        };
        let gap = self.reach.gap(graph, open.iter().flat_map(|&(left, right)| [left, right]));
        let limit = limit.or(goal.limit.as_deref());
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

        let choices = self.choices.get_or_insert_with(|| reasons::Choices::new(graph, terms));
        let mut describer =
            Describer { graph, problem, terms, size_limit: self.size_limit, choices };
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
            for (side, term, class) in
                [("left", goal.sides.0, goal.classes.0), ("right", goal.sides.1, goal.classes.1)]
            {
                let best = describer.term(class);
                let printer = problem.theory.printer(describer.terms);
                let fate = if best == term {
                    "does not reduce".to_owned()
                } else {
                    format!("reduces to `{}`", printer.brief(best))
                };
                finding.reasons.push(format!("the {side} side, `{}`, {fate}", printer.brief(term)));
            }
        }
        match (goal.refutation, limit, gap) {
            (Some(refutation), ..) => finding.reasons.push(describer.refutation(refutation, &open)),
            (_, Some(limit), _) => finding.reasons.push(limit.to_owned()),
            (.., Some((node, gap))) => finding.reasons.push(describer.gap(node, gap)),
            _ => finding.reasons.extend(describer.stuck(&open, detail == Detail::NearMisses)),
        }
        if verdict != Verdict::Unknown && !matches!(goal.refutation, Some(Refutation::Assumption)) {
            finding.reasons.extend(reasons::undeclared_constructors(
                problem,
                terms,
                &finding.residual,
            ));
        }
        finding
    }
}
