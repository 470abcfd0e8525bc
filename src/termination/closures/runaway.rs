//! Shows that a closure is infinite because its axioms fire unconditionally on ever larger terms.
//!
//! This covers recursion that branches, such as `F x = (F [x], F (Maybe x))`, which a run cannot
//! recognise because it never repeats itself. Every family with axioms must have just one, with
//! distinct variables for patterns, so nothing waits and nothing clashes; every recursive call must
//! have larger arguments, so no application comes back; and no local may tie the results down.

use famsat_kernel::totality::calls;

use super::finite::feeding_local;
use super::sizes::is_growing;
use crate::cause::{Citation, Witness};
use crate::term::{Part, TermId};
use crate::theory::{Family, FamilyKind, Problem};

fn is_unconditional(family: &Family) -> bool {
    let [equation] = &family.equations[..] else { return false };
    let template = &equation.template;
    equation.left_out().is_none()
        && template.left == family.arity
        && template.parts[..template.left].iter().all(|part| matches!(part, Part::Var(_)))
}

/// Holds provided that the locals by themselves are consistent.
pub(crate) fn runaway(problem: &Problem) -> Option<Witness<TermId>> {
    let mut families: Vec<&Family> = problem
        .reachable_families()
        .into_iter()
        .filter_map(|name| problem.theory.family(name))
        .collect();
    let is_plain = |family: &&Family| {
        !matches!(family.kind, FamilyKind::Builtin(_)) && family.injective.is_empty()
    };
    if !problem.theory.lemmas().is_empty() || !families.iter().all(is_plain) {
        return None;
    }
    families.retain(|family| !family.equations.is_empty());
    if !families.iter().all(|family| is_unconditional(family)) || feeding_local(problem).is_some() {
        return None;
    }
    let recursive = calls::recursive(&families);
    if !recursive.iter().all(is_growing) {
        return None;
    }
    let first = recursive.first()?;
    let caller = families[first.from];
    let terms = vec![first.equation.sides().0, first.equation.template.sources[first.part]];
    Some(Witness { axiom: Citation::axiom(caller, 0), local: None, terms })
}
