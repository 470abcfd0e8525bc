//! The checker's polynomials, and how it reads a type as one.

use std::collections::BTreeMap;
use std::rc::Rc;

use num_bigint::{BigInt, BigUint, Sign as Signum};
use rustc_hash::FxHashMap;

use crate::checker::literals::{compute, natural};
use crate::limits::{MAX_EXPANDED_EXPONENT, MAX_POWER_BITS};
use crate::term::{BottomUp, TermId, Terms};
use crate::theory::{Builtin, Relation, Sign};

/// The unknowns and machine words that one product may have. A certificate is then checked in time
/// proportional to its length, however large that proportion.
const MAX_PRODUCT: usize = 4_000_000;

/// From each monomial, its unknowns in order, to a coefficient that is not 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Polynomial(pub BTreeMap<Vec<TermId>, BigInt>);

impl Polynomial {
    pub fn constant(value: impl Into<BigInt>) -> Self {
        let mut constant = Self::default();
        constant.add_term(Vec::new(), value.into());
        constant
    }

    pub fn constant_term(&self) -> BigInt {
        self.0.get(&[][..]).cloned().unwrap_or_default()
    }

    fn as_natural(&self) -> Option<BigUint> {
        self.0.keys().all(Vec::is_empty).then(|| self.constant_term().to_biguint())?
    }

    /// Whether every coefficient has this sign.
    pub fn is_all(&self, sign: Signum) -> bool {
        self.0.values().all(|coefficient| coefficient.sign() == sign)
    }

    fn add_term(&mut self, monomial: Vec<TermId>, coefficient: BigInt) {
        let sum = self.0.remove(&monomial).unwrap_or_default() + coefficient;
        if sum.sign() != Signum::NoSign {
            self.0.insert(monomial, sum);
        }
    }

    pub fn add(&mut self, other: &Self, weight: &BigInt) {
        for (monomial, coefficient) in &other.0 {
            self.add_term(monomial.clone(), coefficient * weight);
        }
    }

    pub fn minus(&self, other: &Self) -> Self {
        let mut difference = self.clone();
        difference.add(other, &BigInt::from(-1));
        difference
    }

    /// `None` if it would be too large.
    pub fn times(&self, other: &Self) -> Option<Self> {
        let size = |polynomial: &Self| -> usize {
            polynomial
                .0
                .iter()
                .map(|(monomial, coefficient)| {
                    1 + monomial.len() + coefficient.bits() as usize / 64
                })
                .sum()
        };
        if size(self)
            .saturating_mul(other.0.len())
            .saturating_add(size(other).saturating_mul(self.0.len()))
            > MAX_PRODUCT
        {
            return None;
        }
        let mut product = Self::default();
        for (first, a) in &self.0 {
            for (second, b) in &other.0 {
                let mut monomial = [&first[..], second].concat();
                monomial.sort_unstable();
                product.add_term(
                    monomial,
                    Some(a * b).filter(|value| value.bits() <= 2 * MAX_POWER_BITS as u64)?,
                );
            }
        }
        Some(product)
    }
}

#[derive(Default)]
pub struct Normaliser(FxHashMap<TermId, Rc<Polynomial>>);

impl Normaliser {
    /// The polynomial that the relation says to be 0, or at least 0.
    pub(super) fn gap(&mut self, terms: &Terms, relation: Relation) -> Option<Polynomial> {
        let gap = self.of(terms, relation.right)?.minus(&*self.of(terms, relation.left)?);
        Some(gap.minus(&Polynomial::constant(u8::from(relation.sign == Sign::Less))))
    }

    /// `None` if it would be too large.
    pub(super) fn of(&mut self, terms: &Terms, root: TermId) -> Option<Rc<Polynomial>> {
        let mut walk = BottomUp::new(root);
        while let Some(term) = walk.next(
            |term| self.0.contains_key(&term),
            |term| self.parts(terms, term).into_iter().map(|part| part.0),
        ) {
            let polynomial = self.combine(terms, term, &self.parts(terms, term))?;
            self.0.insert(term, Rc::new(polynomial));
        }
        self.0.get(&root).cloned()
    }

    /// The operands; of a sum, all its summands with their counts, so that a long one is read once.
    fn parts(&self, terms: &Terms, root: TermId) -> Vec<(TermId, BigInt)> {
        match Builtin::applied(terms, root) {
            Some((Builtin::Add, _)) => {}
            Some((builtin, operands)) if builtin.is_numeric() => {
                return operands.map(|operand| (operand, 1.into())).into();
            }
            _ => return Vec::new(),
        }
        let mut summands = Vec::new();
        let mut open = BTreeMap::from([(root, BigInt::from(1))]);
        // A term is newer than its parts, so the newest has had all its counts.
        while let Some((term, count)) = open.pop_last() {
            match Builtin::applied(terms, term) {
                Some((Builtin::Add, operands)) if !self.0.contains_key(&term) => {
                    operands
                        .into_iter()
                        .for_each(|operand| *open.entry(operand).or_default() += &count);
                }
                _ => summands.push((term, count)),
            }
        }
        summands
    }

    fn combine(
        &self,
        terms: &Terms,
        term: TermId,
        parts: &[(TermId, BigInt)],
    ) -> Option<Polynomial> {
        let unknown = || Polynomial([(vec![term], 1.into())].into());
        let Some((builtin, operands)) =
            Builtin::applied(terms, term).filter(|found| found.0.is_numeric())
        else {
            return Some(natural(terms, term).map_or_else(unknown, Polynomial::constant));
        };
        if builtin == Builtin::Add {
            let mut sum = Polynomial::default();
            parts.iter().for_each(|(part, count)| sum.add(&self.0[part], count));
            return Some(sum);
        }
        let [a, b] = operands.map(|operand| &*self.0[&operand]);
        match (builtin, a.as_natural(), b.as_natural()) {
            (Builtin::Multiply, ..) => a.times(b),
            (_, Some(a), Some(b)) => {
                Some(compute(builtin, &a, &b).map_or_else(unknown, Polynomial::constant))
            }
            (Builtin::Power, None, Some(exponent)) if exponent <= MAX_EXPANDED_EXPONENT.into() => {
                (0..u32::try_from(exponent).ok()?)
                    .try_fold(Polynomial::constant(1), |power, _| power.times(a))
            }
            _ => Some(unknown()),
        }
    }
}
