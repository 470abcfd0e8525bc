//! Whether a problem needs its kinds.
//!
//! If one kind at most is ever passed to anything polymorphic, then every kind argument is that kind,
//! every equation that matches without kinds matches with them, and types that read alike are equal.
//! The problem is then solved without kinds, which is faster and gives certificates of version 1.

use rustc_hash::{FxHashMap, FxHashSet};

use super::coarse::Coarse;
use crate::term::{Shape, TermId, Terms};

/// The distinct kinds in some places.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Variety {
    #[default]
    None,
    One(TermId),
    Several,
}

impl Variety {
    pub fn join(self, other: Self) -> Self {
        match (self, other) {
            (Self::None, only) | (only, Self::None) => only,
            _ if self == other => self,
            _ => Self::Several,
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Usage {
    /// The kinds passed to polymorphic names. An equation's own kind variables do not count.
    pub passed: Variety,
    /// The kinds of all arguments, which count only where a pattern like `f a` can see them.
    pub domains: Variety,
    pub applies_variable: bool,
    /// Whether a type is annotated, or an equation holds at fewer kinds than its patterns have.
    pub is_explicit: bool,
    /// Whether some kind is a guess: there is an undeclared name, a kind error, or a tick that GHC
    /// would heed.
    pub is_loose: bool,
    pub coarse: Coarse,
}

impl Usage {
    pub fn add(&mut self, other: Self) {
        self.passed = self.passed.join(other.passed);
        self.domains = self.domains.join(other.domains);
        self.applies_variable |= other.applies_variable;
        self.is_explicit |= other.is_explicit;
        self.is_loose |= other.is_loose;
        self.coarse.add(other.coarse);
    }

    /// The kinds that an equation can tell from each other.
    pub fn seen(self) -> Variety {
        if self.applies_variable { self.passed.join(self.domains) } else { self.passed }
    }

    /// Without Haskell, guessed kinds must not change a verdict unless the text asks for kinds.
    pub fn needs_kinds(self, imports_haskell: bool) -> bool {
        self.seen() == Variety::Several && (imports_haskell || self.is_explicit || !self.is_loose)
    }
}

/// What some equations do with kinds, and the families that they apply.
#[derive(Clone, Debug, Default)]
pub(super) struct Summary {
    pub usage: Usage,
    calls: Vec<TermId>,
}

impl Summary {
    pub fn add(&mut self, terms: &Terms, usage: Usage, roots: impl IntoIterator<Item = TermId>) {
        self.usage.add(usage);
        for term in terms.subterms(roots) {
            if let Shape::Call(family, _) = terms.shape(term)
                && !self.calls.iter().rev().take(16).any(|&known| known == family)
            {
                self.calls.push(family);
            }
        }
    }

    /// The families that these equations lead to.
    pub fn reach(&self, families: &FxHashMap<TermId, Summary>) -> Vec<TermId> {
        let mut reached = Vec::new();
        let mut seen = FxHashSet::default();
        let mut stack = self.calls.clone();
        while let Some(family) = stack.pop() {
            if let Some(summary) = families.get(&family)
                && seen.insert(family)
            {
                reached.push(family);
                stack.extend(&summary.calls);
            }
        }
        reached
    }
}

/// Those of the `reached` families that have an equation with a guessed kind, or lead to one.
pub(super) fn leading_to_guesses(
    reached: &[TermId],
    families: &FxHashMap<TermId, Summary>,
) -> FxHashSet<TermId> {
    let mut callers: FxHashMap<TermId, Vec<TermId>> = FxHashMap::default();
    for &caller in reached {
        families[&caller]
            .calls
            .iter()
            .for_each(|&callee| callers.entry(callee).or_default().push(caller));
    }
    let mut stack: Vec<TermId> =
        reached.iter().copied().filter(|name| families[name].usage.is_loose).collect();
    let mut found = FxHashSet::default();
    while let Some(family) = stack.pop() {
        if found.insert(family) {
            stack.extend(callers.remove(&family).unwrap_or_default());
        }
    }
    found
}
