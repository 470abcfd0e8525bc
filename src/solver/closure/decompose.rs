//! Takes a wanted apart in the closure: to refute it, and to find the parts that do not hold.

use egg::Id;
use rustc_hash::FxHashSet;

use super::containment::Containment;
use super::graph::{Closure, Graph, Ids};
use super::unifier::Unifier;
use crate::term::{TermId, post_order};
use crate::theory::Symbol;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Refutation {
    Clash(Id, Id),
    /// The first would have to equal the second, which holds it under constructors alone.
    Occurs(Id, Id),
    /// Assuming the wanted made the closure inconsistent.
    Assumption,
    /// An extension has shown it.
    Extension,
}

/// Unifies the two classes on the side, or returns two that clash. `visit` hears of each pair that is
/// made equal, and may add what follows from it.
pub(crate) fn unify(
    graph: &Graph,
    (left, right): Ids,
    mut visit: impl FnMut(Ids, &mut Vec<Ids>),
) -> Result<Unifier<Id>, Ids> {
    let symbol = |class: Id| graph.symbol(class).map(|child| graph.find(child));
    let implied = |first: Id, second: Id, pairs: &mut Vec<Ids>| {
        for extension in graph.analysis.extensions.iter() {
            extension.implied(graph, (first, second), pairs);
        }
        visit((first, second), pairs);
    };
    let mut unifier = Unifier::default();
    unifier.unify(vec![(graph.find(left), graph.find(right))], symbol, implied)?;
    Ok(unifier)
}

/// Refutes goals in a closure that does not change meanwhile.
pub(crate) struct Refuter<'a> {
    graph: &'a Graph,
    /// The classes that occurs checks have visited.
    visited: usize,
    /// Built once those checks have cost as much as it does.
    containment: Option<Containment>,
}

impl<'a> Refuter<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        Self { graph, visited: 0, containment: None }
    }

    pub fn graph(&self) -> &'a Graph {
        self.graph
    }

    /// Every step of unification is a consequence of the sides' being equal, so failure refutes.
    pub fn refute(&mut self, goal: Ids) -> Option<Refutation> {
        let found = match unify(self.graph, goal, |_, _| {}) {
            Ok(unifier) if unifier.bindings.is_empty() => None,
            Ok(unifier) => {
                self.occurs_check(unifier).map(|(inner, outer)| Refutation::Occurs(inner, outer))
            }
            Err((first, second)) => Some(Refutation::Clash(first, second)),
        };
        let mut extensions = self.graph.analysis.extensions.iter();
        if found.is_none() && extensions.any(|extension| extension.refutes(self.graph, goal)) {
            return Some(Refutation::Extension);
        }
        found
    }

    fn occurs_check(&mut self, mut unifier: Unifier<Id>) -> Option<Ids> {
        let graph = self.graph;
        if self.containment.is_none() && self.visited > graph.nodes().len() {
            self.containment = Some(Containment::new(graph));
        }
        let bindings = std::mem::take(&mut unifier.bindings);
        // The closure has no cycle, so any that the unifier makes runs through an unknown that it binds.
        let mut bound = Vec::new();
        if let Some(containment) = &self.containment {
            let is_inside = |&&(unknown, application): &&Ids| {
                containment.surely_under(application).contains(&containment.number(unknown))
            };
            if let Some(&found) = bindings.iter().find(is_inside) {
                return Some(found);
            }
            let unknowns = unifier.linked().filter(|&class| graph.head(class).is_none());
            bound.extend(unknowns.map(|class| containment.number(class)));
            bound.sort_unstable();
        }
        let may_hold_bound = |class: Id| {
            self.containment.as_ref().is_none_or(|containment| {
                let under = containment.perhaps_under(class);
                let first = bound.partition_point(|&number| number < under.start);
                bound.get(first).is_some_and(|number| under.contains(number))
            })
        };
        let roots: Vec<Id> = bindings.iter().map(|&(unknown, _)| unifier.find(unknown)).collect();
        let cyclic = post_order(roots, |class, children| {
            self.visited += 1;
            if let Symbol::App(function, argument) = graph.symbol(class)
                && may_hold_bound(class)
            {
                children.extend([function, argument].map(|child| unifier.find(graph.find(child))));
            }
        });
        let on_cycle = cyclic.err()?;
        let culprit = bindings.iter().find(|&&(unknown, _)| unifier.find(unknown) == on_cycle);
        culprit.or(bindings.first()).copied()
    }
}

