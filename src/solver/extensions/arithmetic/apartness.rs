//! Closed families on numbers: where `1 <= n` is known, `n` is apart from the pattern `0`.
//!
//! That two numbers differ is always shown by a comparison `a <=? b` that is `False`. The inquiry proves
//! such comparisons, a case split assumes them, and this fires the equations that they unblock.

use std::sync::Arc;

use egg::Id;

use crate::solver::closure::extract::ids;
use crate::solver::closure::graph::{Closure, Graph};
use crate::solver::closure::language::Node;
use crate::solver::closure::matching::{Partner, bind, blockers, conditions, unset_slots};
use crate::solver::closure::rule::fire_with_witnesses;
use crate::term::TermId;
use crate::theory::{Builtin, Family, Matching, Symbol, Theory};

/// What must all be equal for an equation to match.
type Conditions = Vec<(Id, Partner)>;

/// The applications that have equations, but have not reduced.
pub(super) fn stuck<'a>(
    graph: &'a Graph,
    theory: &'a Theory,
) -> impl Iterator<Item = (Id, &'a Family)> {
    ids(graph).filter(|&node| graph.is_unreduced(node)).filter_map(|node| {
        let family = theory.family(graph.id_to_node(node).family()?)?;
        (!family.equations.is_empty()).then_some((node, family))
    })
}

/// Each equation that matches `node`, with the conditions of each earlier one that is in its way.
pub(super) fn blocked(graph: &Graph, family: &Family, node: Id) -> Vec<(usize, Vec<Conditions>)> {
    let arguments = graph.children(node);
    let candidates = family.index.matching(arguments, |id| graph.symbol(id), |_| {});
    let candidates = candidates.into_iter().map(|position| position as usize);
    let matches = |&position: &usize| {
        let equation = &family.equations[position];
        equation.left_out().is_none()
            && bind(graph, &equation.template, arguments, &mut unset_slots(&equation.template))
                .is_ok()
    };
    let in_the_way = |position: usize| {
        let earlier = blockers(graph, family, position, arguments, &mut Vec::new());
        let earlier = earlier.iter().map(|&earlier| &family.equations[earlier as usize].template);
        (position, earlier.filter_map(|template| conditions(graph, template, arguments)).collect())
    };
    candidates.filter(matches).map(in_the_way).collect()
}

/// A comparison that shows the condition to fail.
pub(super) fn witness(graph: &Graph, (class, partner): (Id, Partner)) -> Option<Id> {
    let other = match partner {
        Partner::Class(other) => other,
        Partner::Constant(constant) => graph.lookup(Node::Constant(constant))?,
    };
    let is_comparison = |&node: &Id| match *graph.id_to_node(node) {
        Node::Call2(name, [a, b]) if name == Builtin::AtMost.name() => {
            graph.same(a, other) || graph.same(b, other)
        }
        _ => false,
    };
    let is_false = |&node: &Id| matches!(graph.symbol(node), Symbol::Constant(TermId::FALSE));
    graph[class].parents().filter(is_comparison).find(is_false)
}

/// Returns whether an equation fired.
pub(super) fn fire(graph: &mut Graph) -> bool {
    let theory = Arc::clone(&graph.analysis.theory);
    let unblocked = |(node, family): (Id, &Family)| {
        blocked(graph, family, node).into_iter().find_map(|(position, earlier)| {
            let witness = |conditions: Vec<(Id, Partner)>| {
                conditions.into_iter().find_map(|condition| witness(graph, condition))
            };
            let witnesses: Vec<Id> = earlier.into_iter().map(witness).collect::<Option<_>>()?;
            (!witnesses.is_empty()).then_some((node, family.name, position, witnesses))
        })
    };
    let ready: Vec<(Id, TermId, usize, Vec<Id>)> =
        stuck(graph, &theory).filter_map(unblocked).collect();
    for (node, name, position, witnesses) in &ready {
        fire_with_witnesses(graph, &theory.families()[name], *position, *node, witnesses);
    }
    !ready.is_empty()
}
