//! Solves a problem, and keeps the proofs that the checker accepts.

use std::sync::Arc;

use crate::api::Engine;
use crate::evidence::{Certificate, Certified, Contradiction, Replay, Step, replay};
use crate::outcome::{Detail, Finding, Settings, Solution, Status};
use crate::solver::Base;
use crate::term::{Pair, TermId, Terms};
use crate::theory::{Problem, Statement};

/// A compiler asks often, and a family that loops must not hold up each question for long.
const MAX_NODES: usize = 100_000;

/// The limit for each wanted, where all have unification variables. GHC asks about such wanteds long before
/// it gives up on them, so most questions are idle.
const MAX_NODES_FOR_INFERENCE: usize = 4_000;

/// What the proof of one wanted gives, and what it rests on.
#[derive(Clone)]
pub(super) struct Proof {
    /// The values of its unification variables.
    pub bindings: Vec<Pair>,
    /// The positions of the locals.
    pub locals: Vec<usize>,
    /// The families whose equations it uses.
    pub families: Vec<TermId>,
}

pub(super) fn solve(problem: &Problem, detail: Detail, evidence: bool) -> Solution {
    let mut allowed = MAX_NODES;
    if problem.wanteds.iter().all(|wanted| wanted.has_metas) {
        allowed = allowed.min(MAX_NODES_FOR_INFERENCE * problem.wanteds.len());
    }
    let max_nodes = Some(allowed + 10 * problem.terms.len());
    let settings =
        Settings { max_nodes, detail, evidence, stop_on_divergence: true, ..Settings::default() };
    *Engine::EGraph.solve(problem, &settings, &Base::default()).0
}

/// A proof for each wanted that holds, and the arena of their values.
pub(super) fn certified(problem: &Problem) -> (Terms, Vec<Option<Proof>>) {
    let Solution { terms, findings, certificate, .. } = solve(problem, Detail::Verdicts, true);
    let accepted = certificate.and_then(|certificate| {
        let replay = replay(&certificate, problem).ok()?;
        let is_suspect = parts_type_from_constraint(&replay)
            || refutes_a_cycle(&certificate)
            || has_absurd_axioms(problem, &certificate, &replay);
        (!is_suspect).then_some((certificate, replay))
    });
    let proof = |(wanted, finding): (usize, Finding)| {
        let (certificate, replay) = accepted.as_ref()?;
        if !matches!(replay.wanteds[wanted], Certified::Proved | Certified::Inconsistent) {
            return None;
        }
        let (locals, families) = grounds(problem, certificate, replay, wanted);
        Some(Proof { bindings: finding.substitution, locals, families })
    };
    (terms, findings.into_iter().enumerate().map(proof).collect())
}

/// The locals and the families behind a wanted that the certificate covers.
fn grounds(
    problem: &Problem,
    certificate: &Certificate,
    replay: &Replay,
    wanted: usize,
) -> (Vec<usize>, Vec<TermId>) {
    let claim = certificate.proved.iter().find(|claim| claim.wanted as usize == wanted);
    let root =
        claim.map(|claim| claim.step).or(certificate.contradiction.map(|found| found.step()));
    let steps = root.into_iter().flat_map(|root| certificate.support(root));
    let mut families = unfolded(steps, replay);
    let locals = match root {
        Some(root) => certificate.locals_behind(root),
        // A law may have any local for a premise.
        None => (0..problem.locals.len()).collect(),
    };
    if let (Some(induction), Some(replay)) = (&certificate.induction, &replay.induction) {
        families.extend(unfolded(induction.steps.iter(), &replay.0));
    }
    (locals, families)
}

/// The family of each step that is an instance of an equation.
fn unfolded<'a>(steps: impl Iterator<Item = &'a Step>, replay: &Replay) -> Vec<TermId> {
    let family = |step: &Step| match step {
        Step::Axiom(family, ..) | Step::Apart(family, ..) => Some(replay.types[*family as usize]),
        _ => None,
    };
    steps.filter_map(family).collect()
}

/// Whether a step equates `Type` and `Constraint`. For famsat that is a contradiction, but not for GHC.
fn parts_type_from_constraint(replay: &Replay) -> bool {
    let by_induction = replay.induction.iter().flat_map(|part| &part.0.conclusions);
    let mut conclusions = replay.conclusions.iter().chain(by_induction);
    conclusions.any(|&(left, right)| left != right && left.blurred() == right.blurred())
}

/// Whether it takes `a = [a]` for absurd. For GHC it is not, since a looping family can meet it.
fn refutes_a_cycle(certificate: &Certificate) -> bool {
    let absurdity = |step: &Step| match *step {
        Step::Absurd(contradiction, ..) => Some(contradiction),
        _ => None,
    };
    let mut all = certificate.steps.iter().filter_map(absurdity).chain(certificate.contradiction);
    all.any(|contradiction| matches!(contradiction, Contradiction::Cycle(_)))
}

/// Whether the instances of axioms in a proof contradict each other with no local at all. That shows a
/// loop which the search for loops has missed.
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
