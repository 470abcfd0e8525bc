//! Dependency pairs: a call, and one that it leads to.

use std::collections::BTreeMap;

use super::calls::{numbered_components, recursive};
use super::guard::{Guard, TermList, guards_of, stuck_terms};
use super::system::System;
use crate::term::TermId;
use crate::theory::{Equation, Family, Theory};

/// A call on the right side of an equation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Site {
    pub family: TermId,
    pub position: usize,
    pub call: TermId,
}

impl Site {
    pub fn equation(self, theory: &Theory) -> &Equation {
        &theory.families()[&self.family].equations[self.position]
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Dependency {
    pub from: TermId,
    /// The arguments of the left side. They hold no calls.
    pub patterns: TermList,
    pub to: TermId,
    /// A variable that the patterns lack may be anything.
    pub arguments: TermList,
    pub guards: Vec<Guard>,
    /// The call that it was made from.
    pub site: Site,
}

impl Dependency {
    pub fn terms_mut(&mut self) -> impl Iterator<Item = &mut TermId> {
        let guarded = self.guards.iter_mut().flat_map(|guard| &mut guard.terms);
        self.patterns.iter_mut().chain(&mut self.arguments).chain(guarded)
    }

    /// The patterns and the arguments, with one constant for every variable that is known to be stuck.
    pub fn measured(&self, system: &mut System<'_>) -> [TermList; 2] {
        let known: TermList = stuck_terms(&self.guards).collect();
        let stuck = system.stuck;
        let mut erase = |&root: &TermId| match known.is_empty() {
            true => root,
            false => system.terms.replace(root, |term| known.contains(&term).then_some(stuck)),
        };
        [&self.patterns, &self.arguments].map(|row| row.iter().map(&mut erase).collect())
    }
}

/// The dependencies within each set of families that call each other.
pub fn groups(system: &System<'_>, families: &[&Family]) -> Vec<Vec<Dependency>> {
    let calls = recursive(families);
    let numbers =
        numbered_components(families.len(), calls.iter().map(|call| (call.from, call.to)));
    let mut groups: BTreeMap<usize, Vec<Dependency>> = BTreeMap::new();
    for call in calls {
        let family = families[call.from];
        let callee = call.equation.template.sources[call.part];
        groups.entry(numbers[call.from]).or_default().push(Dependency {
            from: family.name,
            patterns: system.terms.children(call.equation.sides().0).into(),
            to: families[call.to].name,
            arguments: system.terms.children(callee).into(),
            guards: guards_of(system, family, call.position),
            site: Site { family: family.name, position: call.position, call: callee },
        });
    }
    groups.into_values().collect()
}
