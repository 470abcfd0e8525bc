//! Replays the rows of a calculation, with one function for each rule.
//!
//! Sound: each row is true of the integers wherever its suppositions are, and no unknown is negative.

use std::collections::BTreeSet;

use num_bigint::{BigInt, Sign as Signum};
use num_integer::Integer;

use super::laws::Law;
use super::polynomial::{Normaliser, Polynomial};
use crate::certificate::{Row, Summand};
use crate::checker::fault::{Checked, Fault, Item, require};
use crate::limits::MAX_POWER_BITS;
use crate::term::{TermId, Terms};
use crate::theory::{Relation, Sign};

/// What a row states.
#[derive(Clone, Debug)]
pub struct Statement {
    /// The statement says that this is at least 0, or, if it is an equation, that this is 0.
    pub polynomial: Polynomial,
    pub is_equation: bool,
    /// The suppositions that it rests on.
    pub supposes: BTreeSet<u32>,
}

impl Statement {
    pub fn is_absurd(&self) -> bool {
        let sign = self.polynomial.constant_term().sign();
        (sign == Signum::Minus || sign == Signum::Plus && self.is_equation)
            && self.polynomial.is_all(sign)
    }

    /// Whether `other` follows on its face, given that no unknown is negative.
    fn implies(&self, other: &Self) -> bool {
        let negated = Polynomial::default().minus(&self.polynomial);
        let is_below = |own: &Polynomial| other.polynomial.minus(own).is_all(Signum::Plus);
        match other.is_equation {
            true => self.is_equation && [&self.polynomial, &negated].contains(&&other.polynomial),
            false => is_below(&self.polynomial) || self.is_equation && is_below(&negated),
        }
    }
}

/// Returns what each row states.
pub fn check(
    terms: &mut Terms,
    normaliser: &mut Normaliser,
    premises: &[Relation],
    rows: &[Row<TermId>],
    conclusion: Relation,
) -> Checked<Vec<Statement>> {
    let mut sheet =
        Sheet { terms, normaliser, premises, rows, statements: Vec::with_capacity(rows.len()) };
    for (position, row) in rows.iter().enumerate() {
        let statement = sheet.row(row).map_err(|fault| fault.within(Item::Row, position))?;
        sheet.statements.push(statement);
    }
    let claimed = sheet.relation(conclusion)?;
    let gives_it = |last: &&Statement| last.is_absurd() || last.implies(&claimed);
    let Some(last) = sheet.statements.last().filter(gives_it) else {
        return Err(Fault::NotImplied(conclusion.equation(sheet.terms)));
    };
    require(last.supposes.is_empty(), Fault::OpenSupposition)?;
    Ok(sheet.statements)
}

struct Sheet<'a> {
    terms: &'a mut Terms,
    normaliser: &'a mut Normaliser,
    premises: &'a [Relation],
    rows: &'a [Row<TermId>],
    statements: Vec<Statement>,
}

