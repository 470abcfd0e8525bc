//! Theorems: laws proved by induction, and counterexamples to false ones.
//!
//! `prover` lets `testing` and `search` take turns at a theorem. The search splits a law into `cases`.
//! Where one is stuck, `discovery` makes a conjecture that would close it, and that is proved in turn.
//! Nothing is called proved or refuted until the checker has accepted it.

mod cases;
mod context;
mod discovery;
mod emit;
mod names;
mod prover;
mod search;
mod serving;
mod testing;

use famsat_kernel::certificate::Induction;

use self::prover::Prover;
use self::serving::Served;
use crate::cause::Cause;
use crate::evidence::Step;
use crate::outcome::{Finding, Settings, Solution, Status, Verdict};
use crate::solver::{self, Base};
use crate::term::{Erasure, Layout, TermId, Terms};
use crate::theory::{Goals, Problem};

/// Decides a problem that has theorems, or whose wanteds may be proved by induction.
pub(crate) fn solve(problem: &Problem, settings: &Settings, base: &Base) -> Solution {
    let mut solution = without_theorems(problem, settings, base);
    let Some(goals) = problem.goals.as_deref() else { return solution };
    if solution.status == Status::Inconsistent || problem.theory.unchecked {
        return solution;
    }
    let terms = std::mem::replace(&mut solution.terms, Terms::over(&problem.terms));
    let mut prover = Prover::new(problem, goals, settings, terms);
    let mut findings = std::mem::take(&mut solution.findings);
    decide_theorems(&mut prover, goals, &mut findings);
    let mut served = Served::new(&mut prover, findings);
    if goals.by_induction {
        decide_wanteds(&mut prover, goals, &mut served);
    }
    if let Some(certificate) = &mut solution.certificate {
        let induction = served.certificate.induction.take();
        // Without induction, a problem might be read without the kinds that its proofs have.
        let is_needed = |part: &Induction| {
            !part.laws.is_empty()
                || !part.refuted.is_empty()
                || part.of_wanteds && problem.theory.layout().is_kinded()
        };
        certificate.induction = induction.filter(|part| is_needed(part));
        certificate.append(served.certificate);
        certificate.settle_version();
    }
    solution.work.steps += prover.context.meter.spent();
    if let Some(limit) = settings.interrupt.reached()
        && served.findings.iter().any(|finding| finding.verdict == Verdict::Unknown)
    {
        solution.status = Status::Limit;
        solution.cause.get_or_insert(Cause::limit(limit));
    }
    Solution { terms: prover.context.terms, findings: served.findings, ..solution }
}

/// Solves the other wanteds. Each theorem gets a finding that stands if nothing more can be done.
fn without_theorems(problem: &Problem, settings: &Settings, base: &Base) -> Solution {
    let plain: Vec<usize> =
        (0..problem.wanteds.len()).filter(|&wanted| !problem.wanteds[wanted].is_theorem).collect();
    let wanteds = plain.iter().map(|&wanted| problem.wanteds[wanted].clone()).collect();
    let mut solution =
        solver::solve(&problem.with_statements(problem.locals.clone(), wanteds), settings, base).0;
    let claims = solution.certificate.iter_mut().flat_map(|certificate| &mut certificate.proved);
    claims.for_each(|claim| claim.wanted = plain[claim.wanted as usize] as u32);
    let cause = match &solution.cause {
        _ if solution.status == Status::Inconsistent => solution.cause.clone(),
        Some(Cause::Limit { .. }) if problem.theory.unchecked => solution.cause.clone(),
        _ => Some(Cause::NoInduction { why: "the kinds of the equations are ignored".to_owned() }),
    };
    let verdict = if solution.status == Status::Inconsistent {
        Verdict::Inconsistent
    } else {
        Verdict::Unknown
    };
    let mut found = std::mem::take(&mut solution.findings).into_iter();
    for wanted in &problem.wanteds {
        solution.findings.push(match wanted.is_theorem {
            false if let Some(finding) = found.next() => finding,
            _ => Finding::unreduced(verdict, wanted.sides, cause.clone()),
        });
    }
    *solution
}

/// Decides the theorems in order. One that was left open is tried again if a later one has been proved.
fn decide_theorems(prover: &mut Prover<'_>, goals: &Goals, findings: &mut [Finding]) {
    let theorems = || (0..goals.wanteds.len()).filter(|&wanted| goals.wanteds[wanted].is_theorem);
    theorems().for_each(|wanted| findings[wanted] = prover.decide(wanted));
    let last_proved = prover.claims.last().map_or(0, |claim| claim.0);
    for wanted in theorems().filter(|&wanted| wanted < last_proved) {
        if matches!(findings[wanted].causes[..], [Cause::CaseLeft { .. }, ..]) {
            findings[wanted] = prover.decide(wanted);
        }
    }
}

fn decide_wanteds(prover: &mut Prover<'_>, goals: &Goals, served: &mut Served) {
    for (wanted, finding) in served.findings.iter_mut().enumerate() {
        let is_open = matches!(finding.verdict, Verdict::Stuck | Verdict::Unknown)
            && finding.counterexample.is_empty();
        if !is_open || goals.wanteds[wanted].is_theorem || prover.problem.wanteds[wanted].has_metas
        {
            continue;
        }
        let attempt = prover.decide(wanted);
        // The problem's terms may be without kinds.
        let layout = if prover.problem.theory.layout().is_kinded() {
            &Layout::PLAIN
        } else {
            goals.theory.layout()
        };
        let terms = std::cell::RefCell::new(&mut prover.context.terms);
        let erased = |&term: &TermId| layout.erase(&mut terms.borrow_mut(), term);
        if attempt.verdict == Verdict::Proved {
            *finding = attempt;
            continue;
        }
        finding.counterexample = attempt
            .counterexample
            .iter()
            .map(|(variable, value)| (*variable, erased(value)))
            .collect();
        finding.causes.extend(attempt.causes.iter().map(|cause| cause.map(erased)));
    }
    let (induction, order) = prover.emit();
    for step in &mut served.certificate.steps {
        if let Step::Theorem(law, ..) = step {
            *law = emit::listed(&order, served.order[*law as usize]);
        }
    }
    served.certificate.induction = Some(Box::new(induction));
}
