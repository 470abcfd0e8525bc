//! Why the first wanted of a problem is not proved, for a reader who knows the Haskell program alone.

mod phrases;

use std::sync::Arc;

use famsat_kernel::totality::first_partial;
use indexmap::IndexSet;

use self::phrases::{Phrases, Topic, line};
use super::certified::solve;
use super::discharge::discharge;
use super::loops::Loops;
use crate::cause::{Cause, Citation};
use crate::limits::Interrupt;
use crate::outcome::{Detail, Settings, Verdict};
use crate::term::{TermId, Terms};
use crate::termination::find_loop;
use crate::theory::{Builder, Family, FamilyKind, Goals, Problem};

/// The families that are tried as if they were injective.
const MAX_SUSPECTS: usize = 4;

/// `proved`, or else `open` and a line for each reason.
pub(super) fn reasons(problem: &Problem, loops: &mut Loops) -> String {
    let discharged = discharge(problem, loops);
    let lines = match &problem.goals {
        _ if discharged.proofs.iter().all(Option::is_some) => return "proved\n".to_owned(),
        Some(goals) => of_induction(problem, goals),
        None if discharged.looping.is_empty() => of_closure(problem),
        None => of_loops(problem, &discharged.looping),
    };
    format!("open\n{}", lines.concat())
}

fn of_closure(problem: &Problem) -> Vec<String> {
    let solution = solve(problem, Detail::Reasons, false);
    let phrases = Phrases { theory: &problem.theory, terms: &solution.terms };
    let finding = &solution.findings[0];
    if finding.verdict == Verdict::Inconsistent {
        let sentence = "the families' equations contradict each other, which proves nothing";
        return vec![line(Topic::Other, sentence)];
    }
    let suspects = non_injective(problem).into_iter().map(|family| phrases.not_injective(family));
    let mut lines: Vec<String> = suspects.collect();
    lines.extend(phrases.counterexample(&finding.counterexample));
    lines.extend(finding.causes.iter().filter_map(|cause| phrases.cause(cause)));
    lines
}

fn of_loops(problem: &Problem, looping: &[TermId]) -> Vec<String> {
    let theory = &*problem.theory;
    let mut terms = Terms::over(&problem.terms);
    let describe = |&family: &TermId| {
        let found = find_loop(theory, &mut terms, family, &Settings::default())?;
        Some(Phrases { theory, terms: &terms }.looping(family, found))
    };
    looping.iter().filter_map(describe).collect()
}

/// What induction adds to the reasons of the closure.
fn of_induction(problem: &Problem, goals: &Goals) -> Vec<String> {
    let solution = solve(problem, Detail::Reasons, false);
    let phrases = Phrases { theory: &problem.theory, terms: &solution.terms };
    let finding = &solution.findings[0];
    let mut lines = Vec::from_iter(phrases.counterexample(&finding.counterexample));
    lines.extend(finding.causes.iter().filter_map(|cause| match cause {
        Cause::NoInduction { .. } => Some(phrases.no_induction(partial_equation(problem, goals))),
        _ => phrases.impasse(cause),
    }));
    lines
}

/// An equation that the problem leads to, and that is not shown to terminate.
fn partial_equation(problem: &Problem, goals: &Goals) -> Option<Citation<TermId>> {
    let theory = &*goals.theory;
    let (left, right) = goals.wanteds[0].conclusion;
    let names = theory.reachable(problem.terms.families([left, right]).collect());
    let families: Vec<&Family> = names.iter().filter_map(|&name| theory.family(name)).collect();
    let partial = first_partial(theory, &families, &Interrupt::default())?;
    Some(Citation::axiom(theory.family(partial.family)?, partial.position))
}

/// The families of the statements whose injectivity would prove the wanted.
fn non_injective(problem: &Problem) -> Vec<TermId> {
    let theory = &problem.theory;
    let is_suspect = |name: &TermId| {
        theory.family(*name).is_some_and(|family| {
            !matches!(family.kind, FamilyKind::Builtin(_)) && family.injective.len() < family.arity
        })
    };
    let suspects: IndexSet<TermId> =
        problem.terms.families(problem.roots()).filter(is_suspect).collect();
    let suspects = suspects.into_iter().take(MAX_SUSPECTS);
    suspects.filter(|&name| holds_if_injective(problem, name)).collect()
}

fn holds_if_injective(problem: &Problem, name: TermId) -> bool {
    // Its equations would only show that it cannot be injective.
    let Family { arity, kind, ref origin, .. } = *problem.theory.families()[&name];
    let mut builder = Builder::extending(&problem.theory);
    builder.declare(name, arity, kind, (0..arity).collect(), origin.clone());
    let mut theory = builder.seal();
    theory.terms = Arc::clone(&problem.theory.terms);
    let problem = Problem { theory: Arc::new(theory), ..problem.clone() };
    solve(&problem, Detail::Verdicts, false).findings[0].verdict == Verdict::Proved
}
