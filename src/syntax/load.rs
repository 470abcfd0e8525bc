//! Builds a theory from `.eqs` text and all that it imports.
//!
//! Every name is declared before any type is read, so the order of statements does not matter and
//! imports may form cycles.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::context::Context;
use super::declaration::{Declaration, Head};
use super::decode::read_import;
use super::definitions::{Definitions, PendingSynonym};
#[cfg(feature = "haskell")]
use super::haskell::import_modules;
use super::lexer::Token;
use super::prelude::Prelude;
use super::rule_sets::RULE_SETS;
use super::scope::{Binding, Entity, Fixity, ModuleScopes, Scope, builtins};
use super::split::Piece;
use super::types::Mode;
use super::unit::Unit;
use crate::error::{Diagnostic, Error, FileName, Origin, suggestion};
use crate::limits::{Interrupt, MAX_ERRORS, MAX_IMPORT_DEPTH};
use crate::term::Atom;
use crate::theory::{Builder, Provenance, Source, Statement};

#[derive(Clone, PartialEq, Eq, Hash)]
enum Identity {
    File(PathBuf),
    Rules(usize),
}

/// A unit, and its place among the imports.
struct Entry<'a> {
    unit: Unit<'a>,
    directory: PathBuf,
    /// Empty except in a rule set.
    qualifier: String,
    depth: usize,
    imports: Vec<usize>,
    /// Positions in `Loader::modules`.
    modules: Vec<usize>,
    declared: Vec<(Arc<str>, Binding)>,
    /// For each declaration, the family or synonym that it introduced.
    entities: Vec<Option<Entity>>,
}

struct Loader<'a> {
    context: &'a Context,
    /// The pieces come first. They share one scope.
    entries: Vec<Entry<'a>>,
    pieces: usize,
    known: FxHashMap<Identity, usize>,
    modules: Vec<(PathBuf, Origin)>,
    definitions: Definitions,
}

#[cfg(not(feature = "haskell"))]
fn import_modules(
    modules: &[(PathBuf, Origin)],
    _: &[PathBuf],
    definitions: &mut Definitions,
) -> ModuleScopes {
    let message = "importing Haskell needs famsat's `haskell` feature, which this build lacks";
    definitions.faults.extend(modules.iter().map(|(_, origin)| origin.diagnostic(message)));
    ModuleScopes::default()
}

/// Reads `pieces`, on top of `base` if there is one.
pub(super) fn load(
    context: &Arc<Context>,
    base: Option<&Prelude>,
    pieces: &[&Piece],
    interrupt: &Interrupt,
) -> Result<Prelude, Error> {
    let mut builder = base.map_or_else(Builder::new, |base| Builder::extending(&base.theory));
    builder.interrupt = interrupt.clone();
    builder.terms.reserve_for_text(pieces.iter().map(|piece| piece.text.len()).sum());
    let floor = base.map_or_else(Scope::with_builtins, |base| base.scope.clone());
    let definitions =
        Definitions::new(builder, base.map_or_else(Vec::new, |base| base.synonyms.clone()));
    let (entries, known, modules) = (Vec::new(), FxHashMap::default(), Vec::new());
    let mut loader = Loader { context, entries, pieces: pieces.len(), known, modules, definitions };
    for piece in pieces {
        let unit = Unit::read(
            context.file,
            Cow::Borrowed(&piece.text),
            piece.line,
            false,
            &mut loader.definitions.faults,
        );
        loader.add(unit, context.directory(), String::new(), 0);
    }
    loader.follow_imports();
    let modules = match loader.modules.is_empty() {
        true => ModuleScopes::default(),
        false => import_modules(&loader.modules, &context.include, &mut loader.definitions),
    };
    loader.declare_names();
    let mut scopes: Vec<Scope> = (loader.pieces - 1..loader.entries.len())
        .map(|at| loader.scope(at, &floor, &modules))
        .collect();
    loader.definitions.builder.names =
        Arc::new(scopes[0].short_names(&loader.definitions.builder.terms));
    let mut locals = base.map_or_else(Vec::new, |base| base.locals.clone());
    let mut wanteds = base.map_or_else(Vec::new, |base| base.wanteds.clone());
    loader.define(&scopes, &mut locals, &mut wanteds);

    let Definitions { mut builder, synonyms, mut faults, .. } = loader.definitions;
    let warnings = std::mem::take(&mut builder.warnings);
    let theory = Arc::new(builder.finish(&mut faults));
    if let Err(mut error) = Error::from_faults(faults) {
        loader
            .entries
            .iter()
            .for_each(|Entry { unit, .. }| error.quote(unit.file, &unit.text, unit.first_line));
        return Err(error);
    }
    let (context, scope) = (Arc::clone(context), scopes.swap_remove(0));
    Ok(Prelude { context, theory, scope, synonyms, locals, wanteds, warnings, text: None })
}

