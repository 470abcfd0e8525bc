//! The products of facts that rule out a solution in which a monomial is not the product of its atoms.

use dashu_int::IBig;
use dashu_int::ops::Abs;
use dashu_ratio::RBig;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::arithmetic::expressions::polynomial::{Monomial, Polynomial, product, quotient};
use crate::arithmetic::ledger::{Deriver, FactId};
use crate::arithmetic::linear::branch::Branch;
use crate::arithmetic::quota::Exhausted;

/// The products that are added at once, of those that need no new monomial and of the others.
const MAX_PLAIN: usize = 12;
const MAX_INVENTIVE: usize = 3;

/// The terms of the longest fact that is multiplied.
const MAX_TERMS: usize = 24;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Factor {
    Monomial(Monomial),
    Fact(FactId),
}

/// A bound that holds in the solution, although its product with a monomial does not.
pub(crate) struct Bound {
    pub polynomial: Polynomial,
    pub factor: Monomial,
}

pub(crate) struct Products<'a> {
    branch: &'a Branch,
    /// The monomials of more than one atom.
    nonlinear: IndexSet<Monomial, FxBuildHasher>,
    /// The facts that may be multiplied.
    facts: Vec<FactId>,
}

impl<'a> Products<'a> {
    /// `None` if every monomial has its true value.
    pub fn new(deriver: &Deriver<'_, '_>, branch: &'a Branch) -> Option<Self> {
        let nonlinear: IndexSet<Monomial, FxBuildHasher> =
            branch.tableau.monomials().filter(|monomial| monomial.len() > 1).cloned().collect();
        let facts = branch.entries.iter().filter(|entry| !entry.is_product).map(|entry| entry.fact);
        let facts = facts
            .filter(|&fact| deriver.ledger[fact].polynomial.terms().len() <= MAX_TERMS)
            .collect();
        let is_wrong = |monomial: &Monomial| {
            branch.tableau.value(monomial) != Some(branch.true_value(monomial))
        };
        nonlinear.iter().any(is_wrong).then_some(Self { branch, nonlinear, facts })
    }

    /// The products that lead to a known monomial and that the solution breaks, with how many monomials the
    /// first of them invents.
    pub fn broken(
        &self,
        deriver: &mut Deriver<'_, '_>,
    ) -> Result<(Vec<(FactId, Factor)>, usize), Exhausted> {
        let mut candidates: IndexSet<(FactId, Factor), FxBuildHasher> = IndexSet::default();
        for (position, &fact) in self.facts.iter().enumerate() {
            let ours = deriver.ledger[fact].polynomial.unknowns();
            deriver.context.quota.spend(ours.len() * (self.nonlinear.len() + position) / 2)?;
            let rests = ours.iter().flat_map(|term| {
                self.nonlinear.iter().filter_map(|known| quotient(known, &term.0))
            });
            candidates.extend(
                rests.filter(|rest| !rest.is_empty()).map(|rest| (fact, Factor::Monomial(rest))),
            );
            for &other in &self.facts[..=position] {
                let theirs = deriver.ledger[other].polynomial.unknowns();
                let is_known = |a: &Monomial, b: &Monomial| self.nonlinear.contains(&product(a, b));
                if ours.iter().any(|a| theirs.iter().any(|b| is_known(&a.0, &b.0))) {
                    candidates.insert((fact, Factor::Fact(other)));
                }
            }
        }
        let degree = self.nonlinear.iter().map(|monomial| monomial.len()).max().unwrap_or(0);
        let mut broken = Vec::new();
        for (fact, factor) in candidates {
            let other = match &factor {
                Factor::Monomial(monomial) => &Polynomial::monomial(monomial),
                Factor::Fact(other) => &*deriver.ledger[*other].polynomial,
            };
            let polynomial = deriver.context.multiply(&deriver.ledger[fact].polynomial, other)?;
            if polynomial.terms().iter().all(|term| term.0.len() <= degree)
                && self.branch.linear_value(&polynomial) < RBig::ZERO
            {
                broken.push((self.inventions(&polynomial), polynomial.terms().len(), fact, factor));
            }
        }
        broken.sort_by_key(|entry| (entry.0, entry.1));
        let fewest = broken.first().map_or(0, |entry| entry.0);
        let count = if fewest == 0 { MAX_PLAIN } else { MAX_INVENTIVE };
        let best = broken.into_iter().take_while(|entry| entry.0 == fewest).take(count);
        Ok((best.map(|(.., fact, factor)| (fact, factor)).collect(), fewest))
    }

