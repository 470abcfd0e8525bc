//! What each upper-case name and operator means in one file.

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub(crate) use super::binding::{
    Associativity, Binding, Entity, Fixity, builtins, split_qualifier,
};
use super::catalogue::Namespace;
use super::imported::Imported;
pub(crate) use super::imported::ModuleScopes;
use crate::term::{Atom, Layout, Pair, Shape, TermId, Terms};
use crate::theory::constraint;

pub(crate) type Table = FxHashMap<Arc<str>, Binding>;

/// The tables hold only what the file itself declares. The methods see what Haskell modules bring too.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scope {
    pub types: Table,
    /// Haskell's data constructors, which a tick selects.
    pub promoted: Table,
    /// Fixity declarations, which need no declared name.
    pub fixities: FxHashMap<Arc<str>, Fixity>,
    /// The families of each class, by their bare names.
    pub classes: FxHashMap<TermId, Table>,
    pub below: Option<Arc<Below>>,
}

/// What the tables of a scope hide.
#[derive(Debug)]
pub(crate) struct Below {
    imported: Imported,
    /// What the imported names hide in turn.
    floor: Scope,
}

impl Scope {
    pub fn with_builtins() -> Self {
        let mut scope = Self::default();
        for (builtin, short, binding) in builtins() {
            if !builtin.needs_import() {
                scope.types.insert(short.into(), binding.clone());
            }
            scope.types.insert(Arc::clone(&binding.full_name), binding);
        }
        scope
    }

    /// This scope with the names that Haskell modules bring, which hide its own.
    pub fn with_imported(mut self, imported: Imported) -> Self {
        let (fixities, classes) =
            (std::mem::take(&mut self.fixities), std::mem::take(&mut self.classes));
        let below = Some(Arc::new(Below { imported, floor: self }));
        Self { fixities, classes, below, ..Self::default() }
    }

    fn imported(&self) -> Option<&Imported> {
        self.below.as_ref().map(|below| &below.imported)
    }

    fn find(&self, namespace: Namespace, name: &str) -> Option<&Binding> {
        let table = if namespace == Namespace::Type { &self.types } else { &self.promoted };
        table.get(name).or_else(|| {
            let Below { imported, floor } = self.below.as_deref()?;
            imported.find(namespace, name).or_else(|| floor.find(namespace, name))
        })
    }

    /// The type, class, family or synonym of this name, and never a data constructor.
    pub fn type_named(&self, name: &str) -> Option<&Binding> {
        self.find(Namespace::Type, name)
    }

    /// A tick prefers a data constructor, and its absence a type.
    #[inline]
    pub fn lookup(&self, name: &str, ticked: bool) -> Option<&Binding> {
        let (first, second) =
            if ticked { (&self.promoted, &self.types) } else { (&self.types, &self.promoted) };
        let own = || if second.is_empty() { None } else { second.get(name) };
        first.get(name).or_else(|| match self.imported() {
            None => own(),
            Some(imported) if ticked => own().or_else(|| self.imported_ticked(imported, name)),
            Some(imported) => self.type_named(name).or_else(own).or_else(|| {
                if imported.has_unread_type(name) {
                    return None;
                }
                self.find(Namespace::Constructor, name)
            }),
        })
    }

    fn imported_ticked(&self, imported: &Imported, name: &str) -> Option<&Binding> {
        self.find(Namespace::Constructor, name).or_else(|| {
            let like_named = self.type_named(name)?;
            imported.unread_name(name, true).is_none().then_some(like_named)
        })
    }

    /// The type or data family of a class with this bare name, which need not be in scope.
    pub fn associated(&self, class: TermId, name: &str) -> Option<&Binding> {
        let own = self.classes.get(&class).and_then(|families| families.get(name));
        own.or_else(|| self.imported()?.associated(class, name))
    }

    /// The equations that a constraint comes to; `None` if a part of it is no constraint.
    pub fn equations(
        &self,
        terms: &mut Terms,
        layout: &Layout,
        whole: TermId,
    ) -> Option<Vec<Pair>> {
        let equations = constraint::equations(terms, layout, whole);
        let mut held = equations.iter().filter_map(|&equation| constraint::held(terms, equation));
        held.all(|held| self.may_be_constraint(terms, held)).then_some(equations)
    }