/// The constructor at the end of a chain of applications, and the length of the chain.
pub(crate) fn constructor(graph: &Graph, mut class: Id) -> Option<(TermId, usize)> {
    for length in 0..graph.nodes().len() {
        match graph.symbol(class) {
            Symbol::App(function, _) => class = function,
            Symbol::Constant(constant) => return Some((constant, length)),
            Symbol::Unknown => break,
        }
    }
    None
}

/// The kinds of the arguments of two kinded applications, unless they are the same.
pub(crate) fn argument_kinds(graph: &Graph, (left, right): Ids) -> Option<Ids> {
    let kind = |class: Id| match graph.symbol(class) {
        Symbol::App(half, _) if let Symbol::App(_, kind) = graph.symbol(half) => {
            Some(graph.find(kind))
        }
        _ => None,
    };
    if !graph.analysis.theory.layout().is_kinded() {
        return None;
    }
    kind(left).zip(kind(right)).filter(|(first, second)| first != second)
}

/// The pairs of different classes that are left when both are decomposed as far as possible.
pub(crate) fn open_pairs(graph: &Graph, goal: Ids) -> Vec<Ids> {
    let (mut open, mut seen) = (Vec::new(), FxHashSet::default());
    let unordered = |a: Id, b: Id| (a.min(b), a.max(b));
    // The flag says that the pair is the function part of one whose constructors were compared.
    let mut stack = vec![(goal.0, goal.1, false)];
    // Two cyclic or shared structures can have far more pairs than classes.
    let mut budget = 1000 + 4 * graph.nodes().len();
    while let Some((left, right, compared)) = stack.pop() {
        let (a, b) = (graph.find(left), graph.find(right));
        if a == b || !seen.insert(unordered(a, b)) {
            continue;
        }
        budget = budget.saturating_sub(1);
        let differ = || matches!((constructor(graph, a), constructor(graph, b)), (Some(first), Some(second)) if first != second);
        match (graph.symbol(a), graph.symbol(b)) {
            _ if budget == 0 => open.push((a, b)),
            (Symbol::App(mut f, x), Symbol::App(mut g, y)) if compared || !differ() => {
                if graph.analysis.theory.layout().is_kinded()
                    && let (Symbol::App(first, _), Symbol::App(second, _)) =
                        (graph.symbol(f), graph.symbol(g))
                {
                    // Kinds alone would say little, and nothing that different arguments do not.
                    if graph.same(x, y) && argument_kinds(graph, (a, b)).is_some() {
                        open.push((a, b));
                        continue;
                    }
                    (f, g) = (first, second);
                }
                stack.extend([(x, y, false), (f, g, true)])
            }
            (Symbol::Unknown, _) | (_, Symbol::Unknown) => {
                let mut extensions = graph.analysis.extensions.iter();
                let exact = extensions.find_map(|extension| extension.equivalent(graph, (a, b)));
                let is_new =
                    |&(x, y): &Ids| !seen.contains(&unordered(graph.find(x), graph.find(y)));
                match exact {
                    Some(pairs) if pairs.iter().all(is_new) => {
                        stack.extend(pairs.into_iter().rev().map(|(x, y)| (x, y, false)));
                    }
                    _ => open.push((a, b)),
                }
            }
            _ => open.push((a, b)),
        }
    }
    open
}
