//! Constraints that reduce to tuples, equations and comparisons: one holds exactly if its parts do.
//!
//! A class constraint needs nothing here. It holds if it is equal to a local one, by congruence.

use egg::Id;
use rustc_hash::{FxHashMap, FxHashSet};

use super::inference::{Deduction, Rule};
use crate::solver::closure::convert::add_pair;
use crate::solver::closure::decompose::constructor;
use crate::solver::closure::extension::Extension;
use crate::solver::closure::extract::{Extraction, Preference};
use crate::solver::closure::graph::{Closure, Graph, Ids};
use crate::term::{Erasure, Pair, TermId, Terms};
use crate::theory::{Builtin, Family, Symbol, constraint};

#[derive(Clone, Debug, Default)]
pub(super) struct Constraints {
    /// The applications of `Holds`.
    nodes: Vec<Id>,
    /// For the class of each that is compound, its parts as of the last round.
    parts: FxHashMap<Id, Vec<Ids>>,
}

struct Compound {
    constraint: TermId,
    whole: Pair,
    parts: Vec<Pair>,
}

impl Constraints {
    /// The compound constraints in the e-graph, each before its parts.
    fn compounds(&self, graph: &Graph, terms: &mut Terms) -> Vec<Compound> {
        let mut extraction = Extraction::new(graph, terms, Preference::VALUE);
        let term = |&node: &Id| extraction.best(graph, terms, graph.children(node)[0]);
        let mut stack: Vec<TermId> = self.nodes.iter().rev().map(term).collect();
        let mut seen = FxHashSet::default();
        let mut compounds = Vec::new();
        while let Some(constraint) = stack.pop() {
            if seen.insert(constraint)
                && let Some(parts) =
                    constraint::unpack(terms, graph.analysis.theory.layout(), constraint)
            {
                stack.extend(parts.iter().filter_map(|&part| constraint::held(terms, part)));
                let whole = constraint::holds(terms, constraint);
                compounds.push(Compound { constraint, whole, parts });
            }
        }
        compounds
    }

    /// The parts of the constraint, if one class is a constraint and the other `True`.
    fn parts(&self, graph: &Graph, (first, second): Ids) -> Option<&Vec<Ids>> {
        let parts = self.parts.get(&graph.find(first))?;
        matches!(graph.symbol(second), Symbol::Constant(TermId::TRUE)).then_some(parts)
    }
}

impl Extension for Constraints {
    fn fork(&self) -> Box<dyn Extension> {
        Box::new(self.clone())
    }

    fn examine(&mut self, _: &mut Graph, family: &Family, node: Id) {
        if family.name == Builtin::Holds.name() {
            self.nodes.push(node);
        }
    }

    fn is_active(&self, graph: &Graph) -> bool {
        let (terms, layout) = (&graph.analysis.terms, graph.analysis.theory.layout());
        let mut heads =
            self.nodes.iter().filter_map(|&node| constructor(graph, graph.children(node)[0]));
        heads.any(|(head, length)| constraint::is_compound(terms, head, layout.shown(length)))
    }

    fn round(&mut self, graph: &mut Graph, _: &[Ids]) -> bool {
        let before = graph.nodes().len();
        graph.analysis.budget.spend(before / 4);
        self.nodes.sort_unstable();
        self.nodes.dedup();
        let compounds = graph.with_terms(|graph, terms, _| self.compounds(graph, terms));
        self.parts.clear();
        for Compound { whole, parts, .. } in &compounds {
            let (node, _) = add_pair(graph, *whole);
            let parts = parts.iter().map(|&part| add_pair(graph, part)).collect();
            self.parts.insert(graph.find(node), parts);
        }
        let mut again = graph.nodes().len() > before;
        for Compound { whole, parts, .. } in &compounds {
            for (position, &conclusion) in (0..).zip(parts) {
                again |=
                    Deduction { rule: Rule::Unpack(position), premises: vec![*whole], conclusion }
                        .apply(graph);
            }
        }
        for Compound { constraint, whole, parts } in compounds.into_iter().rev() {
            again |= Deduction { rule: Rule::Pack(constraint), premises: parts, conclusion: whole }
                .apply(graph);
        }
        again
    }

    fn implied(&self, graph: &Graph, classes: Ids, pairs: &mut Vec<Ids>) {
        let parts = self.parts(graph, classes).into_iter().flatten();
        pairs.extend(parts.map(|&(left, right)| (graph.find(left), graph.find(right))));
    }

    fn equivalent(&self, graph: &Graph, classes: Ids) -> Option<Vec<Ids>> {
        self.parts(graph, classes).cloned()
    }
}
