//! What the problems of a file share.

use std::sync::{Arc, OnceLock};

use super::draft::Draft;
use crate::error::{Diagnostic, Error};
use crate::kinds::Mode;
use crate::lex::split::Piece;
use crate::parse::application::Synonym;
use crate::resolve::context::Context;
use crate::resolve::scope::{Binding, Entity, Scope};
use crate::term::{TermId, Terms};
use crate::theory::{Builder, FamilyKind, Problem, Statement, Theory};

#[derive(Debug)]
pub struct Prelude {
    pub context: Arc<Context>,
    pub theory: Arc<Theory>,
    pub warnings: Vec<Diagnostic>,
    pub(crate) scope: Arc<Scope>,
    pub(crate) synonyms: Vec<Synonym>,
    pub(crate) locals: Vec<Statement>,
    pub(crate) wanteds: Vec<Statement>,
    /// If kinds are inferred, the shared statements are here instead.
    pub draft: Option<Draft>,
    /// The same text with its kinds inferred, for a problem that needs that: erased, and kept.
    pub(crate) twins: [OnceLock<Result<Box<Prelude>, Error>>; 2],
    /// Kept for a problem whose declarations change what this text means.
    pub(crate) text: Option<Piece>,
}

impl Prelude {
    pub(crate) fn new(context: &Arc<Context>, theory: Arc<Theory>, scope: Arc<Scope>) -> Self {
        let (synonyms, locals, wanteds, warnings, twins) = Default::default();
        Self {
            context: Arc::clone(context),
            theory,
            warnings,
            scope,
            synonyms,
            locals,
            wanteds,
            draft: None,
            twins,
            text: None,
        }
    }

    pub(crate) fn mode(&self) -> Option<Mode> {
        self.draft.as_ref().map(|draft| draft.theories.mode())
    }

    /// For a theory built without text, whose families text can then name.
    pub fn from_builder(builder: Builder) -> Result<Self, Error> {
        let mut scope = Scope::with_builtins();
        let mut faults = Vec::new();
        let mut theory = builder.finish(&mut faults);
        Error::from_faults(faults)?;
        for family in theory
            .families()
            .values()
            .filter(|family| !matches!(family.kind, FamilyKind::Builtin(_)))
        {
            let name = theory.terms.text(family.name);
            scope.types.insert(
                name.into(),
                Binding::new(Entity::Family { name: family.name, arity: family.arity }, name),
            );
        }
        Arc::make_mut(&mut theory.names).spellings = scope.short_names(&theory.terms);
        Ok(Self::new(&Arc::new(Context::text()), Arc::new(theory), Arc::new(scope)))
    }

    /// The family that `name` means here, with its arity.
    pub fn family(&self, name: &str) -> Option<(TermId, usize)> {
        match self.scope.lookup(name, false)? {
            Binding { entity: Entity::Family { name, arity }, rival: None, .. } => {
                Some((*name, *arity))
            }
            _ => None,
        }
    }

    /// The constructor that `name` means here, if it is declared.
    pub fn constructor(&self, name: &str) -> Option<TermId> {
        match self.scope.lookup(name.trim_start_matches('\''), name.starts_with('\''))? {
            Binding { entity: Entity::Constructor(name), rival: None, .. } => Some(*name),
            _ => None,
        }
    }

    /// A problem with the shared locals and wanteds alone.
    pub fn problem(&self, name: String, line: u32) -> Problem {
        let (theory, terms) = (Arc::clone(&self.theory), Arc::new(Terms::over(&self.theory.terms)));
        Problem {
            theory,
            terms,
            file: self.context.file,
            name,
            line,
            locals: self.locals.clone(),
            wanteds: self.wanteds.clone(),
            kinded: None,
            goals: None,
        }
    }
}
