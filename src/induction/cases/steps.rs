//! The steps of one case's proof, in which a type is the id of its term.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::evidence::{Step, push_step, renumbered};
use crate::term::{Pair, Shape, TermId, Terms, post_order};

/// An equation with its proof.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fact {
    pub left: TermId,
    pub right: TermId,
    /// `None` if the sides are the same.
    step: Option<u32>,
}

pub(crate) fn id(term: TermId) -> u32 {
    term.index() as u32
}

pub(crate) fn ids(terms: &[TermId]) -> Vec<u32> {
    terms.iter().copied().map(id).collect()
}

impl Fact {
    pub fn trivial(term: TermId) -> Self {
        Self { left: term, right: term, step: None }
    }

    pub fn sides(self) -> Pair {
        (self.left, self.right)
    }
}

#[derive(Default)]
pub(crate) struct Steps(Vec<Step>);

impl Steps {
    pub fn add(&mut self, (left, right): Pair, step: Step) -> Fact {
        Fact { left, right, step: Some(push_step(&mut self.0, step)) }
    }

    /// The position of its step.
    pub fn cite(&mut self, fact: Fact) -> u32 {
        fact.step.unwrap_or_else(|| push_step(&mut self.0, Step::Refl(id(fact.left))))
    }

    pub fn reversed(&mut self, fact: Fact) -> Fact {
        fact.step.map_or(fact, |step| self.add((fact.right, fact.left), Step::Sym(step)))
    }

    pub fn then(&mut self, first: Fact, second: Fact) -> Fact {
        match (first.step, second.step) {
            (None, _) => second,
            (_, None) => first,
            _ if first.left == second.right => Fact::trivial(first.left),
            (Some(a), Some(b)) => self.add((first.left, second.right), Step::Trans(a, b)),
        }
    }

    /// From two facts with the same right side, that their left sides are equal.
    pub fn meet(&mut self, first: Fact, second: Fact) -> Fact {
        let back = self.reversed(second);
        self.then(first, back)
    }

    /// `term` with each child replaced as its fact says.
    pub fn congruence(&mut self, terms: &mut Terms, term: TermId, children: &[Fact]) -> Fact {
        if children.iter().all(|child| child.left == child.right) {
            return Fact::trivial(term);
        }
        let results: SmallVec<[TermId; 4]> = children.iter().map(|child| child.right).collect();
        let right = terms.rebuild(term, &results);
        let step = match terms.shape(term) {
            Shape::Call(family, _) => {
                Step::Call(id(family), children.iter().map(|&child| self.cite(child)).collect())
            }
            _ => Step::App(self.cite(children[0]), self.cite(children[1])),
        };
        self.add((term, right), step)
    }

    /// `root` with the left side of `fact` replaced everywhere.
    pub fn within(&mut self, terms: &mut Terms, root: TermId, fact: Fact) -> Fact {
        let mut changed: FxHashMap<TermId, Fact> = FxHashMap::default();
        changed.insert(fact.left, fact);
        for term in terms.subterms([root]).into_iter().filter(|&term| term > fact.left) {
            if terms.children(term).iter().any(|child| changed.contains_key(child)) {
                let of =
                    |&child: &TermId| changed.get(&child).copied().unwrap_or(Fact::trivial(child));
                let children: Vec<Fact> = terms.children(term).iter().map(of).collect();
                changed.insert(term, self.congruence(terms, term, &children));
            }
        }
        changed.get(&root).copied().unwrap_or(Fact::trivial(root))
    }

    /// Adds a proof of `sides` whose locals are these facts.
    pub fn import(&mut self, proof: &[Step], locals: &[Fact], sides: Pair) -> Fact {
        let mut positions: Vec<u32> = Vec::with_capacity(proof.len());
        for step in proof {
            let fact = match renumbered(step, |term| term, |premise| positions[premise as usize]) {
                Step::Local(position) => locals[position as usize],
                step => self.add(sides, step),
            };
            positions.push(self.cite(fact));
        }
        Fact { left: sides.0, right: sides.1, step: positions.last().copied() }
    }

    /// The steps that `fact` rests on. Its own is the last.
    pub fn extract(&mut self, fact: Fact) -> Vec<Step> {
        let root = self.cite(fact);
        needed(&self.0, root, |term| term)
    }
}

/// The steps that the one at `root` rests on, with their types converted.
pub(crate) fn needed(steps: &[Step], root: u32, mut ty: impl FnMut(u32) -> u32) -> Vec<Step> {
    let premises = |step: u32, found: &mut Vec<u32>| found.extend(steps[step as usize].premises());
    let mut order = post_order([root], premises).unwrap_or_default();
    order.sort_unstable();
    let position = |premise: u32| order.partition_point(|&step| step < premise) as u32;
    order.iter().map(|&step| renumbered(&steps[step as usize], &mut ty, position)).collect()
}
