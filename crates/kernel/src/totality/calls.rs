//! The recursive calls in axioms.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use crate::term::{Part, TermId};
use crate::theory::{Equation, Family};

pub struct Call<'a> {
    pub from: usize,
    pub to: usize,
    /// The position of the equation in its family.
    pub position: usize,
    pub equation: &'a Equation,
    /// The position of the call in the equation's template.
    pub part: usize,
}

/// The calls that lie on a cycle of families.
pub fn recursive<'a>(families: &[&'a Family]) -> Vec<Call<'a>> {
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
pub fn numbered_components(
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
