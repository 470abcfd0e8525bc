//! The part of a closure that is worth drawing.

use egg::{Id, Language};
use indexmap::IndexSet;

use crate::solver::closure::extract::Groups;
use crate::solver::closure::graph::{Closure, Graph};
use crate::solver::closure::language::Node;
use crate::solver::search::run::Run;
use crate::term::{Printer, TermId};
use crate::theory::Symbol;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum NodeKind {
    Constructor,
    Variable,
    Family,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PictureNode {
    pub label: String,
    pub kind: NodeKind,
    /// Positions in [`Picture::classes`].
    pub children: Vec<usize>,
}

#[derive(Debug, Default)]
pub(crate) struct PictureClass {
    pub nodes: Vec<PictureNode>,
    /// The positions of the wanteds that have a side here.
    pub wanteds: Vec<usize>,
}

/// The classes nearest to the wanteds, with curried applications drawn as one node.
#[derive(Debug, Default)]
pub(crate) struct Picture {
    pub classes: Vec<PictureClass>,
    /// Whether classes or nodes were left out to keep it readable.
    pub abridged: bool,
}

pub(crate) fn draw(run: &Run, printer: Printer<'_>, max_classes: usize) -> Picture {
    const MAX_NODES_IN_CLASS: usize = 12;
    let (graph, members) = (&run.graph, Groups::members(&run.graph));
    let sides = || {
        run.goals.iter().enumerate().flat_map(|(at, goal)| {
            [(at, graph.find(goal.classes.0)), (at, graph.find(goal.classes.1))]
        })
    };
    let mut roots = sides()
        .map(|(_, class)| class)
        .collect::<IndexSet<Id>>()
        .into_iter()
        .chain(run.locals.iter().map(|&local| graph.find(local)));
    let (mut order, mut picture) = (IndexSet::<Id>::new(), Picture::default());
    order.extend(roots.by_ref().take(2));
    while picture.classes.len() < max_classes {
        if picture.classes.len() == order.len() && !roots.any(|root| order.insert(root)) {
            break;
        }
        let mut nodes = IndexSet::new();
        for &id in members.get(order[picture.classes.len()]) {
            if nodes.len() == MAX_NODES_IN_CLASS {
                picture.abridged = true;
                break;
            }
            let (name, kind, mut children) = uncurried(graph, id);
            let layout = graph.analysis.theory.layout();
            match name {
                Some(name) if kind == NodeKind::Family => _ = children.drain(..layout.kinds(name)),
                Some(_) if layout.is_kinded() => {
                    children = children.into_iter().skip(1).step_by(2).collect()
                }
                None if layout.is_kinded()
                    && let Symbol::App(function, _) = graph.symbol(children[0]) =>
                {
                    children[0] = function
                }
                _ => {}
            }
            let label = name.map_or_else(|| "apply".to_owned(), |name| printer.brief(name));
            let children =
                children.into_iter().map(|child| order.insert_full(graph.find(child)).0).collect();
            nodes.insert(PictureNode { label, kind, children });
        }
        picture
            .classes
            .push(PictureClass { nodes: nodes.into_iter().collect(), wanteds: Vec::new() });
    }
    picture.abridged |=
        order.len() > picture.classes.len() || roots.any(|root| !order.contains(&root));
    for (wanted, class) in sides() {
        if let Some(class) = order.get_index_of(&class).and_then(|at| picture.classes.get_mut(at)) {
            class.wanteds.push(wanted);
        }
    }
    picture
}

/// The name, kind and arguments of a node. An application whose head is no constructor has no name.
fn uncurried(graph: &Graph, id: Id) -> (Option<TermId>, NodeKind, Vec<Id>) {
    /// An inconsistent closure may have a cycle of applications.
    const MAX_ARGUMENTS: usize = 16;
    let node = graph.id_to_node(id);
    let kind = match *node {
        Node::App([mut function, argument]) => {
            let mut arguments = vec![argument];
            while arguments.len() < MAX_ARGUMENTS {
                match graph.symbol(function) {
                    Symbol::App(inner, argument) => {
                        arguments.insert(0, argument);
                        function = inner;
                    }
                    Symbol::Constant(name) => {
                        return (Some(name), NodeKind::Constructor, arguments);
                    }
                    Symbol::Unknown => break,
                }
            }
            return (None, NodeKind::Constructor, node.children().to_vec());
        }
        Node::Constant(_) => NodeKind::Constructor,
        Node::Variable(_) => NodeKind::Variable,
        _ => NodeKind::Family,
    };
    (Some(node.discriminant().0), kind, node.children().to_vec())
}
