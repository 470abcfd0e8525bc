//! Decides the wanteds of a problem, and gathers the results.
//!
//! # A wanted does not depend on its neighbours
//! With axioms alone, more terms in a closure never change what it says of the others, so all
//! wanteds share one. That fails in two ways, and a wanted then gets a fork to itself. A neighbour's
//! terms may set off a lemma, as `F (F a)` does with `F (F x) = x`, or steer a search, such as
//! arithmetic's. And a neighbour that loops keeps the shared closure from ever being complete.

use std::collections::BTreeMap;

use super::advice;
use super::answer::hints::Hints;
use super::answer::trace;
use super::answer::verdict::{Conclusion, conclude};
use super::cases::{Case, Settled, Splitter};
use super::closure::decompose::Refuter;
use super::closure::gaps;
use super::closure::graph::Graph;
use super::proof::certify::certify;
use super::search::factory::ClosureFactory;
use super::search::metas;
use super::search::rounds::{Ending, Saturation};
use super::search::run::{Goal, Run};
use crate::cause::Cause;
use crate::evidence::{Certificate, Claim, Contradiction, Table};
use crate::limits::Limit;
use crate::outcome::{Detail, Finding, Settings, Solution, Status, Trace, Verdict};
use crate::term::{Measures, Pair, TermId};
use crate::termination::endless;
use crate::theory::{Problem, Source};

/// With fewer locals than this, aliases save too little to risk a second closure.
const MANY_LOCALS: usize = 256;

