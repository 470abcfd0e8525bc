//! The order in which family applications are looked at, and the lists in which they wait.
//!
//! # Resting
//! While two long lists are computed, `Same xs ys` is woken by every cell, and each look reads them
//! all. So after a costly look a node *rests*: it is not looked at again until as many other looks
//! have passed as that one cost, or there is nothing else to do.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use egg::Id;
use rustc_hash::FxHashMap;

/// The applications that are still to be looked at.
#[derive(Clone, Debug)]
pub(crate) struct Agenda {
    /// First in, first out, so that a loop starves nothing.
    queue: VecDeque<Id>,
    looks: usize,
    /// For each resting node, the count of looks at which it may have another.
    rests: FxHashMap<Id, usize>,
    /// The resting nodes that have been woken.
    overdue: BinaryHeap<Reverse<(usize, Id)>>,
}

impl Agenda {
    pub(super) fn new() -> Self {
        let (looks, rests, overdue) = Default::default();
        Self { queue: VecDeque::with_capacity(16), looks, rests, overdue }
    }

    pub fn len(&self) -> usize {
        self.queue.len() + self.overdue.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn nodes(&self) -> impl Iterator<Item = Id> + '_ {
        self.queue.iter().copied().chain(self.overdue.iter().map(|&Reverse((_, node))| node))
    }

    /// Whether the order depends on a rest.
    pub fn has_overdue(&self) -> bool {
        !self.overdue.is_empty()
    }

    /// Takes the first `count` applications off the queue, until they are [put back](Self::put_back).
    pub fn set_aside(&mut self, count: usize) -> Vec<Id> {
        self.queue.drain(..count.min(self.queue.len())).collect()
    }

    pub fn put_back(&mut self, nodes: Vec<Id>) {
        nodes.into_iter().rev().for_each(|node| self.queue.push_front(node));
    }

    #[inline(always)]
    pub(super) fn push(&mut self, node: Id) {
        self.queue.push_back(node);
    }

    pub(super) fn rest(&mut self, node: Id, cost: usize) {
        self.rests.insert(node, self.looks + cost);
    }

    /// Has a resting node looked at when its rest is over.
    pub(super) fn push_resting(&mut self, node: Id) {
        self.overdue.push(Reverse((self.rests.remove(&node).unwrap_or(0), node)));
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<Id> {
        self.looks += 1;
        match self.overdue.peek() {
            Some(&Reverse((due, node))) if due <= self.looks || self.queue.is_empty() => {
                self.overdue.pop();
                Some(node)
            }
            _ => self.queue.pop_front(),
        }
    }
}

/// Names one list of [`Waiters`], by its first link.
#[derive(Clone, Copy, Debug)]
pub(super) struct WaitList(u32);

impl WaitList {
    pub const EMPTY: Self = Self(u32::MAX);
}

/// The nodes that wait on each class. All lists share one vector, so a class costs no allocation.
#[derive(Clone, Debug)]
pub(super) struct Waiters {
    links: Vec<(Id, WaitList)>,
    unused: WaitList,
}

impl Waiters {
    pub fn new() -> Self {
        Self { links: Vec::new(), unused: WaitList::EMPTY }
    }

    #[inline]
    pub fn push(&mut self, list: &mut WaitList, node: Id) {
        let link = (node, *list);
        if let Some(unused) = self.links.get_mut(self.unused.0 as usize) {
            *list = std::mem::replace(&mut self.unused, unused.1);
            *unused = link;
        } else {
            *list = WaitList(self.links.len() as u32);
            self.links.push(link);
        }
    }

    #[inline]
    pub fn pop(&mut self, list: &mut WaitList) -> Option<Id> {
        let (node, next) = self.links.get_mut(list.0 as usize)?;
        let rest = std::mem::replace(next, self.unused);
        self.unused = std::mem::replace(list, rest);
        Some(*node)
    }
}
