//! Looks for a proof by induction, with lemmas of lemmas to a given depth.

mod lemmas;

use std::rc::Rc;

use famsat_kernel::certificate::Case;
use famsat_kernel::checker::induction::{Sequent, alternative};
use rustc_hash::FxHashMap;

use super::cases::closure::{Closure, Hint};
use super::cases::instances::{LawSource, Scope};
use super::cases::splits::{Demands, Split};
use super::context::ProofContext;
use super::discovery::generalise::Conjecture;
use super::testing::tester::Tester;
use crate::evidence::Step;
use crate::term::{Pair, TermId};
use crate::theory::Law;

/// Within one case, the splits on variables and on conditions, and the lemmas that are proved for it.
const SPLITS: usize = 3;
const CONDITIONS: usize = 7;
const LEMMAS: usize = 3;

/// The choices that are tried at one place.
const VARIABLES: usize = 4;
const INNER_VARIABLES: usize = 2;

/// How much larger than twice the theorem a lemma may be.
const MAX_GROWTH: u32 = 12;

/// The cases of a proof. Each stands before the cases that it is split into.
pub(super) type Tree = Vec<Case<TermId, Vec<Step>>>;

pub(super) struct Proved {
    pub law: Law,
    pub measure: Vec<u32>,
    pub cases: Tree,
}

/// What the laws that have been tried have come to.
#[derive(Clone, Copy)]
enum Attempt {
    UnderWay,
    Proved(usize),
    /// No proof was found at this depth.
    Failed(usize),
}

/// A case of the theorem that was not closed: the first that suggested a lemma, if any did.
#[derive(Clone)]
pub(super) struct Impasse {
    pub sequent: Sequent,
    pub residual: Pair,
    pub conjectures: Vec<Law>,
}

#[derive(Clone)]
struct Branch {
    sequent: Sequent,
    /// The variables, the oldest first.
    ages: Vec<TermId>,
    hints: Vec<Hint>,
}

#[derive(Clone, Copy)]
struct Effort {
    depth: usize,
    splits: usize,
    conditions: usize,
    lemmas: usize,
}

/// A law, and the order that its induction goes by.
#[derive(Clone, Copy)]
struct Plan<'p> {
    law: &'p Law,
    measure: &'p [u32],
}

pub(super) struct ProofSearch<'s, 'a> {
    pub context: &'s mut ProofContext<'a>,
    pub tester: Tester,
    /// The laws that are proved, each after the laws that it uses.
    pub proved: &'s mut Vec<Rc<Proved>>,
    /// The theory's lemmas, each with its position.
    pub assumed: Rc<[(usize, Law)]>,
    pub impasse: Option<Impasse>,
    /// Whether lemmas are also guessed from nested calls, and induction tried on variables that nothing waits for.
    pub explores: bool,
    attempts: FxHashMap<Law, Attempt>,
    invented: FxHashMap<TermId, Vec<Conjecture>>,
    max_size: u32,
    /// The laws that are under way.
    nesting: usize,
}

impl<'s, 'a> ProofSearch<'s, 'a> {
    pub fn new(
        context: &'s mut ProofContext<'a>,
        tester: Tester,
        proved: &'s mut Vec<Rc<Proved>>,
        assumed: Rc<[(usize, Law)]>,
    ) -> Self {
        let (attempts, invented) = Default::default();
        Self {
            context,
            tester,
            proved,
            assumed,
            impasse: None,
            explores: false,
            attempts,
            invented,
            max_size: 0,
            nesting: 0,
        }
    }

    /// Returns its position among the laws that are proved.
    pub fn prove_theorem(&mut self, law: &Law, depth: usize) -> Option<usize> {
        self.max_size = 2 * self.context.size_of_law(law) + MAX_GROWTH;
        self.attempts.retain(|_, attempt| matches!(attempt, Attempt::Proved(_)));
        self.prove(law, depth)
    }

