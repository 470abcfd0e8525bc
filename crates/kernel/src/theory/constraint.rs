//! What it takes for a constraint to hold.

use rustc_hash::FxHashSet;

use super::{Builtin, Relation, Sign};
use crate::term::{Atom, Layout, Pair, Shape, TermId, Terms};

/// The equation that says that `constraint` holds, without looking inside.
pub fn holds(terms: &mut Terms, constraint: TermId) -> Pair {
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
pub fn is_compound(terms: &Terms, head: TermId, arguments: usize) -> bool {
    form(terms, head, arguments).is_some()
}

/// The equations that hold exactly if `constraint` does: one for each part of a tuple, or the one that
/// it states. `None` for a class, or for what may yet be anything.
pub fn unpack(terms: &mut Terms, layout: &Layout, constraint: TermId) -> Option<Vec<Pair>> {
    let (head, arguments) = layout.spine(terms, constraint);
    Some(match form(terms, head, arguments.len())? {
        Form::Tuple => arguments.into_iter().map(|part| holds(terms, part)).collect(),
        Form::Relation(Sign::Equal)
            if let Some(kinds) = different_kinds(terms, layout, constraint) =>
        {
            vec![kinds, (arguments[0], arguments[1])]
        }
        Form::Relation(sign) => {
            vec![Relation::new(arguments[0], sign, arguments[1]).equation(terms)]
        }
        Form::Reversed(sign) => {
            vec![Relation::new(arguments[1], sign, arguments[0]).equation(terms)]
        }
    })
}

/// The equations that a constraint comes to, with every tuple taken apart.
pub fn equations(terms: &mut Terms, layout: &Layout, constraint: TermId) -> Vec<Pair> {
    let mut stack = vec![holds(terms, constraint)];
    let mut equations = Vec::new();
    let mut seen = FxHashSet::default();
    while let Some(equation) = stack.pop() {
        // `a ~~ b` is one statement, even where it takes two equations.
        let whole =
            held(terms, equation).filter(|&whole| different_kinds(terms, layout, whole).is_none());
        match whole.and_then(|whole| unpack(terms, layout, whole)) {
            _ if !seen.insert(equation) => {}
            Some(parts) if !parts.is_empty() => stack.extend(parts.into_iter().rev()),
            _ => equations.push(equation),
        }
    }
    equations
}

/// The kinds of the sides of `a ~~ b`, unless they are the same.
fn different_kinds(terms: &Terms, layout: &Layout, constraint: TermId) -> Option<Pair> {
    let (head, arguments) = terms.spine(constraint);
    let [first, _, second, _] = arguments[..] else { return None };
    (layout.is_kinded() && terms.text(head) == "~~" && first != second).then_some((first, second))
}

/// The constraint that an equation says to hold, if it is of that form.
pub fn held(terms: &Terms, (left, right): Pair) -> Option<TermId> {
    match Builtin::applied(terms, left) {
        Some((Builtin::Holds, [constraint, _])) if right == TermId::TRUE => Some(constraint),
        _ => None,
    }
}
