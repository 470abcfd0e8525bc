//! Terms to values, and back.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::execute::evaluated;
use super::machine::Machine;
use crate::eval::compile::code::{Argument, CodeSource, Program};
use crate::eval::values::heap::{Heap, RECORD_FIELDS, Value};
use crate::eval::values::labels::{Leaf, Meaning};
use crate::term::{Atom, Shape, TermId, Terms};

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

impl Machine {
    /// `None` for a number, and for `Constraint`'s representation, which is not apart from `Type`'s.
    pub fn constructor(&self, leaf: TermId) -> Option<Meaning> {
        let is_named = matches!(self.terms.atom_kind(leaf)?, Atom::Con | Atom::Symbol | Atom::Char);
        (is_named && leaf.blurred() == leaf).then_some(Meaning::Constructor(Leaf::Term(leaf)))
    }

    /// What a switch finds in `leaf` applied to this many arguments, if that tells it from all else.
    pub fn key(&mut self, leaf: TermId, arguments: usize) -> Option<u32> {
        match self.constructor(leaf) {
            Some(meaning) => Some(self.heap.labels.label(meaning, arguments).0),
            None => Some(self.leaf(leaf))
                .filter(|value| arguments == 0 && value.as_small().is_some())
                .map(|value| value.0),
        }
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
}

/// The terms of values, in one arena. It is good until the heap is collected.
#[derive(Debug, Default)]
pub(crate) struct Shown(FxHashMap<Value, TermId>);

impl Shown {
    /// `terms` extends the problem's arena. A suspension that has no value gives the term that it stands for.
    pub fn term(
        &mut self,
        heap: &Heap,
        program: &Program,
        terms: &mut Terms,
        root: Value,
    ) -> TermId {
        let mut stack: SmallVec<[Value; 16]> = smallvec::smallvec![root];
        while let Some(&value) = stack.last() {
            if !self.0.contains_key(&value) {
                let inner = match heap.meaning(value) {
                    None | Some(Meaning::Number) => &[],
                    Some(Meaning::Suspension(_)) if evaluated(heap, value).is_some() => {
                        &heap.fields(value)[..1]
                    }
                    Some(Meaning::Suspension(_)) => &heap.fields(value)[RECORD_FIELDS..],
                    Some(_) => heap.fields(value),
                };
                let height = stack.len();
                stack.extend(inner.iter().copied().filter(|field| !self.0.contains_key(field)));
                if stack.len() > height {
                    continue;
                }
                let inner: SmallVec<[TermId; 4]> =
                    inner.iter().map(|field| self.0[field]).collect();
                self.0.insert(value, build(heap, program, terms, value, &inner));
            }
            stack.pop();
        }
        self.0[&root]
    }
}

fn build(
    heap: &Heap,
    program: &Program,
    terms: &mut Terms,
    value: Value,
    inner: &[TermId],
) -> TermId {
    match heap.meaning(value) {
        Some(Meaning::Constructor(leaf) | Meaning::Unknown(leaf)) => {
            let head = match leaf {
                Leaf::Term(term) => term,
                Leaf::Text(position) => {
                    let (atom, text) = heap.labels.text(position);
                    terms.atom(atom, text)
                }
            };
            terms.apply(head, inner)
        }
        Some(Meaning::Application) => terms.app(inner[0], inner[1]),
        Some(Meaning::Stuck(family)) => terms.call(family, inner),
        Some(Meaning::Suspension(function) | Meaning::Memo(function)) => match &program.sources
            [function as usize]
        {
            CodeSource::Argument(argument) if evaluated(heap, value).is_none() => {
                let Argument { template, part, captures } = &**argument;
                let sources = captures.iter().map(|held| template.sources[held.part as usize]);
                let images: FxHashMap<TermId, TermId> =
                    sources.zip(inner.iter().copied()).collect();
                terms.replace(template.sources[*part as usize], |term| images.get(&term).copied())
            }
            _ => inner[0],
        },
        None | Some(Meaning::Number) => {
            terms.atom(Atom::Nat, &heap.as_number(value).unwrap_or_default().to_string())
        }
    }
}
