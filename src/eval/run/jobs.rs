//! Evaluates all the calls of a problem side by side, so that one that never ends holds up no other.
//!
//! A *job* is a call in a statement. It starts when its arguments have values. If those that have none
//! may not be needed, it also has a *trial* with them unknown, which counts if the result is ground.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::execute::Thread;
use super::machine::{Known, Machine};
use super::shown::Shown;
use super::threads::Progress;
use crate::eval::compile::code::Program;
use crate::eval::rewrite::derivation::{Derivation, Rules};
use crate::eval::rewrite::givens::Givens;
use crate::eval::values::heap::{MAX_WORDS, Value};
use crate::eval::values::labels::Meaning;
use crate::limits::Interrupt;
use crate::term::{Atom, Pair, Shape, TermId, Terms};
use crate::theory::{Builtin, Problem};

/// The heap is not collected while it has fewer words, and fewer values have been made terms.
const MIN_WORDS: usize = 1 << 18;
const MIN_TERMS: usize = 1 << 14;

/// For each term of the limit, this many calls may wait for their results, and one in this many may be in a memo.
const FRAMES_PER_TERM: usize = 4;
const TERMS_PER_MEMO: usize = 16;

/// How much may be in use, live or not, before the heap is collected.
#[derive(Debug)]
struct Thresholds {
    words: usize,
    nodes: usize,
    /// A collection drops the terms, and a stuck call may need those of all live values again.
    terms: usize,
}

#[derive(Debug, Default)]
struct Job {
    thread: Option<Box<Thread>>,
    /// Whether the thread is a trial, or one has ended.
    is_on_trial: bool,
}

/// The values of the problem's terms.
#[derive(Debug)]
struct Values {
    /// The value of each term, by its id.
    known: Vec<Value>,
    is_pending: Vec<bool>,
    /// The terms that were loaded since a job without a value was met. Theirs are not final.
    provisional: Vec<TermId>,
}

impl Known for Values {
    fn get(&mut self, machine: &mut Machine, term: TermId) -> Option<Value> {
        if self.known[term.index()] == Value::NONE && self.is_pending[term.index()] {
            self.known[term.index()] = machine.leaf(term);
            self.provisional.push(term);
        }
        Some(self.known[term.index()]).filter(|&value| value != Value::NONE)
    }

    fn set(&mut self, term: TermId, value: Value) {
        self.known[term.index()] = value;
        if !self.provisional.is_empty() && !value.is_ground() {
            self.provisional.push(term);
        }
    }
}

#[derive(Debug)]
pub(crate) struct Evaluator {
    machine: Machine,
    givens: Givens,
    values: Values,
    /// The jobs that have not ended. That of a call stands after those of the calls within it.
    jobs: Vec<(TermId, Job)>,
    /// The calls that have got values by their equations.
    reduced: Vec<TermId>,
    /// The parameters that a trial has done without.
    dropped: FxHashSet<(TermId, usize)>,
    /// Whether any argument was left unevaluated.
    has_leftovers: bool,
    has_failed: bool,
    limit: usize,
    collect_at: Thresholds,
    /// The most live terms.
    pub peak: usize,
    /// The steps of the jobs that have ended well.
    pub useful_steps: usize,
}

impl Evaluator {
    /// No more than `limit` terms may be live.
    pub fn new(problem: &Problem, limit: usize) -> Self {
        let givens = Givens::new(problem);
        let mut machine = Machine::new(&problem.theory, &problem.terms);
        let count = problem.terms.len();
        let mut values = Values {
            known: vec![Value::NONE; count],
            is_pending: vec![false; count],
            provisional: Vec::new(),
        };
        for (&subject, given) in &givens.rules {
            let Shape::Call(family, arguments) = problem.terms.shape(subject) else { continue };
            let fields: Vec<Value> =
                arguments.iter().map(|&term| machine.load(term, &mut values)).collect();
            let call = machine.heap.node(Meaning::Stuck(family), &fields);
            let value = machine.load(given.value, &mut values);
            machine.givens.insert(call, value);
        }
        givens.pending.iter().for_each(|term| values.is_pending[term.index()] = true);
        Self {
            jobs: givens.pending.iter().map(|&term| (term, Job::default())).collect(),
            machine,
            givens,
            values,
            reduced: Vec::new(),
            dropped: FxHashSet::default(),
            has_leftovers: false,
            has_failed: false,
            limit,
            collect_at: Thresholds {
                words: MIN_WORDS + 4 * count,
                nodes: limit,
                terms: MIN_TERMS + count,
            },
            peak: 0,
            useful_steps: 0,
        }
    }

    pub fn steps(&self) -> usize {
        self.machine.steps
    }

    /// Whether more steps would get no further.
    pub fn has_ended(&self) -> bool {
        self.jobs.is_empty()
    }

    /// Whether all that the reduced calls lead to has been evaluated, so that unfolding them shows no more.
    pub fn is_exhaustive(&self) -> bool {
        !self.has_leftovers
    }

