//! References to the statements of a problem and its theory.

use serde::Serialize;

use crate::error::Origin;
use crate::term::{Pair, TermId};
use crate::theory::{Family, Problem, Source};

/// What kind of statement a [`Citation`] refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Role {
    /// An equation of a family.
    Axiom,
    /// An assumed law.
    Lemma,
    /// A local.
    Local,
    /// A theorem that was proved.
    Theorem,
}

/// An axiom, a lemma or a local, with its sides as `T`s.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Citation<T> {
    /// What it is.
    pub role: Role,
    /// Its position, from 0, among its family's equations, the lemmas, the locals or the wanteds.
    pub position: usize,
    /// The name of its input.
    pub file: &'static str,
    /// Its line; 0 if it was built from terms.
    pub line: u32,
    /// Its label, without the `@`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
    /// Its left side.
    pub left: T,
    /// Its right side.
    pub right: T,
}

impl Citation<TermId> {
    fn new(role: Role, position: usize, origin: &Origin, (left, right): Pair) -> Self {
        let label = origin.label.as_deref().map(str::to_owned);
        Self { role, position, file: origin.file.as_str(), line: origin.line, label, left, right }
    }

    pub(crate) fn axiom(family: &Family, position: usize) -> Self {
        let equation = &family.equations[position];
        Self::new(Role::Axiom, position, &equation.origin, equation.sides())
    }

    pub(crate) fn lemma(problem: &Problem, position: usize) -> Self {
        let lemma = &problem.theory.lemmas()[position];
        let role = match lemma.source {
            Source::Assumed => Role::Lemma,
            Source::Instance => Role::Axiom,
            Source::Local => Role::Local,
        };
        Self::new(role, position, &lemma.equation.origin, lemma.equation.sides())
    }

    pub(crate) fn theorem(problem: &Problem, position: usize) -> Self {
        let theorem = &problem.wanteds[position];
        let origin =
            Origin { label: theorem.label.clone(), ..Origin::at(problem.file, theorem.line, 1) };
        Self::new(Role::Theorem, position, &origin, theorem.sides)
    }

    pub(crate) fn local(problem: &Problem, position: usize) -> Self {
        let local = &problem.locals[position];
        let origin =
            Origin { label: local.label.clone(), ..Origin::at(problem.file, local.line, 1) };
        Self::new(Role::Local, position, &origin, local.sides)
    }
}

impl<T> Citation<T> {
    pub(crate) fn map<U>(&self, convert: &impl Fn(&T) -> U) -> Citation<U> {
        let Self { role, position, file, line, .. } = *self;
        let label = self.label.clone();
        let left = convert(&self.left);
        let right = convert(&self.right);
        Citation { role, position, file, line, label, left, right }
    }
}

/// Why a closure is infinite.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Witness<T> {
    /// The axiom that keeps firing.
    pub axiom: Citation<T>,
    /// The local that feeds it, if one does.
    pub local: Option<Citation<T>>,
    /// The first few of the endless terms that it fires on.
    pub terms: Vec<T>,
}

impl<T> Witness<T> {
    pub(crate) fn map<U>(&self, convert: &impl Fn(&T) -> U) -> Witness<U> {
        Witness {
            axiom: self.axiom.map(convert),
            local: self.local.as_ref().map(|local| local.map(convert)),
            terms: self.terms.iter().map(convert).collect(),
        }
    }
}
