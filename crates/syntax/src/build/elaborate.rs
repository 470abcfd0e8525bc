//! Builds a theory whose kinds are inferred: from GHC's libraries, Haskell modules and `.eqs` units, in
//! that order.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::draft::Draft;
use super::lower::Lowering;
use super::prelude::Prelude;
use crate::error::Diagnostic;
use crate::haskell::import_modules;
use crate::kinds::written::{Batch, DeclaredIn, Statement};
use crate::kinds::{Elaborator, Mode};
use crate::parse::declaration::Declaration;
use crate::parse::types;
use crate::resolve::context::Context;
use crate::resolve::declare_library;
use crate::resolve::definitions::Definitions;
use crate::resolve::imports::{ImportedUnit, Units};
use crate::resolve::library::Library;
use crate::resolve::scope::{Entity, Scope, Table};
use crate::term::Atom;

/// Returns the faults too. `library_names` are the qualified names that need no import.
pub(crate) fn elaborate(
    units: &mut Units<'_>,
    context: &Arc<Context>,
    base: Option<&Prelude>,
    mut definitions: Definitions,
    mode: Mode,
    library_names: &[String],
) -> (Prelude, Vec<Diagnostic>) {
    definitions.is_elaborating = true;
    let earlier = base.and_then(|base| base.draft.as_ref());
    let interrupt = definitions.builder.interrupt.clone();
    let terms = &mut definitions.builder.terms;
    let mut library = Library::new(terms, context.search.ghc < [9, 2, 0]);
    let mut elaborator = match earlier {
        Some(earlier) => earlier.theories.resume(mode, &interrupt),
        None => Elaborator::new(terms, mode, library.natural(), &interrupt),
    };
    let mut floor = base.map_or_else(Scope::with_builtins, |base| Scope::clone(&base.scope));
    for name in library_names {
        if floor.lookup(name, false).is_none() {
            library.qualify(terms, name, &mut floor);
        }
    }
    let natural = library.natural();
    let (modules, imported) =
        import_modules(&units.modules, &context.search, &mut library, &mut definitions);
    let used = declare_library::batch(library, &mut definitions, |name| elaborator.declares(name));
    units.declare_names(&mut definitions);
    units.declare_constructors(&mut definitions);
    let mut scopes = units.scopes(&floor, &modules);
    let mut statements = earlier.map_or_else(Vec::new, |earlier| earlier.statements.clone());
    let own = lower(units, &scopes, &mut definitions, &mut statements);
    let scope = Arc::new(scopes.swap_remove(0));

    let Definitions { mut builder, synonyms, mut faults, unread, .. } = definitions;
    let terms = &mut builder.terms;
    elaborator.names.unknown.extend(unread.unknown);
    elaborator.names.spellings.extend(scope.short_names(terms));
    elaborator.names.spellings.extend(unread.spellings);
    if mode != Mode::Haskell && scope.lookup("Nat", false).is_none() {
        elaborator.names.spellings.insert(terms.atom(Atom::Con, natural), "Nat".into());
    }
    elaborator.add(terms, &used);
    elaborator.add(terms, &imported);
    for (spelling, constructor) in &scope.promoted {
        if let (Some(Entity::Constructor(first)), Entity::Constructor(second)) =
            (scope.types.get(spelling).map(|binding| binding.entity), constructor.entity)
        {
            elaborator.add_pun(first, second);
        }
    }
    elaborator.add(terms, &own);
    elaborator.quantify(terms, &statements, earlier.map_or(0, |earlier| earlier.statements.len()));
    let (theories, mut more_faults, mut warnings) = elaborator.finish(
        builder.kernel.terms,
        &builder.constructors,
        earlier.map(|earlier| &*earlier.theories),
    );
    // Work that was cut short shows no fault, and nothing will be concluded from it.
    if !theories.erased.unchecked {
        faults.append(&mut more_faults);
    }
    builder.warnings.append(&mut warnings);
    let prelude = Prelude::new(context, Arc::clone(&theories.erased), Arc::clone(&scope));
    let mut draft = Draft::new(theories, scope, statements);
    draft.by_induction = context.by_induction;
    (Prelude { synonyms, draft: Some(draft), warnings: builder.warnings, ..prelude }, faults)
}

fn lower(
    units: &Units<'_>,
    scopes: &[Scope],
    definitions: &mut Definitions,
    statements: &mut Vec<Statement>,
) -> Batch {
    let mut batch = Batch::default();
    let mut taken = FxHashSet::default();
    // A file's own declaration of a constructor wins over that of a rule set.
    let declaring = (0..units.entries.len()).map(|at| (at, true));
    for (at, is_declaring) in declaring.chain(units.order().map(|at| (at, false))) {
        let entry = &units.entries[at];
        let own = Scope {
            types: own_types(entry),
            promoted: entry.promoted.iter().cloned().collect(),
            ..Scope::default()
        };
        let mut lowering = Lowering {
            definitions,
            batch: &mut batch,
            unit: &entry.unit,
            scope: &scopes[at.saturating_sub(units.pieces - 1)],
            own: &own,
            source: if entry.qualifier.is_empty() { DeclaredIn::File } else { DeclaredIn::RuleSet },
            star_is_type: false,
            derives_any_class: false,
            uncertain: &[],
        };
        if is_declaring {
            lowering.declarations(&mut taken);
            continue;
        }
        lowering.equations();
        lowering.deriving_clauses();
        for declaration in &entry.unit.declarations {
            let (Declaration::Local(span) | Declaration::Wanted(span) | Declaration::Theorem(span)) =
                declaration
            else {
                continue;
            };
            let tokens = entry.unit.slice(span);
            let read = lowering.parse(|parser| match declaration {
                Declaration::Local(_) => {
                    parser.written_statements(tokens, types::Mode::Local, statements)
                }
                Declaration::Wanted(_) => {
                    parser.written_statements(tokens, types::Mode::Wanted, statements)
                }
                _ => parser.theorem(tokens).map(|theorem| statements.push(theorem)),
            });
            lowering.definitions.faults.extend(read.err());
        }
    }
    batch
}

/// A family or synonym wins over a `data` declaration of its name.
fn own_types(entry: &ImportedUnit<'_>) -> Table {
    let (data, others): (Vec<_>, Vec<_>) = entry
        .declared
        .iter()
        .cloned()
        .partition(|(_, binding)| matches!(binding.entity, Entity::Constructor(_)));
    data.into_iter().chain(others).collect()
}
