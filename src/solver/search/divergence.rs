//! Recognises a closure that never ends, by watching the worklist repeat itself.
//!
//! # Why a repeat is a proof
//! A *generation* is one pass over the queue. Suppose that the last generations fall into periods
//! that each add `n` nodes, and that each period does what the one before did, with every id either
//! the same (*fixed*) or `n` higher (*moving*). A period reads fixed classes, which no longer change,
//! and moving ones a bounded number of periods back. If the repeat covers all that a period can
//! read, the next period sees the same picture, shifted, and so does the same again, for ever.
//!
//! A countdown reads ever *lower* ids, and an unfolding that a local will close finds nodes that
//! exist already, so neither repeats. The whole queue must repeat: while any finite computation is
//! under way, nothing is recognised.

use std::sync::Arc;

use egg::{Id, Language};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::cause::{Citation, Witness};
use crate::solver::closure::convert::materialise;
use crate::solver::closure::extension::Extensions;
use crate::solver::closure::graph::{Closure, Event, Graph};
use crate::solver::closure::language::Node;
use crate::solver::closure::worklist::{settle, step};
use crate::term::{Atom, Shape, TermId, Terms};
use crate::theory::{Builtin, Family, FamilyKind, Problem};

const MAX_GENERATIONS: usize = 4096;
const MAX_EVENTS: usize = 1 << 15;
/// Classes visited by all the `rebuild`s of one probe.
const MAX_REBUILD_WORK: usize = 1 << 20;

/// A part of the closure that repeats for ever.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pump {
    /// A node on which an axiom fired in the last period.
    node: Id,
    /// The nodes added in a period.
    shift: usize,
    /// The axiom steps in a period.
    pub steps: usize,
}

/// The counts at the end of a generation.
#[derive(Clone, Copy)]
struct Mark {
    events: usize,
    nodes: usize,
    steps: usize,
    queued: usize,
}

#[derive(Default)]
pub(crate) struct Prober {
    /// Whether congruence took part last time, so that it must be run after each generation.
    needs_congruence: bool,
}

impl Prober {
    /// Goes on for some generations, but not past this much `work` in all, and leaves no congruence pending.
    pub fn probe(&mut self, graph: &mut Graph, work: usize) -> Option<Pump> {
        let theory = Arc::clone(&graph.analysis.theory);
        let mut generations = graph.analysis.budget.work.steps.clamp(7, MAX_GENERATIONS);
        let affordable = MAX_REBUILD_WORK / (graph.number_of_classes() + 4 * generations);
        let lockstep = self.needs_congruence && affordable >= 16;
        if lockstep {
            generations = generations.min(affordable);
        }
        graph.analysis.events = Some(Vec::with_capacity(128));
        // Watching may not cost much more than the work so far.
        let max_events = MAX_EVENTS.min(2000 + 32 * graph.analysis.budget.work.steps);
        let mut marks = Vec::with_capacity(generations);
        while marks.len() < generations {
            // A costly look ends the recording.
            let Some(events) = graph.analysis.events.as_ref().map(Vec::len) else { break };
            let queued = graph.analysis.agenda.len();
            let steps = graph.analysis.budget.work.steps;
            marks.push(Mark { events, nodes: graph.nodes().len(), steps, queued });
            if queued == 0
                || events + queued > max_events
                || graph.analysis.budget.spent() + queued > work
                || marks.len() == generations
                || !(0..queued).all(|_| step(graph, &theory))
            {
                break;
            }
            if lockstep {
                settle(graph, 0);
            }
        }
        let events = graph.analysis.events.take();
        let has_overdue = graph.analysis.agenda.has_overdue();
        let classes = graph.number_of_classes();
        if graph.analysis.awaits_congruence {
            settle(graph, 0);
        }
        if has_overdue {
            return None;
        }
        let events = events?;
        if graph.number_of_classes() != classes {
            self.needs_congruence = true;
            return None;
        }
        if graph.analysis.is_halted() || Extensions::active(graph).next().is_some() {
            return None;
        }
        (1..=marks.len() / 4)
            .find_map(|length| Recording { graph, events: &events, marks: &marks, length }.pump())
    }
}

