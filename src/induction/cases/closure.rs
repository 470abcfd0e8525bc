//! The closure of one case: the forms that the hypothesis and the lemmas give to the two sides of its goal.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::facts::Facts;
use super::instances::{Bindings, LawSource, Scope, bind, bind_premise, is_numeric};
use super::steps::{Fact, id};
use crate::evidence::Step;
use crate::induction::context::{ProofContext, TermList};
use crate::term::{Pair, Shape, TermId};
use crate::theory::Law;

/// The forms that are rewritten further.
const MAX_FORMS: usize = 24;

/// How much larger than the goal a form may be.
const MAX_GROWTH: u32 = 16;

/// The facts that the laws may add.
const MAX_CONSEQUENCES: usize = 12;

/// A lemma that was proved for this case, and the values that it is needed at.
pub(crate) type Hint = (usize, TermList);

pub(crate) struct Closure<'s> {
    scope: &'s Scope<'s>,
    pub facts: Facts,
    pub goal: Pair,
    /// For each side, its normal form first.
    pub forms: [IndexMap<TermId, Fact, FxBuildHasher>; 2],
    /// The premises of the hypothesis that could not be shown.
    pub wishes: Vec<Pair>,
    /// Instances that are used in both directions, each with whether it is of the hypothesis.
    equations: Vec<(Fact, bool)>,
    /// For a term, what it is equal to by one law.
    rewrites: IndexMap<TermId, Rc<[Fact]>, FxBuildHasher>,
}

impl<'s> Closure<'s> {
    pub fn new(
        context: &mut ProofContext<'_>,
        scope: &'s Scope<'s>,
        locals: &[Pair],
        goal: Pair,
        hints: &[Hint],
    ) -> Self {
        let (forms, wishes, equations, rewrites) = Default::default();
        let facts = Facts::new(context, locals);
        let mut closure = Self { scope, facts, goal, forms, wishes, equations, rewrites };
        let mut instances = Vec::new();
        for &(source, law) in &scope.laws {
            if source == LawSource::Hypothesis {
                let rows = scope.smaller_values(context, law);
                instances.extend(rows.into_iter().map(|values| ((source, law), values)));
            }
            let hinted = hints.iter().filter(|hint| source == LawSource::Proved(hint.0));
            instances.extend(hinted.map(|(_, values)| ((source, law), values.clone())));
        }
        // A lemma may give a premise of the hypothesis, which comes first in the scope.
        instances.reverse();
        closure.instantiate(context, &mut instances);
        // The second round reaches what was the right side of a fact.
        if closure.follow_facts(context) {
            closure.follow_facts(context);
        }
        closure.instantiate(context, &mut instances);
        for (fact, is_hypothesis) in std::mem::take(&mut closure.equations) {
            closure.learn(context, fact, is_hypothesis);
        }
        closure.rewrites.clear();
        closure
    }

    /// Learns the instances whose premises hold, and leaves the others.
    fn instantiate(
        &mut self,
        context: &mut ProofContext<'_>,
        instances: &mut Vec<((LawSource, &Law), TermList)>,
    ) {
        instances.retain(|(law, values)| {
            let fact =
                self.scope.instance(context, &mut self.facts, *law, values, &mut self.wishes);
            fact.map(|fact| self.learn(context, fact, law.0 == LawSource::Hypothesis)).is_none()
        });
    }

    /// A fact that gives a value becomes a rule. Any other is taken apart, or kept for use in both directions.
    fn learn(&mut self, context: &mut ProofContext<'_>, fact: Fact, is_hypothesis: bool) {
        let fact = self.facts.normalised(context, fact);
        let terms = &context.terms;
        let sides = [fact.left, fact.right];
        if sides.iter().any(|&side| terms.atom_kind(side).is_some_and(|atom| atom.is_constant()))
            || !terms.holds_call(sides)
        {
            self.facts.assume(context, fact);
        } else if let (Shape::App(f, x), Shape::App(g, y)) =
            (terms.shape(fact.left), terms.shape(fact.right))
        {
            let step = self.facts.steps.cite(fact);
            for (sides, rule) in [((f, g), Step::Left(step)), ((x, y), Step::Right(step))] {
                if sides.0 != sides.1 && context.size(fact.left) < 100 {
                    let part = self.facts.steps.add(sides, rule);
                    self.learn(context, part, is_hypothesis);
                }
            }
        } else if fact.left != fact.right
            && !self.equations.iter().any(|known| known.0.sides() == fact.sides())
        {
            self.equations.push((fact, is_hypothesis));
        }
    }

