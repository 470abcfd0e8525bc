//! Builds a theory from `.eqs` text and all that it imports.
//!
//! Every name is declared before any type is read, so the order of statements does not matter and
//! imports may form cycles.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::elaborate::Elaboration;
use super::lower::{Language, Lowering};
use super::prelude::Prelude;
use super::unkinded;
use crate::error::Error;
use crate::kinds::Mode;
use crate::kinds::written::{Batch, DeclaredIn};
use crate::lex::desugar::Dialect;
use crate::lex::split::Piece;
use crate::lex::survey::misleading_names;
use crate::limits::Interrupt;
use crate::resolve::context::Context;
use crate::resolve::definitions::Definitions;
use crate::resolve::imports::{ImportedUnit, Units};
use crate::resolve::scope::{Entity, ModuleScopes, Scope};
use crate::theory::Builder;

/// Reads `pieces`, on top of `base` if there is one. Kinds count at least as in `mode`.
pub(crate) fn load(
    context: &Arc<Context>,
    base: Option<&Prelude>,
    pieces: &[&Piece],
    mode: Option<Mode>,
    interrupt: &Interrupt,
) -> Result<Prelude, Error> {
    let mut units = Units::read(context, pieces);
    let mut survey = units.survey();
    survey.mode = survey.mode.max(mode).max(base.and_then(Prelude::mode));
    if context.by_induction {
        survey.require(Mode::Annotated);
    }
    let base = base.map(|base| base.for_mode(survey.mode, interrupt)).transpose()?;
    let mut builder = base.map_or_else(Builder::default, |base| Builder::extending(&base.theory));
    builder.interrupt = interrupt.clone();
    builder.warnings = std::mem::take(&mut units.warnings);
    builder.terms.reserve_for_text(pieces.iter().map(|piece| piece.text.len()).sum());
    let mut definitions =
        Definitions::new(builder, base.map_or_else(Vec::new, |base| base.synonyms.clone()));
    definitions.faults = std::mem::take(&mut units.faults);

    let mut floor =
        base.map_or_else(|| Arc::new(Scope::with_builtins()), |base| Arc::clone(&base.scope));
    let mut modules = ModuleScopes::default();
    let elaboration = survey.mode.map(|mode| {
        let mut elaboration = Elaboration::new(context, base, mode, &mut definitions);
        elaboration.qualify(&survey.library_names, Arc::make_mut(&mut floor), &mut definitions);
        modules = elaboration.import(&units.modules, &mut definitions);
        elaboration
    });
    units.declare_names(&mut definitions);
    if definitions.is_elaborating {
        units.declare_constructors(&mut definitions);
    }
    let mut scopes = units.scopes(&floor, &modules);
    let batch = lower(&units, &scopes, &mut definitions);
    let scope = Arc::new(scopes.swap_remove(0));
    let (mut prelude, faults) = match elaboration {
        Some(elaboration) => elaboration.finish(batch, scope, definitions),
        None => unkinded::finish(context, base, batch, scope, definitions),
    };

    if let Err(mut error) = Error::from_faults(faults) {
        units.entries.iter().for_each(|ImportedUnit { unit, .. }| {
            error.quote(unit.file, &unit.text, unit.first_line)
        });
        return Err(error);
    }
    for ImportedUnit { unit, .. } in units.entries.iter().filter(|entry| entry.qualifier.is_empty())
    {
        let is_declared = |name: &str| prelude.scope.lookup(name, false).is_some();
        let warnings =
            misleading_names(&prelude.theory.terms, is_declared, unit.source(), unit.first_line);
        prelude.warnings.extend(warnings);
    }
    Ok(prelude)
}

impl Prelude {
    /// With further declarations, which change the meaning of no name in this one.
    pub fn extended(&self, piece: &Piece) -> Result<Self, Error> {
        load(&self.context, Some(self), &[piece], None, &Interrupt::default())
    }

    /// The same text, read so that kinds count at least as in `mode`.
    pub(crate) fn for_mode(
        &self,
        mode: Option<Mode>,
        interrupt: &Interrupt,
    ) -> Result<&Self, Error> {
        // Only an import asks for more, and that has all the text read again.
        let Some(mode) = mode.min(Some(Mode::Annotated)).filter(|&mode| Some(mode) > self.mode())
        else {
            return Ok(self);
        };
        let read = || match &self.text {
            Some(text) => load(&self.context, None, &[text], Some(mode), interrupt)
                .map(|twin| Self { text: Some(text.clone()), ..twin }),
            None => self.adopted(mode, &Default::default()),
        };
        self.twins[usize::from(mode == Mode::Annotated)]
            .get_or_init(|| read().map(Box::new))
            .as_deref()
            .map_err(Error::clone)
    }
}

fn lower(units: &Units<'_>, scopes: &[Scope], definitions: &mut Definitions) -> Batch {
    let scope_of = |at: usize| &scopes[at.saturating_sub(units.pieces - 1)];
    let declared: Vec<Scope> = units.entries.iter().map(declared_names).collect();
    let mut batch = Batch::default();
    let mut each = |at: usize, definitions: &mut _, lower: &mut dyn FnMut(Lowering<'_>)| {
        let entry = &units.entries[at];
        let source =
            if entry.qualifier.is_empty() { DeclaredIn::File } else { DeclaredIn::RuleSet };
        lower(Lowering {
            definitions,
            batch: &mut batch,
            unit: &entry.unit,
            scope: scope_of(at),
            own: &declared[at],
            language: Language::new(source, Dialect::default()),
        })
    };
    if definitions.is_elaborating {
        // A file's own declaration of a constructor wins over that of a rule set.
        let mut taken = FxHashSet::default();
        for at in 0..units.entries.len() {
            each(at, definitions, &mut |mut lowering| lowering.declarations(&mut taken));
        }
    } else {
        unkinded::define_synonyms(units, scope_of, definitions);
    }
    for at in units.order() {
        each(at, definitions, &mut |mut lowering| {
            lowering.equations();
            if lowering.definitions.is_elaborating {
                lowering.deriving_clauses();
            }
        });
    }
    batch
}

/// A family or synonym wins over a `data` declaration of its name.
fn declared_names(entry: &ImportedUnit<'_>) -> Scope {
    let (data, others): (Vec<_>, Vec<_>) = entry
        .declared
        .iter()
        .cloned()
        .partition(|(_, binding)| matches!(binding.entity, Entity::Constructor(_)));
    Scope {
        types: data.into_iter().chain(others).collect(),
        promoted: entry.promoted.iter().cloned().collect(),
        ..Scope::default()
    }
}
