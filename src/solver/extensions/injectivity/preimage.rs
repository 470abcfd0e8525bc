//! Uses injectivity against the axioms, by adding the applications that might have a given result.
//!
//! For `W p = Int` and the axiom `W Bool = Int`, this only adds the term `W Bool`. The axiom then
//! fires, and the two applications in one class give `p = Bool`. Adding a term is always sound, so a
//! wrong guess costs nothing but nodes.
//!
//! # Guesses
//! With `W [a] b = (a, H b)`, the result does not determine `b`, yet it must be right for the term to
//! land in the class. It is taken from the applications of `H` that are there, from those that the
//! axioms of `H` suggest, and from the stuck application itself.

use std::sync::Arc;

use egg::Id;
use rustc_hash::FxHashMap;

use crate::solver::closure::graph::{Closure, Graph};
use crate::solver::closure::matching::{obstacle, unset};
use crate::solver::closure::rule::add_parts;
use crate::term::{Part, Template, TermId};
use crate::theory::{Family, Matching, Symbol, Theory};

/// The applications that are tried for one call in a right side, and the ways that are followed.
const MAX_GUESSES: usize = 8;
const MAX_WAYS: usize = 32;

/// For a class and an injective family, one application of it in that class.
pub(super) type Members = FxHashMap<(Id, TermId), Id>;

/// A family, and a class that some application of it might equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Demand {
    pub family: TermId,
    pub class: Id,
}

/// A match under way: the class for each part, and the parts that are still to be matched.
#[derive(Clone)]
struct Way {
    slots: Vec<Id>,
    todo: Vec<(u32, Id)>,
}

pub(super) struct Preimages<'a> {
    members: &'a Members,
    /// The applications added for each demand; none yet for one that is under way.
    found: FxHashMap<Demand, Vec<Id>>,
    max_demands: usize,
    /// The classes whose heads a match lacked.
    waits: Vec<Id>,
}

impl<'a> Preimages<'a> {
    pub fn new(members: &'a Members, max_demands: usize) -> Self {
        Self { members, found: FxHashMap::default(), max_demands, waits: Vec::new() }
    }

    /// Meets a demand for the sake of the `stuck` application.
    pub fn add(&mut self, graph: &mut Graph, root: Demand, stuck: Id) {
        let theory = Arc::clone(&graph.analysis.theory);
        let mut stack = vec![root];
        while let Some(&demand) = stack.last() {
            let nodes = graph.nodes().len();
            let budget = &mut graph.analysis.budget;
            if self.found.len() >= self.max_demands || !budget.has_room(nodes) || !budget.spend(1) {
                break;
            }
            self.found.entry(demand).or_default();
            match self.meet(graph, &theory, demand, (demand == root).then_some(stuck)) {
                Err(needed) => stack.push(needed),
                Ok(nodes) => {
                    self.found.insert(demand, nodes);
                    stack.pop();
                }
            }
        }
        for class in self.waits.drain(..) {
            graph.wait(stuck, class);
        }
    }

    /// Adds the left side of each equation whose right side fits the class. `Err` is a demand to meet first.
    fn meet(
        &mut self,
        graph: &mut Graph,
        theory: &Theory,
        demand: Demand,
        stuck: Option<Id>,
    ) -> Result<Vec<Id>, Demand> {
        let mut added = Vec::new();
        let Some(family) = theory.family(demand.family) else { return Ok(added) };
        let candidates = match family.injective.is_empty() {
            true => (0..family.equations.len() as u32).collect(),
            false => family.results.matching(
                &[demand.class],
                |id| graph.symbol(id),
                |id| self.waits.push(id),
            ),
        };
        graph.analysis.budget.spend(candidates.len());
        for position in candidates.into_iter().map(|position| position as usize) {
            let equation = &family.equations[position];
            if equation.left_out().is_some()
                || family.injective.is_empty() && added.len() >= MAX_GUESSES
            {
                continue;
            }
            for mut slots in self.match_right(graph, theory, &equation.template, demand.class)? {
                if let Some(stuck) = stuck {
                    borrow_arguments(graph, &equation.template, stuck, &mut slots);
                }
                added.extend(add_left(graph, family, position, demand.class, slots));
            }
        }
        Ok(added)
    }

