//! Families, their equations, and lemmas.

use std::any::Any;
use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use symbol_table::GlobalSymbol;

use super::builtin::Builtin;
use super::index::{Index, Symbol};
use super::unify::is_apart;
use crate::term::{LazyTemplate, Pair, Part, TermId, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FamilyKind {
    Open,
    Closed,
    Builtin(Builtin),
}

#[derive(Clone, Debug)]
pub struct Family {
    pub name: TermId,
    pub arity: usize,
    pub kind: FamilyKind,
    /// The positions of the arguments that the annotation says the result determines.
    pub annotated: Vec<usize>,
    /// The same positions, or none if the annotation fails on stuck types. Proofs use these alone.
    pub injective: Vec<usize>,
    pub equations: Vec<Equation>,
    /// The equations by their patterns.
    pub index: Index,
    /// The equations by their right sides, if the family is injective.
    pub results: Index,
    /// Why the family may have equations that are not here at all.
    pub incomplete: Option<Arc<str>>,
    pub origin: Origin,
}

impl Family {
    pub(super) fn new(name: TermId, arity: usize, kind: FamilyKind, origin: Origin) -> Self {
        let (annotated, injective, equations, index, results, incomplete) = Default::default();
        Self {
            name,
            arity,
            kind,
            annotated,
            injective,
            equations,
            index,
            results,
            incomplete,
            origin,
        }
    }

    /// Whether its equations are all that there is to it.
    #[inline]
    pub fn is_plain(&self) -> bool {
        self.injective.is_empty() && !matches!(self.kind, FamilyKind::Builtin(_))
    }

    /// An earlier equation that keeps the one at `position` from firing on `arguments`. The sides of
    /// each pair in `distinct` are known to differ.
    pub fn blocker(
        &self,
        terms: &Terms,
        position: usize,
        arguments: &[TermId],
        distinct: &[Pair],
    ) -> Option<&Equation> {
        let might_fit = |earlier: u32| {
            let patterns = terms.children(self.equations[earlier as usize].sides().0);
            !is_apart(terms, patterns, arguments, distinct)
        };
        let symbol = |term: TermId| Symbol::of(terms, term);
        let candidates = self.blockers(position, arguments, symbol, might_fit);
        let earlier = candidates.iter().find(|&&earlier| might_fit(earlier))?;
        Some(&self.equations[*earlier as usize])
    }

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

/// How far an equation can be taken at its word.
#[derive(Clone, Debug)]
pub enum Provenance {
    Stated,
    /// GHC has accepted it, so a conflict shows that famsat has misread something.
    Imported,
    /// It never fires, for this reason, but it still blocks later equations of a closed family.
    LeftOut(Arc<str>),
}

#[derive(Clone, Debug)]
pub struct Equation {
    pub template: LazyTemplate,
    pub origin: Origin,
    /// In a closed family, the earlier equations that are not compatible with this one.
    pub blockers: Vec<u32>,
    pub provenance: Provenance,
    pub compiled: Cache,
}

impl Equation {
    pub fn new(template: LazyTemplate, origin: Origin, provenance: Provenance) -> Self {
        let (blockers, compiled) = Default::default();
        Self { template, origin, blockers, provenance, compiled }
    }

    #[inline]
    pub fn sides(&self) -> Pair {
        let outline = self.template.outline();
        (outline.sources[outline.left], outline.sources[outline.right])
    }

    /// Why the equation must never fire, if it must not.
    #[inline]
    pub fn left_out(&self) -> Option<&str> {
        match &self.provenance {
            Provenance::LeftOut(reason) => Some(reason),
            _ => None,
        }
    }

    /// Whether it has a `TypeError`.
    pub fn raises(&self) -> bool {
        self.calls().any(|family| family == Builtin::TypeError.name())
    }

    /// The families that either side applies.
    pub fn calls(&self) -> impl Iterator<Item = TermId> + '_ {
        self.template.outline().parts.iter().filter_map(|part| match part {
            Part::Call(family, _) => Some(*family),
            _ => None,
        })
    }
}

/// An equation that is assumed for all values of its variables.
#[derive(Debug)]
pub struct Lemma {
    pub equation: Equation,
    pub source: Source,
    /// The parts of the template that are rigid variables, and so stand for themselves alone.
    pub rigid: Vec<usize>,
    /// The variables that range over one kind alone, each with that kind. These kinds are kinded terms.
    pub kinds: Vec<Pair>,
}

impl Lemma {
    pub fn rigid_variables(&self) -> impl Iterator<Item = TermId> {
        self.rigid.iter().map(|&part| self.equation.template.sources[part])
    }
}

/// What a [`Lemma`] was written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Assumed,
    /// A Haskell instance whose patterns hold unread names.
    Instance,
    /// A local with `forall`.
    Local,
}

/// Where a declaration was written. The kernel only carries it. Line 0 stands for no text at all.
#[derive(Clone, Debug)]
pub struct Origin {
    pub file: GlobalSymbol,
    pub line: u32,
    pub column: u32,
    pub label: Option<Arc<str>>,
}

impl Origin {
    pub fn at(file: GlobalSymbol, line: u32, column: u32) -> Self {
        Self { file, line, column, label: None }
    }

    /// The origin of what was built through the API.
    pub fn api() -> Self {
        Self::at(GlobalSymbol::new("<api>"), 0, 0)
    }
}

/// Where a solver keeps its own form of a rule, to build it once. The kernel never reads it.
#[derive(Clone, Debug, Default)]
pub struct Cache(OnceLock<Arc<dyn Any + Send + Sync>>);

impl Cache {
    pub fn get<T: Any + Send + Sync>(&self, build: impl FnOnce() -> Option<T>) -> Option<&T> {
        if self.0.get().is_none() {
            let built = build()?;
            self.0.get_or_init(|| Arc::new(built));
        }
        self.0.get()?.downcast_ref()
    }
}
