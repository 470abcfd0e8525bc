//! Every limit on one closure, and the work counted against them.

use std::sync::atomic::{AtomicUsize, Ordering};

use crate::limits::{Interrupt, Limit, Meter};
use crate::outcome::{Settings, Work};

/// Effort allowed for each e-node of the limit.
pub(super) const EFFORT_PER_NODE: usize = 8;

/// The clock is read once in this many steps.
const CLOCK_PERIOD: usize = 1024;

/// A test of apartness may read this many classes for nothing, and this many more for each unit of effort.
const FREE_READS: usize = 256;
const READS_PER_EFFORT: usize = 16;

/// Classes that a searcher has read. egg gives it only a shared reference.
#[derive(Debug, Default)]
struct Reads(AtomicUsize);

impl Clone for Reads {
    fn clone(&self) -> Self {
        Self::default()
    }
}

/// *Steps* apply a rule, and are bounded by the e-nodes that they make. *Effort* is all other work
/// that the size of the e-graph does not bound, such as a search for matches.
#[derive(Clone, Debug, Default)]
pub(crate) struct Budget {
    pub work: Work,
    /// The problem's limit, which messages name.
    stated_limit: usize,
    /// The part of it that this closure may use.
    node_limit: usize,
    /// Memory outside the e-graph, counted as e-nodes.
    surcharge: usize,
    effort: Meter<Interrupt>,
    reads: Reads,
    reached: Option<Limit>,
}

impl Budget {
    /// For a closure whose statements made `input` e-nodes, and that may add `share` more at most.
    pub fn new(settings: &Settings, input: usize, share: usize) -> Self {
        let stated_limit = settings.node_limit(input);
        let node_limit = stated_limit.min(share.saturating_add(input));
        // A meter is exhausted at its limit, and a closure only beyond it.
        let effort_limit = node_limit.saturating_mul(EFFORT_PER_NODE).saturating_add(1);
        Self {
            work: Work::new(settings),
            stated_limit,
            node_limit,
            effort: Meter::new(settings.interrupt.clone(), effort_limit),
            ..Self::default()
        }
    }

    /// The first limit that was reached. No rule is applied after that.
    #[inline]
    pub fn reached(&self) -> Option<Limit> {
        self.reached
    }

    /// Steps and effort together.
    pub fn spent(&self) -> usize {
        self.work.steps + self.effort.spent()
    }

    /// Whether an e-graph of this many `nodes` may grow.
    #[inline]
    pub fn has_room(&mut self, nodes: usize) -> bool {
        if nodes + self.surcharge >= self.node_limit {
            self.reached.get_or_insert(Limit::Nodes(self.stated_limit));
        }
        self.reached.is_none()
    }

    /// Counts a step on an e-graph of this many `nodes`, unless a limit forbids it.
    #[inline]
    pub fn step(&mut self, nodes: usize) -> bool {
        let is_allowed = self.has_room(nodes)
            && (self.work.steps % CLOCK_PERIOD != CLOCK_PERIOD - 1 || self.has_time());
        if is_allowed {
            self.work.step(nodes);
        }
        is_allowed
    }

    /// Counts `effort`. Returns whether work may go on.
    #[inline]
    pub fn spend(&mut self, effort: usize) -> bool {
        self.effort.spend(effort);
        if self.effort.room() == 0 {
            self.reached.get_or_insert(Limit::Effort(self.stated_limit));
        }
        self.reached.is_none() && (!self.effort.is_exhausted() || self.has_time())
    }

    pub fn note_reads(&self, classes: usize) {
        if classes > FREE_READS {
            self.reads.0.fetch_add(classes - FREE_READS, Ordering::Relaxed);
        }
    }

    #[inline]
    pub fn pay_for_reads(&mut self) {
        let reads = std::mem::take(self.reads.0.get_mut());
        if reads > 0 {
            self.spend(reads / READS_PER_EFFORT);
        }
    }

    pub fn surcharge(&mut self, nodes: usize) {
        self.surcharge += nodes;
    }

    /// Reads the clock. Returns whether work may go on.
    pub fn has_time(&mut self) -> bool {
        self.reached = self.reached.or_else(|| self.effort.deadline.reached());
        self.reached.is_none()
    }
}
