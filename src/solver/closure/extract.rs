//! Chooses the best term of each class: constructors before variables before families, then smallest.
//!
//! Classes are settled smallest first from a priority queue, which is `n log n` however deep the terms.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use egg::{Id, Language};
use rustc_hash::FxHashMap;

use super::convert::materialise;
use super::graph::{Closure, Graph};
use super::language::Node;
use crate::term::{TermId, Terms, post_order};
use crate::theory::Symbol;

/// Lists of ids, one for each id, stored end to end.
pub(crate) struct Groups {
    starts: Vec<u32>,
    items: Vec<Id>,
}

impl Groups {
    /// `pairs` yields each key with an item, and is run twice.
    pub fn new<I: Iterator<Item = (Id, Id)>>(keys: usize, pairs: impl Fn() -> I) -> Self {
        let mut starts = vec![0u32; keys + 2];
        pairs().for_each(|(key, _)| starts[usize::from(key) + 2] += 1);
        (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut items = vec![Id::default(); starts[keys + 1] as usize];
        for (key, item) in pairs() {
            let next = &mut starts[usize::from(key) + 1];
            items[*next as usize] = item;
            *next += 1;
        }
        Self { starts, items }
    }

    /// The nodes of each class.
    pub fn members(graph: &Graph) -> Self {
        Self::new(graph.nodes().len(), || ids(graph).map(|node| (graph.find(node), node)))
    }

    pub fn get(&self, key: Id) -> &[Id] {
        &self.items
            [self.starts[usize::from(key)] as usize..self.starts[usize::from(key) + 1] as usize]
    }
}

pub(crate) fn ids(graph: &Graph) -> impl DoubleEndedIterator<Item = Id> + use<> {
    (0..graph.nodes().len()).map(Id::from)
}

/// The classes of the function and the argument, if the head of `class` is an application.
pub(super) fn application(graph: &Graph, class: Id) -> Option<[Id; 2]> {
    let Symbol::App(function, argument) = graph.symbol(class) else { return None };
    Some([graph.find(function), graph.find(argument)])
}

#[derive(Clone, Copy)]
pub(crate) struct Preference {
    /// Otherwise size alone counts.
    constructors_first: bool,
    /// For the value of a unification variable: use such a variable, or with `constructors_first` an
    /// application that has reduced, only where there is nothing else.
    is_value: bool,
}

impl Preference {
    pub const BEST: Self = Self { constructors_first: true, is_value: false };
    pub const SMALLEST: Self = Self { constructors_first: false, is_value: false };
    pub const VALUE: Self = Self { is_value: true, ..Self::BEST };
    pub const SMALLEST_VALUE: Self = Self { is_value: true, ..Self::SMALLEST };
}

/// By size; then what has not reduced further; then by name, which the order of statements does not affect.
type Candidate<'a> = Reverse<(u64, bool, &'a str, Id)>;

#[derive(Default)]
struct Frontier<'a> {
    heap: BinaryHeap<Candidate<'a>>,
    /// The only node of a class has no rival to wait for.
    alone: Vec<Candidate<'a>>,
}

struct Extractor<'a> {
    graph: &'a Graph,
    terms: &'a Terms,
    parents: Groups,
    /// For each node, its children whose classes are not settled.
    missing: Vec<u32>,
    choices: Vec<Option<Id>>,
    sizes: Vec<u64>,
}

impl<'a> Extractor<'a> {
    fn candidate(&self, id: Id) -> Candidate<'a> {
        let node = self.graph.id_to_node(id);
        let symbols = u64::from(!matches!(node, Node::App(_)));
        let size = node.fold(symbols, |sum, child| {
            sum.saturating_add(self.sizes[usize::from(self.graph.find(child))])
        });
        let name = if matches!(node, Node::App(_) | Node::Constant(_)) {
            ""
        } else {
            self.terms.text(node.discriminant().0)
        };
        Reverse((size, self.graph.analysis.fired(id).is_some(), name, id))
    }

    fn offer(&self, frontier: &mut Frontier<'a>, id: Id) {
        match self.graph.members(id).nth(1) {
            None => frontier.alone.push(self.candidate(id)),
            Some(_) => frontier.heap.push(self.candidate(id)),
        }
    }

    fn is_settled(&self, id: Id) -> bool {
        self.choices[usize::from(self.graph.find(id))].is_some()
    }

    /// Settles every class that `seeds` lead to through `allowed` nodes.
    fn run(&mut self, seeds: impl Iterator<Item = Id>, allowed: impl Fn(Id) -> bool) {
        let ready = seeds.filter(|&id| self.missing[usize::from(id)] == 0 && !self.is_settled(id));
        let mut frontier = Frontier::default();
        ready.for_each(|id| self.offer(&mut frontier, id));
        while let Some(Reverse((size, _, _, id))) =
            frontier.alone.pop().or_else(|| frontier.heap.pop())
        {
            let class = self.graph.find(id);
            if self.is_settled(class) {
                continue;
            }
            (self.choices[usize::from(class)], self.sizes[usize::from(class)]) = (Some(id), size);
            for &parent in self.parents.get(class) {
                self.missing[usize::from(parent)] -= 1;
                if self.missing[usize::from(parent)] == 0
                    && allowed(parent)
                    && !self.is_settled(parent)
                {
                    self.offer(&mut frontier, parent);
                }
            }
        }
    }
}