/// A recording, cut from its end into periods of `length` generations.
struct Recording<'a> {
    graph: &'a Graph,
    events: &'a [Event],
    marks: &'a [Mark],
    length: usize,
}

impl Recording<'_> {
    /// The mark `back` periods before the end.
    fn mark(&self, back: usize) -> Option<Mark> {
        (self.marks.len() - 1).checked_sub(back * self.length).map(|position| self.marks[position])
    }

    fn period(&self, back: usize) -> Option<&[Event]> {
        Some(&self.events[self.mark(back + 1)?.events..self.mark(back)?.events])
    }

    #[inline(never)]
    fn natural(&self, leaf: TermId) -> Option<u128> {
        match self.graph.analysis.terms.shape(leaf) {
            Shape::Atom(Atom::Nat, digits) => Some(digits.parse().unwrap_or(u128::MAX)),
            _ => None,
        }
    }

    fn pump(&self) -> Option<Pump> {
        let (end, start) = (self.mark(0)?, self.mark(1)?);
        let (last, before, shift) = (self.period(0)?, self.period(1)?, end.nodes - start.nodes);
        if shift == 0 || end.queued == 0 || end.queued != start.queued || last.len() != before.len()
        {
            return None;
        }
        let strides = last.iter().zip(before).map(|(&new, &old)| self.stride(new, old));
        let strides: SmallVec<[u128; 32]> = strides.collect::<Option<_>>()?;
        let (mut lag, mut counters) = (1, Vec::new());
        for (&event, &stride) in last.iter().zip(&strides).filter(|&(_, &stride)| stride > 0) {
            match event {
                Event::Id(id) | Event::Examined(id) if stride == shift as u128 => {
                    lag = lag.max((end.nodes - usize::from(id)).div_ceil(shift))
                }
                Event::Added(leaf) => counters.push((self.natural(leaf)?, stride)),
                _ => return None,
            }
        }
        let mut families: SmallVec<[&Family; 4]> = SmallVec::new();
        let mut fired = None;
        for event in last {
            let &Event::Examined(node) = event else { continue };
            let name = self.graph.id_to_node(node).family()?;
            let Some(family) = self.graph.analysis.theory.family(name) else { continue };
            families.push(family);
            if !family.equations.is_empty() && self.graph.analysis.fired(node).is_some() {
                fired.get_or_insert(node);
            }
        }
        families.sort_unstable_by_key(|family| family.name);
        families.dedup_by_key(|family| family.name);
        let depth = families
            .iter()
            .try_fold(0, |deepest, family| Some(reading_depth(family)?.max(deepest)))?;
        let periods = (depth + 1) * lag + 2;
        for back in 1..periods - 1 {
            let (newer, older) = (self.period(back)?, self.period(back + 1)?);
            let mut events = newer.iter().zip(older).zip(&strides);
            if older.len() != last.len()
                || !events.all(|((&new, &old), &stride)| self.stride(new, old) == Some(stride))
                || self.mark(back)?.nodes - self.mark(back + 1)?.nodes != shift
            {
                return None;
            }
        }
        let pump = Pump { node: fired?, shift, steps: end.steps - start.steps };
        (counters.is_empty()
            || self.counts_past_everything(&counters, &families, self.mark(periods)?.nodes))
        .then_some(pump)
    }

    /// How far an event has moved since the period before; `None` if it is another event.
    #[inline(always)]
    fn stride(&self, new: Event, old: Event) -> Option<u128> {
        match (new, old) {
            (Event::Id(new), Event::Id(old)) | (Event::Examined(new), Event::Examined(old)) => {
                usize::from(new).checked_sub(usize::from(old)).map(|stride| stride as u128)
            }
            (Event::Added(new), Event::Added(old)) if new != old => {
                self.natural(new)?.checked_sub(self.natural(old)?).filter(|&stride| stride > 0)
            }
            _ => (new == old).then_some(0),
        }
    }

    /// Whether the numbers that the period adds only rise, together, and have passed every number
    /// that a pattern or an older node could compare them with.
    fn counts_past_everything(
        &self,
        counters: &[(u128, u128)],
        families: &[&Family],
        older_nodes: usize,
    ) -> bool {
        let old = self.graph.nodes()[..older_nodes]
            .iter()
            .filter_map(|node| if let Node::Constant(leaf) = node { Some(*leaf) } else { None });
        let written = families
            .iter()
            .flat_map(|family| &family.equations)
            .flat_map(|equation| equation.template.sources.iter().copied());
        let highest = old.chain(written).filter_map(|leaf| self.natural(leaf)).max().unwrap_or(0);
        families.iter().all(|family| !matches!(family.kind, FamilyKind::Builtin(builtin) if builtin != Builtin::Add))
            && counters.iter().all(|&(value, stride)| value > highest && stride == counters[0].1)
    }
}