    /// How many of its monomials divide no known one.
    fn inventions(&self, polynomial: &Polynomial) -> usize {
        let is_new = |monomial: &Monomial| {
            monomial.len() > 1
                && !self.nonlinear.iter().any(|known| quotient(known, monomial).is_some())
        };
        polynomial.terms().iter().filter(|term| is_new(&term.0)).count()
    }

    /// What a factor multiplies: in a monomial, in a fact, and in the difference of two monomials.
    fn cofactors(
        &self,
        deriver: &mut Deriver<'_, '_>,
    ) -> Result<IndexSet<(Polynomial, Monomial), FxBuildHasher>, Exhausted> {
        let mut factors: IndexSet<Monomial, FxBuildHasher> = IndexSet::default();
        let mut found = IndexSet::default();
        for monomial in &self.nonlinear {
            for &atom in monomial {
                let rest = quotient(monomial, &[atom]).unwrap_or_default();
                factors.extend([[atom][..].into(), rest.clone()]);
                found.insert((Polynomial::monomial(&[atom]), rest));
            }
        }
        for factor in &factors {
            deriver.context.quota.spend(self.facts.len() + self.nonlinear.len())?;
            for &fact in &self.facts {
                let cofactor = deriver.ledger[fact].polynomial.cofactor(factor);
                if cofactor.unknowns().len() > 1 {
                    let unknowns: Polynomial = cofactor.unknowns().iter().cloned().collect();
                    found.insert((unknowns.divided(&cofactor.content()), factor.clone()));
                }
            }
        }
        for factor in factors {
            let rests = self.nonlinear.iter().filter_map(|monomial| quotient(monomial, &factor));
            let rests: Vec<Polynomial> = rests
                .filter(|rest| !rest.is_empty())
                .map(|rest| Polynomial::monomial(&rest))
                .collect();
            deriver.context.quota.spend(rests.len().pow(2))?;
            for (position, rest) in rests.iter().enumerate() {
                found.extend(
                    rests[..position].iter().map(|other| (rest.minus(other), factor.clone())),
                );
            }
        }
        Ok(found)
    }

    /// The broken bounds that compare a cofactor with a number near 0, or with `exact` with its own value.
    pub fn bounds(
        &self,
        deriver: &mut Deriver<'_, '_>,
        exact: bool,
    ) -> Result<Vec<Bound>, Exhausted> {
        let mut bounds = Vec::new();
        for (cofactor, factor) in self.cofactors(deriver)? {
            let scale = Polynomial::monomial(&factor);
            let value = self.branch.linear_value(&cofactor);
            let product = self.branch.linear_value(&deriver.context.multiply(&cofactor, &scale)?);
            let scale = self.branch.linear_value(&scale);
            let levels: Vec<IBig> = if exact {
                vec![value.floor(), value.ceil()]
            } else {
                [0, 1, -1].map(IBig::from).into()
            };
            for level in levels {
                let excess = &product - &scale * &level;
                let above = cofactor.minus(&Polynomial::constant(level.clone()));
                let polynomial = match RBig::from(level.clone()) {
                    at if value >= at && excess < RBig::ZERO => above,
                    at if value <= at && excess > RBig::ZERO => above.negated(),
                    _ => continue,
                };
                bounds.push((level.abs(), Bound { polynomial, factor: factor.clone() }));
            }
        }
        if exact {
            bounds.sort_by(|a, b| a.0.cmp(&b.0));
        }
        Ok(bounds.into_iter().map(|(_, bound)| bound).collect())
    }
}