    fn prove(&mut self, law: &Law, depth: usize) -> Option<usize> {
        match self.attempts.get(law) {
            Some(&Attempt::Proved(position)) => return Some(position),
            Some(&Attempt::Failed(earlier)) if earlier < depth => {}
            Some(_) => return None,
            None => {}
        }
        self.attempts.insert(law.clone(), Attempt::UnderWay);
        self.nesting += 1;
        let without_lemmas = if depth > 0 { self.induct(law, 0) } else { None };
        let proof = without_lemmas.or_else(|| self.induct(law, depth));
        self.nesting -= 1;
        let position = proof.map(|(measure, cases)| {
            self.proved.push(Rc::new(Proved { law: law.clone(), measure, cases }));
            self.proved.len() - 1
        });
        self.attempts.insert(law.clone(), position.map_or(Attempt::Failed(depth), Attempt::Proved));
        position
    }

    /// Runs `work` on a share of the budget that is left, in eighths.
    fn with_share<T>(&mut self, eighths: usize, work: impl FnOnce(&mut Self) -> T) -> T {
        let meter = &mut self.context.meter;
        let limit = meter.limit;
        meter.allow(meter.room() / 8 * eighths);
        let result = work(self);
        self.context.meter.limit = limit;
        result
    }

    /// Runs `work` on the closure of a case, unless that closes it.
    fn examine<T>(
        &mut self,
        plan: Plan<'_>,
        branch: &Branch,
        work: impl FnOnce(&mut Self, &mut Closure<'_>) -> T,
    ) -> Result<Tree, T> {
        let (proved, assumed) = (self.proved.clone(), Rc::clone(&self.assumed));
        let Sequent { values, locals, goal } = &branch.sequent;
        let mut laws = Vec::new();
        if !plan.measure.is_empty() {
            laws.push((LawSource::Hypothesis, plan.law));
        }
        laws.extend((0..proved.len()).map(|at| (LawSource::Proved(at), &proved[at].law)));
        laws.extend(assumed.iter().map(|(position, law)| (LawSource::Assumed(*position), law)));
        let scope = Scope { laws, measure: plan.measure, values };
        self.context.meter.spend(20);
        let mut closure = Closure::new(self.context, &scope, locals, *goal, &branch.hints);
        match closure.close(self.context) {
            Some(steps) => Ok(vec![Case::Leaf(steps)]),
            None => Err(work(self, &mut closure)),
        }
    }

    /// The proof of a law, without induction, by the laws at these positions.
    pub fn deduce(&mut self, law: &Law, usable: &[usize]) -> Option<Vec<Step>> {
        let laws = usable
            .iter()
            .map(|&position| (LawSource::Proved(position), &self.proved[position].law))
            .collect();
        let scope = Scope { laws, measure: &[], values: &[] };
        Closure::new(self.context, &scope, &law.premises, law.conclusion, &[]).close(self.context)
    }

    fn induct(&mut self, law: &Law, depth: usize) -> Option<(Vec<u32>, Tree)> {
        let plain = Plan { law, measure: &[] };
        let mut root = Branch::new(law);
        let survey = |search: &mut Self, closure: &mut Closure<'_>| {
            let sides = closure.normal_sides();
            let premises: Vec<Pair> =
                closure.facts.rules.values().map(|rule| rule.sides()).collect();
            (Demands::of(search.context, closure, &Branch::new(law).ages), premises, sides)
        };
        let (mut demands, premises, sides) = match self.examine(plain, &root, survey) {
            Ok(tree) => return Some((Vec::new(), tree)),
            Err(found) => found,
        };
        if self.explores && depth > 0 && self.nesting == 1 {
            self.with_share(4, |search| search.explore(plain, &mut root, depth));
            if let Ok(tree) = self.examine(plain, &root, |_, _| ()) {
                return Some((Vec::new(), tree));
            }
        }
        for conjecture in
            if depth > 0 { self.first_conjectures(law, premises, sides) } else { Vec::new() }
        {
            if self.add_lemma(&mut root, &conjecture, depth)
                && let Ok(tree) = self.examine(plain, &root, |_, _| ())
            {
                return Some((Vec::new(), tree));
            }
        }
        let effort = Effort { depth, splits: SPLITS, conditions: CONDITIONS, lemmas: LEMMAS };
        if self.explores && !law.premises.is_empty() {
            demands.add_all(&mut *self.context, law);
        }
        let choices = demands.variables.len().min(VARIABLES);
        for (choice, &split) in demands.variables.iter().take(choices).enumerate() {
            let Split::On(variable, _) = split else { continue };
            let mut measure: Vec<u32> = (0..law.variables.len() as u32).collect();
            measure.retain(|&position| {
                self.context.alternatives(law.variables[position as usize].1).is_some()
            });
            measure.sort_by_key(|&position| law.variables[position as usize].0 != variable);
            let share = if choice + 1 == choices { 7 } else { 5 };
            if let Some(tree) = self.with_share(share, |search| {
                search.split(Plan { law, measure: &measure }, &root, split, effort)
            }) {
                return Some((measure, tree));
            }
        }
        let effort = Effort { splits: if choices == 0 { SPLITS } else { 0 }, ..effort };
        Some((Vec::new(), self.solve(plain, &root, effort)?))
    }

