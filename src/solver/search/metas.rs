//! Unification variables: finds the values that a wanted forces.
//!
//! Most wanteds give theirs away by decomposition. That assumes nothing, so one closure serves them
//! all. Any other wanted is assumed in a closure of its own, with its variables rigid: whatever they
//! equal there, they equal in every solution. Neither closure is kept. The wanted, with the values
//! filled in, must then follow from the axioms and locals alone.

use egg::Id;
use rustc_hash::{FxHashMap, FxHashSet};

use super::factory::ClosureFactory;
use super::rounds::Ending;
use super::run::{Goal, Run};
use crate::cause::Cause;
use crate::limits::Limit;
use crate::solver::closure::decompose::{Refutation, Refuter, unify};
use crate::solver::closure::extract::{Extraction, Preference};
use crate::solver::closure::gaps::Reach;
use crate::solver::closure::graph::Graph;
use crate::term::{Atom, Measures, Pair, TermId, Terms};
use crate::theory::Problem;

/// How often values are filled in to let families reduce. A longer chain is left to assumption.
const MAX_PASSES: usize = 8;

/// Fills in the goals that have unification variables.
pub(crate) fn bind(factory: &mut ClosureFactory<'_>, goals: &mut [Goal]) {
    let problem = factory.problem;
    let has_metas = |&at: &usize| problem.wanteds[goals[at].wanted].has_metas;
    let mut open: Vec<usize> = (0..goals.len()).filter(has_metas).collect();
    if open.is_empty() {
        return;
    }
    decompose(factory, goals, &mut open);
    if open.len() > 1 {
        drop_inert(factory, goals, &mut open);
    }
    let affordable = factory.affordable_forks().min(open.len());
    for at in open.split_off(affordable) {
        let limit = factory.settings.node_limit(factory.base().input);
        let is_bound = goals[at].substitution.len() == metas(problem, &goals[at]).len();
        goals[at].limit = (!is_bound).then(|| Cause::limit(Limit::Effort(limit)));
    }
    factory.take_turns(open, |factory, at| {
        goals[at] = assume(factory, Goal::new(problem, goals[at].wanted));
        !goals[at].limit.as_ref().is_some_and(Cause::lacked_room)
    });
}

/// The unification variables of the wanted as it was written.
fn metas(problem: &Problem, goal: &Goal) -> Vec<TermId> {
    problem.metas(&problem.wanteds[goal.wanted])
}

/// The variables of the goal that have no value yet, each with its class.
fn unbound(problem: &Problem, run: &Run, goal: &Goal) -> Vec<(TermId, Id)> {
    let bound: FxHashSet<TermId> = goal.substitution.iter().map(|&(meta, _)| meta).collect();
    let free = metas(problem, goal).into_iter().filter(|meta| !bound.contains(meta));
    free.filter_map(|meta| Some((meta, run.graph.find(run.graph.analysis.loaded.get(meta)?))))
        .collect()
}

/// Binds what decomposition forces, and leaves in `open` the goals that this does not decide.
fn decompose(factory: &mut ClosureFactory<'_>, goals: &mut [Goal], open: &mut Vec<usize>) {
    let problem = factory.problem;
    let Ok(mut run) = factory.fork(Vec::new()) else { return };
    let mut measures = Measures::default();
    let mut active = std::mem::take(open);
    for _ in 0..MAX_PASSES {
        run.pose(active.iter().map(|&at| goals[at].clone()).collect(), &mut factory.terms);
        if let Ending::Inconsistent(_) = factory.saturate(&mut run, false, |_, _| true).ending {
            break;
        }
        let mut values = None;
        let posed = std::mem::take(&mut run.goals);
        let mut refuter = Refuter::new(&run.graph);
        let mut posed = posed.into_iter();
        active.retain(|&at| {
            let Some(mut goal) = posed.next() else { return false };
            if goal.is_decided(&mut refuter) {
                if goal.refutation.is_some() {
                    goals[at] = refuted(problem, goal.wanted);
                }
                return false;
            }
            // Any term of a class will do, since the values are reduced in the end.
            let smallest =
                || Extraction::new(&run.graph, &factory.terms, Preference::SMALLEST_VALUE);
            let values = values.get_or_insert_with(smallest);
            let found = forced(problem, &run, &goal, values, &mut factory.terms, &mut measures);
            fill_in(problem, &mut goals[at], &found, &mut factory.terms, &mut measures);
            if found.is_empty() {
                open.push(at);
            }
            !found.is_empty()
        });
        if active.is_empty() || factory.settings.interrupt.is_due() {
            break;
        }
    }
    open.append(&mut active);
    open.sort_unstable();
}

fn refuted(problem: &Problem, wanted: usize) -> Goal {
    Goal { refutation: Some(Refutation::Assumption), ..Goal::new(problem, wanted) }
}

/// Values for the variables that decomposition sets against another type. No value holds one of them.
fn forced(
    problem: &Problem,
    run: &Run,
    goal: &Goal,
    values: &mut Extraction,
    terms: &mut Terms,
    measures: &mut Measures,
) -> Vec<Pair> {
    let graph = &run.graph;
    let variables: FxHashMap<Id, TermId> =
        unbound(problem, run, goal).into_iter().map(|(meta, class)| (class, meta)).collect();
    let mut candidates = Vec::new();
    let _ = unify(graph, goal.classes, |(left, right), _| {
        let sides = [(left, right), (right, left)].into_iter();
        let sides = sides.filter_map(|(side, other)| Some((*variables.get(&side)?, other)));
        // Of two variables, the first in the alphabet stays free.
        candidates.extend(sides.max_by_key(|&(meta, _)| terms.text(meta)));
    });
    let unbound: FxHashSet<TermId> = variables.values().copied().collect();
    let mut found = Vec::new();
    let mut bound = FxHashSet::default();
    let mut mentioned = FxHashSet::default();
    for (meta, class) in candidates {
        let value = values.term(graph, terms, class);
        let mut inner =
            if measures.has_meta(terms, value) { terms.subterms([value]) } else { Vec::new() };
        inner.retain(|&term| terms.is_atom(term, Atom::Meta));
        let is_free =
            |other: &TermId| *other != meta && unbound.contains(other) && !bound.contains(other);
        if !mentioned.contains(&meta) && inner.iter().all(is_free) && bound.insert(meta) {
            mentioned.extend(inner);
            found.push((meta, value));
        }
    }
    found
}

