//! Decides one theorem: tests and attempts at a proof take turns, each with more work than the last.

use std::rc::Rc;

use famsat_kernel::certificate::Induction;
use famsat_kernel::checker::Kinding;
use rustc_hash::FxHashMap;

use super::cases::facts::Tools;
use super::cases::numbers::Numbers;
use super::context::ProofContext;
use super::emit::{emit, steps_of, support};
use super::names::Names;
use super::search::{Impasse, ProofSearch, Proved};
use super::testing::refute::{Refutation, Refuter};
use super::testing::tester::{Tester, instances};
use crate::cause::Cause;
use crate::evidence::{Certificate, Step, describe, replay};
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
    pub tools: Tools<'a>,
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
            let variables = lemma
                .equation
                .template
                .variable_terms()
                .map(|variable| (variable, TermId::INFERRED))
                .collect();
            (position, Law { variables, premises: Vec::new(), conclusion: lemma.equation.sides() })
        });
        let (proved, claims, refuted) = Default::default();
        Self {
            problem,
            settings,
            tools: Tools {
                context: ProofContext::new(goals, terms, &settings.interrupt),
                numbers: Numbers::new(&goals.theory),
            },
            kinding: Kinding::new(&goals.theory, goals),
            proved,
            claims,
            refuted,
            assumed: assumed.collect(),
        }
    }

    /// Whether a proof may rest on the families in these equations, and if not, why not.
    pub fn admit(&mut self, equations: &[Pair]) -> Result<(), String> {
        let roots = equations.iter().flat_map(|&(left, right)| [left, right]);
        let ProofContext { goals, ref mut terms, .. } = self.tools.context;
        let families: Vec<TermId> = terms.families(roots).collect();
        self.kinding.admit(terms, families, &self.settings.interrupt).map_err(|fault| {
            self.kinding = Kinding::new(&goals.theory, goals);
            describe(self.problem, &goals.theory, terms, &fault)
        })
    }

    /// The goal with these of its premises, and every variable that it has.
    pub fn pose(&mut self, goal: &Goal, premises: Vec<Pair>) -> (Law, Vec<Pair>) {
        let context = &mut self.tools.context;
        let variables = context.goals.variables(&context.terms, goal);
        context.variables.extend(variables.iter().copied());
        (context.law(premises, goal.conclusion), variables)
    }

    pub fn search(&mut self, law: &Law) -> ProofSearch<'_, 'a> {
        let context = &mut self.tools.context;
        let instances = instances(context, law.sides().collect());
        let tester = Tester::new(context, &self.problem.terms, instances, TEST_STEPS);
        ProofSearch::new(&mut self.tools, tester, &mut self.proved, Rc::clone(&self.assumed))
    }

    pub fn work_limit(&self) -> usize {
        self.settings.node_limit(0).saturating_mul(WORK_PER_NODE)
    }

    pub fn decide(&mut self, wanted: usize) -> Finding {
        let goals = self.tools.context.goals;
        let goal = &goals.wanteds[wanted];
        let unknown = |cause: Cause<TermId>| {
            Finding::unreduced(Verdict::Unknown, goal.conclusion, Some(cause))
        };
        let all = goals.premises(goal);
        let premises = if goal.is_theorem {
            all.to_vec()
        } else {
            bearing_on(&self.tools.context.terms, goal.conclusion, all)
        };
        let (stated, variables) = self.pose(goal, premises);
        if self.tools.context.size_of_law(&stated) > MAX_SYMBOLS {
            return unknown(Cause::NoInduction {
                why: format!("it has more than {MAX_SYMBOLS} symbols, the limit"),
            });
        }
        let mut premises = stated.premises.clone();
        premises.retain(|&premise| {
            !self.tools.context.terms.holds_meta([premise.0, premise.1])
                && self.admit(&[premise]).is_ok()
        });
        let admitted = self.admit(&[goal.conclusion]);
        let law = self.tools.context.law(premises, goal.conclusion);
        // Values that meet only some of the locals end the search, but are no counterexample.
        let tests_all = all.len() <= stated.premises.len() + MAX_IDLE_LOCALS;
        let tested =
            if tests_all { Law { variables, premises: all.to_vec(), ..stated } } else { stated };
        let tester =
            Tester::new(&mut self.tools.context, &self.problem.terms, Vec::new(), REFUTING_STEPS);
        let refuter = Refuter::new(&mut self.tools.context, tester, tested);
        let known = self.proved.len();
        let finding = match self.take_turns(&law, refuter, admitted.is_ok()) {
            Ending::Proved(position) => self
                .checked_proof(wanted, position)
                .unwrap_or_else(|why| unknown(Cause::NoInduction { why })),
            Ending::Refuted(_) if !tests_all => unknown(Cause::CaseLeft { case: Vec::new() }),
            Ending::Refuted(refutation) => self
                .checked_refutation(wanted, refutation)
                .unwrap_or_else(|_| unknown(Cause::CaseLeft { case: Vec::new() })),
            _ if let Some(limit) = self.settings.interrupt.reached() => {
                unknown(Cause::limit(limit))
            }
            _ if let Err(why) = admitted => unknown(Cause::NoInduction { why }),
            Ending::Open(Some(impasse)) => self.describe(&law, *impasse),
            Ending::Open(None) => unknown(Cause::CaseLeft { case: Vec::new() }),
        };
        // Lemmas that were never checked would only stand in the way of later theorems.
        if finding.verdict != Verdict::Proved {
            self.proved.truncate(known);
        }
        finding
    }

    fn take_turns(&mut self, law: &Law, mut refuter: Option<Refuter>, may_prove: bool) -> Ending {
        let unit = self.work_limit() / 256;
        let mut search = self.search(law);
        let mut limit = search.tools.context.meter.spent();
        for (turn, share) in TURNS {
            limit += share * unit;
            search.tools.context.meter.limit =
                limit.min(search.tools.context.meter.spent() + 2 * share * unit);
            search.explores = matches!(turn, Turn::Exploration(_));
            let ending = match turn {
                Turn::Tests(count) => refuter
                    .as_mut()
                    .and_then(|refuter| refuter.advance(search.tools, count))
                    .map(Ending::Refuted),
                Turn::Proof(depth) | Turn::Exploration(depth) => may_prove
                    .then(|| search.prove_theorem(law, depth))
                    .flatten()
                    .map(Ending::Proved),
            };
            if let Some(ending) = ending {
                return ending;
            }
        }
        Ending::Open(search.impasse.map(Box::new))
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
        let (induction, _) = emit(&mut self.tools.context, &self.proved, &[(wanted, law)], &[]);
        self.check(induction)?;
        let mut finding = Finding::new(Verdict::Proved);
        self.credit(&mut finding, [law]);
        self.claims.push((wanted, law));
        Ok(finding)
    }

    /// Names the theorems and the assumed lemmas behind these laws.
    pub fn credit(&self, finding: &mut Finding, laws: impl IntoIterator<Item = usize> + Clone) {
        let theorem_of = |law: usize| {
            self.claims
                .iter()
                .find(|claim| claim.1 == law && self.problem.wanteds[claim.0].is_theorem)
                .map(|claim| claim.0)
        };
        finding.theorems.extend(
            support(&self.proved, laws.clone(), |law| theorem_of(law).is_some())
                .into_iter()
                .filter_map(theorem_of),
        );
        let steps = support(&self.proved, laws, |_| false)
            .into_iter()
            .flat_map(|law| steps_of(&self.proved[law]));
        finding.lemmas.extend(steps.filter_map(|step| {
            if let Step::Lemma(lemma, _) = step { Some(*lemma as usize) } else { None }
        }));
        finding.lemmas.sort_unstable();
        finding.lemmas.dedup();
    }

    /// Only the refutation of a theorem is checked and certified. A plain wanted just gets the counterexample.
    fn checked_refutation(
        &mut self,
        wanted: usize,
        refutation: Refutation,
    ) -> Result<Finding, String> {
        let counterexample = refutation.values[refutation.kinds..].to_vec();
        let finding = Finding {
            counterexample,
            ..Finding::unreduced(Verdict::Refuted, refutation.outcome, None)
        };
        if self.problem.wanteds[wanted].is_theorem {
            let refuted = [(wanted, refutation)];
            let (induction, _) = emit(&mut self.tools.context, &self.proved, &[], &refuted);
            self.check(induction)?;
            self.refuted.extend(refuted);
        }
        Ok(finding)
    }

    fn describe(
        &mut self,
        law: &Law,
        Impasse { sequent, residual, conjectures }: Impasse,
    ) -> Finding {
        let context = &mut self.tools.context;
        let mut names = Names::new(context, law);
        let splits = law
            .substitution(&sequent.values)
            .into_iter()
            .filter(|(variable, value)| variable != value);
        let mut assumed = sequent.locals[law.premises.len()..].to_vec();
        // Apartness is assumed in both directions.
        assumed.dedup_by(|second, first| {
            let [first, second] = [first, second].map(|local| kept_apart(&context.terms, local.0));
            first.is_some_and(|(left, right)| second == Some((right, left)))
        });
        let case = splits.chain(assumed).map(|sides| names.pair(context, sides)).collect();
        let mut finding = Finding::unreduced(
            Verdict::Unknown,
            names.pair(context, residual),
            Some(Cause::CaseLeft { case }),
        );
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
    let own: Vec<Vec<TermId>> = locals.iter().copied().map(variables).collect();
    let mut users: FxHashMap<TermId, Vec<usize>> = FxHashMap::default();
    for (position, own) in own.iter().enumerate() {
        own.iter().for_each(|&variable| users.entry(variable).or_default().push(position));
    }
    let mut is_kept: Vec<bool> = own.iter().map(Vec::is_empty).collect();
    let mut linked = variables(wanted);
    while let Some(variable) = linked.pop() {
        for position in users.remove(&variable).unwrap_or_default() {
            if !std::mem::replace(&mut is_kept[position], true) {
                linked.extend(&own[position]);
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
