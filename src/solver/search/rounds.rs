//! Drives the closure in rounds, and decides when to stop.
//!
//! Between rounds come the checks that cost the whole e-graph. Each round may do as many steps as
//! the e-graph has nodes, so together those checks cost no more than the steps do.

use std::sync::Arc;
use std::time::Duration;

use egg::{Id, Runner, SimpleScheduler, StopReason};

use super::divergence::{Prober, Pump};
use crate::cause::Witness;
use crate::limits::Limit;
use crate::outcome::Settings;
use crate::solver::budget::Budget;
use crate::solver::closure::cycle::{self, Cycle};
use crate::solver::closure::extension::Extensions;
use crate::solver::closure::graph::{Graph, State};
use crate::solver::closure::rule;
use crate::solver::closure::worklist::{decompose_eagerly, settle};
use crate::term::{TermId, Terms};
use crate::termination::runaway;
use crate::theory::Problem;

/// The e-nodes, beyond a share of the input, at which a closure is worth analysing statically.
const LARGE: usize = 10_000;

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

fn contradiction(graph: &Graph) -> Option<Ending> {
    let found = match graph.analysis.clash {
        Some((first, second)) => Some(Contradiction::Clash(first, second)),
        _ => cycle::find(graph).map(Contradiction::Cycle),
    };
    found.map(Ending::Inconsistent)
}

/// `decided` says whether every wanted has its final verdict. It is asked of a clean e-graph.
pub(crate) fn saturate(
    graph: &mut Graph,
    problem: &Problem,
    settings: &Settings,
    mut decided: impl FnMut(&Graph) -> bool,
) -> Saturation {
    let input = graph.nodes().len();
    graph.analysis.budget = Budget::new(settings, settings.node_limit(input));
    let mut prober = Prober::default();
    let (mut divergence, mut was_analysed) = (None, false);
    // The efforts at which to stop, once the wanteds are decided or the closure is known to be infinite.
    let (mut grace_ends, mut patience_ends) = (None::<usize>, None::<usize>);
    let mut fuel = input + 8;
    let ending = loop {
        settle(graph, fuel);
        if let Some(ending) = contradiction(graph) {
            break ending;
        }
        let idle = graph.analysis.queued() == 0 && !graph.analysis.is_halted();
        let has_rounds = graph.analysis.extensions.any_active();
        if idle && !has_rounds {
            break Ending::Saturated;
        }
        let effort = graph.analysis.budget.spent();
        if grace_ends.is_none() && !settings.saturate && decided(graph) {
            grace_ends = Some(effort + Settings::grace(input));
        }
        graph.analysis.budget.has_time();
        let limit = match graph.analysis.budget.reached() {
            Some(limit) => Some(Ending::Limit(limit)),
            _ if patience_ends.is_some_and(|end| effort >= end) => Some(Ending::Divergent),
            _ => None,
        };
        match (grace_ends, limit) {
            (Some(end), limit) if limit.is_some() || effort >= end || divergence.is_some() => {
                break Ending::Stopped;
            }
            (_, Some(limit)) => break limit,
            _ => {}
        }

        if has_rounds {
            let mut again = false;
            Extensions::each(graph, |extension, graph| {
                again |= extension.is_active() && extension.round(graph);
            });
            if idle && !again && !graph.analysis.is_halted() {
                break Ending::Saturated;
            }
        } else if divergence.is_none() {
            divergence = prober.probe(graph).map(Divergence::Repeats);
            if divergence.is_none()
                && graph.nodes().len() > LARGE + 64 * input
                && !std::mem::replace(&mut was_analysed, true)
            {
                divergence = runaway(problem).map(Divergence::Runaway);
            }
            if let Some(found) = &divergence {
                if let Some(ending) = contradiction(graph) {
                    break ending;
                } else if grace_ends.is_some() {
                    break Ending::Stopped;
                } else if settings.stop_on_divergence {
                    break Ending::Divergent;
                } else if !settings.saturate && settings.max_nodes.is_none() {
                    // After a repeat no merge will prove a wanted, but unfolding as deep as it goes may refute it.
                    let steps = if let Divergence::Repeats(pump) = found { pump.steps } else { 1 };
                    patience_ends = Some(effort + steps * (input + 256));
                }
            }
        }
        let remaining = grace_ends
            .or(patience_ends)
            .map_or(usize::MAX, |end| end.saturating_sub(effort).max(1));
        fuel = (graph.nodes().len() + 8).min(remaining);
    };
    Saturation { ending, divergence }
}

/// Runs the same rewrites under egg's own `Runner`, for comparison. It knows axioms alone.
pub(crate) fn saturate_with_stock_runner(
    mut graph: Graph,
    settings: &Settings,
) -> (Graph, Saturation) {
    let theory = Arc::clone(&graph.analysis.theory);
    let equations = theory
        .families
        .values()
        .flat_map(|family| (0..family.equations.len()).map(move |position| (family, position)));
    // The `Runner` prints a warning if names repeat.
    let rewrites: Vec<_> = equations
        .enumerate()
        .filter_map(|(number, (family, position))| {
            rule::compile(family, position, number.to_string().into())
        })
        .collect();
    let node_limit = settings.node_limit(graph.nodes().len());
    graph.analysis.budget = Budget::new(settings, node_limit);
    decompose_eagerly(&mut graph);
    let placeholder = State::new(&theory, Terms::over(&theory.terms), Extensions::default(), false);
    let runner: Runner<_, _, ()> = Runner::new(placeholder)
        .with_egraph(graph)
        .with_scheduler(SimpleScheduler)
        .with_iter_limit(usize::MAX)
        .with_node_limit(usize::MAX)
        .with_time_limit(Duration::MAX)
        .with_hook(|runner| {
            let nodes = runner.egraph.nodes().len();
            let budget = &mut runner.egraph.analysis.budget;
            if budget.has_room(nodes) && budget.has_time() { Ok(()) } else { Err(String::new()) }
        })
        .run(&rewrites);
    let ending = contradiction(&runner.egraph).unwrap_or(match runner.stop_reason {
        Some(StopReason::Saturated) => Ending::Saturated,
        _ => Ending::Limit(
            runner.egraph.analysis.budget.reached().unwrap_or(Limit::Nodes(node_limit)),
        ),
    });
    (runner.egraph, Saturation { ending, divergence: None })
}
