//! Takes written items as they stand, where no text states a kind. Inference would change no verdict
//! there, and costs several times as much as reading.

use std::sync::Arc;

use super::prelude::Prelude;
use crate::error::{Cite, Diagnostic};
use crate::kinds::written::{self, Batch, Item};
use crate::limits::MAX_ERRORS;
use crate::parse::declaration::Declaration;
use crate::parse::equation::NO_CONSTRAINT;
use crate::resolve::context::Context;
use crate::resolve::definitions::{Definitions, PendingSynonym};
use crate::resolve::imports::{ImportedUnit, Units};
use crate::resolve::scope::{Entity, Scope};
use crate::term::{Layout, Terms};
use crate::theory::{Provenance, Source, Statement};

/// Reads the synonyms, so that the parser can expand them.
pub(super) fn define_synonyms<'a>(
    units: &'a Units<'a>,
    scope_of: impl Fn(usize) -> &'a Scope,
    definitions: &mut Definitions,
) {
    let mut pending = Vec::new();
    for (at, ImportedUnit { unit, entities, .. }) in units.entries.iter().enumerate() {
        for declaration in unit.declarations.iter().zip(entities) {
            if let (Declaration::Synonym(head, body), &Some(Entity::Synonym(position))) =
                declaration
            {
                pending.push(PendingSynonym { position, unit, scope: scope_of(at), head, body });
            }
        }
    }
    let (cycles, faults) = definitions.define_synonyms(&pending);
    definitions.faults.extend(cycles.into_iter().chain(faults));
}

/// Adds the equations that a local or a wanted comes to.
pub(super) fn state(
    statement: &written::Statement,
    scope: &Scope,
    terms: &mut Terms,
    out: &mut Vec<Statement>,
) -> Result<(), Diagnostic> {
    if let Some(right) = statement.right {
        out.push(statement.posed(terms, (statement.left, right)));
        return Ok(());
    }
    let equations = scope.equations(terms, &Layout::PLAIN, statement.left);
    let equations = equations.ok_or_else(|| statement.origin.diagnostic(NO_CONSTRAINT))?;
    out.extend(equations.into_iter().map(|sides| statement.posed(terms, sides)));
    Ok(())
}

/// Returns the faults too.
pub(super) fn finish(
    context: &Arc<Context>,
    base: Option<&Prelude>,
    batch: Batch,
    scope: Arc<Scope>,
    definitions: Definitions,
) -> (Prelude, Vec<Diagnostic>) {
    let Definitions { mut builder, synonyms, mut faults, .. } = definitions;
    Arc::make_mut(&mut builder.names).spellings = scope.short_names(&builder.terms);
    let mut locals = base.map_or_else(Vec::new, |base| base.locals.clone());
    let mut wanteds = base.map_or_else(Vec::new, |base| base.wanteds.clone());
    let provenance = if context.is_vetted { Provenance::Imported } else { Provenance::Stated };
    for item in batch.items {
        let added = match item {
            Item::Equation(axiom) => {
                builder.equation(axiom.sides, axiom.origin, axiom.within, provenance.clone())
            }
            Item::Lemma(lemma) => builder.lemma(lemma.sides, lemma.origin, Source::Assumed),
            Item::Statement(local) if !local.binders.is_empty() => {
                let mut parts = Vec::new();
                state(&local, &scope, &mut builder.terms, &mut parts).and_then(|()| {
                    parts.into_iter().try_for_each(|part| {
                        builder.quantified_local(part.sides, local.origin.clone(), &local.binders)
                    })
                })
            }
            Item::Statement(statement) => {
                let list = if statement.is_wanted { &mut wanteds } else { &mut locals };
                state(&statement, &scope, &mut builder.terms, list)
            }
            // These come from classes and from Haskell, which have their kinds inferred.
            Item::Instance(_) | Item::Unread(..) | Item::Incomplete(..) => Ok(()),
        };
        faults.extend(added.err());
        if faults.len() >= MAX_ERRORS {
            break;
        }
    }
    let warnings = std::mem::take(&mut builder.warnings);
    if context.is_vetted {
        builder.forget_unconfirmed_injectivity();
    }
    let prelude = Prelude::new(context, Arc::new(builder.finish(&mut faults)), scope);
    (Prelude { synonyms, locals, wanteds, warnings, ..prelude }, faults)
}
