//! Chooses the lemmas to try for a law, and for a case that is stuck.

use super::{Attempt, Branch, Effort, Impasse, Plan, ProofSearch, Tree};
use crate::induction::cases::closure::Closure;
use crate::induction::discovery::conjectures::candidates;
use crate::induction::discovery::generalise::{Conjecture, generalise};
use crate::induction::discovery::homomorphisms::nested_calls;
use crate::induction::discovery::synthesis::{FOR_ACCUMULATORS, skeletons, synthesise};
use crate::term::Pair;
use crate::theory::Law;

/// The choices that are tried at one place.
const CANDIDATES: usize = 4;
const MAX_NESTED_CALLS: usize = 5;

impl ProofSearch<'_, '_> {
    /// What to try before any induction: a more general law, and lemmas for its accumulators.
    pub(super) fn first_conjectures(
        &mut self,
        law: &Law,
        mut premises: Vec<Pair>,
        sides: Pair,
    ) -> Vec<Conjecture> {
        let context = &mut *self.context;
        premises.retain(|premise| context.terms.is_call(premise.0));
        let mut found = Vec::new();
        for part in if self.nesting == 1 { context.differences(sides) } else { Vec::new() } {
            let general = generalise(context, &mut self.tester, &premises, part);
            let mut is_more_general = |guess: &Conjecture| {
                guess.law.variables.len() > law.variables.len()
                    || context.size_of_law(&guess.law) < context.size_of_law(law)
            };
            match general {
                Some(general) if is_more_general(&general) => found.push(general),
                // The theorem itself under other names is no lemma for it.
                Some(same) => _ = self.attempts.entry(same.law).or_insert(Attempt::UnderWay),
                None => {}
            }
        }
        for skeleton in skeletons(context, sides) {
            let tester = &mut self.tester;
            found.extend_from_slice(self.invented.entry(skeleton).or_insert_with(|| {
                synthesise(context, tester, skeleton, &[], FOR_ACCUMULATORS).unwrap_or_default()
            }));
        }
        found
    }

    /// Tries to prove a conjecture. Returns whether that gives the branch a new hint.
    pub(super) fn add_lemma(
        &mut self,
        branch: &mut Branch,
        conjecture: &Conjecture,
        depth: usize,
    ) -> bool {
        if self.context.size_of_law(&conjecture.law) > self.max_size
            || self.context.meter.is_exhausted()
        {
            return false;
        }
        let position = self.with_share(5, |search| search.prove(&conjecture.law, depth - 1));
        let Some(position) = position else { return false };
        let hint = (position, conjecture.values.clone());
        let is_new = !branch.hints.contains(&hint);
        if is_new {
            branch.hints.push(hint);
        }
        is_new
    }

    /// Proves what it can of the nested calls in a case. Returns whether there is a new law.
    pub(super) fn explore(&mut self, plan: Plan<'_>, branch: &mut Branch, depth: usize) -> bool {
        let survey = |search: &mut Self, closure: &mut Closure<'_>| {
            let sides = closure.forms.iter().map(|forms| forms[0].right);
            let facts = closure.facts.rules.values().flat_map(|rule| [rule.left, rule.right]);
            nested_calls(&mut *search.context, sides.chain(facts).collect())
        };
        let known = self.proved.len();
        for nested in
            self.examine(plan, branch, survey).err().into_iter().flatten().take(MAX_NESTED_CALLS)
        {
            let (context, tester) = (&mut *self.context, &mut self.tester);
            let invent = || nested.conjectures(context, tester);
            let found = self.invented.entry(nested.skeleton).or_insert_with(invent);
            for mut conjecture in found.clone() {
                for value in &mut conjecture.values {
                    *value = self.context.substitute(*value, &nested.origins);
                }
                self.add_lemma(branch, &conjecture, depth);
            }
        }
        self.proved.len() > known
    }

    /// Proves a lemma that the case suggests, and goes on with that.
    pub(super) fn speculate(
        &mut self,
        plan: Plan<'_>,
        branch: &Branch,
        effort: Effort,
    ) -> Option<Tree> {
        let effort = Effort { lemmas: effort.lemmas.checked_sub(1)?, ..effort };
        let mut branch = branch.clone();
        if self.explores
            && self.with_share(4, |search| search.explore(plan, &mut branch, effort.depth))
        {
            return self.solve(plan, &branch, effort);
        }
        let suggest = |search: &mut Self, closure: &mut Closure<'_>| {
            let [left, right] = [0, 1].map(|side| {
                let forms = closure.simplest(search.context, side, 2);
                forms[forms.len() - 1]
            });
            (candidates(search.context, &mut search.tester, closure), (left, right))
        };
        let (mut candidates, residual) = match self.examine(plan, &branch, suggest) {
            Ok(tree) => return Some(tree),
            Err(found) => found,
        };
        candidates.retain(|candidate| {
            !matches!(self.attempts.get(&candidate.conjecture.law), Some(Attempt::UnderWay))
        });
        candidates.truncate(CANDIDATES);
        for candidate in &candidates {
            if self.add_lemma(&mut branch, &candidate.conjecture, effort.depth) {
                return self.solve(plan, &branch, effort);
            }
        }
        candidates.retain(|candidate| candidate.closes);
        let is_better = |known: &Impasse| known.conjectures.is_empty() && !candidates.is_empty();
        if self.nesting == 1 && self.impasse.as_ref().is_none_or(is_better) {
            let conjectures =
                candidates.into_iter().map(|candidate| candidate.conjecture.law).collect();
            self.impasse = Some(Impasse { sequent: branch.sequent, residual, conjectures });
        }
        None
    }
}
