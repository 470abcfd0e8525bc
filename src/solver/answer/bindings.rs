//! The values of unification variables, reduced, and what there is to say of them.

use egg::Id;

use super::describer::Describer;
use crate::cause::Cause;
use crate::solver::closure::extract::{Extraction, Preference};
use crate::solver::closure::gaps::{Reach, unfinished};
use crate::solver::closure::graph::Gap;
use crate::solver::search::run::{Goal, Run};
use crate::term::{Erasure, Measures, Shape, TermId, Terms};
use crate::theory::{Builtin, FamilyKind, Problem};

/// Gives each variable the best term of its class, and poses the goals again with those.
pub(super) fn reduce(run: &mut Run, problem: &Problem, terms: &mut Terms) {
    let graph = &run.graph;
    let unfinished = unfinished(graph);
    let mut best = Extraction::new(graph, terms, Preference::VALUE);
    let mut smallest = None;
    let mut measures = Measures::default();
    let mut goals = std::mem::take(&mut run.goals);
    for goal in goals.iter_mut().filter(|goal| !goal.values.is_empty()) {
        for ((_, value), &class) in goal.substitution.iter_mut().zip(&goal.values) {
            let is_unfinished = unfinished.contains(&graph.find(class));
            let size_limit = if is_unfinished { run.size_limit() } else { u64::MAX };
            *value = best.best(graph, terms, class);
            if !measures.fits(terms, *value, size_limit) {
                let smallest = smallest.get_or_insert_with(|| {
                    Extraction::new(graph, terms, Preference::SMALLEST_VALUE)
                });
                *value = smallest.term(graph, terms, class);
            }
        }
        goal.sides = terms.substitute(problem.wanteds[goal.wanted].sides, &goal.substitution);
    }
    // Every node of these terms is there already, so the closure stays as it is.
    run.pose(goals, terms);
}

/// For each goal, which of its values are cut short, and which hold a `TypeError`. `limit` is what
/// ended the closure early.
pub(super) fn notes(
    run: &Run,
    terms: &mut Terms,
    limit: Option<&Cause<TermId>>,
) -> Vec<Vec<Cause<TermId>>> {
    let graph = &run.graph;
    let theory = &graph.analysis.theory;
    let unfinished = unfinished(graph);
    let reach = Reach::new(graph, &[]);
    let is_error = |name: TermId| {
        theory
            .family(name)
            .is_some_and(|family| family.kind == FamilyKind::Builtin(Builtin::TypeError))
    };
    let has_errors = graph.nodes().iter().filter_map(|node| node.family()).any(is_error);
    let mut describer = Describer::new(graph, terms, u64::MAX);
    let mut about = |variable: TermId, value: TermId, class: Id| {
        let because = match reach.gap(graph, std::iter::once(class)) {
            Some((node, Gap::TooLarge)) => Some(describer.gap(node, Gap::TooLarge)),
            _ if unfinished.contains(&graph.find(class)) => limit.cloned(),
            _ => None,
        };
        let mut notes = Vec::from_iter(
            because.map(|because| Cause::Unfinished { variable, because: Box::new(because) }),
        );
        let subterms = if has_errors { describer.terms.subterms([value]) } else { Vec::new() };
        notes.extend(subterms.into_iter().find_map(|application| {
            match describer.terms.shape(application) {
                Shape::Call(name, &[message]) if is_error(name) => Some(Cause::TypeError {
                    application,
                    message: describer.error_message(message),
                }),
                _ => None,
            }
        }));
        notes
    };
    let goals = run.goals.iter().map(|goal| goal.substitution.iter().zip(&goal.values));
    goals
        .map(|values| {
            values.flat_map(|(&(variable, value), &class)| about(variable, value, class)).collect()
        })
        .collect()
}

/// The first of the goal's values that might reduce further by something that famsat has not read.
pub(super) fn unread_value(
    describer: &mut Describer<'_>,
    reach: &Reach,
    goal: &Goal,
) -> Option<Cause<TermId>> {
    if reach.is_empty() {
        return None;
    }
    let graph = describer.graph;
    let is_about_equations = |&(node, gap): &(Id, Gap)| match gap {
        Gap::TooLarge => false,
        // A closed family is marked as incomplete only for its injectivity.
        Gap::Incomplete => {
            describer.family(node).is_none_or(|family| family.kind != FamilyKind::Closed)
        }
        _ => true,
    };
    let (variable, (node, gap)) = goal.substitution.iter().find_map(|&(variable, value)| {
        let shown = graph.analysis.theory.layout().shown_subterms(describer.terms, value);
        let calls = shown.into_iter().filter(|&term| describer.terms.is_call(term));
        let classes = calls.filter_map(|call| graph.analysis.loaded.get(call));
        let mut gaps = classes.filter_map(|class| reach.gap(graph, std::iter::once(class)));
        Some((variable, gaps.find(is_about_equations)?))
    })?;
    Some(Cause::Unfinished { variable, because: Box::new(describer.gap(node, gap)) })
}
