//! Validated families, axioms and lemmas, and the problems posed against them.

mod builder;
mod builtin;
pub(crate) mod constraint;
mod goals;
mod index;
mod injectivity;
pub(crate) mod kinds;
mod problem;
mod relation;
mod unify;

use std::any::Any;
use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::error::Origin;
use crate::term::{Layout, Names, Pair, Part, Printer, Template, TermId, Terms};

pub(crate) use builder::{Builder, Provenance};
pub(crate) use builtin::Builtin;
pub(crate) use goals::{Goal, Goals, Law, apartness, kept_apart};
pub(crate) use index::{Index, Symbol};
pub(crate) use kinds::Kinds;
pub(crate) use problem::{Problem, Statement};
pub(crate) use relation::{Relation, Sign};
pub(crate) use unify::{Calls, Unifier, is_apart};

#[derive(Clone, Debug)]
pub(crate) struct Theory {
    pub terms: Arc<Terms>,
    /// By name. A call of a name that is missing here comes from a module that was not read.
    pub families: IndexMap<TermId, Arc<Family>, FxBuildHasher>,
    pub lemmas: Vec<Arc<Lemma>>,
    pub compiled_lemmas: Cache,
    pub names: Arc<Names>,
    /// Names that a `data` declaration or an axiom shows to be meant as constructors.
    pub constructors: Arc<FxHashSet<TermId>>,
    pub has_injective: bool,
    /// Whether an injective family has a right side that applies a family which forgets an argument.
    pub has_loose_injective: bool,
    /// Whether kinds were inferred for it, even if its terms then do without them.
    pub is_elaborated: bool,
    /// The time limit passed before the axioms were checked, so no verdict may rest on them.
    pub unchecked: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FamilyKind {
    Open,
    Closed,
    Builtin(Builtin),
}

#[derive(Clone, Debug)]
pub(crate) struct Family {
    pub name: TermId,
    pub arity: usize,
    pub kind: FamilyKind,
    /// The positions of the arguments that the annotation says the result determines.
    pub annotated: Vec<usize>,
    /// The same positions, or none if the annotation fails on stuck types. Proofs use these alone.
    pub injective: Vec<usize>,
    pub equations: Vec<Equation>,
    pub index: Index,
    /// The equations by their right sides, if the family is injective.
    pub results: Index,
    /// Why the family may have equations that are not here at all.
    pub incomplete: Option<Arc<str>>,
    pub origin: Origin,
}

impl Family {
    pub fn without_equations(&self) -> Self {
        let (annotated, injective, equations, index, results) = Default::default();
        Self {
            annotated,
            injective,
            equations,
            index,
            results,
            incomplete: None,
            origin: self.origin.clone(),
            ..*self
        }
    }

    /// Whether its equations are all that there is to it.
    pub fn is_plain(&self) -> bool {
        self.injective.is_empty() && !matches!(self.kind, FamilyKind::Builtin(_))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Equation {
    pub template: Arc<Template>,
    pub origin: Origin,
    /// In a closed family, the earlier equations that are not compatible with this one.
    pub blockers: Vec<u32>,
    pub provenance: Provenance,
    pub compiled: Cache,
}

#[derive(Debug)]
pub(crate) struct Lemma {
    pub equation: Equation,
    pub forward: bool,
    pub backward: bool,
    pub source: Source,
    /// The parts of the template that are rigid variables, and so stand for themselves alone.
    pub rigid: Vec<usize>,
}

impl Lemma {
    pub fn rigid_variables(&self) -> impl Iterator<Item = TermId> {
        self.rigid.iter().map(|&part| self.equation.template.sources[part])
    }
}

/// What a [`Lemma`] was written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    Assumed,
    /// A Haskell instance whose patterns hold unread names.
    Instance,
    /// A local with `forall`.
    Local,
}

/// A local that holds for all values of some of its variables.
#[derive(Clone)]
pub(crate) struct Quantified {
    pub variables: Vec<TermId>,
    pub sides: Pair,
    pub origin: Origin,
}

/// Where the solver keeps its form of a rule, so that it is built once for all problems.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cache(OnceLock<Arc<dyn Any + Send + Sync>>);

impl Cache {
    pub fn get<T: Any + Send + Sync>(&self, build: impl FnOnce() -> Option<T>) -> Option<&T> {
        if self.0.get().is_none() {
            let built = build()?;
            self.0.get_or_init(|| Arc::new(built));
        }
        self.0.get()?.downcast_ref()
    }
}

impl Family {
    /// The [blockers](Equation::blockers) of the equation at `position`, less some that are apart from
    /// `arguments`. A long list is narrowed by the index, unless the first `might_fit` and so settles it.
    #[inline]
    pub fn blockers<T: Copy>(
        &self,
        position: usize,
        arguments: &[T],
        symbol: impl FnMut(T) -> Symbol<T>,
        might_fit: impl FnOnce(u32) -> bool,
    ) -> Cow<'_, [u32]> {
        /// Up to this many, trying each beats asking the index.
        const FEW: usize = 8;
        let all = &self.equations[position].blockers[..];
        if all.len() <= FEW || might_fit(all[0]) {
            return Cow::Borrowed(all);
        }
        let candidates = self.index.unifying(arguments, symbol).into_iter();
        candidates.filter(|earlier| all.binary_search(earlier).is_ok()).collect()
    }
}

impl Equation {
    pub fn sides(&self) -> Pair {
        (self.template.sources[self.template.left], self.template.sources[self.template.right])
    }

    /// Why the equation must never fire, if it must not.
    pub fn left_out(&self) -> Option<&str> {
        match &self.provenance {
            Provenance::LeftOut(reason) => Some(reason),
            _ => None,
        }
    }

    /// The families that either side applies.
    pub fn calls(&self) -> impl Iterator<Item = TermId> + '_ {
        self.template.parts.iter().filter_map(|part| match part {
            Part::Call(family, _) => Some(*family),
            _ => None,
        })
    }
}

impl Theory {
    pub fn family(&self, name: TermId) -> Option<&Family> {
        self.families.get(&name).map(Arc::as_ref)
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

    #[inline]
    pub fn layout(&self) -> &Layout {
        &self.names.layout
    }

    pub fn printer<'a>(&'a self, terms: &'a Terms) -> Printer<'a> {
        Printer::new(terms, &self.names)
    }
}
