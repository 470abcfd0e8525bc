//! Puts definitions for variables, so that a local such as `v = F a b` costs no e-node for `v` and no union.
//!
//! Terms that the locals make equal are then mostly one e-node from the start, with no congruence to run.

use super::convert::add_term;
use super::graph::{Closure, Graph};
use super::proof_log::Reason;
use super::worklist::settle;
use crate::limits::Interrupt;
use crate::term::{Atom, Pair, TermId};

#[derive(Clone, Copy, PartialEq)]
enum Definition {
    None,
    Waiting(TermId),
    /// The definition is being added to the e-graph.
    Open(TermId),
}

/// Lets variables stand for the e-nodes of their definitions, if a quarter of the locals define one, and
/// returns those variables. The e-graph can then give no proofs. The locals must still be added.
pub(crate) fn introduce(
    graph: &mut Graph,
    locals: impl ExactSizeIterator<Item = Pair>,
    interrupt: &Interrupt,
) -> Vec<TermId> {
    let terms = &graph.analysis.terms;
    let mut definitions = vec![Definition::None; terms.len()];
    let mut stack = Vec::new();
    let count = locals.len();
    for (left, right) in locals {
        let is_free = |&(side, _): &Pair| {
            terms.is_atom(side, Atom::Var) && definitions[side.index()] == Definition::None
        };
        if let Some((variable, value)) = [(left, right), (right, left)].into_iter().find(is_free) {
            definitions[variable.index()] = Definition::Waiting(value);
            stack.push(variable);
        }
    }
    if 4 * stack.len() < count {
        return Vec::new();
    }
    let mut aliases = Vec::with_capacity(stack.len());
    for tick in 0.. {
        let Some(&term) = stack.last() else { break };
        if interrupt.is_due_at(tick) {
            break;
        }
        let (loaded, terms) = (&mut graph.analysis.loaded, &graph.analysis.terms);
        let missing = match definitions[term.index()] {
            _ if loaded.get(term).is_some() => None,
            Definition::Waiting(value) | Definition::Open(value)
                if let Some(id) = loaded.get(value) =>
            {
                loaded.insert(*aliases.push_mut(term), id);
                None
            }
            Definition::Waiting(value) => {
                definitions[term.index()] = Definition::Open(value);
                Some(value)
            }
            // It occurs in its own definition, and so needs an e-node.
            Definition::Open(_) => None,
            Definition::None => {
                terms.children(term).iter().copied().find(|&child| loaded.get(child).is_none())
            }
        };
        match missing {
            Some(part) => stack.push(part),
            None => {
                add_term(graph, term);
                stack.pop();
            }
        }
    }
    aliases
}

/// Gives each of these variables an e-node in its class, so that a residual can name it.
pub(crate) fn restore(graph: &mut Graph, aliases: &[TermId]) {
    for &variable in aliases {
        let class = add_term(graph, variable);
        let node = graph.add_atom(variable);
        graph.unite(class, node, |_| Reason::Congruence);
    }
    settle(graph, 0);
}
