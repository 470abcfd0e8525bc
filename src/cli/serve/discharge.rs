//! What a compiler may be told: only what the checker has accepted.

use std::sync::Arc;

use super::guess::unifiers;
use crate::api::Engine;
use crate::evidence::{Certificate, Replay, Step, replay};
use crate::outcome::{Detail, Settings, Solution, Status};
use crate::solver::Base;
use crate::term::{Pair, Terms};
use crate::theory::{Problem, Statement};

/// A compiler asks often, and a family that loops must not hold up each question for long.
const MAX_NODES: usize = 100_000;

/// For each wanted that holds, the values of its unification variables.
pub(super) struct Discharged {
    pub terms: Terms,
    pub bindings: Vec<Option<Vec<Pair>>>,
}

pub(super) fn solve(problem: &Problem, detail: Detail, evidence: bool) -> Solution {
    let max_nodes = Some(MAX_NODES + 10 * problem.terms.len());
    let settings =
        Settings { max_nodes, detail, evidence, stop_on_divergence: true, ..Settings::default() };
    *Engine::EGraph.solve(problem, &settings, &Base::default()).0
}

pub(super) fn discharge(problem: &Problem) -> Discharged {
    let mut found = certified(problem);
    // What is forced may settle the rest, so a guess waits until nothing is.
    if found.bindings.iter().flatten().all(Vec::is_empty) {
        for (wanted, bindings) in problem.wanteds.iter().zip(&mut found.bindings) {
            if wanted.has_metas && bindings.is_none() {
                *bindings = guessed(problem, wanted, &mut found.terms);
            }
        }
    }
    found
}

fn certified(problem: &Problem) -> Discharged {
    let Solution { terms, findings, certificate, .. } = solve(problem, Detail::Verdicts, true);
    let checked = certificate.as_ref().and_then(|certificate| {
        let replay = replay(certificate, problem).ok()?;
        (!has_absurd_axioms(problem, certificate, &replay)).then_some(replay.covered)
    });
    let holds = |wanted: usize| checked.as_ref().is_some_and(|covered| covered[wanted]);
    let findings = findings.into_iter().enumerate();
    let bindings = findings.map(|(wanted, finding)| holds(wanted).then_some(finding.substitution));
    Discharged { bindings: bindings.collect(), terms }
}

/// Whether the instances of axioms in a proof contradict each other with no local at all. GHC allows
/// `Loop = [Loop]` and `Up = 1 + Up`, which must not prove everything.
fn has_absurd_axioms(problem: &Problem, certificate: &Certificate, replay: &Replay) -> bool {
    let may_be_vacuous = |step: &Step| matches!(step, Step::Absurd(..) | Step::Arithmetic(_));
    if certificate.contradiction.is_none() && !certificate.steps.iter().any(may_be_vacuous) {
        return false;
    }
    let steps = certificate.steps.iter().zip(&replay.conclusions);
    let instances = steps.filter(|(step, _)| matches!(step, Step::Axiom(..) | Step::Apart(..)));
    let locals: Vec<Statement> = instances.map(|(_, &sides)| Statement::unplaced(sides)).collect();
    if locals.is_empty() {
        return false;
    }
    let mut alone = problem.with_statements(locals, Vec::new());
    alone.terms = Arc::new(replay.terms.clone());
    solve(&alone, Detail::Verdicts, false).status == Status::Inconsistent
}

/// The first syntactic unifier under which the wanted is certified.
fn guessed(problem: &Problem, wanted: &Statement, terms: &mut Terms) -> Option<Vec<Pair>> {
    unifiers(&problem.terms, wanted.sides).into_iter().find(|unifier| {
        let filled = Statement::unplaced(terms.substitute(wanted.sides, unifier));
        let mut instance = problem.with_statements(problem.locals.clone(), vec![filled]);
        instance.terms = Arc::new(terms.clone());
        certified(&instance).bindings[0].is_some()
    })
}
