//! Declares the names of `.eqs` units, and says which are in scope where.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::catalogue::Namespace;
use super::definitions::Definitions;
use super::imported::Imported;
use super::imports::{ImportedUnit, Units};
use super::scope::{Binding, Entity, Fixity, ModuleScopes, Scope};
use crate::error::{Cite, Origin};
use crate::kinds::FAMILIAR;
use crate::parse::declaration::{Declaration, Span};
use crate::parse::unit::Unit;
use crate::term::{Atom, OWN_MARK};

/// Whether a `data` or `class` declaration gives another meaning to a name that famsat has built in.
/// One that lists no constructor, or those of the built-in type, only says that the name is a constructor.
fn hides_built_in(unit: &Unit<'_>, declaration: &Declaration, name: &str, has_kinds: bool) -> bool {
    let data = match declaration {
        _ if ["<=", "<", ">=", ">", "~~"].contains(&name) => return true,
        Declaration::Data(data) if has_kinds && !data.constructors.is_empty() => data,
        _ => return false,
    };
    let own: FxHashSet<Cow<'_, str>> =
        data.constructors.iter().map(|constructor| unit.name(constructor.name)).collect();
    let has_parameters = declaration.head().is_some_and(|head| !head.binders.is_empty());
    let is_bare = |result: &Span| matches!(unit.slice(result), [only] if unit.name(*only) == name);
    let is_enumeration = !has_parameters
        && data
            .constructors
            .iter()
            .all(|own| own.fields.is_empty() && own.result.as_ref().is_none_or(is_bare));
    match FAMILIAR.iter().find(|familiar| familiar.0 == name) {
        Some(("Bool" | "Ordering", _)) if !is_enumeration => true,
        Some((_, theirs)) => own != theirs.iter().copied().map(Cow::Borrowed).collect(),
        None => ["Natural", "Symbol", "Char"].contains(&name),
    }
}

/// Notes the families of the unit's classes. The unit's names must be the latest in `scope`.
fn add_associated(unit: &Unit<'_>, scope: &mut Scope) {
    for head in unit.declarations.iter().filter_map(Declaration::head) {
        if let Some(class) = head.class.and_then(|class| scope.types.get(&*unit.name(class)))
            && let Entity::Constructor(class) = class.entity
            && let Some((name, family)) = scope.types.get_key_value(&*unit.name(head.name))
        {
            scope.classes.entry(class).or_default().insert(Arc::clone(name), family.clone());
        }
    }
}

