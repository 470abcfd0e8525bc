//! Matches a side of a lemma against the e-graph, by backtracking, within the budget.
//!
//! egg's own matcher cannot be stopped inside a class, where a search may be exponential.

use std::rc::Rc;

use egg::{Id, Language};
use rustc_hash::{FxHashMap, FxHashSet};

use super::triggers::Trigger;
use crate::solver::budget::Budget;
use crate::solver::closure::graph::{Closure, Graph};
use crate::solver::closure::language::Node;
use crate::solver::closure::matching::{Slots, unset, unset_slots};
use crate::term::{Part, Template, TermId};

/// Nodes that are tried for one unit of effort.
const TRIES_PER_EFFORT: usize = 8;

/// What it remembers holds until the e-graph changes.
pub(super) struct Matcher<'a> {
    graph: &'a Graph,
    budget: &'a mut Budget,
    tries: usize,
    /// The search is given up after this many tries.
    pub max_tries: usize,
    /// The applications of a family in a class, less those that are congruent to another.
    calls: FxHashMap<(Id, TermId), Rc<[Id]>>,
    /// Whether a pattern could fit a class, if its variables were all different.
    feasible: FxHashMap<(TermId, Id), bool>,
    /// The classes whose heads or unions might let a failed match go on.
    pub waits: Vec<Id>,
}

/// One trigger's search.
struct TriggerSearch<'a> {
    template: &'a Template,
    slots: Slots,
    found: &'a mut Vec<Slots>,
    limit: usize,
}

impl<'a> Matcher<'a> {
    pub fn new(graph: &'a Graph, budget: &'a mut Budget) -> Self {
        Self {
            graph,
            budget,
            tries: 0,
            max_tries: usize::MAX,
            calls: FxHashMap::default(),
            feasible: FxHashMap::default(),
            waits: Vec::new(),
        }
    }

    /// Adds the matches at `node` to `found`, until that holds `limit`.
    pub fn search(&mut self, trigger: &Trigger, node: Id, found: &mut Vec<Slots>, limit: usize) {
        let lemma = &self.graph.analysis.theory.lemmas()[trigger.lemma];
        let template = &*lemma.equation.template;
        let mut slots = unset_slots(template);
        for &part in &lemma.rigid {
            let Some(id) = self.graph.analysis.loaded.get(template.sources[part]) else { return };
            slots[part] = id;
        }
        self.try_node(&mut TriggerSearch { template, slots, found, limit }, &trigger.parts, node);
    }

    /// Counts a try. Returns whether the search may go on.
    fn tick(&mut self) -> bool {
        self.tries += 1;
        self.tries <= self.max_tries
            && self.budget.spend(usize::from(self.tries.is_multiple_of(TRIES_PER_EFFORT)))
    }

    /// Matches `parts`, each against the class in its slot.
    fn descend(&mut self, search: &mut TriggerSearch<'_>, parts: &[usize]) {
        let Some(&part) = parts.first() else { return search.found.push(search.slots.clone()) };
        let class = search.slots[part];
        let pattern = &search.template.parts[part];
        let Part::Call(family, children) = pattern else {
            return match self.graph.head(class) {
                Some(head) => self.try_node(search, parts, head),
                None => self.waits.push(class),
            };
        };
        if children.iter().all(|&child| search.slots[child as usize] != unset()) {
            let known = Node::of(pattern, &search.slots).and_then(|node| self.graph.lookup(node));
            if known.is_some_and(|known| self.graph.same(known, class)) {
                self.descend(search, &parts[1..]);
            }
            return;
        }
        for &node in self.calls(class, *family).iter() {
            if search.found.len() >= search.limit || !self.tick() {
                break;
            }
            self.try_node(search, parts, node);
        }
    }

    /// Matches the first of `parts` against `node`, and then the rest.
    fn try_node(&mut self, search: &mut TriggerSearch<'_>, parts: &[usize], node: Id) {
        let template = search.template;
        let pattern = &template.parts[parts[0]];
        let node = self.graph.id_to_node(node);
        if !has_shape(node, pattern) {
            return;
        }
        let mut assigned: smallvec::SmallVec<[usize; 4]> = smallvec::SmallVec::new();
        let fits = pattern.children().iter().zip(node.children()).all(|(&child, &class)| {
            let child = child as usize;
            let earlier = search.slots[child];
            if earlier == unset() {
                search.slots[child] = class;
                assigned.push(child);
                return self.is_feasible(template, child, class);
            }
            self.graph.same(earlier, class) || {
                self.waits.extend([earlier, class]);
                false
            }
        });
        if fits {
            self.descend(search, &parts[1..]);
        }
        for child in assigned {
            search.slots[child] = unset();
        }
    }

    /// Fails early where one argument can never match, before the choices for the others multiply.
    fn is_feasible(&mut self, template: &Template, part: usize, class: Id) -> bool {
        let pattern = &template.parts[part];
        let fits = |matcher: &mut Self, node: Id| {
            let node = matcher.graph.id_to_node(node);
            let mut pairs = pattern.children().iter().zip(node.children());
            has_shape(node, pattern)
                && pairs
                    .all(|(&child, &class)| matcher.is_feasible(template, child as usize, class))
        };
        match pattern {
            Part::Var(_) => true,
            Part::Call(family, _) => {
                let key = (template.sources[part], self.graph.find(class));
                if let Some(&known) = self.feasible.get(&key) {
                    return known;
                }
                let calls = self.calls(class, *family);
                let is_feasible = calls.iter().any(|&node| self.tick() && fits(self, node));
                self.feasible.insert(key, is_feasible);
                is_feasible
            }
            _ => match self.graph.head(class) {
                Some(head) => fits(self, head),
                None => {
                    self.waits.push(class);
                    false
                }
            },
        }
    }

    fn calls(&mut self, class: Id, family: TermId) -> Rc<[Id]> {
        let graph = self.graph;
        let key = (graph.find(class), family);
        if let Some(known) = self.calls.get(&key) {
            return Rc::clone(known);
        }
        let members = graph.members(class).take_while(|_| self.tick());
        let mut calls: Vec<Id> =
            members.filter(|&node| graph.id_to_node(node).family() == Some(family)).collect();
        if calls.len() > 1 {
            let mut seen = FxHashSet::default();
            calls.sort_unstable();
            calls.retain(|&node| seen.insert(canonical(graph, node)));
        }
        Rc::clone(self.calls.entry(key).or_insert(calls.into()))
    }
}

/// The node with its children's classes for children, which is the same for congruent nodes.
pub(super) fn canonical(graph: &Graph, node: Id) -> Node {
    graph.id_to_node(node).clone().map_children(|child| graph.find(child))
}

fn has_shape(node: &Node, pattern: &Part) -> bool {
    match (pattern, node) {
        (Part::Constant(wanted), Node::Constant(found)) => wanted == found,
        (Part::App(_), Node::App(_)) => true,
        (Part::Call(family, children), _) => {
            node.family() == Some(*family) && node.len() == children.len()
        }
        _ => false,
    }
}
