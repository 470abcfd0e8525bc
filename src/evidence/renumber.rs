//! Moves steps from one list and table of types to another.

use super::{Calculation, Certificate, Contradiction, Step, Type};

/// The same sort of contradiction, in another step.
pub(super) fn moved(contradiction: Contradiction, step: u32) -> Contradiction {
    match contradiction {
        Contradiction::Cycle(_) => Contradiction::Cycle(step),
        _ => Contradiction::Clash(step),
    }
}

fn each(positions: &[u32], convert: impl FnMut(u32) -> u32) -> Vec<u32> {
    positions.iter().copied().map(convert).collect()
}

/// The step with each type and each premise at another position. They are met from left to right.
pub(crate) fn renumbered(
    original: &Step,
    mut ty: impl FnMut(u32) -> u32,
    mut step: impl FnMut(u32) -> u32,
) -> Step {
    match *original {
        Step::Refl(term) => Step::Refl(ty(term)),
        Step::Sym(only) => Step::Sym(step(only)),
        Step::Trans(first, second) => Step::Trans(step(first), step(second)),
        Step::App(first, second) => Step::App(step(first), step(second)),
        Step::Call(family, ref premises) => Step::Call(ty(family), each(premises, step)),
        Step::Left(only) => Step::Left(step(only)),
        Step::Right(only) => Step::Right(step(only)),
        Step::Axiom(family, position, ref values) => {
            Step::Axiom(ty(family), position, each(values, ty))
        }
        Step::Lemma(position, ref values) => Step::Lemma(position, each(values, ty)),
        Step::Injective(only, position) => Step::Injective(step(only), position),
        Step::Eval(call, value) => Step::Eval(ty(call), ty(value)),
        Step::Invert(only, position) => Step::Invert(step(only), position),
        Step::Strip(only, position) => Step::Strip(step(only), position),
        Step::Arithmetic(ref calculation) => Step::Arithmetic(Box::new(Calculation {
            conclusion: (ty(calculation.conclusion.0), ty(calculation.conclusion.1)),
            premises: each(&calculation.premises, step),
            rows: calculation.rows.iter().map(|row| row.map(&mut ty)).collect(),
        })),
        Step::Apart(family, position, ref values, ref premises) => {
            Step::Apart(ty(family), position, each(values, ty), each(premises, step))
        }
        Step::Assume(left, right) => Step::Assume(ty(left), ty(right)),
        Step::Cases(comparison, first, second) => {
            Step::Cases(ty(comparison), step(first), step(second))
        }
        Step::Absurd(found, left, right) => {
            Step::Absurd(moved(found, step(found.step())), ty(left), ty(right))
        }
        Step::Unpack(only, position) => Step::Unpack(step(only), position),
        Step::Pack(constraint, ref premises) => Step::Pack(ty(constraint), each(premises, step)),
        Step::Theorem(law, ref values, ref premises) => {
            Step::Theorem(law, each(values, ty), each(premises, step))
        }
        Step::Hypothesis(ref values, ref premises) => {
            Step::Hypothesis(each(values, ty), each(premises, step))
        }
        Step::Irreflexive(only) => Step::Irreflexive(step(only)),
        // A local cites neither a type nor a step.
        _ => original.clone(),
    }
}

impl Certificate {
    /// Adds the claims of `other`, with their steps.
    pub(crate) fn append(&mut self, other: Self) {
        let [types, steps] = [self.types.len(), self.steps.len()].map(|count| count as u32);
        self.types.extend(other.types.into_iter().map(|entry| match entry {
            Type::App(function, argument) => Type::App(types + function, types + argument),
            Type::Call(family, arguments) => {
                Type::Call(types + family, each(&arguments, |at| types + at))
            }
            atom => atom,
        }));
        for step in &other.steps {
            self.steps.push(renumbered(step, |at| types + at, |at| steps + at));
        }
        self.proved.extend(other.proved.into_iter().map(|mut claim| {
            claim.substitution.values_mut().for_each(|value| *value += types);
            claim.step += steps;
            claim
        }));
        self.proved.sort_by_key(|claim| claim.wanted);
    }
}
