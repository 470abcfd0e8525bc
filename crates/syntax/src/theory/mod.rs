//! The kernel's theories with their names and diagnostics, and the problems posed against them.

mod builder;
mod lemmas;
mod matching;
mod problem;

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

pub use builder::Builder;
use famsat_kernel::theory as kernel;
pub use famsat_kernel::theory::apartness;
pub use famsat_kernel::theory::{
    Builtin, Cache, Calls, Equation, Family, FamilyKind, Goal, Index, Kinds, Law, Lemma,
    Provenance, Relation, Sign, Source, Symbol, Unifier, constraint, is_apart, kept_apart, kinds,
};
pub use lemmas::directions;
pub use matching::Matching;
pub use problem::{Goals, Problem, Statement};
use rustc_hash::FxHashSet;

use crate::term::{Names, Part, Printer, TermId, Terms};

/// A validated theory, with what the solver and the reports need beside it.
#[derive(Clone, Debug)]
pub struct Theory {
    pub validated: kernel::Theory,
    pub compiled_lemmas: Cache,
    pub names: Arc<Names>,
    /// Names that a `data` declaration or an axiom shows to be meant as constructors.
    pub constructors: Arc<FxHashSet<TermId>>,
    pub has_injective: bool,
    /// Whether an injective family has a right side that applies a family which forgets an argument.
    pub has_loose_injective: bool,
}

impl Theory {
    pub fn new(
        validated: kernel::Theory,
        names: Arc<Names>,
        constructors: Arc<FxHashSet<TermId>>,
    ) -> Self {
        let forgets = |name: TermId| {
            validated.family(name).is_none_or(|family| family.injective.len() < family.arity)
        };
        let is_loose = |equation: &Equation| {
            let right = &equation.template.parts[equation.template.left + 1..];
            right.iter().any(|part| matches!(part, Part::Call(name, _) if forgets(*name)))
        };
        let injective =
            || validated.families().values().filter(|family| !family.injective.is_empty());
        Self {
            has_injective: injective().next().is_some(),
            has_loose_injective: injective().flat_map(|family| &family.equations).any(is_loose),
            validated,
            compiled_lemmas: Cache::default(),
            names,
            constructors,
        }
    }

    pub fn printer<'a>(&'a self, terms: &'a Terms) -> Printer<'a> {
        Printer::new(terms, &self.names)
    }
}

impl Deref for Theory {
    type Target = kernel::Theory;

    fn deref(&self) -> &kernel::Theory {
        &self.validated
    }
}

impl DerefMut for Theory {
    fn deref_mut(&mut self) -> &mut kernel::Theory {
        &mut self.validated
    }
}
