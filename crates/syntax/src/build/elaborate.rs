//! Builds a theory whose kinds are inferred: from GHC's libraries, Haskell modules and `.eqs` units, in
//! that order.

use std::sync::Arc;

use super::draft::Draft;
use super::prelude::Prelude;
use crate::error::Diagnostic;
use crate::haskell::{Root, import_modules};
use crate::kinds::written::{Batch, Item};
use crate::kinds::{Elaborator, Mode};
use crate::resolve::context::Context;
use crate::resolve::declare_library;
use crate::resolve::definitions::Definitions;
use crate::resolve::library::Library;
use crate::resolve::scope::{ModuleScopes, Scope};
use crate::term::Atom;

pub(super) struct Elaboration<'a> {
    context: &'a Arc<Context>,
    /// The text that this one extends.
    earlier: Option<&'a Draft>,
    mode: Mode,
    library: Library,
    elaborator: Elaborator,
    /// What GHC's libraries declare, and then what the modules do.
    imported: [Batch; 2],
}

impl<'a> Elaboration<'a> {
    pub fn new(
        context: &'a Arc<Context>,
        base: Option<&'a Prelude>,
        mode: Mode,
        definitions: &mut Definitions,
    ) -> Self {
        definitions.is_elaborating = true;
        let earlier = base.and_then(|base| base.draft.as_ref());
        let (terms, interrupt) =
            (&mut definitions.builder.kernel.terms, &definitions.builder.interrupt);
        let library = Library::new(terms, context.search.ghc < [9, 2, 0]);
        let elaborator = match earlier {
            Some(earlier) => earlier.theories.resume(mode, interrupt),
            None => Elaborator::new(terms, mode, library.natural(), interrupt),
        };
        Self { context, earlier, mode, library, elaborator, imported: Default::default() }
    }

    /// Brings qualified names of GHC's libraries into scope, which need no import.
    pub fn qualify(&mut self, names: &[String], scope: &mut Scope, definitions: &mut Definitions) {
        for name in names {
            if scope.lookup(name, false).is_none() {
                self.library.qualify(&mut definitions.builder.terms, name, scope);
            }
        }
    }

    pub fn import(&mut self, roots: &[Root], definitions: &mut Definitions) -> ModuleScopes {
        let (scopes, modules) =
            import_modules(roots, &self.context.search, &mut self.library, definitions);
        let is_declared = |name| self.elaborator.declares(name);
        self.imported =
            [declare_library::batch(&mut self.library, definitions, is_declared), modules];
        scopes
    }

    /// Returns the faults too.
    pub fn finish(
        self,
        mut batch: Batch,
        scope: Arc<Scope>,
        definitions: Definitions,
    ) -> (Prelude, Vec<Diagnostic>) {
        let Self { context, earlier, mut elaborator, .. } = self;
        let Definitions { mut builder, synonyms, mut faults, unread, .. } = definitions;
        let terms = &mut builder.terms;
        elaborator.names.unknown.extend(unread.unknown);
        elaborator.names.spellings.extend(scope.short_names(terms));
        elaborator.names.spellings.extend(unread.spellings);
        if self.mode != Mode::Haskell && scope.lookup("Nat", false).is_none() {
            let natural = terms.atom(Atom::Con, self.library.natural());
            elaborator.names.spellings.insert(natural, "Nat".into());
        }
        self.imported.iter().for_each(|batch| elaborator.add(terms, batch));
        scope.puns().into_iter().for_each(|(first, second)| elaborator.add_pun(first, second));
        elaborator.add(terms, &batch);
        let mut statements = earlier.map_or_else(Vec::new, |earlier| earlier.statements.clone());
        let first_new = statements.len();
        for item in batch.items.drain(..) {
            if let Item::Statement(statement) = item {
                statements.push(statement);
            }
        }
        elaborator.quantify(terms, &statements, first_new);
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
        draft.takes_outcomes = !context.is_vetted;
        (Prelude { synonyms, draft: Some(draft), warnings: builder.warnings, ..prelude }, faults)
    }
}
