//! The locals of a case as rules, and normal forms by those and the axioms.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::steps::{Fact, Steps, id, ids};
use crate::eval;
use crate::evidence::{Contradiction, Step};
use crate::induction::context::{ProofContext, TermList};
use crate::term::{Atom, Pair, Shape, TermId};
use crate::theory::{Builtin, Family, is_apart, kept_apart};

/// Deeper terms are left as they are, so that the stack stays small.
const MAX_DEPTH: usize = 400;

/// Equations taken from one assumption, since rules may keep changing each other.
const MAX_CONSEQUENCES: usize = 200;

#[derive(Default)]
pub(crate) struct Facts {
    pub steps: Steps,
    /// The facts by their left sides. Each of those is a variable or a call in normal form.
    pub rules: IndexMap<TermId, Fact, FxBuildHasher>,
    pub absurdity: Option<Contradiction>,
    normal: FxHashMap<TermId, Fact>,
    depth: usize,
}

impl Facts {
    pub fn new(context: &mut ProofContext<'_>, locals: &[Pair]) -> Self {
        let mut facts = Self::default();
        for (&sides, position) in locals.iter().zip(0..) {
            let local = facts.steps.add(sides, Step::Local(position));
            facts.assume(context, local);
        }
        facts
    }

    /// The same fact about the normal forms of its sides.
    pub fn normalised(&mut self, context: &mut ProofContext<'_>, fact: Fact) -> Fact {
        let [left, right] = [fact.left, fact.right].map(|side| self.normal(context, side));
        let back = self.steps.reversed(left);
        let across = self.steps.then(back, fact);
        self.steps.then(across, right)
    }

    pub fn assume(&mut self, context: &mut ProofContext<'_>, fact: Fact) {
        let mut queue = vec![fact];
        for _ in 0..MAX_CONSEQUENCES {
            let Some(fact) = queue.pop() else { return };
            if self.absurdity.is_some() {
                return;
            }
            let fact = self.normalised(context, fact);
            if let Some(rule) = self.orient(context, fact, &mut queue) {
                let is_stale = |old: &Fact| {
                    context.occurs(rule.left, old.left) || context.occurs(rule.left, old.right)
                };
                // Apartness may let any call reduce.
                let is_apartness = kept_apart(&context.terms, rule.left).is_some();
                let may_reduce = |old: &Fact| {
                    is_apartness
                        && kept_apart(&context.terms, old.left).is_none()
                        && context.terms.is_call(old.left)
                };
                let stale = self.rules.extract_if(.., |_, old| is_stale(old) || may_reduce(old));
                queue.extend(stale.map(|(_, old)| old));
                self.rules.insert(rule.left, rule);
                self.normal.clear();
            }
        }
    }

    /// Returns the rule that a fact in normal form makes, unless it is taken apart or is absurd.
    fn orient(
        &mut self,
        context: &mut ProofContext<'_>,
        fact: Fact,
        queue: &mut Vec<Fact>,
    ) -> Option<Fact> {
        let Fact { left, right, .. } = fact;
        let terms = &context.terms;
        if left == right {
            return None;
        } else if let (Shape::App(f, x), Shape::App(g, y)) = (terms.shape(left), terms.shape(right))
        {
            let step = self.steps.cite(fact);
            queue.extend([
                self.steps.add((x, y), Step::Right(step)),
                self.steps.add((f, g), Step::Left(step)),
            ]);
            return None;
        } else if terms.is_rigid(left) && terms.is_rigid(right) {
            self.absurdity = Some(Contradiction::Clash(self.steps.cite(fact)));
            return None;
        } else if kept_apart(terms, left).is_some_and(|(first, second)| first == second) {
            let step = Step::Irreflexive(self.steps.cite(fact));
            queue.push(self.steps.add((TermId::TRUE, TermId::FALSE), step));
            return None;
        }
        let mut rank = |side: TermId, other: TermId| {
            let is_eliminable =
                context.terms.is_atom(side, Atom::Var) && !context.occurs(side, other);
            (is_eliminable, !context.terms.is_rigid(side), context.size(side), side)
        };
        let rule =
            if rank(left, right) > rank(right, left) { fact } else { self.steps.reversed(fact) };
        for (inner, outer) in [(left, right), (right, left)] {
            if context.terms.occurs_rigidly(inner, outer) {
                let cycle = if inner == left { fact } else { self.steps.reversed(fact) };
                self.absurdity = Some(Contradiction::Cycle(self.steps.cite(cycle)));
            }
        }
        (!context.occurs(rule.left, rule.right)).then_some(rule)
    }

    /// That `term` equals its normal form, as far as the limits allow.
    pub fn normal(&mut self, context: &mut ProofContext<'_>, term: TermId) -> Fact {
        if context.terms.atom_kind(term).is_some_and(Atom::is_constant) {
            return Fact::trivial(term);
        } else if let Some(&known) = self.normal.get(&term) {
            return known;
        }
        self.depth += 1;
        let mut so_far = Fact::trivial(term);
        while self.depth < MAX_DEPTH && !context.meter.is_exhausted() {
            let known = self.normal.get(&so_far.right).copied();
            let (next, is_last) =
                known.map_or_else(|| self.advance(context, so_far.right), |known| (known, true));
            so_far = self.steps.then(so_far, next);
            if is_last {
                self.normal.insert(term, so_far);
                self.normal.insert(so_far.right, Fact::trivial(so_far.right));
                break;
            }
        }
        self.depth -= 1;
        so_far
    }

