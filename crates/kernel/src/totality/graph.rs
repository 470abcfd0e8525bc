//! Which dependency may follow which.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::calls::numbered_components;
use super::dependency::Dependency;
use super::guard::{Guard, TermList, are_contradictory};
use super::system::System;
use crate::term::{TermId, Terms};
use crate::theory::{Calls, Unifier};

/// With more pairs of dependencies to try, only their families are compared.
const MAX_EDGES: usize = 250_000;

/// Dependencies that all lie on one cycle.
pub type Component = Vec<Dependency>;

/// A call among the arguments is taken to give anything.
pub fn meet(terms: &Terms, first: &Dependency, second: &Dependency) -> Option<Unifier> {
    (first.to == second.from)
        .then(|| Unifier::unify(terms, &first.arguments, &second.patterns, Calls::Variables))?
}

/// Terms of the second side, or of the first, under a unifier. `None` if one is infinite.
pub fn resolve(
    system: &mut System<'_>,
    unifier: &mut Unifier,
    row: &[TermId],
    is_second: bool,
) -> Option<TermList> {
    system.meter.spend(2 * row.len());
    row.iter().map(|&term| unifier.resolve(system.terms, (term, is_second))).collect()
}

/// The guards of both sides.
pub fn joint_guards(
    system: &mut System<'_>,
    unifier: &mut Unifier,
    sides: [&[Guard]; 2],
) -> Option<Vec<Guard>> {
    let mut guards = Vec::new();
    for (own, is_second) in sides.into_iter().zip([false, true]) {
        for Guard { test, terms } in own {
            let guard = Guard { test: *test, terms: resolve(system, unifier, terms, is_second)? };
            if !guards.contains(&guard) {
                guards.push(guard);
            }
        }
    }
    Some(guards)
}

fn may_follow(system: &mut System<'_>, first: &Dependency, second: &Dependency) -> bool {
    system.meter.spend(1);
    let Some(mut unifier) = meet(system.terms, first, second) else { return false };
    let guards = resolve(system, &mut unifier, &second.patterns, true)
        .and_then(|_| joint_guards(system, &mut unifier, [&first.guards, &second.guards]));
    match guards {
        Some(guards) => !are_contradictory(system, &guards),
        // `x = G x` has solutions, and `x = [x]` none.
        None => {
            let guarded = first.guards.iter().chain(&second.guards).flat_map(|guard| &guard.terms);
            system.terms.holds_call(first.arguments.iter().chain(guarded).copied())
        }
    }
}

/// The strongly connected components that have a cycle. Every endless chain ends up in one of them.
pub fn components(system: &mut System<'_>, dependencies: Vec<Dependency>) -> Vec<Component> {
    let mut leaving: FxHashMap<TermId, Vec<usize>> = FxHashMap::default();
    for (position, dependency) in dependencies.iter().enumerate() {
        leaving.entry(dependency.from).or_default().push(position);
    }
    let successors =
        |dependency: &Dependency| leaving.get(&dependency.to).map_or(&[][..], Vec::as_slice);
    let is_exact =
        dependencies.iter().map(|dependency| successors(dependency).len()).sum::<usize>()
            <= MAX_EDGES;
    let count = dependencies.len();
    let mut edges = Vec::new();
    for (position, first) in dependencies.iter().enumerate() {
        if is_exact && !system.meter.deadline.is_due() {
            let followers = successors(first)
                .iter()
                .filter(|&&next| may_follow(system, first, &dependencies[next]));
            edges.extend(followers.map(|&next| (position, next)));
        } else {
            // Through a node for the family, which its first dependency numbers.
            edges.extend(successors(first).first().map(|&next| (position, count + next)));
        }
        edges.push((count + leaving[&first.from][0], position));
    }
    let numbers = numbered_components(2 * count, edges.iter().copied());
    let mut is_cyclic = vec![false; 2 * count];
    for &(from, to) in &edges {
        is_cyclic[from] |= numbers[from] == numbers[to];
    }
    let mut found: BTreeMap<usize, Component> = BTreeMap::new();
    for (position, dependency) in
        dependencies.into_iter().enumerate().filter(|&(position, _)| is_cyclic[position])
    {
        found.entry(numbers[position]).or_default().push(dependency);
    }
    found.into_values().collect()
}