/// Adds `found` to the goal's substitution, which stays in the order of the wanted.
fn fill_in(
    problem: &Problem,
    goal: &mut Goal,
    found: &[Pair],
    terms: &mut Terms,
    measures: &mut Measures,
) {
    let mut values: FxHashMap<TermId, TermId> = found.iter().copied().collect();
    for &(meta, mut value) in &goal.substitution {
        if measures.has_meta(terms, value) {
            value = terms.replace(value, |term| values.get(&term).copied());
        }
        values.insert(meta, value);
    }
    let ordered =
        metas(problem, goal).into_iter().filter_map(|meta| Some((meta, *values.get(&meta)?)));
    goal.substitution = ordered.collect();
    goal.sides = terms.substitute(problem.wanteds[goal.wanted].sides, &goal.substitution);
}

/// Assumes all the goals at once, with their variables kept apart. What that does not bind or refute,
/// no one of them does alone, so only the others stay in `open`.
fn drop_inert(factory: &mut ClosureFactory<'_>, goals: &[Goal], open: &mut Vec<usize>) {
    let problem = factory.problem;
    let terms = &mut factory.terms;
    let mut renamings: Vec<Vec<Pair>> = Vec::new();
    let mut renamed = Vec::new();
    for &at in open.iter() {
        let fresh = |(number, meta): (usize, TermId)| {
            (meta, terms.atom(Atom::Meta, &format!("{at} {number}")))
        };
        let renaming: Vec<Pair> =
            metas(problem, &goals[at]).into_iter().enumerate().map(fresh).collect();
        let goal = Goal::new(problem, goals[at].wanted);
        renamed.push(Goal { sides: terms.substitute(goal.sides, &renaming), ..goal });
        renamings.push(renaming);
    }
    let Ok(mut run) = factory.fork(renamed) else { return };
    run.assume_goals();
    run.is_tentative = true;
    if !matches!(factory.saturate(&mut run, false, |_, _| true).ending, Ending::Saturated)
        || !Reach::new(&run.graph, &run.locals).is_empty()
    {
        return;
    }
    let mut values = Extraction::new(&run.graph, &factory.terms, Preference::VALUE);
    let mut renamings = renamings.into_iter();
    open.retain(|&at| {
        let bound: FxHashSet<TermId> =
            goals[at].substitution.iter().map(|&(meta, _)| meta).collect();
        let free = renamings.next().into_iter().flatten().filter(|(meta, _)| !bound.contains(meta));
        let mut seen = FxHashSet::default();
        !free.filter_map(|(_, fresh)| run.graph.analysis.loaded.get(fresh)).all(|class| {
            let value = values.term(&run.graph, &mut factory.terms, class);
            factory.terms.is_atom(value, Atom::Meta) && seen.insert(value)
        })
    });
}

/// Binds the goal by assuming it.
fn assume(factory: &mut ClosureFactory<'_>, mut goal: Goal) -> Goal {
    let problem = factory.problem;
    let mut run = match factory.fork(vec![goal.clone()]) {
        Ok(run) => run,
        Err(limit) => return Goal { limit: Some(Cause::limit(limit)), ..goal },
    };
    let metas = unbound(problem, &run, &goal);
    run.assume_goals();
    let all_known = |graph: &Graph, _: &mut [Goal]| {
        let values = Extraction::new(graph, &graph.analysis.terms, Preference::VALUE);
        !values.holds_meta(graph, &graph.analysis.terms, metas.iter().map(|&(_, class)| class))
    };
    let ending = factory.saturate(&mut run, false, all_known).ending;
    if let Ending::Inconsistent(_) = ending {
        return refuted(problem, goal.wanted);
    }
    let terms = &mut factory.terms;
    let choose = |terms: &mut Terms, preference: Preference| {
        let mut extraction = Extraction::new(&run.graph, terms, preference);
        let values =
            metas.iter().map(|&(meta, class)| (meta, extraction.term(&run.graph, terms, class)));
        values.filter(|(meta, value)| meta != value).collect::<Vec<Pair>>()
    };
    // An unfinished unfolding or heavy sharing makes a best term long, and no truer than a short one.
    let size_limit = if matches!(ending, Ending::Saturated) { u64::MAX } else { run.size_limit() };
    let mut measures = Measures::default();
    goal.substitution = choose(terms, Preference::VALUE);
    if !goal.substitution.iter().all(|&(_, value)| measures.fits(terms, value, size_limit)) {
        goal.substitution = choose(terms, Preference::SMALLEST_VALUE);
    }
    goal.sides = terms.substitute(goal.sides, &goal.substitution);
    if goal.substitution.len() < metas.len() {
        let sides = run.goals.iter().map(|goal| goal.classes.0);
        let touches_gap = Reach::new(&run.graph, &run.locals).gap(&run.graph, sides).is_some();
        goal.limit = match ending {
            Ending::Saturated if touches_gap => Some(Cause::Undetermined),
            Ending::Limit(limit) => Some(Cause::limit(limit)),
            Ending::Divergent => Some(Cause::Infinite { witness: None }),
            _ => None,
        };
    }
    goal
}
