//! In which directions the solver can use a lemma.

use super::{Lemma, Source};
use crate::term::Part;

/// Whether the left side, and whether the right side, can be matched to give an instance. A Haskell
/// instance is used from left to right alone.
pub fn directions(lemma: &Lemma) -> [bool; 2] {
    let template = &lemma.equation.template;
    let is_variable = |part: usize| matches!(template.parts[part], Part::Var(_));
    let is_usable = |side: usize| {
        let counts = template.occurrences(side);
        let is_missed =
            |part: usize| is_variable(part) && counts[part] == 0 && !lemma.rigid.contains(&part);
        !is_variable(side) && !(0..template.parts.len()).any(is_missed)
    };
    [is_usable(template.left), lemma.source != Source::Instance && is_usable(template.right)]
}
