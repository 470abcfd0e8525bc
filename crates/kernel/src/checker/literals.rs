//! The checker's own account of the built-in families on literals. It shares no code with the
//! solver's, and uses another library for its numbers.

use std::cmp::Ordering;

use num_bigint::BigUint;
use num_integer::Integer;

use crate::limits::MAX_POWER_BITS;
use crate::term::{Atom, Pair, Shape, TermId, Terms};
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

/// Whether `builtin` applied to these operands equals `value`. A single operand is given twice.
pub(super) fn holds(terms: &Terms, builtin: Builtin, [x, y]: [TermId; 2], value: TermId) -> bool {
    let check = if builtin.is_on_characters() { on_characters } else { on_literals };
    by_unit(terms, builtin, x, y, value) || check(terms, builtin, x, y, value) == Some(true)
}

fn on_characters(
    terms: &Terms,
    builtin: Builtin,
    x: TermId,
    y: TermId,
    value: TermId,
) -> Option<bool> {
    let character = |term: TermId| terms.is_atom(term, Atom::Char).then(|| terms.text(term));
    let code = |term: TermId| Some(BigUint::from(u32::from(character(term)?.chars().next()?)));
    Some(match builtin {
        Builtin::CmpChar => character(x).and(on_literals(terms, Builtin::Compare, x, y, value))?,
        Builtin::ConsSymbol => {
            symbol(terms, value)?.strip_prefix(character(x)?)? == symbol(terms, y)?
        }
        Builtin::CharToNat => code(x)? == natural(terms, value)?,
        Builtin::NatToChar => natural(terms, x)? == code(value)?,
        Builtin::SymbolHead => symbol(terms, x)?.starts_with(character(value)?),
        _ => symbol(terms, x)?.strip_suffix(symbol(terms, value)?)?.chars().count() == 1,
    })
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
        Builtin::CmpNat | Builtin::CmpSymbol | Builtin::CmpChar => x == y && value == TermId::EQ,
        Builtin::AtMost => (x == y || zero(x)) && value == TermId::TRUE,
        Builtin::AppendSymbol => empty(x) && value == y || empty(y) && value == x,
        _ => false,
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
    Some(compute(builtin, &natural(terms, x)?, &natural(terms, y)?)? == natural(terms, value)?)
}

/// The value of a numeric family; `None` outside its domain, or if it is too large a power.
pub(super) fn compute(builtin: Builtin, a: &BigUint, b: &BigUint) -> Option<BigUint> {
    let is_positive = |number: &BigUint| number.bits() > 0;
    Some(match builtin {
        Builtin::Add => a + b,
        Builtin::Subtract if b <= a => a - b,
        Builtin::Multiply => a * b,
        Builtin::Power if !is_positive(b) => 1u8.into(),
        Builtin::Power if a.bits() <= 1 => a.clone(),
        Builtin::Power => {
            let exponent = u32::try_from(b).ok()?;
            ((a.bits() - 1) * u64::from(exponent) <= MAX_POWER_BITS as u64)
                .then(|| a.pow(exponent))?
        }
        Builtin::Div if is_positive(b) => a / b,
        Builtin::Mod if is_positive(b) => a % b,
        Builtin::DivRU if is_positive(b) => a.div_ceil(b),
        Builtin::Log2 if is_positive(a) => (a.bits() - 1).into(),
        Builtin::FLog if a.bits() > 1 && is_positive(b) => (digits(a, b) - 1).into(),
        Builtin::CLog if a.bits() > 1 && is_positive(b) => digits(a, &(b - 1u8)).into(),
        Builtin::Max => a.max(b).clone(),
        Builtin::Min => a.min(b).clone(),
        Builtin::Gcd => a.gcd(b),
        Builtin::Lcm => a.lcm(b),
        _ => return None,
    })
}

/// The least exponent at which `base` exceeds `number`.
fn digits(base: &BigUint, number: &BigUint) -> u32 {
    let (mut low, mut high) = (0, (number.bits() / (base.bits() - 1) + 1) as u32);
    while low < high {
        let middle = (low + high) / 2;
        if base.pow(middle) > *number { high = middle } else { low = middle + 1 }
    }
    low
}

/// The operand at `position` of a built-in application that has this literal `value`, where the rest
/// determines it.
pub(super) fn invert(
    terms: &mut Terms,
    call: TermId,
    value: TermId,
    position: usize,
) -> Option<Pair> {
    let (builtin, operands) = Builtin::applied(terms, call)?;
    let unknown = *operands.get(position)?;
    let known = operands[1 - position];
    let (kind, text) = match builtin {
        Builtin::Add => {
            let rest =
                compute(Builtin::Subtract, &natural(terms, value)?, &natural(terms, known)?)?;
            (Atom::Nat, rest.to_string())
        }
        Builtin::AppendSymbol => {
            let rest = match symbol(terms, value)? {
                "" => "",
                whole if position == 0 => whole.strip_suffix(symbol(terms, known)?)?,
                whole => whole.strip_prefix(symbol(terms, known)?)?,
            };
            (Atom::Symbol, rest.to_owned())
        }
        _ => return None,
    };
    Some((unknown, terms.atom(kind, &text)))
}
