//! Every fact that a search derives, with how, so that a proof can be read off at the end.

use std::collections::BTreeMap;
use std::ops::Index;
use std::rc::Rc;

use dashu_int::IBig;
use famsat_kernel::checker::arithmetic::laws::Law;
use rustc_hash::FxHashMap;

use super::expressions::normal::Context;
use super::expressions::polynomial::{Monomial, Polynomial};
use super::quota::Exhausted;
use crate::evidence::{Row, Summand};
use crate::term::{TermId, Terms, post_order};
use crate::theory::{Relation, Sign};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct FactId(u32);

/// `weight * factor * fact`.
#[derive(Clone, Debug)]
pub(super) struct Multiple {
    pub fact: FactId,
    pub weight: IBig,
    pub factor: Monomial,
}

impl Multiple {
    pub fn new(fact: FactId, weight: impl Into<IBig>) -> Self {
        Self { fact, weight: weight.into(), factor: Monomial::new() }
    }
}

/// For each guard of a law, the fact that shows it, unless it is evident.
type Guards = Vec<Option<FactId>>;

/// How a fact was derived. Each variant is written as one sort of [`Row`].
#[derive(Clone, Debug)]
enum Origin {
    Premise(usize),
    Natural,
    Supposed,
    Negated(FactId, FactId),
    Law(Law, Vec<TermId>, Guards),
    Sum(Vec<Multiple>),
    Product(FactId, FactId),
    Divided(FactId),
    Both(FactId, FactId),
}

impl Origin {
    fn sources(&self) -> Vec<FactId> {
        match *self {
            Self::Premise(_) | Self::Natural | Self::Supposed => Vec::new(),
            Self::Negated(a, b) | Self::Product(a, b) | Self::Both(a, b) => vec![a, b],
            Self::Law(.., ref guards) => guards.iter().flatten().copied().collect(),
            Self::Sum(ref multiples) => multiples.iter().map(|multiple| multiple.fact).collect(),
            Self::Divided(fact) => vec![fact],
        }
    }
}

/// Says that a polynomial is at least 0, or, if it is an equation, that it is 0.
pub(super) struct Fact {
    pub polynomial: Rc<Polynomial>,
    pub is_equation: bool,
    /// A bit for the depth of each supposition that it rests on.
    supposes: u64,
    origin: Origin,
}

impl Fact {
    pub fn is_absurd(&self) -> bool {
        let is_positive =
            || self.polynomial.is_natural() && !self.polynomial.coefficient(&[]).is_zero();
        self.polynomial.is_negative() || self.is_equation && is_positive()
    }
}

/// A polynomial that is to be at least 0, or 0.
#[derive(Clone)]
pub(super) struct Claim {
    pub polynomial: Polynomial,
    pub is_equation: bool,
}

impl Claim {
    pub fn of(context: &mut Context<'_>, relation: Relation) -> Result<Self, Exhausted> {
        Ok(Self { polynomial: context.gap(relation)?, is_equation: relation.sign == Sign::Equal })
    }

    /// Whether it holds by its polynomial alone.
    pub fn is_evident(&self) -> bool {
        self.polynomial.terms().is_empty() || !self.is_equation && self.polynomial.is_natural()
    }
}

/// The rows of a calculation, and for each of its premises the position of the given fact.
#[derive(Clone, Debug)]
pub(crate) struct Proof {
    pub premises: Vec<usize>,
    pub rows: Vec<Row<TermId>>,
}

#[derive(Default)]
pub(super) struct Ledger(Vec<Fact>);

impl Index<FactId> for Ledger {
    type Output = Fact;

    fn index(&self, fact: FactId) -> &Fact {
        &self.0[fact.0 as usize]
    }
}

