//! What a certificate concludes: wanteds, contradictions and cases.

use egg::Id;

use super::prover::{Prover, prove};
use crate::evidence::{self, Certificate, Claim, Step};
use crate::outcome::{Finding, Verdict};
use crate::solver::closure::graph::Closure;
use crate::solver::search::rounds::Contradiction;
use crate::solver::search::run::{Goal, Run};
use crate::term::{Pair, TermId, Terms};
use crate::theory::Problem;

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
                let [yes, no] = [TermId::TRUE, TermId::FALSE].map(|term| prover.term_type(term));
                Step::Absurd(contradiction, yes, no)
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

impl Prover<'_> {
    fn claim(&mut self, goal: &Goal, substitution: &[Pair]) -> Claim {
        let step = self.equation(goal.sides);
        let substitution = self.table.substitution(self.terms, substitution);
        Claim::new(goal.wanted as u32, step, substitution)
    }

    fn contradiction(&mut self, contradiction: &Contradiction) -> evidence::Contradiction {
        match *contradiction {
            Contradiction::Clash(first, second) => {
                let proof = self.path(first, second);
                evidence::Contradiction::Clash(self.step(proof, first))
            }
            Contradiction::Cycle(ref cycle) => {
                // Start from the child that closes the cycle, and unfold once round back to it.
                let child = |&(head, position): &(Id, usize)| self.graph.children(head)[position];
                let children: Vec<Id> = cycle.iter().map(child).collect();
                let mut inside = None;
                for (at, &(head, position)) in cycle.iter().enumerate().rev() {
                    let unfolded =
                        self.congruence(
                            head,
                            |_, other, _| if other == position { inside } else { None },
                        );
                    let entry = self.path(children[(at + cycle.len() - 1) % cycle.len()], head);
                    inside = self.then(entry, unfolded);
                }
                evidence::Contradiction::Cycle(self.step(inside, children[0]))
            }
        }
    }
}
