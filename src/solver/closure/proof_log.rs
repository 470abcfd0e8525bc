//! The reason for every union, kept while solving if a proof is wanted.
//!
//! Only unions of different classes are kept, so the edges form a forest. The path between two ids
//! never changes once they are joined, so an edge's premises always rest on older edges.

use std::any::Any;
use std::sync::Arc;

use egg::Id;
use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Closure, Graph};
use crate::term::{Pair, TermId, post_order};

#[derive(Clone, Debug)]
pub(crate) enum Reason {
    Congruence,
    Local(u32),
    /// The equation is assumed, as one case of a split.
    Assumption(Pair),
    /// A call and its value, from the [`Shortcuts`](super::shortcuts::Shortcuts).
    Evaluation(Pair),
    /// The children at `position` of two applications in one class.
    Decomposition {
        first: Id,
        second: Id,
        position: u32,
    },
    /// `slots` is where the ids for the parts of the template start in [`ProofLog::slots`].
    Axiom {
        family: TermId,
        position: u32,
        slots: u32,
        unfolding: Option<Box<Unfolding>>,
    },
    /// What an extension inferred. The closure does not look inside.
    Extension(Arc<dyn Any + Send + Sync>),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct ProofLog {
    pub edges: Vec<(Id, Id)>,
    pub reasons: Vec<Reason>,
    pub slots: Vec<Id>,
}

impl ProofLog {
    #[inline]
    pub fn push(&mut self, edge: (Id, Id), reason: Reason) {
        self.edges.push(edge);
        self.reasons.push(reason);
    }

    pub fn keep(&mut self, slots: &[Id]) -> u32 {
        self.slots.extend_from_slice(slots);
        (self.slots.len() - slots.len()) as u32
    }
}

/// Terms for some classes, in which the classes that an apartness test read show their heads, and
/// one class is one term throughout. The checker then sees what the solver saw.
#[derive(Clone, Debug)]
pub(crate) struct Unfolding {
    /// An id, and for a head that is opened the positions of its children here.
    pub entries: Vec<(Id, Option<[usize; 2]>)>,
    /// The entry for each variable.
    pub values: Vec<usize>,
    /// What shows two of the classes to differ, if heads do not.
    pub witnesses: Vec<Witness>,
}

/// An application whose value shows its two arguments to be different.
#[derive(Clone, Debug)]
pub(crate) struct Witness {
    pub node: Id,
    pub value: Id,
    /// The entry for each argument.
    pub arguments: Vec<usize>,
}

impl Unfolding {
    /// `None` if the opened heads form a cycle.
    pub fn new(
        graph: &Graph,
        values: &[Id],
        witnesses: &[Id],
        opened: &FxHashSet<Id>,
    ) -> Option<Self> {
        let arguments = |&node: &Id| graph.child_classes(node);
        let head = |class: Id| if opened.contains(&class) { graph.head(class) } else { None };
        let children =
            |class: Id| head(class).into_iter().flat_map(|head| graph.child_classes(head));
        let roots = values.iter().copied().chain(witnesses.iter().flat_map(arguments));
        let order = post_order(roots, |class, out| out.extend(children(class))).ok()?;
        let positions: FxHashMap<Id, usize> = order.iter().copied().zip(0..).collect();
        let entry = |&class: &Id| {
            let mut found = children(class).map(|child| positions[&child]);
            (head(class).unwrap_or(class), found.next().zip(found.next()).map(<[usize; 2]>::from))
        };
        let witness = |node: &Id| {
            let arguments = arguments(node).map(|class| positions[&class]).collect();
            Some(Witness { node: *node, value: graph.head(*node)?, arguments })
        };
        Some(Self {
            witnesses: witnesses.iter().map(witness).collect::<Option<_>>()?,
            entries: order.iter().map(entry).collect(),
            values: values.iter().map(|class| positions[class]).collect(),
        })
    }
}