    /// The ways in which the right side might fit the class.
    fn match_right(
        &mut self,
        graph: &mut Graph,
        theory: &Theory,
        template: &Template,
        class: Id,
    ) -> Result<Vec<Vec<Id>>, Demand> {
        let slots = vec![unset(); template.parts.len()];
        let mut ways = vec![Way { slots, todo: vec![(template.right as u32, class)] }];
        let mut matches = Vec::new();
        let mut branches = 0;
        while let Some(mut way) = ways.pop() {
            let Some((position, class)) = way.todo.pop() else {
                matches.push(way.slots);
                continue;
            };
            let slot = &mut way.slots[position as usize];
            if *slot != unset() {
                ways.push(way);
                continue;
            }
            *slot = class;
            match (&template.parts[position as usize], graph.symbol(class)) {
                (Part::Var(_), _) => {}
                (Part::Constant(wanted), Symbol::Constant(constant)) if *wanted == constant => {}
                (Part::App([f, x]), Symbol::App(function, argument)) => {
                    way.todo.extend([(*f, function), (*x, argument)]);
                }
                (Part::Call(family, patterns), _) => {
                    let demand = Demand { family: *family, class: graph.find(class) };
                    let injective =
                        theory.family(*family).map_or(0, |family| family.injective.len());
                    let is_exact = injective > 0 && injective == patterns.len();
                    let calls = self.applications(graph, demand, is_exact)?;
                    if calls.is_empty() {
                        self.waits.push(class);
                    }
                    for (number, node) in calls.into_iter().enumerate() {
                        if number == 0 || branches < MAX_WAYS {
                            branches += number.min(1);
                            let mut branch = way.clone();
                            let arguments = graph.children(node).iter().copied();
                            branch.todo.extend(patterns.iter().copied().zip(arguments));
                            ways.push(branch);
                        }
                    }
                    // The call's variables may still come from elsewhere.
                    if is_exact || branches >= MAX_WAYS {
                        continue;
                    }
                    branches += 1;
                }
                (_, Symbol::Unknown) => {
                    self.waits.push(class);
                    continue;
                }
                _ => continue,
            }
            ways.push(way);
        }
        Ok(matches)
    }

    /// The applications of the family that are in the class, or were added in the hope of landing there.
    fn applications(
        &self,
        graph: &mut Graph,
        demand: Demand,
        is_exact: bool,
    ) -> Result<Vec<Id>, Demand> {
        if is_exact && let Some(&member) = self.members.get(&(demand.class, demand.family)) {
            return Ok(vec![member]);
        }
        let mut calls = self.found.get(&demand).ok_or(demand)?.clone();
        if !is_exact {
            let mut members: Vec<Id> = graph.members(demand.class).collect();
            graph.analysis.budget.spend(members.len() / MAX_GUESSES);
            members.retain(|&node| graph.id_to_node(node).family() == Some(demand.family));
            calls.append(&mut members);
        }
        // Keeping to the oldest makes the guessing end.
        calls.sort_unstable();
        calls.dedup();
        calls.truncate(MAX_GUESSES);
        Ok(calls)
    }
}

/// Gives the variables that are still unset the values that they have in the `stuck` application.
fn borrow_arguments(graph: &Graph, template: &Template, stuck: Id, slots: &mut [Id]) {
    let arguments = graph.children(stuck).iter().copied();
    let mut todo: Vec<(u32, Id)> = template.patterns().iter().copied().zip(arguments).collect();
    while let Some((position, class)) = todo.pop() {
        let slot = &mut slots[position as usize];
        if *slot == unset() {
            *slot = class;
            if let (Part::App([f, x]), Symbol::App(function, argument)) =
                (&template.parts[position as usize], graph.symbol(class))
            {
                todo.extend([(*f, function), (*x, argument)]);
            }
        }
    }
}

fn add_left(
    graph: &mut Graph,
    family: &Family,
    position: usize,
    class: Id,
    mut slots: Vec<Id>,
) -> Option<Id> {
    let template = &*family.equations[position].template;
    for (part, slot) in template.parts.iter().zip(&mut slots) {
        // The result does not depend on this variable, so any type will do.
        if matches!(part, Part::Var(_)) && *slot == unset() {
            *slot = graph.add_atom(TermId::UNIT);
        }
    }
    add_parts(graph, template, 0..template.left, &mut slots);
    let arguments: Vec<Id> = template.patterns().iter().map(|&part| slots[part as usize]).collect();
    // A term that stays stuck would be a new class without a head, and ask for another such term.
    if graph.head(class).is_none() && obstacle(graph, family, position, &arguments).is_some() {
        return None;
    }
    add_parts(graph, template, template.left..template.left + 1, &mut slots);
    Some(slots[template.left])
}
