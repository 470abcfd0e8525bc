//! Visits modules after those that they import, and again where imports form a cycle.

use std::collections::BTreeSet;

use super::module::Module;
use crate::limits::Interrupt;

/// The positions of the imported modules that were found.
pub(super) fn targets(module: &Module) -> impl Iterator<Item = usize> {
    module.imports.iter().filter_map(|import| import.target)
}

/// Each module after those that it imports, but for one import of each cycle.
fn imported_first(modules: &[Module]) -> Vec<usize> {
    let (mut order, mut is_seen) = (Vec::new(), vec![false; modules.len()]);
    let mut stack: Vec<(usize, bool)> = (0..modules.len()).rev().map(|at| (at, false)).collect();
    while let Some((at, is_leaving)) = stack.pop() {
        if is_leaving {
            order.push(at);
        } else if !std::mem::replace(&mut is_seen[at], true) {
            stack.push((at, true));
            stack.extend(targets(&modules[at]).map(|target| (target, false)));
        }
    }
    order
}

/// Calls `update` on every module, and again on the importers of each one that it says has changed.
pub(super) fn settle(
    modules: &[Module],
    interrupt: &Interrupt,
    mut update: impl FnMut(usize) -> bool,
) {
    let order = imported_first(modules);
    let mut importers = vec![Vec::new(); modules.len()];
    for (rank, &at) in order.iter().enumerate() {
        targets(&modules[at]).for_each(|target| importers[target].push(rank));
    }
    let mut pending: BTreeSet<usize> = (0..order.len()).collect();
    let mut next = 0;
    while let Some(&rank) = pending.range(next..).next().or(pending.first())
        && !interrupt.is_due()
    {
        pending.remove(&rank);
        next = rank + 1;
        if update(order[rank]) {
            pending.extend(&importers[order[rank]]);
        }
    }
}
