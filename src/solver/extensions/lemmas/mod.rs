//! Lemmas: equations of any shape, instantiated wherever a side matches.
//!
//! They are applied in rounds, so that the axioms go first and a proof assumes no more than it must.
//! A side shaped like an axiom's waits as an axiom does, and is tried only at the nodes that the
//! worklist has shown. Any other may come to match after any union, so the whole e-graph is searched
//! for it, with a back-off if it is prolific.

mod matcher;
mod triggers;

use std::collections::BTreeMap;
use std::sync::Arc;

use egg::Id;
use rustc_hash::{FxHashMap, FxHashSet};

use self::matcher::{Matcher, canonical};
use self::triggers::{Positions, Triggers};
use super::inference::Inference;
use crate::solver::closure::extension::Extension;
use crate::solver::closure::extract::ids;
use crate::solver::closure::graph::{Closure, Graph, Ids};
use crate::solver::closure::matching::Slots;
use crate::solver::closure::rule::add_parts;
use crate::term::Template;
use crate::theory::Family;

/// The matches that a trigger may have in a round at first. It doubles each time that it is passed.
const FIRST_ALLOWANCE: usize = 1000;

/// What is tried and used at one node outside a round.
const MAX_EAGER_TRIES: usize = 64;
const MAX_EAGER_MATCHES: usize = 2;

/// The matches of each trigger.
type Matches = BTreeMap<u32, Vec<Slots>>;

#[derive(Clone, Debug, Default)]
pub(crate) struct Lemmas {
    /// The applications that the worklist has shown since the last round.
    shown: Vec<Id>,
    /// How often each trigger has passed its allowance.
    doublings: FxHashMap<u32, u32>,
    /// How many unions each lemma has made.
    pub unions: FxHashMap<usize, usize>,
}

impl Lemmas {
    fn allowance(&self, trigger: u32) -> usize {
        FIRST_ALLOWANCE << self.doublings.get(&trigger).map_or(0, |&times| times.min(24))
    }

    /// Adds both sides of an instance, and unites them. Returns whether they were different.
    fn apply(
        &mut self,
        graph: &mut Graph,
        (lemma, template): (usize, &Template),
        mut slots: Slots,
        node: Option<Id>,
    ) -> bool {
        add_parts(graph, template, 0..slots.len(), &mut slots);
        let (left, right) = (slots[template.left], slots[template.right]);
        if graph.same(left, right) {
            return false;
        }
        let nodes = graph.nodes().len();
        let is_allowed = match node {
            Some(node) => graph.analysis.begin_step(node),
            None => graph.analysis.budget.step(nodes),
        };
        if is_allowed {
            *self.unions.entry(lemma).or_default() += 1;
            graph.unite(left, right, |log| {
                Inference::Lemma { position: lemma as u32, slots: log.keep(&slots) }.into()
            });
        }
        true
    }

    /// `node` is the queued application that the matches are for, if there is one.
    fn apply_all(
        &mut self,
        graph: &mut Graph,
        triggers: &Triggers,
        matches: Matches,
        node: Option<Id>,
    ) -> bool {
        let theory = Arc::clone(&graph.analysis.theory);
        let mut changed = false;
        for (trigger, found) in matches {
            let lemma = triggers.list[trigger as usize].lemma;
            let template = &theory.lemmas()[lemma].equation.template;
            for slots in found {
                changed |= self.apply(graph, (lemma, template), slots, node);
                if !graph.analysis.budget.spend(1) {
                    node.into_iter().for_each(|node| graph.analysis.enqueue(node));
                    return true;
                }
            }
        }
        changed
    }

    fn search_all(&self, graph: &mut Graph, triggers: &Triggers) -> Matches {
        graph.metered(|graph, budget| {
            let mut matches = Matches::new();
            let mut seen = FxHashSet::default();
            budget.spend(graph.nodes().len() / 4);
            let mut matcher = Matcher::new(graph, budget);
            for node in ids(graph) {
                let candidates = triggers.deep(graph, node);
                if candidates.is_empty() || !seen.insert(canonical(graph, node)) {
                    continue;
                }
                for trigger in candidates {
                    let found = matches.entry(trigger).or_default();
                    let limit = self.allowance(trigger) + 1;
                    if found.len() < limit {
                        matcher.search(&triggers.list[trigger as usize], node, found, limit);
                    }
                }
                matcher.waits.clear();
            }
            matches
        })
    }
}

/// Tries the flat triggers at `node`, which then waits for what they lack, and briefly the `deep` ones.
fn search_at(
    graph: &mut Graph,
    triggers: &Triggers,
    node: Id,
    deep: Positions,
    matches: &mut Matches,
) {
    let mut waits = Vec::new();
    let flat = triggers.flat(graph, node, |class| waits.push(class));
    graph.metered(|graph, budget| {
        let mut matcher = Matcher::new(graph, budget);
        matcher.max_tries = MAX_EAGER_TRIES;
        for trigger in flat.into_iter().chain(deep) {
            let found = matches.entry(trigger).or_default();
            let limit = found.len() + MAX_EAGER_MATCHES;
            matcher.search(&triggers.list[trigger as usize], node, found, limit);
        }
        waits.append(&mut matcher.waits);
    });
    for class in waits {
        graph.wait(node, class);
    }
}

impl Extension for Lemmas {
    fn fork(&self) -> Box<dyn Extension> {
        Box::new(self.clone())
    }

    fn examine(&mut self, graph: &mut Graph, _: &Family, node: Id) {
        if !graph.analysis.is_sequential() {
            return self.shown.push(node);
        }
        let theory = Arc::clone(&graph.analysis.theory);
        let Some(triggers) = Triggers::of(&theory) else { return };
        let mut matches = Matches::new();
        search_at(graph, triggers, node, triggers.deep(graph, node), &mut matches);
        self.apply_all(graph, triggers, matches, Some(node));
    }

    fn is_active(&self, _: &Graph) -> bool {
        true
    }

    fn reads_every_term(&self) -> bool {
        true
    }

    fn round(&mut self, graph: &mut Graph, _: &[Ids]) -> bool {
        let theory = Arc::clone(&graph.analysis.theory);
        let Some(triggers) = Triggers::of(&theory) else { return false };
        let mut matches =
            if triggers.are_all_flat() { Matches::new() } else { self.search_all(graph, triggers) };
        let mut again = false;
        matches.retain(|&trigger, found| {
            let is_prolific = found.len() > self.allowance(trigger);
            if is_prolific {
                *self.doublings.entry(trigger).or_default() += 1;
                graph.analysis.budget.spend(found.len());
                again = true;
            }
            !is_prolific
        });
        let mut seen = FxHashSet::default();
        for &node in &self.shown {
            if seen.insert(canonical(graph, node)) {
                search_at(graph, triggers, node, Positions::new(), &mut matches);
            }
        }
        again |= self.apply_all(graph, triggers, matches, None);
        // After a limit, a fork may go on with them.
        if !graph.analysis.is_halted() {
            self.shown.clear();
        }
        again || !graph.clean
    }
}
