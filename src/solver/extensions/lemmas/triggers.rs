//! The sides of lemmas that are matched, indexed by what they start with.

use egg::{Id, Language};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::solver::closure::graph::{Closure, Graph};
use crate::term::{Part, TermId};
use crate::theory::{Index, Matching, Theory, directions};

pub(super) struct Trigger {
    pub lemma: usize,
    /// The parts of the side that are no variables, each before its children.
    pub parts: Vec<usize>,
}

pub(super) type Positions = SmallVec<[u32; 4]>;

#[derive(Default)]
pub(super) struct Triggers {
    pub list: Vec<Trigger>,
    /// Those shaped like the left side of an axiom, by family. Each matches a node in one way at most.
    flat: FxHashMap<TermId, Index>,
    /// The others that start with a family.
    nested: FxHashMap<TermId, Index>,
    /// The triggers that start with a constructor or an application.
    rigid: Option<Index>,
}

impl Triggers {
    /// Built once for all problems.
    pub fn of(theory: &Theory) -> Option<&Self> {
        theory.compiled_lemmas.get(|| {
            let mut triggers = Self::default();
            for (position, lemma) in theory.lemmas().iter().enumerate() {
                let template = &lemma.equation.template;
                for (usable, side) in
                    directions(lemma).into_iter().zip([template.left, template.right])
                {
                    if usable {
                        triggers.add(theory, position, side);
                    }
                }
            }
            Some(triggers)
        })
    }

    fn add(&mut self, theory: &Theory, lemma: usize, side: usize) {
        let template = &theory.lemmas()[lemma].equation.template;
        let counts = template.occurrences(side);
        let is_matched =
            |&part: &usize| counts[part] > 0 && !matches!(template.parts[part], Part::Var(_));
        let parts: Vec<usize> = (0..=side).rev().filter(is_matched).collect();
        let has_inner_call =
            parts[1..].iter().any(|&part| matches!(template.parts[part], Part::Call(..)));
        let position = self.list.len() as u32;
        let root = template.sources[side];
        match template.parts[side] {
            Part::Call(family, _) => {
                // The worklist shows no extension an application of an unread name.
                let is_flat = !has_inner_call && theory.family(family).is_some();
                let table = if is_flat { &mut self.flat } else { &mut self.nested };
                let patterns = theory.terms.children(root);
                table.entry(family).or_default().insert(&theory.terms, patterns, position);
            }
            _ => self.rigid.get_or_insert_default().insert(&theory.terms, &[root], position),
        }
        self.list.push(Trigger { lemma, parts });
    }

    pub fn are_all_flat(&self) -> bool {
        self.nested.is_empty() && self.rigid.is_none()
    }

    /// The flat triggers that might match at `node`. `waits` hears of each class whose head could add to them.
    pub fn flat(&self, graph: &Graph, node: Id, waits: impl FnMut(Id)) -> Positions {
        by_family(&self.flat, graph, node, waits)
    }

    /// The other triggers that might match at `node`.
    pub fn deep(&self, graph: &Graph, node: Id) -> Positions {
        match &self.rigid {
            Some(index) if graph.head(node) == Some(node) => {
                index.matching(&[node], |id| graph.symbol(id), |_| {})
            }
            _ => by_family(&self.nested, graph, node, |_| {}),
        }
    }
}

fn by_family(
    table: &FxHashMap<TermId, Index>,
    graph: &Graph,
    node: Id,
    waits: impl FnMut(Id),
) -> Positions {
    let node = graph.id_to_node(node);
    let index = node.family().and_then(|family| table.get(&family));
    index.map_or_else(Positions::new, |index| {
        index.matching(node.children(), |id| graph.symbol(id), waits)
    })
}
