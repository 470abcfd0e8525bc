//! Builds a certificate from the log of unions.
//!
//! The same code runs twice. The first pass goes from the newest edge to the oldest and only marks
//! the edges that the wanteds rest on. The second goes from the oldest to the newest and writes their
//! steps, each after its premises. So nothing recurses on the depth of a proof.

use egg::{Id, Language};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::forest::{Forest, Hop};
use super::table::Table;
use crate::evidence::{self, Calculation, Certificate, Claim, Step, Type};
use crate::outcome::{Finding, Verdict};
use crate::solver::closure::graph::Graph;
use crate::solver::closure::language::Node;
use crate::solver::closure::loaded::Loaded;
use crate::solver::closure::proof_log::{ProofLog, Reason, Unfolding, Witness};
use crate::solver::extensions::inference::{Deduction, Inference, Rule};
use crate::solver::search::rounds::Contradiction;
use crate::solver::search::run::{Goal, Run};
use crate::term::{Pair, Part, Shape, Template, TermId, Terms};
use crate::theory::{Builtin, Problem};

/// A step, and whether to read it backwards. `None` is reflexivity.
type Proof = Option<(u32, bool)>;

fn reversed(proof: Proof) -> Proof {
    proof.map(|(step, backwards)| (step, !backwards))
}

#[derive(Clone, Copy)]
enum Memo {
    Unused,
    Marked,
    Written(Proof),
}

const MISSING: u32 = u32::MAX;

struct Prover<'a> {
    graph: &'a Graph,
    log: &'a ProofLog,
    forest: &'a Forest,
    loader: &'a Loaded,
    problem: &'a Problem,
    terms: &'a Terms,
    writing: bool,
    table: Table<'a>,
    steps: Vec<Step>,
    /// For each edge, the proof from its first id to its second.
    edges: Vec<Memo>,
    /// For each id, the proof from it to its jump.
    jumps: Vec<Memo>,
    node_types: Vec<u32>,
    reflexivities: Vec<u32>,
    /// For each term of the input, the proof that it equals the term of its id.
    loaded: FxHashMap<TermId, Proof>,
}

