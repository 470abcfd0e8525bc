//! The built-in families: evaluation on literals, units, and the inversion of `+`.

use std::cmp::Ordering;

use egg::{Id, Language};
use num_bigint::BigUint;

use super::inference::Inference;
use crate::limits::MAX_LITERAL;
use crate::solver::closure::extension::Extension;
use crate::solver::closure::graph::{Closure, Gap, Graph};
use crate::term::{Atom, Shape, TermId};
use crate::theory::{Builtin, Family, FamilyKind, Symbol};

/// Bytes of literal read or written that count as one e-node towards the limit.
const BYTES_PER_NODE: usize = 64;

#[derive(Debug)]
pub(super) struct Literals;

impl Extension for Literals {
    fn fork(&self) -> Box<dyn Extension> {
        Box::new(Self)
    }

    fn examine(&mut self, graph: &mut Graph, family: &Family, node: Id) {
        if let FamilyKind::Builtin(builtin) = family.kind
            && graph.analysis.fired(node).is_none()
        {
            examine(graph, builtin, node);
        }
    }
}

enum Value {
    /// The operand at this position.
    Operand(usize),
    Constructor(TermId),
    Literal(Atom, String),
    TooLarge,
}

fn literal(graph: &Graph, id: Id, kind: Atom) -> Option<&str> {
    let Symbol::Constant(constant) = graph.symbol(id) else { return None };
    match graph.analysis.terms.shape(constant) {
        Shape::Atom(atom, text) if atom == kind => Some(text),
        _ => None,
    }
}

fn number(digits: &str) -> BigUint {
    digits.parse().unwrap_or_default()
}

fn natural(value: impl ToString) -> Value {
    match value.to_string() {
        digits if digits.len() > MAX_LITERAL => Value::TooLarge,
        digits => Value::Literal(Atom::Nat, digits),
    }
}

fn ordering(order: Ordering) -> Value {
    Value::Constructor(match order {
        Ordering::Less => TermId::LT,
        Ordering::Equal => TermId::EQ,
        Ordering::Greater => TermId::GT,
    })
}

fn compare(first: &str, second: &str) -> Ordering {
    (first.len(), first).cmp(&(second.len(), second))
}

fn power(base: &str, exponent: &str) -> Value {
    let base = number(base);
    // A decimal digit is worth less than four bits.
    match exponent.parse::<u32>() {
        Ok(exponent) if (base.bits() - 1) * u64::from(exponent) <= 4 * MAX_LITERAL as u64 => {
            natural(base.pow(exponent))
        }
        _ => Value::TooLarge,
    }
}

/// The operands are literals of this `kind`, where they are known. `same` says that the operands are one class.
fn evaluate(
    builtin: Builtin,
    kind: Atom,
    first: Option<&str>,
    second: Option<&str>,
    same: bool,
) -> Option<Value> {
    use Builtin::*;
    let order = |a: &str, b: &str| if kind == Atom::Nat { compare(a, b) } else { a.cmp(b) };
    Some(match (builtin, first, second) {
        (Add, Some("0"), _)
        | (Multiply, Some("1"), _)
        | (Multiply, _, Some("0"))
        | (AppendSymbol, Some(""), _) => Value::Operand(1),
        (Add | Subtract, _, Some("0"))
        | (Multiply | Power | Div, _, Some("1"))
        | (AppendSymbol, _, Some("")) => Value::Operand(0),
        (Multiply, Some("0"), _) | (Power, Some("1"), _) => Value::Operand(0),
        (Power, _, Some("0")) => natural(1),
        (Power, Some("0"), Some(_)) | (Mod, _, Some("1")) => natural(0),
        (CmpNat | CmpSymbol, ..) if same => ordering(Ordering::Equal),
        (AtMost, ..) if same || kind == Atom::Nat && first == Some("0") => {
            Value::Constructor(TermId::TRUE)
        }
        (Div | Mod, _, Some("0")) | (Log2, Some("0"), _) => return None,
        (Add, Some(a), Some(b)) => natural(number(a) + number(b)),
        (Subtract, Some(a), Some(b)) if compare(a, b).is_ge() => natural(number(a) - number(b)),
        (Multiply, Some(a), Some(b)) => natural(number(a) * number(b)),
        (Power, Some(a), Some(b)) => power(a, b),
        (Div, Some(a), Some(b)) => natural(number(a) / number(b)),
        (Mod, Some(a), Some(b)) => natural(number(a) % number(b)),
        (Log2, Some(a), _) => natural(number(a).bits() - 1),
        (CmpNat | CmpSymbol | Compare, Some(a), Some(b)) => ordering(order(a, b)),
        (AtMost, Some(a), Some(b)) => {
            Value::Constructor(if order(a, b).is_le() { TermId::TRUE } else { TermId::FALSE })
        }
        (AppendSymbol, Some(a), Some(b)) if a.len() + b.len() > MAX_LITERAL => Value::TooLarge,
        (AppendSymbol, Some(a), Some(b)) => Value::Literal(Atom::Symbol, [a, b].concat()),
        _ => return None,
    })
}

