//! The steps of a proof, as data. Their serialised form is part of the format of certificates.

mod calculation;
mod induction;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use smallvec::{SmallVec, smallvec};

pub use self::calculation::{Calculation, Row, Summand};
pub use self::induction::{Case, Counterexample, Induction, Proof};
use crate::term::Atom;

/// The proofs for one problem.
#[derive(Clone, Copy, Debug)]
pub struct Certificate<'a> {
    pub types: &'a [Type],
    pub steps: &'a [Step],
    pub proved: &'a [Claim],
    pub contradiction: Option<Contradiction>,
    pub induction: Option<&'a Induction>,
}

/// An entry in a certificate's table of types. Numbers are positions of earlier entries.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Type {
    /// A constructor.
    Con(String),
    /// A rigid variable.
    Var(String),
    /// A unification variable that stays free, without its `?`.
    Meta(String),
    /// A natural number, in decimal.
    Nat(String),
    /// A symbol.
    Symbol(String),
    /// A character.
    Char(String),
    /// The name of a family. It is no type by itself.
    Family(String),
    /// A function and its argument.
    App(u32, u32),
    /// A [`Family`](Self::Family) entry and its arguments.
    Call(u32, Vec<u32>),
}

impl Type {
    /// The sort and the text of an entry without parts.
    #[doc(hidden)]
    pub fn leaf(&self) -> Option<(Atom, &str)> {
        Some(match self {
            Self::Con(text) => (Atom::Con, text),
            Self::Var(text) => (Atom::Var, text),
            Self::Meta(text) => (Atom::Meta, text),
            Self::Nat(text) => (Atom::Nat, text),
            Self::Symbol(text) => (Atom::Symbol, text),
            Self::Char(text) => (Atom::Char, text),
            Self::Family(text) => (Atom::Family, text),
            Self::App(..) | Self::Call(..) => return None,
        })
    }
}

/// One rule applied. A *type* or *family* is a position in the table of types, a *premise* the
/// position of an earlier step.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Step {
    /// For a type `t`, concludes `t = t`.
    Refl(u32),
    /// From a premise `s = t`, concludes `t = s`.
    Sym(u32),
    /// From premises `s = t` and `t = u`, concludes `s = u`.
    Trans(u32, u32),
    /// From premises `f = g` and `x = y`, concludes `f x = g y`.
    App(u32, u32),
    /// For a family `F`, from a premise `xi = yi` for each argument, concludes `F xs = F ys`.
    Call(u32, Vec<u32>),
    /// From a premise `f x = g y`, concludes `f = g`.
    Left(u32),
    /// From a premise `f x = g y`, concludes `x = y`.
    Right(u32),
    /// The problem's local at this position.
    Local(u32),
    /// A family, the position of one of its equations, and a type for each variable in the order of
    /// first occurrence. In a closed family the instance must be apart from the incompatible earlier equations.
    Axiom(u32, u32, Vec<u32>),
    /// The position of a lemma, and a type for each variable in the order of first occurrence.
    Lemma(u32, Vec<u32>),
    /// From a premise `F xs = F ys` and a position `i` in which `F` is injective, concludes `xi = yi`.
    Injective(u32, u32),
    /// Two types: an application of a built-in family, and its value.
    Eval(u32, u32),
    /// From a premise `x + y = n` and the position of the unknown operand, where the other operand and `n`
    /// are literals, concludes that the unknown one equals their difference.
    Invert(u32, u32),
    /// A calculation with naturals. This and the rules below need version 2.
    Arithmetic(Box<Calculation>),
    /// As [`Invert`](Self::Invert), for a premise `AppendSymbol x y = s`.
    Strip(u32, u32),
    /// As [`Axiom`](Self::Axiom), with premises `a <=? b = False`, which show `a` and `b` to be apart.
    Apart(u32, u32, Vec<u32>, Vec<u32>),
    /// For two types, concludes that they are equal, until a [`Cases`](Self::Cases) withdraws that.
    Assume(u32, u32),
    /// For a type `c` that is `a <=? b`, from a premise that assumes `c = True` and one with the same
    /// conclusion that assumes `c = False`, concludes that without either assumption.
    Cases(u32, u32, u32),
    /// From a contradiction, concludes that two types are equal.
    Absurd(Contradiction, u32, u32),
    /// From a premise that a constraint holds, concludes its equation at this position.
    Unpack(u32, u32),
    /// For a constraint, from a premise for each of its equations, concludes that it holds.
    Pack(u32, Vec<u32>),
    /// The position of a law that the certificate has proved by induction, a type for each of its variables, and
    /// a premise for each of its own.
    Theorem(u32, Vec<u32>, Vec<u32>),
    /// Likewise, for the law that is being proved, at smaller values.
    Hypothesis(Vec<u32>, Vec<u32>),
    /// From a premise that a type is apart from itself, concludes `True = False`.
    Irreflexive(u32),
}

impl Step {
    /// The positions of the steps that this one is concluded from.
    pub fn premises(&self) -> impl Iterator<Item = u32> + use<> {
        let premises: SmallVec<[u32; 4]> = match *self {
            Self::Sym(only)
            | Self::Left(only)
            | Self::Right(only)
            | Self::Injective(only, _)
            | Self::Invert(only, _)
            | Self::Strip(only, _)
            | Self::Irreflexive(only)
            | Self::Unpack(only, _) => smallvec![only],
            Self::Trans(first, second)
            | Self::App(first, second)
            | Self::Cases(_, first, second) => smallvec![first, second],
            Self::Call(_, ref premises)
            | Self::Apart(.., ref premises)
            | Self::Theorem(.., ref premises)
            | Self::Hypothesis(_, ref premises)
            | Self::Pack(_, ref premises) => premises[..].into(),
            Self::Arithmetic(ref calculation) => calculation.premises[..].into(),
            Self::Absurd(contradiction, ..) => smallvec![contradiction.step()],
            Self::Refl(_)
            | Self::Local(_)
            | Self::Axiom(..)
            | Self::Lemma(..)
            | Self::Eval(..)
            | Self::Assume(..) => SmallVec::new(),
        };
        premises.into_iter()
    }
}

/// Says that a step proves a wanted.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Claim {
    /// The position of the wanted in the problem.
    pub wanted: u32,
    /// The step that concludes it.
    pub step: u32,
    /// The type for each unification variable that is bound.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub substitution: BTreeMap<String, u32>,
}

impl Claim {
    #[doc(hidden)]
    pub fn new(wanted: u32, step: u32, substitution: BTreeMap<String, u32>) -> Self {
        Self { wanted, step, substitution }
    }
}

/// Names a step whose conclusion cannot hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Contradiction {
    /// It equates two different constructors or literals, or one with an application.
    Clash(u32),
    /// Its left side occurs in its right side under applications alone.
    Cycle(u32),
}

impl Contradiction {
    /// The position of the step.
    pub fn step(self) -> u32 {
        match self {
            Self::Clash(step) | Self::Cycle(step) => step,
        }
    }
}
