//! Decides one theorem: tests and attempts at a proof take turns, each with more work than the last.

use std::rc::Rc;

use famsat_kernel::certificate::Induction;
use famsat_kernel::checker::Kinding;
use rustc_hash::FxHashMap;

use super::context::{ProofContext, sides_of};
use super::emit::{emit, steps_of, support};
use super::names::Names;
use super::search::{Impasse, ProofSearch, Proved};
use super::testing::refute::{Falsifier, Refutation};
use super::testing::tester::{Tester, instances};
use crate::cause::Cause;
use crate::evidence::{Certificate, cited_lemmas, describe, replay};
use crate::outcome::{Finding, Settings, Verdict};
use crate::term::{Pair, TermId, Terms};
use crate::theory::{Goal, Goals, Law, Problem, kept_apart};

/// The work that one theorem may take, for each e-node of the limit.
const WORK_PER_NODE: usize = 16;

enum Turn {
    Tests(usize),
    /// A search for a proof, with lemmas of lemmas to this depth.
    Proof(usize),
    /// The same search, with more guesses at lemmas.
    Exploration(usize),
}

/// The attempts in their order, each with its share of the work in 256ths.
const TURNS: [(Turn, usize); 10] = [
    (Turn::Tests(100), 1),
    (Turn::Proof(0), 2),
    (Turn::Proof(1), 6),
    (Turn::Tests(2000), 8),
    (Turn::Proof(2), 24),
    (Turn::Proof(3), 48),
    (Turn::Exploration(2), 32),
    (Turn::Tests(100_000), 48),
    (Turn::Proof(5), 44),
    (Turn::Exploration(4), 43),
];

/// The steps of one call in a test of a conjecture, and in search of a counterexample.
const TEST_STEPS: usize = 2000;
const REFUTING_STEPS: usize = 40_000;

/// A larger theorem is not tried.
const MAX_SYMBOLS: u32 = 10_000;

/// The locals that do not bear on a wanted, and that a counterexample is still made to meet.
const MAX_IDLE_LOCALS: usize = 8;

/// The conjectures that an `unknown` names.
const MAX_CONJECTURES: usize = 3;

pub(super) struct Prover<'a> {
    pub problem: &'a Problem,
    pub settings: &'a Settings,
    pub context: ProofContext<'a>,
    kinding: Kinding<'a>,
    pub proved: Vec<Rc<Proved>>,
    /// Each wanted that is proved by induction, with the position of its law.
    pub claims: Vec<(usize, usize)>,
    pub refuted: Vec<(usize, Refutation)>,
    assumed: Rc<[(usize, Law)]>,
}

impl<'a> Prover<'a> {
    /// `terms` extends the problem's arena.
    pub fn new(
        problem: &'a Problem,
        goals: &'a Goals,
        settings: &'a Settings,
        terms: Terms,
    ) -> Self {
        let lemmas =
            goals.theory.lemmas().iter().enumerate().filter(|(_, lemma)| lemma.rigid.is_empty());
        // Matching gives an assumed lemma's variables their kinds, so here they get one that nothing has.
        let assumed = lemmas.map(|(position, lemma)| {
            let variables = lemma.equation.template.variable_terms();
            let variables = variables.map(|variable| (variable, TermId::INFERRED)).collect();
            (position, Law { variables, premises: Vec::new(), conclusion: lemma.equation.sides() })
        });
        let (proved, claims, refuted) = Default::default();
        Self {
            problem,
            settings,
            context: ProofContext::new(goals, terms, &settings.interrupt),
            kinding: Kinding::new(&goals.theory, goals),
            proved,
            claims,
            refuted,
            assumed: assumed.collect(),
        }
    }

    /// Whether a proof may rest on the families in these equations, and if not, why not.
    pub fn admit(&mut self, equations: &[Pair]) -> Result<(), String> {
        let ProofContext { goals, ref mut terms, .. } = self.context;
        let families: Vec<TermId> = terms.families(sides_of(equations)).collect();
        self.kinding.admit(terms, families, &self.settings.interrupt).map_err(|fault| {
            self.kinding = Kinding::new(&goals.theory, goals);
            describe(self.problem, &goals.theory, terms, &fault)
        })
    }

    /// The goal with these of its premises, and every variable that it has.
    pub fn pose(&mut self, goal: &Goal, premises: Vec<Pair>) -> (Law, Vec<Pair>) {
        let context = &mut self.context;
        let variables = context.goals.variables(&context.terms, goal);
        context.variables.extend(variables.iter().copied());
        (context.law(premises, goal.conclusion), variables)
    }

