//! Whether families are functions on finite values, whatever the calls that no equation covers stand for.
//!
//! That is more than termination. With `P` uncovered, `G n = S (G (P n))` may well stop at a stuck call, but
//! no function `G` meets it. The procedure makes no choices, so the checker of certificates runs it too.

use super::dependency::groups;
use super::graph::{Component, components};
use super::norms::{Norm, changes};
use super::size_change::terminates;
use super::system::{System, Uncovered};
use super::unfold::{chain, narrow};
use crate::limits::Interrupt;
use crate::term::Terms;
use crate::theory::{Equation, Family, Theory};

/// How often calls are split by their conditions and taken two at a time.
const MAX_UNFOLDINGS: usize = 4;

fn shrinks(system: &mut System<'_>, component: &Component) -> bool {
    Norm::ALL.into_iter().any(|norm| {
        let interrupt = system.interrupt;
        norm.suits(system, component)
            && terminates(
                component.iter().map(|dependency| changes(system, norm, dependency)),
                interrupt,
            )
    })
}

/// An equation whose recursion is not shown to end. `families` must hold all that they call.
pub(crate) fn first_partial<'a>(
    theory: &'a Theory,
    families: &[&Family],
    interrupt: &Interrupt,
) -> Option<&'a Equation> {
    let mut terms = Terms::over(&theory.terms);
    let system = &mut System::new(theory, &mut terms, Uncovered::AnyValue, interrupt);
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
            let offender = component[0].site.equation(theory);
            let split = narrow(system, &component).unwrap_or(component);
            match chain(system, &split) {
                Some(longer) if unfoldings < MAX_UNFOLDINGS && !interrupt.is_due() => {
                    stack.push((longer, unfoldings + 1))
                }
                _ => return Some(offender),
            }
        }
    }
    None
}
