//! A set of facts, and the questions that can be put to it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::expressions::model::Model;
use super::expressions::normal::Context;
use super::ledger::{Claim, Deriver, FactId, Ledger};
use super::linear::branch::Stop;
use super::linear::presolve::presolve;
use super::quota::Exhausted;
use super::search::{ModelSearch, Outcome};
use crate::term::TermId;
use crate::theory::Relation;

/// The work that one question may take, and what is added for each term of its facts.
const ALLOWANCE: usize = 400_000;
const ALLOWANCE_PER_TERM: usize = 400;

/// Facts that share no atom, not even through others, have no bearing on each other.
pub(crate) struct System {
    /// `None` for one that is too large to read.
    facts: Vec<Option<Claim>>,
    /// The positions of the facts of each independent part.
    parts: Vec<Vec<usize>>,
    part_of: FxHashMap<TermId, usize>,
    /// What reading one relation may take.
    reading: usize,
}

fn read(
    context: &mut Context<'_>,
    relation: Relation,
    allowance: usize,
) -> Result<(Claim, Vec<TermId>), Exhausted> {
    context.quota.allow(allowance);
    let claim = Claim::of(context, relation)?;
    let atoms = context.new_atoms(&claim.polynomial, &mut FxHashSet::default())?;
    Ok((claim, atoms))
}

impl System {
    /// `size` bounds the number of terms in the facts and in the questions to come.
    pub fn new(context: &mut Context<'_>, relations: &[Relation], size: usize) -> Self {
        let reading = ALLOWANCE + 16 * size;
        let mut facts = Vec::with_capacity(relations.len());
        let mut atoms_of = Vec::with_capacity(relations.len());
        let mut facts_of: FxHashMap<TermId, Vec<usize>> = FxHashMap::default();
        for (position, &relation) in relations.iter().enumerate() {
            let (claim, atoms) = read(context, relation, reading).ok().unzip();
            for &atom in atoms.iter().flatten() {
                facts_of.entry(atom).or_default().push(position);
            }
            facts.push(claim.filter(|claim| !claim.polynomial.terms().is_empty()));
            atoms_of.push(atoms.unwrap_or_default());
        }
        let mut system = Self { facts, parts: Vec::new(), part_of: FxHashMap::default(), reading };
        let mut is_placed: Vec<bool> = system.facts.iter().map(Option::is_none).collect();
        for start in 0..relations.len() {
            if std::mem::replace(&mut is_placed[start], true) {
                continue;
            }
            let mut part = vec![start];
            let mut next = 0;
            while let Some(&fact) = part.get(next) {
                next += 1;
                for &atom in &atoms_of[fact] {
                    system.part_of.insert(atom, system.parts.len());
                    let others = facts_of.remove(&atom).into_iter().flatten();
                    part.extend(
                        others.filter(|&other| !std::mem::replace(&mut is_placed[other], true)),
                    );
                }
            }
            part.sort_unstable();
            system.parts.push(part);
        }
        system
    }

    pub fn parts(&self) -> &[Vec<usize>] {
        &self.parts
    }

    /// Whether a fact mentions the atom.
    pub fn constrains(&self, atom: TermId) -> bool {
        self.part_of.contains_key(&atom)
    }

    /// The positions of the facts that bear on these relations; `None` if one is too large to read.
    pub fn bearing(&self, context: &mut Context<'_>, relations: &[Relation]) -> Option<Vec<usize>> {
        let mut parts: Vec<usize> = Vec::new();
        for &relation in relations {
            let (_, atoms) = read(context, relation, self.reading).ok()?;
            parts.extend(atoms.iter().filter_map(|atom| self.part_of.get(atom)));
        }
        parts.sort_unstable();
        parts.dedup();
        Some(parts.into_iter().flat_map(|part| self.parts[part].iter().copied()).collect())
    }

    /// Whether `claim` follows from the facts at these positions and the `further` ones; without a claim,
    /// whether they are absurd. A proof counts the further facts after all of the system's.
    pub fn ask(
        &self,
        context: &mut Context<'_>,
        positions: &[usize],
        further: &[Relation],
        claim: Option<Relation>,
    ) -> Outcome {
        let mut ledger = Ledger::default();
        let mut facts = Vec::new();
        for &position in positions {
            facts.extend(self.facts[position].clone().map(|fact| ledger.premise(position, fact)));
        }
        for (position, &relation) in (self.facts.len()..).zip(further) {
            let Ok((fact, _)) = read(context, relation, self.reading) else {
                return Outcome::GaveUp;
            };
            facts.push(ledger.premise(position, fact));
        }
        let Ok(claim) =
            claim.map(|claim| read(context, claim, self.reading).map(|found| found.0)).transpose()
        else {
            return Outcome::GaveUp;
        };
        let kept = claim.as_ref().map(|claim| claim.polynomial.clone()).unwrap_or_default();
        let size: usize = facts.iter().map(|&fact| ledger[fact].polynomial.size()).sum();
        context.quota.allow(ALLOWANCE + ALLOWANCE_PER_TERM * (size + kept.size()));
        let mut deriver = Deriver { context, ledger };
        let eliminated = presolve(&mut deriver, &mut facts, &kept);
        let mut search = ModelSearch::new(deriver, facts);
        let result = eliminated.and_then(|eliminated| {
            let mut result = decide(&mut search, claim)?;
            if let Err(model) = &mut result {
                eliminated.complete(search.deriver.context.terms, model);
            }
            Ok(result)
        });
        match result {
            Ok(Ok(last)) | Err(Stop::Absurd(last)) => {
                Outcome::Proved(search.deriver.ledger.proof(search.deriver.context.terms, last))
            }
            Ok(Err(model)) => Outcome::Fails(model),
            Err(Stop::Exhausted) => Outcome::GaveUp,
        }
    }
}

/// A fact that gives the claim, or values for which it fails.
fn decide(
    search: &mut ModelSearch<'_, '_>,
    claim: Option<Claim>,
) -> Result<Result<FactId, Model>, Stop> {
    if claim.as_ref().is_some_and(Claim::is_evident) {
        // The empty sum proves what holds by its polynomial alone.
        return Ok(Ok(search.deriver.sum(Vec::new())?));
    }
    let mut case = search.start()?;
    let Some(Claim { polynomial, is_equation }) = claim else {
        return search.refute(&mut case).map(Err);
    };
    let first = match search.show(&case, &polynomial)? {
        Ok(first) if is_equation => first,
        other => return Ok(other),
    };
    let shown = &search.deriver.ledger[first];
    if shown.is_equation && *shown.polynomial == polynomial {
        return Ok(Ok(first));
    }
    let negated = polynomial.negated();
    let second = match search.show(&case, &negated)? {
        Ok(second) => second,
        Err(model) => return Ok(Err(model)),
    };
    let first = search.deriver.weaken(first, &polynomial)?;
    let second = search.deriver.weaken(second, &negated)?;
    Ok(Ok(search.deriver.ledger.both(first, second)))
}
