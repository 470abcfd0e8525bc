//! Decides the wanteds of a problem, and gathers the results.

use super::answer::verdict::{Conclusion, conclude};
use super::answer::{hints, trace};
use super::closure::gaps;
use super::closure::graph::Graph;
use super::proof::prover::certify;
use super::search::metas;
use super::search::rounds::{Ending, Saturation};
use super::search::run::{Goal, Run};
use super::search::workshop::Workshop;
use crate::cause::Cause;
use crate::evidence::{Certificate, abused_steps};
use crate::limits::Limit;
use crate::outcome::{Detail, Finding, Settings, Solution, Status, Trace, Verdict};
use crate::term::Terms;
use crate::theory::Problem;

/// Grows a closure until its goals are decided, and the values of their variables reduced.
pub(super) fn saturate(shop: &mut Workshop<'_>, run: &mut Run) -> Saturation {
    let mut decided = 0;
    shop.saturate(run, true, |graph, goals| {
        while goals.get_mut(decided).is_some_and(|goal| goal.is_decided(graph)) {
            decided += 1;
        }
        let mut values = goals.iter().flat_map(|goal| &goal.values).peekable();
        decided == goals.len()
            && (values.peek().is_none() || {
                let unfinished = gaps::unfinished(graph);
                !values.any(|&value| unfinished.contains(&graph.find(value)))
            })
    })
}

/// What the closures of one problem add up to, beside their conclusions.
#[derive(Default)]
struct Record {
    certificate: Option<Certificate>,
    trace: Option<Trace>,
    /// The last one.
    graph: Option<Graph>,
}

impl Record {
    /// Decides these wanteds in one closure.
    fn together(&mut self, shop: &mut Workshop<'_>, mut goals: Vec<Goal>) -> Conclusion {
        let Workshop { problem, settings, .. } = *shop;
        let count = goals.len();
        let first = goals.first().map_or(0, |goal| goal.wanted);
        metas::bind(shop, &mut goals);
        let mut run = match shop.start(goals) {
            Ok(run) => run,
            Err(limit) => return interrupted(problem, first..first + count, limit),
        };
        let saturation = saturate(shop, &mut run);
        let terms = &mut shop.terms;
        let conclusion = conclude(&mut run, &saturation, problem, terms, settings);
        let contradiction = match &saturation.ending {
            Ending::Inconsistent(contradiction) => Some(contradiction),
            _ => None,
        };
        if let Some(certificate) = &mut self.certificate {
            certify(certificate, &run, problem, terms, &conclusion.findings, contradiction);
        }
        if let Some(so_far) = &mut self.trace {
            so_far.extend(trace::trace(&run, problem, terms, contradiction.is_none()));
        }
        shop.work.growth = run.graph.analysis.budget.work.growth.take();
        self.graph = Some(run.graph);
        conclusion
    }
}

fn interrupted(problem: &Problem, wanteds: std::ops::Range<usize>, limit: Limit) -> Conclusion {
    let cause = Some(Cause::limit(limit));
    let unknown = |wanted: usize| {
        Finding::unreduced(Verdict::Unknown, problem.wanteds[wanted].sides, cause.clone())
    };
    Conclusion {
        status: Status::Limit,
        findings: wanteds.map(unknown).collect(),
        cause,
        witness: None,
    }
}

/// Returns the last e-graph too. `base` holds the problem's first locals.
pub(super) fn decide(
    problem: &Problem,
    settings: &Settings,
    base: Option<&Run>,
) -> (Solution, Option<Graph>) {
    let names_lemmas = settings.detail > Detail::Verdicts
        && problem.theory.lemmas.iter().any(|lemma| lemma.assumed);
    let proves = settings.evidence || names_lemmas || problem.theory.has_rivals;
    let terms = Terms::over(&problem.terms);
    let mut shop = Workshop::new(problem, settings, terms, base, proves || settings.trace);
    let mut record = Record::default();
    let too_late = settings.interrupt.reached().or(problem.theory.unchecked.then_some(Limit::Time));
    let conclusion = match too_late {
        Some(limit) => interrupted(problem, 0..problem.wanteds.len(), limit),
        None => {
            record.certificate = proves.then(|| Certificate::new(problem));
            record.trace = settings.trace.then(Trace::default);
            record.together(&mut shop, Goal::all(problem))
        }
    };
    let mut solution = solution(conclusion, shop);
    if problem.theory.has_rivals
        && let Some(certificate) = &mut record.certificate
    {
        withdraw_ill_kinded(problem, certificate, &mut solution);
    }
    if names_lemmas && let Some(certificate) = &record.certificate {
        for (wanted, mut lemmas) in certificate.lemmas_by_wanted() {
            lemmas.retain(|&lemma| problem.theory.lemmas[lemma].assumed);
            solution.findings[wanted].lemmas = lemmas;
        }
    }
    solution.certificate = record.certificate;
    solution.trace = record.trace;
    (solution, record.graph)
}

pub(super) fn solution(conclusion: Conclusion, shop: Workshop<'_>) -> Solution {
    let Conclusion { status, cause, witness, mut findings } = conclusion;
    let Workshop { problem, terms, work, .. } = shop;
    if let Some(contradiction @ Cause::Inconsistent { left, right, .. }) = &cause {
        let mut causes = vec![contradiction.clone()];
        causes.extend(hints::undeclared(&problem.theory, &terms, &[(*left, *right)]));
        let finding = |sides| Finding {
            causes: causes.clone(),
            ..Finding::unreduced(Verdict::Inconsistent, sides, None)
        };
        findings = problem.wanteds.iter().map(|wanted| finding(wanted.sides)).collect();
    }
    Solution { cause, witness, ..Solution::new(terms, status, findings, work) }
}

/// The closure knows no kinds, so it may use [rivals](crate::theory::Equation::rivals) in a way that
/// the checker cannot tell from an ill-kinded one. Such a wanted is `unknown`.
fn withdraw_ill_kinded(problem: &Problem, certificate: &mut Certificate, solution: &mut Solution) {
    let Some(abuses) = abused_steps(certificate, problem) else { return };
    let mut withdrawn: Vec<usize> = Vec::new();
    certificate.proved.retain(|claim| {
        withdrawn.extend(abuses[claim.step as usize].then_some(claim.wanted as usize));
        !abuses[claim.step as usize]
    });
    if certificate.contradiction.take_if(|found| abuses[found.step() as usize]).is_some() {
        withdrawn.extend(0..problem.wanteds.len());
        solution.status = Status::Limit;
        solution.cause = Some(Cause::NeedsKinds);
    }
    for wanted in withdrawn {
        let sides = problem.wanteds[wanted].sides;
        solution.findings[wanted] =
            Finding::unreduced(Verdict::Unknown, sides, Some(Cause::NeedsKinds));
    }
}
