//! Joins arithmetic to the closure, in both directions.
//!
//! Each round reads facts off the e-graph (`view`), and asks what the rest of the closure would gain
//! from knowing (`inquiry`): whether the facts are absurd, how each open comparison comes out, and which
//! numbers are equal. Each answer becomes a union. What is left open is kept as [`Suggestions`].

mod apartness;
mod inquiry;
mod suggestions;
mod view;

use egg::Id;

use self::inquiry::{Failures, Inquiry};
use self::view::View;
use crate::arithmetic::{Context, Quota};
use crate::solver::closure::extension::Extension;
use crate::solver::closure::gaps::unfinished;
use crate::solver::closure::graph::{Closure, Graph, Ids};
use crate::solver::closure::language::Node;
use crate::theory::{Family, FamilyKind};

pub(crate) use suggestions::Suggestions;

/// The units of arithmetic that count as one of effort.
const UNITS_PER_EFFORT: usize = 16;

#[derive(Clone, Debug, Default)]
pub(crate) struct Arithmetic {
    /// The operations and comparisons that have had to wait. Those that still do are symbolic.
    nodes: Vec<Id>,
    failures: Failures,
    /// What the last round has left to suggest.
    pub suggestions: Suggestions,
}

impl Extension for Arithmetic {
    fn fork(&self) -> Box<dyn Extension> {
        Box::new(Self {
            nodes: self.nodes.clone(),
            failures: self.failures.clone(),
            suggestions: Suggestions::default(),
        })
    }

    fn examine(&mut self, graph: &mut Graph, family: &Family, node: Id) {
        if let FamilyKind::Builtin(builtin) = family.kind
            && (builtin.is_numeric() || builtin.is_comparison())
            && graph.is_unreduced(node)
        {
            self.nodes.push(node);
        }
    }

    /// A sum that only waits for a computation to end is none of its business.
    fn is_active(&self, graph: &Graph) -> bool {
        let mut waiting = self.nodes.iter().filter(|&&node| graph.is_unreduced(node)).peekable();
        if waiting.peek().is_none() || graph.analysis.agenda.is_empty() {
            return waiting.peek().is_some();
        }
        graph.nodes().iter().any(|node| matches!(node, Node::Variable(_))) && {
            let unfinished = unfinished(graph);
            waiting.any(|&node| view::is_settled(graph, &unfinished, node))
        }
    }

    fn reads_every_term(&self) -> bool {
        true
    }

    fn round(&mut self, graph: &mut Graph, goals: &[Ids]) -> bool {
        self.suggestions = Suggestions::default();
        self.nodes.retain(|&node| graph.is_unreduced(node));
        self.nodes.sort_unstable();
        self.nodes.dedup();
        let effort = graph.nodes().len() / 2;
        if !graph.analysis.budget.spend(effort) || apartness::fire(graph) {
            return true;
        }
        let (consequences, suggestions) = graph.with_terms(|graph, terms, budget| {
            let view = View::new(graph, terms, &self.nodes, goals);
            let mut report = |units: usize| budget.spend(units / UNITS_PER_EFFORT);
            let context = Context::new(terms, Quota::new(&mut report));
            Inquiry::new(view, context, &mut self.failures).run()
        });
        self.suggestions = suggestions;
        if graph.analysis.is_halted() {
            // A question may have failed for want of time or room alone.
            self.failures = Failures::default();
        }
        consequences.iter().for_each(|consequence| consequence.deduction.load(graph));
        let mut again = false;
        for consequence in consequences {
            again |= consequence.deduction.apply(graph);
            // A comparison that follows from the facts is no further fact.
            if let Some(comparison) = consequence.decides
                && graph.head(comparison).is_some()
            {
                graph.analysis.mark_fired(comparison, 0);
            }
        }
        again || !graph.clean
    }

    fn refutes(&self, _: &Graph, goal: Ids) -> bool {
        self.suggestions.refuted.contains(&goal)
    }
}