fn add_literal(graph: &mut Graph, atom: Atom, text: &str) -> Id {
    graph.analysis.budget.surcharge(text.len() / BYTES_PER_NODE);
    let leaf = graph.analysis.terms.atom(atom, text);
    graph.add_atom(leaf)
}

fn examine(graph: &mut Graph, builtin: Builtin, node: Id) {
    let arguments = graph.id_to_node(node).children();
    let arguments = [arguments[0], arguments[arguments.len() - 1]];
    let kind = match builtin {
        Builtin::CmpSymbol | Builtin::AppendSymbol => Atom::Symbol,
        Builtin::Compare | Builtin::AtMost => [Atom::Symbol, Atom::Char]
            .into_iter()
            .find(|&kind| literal(graph, arguments[0], kind).is_some())
            .unwrap_or(Atom::Nat),
        _ => Atom::Nat,
    };
    let [first, second] = arguments.map(|argument| literal(graph, argument, kind));
    let read =
        [first, second].iter().flatten().map(|text| text.len()).sum::<usize>() / BYTES_PER_NODE;
    // Equal classes get the same id, so the checker sees `CmpNat x x`.
    let operands =
        arguments.map(|argument| graph.head(argument).unwrap_or_else(|| graph.find(argument)));
    let value = evaluate(builtin, kind, first, second, graph.same(arguments[0], arguments[1]));
    if read > 0 {
        graph.analysis.budget.surcharge(read);
        graph.analysis.budget.has_time();
    }
    let result = match value {
        None => {
            arguments.into_iter().for_each(|argument| graph.wait(node, argument));
            if builtin == Builtin::Add {
                graph.wait(node, node);
                invert(graph, node, arguments);
            }
            return;
        }
        Some(Value::TooLarge) => {
            graph.analysis.gaps.insert(node, Gap::TooLarge);
            return;
        }
        _ if !graph.analysis.begin_firing(node, 0) => return,
        Some(Value::Operand(position)) => operands[position],
        Some(Value::Constructor(constructor)) => graph.add_atom(constructor),
        Some(Value::Literal(atom, text)) => add_literal(graph, atom, &text),
    };
    graph.unite(node, result, |_| Inference::Evaluation { operands }.into());
}

/// From `2 + k = 6`, concludes `k = 4`.
fn invert(graph: &mut Graph, sum: Id, arguments: [Id; 2]) {
    let Some(total) = literal(graph, sum, Atom::Nat) else { return };
    let Some((position, part)) = (0..2)
        .find_map(|position| Some((position, literal(graph, arguments[position], Atom::Nat)?)))
    else {
        return;
    };
    if compare(total, part).is_ge()
        && let Some(known) = graph.head(arguments[position])
        && let Some(head) = graph.head(sum)
    {
        let difference = (number(total) - number(part)).to_string();
        let difference = add_literal(graph, Atom::Nat, &difference);
        let inference = Inference::Inversion { sum, known, total: head, position: position as u32 };
        graph.unite(arguments[1 - position], difference, |_| inference.into());
    }
}
