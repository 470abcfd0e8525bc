//! Haskell's module system: what each module declares, has in scope, and exports.

use std::sync::Arc;

use super::declare::{DataInstance, Declared, Entities};
use super::lists::Selector;
use super::module::Module;
use super::order;
use crate::lex::lexer::{Kind, SourceText, Token, top_level};
use crate::parse::declaration::Declaration;
use crate::parse::interface::{Children, Import, Listed};
use crate::resolve::catalogue::Namespace;
use crate::resolve::definitions::Definitions;
use crate::resolve::imported::{Imported, Offer, Shared, View, Visible};
use crate::resolve::library::{self, Library};
use crate::resolve::scope::{Entity, ModuleScopes, Scope, split_qualifier};
use crate::resolve::sets::{Set, Sets};
use crate::resolve::unread::Gap;
use crate::term::Terms;

pub(super) struct Names {
    /// For each module, what it declares, by short name.
    pub declared: Vec<Scope>,
    pub scopes: Vec<Scope>,
    views: Vec<View>,
    shared: Arc<Shared>,
    sets: Arc<Sets>,
}

impl Names {
    /// What is in scope in the modules at these positions.
    pub fn into_roots(self, positions: &[Option<usize>]) -> ModuleScopes {
        let view = |at: &Option<usize>| at.map(|at| self.views[at].clone()).unwrap_or_default();
        let roots = positions.iter().map(view).collect();
        ModuleScopes { shared: self.shared, sets: self.sets, roots }
    }
}

pub(super) fn resolve(
    modules: &[Module],
    library: &mut Library,
    definitions: &mut Definitions,
) -> Names {
    let (mut selector, interrupt) = (Selector::default(), definitions.builder.interrupt.clone());
    let declare = |module: &Module| match module.is_library {
        _ if interrupt.is_due() => Declared::default(),
        true => selector.entities.library(&module.name, library, &mut definitions.builder.terms),
        false => selector.entities.module(module, definitions),
    };
    let declared: Vec<Declared> = modules.iter().map(declare).collect();
    let mut resolver = Resolver {
        modules,
        own: declared.iter().map(|own| selector.sets.of(own.positions.iter().copied())).collect(),
        selector,
        exports: vec![Offer::default(); modules.len()],
        views: vec![View::default(); modules.len()],
    };
    let terms = &mut definitions.builder.terms;
    order::settle(modules, &interrupt, |at| resolver.update(at, &declared[at].instances, terms));
    resolver.finish(declared)
}

struct Resolver<'a> {
    modules: &'a [Module],
    selector: Selector,
    /// For each module, the entries that it declares.
    own: Vec<Set>,
    exports: Vec<Offer>,
    views: Vec<View>,
}

/// The qualifier of the module's full names.
fn unique_name(module: &Module) -> Arc<str> {
    format!("{}{}", module.name, module.suffix).into()
}

