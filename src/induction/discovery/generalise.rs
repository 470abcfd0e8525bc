//! Makes a conjecture as general as the tests allow, since that gives it a stronger hypothesis.

use crate::induction::context::{ProofContext, TermList, Typed, sides_of};
use crate::induction::testing::tester::Tester;
use crate::term::{Atom, Pair, TermId};
use crate::theory::Law;

/// A variable that occurs more often is not parted.
const MAX_OCCURRENCES: usize = 6;

/// A larger conjecture is left as it is.
const MAX_SIZE: u32 = 120;

/// A law with numbered variables, and the values at which it says what was first conjectured.
#[derive(Clone)]
pub(crate) struct Conjecture {
    pub law: Law,
    pub values: TermList,
}

struct Generaliser<'g, 'a> {
    context: &'g mut ProofContext<'a>,
    tester: &'g mut Tester,
    /// The conclusion, and then the premises.
    equations: Vec<Pair>,
    /// What each new variable stands for.
    origins: Vec<Pair>,
    taken: Vec<TermId>,
}

/// `None` if it fails a test.
pub(crate) fn generalise(
    context: &mut ProofContext<'_>,
    tester: &mut Tester,
    premises: &[Pair],
    sides: Pair,
) -> Option<Conjecture> {
    let equations: Vec<Pair> = [sides].into_iter().chain(premises.iter().copied()).collect();
    let taken = context.terms.variables(sides_of(&equations));
    let mut generaliser = Generaliser { context, tester, equations, origins: Vec::new(), taken };
    if generaliser.context.size(sides.0) + generaliser.context.size(sides.1) > MAX_SIZE {
        return None;
    }
    generaliser.drop_premises(true);
    if !generaliser.adopt(generaliser.equations.clone()) {
        return None;
    }
    generaliser.abstract_subterms();
    let count = generaliser.equations.len();
    generaliser.drop_premises(false);
    if generaliser.part_variables() || generaliser.equations.len() < count {
        generaliser.abstract_subterms();
    }
    Some(generaliser.finish())
}

impl Generaliser<'_, '_> {
    fn adopt(&mut self, equations: Vec<Pair>) -> bool {
        let holds = self.tester.confirms(self.context, &equations[1..], equations[0]);
        if holds {
            self.equations = equations;
        }
        holds
    }

