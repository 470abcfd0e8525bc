//! The built-in families: evaluation on literals, units, and the inversion of `+` and `AppendSymbol`.

use egg::Id;

use super::inference::Inference;
use crate::eval::literals::{Computed, compare, evaluate, number};
use crate::solver::closure::extension::Extension;
use crate::solver::closure::graph::{Closure, Gap, Graph, Ids};
use crate::solver::closure::language::Node;
use crate::term::{Atom, Shape};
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
            && graph.is_unreduced(node)
        {
            examine(graph, builtin, node);
            self.has_appends |= builtin == Builtin::AppendSymbol && graph.is_unreduced(node);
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
        if !self.has_appends {
            return;
        }
        for [a, b] in appends(first) {
            for [x, y] in appends(second).filter(|&[x, y]| a == x || b == y) {
                pairs.extend([(a, x), (b, y)]);
            }
        }
    }
}

fn leaf(graph: &Graph, id: Id) -> Option<(Atom, &str)> {
    let Symbol::Constant(constant) = graph.symbol(id) else { return None };
    let Shape::Atom(atom, text) = graph.analysis.terms.shape(constant) else { return None };
    Some((atom, text))
}

fn literal(graph: &Graph, id: Id, kind: Atom) -> Option<&str> {
    leaf(graph, id).filter(|&(atom, _)| atom == kind).map(|(_, text)| text)
}

fn add_literal(graph: &mut Graph, atom: Atom, text: &str) -> Id {
    graph.analysis.budget.surcharge(text.len() / BYTES_PER_NODE);
    let leaf = graph.analysis.terms.atom(atom, text);
    graph.add_atom(leaf)
}

fn examine(graph: &mut Graph, builtin: Builtin, node: Id) {
    let arguments = graph.children(node);
    let arguments = [arguments[0], arguments[arguments.len() - 1]];
    let leaves = arguments.map(|argument| leaf(graph, argument));
    let read = leaves.iter().flatten().map(|(_, text)| text.len()).sum::<usize>() / BYTES_PER_NODE;
    // Equal classes get the same id, so the checker sees `CmpNat x x`.
    let operands =
        arguments.map(|argument| graph.head(argument).unwrap_or_else(|| graph.find(argument)));
    let value = evaluate(builtin, leaves, graph.same(arguments[0], arguments[1]));
    if read > 0 {
        graph.analysis.budget.surcharge(read);
        graph.analysis.budget.has_time();
    }
    let result = match value {
        None => {
            arguments.into_iter().for_each(|argument| graph.wait(node, argument));
            if matches!(builtin, Builtin::Add | Builtin::AppendSymbol) {
                graph.wait(node, node);
                let kind = if builtin == Builtin::Add { Atom::Nat } else { Atom::Symbol };
                invert(graph, node, arguments, kind);
            }
            return;
        }
        Some(Computed::TooLarge) => {
            graph.analysis.gaps.insert(node, Gap::TooLarge);
            return;
        }
        _ if !graph.analysis.begin_firing(node, 0) => return,
        Some(Computed::Operand(position)) => operands[position],
        Some(Computed::Constructor(constructor)) => graph.add_atom(constructor),
        Some(Computed::Literal(atom, text)) => add_literal(graph, atom, &text),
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
