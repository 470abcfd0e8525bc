//! The names that Haskell modules bring into a scope. They are looked up in the catalogue, and not copied.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::binding::{Binding, split_qualifier};
use super::catalogue::{Catalogue, Namespace};
use super::sets::{Set, Sets};
use super::unread::{Routes, Unread};
use crate::term::TermId;

/// What a module exports, or an import brings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Offer {
    /// Positions in the catalogue.
    pub known: Set,
    pub unread: Routes,
}

impl Offer {
    pub fn known(known: Set) -> Self {
        Self { known, unread: Routes::default() }
    }

    pub fn add(&mut self, other: Self, sets: &mut Sets) {
        self.known = sets.union(self.known, other.known);
        self.unread = self.unread.union(other.unread, sets);
    }
}

/// What is in scope under each qualifier. The empty one stands for none.
#[derive(Clone, Debug, Default)]
pub(crate) struct Visible(pub FxHashMap<Arc<str>, Offer>);

impl Visible {
    pub fn under(&self, qualifier: &str) -> Offer {
        self.0.get(qualifier).copied().unwrap_or_default()
    }

    /// What is in scope under the qualifier of `name`, and the bare name.
    pub fn beside<'n>(&self, name: &'n str) -> (Offer, &'n str) {
        let (qualifier, bare) = split_qualifier(name);
        (self.under(qualifier.unwrap_or_default()), bare)
    }

    pub fn add(&mut self, qualifier: &str, offer: Offer, sets: &mut Sets) {
        self.0.entry(qualifier.into()).or_default().add(offer, sets);
    }
}

/// What is in scope in one module, or in several together.
#[derive(Clone, Debug, Default)]
pub(crate) struct View {
    /// What is declared there. It hides what is imported.
    pub own: Visible,
    /// That, and all that is imported.
    pub all: Visible,
}

/// What all scopes share.
#[derive(Debug, Default)]
pub(crate) struct Shared {
    pub catalogue: Catalogue,
    pub unread: Unread,
    /// What each module declares, under the name that only it has.
    pub full_names: Visible,
}

#[derive(Debug)]
pub(crate) struct Imported {
    shared: Arc<Shared>,
    sets: Arc<Sets>,
    view: View,
    /// An `.eqs` file may use a full name without importing its module.
    has_full_names: bool,
    has_unread: bool,
}

impl Imported {
    pub fn new(shared: &Arc<Shared>, sets: &Arc<Sets>, view: View) -> Self {
        let has_unread = view.all.0.values().any(|offer| !offer.unread.is_empty());
        let (shared, sets) = (Arc::clone(shared), Arc::clone(sets));
        Self { shared, sets, view, has_full_names: false, has_unread }
    }

    /// From strongest to weakest.
    fn tiers(&self) -> impl Iterator<Item = &Visible> {
        let tiers = [&self.view.own, &self.view.all, &self.shared.full_names];
        tiers.into_iter().take(if self.has_full_names { 3 } else { 2 })
    }

    pub fn find(&self, namespace: Namespace, name: &str) -> Option<&Binding> {
        let (catalogue, (qualifier, bare)) = (&self.shared.catalogue, split_qualifier(name));
        let mut offers = self.tiers().map(|tier| tier.under(qualifier.unwrap_or_default()));
        let found =
            offers.find_map(|offer| catalogue.find(&self.sets, offer.known, namespace, bare));
        Some(catalogue.binding(found?))
    }

    pub fn associated(&self, class: TermId, name: &str) -> Option<&Binding> {
        let catalogue = &self.shared.catalogue;
        Some(&catalogue.entries[*catalogue.classes.get(&class)?.get(name)?].binding)
    }

    pub fn knows_module(&self, module: &str) -> bool {
        self.tiers().any(|tier| tier.0.contains_key(module))
    }

    pub fn has_unread(&self) -> bool {
        self.has_unread
    }

    /// Whether an unread module is known to bring a type of this name.
    pub fn has_unread_type(&self, name: &str) -> bool {
        let (offer, bare) = self.view.all.beside(name);
        let types = self.shared.unread.index.get(Namespace::Type, bare);
        self.sets.among(offer.unread.listed, types).next().is_some()
    }

    pub fn unread_name(&self, name: &str, ticked: bool) -> Option<String> {
        if !self.has_unread || name == ":" {
            return None;
        }
        let (unread, (offer, bare)) = (&self.shared.unread, self.view.all.beside(name));
        unread.full_name(&self.sets, offer.unread, bare, ticked).or_else(|| {
            // It may be a full name already.
            unread.leading_module(name)?;
            let qualifier = &name[..name.len() - bare.len()];
            Some(format!("{qualifier}{}{bare}", if ticked { "'" } else { "" }))
        })
    }

    pub fn why_unread(&self, full_name: &str) -> Option<String> {
        self.shared.unread.why(full_name)
    }

    /// Calls `visit` with each bare name, and with each name under its shortest qualifier.
    pub fn each_spelling(&self, visit: &mut dyn FnMut(Namespace, &str)) {
        let entries = &self.shared.catalogue.entries;
        for entry in self.sets.members(self.view.all.under("").known).map(|at| &entries[at]) {
            visit(entry.namespace, &entry.name);
        }
        let mut qualified: Vec<_> = self.tiers().flat_map(|tier| &tier.0).collect();
        qualified.retain(|(qualifier, _)| !qualifier.is_empty());
        qualified.sort_by_key(|&(qualifier, _)| (qualifier.len(), qualifier));
        let mut seen = FxHashSet::default();
        for (qualifier, offer) in qualified {
            for entry in self.sets.unseen_members(offer.known, &mut seen).map(|at| &entries[at]) {
                visit(entry.namespace, &format!("{qualifier}.{}", entry.name));
            }
        }
    }
}

/// What is in scope in each Haskell module that an `.eqs` file imports.
#[derive(Default)]
pub(crate) struct ModuleScopes {
    pub shared: Arc<Shared>,
    pub sets: Arc<Sets>,
    pub roots: Vec<View>,
}

impl ModuleScopes {
    /// For each file, what the roots that it imports bring together. `None` if no file imports any.
    pub fn imported(&self, files: impl Iterator<Item = Vec<usize>>) -> Vec<Option<Imported>> {
        if self.roots.is_empty() {
            return files.map(|_| None).collect();
        }
        let mut sets = Sets::clone(&self.sets);
        let merge = |roots: Vec<usize>| {
            let mut merged = View::default();
            for view in roots.into_iter().map(|root| &self.roots[root]) {
                for (to, from) in [(&mut merged.own, &view.own), (&mut merged.all, &view.all)] {
                    from.0
                        .iter()
                        .for_each(|(qualifier, &offer)| to.add(qualifier, offer, &mut sets));
                }
            }
            merged
        };
        let views: Vec<View> = files.map(merge).collect();
        let sets = Arc::new(sets);
        let imported =
            |view| Imported { has_full_names: true, ..Imported::new(&self.shared, &sets, view) };
        views.into_iter().map(imported).map(Some).collect()
    }
}
