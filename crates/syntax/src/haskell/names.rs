//! Haskell's module system: what each module declares, has in scope, and exports.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::module::Module;
use crate::lex::lexer::Token;
use crate::parse::declaration::{DataForm, Declaration};
use crate::parse::interface::{Children, Import, Listed};
use crate::resolve::definitions::Definitions;
use crate::resolve::library::Library;
use crate::resolve::scope::{Binding, Entity, Fixity, Scope, UnreadImport, bind, split_qualifier};
use crate::term::post_order;

pub(super) struct Names {
    /// For each module, what it declares, by short name.
    pub declared: Vec<Scope>,
    pub scopes: Vec<Scope>,
    pub full_names: Scope,
    /// From the full name of a data constructor or associated type to that of its type or class.
    parents: FxHashMap<Arc<str>, Arc<str>>,
}

pub(super) fn resolve(
    modules: &[Module],
    library: &mut Library,
    definitions: &mut Definitions,
) -> Names {
    let scopes = vec![Scope::default(); modules.len()];
    let mut names = Names {
        declared: Vec::new(),
        scopes,
        full_names: Scope::default(),
        parents: FxHashMap::default(),
    };
    for module in modules {
        let declared = match module.is_library {
            true => {
                library.exports(&mut definitions.builder.terms, &module.name, &mut names.parents)
            }
            false => names.declare(module, definitions),
        };
        names.declared.push(declared);
    }
    let order = post_order(0..modules.len(), |at, out| {
        out.extend(modules[at].imports.iter().filter_map(|import| import.target))
    });
    let is_cyclic = order.is_err();
    let order = order.unwrap_or_else(|_| (0..modules.len()).rev().collect());
    let mut exports = vec![Scope::default(); modules.len()];
    // Exports only grow, so modules that import each other settle after a few passes.
    loop {
        let mut changed = false;
        for &at in &order {
            let module = &modules[at];
            let imported: Vec<Scope> = module
                .imports
                .iter()
                .map(|import| names.select(import, modules, &exports))
                .collect();
            names.scopes[at] = scope(module, &names.declared[at], &imported);
            let exported = names.exports(module, at, &imported, definitions);
            let size =
                |scope: &Scope| (scope.types.len(), scope.promoted.len(), scope.unread.len());
            changed |= size(&exported) > size(&exports[at]);
            exports[at] = exported;
        }
        if !changed || !is_cyclic {
            return names;
        }
    }
}

/// Adds `names` to `scope`, as `Q.name` and perhaps as `name`.
fn add(scope: &mut Scope, names: &Scope, qualifier: &Arc<str>, unqualified: bool) {
    for (table, more) in [(&mut scope.types, &names.types), (&mut scope.promoted, &names.promoted)]
    {
        for (name, binding) in more {
            bind(table, format!("{qualifier}.{name}").into(), binding);
            if unqualified {
                bind(table, Arc::clone(name), binding);
            }
        }
    }
    scope.unread.extend(names.unread.iter().map(|import| UnreadImport {
        qualifier: Arc::clone(qualifier),
        unqualified,
        ..import.clone()
    }));
}

fn scope(module: &Module, declared: &Scope, imported: &[Scope]) -> Scope {
    let (mut scope, mut own) = (Scope::default(), Scope::default());
    for (import, names) in module.imports.iter().zip(imported) {
        add(&mut scope, names, &import.qualifier, !import.qualified);
    }
    if !module.is_library {
        add(&mut own, declared, &module.name.as_str().into(), true);
    }
    scope.overlay(&own);
    scope
}

fn anything_from(module: &Arc<str>, is_missing: bool) -> UnreadImport {
    UnreadImport {
        module: Arc::clone(module),
        is_missing,
        qualifier: Arc::clone(module),
        unqualified: true,
        only: None,
        hidden: FxHashSet::default(),
    }
}

impl Names {
    fn declare(&mut self, module: &Module, definitions: &mut Definitions) -> Scope {
        let (unit, mut own) = (&module.unit, Scope::default());
        let fixities: FxHashMap<_, Fixity> = unit.fixities().collect();
        let qualified =
            |name: Token| format!("{}{}.{}", module.name, module.suffix, unit.name(name));
        let mut add = |own: &mut Scope,
                       name: Token,
                       is_promoted: bool,
                       mut binding: Binding,
                       parent: Option<Token>| {
            binding.fixity = fixities.get(&unit.name(name)).copied().unwrap_or(binding.fixity);
            self.parents.extend(
                parent.map(|parent| (Arc::clone(&binding.full_name), qualified(parent).into())),
            );
            let (table, full_names) = match is_promoted {
                true => (&mut own.promoted, &mut self.full_names.promoted),
                false => (&mut own.types, &mut self.full_names.types),
            };
            full_names.entry(qualified(name).into()).or_insert_with(|| binding.clone());
            table.entry(unit.name(name).into()).or_insert(binding);
        };
        for declaration in &unit.declarations {
            let Some(head) =
                declaration.head().filter(|head| !own.types.contains_key(&*unit.name(head.name)))
            else {
                continue;
            };
            let binding = match declaration {
                Declaration::Family(family) => {
                    definitions.declare_family(unit, family, &qualified(head.name))
                }
                Declaration::Synonym(..) => {
                    definitions.declare_synonym(head, &qualified(head.name))
                }
                _ => definitions.declare_constructor(&qualified(head.name)),
            };
            add(&mut own, head.name, false, binding, head.class);
        }
        for declaration in &unit.declarations {
            let Declaration::Data(data) = declaration else { continue };
            for constructor in &data.constructors {
                // A tick tells a constructor from a type of its name.
                let tick =
                    if own.types.contains_key(&*unit.name(constructor.name)) { "'" } else { "" };
                let binding = definitions
                    .declare_constructor(&format!("{tick}{}", qualified(constructor.name)));
                add(
                    &mut own,
                    constructor.name,
                    data.form != DataForm::TypeLevel,
                    binding,
                    declaration.head().map(|head| head.name),
                );
            }
        }
        if module.hides_names {
            own.unread.push(anything_from(&module.name.as_str().into(), false));
        }
        own
    }

