//! Holds an engine's answers against the kinds, of which engines know nothing.

use crate::cause::Cause;
use crate::evidence::prune;
use crate::outcome::{Finding, Solution, Status, Verdict};
use crate::term::Atom;
use crate::theory::{Goals, Problem};

/// Whether a lemma holds at some kinds only. Matching keeps to those, but not in an ill-kinded statement.
pub(super) fn has_kinded_lemmas(problem: &Problem) -> bool {
    problem.theory.lemmas().iter().any(|lemma| !lemma.kinds.is_empty())
}

/// Makes a wanted `unknown` if the kernel refuses its proof.
pub(super) fn withdraw_ill_kinded(problem: &Problem, solution: &mut Solution) {
    let pruned = solution.certificate.as_mut().and_then(|certificate| prune(certificate, problem));
    let Some(pruned) = pruned else { return };
    let cause = |why: String| Cause::IllKinded { why };
    let unknown = |wanted: usize, cause: Cause<_>| {
        Finding::unreduced(Verdict::Unknown, problem.wanteds[wanted].sides, Some(cause))
    };
    for (wanted, why) in pruned.wanteds {
        solution.findings[wanted] = unknown(wanted, cause(why));
    }
    if let Some(cause) = pruned.contradiction.map(cause) {
        let wanteds = 0..problem.wanteds.len();
        solution.findings = wanteds.map(|wanted| unknown(wanted, cause.clone())).collect();
        solution.status = Status::Limit;
        solution.conflict = None;
        solution.cause = Some(cause);
    }
}

/// Arithmetic treats symbols and characters as numbers, whose order is like theirs. Its values for them
/// are no counterexample.
pub(super) fn drop_ill_kinded_counterexamples(goals: &Goals, solution: &mut Solution) {
    let terms = &solution.terms;
    for (goal, finding) in goals.wanteds.iter().zip(&mut solution.findings) {
        let is_misfit = finding.counterexample.iter().any(|&(variable, value)| {
            let kind = goals.kind_of(goal, variable);
            let may_be_number = kind == goals.kinds.natural || !terms.is_rigid(kind);
            terms.is_atom(value, Atom::Nat) && !may_be_number
        });
        if is_misfit {
            finding.counterexample.clear();
        }
    }
}
