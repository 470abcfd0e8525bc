//! What the families that famsat does not wholly know mean for those that call them.

use std::path::{Component, Path};

use famsat_kernel::totality::dependency::Dependency;
use famsat_kernel::totality::system::System;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::wording::{Answer, Finding, Words, why_incomplete};
use crate::error::{LIBRARIES, Origin};
use crate::syntax::RULE_SETS;
use crate::term::{Atom, Shape, TermId};
use crate::theory::{Family, FamilyKind, Theory};

pub(super) type Findings = IndexMap<TermId, Finding, FxBuildHasher>;

/// Whose families are asked about.
#[derive(Clone, Copy)]
pub(crate) enum Subject<'a> {
    /// Those of a problem and of all the files that it imports.
    Problem,
    /// Those of this Haskell module, or of the modules in this folder.
    Modules(&'a Path),
}

impl Subject<'_> {
    pub(super) fn wrote(self, origin: &Origin) -> bool {
        let file = origin.file.as_str();
        match self {
            _ if file == LIBRARIES => false,
            Self::Problem => RULE_SETS.iter().all(|set| set.name != file),
            Self::Modules(path) => Path::new(file).strip_prefix(path).is_ok_and(|rest| {
                origin.line > 0 && rest.components().all(|part| part != Component::ParentDir)
            }),
        }
    }

    pub(super) fn declares(self, family: &Family) -> bool {
        !matches!(family.kind, FamilyKind::Builtin(_)) && self.wrote(&family.origin)
    }

    /// An instance makes an imported family the user's too.
    pub(super) fn owns(self, family: &Family) -> bool {
        self.declares(family) || family.equations.iter().any(|own| self.wrote(&own.origin))
    }
}

/// Whether it has, or may have, equations that cannot be used.
pub(super) fn has_gap(family: &Family) -> bool {
    why_incomplete(family).is_some() || family.equations.iter().any(|own| own.left_out().is_some())
}

/// For each family and each unread name, the families that call it.
pub(super) struct Callers(IndexMap<TermId, Vec<TermId>, FxBuildHasher>);

impl Callers {
    pub fn new(families: &[&Family]) -> Self {
        let mut callers: IndexMap<_, Vec<TermId>, _> = IndexMap::default();
        for family in families {
            for callee in family.equations.iter().flat_map(|equation| equation.calls()) {
                let known = callers.entry(callee).or_default();
                if callee != family.name && known.last() != Some(&family.name) {
                    known.push(family.name);
                }
            }
        }
        Self(callers)
    }

    fn of(&self, callee: TermId) -> &[TermId] {
        self.0.get(&callee).map_or(&[], Vec::as_slice)
    }

    /// The names whose calls may have values that famsat cannot work out.
    pub fn unforeseeable(&self, theory: &Theory) -> FxHashSet<TermId> {
        self.leading_to(
            self.0.keys().copied().filter(|&name| theory.family(name).is_none_or(has_gap)),
        )
    }

    /// These names, and the families that call them, however indirectly.
    pub fn leading_to(&self, names: impl Iterator<Item = TermId>) -> FxHashSet<TermId> {
        let mut stack = Vec::from_iter(names);
        let mut found = FxHashSet::default();
        while let Some(name) = stack.pop() {
            if found.insert(name) {
                stack.extend(self.of(name));
            }
        }
        found
    }

    /// A family terminates only if all that it calls do. Returns the outside families that are in doubt.
    pub fn spread_doubt(&self, words: &Words<'_>, findings: &mut Findings) -> Vec<String> {
        let (theory, mut faulty, mut outside) = (&words.problem.theory, Vec::new(), Vec::new());
        for (&name, finding) in &*findings {
            match finding.answer {
                Answer::Terminates => {}
                Answer::Conditional => outside.push(name),
                Answer::Unknown if finding.is_imported => outside.push(name),
                Answer::Unknown | Answer::Diverges => faulty.push(name),
            }
        }
        // A generated name stands for a kind, which GHC has already found.
        let is_unread =
            |&name: &TermId| theory.family(name).is_none() && !words.terms.is_generated(name);
        outside.extend(self.0.keys().copied().filter(is_unread));
        let names = outside.iter().map(|&name| words.name(name)).collect();
        for (mut stack, answer) in [(faulty, Answer::Unknown), (outside, Answer::Conditional)] {
            while let Some(callee) = stack.pop() {
                let theirs = findings.get(&callee).map(|finding| finding.answer);
                for caller in self.of(callee) {
                    let finding = &mut findings[caller];
                    if finding.answer < answer {
                        words.add_doubt(finding, callee, theirs);
                        finding.answer = answer;
                        stack.push(*caller);
                    }
                    if finding.answer == Answer::Conditional {
                        finding.conditions.push(words.name(callee));
                    }
                }
            }
        }
        names
    }
}

/// Puts a variable for each call of these names. A proof would otherwise take such a call to be stuck.
pub(super) fn forget_calls(
    system: &mut System<'_>,
    dependency: &mut Dependency,
    names: &FxHashSet<TermId>,
) {
    if names.is_empty() {
        return;
    }
    let terms = &mut *system.terms;
    let mut calls = terms.subterms(dependency.arguments.iter().copied());
    calls
        .retain(|&term| matches!(terms.shape(term), Shape::Call(name, _) if names.contains(&name)));
    let variable =
        |call: TermId| (call, terms.generated(Atom::Var, format!("value {}", call.index())));
    let variables: FxHashMap<TermId, TermId> = calls.into_iter().map(variable).collect();
    for argument in &mut dependency.arguments {
        *argument = terms.replace(*argument, |term| variables.get(&term).copied());
    }
}
