//! Replays the rows of a calculation, with one function for each rule.

use std::collections::BTreeSet;

use num_bigint::{BigInt, Sign as Signum};
use num_integer::Integer;

use super::calculation::{Row, Summand};
use super::laws::Law;
use super::polynomial::{Normaliser, Polynomial};
use crate::limits::MAX_POWER_BITS;
use crate::term::{TermId, Terms};
use crate::theory::{Relation, Sign};

type Checked<T> = Result<T, String>;

/// What a row states.
#[derive(Clone, Debug)]
pub(crate) struct Statement {
    /// It is at least 0, or in an equation 0.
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
pub(crate) fn check(
    terms: &mut Terms,
    normaliser: &mut Normaliser,
    premises: &[Relation],
    rows: &[Row<TermId>],
    conclusion: Relation,
) -> Checked<Vec<Statement>> {
    let mut sheet =
        Sheet { terms, normaliser, premises, rows, statements: Vec::with_capacity(rows.len()) };
    for (position, row) in rows.iter().enumerate() {
        let statement = sheet.row(row).map_err(|fault| format!("row {position}: {fault}"))?;
        sheet.statements.push(statement);
    }
    let conclusion = sheet.relation(conclusion)?;
    let last = sheet.statements.last().ok_or("the calculation has no rows")?;
    if !last.supposes.is_empty() {
        Err("the last row still rests on a supposition".to_owned())
    } else if !last.is_absurd() && !last.implies(&conclusion) {
        Err("the last row does not give the conclusion".to_owned())
    } else {
        Ok(sheet.statements)
    }
}

const TOO_LARGE: &str = "a polynomial is too large";

struct Sheet<'a> {
    terms: &'a mut Terms,
    normaliser: &'a mut Normaliser,
    premises: &'a [Relation],
    rows: &'a [Row<TermId>],
    statements: Vec<Statement>,
}

impl Sheet<'_> {
    fn earlier(&self, position: u32) -> Checked<&Statement> {
        self.statements
            .get(position as usize)
            .ok_or_else(|| format!("there is no earlier row {position}"))
    }

    fn relation(&mut self, relation: Relation) -> Checked<Statement> {
        let polynomial = self.normaliser.gap(self.terms, relation).ok_or(TOO_LARGE)?;
        Ok(Statement {
            polynomial,
            is_equation: relation.sign == Sign::Equal,
            supposes: BTreeSet::new(),
        })
    }

    fn row(&mut self, row: &Row<TermId>) -> Checked<Statement> {
        match *row {
            Row::Premise(position) => self
                .relation(*self.premises.get(position as usize).ok_or("there is no such premise")?),
            Row::Natural(term) => {
                let polynomial = (*self.normaliser.of(self.terms, term).ok_or(TOO_LARGE)?).clone();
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

    fn negation(&self, supposed: u32, absurd: u32) -> Checked<Statement> {
        let polynomial = Polynomial::constant(-1).minus(&self.earlier(supposed)?.polynomial);
        let absurd = self.earlier(absurd)?;
        if !matches!(self.rows[supposed as usize], Row::Suppose(..)) {
            return Err(format!("row {supposed} is no supposition"));
        } else if !absurd.is_absurd() {
            return Err("what it leads to is not absurd".to_owned());
        }
        let mut supposes = absurd.supposes.clone();
        supposes.remove(&supposed);
        Ok(Statement { polynomial, is_equation: false, supposes })
    }

    fn law(&mut self, name: &str, values: &[TermId], rows: &[Option<u32>]) -> Checked<Statement> {
        let law = Law::named(name).ok_or_else(|| format!("there is no law `{name}`"))?;
        let instance =
            law.instance(self.terms, values).filter(|instance| instance.guards.len() == rows.len());
        let instance =
            instance.ok_or_else(|| format!("the law `{name}` has other variables or guards"))?;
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
                return Err(format!("guard {position} of the law `{name}` is not shown"));
            }
            conclusion.supposes.extend(&reason.supposes);
        }
        Ok(conclusion)
    }

    fn sum(&mut self, summands: &[Summand<TermId>]) -> Checked<Statement> {
        let mut sum = Statement {
            polynomial: Polynomial::default(),
            is_equation: true,
            supposes: BTreeSet::new(),
        };
        for Summand { row, weight, factor } in summands {
            let weight = Some(weight).filter(|digits| digits.len() <= MAX_POWER_BITS);
            let weight: BigInt =
                weight.and_then(|digits| digits.parse().ok()).ok_or("a weight is no integer")?;
            let mut multiplier = Polynomial::constant(weight.clone());
            if let Some(factor) = *factor {
                multiplier = self
                    .normaliser
                    .of(self.terms, factor)
                    .and_then(|factor| factor.times(&multiplier))
                    .ok_or(TOO_LARGE)?;
            }
            let row = self.earlier(*row)?;
            if weight.sign() == Signum::Minus && !row.is_equation {
                return Err("an inequality has a negative weight".to_owned());
            }
            sum.polynomial.add(&row.polynomial.times(&multiplier).ok_or(TOO_LARGE)?, &1.into());
            sum.is_equation &= row.is_equation;
            sum.supposes.extend(&row.supposes);
        }
        Ok(sum)
    }
}

fn product(first: &Statement, second: &Statement) -> Checked<Statement> {
    Ok(Statement {
        polynomial: first.polynomial.times(&second.polynomial).ok_or(TOO_LARGE)?,
        is_equation: first.is_equation || second.is_equation,
        supposes: &first.supposes | &second.supposes,
    })
}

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

fn both(first: &Statement, second: &Statement) -> Checked<Statement> {
    if Polynomial::default().minus(&first.polynomial) != second.polynomial {
        return Err("the two rows are not each other's opposites".to_owned());
    }
    Ok(Statement {
        polynomial: first.polynomial.clone(),
        is_equation: true,
        supposes: &first.supposes | &second.supposes,
    })
}
