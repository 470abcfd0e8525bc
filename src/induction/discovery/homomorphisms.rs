//! Guesses how one family goes through another: `Length (a ++ b)` may be made of `Length a` and `Length b`.

use super::generalise::{Conjecture, generalise};
use super::synthesis::{Reach, synthesise};
use crate::induction::context::{ProofContext, TermList};
use crate::induction::testing::tester::Tester;
use crate::term::{Atom, Pair, TermId};
use crate::theory::{Builtin, kept_apart};

const REACH: Reach = Reach { size: 5, tries: 1500 };

/// A call with a call or a constructor for one argument, and variables for all else.
pub(crate) struct NestedCall {
    pub skeleton: TermId,
    /// The outer call on each variable of the inner term that fits there.
    seeds: Vec<TermId>,
    /// What each variable stands for.
    pub origins: Vec<Pair>,
}

/// The nested calls in these terms, the innermost first.
pub(crate) fn nested_calls(context: &mut ProofContext<'_>, roots: Vec<TermId>) -> Vec<NestedCall> {
    let mut found: Vec<NestedCall> = Vec::new();
    for call in context.subterms(roots) {
        let terms = &context.terms;
        if terms.is_call(call)
            && Builtin::applied(terms, call).is_none()
            && kept_apart(terms, call).is_none()
        {
            for position in 0..context.parts(call).len() {
                if let Some(nested) = NestedCall::at(context, call, position)
                    && found.iter().all(|known| known.skeleton != nested.skeleton)
                {
                    found.push(nested);
                }
            }
        }
    }
    found
}

impl NestedCall {
    fn at(context: &mut ProofContext<'_>, call: TermId, position: usize) -> Option<Self> {
        let (inner, kind) = context.typed_parts(call)[position];
        if context.terms.is_atom(inner, Atom::Var) {
            return None;
        }
        let mut taken = Vec::new();
        let mut origins = Vec::new();
        let mut variables_for = |context: &mut ProofContext<'_>, term: TermId| {
            let parts = context.typed_parts(term);
            let variable = |(part, kind): (TermId, Option<TermId>)| {
                Some(origins.push_mut((context.fresh(kind?, &mut taken), part)).0)
            };
            parts.into_iter().map(variable).collect::<Option<TermList>>()
        };
        let outer = variables_for(context, call)?;
        let fields = variables_for(context, inner)?;
        let around = |context: &mut ProofContext<'_>, argument: TermId| {
            let mut parts = outer.clone();
            parts[position] = argument;
            context.with_parts(call, &parts)
        };
        let general = context.with_parts(inner, &fields);
        let mut fitting = fields;
        fitting.retain(|field| Some(context.kind_of_variable(*field)) == kind);
        let seeds = fitting.into_iter().map(|field| around(context, field)).collect();
        Some(Self { skeleton: around(context, general), seeds, origins })
    }

    pub fn conjectures(
        &self,
        context: &mut ProofContext<'_>,
        tester: &mut Tester,
    ) -> Vec<Conjecture> {
        let mut found =
            synthesise(context, tester, self.skeleton, &self.seeds, REACH).unwrap_or_default();
        let mut has_it = |side: TermId| {
            nested_calls(context, vec![side]).iter().any(|nested| nested.skeleton == self.skeleton)
        };
        found.retain(|guess| !has_it(guess.law.conclusion.0) || !has_it(guess.law.conclusion.1));
        if found.is_empty() { self.by_outcome(context, tester) } else { found }
    }

    /// Where the theory has no `||`, say: what the call is, for each outcome of its last seed.
    fn by_outcome(&self, context: &mut ProofContext<'_>, tester: &mut Tester) -> Vec<Conjecture> {
        let kind = context.kind(self.skeleton);
        let outcomes = kind.and_then(|kind| context.alternatives(kind)).unwrap_or_default();
        let Some((&last, others)) = self.seeds.split_last() else {
            return Vec::new();
        };
        if !outcomes.iter().all(|outcome| outcome.1.is_empty()) {
            return Vec::new();
        }
        let conjecture = |&(outcome, _): &(TermId, TermList)| {
            let mut answers = [outcome].into_iter().chain(others.iter().copied());
            answers.find_map(|answer| {
                generalise(context, tester, &[(last, outcome)], (self.skeleton, answer))
            })
        };
        outcomes.iter().filter_map(conjecture).collect()
    }
}
