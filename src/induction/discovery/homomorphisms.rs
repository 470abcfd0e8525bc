//! Guesses how one family goes through another: `Length (a ++ b)` may be made of `Length a` and `Length b`.

use super::generalise::{Conjecture, generalise};
use super::synthesis::{Reach, synthesise};
use crate::induction::desk::{Desk, Row};
use crate::induction::testing::tester::Tester;
use crate::term::{Atom, Pair, TermId};
use crate::theory::{Builtin, kept_apart};

const REACH: Reach = Reach { size: 5, tries: 1500 };

/// A call with a call or a constructor for one argument, and variables for all else.
pub(crate) struct Nest {
    pub skeleton: TermId,
    /// The outer call on each variable of the inner term that fits there.
    seeds: Vec<TermId>,
    /// What each variable stands for.
    pub origins: Vec<Pair>,
}

/// Those in these terms, the innermost first.
pub(crate) fn nests(desk: &mut Desk<'_>, roots: Vec<TermId>) -> Vec<Nest> {
    let mut found: Vec<Nest> = Vec::new();
    for (call, _) in desk.shown(roots.into_iter().map(|root| (root, None))) {
        let terms = &desk.terms;
        if terms.is_call(call)
            && Builtin::applied(terms, call).is_none()
            && kept_apart(terms, call).is_none()
        {
            for position in 0..desk.parts(call).len() {
                let nest = Nest::at(desk, call, position);
                found.extend(
                    nest.filter(|nest| found.iter().all(|known| known.skeleton != nest.skeleton)),
                );
            }
        }
    }
    found
}

impl Nest {
    fn at(desk: &mut Desk<'_>, call: TermId, position: usize) -> Option<Self> {
        let (inner, kind) = desk.typed_parts(call)[position];
        if desk.terms.is_atom(inner, Atom::Var) {
            return None;
        }
        let mut taken = Vec::new();
        let mut origins = Vec::new();
        let mut variables_for = |desk: &mut Desk<'_>, term: TermId| {
            let parts = desk.typed_parts(term);
            let variable = |(part, kind): (TermId, Option<TermId>)| {
                Some(origins.push_mut((desk.fresh(kind?, &mut taken), part)).0)
            };
            parts.into_iter().map(variable).collect::<Option<Row>>()
        };
        let outer = variables_for(desk, call)?;
        let fields = variables_for(desk, inner)?;
        let around = |desk: &mut Desk<'_>, argument: TermId| {
            let mut parts = outer.clone();
            parts[position] = argument;
            desk.with_parts(call, &parts)
        };
        let general = desk.with_parts(inner, &fields);
        let fitting: Row = fields
            .into_iter()
            .filter(|&field| Some(desk.kind_of_variable(field)) == kind)
            .collect();
        let seeds = fitting.into_iter().map(|field| around(desk, field)).collect();
        Some(Self { skeleton: around(desk, general), seeds, origins })
    }

    pub fn conjectures(&self, desk: &mut Desk<'_>, tester: &mut Tester) -> Vec<Conjecture> {
        let mut found =
            synthesise(desk, tester, self.skeleton, &self.seeds, REACH).unwrap_or_default();
        let mut has_it = |side: TermId| {
            nests(desk, vec![side]).iter().any(|nest| nest.skeleton == self.skeleton)
        };
        found.retain(|own| !has_it(own.law.conclusion.0) || !has_it(own.law.conclusion.1));
        if found.is_empty() { self.by_outcome(desk, tester) } else { found }
    }

    /// Where the theory has no `||`, say: what the call is, for each outcome of its last seed.
    fn by_outcome(&self, desk: &mut Desk<'_>, tester: &mut Tester) -> Vec<Conjecture> {
        let outcomes =
            desk.kind(self.skeleton).and_then(|kind| desk.alternatives(kind)).unwrap_or_default();
        let Some((&last, others)) = self.seeds.split_last() else {
            return Vec::new();
        };
        if !outcomes.iter().all(|own| own.1.is_empty()) {
            return Vec::new();
        }
        let conjecture = |&(outcome, _): &(TermId, Row)| {
            let mut answers = [outcome].into_iter().chain(others.iter().copied());
            answers.find_map(|answer| {
                generalise(desk, tester, &[(last, outcome)], (self.skeleton, answer))
            })
        };
        outcomes.iter().filter_map(conjecture).collect()
    }
}
