//! Points out constructors that may be meant as families.

use indexmap::IndexSet;

use crate::cause::Cause;
use crate::error::nearest;
use crate::term::{Atom, Pair, Shape, TermId, Terms};
use crate::theory::Theory;

/// The equations of a residual that are looked at, and the hints given for them.
const MAX_EQUATIONS: usize = 6;
const MAX_HINTS: usize = 2;

/// Names that nobody needs to be told are constructors.
const FAMILIAR: [&str; 22] = [
    "Int", "Integer", "Word", "Float", "Double", "Char", "Bool", "String", "Maybe", "Just",
    "Nothing", "Either", "Left", "Right", "IO", "Type", "Nat", "Natural", "Symbol", "Ordering",
    "Proxy", "Void",
];

/// For each head of these equations that may be a family whose declaration is missing, a hint.
pub(crate) fn undeclared(theory: &Theory, terms: &Terms, equations: &[Pair]) -> Vec<Cause<TermId>> {
    let printer = theory.printer(terms);
    let is_suspect = |&head: &TermId| match terms.shape(head) {
        Shape::Atom(Atom::Con, name) => {
            head > TermId::GT
                && !name.starts_with('(')
                && !FAMILIAR.contains(&name)
                && !theory.constructors.contains(&head)
        }
        _ => false,
    };
    let sides = equations.iter().take(MAX_EQUATIONS).flat_map(|&(left, right)| [left, right]);
    let heads: IndexSet<TermId> =
        sides.map(|side| terms.spine(side).0).filter(is_suspect).collect();
    let hint = |head: TermId| {
        let families = theory.families.keys().map(|&family| printer.name(family));
        let suggestion = nearest(terms.text(head), families).map(str::to_owned);
        Cause::TakenAsConstructor { name: printer.name(head).to_owned(), suggestion }
    };
    heads.into_iter().take(MAX_HINTS).map(hint).collect()
}
