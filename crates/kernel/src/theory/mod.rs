//! Families whose equations agree wherever they overlap, and the lemmas that are assumed of them.
//!
//! Only a [`Builder`] adds to a theory, so every theory has been validated.

mod builder;
mod builtin;
pub mod constraint;
mod family;
mod goals;
pub mod index;
mod injectivity;
pub mod kinds;
mod relation;
mod unify;

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

pub use self::builder::{Builder, Conflict, Invalid};
pub use self::builtin::{Builtin, HOLDS};
pub use self::family::{Cache, Equation, Family, FamilyKind, Lemma, Origin, Provenance, Source};
pub use self::goals::{Goal, Goals, Law, apartness, kept_apart};
pub use self::index::{Index, Symbol};
pub use self::injectivity::{NotInjective, Violation};
pub use self::kinds::Kinds;
pub use self::relation::{Relation, Sign};
pub use self::unify::{Calls, Unifier, is_apart};
use crate::term::{Layout, TermId, Terms};

/// Families by their names, in the order of their declarations.
pub type Families = IndexMap<TermId, Arc<Family>, FxBuildHasher>;

#[derive(Clone, Debug)]
pub struct Theory {
    pub terms: Arc<Terms>,
    /// The deadline came before the equations were validated, so nothing may be concluded from them.
    pub unchecked: bool,
    /// Whether kinds were inferred for it, even if its terms then do without them.
    pub is_elaborated: bool,
    families: Families,
    lemmas: Vec<Arc<Lemma>>,
    layout: Layout,
}

impl Theory {
    /// A call of a name that is missing here is a function of which nothing is known.
    #[inline]
    pub fn families(&self) -> &Families {
        &self.families
    }

    #[inline]
    pub fn family(&self, name: TermId) -> Option<&Family> {
        self.families.get(&name).map(Arc::as_ref)
    }

    #[inline]
    pub fn lemmas(&self) -> &[Arc<Lemma>] {
        &self.lemmas
    }

    #[inline]
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// These families, and those that their equations lead to.
    pub fn reachable(
        &self,
        mut found: IndexSet<TermId, FxBuildHasher>,
    ) -> IndexSet<TermId, FxBuildHasher> {
        let mut next = 0;
        while let Some(&name) = found.get_index(next) {
            let equations = self.family(name).into_iter().flat_map(|family| &family.equations);
            found.extend(equations.flat_map(Equation::calls));
            next += 1;
        }
        found
    }

    /// Sound: whatever follows without a family's equations and injectivity follows with them.
    pub fn forget_equations(&mut self, name: TermId) {
        if let Some(family) = self.families.get_mut(&name) {
            *family = Family::new(name, family.arity, family.kind, family.origin.clone()).into();
        }
    }

    /// Notes why the family may reduce where its equations here do not. No proof rests on that.
    pub fn mark_incomplete(&mut self, name: TermId, why: &str) {
        if let Some(family) = self.families.get_mut(&name) {
            Arc::make_mut(family).incomplete = Some(why.into());
        }
    }

    pub fn forget_lemmas(&mut self) {
        self.lemmas.clear();
    }
}
