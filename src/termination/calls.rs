//! The recursive calls in axioms, and whether their arguments shrink.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::size_change::Change;
use crate::term::{Part, Template, TermId};
use crate::theory::{Equation, Family};

/// Past this many parts, an axiom's sizes are compared by subterms alone.
const MAX_COUNTED_PARTS: usize = 2000;

pub(super) struct Call<'a> {
    pub from: usize,
    pub to: usize,
    /// The position of the equation in its family.
    pub position: usize,
    pub equation: &'a Equation,
    /// The position of the call in the equation's template.
    pub part: usize,
}

/// The calls that lie on a cycle of families.
pub(super) fn recursive<'a>(families: &[&'a Family]) -> Vec<Call<'a>> {
    let positions: FxHashMap<TermId, usize> =
        families.iter().map(|family| family.name).zip(0..).collect();
    let mut calls = Vec::new();
    for (from, family) in families.iter().enumerate() {
        let equations = family.equations.iter().enumerate();
        for (position, equation) in equations.filter(|(_, equation)| equation.left_out().is_none())
        {
            let (template, counts) =
                (&equation.template, equation.template.occurrences(equation.template.right));
            for (part, callee) in
                template.parts.iter().enumerate().filter(|&(part, _)| counts[part] > 0)
            {
                let Part::Call(callee, _) = callee else { continue };
                calls.extend(positions.get(callee).map(|&to| Call {
                    from,
                    to,
                    position,
                    equation,
                    part,
                }));
            }
        }
    }
    let component =
        numbered_components(families.len(), calls.iter().map(|call| (call.from, call.to)));
    calls.retain(|call| component[call.from] == component[call.to]);
    calls
}

/// For each of `count` nodes, the number of its strongly connected component. Callees come before callers.
pub(super) fn numbered_components(
    count: usize,
    edges: impl Iterator<Item = (usize, usize)>,
) -> Vec<usize> {
    let mut graph: DiGraph<(), ()> = DiGraph::new();
    let nodes: Vec<NodeIndex> = (0..count).map(|_| graph.add_node(())).collect();
    graph.extend_with_edges(edges.map(|(from, to)| (nodes[from], nodes[to])));
    let mut numbers = vec![0; count];
    for (number, members) in kosaraju_scc(&graph).into_iter().enumerate() {
        members.into_iter().for_each(|member| numbers[member.index()] = number);
    }
    numbers
}

/// How the parts `after` compare with the parts `before` in total size, whatever the variables are.
fn compare(template: &Template, before: &[u32], after: &[u32]) -> Change {
    if template.parts.len() > MAX_COUNTED_PARTS {
        return match (before, after) {
            _ if before == after => Change::NoLarger,
            ([outer], [inner]) if template.parts[*outer as usize].children().contains(inner) => {
                Change::Smaller
            }
            _ => Change::Unknown,
        };
    }
    let totals = |roots: &[u32]| {
        let add = |sums: Vec<u64>, &root: &u32| {
            sums.iter()
                .zip(template.occurrences(root as usize))
                .map(|(sum, count)| sum.saturating_add(count))
                .collect()
        };
        roots.iter().fold(vec![0; template.parts.len()], add)
    };
    let (mut size_before, mut size_after) = (0u64, 0u64);
    for (part, (old, new)) in
        template.parts.iter().zip(totals(before).into_iter().zip(totals(after)))
    {
        match part {
            _ if new == u64::MAX => return Change::Unknown,
            Part::Call(..) if new > 0 => return Change::Unknown,
            Part::Var(_) if new > old => return Change::Unknown,
            _ => {
                (size_before, size_after) =
                    (size_before.saturating_add(old), size_after.saturating_add(new))
            }
        }
    }
    match size_after.cmp(&size_before) {
        std::cmp::Ordering::Less => Change::Smaller,
        std::cmp::Ordering::Equal if size_after < u64::MAX => Change::NoLarger,
        _ => Change::Unknown,
    }
}

impl Call<'_> {
    fn arguments(&self) -> &[u32] {
        self.equation.template.parts[self.part].children()
    }

    /// GHC's conditions: no family in the arguments, fewer symbols, and no variable more often.
    pub fn is_decreasing(&self) -> bool {
        compare(&self.equation.template, self.equation.template.patterns(), self.arguments())
            == Change::Smaller
    }

    /// The reverse: constructors alone around every variable of the patterns, and more of them.
    pub fn is_growing(&self) -> bool {
        let template = &self.equation.template;
        let counts = template.occurrences(self.part);
        template.parts[..self.part]
            .iter()
            .zip(counts)
            .all(|(part, count)| count == 0 || !matches!(part, Part::Call(..)))
            && compare(template, self.arguments(), template.patterns()) == Change::Smaller
    }
}
