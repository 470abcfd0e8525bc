//! Instances of lemmas and of the hypothesis, with their premises shown.

use famsat_kernel::checker::induction::decreases;
use smallvec::SmallVec;

use super::facts::{Facts, Tools};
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
            (Shape::Call(own, _), Shape::Call(other, _)) => own == other,
            (Shape::App(..), Shape::App(..)) => true,
            _ => false,
        };
        if !fits {
            return None;
        }
        stack.extend(
            context
                .terms
                .children(pattern)
                .iter()
                .copied()
                .zip(context.terms.children(target).iter().copied()),
        );
    }
    Some(bindings)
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
        for &(left, right) in &law.premises {
            let mut matched = |rule: &Fact| {
                let so_far = bind(context, law, bindings.clone(), (left, rule.left))?;
                bind(context, law, so_far, (right, rule.right))
            };
            if let Some(more) = bindings
                .contains(&None)
                .then(|| facts.rules.values().find_map(&mut matched))
                .flatten()
            {
                bindings = more;
            }
        }
        let default = |position: usize| match source {
            LawSource::Hypothesis => Some(self.values[position]),
            _ => Some(law.variables[position])
                .filter(|own| own.1 == context.goals.kinds.star)
                .map(|own| own.0),
        };
        bindings
            .iter()
            .enumerate()
            .map(|(position, value)| value.or_else(|| default(position)))
            .collect()
    }

    /// `wishes` gets the premises that could not be shown.
    pub fn instance(
        &self,
        tools: &mut Tools<'_>,
        facts: &mut Facts,
        (source, law): (LawSource, &Law),
        values: &[TermId],
        wishes: &mut Vec<Pair>,
    ) -> Option<Fact> {
        if source == LawSource::Hypothesis
            && !decreases(&tools.context.terms, self.measure, self.values, values)
        {
            return None;
        }
        let substitution = law.substitution(values);
        let mut premises = Vec::new();
        for &premise in &law.premises {
            let (left, right) = tools.context.substitute_sides(premise, &substitution);
            let [left, right] = [left, right].map(|side| facts.normal(tools, side));
            let sides = (left.right, right.right);
            let across = if sides.0 == sides.1 {
                Some(Fact::trivial(sides.0))
            } else {
                by_numbers(tools, facts, sides)
            };
            let Some(across) = across else {
                wishes.extend(
                    (source == LawSource::Hypothesis && !wishes.contains(&sides)).then_some(sides),
                );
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
        Some(facts.steps.add(tools.context.substitute_sides(law.conclusion, &substitution), step))
    }

    /// The values of this case with some of them replaced by parts of theirs, where the hypothesis holds of that.
    pub fn smaller_values(&self, context: &mut ProofContext<'_>, law: &Law) -> Vec<TermList> {
        let mut rows = vec![TermList::new()];
        for (&value, &(_, kind)) in self.values.iter().zip(&law.variables) {
            let mut parts = context.shown([(value, Some(kind))]);
            parts.retain(|&(part, own)| {
                own == Some(kind) && (part == value || !context.terms.variables([part]).is_empty())
            });
            let longer = |row: &TermList| {
                parts
                    .iter()
                    .map(|&(part, _)| row.iter().copied().chain([part]).collect())
                    .collect::<Vec<TermList>>()
            };
            rows = rows.iter().flat_map(longer).take(8 * MAX_SMALLER).collect();
        }
        rows.retain(|row| decreases(&context.terms, self.measure, self.values, row));
        rows.truncate(MAX_SMALLER);
        rows
    }
}

pub(crate) fn is_numeric(
    context: &ProofContext<'_>,
    roots: impl IntoIterator<Item = TermId>,
) -> bool {
    context.terms.families(roots).any(|name| {
        Builtin::named(name).is_some_and(|builtin| builtin.is_numeric() || builtin.is_comparison())
    })
}

fn by_numbers(tools: &mut Tools<'_>, facts: &mut Facts, sides: Pair) -> Option<Fact> {
    let known: Vec<Fact> = facts.rules.values().copied().collect();
    let is_worth_asking = is_numeric(
        &tools.context,
        known.iter().flat_map(|rule| [rule.left, rule.right]).chain([sides.0, sides.1]),
    );
    is_worth_asking.then(|| facts.by_arithmetic(tools, &known, sides))?
}
