//! When a hypothesis is about smaller values.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use crate::term::{Atom, Shape, TermId, Terms};
use crate::theory::Builtin;

/// Symbols of a value that is measured.
const MAX_SYMBOLS: usize = 10_000;

/// The number of constructors, with a natural counted as itself, and how often each variable's size is added.
fn size(terms: &Terms, root: TermId) -> Option<(u64, FxHashMap<TermId, u64>)> {
    let mut constant: u64 = 0;
    let mut variables = FxHashMap::default();
    let mut stack = vec![root];
    for _ in 0..MAX_SYMBOLS {
        let Some(term) = stack.pop() else { return Some((constant, variables)) };
        let (head, arguments) = terms.spine(term);
        match terms.shape(head) {
            Shape::Atom(Atom::Con, _) => {
                constant = constant.checked_add(1)?;
                stack.extend(arguments.into_iter().skip(1).step_by(2));
            }
            _ if head != term => return None,
            Shape::Atom(Atom::Var, _) => *variables.entry(term).or_default() += 1,
            Shape::Atom(Atom::Nat, digits) => {
                constant = constant.checked_add(digits.parse().ok()?)?
            }
            Shape::Call(name, operands) if name == Builtin::Add.name() => stack.extend(operands),
            _ => return None,
        }
    }
    None
}

/// `Equal` stands for no larger.
fn compare(terms: &Terms, after: TermId, before: TermId) -> Option<Ordering> {
    if after == before {
        return Some(Ordering::Equal);
    }
    let (new, old) = (size(terms, after)?, size(terms, before)?);
    new.1
        .iter()
        .all(|(variable, count)| old.1.get(variable) >= Some(count))
        .then(|| new.0.cmp(&old.0))
}

/// Whether the values `after` are below those `before`, at the positions of the `measure` in turn.
pub fn decreases(terms: &Terms, measure: &[u32], before: &[TermId], after: &[TermId]) -> bool {
    let change = |&position: &u32| {
        compare(terms, *after.get(position as usize)?, *before.get(position as usize)?)
    };
    measure.iter().map(change).find(|&change| change != Some(Ordering::Equal))
        == Some(Some(Ordering::Less))
}