pub(crate) struct Extraction {
    /// The chosen node of each class. Following them never cycles.
    choices: Vec<Option<Id>>,
    built: FxHashMap<Id, TermId>,
    unfolded: FxHashMap<Id, TermId>,
}

impl Extraction {
    pub fn new(graph: &Graph, terms: &Terms, preference: Preference) -> Self {
        let count = graph.nodes().len();
        let edges = |id: Id| graph.child_classes(id).map(move |class| (class, id));
        let parents = Groups::new(count, || ids(graph).flat_map(edges));
        let missing = graph.nodes().iter().map(|node| node.len() as u32).collect();
        let (choices, sizes) = (vec![None; count], vec![0; count]);
        let mut search = Extractor { graph, terms, parents, missing, choices, sizes };
        let is_meta = |id: Id| graph.id_to_node(id).is_meta(terms);
        let usable = |id: Id| !preference.is_value || !is_meta(id);
        let is_variable = |id: Id| matches!(graph.id_to_node(id), Node::Variable(_)) && usable(id);

        if preference.constructors_first {
            let mut has_variable = vec![false; count];
            ids(graph)
                .filter(|&id| is_variable(id))
                .for_each(|id| has_variable[usize::from(graph.find(id))] = true);
            let preferred = |id: Id| match graph.head(id) {
                Some(head) => head == id,
                None => {
                    usable(id)
                        && (is_variable(id) || !has_variable[usize::from(graph.find(id))])
                        && !(preference.is_value && graph.analysis.fired(id).is_some())
                }
            };
            search.run(ids(graph).filter(|&id| preferred(id)), preferred);
        }
        // With `a = [F a]` the preferred term is infinite; such classes get their smallest.
        search.run(ids(graph).filter(|&id| usable(id)), usable);
        if preference.is_value {
            // Leave free first the variables that equal nothing but variables.
            let members = Groups::members(graph);
            let mut metas: Vec<Id> = ids(graph).filter(|&id| is_meta(id)).collect();
            let is_bound =
                |id: Id| !members.get(graph.find(id)).iter().all(|&other| is_meta(other));
            metas.sort_by_cached_key(|&id| (is_bound(id), search.candidate(id).0));
            metas.into_iter().for_each(|meta| search.run(std::iter::once(meta), usable));
        }
        let (built, unfolded) = Default::default();
        Self { choices: search.choices, built, unfolded }
    }

    /// The chosen term of the class.
    pub fn term(&mut self, graph: &Graph, terms: &mut Terms, class: Id) -> TermId {
        materialise(graph, terms, &mut self.built, class, |id| {
            self.choices[usize::from(graph.find(id))].unwrap_or(id)
        })
    }

    /// Whether a unification variable occurs in the chosen term of any of these classes.
    pub fn holds_meta(
        &self,
        graph: &Graph,
        terms: &Terms,
        classes: impl Iterator<Item = Id>,
    ) -> bool {
        let choice = |id: Id| self.choices[usize::from(graph.find(id))].unwrap_or(id);
        let nodes = post_order(classes.map(choice), |node, children| {
            children.extend(graph.children(node).iter().map(|&child| choice(child)));
        });
        nodes.into_iter().flatten().any(|node| graph.id_to_node(node).is_meta(terms))
    }

    /// The chosen term, but with every constructor shown that is not under a family.
    pub fn best(&mut self, graph: &Graph, terms: &mut Terms, class: Id) -> TermId {
        let root = graph.find(class);
        let order = post_order([root], |class, children| {
            if !self.unfolded.contains_key(&class) {
                children.extend(application(graph, class).into_iter().flatten());
            }
        });
        // Only an inconsistent closure has a cycle of applications.
        let Ok(order) = order else { return self.term(graph, terms, root) };
        for class in order {
            if !self.unfolded.contains_key(&class) {
                let term = match application(graph, class) {
                    Some([function, argument]) => {
                        terms.app(self.unfolded[&function], self.unfolded[&argument])
                    }
                    None => self.term(graph, terms, class),
                };
                self.unfolded.insert(class, term);
            }
        }
        self.unfolded[&root]
    }
}
