//! The machine's state, and how terms are loaded into it. The compiler and the threads both work on it.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::shown::Shown;
use crate::eval::compile::code::{Op, Program};
use crate::eval::compile::demand::Demand;
use crate::eval::values::heap::{Collector, Heap, Value};
use crate::eval::values::labels::{Leaf, Meaning};
use crate::eval::values::numbers::OUTCOMES;
use crate::term::{Atom, Shape, TermId, Terms};
use crate::theory::Theory;

/// What choosing an equation on terms costs, in steps.
pub(super) const SELECTION: usize = 8;

/// Where the values of terms are noted while they are loaded.
pub(crate) trait Known {
    /// Every call must have one.
    fn get(&mut self, machine: &mut Machine, term: TermId) -> Option<Value>;
    fn set(&mut self, term: TermId, value: Value);
}

impl Known for FxHashMap<TermId, Value> {
    fn get(&mut self, _: &mut Machine, term: TermId) -> Option<Value> {
        FxHashMap::get(self, &term).copied()
    }

    fn set(&mut self, term: TermId, value: Value) {
        self.insert(term, value);
    }
}

#[derive(Debug)]
pub(crate) struct Machine {
    pub theory: Arc<Theory>,
    /// The problem's terms.
    pub terms: Arc<Terms>,
    pub heap: Heap,
    pub program: Program,
    demand: Demand,
    /// The steps of all threads, and other work in the same unit.
    pub steps: usize,
    /// The steps at which functions last got credit.
    pub(super) credited: usize,
    /// Values as terms, for `select`.
    pub(super) scratch: (Terms, Shown),
    /// The value that a local gives to a stuck call.
    pub givens: FxHashMap<Value, Value>,
    /// For a family, its first arguments, and the values that a stuck call with those may be given.
    pub choices: FxHashMap<TermId, Vec<[Vec<Value>; 2]>>,
    /// A call at which each speculation was given up.
    pub unevaluated: Vec<Value>,
    pub has_met_injective: bool,
}

impl Machine {
    pub fn new(theory: &Arc<Theory>, terms: &Arc<Terms>) -> Self {
        let mut machine = Self {
            theory: Arc::clone(theory),
            terms: Arc::clone(terms),
            heap: Heap::new(),
            program: Program::default(),
            demand: Demand::default(),
            steps: 0,
            credited: 0,
            scratch: (Terms::over(terms), Shown::default()),
            givens: FxHashMap::default(),
            choices: FxHashMap::default(),
            unevaluated: Vec::new(),
            has_met_injective: false,
        };
        machine.program.emit(Op::Return(0));
        for outcome in OUTCOMES {
            machine.constant(outcome);
        }
        machine
    }

    pub fn may_drop(&mut self, family: TermId, position: usize) -> bool {
        let before = self.demand.work;
        let may_drop = self.demand.may_drop(&self.theory, family, position);
        self.steps += (self.demand.work - before) / SELECTION;
        may_drop
    }

    pub fn function(&mut self, family: TermId, arity: usize) -> u32 {
        self.program.family(&mut self.heap.labels, family, arity)
    }

    /// `None` for a number, and for `Constraint`'s representation, which is not apart from `Type`'s.
    pub fn constructor(&self, leaf: TermId) -> Option<Meaning> {
        let is_named = matches!(self.terms.atom_kind(leaf)?, Atom::Con | Atom::Symbol | Atom::Char);
        (is_named && leaf.blurred() == leaf).then_some(Meaning::Constructor(Leaf::Term(leaf)))
    }

    /// What a switch finds in `leaf` applied to this many arguments, if that tells it from all else.
    pub fn key(&mut self, leaf: TermId, arguments: usize) -> Option<u32> {
        if let Some(meaning) = self.constructor(leaf) {
            return Some(self.heap.labels.label(meaning, arguments).0);
        }
        let value = self.leaf(leaf);
        (arguments == 0 && value.as_small().is_some()).then_some(value.0)
    }

    /// Anything but a constant is taken as unknown.
    pub fn leaf(&mut self, term: TermId) -> Value {
        if let Shape::Atom(Atom::Nat, digits) = self.terms.shape(term) {
            return self.heap.number(&digits.parse().unwrap_or_default());
        }
        let meaning = self.constructor(term).unwrap_or(Meaning::Unknown(Leaf::Term(term)));
        self.heap.node(meaning, &[])
    }

    pub fn literal(&mut self, atom: Atom, text: &str) -> Value {
        if atom == Atom::Nat {
            return self.heap.number(&text.parse().unwrap_or_default());
        }
        let known = self.terms.find(Shape::Atom(atom, text)).map(Leaf::Term);
        let leaf = known.unwrap_or_else(|| self.heap.labels.leaf(atom, text));
        self.heap.node(Meaning::Constructor(leaf), &[])
    }

    /// The position among the constants of a term without calls.
    pub fn constant(&mut self, term: TermId) -> u32 {
        let value = self.load(term, &mut FxHashMap::default());
        self.program.constants.push(value);
        self.program.constants.len() as u32 - 1
    }

    /// The value of a term of the problem.
    pub fn load(&mut self, root: TermId, known: &mut impl Known) -> Value {
        let terms = Arc::clone(&self.terms);
        let mut stack: SmallVec<[TermId; 16]> = smallvec::smallvec![root];
        let mut value = Value::NONE;
        while let Some(&term) = stack.last() {
            if let Some(found) = known.get(self, term) {
                value = found;
                stack.pop();
                continue;
            }
            let (head, arguments) = terms.spine(term);
            let height = stack.len();
            let mut fields: SmallVec<[Value; 4]> = SmallVec::new();
            for argument in arguments {
                match known.get(self, argument) {
                    Some(field) => fields.push(field),
                    None => stack.push(argument),
                }
            }
            if stack.len() > height {
                continue;
            }
            value = match self.constructor(head) {
                Some(meaning) => self.heap.node(meaning, &fields),
                None => {
                    let function = known.get(self, head).unwrap_or_else(|| self.leaf(head));
                    self.heap.apply(function, &fields)
                }
            };
            known.set(term, value);
            stack.pop();
        }
        value
    }

    /// The terms that `select` has made since the last collection.
    pub fn scratch_terms(&self) -> usize {
        self.scratch.0.len() - self.terms.len()
    }

    /// Frees all but what `roots` keeps, and about `memos` nodes of memos. Returns the live terms.
    pub fn collect(&mut self, memos: usize, roots: impl FnOnce(&mut Collector<'_>)) -> usize {
        self.scratch = (Terms::over(&self.terms), Shown::default());
        let weight = self.heap.labels.weight;
        let mut collector = Collector::new(&mut self.heap);
        let mut givens: Vec<[Value; 2]> = self.givens.drain().map(Into::into).collect();
        collector.keep(givens.as_flattened_mut());
        self.givens.extend(givens.into_iter().map(<(Value, Value)>::from));
        collector.keep(&mut self.program.constants);
        collector.keep(&mut self.unevaluated);
        roots(&mut collector);
        let live = collector.scan();
        collector
            .keep_memos(memos, |function| self.program.functions[function as usize].credit > 0);
        live + weight
    }
}
