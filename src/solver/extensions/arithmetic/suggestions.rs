//! What arithmetic has to offer where it has proved all that it can.

use egg::Id;
use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::view::View;
use crate::arithmetic::Model;
use crate::solver::closure::graph::{Closure, Graph, Ids};
use crate::solver::closure::language::Node;
use crate::term::{Atom, Pair, TermId, Terms};
use crate::theory::{Builtin, Relation, Sign};

#[derive(Clone, Debug, Default)]
pub(crate) struct Suggestions {
    /// The goals that contradict the facts.
    pub(super) refuted: FxHashSet<Ids>,
    /// Terms `a <=? b` whose outcome would let the closure go on, those under a goal first.
    pub splits: Vec<TermId>,
    /// What the partial operations need, and that factors are not 0.
    pub domains: Vec<Relation>,
    pub factors: Vec<Relation>,
    /// Solutions of the facts, and the variables that they are about, each with the term of its class.
    models: Vec<Model>,
    variables: Vec<Pair>,
}

impl Suggestions {
    /// Only a closure with one goal is split, or searched for a counterexample.
    pub(super) fn new(
        view: &mut View<'_>,
        terms: &mut Terms,
        models: Vec<Model>,
        coincidences: &[Pair],
        refuted: Vec<Ids>,
    ) -> Self {
        let mut suggestions = Self { refuted: refuted.into_iter().collect(), ..Self::default() };
        if let [goal] = &view.goals[..] {
            let below = below(view.graph, goal.classes);
            suggestions.splits = splits(view, terms, &below, coincidences);
            suggestions.find_guards(view, terms, &below);
            suggestions.variables = view.variables(terms, Atom::Var);
            // Among symbols, or on ill-kinded input, a solution in naturals shows nothing.
            if view.misfits(terms).is_empty() && !view.orders_text() {
                suggestions.models = models;
            }
        }
        suggestions
    }

    /// Whether arithmetic has had no part in the closure, or nothing to say.
    pub fn is_empty(&self) -> bool {
        self.splits.is_empty() && self.variables.is_empty() && self.domains.is_empty()
    }

    fn find_guards(&mut self, view: &View<'_>, terms: &mut Terms, below: &FxHashSet<Id>) {
        let mut operations: Vec<_> = view.operations.iter().collect();
        operations.sort_by_key(|operation| !below.contains(&view.graph.find(operation.node)));
        let [one, two] = ["1", "2"].map(|digits| terms.atom(Atom::Nat, digits));
        let mut domains = IndexSet::new();
        let mut factors = IndexSet::new();
        for (builtin, [a, b]) in
            operations.into_iter().filter_map(|operation| Builtin::applied(terms, operation.term))
        {
            match builtin {
                Builtin::Subtract => domains.extend([(b, a)]),
                Builtin::Div | Builtin::Mod | Builtin::DivRU | Builtin::Log2 => {
                    domains.extend([(one, b)])
                }
                Builtin::FLog | Builtin::CLog => domains.extend([(two, a), (one, b)]),
                Builtin::Multiply | Builtin::Gcd | Builtin::Lcm => {
                    factors.extend([(one, a), (one, b)])
                }
                Builtin::Power => factors.extend([(one, a), (one, b), (two, a)]),
                _ => {}
            }
        }
        let relations = |bounds: IndexSet<Pair>| {
            let symbolic = bounds
                .into_iter()
                .filter(|&(low, high)| !terms.is_rigid(low) || !terms.is_rigid(high));
            symbolic.map(|(low, high)| Relation::new(low, Sign::AtMost, high)).collect()
        };
        self.domains = relations(domains);
        self.factors = relations(factors);
    }

    /// Values for the variables, under which the facts hold and the goal may fail; the likeliest first.
    pub fn assignments(&mut self, terms: &mut Terms) -> IndexSet<Vec<Pair>> {
        let turn = self.models.len().min(1);
        self.models.rotate_left(turn);
        let assignment = |model: &mut Model| {
            let value = |&(variable, term): &Pair| {
                let value = model.value(terms, term)?;
                Some((variable, terms.atom(Atom::Nat, &value.to_string())))
            };
            let values: Vec<Pair> = self.variables.iter().map(value).collect::<Option<_>>()?;
            (!values.is_empty()).then_some(values)
        };
        self.models.iter_mut().filter_map(assignment).collect()
    }
}

/// The classes that the sides of a goal are built from.
fn below(graph: &Graph, (left, right): Ids) -> FxHashSet<Id> {
    let mut classes = FxHashSet::default();
    let mut stack = vec![left, right];
    while let Some(id) = stack.pop() {
        if classes.insert(graph.find(id)) {
            match graph.head(id) {
                Some(head) => stack.extend(graph.children(head)),
                None => {
                    let stuck = graph.members(id).filter(|&node| graph.is_unreduced(node));
                    stack.extend(stuck.flat_map(|node| graph.children(node)));
                }
            }
        }
    }
    classes
}

fn splits(
    view: &View<'_>,
    terms: &mut Terms,
    below: &FxHashSet<Id>,
    coincidences: &[Pair],
) -> Vec<TermId> {
    let graph = view.graph;
    let is_elsewhere = |node: Id| !below.contains(&graph.find(node));
    let mut orders: Vec<(bool, Pair)> = Vec::new();
    for comparison in view.comparisons.iter().filter(|comparison| matters(view, comparison.node)) {
        let Some((builtin, [a, b])) = Builtin::applied(terms, comparison.term) else { continue };
        orders.push((is_elsewhere(comparison.node), (a, b)));
        if builtin != Builtin::AtMost {
            orders.push((is_elsewhere(comparison.node), (b, a)));
        }
    }
    let awaited = view.awaited.iter().map(|&(node, equation)| (is_elsewhere(node), equation));
    for (is_elsewhere, (a, b)) in
        awaited.chain(coincidences.iter().map(|&equation| (true, equation)))
    {
        orders.extend([(is_elsewhere, (a, b)), (is_elsewhere, (b, a))]);
    }
    orders.sort_by_key(|order| order.0);
    let zero = terms.atom(Atom::Nat, "0");
    let open = orders.into_iter().map(|order| order.1).filter(|&(a, _)| a != zero);
    let comparisons: IndexSet<TermId> =
        open.map(|(a, b)| Builtin::AtMost.call(terms, [a, b])).collect();
    let known: FxHashSet<TermId> = view.facts.iter().map(|fact| fact.0).collect();
    comparisons.into_iter().filter(|comparison| !known.contains(comparison)).collect()
}

/// Whether more than arithmetic hangs on the outcome of a comparison.
fn matters(view: &View<'_>, node: Id) -> bool {
    let graph = view.graph;
    let is_stuck =
        |other: Id| graph.id_to_node(other).family().is_some() && graph.is_unreduced(other);
    let open = view.goals.iter().flat_map(|goal| &goal.open);
    let mut pairs = open.flat_map(|&(left, right)| [(left, right), (right, left)]);
    graph[node].parents().any(is_stuck)
        || graph.members(node).any(|other| {
            other != node
                && (is_stuck(other) || matches!(graph.id_to_node(other), Node::Variable(_)))
        })
        || pairs.any(|(side, other)| graph.same(side, node) && graph.head(other).is_none())
}