    /// Copies `name`, and the children that the list asks for, from `from` to `to`. Returns whether it was there.
    fn copy(&self, from: &Scope, name: &str, children: &Children, to: &mut Scope) -> bool {
        let Some(parent) = from.types.get(name) else { return false };
        to.types.insert(split_qualifier(name).1.into(), parent.clone());
        if matches!(children, Children::Listed(listed) if listed.is_empty()) {
            return true;
        }
        for (table, target, promoted) in
            [(&from.types, &mut to.types, false), (&from.promoted, &mut to.promoted, true)]
        {
            for (child, binding) in table.iter().filter(|(_, binding)| binding.rival.is_none()) {
                let short = split_qualifier(child).1;
                // The constructors of a data instance have no parent on record.
                let belongs = self
                    .parents
                    .get(&binding.full_name)
                    .map_or(promoted, |owner| *owner == parent.full_name);
                if belongs
                    && !matches!(children, Children::Listed(listed) if !listed.iter().any(|wanted| **wanted == *short))
                {
                    target.insert(short.into(), binding.clone());
                }
            }
        }
        true
    }

    /// What an import brings, by short name.
    fn select(&self, import: &Import, modules: &[Module], exports: &[Scope]) -> Scope {
        let unread =
            Scope { unread: vec![anything_from(&import.module, true)], ..Scope::default() };
        let offered = import.target.map_or(&unread, |target| &exports[target]);
        let Some(list) = &import.list else { return offered.clone() };
        let (mut listed, mut mentioned, mut open_ended) =
            (Scope::default(), FxHashSet::default(), false);
        for entry in list {
            match entry {
                Listed::Name(name, children) => {
                    let found = self.copy(offered, name, children, &mut listed);
                    // A later version of the library has it, and it might be a synonym.
                    if !found && import.target.is_some_and(|target| modules[target].is_library) {
                        listed.unread.push(UnreadImport {
                            only: Some([Arc::clone(name)].into_iter().collect()),
                            ..anything_from(&import.module, true)
                        });
                    }
                    mentioned.insert(Arc::clone(name));
                    match children {
                        Children::Listed(names) => mentioned.extend(names.iter().cloned()),
                        Children::All => {
                            open_ended |=
                                !found || matches!(offered.types[name].entity, Entity::Unread(_))
                        }
                    }
                }
                Listed::Pattern(name) => {
                    listed.promoted.extend(
                        offered
                            .promoted
                            .get(name)
                            .map(|binding| (Arc::clone(name), binding.clone())),
                    );
                    mentioned.insert(Arc::clone(name));
                }
                Listed::Module(_) => {}
            }
        }
        if import.hiding {
            let mut rest = offered.clone();
            rest.types.retain(|name, _| !listed.types.contains_key(name));
            rest.promoted
                .retain(|name, _| !listed.promoted.contains_key(name) && !mentioned.contains(name));
            rest.unread
                .iter_mut()
                .for_each(|unread| unread.hidden.extend(mentioned.iter().cloned()));
            return rest;
        }
        for unread in &offered.unread {
            let only =
                mentioned.iter().filter(|name| unread.may_bring(None, name)).cloned().collect();
            listed.unread.push(if open_ended {
                unread.clone()
            } else {
                UnreadImport { only: Some(only), ..unread.clone() }
            });
        }
        listed
    }

    fn exports(
        &self,
        module: &Module,
        at: usize,
        imported: &[Scope],
        definitions: &mut Definitions,
    ) -> Scope {
        let (declared, scope) = (&self.declared[at], &self.scopes[at]);
        let Some(list) = &module.exports else { return declared.clone() };
        let mut exported = Scope::default();
        for entry in list {
            match entry {
                Listed::Module(name) => {
                    let own = (**name == *module.name).then_some(declared);
                    let imports = module
                        .imports
                        .iter()
                        .zip(imported)
                        .filter(|(import, _)| !import.qualified && import.qualifier == *name);
                    imports
                        .map(|(_, names)| names)
                        .chain(own)
                        .for_each(|names| exported.overlay(names));
                }
                Listed::Pattern(name) => exported.promoted.extend(
                    scope
                        .promoted
                        .get(name)
                        .map(|binding| (split_qualifier(name).1.into(), binding.clone())),
                ),
                Listed::Name(name, children) => {
                    if self.copy(scope, name, children, &mut exported) {
                    } else if let Some(full_name) = scope.unread_name(name) {
                        let entity = scope.undeclared(name, &mut definitions.builder.terms);
                        exported.types.insert(
                            split_qualifier(name).1.into(),
                            Binding::new(entity, &full_name),
                        );
                        if !matches!(children, Children::Listed(listed) if listed.is_empty()) {
                            exported.unread.extend(scope.unread.iter().map(|unread| {
                                UnreadImport { unqualified: true, ..unread.clone() }
                            }));
                        }
                    }
                }
            }
        }
        let mut distinct: Vec<UnreadImport> = Vec::new();
        for unread in std::mem::take(&mut exported.unread)
            .into_iter()
            .map(|unread| UnreadImport { qualifier: Arc::clone(&unread.module), ..unread })
        {
            distinct.extend((!distinct.contains(&unread)).then_some(unread));
        }
        Scope { unread: distinct, ..exported }
    }
}
