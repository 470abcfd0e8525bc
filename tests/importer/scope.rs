//! What is in scope in a module, and under which qualifiers.

use std::collections::BTreeSet;

use crate::types::{Name, Namespace};

/// A name's qualifier, or the empty text for none.
pub type Qualifier = &'static str;

#[derive(Default)]
pub struct Scope {
    pub module: &'static str,
    entries: BTreeSet<(&'static str, Qualifier, Name)>,
    /// The names that the module may yet declare. They are fixed at its start, so that no declaration
    /// makes an earlier use ambiguous.
    pub reserved: Vec<(Namespace, &'static str)>,
    /// The data types and data families to which the module gives a constructor.
    pub constructed: Vec<Name>,
}

impl Scope {
    pub fn new(module: &'static str, reserved: Vec<(Namespace, &'static str)>) -> Self {
        Self { module, reserved, ..Self::default() }
    }

    pub fn add(&mut self, qualifier: Qualifier, name: Name) {
        self.entries.insert((name.text, qualifier, name));
    }

    fn with_text(&self, text: &'static str) -> impl Iterator<Item = (Qualifier, Name)> {
        let from = self.entries.range((text, "", Name::new("", ""))..);
        from.take_while(move |entry| entry.0 == text).map(|entry| (entry.1, entry.2))
    }

    /// Whether `qualifier.text` may mean something other than `name` in the namespace.
    pub fn has_rival(&self, qualifier: Qualifier, name: Name, namespace: Namespace) -> bool {
        let is_open = qualifier.is_empty() || qualifier == self.module;
        let is_rival = |other: Name| other != name && other.namespace == namespace;
        (is_open && self.reserved.contains(&(namespace, name.text)))
            || self.with_text(name.text).any(|entry| entry.0 == qualifier && is_rival(entry.1))
    }

    /// Those under which the name is not ambiguous.
    pub fn qualifiers(&self, name: Name) -> Vec<Qualifier> {
        let all = self.with_text(name.text).filter(|entry| entry.1 == name).map(|entry| entry.0);
        all.filter(|qualifier| !self.has_rival(qualifier, name, name.namespace)).collect()
    }

    /// Whether each has a qualified spelling, which no later declaration can take away.
    pub fn can_spell(&self, names: &[Name]) -> bool {
        names.iter().all(|&name| self.qualifiers(name).iter().any(|found| !found.is_empty()))
    }

    pub fn names(&self) -> BTreeSet<Name> {
        self.entries.iter().map(|entry| entry.2).collect()
    }

    /// What `module Qualifier` exports.
    pub fn exported_as(&self, qualifier: Qualifier) -> Vec<Name> {
        let has = |qualifier, name: Name| self.entries.contains(&(name.text, qualifier, name));
        self.names().into_iter().filter(|&name| has("", name) && has(qualifier, name)).collect()
    }
}
