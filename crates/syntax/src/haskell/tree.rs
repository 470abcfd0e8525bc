//! Finds and reads the modules that an import leads to.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cpp::Environment;
use super::extensions::Extensions;
use super::module::Module;
use super::prepare::prepare;
use super::project::{Packages, Provider, Target};
use super::versions::{Range, boot_libraries};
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

/// A folder of modules, with the library that it is a source folder of.
type Folder = (PathBuf, Option<Target>);

#[derive(Default)]
struct Place {
    /// The component that builds it, which is the first to say what its imports mean.
    target: Option<Target>,
    /// Where its imports are looked for next, before the folders that were given.
    folders: Rc<[Folder]>,
    /// The length of the chain of imports that leads to it.
    depth: usize,
}

enum Found {
    File(PathBuf, Option<Target>),
    Library,
    Nothing,
    /// Cabal gives its name to a module that famsat does not look for.
    Renamed,
}

struct Tree<'a> {
    definitions: &'a mut Definitions,
    search: &'a ImportOptions,
    files: &'a dyn Files,
    packages: Packages<'a>,
    /// The folders that were given, with those that their packages name.
    given: Vec<Folder>,
    /// The same, for CPP to look in.
    headers: Vec<PathBuf>,
    /// The folders for the imports of the `.eqs` files in a folder.
    beside: FxHashMap<PathBuf, Rc<[Folder]>>,
    /// The versions of packages for a module that is in none.
    boot: Vec<(String, Range)>,
    modules: Vec<Module>,
    places: Vec<Place>,
    /// The position of each module, by its canonical path, or by its name if it is one of GHC's.
    known: FxHashMap<PathBuf, Option<usize>>,
    names: FxHashSet<String>,
    missing: FxHashSet<String>,
    /// A fault of a package is one of each of its modules, and is told once.
    told: FxHashSet<Diagnostic>,
}

/// The modules, and for each root its position among them, unless it could not be read. A module that is
/// imported by name is imported by a root that has nothing else.
pub(super) fn read_all(
    roots: &[Root],
    search: &ImportOptions,
    definitions: &mut Definitions,
) -> (Vec<Module>, Vec<Option<usize>>) {
    let (given, headers, beside, modules, places, known, names, missing, told) = Default::default();
    let interrupt = definitions.builder.interrupt.clone();
    let boot = boot_libraries(search.ghc).into_iter().map(|(name, range)| (name.into(), range));
    let mut tree = Tree {
        definitions,
        search,
        files: &*search.files,
        packages: Packages::new(search, interrupt.clone()),
        given,
        headers,
        beside,
        boot: boot.collect(),
        modules,
        places,
        known,
        names,
        missing,
        told,
    };
    tree.given = search.include.iter().flat_map(|folder| tree.folders_at(folder)).collect();
    tree.headers = tree.given.iter().map(|(folder, _)| folder.clone()).collect();
    let positions: Vec<Option<usize>> = roots.iter().map(|root| tree.root(root)).collect();
    let mut next = 0;
    while next < tree.modules.len() && !interrupt.is_due() {
        let mut imports = std::mem::take(&mut tree.modules[next].imports);
        for import in imports.iter_mut().take_while(|_| !interrupt.is_due()) {
            import.target = tree.find(next, import);
        }
        tree.modules[next].imports = imports;
        next += 1;
    }
    tree.definitions.builder.warnings.append(&mut tree.packages.warnings);
    (tree.modules, positions)
}

