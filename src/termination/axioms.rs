//! Whether each family terminates on every term, in any order of reduction.

use std::rc::Rc;

use famsat_kernel::totality::dependency::{Dependency, groups};
use famsat_kernel::totality::system::{System, Uncovered};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::proofs::strategy::{Outcome, decide};
use super::wording::{Answer, Finding, Report, Words};
use crate::limits::{Interrupt, Meter};
use crate::outcome::Settings;
use crate::term::{TermId, Terms};
use crate::theory::{Family, Problem, Theory};

/// The work that the analysis may take, for each e-node of the limit.
const WORK_PER_NODE: usize = 2;

/// The work that a question about one closure may spend on this.
const SMALL_WORK: usize = 40_000;

pub(super) fn work_limit(settings: &Settings) -> usize {
    settings.node_limit(0).saturating_mul(WORK_PER_NODE)
}

/// Groups that sizes do not settle share `limit` equally.
fn outcomes(system: &mut System<'_>, groups: &[Vec<Dependency>], limit: usize) -> Vec<Outcome> {
    let mut run = |group: &[Dependency], share: usize| {
        system.meter = Meter::new(system.meter.deadline, share);
        (decide(system, group), system.meter.spent())
    };
    let mut outcomes: Vec<Outcome> = groups.iter().map(|group| run(group, 0).0).collect();
    let open: Vec<usize> =
        (0..groups.len()).filter(|&at| matches!(outcomes[at], Outcome::Open(_))).collect();
    let mut left = limit;
    for (done, &at) in open.iter().enumerate() {
        let (outcome, work) = run(&groups[at], left / (open.len() - done));
        outcomes[at] = outcome;
        left = left.saturating_sub(work);
    }
    outcomes
}

/// Whether little work shows it. `families` must hold all that they call.
pub(super) fn terminate_plainly(
    theory: &Theory,
    families: &[&Family],
    interrupt: &Interrupt,
) -> bool {
    let mut terms = Terms::over(&theory.terms);
    let system = &mut System::new(theory, &mut terms, Uncovered::Stuck, interrupt);
    let groups = groups(system, families);
    outcomes(system, &groups, SMALL_WORK)
        .iter()
        .all(|outcome| matches!(outcome, Outcome::Proved(_)))
}

pub(crate) fn analyse_axioms(problem: &Problem, settings: &Settings) -> Report {
    let theory = &*problem.theory;
    let families: Vec<&Family> = theory
        .families()
        .values()
        .map(|family| &**family)
        .filter(|family| !family.equations.is_empty())
        .collect();
    let mut terms = Terms::over(&theory.terms);
    let system = &mut System::new(theory, &mut terms, Uncovered::Stuck, &settings.interrupt);
    let groups = if theory.unchecked { Vec::new() } else { groups(system, &families) };
    let outcomes = outcomes(system, &groups, work_limit(settings));
    let mut own: FxHashMap<TermId, Rc<Outcome>> = FxHashMap::default();
    for (group, outcome) in groups.iter().zip(outcomes.into_iter().map(Rc::new)) {
        own.extend(group.iter().map(|dependency| (dependency.from, Rc::clone(&outcome))));
    }
    let words = Words { problem, terms: &terms, is_late: settings.interrupt.is_due() };
    let mut findings: IndexMap<TermId, Finding, FxBuildHasher> = families
        .iter()
        .map(|family| {
            (family.name, words.finding(family, own.get(&family.name).map(|outcome| &**outcome)))
        })
        .collect();
    spread_doubt(&words, &families, &mut findings);
    words.report(findings.into_values().collect())
}

/// A family terminates only if all that it calls do.
fn spread_doubt(
    words: &Words<'_>,
    families: &[&Family],
    findings: &mut IndexMap<TermId, Finding, FxBuildHasher>,
) {
    let mut callers: FxHashMap<TermId, Vec<TermId>> = FxHashMap::default();
    for family in families {
        for callee in family.equations.iter().flat_map(|equation| equation.calls()) {
            callers.entry(callee).or_default().push(family.name);
        }
    }
    let is_unread = |name: &TermId| {
        words.problem.theory.family(*name).is_none_or(|family| family.incomplete.is_some())
    };
    let mut stack: Vec<TermId> = callers.keys().copied().filter(is_unread).collect();
    stack.sort_unstable();
    stack.extend(
        findings
            .iter()
            .filter(|(_, finding)| finding.answer != Answer::Terminates)
            .map(|(&name, _)| name),
    );
    while let Some(callee) = stack.pop() {
        let answer = findings.get(&callee).map(|finding| finding.answer);
        for &caller in callers.get(&callee).into_iter().flatten() {
            if findings[&caller].answer == Answer::Terminates {
                words.add_doubt(&mut findings[&caller], callee, answer);
                stack.push(caller);
            }
        }
    }
}