    fn solve(&mut self, plan: Plan<'_>, branch: &Branch, effort: Effort) -> Option<Tree> {
        if self.context.meter.is_exhausted() {
            return None;
        }
        let survey = |search: &mut Self, closure: &mut Closure<'_>| {
            (Demands::of(search.context, closure, &branch.ages), closure.normal_sides())
        };
        let (demands, residual) = match self.examine(plan, branch, survey) {
            Ok(tree) => return Some(tree),
            Err(found) => found,
        };
        if let Some((&condition, conditions)) =
            demands.conditions.first().zip(effort.conditions.checked_sub(1))
        {
            return self.split(plan, branch, condition, Effort { conditions, ..effort });
        }
        let deeper = effort.splits.checked_sub(1).map(|splits| Effort { splits, ..effort });
        let call = if demands.variables.is_empty() { demands.calls.first() } else { None };
        let inner = demands.variables.iter().take(INNER_VARIABLES).chain(call);
        for (&split, deeper) in inner.clone().zip(deeper.iter().cycle()) {
            let eighths = if effort.depth == 0 { 6 } else { 2 };
            if let Some(tree) = self.with_share(eighths, |search| {
                search.split(plan, branch, split, Effort { depth: 0, ..*deeper })
            }) {
                return Some(tree);
            }
        }
        if effort.depth == 0 {
            if self.nesting == 1 && self.impasse.is_none() && effort.splits == SPLITS {
                let sequent = branch.sequent.clone();
                self.impasse = Some(Impasse { sequent, residual, conjectures: Vec::new() });
            }
            return None;
        }
        let by_lemma = self.with_share(if demands.urgent > 0 { 4 } else { 7 }, |search| {
            search.speculate(plan, branch, effort)
        });
        if by_lemma.is_some() || demands.urgent == 0 {
            return by_lemma;
        }
        self.split(plan, branch, *inner.clone().next()?, deeper?)
    }

    fn split(
        &mut self,
        plan: Plan<'_>,
        branch: &Branch,
        split: Split,
        effort: Effort,
    ) -> Option<Tree> {
        let context = &mut *self.context;
        let mut branches = Vec::new();
        let case = match split {
            Split::Compare(left, right) => {
                let outcomes = branch.sequent.compared(&mut context.terms, (left, right));
                branches.extend(outcomes.map(|sequent| Branch { sequent, ..branch.clone() }));
                Case::Compare(left, right)
            }
            Split::On(term, kind) => {
                let mut all = Vec::new();
                for constructor in context.alternatives(kind)?.iter() {
                    let Branch { mut ages, mut hints, .. } = branch.clone();
                    let fields: Vec<TermId> =
                        constructor.1.iter().map(|&kind| context.fresh(kind, &mut ages)).collect();
                    let value = alternative(&mut context.terms, constructor, &fields);
                    if branch.ages.contains(&term) {
                        for hinted in hints.iter_mut().flat_map(|hint| &mut hint.1) {
                            *hinted = context.substitute(*hinted, &[(term, value)]);
                        }
                    }
                    context.meter.spend(40 * (2 + branch.sequent.locals.len()));
                    let sequent = branch.sequent.with(&mut context.terms, term, value);
                    branches.push(Branch { sequent, ages, hints });
                    all.push(fields);
                }
                Case::Split(term, kind, all)
            }
        };
        let mut tree = vec![case];
        for branch in &branches {
            tree.extend(self.solve(plan, branch, effort)?);
        }
        Some(tree)
    }
}

impl Branch {
    fn new(law: &Law) -> Self {
        let sequent = Sequent::new(law);
        Self { ages: sequent.values.clone(), sequent, hints: Vec::new() }
    }
}
