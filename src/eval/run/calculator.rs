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

/// Equal values are one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Datum(Value);

impl Datum {
    /// Whether no call in it is stuck.
    pub fn is_whole(self) -> bool {
        self.0.is_ground()
    }
}

pub(crate) struct Calculator {
    machine: Machine,
    thread: Thread,
    arguments: Vec<Value>,
}

impl Calculator {
    /// `terms` holds the equations.
    pub fn new(theory: &Arc<Theory>, terms: &Arc<Terms>) -> Self {
        Self {
            machine: Machine::new(theory, terms),
            thread: Thread::default(),
            arguments: Vec::new(),
        }
    }

    pub fn steps(&self) -> usize {
        self.machine.steps
    }

    pub fn is_full(&self) -> bool {
        self.machine.heap.words() + WORDS_PER_TERM * self.machine.scratch_terms() > MAX_WORDS
    }

    pub fn constant(&mut self, atom: Atom, text: &str) -> Datum {
        Datum(self.machine.literal(atom, text))
    }

    fn load(&mut self, arguments: &[Datum]) {
        self.arguments.clear();
        self.arguments.extend(arguments.iter().map(|argument| argument.0));
    }

    pub fn apply(&mut self, function: Datum, arguments: &[Datum]) -> Datum {
        self.load(arguments);
        Datum(self.machine.heap.apply(function.0, &self.arguments))
    }

    /// `None` if it takes more than about this many steps.
    pub fn call(&mut self, family: TermId, arguments: &[Datum], steps: usize) -> Option<Datum> {
        self.load(arguments);
        self.machine.start(&mut self.thread, family, &self.arguments);
        self.machine.unevaluated.clear();
        loop {
            match self.machine.run(&mut self.thread) {
                Progress::Done(value) => return Some(Datum(value)),
                Progress::Paused if self.thread.steps < steps => {}
                _ => return None,
            }
        }
    }

    /// From now on, an uncovered call that starts with these `kinds` stands for one of the `values`.
    pub fn choose(&mut self, family: TermId, kinds: &[Datum], values: &[Datum]) {
        let [kinds, values] = [kinds, values].map(|all| all.iter().map(|datum| datum.0).collect());
        self.machine.choices.entry(family).or_default().push([kinds, values]);
    }
}