    pub fn has_met_injective(&self) -> bool {
        self.machine.has_met_injective
    }

    /// Goes on until about `horizon` steps have been taken in all.
    pub fn advance(&mut self, horizon: usize, interrupt: &Interrupt) {
        let turn = horizon.saturating_sub(self.steps());
        let mut spare = Box::default();
        while self.steps() < horizon && !self.has_ended() && !interrupt.is_due() {
            let running = self.jobs.iter().filter(|(_, job)| job.thread.is_some()).count();
            let mut shares = running.max(1);
            let mut is_idle = true;
            let mut has_ended = vec![false; self.jobs.len()];
            for (at, has_ended) in has_ended.iter_mut().enumerate() {
                let is_new = self.jobs[at].1.thread.is_none();
                if is_new && self.steps() >= horizon || interrupt.is_due_at(at) {
                    continue;
                }
                *has_ended = self.start(at, &mut spare);
                if self.jobs[at].1.thread.is_some() {
                    is_idle = false;
                    *has_ended = self.run(at, turn / (shares + 1), interrupt, &mut spare);
                    shares += usize::from(is_new && !*has_ended);
                }
                is_idle &= !*has_ended;
            }
            let mut has_ended = has_ended.into_iter();
            self.jobs.retain(|_| has_ended.next() == Some(false));
            if is_idle && self.steps() < horizon && !interrupt.is_due() {
                // They wait for each other, or for one that has failed.
                self.jobs.clear();
                self.has_failed = true;
            }
        }
        self.peak = self.peak.max(self.machine.heap.count.min(self.limit));
    }

    /// The value of a term, and whether it is final.
    fn load(&mut self, term: TermId) -> (Value, bool) {
        let value = self.machine.load(term, &mut self.values);
        let is_final = self.values.provisional.is_empty();
        self.machine.steps += self.values.provisional.len();
        for term in self.values.provisional.drain(..) {
            self.values.known[term.index()] = Value::NONE;
        }
        (value, is_final)
    }

    /// Gives a job a thread if it is ready. Returns whether it has ended without one.
    fn start(&mut self, at: usize, spare: &mut Box<Thread>) -> bool {
        let (term, Job { ref thread, is_on_trial }) = self.jobs[at];
        if thread.is_some() && !is_on_trial {
            return false;
        }
        let terms = Arc::clone(&self.machine.terms);
        let Shape::Call(family, children) = terms.shape(term) else {
            let (value, is_final) = self.load(self.givens.rules[&term].value);
            self.values.known[term.index()] = if is_final { value } else { Value::NONE };
            return is_final;
        };
        let mut arguments: SmallVec<[Value; 4]> = SmallVec::new();
        let mut unknown: SmallVec<[usize; 4]> = SmallVec::new();
        for (position, &child) in children.iter().enumerate() {
            let (value, is_final) = self.load(child);
            arguments.push(value);
            if !is_final {
                unknown.push(position);
            }
        }
        let may_try =
            !is_on_trial && unknown.iter().all(|&position| self.machine.may_drop(family, position));
        if unknown.is_empty() || may_try {
            self.dropped.extend(unknown.iter().map(|&position| (family, position)));
            let mut thread = std::mem::take(spare);
            self.machine.start(&mut thread, family, &arguments);
            self.jobs[at].1 = Job { thread: Some(thread), is_on_trial: !unknown.is_empty() };
        }
        false
    }

    /// Gives a job's thread about this many steps. Returns whether the job has ended.
    fn run(
        &mut self,
        at: usize,
        steps: usize,
        interrupt: &Interrupt,
        spare: &mut Box<Thread>,
    ) -> bool {
        let horizon = self.steps() + steps;
        let result = loop {
            if !self.has_room(at) {
                break None;
            }
            let Some(thread) = self.jobs[at].1.thread.as_mut() else { break None };
            match self.machine.run(thread) {
                Progress::Done(value) => break Some(value),
                Progress::Failed => break None,
                Progress::Paused if self.machine.steps >= horizon || interrupt.is_due() => {
                    return false;
                }
                Progress::Paused => {}
            }
        };
        let (term, job) = &mut self.jobs[at];
        let Some(thread) = job.thread.take() else { return true };
        let Some(value) = result.filter(|value| !job.is_on_trial || value.is_ground()) else {
            self.has_failed |= !job.is_on_trial;
            return !job.is_on_trial;
        };
        self.values.known[term.index()] = value;
        self.has_leftovers |= thread.suspensions != 0;
        let term = *term;
        if thread.steps > 0 && self.has_fired(term) {
            self.useful_steps += thread.steps;
            self.reduced.push(term);
        }
        *spare = thread;
        true
    }

