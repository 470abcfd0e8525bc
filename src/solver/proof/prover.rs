//! Builds a certificate from the log of unions.
//!
//! The same code runs twice. The first pass goes from the newest edge to the oldest and only marks
//! the edges that the wanteds rest on. The second goes from the oldest to the newest and writes their
//! steps, each after its premises. So nothing recurses on the depth of a proof.

use egg::{Id, Language};
use famsat_kernel::term::BottomUp;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::evaluated::Evaluated;
use super::forest::{Forest, Hop};
use crate::evidence::{Certificate, Step, Table, Type, leaf_entry, push_step};
use crate::solver::closure::graph::{Closure, Graph};
use crate::solver::closure::language::Node;
use crate::solver::closure::loaded::Loaded;
use crate::solver::closure::proof_log::ProofLog;
use crate::solver::search::run::Run;
use crate::term::{Pair, TermId, Terms};
use crate::theory::Problem;

/// A step, and whether to read it backwards. `None` is reflexivity.
pub(super) type Proof = Option<(u32, bool)>;

pub(super) fn reversed(proof: Proof) -> Proof {
    proof.map(|(step, backwards)| (step, !backwards))
}

#[derive(Clone, Copy)]
enum Memo {
    Unused,
    Marked,
    Written(Proof),
}

const MISSING: u32 = u32::MAX;

pub(super) struct Prover<'a> {
    pub graph: &'a Graph,
    pub log: &'a ProofLog,
    forest: &'a Forest,
    loader: &'a Loaded,
    pub problem: &'a Problem,
    pub terms: &'a Terms,
    pub writing: bool,
    pub table: Table<'a>,
    pub steps: Vec<Step>,
    /// For each edge, the proof from its first id to its second.
    edges: Vec<Memo>,
    /// For each id, the proof from it to its jump.
    jumps: Vec<Memo>,
    node_types: Vec<u32>,
    reflexivities: Vec<u32>,
    /// For each term of the input, the proof that it equals the term of its id.
    loaded: FxHashMap<TermId, Proof>,
    pub evaluated: Evaluated,
}