impl Tree<'_> {
    /// The folder, and the source folders of the package or the project that is in it.
    fn folders_at(&mut self, folder: &Path) -> Vec<Folder> {
        let mut folders = vec![(folder.to_owned(), None)];
        folders.extend(self.packages.libraries_at(folder).iter().flat_map(folders_of));
        folders
    }

    fn folders_beside(&mut self, folder: &Path) -> Rc<[Folder]> {
        if let Some(known) = self.beside.get(folder) {
            return Rc::clone(known);
        }
        let mut folders = self.folders_at(folder);
        folders.extend(self.packages.libraries_around(folder).iter().flat_map(folders_of));
        Rc::clone(self.beside.entry(folder.to_owned()).or_insert(folders.into()))
    }

    fn root(&mut self, root: &Root) -> Option<usize> {
        match root {
            Root::File(path, origin) => self.file(path, None, origin, 1),
            Root::Named(import, folder) => {
                let folders = folder.as_ref().map(|folder| self.folders_beside(folder));
                self.modules.push(Module {
                    imports: vec![Import::clone(import)],
                    ..Module::empty("", import.origin.file)
                });
                self.places
                    .push(Place { folders: folders.unwrap_or_default(), ..Place::default() });
                Some(self.modules.len() - 1)
            }
        }
    }

    fn locate(&mut self, from: usize, module: &str) -> Found {
        let relative: PathBuf = module.split('.').collect();
        // With the name of a package, a module may import another of its own name.
        let own = Path::new(self.modules[from].unit.file.as_str());
        let look = |(folder, target): &Folder| {
            let paths = ["hs", "lhs"].map(|end| folder.join(&relative).with_extension(end));
            let path = paths.into_iter().find(|path| path != own && self.files.is_file(path))?;
            Some(Found::File(path, target.clone()))
        };
        let within = |target: &Target| folders_of(target).find_map(|folder| look(&folder));
        let place = &self.places[from];
        if let Some(target) = &place.target {
            if let Some(found) = within(target) {
                return found;
            }
            match self.packages.provider(target, module) {
                Provider::Library(library) => return within(&library).unwrap_or(Found::Nothing),
                Provider::Unknown => return Found::Renamed,
                Provider::Other => {}
            }
        }
        let mut all = place.folders.iter().chain(&self.given);
        // Several libraries may share a folder, or each have a module of this name.
        let mut listing = all.clone().filter(|(_, target)| {
            target.as_ref().is_none_or(|target| target.component().lists(module))
        });
        let unlisted = || all.find_map(|(folder, _)| look(&(folder.clone(), None)));
        match listing.find_map(look).or_else(unlisted) {
            Some(found) => found,
            None if library::is_module(module) => Found::Library,
            None => Found::Nothing,
        }
    }

    fn find(&mut self, from: usize, import: &Import) -> Option<usize> {
        let advice = match self.locate(from, &import.module) {
            Found::File(path, target) => {
                return self.file(&path, target, &import.origin, self.places[from].depth + 1);
            }
            Found::Library => return self.library(&import.module),
            Found::Nothing => "give its folder with -i",
            Found::Renamed => {
                "famsat does not follow Cabal's mixins, signatures and renamed modules"
            }
        };
        let message = format!("the module `{}` was not found; {advice}", import.module);
        let fault = import.origin.diagnostic(message);
        if self.modules[from].name.is_empty() {
            self.definitions.faults.push(fault);
        } else if self.missing.insert(import.module.to_string()) {
            self.definitions.builder.warnings.push(fault.about(&format!("`{}`", import.module)));
        }
        None
    }

    /// `target` builds the file, if that is known from where it was found.
    fn file(
        &mut self,
        path: &Path,
        target: Option<Target>,
        origin: &Origin,
        depth: usize,
    ) -> Option<usize> {
        let identity = self.files.canonical(path).unwrap_or_else(|| path.to_owned());
        if let Some(&known) = self.known.get(&identity) {
            return known;
        }
        let read = self
            .read(path, &identity, target, origin, depth)
            .map_err(|fault| self.definitions.faults.push(fault));
        let position = read.ok().map(|(mut module, place)| {
            // Two files may both be `Main`, and their declarations must stay apart.
            if !self.names.insert(module.name.clone()) || library::is_module(&module.name) {
                module.suffix = self.modules.len().to_string();
            }
            self.modules.push(module);
            self.places.push(place);
            self.modules.len() - 1
        });
        self.known.insert(identity, position);
        position
    }

    fn read(
        &mut self,
        path: &Path,
        identity: &Path,
        target: Option<Target>,
        origin: &Origin,
        depth: usize,
    ) -> Result<(Module, Place), Diagnostic> {
        if depth > MAX_IMPORT_DEPTH {
            return Err(origin.diagnostic(format!(
                "imports are nested more than {MAX_IMPORT_DEPTH} deep, the limit"
            )));
        }
        let mut warnings = Vec::new();
        let text = read_import(self.files, path, origin, &mut warnings)?;
        let folder = path.parent().unwrap_or(Path::new(""));
        let chosen = target.map(|target| (target, None));
        let (target, fault) = chosen.or_else(|| self.packages.target_of(folder, identity)).unzip();
        let turned = target.as_ref().and_then(|own| self.packages.excluded_member(&own.package));
        let fault = fault.flatten().or(turned);
        let module = self.parse(path, text, target.as_ref(), fault, &mut warnings);
        warnings.retain(|warning| self.told.insert(warning.clone()));
        self.definitions.builder.warnings.append(&mut warnings);
        let folders = Rc::new([(source_root(self.files, folder, &module.name), None)]);
        Ok((module, Place { target, folders, depth }))
    }

    fn parse(
        &mut self,
        path: &Path,
        text: String,
        target: Option<&Target>,
        fault: Option<Diagnostic>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Module {
        let package = target.map(|target| &*target.package);
        let component = target.map(Target::component);
        let dependencies = target.map(|target| self.packages.dependencies(target));
        let beside = path.parent().unwrap_or(Path::new(""));
        let environment = Environment {
            search: self.search,
            interrupt: &self.definitions.builder.interrupt,
            folder: package.map_or(beside, |package| &package.folder).to_owned(),
            given: &self.headers,
            versions: dependencies.as_ref().map_or(&self.boot, |own| &own.versions),
            own_version: package.and_then(|package| package.version.as_deref()),
            is_closed: package.is_some_and(|package| !package.has_script),
        };
        let options = component.map(|own| own.options.clone()).unwrap_or_default();
        let extensions = Extensions(options.extensions.clone());
        let fault = component.and_then(|own| own.fault.clone()).or(fault);
        let prepared = prepare(path, text, options, fault, &environment, warnings);
        let file = FileName::new(path.to_string_lossy());
        Module {
            package: package.map(|package| package.file),
            ..Module::read(file, prepared, extensions, warnings)
        }
    }

    fn library(&mut self, name: &str) -> Option<usize> {
        *self.known.entry(name.into()).or_insert_with(|| {
            self.modules
                .push(Module { is_library: true, ..Module::empty(name, FileName::new(LIBRARIES)) });
            self.places.push(Place::default());
            Some(self.modules.len() - 1)
        })
    }
}

fn folders_of(target: &Target) -> impl Iterator<Item = Folder> {
    target.folders().map(|folder| (folder, Some(target.clone())))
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
