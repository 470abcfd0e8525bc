//! Turns the declarations and statements of a unit into written ones.
//!
//! `declarations` gives what kinds are inferred from, `equations` the axioms, lemmas and statements,
//! `instances` what classes add to those, and `generic` the `Rep` that GHC derives.

mod declarations;
mod equations;
mod generic;
mod instances;

use std::sync::Arc;

use crate::error::{Diagnostic, Origin};
use crate::haskell::doubt::Doubt;
use crate::kinds::written::{Batch, DeclaredIn};
use crate::lex::desugar::Dialect;
use crate::lex::lexer::Token;
use crate::parse::application::name_of;
use crate::parse::declaration::Span;
use crate::parse::types::TypeParser;
use crate::parse::unit::Unit;
use crate::resolve::definitions::Definitions;
use crate::resolve::scope::{Entity, Scope, Table};
use crate::term::{TermId, Terms};

/// What bears on the meaning of a unit, beside its text and its scope.
#[derive(Clone, Copy)]
pub(crate) struct Language<'a> {
    pub source: DeclaredIn,
    pub dialect: Dialect,
    pub derives_any_class: bool,
    pub has_strict_data: bool,
    pub module: Option<ModuleFacts<'a>>,
}

#[derive(Clone, Copy)]
pub(crate) struct ModuleFacts<'a> {
    pub name: &'a str,
    /// Whether it imports more than the Prelude.
    pub has_imports: bool,
    pub is_in_package: bool,
    /// Whether GHC may be told to optimise it.
    pub has_options: bool,
    /// The lines that depend on how it is built.
    pub uncertain: &'a [Doubt],
}

impl Language<'_> {
    /// That of text which is no module.
    pub fn new(source: DeclaredIn, dialect: Dialect) -> Self {
        Self { source, dialect, derives_any_class: false, has_strict_data: false, module: None }
    }
}

pub(crate) struct Lowering<'a> {
    pub definitions: &'a mut Definitions,
    pub batch: &'a mut Batch,
    pub unit: &'a Unit<'a>,
    pub scope: &'a Scope,
    /// What the unit declares, by short name.
    pub own: &'a Scope,
    pub language: Language<'a>,
}

impl Lowering<'_> {
    fn terms(&mut self) -> &mut Terms {
        &mut self.definitions.builder.terms
    }

    fn is_haskell(&self) -> bool {
        self.language.source.is_haskell()
    }

    fn parse<T>(&mut self, read: impl FnOnce(&mut TypeParser<'_>) -> T) -> T {
        let importer = self.language.module.filter(|module| module.has_imports);
        self.definitions.parse(self.unit, self.scope, self.language.dialect, |parser| {
            parser.naming.importer = importer.map(|module| module.name.into());
            read(parser)
        })
    }

    pub fn written(&mut self, span: &Span) -> Result<TermId, Diagnostic> {
        let tokens = self.unit.slice(span);
        let beside = self.unit.tokens[span.start.max(1) - 1];
        self.parse(|parser| parser.parse(tokens, beside))
    }

    fn entity(&self, table: &Table, name: Token) -> Option<Entity> {
        table.get(&*self.unit.name(name)).map(|binding| binding.entity)
    }

    fn type_named(&self, name: Token) -> Option<Entity> {
        self.scope.type_named(&self.unit.name(name)).map(|binding| binding.entity)
    }

    fn name(&self, entity: Entity) -> TermId {
        name_of(entity, &self.definitions.synonyms)
    }

    fn origin(&self, span: &Span) -> Origin {
        self.unit.source().origin(self.unit.tokens[span.start])
    }

    fn uncertain(&self) -> &[Doubt] {
        self.language.module.map_or(&[], |module| module.uncertain)
    }

    /// Why what stands from this line to the end of `span` must not be used, if it must not.
    fn doubt(&self, from: u32, span: &Span) -> Option<Arc<str>> {
        let to = self.unit.tokens[span.end - 1].line;
        Doubt::within(self.uncertain(), from..=to).map(|doubt| Arc::clone(&doubt.why))
    }
}
