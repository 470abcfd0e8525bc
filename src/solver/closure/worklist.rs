//! Works off the queues: decomposition, and one look at each family application.

use std::sync::Arc;

use egg::Id;
use smallvec::SmallVec;

use super::extension::Extensions;
use super::graph::{Closure, Gap, Graph};
use super::language::Node;
use super::matching::{Obstacle, obstacle};
use super::proof_log::Reason;
use super::rule;
use crate::theory::{Family, Matching, Theory};

/// Runs congruence and decomposition to their end, with up to `fuel` axiom steps in between.
///
/// It all happens inside one `rebuild`, whose unions call [`drain`] through the analysis: `rebuild`
/// visits every class, so calling it after each step would make a long chain of steps quadratic.
pub(crate) fn settle(graph: &mut Graph, fuel: usize) {
    graph.analysis.fuel = fuel;
    drain(graph);
    graph.analysis.hook_enabled = true;
    graph.rebuild();
    graph.analysis.awaits_congruence = false;
    graph.analysis.hook_enabled = false;
}

/// From now on every union decomposes at once, and fires nothing. For a driver other than `settle`.
pub(crate) fn decompose_eagerly(graph: &mut Graph) {
    settle(graph, 0);
    graph.analysis.hook_enabled = true;
}

#[inline(never)]
pub(super) fn drain(graph: &mut Graph) {
    decompose(graph);
    if graph.analysis.fuel > 0 && !graph.analysis.agenda.is_empty() {
        let theory = Arc::clone(&graph.analysis.theory);
        while graph.analysis.fuel > 0 && step(graph, &theory) {}
    }
}

/// Looks at the next queued application. Returns false if there is none, or firing has halted.
#[inline]
pub(crate) fn step(graph: &mut Graph, theory: &Theory) -> bool {
    if graph.analysis.is_halted() {
        return false;
    }
    let Some(node) = graph.analysis.dequeue() else { return false };
    match graph.id_to_node(node).family().and_then(|name| theory.family(name)) {
        None => _ = graph.analysis.gaps.insert(node, Gap::Unread),
        Some(family) => {
            if !family.is_plain() || !theory.lemmas().is_empty() {
                Extensions::each(graph, |extension, graph| extension.examine(graph, family, node));
            }
            if graph.is_unreduced(node) {
                examine(graph, family, node);
                graph.analysis.budget.pay_for_reads();
            }
        }
    }
    decompose(graph);
    true
}

#[inline]
fn decompose(graph: &mut Graph) {
    while let Some((first, second)) = graph.analysis.decompositions.pop() {
        match (graph.id_to_node(first), graph.id_to_node(second)) {
            (&Node::App(left), &Node::App(right)) => {
                for position in 0..2 {
                    graph.unite(left[position], right[position], |_| Reason::Decomposition {
                        first,
                        second,
                        position: position as u32,
                    });
                }
            }
            _ => _ = graph.analysis.clash.get_or_insert((first, second)),
        }
    }
}

/// Fires the first equation that applies. Any other that applies is compatible, and adds nothing.
#[inline]
fn examine(graph: &mut Graph, family: &Family, node: Id) {
    if family.equations.is_empty() && family.incomplete.is_none() {
        return;
    }
    let mut waits: SmallVec<[Id; 4]> = SmallVec::new();
    let candidates =
        family.index.matching(graph.children(node), |id| graph.symbol(id), |id| waits.push(id));
    for &position in &candidates {
        let Some(rewrite) = rule::rewrite(family, position as usize) else { continue };
        if let Some(found) = rewrite.searcher.search_eclass_with_limit(graph, node, 1) {
            if graph.analysis.begin_firing(node, position as usize) {
                rewrite.applier.apply_one(graph, node, &found.substs[0], None, rewrite.name);
            }
            return;
        }
    }
    if family.incomplete.is_some() {
        graph.analysis.gaps.insert(node, Gap::Incomplete);
    }
    let mut cost = 0;
    for position in candidates.into_iter().map(|position| position as usize) {
        cost += family.equations[position].template.left;
        let culprit = match obstacle(graph, family, position, graph.children(node)) {
            None => position,
            Some(Obstacle::NotApart { earlier, unknowns, read }) => {
                cost += read;
                waits.extend(unknowns);
                if family.equations[earlier].left_out().is_some() { earlier } else { position }
            }
            Some(other) => {
                waits.extend(other.classes());
                continue;
            }
        };
        if family.equations[culprit].left_out().is_some() {
            graph.analysis.gaps.entry(node).or_insert(Gap::LeftOut(culprit));
        }
    }
    graph.analysis.rest(node, cost + waits.len());
    for class in waits {
        graph.wait(node, class);
    }
}
