//! Drives the closure in rounds, and decides when to stop.
//!
//! Between rounds come the checks that cost the whole e-graph. Each round may do as many steps as
//! the e-graph has nodes, so together those checks cost no more than the steps do.

use egg::Id;

use super::divergence::{Prober, Pump};
use super::evaluation::Evaluation;
use super::run::{Goal, Run};
use crate::cause::Witness;
use crate::limits::Limit;
use crate::outcome::Settings;
use crate::solver::budget::Budget;
use crate::solver::closure::cycle::{self, Cycle};
use crate::solver::closure::extension::{Extension, Extensions};
use crate::solver::closure::graph::{Graph, Ids};
use crate::solver::closure::worklist::settle;
use crate::term::TermId;
use crate::termination::runaway;
use crate::theory::Problem;

/// The e-nodes, beyond a share of the input, at which a closure is worth analysing statically.
const LARGE: usize = 10_000;

/// The steps that the axioms get before any extension has a round, so that a short proof assumes no
/// lemma that it can do without.
const HEAD_START: usize = 128;

#[derive(Clone, Debug)]
pub(crate) enum Contradiction {
    Clash(Id, Id),
    Cycle(Cycle),
}

#[derive(Clone, Debug)]
pub(crate) enum Ending {
    Saturated,
    Inconsistent(Contradiction),
    Stopped,
    Divergent,
    /// See [`Run::is_tentative`], [`Run::aliases`] and [`Evaluation::has_new_values`].
    Abandoned,
    Limit(Limit),
}

/// How a closure is known to be infinite.
pub(crate) enum Divergence {
    Repeats(Pump),
    Runaway(Witness<TermId>),
}

pub(crate) struct Saturation {
    pub ending: Ending,
    /// Set if the closure is known to be infinite, however the run then ended.
    pub divergence: Option<Divergence>,
}

/// What one closure may use of the problem's limits.
#[derive(Clone, Copy)]
pub(crate) struct Allowance {
    /// The e-nodes that it may add to its input.
    pub share: usize,
    /// Steps beyond the usual grace.
    pub grace: usize,
    /// The steps that other closures have taken.
    pub steps_before: usize,
    /// Whether it gives verdicts. The grace of such a closure is not shared with the evaluator.
    pub is_final: bool,
}

pub(super) fn contradiction(graph: &Graph) -> Option<Ending> {
    let found = match graph.analysis.clash {
        Some((first, second)) => Some(Contradiction::Clash(first, second)),
        _ => cycle::find(graph).map(Contradiction::Cycle),
    };
    found.map(Ending::Inconsistent)
}

/// Grows the closure, which must hold the arena. `decided` says of a clean e-graph whether all that
/// was asked is known; the closure then has a grace in which to finish or show a contradiction.
pub(crate) fn saturate(
    run: &mut Run,
    problem: &Problem,
    settings: &Settings,
    allowance: Allowance,
    evaluation: &mut Evaluation<'_>,
    mut decided: impl FnMut(&Graph, &mut [Goal]) -> bool,
) -> Saturation {
    run.graph.analysis.budget = Budget::new(settings, run.input, allowance.share);
    let mut rounds = Rounds {
        run,
        problem,
        settings,
        extra_grace: allowance.grace,
        prober: Prober::default(),
        divergence: None,
        was_analysed: false,
        grace_ends: None,
        patience_ends: None,
    };
    let nodes = rounds.run.graph.nodes().len();
    let backlog = rounds.run.graph.analysis.agenda.set_aside(rounds.run.backlog);
    settle(&mut rounds.run.graph, (rounds.run.input / 2).max(2));
    rounds.run.graph.analysis.agenda.put_back(backlog);
    let ending = loop {
        let spent = rounds.run.graph.analysis.budget.spent();
        if let Some(ending) = rounds.take_stock(spent, &mut decided) {
            break ending;
        }
        let end = rounds.grace_ends.or(rounds.patience_ends);
        let mut remaining = end.map_or(usize::MAX, |end| end.saturating_sub(spent));
        if rounds.divergence.is_none() && (end.is_none() || !allowance.is_final) {
            let graph = &rounds.run.graph;
            // A step with a large right side counts as several.
            let taken = graph.analysis.budget.work.steps.max((graph.nodes().len() - nodes) / 2);
            let steps = allowance.steps_before + taken;
            while steps >= evaluation.due() && !evaluation.has_new_values() {
                evaluation.take_turn();
            }
            if evaluation.has_new_values() {
                break Ending::Abandoned;
            }
            remaining = remaining.min(evaluation.due() - steps);
        }
        if spent < HEAD_START && Extensions::active(&rounds.run.graph).next().is_some() {
            // A whole round more could use up a small share before the extensions have had theirs.
            remaining = remaining.min(HEAD_START - spent);
        }
        let fuel = (rounds.run.graph.nodes().len() + 8).min(remaining.max(1));
        settle(&mut rounds.run.graph, fuel);
    };
    rounds.run.backlog = rounds.run.graph.analysis.agenda.len();
    Saturation { ending, divergence: rounds.divergence }
}