/// How many heads deep a look at an application of `family` may read. `None` if there is no bound:
/// apartness from a pattern that repeats a variable compares whole terms.
fn reading_depth(family: &Family) -> Option<usize> {
    let mut deepest = 1;
    for equation in &family.equations {
        let is_linear = |&at: &u32| family.equations[at as usize].template.is_left_linear();
        if !equation.blockers.iter().all(is_linear) {
            return None;
        }
        let mut depths: SmallVec<[usize; 16]> = SmallVec::new();
        for part in &equation.template.parts[..equation.template.left] {
            let below = part.children().iter().map(|&child| depths[child as usize] + 1).max();
            depths.push(below.unwrap_or(0));
        }
        deepest = depths.into_iter().fold(deepest, usize::max);
    }
    Some(deepest)
}

impl Pump {
    /// `locals` has a class for each local of the problem.
    pub fn witness(
        &self,
        graph: &Graph,
        terms: &mut Terms,
        problem: &Problem,
        locals: &[Id],
    ) -> Option<Witness<TermId>> {
        let firing = |id: Id| (graph.id_to_node(id).family(), graph.analysis.fired(id));
        let earlier = (0..=usize::from(self.node)).rev().step_by(self.shift).map(Id::from);
        let mut nodes: Vec<Id> =
            earlier.take_while(|&id| firing(id) == firing(self.node)).collect();
        nodes.reverse();
        nodes.truncate(3);
        // `F 3` says more than `F (2 + 1)`.
        let evaluated = |id: Id| match graph.head(id) {
            Some(head) if !nodes.contains(&id) && graph.children(head).is_empty() => head,
            _ => id,
        };
        let mut built = FxHashMap::default();
        let show = |&node: &Id| materialise(graph, terms, &mut built, node, evaluated);
        let shown: Vec<TermId> = nodes.iter().map(show).collect();

        // A local feeds the pump if its class is that of an argument, or failing that of the application.
        let mut classes = FxHashSet::default();
        let mut stack = graph.id_to_node(nodes[0]).children().to_vec();
        let mut seen = FxHashSet::default();
        while let Some(id) = stack.pop() {
            if seen.insert(id) && !matches!(graph.id_to_node(id), Node::Constant(_)) {
                classes.insert(graph.find(id));
                stack.extend(graph.children(id));
            }
        }
        let feeding = locals
            .iter()
            .position(|&class| classes.contains(&graph.find(class)) && graph.head(class).is_some());
        let feeding =
            feeding.or_else(|| locals.iter().position(|&class| graph.same(class, nodes[0])));

        let (family, position) = firing(self.node);
        Some(Witness {
            axiom: Citation::axiom(problem.theory.family(family?)?, position?),
            local: feeding.map(|position| Citation::local(problem, position)),
            terms: shown,
        })
    }
}
