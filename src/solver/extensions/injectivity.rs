//! Injective families: equal results give equal arguments.

use std::sync::Arc;

use egg::{Id, Language};
use rustc_hash::FxHashMap;

use crate::solver::closure::graph::{Closure, Graph, Halt};
use crate::solver::closure::matching::unset;
use crate::solver::closure::proof_log::Reason;
use crate::solver::closure::rule::add_parts;
use crate::term::{Part, Template, TermId};
use crate::theory::{Family, Symbol, Theory};

/// Equates the arguments of `node` with those of another application in its class.
pub(crate) fn compare_with_class(graph: &mut Graph, family: &Family, node: Id) {
    let class = graph.find(node);
    graph.analysis.injective_families.insert(family.name);
    let first = *graph.analysis.injective_members.entry((class, family.name)).or_insert(node);
    if first == node {
        return graph.wait(node, class);
    }
    for &position in &family.injective {
        let [a, b] = [first, node].map(|id| graph.id_to_node(id).children()[position]);
        graph.unite(a, b, |_| Reason::Injectivity {
            first,
            second: node,
            position: position as u32,
        });
    }
}

/// For each injective family that both classes hold, an application of it from each.
pub(crate) fn shared_applications(
    graph: &Graph,
    first: Id,
    second: Id,
) -> impl Iterator<Item = (&Family, &[Id], &[Id])> {
    let state = &graph.analysis;
    state.injective_families.iter().filter_map(move |&name| {
        let arguments = |class: Id| {
            state
                .injective_members
                .get(&(graph.find(class), name))
                .map(|&node| graph.id_to_node(node).children())
        };
        Some((state.theory.family(name)?, arguments(first)?, arguments(second)?))
    })
}

/// An injective family, and a class that some application of it might equal.
type Demand = (TermId, Id);

/// Uses injectivity against the axioms. Returns whether it added a term.
///
/// For `W p = Int` and the axiom `W Bool = Int`, this only adds the term `W Bool`. The axiom then
/// fires, and `compare_with_class` finds `p = Bool`. Adding a term is always sound, so a wrong
/// guess (a closed family's equation that turns out to be blocked) costs nothing.
pub(crate) fn add_preimages(graph: &mut Graph) -> bool {
    let (theory, before) = (Arc::clone(&graph.analysis.theory), graph.nodes().len());
    let members = graph.analysis.injective_members.iter();
    let stuck = members.filter(|&(&(class, _), &node)| {
        graph.find(class) == class
            && graph.head(class).is_some()
            && graph.analysis.fired(node).is_none()
    });
    let mut stack: Vec<Demand> = stuck.map(|(&(class, family), _)| (family, class)).collect();
    stack.sort_unstable();
    let mut found: FxHashMap<Demand, Option<Id>> = FxHashMap::default();
    while let Some(&demand) = stack.last() {
        if graph.analysis.interrupt.is_due_at(found.len()) {
            graph.analysis.halt.get_or_insert(Halt::Interrupted);
            break;
        }
        if found.entry(demand).or_default().is_none() {
            match preimage(graph, &theory, demand, &found) {
                Err(needed) => {
                    stack.push(needed);
                    continue;
                }
                Ok(node) => found.insert(demand, node),
            };
        }
        stack.pop();
    }
    graph.nodes().len() > before
}

/// Adds the left side of each equation whose right side fits the class. `Err` is a demand to meet first.
fn preimage(
    graph: &mut Graph,
    theory: &Theory,
    (name, class): Demand,
    found: &FxHashMap<Demand, Option<Id>>,
) -> Result<Option<Id>, Demand> {
    let mut best = None;
    let Some(family) = theory.family(name) else { return Ok(None) };
    let candidates = family.results.matching(&[class], |id| graph.symbol(id), |_| {});
    let equations = candidates.into_iter().map(|position| &family.equations[position as usize]);
    for equation in equations.filter(|equation| equation.left_out().is_none()) {
        let template = &*equation.template;
        let Some(mut slots) = match_right(graph, theory, template, class, found)? else { continue };
        for (part, slot) in template.parts.iter().zip(&mut slots) {
            // The result does not depend on this variable, so any type will do.
            if matches!(part, Part::Var(_)) && *slot == unset() {
                *slot = graph.add_atom(TermId::UNIT);
            }
        }
        add_parts(graph, template, 0..template.left + 1, &mut slots);
        best.get_or_insert(slots[template.left]);
    }
    Ok(best)
}

fn match_right(
    graph: &Graph,
    theory: &Theory,
    template: &Template,
    class: Id,
    found: &FxHashMap<Demand, Option<Id>>,
) -> Result<Option<Vec<Id>>, Demand> {
    let mut slots = vec![unset(); template.parts.len()];
    let mut todo = vec![(template.right as u32, class)];
    while let Some((position, class)) = todo.pop() {
        let slot = &mut slots[position as usize];
        if *slot != unset() {
            continue;
        }
        *slot = class;
        match (&template.parts[position as usize], graph.symbol(class)) {
            (Part::Var(_), _) => {}
            (Part::Constant(wanted), Symbol::Constant(constant)) if *wanted == constant => {}
            (Part::App([f, x]), Symbol::App(function, argument)) => {
                todo.extend([(*f, function), (*x, argument)])
            }
            (Part::Call(name, patterns), _) => {
                let Some(family) =
                    theory.family(*name).filter(|family| !family.injective.is_empty())
                else {
                    continue;
                };
                let demand = (*name, graph.find(class));
                let member = graph.analysis.injective_members.get(&(demand.1, *name)).copied();
                let guess = found.get(&demand).copied();
                let node = match (member, guess) {
                    (Some(node), _) | (None, Some(Some(node))) => node,
                    (None, Some(None)) => return Ok(None),
                    (None, None) => return Err(demand),
                };
                todo.extend(
                    family
                        .injective
                        .iter()
                        .map(|&at| (patterns[at], graph.id_to_node(node).children()[at])),
                );
            }
            _ => return Ok(None),
        }
    }
    Ok(Some(slots))
}
