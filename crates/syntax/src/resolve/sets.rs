//! Sets of positions that share their parts, so that a large one is never copied.
//!
//! A set is a binary trie whose leaves are words of bits. Equal tries are stored once, and each operation
//! is remembered, as in a binary decision diagram. Recursion is no deeper than a position has bits.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

const LEAF: usize = u64::BITS as usize;

/// Two sets of one [`Sets`] are equal exactly if they have the same members.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Set(pub u32);

impl Set {
    pub const EMPTY: Self = Self(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Node {
    Leaf(u64),
    /// `high` has the members from `half` on, less `half`. It is never empty.
    Branch {
        half: usize,
        low: Set,
        high: Set,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Operation {
    Union,
    Intersection,
    Difference,
}

#[derive(Clone, Debug)]
pub(crate) struct Sets {
    nodes: IndexSet<Node, FxBuildHasher>,
    results: FxHashMap<(Operation, Set, Set), Set>,
}

impl Default for Sets {
    fn default() -> Self {
        Self { nodes: [Node::Leaf(0)].into_iter().collect(), results: FxHashMap::default() }
    }
}

impl Sets {
    fn node(&self, set: Set) -> Node {
        self.nodes[set.0 as usize]
    }

    fn store(&mut self, node: Node) -> Set {
        match node {
            Node::Branch { low, high: Set::EMPTY, .. } => low,
            _ => Set(self.nodes.insert_full(node).0 as u32),
        }
    }

    pub fn of(&mut self, members: impl IntoIterator<Item = usize>) -> Set {
        let mut members = Vec::from_iter(members);
        members.sort_unstable();
        self.build(&members, 0)
    }

    fn build(&mut self, sorted: &[usize], start: usize) -> Set {
        let last = sorted.last().map_or(0, |last| last - start);
        if last < LEAF {
            let bits = sorted.iter().fold(0, |bits, member| bits | 1 << (member - start));
            return self.store(Node::Leaf(bits));
        }
        let half = 1 << last.ilog2();
        let (low, high) = sorted.split_at(sorted.partition_point(|&member| member < start + half));
        let (low, high) = (self.build(low, start), self.build(high, start + half));
        self.store(Node::Branch { half, low, high })
    }

    pub fn union(&mut self, left: Set, right: Set) -> Set {
        self.combine(Operation::Union, left, right)
    }

    pub fn intersection(&mut self, left: Set, right: Set) -> Set {
        self.combine(Operation::Intersection, left, right)
    }

    pub fn difference(&mut self, left: Set, right: Set) -> Set {
        self.combine(Operation::Difference, left, right)
    }

    fn combine(&mut self, operation: Operation, left: Set, right: Set) -> Set {
        match (operation, left, right) {
            (Operation::Difference, ..) if left == right => return Set::EMPTY,
            _ if left == right => return left,
            (Operation::Union, Set::EMPTY, _) => return right,
            (Operation::Union | Operation::Difference, _, Set::EMPTY) => return left,
            (_, Set::EMPTY, _) | (_, _, Set::EMPTY) => return Set::EMPTY,
            _ if let Some(&known) = self.results.get(&(operation, left, right)) => return known,
            _ => {}
        }
        let node = match (self.node(left), self.node(right)) {
            (Node::Leaf(left), Node::Leaf(right)) => Node::Leaf(match operation {
                Operation::Union => left | right,
                Operation::Intersection => left & right,
                Operation::Difference => left & !right,
            }),
            _ => {
                let half = self.half(left).max(self.half(right));
                let (left, right) = (self.split(left, half), self.split(right, half));
                let low = self.combine(operation, left.0, right.0);
                Node::Branch { half, low, high: self.combine(operation, left.1, right.1) }
            }
        };
        let result = self.store(node);
        self.results.insert((operation, left, right), result);
        result
    }

    /// Every member is less than twice this.
    fn half(&self, set: Set) -> usize {
        match self.node(set) {
            Node::Leaf(_) => LEAF / 2,
            Node::Branch { half, .. } => half,
        }
    }

    fn split(&self, set: Set, at: usize) -> (Set, Set) {
        match self.node(set) {
            Node::Branch { half, low, high } if half == at => (low, high),
            _ => (set, Set::EMPTY),
        }
    }

    /// The leaves in order, each with its first position. `enters` is asked about each part and its start.
    fn leaves(
        &self,
        set: Set,
        mut enters: impl FnMut(Set, usize) -> bool,
    ) -> impl Iterator<Item = (usize, u64)> {
        let mut stack: SmallVec<[(Set, usize); 16]> = smallvec![(set, 0)];
        std::iter::from_fn(move || {
            loop {
                let (set, start) = stack.pop()?;
                match self.node(set) {
                    _ if set == Set::EMPTY || !enters(set, start) => {}
                    Node::Leaf(bits) => return Some((start, bits)),
                    Node::Branch { half, low, high } => {
                        stack.push((high, start + half));
                        stack.push((low, start));
                    }
                }
            }
        })
    }

    /// In ascending order.
    pub fn members(&self, set: Set) -> impl Iterator<Item = usize> {
        self.leaves(set, |_, _| true).flat_map(positions)
    }

    /// The members, less those in parts that earlier calls with this `seen` have given.
    pub fn unseen_members(
        &self,
        set: Set,
        seen: &mut FxHashSet<(Set, usize)>,
    ) -> impl Iterator<Item = usize> {
        self.leaves(set, |part, start| seen.insert((part, start))).flat_map(positions)
    }

    /// The members that are among `sorted`. The cost follows the smaller of the two.
    pub fn among(&self, set: Set, sorted: &[usize]) -> impl Iterator<Item = usize> {
        let from = |start: usize| &sorted[sorted.partition_point(|&other| other < start)..];
        let enters = move |part: Set, start: usize| {
            from(start).first().is_some_and(|first| first - start < 2 * self.half(part))
        };
        self.leaves(set, enters).flat_map(move |(start, bits)| {
            let near = from(start).iter().copied().take_while(move |other| other - start < LEAF);
            near.filter(move |other| bits >> (other - start) & 1 == 1)
        })
    }
}

fn positions((start, mut bits): (usize, u64)) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = bits.trailing_zeros() as usize;
        bits &= bits.checked_sub(1)?;
        Some(start + lowest)
    })
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn sets_agree_with_those_of_the_standard_library() {
        let ranges =
            [(0, 0, 1), (0, 64, 1), (63, 66, 1), (5, 700, 7), (128, 5000, 61), (4096, 4097, 1)];
        let samples: [BTreeSet<usize>; 6] =
            ranges.map(|(from, to, step)| (from..to).step_by(step).collect());
        let mut sets = Sets::default();
        for (one, other) in
            samples.iter().flat_map(|one| samples.iter().map(move |other| (one, other)))
        {
            let [left, right] = [one, other].map(|members| sets.of(members.iter().copied()));
            assert!(sets.members(left).eq(one.iter().copied()));
            assert_eq!(sets.union(left, right), sets.of(one | other));
            assert_eq!(sets.intersection(left, right), sets.of(one & other));
            assert_eq!(sets.difference(left, right), sets.of(one - other));
            assert!(sets.among(left, &Vec::from_iter(other.iter().copied())).eq(one & other));
        }
    }

    #[test]
    fn a_large_set_with_one_more_member_takes_little_room() {
        let mut sets = Sets::default();
        let large = sets.of((0..100_000).filter(|member: &usize| member.count_ones() > 8));
        let before = sets.nodes.len();
        for member in 0..1_000 {
            let one = sets.of([97 * member]);
            sets.union(large, one);
        }
        assert!(sets.nodes.len() - before < 30_000);
    }
}
