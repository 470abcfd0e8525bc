//! Looks for small values with which a theorem fails: all of the smallest, and then random ones, which are shrunk.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;

use super::tester::{Test, Tester, ground};
use crate::evidence::Step;
use crate::induction::cases::facts::Facts;
use crate::induction::context::{ProofContext, TermList, Typed};
use crate::term::{Atom, Pair, TermId};
use crate::theory::Law;

/// The values of one variable that are tried in order, and those that are tried in place of a larger one.
const LISTED: usize = 20_000;
const SHRUNK: usize = 24;

const MAX_BUDGET: u32 = 9;

/// The constants of this many equations are tried as values.
const MAX_EQUATIONS: usize = 200;

pub(crate) struct Refutation {
    /// Each variable with its value. Those for kinds come first.
    pub values: Vec<Pair>,
    pub kinds: usize,
    /// For each side of the law, the steps that evaluate it.
    pub sides: Vec<Vec<Step>>,
    /// The values of the conclusion's sides.
    pub outcome: Pair,
}

pub(crate) struct Falsifier {
    tester: Tester,
    law: Law,
    /// Each kind variable, with `Type`.
    kinds: Vec<Pair>,
    /// The others, each with its kind.
    variables: Vec<Pair>,
    /// For each variable, its smallest values with their sizes.
    listed: Vec<Vec<(TermId, usize)>>,
    /// Positions in those lists, by total size, with the first that may yet be raised.
    queue: BinaryHeap<Reverse<(usize, Vec<usize>, usize)>>,
    rng: Rng,
    tests: usize,
}

/// The constants of the law and of the equations that it calls on, each with its kind.
fn constants(context: &mut ProofContext<'_>, law: &Law) -> Vec<Pair> {
    let theory = context.theory;
    let families = theory.reachable(context.terms.families(law.sides()).collect());
    let equations = families
        .iter()
        .filter_map(|&name| theory.family(name))
        .flat_map(|family| &family.equations);
    let patterns = equations.take(MAX_EQUATIONS).map(|equation| (equation.sides().0, None));
    let mut roots = Vec::from_iter(patterns);
    for &sides in law.premises.iter().chain([&law.conclusion]) {
        let kind = context.kind_of_sides(sides);
        roots.extend([(sides.0, kind), (sides.1, kind)]);
    }
    let mut found = context.shown(roots);
    found.retain(|&(term, _)| context.terms.atom_kind(term).is_some_and(Atom::is_constant));
    found.into_iter().filter_map(|(term, kind)| Some((term, ground(context, kind?)))).collect()
}

impl Falsifier {
    /// `None` if some variable has no value.
    pub fn new(context: &mut ProofContext<'_>, mut tester: Tester, law: Law) -> Option<Self> {
        let constants = constants(context, &law);
        tester.samples.name(context, constants);
        let shown = context.subterms(law.sides());
        let in_kinds =
            context.terms.variables(law.variables.iter().map(|&(_, kind)| kind).chain(law.sides()));
        let is_kind = |variable: TermId| in_kinds.contains(&variable) && !shown.contains(&variable);
        let (mut kinds, mut variables) = (Vec::new(), Vec::new());
        for &(variable, kind) in &law.variables {
            if is_kind(variable) {
                kinds.push((variable, context.goals.kinds.star));
            } else {
                variables.push((variable, ground(context, kind)));
            }
        }
        let smallest = |&(_, kind): &Pair| tester.samples.smallest(context, kind, SHRUNK);
        let listed: Vec<Vec<(TermId, usize)>> = variables.iter().map(smallest).collect();
        if listed.iter().any(Vec::is_empty) {
            return None;
        }
        let queue = BinaryHeap::from([Reverse((0, vec![0; variables.len()], 0))]);
        let rng = Rng::with_seed(0);
        Some(Self { tester, law, kinds, variables, listed, queue, rng, tests: 0 })
    }

    fn fails(&mut self, context: &mut ProofContext<'_>, values: &[TermId]) -> bool {
        let Self { tester, law, variables, .. } = self;
        tester.tidy(context);
        tester.given =
            variables.iter().map(|&(variable, _)| variable).zip(values.iter().copied()).collect();
        context.meter.spend(8);
        let mut agree = |(left, right): Pair| {
            let mut whole = |side: TermId| {
                tester.value(context, side, Test::Given).filter(|value| value.is_ground())
            };
            Some(whole(left)? == whole(right)?)
        };
        law.premises.iter().all(|&premise| agree(premise) == Some(true))
            && agree(law.conclusion) == Some(false)
    }

