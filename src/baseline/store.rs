//! The naive algorithm's locals, and its local step.

use std::collections::VecDeque;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::machine::{Machine, Stop};
use super::normalise::Normaliser;
use crate::term::{Atom, Pair, TermId};
use crate::theory::Statement;

/// The set C.
#[derive(Default)]
pub(super) struct Store {
    pub normaliser: Normaliser,
    /// Every local ever added, with a family application on the left if it has one.
    equations: IndexSet<Pair, FxBuildHasher>,
    /// Whether each local has been replaced by substitution.
    retired: Vec<bool>,
    /// The locals that hold a term.
    occurrences: FxHashMap<TermId, Vec<usize>>,
    /// For a term, the locals that have it as a side.
    sides: FxHashMap<TermId, Vec<usize>>,
    incoming: VecDeque<(Pair, &'static str)>,
    /// The locals before this one have been rewritten with each other.
    combined: usize,
    literal: bool,
}

impl Store {
    pub fn new(locals: &[Statement], literal: bool) -> Self {
        let incoming = locals.iter().map(|local| (local.sides, "local")).collect();
        Self { literal, incoming, ..Self::default() }
    }

    /// The solved variables, then the locals that are still live.
    pub fn locals(&self) -> Vec<Pair> {
        let live = self.equations.iter().zip(&self.retired).filter(|(_, retired)| !**retired);
        let live = live.map(|(&equation, _)| equation);
        self.normaliser.substitution().into_iter().chain(live).collect()
    }

    pub fn contains(&self, (left, right): Pair) -> bool {
        self.equations.contains(&(left, right)) || self.equations.contains(&(right, left))
    }

    /// The terms that a local equates with `term`.
    pub fn partners(&self, term: TermId) -> impl Iterator<Item = (usize, TermId)> + '_ {
        let live = self.sides.get(&term).into_iter().flatten().filter(|&&at| !self.retired[at]);
        live.map(move |&at| {
            let (left, right) = self.equations[at];
            (at, if left == term { right } else { left })
        })
    }

    /// The axiom step, decomposition and substitution, on the next new local.
    fn absorb(
        &mut self,
        machine: &mut Machine<'_>,
        equation: Pair,
        rule: &'static str,
    ) -> Result<(), Stop> {
        let normal = self.normaliser.pair(machine, equation)?;
        let parts = machine.decompose(normal);
        machine.spend(1 + parts.len())?;
        if parts != [normal] {
            if !parts.is_empty() && rule != "local" {
                machine.step(|| rule.to_owned(), normal);
            }
            for part in parts.into_iter().rev() {
                self.incoming.push_front((part, "decomposition"));
            }
            return Ok(());
        } else if machine.is_absurd(normal) {
            machine.step(|| rule.to_owned(), normal);
            return Err(Stop::Contradiction(normal));
        }
        let (left, right) = if machine.terms.is_call(normal.1) && !machine.terms.is_call(normal.0) {
            (normal.1, normal.0)
        } else {
            normal
        };
        if self.contains((left, right)) {
            return Ok(());
        }
        let subterms = machine.terms.subterms([left, right]);
        machine.spend(subterms.len())?;
        machine.size += 1;
        machine.step(|| rule.to_owned(), (left, right));
        if !machine.terms.is_call(left) {
            let (variable, value) =
                if machine.terms.is_rigid(left) { (right, left) } else { (left, right) };
            if !machine.terms.subterms([value]).contains(&variable) {
                self.substitute(machine, variable, value);
                return Ok(());
            }
            machine.incomplete.get_or_insert_with(|| {
                "a variable occurs in its own value, so it cannot be substituted".to_owned()
            });
        }
        let position = self.equations.insert_full((left, right)).0;
        self.retired.push(false);
        for term in subterms {
            self.occurrences.entry(term).or_default().push(position);
        }
        for side in [left, right] {
            self.sides.entry(side).or_default().push(position);
        }
        Ok(())
    }

    fn substitute(&mut self, machine: &mut Machine<'_>, variable: TermId, value: TermId) {
        self.normaliser.bind(variable, value);
        for position in self.occurrences.remove(&variable).unwrap_or_default() {
            if !std::mem::replace(&mut self.retired[position], true) {
                machine.size -= 1;
                self.incoming.push_back((self.equations[position], "substitution"));
            }
        }
    }

    /// Rewrites the local at `target` with `from = to`, if the rules allow that direction.
    fn rewrite(
        &mut self,
        machine: &mut Machine<'_>,
        target: usize,
        from: TermId,
        to: TermId,
    ) -> Result<(), Stop> {
        let rules = match (machine.terms.is_call(from), self.literal && machine.terms.is_call(to)) {
            (true, _) => ["local step (a)", "local step (b)"],
            (false, true) => ["local step (d)", "local step (c)"],
            (false, false) => return Ok(()),
        };
        let (left, right) = self.equations[target];
        machine.spend(machine.terms.subterms([left, right]).len())?;
        let [new_left, new_right] = [left, right]
            .map(|side| machine.terms.replace(side, |term| (term == from).then_some(to)));
        for (new, rule) in [(new_left, right), (left, new_right)].into_iter().zip(rules) {
            if new != (left, right) {
                self.incoming.push_back((new, rule));
            }
        }
        Ok(())
    }

    /// The local steps between the local at `position` and those before it, in both roles.
    fn combine(&mut self, machine: &mut Machine<'_>, position: usize) -> Result<(), Stop> {
        let (left, right) = self.equations[position];
        for (from, to) in [(left, right), (right, left)] {
            if machine.terms.is_call(from) || self.literal {
                for target in self.occurrences.get(&from).cloned().unwrap_or_default() {
                    if target <= position && !self.retired[target] {
                        self.rewrite(machine, target, from, to)?;
                    }
                }
            }
        }
        for from in machine.terms.subterms([left, right]) {
            if machine.terms.is_call(from) || self.literal {
                let earlier = self.partners(from).filter(|&(at, _)| at < position);
                for (_, to) in Vec::from_iter(earlier) {
                    self.rewrite(machine, position, from, to)?;
                }
            }
        }
        Ok(())
    }

    /// Works until the closure is complete (`true`) or the effort reaches `until`.
    pub fn close(&mut self, machine: &mut Machine<'_>, until: usize) -> Result<bool, Stop> {
        while machine.effort.spent() < until {
            if let Some((equation, rule)) = self.incoming.pop_front() {
                self.absorb(machine, equation, rule)?;
            } else if self.combined == self.equations.len() {
                return Ok(true);
            } else {
                self.combined += 1;
                if !self.retired[self.combined - 1] {
                    self.combine(machine, self.combined - 1)?;
                }
            }
        }
        Ok(false)
    }
}

/// Whether the wanted step may replace `term`: a family application, or a variable that is not solved.
pub(super) fn is_rewritable(machine: &Machine<'_>, term: TermId) -> bool {
    machine.terms.is_call(term) || machine.terms.is_atom(term, Atom::Var)
}