    pub fn search(&mut self, law: &Law) -> ProofSearch<'_, 'a> {
        let context = &mut self.context;
        let instances = instances(context, law.sides().collect());
        let tester = Tester::new(context, &self.problem.terms, instances, TEST_STEPS);
        ProofSearch::new(&mut self.context, tester, &mut self.proved, Rc::clone(&self.assumed))
    }

    pub fn work_limit(&self) -> usize {
        self.settings.node_limit(0).saturating_mul(WORK_PER_NODE)
    }

    pub fn decide(&mut self, wanted: usize) -> Finding {
        let goals = self.context.goals;
        let goal = &goals.wanteds[wanted];
        let unknown = |cause| Finding::unreduced(Verdict::Unknown, goal.conclusion, Some(cause));
        let open = || unknown(Cause::CaseLeft { case: Vec::new() });
        let all = goals.premises(goal);
        let premises = if goal.is_theorem {
            all.to_vec()
        } else {
            bearing_on(&self.context.terms, goal.conclusion, all)
        };
        let (stated, variables) = self.pose(goal, premises);
        if self.context.size_of_law(&stated) > MAX_SYMBOLS {
            return unknown(Cause::NoInduction {
                why: format!("it has more than {MAX_SYMBOLS} symbols, the limit"),
            });
        }
        let mut premises = stated.premises.clone();
        premises.retain(|&premise| {
            !self.context.terms.holds_meta([premise.0, premise.1]) && self.admit(&[premise]).is_ok()
        });
        let admitted = self.admit(&[goal.conclusion]);
        let law = self.context.law(premises, goal.conclusion);
        // Values that meet only some of the locals end the search, but are no counterexample.
        let tests_all = all.len() <= stated.premises.len() + MAX_IDLE_LOCALS;
        let tested =
            if tests_all { Law { variables, premises: all.to_vec(), ..stated } } else { stated };
        let tester =
            Tester::new(&mut self.context, &self.problem.terms, Vec::new(), REFUTING_STEPS);
        let falsifier = Falsifier::new(&mut self.context, tester, tested);
        let known = self.proved.len();
        let finding = match self.take_turns(&law, falsifier, admitted.is_ok()) {
            Ending::Proved(position) => self
                .checked_proof(wanted, position)
                .unwrap_or_else(|why| unknown(Cause::NoInduction { why })),
            Ending::Refuted(_) if !tests_all => open(),
            Ending::Refuted(refutation) => {
                self.checked_refutation(wanted, refutation).unwrap_or_else(open)
            }
            _ if let Some(limit) = self.settings.interrupt.reached() => {
                unknown(Cause::limit(limit))
            }
            _ if let Err(why) = admitted => unknown(Cause::NoInduction { why }),
            Ending::Open(Some(impasse)) => self.describe(&law, *impasse),
            Ending::Open(None) => open(),
        };
        // Lemmas that were never checked would only stand in the way of later theorems.
        if finding.verdict != Verdict::Proved {
            self.proved.truncate(known);
        }
        finding
    }

    fn take_turns(
        &mut self,
        law: &Law,
        mut falsifier: Option<Falsifier>,
        may_prove: bool,
    ) -> Ending {
        let unit = self.work_limit() / 256;
        let mut search = self.search(law);
        let mut limit = search.context.meter.spent();
        for (turn, share) in TURNS {
            limit += share * unit;
            search.context.meter.limit = limit.min(search.context.meter.spent() + 2 * share * unit);
            search.explores = matches!(turn, Turn::Exploration(_));
            match turn {
                Turn::Tests(count) if let Some(falsifier) = &mut falsifier => {
                    if let Some(refutation) = falsifier.advance(search.context, count) {
                        return Ending::Refuted(refutation);
                    }
                }
                Turn::Proof(depth) | Turn::Exploration(depth) if may_prove => {
                    if let Some(position) = search.prove_theorem(law, depth) {
                        return Ending::Proved(position);
                    }
                }
                _ => {}
            }
        }
        Ending::Open(search.impasse.map(Box::new))
    }

    /// The laws that are claimed so far, the counterexamples, and the positions of the laws listed.
    pub fn emit(&mut self) -> (Induction, Vec<usize>) {
        emit(&mut self.context, &self.proved, &self.claims, &self.refuted)
    }

    /// A certificate with nothing else.
    pub fn certificate(&self, induction: Induction) -> Certificate {
        let mut certificate = Certificate::new(self.problem);
        certificate.induction = Some(Box::new(induction));
        certificate.settle_version();
        certificate
    }

