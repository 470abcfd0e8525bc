//! What an import list or an export list selects.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::declare::Entities;
use crate::parse::interface::{Children, Listed};
use crate::resolve::catalogue::Namespace;
use crate::resolve::imported::{Offer, View};
use crate::resolve::scope::{Binding, Entity, split_qualifier};
use crate::resolve::sets::{Set, Sets};
use crate::resolve::unread::{Gap, Route, Routes, Unread};
use crate::term::{Atom, Terms};

/// What the lists of all modules work on.
#[derive(Default)]
pub(super) struct Selector {
    pub entities: Entities,
    pub unread: Unread,
    pub sets: Sets,
    sources: FxHashMap<Arc<str>, Routes>,
    /// The module whose lists are being read, and the import if it is that of one.
    pub site: (usize, Option<usize>),
    /// The routes made for each site. In a cycle, a later pass widens them and makes no new ones.
    made: FxHashMap<((usize, Option<usize>), Purpose), usize>,
}

#[derive(PartialEq, Eq, Hash)]
enum Purpose {
    Listed(Namespace, Arc<str>),
    Hiding,
    Part(Arc<str>),
}

/// What a list has selected so far.
#[derive(Default)]
struct Selection {
    offer: Offer,
    /// Single entries, which are not yet in the offer.
    known: Vec<usize>,
    listed: Vec<usize>,
}

impl Selector {
    /// Any name, from a module that was not read, or not wholly.
    pub fn source(&mut self, module: &Arc<str>, gap: Gap) -> Routes {
        *self.sources.entry(Arc::clone(module)).or_insert_with(|| {
            self.unread.gaps.insert(Arc::clone(module), gap);
            self.unread.routes.push(Route::Source(Arc::clone(module)));
            Routes { listed: Set::EMPTY, open: self.sets.of([self.unread.routes.len() - 1]) }
        })
    }

    fn route(&mut self, purpose: Purpose, route: Route) -> usize {
        let key = (self.site, purpose);
        if let Some(&position) = self.made.get(&key) {
            self.unread.routes[position] = route;
            return position;
        }
        let position = self.unread.routes.len();
        if let Purpose::Listed(namespace, name) = &key.1 {
            self.unread.index.push(*namespace, name, position);
        }
        self.unread.routes.push(route);
        self.made.insert(key, position);
        position
    }

    /// A route for one name, if any of `from` may bring it.
    pub fn listed(&mut self, from: Routes, namespace: Namespace, name: &str) -> Option<usize> {
        if from.is_empty() {
            return None;
        }
        Some(self.route(Purpose::Listed(namespace, name.into()), Route::Listed(from)))
    }

    fn part(&mut self, from: Routes, label: &str) -> Offer {
        if from.is_empty() {
            return Offer::default();
        }
        // A full name has the label among its qualifiers, where no operator can stand.
        let spelt = match label.starts_with(char::is_uppercase) {
            true => label.into(),
            false => {
                label.chars().map(|sign| format!("U{:X}", u32::from(sign))).collect::<String>()
            }
        };
        let route = self.route(Purpose::Part(label.into()), Route::Part(from, spelt.into()));
        let unread = Routes { listed: Set::EMPTY, open: self.sets.of([route]) };
        Offer { known: Set::EMPTY, unread }
    }

    /// The routes of `open`, less these names.
    pub fn hide(&mut self, open: Set, names: FxHashSet<Arc<str>>) -> Set {
        if open == Set::EMPTY || names.is_empty() {
            return open;
        }
        let from = Routes { listed: Set::EMPTY, open };
        let route = self.route(Purpose::Hiding, Route::Hiding(from, names));
        self.sets.of([route])
    }

    fn named(&self, set: Set, namespace: Namespace, name: &str) -> Vec<usize> {
        self.entities.catalogue.named(&self.sets, set, namespace, name).collect()
    }

    /// The entry that a name means in a module.
    pub fn find(&self, view: &View, namespace: Namespace, name: &str) -> Option<usize> {
        [&view.own, &view.all].into_iter().find_map(|tier| {
            let (offer, bare) = tier.beside(name);
            Some(self.entities.catalogue.find(&self.sets, offer.known, namespace, bare)?.0)
        })
    }

    fn finish(&mut self, Selection { mut offer, known, listed }: Selection) -> Offer {
        let unread = Routes { listed: self.sets.of(listed), open: Set::EMPTY };
        offer.add(Offer { known: self.sets.of(known), unread }, &mut self.sets);
        offer
    }

    /// Selects the children that `from` has of a parent. That is `None` if it was not read.
    fn children(
        &mut self,
        (parent, name): (Option<usize>, &str),
        children: &Children,
        from: Offer,
        to: &mut Selection,
    ) {
        if matches!(children, Children::Absent) {
            return;
        }
        let key = parent.map_or_else(|| Entities::unread_key(name), |at| self.entities.key(at));
        let all = self.entities.children(&key, &mut self.sets);
        let offered = self.sets.intersection(all, from.known);
        let Children::Listed(names) = children else {
            to.offer.add(Offer::known(offered), &mut self.sets);
            if parent.is_none_or(|at| self.entities.catalogue.entries[at].is_unread()) {
                let unknown = self.part(from.unread, name);
                to.offer.add(unknown, &mut self.sets);
            }
            return;
        };
        for child in names.iter().map(|child| split_qualifier(child).1) {
            let found =
                Namespace::BOTH.map(|namespace| self.named(offered, namespace, child)).concat();
            if found.is_empty() {
                to.listed.extend(self.listed(from.unread, Namespace::Constructor, child));
            }
            to.known.extend(found);
        }
    }