/// Writes the steps that `conclusions` asks for, which it runs once in each pass.
pub(super) fn prove<T>(
    certificate: &mut Certificate,
    run: &Run,
    problem: &Problem,
    terms: &Terms,
    conclusions: impl Fn(&mut Prover<'_>) -> T,
) -> T {
    let graph = &run.graph;
    let empty = ProofLog::default();
    let log = graph.analysis.log.as_ref().unwrap_or(&empty);
    let nodes = graph.nodes().len();
    let mut prover = Prover {
        graph,
        log,
        forest: &Forest::new(nodes, &log.edges),
        loader: &graph.analysis.loaded,
        problem,
        terms,
        writing: false,
        table: Table::new(&mut certificate.types),
        steps: std::mem::take(&mut certificate.steps),
        edges: vec![Memo::Unused; log.edges.len()],
        jumps: vec![Memo::Unused; nodes],
        node_types: vec![MISSING; nodes],
        reflexivities: vec![MISSING; nodes],
        loaded: FxHashMap::default(),
        evaluated: Evaluated::default(),
    };
    conclusions(&mut prover);
    for edge in (0..log.edges.len()).rev() {
        if let Memo::Marked = prover.edges[edge] {
            prover.justify(edge);
        }
    }
    prover.writing = true;
    prover.loaded.clear();
    for edge in 0..log.edges.len() {
        if let Memo::Marked = prover.edges[edge] {
            prover.edges[edge] = Memo::Written(prover.justify(edge));
        }
    }
    let result = conclusions(&mut prover);
    certificate.steps = prover.steps;
    result
}

impl Prover<'_> {
    /// Writes a step, unless this is the marking pass.
    #[inline]
    pub fn write(&mut self, step: impl FnOnce(&mut Self) -> Step) -> Proof {
        self.writing.then(|| {
            let step = step(self);
            (push_step(&mut self.steps, step), false)
        })
    }

    pub fn term_type(&mut self, term: TermId) -> u32 {
        self.table.term(self.terms, term)
    }

    pub fn node_type(&mut self, root: Id) -> u32 {
        let graph = self.graph;
        let children = |id: Id| graph.children(id).iter().copied();
        let mut walk = BottomUp::new(root);
        while self.writing
            && let Some(id) = walk.next(|id| self.node_types[usize::from(id)] != MISSING, children)
        {
            let parts: SmallVec<[u32; 4]> =
                children(id).map(|child| self.node_types[usize::from(child)]).collect();
            let entry = match *graph.id_to_node(id) {
                Node::Constant(leaf) | Node::Variable(leaf) => leaf_entry(self.terms, leaf),
                Node::App(_) => Type::App(parts[0], parts[1]),
                ref call => Type::Call(self.term_type(call.discriminant().0), parts.to_vec()),
            };
            self.node_types[usize::from(id)] = self.table.push(entry);
        }
        self.node_types[usize::from(root)]
    }

    /// The step for a proof that starts at the term of `id`.
    pub fn step(&mut self, proof: Proof, id: Id) -> u32 {
        let written = match proof {
            Some((step, false)) => return step,
            Some((step, true)) => self.write(|_| Step::Sym(step)),
            None if self.reflexivities[usize::from(id)] != MISSING => {
                return self.reflexivities[usize::from(id)];
            }
            None => self.write(|prover| Step::Refl(prover.node_type(id))),
        };
        let step = written.map_or(MISSING, |(step, _)| step);
        if proof.is_none() {
            self.reflexivities[usize::from(id)] = step;
        }
        step
    }

    #[inline]
    pub fn then(&mut self, first: Proof, second: Proof) -> Proof {
        match (first, second) {
            (None, only) | (only, None) => only,
            (Some((a, true)), Some((b, true))) => reversed(self.write(|_| Step::Trans(b, a))),
            _ => self.write(|prover| {
                Step::Trans(prover.step(first, Id::default()), prover.step(second, Id::default()))
            }),
        }
    }

    /// From the term of `node`, by a proof from each of its children.
    #[inline]
    pub fn congruence(
        &mut self,
        node: Id,
        mut child: impl FnMut(&mut Self, usize, Id) -> Proof,
    ) -> Proof {
        let node = self.graph.id_to_node(node);
        let children = node.children().iter().enumerate();
        let proofs: SmallVec<[Proof; 4]> = children.map(|(at, &id)| child(self, at, id)).collect();
        if proofs.iter().all(Option::is_none) {
            return None;
        }
        self.write(|prover| {
            let steps =
                proofs.iter().zip(node.children()).map(|(&proof, &id)| prover.step(proof, id));
            let steps: SmallVec<[u32; 4]> = steps.collect();
            match node.family() {
                Some(family) => Step::Call(prover.term_type(family), steps.to_vec()),
                None => Step::App(steps[0], steps[1]),
            }
        })
    }

    fn hop(&mut self, hop: Hop) -> Proof {
        match hop {
            Hop::Jump(id) if self.forest.vertex(id).jump != self.forest.vertex(id).parent => {
                match self.jumps[usize::from(id)] {
                    Memo::Written(proof) => proof,
                    Memo::Marked if !self.writing => None,
                    _ => {
                        // This recurses on the logarithm of the length of the jump.
                        let parent = self.forest.vertex(id).parent;
                        let halfway = self.forest.vertex(parent).jump;
                        let pieces = [Hop::Edge(id), Hop::Jump(parent), Hop::Jump(halfway)];
                        let pieces = pieces.map(|piece| self.hop(piece));
                        let proof =
                            pieces.into_iter().fold(None, |proof, piece| self.then(proof, piece));
                        self.jumps[usize::from(id)] =
                            if self.writing { Memo::Written(proof) } else { Memo::Marked };
                        proof
                    }
                }
            }
            Hop::Edge(id) | Hop::Jump(id) => {
                let edge = self.forest.vertex(id).edge as usize;
                match self.edges[edge] {
                    Memo::Written(proof) if self.log.edges[edge].0 == id => proof,
                    Memo::Written(proof) => reversed(proof),
                    _ => {
                        self.edges[edge] = Memo::Marked;
                        None
                    }
                }
            }
        }
    }

    /// Proves that the terms of two ids of one class are equal.
    #[inline]
    pub fn path(&mut self, from: Id, to: Id) -> Proof {
        if from == to {
            return None;
        }
        let (forest, mut upwards) = (self.forest, [None; 2]);
        forest.climb([from, to], |side, hop| {
            let next = self.hop(hop);
            upwards[side] = self.then(upwards[side], next);
        });
        self.then(upwards[0], reversed(upwards[1]))
    }

    /// From the term of the id of `root` to `root`. They differ where adding it found an equal node.
    fn reach_input(&mut self, root: TermId) -> Proof {
        let (terms, loader) = (self.terms, self.loader);
        let is_done = |prover: &Self, term: TermId| {
            terms.children(term).is_empty() || prover.loaded.contains_key(&term)
        };
        let children = |term: TermId| terms.children(term).iter().copied();
        let mut walk = BottomUp::new(root);
        while let Some(term) = walk.next(|term| is_done(self, term), children) {
            let proof = self.congruence(loader.get(term)?, |prover, position, child| {
                let part = terms.children(term)[position];
                let path = prover.path(child, loader.get(part)?);
                prover.then(path, prover.loaded.get(&part).copied().flatten())
            });
            self.loaded.insert(term, proof);
        }
        self.loaded.get(&root).copied().flatten()
    }

    /// `a`, then `b`, then `c` backwards.
    pub fn between(&mut self, a: Proof, b: Proof, c: Proof) -> Proof {
        let start = self.then(a, b);
        self.then(start, reversed(c))
    }

    /// The step that concludes an equation between two terms that were added, and are equal.
    pub fn equation(&mut self, (left, right): Pair) -> u32 {
        let [from, to] = [left, right].map(|side| self.loader.get(side).unwrap_or_default());
        let start = self.reach_input(left);
        let path = self.path(from, to);
        let end = self.reach_input(right);
        let proof = self.between(reversed(start), path, reversed(end));
        self.step(proof, from)
    }

    /// From the id of one term that was added to that of another, by a step that equates the terms.
    pub fn across(&mut self, sides: Pair, step: impl FnOnce(&mut Self) -> Step) -> Proof {
        self.across_by(sides, |prover| prover.write(step))
    }

    /// Likewise, by any proof.
    pub fn across_by(
        &mut self,
        (left, right): Pair,
        proof: impl FnOnce(&mut Self) -> Proof,
    ) -> Proof {
        let start = self.reach_input(left);
        let step = proof(self);
        let end = self.reach_input(right);
        self.between(start, step, end)
    }
}
