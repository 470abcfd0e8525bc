//! The machine for many small calls, as when a conjecture is tested.

use std::sync::Arc;

use super::execute::Thread;
use super::machine::Machine;
use super::threads::Progress;
use crate::eval::values::heap::Value;
use crate::term::{Atom, TermId, Terms};
use crate::theory::Theory;

/// Nothing is ever freed, so past this many words it is to be replaced.
const MAX_WORDS: usize = 1 << 22;

/// A term in an arena and in a table.
const WORDS_PER_TERM: usize = 12;

pub(crate) struct Calculator {
    machine: Machine,
    thread: Thread,
}

impl Calculator {
    /// `terms` holds the equations.
    pub fn new(theory: &Arc<Theory>, terms: &Arc<Terms>) -> Self {
        Self { machine: Machine::new(theory, terms), thread: Thread::default() }
    }

    pub fn steps(&self) -> usize {
        self.machine.steps
    }

    pub fn is_full(&self) -> bool {
        self.machine.heap.words() + WORDS_PER_TERM * self.machine.scratch_terms() > MAX_WORDS
    }

    pub fn constant(&mut self, atom: Atom, text: &str) -> Value {
        self.machine.literal(atom, text)
    }

    pub fn apply(&mut self, function: Value, arguments: &[Value]) -> Value {
        self.machine.heap.apply(function, arguments)
    }

    /// `None` if it takes more than about this many steps.
    pub fn call(&mut self, family: TermId, arguments: &[Value], steps: usize) -> Option<Value> {
        self.machine.start(&mut self.thread, family, arguments);
        self.machine.unevaluated.clear();
        loop {
            match self.machine.run(&mut self.thread) {
                Progress::Done(value) => return Some(value),
                Progress::Paused if self.thread.steps < steps => {}
                _ => return None,
            }
        }
    }

    /// From now on, an uncovered call that starts with these `kinds` stands for one of the `values`.
    pub fn choose(&mut self, family: TermId, kinds: &[Value], values: &[Value]) {
        self.machine.choices.entry(family).or_default().push([kinds.to_vec(), values.to_vec()]);
    }
}
