//! The e-graph, and the analysis that keeps its worklist.
//!
//! # Ids are nodes
//! egg gives every e-node an id and keeps the node as it was first added. So an id stands for one
//! concrete term, and `find` maps it to its class. Proofs and messages rely on this.
//!
//! # One head
//! A class's *head* is a constructor, literal or application in it. Two heads of one class are
//! decomposed or clash, so any one will do, and matching a pattern never backtracks.
//!
//! # Waiting
//! A family application that cannot fire waits on the classes in its way. It is queued again when
//! one of them gains a head or is absorbed by another. With `F [x] = x`, the node `F a` waits on
//! `a`; with `Same x x = Yes`, `Same a b` waits on both, as one of them is absorbed if they merge.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use egg::{Analysis, DidMerge, EGraph, Id, Justification, Language};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::agenda::{Agenda, WaitList, Waiters};
use super::extension::Extensions;
use super::language::Node;
use super::loaded::Loaded;
use super::proof_log::{ProofLog, Reason};
use super::shortcuts::Shortcuts;
use super::worklist;
use crate::solver::budget::Budget;
use crate::term::{Atom, TermId, Terms};
use crate::theory::{Symbol, Theory};

pub(crate) type Graph = EGraph<Node, State>;

/// Two nodes or classes, as the sides of an equation.
pub(crate) type Ids = (Id, Id);

const NONE: u32 = u32::MAX;

/// The parts and classes that a look may read without a rest.
const COSTLY_LOOK: usize = 256;

/// What is known of one id. The first three fields count only while it is the root of its class.
#[derive(Clone, Copy, Debug)]
struct IdData {
    head: u32,
    waiters: WaitList,
    size: u32,
    /// The next node of its class, round in a ring.
    next: u32,
    /// The equation that fired on this node.
    fired: u32,
    queued: bool,
    /// Whether the agenda is to put off the next look at it.
    resting: bool,
}

/// What the worklist does, as it is recorded.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Event {
    Examined(Id),
    /// A node with this name. The classes of its children follow.
    Added(TermId),
    Id(Id),
    Mark(u32),
}

/// Why an application might have reduced if famsat knew more.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Gap {
    /// Its name comes from a module that was not read.
    Unread,
    /// Its family may have equations that were not read.
    Incomplete,
    /// The equation at this position was left out.
    LeftOut(usize),
    TooLarge,
}

/// The ids of the union under way, which egg shows only through a shared reference.
#[derive(Debug, Default)]
struct LastUnion([AtomicU32; 2]);

