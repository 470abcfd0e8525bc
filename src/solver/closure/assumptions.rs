//! What the closure assumes of egg beyond its documentation, with a test for each. egg's version is
//! pinned; these must pass before it is raised.
//!
//! 1. Ids count up from 0, and `id_to_node` keeps a node as it was first added.
//! 2. `pre_union` is given the two congruent nodes themselves, not their roots.
//! 3. If `merge` reports no change, no node is made again: the default `remake` would call `make`.
//! 4. `modify` runs after each union inside `rebuild`, which also finishes what it starts.
//! 5. Congruence does not read a class's list of nodes, so the list may be emptied.
//! 6. Of two classes with equally many parents, `union` keeps the first as the root.

use std::cell::RefCell;

use egg::{Analysis, DidMerge, EGraph, Id, Justification, SymbolLang};

type Graph = EGraph<SymbolLang, Spy>;

#[derive(Default)]
struct Spy {
    made: usize,
    unions: RefCell<Vec<[Id; 2]>>,
    /// A union for `modify` to make.
    follow_up: Option<(Id, Id)>,
}

impl Analysis<SymbolLang> for Spy {
    type Data = ();

    fn make(graph: &mut Graph, _: &SymbolLang, _: Id) {
        graph.analysis.made += 1;
    }

    fn pre_union(graph: &Graph, first: Id, second: Id, _: &Option<Justification>) {
        graph.analysis.unions.borrow_mut().push([first.min(second), first.max(second)]);
    }

    fn merge(&mut self, _: &mut (), _: ()) -> DidMerge {
        DidMerge(false, false)
    }

    fn modify(graph: &mut Graph, _: Id) {
        if let Some((first, second)) = graph.analysis.follow_up.take() {
            graph.union(first, second);
        }
    }
}

/// Four variables, and `f` of each.
fn graph() -> (Graph, [Id; 4], [Id; 4]) {
    let mut graph = Graph::default();
    let leaves = ["a", "b", "c", "d"].map(|name| graph.add_uncanonical(SymbolLang::leaf(name)));
    let calls = leaves.map(|leaf| graph.add_uncanonical(SymbolLang::new("f", vec![leaf])));
    (graph, leaves, calls)
}

#[test]
fn an_id_stands_for_the_node_as_it_was_added() {
    let (mut graph, [a, b, ..], _) = graph();
    graph.union(a, b);
    let node = SymbolLang::new("g", vec![a, b]);
    let id = graph.add_uncanonical(node.clone());
    graph.rebuild();
    assert_eq!((usize::from(id), graph.id_to_node(id)), (8, &node));
}

#[test]
fn a_congruence_names_its_two_nodes() {
    let (mut graph, [a, b, c, d], [fa, fb, ..]) = graph();
    graph.union(c, fa);
    graph.union(d, fb);
    graph.union(a, b);
    graph.rebuild();
    assert!(graph.analysis.unions.borrow().contains(&[fa, fb]));
}

#[test]
fn each_node_is_made_once() {
    let (mut graph, [a, b, ..], _) = graph();
    graph.union(a, b);
    graph.rebuild();
    assert_eq!(graph.analysis.made, graph.nodes().len());
}

#[test]
fn one_rebuild_finishes_what_the_hook_starts() {
    let (mut graph, [a, b, c, d], [.., fc, fd]) = graph();
    graph.union(a, b);
    graph.analysis.follow_up = Some((c, d));
    graph.rebuild();
    assert_eq!(graph.find(fc), graph.find(fd));
}

#[test]
fn congruence_needs_no_lists_of_nodes() {
    let (mut graph, [a, b, ..], [fa, fb, ..]) = graph();
    graph.classes_mut().for_each(|class| class.nodes = Vec::new());
    graph.union(a, b);
    graph.rebuild();
    assert_eq!(graph.find(fa), graph.find(fb));
}

#[test]
fn a_tie_keeps_the_first_root() {
    let (mut graph, [a, b, c, d], _) = graph();
    graph.union(a, b);
    graph.union(d, c);
    assert_eq!([graph.find(b), graph.find(c)], [a, d]);
}
