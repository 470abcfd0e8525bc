//! Lemmas, as rewrites with egg's general pattern matcher and a back-off for the prolific ones.

use std::sync::Arc;

use egg::{
    Applier, ENodeOrVar, Id, Language, Pattern, PatternAst, Rewrite, SearchMatches, Subst, Symbol,
    Var,
};

use super::inference::Inference;
use crate::solver::closure::extension::Extension;
use crate::solver::closure::graph::{Closure, Graph, Ids, State};
use crate::solver::closure::language::Node;
use crate::solver::closure::matching::{Slots, unset};
use crate::solver::closure::proof_log::ProofLog;
use crate::solver::closure::rule::{NAME, add_parts};
use crate::term::Template;
use crate::theory::{Family, Lemma, Theory};

/// The matches that a lemma may have in a round at first. It doubles each time that it is passed.
const FIRST_ALLOWANCE: usize = 1000;

struct Instantiate {
    lemma: u32,
    template: Arc<Template>,
}

impl Applier<Node, State> for Instantiate {
    fn apply_one(
        &self,
        graph: &mut Graph,
        class: Id,
        subst: &Subst,
        _: Option<&PatternAst<Node>>,
        _: Symbol,
    ) -> Vec<Id> {
        let template = &*self.template;
        let value = |position: usize| subst.get(Var::from_u32(position as u32)).copied();
        let mut slots: Slots = (0..template.parts.len())
            .map(|position| value(position).unwrap_or_else(unset))
            .collect();
        add_parts(graph, template, 0..slots.len(), &mut slots);
        let reason = |log: &mut ProofLog| {
            Inference::Lemma { position: self.lemma, slots: log.keep(&slots) }.into()
        };
        if graph.unite(slots[template.left], slots[template.right], reason) {
            vec![class]
        } else {
            Vec::new()
        }
    }
}

fn pattern(template: &Template, side: usize) -> Pattern<Node> {
    let mut ast = PatternAst::default();
    let mut ids = vec![unset(); template.parts.len()];
    for (position, _) in
        template.occurrences(side).into_iter().enumerate().filter(|&(_, count)| count > 0)
    {
        let part = &template.parts[position];
        let variable = || ENodeOrVar::Var(Var::from_u32(position as u32));
        ids[position] = ast.add(Node::of(part, &ids).map_or_else(variable, ENodeOrVar::ENode));
    }
    Pattern::new(ast)
}

/// One rewrite for each usable direction.
fn rewrites(lemma: &Lemma, position: usize) -> &[Rewrite<Node, State>] {
    let template = &lemma.equation.template;
    let compiled = lemma.equation.compiled.get(|| {
        let sides = [(lemma.forward, template.left), (lemma.backward, template.right)]
            .into_iter()
            .filter(|(usable, _)| *usable);
        let applier = || Instantiate { lemma: position as u32, template: Arc::clone(template) };
        sides
            .map(|(_, side)| Rewrite::new(*NAME, pattern(template, side), applier()).ok())
            .collect::<Option<Vec<_>>>()
    });
    compiled.map_or(&[], Vec::as_slice)
}

/// Stops after `limit` matches, or when the time is gone.
fn search<'a>(
    graph: &Graph,
    rewrite: &'a Rewrite<Node, State>,
    mut limit: usize,
) -> Vec<SearchMatches<'a, Node>> {
    let mut budget = graph.analysis.budget.clone();
    let Some(ENodeOrVar::ENode(root)) =
        rewrite.searcher.get_pattern_ast().and_then(|ast| ast.last())
    else {
        return Vec::new();
    };
    let mut found = Vec::new();
    for class in graph.classes_for_op(&root.discriminant()).into_iter().flatten() {
        if limit == 0 || !budget.has_time() {
            break;
        }
        if let Some(matches) = rewrite.searcher.search_eclass_with_limit(graph, class, limit) {
            limit -= matches.substs.len();
            found.push(matches);
        }
    }
    found
}

#[derive(Clone, Debug)]
pub(crate) struct Lemmas {
    /// For each lemma, how often its allowance has doubled.
    doublings: Vec<u32>,
    /// For each lemma, the unions that it made.
    pub unions: Vec<usize>,
}

impl Lemmas {
    pub fn new(theory: &Theory) -> Self {
        Self { doublings: vec![0; theory.lemmas.len()], unions: vec![0; theory.lemmas.len()] }
    }
}

impl Extension for Lemmas {
    fn fork(&self) -> Box<dyn Extension> {
        Box::new(self.clone())
    }

    fn examine(&mut self, _: &mut Graph, _: &Family, _: Id) {}

    fn is_active(&self) -> bool {
        true
    }

    fn round(&mut self, graph: &mut Graph, _: &[Ids]) -> bool {
        let theory = Arc::clone(&graph.analysis.theory);
        let (mut again, mut accepted) = (false, Vec::new());
        let mut effort = graph.nodes().len() / 4;
        for (position, lemma) in theory.lemmas.iter().enumerate() {
            for rewrite in rewrites(lemma, position) {
                let allowance = FIRST_ALLOWANCE << self.doublings[position].min(24);
                let matches = search(graph, rewrite, allowance + 1);
                let count: usize = matches.iter().map(|found| found.substs.len()).sum();
                effort += count;
                if count > allowance {
                    self.doublings[position] += 1;
                    again = true;
                } else {
                    accepted.push((position, rewrite, matches));
                }
            }
        }
        let instances = accepted.iter().flat_map(|(position, rewrite, matches)| {
            matches.iter().flat_map(move |found| {
                found.substs.iter().map(move |subst| (*position, rewrite, found.eclass, subst))
            })
        });
        for (tick, (position, rewrite, class, subst)) in instances.enumerate() {
            let nodes = graph.nodes().len();
            let budget = &mut graph.analysis.budget;
            if again && !budget.has_room(nodes) || tick % 1024 == 1023 && !budget.has_time() {
                break;
            } else if !rewrite.applier.apply_one(graph, class, subst, None, rewrite.name).is_empty()
            {
                let size = graph.nodes().len();
                graph.analysis.budget.work.step(size);
                self.unions[position] += 1;
                again = true;
            }
        }
        graph.analysis.budget.spend(effort);
        // A search that the clock cut short shows nothing about saturation.
        again || !graph.clean || !graph.analysis.budget.has_time()
    }
}
