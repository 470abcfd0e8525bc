//! The closure of one case: the forms that the hypothesis and the lemmas give to the two sides of its goal.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::facts::{Facts, Tools};
use super::instances::{Bindings, LawSource, Scope, bind, is_numeric};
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

pub(crate) struct Closure {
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

/// Whether a rewrite only wraps the term, as `xs ++ '[]` does `xs`. The other side can as well be unwrapped.
fn pads(context: &ProofContext<'_>, term: TermId, result: TermId) -> bool {
    context.occurs(term, result)
}

impl Closure {
    pub fn new(
        tools: &mut Tools<'_>,
        scope: &Scope<'_>,
        locals: &[Pair],
        goal: Pair,
        hints: &[Hint],
    ) -> Self {
        let (forms, wishes, equations, rewrites) = Default::default();
        let mut closure =
            Self { facts: Facts::new(tools, locals), goal, forms, wishes, equations, rewrites };
        let mut instances = Vec::new();
        for &(source, law) in &scope.laws {
            let rows = match source {
                LawSource::Hypothesis => scope.smaller_values(&mut tools.context, law),
                _ => hints
                    .iter()
                    .filter(|hint| source == LawSource::Proved(hint.0))
                    .map(|hint| hint.1.clone())
                    .collect(),
            };
            instances.extend(rows.into_iter().map(|values| ((source, law), values)));
        }
        // A lemma may give a premise of the hypothesis, which comes first in the scope.
        instances.reverse();
        closure.instantiate(tools, scope, &mut instances);
        // The second round reaches what was the right side of a fact.
        if closure.follow_facts(tools, scope) {
            closure.follow_facts(tools, scope);
        }
        closure.instantiate(tools, scope, &mut instances);
        let equations = std::mem::take(&mut closure.equations);
        equations
            .into_iter()
            .for_each(|(fact, is_hypothesis)| closure.learn(tools, fact, is_hypothesis));
        closure.rewrites.clear();
        closure
    }

    /// Learns the instances whose premises hold, and leaves the others.
    fn instantiate(
        &mut self,
        tools: &mut Tools<'_>,
        scope: &Scope<'_>,
        instances: &mut Vec<((LawSource, &Law), TermList)>,
    ) {
        instances.retain(|(law, values)| {
            let fact = scope.instance(tools, &mut self.facts, *law, values, &mut self.wishes);
            fact.map(|fact| self.learn(tools, fact, law.0 == LawSource::Hypothesis)).is_none()
        });
    }

    /// What gives a value becomes a rule.
    fn learn(&mut self, tools: &mut Tools<'_>, fact: Fact, is_hypothesis: bool) {
        let fact = self.facts.normalised(tools, fact);
        let terms = &tools.context.terms;
        let sides = [fact.left, fact.right];
        if sides.iter().any(|&side| terms.atom_kind(side).is_some_and(|atom| atom.is_constant()))
            || !terms.holds_call(sides)
        {
            self.facts.assume(tools, fact);
        } else if let (Shape::App(f, x), Shape::App(g, y)) =
            (terms.shape(fact.left), terms.shape(fact.right))
        {
            let step = self.facts.steps.cite(fact);
            for (sides, rule) in [((f, g), Step::Left(step)), ((x, y), Step::Right(step))] {
                if sides.0 != sides.1 && tools.context.size(fact.left) < 100 {
                    let part = self.facts.steps.add(sides, rule);
                    self.learn(tools, part, is_hypothesis);
                }
            }
        } else if fact.left != fact.right
            && !self.equations.iter().any(|known| known.0.sides() == fact.sides())
        {
            self.equations.push((fact, is_hypothesis));
        }
    }

    /// Applies the laws to the facts. Returns whether that has brought a constructor to the top of one.
    fn follow_facts(&mut self, tools: &mut Tools<'_>, scope: &Scope<'_>) -> bool {
        let mut found = Vec::new();
        let mut exposed = Vec::new();
        for rule in self.facts.rules.values().copied().collect::<Vec<Fact>>() {
            for &(source, law) in &scope.laws {
                let context = &mut tools.context;
                let mut matches = |&(left, right): &Pair| {
                    if !context.terms.is_call(left) {
                        return None;
                    }
                    let so_far = bind(context, law, Bindings::new(), (left, rule.left))?;
                    bind(context, law, so_far, (right, rule.right))
                };
                let Some(bindings) = law.premises.iter().find_map(&mut matches) else { continue };
                let Some(values) = scope.complete(context, &self.facts, (source, law), bindings)
                else {
                    continue;
                };
                found.extend(scope.instance(
                    tools,
                    &mut self.facts,
                    (source, law),
                    &values,
                    &mut Vec::new(),
                ));
            }
            for (part, _) in tools.context.shown([(rule.left, None)]) {
                for &rewrite in self.rewrites(tools, scope, part).iter() {
                    let changed =
                        self.facts.steps.within(&mut tools.context.terms, rule.left, rewrite);
                    let back = self.facts.steps.reversed(changed);
                    let fact = self.facts.steps.then(back, rule);
                    if tools.context.terms.is_rigid(fact.left) {
                        exposed.push(fact);
                    } else if tools.context.size(fact.left) <= tools.context.size(rule.left) + 4 {
                        found.push(fact);
                    }
                }
            }
        }
        found.into_iter().take(MAX_CONSEQUENCES).for_each(|fact| self.learn(tools, fact, false));
        exposed.iter().take(MAX_CONSEQUENCES).for_each(|&fact| self.facts.assume(tools, fact));
        !exposed.is_empty()
    }

