//! Values for the atoms, under which every term can be evaluated.

use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};
use famsat_kernel::term::BottomUp;
use rustc_hash::FxHashMap;

use super::evaluate::{Undefined, evaluate};
use super::normal::operation;
use super::polynomial::Polynomial;
use crate::limits::MAX_LITERAL_BITS;
use crate::term::{Atom, TermId, Terms};
use crate::theory::{Builtin, Relation, Sign};

/// The bits of the largest value that is worked out, beyond those of the literals.
const MAX_BITS: usize = 1 << 14;

/// The products of machine words that one model may spend on large values.
const MAX_WORK: usize = 1 << 27;

#[derive(Clone, Debug, Default)]
pub(crate) struct Model {
    /// For the terms that are no operations, a choice. For the others, what follows from it.
    values: FxHashMap<TermId, Option<UBig>>,
    /// The choice for each operation outside its domain.
    unspecified: FxHashMap<(Builtin, [UBig; 2]), UBig>,
    /// The value that was last made up. They all differ, so that terms seldom agree by chance.
    invented: usize,
    longest_literal: usize,
    work: usize,
}

impl Model {
    /// Gives an atom this value, if it is free to have any. Its own atoms must have been chosen.
    pub(crate) fn choose(&mut self, terms: &Terms, atom: TermId, value: UBig) {
        match operation(terms, atom) {
            None => _ = self.values.insert(atom, Some(value)),
            Some((builtin, [a, b])) => {
                if let Some((a, b)) = self.value(terms, a).zip(self.value(terms, b)) {
                    self.unspecified.entry((builtin, [a, b])).or_insert(value);
                }
            }
        }
    }

    /// Adds the choices of `other`, which win.
    pub fn overlay(&mut self, terms: &Terms, other: &Self) {
        let choices = other.values.iter().filter(|entry| operation(terms, *entry.0).is_none());
        self.values.extend(choices.map(|(&term, value)| (term, value.clone())));
        self.unspecified.extend(other.unspecified.clone());
    }

    /// `None` if it is too large to work out.
    pub fn value(&mut self, terms: &Terms, root: TermId) -> Option<UBig> {
        let operands = |term: TermId| operation(terms, term).into_iter().flat_map(|found| found.1);
        let mut walk = BottomUp::new(root);
        while let Some(term) = walk.next(|term| self.values.contains_key(&term), operands) {
            let value = match operation(terms, term) {
                Some((builtin, operands)) => self.apply(builtin, operands),
                None => self.leaf(terms, term),
            };
            self.values.insert(term, value);
        }
        self.values[&root].clone()
    }

    fn leaf(&mut self, terms: &Terms, term: TermId) -> Option<UBig> {
        if terms.is_atom(term, Atom::Nat) {
            let digits = terms.text(term);
            let value: UBig = self.can_afford(4 * digits.len()).then(|| digits.parse().ok())??;
            self.longest_literal = self.longest_literal.max(value.bit_len());
            return Some(value);
        }
        self.invented += 1;
        Some(self.invented.into())
    }

    /// Counts an operation on numbers of this many bits.
    fn can_afford(&mut self, bits: usize) -> bool {
        let cost = (bits / 64).pow(2);
        self.work += cost;
        cost == 0 || self.work <= MAX_WORK
    }

    fn apply(&mut self, builtin: Builtin, operands: [TermId; 2]) -> Option<UBig> {
        // A value may become a literal, so without the second bound repeated squaring would never end.
        let limit = (MAX_BITS + 2 * self.longest_literal).min(MAX_LITERAL_BITS);
        let [a, b] = operands.map(|operand| self.values[&operand].clone());
        let [a, b] = [a?, b?];
        let bits = match builtin {
            Builtin::Power if a > UBig::ONE => usize::try_from(&b * a.bit_len()).ok()?,
            _ => a.bit_len().max(b.bit_len()),
        };
        if bits > limit || !self.can_afford(bits) {
            return None;
        }
        match evaluate(builtin, &a, &b) {
            Ok(value) => (value.bit_len() <= limit).then_some(value),
            Err(Undefined::TooLarge) => None,
            Err(Undefined::Unspecified) => {
                Some(self.unspecified.entry((builtin, [a, b])).or_default().clone())
            }
        }
    }

    pub(crate) fn evaluate(&mut self, terms: &Terms, polynomial: &Polynomial) -> Option<IBig> {
        let mut sum = IBig::ZERO;
        for (monomial, coefficient) in polynomial.terms() {
            sum += monomial.iter().try_fold(coefficient.clone(), |product, &atom| {
                Some(product * self.value(terms, atom)?)
            })?;
        }
        Some(sum)
    }

    fn decide(&mut self, terms: &Terms, relation: Relation) -> Option<bool> {
        let left = self.value(terms, relation.left)?;
        let right = self.value(terms, relation.right)?;
        Some(match relation.sign {
            Sign::Equal => left == right,
            Sign::AtMost => left <= right,
            Sign::Less => left < right,
        })
    }

    pub fn satisfies(&mut self, terms: &Terms, relation: Relation) -> bool {
        self.decide(terms, relation) == Some(true)
    }

    pub fn refutes(&mut self, terms: &Terms, relation: Relation) -> bool {
        self.decide(terms, relation) == Some(false)
    }

    /// The terms that have a value.
    pub fn size(&self) -> usize {
        self.values.len()
    }
}
