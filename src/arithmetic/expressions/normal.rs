//! Reads terms as polynomials. The checker must read them in the same way.

use std::collections::BTreeMap;
use std::rc::Rc;

use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};
use rustc_hash::{FxHashMap, FxHashSet};

use super::evaluate::evaluate;
use super::polynomial::Polynomial;
use crate::arithmetic::quota::{Exhausted, Quota};
use crate::limits::{MAX_EXPANDED_EXPONENT, MAX_LITERAL_BITS};
use crate::term::{Atom, TermId, Terms};
use crate::theory::{Builtin, Relation, Sign};

/// The size of the largest product that is worked out. It is well within what the checker takes.
const MAX_PRODUCT: usize = 20_000;

/// What all calculations on one arena share.
pub(crate) struct Context<'a> {
    pub terms: &'a mut Terms,
    pub(crate) quota: Quota<'a>,
    polynomials: FxHashMap<TermId, Rc<Polynomial>>,
}

/// The family and operands of a term, if it is a numeric operation.
pub(crate) fn operation(terms: &Terms, term: TermId) -> Option<(Builtin, [TermId; 2])> {
    Builtin::applied(terms, term).filter(|found| found.0.is_numeric())
}

impl<'a> Context<'a> {
    pub fn new(terms: &'a mut Terms, quota: Quota<'a>) -> Self {
        Self { terms, quota, polynomials: FxHashMap::default() }
    }

    /// Counts work that belongs to no search. Returns whether work may go on.
    pub fn charge(&mut self, units: usize) -> bool {
        self.quota.allow(usize::MAX);
        self.quota.spend(units).is_ok()
    }

    /// The polynomial that the relation says to be 0, or at least 0.
    pub(crate) fn gap(&mut self, relation: Relation) -> Result<Polynomial, Exhausted> {
        let left = self.polynomial(relation.left)?;
        let right = self.polynomial(relation.right)?;
        self.quota.spend(left.size() + right.size())?;
        Ok(if relation.sign == Sign::Less {
            left.minus(&right).complement()
        } else {
            right.minus(&left)
        })
    }

    pub(crate) fn multiply(
        &mut self,
        first: &Polynomial,
        second: &Polynomial,
    ) -> Result<Polynomial, Exhausted> {
        let cost = first.size() * second.size();
        let is_scaling = first.terms().len().min(second.terms().len()) <= 1;
        self.quota.spend(if cost > MAX_PRODUCT && !is_scaling { usize::MAX } else { cost })?;
        let product = first.times(second);
        self.admit(&product).map(|()| product)
    }

    /// Gives up on a polynomial that a certificate could not hold.
    pub(crate) fn admit(&mut self, polynomial: &Polynomial) -> Result<(), Exhausted> {
        let fits = polynomial.terms().iter().all(|term| term.1.bit_len() <= MAX_LITERAL_BITS);
        self.quota.spend(if fits { polynomial.size() } else { usize::MAX })
    }

    pub(crate) fn polynomial(&mut self, root: TermId) -> Result<Rc<Polynomial>, Exhausted> {
        if let Some(known) = self.polynomials.get(&root) {
            return Ok(Rc::clone(known));
        }
        let mut stack = vec![root];
        while let Some(&term) = stack.last() {
            if !self.polynomials.contains_key(&term) {
                let parts = self.parts(term);
                self.quota.spend(1 + parts.len())?;
                let height = stack.len();
                let operands = parts.iter().map(|part| part.0);
                stack.extend(operands.filter(|operand| !self.polynomials.contains_key(operand)));
                if stack.len() > height {
                    continue;
                }
                let polynomial = self.combine(term, &parts)?;
                self.admit(&polynomial)?;
                self.polynomials.insert(term, Rc::new(polynomial));
            }
            stack.pop();
        }
        Ok(Rc::clone(&self.polynomials[&root]))
    }

    /// The atoms of `polynomial` that are not yet `seen`, and those inside their operands, inner ones first.
    pub(crate) fn new_atoms(
        &mut self,
        polynomial: &Polynomial,
        seen: &mut FxHashSet<TermId>,
    ) -> Result<Vec<TermId>, Exhausted> {
        let mut atoms: Vec<TermId> = polynomial.atoms().filter(|&atom| seen.insert(atom)).collect();
        let mut next = 0;
        while let Some(&atom) = atoms.get(next) {
            next += 1;
            for operand in operation(self.terms, atom).into_iter().flat_map(|found| found.1) {
                let operand = self.polynomial(operand)?;
                self.quota.spend(operand.size())?;
                atoms.extend(operand.atoms().filter(|&atom| seen.insert(atom)));
            }
        }
        atoms.sort_unstable();
        Ok(atoms)
    }

    /// The operands, each with a count. A sum is opened all the way down, since a polynomial for each of
    /// its partial sums would be quadratic.
    fn parts(&self, root: TermId) -> Vec<(TermId, IBig)> {
        let mut parts = Vec::new();
        let mut open = BTreeMap::from([(root, IBig::ONE)]);
        while let Some((term, count)) = open.pop_last() {
            match operation(self.terms, term) {
                Some((Builtin::Add, operands)) if !self.polynomials.contains_key(&term) => {
                    operands
                        .into_iter()
                        .for_each(|operand| *open.entry(operand).or_default() += &count);
                }
                _ if term != root => parts.push((term, count)),
                other => parts.extend(
                    other.into_iter().flat_map(|found| found.1).map(|operand| (operand, IBig::ONE)),
                ),
            }
        }
        parts
    }

    fn combine(&mut self, term: TermId, parts: &[(TermId, IBig)]) -> Result<Polynomial, Exhausted> {
        let atom = || Polynomial::monomial(&[term]);
        let (builtin, operands) = match operation(self.terms, term) {
            Some((Builtin::Add, _)) => {
                let scaled =
                    parts.iter().map(|(part, count)| self.polynomials[part].scaled(count, &[]));
                return Ok(scaled.flatten().collect());
            }
            Some(found) => found,
            None if self.terms.is_atom(term, Atom::Nat) => {
                let value: IBig = self.terms.text(term).parse().or(Err(Exhausted))?;
                return Ok(Polynomial::constant(value));
            }
            None => return Ok(atom()),
        };
        let [a, b] = operands.map(|operand| Rc::clone(&self.polynomials[&operand]));
        let natural = |polynomial: &Polynomial| UBig::try_from(polynomial.as_constant()?).ok();
        match (builtin, natural(&a), natural(&b)) {
            (Builtin::Multiply, ..) => self.multiply(&a, &b),
            (_, Some(a), Some(b)) => {
                Ok(evaluate(builtin, &a, &b).map_or_else(|_| atom(), Polynomial::constant))
            }
            (Builtin::Power, None, Some(exponent)) if exponent <= MAX_EXPANDED_EXPONENT.into() => {
                let times = usize::try_from(exponent).or(Err(Exhausted))?;
                (0..times).try_fold(Polynomial::constant(1), |power, _| self.multiply(&power, &a))
            }
            _ => Ok(atom()),
        }
    }
}
