//! A library, an executable, a test suite or a benchmark, and how its modules are compiled.

use std::path::PathBuf;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::fields::{Field, Section};
use super::stanza::{Entry, Resolver};
use super::values::Dependency;
use crate::error::{Cite, Diagnostic, Origin};
use crate::haskell::options::{Options, Word};

#[derive(Debug, Default)]
pub(crate) struct Component {
    /// Its name if it is a library. The main library has that of the package.
    pub library: Option<String>,
    pub is_disabled: bool,
    /// Its source folders, from the package's folder.
    pub folders: Vec<PathBuf>,
    pub exposed: FxHashSet<String>,
    /// Its other modules, and the file of its `Main`.
    pub(super) hidden: FxHashSet<String>,
    /// The modules that it re-exports, and whether each is renamed.
    pub reexported: FxHashMap<String, bool>,
    /// Whether `mixins` or `signatures` decide what the name of another package's module means.
    pub renames_modules: bool,
    pub dependencies: Vec<Dependency>,
    /// The positions of those that stand under an automatic flag, each with its place.
    pub(super) tentative: Vec<(usize, Origin)>,
    pub options: Options,
    /// What is not understood of it.
    pub fault: Option<Diagnostic>,
}

/// What goes into the options, which Cabal gives GHC in this order.
#[derive(Default)]
struct Settings {
    language: Option<String>,
    old_extensions: Vec<String>,
    extensions: Vec<String>,
    ghc: Vec<Word>,
}

impl Component {
    /// `extra` are the options for GHC that the project adds.
    pub(super) fn read<'a>(
        section: &'a Section<'a>,
        resolver: &mut Resolver<'a>,
        extra: &[Word],
    ) -> Self {
        let mut component = Self::default();
        let mut settings = Settings::default();
        match resolver.resolve(&section.elements, true) {
            Ok(stanza) => {
                for entry in stanza.entries() {
                    let fault = component.add(entry, &mut settings, resolver).err();
                    component.fault = component.fault.or(fault);
                }
            }
            Err(fault) => {
                component.fault = Some(fault);
                component.guess_folders(section);
            }
        }
        settings.ghc.extend_from_slice(extra);
        let fault = component.settle(settings, &section.origin).err();
        Self { fault: component.fault.or(fault), ..component }
    }

    pub fn lists(&self, module: &str) -> bool {
        self.exposed.contains(module) || self.hidden.contains(module)
    }

    /// So that its modules are found, and are then known to be in doubt.
    fn guess_folders(&mut self, section: &Section<'_>) {
        let fields = section.fields().filter(|field| field.name == "hs-source-dirs");
        self.folders.extend(fields.flat_map(Field::words).flatten().map(PathBuf::from));
    }

    /// Cabal ignores a field that it does not know, and no other changes what a module means.
    fn add(
        &mut self,
        Entry { field, is_tentative }: Entry<'_>,
        settings: &mut Settings,
        resolver: &mut Resolver<'_>,
    ) -> Result<(), Diagnostic> {
        match field.name.as_str() {
            "default-language" | "default-extensions" if !resolver.is_at_least([1, 10]) => {
                let message = "before cabal-version 1.10, only some versions of Cabal heed this";
                return Err(field.origin.diagnostic(message));
            }
            "default-language" => settings.language = field.names()?.pop(),
            "default-extensions" => settings.extensions.extend(field.names()?),
            "extensions" => settings.old_extensions.extend(field.names()?),
            "ghc-options" => settings.ghc.extend(field.options()?),
            "cpp-options" => self.options.cpp.extend(field.options()?),
            "include-dirs" => self.options.include_folders.extend(field.words()?),
            "hs-source-dirs" | "hs-source-dir" => {
                self.folders.extend(field.words()?.into_iter().map(PathBuf::from))
            }
            "exposed-modules" => self.exposed.extend(field.names()?),
            "other-modules" | "main-is" | "test-module" => self.hidden.extend(field.words()?),
            "reexported-modules" => {
                self.reexported.extend(field.entries().iter().map(|entry| reexport(entry)))
            }
            "mixins" | "signatures" => self.renames_modules |= !field.lines.is_empty(),
            "buildable" => self.is_disabled |= !field.boolean()?,
            "build-depends" => {
                for needed in field.dependencies()? {
                    if is_tentative {
                        self.tentative.push((self.dependencies.len(), field.origin.clone()));
                    }
                    self.dependencies.push(needed);
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn settle(&mut self, settings: Settings, origin: &Origin) -> Result<(), Diagnostic> {
        let Settings { language, old_extensions, extensions, ghc } = settings;
        let is_clear = is_order_clear(&old_extensions) && is_order_clear(&extensions);
        self.options.extensions.push(language.unwrap_or_else(|| "Haskell98".to_owned()));
        self.options.extensions.extend(old_extensions.into_iter().chain(extensions));
        self.options.read(&ghc);
        if self.folders.is_empty() {
            self.folders.push(PathBuf::new());
        }
        self.folders.extend(self.options.source_folders.iter().map(PathBuf::from));
        self.folders = IndexSet::<_>::from_iter(self.folders.drain(..)).into_iter().collect();
        if is_clear {
            return Ok(());
        }
        let message =
            "an extension is set, unset and set again, which versions of Cabal read differently";
        Err(origin.diagnostic(message))
    }
}

/// The name that an entry such as `base:Data.List as List` gives, and whether it is a new one.
fn reexport(entry: &str) -> (String, bool) {
    let name = entry.rsplit([' ', '\t', ':']).next().unwrap_or(entry);
    (name.to_owned(), entry.split_whitespace().count() > 1)
}

/// Whether the list comes to the same if only the first of equal settings is kept, as Cabal may do.
fn is_order_clear(extensions: &[String]) -> bool {
    fn outcome<'a>(settings: impl Iterator<Item = &'a String>) -> FxHashMap<&'a str, &'a String> {
        settings.map(|name| (name.strip_prefix("No").unwrap_or(name), name)).collect()
    }
    outcome(extensions.iter()) == outcome(IndexSet::<_>::from_iter(extensions).into_iter())
}
