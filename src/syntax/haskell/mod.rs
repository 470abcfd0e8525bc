//! `import "Module.hs"`: the type-level part of a Haskell module and of all that it imports.

mod equations;
mod grammar;
mod interface;
mod kinds;
mod module;
mod names;
mod schemes;
mod source;
mod tree;

use std::path::PathBuf;

use super::declaration::Declaration;
use super::definitions::{Definitions, PendingSynonym};
use super::scope::{Entity, ModuleScopes, Scope};
use crate::error::Origin;

pub(super) fn import_modules(
    roots: &[(PathBuf, Origin)],
    include: &[PathBuf],
    definitions: &mut Definitions,
) -> ModuleScopes {
    let (modules, positions) = tree::read_all(roots, include, definitions);
    let names = names::resolve(&modules, definitions);

    let mut pending = Vec::new();
    for ((module, scope), own) in modules.iter().zip(&names.scopes).zip(&names.declared) {
        for declaration in &module.unit.declarations {
            let Declaration::Synonym(head, body) = declaration else { continue };
            // One that CPP may replace stays without a body, and so is an unknown type.
            let is_certain =
                !module.is_uncertain(head.name.line..module.unit.tokens[body.end - 1].line + 1);
            if let (true, Some(Entity::Synonym(position))) = (
                is_certain,
                own.types.get(&*module.unit.name(head.name)).map(|binding| binding.entity),
            ) {
                pending.push(PendingSynonym { position, unit: &module.unit, scope, head, body });
            }
        }
    }
    pending.sort_by_key(|synonym| synonym.position);
    // A synonym for a type that famsat has no term for, such as a `forall`, matters only if it is used.
    let (cycles, _) = definitions.define_synonyms(&pending, true);
    definitions.faults.extend(cycles);

    let schemes = schemes::collect(&modules, &names, definitions);
    equations::define(&modules, &names, &schemes, definitions);
    for unit in modules.iter().map(|module| &module.unit) {
        definitions.faults.iter_mut().for_each(|fault| fault.quote(unit.file, &unit.text, 1));
    }

    let scopes_of = |position: Option<usize>| {
        position.map_or_else(<[Scope; 2]>::default, |at| {
            [names.scopes[at].clone(), names.declared[at].clone()]
        })
    };
    ModuleScopes {
        each: positions.into_iter().map(scopes_of).collect(),
        full_names: names.full_names,
    }
}
