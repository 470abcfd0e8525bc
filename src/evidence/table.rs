//! Adds to a certificate's table of types.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Type;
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
        let mut stack: smallvec::SmallVec<[TermId; 8]> = smallvec::smallvec![root];
        while let Some(&term) = stack.last() {
            if !self.positions.contains_key(&term) {
                let height = stack.len();
                stack.extend(
                    terms
                        .children(term)
                        .iter()
                        .rev()
                        .copied()
                        .filter(|child| !self.positions.contains_key(child)),
                );
                if stack.len() > height {
                    continue;
                }
                let entry = match terms.shape(term) {
                    Shape::Atom(atom, text) => leaf_entry(atom, text),
                    Shape::App(function, argument) => {
                        Type::App(self.positions[&function], self.positions[&argument])
                    }
                    Shape::Call(family, arguments) => Type::Call(
                        self.term(terms, family),
                        arguments.iter().map(|term| self.positions[term]).collect(),
                    ),
                };
                let position = self.push(entry);
                self.positions.insert(term, position);
            }
            stack.pop();
        }
        self.positions[&root]
    }

    pub fn substitution(&mut self, terms: &Terms, substitution: &[Pair]) -> BTreeMap<String, u32> {
        substitution
            .iter()
            .map(|&(meta, value)| (terms.text(meta).to_owned(), self.term(terms, value)))
            .collect()
    }
}

/// The entry for a term without parts.
pub(crate) fn leaf_entry(atom: Atom, text: &str) -> Type {
    let make = match atom {
        Atom::Con => Type::Con,
        Atom::Var => Type::Var,
        Atom::Meta => Type::Meta,
        Atom::Nat => Type::Nat,
        Atom::Symbol => Type::Symbol,
        Atom::Char => Type::Char,
        Atom::Family => Type::Family,
    };
    make(text.to_owned())
}