/// Grows a closure until its goals are decided, and the values of their variables reduced.
pub(super) fn saturate(factory: &mut ClosureFactory<'_>, run: &mut Run) -> Saturation {
    let mut decided = 0;
    factory.saturate(run, true, |graph, goals| {
        let mut refuter = Refuter::new(graph);
        while goals.get_mut(decided).is_some_and(|goal| goal.is_decided(&mut refuter)) {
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

#[derive(Clone, Copy)]
enum Opening {
    /// One closure for all wanteds; see [`Run::is_tentative`].
    Shared { is_tentative: bool },
    /// A fork of the base.
    Fork,
}

/// What the closures of one problem add up to, beside their conclusions.
#[derive(Default)]
struct Record {
    certificate: Option<Certificate>,
    trace: Option<Trace>,
    /// The last one.
    graph: Option<Box<Graph>>,
}

impl Record {
    /// Decides every wanted, and begins again whenever the evaluator has found values.
    fn settle(&mut self, factory: &mut ClosureFactory<'_>, proves: bool) -> Conclusion {
        let ClosureFactory { problem, settings, .. } = *factory;
        if !settings.one_closure && !settings.growth {
            factory.evaluation.begin();
            let is_plain = !proves
                && !settings.trace
                && problem.theory.lemmas().is_empty()
                && !problem.terms.has_metas();
            factory.uses_aliases = is_plain && problem.locals.len() >= MANY_LOCALS;
        }
        loop {
            if let Some(conclusion) = by_values(factory) {
                return conclusion;
            } else if factory.evaluation.has_new_values() {
                factory.take_shortcuts();
            }
            self.certificate = proves.then(|| Certificate::new(problem));
            self.trace = settings.trace.then(Trace::default);
            self.graph = None;
            let conclusion = self.all(factory);
            if conclusion.status == Status::Inconsistent {
                return conclusion;
            } else if conclusion.lacked_room() && conclusion.witness.is_none() {
                factory.evaluation.finish();
            }
            if !factory.evaluation.has_new_values() {
                return with_loop(factory, conclusion);
            }
        }
    }

    fn all(&mut self, factory: &mut ClosureFactory<'_>) -> Conclusion {
        let ClosureFactory { problem, settings, .. } = *factory;
        let count = problem.wanteds.len();
        let may_part = count > 1 && !settings.one_closure;
        let tried = if may_part && !problem.theory.lemmas().is_empty() {
            None
        } else {
            self.together(factory, may_part)
        };
        let mut shared = match tried {
            Some(shared) => shared,
            None if factory.evaluation.has_new_values() => return Conclusion::default(),
            None if factory.affordable_forks() >= count => {
                return combine(self.apart(factory, (0..count).collect()));
            }
            None => self.together(factory, false).unwrap_or_default(),
        };
        let is_worth_parting = may_part
            && match shared.cause {
                Some(ref limit @ Cause::Limit { .. }) => limit.lacked_room(),
                Some(Cause::Infinite { .. }) => factory.base().graph.analysis.agenda.is_empty(),
                _ => false,
            };
        if is_worth_parting {
            let mut open: Vec<usize> =
                (0..count).filter(|&at| shared.findings[at].verdict == Verdict::Unknown).collect();
            if open.is_empty() {
                return shared;
            }
            open.truncate(factory.affordable_forks());
            for (wanted, mut alone) in self.apart(factory, open) {
                match alone.findings.pop() {
                    None => return alone,
                    Some(finding) if finding.verdict == Verdict::Unknown => {}
                    Some(finding) => shared.findings[wanted] = finding,
                }
            }
        }
        shared
    }

    /// Decides all wanteds in one closure; `None` if that is abandoned.
    fn together(
        &mut self,
        factory: &mut ClosureFactory<'_>,
        is_tentative: bool,
    ) -> Option<Conclusion> {
        self.conclude(factory, Goal::all(factory.problem), Opening::Shared { is_tentative })
    }

    /// Decides each of these wanteds in a closure of its own, until one is inconsistent.
    fn apart(
        &mut self,
        factory: &mut ClosureFactory<'_>,
        wanteds: Vec<usize>,
    ) -> BTreeMap<usize, Conclusion> {
        let mut conclusions = BTreeMap::new();
        let mut is_inconsistent = false;
        factory.take_turns(wanteds, |factory, wanted| {
            if is_inconsistent || factory.evaluation.has_new_values() {
                return true;
            }
            let alone = self
                .conclude(factory, vec![Goal::new(factory.problem, wanted)], Opening::Fork)
                .unwrap_or_default();
            is_inconsistent = alone.status == Status::Inconsistent;
            let lacked_room = alone.lacked_room();
            conclusions.insert(wanted, alone);
            !lacked_room
        });
        conclusions
    }

    /// Decides these goals in one closure; `None` if that is abandoned.
    fn conclude(
        &mut self,
        factory: &mut ClosureFactory<'_>,
        mut goals: Vec<Goal>,
        opening: Opening,
    ) -> Option<Conclusion> {
        let ClosureFactory { problem, settings, .. } = *factory;
        let count = goals.len();
        let first = goals.first().map_or(0, |goal| goal.wanted);
        metas::bind(factory, &mut goals);
        let opened = match opening {
            Opening::Shared { is_tentative } => {
                factory.start(goals).map(|run| run.tentative(is_tentative))
            }
            Opening::Fork => factory.fork(goals),
        };
        factory.uses_aliases = false;
        let mut run = match opened {
            Ok(run) => run,
            Err(limit) => return Some(interrupted(problem, first..first + count, limit)),
        };
        let saturation = saturate(factory, &mut run);
        if !run.aliases.is_empty() {
            match saturation.ending {
                Ending::Saturated | Ending::Stopped
                    if run.goals.iter().all(|goal| goal.holds(&run.graph)) => {}
                Ending::Saturated => run.restore_aliases(&mut factory.terms),
                Ending::Abandoned if factory.evaluation.has_new_values() => return None,
                // A contradiction or a witness is to be told in the problem's own terms.
                _ => return self.conclude(factory, Goal::all(problem), opening),
            }
        } else if let Ending::Abandoned = saturation.ending {
            return None;
        }
        let terms = &mut factory.terms;
        let mut conclusion = conclude(&mut run, &saturation, problem, terms, settings);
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
        factory.work.growth = run.graph.analysis.budget.work.growth.take();
        if matches!(saturation.ending, Ending::Saturated) {
            self.follow_suggestions(factory, &run, &mut conclusion);
        }
        self.graph = Some(run.graph);
        Some(conclusion)
    }

    /// Tries cases on a wanted that is alone and open, and failing that looks for advice.
    fn follow_suggestions(
        &mut self,
        factory: &mut ClosureFactory<'_>,
        run: &Run,
        conclusion: &mut Conclusion,
    ) {
        let [finding] = &mut conclusion.findings[..] else { return };
        let Some(suggestions) = Case::suggestions(run) else { return };
        if !matches!(finding.verdict, Verdict::Stuck | Verdict::Unknown) || suggestions.is_empty() {
            return;
        }
        let goal = &run.goals[0];
        let mut splitter = Splitter::new(factory, self.certificate.as_mut(), run);
        let settled = splitter.split(run);
        let left_open = splitter.suggestions;
        match settled {
            Some(Settled::Holds(step)) => {
                if let Some(Certificate { types, proved, .. }) = &mut self.certificate {
                    let substitution =
                        Table::new(types).substitution(&factory.terms, &finding.substitution);
                    proved.push(Claim::new(goal.wanted as u32, step, substitution));
                }
                if let Some(trace) = &mut self.trace {
                    trace.steps.push(("cases".to_owned(), goal.sides));
                }
                *finding = finding.proved();
            }
            Some(Settled::Absurd(step)) => {
                if let Some(certificate) = &mut self.certificate {
                    certificate.contradiction = Some(Contradiction::Clash(step));
                }
                let (left, right) = (TermId::TRUE, TermId::FALSE);
                let because = Some(Box::new(Cause::Clash { left, right, literals: false }));
                let cause = Some(Cause::Inconsistent { left, right, because });
                *conclusion =
                    Conclusion { status: Status::Inconsistent, cause, ..Conclusion::default() };
            }
            None if let Some(limit) = factory.settings.interrupt.reached() => {
                *conclusion = interrupted(factory.problem, goal.wanted..goal.wanted + 1, limit);
            }
            None if finding.verdict == Verdict::Stuck
                && factory.settings.detail > Detail::Verdicts =>
            {
                // With a variable that is still free, the wanted is no claim about all values.
                if !factory.terms.holds_meta([goal.sides.0, goal.sides.1]) {
                    let suggestions = left_open.unwrap_or_else(|| suggestions.clone());
                    finding.counterexample =
                        advice::counterexample(factory, run, suggestions).unwrap_or_default();
                }
                finding.causes.extend(advice::missing_guards(factory, run, suggestions));
            }
            None => {}
        }
    }
}

/// The conclusion, if it takes no closure: every wanted holds by the values that the evaluator has found.
fn by_values(factory: &mut ClosureFactory<'_>) -> Option<Conclusion> {
    let bindings = factory.evaluation.decide(&mut factory.terms)?;
    let mut measures = Measures::default();
    let finding = |binding: Option<Pair>| {
        let is_printable =
            binding.is_none_or(|(_, value)| measures.fits(&factory.terms, value, u64::MAX));
        is_printable.then(|| Finding {
            substitution: Vec::from_iter(binding),
            ..Finding::new(Verdict::Proved)
        })
    };
    let findings = bindings.into_iter().map(finding).collect::<Option<_>>()?;
    Some(Conclusion { findings, ..Conclusion::default() })
}

/// If the closure ran out of room, adds the loop of the axioms that is the reason, where one is easily found.
fn with_loop(factory: &mut ClosureFactory<'_>, mut conclusion: Conclusion) -> Conclusion {
    if conclusion.witness.is_some() || !conclusion.cause.as_ref().is_some_and(Cause::lacked_room) {
        return conclusion;
    }
    conclusion.witness =
        endless(factory.problem, &mut factory.terms, &factory.settings.interrupt).map(Box::new);
    let causes = conclusion.findings.iter_mut().flat_map(|finding| &mut finding.causes);
    for cause in causes.chain(&mut conclusion.cause) {
        if let Cause::Limit { witness: witness @ None, .. } = cause {
            witness.clone_from(&conclusion.witness);
        }
    }
    conclusion
}

/// The findings of all, with the ending of the closure that fared worst.
fn combine(conclusions: BTreeMap<usize, Conclusion>) -> Conclusion {
    let ranking = [Status::Stopped, Status::Limit, Status::Inconsistent];
    let rank = |status: Status| ranking.iter().position(|&other| other == status);
    let mut findings = Vec::with_capacity(conclusions.len());
    let mut worst = Conclusion::default();
    for mut conclusion in conclusions.into_values() {
        findings.append(&mut conclusion.findings);
        if rank(conclusion.status) > rank(worst.status) {
            worst = conclusion;
        }
    }
    Conclusion { findings, ..worst }
}

fn interrupted(problem: &Problem, wanteds: std::ops::Range<usize>, limit: Limit) -> Conclusion {
    let cause = Some(Cause::limit(limit));
    let unknown = |wanted: usize| {
        Finding::unreduced(Verdict::Unknown, problem.wanteds[wanted].sides, cause.clone())
    };
    let findings = wanteds.map(unknown).collect();
    Conclusion { status: Status::Limit, findings, cause, witness: None }
}

/// Returns the last e-graph too. `base` holds the problem's first locals.
pub(super) fn decide(
    problem: &Problem,
    settings: &Settings,
    base: Option<&Run>,
) -> (Box<Solution>, Option<Box<Graph>>) {
    let names_lemmas = settings.detail > Detail::Verdicts
        && problem.theory.lemmas().iter().any(|lemma| lemma.source == Source::Assumed);
    let proves = settings.evidence || names_lemmas;
    let mut factory = ClosureFactory::new(problem, settings, base, proves || settings.trace);
    let mut record = Record::default();
    let too_late = settings.interrupt.reached().or(problem.theory.unchecked.then_some(Limit::Time));
    let conclusion = match too_late {
        Some(limit) => interrupted(problem, 0..problem.wanteds.len(), limit),
        None => record.settle(&mut factory, proves),
    };
    let mut solution = Box::new(solution(conclusion, factory));
    if let Some(certificate) = &mut record.certificate {
        keep_last_claims(certificate, &solution.findings);
        certificate.settle_version();
    }
    if names_lemmas && let Some(certificate) = &record.certificate {
        for (wanted, mut lemmas) in certificate.lemmas_by_wanted() {
            lemmas.retain(|&lemma| problem.theory.lemmas()[lemma].source == Source::Assumed);
            solution.findings[wanted].lemmas = lemmas;
        }
    }
    solution.certificate = record.certificate;
    solution.trace = record.trace;
    (solution, record.graph)
}

pub(super) fn solution(conclusion: Conclusion, factory: ClosureFactory<'_>) -> Solution {
    let Conclusion { status, cause, witness, mut findings } = conclusion;
    let ClosureFactory { problem, terms, mut work, evaluation, .. } = factory;
    let (steps, live) = evaluation.work();
    work.steps += steps;
    work.cells = live;
    if let Some(contradiction @ Cause::Inconsistent { left, right, .. }) = &cause {
        let mut causes = vec![contradiction.clone()];
        causes.extend(Hints::default().undeclared(&problem.theory, &terms, &[(*left, *right)]));
        let finding = |sides| Finding {
            causes: causes.clone(),
            ..Finding::unreduced(Verdict::Inconsistent, sides, None)
        };
        findings = problem.wanteds.iter().map(|wanted| finding(wanted.sides)).collect();
    }
    if problem.theory.layout().is_kinded() {
        for finding in &mut findings {
            finding.substitution.retain(|&(meta, _)| !terms.is_generated(meta));
            finding.counterexample.retain(|&(variable, _)| !terms.is_generated(variable));
        }
    }
    Solution { cause, witness, ..Solution::new(terms, status, findings, work) }
}

/// A wanted may have been proved in several turns, or before a contradiction showed.
fn keep_last_claims(certificate: &mut Certificate, findings: &[Finding]) {
    certificate.proved.retain(|claim| findings[claim.wanted as usize].verdict == Verdict::Proved);
    certificate.proved.reverse();
    certificate.proved.sort_by_key(|claim| claim.wanted);
    certificate.proved.dedup_by_key(|claim| claim.wanted);
}
