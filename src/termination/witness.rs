//! A term that reduces for ever, and the check that it does.
//!
//! A step that holds with variables holds for all their values, so a term that leads to an instance of
//! itself does so again and again.
//!
//! # Counting upwards
//! Linear patterns cannot tell apart the numbers beyond their literals, and `+` and `*` keep a number
//! beyond them. With such steps alone, one large number may come back as another.

use super::path::{Path, replace_at, subterm_at};
use super::system::System;
use crate::eval::step;
use crate::term::{Atom, Shape, Template, TermId};
use crate::theory::{Builtin, Family};

#[derive(Clone, Debug)]
pub(super) struct Loop {
    /// Each is one step from the last.
    pub terms: Vec<TermId>,
    /// The instance of the first that the last holds.
    pub again: TermId,
    /// The family and the position of the first equation that fires on the way to it.
    pub equation: (TermId, usize),
    /// Those that are called on the way.
    pub families: Vec<TermId>,
    pub counts_upwards: bool,
}

/// The value of each variable, if `specific` is an instance of `general`.
pub(super) fn instance_of(
    system: &System<'_>,
    general: TermId,
    specific: TermId,
) -> Option<Vec<(TermId, TermId)>> {
    let template = Template::new(system.terms, general, general);
    Some(template.variable_terms().zip(template.match_left(system.terms, specific)?).collect())
}

/// The least number, from 2, that is above all literals in the patterns.
pub(super) fn first_large<'a>(
    system: &System<'_>,
    families: impl Iterator<Item = &'a Family>,
) -> Option<u64> {
    let templates =
        families.flat_map(|family| &family.equations).map(|equation| &equation.template);
    let mut literals = templates
        .flat_map(|template| &template.sources[..template.left])
        .filter(|&&term| system.terms.is_atom(term, Atom::Nat));
    literals.try_fold(2, |large: u64, &literal| {
        Some(large.max(system.number(literal)?.checked_add(1)?))
    })
}

/// With every number from `large` on replaced by that.
pub(super) fn blurred(system: &mut System<'_>, root: TermId, large: u64) -> TermId {
    let literal = system.literal(large);
    system.terms.rewrite(root, |terms, term| {
        (terms.is_atom(term, Atom::Nat)
            && terms.text(term).parse().map_or(true, |number: u64| number >= large))
        .then_some(literal)
    })
}

/// Reduces `start` at each of the `redexes` in turn, and then expects it again at `focus`.
pub(super) fn check(
    system: &mut System<'_>,
    start: TermId,
    redexes: &[Path],
    focus: &[u32],
) -> Option<Loop> {
    let theory = system.theory;
    let mut terms = vec![start];
    let mut used: Vec<&Family> = Vec::new();
    let mut families = Vec::new();
    let mut equation = None;
    for path in redexes {
        let whole = *terms.last()?;
        let redex = subterm_at(system.terms, whole, path)?;
        let Shape::Call(name, _) = system.terms.shape(redex) else { return None };
        let (position, result) = step(theory, system.terms, redex)?;
        used.push(theory.family(name)?);
        if let Some(position) = position.filter(|_| focus.starts_with(path)) {
            equation.get_or_insert((name, position));
            families.push(name);
        }
        terms.push(replace_at(system.terms, whole, path, result)?);
    }
    let again = subterm_at(system.terms, *terms.last()?, focus)?;
    let counts_upwards = instance_of(system, start, again).is_none();
    if counts_upwards {
        let is_blind = |family: &&Family| match Builtin::named(family.name) {
            Some(builtin) => matches!(builtin, Builtin::Add | Builtin::Multiply),
            None => family.equations.iter().all(|equation| equation.template.is_left_linear()),
        };
        let large =
            first_large(system, used.iter().copied()).filter(|_| used.iter().all(is_blind))?;
        let [general, specific] = [start, again].map(|term| blurred(system, term, large));
        instance_of(system, general, specific)?;
    }
    Some(Loop { terms, again, equation: equation?, families, counts_upwards })
}
