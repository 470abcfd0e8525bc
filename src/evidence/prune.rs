//! Takes out of a certificate the claims that the kernel refuses.

use famsat_kernel::checker::{Checker, Fault};
use rustc_hash::FxHashMap;

use super::{Certificate, Step, describe};
use crate::theory::Problem;

/// What was taken out, with the kernel's reason for each.
#[derive(Default)]
pub(crate) struct Pruned {
    pub wanteds: Vec<(usize, String)>,
    pub contradiction: Option<String>,
}

/// A step that is refused, or that rests on one, becomes an idle one, so that all keep their positions.
pub(crate) fn prune(certificate: &mut Certificate, problem: &Problem) -> Option<Pruned> {
    let posed = problem.for_kernel();
    let mut checker = Checker::new(&posed);
    if let Some(induction) = &certificate.induction {
        checker.induction(induction).ok()?;
    }
    let idle = Step::Refl(certificate.types.len() as u32);
    let unit = super::Type::Con("()".to_owned());
    checker.read_types(&certificate.types).ok()?;
    checker.read_types(std::slice::from_ref(&unit)).ok()?;
    let mut refused: FxHashMap<u32, Fault> = FxHashMap::default();
    for (position, step) in (0..).zip(&mut certificate.steps) {
        let inherited = step.premises().find_map(|premise| refused.get(&premise).cloned());
        if let Some(fault) = inherited.or_else(|| checker.take(step).err()) {
            refused.insert(position, fault);
            *step = idle.clone();
            checker.take(step).ok()?;
        }
    }
    if !refused.is_empty() {
        certificate.types.push(unit);
    }
    let words = |checker: &Checker<'_>, fault: &Fault| {
        describe(problem, &problem.theory, checker.terms(), fault)
    };
    let mut pruned = Pruned::default();
    certificate.proved.retain(|claim| {
        let fault = refused.get(&claim.step).cloned().or_else(|| checker.claim(claim).err());
        let Some(fault) = fault else { return true };
        pruned.wanteds.push((claim.wanted as usize, words(&checker, &fault)));
        false
    });
    if let Some(found) = certificate.contradiction
        && let Some(fault) =
            refused.remove(&found.step()).or_else(|| checker.inconsistency(found).err())
    {
        certificate.contradiction = None;
        pruned.contradiction = Some(words(&checker, &fault));
    }
    Some(pruned)
}
