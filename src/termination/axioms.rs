//! Whether each family terminates on every term, in any order of reduction.

use std::sync::Arc;

use famsat_kernel::totality::dependency::{Dependency, groups};
use famsat_kernel::totality::system::{System, Uncovered};
use rustc_hash::{FxHashMap, FxHashSet};

use super::doubt::{Callers, Findings, Subject, forget_calls, has_gap};
use super::proofs::strategy::{Outcome, decide};
use super::wording::{Finding, Report, Words};
use crate::error::LIBRARIES;
use crate::limits::{Interrupt, Meter};
use crate::outcome::Settings;
use crate::term::{Erasure, TermId, Terms};
use crate::theory::{Equation, Family, Problem, Theory};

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
    analyse_families(problem, settings, Subject::Problem)
}

/// The families of the subject, and those that they lead to.
fn relevant<'t>(theory: &'t Theory, subject: Subject<'_>) -> Vec<&'t Family> {
    let all = || theory.families().values().map(|family| &**family);
    let is_root = |family: &&Family| {
        let is_stated = |equation: &Equation| equation.origin.file.as_str() != LIBRARIES;
        subject.owns(family)
            || matches!(subject, Subject::Problem) && family.equations.iter().any(is_stated)
    };
    let reached = theory.reachable(all().filter(is_root).map(|family| family.name).collect());
    let says_something = |family: &&Family| !family.equations.is_empty() || has_gap(family);
    all().filter(|family| reached.contains(&family.name)).filter(says_something).collect()
}

/// Whether every equation of the family that famsat lacks would stand in what the subject imports.
fn lacks_only_imported(family: &Family, subject: Subject<'_>) -> bool {
    let mut left_out = family.equations.iter().filter(|equation| equation.left_out().is_some());
    !subject.declares(family) && !left_out.any(|equation| subject.wrote(&equation.origin))
}

/// The outcomes of the recursive groups of some families.
struct Analysis {
    /// It has the theory that was analysed.
    problem: Problem,
    terms: Terms,
    outcomes: Vec<Outcome>,
    /// The position of each recursive family's outcome.
    groups: FxHashMap<TermId, usize>,
}

impl Analysis {
    /// `families` must hold all that they call.
    fn new(
        problem: &Problem,
        theory: &Arc<Theory>,
        families: &[&Family],
        settings: &Settings,
    ) -> Self {
        let mut terms = Terms::over(&theory.terms);
        let system = &mut System::new(theory, &mut terms, Uncovered::Stuck, &settings.interrupt);
        let mut groups = if theory.unchecked { Vec::new() } else { groups(system, families) };
        let unforeseeable = Callers::new(families).unforeseeable(theory);
        for dependency in groups.iter_mut().flatten() {
            forget_calls(system, dependency, &unforeseeable);
        }
        let outcomes = outcomes(system, &groups, work_limit(settings));
        let members = groups.iter().enumerate();
        let groups =
            members.flat_map(|(at, group)| group.iter().map(move |own| (own.from, at))).collect();
        let problem = Problem {
            theory: Arc::clone(theory),
            ..problem.with_statements(Vec::new(), Vec::new())
        };
        Self { problem, terms, outcomes, groups }
    }

    fn outcome(&self, family: TermId) -> Option<&Outcome> {
        Some(&self.outcomes[*self.groups.get(&family)?])
    }

    fn is_open(&self, family: TermId) -> bool {
        matches!(self.outcome(family), Some(Outcome::Open(_)))
    }

    fn words(&self, settings: &Settings) -> Words<'_> {
        Words { problem: &self.problem, terms: &self.terms, is_late: settings.interrupt.is_due() }
    }
}

/// Whether each step of the family is a step without kinds too. It may not be where only a kind makes a
/// call apart from an earlier equation, or where a kind has a call.
fn survives_erasure(kinded: &Theory, family: &Family, erased: &Theory) -> bool {
    let hides_call = |equation: &Equation| {
        let all = kinded.layout().shown_subterms(&kinded.terms, equation.sides().1);
        let mut kinds =
            all.iter().flat_map(|&term| kinded.layout().children(&kinded.terms, term)[0].to_vec());
        kinds.any(|kind| kinded.terms.holds_call([kind]))
    };
    let is_whole = |plain: &Family| {
        !has_gap(plain)
            && plain.equations.len() == family.equations.len()
            && plain.equations.iter().all(|equation| equation.blockers.is_empty())
    };
    !has_gap(family)
        && erased.family(family.name).is_some_and(is_whole)
        && !family.equations.iter().any(hides_call)
}

/// Kinds make terms larger, which may hide a measure. So the families that are open with kinds are tried
/// again without them, where that is sound. Returns those that are then proved too.
fn retry_erased(
    problem: &Problem,
    kinded: &Analysis,
    families: &[&Family],
    settings: &Settings,
) -> Option<(Analysis, FxHashSet<TermId>)> {
    let (theory, erased) = (&kinded.problem.theory, &problem.theory);
    let mut open: FxHashSet<TermId> =
        families.iter().map(|family| family.name).filter(|&name| kinded.is_open(name)).collect();
    if open.is_empty() || !theory.layout().is_kinded() || erased.layout().is_kinded() {
        return None;
    }
    let callers = Callers::new(families);
    let changed = families.iter().filter(|family| !survives_erasure(theory, family, erased));
    let barred = changed.map(|family| family.name).chain(callers.unforeseeable(theory));
    open = &open - &callers.leading_to(barred);
    let roots = families.iter().map(|family| family.name).filter(|name| open.contains(name));
    let reached = erased.reachable(roots.collect());
    let plain: Vec<&Family> = reached.iter().filter_map(|&name| erased.family(name)).collect();
    let analysis = Analysis::new(problem, erased, &plain, settings);
    let is_unproved =
        |&name: &TermId| !matches!(analysis.outcome(name), None | Some(Outcome::Proved(_)));
    let proved = &open - &callers.leading_to(reached.into_iter().filter(is_unproved));
    Some((analysis, proved))
}

pub(crate) fn analyse_families(
    problem: &Problem,
    settings: &Settings,
    subject: Subject<'_>,
) -> Report {
    // The problem's own terms may do without kinds, but all terms do not.
    let theory = problem.kinded.as_ref().map_or(&problem.theory, |goals| &goals.theory);
    let families = relevant(theory, subject);
    let kinded = Analysis::new(problem, theory, &families, settings);
    let erased = retry_erased(problem, &kinded, &families, settings);
    let judge = |&family: &&Family| {
        let is_imported = !subject.owns(family);
        let is_excused = !is_imported && lacks_only_imported(family, subject);
        let (analysis, family) = match &erased {
            Some((erased, proved)) if proved.contains(&family.name) => {
                (erased, &*erased.problem.theory.families()[&family.name])
            }
            _ => (&kinded, family),
        };
        let finding =
            analysis.words(settings).finding(family, analysis.outcome(family.name), is_excused);
        (family.name, Finding { is_imported, ..finding })
    };
    let mut findings: Findings = families.iter().map(judge).collect();
    let words = kinded.words(settings);
    let outside = Callers::new(&families).spread_doubt(&words, &mut findings);
    words.report(findings.into_values().collect(), outside)
}
