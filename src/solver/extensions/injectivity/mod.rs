//! Injective families: equal results give equal arguments.

mod preimage;

use egg::Id;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use self::preimage::{Demand, Members, Preimages};
use super::inference::Inference;
use crate::solver::closure::decompose::unify;
use crate::solver::closure::extension::Extension;
use crate::solver::closure::graph::{Closure, Graph, Ids};
use crate::term::TermId;
use crate::theory::{Family, Theory};

/// The demands that are met for one application outside a round.
const MAX_EAGER_DEMANDS: usize = 16;

#[derive(Clone, Debug, Default)]
pub(super) struct Injectivity {
    /// Whether some preimage may have to be guessed.
    guesses: bool,
    members: Members,
    /// The injective families that the closure has calls of.
    families: IndexSet<TermId, FxBuildHasher>,
}

impl Injectivity {
    pub fn new(theory: &Theory) -> Self {
        Self { guesses: theory.has_loose_injective, ..Self::default() }
    }

    /// Each stuck application, with a class that it is in or that a goal sets it against.
    fn demands(&self, graph: &Graph, goals: &[Ids]) -> Vec<(Demand, Id)> {
        let mut demands = Vec::new();
        for (&(class, family), &node) in &self.members {
            if graph.find(class) == class && graph.is_unreduced(node) {
                demands.push((Demand { family, class }, node));
            }
        }
        for &goal in goals {
            // A clash refutes the goal, whatever is added.
            let _ = unify(graph, goal, |(left, right), pairs| {
                self.implied(graph, (left, right), pairs);
                for &family in &self.families {
                    let member = |class: Id| self.members.get(&(class, family)).copied();
                    for (holder, class) in [(left, right), (right, left)] {
                        if let (Some(node), None) = (member(holder), member(class))
                            && graph.is_unreduced(node)
                        {
                            demands.push((Demand { family, class }, node));
                        }
                    }
                }
            });
        }
        demands.sort_unstable();
        demands
    }

    /// For each injective family that both classes hold, the arguments of an application from each.
    fn shared<'a>(
        &'a self,
        graph: &'a Graph,
        (first, second): Ids,
    ) -> impl Iterator<Item = (&'a Family, &'a [Id], &'a [Id])> {
        self.families.iter().filter_map(move |&name| {
            let arguments = |class: Id| {
                let node = self.members.get(&(graph.find(class), name))?;
                Some(graph.children(*node))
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
            if graph.analysis.is_sequential()
                && graph.is_unreduced(node)
                && graph.head(class).is_some()
            {
                let demand = Demand { family: family.name, class };
                Preimages::new(&self.members, MAX_EAGER_DEMANDS).add(graph, demand, node);
            }
            return graph.wait(node, class);
        }
        for &position in &family.injective {
            let [a, b] = [first, node].map(|id| graph.children(id)[position]);
            let inference =
                Inference::Injectivity { first, second: node, position: position as u32 };
            graph.unite(a, b, |_| inference.into());
        }
    }

    fn is_active(&self, _: &Graph) -> bool {
        !self.families.is_empty()
    }

    fn reads_every_term(&self) -> bool {
        self.guesses
    }

    fn round(&mut self, graph: &mut Graph, goals: &[Ids]) -> bool {
        let before = graph.nodes().len();
        graph.analysis.budget.spend(before / 4);
        let mut preimages = Preimages::new(&self.members, usize::MAX);
        for (demand, node) in self.demands(graph, goals) {
            preimages.add(graph, demand, node);
        }
        graph.nodes().len() > before
    }

    fn implied(&self, graph: &Graph, classes: Ids, pairs: &mut Vec<Ids>) {
        for (family, these, those) in self.shared(graph, classes) {
            let pair = |&at: &usize| (graph.find(these[at]), graph.find(those[at]));
            pairs.extend(family.injective.iter().map(pair));
        }
    }

    /// Only where the other arguments agree do the injective ones say as much as the whole.
    fn equivalent(&self, graph: &Graph, classes: Ids) -> Option<Vec<Ids>> {
        if graph.head(classes.0).or(graph.head(classes.1)).is_some() {
            return None;
        }
        let (_, these, those) = self.shared(graph, classes).find(|(family, these, those)| {
            (0..family.arity)
                .all(|at| family.injective.contains(&at) || graph.same(these[at], those[at]))
        })?;
        Some(these.iter().copied().zip(those.iter().copied()).collect())
    }
}
