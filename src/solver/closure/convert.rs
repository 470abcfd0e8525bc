//! Terms into the e-graph, and ids back into terms.

use egg::{Id, Language};
use famsat_kernel::term::BottomUp;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::graph::{Closure, Graph, Ids, State};
use super::language::Node;
use super::proof_log::Reason;
use crate::term::{Pair, Shape, TermId, Terms};

#[inline]
pub(crate) fn add_pair(graph: &mut Graph, (left, right): Pair) -> Ids {
    (add_term(graph, left), add_term(graph, right))
}

/// Adds each distinct term once, and the value of each new call that has a shortcut.
#[inline]
pub(crate) fn add_term(graph: &mut Graph, root: TermId) -> Id {
    let Some(shortcuts) = graph.analysis.shortcuts.clone() else {
        return load(graph, root, |_, _| {});
    };
    let mut calls = Vec::new();
    let id = load(graph, root, |call, node| calls.push((call, node)));
    while let Some((call, node)) = calls.pop() {
        let Some(&value) = shortcuts.values.get(&call) else { continue };
        let result = load(graph, value, |call, node| calls.push((call, node)));
        graph.unite(node, result, |_| Reason::Evaluation((call, value)));
        if shortcuts.are_exhaustive {
            graph.analysis.mark_fired(node, 0);
        }
    }
    id
}

/// `added` hears of each new call.
#[inline(always)]
fn load(graph: &mut Graph, root: TermId, added: impl FnMut(TermId, Id)) -> Id {
    graph.analysis.loaded.get(root).unwrap_or_else(|| load_new(graph, root, added))
}

fn load_new(graph: &mut Graph, root: TermId, mut added: impl FnMut(TermId, Id)) -> Id {
    let mut parents: SmallVec<[TermId; 16]> = SmallVec::new();
    let mut term = root;
    loop {
        let node = match node_of(&graph.analysis, term) {
            Ok(node) => node,
            Err(child) => {
                parents.push(std::mem::replace(&mut term, child));
                continue;
            }
        };
        let is_call = node.family().is_some();
        let id = graph.add_uncanonical(node);
        if is_call {
            added(term, id);
        }
        graph.analysis.loaded.insert(term, id);
        let Some(parent) = parents.pop() else { return id };
        term = parent;
    }
}

/// The e-node for a term, or else its first child that has none yet.
#[inline(always)]
fn node_of(State { terms, loaded, .. }: &State, term: TermId) -> Result<Node, TermId> {
    let id = |child: TermId| loaded.get(child).ok_or(child);
    Ok(match terms.shape(term) {
        Shape::Atom(atom, _) if atom.is_constant() => Node::Constant(term),
        Shape::Atom(..) => Node::Variable(term),
        Shape::App(function, argument) => Node::App([id(function)?, id(argument)?]),
        Shape::Call(family, &[argument]) => Node::Call1(family, [id(argument)?]),
        Shape::Call(family, arguments) => {
            arguments.iter().try_for_each(|&argument| id(argument).map(drop))?;
            Node::call(family, arguments.iter().map(|&argument| id(argument).unwrap_or_default()))
        }
    })
}

/// The term of `node` with these children.
pub(crate) fn build(terms: &mut Terms, node: &Node, children: &[TermId]) -> TermId {
    match node {
        Node::Constant(leaf) | Node::Variable(leaf) => *leaf,
        Node::App(_) => terms.app(children[0], children[1]),
        _ => terms.call(node.discriminant().0, children),
    }
}

/// The term for `root`, where `choose` gives the key and the node that stand for an id.
/// The choices must form no cycle.
pub(crate) fn materialise(
    graph: &Graph,
    terms: &mut Terms,
    built: &mut FxHashMap<Id, TermId>,
    root: Id,
    choose: impl Fn(Id) -> Id,
) -> TermId {
    let children = |id: Id| graph.children(id).iter().map(|&child| choose(child));
    let mut walk = BottomUp::new(choose(root));
    while let Some(id) = walk.next(|id| built.contains_key(&id), children) {
        let children: SmallVec<[TermId; 4]> = children(id).map(|child| built[&child]).collect();
        built.insert(id, build(terms, graph.id_to_node(id), &children));
    }
    built[&choose(root)]
}

/// The terms that ids stand for: see "Ids are nodes" in [`closure`](super::graph).
#[derive(Default)]
pub(crate) struct Originals(FxHashMap<Id, TermId>);

impl Originals {
    pub fn term(&mut self, graph: &Graph, terms: &mut Terms, id: Id) -> TermId {
        materialise(graph, terms, &mut self.0, id, |id| id)
    }
}
