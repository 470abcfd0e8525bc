//! Reads `.eqs` text and all the `.eqs` text that it imports.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::context::Context;
use super::rule_sets::RULE_SETS;
use super::scope::{Binding, Entity, builtins};
use crate::error::{Cite, Diagnostic, FileName, suggestion};
use crate::haskell::Root;
use crate::kinds::Mode;
use crate::lex::decode::read_import;
use crate::lex::lexer::Token;
use crate::lex::split::Piece;
use crate::lex::survey::Survey;
use crate::limits::MAX_IMPORT_DEPTH;
use crate::parse::declaration::Declaration;
use crate::parse::unit::Unit;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Identity {
    File(PathBuf),
    Rules(usize),
}

/// A unit, and its place among the imports.
pub(crate) struct ImportedUnit<'a> {
    pub unit: Unit<'a>,
    directory: PathBuf,
    /// Empty except in a rule set.
    pub qualifier: String,
    depth: usize,
    imports: Vec<usize>,
    /// Positions in `Units::modules`.
    pub modules: Vec<usize>,
    pub declared: Vec<(Arc<str>, Binding)>,
    /// Its data constructors, if kinds are inferred.
    pub promoted: Vec<(Arc<str>, Binding)>,
    /// For each declaration, the family or synonym that it introduced.
    pub entities: Vec<Option<Entity>>,
}

pub(crate) struct Units<'a> {
    context: &'a Context,
    /// The pieces come first. They share one scope.
    pub entries: Vec<ImportedUnit<'a>>,
    pub pieces: usize,
    known: FxHashMap<Identity, usize>,
    pub modules: Vec<Root>,
    pub faults: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
}

