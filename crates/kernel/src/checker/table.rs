//! Reads a certificate's table of types.

use smallvec::SmallVec;

use super::Checker;
use super::fault::{Checked, Fault, Item};
use crate::certificate::Type;
use crate::limits::MAX_LITERAL;
use crate::term::{Atom, Pair, TermId};

/// Sound: literals are compared by their text, so each value must have exactly one.
fn is_well_formed(atom: Atom, text: &str) -> bool {
    match atom {
        Atom::Nat => {
            (1..=MAX_LITERAL).contains(&text.len())
                && text.bytes().all(|byte| byte.is_ascii_digit())
                && (text == "0" || !text.starts_with('0'))
        }
        Atom::Symbol => text.len() <= MAX_LITERAL,
        Atom::Char => text.chars().count() == 1,
        _ => true,
    }
}

impl Checker<'_> {
    /// Adds entries to the table.
    pub fn read_types(&mut self, types: &[Type]) -> Checked<()> {
        self.derivation.types.reserve(types.len());
        for entry in types {
            let position = self.derivation.types.len();
            let term = self.entry(entry).map_err(|fault| fault.within(Item::Type, position))?;
            self.derivation.types.push(term);
        }
        Ok(())
    }

    fn entry(&mut self, entry: &Type) -> Checked<TermId> {
        match *entry {
            Type::App(function, argument) => {
                let (function, argument) = self.pair_at((function, argument))?;
                Ok(self.terms.app(function, argument))
            }
            Type::Call(family, ref arguments) => {
                self.call(self.name_at(family)?, &self.types_at(arguments)?)
            }
            _ => match entry.leaf() {
                Some((atom, text)) if is_well_formed(atom, text) => Ok(self.terms.atom(atom, text)),
                _ => Err(Fault::MalformedLiteral),
            },
        }
    }

    /// A name that the problem does not declare is a function of which nothing is known.
    pub(super) fn call(&mut self, name: TermId, arguments: &[TermId]) -> Checked<TermId> {
        match self.theory.family(name) {
            Some(family) if family.arity != arguments.len() => {
                Err(Fault::Arity(name, family.arity))
            }
            _ => Ok(self.terms.call(name, arguments)),
        }
    }

    pub(super) fn type_at(&self, position: u32) -> Checked<TermId> {
        match self.derivation.types.get(position as usize) {
            Some(&term) if !self.terms.is_atom(term, Atom::Family) => Ok(term),
            _ => Err(Fault::Missing(Item::Type, position)),
        }
    }

    pub(super) fn pair_at(&self, (left, right): (u32, u32)) -> Checked<Pair> {
        Ok((self.type_at(left)?, self.type_at(right)?))
    }

    pub(super) fn types_at(&self, positions: &[u32]) -> Checked<SmallVec<[TermId; 4]>> {
        positions.iter().map(|&position| self.type_at(position)).collect()
    }

    /// The name of a family.
    pub(super) fn name_at(&self, position: u32) -> Checked<TermId> {
        match self.derivation.types.get(position as usize) {
            Some(&name) if self.terms.is_atom(name, Atom::Family) => Ok(name),
            _ => Err(Fault::NotAFamily(position)),
        }
    }
}
