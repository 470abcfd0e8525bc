//! Which classes lie under which, through applications alone.
//!
//! One depth-first walk numbers the classes as it leaves them. All that lies under a class is then in
//! a range of numbers, so most questions need no further walk.

use std::ops::Range;

use egg::Id;

use super::extract::{application, ids};
use super::graph::Graph;

#[derive(Clone, Copy)]
struct Label {
    number: u32,
    /// The numbers from here up to its own were given on the walk under it.
    walked_from: u32,
    /// The lowest number under it.
    lowest: u32,
}

/// It holds until the e-graph changes, which must have no cycle of applications.
pub(super) struct Containment(Vec<Option<Label>>);

impl Containment {
    pub fn new(graph: &Graph) -> Self {
        let mut labels: Vec<Option<Label>> = vec![None; graph.nodes().len()];
        let mut next = 0;
        // Newer nodes first, since they tend to hold the older.
        let mut stack: Vec<(Id, bool)> = ids(graph).map(|id| (graph.find(id), false)).collect();
        while let Some((class, is_leaving)) = stack.pop() {
            let under = application(graph, class).into_iter().flatten();
            match labels[usize::from(class)] {
                None => {
                    labels[usize::from(class)] =
                        Some(Label { number: next, walked_from: next, lowest: next });
                    stack.push((class, true));
                    stack.extend(under.map(|child| (child, false)));
                }
                Some(label) if is_leaving => {
                    let lowest = under
                        .filter_map(|child| labels[usize::from(child)])
                        .fold(label.lowest, |lowest, child| lowest.min(child.lowest));
                    labels[usize::from(class)] = Some(Label { number: next, lowest, ..label });
                    next += 1;
                }
                Some(_) => {}
            }
        }
        Self(labels)
    }

    pub fn number(&self, class: Id) -> u32 {
        self.0[usize::from(class)].map_or(0, |label| label.number)
    }

    /// Every class with such a number is under `class`.
    pub fn surely_under(&self, class: Id) -> Range<u32> {
        self.0[usize::from(class)].map_or(0..0, |label| label.walked_from..label.number)
    }

    /// No class with another number is.
    pub fn perhaps_under(&self, class: Id) -> Range<u32> {
        self.0[usize::from(class)].map_or(0..0, |label| label.lowest..label.number)
    }
}