impl Clone for LastUnion {
    fn clone(&self) -> Self {
        Self::default()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct State {
    pub theory: Arc<Theory>,
    pub terms: Terms,
    pub loaded: Loaded,
    pub shortcuts: Option<Arc<Shortcuts>>,
    pub budget: Budget,
    pub agenda: Agenda,
    pub extensions: Extensions,
    /// Two heads that cannot be equal, in one class.
    pub clash: Option<Ids>,
    pub gaps: IndexMap<Id, Gap, FxBuildHasher>,
    pub log: Option<ProofLog>,
    pub events: Option<Vec<Event>>,
    /// egg's list of nodes for each class is read only by its own `Runner`.
    pub keeps_class_nodes: bool,
    /// Whether, since the last `rebuild`, a class that may have parents was absorbed.
    pub awaits_congruence: bool,
    /// Pairs of heads that came to share a class.
    pub(super) decompositions: Vec<Ids>,
    /// How many more axioms may fire before the driver takes stock.
    pub(super) fuel: usize,
    /// Whether egg's `modify` hook may work off the queues: only inside `rebuild`, and not twice at once.
    pub(super) hook_enabled: bool,
    entries: Vec<IdData>,
    waiters: Waiters,
    last_union: LastUnion,
    /// Whether the union under way comes from `unite`, and so is not one of egg's congruences.
    is_uniting: bool,
}

impl State {
    pub fn new(theory: &Arc<Theory>, terms: Terms, extensions: Extensions, log: bool) -> Self {
        Self {
            theory: Arc::clone(theory),
            terms,
            loaded: Loaded::default(),
            shortcuts: None,
            budget: Budget::default(),
            extensions,
            clash: None,
            gaps: IndexMap::default(),
            log: log.then(ProofLog::default),
            events: None,
            keeps_class_nodes: false,
            awaits_congruence: false,
            decompositions: Vec::new(),
            fuel: 0,
            hook_enabled: false,
            entries: Vec::with_capacity(32),
            agenda: Agenda::new(),
            waiters: Waiters::new(),
            last_union: LastUnion::default(),
            is_uniting: false,
        }
    }

    /// Whether a clash or a limit has stopped all firing.
    #[inline]
    pub fn is_halted(&self) -> bool {
        self.clash.is_some() || self.budget.reached().is_some()
    }

    #[inline]
    fn entry(&mut self, id: Id) -> &mut IdData {
        &mut self.entries[usize::from(id)]
    }

    #[inline]
    pub(super) fn head_of_root(&self, root: Id) -> Option<Id> {
        let head = self.entries[usize::from(root)].head;
        (head != NONE).then(|| Id::from(head as usize))
    }

    #[inline]
    pub fn record(&mut self, event: Event) {
        if let Some(events) = &mut self.events {
            events.push(event);
        }
    }

    /// Makes room for an input of about this many terms.
    pub fn reserve(&mut self, terms: usize) {
        self.entries.reserve(2 * terms);
    }

    #[inline(always)]
    pub fn enqueue(&mut self, node: Id) {
        let entry = self.entry(node);
        if std::mem::replace(&mut entry.queued, true) {
        } else if std::mem::take(&mut entry.resting) {
            self.agenda.push_resting(node);
        } else {
            self.agenda.push(node);
            self.record(Event::Id(node));
        }
    }

    /// Notes what a look at `node` has cost.
    pub(super) fn rest(&mut self, node: Id, cost: usize) {
        if cost > COSTLY_LOOK {
            self.entry(node).resting = true;
            self.agenda.rest(node, cost);
            // What follows depends on a count that no recording shows.
            self.events = None;
        }
    }

    #[inline]
    pub(super) fn dequeue(&mut self) -> Option<Id> {
        let node = self.agenda.pop()?;
        self.entry(node).queued = false;
        self.record(Event::Examined(node));
        Some(node)
    }

    /// The position of the equation that fired on `node`; 0 for a built-in family.
    #[inline]
    pub fn fired(&self, node: Id) -> Option<usize> {
        let fired = self.entries[usize::from(node)].fired;
        (fired != NONE).then_some(fired as usize)
    }

    /// Whether the e-graph is large and little waits to be done. A round is then dear for what it finds,
    /// so an extension does well to follow a chain of its own inferences at once.
    pub fn is_sequential(&self) -> bool {
        64 * (self.agenda.len() + 4) <= self.entries.len()
    }

    /// Takes the fuel for a step at `node`, unless a limit forbids it.
    #[inline]
    pub fn begin_step(&mut self, node: Id) -> bool {
        let is_allowed = self.budget.step(self.entries.len());
        if is_allowed {
            self.fuel = self.fuel.saturating_sub(1);
        } else {
            // A fork may have more room.
            self.enqueue(node);
        }
        is_allowed
    }

    /// [`begin_step`](Self::begin_step), for the step that gives `node` its value.
    #[inline]
    pub fn begin_firing(&mut self, node: Id, equation: usize) -> bool {
        let is_allowed = self.begin_step(node);
        if is_allowed {
            self.mark_fired(node, equation);
        }
        is_allowed
    }

    #[inline]
    pub fn mark_fired(&mut self, node: Id, equation: usize) {
        self.entry(node).fired = equation as u32;
        self.record(Event::Mark(equation as u32));
    }

    fn wake(&mut self, class: Id) {
        let mut list = std::mem::replace(&mut self.entry(class).waiters, WaitList::EMPTY);
        while let Some(node) = self.waiters.pop(&mut list) {
            self.enqueue(node);
        }
    }
}

impl Analysis<Node> for State {
    /// The root of the class. The rest is in `entries`, which needs no hashing.
    type Data = Id;

    #[inline]
    fn make(graph: &mut Graph, node: &Node, id: Id) -> Id {
        let is_head = matches!(node, Node::Constant(_) | Node::App(_));
        graph.analysis.entries.push(IdData {
            head: if is_head { usize::from(id) as u32 } else { NONE },
            waiters: WaitList::EMPTY,
            size: 1,
            next: usize::from(id) as u32,
            fired: NONE,
            queued: false,
            resting: false,
        });
        if graph.analysis.events.is_some() {
            graph.analysis.record(Event::Added(node.discriminant().0));
            node.for_each(|child| {
                let class = graph.find(child);
                graph.analysis.record(Event::Id(class));
            });
        }
        if node.family().is_some() {
            graph.analysis.enqueue(id);
        }
        id
    }

    #[inline]
    fn pre_union(graph: &Graph, first: Id, second: Id, _: &Option<Justification>) {
        let [left, right] = &graph.analysis.last_union.0;
        left.store(usize::from(first) as u32, Ordering::Relaxed);
        right.store(usize::from(second) as u32, Ordering::Relaxed);
    }

    #[inline]
    fn merge(&mut self, &mut root: &mut Id, absorbed: Id) -> DidMerge {
        if !std::mem::take(&mut self.is_uniting)
            && let Some(log) = &mut self.log
        {
            let ids = self.last_union.0.each_mut().map(|id| Id::from(*id.get_mut() as usize));
            log.push(ids.into(), Reason::Congruence);
        }
        self.record(Event::Id(root));
        self.record(Event::Id(absorbed));
        let (kept, gone) = (*self.entry(root), *self.entry(absorbed));
        self.awaits_congruence |= gone.size > 1 || usize::from(absorbed) + 1 < self.entries.len();
        self.entry(root).size += gone.size;
        self.entry(root).next = gone.next;
        self.entry(absorbed).next = kept.next;
        self.wake(absorbed);
        if gone.head == NONE {
        } else if kept.head == NONE {
            self.entry(root).head = gone.head;
            self.wake(root);
        } else {
            self.decompositions.push((Id::from(kept.head as usize), Id::from(gone.head as usize)));
        }
        DidMerge(false, false)
    }

    #[inline]
    fn modify(graph: &mut Graph, id: Id) {
        if graph.analysis.hook_enabled {
            graph.analysis.hook_enabled = false;
            worklist::drain(graph);
            graph.analysis.hook_enabled = true;
        } else if !graph.analysis.keeps_class_nodes
            && graph.analysis.entries[usize::from(id)].size == 1
        {
            // Without the list, `rebuild` has nothing to sort or index.
            graph[id].nodes = Vec::new();
        }
    }
}

/// What the solver asks of the e-graph beyond egg's own methods.
pub(crate) trait Closure {
    /// As [`metered`](Self::metered), for a search that also makes terms.
    fn with_terms<T>(&mut self, search: impl FnOnce(&Self, &mut Terms, &mut Budget) -> T) -> T;
    /// Runs a search that reads the e-graph and spends its budget.
    fn metered<T>(&mut self, search: impl FnOnce(&Self, &mut Budget) -> T) -> T;
    fn children(&self, node: Id) -> &[Id];
    fn child_classes(&self, node: Id) -> impl Iterator<Item = Id>;
    /// Whether no equation has fired on `node`.
    fn is_unreduced(&self, node: Id) -> bool;
    fn head(&self, id: Id) -> Option<Id>;
    fn symbol(&self, id: Id) -> Symbol<Id>;
    fn same(&self, first: Id, second: Id) -> bool;
    /// The nodes of the class, in no useful order.
    fn members(&self, id: Id) -> impl Iterator<Item = Id>;
    /// Queues `node` again when the class of `on` gains a head or is absorbed.
    fn wait(&mut self, node: Id, on: Id);
    /// Merges two classes. Returns whether they were different.
    fn unite(
        &mut self,
        first: Id,
        second: Id,
        reason: impl FnOnce(&mut ProofLog) -> Reason,
    ) -> bool;
    fn add_atom(&mut self, leaf: TermId) -> Id;
}

impl Closure for Graph {
    fn with_terms<T>(&mut self, search: impl FnOnce(&Self, &mut Terms, &mut Budget) -> T) -> T {
        let stand_in = Terms::over(&self.analysis.theory.terms);
        let mut terms = std::mem::replace(&mut self.analysis.terms, stand_in);
        let result = self.metered(|graph, budget| search(graph, &mut terms, budget));
        self.analysis.terms = terms;
        result
    }

    fn metered<T>(&mut self, search: impl FnOnce(&Self, &mut Budget) -> T) -> T {
        let mut budget = std::mem::take(&mut self.analysis.budget);
        let result = search(self, &mut budget);
        self.analysis.budget = budget;
        result
    }

    #[inline]
    fn children(&self, node: Id) -> &[Id] {
        self.id_to_node(node).children()
    }

    fn child_classes(&self, node: Id) -> impl Iterator<Item = Id> {
        self.children(node).iter().map(|&child| self.find(child))
    }

    #[inline]
    fn is_unreduced(&self, node: Id) -> bool {
        self.analysis.fired(node).is_none()
    }

    #[inline]
    fn head(&self, id: Id) -> Option<Id> {
        self.analysis.head_of_root(self.find(id))
    }

    #[inline]
    fn symbol(&self, id: Id) -> Symbol<Id> {
        match self.head(id).map(|head| self.id_to_node(head)) {
            Some(&Node::Constant(constant)) => Symbol::Constant(constant),
            Some(&Node::App([function, argument])) => Symbol::App(function, argument),
            _ => Symbol::Unknown,
        }
    }

    #[inline]
    fn same(&self, first: Id, second: Id) -> bool {
        self.find(first) == self.find(second)
    }

    fn members(&self, id: Id) -> impl Iterator<Item = Id> {
        std::iter::successors(Some(id), move |&node| {
            Some(Id::from(self.analysis.entries[usize::from(node)].next as usize))
                .filter(|&next| next != id)
        })
    }

    #[inline]
    fn wait(&mut self, node: Id, on: Id) {
        let class = self.find(on);
        let State { waiters, entries, .. } = &mut self.analysis;
        waiters.push(&mut entries[usize::from(class)].waiters, node);
    }

    #[inline]
    fn unite(
        &mut self,
        first: Id,
        second: Id,
        reason: impl FnOnce(&mut ProofLog) -> Reason,
    ) -> bool {
        let (a, b) = (self.find(first), self.find(second));
        if a == b {
            return false;
        }
        let state = &mut self.analysis;
        if let Some(log) = &mut state.log {
            let reason = reason(log);
            log.push((first, second), reason);
        }
        state.is_uniting = true;
        // Between classes with equally many parents egg keeps the first, and `find` compresses no path.
        if state.entry(a).size >= state.entry(b).size { self.union(a, b) } else { self.union(b, a) }
    }

    #[inline]
    fn add_atom(&mut self, leaf: TermId) -> Id {
        let is_constant = self.analysis.terms.atom_kind(leaf).is_some_and(Atom::is_constant);
        self.add_uncanonical(if is_constant { Node::Constant(leaf) } else { Node::Variable(leaf) })
    }
}
