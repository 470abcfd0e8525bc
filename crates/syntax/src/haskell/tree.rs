//! Finds and reads the modules that an import leads to.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::cpp::Preprocessor;
use super::extensions::Extensions;
use super::literate::unlit;
use super::macros::Macros;
use super::module::Module;
use super::project::Packages;
use crate::error::{Cite, Diagnostic, FileName, LIBRARIES, Origin};
use crate::files::Files;
use crate::lex::decode::read_import;
use crate::limits::MAX_IMPORT_DEPTH;
use crate::parse::interface::Import;
use crate::resolve::context::ImportOptions;
use crate::resolve::definitions::Definitions;
use crate::resolve::library;

/// What an `.eqs` file imports.
pub(crate) enum Root {
    File(PathBuf, Origin),
    /// A module's name, with the folder of the importing file unless that may read no other.
    Named(Box<Import>, Option<PathBuf>),
}

struct Place {
    /// Where its imports are looked for, before those that were given.
    folders: Vec<PathBuf>,
    /// The length of the chain of imports that leads to it.
    depth: usize,
}

struct Tree<'a> {
    definitions: &'a mut Definitions,
    search: &'a ImportOptions,
    files: &'a dyn Files,
    packages: Packages<'a>,
    /// The folders that were given, with those that their packages name.
    given: Vec<PathBuf>,
    modules: Vec<Module>,
    places: Vec<Place>,
    /// The position of each module, by its canonical path, or by its name if it is one of GHC's.
    known: FxHashMap<PathBuf, Option<usize>>,
    names: FxHashSet<String>,
    missing: FxHashSet<String>,
}

/// The modules, and for each root its position among them, unless it could not be read. A module that is
/// imported by name is imported by a root that has nothing else.
pub(super) fn read_all(
    roots: &[Root],
    search: &ImportOptions,
    definitions: &mut Definitions,
) -> (Vec<Module>, Vec<Option<usize>>) {
    let (given, modules, places, known, names, missing) = Default::default();
    let mut tree = Tree {
        definitions,
        search,
        files: &*search.files,
        packages: Packages::new(&*search.files, search.ghc),
        given,
        modules,
        places,
        known,
        names,
        missing,
    };
    tree.given = search.include.iter().flat_map(|folder| tree.folders_at(folder)).collect();
    let positions: Vec<Option<usize>> = roots.iter().map(|root| tree.root(root)).collect();
    let mut next = 0;
    while next < tree.modules.len() && !tree.definitions.builder.interrupt.is_due() {
        let mut imports = std::mem::take(&mut tree.modules[next].imports);
        for import in &mut imports {
            import.target = tree.find(next, import);
        }
        tree.modules[next].imports = imports;
        next += 1;
    }
    (tree.modules, positions)
}

