//! Unification variables: finds the values that a wanted forces.
//!
//! The wanted is assumed in a closure of its own, with its variables rigid. Whatever they equal
//! there, they equal in every solution. That closure proves nothing and is thrown away: the wanted,
//! with the values filled in, must then follow from the axioms and locals alone.

use egg::Id;
use rustc_hash::FxHashMap;

use super::rounds::{Ending, saturate};
use crate::cause::Cause;
use crate::outcome::Settings;
use crate::solver::answer::gaps::Reach;
use crate::solver::closure::decompose::{Refutation, open_pairs};
use crate::solver::closure::extract::{Extraction, Preference};
use crate::solver::closure::graph::{Closure, Graph, State};
use crate::solver::closure::proof_log::Reason;
use crate::solver::{Goal, Run};
use crate::term::{Pair, Printer, TermId, Terms};
use crate::theory::{Problem, Statement};

const AVOID_METAS: Preference = Preference { constructors_first: true, avoid_metas: true };

/// From this many wanteds with unification variables, one shared closure is tried first.
const MANY: usize = 8;

/// A goal for each wanted.
pub(crate) fn goals(
    problem: &Problem,
    mut terms: Terms,
    settings: &Settings,
) -> (Vec<Goal>, Terms) {
    let mut goals: Vec<Goal> =
        problem.wanteds.iter().map(|wanted| Goal::new(wanted.sides)).collect();
    let mut open: Vec<usize> =
        (0..goals.len()).filter(|&position| problem.wanteds[position].has_metas).collect();
    if open.len() >= MANY {
        terms = bind_by_decomposition(problem, &mut goals, &open, terms, settings);
        open.retain(|&position| goals[position].substitution.is_empty());
    }
    for position in open {
        (goals[position], terms) = bind(problem, &problem.wanteds[position], terms, settings);
    }
    (goals, terms)
}

/// Binds the wanteds that come down to `?a = t, ?b = u` with no variable in `t` or `u`. It assumes
/// nothing, so one closure serves them all, where `bind` pays for the locals each time.
fn bind_by_decomposition(
    problem: &Problem,
    goals: &mut [Goal],
    open: &[usize],
    terms: Terms,
    settings: &Settings,
) -> Terms {
    let state = State::new(
        &problem.theory,
        terms,
        crate::solver::extensions::for_theory(&problem.theory),
        false,
    );
    let (mut run, loader) = match Run::load(
        problem,
        settings,
        open.iter().map(|&position| Goal::new(goals[position].sides)).collect(),
        state,
    ) {
        Ok(loaded) => loaded,
        Err(terms) => return *terms,
    };
    let ending = saturate(
        &mut run.graph,
        problem,
        &Settings { saturate: false, ..settings.clone() },
        |_| true,
    )
    .ending;
    let (mut terms, graph) = (run.take_terms(), &run.graph);
    if !matches!(ending, Ending::Saturated) {
        return terms;
    }
    let mut values = Extraction::new(graph, &terms, AVOID_METAS);
    for (&position, shared) in open.iter().zip(&run.goals) {
        let (metas, pairs) =
            (problem.metas(&problem.wanteds[position]), open_pairs(graph, shared.classes));
        let partners: FxHashMap<Id, Id> =
            pairs.iter().flat_map(|&(left, right)| [(left, right), (right, left)]).collect();
        let value = |&meta: &TermId| {
            let value =
                values.term(graph, &mut terms, *partners.get(&graph.find(loader.get(meta)?))?);
            (!terms.holds_meta([value]) && Printer::fits(terms.measure(value)))
                .then_some((meta, value))
        };
        if let Some(substitution) = metas
            .iter()
            .map(value)
            .collect::<Option<Vec<Pair>>>()
            .filter(|found| found.len() == pairs.len())
        {
            goals[position].sides = terms.substitute(shared.sides, &substitution);
            goals[position].substitution = substitution;
        }
    }
    terms
}

fn bind(problem: &Problem, wanted: &Statement, terms: Terms, settings: &Settings) -> (Goal, Terms) {
    let mut goal = Goal::new(wanted.sides);
    if settings.interrupt.is_due() {
        return (goal, terms);
    }
    let state = State::new(
        &problem.theory,
        terms,
        crate::solver::extensions::for_theory(&problem.theory),
        false,
    );
    let (mut run, loader) = match Run::load(problem, settings, vec![Goal::new(wanted.sides)], state)
    {
        Ok(loaded) => loaded,
        Err(terms) => return (goal, *terms),
    };
    let (left, right) = run.goals[0].classes;
    run.graph.unite(left, right, |_| Reason::Congruence);
    let metas: Vec<_> = problem
        .metas(wanted)
        .into_iter()
        .filter_map(|meta| Some((meta, loader.get(meta)?)))
        .collect();
    let all_known = |graph: &Graph| {
        let mut scratch = graph.analysis.terms.clone();
        let mut values = Extraction::new(graph, &scratch, AVOID_METAS);
        let values: Vec<_> =
            metas.iter().map(|&(_, class)| values.term(graph, &mut scratch, class)).collect();
        !scratch.holds_meta(values)
    };
    let assumed = problem
        .with_statements([&problem.locals[..], std::slice::from_ref(wanted)].concat(), Vec::new());
    let ending = saturate(
        &mut run.graph,
        &assumed,
        &Settings { saturate: false, ..settings.clone() },
        all_known,
    )
    .ending;
    let mut terms = run.take_terms();
    if let Ending::Inconsistent(_) = ending {
        goal.refutation = Some(Refutation::Assumption);
        return (goal, terms);
    }
    let mut choose = |preference: Preference| {
        let mut extraction = Extraction::new(&run.graph, &terms, preference);
        let values = metas
            .iter()
            .map(|&(meta, class)| (meta, extraction.term(&run.graph, &mut terms, class)));
        let values: Vec<_> = values.filter(|(meta, value)| meta != value).collect();
        // An unfinished unfolding or heavy sharing makes a best term long, and no truer than a short one.
        let size_limit =
            if matches!(ending, Ending::Saturated) { u64::MAX } else { 32 + 2 * run.input as u64 };
        let showable = values
            .iter()
            .map(|&(_, value)| terms.measure(value))
            .all(|measures| Printer::fits(measures) && measures.0 <= size_limit);
        (values, showable)
    };
    goal.substitution = match choose(AVOID_METAS) {
        (values, true) => values,
        _ => choose(Preference { constructors_first: false, ..AVOID_METAS }).0,
    };
    goal.sides = terms.substitute(wanted.sides, &goal.substitution);
    if goal.substitution.len() < metas.len() {
        let touches_gap =
            Reach::new(&run.graph, &run.locals).gap(&run.graph, std::iter::once(left)).is_some();
        goal.limit = match ending {
            Ending::Saturated if touches_gap => Some(Cause::Undetermined),
            Ending::Limit(limit) => Some(Cause::limit(limit)),
            Ending::Divergent => Some(Cause::Infinite { witness: None }),
            _ => None,
        };
    }
    (goal, terms)
}
