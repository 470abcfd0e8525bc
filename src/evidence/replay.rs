//! Checks a whole certificate against a problem.

use rustc_hash::FxHashSet;

use super::certificate::{Certificate, Claim};
use super::checker::{Checked, Checker};
use super::migration::migrate;
use super::rejection::Rejection;
use crate::term::{Atom, Pair, TermId, Terms};
use crate::theory::{Law, Problem};

/// A certificate that was accepted.
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only `explain` reads the terms"))]
pub(crate) struct Replay {
    pub terms: Terms,
    /// The term for each entry in the table of types.
    pub types: Vec<TermId>,
    /// The equation that each step concludes.
    pub conclusions: Vec<Pair>,
    /// For each wanted, whether it is proved or its problem shown inconsistent.
    pub covered: Vec<bool>,
    /// The positions of the theorems that have counterexamples.
    pub refuted: Vec<usize>,
    /// That of the proofs by induction, with their laws.
    pub induction: Option<Box<(Replay, Vec<Law>)>>,
}

impl Replay {
    fn new(Checker { terms, types, conclusions, .. }: Checker<'_>) -> Self {
        Self {
            terms,
            types,
            conclusions,
            covered: Vec::new(),
            refuted: Vec::new(),
            induction: None,
        }
    }
}

impl Checker<'_> {
    fn claim(&mut self, claim: &Claim) -> Checked<()> {
        let wanted = self
            .problem
            .wanteds
            .get(claim.wanted as usize)
            .filter(|wanted| !wanted.is_theorem)
            .ok_or_else(|| format!("the problem has no wanted {}", claim.wanted))?;
        let mut substitution = Vec::new();
        let variables: FxHashSet<TermId> = match claim.substitution.is_empty() {
            true => FxHashSet::default(),
            false => self.problem.metas(wanted).into_iter().collect(),
        };
        for (name, &value) in &claim.substitution {
            let variable = self.terms.atom(Atom::Meta, name);
            if !variables.contains(&variable) {
                return Err(format!("the wanted has no `{}`", self.show(variable)));
            }
            substitution.push((variable, self.type_at(value)?));
        }
        let (wanted, proved) =
            (self.terms.substitute(wanted.sides, &substitution), self.premise(claim.step)?);
        if proved != wanted {
            return Err(format!(
                "it proves `{}`, but the wanted is `{}`",
                self.show_equation(proved),
                self.show_equation(wanted)
            ));
        }
        self.outright(claim.step)
    }
}

/// A certificate from before kinds counted may need them filled in first.
pub(crate) fn replay(certificate: &Certificate, problem: &Problem) -> Result<Replay, Rejection> {
    check(certificate, problem).or_else(|rejection| {
        let may_lack_kinds = problem.theory.is_elaborated && certificate.is_of_first_version();
        let migrated = may_lack_kinds.then(|| migrate(certificate, problem)).flatten();
        migrated.and_then(|migrated| check(&migrated, problem).ok()).ok_or(rejection)
    })
}

fn check(certificate: &Certificate, problem: &Problem) -> Result<Replay, Rejection> {
    certificate.check_version()?;
    if problem.theory.unchecked {
        return Err(Rejection::new("the problem's axioms were not checked in time".to_owned()));
    }
    let mut checker = Checker::new(problem, &problem.theory, Terms::over(&problem.terms));
    let mut covered = vec![certificate.contradiction.is_some(); problem.wanteds.len()];
    let mut refuted = Vec::new();
    let mut by_induction = None;
    if let Some(induction) = &certificate.induction {
        let mut own = induction
            .check(problem)
            .map_err(|fault| Rejection::new(format!("induction: {fault}")))?;
        induction.proved.iter().for_each(|&(wanted, _)| covered[wanted as usize] = true);
        refuted
            .extend(induction.refuted.iter().map(|counterexample| counterexample.wanted as usize));
        checker.terms = own.terms.clone();
        checker.laws = own.laws.take();
        let laws = checker.laws.iter().flat_map(|laws| laws.proved.clone()).collect();
        by_induction = Some(Box::new((Replay::new(own), laws)));
    }
    checker.terms.reserve(certificate.types.len() + certificate.steps.len());
    checker.conclusions.reserve(certificate.steps.len());
    checker.read_types(&certificate.types).map_err(Rejection::new)?;
    for (position, step) in certificate.steps.iter().enumerate() {
        checker.take(step).map_err(|message| Rejection::at(position, message))?;
    }
    for claim in &certificate.proved {
        checker.claim(claim).map_err(|message| Rejection::at(claim.step as usize, message))?;
        covered[claim.wanted as usize] = true;
    }
    if let Some(contradiction) = certificate.contradiction {
        checker
            .contradiction(contradiction)
            .and_then(|()| checker.outright(contradiction.step()))
            .map_err(|message| Rejection::at(contradiction.step() as usize, message))?;
    }
    Ok(Replay { covered, refuted, induction: by_induction, ..Replay::new(checker) })
}