struct Rounds<'a> {
    run: &'a mut Run,
    problem: &'a Problem,
    settings: &'a Settings,
    extra_grace: usize,
    prober: Prober,
    divergence: Option<Divergence>,
    was_analysed: bool,
    /// The work at which to stop, once all is decided.
    grace_ends: Option<usize>,
    /// The work at which to stop, once the closure is known to be infinite.
    patience_ends: Option<usize>,
}

impl Rounds<'_> {
    /// What is done between two rounds. Returns the ending, if this is it.
    fn take_stock(
        &mut self,
        spent: usize,
        decided: &mut impl FnMut(&Graph, &mut [Goal]) -> bool,
    ) -> Option<Ending> {
        let Run { graph, goals, input, is_tentative, aliases, .. } = self.run;
        if let Some(ending) = contradiction(graph) {
            return Some(ending);
        }
        let is_idle = graph.analysis.agenda.is_empty() && !graph.analysis.is_halted();
        let has_rounds = Extensions::active(graph).next().is_some();
        if has_rounds && *is_tentative && Extensions::active(graph).any(Extension::reads_every_term)
        {
            return Some(Ending::Abandoned);
        }
        if is_idle && !has_rounds {
            return Some(Ending::Saturated);
        } else if !aliases.is_empty() && (has_rounds || spent > *input) {
            return Some(Ending::Abandoned);
        }
        if self.grace_ends.is_none() && !self.settings.saturate && decided(graph, goals) {
            self.grace_ends = Some(spent + Settings::grace(*input) + self.extra_grace);
        }
        if let Some(ending) = self.limit(spent) {
            Some(ending)
        } else if has_rounds {
            let is_due = is_idle || spent >= HEAD_START;
            (is_due && !self.extend() && is_idle).then_some(Ending::Saturated)
        } else if self.divergence.is_none() {
            self.probe(spent)
        } else {
            None
        }
    }

    fn limit(&mut self, spent: usize) -> Option<Ending> {
        let budget = &mut self.run.graph.analysis.budget;
        budget.has_time();
        let is_patient = self.patience_ends.is_none_or(|end| spent < end);
        let limit = match budget.reached() {
            Some(limit) => Some(Ending::Limit(limit)),
            None if is_patient => None,
            None => Some(Ending::Divergent),
        };
        match self.grace_ends {
            Some(end) if limit.is_some() || spent >= end || self.divergence.is_some() => {
                Some(Ending::Stopped)
            }
            _ => limit,
        }
    }

    /// Gives each extension its round. Returns whether there may be more to do.
    fn extend(&mut self) -> bool {
        let Run { graph, goals, .. } = self.run;
        let open = goals.iter().filter(|goal| !goal.holds(graph) && goal.refutation.is_none());
        let open: Vec<Ids> = open.map(|goal| goal.classes).collect();
        let mut again = false;
        Extensions::each(graph, |extension, graph| {
            again |= extension.is_active(graph) && extension.round(graph, &open);
        });
        again || graph.analysis.is_halted()
    }

    /// Looks for a sign that the closure is infinite.
    fn probe(&mut self, spent: usize) -> Option<Ending> {
        let input = self.run.input;
        let work = self.grace_ends.unwrap_or(usize::MAX);
        self.divergence = self.prober.probe(&mut self.run.graph, work).map(Divergence::Repeats);
        if self.divergence.is_none()
            && self.run.graph.nodes().len() > LARGE + 64 * input
            && !std::mem::replace(&mut self.was_analysed, true)
        {
            self.divergence = runaway(&self.run.posed(self.problem)).map(Divergence::Runaway);
        }
        let steps = match self.divergence.as_ref()? {
            Divergence::Repeats(pump) => pump.steps,
            Divergence::Runaway(_) => 1,
        };
        if let Some(ending) = contradiction(&self.run.graph) {
            return Some(ending);
        } else if self.grace_ends.is_some() {
            return Some(Ending::Stopped);
        } else if self.settings.stop_on_divergence {
            return Some(Ending::Divergent);
        } else if !self.settings.saturate && self.settings.max_nodes.is_none() {
            // After a repeat no merge will prove a wanted, but unfolding as deep as it goes may refute it.
            self.patience_ends = Some(spent + steps * (input + 256));
        }
        None
    }
}
