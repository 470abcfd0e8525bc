//! The terms that stand for classes in an answer.

use egg::{Id, Language};

use crate::solver::closure::convert::build;
use crate::solver::closure::extract::{Extraction, Groups, Preference};
use crate::solver::closure::graph::Graph;
use crate::term::{Measures, Printer, TermId, Terms};
use crate::theory::Family;

pub(super) struct Describer<'a> {
    pub graph: &'a Graph,
    pub terms: &'a mut Terms,
    /// Best terms larger than this come from an unfinished unfolding, and say nothing.
    size_limit: u64,
    best: Option<Extraction>,
    smallest: Option<Extraction>,
    members: Option<Groups>,
    measures: Measures,
}

impl<'a> Describer<'a> {
    /// `terms` is the arena that the e-graph's leaves are in.
    pub fn new(graph: &'a Graph, terms: &'a mut Terms, size_limit: u64) -> Self {
        Self {
            graph,
            terms,
            size_limit,
            best: None,
            smallest: None,
            members: None,
            measures: Measures::default(),
        }
    }

    pub fn printer(&self) -> Printer<'_> {
        self.graph.analysis.theory.printer(self.terms)
    }

    pub fn family(&self, node: Id) -> Option<&'a Family> {
        self.graph.analysis.theory.family(self.graph.id_to_node(node).family()?)
    }

    pub fn members(&mut self, class: Id) -> &[Id] {
        self.members.get_or_insert_with(|| Groups::members(self.graph)).get(class)
    }

    pub fn is_showable(&mut self, term: TermId) -> bool {
        self.measures.fits(self.terms, term, self.size_limit)
    }

    /// The best term of the class, or the smallest if that is too long.
    pub fn term(&mut self, class: Id) -> TermId {
        let graph = self.graph;
        let best =
            self.best.get_or_insert_with(|| Extraction::new(graph, self.terms, Preference::BEST));
        let term = best.best(graph, self.terms, class);
        if self.is_showable(term) {
            return term;
        }
        self.smallest
            .get_or_insert_with(|| Extraction::new(graph, self.terms, Preference::SMALLEST))
            .term(graph, self.terms, class)
    }

    /// The node with the best terms for its children.
    pub fn application(&mut self, node: Id) -> TermId {
        let node = self.graph.id_to_node(node);
        let children: Vec<TermId> =
            node.children().iter().map(|&child| self.argument(child)).collect();
        build(self.terms, node, &children)
    }

    fn argument(&mut self, class: Id) -> TermId {
        let graph = self.graph;
        let best =
            self.best.get_or_insert_with(|| Extraction::new(graph, self.terms, Preference::BEST));
        let term = best.term(graph, self.terms, class);
        if self.is_showable(term) { term } else { self.term(class) }
    }
}