impl Resolver<'_> {
    /// Returns whether the module exports more than before. Exports only grow, so a cycle settles.
    fn update(&mut self, at: usize, instances: &[DataInstance], terms: &mut Terms) -> bool {
        let module = &self.modules[at];
        let mut own = Offer::known(self.own[at]);
        if module.hides_names {
            own.unread = self.selector.source(&unique_name(module), hidden_text(module));
        }
        let mut view = self.view(at, own);
        self.selector.site = (at, None);
        let families: Vec<usize> = instances
            .iter()
            .filter_map(|instance| self.adopt(module, instance, &view, terms))
            .collect();
        let exported = match &module.exports {
            Some(list) => self.selector.export(list, &view, terms),
            None => {
                // GHC exports the family of a data instance along with its constructors.
                own.add(Offer::known(self.selector.sets.of(families)), &mut self.selector.sets);
                own
            }
        };
        self.note_field_types(module, &mut view);
        if module.name.is_empty() {
            self.assume_prelude(&mut view);
        }
        self.views[at] = view;
        let before = self.exports[at];
        self.exports[at].add(exported, &mut self.selector.sets);
        self.exports[at] != before
    }

    fn view(&mut self, at: usize, own: Offer) -> View {
        let (module, mut view) = (&self.modules[at], View::default());
        for qualifier in ["", &module.name] {
            view.own.add(qualifier, own, &mut self.selector.sets);
        }
        view.all = view.own.clone();
        for (position, import) in module.imports.iter().enumerate() {
            self.selector.site = (at, Some(position));
            let offer = self.select(import);
            view.all.add(&import.qualifier, offer, &mut self.selector.sets);
            if !import.qualified {
                view.all.add("", offer, &mut self.selector.sets);
            }
        }
        view
    }

    /// What an import brings.
    fn select(&mut self, import: &Import) -> Offer {
        let mut from = import.target.map(|target| self.exports[target]).unwrap_or_default();
        if import.target.is_none() {
            from.unread = self.selector.source(&import.module, Gap::Missing);
        }
        let Some(list) = &import.list else { return from };
        if import.hiding {
            return self.selector.import_hiding(list, from);
        }
        match import.target {
            // A later version of the library may have more names, and they might be synonyms.
            Some(target) if self.modules[target].is_library => {
                from.unread = self.selector.source(&import.module, Gap::Library)
            }
            Some(_) => {}
            None => self.note_listed(&import.module, list),
        }
        self.selector.import(list, from)
    }

    fn note_listed(&mut self, module: &Arc<str>, list: &[Listed]) {
        for entry in list {
            let (name, children) = match entry {
                Listed::Name(name, Children::Listed(children)) => (name, &children[..]),
                Listed::Name(name, _) | Listed::Pattern(name) => (name, &[][..]),
                Listed::Module(_) => continue,
            };
            let names = children.iter().chain([name]);
            let listed = names.map(|name| (Arc::clone(module), Arc::clone(name)));
            self.selector.unread.listed.extend(listed);
        }
    }

    /// Makes the constructors of a data instance children of its family, and returns that.
    fn adopt(
        &mut self,
        module: &Module,
        instance: &DataInstance,
        view: &View,
        terms: &mut Terms,
    ) -> Option<usize> {
        let left = module.unit.slice(&instance.left);
        let name = module.unit.name(applied_name(module.unit.source(), left)?);
        let catalogue = &self.selector.entities.catalogue;
        // In a class instance the family is the class's, whatever its name means outside.
        let associated = instance.within.as_ref().and_then(|head| {
            module.unit.slice(head).iter().rev().find_map(|&token| {
                let class = self.selector.find(view, Namespace::Type, &module.unit.name(token))?;
                let Entity::Constructor(class) = catalogue.entries[class].binding.entity else {
                    return None;
                };
                catalogue.classes.get(&class)?.get(&*name).copied()
            })
        });
        let family = associated.or_else(|| self.selector.exported_type(&name, view, terms));
        let entities = &mut self.selector.entities;
        let unread = || Entities::unread_key(split_qualifier(&name).1);
        let key = family.map_or_else(unread, |family| entities.key(family));
        entities.adopt(key, &instance.constructors);
        family
    }

    /// In `data Value = Text Text`, the field shows that an unread module brings a type `Text`.
    fn note_field_types(&mut self, module: &Module, view: &mut View) {
        let (unit, bare) = (&module.unit, view.all.under(""));
        if bare.unread.open == Set::EMPTY {
            return;
        }
        let mut routes = Vec::new();
        for declaration in &unit.declarations {
            let Declaration::Data(data) = declaration else { continue };
            for field in data.constructors.iter().flat_map(|constructor| &constructor.fields) {
                let mut words = unit.slice(&field.written).iter().map(|&token| unit.name(token));
                let Some(head) = words.find(|word| !["!", "~", "(", "["].contains(&&**word)) else {
                    continue;
                };
                let has = |namespace| self.selector.find(view, namespace, &head).is_some();
                if has(Namespace::Constructor) && !has(Namespace::Type) {
                    routes.extend(self.selector.listed(bare.unread, Namespace::Type, &head));
                }
            }
        }
        let mut more = Offer::default();
        more.unread.listed = self.selector.sets.of(routes);
        view.all.add("", more, &mut self.selector.sets);
    }

    /// Beside the Prelude, a bare `Int` is the Prelude's, whatever an unread module exports.
    fn assume_prelude(&mut self, view: &mut View) {
        if let Some(bare) = view.all.0.get_mut("")
            && bare.unread.open != Set::EMPTY
        {
            let prelude = library::prelude().map(Arc::from).collect();
            bare.unread.open = self.selector.hide(bare.unread.open, prelude);
        }
    }

    fn finish(self, declared: Vec<Declared>) -> Names {
        let Selector { entities, unread, mut sets, .. } = self.selector;
        let mut full_names = Visible::default();
        for (module, &own) in self.modules.iter().zip(&self.own) {
            if !module.is_library && own != Set::EMPTY {
                full_names.add(&unique_name(module), Offer::known(own), &mut sets);
            }
        }
        let shared = Arc::new(Shared { catalogue: entities.catalogue, unread, full_names });
        let sets = Arc::new(sets);
        let scope = |view: &View| {
            Scope::default().with_imported(Imported::new(&shared, &sets, view.clone()))
        };
        let scopes = self.views.iter().map(scope).collect();
        let declared = declared.into_iter().map(|own| own.scope).collect();
        Names { declared, scopes, views: self.views, shared, sets }
    }
}

/// The text of the module that was not read, and may declare names.
fn hidden_text(module: &Module) -> Gap {
    Gap::Text(match (&module.generator, module.unread.first()) {
        (Some(generator), _) => Arc::clone(generator),
        (None, Some((_, why))) => format!("`{}`, where {why}", module.name).into(),
        (None, None) => format!("text of `{}` that was not read", module.name).into(),
    })
}

/// The operator of `a :+ b`, or else the first name, as in `T @k a` or `(:+) a b`.
fn applied_name(source: SourceText<'_>, tokens: &[Token]) -> Option<Token> {
    let infix = top_level(tokens).find_map(|(at, token)| match token.kind {
        Kind::Backtick => tokens.get(at + 1).copied(),
        Kind::Operator if !["@", "*"].contains(&source.spelling(token)) => Some(token),
        _ => None,
    });
    let is_name = |token: &Token| matches!(token.kind, Kind::Upper | Kind::Operator);
    infix.or_else(|| tokens.iter().copied().find(is_name))
}