    /// Applies the laws to the facts. Returns whether that has brought a constructor to the top of one.
    fn follow_facts(&mut self, context: &mut ProofContext<'_>) -> bool {
        let scope = self.scope;
        let mut found = Vec::new();
        let mut exposed = Vec::new();
        for rule in self.facts.rules.values().copied().collect::<Vec<Fact>>() {
            for &(source, law) in &scope.laws {
                let matches = |&premise: &Pair| {
                    if !context.terms.is_call(premise.0) {
                        return None;
                    }
                    bind_premise(context, law, Bindings::new(), premise, rule)
                };
                if let Some(bindings) = law.premises.iter().find_map(matches)
                    && let Some(values) =
                        scope.complete(context, &self.facts, (source, law), bindings)
                {
                    let (facts, wishes) = (&mut self.facts, &mut Vec::new());
                    found.extend(scope.instance(context, facts, (source, law), &values, wishes));
                }
            }
            for part in context.subterms([rule.left]) {
                for &rewrite in self.rewrites(context, part).iter() {
                    let changed = self.facts.steps.within(&mut context.terms, rule.left, rewrite);
                    let back = self.facts.steps.reversed(changed);
                    let fact = self.facts.steps.then(back, rule);
                    if context.terms.is_rigid(fact.left) {
                        exposed.push(fact);
                    } else if context.size(fact.left) <= context.size(rule.left) + 4 {
                        found.push(fact);
                    }
                }
            }
        }
        found.into_iter().take(MAX_CONSEQUENCES).for_each(|fact| self.learn(context, fact, false));
        exposed.iter().take(MAX_CONSEQUENCES).for_each(|&fact| self.facts.assume(context, fact));
        !exposed.is_empty()
    }

    pub fn rewrites(&mut self, context: &mut ProofContext<'_>, term: TermId) -> Rc<[Fact]> {
        if let Some(known) = self.rewrites.get(&term) {
            return Rc::clone(known);
        }
        let mut found: Vec<Fact> = Vec::new();
        for position in 0..self.equations.len() {
            let (equation, is_hypothesis) = self.equations[position];
            let other = if equation.left == term { equation.right } else { equation.left };
            // A lemma is not used to wrap a term, as in `xs ++ '[]`. The other side can as well be unwrapped.
            if is_hypothesis || !context.occurs(term, other) {
                if equation.left == term {
                    found.push(equation);
                } else if equation.right == term {
                    found.push(self.facts.steps.reversed(equation));
                }
            }
        }
        let is_atom = context.terms.atom_kind(term).is_some();
        let laws = if is_atom { &[] } else { &self.scope.laws[..] };
        for &(source, law) in laws {
            for (side, is_reversed) in [(law.conclusion.0, false), (law.conclusion.1, true)] {
                let Some(fact) = self.instance_at(context, (source, law), side, term) else {
                    continue;
                };
                let fact = if is_reversed { self.facts.steps.reversed(fact) } else { fact };
                let is_useful =
                    source == LawSource::Hypothesis || !context.occurs(term, fact.right);
                if is_useful && found.iter().all(|known| known.right != fact.right) {
                    found.push(fact);
                }
            }
        }
        Rc::clone(self.rewrites.entry(term).or_insert(found.into()))
    }

    /// The instance of a law in which this `side` of its conclusion is `term`.
    fn instance_at(
        &mut self,
        context: &mut ProofContext<'_>,
        law: (LawSource, &Law),
        side: TermId,
        term: TermId,
    ) -> Option<Fact> {
        let bindings = bind(context, law.1, Bindings::new(), (side, term))?;
        if !context.terms.holds_call([side]) {
            return None;
        }
        let values = self.scope.complete(context, &self.facts, law, bindings)?;
        self.scope.instance(context, &mut self.facts, law, &values, &mut self.wishes)
    }