    fn check(&self, induction: Induction) -> Result<(), String> {
        replay(&self.certificate(induction), self.problem)
            .map(drop)
            .map_err(|rejection| rejection.to_string())
    }

    fn checked_proof(&mut self, wanted: usize, law: usize) -> Result<Finding, String> {
        let (induction, _) = emit(&mut self.context, &self.proved, &[(wanted, law)], &[]);
        self.check(induction)?;
        let mut finding = Finding::new(Verdict::Proved);
        self.credit(&mut finding, [law]);
        self.claims.push((wanted, law));
        Ok(finding)
    }

    /// Names the theorems and the assumed lemmas behind these laws.
    pub fn credit(&self, finding: &mut Finding, laws: impl IntoIterator<Item = usize> + Clone) {
        let theorem_of = |law: usize| {
            let mut wanteds =
                self.claims.iter().filter(|claim| claim.1 == law).map(|claim| claim.0);
            wanteds.find(|&wanted| self.problem.wanteds[wanted].is_theorem)
        };
        let nearest = support(&self.proved, laws.clone(), |law| theorem_of(law).is_some());
        finding.theorems.extend(nearest.into_iter().filter_map(theorem_of));
        for law in support(&self.proved, laws, |_| false) {
            finding.lemmas.extend(cited_lemmas(steps_of(&self.proved[law])));
        }
        finding.lemmas.sort_unstable();
        finding.lemmas.dedup();
    }

    /// Only the refutation of a theorem is checked and certified. A plain wanted just gets the counterexample.
    fn checked_refutation(&mut self, wanted: usize, refutation: Refutation) -> Option<Finding> {
        let mut finding = Finding::unreduced(Verdict::Refuted, refutation.outcome, None);
        finding.counterexample = refutation.values[refutation.kinds..].to_vec();
        if self.problem.wanteds[wanted].is_theorem {
            let refuted = [(wanted, refutation)];
            let (induction, _) = emit(&mut self.context, &self.proved, &[], &refuted);
            self.check(induction).ok()?;
            self.refuted.extend(refuted);
        }
        Some(finding)
    }

    fn describe(&mut self, law: &Law, impasse: Impasse) -> Finding {
        let Impasse { sequent, residual, conjectures } = impasse;
        let context = &mut self.context;
        let mut names = Names::new(context, law);
        let mut splits = law.substitution(&sequent.values);
        splits.retain(|(variable, value)| variable != value);
        let mut assumed = sequent.locals[law.premises.len()..].to_vec();
        // Apartness is assumed in both directions.
        assumed.dedup_by(|second, first| {
            let [first, second] = [first, second].map(|local| kept_apart(&context.terms, local.0));
            first.is_some_and(|(left, right)| second == Some((right, left)))
        });
        let case = [splits, assumed].concat().into_iter().map(|sides| names.pair(context, sides));
        let cause = Cause::CaseLeft { case: case.collect() };
        let mut finding =
            Finding::unreduced(Verdict::Unknown, names.pair(context, residual), Some(cause));
        for conjecture in conjectures.iter().take(MAX_CONJECTURES) {
            let mut names = Names::new(context, conjecture);
            let (left, right) = names.pair(context, conjecture.conclusion);
            let premises =
                conjecture.premises.iter().map(|&premise| names.pair(context, premise)).collect();
            finding.causes.push(Cause::Conjecture { premises, left, right });
        }
        finding
    }
}

/// The locals that have no variable, or are linked to the wanted by a chain of them.
fn bearing_on(terms: &Terms, wanted: Pair, locals: &[Pair]) -> Vec<Pair> {
    let variables = |(left, right): Pair| terms.variables([left, right]);
    let mentions: Vec<Vec<TermId>> = locals.iter().copied().map(variables).collect();
    let mut users: FxHashMap<TermId, Vec<usize>> = FxHashMap::default();
    for (position, local) in mentions.iter().enumerate() {
        local.iter().for_each(|&variable| users.entry(variable).or_default().push(position));
    }
    let mut is_kept: Vec<bool> = mentions.iter().map(Vec::is_empty).collect();
    let mut linked = variables(wanted);
    while let Some(variable) = linked.pop() {
        for position in users.remove(&variable).unwrap_or_default() {
            if !std::mem::replace(&mut is_kept[position], true) {
                linked.extend(&mentions[position]);
            }
        }
    }
    locals.iter().zip(is_kept).filter_map(|(&local, is_kept)| is_kept.then_some(local)).collect()
}

enum Ending {
    /// The position of the law.
    Proved(usize),
    Refuted(Refutation),
    Open(Option<Box<Impasse>>),
}