    /// One step at the top, after those in the arguments that it needs. Returns whether the result is normal too.
    fn advance(&mut self, context: &mut ProofContext<'_>, term: TermId) -> (Fact, bool) {
        context.meter.spend(2);
        let mut so_far = Fact::trivial(term);
        if let Shape::Call(name, _) = context.terms.shape(term) {
            let read = context.read_positions(name);
            so_far = self.children(context, term, |position| read.contains(&position));
            if let Some(step) = self.reduce(context, so_far.right) {
                return (self.steps.then(so_far, step), false);
            }
        }
        let inner = self.children(context, so_far.right, |_| true);
        so_far = self.steps.then(so_far, inner);
        match self.rules.get(&so_far.right) {
            Some(&rule) => (self.steps.then(so_far, rule), false),
            None => (so_far, true),
        }
    }

    fn children(
        &mut self,
        context: &mut ProofContext<'_>,
        term: TermId,
        is_chosen: impl Fn(usize) -> bool,
    ) -> Fact {
        let children = TermList::from(context.terms.children(term));
        let of = |(position, child): (usize, TermId)| {
            if is_chosen(position) { self.normal(context, child) } else { Fact::trivial(child) }
        };
        let facts: SmallVec<[Fact; 4]> = children.into_iter().enumerate().map(of).collect();
        self.steps.congruence(&mut context.terms, term, &facts)
    }

    #[inline(never)]
    fn reduce(&mut self, context: &mut ProofContext<'_>, call: TermId) -> Option<Fact> {
        let Shape::Call(name, arguments) = context.terms.shape(call) else { return None };
        let family = context.theory.family(name)?;
        context.meter.spend(6);
        if Builtin::named(name).is_some() {
            return self.calculate(context, call);
        }
        eval::candidates(family, &context.terms, arguments).find_map(|(position, equation)| {
            let values = equation.template.match_left(&context.terms, call)?;
            let premises = self.apart(context, family, position, call)?;
            context.meter.spend(equation.template.parts.len());
            let sides = equation.template.instantiate(&mut context.terms, &values);
            let step = match premises.is_empty() {
                true => Step::Axiom(id(name), position as u32, ids(&values)),
                false => Step::Apart(id(name), position as u32, ids(&values), premises),
            };
            Some(self.steps.add(sides, step))
        })
    }

    /// The premises that keep a call from the equations before this one.
    fn apart(
        &mut self,
        context: &mut ProofContext<'_>,
        family: &Family,
        position: usize,
        call: TermId,
    ) -> Option<Vec<u32>> {
        let arguments = TermList::from(context.terms.children(call));
        let mut premises = Vec::new();
        for &earlier in &family.equations[position].blockers {
            let left = family.equations[earlier as usize].sides().0;
            let patterns = TermList::from(context.terms.children(left));
            context.meter.spend(8);
            if is_apart(&context.terms, &patterns, &arguments, &[]) {
                continue;
            }
            let terms = &context.terms;
            let separates = |rule: &&Fact| {
                kept_apart(terms, rule.left)
                    .is_some_and(|sides| is_apart(terms, &patterns, &arguments, &[sides]))
            };
            let known = self.rules.values().find(separates).copied();
            let fact = known.or_else(|| self.exceeding(context, &patterns, &arguments))?;
            premises.push(self.steps.cite(fact));
        }
        Some(premises)
    }

    /// That a sum among the arguments is greater than a literal of the patterns, where that sets them apart.
    fn exceeding(
        &mut self,
        context: &mut ProofContext<'_>,
        patterns: &[TermId],
        arguments: &[TermId],
    ) -> Option<Fact> {
        let [literals, sums] =
            [patterns, arguments].map(|roots| context.terms.subterms(roots.iter().copied()));
        let literals: TermList =
            literals.into_iter().filter(|&term| context.terms.is_atom(term, Atom::Nat)).collect();
        let mut pairs =
            literals.into_iter().flat_map(|literal| sums.iter().map(move |&sum| (sum, literal)));
        let (sum, literal) = pairs.find(|&(sum, literal)| {
            let number = context.terms.text(literal).parse::<u64>();
            number.is_ok_and(|number| number < context.offset(sum).1)
                && is_apart(&context.terms, patterns, arguments, &[(sum, literal)])
        })?;
        let claim = (Builtin::AtMost.call(&mut context.terms, [sum, literal]), TermId::FALSE);
        self.by_arithmetic(context, &[], claim)
    }

    /// A built-in family on literals, or a literal taken from a sum that has as much.
    fn calculate(&mut self, context: &mut ProofContext<'_>, call: TermId) -> Option<Fact> {
        if let Some((None, value)) = eval::step(context.theory, &mut context.terms, call) {
            context.meter.spend(context.terms.text(value).len());
            return Some(self.steps.add((call, value), Step::Eval(id(call), id(value))));
        }
        let (Builtin::Subtract, [sum, literal]) = Builtin::applied(&context.terms, call)? else {
            return None;
        };
        let (base, offset) = context.offset(sum);
        if !context.terms.is_atom(literal, Atom::Nat) {
            return None;
        }
        let rest = offset.checked_sub(context.terms.text(literal).parse().ok()?)?;
        let rest = context.terms.atom(Atom::Nat, &rest.to_string());
        let value = Builtin::Add.call(&mut context.terms, [base, rest]);
        self.by_arithmetic(context, &[], (call, value))
    }

    pub fn by_arithmetic(
        &mut self,
        context: &mut ProofContext<'_>,
        known: &[Fact],
        claim: Pair,
    ) -> Option<Fact> {
        let locals = known.iter().map(|fact| fact.sides()).collect();
        let proof = context.numbers.prove(&mut context.terms, &mut context.meter, locals, claim)?;
        Some(self.steps.import(&proof, known, claim))
    }
}
