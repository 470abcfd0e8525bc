//! The built-in families on literals, and their units.

use std::cmp::Ordering;

use dashu_int::UBig;

use crate::arithmetic::{self, Undefined};
use crate::limits::MAX_LITERAL;
use crate::term::{Atom, TermId};
use crate::theory::Builtin;

/// What an operand is, if it is a leaf.
type Operand<'a> = Option<(Atom, &'a str)>;

pub(crate) enum Computed {
    /// The operand at this position.
    Operand(usize),
    Constructor(TermId),
    Literal(Atom, String),
    TooLarge,
}

pub(crate) fn number(digits: &str) -> UBig {
    digits.parse().unwrap_or_default()
}

fn natural(value: impl ToString) -> Computed {
    match value.to_string() {
        digits if digits.len() > MAX_LITERAL => Computed::TooLarge,
        digits => Computed::Literal(Atom::Nat, digits),
    }
}

fn ordering(order: Ordering) -> Computed {
    Computed::Constructor(match order {
        Ordering::Less => TermId::LT,
        Ordering::Equal => TermId::EQ,
        Ordering::Greater => TermId::GT,
    })
}

pub(crate) fn compare(first: &str, second: &str) -> Ordering {
    (first.len(), first).cmp(&(second.len(), second))
}

/// The operands are literals of this `kind`, where they are known.
fn on_numbers_and_symbols(
    builtin: Builtin,
    kind: Atom,
    first: Option<&str>,
    second: Option<&str>,
    same: bool,
) -> Option<Computed> {
    use Builtin::*;
    let order = |a: &str, b: &str| if kind == Atom::Nat { compare(a, b) } else { a.cmp(b) };
    Some(match (builtin, first, second) {
        (Add, Some("0"), _)
        | (Multiply, Some("1"), _)
        | (Multiply, _, Some("0"))
        | (AppendSymbol, Some(""), _) => Computed::Operand(1),
        (Add | Subtract, _, Some("0"))
        | (Multiply | Power | Div, _, Some("1"))
        | (AppendSymbol, _, Some("")) => Computed::Operand(0),
        (Multiply, Some("0"), _) | (Power, Some("1"), _) => Computed::Operand(0),
        (Power, _, Some("0")) => natural(1),
        (Mod, _, Some("1")) => natural(0),
        (CmpNat | CmpSymbol, ..) if same => ordering(Ordering::Equal),
        (AtMost, ..) if same || kind == Atom::Nat && first == Some("0") => {
            Computed::Constructor(TermId::TRUE)
        }
        (_, Some(a), Some(b)) if builtin.is_numeric() => {
            match arithmetic::evaluate(builtin, &number(a), &number(b)) {
                Ok(value) => natural(value),
                Err(Undefined::TooLarge) => Computed::TooLarge,
                Err(Undefined::Unspecified) => return None,
            }
        }
        (CmpNat | CmpSymbol | Compare, Some(a), Some(b)) => ordering(order(a, b)),
        (AtMost, Some(a), Some(b)) => {
            Computed::Constructor(if order(a, b).is_le() { TermId::TRUE } else { TermId::FALSE })
        }
        (AppendSymbol, Some(a), Some(b)) if a.len() + b.len() > MAX_LITERAL => Computed::TooLarge,
        (AppendSymbol, Some(a), Some(b)) => Computed::Literal(Atom::Symbol, [a, b].concat()),
        _ => return None,
    })
}

fn text(operand: Operand<'_>, kind: Atom) -> Option<&str> {
    operand.filter(|&(atom, _)| atom == kind).map(|(_, text)| text)
}

/// A single operand is given twice. `same` says that the two are known to be equal.
pub(crate) fn evaluate(
    builtin: Builtin,
    operands: [Operand<'_>; 2],
    same: bool,
) -> Option<Computed> {
    let kind = match (builtin, operands[0]) {
        _ if builtin.is_on_characters() => return on_characters(builtin, operands, same),
        (Builtin::CmpSymbol | Builtin::AppendSymbol, _) => Atom::Symbol,
        (Builtin::Compare | Builtin::AtMost, Some((kind @ (Atom::Symbol | Atom::Char), _))) => kind,
        _ => Atom::Nat,
    };
    on_numbers_and_symbols(builtin, kind, text(operands[0], kind), text(operands[1], kind), same)
}

fn on_characters(
    builtin: Builtin,
    [first, last]: [Operand<'_>; 2],
    same: bool,
) -> Option<Computed> {
    let character = |operand: Operand<'_>| text(operand, Atom::Char)?.chars().next();
    let symbol = text(last, Atom::Symbol);
    let as_literal = |value: char| Computed::Literal(Atom::Char, value.to_string());
    Some(match builtin {
        Builtin::CmpChar if same => ordering(Ordering::Equal),
        Builtin::CmpChar => ordering(character(first)?.cmp(&character(last)?)),
        Builtin::ConsSymbol => match format!("{}{}", character(first)?, symbol?) {
            whole if whole.len() > MAX_LITERAL => Computed::TooLarge,
            whole => Computed::Literal(Atom::Symbol, whole),
        },
        Builtin::CharToNat => natural(u32::from(character(first)?)),
        Builtin::NatToChar => as_literal(char::from_u32(text(first, Atom::Nat)?.parse().ok()?)?),
        Builtin::SymbolHead => as_literal(symbol?.chars().next()?),
        _ => {
            let mut characters = symbol?.chars();
            characters.next()?;
            Computed::Literal(Atom::Symbol, characters.collect())
        }
    })
}
