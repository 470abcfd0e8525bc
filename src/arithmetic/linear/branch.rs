//! The facts of one case, simplified, with a solution of their linear part.

use std::rc::Rc;

use dashu_int::IBig;
use dashu_ratio::RBig;
use rustc_hash::FxHashSet;

use super::tableau::{Combination, Tableau, Unknown};
use crate::arithmetic::expressions::normal::{Context, operation};
use crate::arithmetic::expressions::polynomial::{Monomial, Polynomial, quotient};
use crate::arithmetic::ledger::{Deriver, FactId, Multiple};
use crate::arithmetic::quota::Exhausted;
use crate::term::TermId;

/// Why work on a case ends.
pub(crate) enum Stop {
    Absurd(FactId),
    Exhausted,
}

impl From<Exhausted> for Stop {
    fn from(_: Exhausted) -> Self {
        Self::Exhausted
    }
}

#[derive(Clone, Copy)]
pub(crate) struct BranchFact {
    pub fact: FactId,
    /// A product of facts is not multiplied again.
    pub is_product: bool,
}

/// An equation in which an atom stands alone, with the coefficient 1 or -1.
#[derive(Clone)]
struct Solved {
    atom: TermId,
    fact: FactId,
    /// What the atom equals. It holds no atom that was solved earlier.
    value: Rc<Polynomial>,
}

#[derive(Clone, Default)]
pub(crate) struct Branch {
    /// None holds a solved atom. An equation that solves none is here with both signs.
    pub entries: Vec<BranchFact>,
    solved: Vec<Solved>,
    pub tableau: Tableau,
    /// How many of the entries are in the tableau.
    tabled: usize,
    /// The atoms that have occurred, each after the atoms inside it.
    pub atoms: Vec<TermId>,
    seen: Rc<FxHashSet<TermId>>,
}

impl Branch {
    pub fn add(&mut self, deriver: &mut Deriver<'_, '_>, entry: BranchFact) -> Result<(), Stop> {
        let polynomial = Rc::clone(&deriver.ledger[entry.fact].polynomial);
        // The atoms are noted, so that their laws are looked at.
        if polynomial.atoms().any(|atom| !self.seen.contains(&atom)) {
            let seen = Rc::make_mut(&mut self.seen);
            self.atoms.extend(deriver.context.new_atoms(&polynomial, seen)?);
        }
        let mut todo = vec![entry];
        while let Some(BranchFact { fact, is_product }) = todo.pop() {
            let fact = self.reduce(deriver, fact)?;
            let fact =
                if deriver.ledger[fact].is_absurd() { fact } else { deriver.ledger.divide(fact) };
            if deriver.ledger[fact].is_absurd() {
                return Err(Stop::Absurd(fact));
            }
            let entry = BranchFact { fact, is_product };
            if deriver.ledger[fact].is_equation {
                self.add_equation(deriver, entry, &mut todo)?;
            } else {
                self.add_inequality(deriver, entry, &mut todo)?;
            }
        }
        Ok(())
    }

    fn add_inequality(
        &mut self,
        deriver: &mut Deriver<'_, '_>,
        entry: BranchFact,
        todo: &mut Vec<BranchFact>,
    ) -> Result<(), Exhausted> {
        let polynomial = Rc::clone(&deriver.ledger[entry.fact].polynomial);
        if polynomial.is_natural() {
            return Ok(());
        }
        deriver.context.quota.spend(1 + self.entries.len() / 4)?;
        let constant = polynomial.coefficient(&[]);
        let negated = polynomial.negated();
        let mut opposite = None;
        for other in &self.entries {
            let known = &deriver.ledger[other.fact].polynomial;
            if known.unknowns() == polynomial.unknowns() && known.coefficient(&[]) <= constant {
                return Ok(());
            }
            opposite = opposite.or((**known == negated).then_some(other.fact));
        }
        if let [(monomial, _)] = negated.terms() {
            opposite = Some(deriver.ledger.natural(monomial));
        }
        match opposite {
            Some(opposite) => {
                todo.push(BranchFact { fact: deriver.ledger.both(entry.fact, opposite), ..entry })
            }
            None => self.entries.push(entry),
        }
        Ok(())
    }

    fn add_equation(
        &mut self,
        deriver: &mut Deriver<'_, '_>,
        entry: BranchFact,
        todo: &mut Vec<BranchFact>,
    ) -> Result<(), Exhausted> {
        let polynomial = Rc::clone(&deriver.ledger[entry.fact].polynomial);
        deriver.context.quota.spend(polynomial.size() + self.entries.len())?;
        if let Some(solved) = solve(deriver, entry.fact) {
            let holds_atom = |other: &mut BranchFact| {
                deriver.ledger[other.fact].polynomial.atoms().any(|atom| atom == solved.atom)
            };
            let before = todo.len();
            todo.extend(self.entries.extract_if(.., holds_atom));
            todo[before..].reverse();
            if todo.len() > before {
                self.tableau = Tableau::default();
                self.tabled = 0;
            }
            if !solved.value.is_natural() {
                let fact = deriver.ledger.natural(&[solved.atom]);
                todo.push(BranchFact { fact, is_product: false });
            }
            self.solved.push(solved);
            return Ok(());
        }
        let negated = deriver.sum(vec![Multiple::new(entry.fact, -1)])?;
        for fact in [entry.fact, negated] {
            let polynomial = &deriver.ledger[fact].polynomial;
            let is_known =
                |other: &BranchFact| deriver.ledger[other.fact].polynomial == *polynomial;
            if !polynomial.is_natural() && !self.entries.iter().any(is_known) {
                self.entries.push(BranchFact { fact, ..entry });
            }
        }
        Ok(())
    }