    fn may_be_constraint(&self, terms: &Terms, term: TermId) -> bool {
        let (head, arguments) = terms.spine(term);
        match terms.shape(head) {
            Shape::Atom(Atom::Con, _) => head > TermId::GT || term == TermId::UNIT,
            Shape::Atom(Atom::Var | Atom::Meta, _) => !arguments.is_empty(),
            // One that was not read might be.
            Shape::Call(name, _) => self.type_named(terms.text(name)).is_none_or(|binding| {
                binding.is_constraint || !matches!(binding.entity, Entity::Family { .. })
            }),
            _ => false,
        }
    }

    pub fn has_imports(&self) -> bool {
        self.imported().is_some()
    }

    /// Whether a module of this name was read or imported, or names stand under it.
    pub fn knows_module(&self, module: &str) -> bool {
        self.imported().is_some_and(|imported| imported.knows_module(module))
    }

    /// Whether a name may come from something that was not read.
    pub fn has_unread(&self) -> bool {
        self.imported().is_some_and(Imported::has_unread)
    }

    /// The meaning of a name that has no binding.
    pub fn undeclared(&self, name: &str, terms: &mut Terms) -> Entity {
        self.unbound(name, false, terms)
    }

    /// As [`undeclared`](Self::undeclared). An unread module may have both a `T` and a `'T`.
    pub fn unbound(&self, name: &str, ticked: bool, terms: &mut Terms) -> Entity {
        let unread = match ticked {
            true => self.imported().and_then(|imported| imported.unread_name(name, true)),
            false => self.unread_name(name),
        };
        match unread {
            Some(full_name) => Entity::Unread(terms.atom(Atom::Family, &full_name)),
            None => Entity::Constructor(terms.atom(Atom::Con, name)),
        }
    }

    /// The name, qualified by the unread modules that it may come from, if there is one.
    pub fn unread_name(&self, name: &str) -> Option<String> {
        self.imported()?.unread_name(name, false)
    }

    /// Why nothing is known of the unread type of this full name.
    pub fn why_unread(&self, full_name: &str) -> String {
        self.imported().and_then(|imported| imported.why_unread(full_name)).unwrap_or_else(|| {
            let module = split_qualifier(full_name).0.unwrap_or_default();
            format!("it comes from `{module}`, which was not read")
        })
    }

    /// Calls `visit` with some spellings of each entity, the shortest among them.
    fn each_spelling(&self, visit: &mut dyn FnMut(Namespace, &str)) {
        self.types.keys().for_each(|name| visit(Namespace::Type, name));
        self.promoted.keys().for_each(|name| visit(Namespace::Constructor, name));
        if let Some(below) = &self.below {
            below.imported.each_spelling(visit);
            below.floor.each_spelling(visit);
        }
    }

    /// Each type with the data constructor that has its spelling.
    pub fn puns(&self) -> Vec<Pair> {
        let mut puns = Vec::new();
        self.each_spelling(&mut |namespace, spelling| {
            if namespace == Namespace::Constructor
                && let Some(Entity::Constructor(first)) =
                    self.type_named(spelling).map(|binding| binding.entity)
                && let Some(Entity::Constructor(second)) =
                    self.lookup(spelling, true).map(|binding| binding.entity)
                && first != second
            {
                puns.push((first, second));
            }
        });
        puns
    }

    /// The shortest spelling of each entity that has a shorter one than its full name.
    pub fn short_names(&self, terms: &Terms) -> FxHashMap<TermId, Box<str>> {
        let mut names: FxHashMap<TermId, Box<str>> = FxHashMap::default();
        self.each_spelling(&mut |namespace, spelling| {
            let ticked = namespace == Namespace::Constructor;
            let Some(binding) = self.lookup(spelling, ticked) else { return };
            let name = match binding.entity {
                Entity::Constructor(name) | Entity::Family { name, .. } | Entity::Unread(name) => {
                    Some(name)
                }
                Entity::Synonym(_) => terms.find(Shape::Atom(Atom::Family, &binding.full_name)),
            };
            let (Some(name), None) = (name, &binding.rival) else { return };
            let is_shadowed = ticked
                && self.lookup(spelling, false).is_none_or(|other| other.entity != binding.entity);
            let spelling = if is_shadowed { format!("'{spelling}") } else { spelling.to_owned() };
            let best = names.get(&name).map_or(terms.text(name), |best| best);
            if (spelling.len(), spelling.as_str()) < (best.len(), best) {
                names.insert(name, spelling.into());
            }
        });
        names
    }
}