impl Sheet<'_> {
    fn earlier(&self, position: u32) -> Checked<&Statement> {
        self.statements.get(position as usize).ok_or(Fault::Missing(Item::Row, position))
    }

    fn relation(&mut self, relation: Relation) -> Checked<Statement> {
        let polynomial = self.normaliser.gap(self.terms, relation).ok_or(Fault::TooLarge)?;
        Ok(Statement {
            polynomial,
            is_equation: relation.sign == Sign::Equal,
            supposes: BTreeSet::new(),
        })
    }

    fn row(&mut self, row: &Row<TermId>) -> Checked<Statement> {
        match *row {
            Row::Premise(position) => {
                let premise = self.premises.get(position as usize);
                self.relation(*premise.ok_or(Fault::Missing(Item::Premise, position))?)
            }
            Row::Natural(term) => {
                let polynomial =
                    (*self.normaliser.of(self.terms, term).ok_or(Fault::TooLarge)?).clone();
                Ok(Statement { polynomial, is_equation: false, supposes: BTreeSet::new() })
            }
            Row::Suppose(left, right) => {
                let supposes = [self.statements.len() as u32].into();
                Ok(Statement {
                    supposes,
                    ..self.relation(Relation::new(left, Sign::AtMost, right))?
                })
            }
            Row::Negate(supposed, absurd) => self.negation(supposed, absurd),
            Row::Law(ref name, ref values, ref guards) => self.law(name, values, guards),
            Row::Sum(ref summands) => self.sum(summands),
            Row::Product(first, second) => product(self.earlier(first)?, self.earlier(second)?),
            Row::Divide(row) => Ok(quotient(self.earlier(row)?)),
            Row::Both(first, second) => both(self.earlier(first)?, self.earlier(second)?),
        }
    }

    /// Sound: `p >= 0` is false, and an integer below 0 is at most -1.
    fn negation(&self, supposed: u32, absurd: u32) -> Checked<Statement> {
        let polynomial = Polynomial::constant(-1).minus(&self.earlier(supposed)?.polynomial);
        let absurd = self.earlier(absurd)?;
        let is_supposition = matches!(self.rows[supposed as usize], Row::Suppose(..));
        require(is_supposition, Fault::NoSupposition(supposed))?;
        require(absurd.is_absurd(), Fault::NotAbsurd)?;
        let mut supposes = absurd.supposes.clone();
        supposes.remove(&supposed);
        Ok(Statement { polynomial, is_equation: false, supposes })
    }

    /// Sound: each law is true of all naturals that meet its guards, whatever an undefined operation gives.
    fn law(&mut self, name: &str, values: &[TermId], rows: &[Option<u32>]) -> Checked<Statement> {
        let instance = Law::named(name)
            .and_then(|law| law.instance(self.terms, values))
            .filter(|instance| instance.guards.len() == rows.len())
            .ok_or_else(|| Fault::NoSuchLaw(name.into()))?;
        let mut conclusion = self.relation(instance.conclusion)?;
        let nothing = Statement {
            polynomial: Polynomial::default(),
            is_equation: true,
            supposes: BTreeSet::new(),
        };
        for (position, (&guard, row)) in instance.guards.iter().zip(rows).enumerate() {
            let guard = self.relation(guard)?;
            let reason = row.map_or(Ok(&nothing), |row| self.earlier(row))?;
            if !reason.implies(&guard) {
                return Err(Fault::UnshownGuard(name.into(), position));
            }
            conclusion.supposes.extend(&reason.supposes);
        }
        Ok(conclusion)
    }

    /// Sound: no factor is negative, and only an equation is multiplied by a negative weight.
    fn sum(&mut self, summands: &[Summand<TermId>]) -> Checked<Statement> {
        let mut sum = Statement {
            polynomial: Polynomial::default(),
            is_equation: true,
            supposes: BTreeSet::new(),
        };
        for Summand { row, weight, factor } in summands {
            let weight = Some(weight).filter(|digits| digits.len() <= MAX_POWER_BITS);
            let weight: BigInt =
                weight.and_then(|digits| digits.parse().ok()).ok_or(Fault::MalformedWeight)?;
            let mut multiplier = Polynomial::constant(weight.clone());
            if let Some(factor) = *factor {
                multiplier = self
                    .normaliser
                    .of(self.terms, factor)
                    .and_then(|factor| factor.times(&multiplier))
                    .ok_or(Fault::TooLarge)?;
            }
            let row = self.earlier(*row)?;
            if weight.sign() == Signum::Minus && !row.is_equation {
                return Err(Fault::NegativeWeight);
            }
            sum.polynomial
                .add(&row.polynomial.times(&multiplier).ok_or(Fault::TooLarge)?, &1.into());
            sum.is_equation &= row.is_equation;
            sum.supposes.extend(&row.supposes);
        }
        Ok(sum)
    }
}

/// Sound: a product of naturals is a natural, and it is 0 if a factor is.
fn product(first: &Statement, second: &Statement) -> Checked<Statement> {
    Ok(Statement {
        polynomial: first.polynomial.times(&second.polynomial).ok_or(Fault::TooLarge)?,
        is_equation: first.is_equation || second.is_equation,
        supposes: &first.supposes | &second.supposes,
    })
}

/// Sound: the unknowns add up to a multiple of the divisor, so the constant may be rounded down.
fn quotient(row: &Statement) -> Statement {
    let unknowns = row.polynomial.0.iter().filter(|(monomial, _)| !monomial.is_empty());
    let divisor = unknowns
        .fold(BigInt::ZERO, |divisor, (_, coefficient)| divisor.gcd(coefficient))
        .max(1.into());
    let mut quotient = row.clone();
    if row.is_equation && !row.polynomial.constant_term().is_multiple_of(&divisor) {
        quotient.polynomial = Polynomial::constant(-1);
    } else {
        quotient.polynomial.0.retain(|_, coefficient| {
            *coefficient = coefficient.div_floor(&divisor);
            coefficient.sign() != Signum::NoSign
        });
    }
    quotient
}

/// Sound: a number that is neither negative nor positive is 0.
fn both(first: &Statement, second: &Statement) -> Checked<Statement> {
    if Polynomial::default().minus(&first.polynomial) != second.polynomial {
        return Err(Fault::NotOpposites);
    }
    Ok(Statement {
        polynomial: first.polynomial.clone(),
        is_equation: true,
        supposes: &first.supposes | &second.supposes,
    })
}
