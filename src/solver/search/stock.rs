//! The same rewrites under egg's own `Runner`, for comparison. It knows axioms alone.

use std::sync::Arc;
use std::time::Duration;

use egg::{Runner, SimpleScheduler, StopReason};

use super::rounds::{Ending, Saturation, contradiction};
use crate::limits::Limit;
use crate::outcome::Settings;
use crate::solver::budget::Budget;
use crate::solver::closure::extension::Extensions;
use crate::solver::closure::graph::{Graph, State};
use crate::solver::closure::rule;
use crate::solver::closure::worklist::decompose_eagerly;
use crate::term::Terms;

/// The e-graph must have kept its lists of nodes.
pub(crate) fn saturate(graph: &mut Graph, settings: &Settings) -> Saturation {
    let theory = Arc::clone(&graph.analysis.theory);
    let mut rewrites = Vec::new();
    for family in theory.families().values() {
        for position in 0..family.equations.len() {
            // The `Runner` prints a warning if names repeat.
            rewrites.extend(rule::compile(family, position, rewrites.len().to_string().into()));
        }
    }
    let node_limit = settings.node_limit(graph.nodes().len());
    graph.analysis.budget = Budget::new(settings, graph.nodes().len(), usize::MAX);
    decompose_eagerly(graph);
    let placeholder = State::new(&theory, Terms::over(&theory.terms), Extensions::default(), false);
    let runner: Runner<_, _, ()> = Runner::new(placeholder.clone())
        .with_egraph(std::mem::replace(graph, Graph::new(placeholder)))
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
    *graph = runner.egraph;
    Saturation { ending, divergence: None }
}