impl<'a> Units<'a> {
    pub fn read(context: &'a Context, pieces: &[&'a Piece]) -> Self {
        let (entries, known, modules, faults, warnings) = Default::default();
        let mut units =
            Self { context, entries, pieces: pieces.len(), known, modules, faults, warnings };
        for piece in pieces {
            let unit = Unit::read(
                context.file,
                Cow::Borrowed(&piece.text),
                piece.line,
                false,
                &mut units.faults,
            );
            units.add(unit, context.directory(), String::new(), 0);
        }
        units.follow_imports();
        units
    }

    /// How much kinds count in all of them.
    pub fn survey(&self) -> Survey {
        let mut survey = Survey::default();
        if !self.modules.is_empty() {
            survey.require(Mode::Haskell);
        }
        for ImportedUnit { unit, .. } in
            self.entries.iter().filter(|entry| entry.qualifier.is_empty())
        {
            survey.add(&unit.text[..unit.tokens.last().map_or(0, |last| last.end as usize)]);
            if unit.declarations.iter().any(|declaration| {
                matches!(declaration, Declaration::Class(_) | Declaration::Instance(_))
            }) {
                survey.require(Mode::Erased);
            }
            if unit
                .declarations
                .iter()
                .any(|declaration| matches!(declaration, Declaration::Theorem(_)))
            {
                survey.require(Mode::Annotated);
            }
        }
        survey
    }

    /// The positions of the entries in the order of their equations. Imported ones go first, so that a
    /// conflict is reported in the importing file.
    pub fn order(&self) -> impl DoubleEndedIterator<Item = usize> + use<> {
        (self.pieces..self.entries.len()).chain(0..self.pieces)
    }

    fn add(&mut self, unit: Unit<'a>, directory: &Path, qualifier: String, depth: usize) {
        let (imports, modules, declared, promoted, entities) = Default::default();
        self.warnings.extend(unit.skipped.clone());
        self.entries.push(ImportedUnit {
            unit,
            directory: directory.to_owned(),
            qualifier,
            depth,
            imports,
            modules,
            declared,
            promoted,
            entities,
        });
    }

    fn follow_imports(&mut self) {
        let mut at = 0;
        while at < self.entries.len() {
            let is_import = |declaration: &&Declaration| {
                matches!(
                    declaration,
                    Declaration::ImportFile(..)
                        | Declaration::ImportRules(..)
                        | Declaration::ImportModule(_)
                )
            };
            let imports: Vec<Declaration> =
                self.entries[at].unit.declarations.iter().filter(is_import).cloned().collect();
            for import in imports {
                let result = match import {
                    Declaration::ImportFile(token, path) => self.import_file(at, token, &path),
                    Declaration::ImportRules(token, name) => self.import_rules(at, token, &name),
                    Declaration::ImportModule(import) => {
                        let folder =
                            self.context.may_read_files.then(|| self.entries[at].directory.clone());
                        self.import_haskell(at, Root::Named(import, folder))
                    }
                    _ => Ok(()),
                };
                self.faults.extend(result.err());
            }
            at += 1;
        }
    }

    fn import_rules(&mut self, from: usize, token: Token, name: &str) -> Result<(), Diagnostic> {
        let Some(position) = RULE_SETS.iter().position(|set| set.name == name) else {
            let hint = suggestion(name, RULE_SETS.iter().map(|set| set.name));
            return Err(self.entries[from].unit.source().fault(
                token,
                format!("there is no rule set `{name}` (see `famsat rules`){hint}"),
            ));
        };
        if self.link(from, Identity::Rules(position)) {
            let set = &RULE_SETS[position];
            let unit =
                Unit::read(FileName::new(set.name), set.imported(), 1, true, &mut self.faults);
            self.add(unit, Path::new(""), set.qualifier(), 0);
            let own = builtins()
                .filter(|(_, _, binding)| binding.full_name.starts_with(&set.qualifier()));
            let entry = self.entries.len() - 1;
            self.entries[entry]
                .declared
                .extend(own.map(|(_, short, binding)| (short.into(), binding)));
        }
        Ok(())
    }

    fn import_file(&mut self, from: usize, token: Token, written: &str) -> Result<(), Diagnostic> {
        let importer = &self.entries[from];
        let (origin, path, depth) = (
            importer.unit.source().origin(token),
            importer.directory.join(written),
            importer.depth + 1,
        );
        if !self.context.may_read_files {
            return Err(origin.diagnostic(
                "text that is not read from a file cannot import one; use `Reader` to read it",
            ));
        } else if depth > MAX_IMPORT_DEPTH {
            return Err(origin.diagnostic(format!(
                "imports are nested more than {MAX_IMPORT_DEPTH} deep, the limit"
            )));
        }
        let files = &*self.context.search.files;
        let mut candidates = std::iter::once(path.clone())
            .chain(self.context.search.include.iter().map(|directory| directory.join(written)));
        let path = candidates.find(|candidate| files.is_plain(candidate).is_ok()).unwrap_or(path);
        if path.extension().is_some_and(|extension| {
            extension.eq_ignore_ascii_case("hs") || extension.eq_ignore_ascii_case("lhs")
        }) {
            return self.import_haskell(from, Root::File(path, origin));
        }
        let identity = Identity::File(files.canonical(&path).unwrap_or_else(|| path.clone()));
        if let Some(own) = self.context.path.as_ref().and_then(|own| files.canonical(own)) {
            self.known.insert(Identity::File(own), 0);
        }
        let text = match self.known.contains_key(&identity) {
            true => String::new(),
            false => read_import(files, &path, &origin, &mut self.warnings)?,
        };
        if self.link(from, identity) {
            let unit = Unit::read(
                FileName::new(path.to_string_lossy()),
                Cow::Owned(text),
                1,
                true,
                &mut self.faults,
            );
            self.add(unit, path.parent().unwrap_or(Path::new("")), String::new(), depth);
        }
        Ok(())
    }

    fn import_haskell(&mut self, from: usize, root: Root) -> Result<(), Diagnostic> {
        self.entries[from].modules.push(self.modules.len());
        self.modules.push(root);
        Ok(())
    }

    /// Records an import. Returns whether its target is new, and so is to be the next entry.
    fn link(&mut self, from: usize, target: Identity) -> bool {
        let next = self.entries.len();
        let position = *self.known.entry(target).or_insert(next);
        self.entries[from].imports.push(position);
        position == next
    }

    /// The entries that `start` is or imports, nearest first.
    pub fn reachable(&self, start: usize) -> IndexSet<usize> {
        let mut found: IndexSet<usize> =
            if start < self.pieces { (0..self.pieces).collect() } else { [start].into() };
        let mut next = 0;
        while let Some(&at) = found.get_index(next) {
            found.extend(&self.entries[at].imports);
            next += 1;
        }
        found
    }
}