    pub fn rewrites(
        &mut self,
        tools: &mut Tools<'_>,
        scope: &Scope<'_>,
        term: TermId,
    ) -> Rc<[Fact]> {
        if let Some(known) = self.rewrites.get(&term) {
            return Rc::clone(known);
        }
        let mut found: Vec<Fact> = Vec::new();
        for position in 0..self.equations.len() {
            let (equation, is_hypothesis) = self.equations[position];
            let other = if equation.left == term { equation.right } else { equation.left };
            if is_hypothesis || !pads(&tools.context, term, other) {
                found.extend((equation.left == term).then_some(equation));
                found.extend((equation.right == term).then(|| self.facts.steps.reversed(equation)));
            }
        }
        let is_atom = tools.context.terms.atom_kind(term).is_some();
        let laws = if is_atom { &[] } else { &scope.laws[..] };
        for &(source, law) in laws {
            for (side, is_reversed) in [(law.conclusion.0, false), (law.conclusion.1, true)] {
                let context = &mut tools.context;
                let Some(bindings) = bind(context, law, Bindings::new(), (side, term)) else {
                    continue;
                };
                if !context.terms.holds_call([side]) {
                    continue;
                }
                let Some(values) = scope.complete(context, &self.facts, (source, law), bindings)
                else {
                    continue;
                };
                let Some(fact) = scope.instance(
                    tools,
                    &mut self.facts,
                    (source, law),
                    &values,
                    &mut self.wishes,
                ) else {
                    continue;
                };
                let fact = if is_reversed { self.facts.steps.reversed(fact) } else { fact };
                let is_useful =
                    source == LawSource::Hypothesis || !pads(&tools.context, term, fact.right);
                if is_useful && found.iter().all(|known| known.right != fact.right) {
                    found.push(fact);
                }
            }
        }
        Rc::clone(self.rewrites.entry(term).or_insert(found.into()))
    }

    /// The proof of the goal, if the forms of its sides meet.
    pub fn close(&mut self, tools: &mut Tools<'_>, scope: &Scope<'_>) -> Option<Vec<Step>> {
        let proof = match self.facts.absurdity {
            Some(contradiction) => self
                .facts
                .steps
                .add(self.goal, Step::Absurd(contradiction, id(self.goal.0), id(self.goal.1))),
            None => self.search(tools, scope).or_else(|| self.by_arithmetic(tools))?,
        };
        Some(self.facts.steps.extract(proof))
    }

    fn search(&mut self, tools: &mut Tools<'_>, scope: &Scope<'_>) -> Option<Fact> {
        let mut queue = BinaryHeap::new();
        let mut largest = 0;
        for (side, term) in [self.goal.0, self.goal.1].into_iter().enumerate() {
            let normal = self.facts.normal(tools, term);
            self.forms[side].insert(normal.right, normal);
            largest = largest.max(tools.context.size(normal.right) + MAX_GROWTH);
            queue.push(Reverse((0, 0, side, 0)));
        }
        if let Some(proof) = self.meeting(self.forms[0][0].right) {
            return Some(proof);
        }
        for _ in 0..MAX_FORMS {
            if tools.context.meter.is_exhausted() {
                return None;
            }
            let Reverse((_, distance, side, position)) = queue.pop()?;
            let form = self.forms[side][position];
            for (part, _) in tools.context.shown([(form.right, None)]) {
                for &rewrite in self.rewrites(tools, scope, part).iter() {
                    let size = tools.context.size(form.right).min(1000);
                    tools.context.meter.spend(4 * size as usize);
                    let changed =
                        self.facts.steps.within(&mut tools.context.terms, form.right, rewrite);
                    let normal = self.facts.normal(tools, changed.right);
                    let size = tools.context.size(normal.right);
                    if size > largest || self.forms[side].contains_key(&normal.right) {
                        continue;
                    }
                    let step = self.facts.steps.then(changed, normal);
                    queue.push(Reverse((
                        size + 3 * distance,
                        distance + 1,
                        side,
                        self.forms[side].len(),
                    )));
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
    fn by_arithmetic(&mut self, tools: &mut Tools<'_>) -> Option<Fact> {
        const MAX_KNOWN: usize = 32;
        let [left, right] = [self.forms[0][0], self.forms[1][0]];
        let mut known: Vec<Fact> = self
            .facts
            .rules
            .values()
            .chain(self.equations.iter().map(|own| &own.0))
            .copied()
            .collect();
        let rewrites: Vec<Fact> =
            self.rewrites.values().flat_map(|all| all.iter().copied()).take(MAX_KNOWN).collect();
        if !is_numeric(
            &tools.context,
            known
                .iter()
                .chain(&rewrites)
                .chain([&left, &right])
                .flat_map(|fact| [fact.left, fact.right]),
        ) {
            return None;
        }
        known.extend(rewrites.into_iter().map(|fact| self.facts.normalised(tools, fact)));
        known.retain(|fact| fact.left != fact.right);
        let across = self.facts.by_arithmetic(tools, &known, (left.right, right.right))?;
        let left = self.facts.steps.then(left, across);
        Some(self.facts.steps.meet(left, right))
    }

    pub fn normal_sides(&self) -> Pair {
        (self.forms[0][0].right, self.forms[1][0].right)
    }

    /// For one side, its normal form and then the smallest others.
    pub fn simplest(&self, tools: &mut Tools<'_>, side: usize, count: usize) -> Vec<TermId> {
        let mut forms: Vec<TermId> = self.forms[side].keys().copied().collect();
        forms[1..].sort_by_cached_key(|&form| tools.context.size(form));
        forms.truncate(count);
        forms
    }
}
