//! Views of a closure for people: its unions in order, its locals in reduced form, its classes.

use egg::{Id, Language};
use indexmap::IndexSet;

use super::describer::Describer;
use crate::outcome::{Settings, Trace};
use crate::solver::closure::convert::Originals;
use crate::solver::closure::extract::{Groups, ids};
use crate::solver::closure::graph::{Closure, Graph, State};
use crate::solver::closure::language::Node;
use crate::solver::closure::proof_log::Reason;
use crate::solver::extensions::inference::Inference;
use crate::solver::{Goal, Run};
use crate::term::{TermId, Terms};
use crate::theory::{Problem, Symbol};

pub(crate) fn trace(run: &Run, problem: &Problem, terms: &mut Terms, consistent: bool) -> Trace {
    let (graph, mut originals, mut trace) = (&run.graph, Originals::default(), Trace::default());
    for (&(first, second), reason) in
        graph.analysis.log.iter().flat_map(|log| log.edges.iter().zip(&log.reasons))
    {
        let rule = match *reason {
            Reason::Congruence => "congruence".to_owned(),
            Reason::Local(position) => problem.cite_local(position as usize),
            Reason::Decomposition { .. } => "decomposition".to_owned(),
            Reason::Axiom { family, position, .. } => {
                problem.cite_axiom(&problem.theory.families[&family].equations[position as usize])
            }
            Reason::Extension(_) => match Inference::of(reason) {
                Some(Inference::Injectivity { .. }) => "injectivity".to_owned(),
                Some(Inference::Lemma { position, .. }) => problem.cite_lemma(*position as usize),
                _ => "arithmetic".to_owned(),
            },
        };
        trace.steps.push((
            rule,
            (originals.term(graph, terms, first), originals.term(graph, terms, second)),
        ));
    }
    if consistent {
        // What has reduced follows from the axioms, and constructors follow by congruence.
        let mut describer = Describer::new(graph, terms, 32 + 2 * run.input as u64);
        let defined = ids(graph).filter(|&id| {
            !matches!(graph.id_to_node(id), Node::App(_) | Node::Constant(_))
                && graph.analysis.fired(id).is_none()
        });
        let equations: IndexSet<_> =
            defined.map(|id| (describer.application(id), describer.term(id))).collect();
        trace.locals = equations.into_iter().filter(|(left, right)| left != right).collect();
    }
    trace
}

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

pub(crate) fn picture(problem: &Problem, settings: &Settings, max_classes: usize) -> Picture {
    const MAX_NODES_IN_CLASS: usize = 12;
    let goals = problem.wanteds.iter().map(|wanted| Goal::new(wanted.sides)).collect();
    let state = State::new(
        &problem.theory,
        Terms::over(&problem.terms),
        crate::solver::extensions::for_theory(&problem.theory),
        false,
    );
    let Ok((mut run, _)) = Run::load(problem, settings, goals, state) else {
        return Picture { abridged: true, ..Picture::default() };
    };
    run.saturate(problem, settings);
    let (graph, members) = (&run.graph, Groups::members(&run.graph));
    let printer = problem.theory.printer(&graph.analysis.terms);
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
            let (name, kind, children) = uncurried(graph, id);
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