impl Units<'_> {
    pub fn declare_names(&mut self, definitions: &mut Definitions) {
        let mut first_seen: FxHashMap<String, Origin> = FxHashMap::default();
        for ImportedUnit { unit, qualifier, declared, entities, .. } in &mut self.entries {
            entities.reserve(unit.declarations.len());
            for declaration in &unit.declarations {
                entities.push(None);
                let Some(head) = declaration.head() else { continue };
                let name = unit.name(head.name);
                if let Declaration::Data(_) | Declaration::Class(_) = declaration {
                    let is_own = qualifier.is_empty()
                        && hides_built_in(unit, declaration, &name, definitions.is_elaborating);
                    let full_name = format!("{name}{}", if is_own { OWN_MARK } else { "" });
                    let binding = definitions.declare_constructor(&full_name);
                    declared.push((name.as_ref().into(), binding));
                    continue;
                }
                let (full_name, origin) =
                    (format!("{qualifier}{name}"), unit.source().origin(head.name));
                let builder = &mut definitions.builder;
                let existing = builder.terms.atom(Atom::Family, &full_name);
                if let Some(first) = first_seen
                    .get(&full_name)
                    .or(builder.family(existing).map(|family| &family.origin))
                {
                    let message = format!(
                        "`{name}` is declared twice; the first declaration is {}",
                        first.cite(origin.file)
                    );
                    definitions.faults.push(origin.diagnostic(message));
                    continue;
                }
                let binding = match declaration {
                    Declaration::Family(family) => {
                        definitions.declare_family(unit, family, &full_name)
                    }
                    _ => definitions.declare_synonym(head, &full_name),
                };
                first_seen.insert(full_name, origin);
                entities.pop();
                entities.push(Some(binding.entity));
                declared.push((name.as_ref().into(), binding));
            }
        }
    }

    /// One scope that the file's pieces share, and one for each import.
    pub fn scopes(&self, floor: &Scope, modules: &ModuleScopes) -> Vec<Scope> {
        let files = self.pieces - 1..self.entries.len();
        let roots = |at: usize| {
            let reachable = self.reachable(at).into_iter();
            reachable.flat_map(|entry| &self.entries[entry].modules).copied().collect()
        };
        let imported = modules.imported(files.clone().map(roots));
        files.zip(imported).map(|(at, imported)| self.scope(at, floor, imported)).collect()
    }

    /// From weakest to strongest: built-in families, Haskell, rule sets, `.eqs` files.
    fn scope(&self, of: usize, floor: &Scope, imported: Option<Imported>) -> Scope {
        let mut scope = floor.clone();
        let reachable: Vec<&ImportedUnit<'_>> =
            self.reachable(of).iter().rev().map(|&at| &self.entries[at]).collect();
        if self.entries[of].qualifier.is_empty() && of >= self.pieces {
            // An imported file may use what its importer declares; taking that for a constructor would mislead.
            for (name, binding) in self
                .entries
                .iter()
                .filter(|entry| entry.qualifier.is_empty())
                .flat_map(|entry| &entry.declared)
            {
                scope.types.entry(Arc::clone(name)).or_insert_with(|| binding.clone());
            }
        }
        if let Some(imported) = imported {
            scope = scope.with_imported(imported);
        }
        let (files, rule_sets): (Vec<&ImportedUnit<'_>>, Vec<&ImportedUnit<'_>>) =
            reachable.iter().partition(|entry| entry.qualifier.is_empty());
        for entry in rule_sets.iter().chain(&files) {
            // A name has one fixity here, and that of the type wins.
            let fixities = Namespace::BOTH
                .into_iter()
                .rev()
                .flat_map(|namespace| entry.unit.fixities(namespace));
            let fixities: FxHashMap<Cow<'_, str>, Fixity> = fixities.collect();
            for (name, binding) in &entry.declared {
                let binding = Binding {
                    fixity: fixities.get(&**name).copied().unwrap_or(binding.fixity),
                    ..binding.clone()
                };
                // A family or synonym wins over a `data` declaration of the same name.
                let is_data = matches!(binding.entity, Entity::Constructor(_));
                let is_taken = |other: &Binding| {
                    other.full_name == *name && !matches!(other.entity, Entity::Constructor(_))
                };
                if !is_data || !scope.types.get(name).is_some_and(is_taken) {
                    scope.promoted.remove(name);
                    scope.types.insert(Arc::clone(&binding.full_name), binding.clone());
                    scope.types.insert(Arc::clone(name), binding);
                }
            }
            for (name, binding) in &entry.promoted {
                scope.promoted.insert(Arc::clone(name), binding.clone());
            }
            add_associated(&entry.unit, &mut scope);
            if entry.qualifier.is_empty() {
                scope.fixities.extend(
                    fixities.into_iter().map(|(name, fixity)| (name.as_ref().into(), fixity)),
                );
            }
        }
        scope
    }

    /// Where kinds are inferred, data constructors are declared too. A tick tells one from a type of its name.
    pub fn declare_constructors(&mut self, definitions: &mut Definitions) {
        let files = self.entries.iter().filter(|entry| entry.qualifier.is_empty());
        let types: FxHashSet<Arc<str>> =
            files.flat_map(|entry| &entry.declared).map(|(name, _)| Arc::clone(name)).collect();
        for ImportedUnit { unit, promoted, .. } in &mut self.entries {
            for declaration in &unit.declarations {
                let Declaration::Data(data) = declaration else { continue };
                for name in data.constructors.iter().map(|constructor| unit.name(constructor.name))
                {
                    let tick = if types.contains(&*name) { "'" } else { "" };
                    promoted.push((
                        name.as_ref().into(),
                        definitions.declare_constructor(&format!("{tick}{name}")),
                    ));
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::limits::Interrupt;
    use crate::{Context, Piece, Prelude};

    #[test]
    fn a_class_gives_its_families_by_their_bare_names() {
        let text = "import qualified GHC.Generics as G\nimport GHC.Exts (IsList)\nclass C a where\n  type Rep a\n";
        let piece = Piece { text: text.to_owned(), line: 1, ..Piece::default() };
        let prelude = Prelude::load(&Context::text().into(), piece, &Interrupt::default()).unwrap();
        let family = |class: &str, name: &str| {
            Some(&*prelude.scope.associated(prelude.constructor(class)?, name)?.full_name)
        };
        assert_eq!(family("G.Generic", "Rep"), Some("GHC.Generics.Rep"));
        assert_eq!(family("IsList", "Item"), Some("GHC.Exts.Item"));
        assert_eq!(family("C", "Rep"), Some("Rep"));
        assert_eq!(family("C", "Item"), None);
    }
}