    /// The proof of the goal, if the forms of its sides meet.
    pub fn close(&mut self, context: &mut ProofContext<'_>) -> Option<Vec<Step>> {
        let (left, right) = self.goal;
        let proof = match self.facts.absurdity {
            Some(why) => self.facts.steps.add(self.goal, Step::Absurd(why, id(left), id(right))),
            None => self.search(context).or_else(|| self.by_arithmetic(context))?,
        };
        Some(self.facts.steps.extract(proof))
    }

    fn search(&mut self, context: &mut ProofContext<'_>) -> Option<Fact> {
        let mut queue = BinaryHeap::new();
        let mut largest = 0;
        for (side, term) in [self.goal.0, self.goal.1].into_iter().enumerate() {
            let normal = self.facts.normal(context, term);
            self.forms[side].insert(normal.right, normal);
            largest = largest.max(context.size(normal.right) + MAX_GROWTH);
            queue.push(Reverse((0, 0, side, 0)));
        }
        if let Some(proof) = self.meeting(self.forms[0][0].right) {
            return Some(proof);
        }
        for _ in 0..MAX_FORMS {
            if context.meter.is_exhausted() {
                return None;
            }
            let Reverse((_, distance, side, position)) = queue.pop()?;
            let form = self.forms[side][position];
            for part in context.subterms([form.right]) {
                for &rewrite in self.rewrites(context, part).iter() {
                    let size = context.size(form.right).min(1000);
                    context.meter.spend(4 * size as usize);
                    let changed = self.facts.steps.within(&mut context.terms, form.right, rewrite);
                    let normal = self.facts.normal(context, changed.right);
                    let size = context.size(normal.right);
                    if size > largest || self.forms[side].contains_key(&normal.right) {
                        continue;
                    }
                    let step = self.facts.steps.then(changed, normal);
                    let position = self.forms[side].len();
                    queue.push(Reverse((size + 3 * distance, distance + 1, side, position)));
                    self.forms[side].insert(normal.right, self.facts.steps.then(form, step));
                    if let Some(proof) = self.meeting(normal.right) {
                        return Some(proof);
                    }
                }
            }
        }
        None
    }

    fn meeting(&mut self, form: TermId) -> Option<Fact> {
        Some(self.facts.steps.meet(*self.forms[0].get(&form)?, *self.forms[1].get(&form)?))
    }

    /// Tries to prove the case by arithmetic, from all the instances that the search has made.
    fn by_arithmetic(&mut self, context: &mut ProofContext<'_>) -> Option<Fact> {
        const MAX_KNOWN: usize = 32;
        let [left, right] = [self.forms[0][0], self.forms[1][0]];
        let mut known: Vec<Fact> = self.facts.rules.values().copied().collect();
        known.extend(self.equations.iter().map(|&(equation, _)| equation));
        let rewrites: Vec<Fact> =
            self.rewrites.values().flat_map(|all| all.iter().copied()).take(MAX_KNOWN).collect();
        let all = known.iter().chain(&rewrites).chain([&left, &right]);
        if !is_numeric(context, all.map(|fact| fact.sides())) {
            return None;
        }
        known.extend(rewrites.into_iter().map(|fact| self.facts.normalised(context, fact)));
        known.retain(|fact| fact.left != fact.right);
        let across = self.facts.by_arithmetic(context, &known, (left.right, right.right))?;
        let left = self.facts.steps.then(left, across);
        Some(self.facts.steps.meet(left, right))
    }

    pub fn normal_sides(&self) -> Pair {
        (self.forms[0][0].right, self.forms[1][0].right)
    }

    /// For one side, its normal form and then the smallest others.
    pub fn simplest(
        &self,
        context: &mut ProofContext<'_>,
        side: usize,
        count: usize,
    ) -> Vec<TermId> {
        let mut forms: Vec<TermId> = self.forms[side].keys().copied().collect();
        forms[1..].sort_by_cached_key(|&form| context.size(form));
        forms.truncate(count);
        forms
    }
}
