//! What it takes for a constraint to hold.

use super::{Builtin, Relation, Sign};
use crate::term::{Atom, Pair, Shape, TermId, Terms};

/// The equation that says that `constraint` holds, without looking inside.
pub(crate) fn holds(terms: &mut Terms, constraint: TermId) -> Pair {
    (Builtin::Holds.call(terms, [constraint; 2]), TermId::TRUE)
}

enum Form {
    Tuple,
    Relation(Sign),
    Reversed(Sign),
}

fn form(terms: &Terms, head: TermId, arguments: usize) -> Option<Form> {
    let Shape::Atom(Atom::Con, name) = terms.shape(head) else { return None };
    Some(match (name, arguments) {
        ("()", 0) => Form::Tuple,
        _ if name.starts_with("(,") && name.len() == arguments + 1 => Form::Tuple,
        ("~" | "~~" | "Data.Type.Equality.~~", 2) => Form::Relation(Sign::Equal),
        ("<=", 2) => Form::Relation(Sign::AtMost),
        ("<", 2) => Form::Relation(Sign::Less),
        (">=", 2) => Form::Reversed(Sign::AtMost),
        (">", 2) => Form::Reversed(Sign::Less),
        _ => return None,
    })
}

/// Whether `head` with this many arguments can be [unpacked](unpack).
pub(crate) fn is_compound(terms: &Terms, head: TermId, arguments: usize) -> bool {
    form(terms, head, arguments).is_some()
}

/// The equations that hold exactly if `constraint` does: one for each part of a tuple, or the one that
/// it states. `None` for a class, or for what may yet be anything.
pub(crate) fn unpack(terms: &mut Terms, constraint: TermId) -> Option<Vec<Pair>> {
    let (head, arguments) = terms.spine(constraint);
    Some(match form(terms, head, arguments.len())? {
        Form::Tuple => arguments.into_iter().map(|part| holds(terms, part)).collect(),
        Form::Relation(sign) => {
            vec![Relation::new(arguments[0], sign, arguments[1]).equation(terms)]
        }
        Form::Reversed(sign) => {
            vec![Relation::new(arguments[1], sign, arguments[0]).equation(terms)]
        }
    })
}

/// The constraint that an equation says to hold, if it is of that form.
pub(crate) fn held(terms: &Terms, (left, right): Pair) -> Option<TermId> {
    match Builtin::applied(terms, left) {
        Some((Builtin::Holds, [constraint, _])) if right == TermId::TRUE => Some(constraint),
        _ => None,
    }
}
