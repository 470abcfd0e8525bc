//! The dual simplex method, exact and without fractions.
//!
//! Every unknown is at least 0: the monomials, and the value of each fact. A line gives one *basic*
//! unknown in terms of the others, which are 0 in the present solution. Each line is an identity of
//! polynomials, so one that cannot be made positive is a proof: its coefficients are Farkas's weights.

use std::rc::Rc;

use dashu_int::IBig;
use dashu_int::ops::{BitTest, RemEuclid};
use dashu_ratio::RBig;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::arithmetic::expressions::polynomial::{Monomial, Polynomial, gcd};
use crate::arithmetic::ledger::FactId;
use crate::arithmetic::quota::{Exhausted, Quota};
use crate::term::TermId;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unknown {
    Monomial(Monomial),
    Fact(FactId),
}

/// Unknowns with weights, none of them negative.
pub(crate) type Combination = Vec<(Unknown, IBig)>;

/// `scale * basic = constant + terms`, with a positive scale and the terms in order.
#[derive(Clone, Debug, Default)]
struct Line {
    basic: usize,
    scale: IBig,
    constant: IBig,
    terms: Vec<(usize, IBig)>,
}

impl Line {
    fn position(&self, unknown: usize) -> Option<usize> {
        self.terms.binary_search_by_key(&unknown, |term| term.0).ok()
    }

    fn size(&self) -> usize {
        (1 + self.terms.len()) * (1 + self.scale.bit_len() / 128)
    }

    /// Replaces the basic unknown of `other`, which is among the terms at `position`.
    fn substitute(&self, position: usize, other: &Self) -> Self {
        let weight = &self.terms[position].1;
        let kept = self.terms.iter().filter(|term| term.0 != other.basic);
        let scaled = kept.map(|(unknown, a)| (*unknown, a * &other.scale));
        let mut terms: Vec<(usize, IBig)> =
            scaled.chain(other.terms.iter().map(|(unknown, a)| (*unknown, a * weight))).collect();
        terms.sort_by_key(|term| term.0);
        terms.dedup_by(|later, first| {
            first.0 == later.0 && {
                first.1 += &later.1;
                true
            }
        });
        terms.retain(|term| !term.1.is_zero());
        let constant = &self.constant * &other.scale + weight * &other.constant;
        let mut line =
            Self { basic: self.basic, scale: &self.scale * &other.scale, constant, terms };
        let coefficients = line.terms.iter().map(|term| &term.1);
        let divisor = gcd([&line.scale, &line.constant].into_iter().chain(coefficients));
        if !divisor.is_one() {
            line.scale /= &divisor;
            line.constant /= &divisor;
            line.terms.iter_mut().for_each(|term| term.1 /= &divisor);
        }
        line
    }

    /// The same identity, solved for the term at `position`, whose coefficient is positive.
    fn pivoted(&self, position: usize) -> Self {
        let (basic, scale) = self.terms[position].clone();
        let others =
            self.terms.iter().filter(|term| term.0 != basic).map(|(unknown, a)| (*unknown, -a));
        let mut terms: Vec<(usize, IBig)> =
            others.chain([(self.basic, self.scale.clone())]).collect();
        terms.sort_by_key(|term| term.0);
        Self { basic, scale, constant: -&self.constant, terms }
    }
}

#[derive(Clone)]
pub(crate) struct Tableau {
    unknowns: IndexSet<Unknown, FxBuildHasher>,
    /// For each unknown that is basic, its line.
    lines: Vec<Option<Rc<Line>>>,
    /// The sum of the monomials. Keeping it least makes solutions small.
    cost: Line,
}

impl Default for Tableau {
    fn default() -> Self {
        let cost = Line { scale: IBig::ONE, ..Line::default() };
        Self { unknowns: IndexSet::default(), lines: Vec::new(), cost }
    }
}

impl Tableau {
    /// The monomials that the facts mention.
    pub fn monomials(&self) -> impl Iterator<Item = &Monomial> {
        self.unknowns.iter().filter_map(|unknown| match unknown {
            Unknown::Monomial(monomial) => Some(monomial),
            Unknown::Fact(_) => None,
        })
    }

