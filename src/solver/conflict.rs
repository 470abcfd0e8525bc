//! Narrows a contradiction down to a few locals.

use super::advice::drop_needless;
use super::decide::decide;
use crate::limits::MAX_MINIMISED_LOCALS;
use crate::outcome::{Conflict, Detail, Settings, Solution, Status};
use crate::theory::Problem;

/// Starts from the locals that the proof uses, and drops each that the contradiction can do without.
pub(super) fn find(
    problem: &Problem,
    solution: &Solution,
    settings: &Settings,
) -> Option<Conflict> {
    let quiet = Settings {
        detail: Detail::Verdicts,
        evidence: false,
        trace: false,
        growth: false,
        ..settings.clone()
    };
    let mut locals = match &solution.certificate {
        Some(certificate) => certificate.contradicting_locals()?,
        None => decide(problem, &Settings { evidence: true, ..quiet.clone() }, None)
            .0
            .certificate?
            .contradicting_locals()?,
    };
    let max_nodes = Some(4 * solution.work.peak.max(solution.work.cells) + 2000);
    let trial = Settings { max_nodes, saturate: true, stop_on_divergence: true, ..quiet };
    let contradicts = |locals: &[usize]| {
        decide(&problem.restrict(locals), &trial, None).0.status == Status::Inconsistent
    };
    if locals.len() > MAX_MINIMISED_LOCALS {
        return Some(Conflict { locals, minimal: false });
    }
    // A local may be needed only for a term that it mentions, which a proof does not show.
    if !contradicts(&locals) {
        let all: Vec<usize> = (0..problem.locals.len()).collect();
        if all.len() > MAX_MINIMISED_LOCALS || !contradicts(&all) {
            return Some(Conflict { locals, minimal: false });
        }
        locals = all;
    }
    drop_needless(&mut locals, contradicts);
    Some(Conflict { locals, minimal: !settings.interrupt.is_due() })
}
