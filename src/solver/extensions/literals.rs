//! The built-in families: evaluation on literals, units, and the inversion of `+` and `AppendSymbol`.

use std::cmp::Ordering;

use dashu_int::UBig;
use egg::{Id, Language};

use super::inference::Inference;
use crate::arithmetic::{self, Undefined};
use crate::limits::MAX_LITERAL;
use crate::solver::closure::extension::Extension;
use crate::solver::closure::graph::{Closure, Gap, Graph, Ids};
use crate::solver::closure::language::Node;
use crate::term::{Atom, Shape, TermId};
use crate::theory::{Builtin, Family, FamilyKind, Symbol};

/// Bytes of literal read or written that count as one e-node towards the limit.
const BYTES_PER_NODE: usize = 64;

#[derive(Clone, Debug, Default)]
pub(super) struct Literals {
    /// Whether an application of `AppendSymbol` has had to wait.
    has_appends: bool,
}

impl Extension for Literals {
    fn fork(&self) -> Box<dyn Extension> {
        Box::new(self.clone())
    }

    fn examine(&mut self, graph: &mut Graph, family: &Family, node: Id) {
        if let FamilyKind::Builtin(builtin) = family.kind
            && graph.analysis.fired(node).is_none()
        {
            examine(graph, builtin, node);
            self.has_appends |=
                builtin == Builtin::AppendSymbol && graph.analysis.fired(node).is_none();
        }
    }

    /// Two appends that share one operand share the other.
    fn implied(&self, graph: &Graph, (first, second): Ids, pairs: &mut Vec<Ids>) {
        /// The nodes of a class that are looked at.
        const MAX_MEMBERS: usize = 16;
        let appends = |class: Id| {
            graph.members(class).take(MAX_MEMBERS).filter_map(|node| {
                match *graph.id_to_node(node) {
                    Node::Call2(name, operands) if name == Builtin::AppendSymbol.name() => {
                        Some(operands.map(|id| graph.find(id)))
                    }
                    _ => None,
                }
            })
        };
        for own in self.has_appends.then(|| appends(first)).into_iter().flatten() {
            for other in appends(second).filter(|other| own[0] == other[0] || own[1] == other[1]) {
                pairs.extend(own.into_iter().zip(other));
            }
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

fn number(digits: &str) -> UBig {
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
        (Mod, _, Some("1")) => natural(0),
        (CmpNat | CmpSymbol, ..) if same => ordering(Ordering::Equal),
        (AtMost, ..) if same || kind == Atom::Nat && first == Some("0") => {
            Value::Constructor(TermId::TRUE)
        }
        (_, Some(a), Some(b)) if builtin.is_numeric() => {
            match arithmetic::evaluate(builtin, &number(a), &number(b)) {
                Ok(value) => natural(value),
                Err(Undefined::TooLarge) => Value::TooLarge,
                Err(Undefined::Unspecified) => return None,
            }
        }
        (CmpNat | CmpSymbol | Compare, Some(a), Some(b)) => ordering(order(a, b)),
        (AtMost, Some(a), Some(b)) => {
            Value::Constructor(if order(a, b).is_le() { TermId::TRUE } else { TermId::FALSE })
        }
        (AppendSymbol, Some(a), Some(b)) if a.len() + b.len() > MAX_LITERAL => Value::TooLarge,
        (AppendSymbol, Some(a), Some(b)) => Value::Literal(Atom::Symbol, [a, b].concat()),
        _ => return None,
    })
}

fn evaluate_on_characters(
    graph: &Graph,
    builtin: Builtin,
    [first, last]: [Id; 2],
) -> Option<Value> {
    let character = |id: Id| literal(graph, id, Atom::Char)?.chars().next();
    let symbol = || literal(graph, last, Atom::Symbol);
    let as_literal = |value: char| Value::Literal(Atom::Char, value.to_string());
    Some(match builtin {
        Builtin::CmpChar if graph.same(first, last) => ordering(Ordering::Equal),
        Builtin::CmpChar => ordering(character(first)?.cmp(&character(last)?)),
        Builtin::ConsSymbol => match format!("{}{}", character(first)?, symbol()?) {
            whole if whole.len() > MAX_LITERAL => Value::TooLarge,
            whole => Value::Literal(Atom::Symbol, whole),
        },
        Builtin::CharToNat => natural(u32::from(character(first)?)),
        Builtin::NatToChar => {
            as_literal(char::from_u32(literal(graph, first, Atom::Nat)?.parse().ok()?)?)
        }
        Builtin::SymbolHead => as_literal(symbol()?.chars().next()?),
        _ => {
            let mut characters = symbol()?.chars();
            characters.next()?;
            Value::Literal(Atom::Symbol, characters.collect())
        }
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
    let value = match builtin.is_on_characters() {
        true => evaluate_on_characters(graph, builtin, arguments),
        false => evaluate(builtin, kind, first, second, graph.same(arguments[0], arguments[1])),
    };
    if read > 0 {
        graph.analysis.budget.surcharge(read);
        graph.analysis.budget.has_time();
    }
    let result = match value {
        None => {
            arguments.into_iter().for_each(|argument| graph.wait(node, argument));
            if matches!(builtin, Builtin::Add | Builtin::AppendSymbol) {
                graph.wait(node, node);
                invert(graph, node, arguments, kind);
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

/// From `2 + k = 6`, concludes `k = 4`; and from `AppendSymbol "a" s = "ab"`, `s = "b"`.
fn invert(graph: &mut Graph, sum: Id, arguments: [Id; 2], kind: Atom) {
    for position in 0..2 {
        let Some(whole) = literal(graph, sum, kind) else { return };
        let part = literal(graph, arguments[position], kind);
        let rest = match (kind, part) {
            (Atom::Nat, Some(part)) => {
                compare(whole, part).is_ge().then(|| (number(whole) - number(part)).to_string())
            }
            (Atom::Nat, None) => None,
            _ if whole.is_empty() => Some(String::new()),
            (_, Some(part)) if position == 0 => whole.strip_prefix(part).map(str::to_owned),
            _ => part.and_then(|part| whole.strip_suffix(part)).map(str::to_owned),
        };
        if let Some(rest) = rest
            && let Some(total) = graph.head(sum)
        {
            let known = graph.head(arguments[position]).unwrap_or(arguments[position]);
            let rest = add_literal(graph, kind, &rest);
            let inference = Inference::Inversion { sum, known, total, position: position as u32 };
            graph.unite(arguments[1 - position], rest, |_| inference.into());
        }
    }
}
