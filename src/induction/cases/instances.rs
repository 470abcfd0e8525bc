//! Instances of lemmas and of the hypothesis, with their premises shown.

use famsat_kernel::checker::induction::decreases;
use smallvec::SmallVec;

use super::facts::Facts;
use super::steps::{Fact, ids};
use crate::evidence::Step;
use crate::induction::context::{ProofContext, TermList};
use crate::term::{Pair, Shape, TermId};
use crate::theory::{Builtin, Law};

/// The hypothesis is stated outright for no more values.
const MAX_SMALLER: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LawSource {
    Hypothesis,
    /// A position among the laws that are proved.
    Proved(usize),
    /// A position among the theory's lemmas.
    Assumed(usize),
}

/// The laws that hold in a case.
pub(crate) struct Scope<'s> {
    pub laws: Vec<(LawSource, &'s Law)>,
    pub measure: &'s [u32],
    /// What the variables of the induction hypothesis stand for in this case.
    pub values: &'s [TermId],
}

/// A value for some of a law's variables.
pub(crate) type Bindings = SmallVec<[Option<TermId>; 8]>;

/// Extends the bindings so that `pattern`, which is part of `law`, is `target`.
pub(crate) fn bind(
    context: &mut ProofContext<'_>,
    law: &Law,
    mut bindings: Bindings,
    (pattern, target): Pair,
) -> Option<Bindings> {
    bindings.resize(law.variables.len(), None);
    let mut stack: SmallVec<[Pair; 16]> = smallvec::smallvec![(pattern, target)];
    while let Some((pattern, target)) = stack.pop() {
        context.meter.spend(1);
        let fits = match (context.terms.shape(pattern), context.terms.shape(target)) {
            (Shape::Atom(..), _) => {
                match law.variables.iter().position(|variable| variable.0 == pattern) {
                    Some(position) => *bindings[position].get_or_insert(target) == target,
                    None => pattern == target,
                }
            }
            (Shape::Call(name, _), Shape::Call(other, _)) => name == other,
            (Shape::App(..), Shape::App(..)) => true,
            _ => false,
        };
        if !fits {
            return None;
        }
        let [patterns, targets] = [pattern, target].map(|term| context.terms.children(term));
        stack.extend(patterns.iter().copied().zip(targets.iter().copied()));
    }
    Some(bindings)
}

/// Extends the bindings so that a premise of `law` is the fact.
pub(crate) fn bind_premise(
    context: &mut ProofContext<'_>,
    law: &Law,
    bindings: Bindings,
    (left, right): Pair,
    fact: Fact,
) -> Option<Bindings> {
    let so_far = bind(context, law, bindings, (left, fact.left))?;
    bind(context, law, so_far, (right, fact.right))
}

impl Scope<'_> {
    /// Gives the other variables the values that make the premises known facts. Failing that, those of the
    /// hypothesis keep theirs.
    pub fn complete(
        &self,
        context: &mut ProofContext<'_>,
        facts: &Facts,
        (source, law): (LawSource, &Law),
        mut bindings: Bindings,
    ) -> Option<TermList> {
        for &premise in &law.premises {
            let matched =
                |&rule: &Fact| bind_premise(context, law, bindings.clone(), premise, rule);
            if bindings.contains(&None)
                && let Some(more) = facts.rules.values().find_map(matched)
            {
                bindings = more;
            }
        }
        let value = |position: usize| match law.variables[position] {
            _ if bindings[position].is_some() => bindings[position],
            _ if source == LawSource::Hypothesis => Some(self.values[position]),
            (variable, kind) if kind == context.goals.kinds.star => Some(variable),
            _ => None,
        };
        (0..bindings.len()).map(value).collect()
    }

    /// `wishes` gets the premises that could not be shown.
    pub fn instance(
        &self,
        context: &mut ProofContext<'_>,
        facts: &mut Facts,
        (source, law): (LawSource, &Law),
        values: &[TermId],
        wishes: &mut Vec<Pair>,
    ) -> Option<Fact> {
        if source == LawSource::Hypothesis
            && !decreases(&context.terms, self.measure, self.values, values)
        {
            return None;
        }
        let substitution = law.substitution(values);
        let mut premises = Vec::new();
        for &premise in &law.premises {
            let (left, right) = context.substitute_sides(premise, &substitution);
            let [left, right] = [left, right].map(|side| facts.normal(context, side));
            let sides = (left.right, right.right);
            let Some(across) = show_equal(context, facts, sides) else {
                if source == LawSource::Hypothesis && !wishes.contains(&sides) {
                    wishes.push(sides);
                }
                return None;
            };
            let left = facts.steps.then(left, across);
            let shown = facts.steps.meet(left, right);
            premises.push(facts.steps.cite(shown));
        }
        let step = match source {
            LawSource::Hypothesis => Step::Hypothesis(ids(values), premises),
            LawSource::Proved(position) => Step::Theorem(position as u32, ids(values), premises),
            LawSource::Assumed(position) => Step::Lemma(position as u32, ids(values)),
        };
        Some(facts.steps.add(context.substitute_sides(law.conclusion, &substitution), step))
    }

    /// The values of this case with some of them replaced by parts of theirs, where the hypothesis holds of that.
    pub fn smaller_values(&self, context: &mut ProofContext<'_>, law: &Law) -> Vec<TermList> {
        let mut rows = vec![TermList::new()];
        for (&value, &(_, kind)) in self.values.iter().zip(&law.variables) {
            let mut parts = context.shown([(value, Some(kind))]);
            parts.retain(|&(part, part_kind)| {
                part_kind == Some(kind)
                    && (part == value || !context.terms.variables([part]).is_empty())
            });
            let mut longer = Vec::new();
            for row in &rows {
                longer.extend(parts.iter().map(|&(part, _)| [row, &[part][..]].concat().into()));
            }
            longer.truncate(8 * MAX_SMALLER);
            rows = longer;
        }
        rows.retain(|row| decreases(&context.terms, self.measure, self.values, row));
        rows.truncate(MAX_SMALLER);
        rows
    }
}

pub(crate) fn is_numeric(context: &ProofContext<'_>, sides: impl Iterator<Item = Pair>) -> bool {
    context.terms.families(sides.flat_map(<[TermId; 2]>::from)).any(|name| {
        Builtin::named(name).is_some_and(|builtin| builtin.is_numeric() || builtin.is_comparison())
    })
}

/// That two normal forms are equal, because they are the same or by arithmetic.
fn show_equal(context: &mut ProofContext<'_>, facts: &mut Facts, sides: Pair) -> Option<Fact> {
    if sides.0 == sides.1 {
        return Some(Fact::trivial(sides.0));
    }
    let known: Vec<Fact> = facts.rules.values().copied().collect();
    if !is_numeric(context, known.iter().map(|rule| rule.sides()).chain([sides])) {
        return None;
    }
    facts.by_arithmetic(context, &known, sides)
}
