//! The checker's own account of the built-in families. It tests a claimed value, and shares no code
//! with the solver, which computes one.

use std::cmp::Ordering;

use num_bigint::BigUint;

use crate::term::{Atom, Shape, TermId, Terms};
use crate::theory::Builtin;

pub(super) fn natural(terms: &Terms, term: TermId) -> Option<BigUint> {
    match terms.shape(term) {
        Shape::Atom(Atom::Nat, digits) => digits.parse().ok(),
        _ => None,
    }
}

fn symbol(terms: &Terms, term: TermId) -> Option<&str> {
    terms.is_atom(term, Atom::Symbol).then(|| terms.text(term))
}

/// Whether `builtin` applied to `arguments`, as many as its arity, equals `value`.
pub(super) fn holds(terms: &Terms, builtin: Builtin, arguments: &[TermId], value: TermId) -> bool {
    let (x, y) = (arguments[0], arguments[arguments.len() - 1]);
    by_unit(terms, builtin, x, y, value) || on_literals(terms, builtin, x, y, value) == Some(true)
}

fn by_unit(terms: &Terms, builtin: Builtin, x: TermId, y: TermId, value: TermId) -> bool {
    let zero = |term: TermId| terms.shape(term) == Shape::Atom(Atom::Nat, "0");
    let one = |term: TermId| terms.shape(term) == Shape::Atom(Atom::Nat, "1");
    let empty = |term: TermId| symbol(terms, term) == Some("");
    match builtin {
        Builtin::Add => zero(x) && value == y || zero(y) && value == x,
        Builtin::Subtract => zero(y) && value == x,
        Builtin::Multiply => {
            one(x) && value == y || one(y) && value == x || (zero(x) || zero(y)) && zero(value)
        }
        Builtin::Power => one(y) && value == x || (zero(y) || one(x)) && one(value),
        Builtin::Div => one(y) && value == x,
        Builtin::Mod => one(y) && zero(value),
        Builtin::CmpNat | Builtin::CmpSymbol => x == y && value == TermId::EQ,
        Builtin::AtMost => (x == y || zero(x)) && value == TermId::TRUE,
        Builtin::AppendSymbol => empty(x) && value == y || empty(y) && value == x,
        Builtin::Log2 | Builtin::Compare | Builtin::TypeError => false,
    }
}

fn order(terms: &Terms, x: TermId, y: TermId) -> Option<(Atom, Ordering)> {
    match (terms.shape(x), terms.shape(y)) {
        (Shape::Atom(Atom::Nat, _), _) => {
            Some((Atom::Nat, natural(terms, x)?.cmp(&natural(terms, y)?)))
        }
        (Shape::Atom(kind @ (Atom::Symbol | Atom::Char), a), Shape::Atom(other, b))
            if kind == other =>
        {
            Some((kind, a.chars().cmp(b.chars())))
        }
        _ => None,
    }
}

fn on_literals(
    terms: &Terms,
    builtin: Builtin,
    x: TermId,
    y: TermId,
    value: TermId,
) -> Option<bool> {
    let (kind, order) = order(terms, x, y)?;
    let is_order = [
        (Ordering::Less, TermId::LT),
        (Ordering::Equal, TermId::EQ),
        (Ordering::Greater, TermId::GT),
    ]
    .contains(&(order, value));
    match builtin {
        Builtin::Compare => return Some(is_order),
        Builtin::CmpNat => return Some(kind == Atom::Nat && is_order),
        Builtin::CmpSymbol => return Some(kind == Atom::Symbol && is_order),
        Builtin::AtMost => {
            return Some(value == if order.is_le() { TermId::TRUE } else { TermId::FALSE });
        }
        Builtin::AppendSymbol => {
            return Some(
                symbol(terms, value)?.strip_prefix(symbol(terms, x)?)? == symbol(terms, y)?,
            );
        }
        _ => {}
    }
    let (a, b, result) = (natural(terms, x)?, natural(terms, y)?, || natural(terms, value));
    Some(match builtin {
        Builtin::Add => a + b == result()?,
        Builtin::Subtract => result()? + b == a,
        Builtin::Multiply => a * b == result()?,
        Builtin::Power if a == BigUint::ZERO => b != BigUint::ZERO && result()? == a,
        Builtin::Power => {
            // The claimed value bounds the work: a larger power cannot equal it.
            let (exponent, result) = (u32::try_from(b).ok()?, result()?);
            (a.bits() - 1) * u64::from(exponent) < result.bits() && a.pow(exponent) == result
        }
        Builtin::Div => result()? * &b <= a && a < (result()? + 1u8) * b,
        Builtin::Mod => result()? < b && result()? <= a && (a - result()?) % b == BigUint::ZERO,
        Builtin::Log2 => a.bits() > 0 && result()? + 1u8 == BigUint::from(a.bits()),
        _ => false,
    })
}
