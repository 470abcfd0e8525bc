//! Adds to a certificate's table of types, and to its list of steps.

use std::collections::BTreeMap;

use famsat_kernel::term::BottomUp;
use rustc_hash::FxHashMap;

use super::{Step, Type};
use crate::term::{Atom, Pair, Shape, TermId, Terms};

pub(crate) struct Table<'a> {
    types: &'a mut Vec<Type>,
    positions: FxHashMap<TermId, u32>,
}

impl<'a> Table<'a> {
    pub fn new(types: &'a mut Vec<Type>) -> Self {
        Self { types, positions: FxHashMap::default() }
    }

    pub fn push(&mut self, entry: Type) -> u32 {
        self.types.push(entry);
        self.types.len() as u32 - 1
    }

    pub fn term(&mut self, terms: &Terms, root: TermId) -> u32 {
        let children = |term: TermId| terms.children(term).iter().rev().copied();
        let mut walk = BottomUp::new(root);
        while let Some(term) = walk.next(|term| self.positions.contains_key(&term), children) {
            let entry = match terms.shape(term) {
                Shape::Atom(..) => leaf_entry(terms, term),
                Shape::App(function, argument) => {
                    Type::App(self.positions[&function], self.positions[&argument])
                }
                Shape::Call(family, arguments) => {
                    let arguments = arguments.iter().map(|term| self.positions[term]).collect();
                    Type::Call(self.term(terms, family), arguments)
                }
            };
            let position = self.push(entry);
            self.positions.insert(term, position);
        }
        self.positions[&root]
    }

    pub fn substitution(&mut self, terms: &Terms, substitution: &[Pair]) -> BTreeMap<String, u32> {
        let entry = |&(meta, value): &Pair| (terms.text(meta).to_owned(), self.term(terms, value));
        substitution.iter().map(entry).collect()
    }
}

/// Returns the position of the step.
#[inline]
pub(crate) fn push_step(steps: &mut Vec<Step>, step: Step) -> u32 {
    steps.push(step);
    steps.len() as u32 - 1
}

/// The entry for a term without parts.
pub(crate) fn leaf_entry(terms: &Terms, leaf: TermId) -> Type {
    let make = match terms.atom_kind(leaf).unwrap_or(Atom::Con) {
        Atom::Con => Type::Con,
        Atom::Var => Type::Var,
        Atom::Meta => Type::Meta,
        Atom::Nat => Type::Nat,
        Atom::Symbol => Type::Symbol,
        Atom::Char => Type::Char,
        Atom::Family => Type::Family,
    };
    make(terms.text(leaf).to_owned())
}
