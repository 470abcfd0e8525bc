//! Injective families: equal results give equal arguments.

use std::sync::Arc;

use egg::{Id, Language};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::inference::Inference;
use crate::solver::closure::extension::Extension;
use crate::solver::closure::graph::{Closure, Graph, Ids};
use crate::solver::closure::matching::unset;
use crate::solver::closure::rule::add_parts;
use crate::term::{Part, Template, TermId};
use crate::theory::{Family, Symbol, Theory};

/// For a class and an injective family, one application of it in that class.
type Members = FxHashMap<(Id, TermId), Id>;

#[derive(Clone, Debug, Default)]
pub(super) struct Injectivity {
    members: Members,
    /// Those that the closure applies.
    families: IndexSet<TermId, FxBuildHasher>,
}

impl Injectivity {
    /// For each injective family that both classes hold, the arguments of an application from each.
    fn shared<'a>(
        &'a self,
        graph: &'a Graph,
        (first, second): Ids,
    ) -> impl Iterator<Item = (&'a Family, &'a [Id], &'a [Id])> {
        self.families.iter().filter_map(move |&name| {
            let arguments = |class: Id| {
                let node = self.members.get(&(graph.find(class), name))?;
                Some(graph.id_to_node(*node).children())
            };
            Some((graph.analysis.theory.family(name)?, arguments(first)?, arguments(second)?))
        })
    }
}

impl Extension for Injectivity {
    fn fork(&self) -> Box<dyn Extension> {
        Box::new(self.clone())
    }

    /// Equates the arguments of `node` with those of another application in its class.
    fn examine(&mut self, graph: &mut Graph, family: &Family, node: Id) {
        if family.injective.is_empty() {
            return;
        }
        let class = graph.find(node);
        self.families.insert(family.name);
        let first = *self.members.entry((class, family.name)).or_insert(node);
        if first == node {
            return graph.wait(node, class);
        }
        for &position in &family.injective {
            let [a, b] = [first, node].map(|id| graph.id_to_node(id).children()[position]);
            let inference =
                Inference::Injectivity { first, second: node, position: position as u32 };
            graph.unite(a, b, |_| inference.into());
        }
    }

    fn is_active(&self) -> bool {
        !self.families.is_empty()
    }

    fn round(&mut self, graph: &mut Graph, _: &[Ids]) -> bool {
        let again = add_preimages(graph, &self.members);
        let effort = graph.nodes().len() / 4;
        graph.analysis.budget.spend(effort);
        again
    }

    fn implied(&self, graph: &Graph, classes: Ids, pairs: &mut Vec<Ids>) {
        for (family, these, those) in self.shared(graph, classes) {
            let pair = |&at: &usize| (graph.find(these[at]), graph.find(those[at]));
            pairs.extend(family.injective.iter().map(pair));
        }
    }

    /// Only where the other arguments agree do the injective ones say as much as the whole.
    fn equivalent(&self, graph: &Graph, classes: Ids) -> Option<Vec<Ids>> {
        let (_, these, those) = self.shared(graph, classes).find(|(family, these, those)| {
            (0..family.arity)
                .all(|at| family.injective.contains(&at) || graph.same(these[at], those[at]))
        })?;
        Some(these.iter().copied().zip(those.iter().copied()).collect())
    }
}

/// An injective family, and a class that some application of it might equal.
type Demand = (TermId, Id);

/// Uses injectivity against the axioms. Returns whether it added a term.
///
/// For `W p = Int` and the axiom `W Bool = Int`, this only adds the term `W Bool`. The axiom then
/// fires, and `compare_with_class` finds `p = Bool`. Adding a term is always sound, so a wrong
/// guess (a closed family's equation that turns out to be blocked) costs nothing.
fn add_preimages(graph: &mut Graph, members: &Members) -> bool {
    let (theory, before) = (Arc::clone(&graph.analysis.theory), graph.nodes().len());
    let stuck = members.iter().filter(|&(&(class, _), &node)| {
        graph.find(class) == class
            && graph.head(class).is_some()
            && graph.analysis.fired(node).is_none()
    });
    let mut stack: Vec<Demand> = stuck.map(|(&(class, family), _)| (family, class)).collect();
    stack.sort_unstable();
    let mut found: FxHashMap<Demand, Option<Id>> = FxHashMap::default();
    while let Some(&demand) = stack.last() {
        if found.len() % 1024 == 1023 && !graph.analysis.budget.has_time() {
            break;
        }
        if found.entry(demand).or_default().is_none() {
            match preimage(graph, members, &theory, demand, &found) {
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
    members: &Members,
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
        let Some(mut slots) = match_right(graph, members, theory, template, class, found)? else {
            continue;
        };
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
    members: &Members,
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
                let member = members.get(&(demand.1, *name)).copied();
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
