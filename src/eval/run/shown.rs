//! Reads values back as terms.

use famsat_kernel::term::BottomUp;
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
        let parts = |value: Value| parts(heap, value).iter().copied();
        let mut walk = BottomUp::new(root);
        while let Some(value) = walk.next(|value| self.0.contains_key(&value), parts) {
            let inner: SmallVec<[TermId; 4]> = parts(value).map(|part| self.0[&part]).collect();
            self.0.insert(value, build(heap, program, terms, value, &inner));
        }
        self.0[&root]
    }
}

/// The values that the term of this one is built from.
fn parts(heap: &Heap, value: Value) -> &[Value] {
    match heap.meaning(value) {
        None | Some(Meaning::Number) => &[],
        Some(Meaning::Suspension(_)) if evaluated(heap, value).is_some() => {
            &heap.fields(value)[..1]
        }
        Some(Meaning::Suspension(_)) => &heap.fields(value)[RECORD_FIELDS..],
        Some(_) => heap.fields(value),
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
        Some(Meaning::Suspension(function))
            if evaluated(heap, value).is_none()
                && let CodeSource::Argument(argument) = &program.sources[function as usize] =>
        {
            let Argument { template, part, captures } = &**argument;
            let sources = captures.iter().map(|held| template.sources[held.part as usize]);
            let images: FxHashMap<TermId, TermId> = sources.zip(inner.iter().copied()).collect();
            terms.replace(template.sources[*part as usize], |term| images.get(&term).copied())
        }
        Some(Meaning::Suspension(_) | Meaning::Memo(_)) => inner[0],
        None | Some(Meaning::Number) => {
            terms.atom(Atom::Nat, &heap.as_number(value).unwrap_or_default().to_string())
        }
    }
}
