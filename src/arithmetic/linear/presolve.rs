//! Shrinks a large system by eliminating the variables that few facts mention, as Fourier and Motzkin
//! do. With coefficients of 1 and -1 that loses no integer solution, and a chain of any length takes
//! linear time, where the simplex method would take quadratic.

use dashu_int::{IBig, UBig};
use rustc_hash::{FxHashMap, FxHashSet};

use super::branch::Stop;
use crate::arithmetic::expressions::model::Model;
use crate::arithmetic::expressions::normal::operation;
use crate::arithmetic::expressions::polynomial::Polynomial;
use crate::arithmetic::ledger::{Deriver, FactId, Multiple};
use crate::arithmetic::quota::Exhausted;
use crate::term::{TermId, Terms};

/// No smaller system is worth it.
const MIN_FACTS: usize = 24;

/// The terms of the longest fact that is combined.
const MAX_TERMS: usize = 256;

/// For each eliminated variable, in order, what it is at least.
#[derive(Default)]
pub(crate) struct Eliminated(Vec<(TermId, Vec<Polynomial>)>);

impl Eliminated {
    /// Extends a solution of what is left to one of the whole.
    pub fn complete(&self, terms: &Terms, model: &mut Model) {
        for (variable, bounds) in self.0.iter().rev() {
            let least = bounds.iter().filter_map(|bound| model.evaluate(terms, bound)).max();
            let value = least.and_then(|least| UBig::try_from(least).ok()).unwrap_or_default();
            model.choose(terms, *variable, value);
        }
    }
}

#[derive(Default)]
struct Presolver {
    live: FxHashSet<FactId>,
    /// For each variable that may go, the facts that have mentioned it.
    occurrences: FxHashMap<TermId, Vec<FactId>>,
    eliminated: Eliminated,
}

/// The variables of `kept` stay.
pub(crate) fn presolve(
    deriver: &mut Deriver<'_, '_>,
    facts: &mut Vec<FactId>,
    kept: &Polynomial,
) -> Result<Eliminated, Stop> {
    if facts.len() < MIN_FACTS {
        return Ok(Eliminated::default());
    }
    let mut frozen = FxHashSet::default();
    deriver.context.new_atoms(kept, &mut frozen)?;
    for &fact in facts.iter() {
        let terms = deriver.ledger[fact].polynomial.unknowns().iter();
        let nonlinear = terms.filter(|term| {
            term.0.len() > 1 || operation(deriver.context.terms, term.0[0]).is_some()
        });
        deriver.context.new_atoms(&nonlinear.cloned().collect(), &mut frozen)?;
    }
    let atoms = facts.iter().flat_map(|&fact| deriver.ledger[fact].polynomial.atoms());
    let mut variables: Vec<TermId> = atoms.filter(|&atom| frozen.insert(atom)).collect();
    variables.sort_unstable();
    let occurrences = variables.iter().map(|&variable| (variable, Vec::new())).collect();
    let mut presolver = Presolver { occurrences, ..Presolver::default() };
    for &fact in facts.iter() {
        presolver.add(deriver, fact)?;
    }
    // Each pass leaves the facts that it makes to the next, so that long facts are built by doubling.
    let mut waiting = variables;
    loop {
        let mut fresh = FxHashSet::default();
        let before = waiting.len();
        for variable in std::mem::take(&mut waiting) {
            if !presolver.eliminate(deriver, variable, &mut fresh)? {
                waiting.push(variable);
            }
        }
        if waiting.len() == before {
            break;
        }
    }
    *facts = presolver.live.into_iter().collect();
    facts.sort_unstable();
    Ok(presolver.eliminated)
}

