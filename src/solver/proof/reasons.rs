//! The step for each reason that a union can have.

use egg::{Id, Language};
use smallvec::SmallVec;

use super::prover::{Proof, Prover, reversed};
use crate::evidence::{Calculation, Step, Type};
use crate::solver::closure::graph::Closure;
use crate::solver::closure::proof_log::{Reason, Unfolding, Witness};
use crate::solver::extensions::inference::{Deduction, Inference, Rule};
use crate::term::{Part, Template};
use crate::theory::Builtin;

impl Prover<'_> {
    /// From the term of `node` to that with the types of these `entries` for its children.
    fn unfolded(
        &mut self,
        node: Id,
        entries: &[usize],
        unfolding: &Unfolding,
        done: &[(u32, Proof)],
    ) -> Proof {
        self.congruence(node, |prover, position, child| {
            let path = prover.path(child, unfolding.entries[entries[position]].0);
            prover.then(path, done[entries[position]].1)
        })
    }

    /// For each entry, its type and the proof from the term of its id to that type.
    fn unfold(&mut self, unfolding: &Unfolding) -> Vec<(u32, Proof)> {
        let mut done: Vec<(u32, Proof)> = Vec::with_capacity(unfolding.entries.len());
        for &(id, children) in &unfolding.entries {
            let proof =
                children.and_then(|children| self.unfolded(id, &children, unfolding, &done));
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
                    if self.writing {
                        values.push(done[entry].0);
                    }
                    let path = self.path(id, unfolding.entries[entry].0);
                    self.then(path, done[entry].1)
                }
                (Part::Var(_), None) => {
                    if self.writing {
                        values.push(self.node_type(id));
                    }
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
        let unfolded = self.unfolded(witness.node, &witness.arguments, unfolding, done);
        let value = self.path(witness.node, witness.value);
        let proof = self.then(reversed(unfolded), value);
        self.step(proof, witness.node)
    }

    /// Proves that the term of an edge's first id equals that of its second.
    pub fn justify(&mut self, edge: usize) -> Proof {
        let ((from, to), graph, theory) = (self.log.edges[edge], self.graph, &self.problem.theory);
        match self.log.reasons[edge] {
            Reason::Congruence => self.congruence(from, |prover, position, child| {
                prover.path(child, graph.children(to)[position])
            }),
            Reason::Local(position) => {
                self.across(self.problem.locals[position as usize].sides, |_| Step::Local(position))
            }
            Reason::Assumption(sides) => self.across(sides, |prover| {
                Step::Assume(prover.term_type(sides.0), prover.term_type(sides.1))
            }),
            Reason::Evaluation(sides) => self.across_by(sides, |prover| {
                let Prover { evaluated, table, steps, terms, writing: true, .. } = prover else {
                    return None;
                };
                let derivation = &graph.analysis.shortcuts.as_ref()?.derivation;
                Some((evaluated.write(derivation, theory, terms, table, steps, sides.0)?, false))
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
            Inference::Lemma { position, slots } => {
                let template = &theory.lemmas()[position as usize].equation.template;
                self.instance(template, slots, None, |_, values, _| Step::Lemma(position, values))
            }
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
}
