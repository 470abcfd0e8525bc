//! Values of a kind that has no variables: all small ones in order, or random ones.

use std::rc::Rc;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use crate::induction::context::{ProofContext, TermList};
use crate::term::{Atom, Pair, TermId};
use crate::theory::kinds::{Alternative, construct, parameters};

/// No more values are listed for one size and constructor.
const MAX_VALUES: usize = 1000;

/// A kind without a value this small is taken to have none.
const MAX_LEAST: usize = 12;

/// Within this many other kinds, a random value is a smallest one.
const MAX_NESTING: usize = 3;

#[derive(Default)]
pub(crate) struct Samples {
    by_size: FxHashMap<(TermId, usize), Rc<[TermId]>>,
    /// For a kind, values that would not come up by chance.
    named: FxHashMap<TermId, Vec<TermId>>,
}

/// A few that are apart from each other, for a kind without constructors. Only those of kinds that
/// everyone knows are real, and can stand in a counterexample.
fn strangers(context: &mut ProofContext<'_>, kind: TermId) -> [TermId; 3] {
    let kinds = &context.goals.kinds;
    let (atom, names) = match parameters(&context.terms, kind, 2) {
        _ if kind == kinds.star => (Atom::Con, ["Int", "Bool", "Char"]),
        _ if kind == kinds.symbol => (Atom::Symbol, ["a", "b", "c"]),
        _ if kind == kinds.character => (Atom::Char, ["a", "b", "c"]),
        (taken, result) if taken[..] == [kinds.star] && result == kinds.star => {
            (Atom::Con, ["Maybe", "[]", "IO"])
        }
        _ => (Atom::Con, [" A", " B", " C"]),
    };
    names.map(|name| context.terms.atom(atom, name))
}

impl Samples {
    /// Lets random values hold these constants, each with its kind, and the number after each.
    pub fn name(&mut self, context: &mut ProofContext<'_>, constants: Vec<Pair>) {
        for (constant, kind) in constants {
            let is_number = kind == context.goals.kinds.natural;
            if is_number || context.alternatives(kind).is_none() {
                let named = self.named.entry(kind).or_default();
                named.push(constant);
                if is_number
                    && let Ok(number) = context.terms.text(constant).parse::<u64>()
                    && number < u64::MAX
                {
                    named.push(context.terms.atom(Atom::Nat, &(number + 1).to_string()));
                }
            }
        }
    }

    /// A number `n` has size `n + 1`.
    pub fn of_size(
        &mut self,
        context: &mut ProofContext<'_>,
        kind: TermId,
        size: usize,
    ) -> Rc<[TermId]> {
        if let Some(known) = self.by_size.get(&(kind, size)) {
            return Rc::clone(known);
        }
        let mut values = Vec::new();
        match context.alternatives(kind) {
            _ if size == 0 => {}
            _ if kind == context.goals.kinds.natural => {
                values.push(context.terms.atom(Atom::Nat, &(size - 1).to_string()))
            }
            None => values.extend(strangers(context, kind).get(size - 1)),
            Some(alternatives) => {
                for (constructor, kinds) in alternatives.iter() {
                    let rows = self.rows(context, kinds, size - 1);
                    values.extend(rows.into_iter().map(|row| {
                        construct(&mut context.terms, *constructor, kinds.iter().copied().zip(row))
                    }));
                }
            }
        }
        context.meter.spend(4 * values.len());
        Rc::clone(self.by_size.entry((kind, size)).or_insert(values.into()))
    }

    /// Fields of these kinds, of this size together.
    fn rows(
        &mut self,
        context: &mut ProofContext<'_>,
        kinds: &[TermId],
        size: usize,
    ) -> Vec<TermList> {
        let mut rows = vec![(TermList::new(), size)];
        for (position, &kind) in kinds.iter().enumerate() {
            let later = kinds.len() - position - 1;
            let mut longer = Vec::new();
            for (row, left) in rows {
                for share in (if later == 0 { left } else { 1 })..=left.saturating_sub(later) {
                    let values = self.of_size(context, kind, share);
                    longer.extend(values.iter().take(MAX_VALUES - longer.len()).map(|&value| {
                        (row.iter().copied().chain([value]).collect(), left - share)
                    }));
                }
            }
            rows = longer;
        }
        rows.into_iter().filter(|&(_, left)| left == 0).map(|(row, _)| row).collect()
    }

    /// About `count` of the smallest, in order, each with its size.
    pub fn smallest(
        &mut self,
        context: &mut ProofContext<'_>,
        kind: TermId,
        count: usize,
    ) -> Vec<(TermId, usize)> {
        let mut found = Vec::new();
        for size in 1..=MAX_LEAST {
            if found.len() < count {
                found.extend(self.of_size(context, kind, size).iter().map(|&value| (value, size)));
            }
        }
        found
    }

    /// A random value that has at most about `budget` constructors of its own kind. It stands within
    /// values of `depth` other kinds.
    pub fn random(
        &mut self,
        context: &mut ProofContext<'_>,
        rng: &mut Rng,
        kind: TermId,
        budget: u32,
        depth: usize,
    ) -> Option<TermId> {
        context.meter.spend(4);
        if let Some(named) = self.named.get(&kind)
            && rng.u32(..4) == 0
        {
            return Some(named[rng.u32(..named.len() as u32) as usize]);
        } else if kind == context.goals.kinds.natural {
            return Some(context.terms.atom(Atom::Nat, &rng.u32(..=budget).to_string()));
        }
        let Some(alternatives) = context.alternatives(kind) else {
            return Some(strangers(context, kind)[rng.u32(..=budget.min(2)) as usize]);
        };
        let mut pick = |count: usize| (count > 0).then(|| rng.u32(..count as u32) as usize);
        let is_growing = |alternative: &&Alternative| alternative.1.contains(&kind);
        let (growing, ending): (Vec<&Alternative>, Vec<&Alternative>) =
            alternatives.iter().partition(is_growing);
        let choices = if budget > 0 && !growing.is_empty() { growing } else { ending };
        if budget == 0 && depth >= MAX_NESTING || choices.is_empty() {
            let least = self.smallest(context, kind, 1);
            return Some(least[pick(least.len())?].0);
        }
        // One with fields stands for many values, and so is likelier.
        let weighted: Vec<&Alternative> = choices
            .into_iter()
            .flat_map(|case| std::iter::repeat_n(case, if case.1.is_empty() { 1 } else { 3 }))
            .collect();
        let (constructor, kinds) = weighted[pick(weighted.len())?];
        let mut left = budget.saturating_sub(1);
        let mut recursive = kinds.iter().filter(|&&field| field == kind).count();
        let mut fields = Vec::new();
        for &field in kinds {
            let share = match field == kind {
                true if recursive == 1 => left,
                true => rng.u32(..=left),
                // Kinds may hold each other, so the depth bounds what the budget does not.
                false if depth < MAX_NESTING => rng.u32(..=budget.clamp(2, 3)),
                false => 0,
            };
            if field == kind {
                left -= share;
                recursive -= 1;
            }
            let depth = depth + usize::from(field != kind);
            fields.push((field, self.random(context, rng, field, share, depth)?));
        }
        Some(construct(&mut context.terms, *constructor, fields))
    }
}