    /// Drops the premises that the tests do not need. If `is_first`, one that might let a subterm be abstracted is kept.
    fn drop_premises(&mut self, is_first: bool) {
        let (left, right) = self.equations[0];
        let mut inner = self.context.terms.subterms([left, right]);
        inner.retain(|&term| self.context.terms.is_call(term) && term != left && term != right);
        let describes = |context: &ProofContext<'_>, premise: Pair| {
            is_first
                && inner.iter().any(|&call| call != premise.0 && context.occurs(call, premise.0))
        };
        let mut fewest = self.equations.clone();
        fewest.retain(|&equation| equation == (left, right) || describes(self.context, equation));
        if fewest.len() == self.equations.len() || self.adopt(fewest) {
            return;
        }
        for position in (1..self.equations.len()).rev() {
            let mut fewer = self.equations.clone();
            if !describes(self.context, fewer.remove(position)) {
                self.adopt(fewer);
            }
        }
    }

    fn subterms(&mut self) -> Vec<Typed> {
        let (left, right) = self.equations[0];
        let kind = self.context.kind_of_sides((left, right));
        self.context.shown([(left, kind), (right, kind)])
    }

    /// Notes what a new variable stands for, in the terms of the first conjecture.
    fn note(&mut self, variable: TermId, term: TermId) {
        let origin = self.context.substitute(term, &self.origins);
        self.origins.push((variable, origin));
    }

    fn abstract_subterms(&mut self) {
        let mut tried: Vec<TermId> = Vec::new();
        loop {
            let mut all = self.subterms();
            all.retain(|&(term, kind)| {
                kind.is_some()
                    && !self.context.terms.is_atom(term, Atom::Var)
                    && !tried.contains(&term)
            });
            all.sort_by_cached_key(|&(term, _)| std::cmp::Reverse(self.context.size(term)));
            let mut found = false;
            for (term, kind) in all.into_iter().filter_map(|(term, kind)| Some((term, kind?))) {
                tried.push(term);
                let variable = self.context.fresh(kind, &mut self.taken);
                let general = self.context.substitute_all(&self.equations, &[(term, variable)]);
                let is_whole = |sides: &Pair| {
                    sides.0 == variable || sides.1 == variable && self.context.terms.is_rigid(term)
                };
                found = !general[1..].iter().any(is_whole)
                    && self.context.terms.holds_call([general[0].0, general[0].1])
                    && self.adopt(general);
                if found {
                    self.note(variable, term);
                    break;
                }
                self.taken.pop();
            }
            if !found {
                return;
            }
        }
    }

    /// `term` with those occurrences of `old` replaced whose bits are set. `seen` counts them.
    fn renamed(&mut self, term: TermId, (old, new): Pair, chosen: u32, seen: &mut usize) -> TermId {
        self.context.meter.spend(3);
        if term == old {
            *seen += 1;
            let is_chosen = chosen.checked_shr(*seen as u32 - 1).is_some_and(|bits| bits & 1 == 1);
            return if is_chosen { new } else { old };
        }
        let before = self.context.parts(term);
        let parts: TermList =
            before.iter().map(|&part| self.renamed(part, (old, new), chosen, seen)).collect();
        if parts == before { term } else { self.context.with_parts(term, &parts) }
    }

    /// Returns the number of occurrences too.
    fn with_renamed(&mut self, renaming: Pair, chosen: u32) -> (Vec<Pair>, usize) {
        let mut seen = 0;
        let mut equations = self.equations.clone();
        for side in equations.iter_mut().flat_map(|(left, right)| [left, right]) {
            *side = self.renamed(*side, renaming, chosen, &mut seen);
        }
        (equations, seen)
    }

    /// Gives some occurrences of a variable a new name. Returns whether it did.
    fn part_variables(&mut self) -> bool {
        let before = self.origins.len();
        if sides_of(&self.equations).any(|side| self.context.size(side) > MAX_SIZE) {
            return false;
        }
        let mut variables = self.subterms();
        variables.retain(|&(term, _)| self.context.terms.is_atom(term, Atom::Var));
        while let Some((old, kind)) = variables.pop()
            && !self.context.meter.is_exhausted()
        {
            let count = self.with_renamed((old, old), 0).1;
            let new = self.context.fresh(self.context.kind_of_variable(old), &mut self.taken);
            let choices = if count <= MAX_OCCURRENCES { 1 << count.saturating_sub(1) } else { 1 };
            if (1..choices).any(|chosen| {
                let general = self.with_renamed((old, new), chosen).0;
                self.adopt(general)
            }) {
                self.note(new, old);
                variables.extend([(old, kind), (new, kind)]);
            }
        }
        self.origins.len() > before
    }

    fn finish(mut self) -> Conjecture {
        let context = self.context;
        let (left, right) = self.equations[0];
        if (context.size(left), context.terms.is_call(left))
            < (context.size(right), context.terms.is_call(right))
        {
            self.equations[0] = (right, left);
        }
        let mut taken = Vec::new();
        let mut renaming: Vec<Pair> = Vec::new();
        for variable in context.subterms(sides_of(&self.equations)) {
            if context.terms.is_atom(variable, Atom::Var) {
                let kind = context.kind_of_variable(variable);
                renaming.push((variable, context.fresh(kind, &mut taken)));
            }
        }
        let mut equations = context.substitute_all(&self.equations, &renaming);
        let conclusion = equations.remove(0);
        let law = context.law(equations, conclusion);
        let value = |&(variable, _): &Pair| {
            let old =
                renaming.iter().find(|pair| pair.1 == variable).map_or(variable, |pair| pair.0);
            self.origins.iter().find(|pair| pair.0 == old).map_or(old, |pair| pair.1)
        };
        Conjecture { values: law.variables.iter().map(value).collect(), law }
    }
}