impl Tree<'_> {
    /// The folder, and the source folders of the package or the project that is in it.
    fn folders_at(&mut self, folder: &Path) -> Vec<PathBuf> {
        let is_project = self.files.is_file(&folder.join("cabal.project"));
        let project = is_project.then(|| self.packages.project(folder));
        let packages = self
            .packages
            .at(folder)
            .into_iter()
            .chain(project.iter().flat_map(|packages| packages.iter().cloned()));
        [folder.to_owned()]
            .into_iter()
            .chain(packages.flat_map(|package| Vec::from_iter(package.library_folders())))
            .collect()
    }

    fn root(&mut self, root: &Root) -> Option<usize> {
        match root {
            Root::File(path, origin) => self.file(path, origin, 1),
            Root::Named(import, folder) => {
                let mut folders =
                    folder.as_ref().map_or_else(Vec::new, |folder| self.folders_at(folder));
                let package = folder.as_ref().and_then(|folder| self.packages.around(folder));
                folders.extend(package.iter().flat_map(|package| package.library_folders()));
                self.modules.push(Module {
                    imports: vec![Import::clone(import)],
                    ..Module::empty("", import.origin.file)
                });
                self.places.push(Place { folders, depth: 0 });
                Some(self.modules.len() - 1)
            }
        }
    }

    fn find(&mut self, from: usize, import: &Import) -> Option<usize> {
        let Place { ref folders, depth } = self.places[from];
        let relative: PathBuf = import.module.split('.').collect();
        let mut candidates = folders.iter().chain(&self.given).flat_map(|folder| {
            ["hs", "lhs"].map(|extension| folder.join(&relative).with_extension(extension))
        });
        // With the name of a package, a module may import another of its own name.
        let own = Path::new(self.modules[from].unit.file.as_str());
        if let Some(path) = candidates.find(|path| path != own && self.files.is_file(path)) {
            return self.file(&path, &import.origin, depth + 1);
        } else if library::is_module(&import.module) {
            return self.library(&import.module);
        }
        let fault = import.origin.diagnostic(format!(
            "the module `{}` was not found; give its folder with -i",
            import.module
        ));
        if self.modules[from].name.is_empty() {
            self.definitions.faults.push(fault);
        } else if self.missing.insert(import.module.to_string()) {
            self.definitions.builder.warnings.push(fault.about(&format!("`{}`", import.module)));
        }
        None
    }

    fn file(&mut self, path: &Path, origin: &Origin, depth: usize) -> Option<usize> {
        let identity = self.files.canonical(path).unwrap_or_else(|| path.to_owned());
        if let Some(&known) = self.known.get(&identity) {
            return known;
        }
        let read = self
            .read(path, &identity, origin, depth)
            .map_err(|fault| self.definitions.faults.push(fault));
        let position = read.ok().map(|(mut module, folders)| {
            // Two files may both be `Main`, and their declarations must stay apart.
            if !self.names.insert(module.name.clone()) || library::is_module(&module.name) {
                module.suffix = self.modules.len().to_string();
            }
            self.modules.push(module);
            self.places.push(Place { folders, depth });
            self.modules.len() - 1
        });
        self.known.insert(identity, position);
        position
    }

    /// The module, and the folders of its imports.
    fn read(
        &mut self,
        path: &Path,
        identity: &Path,
        origin: &Origin,
        depth: usize,
    ) -> Result<(Module, Vec<PathBuf>), Diagnostic> {
        if depth > MAX_IMPORT_DEPTH {
            return Err(origin.diagnostic(format!(
                "imports are nested more than {MAX_IMPORT_DEPTH} deep, the limit"
            )));
        }
        let warnings = &mut self.definitions.builder.warnings;
        let mut text = read_import(self.files, path, origin, warnings)?;
        if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("lhs")) {
            text = unlit(&text);
        }
        let folder = path.parent().unwrap_or(Path::new(""));
        let package = self.packages.around(folder);
        let built = package
            .as_deref()
            .and_then(|package| Some((package, package.component_of(self.files, identity)?)));
        let mut macros = Macros::new(self.search.ghc, built.is_some());
        let own_flags = built.iter().flat_map(|(_, component)| component.flags("-D"));
        own_flags
            .chain(self.search.defines.iter().map(String::as_str))
            .for_each(|flag| macros.define_by_flag(flag));
        let headers = built.iter().flat_map(|(package, component)| {
            component.words("include-dirs").map(|folder| package.folder.join(folder))
        });
        let folders = headers.chain(self.given.iter().cloned()).collect();
        let file = FileName::new(path.to_string_lossy());
        let prepared = Preprocessor { files: self.files, macros, folders, warnings, included: 0 }
            .run(&text, file);
        let extensions =
            Extensions(built.map_or_else(Vec::new, |(_, component)| component.extensions()));
        let module = Module {
            package: built.map(|(package, _)| package.file),
            ..Module::read(file, prepared, extensions, warnings)
        };
        let mut folders = vec![source_root(self.files, folder, &module.name)];
        folders.extend(
            built
                .into_iter()
                .flat_map(|(package, component)| self.packages.folders(package, component)),
        );
        Ok((module, folders))
    }

    fn library(&mut self, name: &str) -> Option<usize> {
        *self.known.entry(name.into()).or_insert_with(|| {
            self.modules
                .push(Module { is_library: true, ..Module::empty(name, FileName::new(LIBRARIES)) });
            self.places.push(Place { folders: Vec::new(), depth: 0 });
            Some(self.modules.len() - 1)
        })
    }
}

/// `A.B.C` in `src/A/B` has the root `src`.
fn source_root(files: &dyn Files, folder: &Path, module: &str) -> PathBuf {
    let mut root = folder.to_owned();
    for part in module.rsplit('.').skip(1) {
        if root.ends_with(part) {
            root.pop();
        } else if files.canonical(&root).is_some_and(|full| full.ends_with(part)) {
            root.push("..");
        }
    }
    root
}