    fn next_smallest(&mut self, context: &mut ProofContext<'_>) -> Option<TermList> {
        let Reverse((size, positions, first)) = self.queue.pop()?;
        for variable in first..positions.len() {
            let list = &mut self.listed[variable];
            let next = positions[variable] + 1;
            if next == list.len() && next < LISTED {
                *list = self.tester.samples.smallest(context, self.variables[variable].1, next + 1);
            }
            if let Some(&(_, larger)) = list.get(next) {
                let mut raised = positions.clone();
                raised[variable] = next;
                self.queue.push(Reverse((size + larger - list[next - 1].1, raised, variable)));
            }
        }
        Some(positions.iter().zip(&self.listed).map(|(&position, list)| list[position].0).collect())
    }

    /// Premises often ask for equal values, so some are repeated.
    fn next_random(&mut self, context: &mut ProofContext<'_>) -> Option<TermList> {
        let most = self.rng.u32(2..=MAX_BUDGET);
        let mut values = TermList::new();
        for &(_, kind) in &self.variables {
            let earlier = self.variables.iter().zip(&values).rfind(|(other, _)| other.1 == kind);
            let budget = self.rng.u32(..=most);
            values.push(match earlier {
                Some((_, &value)) if self.rng.u32(..4) == 0 => value,
                _ => self.tester.samples.random(context, &mut self.rng, kind, budget, 0)?,
            });
        }
        Some(values)
    }

    /// Goes on for this many tests, or as long as the budget lasts.
    pub fn advance(&mut self, context: &mut ProofContext<'_>, tests: usize) -> Option<Refutation> {
        for _ in 0..tests {
            if context.meter.is_exhausted() {
                break;
            }
            self.tests += 1;
            let is_random =
                self.queue.is_empty() || self.tests > 64 && self.tests.is_multiple_of(2);
            let values =
                if is_random { self.next_random(context) } else { self.next_smallest(context) }?;
            if self.fails(context, &values) {
                let values = if is_random { self.shrink(context, values) } else { values };
                return self.certify(context, &values);
            }
        }
        None
    }

    /// Each part of a value with what might stand in its place: a small value of its kind, or a part of it.
    fn replacements(&mut self, context: &mut ProofContext<'_>, value: Typed) -> Vec<Pair> {
        let mut found = Vec::new();
        for (part, kind) in context.shown([value]).into_iter().rev() {
            let inner = context.typed_parts(part).into_iter().filter(|inner| inner.1 == kind);
            let smallest = |kind: TermId| self.tester.samples.smallest(context, kind, SHRUNK);
            let listed = kind.map_or_else(Vec::new, smallest);
            let size = match listed.iter().find(|(value, _)| *value == part) {
                Some(&(_, size)) => size,
                None if context.parts(part).is_empty() => 1 + SHRUNK,
                None => context.size(part) as usize,
            };
            let small = listed.iter().filter(|entry| entry.1 < size.min(4));
            found.extend(small.map(|&(value, _)| (part, value)));
            found.extend(inner.map(|(value, _)| (part, value)));
        }
        found
    }

    fn shrink(&mut self, context: &mut ProofContext<'_>, mut values: TermList) -> TermList {
        let mut position = 0;
        while let Some(&value) = values.get(position)
            && !context.meter.is_exhausted()
        {
            let replacements =
                self.replacements(context, (value, Some(self.variables[position].1)));
            let smaller = replacements.into_iter().find_map(|replacement| {
                // The replacement is tried in this value alone, in all that equal it, and in all.
                let mut replace = |old: TermId| context.substitute(old, &[replacement]);
                let alike: TermList = values
                    .iter()
                    .map(|&old| if old == value { replace(old) } else { old })
                    .collect();
                let mut alone = values.clone();
                alone[position] = alike[position];
                let all: TermList = values.iter().copied().map(replace).collect();
                [alone, alike, all].into_iter().find(|row| self.fails(context, row))
            });
            position = if smaller.is_some() { 0 } else { position + 1 };
            values = smaller.unwrap_or(values);
        }
        values
    }

    fn certify(&self, context: &mut ProofContext<'_>, values: &[TermId]) -> Option<Refutation> {
        /// The values are found, so their proof gets work of its own.
        const WORK: usize = 2_000_000;
        let chosen =
            self.variables.iter().map(|&(variable, _)| variable).zip(values.iter().copied());
        let values: Vec<Pair> = self.kinds.iter().copied().chain(chosen).collect();
        let limit = context.meter.limit;
        context.meter.allow(WORK);
        let mut facts = Facts::default();
        let mut evaluate = |side: TermId| {
            let instance = context.substitute(side, &values);
            let fact = facts.normal(context, instance);
            (!context.terms.holds_call([fact.right]))
                .then(|| (facts.steps.extract(fact), fact.right))
        };
        let sides: Option<(Vec<Vec<Step>>, Vec<TermId>)> =
            self.law.sides().map(&mut evaluate).collect();
        context.meter.limit = limit;
        let (sides, results) = sides?;
        let outcome = (results[0], results[1]);
        Some(Refutation { values, kinds: self.kinds.len(), sides, outcome })
    }
}