impl Ledger {
    fn push(&mut self, polynomial: Polynomial, is_equation: bool, origin: Origin) -> FactId {
        let mut supposes =
            origin.sources().into_iter().fold(0, |all, source| all | self[source].supposes);
        if let Origin::Negated(supposed, _) = origin {
            supposes &= !self[supposed].supposes;
        }
        self.0.push(Fact { polynomial: Rc::new(polynomial), is_equation, supposes, origin });
        FactId(self.0.len() as u32 - 1)
    }

    pub fn premise(&mut self, position: usize, claim: Claim) -> FactId {
        self.push(claim.polynomial, claim.is_equation, Origin::Premise(position))
    }

    pub fn natural(&mut self, monomial: &[TermId]) -> FactId {
        self.push(Polynomial::monomial(monomial), false, Origin::Natural)
    }

    /// `depth` is below 64, and differs from that of every supposition in force.
    pub fn suppose(&mut self, polynomial: Polynomial, depth: u32) -> FactId {
        let supposed = self.push(polynomial, false, Origin::Supposed);
        self.0[supposed.0 as usize].supposes = 1 << depth;
        supposed
    }

    pub fn rests_on(&self, fact: FactId, supposed: FactId) -> bool {
        self[fact].supposes & self[supposed].supposes != 0
    }

    /// The other summands, if `absurd` is a sum in which the supposition is just one. A reader prefers
    /// their sum to an argument by contradiction.
    fn without(&self, supposed: FactId, absurd: FactId) -> Option<Vec<Multiple>> {
        let mut others = Vec::new();
        let mut open = BTreeMap::from([(absurd, IBig::ONE)]);
        while let Some((fact, weight)) = open.pop_last() {
            match &self[fact].origin {
                _ if fact == supposed => {}
                _ if !self.rests_on(fact, supposed) => others.push(Multiple::new(fact, weight)),
                Origin::Sum(multiples) => {
                    for multiple in multiples {
                        let scaled =
                            Multiple { weight: &multiple.weight * &weight, ..multiple.clone() };
                        match (self.rests_on(multiple.fact, supposed), multiple.factor.is_empty()) {
                            (_, true) => *open.entry(multiple.fact).or_default() += scaled.weight,
                            (false, false) => others.push(scaled),
                            (true, false) => return None,
                        }
                    }
                }
                _ => return None,
            }
        }
        others.retain(|multiple| !multiple.weight.is_zero());
        others.reverse();
        Some(others)
    }

    pub fn law(&mut self, law: Law, values: &[TermId], guards: Guards, claim: Claim) -> FactId {
        self.push(claim.polynomial, claim.is_equation, Origin::Law(law, values.to_vec(), guards))
    }

    /// The fact with its unknowns' coefficients made coprime, and its constant rounded down.
    pub fn divide(&mut self, fact: FactId) -> FactId {
        let Fact { polynomial, is_equation, .. } = &self[fact];
        let divisor = polynomial.content();
        if divisor <= IBig::ONE {
            return fact;
        }
        let quotient = if *is_equation && !(polynomial.coefficient(&[]) % &divisor).is_zero() {
            Polynomial::constant(-1)
        } else {
            polynomial.divided(&divisor)
        };
        self.push(quotient, *is_equation, Origin::Divided(fact))
    }

    /// The two facts must be each other's negatives.
    pub fn both(&mut self, first: FactId, second: FactId) -> FactId {
        self.push((*self[first].polynomial).clone(), true, Origin::Both(first, second))
    }

