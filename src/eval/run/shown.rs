//! Reads values back as terms.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::execute::evaluated;
use crate::eval::compile::code::{Argument, CodeSource, Program};
use crate::eval::values::heap::{Heap, RECORD_FIELDS, Value};
use crate::eval::values::labels::{Leaf, Meaning};
use crate::term::{Atom, TermId, Terms};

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
