//! Moves steps from one list and table of types to another.

use super::{Calculation, Certificate, Contradiction, Step, Type};

/// The same sort of contradiction, in another step.
pub(super) fn moved(contradiction: Contradiction, step: u32) -> Contradiction {
    match contradiction {
        Contradiction::Cycle(_) => Contradiction::Cycle(step),
        _ => Contradiction::Clash(step),
    }
}

/// The step with each type and each premise at another position.
pub(crate) fn renumbered(
    original: &Step,
    mut ty: impl FnMut(u32) -> u32,
    step: impl Fn(u32) -> u32,
) -> Step {
    let steps = |all: &[u32]| all.iter().copied().map(&step).collect();
    let types =
        |ty: &mut dyn FnMut(u32) -> u32, all: &[u32]| all.iter().map(|&own| ty(own)).collect();
    match *original {
        Step::Refl(term) => Step::Refl(ty(term)),
        Step::Sym(only) => Step::Sym(step(only)),
        Step::Trans(first, second) => Step::Trans(step(first), step(second)),
        Step::App(first, second) => Step::App(step(first), step(second)),
        Step::Call(family, ref premises) => Step::Call(ty(family), steps(premises)),
        Step::Left(only) => Step::Left(step(only)),
        Step::Right(only) => Step::Right(step(only)),
        Step::Axiom(family, position, ref values) => {
            Step::Axiom(ty(family), position, types(&mut ty, values))
        }
        Step::Lemma(position, ref values) => Step::Lemma(position, types(&mut ty, values)),
        Step::Injective(only, position) => Step::Injective(step(only), position),
        Step::Eval(call, value) => Step::Eval(ty(call), ty(value)),
        Step::Invert(only, position) => Step::Invert(step(only), position),
        Step::Strip(only, position) => Step::Strip(step(only), position),
        Step::Arithmetic(ref own) => Step::Arithmetic(Box::new(Calculation {
            conclusion: (ty(own.conclusion.0), ty(own.conclusion.1)),
            premises: steps(&own.premises),
            rows: own.rows.iter().map(|row| row.map(&mut ty)).collect(),
        })),
        Step::Apart(family, position, ref values, ref premises) => {
            Step::Apart(ty(family), position, types(&mut ty, values), steps(premises))
        }
        Step::Assume(left, right) => Step::Assume(ty(left), ty(right)),
        Step::Cases(comparison, first, second) => {
            Step::Cases(ty(comparison), step(first), step(second))
        }
        Step::Absurd(found, left, right) => {
            Step::Absurd(moved(found, step(found.step())), ty(left), ty(right))
        }
        Step::Unpack(only, position) => Step::Unpack(step(only), position),
        Step::Pack(constraint, ref premises) => Step::Pack(ty(constraint), steps(premises)),
        Step::Theorem(law, ref values, ref premises) => {
            Step::Theorem(law, types(&mut ty, values), steps(premises))
        }
        Step::Hypothesis(ref values, ref premises) => {
            Step::Hypothesis(types(&mut ty, values), steps(premises))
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
                Type::Call(types + family, arguments.iter().map(|own| types + own).collect())
            }
            atom => atom,
        }));
        self.steps.extend(
            other.steps.iter().map(|step| renumbered(step, |own| types + own, |own| steps + own)),
        );
        self.proved.extend(other.proved.into_iter().map(|mut claim| {
            claim.substitution.values_mut().for_each(|value| *value += types);
            claim.step += steps;
            claim
        }));
        self.proved.sort_by_key(|claim| claim.wanted);
    }
}
