//! Has the kernel check a certificate against a problem.

use famsat_kernel::checker::{self, Accepted, Certified, Derivation};

use super::certificate::Certificate;
use super::migration::{migrate, with_own_names};
use super::rejection::Rejection;
use crate::term::{Layout, Pair, TermId, Terms};
use crate::theory::{Law, Problem};

/// A certificate that was accepted.
pub(crate) struct Replay {
    pub terms: Terms,
    /// The term for each entry in the table of types.
    pub types: Vec<TermId>,
    /// The equation that each step concludes.
    pub conclusions: Vec<Pair>,
    pub wanteds: Vec<Certified>,
    /// The replay of the proofs by induction, with the laws that they prove.
    pub induction: Option<Box<(Replay, Vec<Law>)>>,
}

impl Replay {
    fn new(terms: Terms, Derivation { types, conclusions }: Derivation) -> Self {
        Self { terms, types, conclusions, wanteds: Vec::new(), induction: None }
    }
}

/// A certificate of an earlier release may need its names and its kinds brought up to date first.
pub(crate) fn replay(certificate: &Certificate, problem: &Problem) -> Result<Replay, Rejection> {
    check(certificate, problem).or_else(|rejection| {
        let renamed = with_own_names(certificate, problem);
        let old = renamed.as_ref().unwrap_or(certificate);
        let outcome = if renamed.is_some() { check(old, problem) } else { Err(rejection) };
        let Err(rejection) = outcome else { return outcome };
        if !problem.theory.is_elaborated || old.check_version().is_err() {
            return Err(rejection);
        }
        let migrated = |added: &Layout| check(&migrate(old, problem, added)?, problem).ok();
        let layout = problem.theory.layout();
        let mut outcome = migrated(layout);
        if outcome.is_none() && layout.is_kinded() {
            outcome = migrated(&Layout::PLAIN);
        }
        outcome.ok_or(rejection)
    })
}

fn check(certificate: &Certificate, problem: &Problem) -> Result<Replay, Rejection> {
    certificate.check_version()?;
    let Accepted { terms, derivation, induction, wanteds } =
        checker::check(certificate.proofs(), &problem.for_kernel())
            .map_err(|rejected| Rejection::of(problem, &rejected))?;
    let induction =
        induction.map(|(part, laws)| Box::new((Replay::new(terms.clone(), part), laws)));
    Ok(Replay { wanteds, induction, ..Replay::new(terms, derivation) })
}
