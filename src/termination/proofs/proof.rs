//! Proofs of termination, and their check.

use famsat_kernel::totality::dependency::Dependency;
use famsat_kernel::totality::graph::{Component, components};
use famsat_kernel::totality::norms::{Norm, changes};
use famsat_kernel::totality::size_change::{Change, terminates};
use famsat_kernel::totality::system::System;
use famsat_kernel::totality::unfold::{chain, narrow, tidy};

use super::interpretation::{Interpretation, Obligations};
use super::projection::{Projection, projected};
use crate::eval::step;

/// Passes over a dependency's arguments in one [`Step::Rewrite`].
const MAX_PASSES: usize = 6;

/// One step of a proof. It works on the component that was made last.
#[derive(Clone, Debug)]
pub(crate) enum Step {
    Projection(Norm, Projection),
    SizeChange(Norm),
    Interpretation(Interpretation),
    /// Takes the steps in the arguments that need no knowledge of the variables.
    Rewrite,
    Narrow,
    Chain,
}

/// The dependencies that are not `lowered`, provided that some are.
fn without(component: &[Dependency], lowered: &[bool]) -> Option<Vec<Dependency>> {
    let kept = component.iter().zip(lowered).filter(|(_, is_lowered)| !**is_lowered);
    lowered.contains(&true).then(|| kept.map(|(dependency, _)| dependency.clone()).collect())
}

fn rewrite(system: &mut System<'_>, component: &[Dependency]) -> Option<Vec<Dependency>> {
    let theory = system.theory;
    let mut rewritten = component.to_vec();
    for argument in rewritten.iter_mut().flat_map(|dependency| &mut dependency.arguments) {
        for _ in 0..MAX_PASSES {
            system.meter.spend(4);
            let next =
                system.terms.rewrite(*argument, |terms, term| Some(step(theory, terms, term)?.1));
            if std::mem::replace(argument, next) == next || system.terms.measure(next).1 > 200 {
                break;
            }
        }
    }
    (rewritten != component).then(|| tidy(system, rewritten))?
}

/// The components that the step leaves. `None` if it does not hold, or does nothing.
pub(crate) fn apply(
    system: &mut System<'_>,
    component: &[Dependency],
    step: &Step,
) -> Option<Vec<Component>> {
    let rest = match step {
        Step::Projection(norm, projection) => {
            let lowers = |dependency: &Dependency| {
                let change = projected(projection, &changes(system, *norm, dependency))?;
                (change != Change::Unknown).then_some(change == Change::Smaller)
            };
            without(component, &component.iter().map(lowers).collect::<Option<Vec<bool>>>()?)?
        }
        Step::SizeChange(norm) => {
            let interrupt = system.meter.deadline;
            terminates(
                component.iter().map(|dependency| changes(system, *norm, dependency)),
                interrupt,
            )
            .then(Vec::new)?
        }
        Step::Interpretation(interpretation) => {
            without(component, &interpretation.check(&Obligations::new(system, component)?)?)?
        }
        Step::Rewrite => rewrite(system, component)?,
        Step::Narrow => narrow(system, component)?,
        Step::Chain => chain(system, component)?,
    };
    Some(components(system, rest))
}

/// Whether the steps leave no cycle among these dependencies.
pub(crate) fn holds(system: &mut System<'_>, group: &[Dependency], steps: &[Step]) -> bool {
    let mut open = components(system, group.to_vec());
    let mut take = |step: &Step| {
        let rest = apply(system, &open.pop()?, step)?;
        open.extend(rest);
        Some(())
    };
    steps.iter().all(|step| take(step).is_some()) && open.is_empty()
}