    /// Its value in the present solution, if a fact mentions it.
    pub fn value(&self, monomial: &[TermId]) -> Option<RBig> {
        let line = &self.lines[self.unknowns.get_index_of(&Unknown::Monomial(monomial.into()))?];
        Some(line.as_ref().map_or(RBig::ZERO, |line| {
            RBig::from_parts_signed(line.constant.clone(), line.scale.clone())
        }))
    }

    pub fn add(
        &mut self,
        quota: &mut Quota<'_>,
        fact: FactId,
        polynomial: &Polynomial,
    ) -> Result<(), Exhausted> {
        let mut terms: Vec<(usize, IBig)> = Vec::new();
        for (monomial, coefficient) in polynomial.unknowns() {
            let (unknown, is_new) = self.unknowns.insert_full(Unknown::Monomial(monomial.clone()));
            if is_new {
                self.lines.push(None);
                self.cost.terms.push((unknown, self.cost.scale.clone()));
            }
            terms.push((unknown, coefficient.clone()));
        }
        terms.sort_by_key(|term| term.0);
        let (basic, is_new) = self.unknowns.insert_full(Unknown::Fact(fact));
        if !is_new {
            return Ok(());
        }
        let basics: Vec<&Line> =
            terms.iter().filter_map(|term| self.lines[term.0].as_deref()).collect();
        let mut line =
            Line { basic, scale: IBig::ONE, constant: polynomial.coefficient(&[]), terms };
        for other in basics {
            if let Some(position) = line.position(other.basic) {
                quota.spend(line.size() + other.size())?;
                line = line.substitute(position, other);
            }
        }
        quota.spend(line.size())?;
        self.lines.push(Some(Rc::new(line)));
        Ok(())
    }

    /// Finds a solution, or else a combination that is a negative constant.
    pub fn solve(&mut self, quota: &mut Quota<'_>) -> Result<Option<Combination>, Exhausted> {
        // Always taking the lowest unknown, as Bland does, keeps it from cycling.
        while let Some(line) =
            self.lines.iter().flatten().find(|line| line.constant < IBig::ZERO).cloned()
        {
            let zero = IBig::ZERO;
            let cost = |unknown: usize| {
                self.cost.position(unknown).map_or(&zero, |at| &self.cost.terms[at].1)
            };
            let rising = line.terms.iter().enumerate().filter(|(_, term)| term.1 > IBig::ZERO);
            let cheapest =
                rising.min_by(|(_, a), (_, b)| (cost(a.0) * &b.1).cmp(&(cost(b.0) * &a.1)));
            let Some((position, _)) = cheapest else {
                let others = line.terms.iter().map(|(unknown, a)| (*unknown, -a));
                let conflict = others.chain([(line.basic, line.scale.clone())]);
                return Ok(Some(self.combination(conflict)));
            };
            self.pivot(quota, line.basic, line.pivoted(position))?;
        }
        Ok(None)
    }

    fn pivot(
        &mut self,
        quota: &mut Quota<'_>,
        leaving: usize,
        entering: Line,
    ) -> Result<(), Exhausted> {
        quota.spend(entering.size() + self.cost.size() + self.lines.len() / 8)?;
        self.lines[leaving] = None;
        for line in self.lines.iter_mut().flatten() {
            if let Some(position) = line.position(entering.basic) {
                quota.spend(line.size() + entering.size())?;
                *line = Rc::new(line.substitute(position, &entering));
            }
        }
        if let Some(position) = self.cost.position(entering.basic) {
            self.cost = self.cost.substitute(position, &entering);
        }
        let basic = entering.basic;
        self.lines[basic] = Some(Rc::new(entering));
        Ok(())
    }

    /// Gomory's cut, from the shortest line whose solution is no integer: a combination that rules the
    /// solution out once it is divided and rounded.
    pub fn cut(&self) -> Option<Combination> {
        let fractional =
            self.lines.iter().flatten().filter(|line| !(&line.constant % &line.scale).is_zero());
        let remainders = |line: &Rc<Line>| {
            let remainder =
                |term: &(usize, IBig)| (term.0, IBig::from((&term.1).rem_euclid(&line.scale)));
            self.combination(line.terms.iter().map(remainder).filter(|term| !term.1.is_zero()))
        };
        fractional.map(remainders).min_by_key(Vec::len)
    }

    fn combination(&self, terms: impl Iterator<Item = (usize, IBig)>) -> Combination {
        terms.map(|(unknown, weight)| (self.unknowns[unknown].clone(), weight)).collect()
    }
}
