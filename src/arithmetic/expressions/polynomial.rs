//! Polynomials with integer coefficients.

use dashu_int::ops::{BitTest, DivEuclid, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use smallvec::SmallVec;

use crate::term::{Atom, TermId, Terms};
use crate::theory::Builtin;

/// Atoms in order, each as often as its power. That of the constant term is empty.
pub(crate) type Monomial = SmallVec<[TermId; 4]>;

pub(crate) fn product(first: &[TermId], second: &[TermId]) -> Monomial {
    let mut product: Monomial = first.iter().chain(second).copied().collect();
    product.sort_unstable();
    product
}

/// What is left of `whole` without `part`, if that divides it.
pub(crate) fn quotient(whole: &[TermId], part: &[TermId]) -> Option<Monomial> {
    let mut missing = part.iter().peekable();
    let rest = whole.iter().filter(|&atom| missing.next_if_eq(&atom).is_none()).copied().collect();
    missing.peek().is_none().then_some(rest)
}

pub(crate) fn gcd<'a>(numbers: impl Iterator<Item = &'a IBig>) -> IBig {
    let mut divisor = UBig::ZERO;
    for number in numbers.filter(|number| !number.is_zero()) {
        divisor = divisor.gcd(number.unsigned_abs());
        if divisor.is_one() {
            break;
        }
    }
    divisor.into()
}

/// Its terms are in the order of their monomials, so the constant comes first. No coefficient is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Polynomial(Vec<(Monomial, IBig)>);

impl FromIterator<(Monomial, IBig)> for Polynomial {
    fn from_iter<I: IntoIterator<Item = (Monomial, IBig)>>(terms: I) -> Self {
        let mut terms = Vec::from_iter(terms);
        terms.sort_by(|a, b| a.0.cmp(&b.0));
        terms.dedup_by(|later, first| {
            let is_same = later.0 == first.0;
            if is_same {
                first.1 += &later.1;
            }
            is_same
        });
        terms.retain(|term| !term.1.is_zero());
        Self(terms)
    }
}

impl Polynomial {
    pub fn constant(value: impl Into<IBig>) -> Self {
        Self::from_iter([(Monomial::new(), value.into())])
    }

    pub fn monomial(atoms: &[TermId]) -> Self {
        Self(vec![(atoms.into(), IBig::ONE)])
    }

    pub fn terms(&self) -> &[(Monomial, IBig)] {
        &self.0
    }

    /// The terms but the constant one.
    pub fn unknowns(&self) -> &[(Monomial, IBig)] {
        &self.0[usize::from(self.0.first().is_some_and(|term| term.0.is_empty()))..]
    }

    /// The atoms of all monomials. One may be listed more than once.
    pub fn atoms(&self) -> impl Iterator<Item = TermId> + '_ {
        self.0.iter().flat_map(|term| &term.0).copied()
    }

    pub fn coefficient(&self, monomial: &[TermId]) -> IBig {
        let position = self.0.binary_search_by(|term| term.0[..].cmp(monomial));
        position.map_or(IBig::ZERO, |position| self.0[position].1.clone())
    }

    pub fn as_constant(&self) -> Option<IBig> {
        self.unknowns().is_empty().then(|| self.coefficient(&[]))
    }

    /// Whether no coefficient is negative, so that it is a natural whatever its atoms are.
    pub fn is_natural(&self) -> bool {
        self.0.iter().all(|term| term.1 > IBig::ZERO)
    }

    /// Whether it is below 0 whatever its atoms are.
    pub fn is_negative(&self) -> bool {
        self.unknowns().len() < self.0.len() && self.0.iter().all(|term| term.1 < IBig::ZERO)
    }

    /// What it costs to read: its terms, with long ones counted more.
    pub fn size(&self) -> usize {
        self.0.iter().map(|term| 1 + term.0.len() / 4 + term.1.bit_len() / 256).sum()
    }

    /// The terms of `weight * factor * self`.
    pub fn scaled<'a>(
        &'a self,
        weight: &'a IBig,
        factor: &'a [TermId],
    ) -> impl Iterator<Item = (Monomial, IBig)> + 'a {
        self.0.iter().map(move |term| (product(&term.0, factor), &term.1 * weight))
    }

    pub fn times(&self, other: &Self) -> Self {
        other.0.iter().flat_map(|(monomial, weight)| self.scaled(weight, monomial)).collect()
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.0.iter().cloned().chain(other.scaled(&IBig::NEG_ONE, &[])).collect()
    }

    pub fn negated(&self) -> Self {
        Self::default().minus(self)
    }

    /// `-self - 1`, which is at least 0 exactly if `self` is not.
    pub fn complement(&self) -> Self {
        Self::constant(-1).minus(self)
    }

    /// The polynomial that multiplies `factor` in it.
    pub fn cofactor(&self, factor: &[TermId]) -> Self {
        let divided = |term: &(Monomial, IBig)| Some((quotient(&term.0, factor)?, term.1.clone()));
        self.0.iter().filter_map(divided).collect()
    }

    /// With each coefficient divided by a positive number, and rounded down.
    pub fn divided(&self, divisor: &IBig) -> Self {
        self.0.iter().map(|term| (term.0.clone(), (&term.1).div_euclid(divisor))).collect()
    }

    /// The greatest common divisor of the unknowns' coefficients.
    pub fn content(&self) -> IBig {
        gcd(self.unknowns().iter().map(|term| &term.1))
    }

    /// Two polynomials without negative coefficients, whose difference it is.
    pub fn sides(&self) -> [Self; 2] {
        let side =
            |sign: IBig| Self(self.scaled(&sign, &[]).filter(|term| term.1 > IBig::ZERO).collect());
        [side(IBig::ONE), side(IBig::NEG_ONE)]
    }

    /// It must have no negative coefficient. The constant is written last.
    pub fn to_term(&self, terms: &mut Terms) -> TermId {
        let constant = &self.0[..self.0.len() - self.unknowns().len()];
        let mut sum = None;
        for (monomial, coefficient) in self.unknowns().iter().chain(constant) {
            let weight =
                (!coefficient.is_one() || monomial.is_empty()).then(|| literal(terms, coefficient));
            let factors = weight.into_iter().chain(monomial.iter().copied());
            let summand = factors.reduce(|a, b| Builtin::Multiply.call(terms, [a, b]));
            sum = sum.into_iter().chain(summand).reduce(|a, b| Builtin::Add.call(terms, [a, b]));
        }
        sum.unwrap_or_else(|| literal(terms, &IBig::ZERO))
    }
}

pub(crate) fn literal(terms: &mut Terms, value: &IBig) -> TermId {
    terms.atom(Atom::Nat, &value.to_string())
}