    /// What `import M (..)` brings, if `M` exports `from`.
    pub fn import(&mut self, list: &[Listed], from: Offer) -> Offer {
        let mut selection = Selection::default();
        for entry in list {
            let (namespace, name, children) = match entry {
                Listed::Name(name, children) => (Namespace::Type, name, children),
                Listed::Pattern(name) => (Namespace::Constructor, name, &Children::Absent),
                Listed::Module(_) => continue,
            };
            let found = self.named(from.known, namespace, name);
            if found.is_empty() {
                selection.listed.extend(self.listed(from.unread, namespace, name));
                self.children((None, name), children, from, &mut selection);
            }
            for parent in found {
                selection.known.push(parent);
                self.children((Some(parent), name), children, from, &mut selection);
            }
        }
        self.finish(selection)
    }

    /// What `import M hiding (..)` brings.
    pub fn import_hiding(&mut self, list: &[Listed], from: Offer) -> Offer {
        let (mut known, mut listed, mut names) = (Vec::new(), Vec::new(), FxHashSet::default());
        for entry in list {
            // A name that stands alone hides a data constructor too.
            let (namespaces, name) = match entry {
                Listed::Name(name, Children::Absent) => (&Namespace::BOTH[..], name),
                Listed::Name(name, _) => (&[Namespace::Type][..], name),
                Listed::Pattern(name) => (&[Namespace::Constructor][..], name),
                Listed::Module(_) => continue,
            };
            for &namespace in namespaces {
                known.extend(self.named(from.known, namespace, name));
                let routes = self.unread.index.get(namespace, name);
                listed.extend(self.sets.among(from.unread.listed, routes));
            }
            // An open route hides a name in both namespaces or in neither.
            if namespaces.contains(&Namespace::Type) {
                names.insert(Arc::clone(name));
            }
            if let Listed::Name(_, Children::Listed(children)) = entry {
                names.extend(children.iter().cloned());
            }
        }
        let offer = self.import(list, Offer::known(from.known));
        let hidden = self.finish(Selection { offer, known, listed });
        let unread = Routes {
            listed: self.sets.difference(from.unread.listed, hidden.unread.listed),
            open: self.hide(from.unread.open, names),
        };
        Offer { known: self.sets.difference(from.known, hidden.known), unread }
    }

    /// What a module with this export list exports.
    pub fn export(&mut self, list: &[Listed], view: &View, terms: &mut Terms) -> Offer {
        // A child is exported under whichever qualifier it is in scope.
        let mut anywhere = Set::EMPTY;
        for offer in view.all.0.values() {
            anywhere = self.sets.union(anywhere, offer.known);
        }
        let mut selection = Selection::default();
        for entry in list {
            match entry {
                Listed::Module(qualifier) => {
                    let offer = self.reexport(qualifier, view);
                    selection.offer.add(offer, &mut self.sets);
                }
                Listed::Pattern(name) => match self.find(view, Namespace::Constructor, name) {
                    Some(found) => selection.known.push(found),
                    None => {
                        let (offer, bare) = view.all.beside(name);
                        let route = self.listed(offer.unread, Namespace::Constructor, bare);
                        selection.listed.extend(route);
                    }
                },
                Listed::Name(name, children) => {
                    let Some(parent) = self.exported_type(name, view, terms) else { continue };
                    let (offer, bare) = view.all.beside(name);
                    selection.known.push(parent);
                    let from = Offer { known: anywhere, ..offer };
                    self.children((Some(parent), bare), children, from, &mut selection);
                }
            }
        }
        self.finish(selection)
    }

    /// The entry of a type in scope. An unread one gets an entry, since it surely exists.
    pub fn exported_type(&mut self, name: &str, view: &View, terms: &mut Terms) -> Option<usize> {
        self.find(view, Namespace::Type, name).or_else(|| {
            let (offer, bare) = view.all.beside(name);
            let full_name = self.unread.full_name(&self.sets, offer.unread, bare, false)?;
            let entity = Entity::Unread(terms.atom(Atom::Family, &full_name));
            Some(self.entities.enter(
                Namespace::Type,
                &bare.into(),
                &Binding::new(entity, &full_name),
            ))
        })
    }

    /// `module M` exports what is in scope both as `e` and as `M.e`.
    fn reexport(&mut self, qualifier: &str, view: &View) -> Offer {
        let (bare, qualified) = (view.all.under(""), view.all.under(qualifier));
        let unread = Routes {
            listed: self.sets.intersection(bare.unread.listed, qualified.unread.listed),
            open: self.sets.intersection(bare.unread.open, qualified.unread.open),
        };
        let mut offer =
            Offer { known: self.sets.intersection(bare.known, qualified.known), unread };
        // An unread name may be in scope as `e` by one route, and as `M.e` by another.
        if unread != qualified.unread && !bare.unread.is_empty() {
            let perhaps = self.part(qualified.unread, qualifier);
            offer.add(perhaps, &mut self.sets);
        }
        offer
    }
}