impl Presolver {
    fn add(&mut self, deriver: &mut Deriver<'_, '_>, fact: FactId) -> Result<(), Stop> {
        let stated = &deriver.ledger[fact];
        if stated.is_absurd() {
            return Err(Stop::Absurd(fact));
        } else if !stated.polynomial.unknowns().is_empty()
            && (stated.is_equation || !stated.polynomial.is_natural())
        {
            self.live.insert(fact);
            for atom in stated.polynomial.atoms() {
                self.occurrences.entry(atom).and_modify(|facts| facts.push(fact));
            }
        }
        Ok(())
    }

    /// The live facts that mention the variable, less the bounds that another outdoes.
    fn facts(
        &mut self,
        deriver: &mut Deriver<'_, '_>,
        variable: TermId,
    ) -> Result<Vec<FactId>, Exhausted> {
        let Some(facts) = self.occurrences.get_mut(&variable) else { return Ok(Vec::new()) };
        deriver.context.quota.spend(1 + facts.len())?;
        facts.retain(|fact| self.live.contains(fact));
        let ledger = &deriver.ledger;
        let mut strongest: FxHashMap<_, FactId> = FxHashMap::default();
        for &fact in facts.iter().filter(|&&fact| {
            !ledger[fact].is_equation && ledger[fact].polynomial.terms().len() <= 4
        }) {
            let constant = |fact: FactId| ledger[fact].polynomial.coefficient(&[]);
            let best = strongest.entry(ledger[fact].polynomial.unknowns()).or_insert(fact);
            if *best != fact {
                let is_stronger = constant(fact) < constant(*best);
                self.live.remove(&if is_stronger { std::mem::replace(best, fact) } else { fact });
            }
        }
        facts.retain(|fact| self.live.contains(fact));
        Ok(facts.clone())
    }

    /// Returns whether the variable is gone. It stays if that would add facts, or use a `fresh` one.
    fn eliminate(
        &mut self,
        deriver: &mut Deriver<'_, '_>,
        variable: TermId,
        fresh: &mut FxHashSet<FactId>,
    ) -> Result<bool, Stop> {
        let facts = self.facts(deriver, variable)?;
        let ledger = &deriver.ledger;
        let weight = |fact: FactId| ledger[fact].polynomial.coefficient(&[variable]);
        let is_unit = |fact: FactId| weight(fact).is_one() || weight(fact) == IBig::NEG_ONE;
        let is_long = |fact: FactId| ledger[fact].polynomial.terms().len() > MAX_TERMS;
        if facts.iter().any(|&fact| fresh.contains(&fact) || is_long(fact)) {
            return Ok(false);
        }
        let equation =
            facts.iter().copied().find(|&fact| ledger[fact].is_equation && is_unit(fact));
        let (mut lower, mut upper): (Vec<FactId>, Vec<FactId>) = match equation {
            Some(equation) => {
                (vec![equation], facts.iter().copied().filter(|&fact| fact != equation).collect())
            }
            None if facts.iter().any(|&fact| ledger[fact].is_equation || !is_unit(fact)) => {
                return Ok(false);
            }
            None => facts.iter().partition(|&&fact| weight(fact).is_one()),
        };
        if lower.len() * upper.len() > lower.len() + upper.len() {
            return Ok(false);
        }
        let bound = |&fact: &FactId| {
            Polynomial::monomial(&[variable])
                .minus(&ledger[fact].polynomial.scaled(&weight(fact), &[]).collect())
        };
        self.eliminated.0.push((variable, lower.iter().map(bound).collect()));
        for fact in &facts {
            self.live.remove(fact);
        }
        if equation.is_some() { &mut upper } else { &mut lower }
            .push(deriver.ledger.natural(&[variable]));
        for &low in &lower {
            for &high in &upper {
                let weight =
                    |fact: FactId| deriver.ledger[fact].polynomial.coefficient(&[variable]);
                let multiple = Multiple::new(low, -weight(low) * weight(high));
                let sum = deriver.sum(vec![multiple, Multiple::new(high, 1)])?;
                fresh.insert(sum);
                self.add(deriver, sum)?;
            }
        }
        Ok(true)
    }
}
