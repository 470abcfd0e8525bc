//! Laws and their conditions, as text.

use crate::term::{Pair, Printer, Terms};
use crate::theory::{Problem, kept_apart};

/// An equation, or that two types are apart.
pub(super) fn condition(terms: &Terms, printer: Printer<'_>, sides: Pair) -> String {
    match kept_apart(terms, sides.0) {
        Some((left, right)) => format!("{} /~ {}", printer.brief(left), printer.brief(right)),
        None => printer.brief_equation(sides),
    }
}

/// A wanted, with its premises if it is a theorem.
pub(super) fn stated(problem: &Problem, wanted: usize, show: impl Fn(Pair) -> String) -> String {
    implication(problem.premises(wanted), problem.wanteds[wanted].sides, show)
}

/// `(p, q) => s = t`.
pub(super) fn implication(
    premises: &[Pair],
    conclusion: Pair,
    show: impl Fn(Pair) -> String,
) -> String {
    let premises: Vec<String> = premises.iter().copied().map(&show).collect();
    match &premises[..] {
        [] => show(conclusion),
        [only] => format!("{only} => {}", show(conclusion)),
        _ => format!("({}) => {}", premises.join(", "), show(conclusion)),
    }
}