    pub fn proof(&self, terms: &mut Terms, last: FactId) -> Proof {
        let mut needed =
            post_order([last], |fact, sources| sources.extend(self[fact].origin.sources()))
                .unwrap_or_default();
        needed.sort_unstable();
        let positions: FxHashMap<FactId, u32> = needed.iter().copied().zip(0..).collect();
        let at = |fact: &FactId| positions[fact];
        let mut premises = Vec::new();
        let row = |fact: FactId| match &self[fact].origin {
            Origin::Premise(position) => {
                premises.push(*position);
                Row::Premise(premises.len() as u32 - 1)
            }
            Origin::Natural => Row::Natural(self[fact].polynomial.to_term(terms)),
            Origin::Supposed => {
                let [right, left] = self[fact].polynomial.sides().map(|side| side.to_term(terms));
                Row::Suppose(left, right)
            }
            Origin::Negated(supposed, absurd) => Row::Negate(at(supposed), at(absurd)),
            Origin::Law(law, values, guards) => Row::Law(
                law.name().to_owned(),
                values.clone(),
                guards.iter().map(|guard| guard.as_ref().map(at)).collect(),
            ),
            Origin::Sum(multiples) => {
                let summand = |Multiple { fact, weight, factor }: &Multiple| Summand {
                    row: at(fact),
                    weight: weight.to_string(),
                    factor: (!factor.is_empty())
                        .then(|| Polynomial::monomial(factor).to_term(terms)),
                };
                Row::Sum(multiples.iter().map(summand).collect())
            }
            Origin::Product(first, second) => Row::Product(at(first), at(second)),
            Origin::Divided(fact) => Row::Divide(at(fact)),
            Origin::Both(first, second) => Row::Both(at(first), at(second)),
        };
        let rows = needed.into_iter().map(row).collect();
        Proof { premises, rows }
    }
}

/// Derives the facts that cost work, which the context counts.
pub(crate) struct Deriver<'a, 'b> {
    pub context: &'a mut Context<'b>,
    pub(super) ledger: Ledger,
}

impl Deriver<'_, '_> {
    pub(super) fn sum(&mut self, multiples: Vec<Multiple>) -> Result<FactId, Exhausted> {
        if let [only] = &multiples[..]
            && only.weight.is_one()
            && only.factor.is_empty()
        {
            return Ok(only.fact);
        }
        let facts = || multiples.iter().map(|multiple| &self.ledger[multiple.fact]);
        self.context.quota.spend(facts().map(|fact| fact.polynomial.size()).sum())?;
        let terms = multiples.iter().flat_map(|Multiple { fact, weight, factor }| {
            self.ledger[*fact].polynomial.scaled(weight, factor)
        });
        let polynomial: Polynomial = terms.collect();
        self.context.admit(&polynomial)?;
        let is_equation = facts().all(|fact| fact.is_equation);
        Ok(self.ledger.push(polynomial, is_equation, Origin::Sum(multiples)))
    }

    pub(super) fn product(&mut self, first: FactId, second: FactId) -> Result<FactId, Exhausted> {
        let [a, b] = [&self.ledger[first], &self.ledger[second]];
        let polynomial = self.context.multiply(&a.polynomial, &b.polynomial)?;
        let is_equation = a.is_equation || b.is_equation;
        Ok(self.ledger.push(polynomial, is_equation, Origin::Product(first, second)))
    }

    /// The opposite of a supposition that has led to something `absurd`.
    pub(super) fn negate(&mut self, supposed: FactId, absurd: FactId) -> Result<FactId, Exhausted> {
        let opposite = self.ledger[supposed].polynomial.complement();
        if let Some(multiples) = self.ledger.without(supposed, absurd) {
            let sum = self.sum(multiples)?;
            let direct = self.ledger.divide(sum);
            let slack = opposite.minus(&self.ledger[direct].polynomial).as_constant();
            if slack.is_some_and(|slack| slack >= IBig::ZERO) {
                return Ok(direct);
            }
        }
        Ok(self.ledger.push(opposite, false, Origin::Negated(supposed, absurd)))
    }

    /// A fact for exactly `goal >= 0`, from one that is stronger by a constant.
    pub(super) fn weaken(&mut self, fact: FactId, goal: &Polynomial) -> Result<FactId, Exhausted> {
        let slack = goal.coefficient(&[]) - self.ledger[fact].polynomial.coefficient(&[]);
        if slack.is_zero() {
            return Ok(fact);
        }
        let one = self.ledger.natural(&[]);
        self.sum(vec![Multiple::new(fact, 1), Multiple::new(one, slack)])
    }
}