    /// The fact with every solved atom replaced.
    fn reduce(&self, deriver: &mut Deriver<'_, '_>, mut fact: FactId) -> Result<FactId, Exhausted> {
        let cost = self.solved.len() * deriver.ledger[fact].polynomial.size() / 8;
        deriver.context.quota.spend(cost)?;
        for solved in &self.solved {
            loop {
                let cofactor = deriver.ledger[fact].polynomial.cofactor(&[solved.atom]);
                if cofactor.terms().is_empty() {
                    break;
                }
                let sign = -deriver.ledger[solved.fact].polynomial.coefficient(&[solved.atom]);
                let mut multiples = vec![Multiple::new(fact, 1)];
                for (factor, weight) in cofactor.scaled(&sign, &[]) {
                    multiples.push(Multiple { fact: solved.fact, weight, factor });
                }
                fact = deriver.sum(multiples)?;
            }
        }
        Ok(fact)
    }

    /// The polynomial with every solved atom replaced.
    pub fn reduced(
        &self,
        context: &mut Context<'_>,
        polynomial: &Polynomial,
    ) -> Result<Polynomial, Exhausted> {
        context.quota.spend(polynomial.size() * (1 + self.solved.len() / 8))?;
        let mut polynomial = polynomial.clone();
        for Solved { atom, value, .. } in &self.solved {
            while polynomial.atoms().any(|other| other == *atom) {
                let replaced = context.multiply(&polynomial.cofactor(&[*atom]), value)?;
                let others =
                    polynomial.terms().iter().filter(|term| quotient(&term.0, &[*atom]).is_none());
                polynomial = others.chain(replaced.terms()).cloned().collect();
            }
        }
        Ok(polynomial)
    }

    /// Finds a solution in the rationals, with each monomial an unknown of its own.
    pub fn solve(&mut self, deriver: &mut Deriver<'_, '_>) -> Result<(), Stop> {
        for entry in &self.entries[self.tabled..] {
            let polynomial = &deriver.ledger[entry.fact].polynomial;
            self.tableau.add(&mut deriver.context.quota, entry.fact, polynomial)?;
        }
        self.tabled = self.entries.len();
        match self.tableau.solve(&mut deriver.context.quota)? {
            Some(conflict) => Err(Stop::Absurd(combine(deriver, conflict)?)),
            None => Ok(()),
        }
    }

    /// The product of the values of its atoms, none of which is solved.
    pub fn true_value(&self, monomial: &[TermId]) -> RBig {
        monomial.iter().fold(RBig::ONE, |product, &atom| {
            product * self.tableau.value(&[atom]).unwrap_or_default()
        })
    }

    /// The value in the solution, of a polynomial that holds no solved atom.
    pub fn linear_value(&self, polynomial: &Polynomial) -> RBig {
        let value = |monomial: &[TermId]| {
            self.tableau.value(monomial).unwrap_or_else(|| self.true_value(monomial))
        };
        polynomial.terms().iter().fold(RBig::ZERO, |sum, term| sum + value(&term.0) * &term.1)
    }

    /// Each atom with a value, the solved ones from the others.
    pub fn atom_values(&self) -> Vec<(TermId, RBig)> {
        let valued = |&atom: &TermId| (atom, self.true_value(&[atom]));
        let mut values: rustc_hash::FxHashMap<TermId, RBig> =
            self.atoms.iter().map(valued).collect();
        for Solved { atom, value, .. } in self.solved.iter().rev() {
            let term = |(monomial, coefficient): &(Monomial, IBig)| {
                monomial.iter().fold(RBig::ONE, |product, atom| product * &values[atom])
                    * coefficient
            };
            let sum = value.terms().iter().map(term).fold(RBig::ZERO, |sum, term| sum + term);
            values.insert(*atom, sum);
        }
        let mut values = Vec::from_iter(values);
        values.sort_unstable_by_key(|value| value.0);
        values
    }
}

pub(crate) fn combine(
    deriver: &mut Deriver<'_, '_>,
    combination: Combination,
) -> Result<FactId, Exhausted> {
    let multiple = |(unknown, weight): (Unknown, IBig)| match unknown {
        Unknown::Fact(fact) => Multiple::new(fact, weight),
        Unknown::Monomial(monomial) => Multiple::new(deriver.ledger.natural(&monomial), weight),
    };
    let multiples = combination.into_iter().map(multiple).collect();
    deriver.sum(multiples)
}

/// Best is an atom whose value has no negative coefficient, as that keeps signs evident; then an
/// operation, and then the newest.
fn solve(deriver: &Deriver<'_, '_>, fact: FactId) -> Option<Solved> {
    let polynomial = &deriver.ledger[fact].polynomial;
    let positives = polynomial.terms().iter().filter(|term| term.1 > IBig::ZERO).count();
    let negatives = polynomial.terms().len() - positives;
    let products = polynomial.terms().iter().filter(|term| term.0.len() > 1);
    let in_products: FxHashSet<&TermId> = products.flat_map(|term| &term.0).collect();
    let candidates = polynomial.unknowns().iter().filter(|(monomial, coefficient)| {
        monomial.len() == 1
            && (coefficient.is_one() || *coefficient == IBig::NEG_ONE)
            && !in_products.contains(&monomial[0])
    });
    let (monomial, sign) = candidates.max_by_key(|(monomial, coefficient)| {
        let alike = if coefficient.is_one() { positives } else { negatives };
        (alike == 1, operation(deriver.context.terms, monomial[0]).is_some(), monomial[0])
    })?;
    let value = Polynomial::monomial(monomial).minus(&polynomial.scaled(sign, &[]).collect());
    Some(Solved { atom: monomial[0], fact, value: Rc::new(value) })
}
