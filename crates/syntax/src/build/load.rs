//! Builds a theory from `.eqs` text and all that it imports.
//!
//! Every name is declared before any type is read, so the order of statements does not matter and
//! imports may form cycles.

use std::sync::Arc;

use super::elaborate::elaborate;
use super::prelude::Prelude;
use crate::error::{Diagnostic, Error};
use crate::kinds::Mode;
use crate::lex::split::Piece;
use crate::lex::survey::misleading_names;
use crate::limits::{Interrupt, MAX_ERRORS};
use crate::parse::declaration::Declaration;
use crate::parse::types;
use crate::resolve::context::Context;
use crate::resolve::definitions::{Definitions, PendingSynonym};
use crate::resolve::imports::{ImportedUnit, Units};
use crate::resolve::scope::{Entity, ModuleScopes, Scope};
use crate::theory::{Builder, Provenance, Source, Statement};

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
    let (mut prelude, faults) = match survey.mode {
        None => units.without_kinds(context, base, definitions),
        Some(mode) => {
            elaborate(&mut units, context, base, definitions, mode, &survey.library_names)
        }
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

impl Units<'_> {
    fn without_kinds(
        &mut self,
        context: &Arc<Context>,
        base: Option<&Prelude>,
        mut definitions: Definitions,
    ) -> (Prelude, Vec<Diagnostic>) {
        self.declare_names(&mut definitions);
        let floor =
            base.map_or_else(|| Arc::new(Scope::with_builtins()), |base| Arc::clone(&base.scope));
        let mut scopes = self.scopes(&floor, &ModuleScopes::default());
        Arc::make_mut(&mut definitions.builder.names).spellings =
            scopes[0].short_names(&definitions.builder.terms);
        let mut locals = base.map_or_else(Vec::new, |base| base.locals.clone());
        let mut wanteds = base.map_or_else(Vec::new, |base| base.wanteds.clone());
        let provenance = if context.is_vetted { Provenance::Imported } else { Provenance::Stated };
        self.define(&mut definitions, &scopes, &provenance, &mut locals, &mut wanteds);
        let Definitions { mut builder, synonyms, mut faults, .. } = definitions;
        let warnings = std::mem::take(&mut builder.warnings);
        if context.is_vetted {
            builder.forget_unconfirmed_injectivity();
        }
        let theory = Arc::new(builder.finish(&mut faults));
        let prelude = Prelude::new(context, theory, Arc::new(scopes.swap_remove(0)));
        (Prelude { synonyms, locals, wanteds, warnings, ..prelude }, faults)
    }

    fn define(
        &self,
        definitions: &mut Definitions,
        scopes: &[Scope],
        provenance: &Provenance,
        locals: &mut Vec<Statement>,
        wanteds: &mut Vec<Statement>,
    ) {
        let scope_of = |at: usize| &scopes[at.saturating_sub(self.pieces - 1)];
        let mut pending = Vec::new();
        for (at, ImportedUnit { unit, entities, .. }) in self.entries.iter().enumerate() {
            for declaration in unit.declarations.iter().zip(entities) {
                if let (Declaration::Synonym(head, body), &Some(Entity::Synonym(position))) =
                    declaration
                {
                    pending.push(PendingSynonym {
                        position,
                        unit,
                        scope: scope_of(at),
                        head,
                        body,
                    });
                }
            }
        }
        let (cycles, faults) = definitions.define_synonyms(&pending);
        definitions.faults.extend(cycles.into_iter().chain(faults));

        for at in self.order() {
            let (ImportedUnit { unit, entities, .. }, scope) = (&self.entries[at], scope_of(at));
            for (declaration, entity) in unit.declarations.iter().zip(entities) {
                let (spans, within) = match (declaration, entity) {
                    (Declaration::Family(family), Some(Entity::Family { name, .. })) => {
                        (family.equations.as_deref().unwrap_or(&[]), Some(*name))
                    }
                    (
                        Declaration::Axiom(span)
                        | Declaration::Lemma(span)
                        | Declaration::Local(span)
                        | Declaration::Wanted(span),
                        _,
                    ) => (std::slice::from_ref(span), None),
                    _ => continue,
                };
                for span in spans {
                    let tokens = unit.slice(span);
                    let mut quantified = Vec::new();
                    let result = match declaration {
                        Declaration::Local(_) => definitions.parse(unit, scope, |parser| {
                            parser.statements(tokens, types::Mode::Local, locals, &mut quantified)
                        }),
                        Declaration::Wanted(_) => definitions.parse(unit, scope, |parser| {
                            parser.statements(tokens, types::Mode::Wanted, wanteds, &mut quantified)
                        }),
                        _ => definitions
                            .parse(unit, scope, |parser| parser.definition(tokens))
                            .and_then(|(sides, origin)| match declaration {
                                Declaration::Lemma(_) => {
                                    definitions.builder.lemma(sides, origin, Source::Assumed)
                                }
                                _ => definitions.builder.equation(
                                    sides,
                                    origin,
                                    within,
                                    provenance.clone(),
                                ),
                            }),
                    };
                    let add = |local| definitions.builder.quantified_local(local);
                    let result = result.and_then(|()| quantified.into_iter().try_for_each(add));
                    definitions.faults.extend(result.err());
                    if definitions.faults.len() >= MAX_ERRORS {
                        return;
                    }
                }
            }
        }
    }
}
