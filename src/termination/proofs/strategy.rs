//! Looks for a proof or a loop, with the cheapest methods first.

use famsat_kernel::totality::dependency::{Dependency, Site};
use famsat_kernel::totality::graph::{Component, components};
use famsat_kernel::totality::norms::{Norm, changes};
use famsat_kernel::totality::system::System;
use rustc_hash::FxHashSet;

use super::interpretation::Obligations;
use super::projection::find_projection;
use super::proof::{Step, apply, holds};
use super::synthesis::{Space, find_interpretation};
use crate::termination::loops::narrowing::LoopSearch;
use crate::termination::loops::witness::Loop;

const SUMS: Space = Space {
    dimension: 1,
    factor_bits: 1,
    constant_bits: 2,
    decrement_bits: 0,
    width: 4,
    conflicts: 1000,
};
const POLYNOMIALS: Space =
    Space { factor_bits: 2, decrement_bits: 1, width: 5, conflicts: 3000, ..SUMS };
const PAIRS: Space = Space { dimension: 2, constant_bits: 1, width: 3, conflicts: 3000, ..SUMS };
const TRIPLES: Space = Space { dimension: 3, conflicts: 5000, ..PAIRS };

#[derive(Clone, Copy)]
enum Method {
    Interpret(Space),
    /// Unfolds this deep, and must then finish the component with sizes and these interpretations.
    Unfold(usize, Space),
    /// Goes on looking for a loop among this many more reductions.
    Loops(usize),
}

/// The methods, in the order in which they are tried. Each gets at most half of the work that is left.
const METHODS: [Method; 10] = [
    Method::Loops(24),
    Method::Interpret(SUMS),
    Method::Unfold(2, SUMS),
    Method::Loops(300),
    Method::Interpret(POLYNOMIALS),
    Method::Interpret(PAIRS),
    Method::Unfold(4, SUMS),
    Method::Loops(6000),
    Method::Unfold(2, PAIRS),
    Method::Interpret(TRIPLES),
];

pub(crate) enum Outcome {
    Proved(Vec<Step>),
    Loops(Loop),
    /// The calls that may still lie on an endless chain.
    Open(Vec<Site>),
}

type Progress = (Step, Vec<Component>);

fn attempt(system: &mut System<'_>, component: &[Dependency], step: Step) -> Option<Progress> {
    apply(system, component, &step).map(|rest| (step, rest))
}

fn by_sizes(system: &mut System<'_>, component: &[Dependency]) -> Option<Progress> {
    let norms: Vec<Norm> =
        Norm::ALL.into_iter().filter(|norm| norm.suits(system, component)).collect();
    let projected = norms.iter().find_map(|&norm| {
        let calls: Vec<_> =
            component.iter().map(|dependency| changes(system, norm, dependency)).collect();
        attempt(system, component, Step::Projection(norm, find_projection(&calls)?))
    });
    projected.or_else(|| {
        norms.iter().find_map(|&norm| attempt(system, component, Step::SizeChange(norm)))
    })
}

fn by_interpretation(
    system: &mut System<'_>,
    component: &[Dependency],
    space: Space,
) -> Option<Progress> {
    let obligations = Obligations::new(system, component)?;
    let interpretation = find_interpretation(system, &obligations, space)?;
    attempt(system, component, Step::Interpretation(interpretation))
}

/// Steps that finish a component, of which the first unfolds it.
fn by_unfolding(
    system: &mut System<'_>,
    component: &[Dependency],
    depth: usize,
    space: Space,
) -> Option<Vec<Step>> {
    let depth = depth.checked_sub(1)?;
    [Step::Rewrite, Step::Narrow, Step::Chain].into_iter().find_map(|first| {
        let (first, open) = attempt(system, component, first)?;
        let mut steps = vec![first];
        // Each with whether it has been rewritten.
        let mut open: Vec<(Component, bool)> =
            open.into_iter().map(|own| (own, matches!(steps[0], Step::Rewrite))).collect();
        while let Some((own, is_rewritten)) = open.pop() {
            if system.is_exhausted() {
                return None;
            }
            let progress = (!is_rewritten)
                .then(|| attempt(system, &own, Step::Rewrite))
                .flatten()
                .or_else(|| by_sizes(system, &own))
                .or_else(|| by_interpretation(system, &own, space));
            match progress {
                Some((step, rest)) => {
                    steps.push(step);
                    open.extend(rest.into_iter().map(|rest| (rest, true)));
                }
                None => steps.extend(by_unfolding(system, &own, depth, space)?),
            }
        }
        Some(steps)
    })
}

/// Sizes are tried even if no work is allowed. What is returned has been checked.
pub(crate) fn decide(system: &mut System<'_>, group: &[Dependency]) -> Outcome {
    let limit = system.meter.limit;
    let mut steps = Vec::new();
    let mut open = components(system, group.to_vec());
    let mut left: Vec<Site> = Vec::new();
    'components: while let Some(component) = open.pop() {
        let mut progress =
            (!system.meter.deadline.is_due()).then(|| by_sizes(system, &component)).flatten();
        let mut search = None;
        for method in METHODS {
            system.meter.allow(limit.saturating_sub(system.meter.spent()) / 2);
            if progress.is_some() || system.is_exhausted() {
                break;
            }
            match method {
                Method::Interpret(space) => progress = by_interpretation(system, &component, space),
                Method::Unfold(depth, space) => {
                    if let Some(more) = by_unfolding(system, &component, depth, space) {
                        steps.extend(more);
                        continue 'components;
                    }
                }
                Method::Loops(count) => {
                    let search = search.get_or_insert_with(|| LoopSearch::new(system, &component));
                    if let Some(found) = search.advance(system, count) {
                        return Outcome::Loops(found);
                    }
                }
            }
        }
        match progress {
            Some((step, rest)) => {
                steps.push(step);
                open.extend(rest);
            }
            None => left.extend(component.iter().map(|dependency| dependency.site)),
        }
    }
    if left.is_empty() && holds(system, group, &steps) {
        return Outcome::Proved(steps);
    }
    let left: FxHashSet<Site> = left.into_iter().collect();
    let sites = group.iter().map(|dependency| dependency.site);
    Outcome::Open(sites.filter(|site| left.is_empty() || left.contains(site)).collect())
}
