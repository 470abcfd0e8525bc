//! Moves steps from one list and table of types to another.

use super::arithmetic::Calculation;
use super::certificate::{Certificate, Claim, Contradiction, Step, Type};

impl Step {
    /// With each type and each premise at another position.
    pub(crate) fn renumbered(
        &self,
        mut ty: impl FnMut(u32) -> u32,
        step: impl Fn(u32) -> u32,
    ) -> Self {
        let steps = |all: &[u32]| all.iter().copied().map(&step).collect();
        let types =
            |ty: &mut dyn FnMut(u32) -> u32, all: &[u32]| all.iter().map(|&own| ty(own)).collect();
        match *self {
            Self::Refl(term) => Self::Refl(ty(term)),
            Self::Sym(only) => Self::Sym(step(only)),
            Self::Trans(first, second) => Self::Trans(step(first), step(second)),
            Self::App(first, second) => Self::App(step(first), step(second)),
            Self::Call(family, ref premises) => Self::Call(ty(family), steps(premises)),
            Self::Left(only) => Self::Left(step(only)),
            Self::Right(only) => Self::Right(step(only)),
            Self::Local(position) => Self::Local(position),
            Self::Axiom(family, position, ref values) => {
                Self::Axiom(ty(family), position, types(&mut ty, values))
            }
            Self::Lemma(position, ref values) => Self::Lemma(position, types(&mut ty, values)),
            Self::Injective(only, position) => Self::Injective(step(only), position),
            Self::Eval(call, value) => Self::Eval(ty(call), ty(value)),
            Self::Invert(only, position) => Self::Invert(step(only), position),
            Self::Strip(only, position) => Self::Strip(step(only), position),
            Self::Arithmetic(ref own) => Self::Arithmetic(Box::new(Calculation {
                conclusion: (ty(own.conclusion.0), ty(own.conclusion.1)),
                premises: steps(&own.premises),
                rows: own.rows.iter().map(|row| row.map(&mut ty)).collect(),
            })),
            Self::Apart(family, position, ref values, ref premises) => {
                Self::Apart(ty(family), position, types(&mut ty, values), steps(premises))
            }
            Self::Assume(left, right) => Self::Assume(ty(left), ty(right)),
            Self::Cases(comparison, first, second) => {
                Self::Cases(ty(comparison), step(first), step(second))
            }
            Self::Absurd(Contradiction::Clash(only), left, right) => {
                Self::Absurd(Contradiction::Clash(step(only)), ty(left), ty(right))
            }
            Self::Absurd(Contradiction::Cycle(only), left, right) => {
                Self::Absurd(Contradiction::Cycle(step(only)), ty(left), ty(right))
            }
            Self::Unpack(only, position) => Self::Unpack(step(only), position),
            Self::Pack(constraint, ref premises) => Self::Pack(ty(constraint), steps(premises)),
            Self::Theorem(law, ref values, ref premises) => {
                Self::Theorem(law, types(&mut ty, values), steps(premises))
            }
            Self::Hypothesis(ref values, ref premises) => {
                Self::Hypothesis(types(&mut ty, values), steps(premises))
            }
            Self::Irreflexive(only) => Self::Irreflexive(step(only)),
        }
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
            other.steps.iter().map(|step| step.renumbered(|own| types + own, |own| steps + own)),
        );
        self.proved.extend(other.proved.into_iter().map(|mut claim| {
            claim.substitution.values_mut().for_each(|value| *value += types);
            Claim { step: steps + claim.step, ..claim }
        }));
        self.proved.sort_by_key(|claim| claim.wanted);
    }
}
