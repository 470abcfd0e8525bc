//! The certificate as a value, and as a line of JSON.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::arithmetic::Calculation;
use super::induction::Induction;
use super::rejection::Rejection;
use crate::term::{Atom, HOLDS};
use crate::theory::{Builtin, Problem};

/// The newest format. A certificate that needs nothing of it is written in version 1.
const VERSION: u32 = 2;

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
    pub(crate) fn atom(atom: Atom, text: &str) -> Self {
        let make = match atom {
            Atom::Con => Self::Con,
            Atom::Var => Self::Var,
            Atom::Meta => Self::Meta,
            Atom::Nat => Self::Nat,
            Atom::Symbol => Self::Symbol,
            Atom::Char => Self::Char,
            Atom::Family => Self::Family,
        };
        make(text.to_owned())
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

/// The proofs for one problem.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Certificate {
    version: u32,
    /// The file of the problem.
    pub file: String,
    /// The name of the problem.
    pub problem: String,
    /// The line of its `problem` statement; 0 if it has none.
    pub line: u32,
    /// The types that the steps mention.
    pub types: Vec<Type>,
    /// The steps, each after its premises.
    pub steps: Vec<Step>,
    /// A claim for each wanted that is proved.
    pub proved: Vec<Claim>,
    /// Set if the problem is inconsistent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub contradiction: Option<Contradiction>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) induction: Option<Box<Induction>>,
}

impl Certificate {
    /// One that proves nothing yet.
    pub(crate) fn new(problem: &Problem) -> Self {
        Self {
            version: if problem.theory.layout().is_kinded() { VERSION } else { 1 },
            file: problem.file.to_string(),
            problem: problem.name.clone(),
            line: problem.line,
            types: Vec::new(),
            steps: Vec::new(),
            proved: Vec::new(),
            contradiction: None,
            induction: None,
        }
    }

    /// Whether it was made for a problem that is read [by induction](crate::Problem::by_induction), and
    /// verifies against no other.
    pub fn is_by_induction(&self) -> bool {
        self.induction.as_ref().is_some_and(|induction| induction.of_wanteds)
    }

    /// Whether it claims nothing.
    #[cfg(feature = "cli")]
    pub(crate) fn is_empty(&self) -> bool {
        let has_theorems = self
            .induction
            .as_ref()
            .is_some_and(|own| !own.proved.is_empty() || !own.refuted.is_empty());
        self.contradiction.is_none() && self.proved.is_empty() && !has_theorems
    }

    /// One line of JSON, without a line break.
    pub fn to_json(&self) -> String {
        // Nothing in a certificate can fail to serialise.
        serde_json::to_string(self).unwrap_or_default()
    }

    /// Reads what [`to_json`](Self::to_json) wrote, in this or an earlier release.
    pub fn from_json(line: &str) -> Result<Self, Rejection> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u32,
        }
        match serde_json::from_str::<Self>(line) {
            Ok(certificate) => certificate.check_version().map(|()| certificate),
            Err(error) => {
                serde_json::from_str::<Versioned>(line)
                    .map_or(Ok(()), |found| check_version(found.version))?;
                Err(Rejection::new(format!("it is not a certificate: {error}")))
            }
        }
    }

    /// One may be deserialised without [`from_json`](Self::from_json).
    pub(super) fn check_version(&self) -> Result<(), Rejection> {
        check_version(self.version)
    }

    pub(super) fn is_of_first_version(&self) -> bool {
        self.version == 1
    }

    /// Raises the version if the steps need that.
    pub(crate) fn settle_version(&mut self) {
        let is_new_family = |name: &str| {
            let short = name.strip_prefix("GHC.TypeLits.");
            let mut builtins = Builtin::ALL.into_iter();
            name.starts_with("Std.Nat.")
                || name == HOLDS
                || builtins.any(|(builtin, own)| builtin.is_on_characters() && short == Some(own))
        };
        let has_new_family =
            |entry: &Type| matches!(entry, Type::Family(name) if is_new_family(name));
        let is_new = |step: &Step| {
            matches!(
                step,
                Step::Arithmetic(_)
                    | Step::Apart(..)
                    | Step::Assume(..)
                    | Step::Cases(..)
                    | Step::Absurd(..)
                    | Step::Unpack(..)
                    | Step::Pack(..)
                    | Step::Strip(..)
            )
        };
        if self.induction.is_some()
            || self.steps.iter().any(is_new)
            || self.types.iter().any(has_new_family)
        {
            self.version = VERSION;
        }
    }
}

fn check_version(version: u32) -> Result<(), Rejection> {
    if (1..=VERSION).contains(&version) {
        return Ok(());
    }
    Err(Rejection::new(format!(
        "its format is version {version}, and this famsat reads versions 1 to {VERSION}"
    )))
}
