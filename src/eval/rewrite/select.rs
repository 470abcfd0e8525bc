//! The step that a call can take, found on terms.

use famsat_kernel::theory::Theory;
use smallvec::SmallVec;

use crate::eval::literals::{self, Computed};
use crate::term::{Shape, TermId, Terms};
use crate::theory::{Equation, Family, FamilyKind, Matching, Symbol, is_apart};

/// Bytes of a literal that count as one unit of work.
const BYTES_PER_UNIT: usize = 8;

pub(crate) enum Reduction {
    /// The equation's position, and the values of its variables.
    Equation(usize, SmallVec<[TermId; 4]>),
    Builtin(Computed),
}

/// The equations that may fire and might match these arguments, in order and with their positions.
pub(crate) fn candidates<'a>(
    family: &'a Family,
    terms: &Terms,
    arguments: &[TermId],
) -> impl Iterator<Item = (usize, &'a Equation)> + use<'a> {
    let positions = family.index.matching(arguments, |term| Symbol::of(terms, term), |_| {});
    let equations = positions.into_iter().map(|at| (at as usize, &family.equations[at as usize]));
    equations.filter(|(_, equation)| equation.left_out().is_none())
}

/// `work` counts the equations that are tried.
pub(crate) fn select(
    theory: &Theory,
    terms: &Terms,
    call: TermId,
    work: &mut usize,
) -> Option<Reduction> {
    let Shape::Call(name, arguments) = terms.shape(call) else { return None };
    let family = theory.family(name)?;
    if let FamilyKind::Builtin(builtin) = family.kind {
        let operands = [*arguments.first()?, *arguments.last()?];
        *work += operands.iter().map(|&operand| terms.text(operand).len()).sum::<usize>()
            / BYTES_PER_UNIT;
        let literal = |operand: TermId| Some((terms.atom_kind(operand)?, terms.text(operand)));
        match literals::evaluate(builtin, operands.map(literal), operands[0] == operands[1]) {
            Some(Computed::TooLarge) => return None,
            Some(computed) => return Some(Reduction::Builtin(computed)),
            None => {}
        }
    }
    let symbol = |term: TermId| Symbol::of(terms, term);
    let might_fit = |earlier: u32| {
        let patterns = terms.children(family.equations[earlier as usize].sides().0);
        !is_apart(terms, patterns, arguments, &[])
    };
    candidates(family, terms, arguments).find_map(|(position, equation)| {
        *work += 1;
        let values = equation.template.match_left(terms, call)?;
        let blockers = family.blockers(position, arguments, symbol, might_fit);
        *work += blockers.len();
        (!blockers.iter().copied().any(might_fit)).then_some(Reduction::Equation(position, values))
    })
}

/// What a call reduces to in one step, and by which equation, unless it is built in.
pub(crate) fn step(
    theory: &Theory,
    terms: &mut Terms,
    call: TermId,
) -> Option<(Option<usize>, TermId)> {
    let Shape::Call(name, arguments) = terms.shape(call) else { return None };
    let value = match select(theory, terms, call, &mut 0)? {
        Reduction::Equation(position, values) => {
            let template = &theory.family(name)?.equations[position].template;
            return Some((Some(position), template.instantiate(terms, &values).1));
        }
        Reduction::Builtin(Computed::Operand(0)) => *arguments.first()?,
        Reduction::Builtin(Computed::Operand(_)) => *arguments.last()?,
        Reduction::Builtin(Computed::Constructor(constructor)) => constructor,
        Reduction::Builtin(Computed::Literal(atom, text)) => terms.atom(atom, &text),
        Reduction::Builtin(Computed::TooLarge) => return None,
    };
    Some((None, value))
}