impl<'a> Loader<'a> {
    fn add(&mut self, unit: Unit<'a>, directory: &Path, qualifier: String, depth: usize) {
        let (imports, modules, declared, entities) = Default::default();
        self.entries.push(Entry {
            unit,
            directory: directory.to_owned(),
            qualifier,
            depth,
            imports,
            modules,
            declared,
            entities,
        });
    }

    fn follow_imports(&mut self) {
        let mut at = 0;
        while at < self.entries.len() {
            let is_import = |declaration: &&Declaration| {
                matches!(declaration, Declaration::ImportFile(..) | Declaration::ImportRules(..))
            };
            let imports: Vec<Declaration> =
                self.entries[at].unit.declarations.iter().filter(is_import).cloned().collect();
            for import in imports {
                let result = match import {
                    Declaration::ImportFile(token, path) => self.import_file(at, token, &path),
                    Declaration::ImportRules(token, name) => self.import_rules(at, token, &name),
                    _ => Ok(()),
                };
                self.definitions.faults.extend(result.err());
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
            let unit = Unit::read(
                FileName::new(set.name),
                Cow::Borrowed(set.text),
                1,
                true,
                &mut self.definitions.faults,
            );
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
        let mut candidates = std::iter::once(path.clone())
            .chain(self.context.include.iter().map(|directory| directory.join(written)));
        let path = candidates.find(|candidate| candidate.exists()).unwrap_or(path);
        if path.extension().is_some_and(|extension| {
            extension.eq_ignore_ascii_case("hs") || extension.eq_ignore_ascii_case("lhs")
        }) {
            self.entries[from].modules.push(self.modules.len());
            self.modules.push((path, origin));
            return Ok(());
        }
        let identity = Identity::File(path.canonicalize().unwrap_or_else(|_| path.clone()));
        if let Some(own) = self.context.path.as_ref().and_then(|own| own.canonicalize().ok()) {
            self.known.insert(Identity::File(own), 0);
        }
        let text = match self.known.contains_key(&identity) {
            true => String::new(),
            false => read_import(&path, &origin, &mut self.definitions.builder.warnings)?,
        };
        if self.link(from, identity) {
            let unit = Unit::read(
                FileName::new(path.to_string_lossy()),
                Cow::Owned(text),
                1,
                true,
                &mut self.definitions.faults,
            );
            self.add(unit, path.parent().unwrap_or(Path::new("")), String::new(), depth);
        }
        Ok(())
    }

    /// Records an import. Returns whether its target is new, and so is to be the next entry.
    fn link(&mut self, from: usize, target: Identity) -> bool {
        let next = self.entries.len();
        let position = *self.known.entry(target).or_insert(next);
        self.entries[from].imports.push(position);
        position == next
    }

    fn declare_names(&mut self) {
        let mut first_seen: FxHashMap<String, Origin> = FxHashMap::default();
        for Entry { unit, qualifier, declared, entities, .. } in &mut self.entries {
            entities.reserve(unit.declarations.len());
            for declaration in &unit.declarations {
                entities.push(None);
                let head: &Head = match declaration {
                    Declaration::Family(family) => &family.head,
                    Declaration::Synonym(head, _) | Declaration::Data(head) => head,
                    _ => continue,
                };
                let name = unit.name(head.name);
                if let Declaration::Data(_) = declaration {
                    declared
                        .push((name.as_ref().into(), self.definitions.declare_constructor(&name)));
                    continue;
                }
                let (full_name, origin) =
                    (format!("{qualifier}{name}"), unit.source().origin(head.name));
                let builder = &mut self.definitions.builder;
                let existing = builder.terms.atom(Atom::Family, &full_name);
                if let Some(first) = first_seen
                    .get(&full_name)
                    .or(builder.family(existing).map(|family| &family.origin))
                {
                    let message = format!(
                        "`{name}` is declared twice; the first declaration is {}",
                        first.cite(origin.file)
                    );
                    self.definitions.faults.push(origin.diagnostic(message));
                    continue;
                }
                let binding = match declaration {
                    Declaration::Family(family) => {
                        self.definitions.declare_family(unit, family, &full_name)
                    }
                    _ => self.definitions.declare_synonym(head, &full_name),
                };
                first_seen.insert(full_name, origin);
                entities.pop();
                entities.push(Some(binding.entity));
                declared.push((name.as_ref().into(), binding));
            }
        }
    }

    /// The entries that `start` is or imports, nearest first.
    fn reachable(&self, start: usize) -> IndexSet<usize> {
        let mut found: IndexSet<usize> =
            if start < self.pieces { (0..self.pieces).collect() } else { [start].into() };
        let mut next = 0;
        while let Some(&at) = found.get_index(next) {
            found.extend(&self.entries[at].imports);
            next += 1;
        }
        found
    }

    /// From weakest to strongest: built-in families, Haskell, rule sets, `.eqs` files.
    fn scope(&self, of: usize, floor: &Scope, modules: &ModuleScopes) -> Scope {
        let mut scope = floor.clone();
        let reachable: Vec<&Entry<'_>> =
            self.reachable(of).iter().rev().map(|&at| &self.entries[at]).collect();
        if self.entries[of].qualifier.is_empty() && of >= self.pieces {
            // An imported file may use what its importer declares; taking that for a constructor would mislead.
            for (name, binding) in self
                .entries
                .iter()
                .filter(|entry| entry.qualifier.is_empty())
                .flat_map(|entry| &entry.declared)
            {
                scope.types.entry(Arc::clone(name)).or_insert_with(|| binding.clone());
            }
        }
        scope.overlay(&modules.full_names);
        for tier in 0..2 {
            let mut merged = Scope::default();
            let imported = reachable
                .iter()
                .flat_map(|entry| &entry.modules)
                .filter_map(|&module| modules.each.get(module));
            imported.for_each(|scopes| merged.merge(&scopes[tier]));
            scope.overlay(&merged);
        }
        let (files, rule_sets): (Vec<&Entry<'_>>, Vec<&Entry<'_>>) =
            reachable.iter().partition(|entry| entry.qualifier.is_empty());
        for entry in rule_sets.iter().chain(&files) {
            let fixities: FxHashMap<Cow<'_, str>, Fixity> = entry.unit.fixities().collect();
            for (name, binding) in &entry.declared {
                let binding = Binding {
                    fixity: fixities.get(&**name).copied().unwrap_or(binding.fixity),
                    ..binding.clone()
                };
                // A family or synonym wins over a `data` declaration of the same name.
                let is_data = matches!(binding.entity, Entity::Constructor(_));
                let is_taken = |other: &Binding| {
                    other.full_name == *name && !matches!(other.entity, Entity::Constructor(_))
                };
                if !is_data || !scope.types.get(name).is_some_and(is_taken) {
                    scope.promoted.remove(name);
                    scope.types.insert(Arc::clone(&binding.full_name), binding.clone());
                    scope.types.insert(Arc::clone(name), binding);
                }
            }
            if entry.qualifier.is_empty() {
                scope.fixities.extend(
                    fixities.into_iter().map(|(name, fixity)| (name.as_ref().into(), fixity)),
                );
            }
        }
        scope
    }

    fn define(
        &mut self,
        scopes: &[Scope],
        locals: &mut Vec<Statement>,
        wanteds: &mut Vec<Statement>,
    ) {
        let scope_of = |at: usize| &scopes[at.saturating_sub(self.pieces - 1)];
        let mut pending = Vec::new();
        for (at, Entry { unit, entities, .. }) in self.entries.iter().enumerate() {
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
        let definitions = &mut self.definitions;
        let (cycles, faults) = definitions.define_synonyms(&pending, false);
        definitions.faults.extend(cycles.into_iter().chain(faults));

        // Imported axioms go in first, so that a conflict is reported in the importing file.
        for at in (self.pieces..self.entries.len()).chain(0..self.pieces) {
            let (Entry { unit, entities, .. }, scope) = (&self.entries[at], scope_of(at));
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
                            parser.statements(tokens, Mode::Local, locals, &mut quantified)
                        }),
                        Declaration::Wanted(_) => definitions.parse(unit, scope, |parser| {
                            parser.statements(tokens, Mode::Wanted, wanteds, &mut quantified)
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
                                    Provenance::Stated,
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
