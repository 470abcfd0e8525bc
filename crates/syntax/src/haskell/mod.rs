//! The type-level part of Haskell modules and of all that they import.

mod cabal;
mod cpp;
mod declare;
pub(crate) mod doubt;
mod extensions;
mod lists;
mod literate;
mod module;
mod names;
mod options;
mod order;
mod pragmas;
mod prepare;
mod project;
pub(crate) mod tokens;
mod tree;
mod unseen;
mod versions;
mod withdraw;

use rustc_hash::FxHashSet;

pub(crate) use self::tree::Root;
use crate::build::lower::Lowering;
use crate::kinds::written::Batch;
use crate::resolve::context::ImportOptions;
use crate::resolve::definitions::Definitions;
use crate::resolve::library::Library;
use crate::resolve::scope::ModuleScopes;

pub(crate) fn import_modules(
    roots: &[Root],
    search: &ImportOptions,
    library: &mut Library,
    definitions: &mut Definitions,
) -> (ModuleScopes, Batch) {
    let (modules, positions) = tree::read_all(roots, search, definitions);
    let names = names::resolve(&modules, library, definitions);
    let mut batch = Batch::default();
    let mut taken = FxHashSet::default();
    // What is derived comes last, so that it moves no written equation from its position.
    for is_deriving in [false, true] {
        for ((module, scope), own) in modules.iter().zip(&names.scopes).zip(&names.declared) {
            if definitions.builder.interrupt.is_due() {
                break;
            }
            let mut lowering = Lowering {
                definitions,
                batch: &mut batch,
                unit: &module.unit,
                scope,
                own,
                language: module.language(),
            };
            if is_deriving {
                lowering.deriving_clauses();
            } else {
                lowering.declarations(&mut taken);
                lowering.equations();
            }
        }
    }
    batch.items.extend(unseen::marks(&modules, &names, &definitions.builder.interrupt));
    unseen::declare_rest(&modules, &mut batch, definitions);
    (names.into_roots(&positions), batch)
}
