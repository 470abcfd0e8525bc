//! Whether families are functions on finite values, whatever the calls that no equation covers stand for.
//!
//! That is more than termination. With `P` uncovered, `G n = S (G (P n))` may well stop at a stuck call, but
//! no function `G` meets it. The procedure makes no choices, so a certificate need not record it.
//!
//! Sound: a recursion that does not end is an endless chain of dependencies. Splitting a dependency by
//! the outcomes of a call, and taking two at a time, lose no such chain. By the size-change principle,
//! each chain that is left would shrink a finite value for ever.

pub mod calls;
pub mod dependency;
pub mod graph;
pub mod guard;
pub mod norms;
pub mod size_change;
pub mod system;
pub mod unfold;

use self::dependency::{Site, groups};
use self::graph::{Component, components};
use self::norms::{Norm, changes};
use self::size_change::terminates;
use self::system::{System, Uncovered};
use self::unfold::{chain, narrow};
use crate::limits::Deadline;
use crate::term::Terms;
use crate::theory::{Family, Theory};

/// How often calls are split by their conditions and taken two at a time.
const MAX_UNFOLDINGS: usize = 4;

fn shrinks(system: &mut System<'_>, component: &Component) -> bool {
    Norm::ALL.into_iter().any(|norm| {
        let deadline = system.meter.deadline;
        norm.suits(system, component)
            && terminates(
                component.iter().map(|dependency| changes(system, norm, dependency)),
                deadline,
            )
    })
}

/// A call whose recursion is not shown to end. `families` must hold all that they call.
pub fn first_partial(
    theory: &Theory,
    families: &[&Family],
    deadline: &dyn Deadline,
) -> Option<Site> {
    let mut terms = Terms::over(&theory.terms);
    let system = &mut System::new(theory, &mut terms, Uncovered::AnyValue, deadline);
    let mut stack: Vec<(Component, usize)> =
        groups(system, families).into_iter().map(|group| (group, 0)).collect();
    while let Some((group, unfoldings)) = stack.pop() {
        if shrinks(system, &group) {
            continue;
        }
        for component in components(system, group) {
            if shrinks(system, &component) {
                continue;
            }
            let offender = component[0].site;
            let split = narrow(system, &component).unwrap_or(component);
            match chain(system, &split) {
                Some(longer) if unfoldings < MAX_UNFOLDINGS && !deadline.is_due() => {
                    stack.push((longer, unfoldings + 1))
                }
                _ => return Some(offender),
            }
        }
    }
    None
}