/// What a closure that assumes some cases shows.
#[derive(Clone, Copy)]
pub(crate) enum Leaf<'a> {
    Holds(&'a Goal),
    Absurd(&'a Contradiction),
}

/// Adds the proof of a leaf. Returns the step that concludes the goal, or else `True = False`.
pub(crate) fn certify_leaf(
    certificate: &mut Certificate,
    run: &Run,
    problem: &Problem,
    terms: &Terms,
    leaf: Leaf<'_>,
) -> u32 {
    prove(certificate, run, problem, terms, |prover| match leaf {
        Leaf::Holds(goal) => prover.equation(goal.sides),
        Leaf::Absurd(contradiction) => {
            let contradiction = prover.contradiction(contradiction);
            let proof = prover.write(|prover| {
                Step::Absurd(
                    contradiction,
                    prover.term_type(TermId::TRUE),
                    prover.term_type(TermId::FALSE),
                )
            });
            prover.step(proof, Id::default())
        }
    })
}

/// Adds to `certificate` the proofs that `run` has. There is a finding for each of its goals.
pub(crate) fn certify(
    certificate: &mut Certificate,
    run: &Run,
    problem: &Problem,
    terms: &Terms,
    findings: &[Finding],
    contradiction: Option<&Contradiction>,
) {
    let proved =
        || run.goals.iter().zip(findings).filter(|(_, finding)| finding.verdict == Verdict::Proved);
    let (claims, contradiction) = prove(certificate, run, problem, terms, |prover| {
        let claims: Vec<Claim> =
            proved().map(|(goal, finding)| prover.claim(goal, &finding.substitution)).collect();
        (claims, contradiction.map(|contradiction| prover.contradiction(contradiction)))
    });
    certificate.proved.extend(claims);
    certificate.contradiction = contradiction;
}

/// Writes the steps that `conclusions` asks for, which it runs once in each pass.
fn prove<T>(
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
    fn write(&mut self, step: impl FnOnce(&mut Self) -> Step) -> Proof {
        self.writing.then(|| {
            let step = step(self);
            self.steps.push(step);
            (self.steps.len() as u32 - 1, false)
        })
    }

    fn term_type(&mut self, term: TermId) -> u32 {
        self.table.term(self.terms, term)
    }

    fn node_type(&mut self, root: Id) -> u32 {
        let mut stack: SmallVec<[Id; 8]> = smallvec::smallvec![root];
        while let (true, Some(&id)) = (self.writing, stack.last()) {
            let (node, height) = (self.graph.id_to_node(id), stack.len());
            if self.node_types[usize::from(id)] == MISSING {
                stack.extend(
                    node.children()
                        .iter()
                        .copied()
                        .filter(|&child| self.node_types[usize::from(child)] == MISSING),
                );
                if stack.len() > height {
                    continue;
                }
                let shape = match *node {
                    Node::Constant(leaf) | Node::Variable(leaf) => match self.terms.shape(leaf) {
                        Shape::Atom(atom, text) => Type::atom(atom, text),
                        _ => Type::Con(String::new()),
                    },
                    Node::App([function, argument]) => Type::App(
                        self.node_types[usize::from(function)],
                        self.node_types[usize::from(argument)],
                    ),
                    _ => Type::Call(
                        self.term_type(node.discriminant().0),
                        node.children()
                            .iter()
                            .map(|&child| self.node_types[usize::from(child)])
                            .collect(),
                    ),
                };
                self.node_types[usize::from(id)] = self.table.push(shape);
            }
            stack.pop();
        }
        self.node_types[usize::from(root)]
    }

    /// The step for a proof that starts at the term of `id`.
    fn step(&mut self, proof: Proof, id: Id) -> u32 {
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
    fn then(&mut self, first: Proof, second: Proof) -> Proof {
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
    fn congruence(
        &mut self,
        node: Id,
        mut child: impl FnMut(&mut Self, usize, Id) -> Proof,
    ) -> Proof {
        let node = self.graph.id_to_node(node);
        let proofs: SmallVec<[Proof; 4]> = node
            .children()
            .iter()
            .enumerate()
            .map(|(position, &id)| child(self, position, id))
            .collect();
        if proofs.iter().all(Option::is_none) {
            return None;
        }
        self.write(|prover| {
            let steps: SmallVec<[u32; 4]> = proofs
                .iter()
                .zip(node.children())
                .map(|(&proof, &id)| prover.step(proof, id))
                .collect();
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
                        let pieces = [
                            Hop::Edge(id),
                            Hop::Jump(parent),
                            Hop::Jump(self.forest.vertex(parent).jump),
                        ]
                        .map(|piece| self.hop(piece));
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

    /// From the term of one id to that of another in its class.
    #[inline]
    fn path(&mut self, from: Id, to: Id) -> Proof {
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
        let is_done = |prover: &Self, term: &TermId| {
            terms.children(*term).is_empty() || prover.loaded.contains_key(term)
        };
        let mut stack: SmallVec<[TermId; 8]> = smallvec::smallvec![root];
        while let Some(&term) = stack.last() {
            let (children, height) = (terms.children(term), stack.len());
            if !is_done(self, &term) {
                stack.extend(children.iter().copied().filter(|child| !is_done(self, child)));
                if stack.len() > height {
                    continue;
                }
                let proof = self.congruence(loader.get(term)?, |prover, position, child| {
                    let path = prover.path(child, loader.get(children[position])?);
                    prover.then(path, prover.loaded.get(&children[position]).copied().flatten())
                });
                self.loaded.insert(term, proof);
            }
            stack.pop();
        }
        self.loaded.get(&root).copied().flatten()
    }

    /// `a`, then `b`, then `c` backwards.
    fn between(&mut self, a: Proof, b: Proof, c: Proof) -> Proof {
        let start = self.then(a, b);
        self.then(start, reversed(c))
    }

    /// For each entry, its type and the proof from the term of its id to that type.
    fn unfold(&mut self, unfolding: &Unfolding) -> Vec<(u32, Proof)> {
        let mut done: Vec<(u32, Proof)> = Vec::with_capacity(unfolding.entries.len());
        for &(id, children) in &unfolding.entries {
            let proof = children.and_then(|children| {
                self.congruence(id, |prover, position, child| {
                    let path = prover.path(child, unfolding.entries[children[position]].0);
                    prover.then(path, done[children[position]].1)
                })
            });
            done.push(match (proof, children) {
                (Some(_), Some([function, argument])) => {
                    (self.table.push(Type::App(done[function].0, done[argument].0)), proof)
                }
                _ => (self.node_type(id), None),
            });
        }
        done
    }

    /// From the id of the left side to that of the right, through the step that `rule` makes of the values
    /// and of the premises that show apartness.
    fn instance(
        &mut self,
        template: &Template,
        slots: u32,
        unfolding: Option<&Unfolding>,
        rule: impl FnOnce(&mut Self, Vec<u32>, Vec<u32>) -> Step,
    ) -> Proof {
        let slots = &self.log.slots[slots as usize..][..template.parts.len()];
        let unfolded = unfolding.map(|unfolding| (unfolding, self.unfold(unfolding)));
        let (mut proofs, mut values) = (SmallVec::<[Proof; 16]>::new(), Vec::new());
        for (part, &id) in template.parts.iter().zip(slots) {
            let proof = match (part, &unfolded) {
                (Part::Var(number), Some((unfolding, done))) => {
                    let entry = unfolding.values[*number as usize];
                    values.extend(self.writing.then_some(done[entry].0));
                    let path = self.path(id, unfolding.entries[entry].0);
                    self.then(path, done[entry].1)
                }
                (Part::Var(_), None) => {
                    values.extend(self.writing.then(|| self.node_type(id)));
                    None
                }
                _ => self.congruence(id, |prover, position, child| {
                    let at = part.children()[position] as usize;
                    let path = prover.path(child, slots[at]);
                    prover.then(path, proofs[at])
                }),
            };
            proofs.push(proof);
        }
        let mut premises = Vec::new();
        if let Some((unfolding, done)) = &unfolded {
            premises.extend(
                unfolding.witnesses.iter().map(|witness| self.witness(witness, unfolding, done)),
            );
        }
        let step = self.write(|prover| rule(prover, values, premises));
        self.between(proofs[template.left], step, proofs[template.right])
    }

    /// The step that gives the witness its value, with its arguments as they are `done` unfolding.
    fn witness(&mut self, witness: &Witness, unfolding: &Unfolding, done: &[(u32, Proof)]) -> u32 {
        let unfolded = self.congruence(witness.node, |prover, position, child| {
            let entry = witness.arguments[position];
            let path = prover.path(child, unfolding.entries[entry].0);
            prover.then(path, done[entry].1)
        });
        let value = self.path(witness.node, witness.value);
        let proof = self.then(reversed(unfolded), value);
        self.step(proof, witness.node)
    }

    /// From the first id of an edge to the second.
    fn justify(&mut self, edge: usize) -> Proof {
        let ((from, to), graph, theory) = (self.log.edges[edge], self.graph, &self.problem.theory);
        match self.log.reasons[edge] {
            Reason::Congruence => self.congruence(from, |prover, position, child| {
                prover.path(child, graph.id_to_node(to).children()[position])
            }),
            Reason::Local(position) => {
                self.across(self.problem.locals[position as usize].sides, |_| Step::Local(position))
            }
            Reason::Assumption(sides) => self.across(sides, |prover| {
                Step::Assume(prover.term_type(sides.0), prover.term_type(sides.1))
            }),
            Reason::Decomposition { first, second, position } => {
                let rule = if position == 0 { Step::Left } else { Step::Right };
                self.inside((first, second), rule)
            }
            Reason::Axiom { family, position, slots, ref unfolding } => {
                let template = &theory.family(family)?.equations[position as usize].template;
                self.instance(template, slots, unfolding.as_deref(), |prover, values, premises| {
                    match premises.is_empty() {
                        true => Step::Axiom(prover.term_type(family), position, values),
                        false => Step::Apart(prover.term_type(family), position, values, premises),
                    }
                })
            }
            ref reason @ Reason::Extension(_) => self.inference(Inference::of(reason)?, (from, to)),
        }
    }

    /// Equates two parts of two nodes in one class, by a `rule` on the proof between the nodes.
    fn inside(&mut self, (first, second): (Id, Id), rule: impl FnOnce(u32) -> Step) -> Proof {
        let (premise, backwards) = self.path(first, second)?;
        let step = self.write(|_| rule(premise));
        if backwards { reversed(step) } else { step }
    }

    fn inference(&mut self, inference: &Inference, (from, to): (Id, Id)) -> Proof {
        let graph = self.graph;
        let theory = &self.problem.theory;
        match *inference {
            Inference::Injectivity { first, second, position } => {
                self.inside((first, second), |premise| Step::Injective(premise, position))
            }
            Inference::Lemma { position, slots } => self.instance(
                &theory.lemmas[position as usize].equation.template,
                slots,
                None,
                |_, values, _| Step::Lemma(position, values),
            ),
            Inference::Terms(ref deduction) => self.deduction(deduction),
            Inference::Evaluation { operands } => {
                let literals = self.congruence(from, |prover, position, child| {
                    prover.path(child, operands[position])
                });
                let step = self.write(|prover| {
                    let (family, arity) = graph.id_to_node(from).discriminant();
                    let call = Type::Call(
                        prover.term_type(family),
                        operands[..arity].iter().map(|&id| prover.node_type(id)).collect(),
                    );
                    Step::Eval(prover.table.push(call), prover.node_type(to))
                });
                self.then(literals, step)
            }
            Inference::Inversion { sum, known, total, position } => {
                let literal = self.congruence(sum, |prover, at, child| {
                    if at as u32 == position { prover.path(child, known) } else { None }
                });
                let value = self.path(sum, total);
                let premise = self.then(reversed(literal), value);
                let is_sum = graph.id_to_node(sum).family() == Some(Builtin::Add.name());
                let rule = if is_sum { Step::Invert } else { Step::Strip };
                self.write(|prover| rule(prover.step(premise, sum), 1 - position))
            }
        }
    }

    /// The step that concludes an equation between two terms that were added, and are equal.
    fn equation(&mut self, (left, right): Pair) -> u32 {
        let [from, to] = [left, right].map(|side| self.loader.get(side).unwrap_or_default());
        let start = self.reach_input(left);
        let path = self.path(from, to);
        let end = self.reach_input(right);
        let proof = self.between(reversed(start), path, reversed(end));
        self.step(proof, from)
    }

    /// From the id of one term that was added to that of another, by a step that equates the terms.
    fn across(&mut self, (left, right): Pair, step: impl FnOnce(&mut Self) -> Step) -> Proof {
        let start = self.reach_input(left);
        let step = self.write(step);
        let end = self.reach_input(right);
        self.between(start, step, end)
    }

    fn deduction(&mut self, Deduction { rule, premises, conclusion }: &Deduction) -> Proof {
        let premises: Vec<u32> = premises.iter().map(|&premise| self.equation(premise)).collect();
        self.across(*conclusion, |prover| match rule {
            Rule::Unpack(position) => Step::Unpack(premises[0], *position),
            Rule::Pack(constraint) => Step::Pack(prover.term_type(*constraint), premises),
            Rule::Arithmetic(rows) => Step::Arithmetic(Box::new(Calculation {
                conclusion: (prover.term_type(conclusion.0), prover.term_type(conclusion.1)),
                rows: rows.iter().map(|row| row.map(|term| prover.term_type(term))).collect(),
                premises,
            })),
        })
    }

    fn claim(&mut self, goal: &Goal, substitution: &[Pair]) -> Claim {
        let step = self.equation(goal.sides);
        let substitution = self.table.substitution(self.terms, substitution);
        Claim { wanted: goal.wanted as u32, step, substitution }
    }

    fn contradiction(&mut self, contradiction: &Contradiction) -> evidence::Contradiction {
        match *contradiction {
            Contradiction::Clash(first, second) => {
                let proof = self.path(first, second);
                evidence::Contradiction::Clash(self.step(proof, first))
            }
            Contradiction::Cycle(ref cycle) => {
                // Start from the child that closes the cycle, and unfold once round back to it.
                let child = |&(head, position): &(Id, usize)| {
                    self.graph.id_to_node(head).children()[position]
                };
                let children: Vec<Id> = cycle.iter().map(child).collect();
                let mut inside = None;
                for (at, &(head, position)) in cycle.iter().enumerate().rev() {
                    let unfolded =
                        self.congruence(head, |_, other, _| inside.filter(|_| other == position));
                    let entry = self.path(children[(at + cycle.len() - 1) % cycle.len()], head);
                    inside = self.then(entry, unfolded);
                }
                evidence::Contradiction::Cycle(self.step(inside, children[0]))
            }
        }
    }
}
