//! The naive algorithm's wanted step.
//!
//! A local may be used in either direction, so rewriting is a search: every form of the wanted is
//! kept, none is visited twice, and the wanted holds as soon as any form does.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::machine::{Machine, Stop};
use super::store::{Store, is_rewritable};
use crate::outcome::{Finding, Verdict};
use crate::term::Pair;

/// A goal holds if all the parts of any one of its rewritings hold.
struct Rewriting {
    goal: usize,
    parts: Vec<usize>,
    unproved: usize,
    rule: &'static str,
}

#[derive(Default)]
struct Goal {
    /// The rewriting that proved it; `Some(None)` if it is a local.
    proof: Option<Option<usize>>,
    /// The rewritings that it is a part of.
    uses: Vec<usize>,
    /// The ways in which it has been rewritten.
    rewritings: Vec<usize>,
}

#[derive(Default)]
struct GoalSearch {
    goals: IndexMap<Pair, Goal, FxBuildHasher>,
    rewritings: Vec<Rewriting>,
}

impl GoalSearch {
    fn add(&mut self, goal: usize, parts: Vec<Pair>, rule: &'static str) {
        let position = self.rewritings.len();
        let mut rewriting = Rewriting { goal, parts: Vec::new(), unproved: 0, rule };
        for part in parts {
            let entry = self.goals.entry(part);
            rewriting.parts.push(entry.index());
            let part = entry.or_default();
            if part.proof.is_none() {
                part.uses.push(position);
                rewriting.unproved += 1;
            }
        }
        let holds = rewriting.unproved == 0;
        self.goals[goal].rewritings.push(position);
        self.rewritings.push(rewriting);
        if holds {
            self.prove(goal, Some(position));
        }
    }

    fn prove(&mut self, goal: usize, by: Option<usize>) {
        let mut proved = vec![(goal, by)];
        while let Some((goal, by)) = proved.pop() {
            if self.goals[goal].proof.is_none() {
                self.goals[goal].proof = Some(by);
                for position in std::mem::take(&mut self.goals[goal].uses) {
                    let rewriting = &mut self.rewritings[position];
                    rewriting.unproved -= 1;
                    if rewriting.unproved == 0 {
                        proved.push((rewriting.goal, Some(position)));
                    }
                }
            }
        }
    }

    fn equation(&self, goal: usize) -> Option<Pair> {
        self.goals.get_index(goal).map(|(&equation, _)| equation)
    }

    fn open_parts(&self, rewriting: usize) -> impl Iterator<Item = usize> + '_ {
        let parts = self.rewritings[rewriting].parts.iter().copied();
        parts.filter(|&part| self.goals[part].proof.is_none())
    }

    /// Follows the rewritings that leave fewer family applications, or else fewer symbols.
    fn residual(&self, machine: &Machine<'_>) -> Vec<Pair> {
        let cost = |goal: usize| {
            let subterms = machine
                .terms
                .subterms(self.equation(goal).into_iter().flat_map(|(left, right)| [left, right]));
            (subterms.iter().filter(|&&term| machine.terms.is_call(term)).count(), subterms.len())
        };
        let mut residual = IndexSet::new();
        let (mut stack, mut seen): (Vec<usize>, _) =
            (self.open_parts(0).collect(), FxHashSet::default());
        stack.reverse();
        while let Some(goal) = stack.pop() {
            if seen.insert(goal) {
                let worst_part = |&rewriting: &usize| self.open_parts(rewriting).map(cost).max();
                match self.goals[goal].rewritings.iter().copied().min_by_key(worst_part) {
                    Some(best) if worst_part(&best) < Some(cost(goal)) => {
                        stack.extend(self.open_parts(best))
                    }
                    _ => residual.extend(self.equation(goal)),
                }
            }
        }
        residual.into_iter().collect()
    }

    /// Records the steps of the proof alone, not of the search.
    fn trace(&self, machine: &mut Machine<'_>) {
        let (mut stack, mut seen): (Vec<usize>, _) =
            (self.rewritings[0].parts.iter().rev().copied().collect(), FxHashSet::default());
        while let (Some(goal), Some(trace)) = (stack.pop(), &mut machine.trace) {
            let (Some(equation), Some(proof), true) =
                (self.equation(goal), self.goals[goal].proof, seen.insert(goal))
            else {
                continue;
            };
            let rule = proof
                .map_or("wanted step: it is a local", |rewriting| self.rewritings[rewriting].rule);
            trace.steps.push((rule.to_owned(), equation));
            stack.extend(
                proof.iter().flat_map(|&rewriting| self.rewritings[rewriting].parts.iter().rev()),
            );
        }
    }
}

/// Searches for about `effort`. Also returns whether there is nothing more to try.
pub(super) fn solve(
    machine: &mut Machine<'_>,
    store: &mut Store,
    wanted: Pair,
    effort: usize,
) -> Result<(Finding, bool), Stop> {
    let mut search = GoalSearch::default();
    // The first goal stands for the wanted as a whole. No part can equal it, as its sides are the same.
    search.goals.insert((wanted.0, wanted.0), Goal::default());
    let normal = store.normaliser.pair(machine, wanted)?;
    search.add(0, machine.decompose(normal), "");
    let (mut next, mut is_refuted, until) = (1, false, machine.effort.spent() + effort);
    while let (None, true, Some(goal)) =
        (search.goals[0].proof, machine.effort.spent() < until, search.equation(next))
    {
        // A refuted wanted is still rewritten, for its residual.
        is_refuted = is_refuted || machine.is_absurd(goal);
        if store.contains(goal) {
            search.prove(next, None);
        }
        let subterms = machine.terms.subterms([goal.0, goal.1]);
        let usable = subterms.iter().filter(|&&term| is_rewritable(machine, term));
        let steps: Vec<Pair> =
            usable.flat_map(|&from| store.partners(from).map(move |(_, to)| (from, to))).collect();
        for (from, to) in steps {
            for side in 0..2 {
                let mut sides = [goal.0, goal.1];
                machine.spend(subterms.len())?;
                sides[side] =
                    machine.terms.replace(sides[side], |term| (term == from).then_some(to));
                if search.goals[next].proof.is_none() && sides != [goal.0, goal.1] {
                    let normal = store.normaliser.pair(machine, sides.into())?;
                    machine.work.step(machine.size);
                    let rule = ["wanted step (a')", "wanted step (b')"][side];
                    search.add(next, machine.decompose(normal), rule);
                }
            }
        }
        next += 1;
    }
    if search.goals[0].proof.is_some() {
        search.trace(machine);
        return Ok((Finding::new(Verdict::Proved), true));
    }
    let verdict = if is_refuted { Verdict::Refuted } else { Verdict::Stuck };
    let finding = Finding { residual: search.residual(machine), ..Finding::new(verdict) };
    Ok((finding, is_refuted || next == search.goals.len()))
}
