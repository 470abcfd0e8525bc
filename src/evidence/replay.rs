//! Checks a whole certificate against a problem.

use super::certificate::Certificate;
use super::checker::Checker;
use super::migration::migrate;
use super::rejection::Rejection;
use crate::term::{Pair, TermId, Terms};
use crate::theory::Problem;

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
}

/// Checks the steps, but not what is claimed of them.
fn check_steps<'a>(
    certificate: &Certificate,
    problem: &'a Problem,
) -> Result<Checker<'a>, Rejection> {
    certificate.check_version()?;
    if problem.theory.unchecked {
        return Err(Rejection::new("the problem's axioms were not checked in time".to_owned()));
    }
    let mut checker = Checker::new(problem, certificate);
    for (position, entry) in certificate.types.iter().enumerate() {
        let term = checker
            .entry(entry)
            .map_err(|fault| Rejection::new(format!("type {position}: {fault}")))?;
        checker.types.push(term);
    }
    for (position, step) in certificate.steps.iter().enumerate() {
        let conclusion = checker.step(step).map_err(|message| Rejection::at(position, message))?;
        checker.assumptions.add(position as u32, step, conclusion, &checker.types);
        checker.conclusions.push(conclusion);
    }
    Ok(checker)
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
    let mut checker = check_steps(certificate, problem)?;
    let mut covered = vec![certificate.contradiction.is_some(); problem.wanteds.len()];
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
    Ok(Replay {
        terms: checker.terms,
        types: checker.types,
        conclusions: checker.conclusions,
        covered,
    })
}
