//! Takes a wanted apart in the closure: to refute it, and to find the parts that do not hold.

use egg::Id;
use rustc_hash::FxHashSet;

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

/// Every step of unification is a consequence of the sides' being equal, so failure refutes.
pub(crate) fn refute(graph: &Graph, goal: Ids) -> Option<Refutation> {
    let symbol = |class: Id| graph.symbol(class).map(|child| graph.find(child));
    let mut unifier = match unify(graph, goal, |_, _| {}) {
        Ok(unifier) => unifier,
        Err((first, second)) => return Some(Refutation::Clash(first, second)),
    };
    let bindings = std::mem::take(&mut unifier.bindings);
    let roots: Vec<Id> = bindings.iter().map(|&(unknown, _)| unifier.find(unknown)).collect();
    let cyclic = post_order(roots, |class, children| {
        if let Symbol::App(function, argument) = symbol(class) {
            children.extend([unifier.find(function), unifier.find(argument)]);
        }
    });
    let on_cycle = cyclic.err()?;
    let &(unknown, application) = bindings
        .iter()
        .find(|&&(unknown, _)| unifier.find(unknown) == on_cycle)
        .or(bindings.first())?;
    Some(Refutation::Occurs(unknown, application))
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

/// The pairs of different classes that are left when both are decomposed as far as possible.
pub(crate) fn open_pairs(graph: &Graph, goal: Ids) -> Vec<Ids> {
    let (mut open, mut seen) = (Vec::new(), FxHashSet::default());
    // The flag says that the pair is the function part of one whose constructors were compared.
    let mut stack = vec![(goal.0, goal.1, false)];
    // Two cyclic or shared structures can have far more pairs than classes.
    let mut budget = 1000 + 4 * graph.nodes().len();
    while let Some((left, right, compared)) = stack.pop() {
        let (a, b) = (graph.find(left), graph.find(right));
        if a == b || !seen.insert((a.min(b), a.max(b))) {
            continue;
        }
        budget = budget.saturating_sub(1);
        let differ = || matches!((constructor(graph, a), constructor(graph, b)), (Some(first), Some(second)) if first != second);
        match (graph.symbol(a), graph.symbol(b)) {
            _ if budget == 0 => open.push((a, b)),
            (Symbol::App(f, x), Symbol::App(g, y)) if compared || !differ() => {
                stack.extend([(x, y, false), (f, g, true)])
            }
            (Symbol::Unknown, Symbol::Unknown) => {
                let mut extensions = graph.analysis.extensions.iter();
                let exact = extensions.find_map(|extension| extension.equivalent(graph, (a, b)));
                let is_new = |x: Id, y: Id| {
                    !seen.contains(&(
                        graph.find(x).min(graph.find(y)),
                        graph.find(x).max(graph.find(y)),
                    ))
                };
                match exact {
                    Some(pairs) if pairs.iter().all(|&(x, y)| is_new(x, y)) => {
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