    /// Whether a call that has a value is neither stuck nor built in.
    fn has_fired(&mut self, call: TermId) -> bool {
        let terms = Arc::clone(&self.machine.terms);
        let Shape::Call(family, children) = terms.shape(call) else { return false };
        let arguments: SmallVec<[Value; 4]> =
            children.iter().map(|&child| self.load(child).0).collect();
        let stuck = self.machine.heap.node(Meaning::Stuck(family), &arguments);
        Builtin::named(family).is_none()
            && self.values.known[call.index()] != *self.machine.givens.get(&stuck).unwrap_or(&stuck)
    }

    /// Collects the heap if that is due. Returns whether what is live is within the limit.
    fn has_room(&mut self, at: usize) -> bool {
        let frames = self.jobs[at].1.thread.as_ref().map_or(0, |thread| thread.frames.len());
        let stack = self.jobs[at].1.thread.as_ref().map_or(0, |thread| thread.base);
        let machine = &mut self.machine;
        if frames > FRAMES_PER_TERM * self.limit || stack > MAX_WORDS.min(64 * self.limit) {
            return false;
        } else if machine.heap.words() < self.collect_at.words
            && machine.heap.count + machine.heap.labels.weight <= self.collect_at.nodes
            && machine.scratch_terms() < self.collect_at.terms
        {
            return true;
        }
        let registers = machine.program.registers;
        let mut roots = self.values.known.len();
        let live = machine.collect(self.limit / TERMS_PER_MEMO, |collector| {
            collector.keep(&mut self.values.known);
            for thread in self.jobs.iter_mut().filter_map(|(_, job)| job.thread.as_mut()) {
                thread.stack.truncate(thread.base + registers);
                collector.keep(&mut thread.stack);
                roots += thread.stack.len();
            }
        });
        let Machine { heap, steps, .. } = machine;
        *steps += (heap.words() + roots) / 32;
        let count = heap.count + heap.labels.weight;
        self.collect_at = Thresholds {
            words: (MIN_WORDS + 3 * heap.words() + roots).min(MAX_WORDS),
            nodes: count + (self.limit.saturating_sub(live)).max(count / 2 + roots / 8),
            terms: MIN_TERMS + heap.words() + roots / 8 + count / 2,
        };
        self.peak = self.peak.max(live.min(self.limit));
        live <= self.limit && heap.words() < MAX_WORDS / 4 && heap.words() / 16 <= self.limit
    }

    /// Makes terms of values, in an arena that extends the problem's.
    fn reader(&self, terms: &mut Terms) -> impl FnMut(Value) -> TermId {
        let mut shown = Shown::default();
        move |value| shown.term(&self.machine.heap, &self.machine.program, terms, value)
    }

    /// Each call that has reduced, with its value.
    pub fn values(&self, terms: &mut Terms) -> Vec<Pair> {
        let mut read = self.reader(terms);
        self.reduced.iter().map(|&call| (call, read(self.values.known[call.index()]))).collect()
    }

    /// Some of the calls that were left unevaluated.
    pub fn unevaluated(&self, terms: &mut Terms) -> Vec<TermId> {
        if !self.has_leftovers {
            return Vec::new();
        }
        self.machine.unevaluated.iter().copied().map(self.reader(terms)).collect()
    }

    /// The same steps, on terms. No more than `room` terms are added.
    pub fn derivation(
        &self,
        terms: &mut Terms,
        room: usize,
        interrupt: &Interrupt,
    ) -> (Derivation, Vec<Pair>) {
        let Program { uses, functions, .. } = &self.machine.program;
        let put_off = uses.iter().filter(|&&(function, _)| functions[function as usize].is_put_off);
        let mut lazy: FxHashMap<TermId, Vec<usize>> = FxHashMap::default();
        for &(family, position) in put_off.map(|(_, parameter)| parameter).chain(&self.dropped) {
            lazy.entry(family).or_default().push(position);
        }
        let rules = Rules { theory: &self.machine.theory, givens: &self.givens, lazy: &lazy };
        Derivation::new(rules, terms, &self.reduced, room, interrupt)
    }

    /// If every job has a value, and the two sides of each equation have the same one or one is a
    /// unification variable and the other ground: for each equation, that variable and its value.
    pub fn solutions(
        &mut self,
        equations: impl Iterator<Item = Pair>,
        terms: &mut Terms,
    ) -> Option<Vec<Option<Pair>>> {
        if !self.has_ended() || self.has_failed {
            return None;
        }
        let mut bindings = Vec::new();
        for (left, right) in equations {
            let [first, second] = [left, right].map(|side| self.load(side).0);
            let is_meta = |side: TermId| terms.is_atom(side, Atom::Meta);
            bindings.push(match () {
                () if first == second => None,
                () if is_meta(left) && second.is_ground() => Some((left, second)),
                () if is_meta(right) && first.is_ground() => Some((right, first)),
                () => return None,
            });
        }
        let mut read = self.reader(terms);
        let mut show = |(meta, value): (TermId, Value)| (meta, read(value));
        Some(bindings.into_iter().map(|binding| binding.map(&mut show)).collect())
    }
}
