//! Applications that might have reduced if famsat knew more, and the wanteds that they touch.

use std::collections::hash_map::Entry;

use egg::Id;
use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Closure, Gap, Graph};

/// For each class that holds or is built from an unreduced gap, the node with the gap.
pub(crate) struct Reach {
    classes: FxHashMap<Id, Id>,
    /// A gap under a local may lead to any merge.
    through_locals: Option<Id>,
}

impl Reach {
    pub fn new(graph: &Graph, locals: &[Id]) -> Self {
        let state = &graph.analysis;
        let gaps = state.gaps.keys().rev().filter(|&&node| graph.is_unreduced(node));
        let mut stack: Vec<(Id, Id)> = gaps.map(|&node| (node, node)).collect();
        let mut classes = FxHashMap::default();
        while let Some((node, gap)) = stack.pop() {
            if let Entry::Vacant(entry) = classes.entry(graph.find(node)) {
                entry.insert(gap);
                // An application that has reduced no longer depends on its arguments, unless a lemma reads them.
                let matters = |&parent: &Id| {
                    state.fired(parent).is_none() || !state.theory.lemmas().is_empty()
                };
                stack.extend(graph[node].parents().filter(matters).map(|parent| (parent, gap)));
            }
        }
        let through_locals = if classes.is_empty() {
            None
        } else {
            locals.iter().find_map(|&local| classes.get(&graph.find(local)).copied())
        };
        Self { classes, through_locals }
    }

    pub fn is_empty(&self) -> bool {
        self.classes.is_empty()
    }

    /// A gap that might matter to an equation between these classes.
    pub fn gap(&self, graph: &Graph, mut classes: impl Iterator<Item = Id>) -> Option<(Id, Gap)> {
        let nearest = classes.find_map(|class| self.classes.get(&graph.find(class)).copied());
        let node = nearest.or(self.through_locals)?;
        Some((node, graph.analysis.gaps[&node]))
    }
}

/// The classes whose best terms may still change, because they hold an application that is queued.
pub(crate) fn unfinished(graph: &Graph) -> FxHashSet<Id> {
    let is_shown = |&node: &Id| match graph.head(node) {
        Some(_) => graph.id_to_node(node).family().is_none(),
        None => graph.is_unreduced(node),
    };
    let mut stack: Vec<Id> = graph.analysis.agenda.nodes().filter(is_shown).collect();
    let mut classes = FxHashSet::default();
    while let Some(node) = stack.pop() {
        if classes.insert(graph.find(node)) {
            stack.extend(graph[node].parents().filter(is_shown));
        }
    }
    classes
}
