//! Declares the entities of GHC's libraries that a theory uses.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::definitions::Definitions;
use super::library::{Library, LibraryEntity};
use crate::build::lower::{Language, Lowering};
use crate::error::{FileName, LIBRARIES, Origin};
use crate::haskell::tokens::{Lexicon, lex};
use crate::kinds::written::{Batch, Declaration, DeclaredIn, Item, Role};
use crate::lex::desugar::Dialect;
use crate::lex::lexer::SourceText;
use crate::lex::statement::Keyword;
use crate::parse::application::name_of;
use crate::parse::cursor::Cursor;
use crate::parse::declaration::Span;
use crate::parse::unit::Unit;
use crate::term::TermId;

const SOURCE: DeclaredIn = DeclaredIn::Haskell { has_poly_kinds: true };
const DIALECT: Dialect = Dialect {
    is_haskell: true,
    star_is_type: true,
    has_linear_types: true,
    has_unicode: true,
    promotes_brackets: false,
};
const COMPARE: &str = "Data.Type.Ord.Compare";

/// The declarations that the library needs, less those that `is_declared` accepts.
pub(crate) fn batch(
    library: &mut Library,
    definitions: &mut Definitions,
    is_declared: impl Fn(TermId) -> bool,
) -> Batch {
    let (mut entries, scope) = library.close(&mut definitions.builder.terms);
    let name = |entry: &LibraryEntity| name_of(entry.binding.entity, &[]);
    entries.retain(|entry| !is_declared(name(entry)));
    let mut batch = Batch::default();
    let (unit, kinds) = unit(&entries);
    let mut lowering = Lowering {
        definitions,
        batch: &mut batch,
        unit: &unit,
        scope: &scope,
        own: &scope,
        language: Language::new(SOURCE, DIALECT),
    };
    lowering.declarations(&mut FxHashSet::default());
    lowering.equations();
    let kinds: Vec<Option<TermId>> =
        kinds.iter().map(|span| (!span.is_empty()).then(|| lowering.written(span).ok())?).collect();
    let families = batch.declarations.len();
    for (entry, signature) in entries.iter().zip(kinds) {
        let name = name(entry);
        let declaration = match batch.declarations[..families]
            .iter()
            .position(|declared| declared.name == name)
        {
            Some(position) => &mut batch.declarations[position],
            None => {
                definitions.builder.mark_constructor(name);
                batch.declarations.push_mut(Declaration::new(
                    name,
                    Role::Constructor,
                    Origin::at(unit.file, 1, 1),
                    SOURCE,
                ))
            }
        };
        declaration.signature = signature;
        declaration.is_partial = signature.is_none();
        declaration.is_comparison =
            [COMPARE, "? b"].iter().any(|sign| entry.declarations.contains(sign));
        if matches!(declaration.role, Role::Family { is_closed: false, .. }) && entry.key != COMPARE
        {
            let why = "GHC derives such equations, or has them in its libraries, and famsat does not work them out";
            batch.items.push(Item::Incomplete(name, why.into()));
        }
    }
    batch
}

/// The declarations as a unit, with the tokens of each entry's kind.
fn unit(entries: &[LibraryEntity]) -> (Unit<'static>, Vec<Span>) {
    let lines = entries.iter().flat_map(|entry| {
        [entry.kind].into_iter().chain(entry.declarations.split_terminator('\t'))
    });
    let text: String = lines.flat_map(|line| [line, "\n"]).collect();
    let file = FileName::new(LIBRARIES);
    let tokens = lex(SourceText { file, text: &text }, Lexicon::LIBRARIES);
    let mut unit = Unit::new(file, Cow::Owned(text), tokens, Vec::new());
    let mut line = 0;
    let mut next_line = |unit: &Unit<'_>| {
        line += 1;
        unit.tokens.partition_point(|token| token.line < line)
            ..unit.tokens.partition_point(|token| token.line <= line)
    };
    let mut kinds = Vec::new();
    for entry in entries {
        kinds.push(next_line(&unit));
        for _ in entry.declarations.split_terminator('\t') {
            let read = Cursor::new(unit.source(), &unit.tokens, next_line(&unit))
                .declaration(Keyword::Type, &mut Vec::new());
            unit.declarations.extend(read);
        }
    }
    (unit, kinds)
}
