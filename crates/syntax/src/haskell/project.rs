//! Finds the component that a module belongs to, and so its options and the modules that it may import.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::cabal::{Component, Package, Project};
use super::versions::{Range, boot_libraries, is_tied_to_ghc};
use crate::error::{Cite, Diagnostic, Origin};
use crate::files::Files;
use crate::limits::Interrupt;
use crate::resolve::context::ImportOptions;

/// One component of a package.
#[derive(Clone)]
pub(super) struct Target {
    pub package: Rc<Package>,
    position: usize,
}

impl Target {
    fn all(package: &Rc<Package>) -> impl Iterator<Item = Self> {
        (0..package.components.len()).map(|position| Self { package: Rc::clone(package), position })
    }

    pub fn component(&self) -> &Component {
        &self.package.components[self.position]
    }

    pub fn folders(&self) -> impl Iterator<Item = PathBuf> {
        self.component().folders.iter().map(|folder| self.package.folder.join(folder))
    }

    fn key(&self) -> (*const Package, usize) {
        (Rc::as_ptr(&self.package), self.position)
    }
}

/// What a component depends on.
pub(super) struct Dependencies {
    /// Those of its own package and of its project.
    libraries: Vec<Target>,
    pub versions: Vec<(String, Range)>,
}

/// Who has a module that is not in the importing component's own folders.
pub(super) enum Provider {
    Library(Target),
    /// Cabal gives the name to a module that famsat does not look for.
    Unknown,
    /// No package that famsat has read.
    Other,
}

type Members = Rc<IndexMap<String, Rc<Package>>>;

/// The `.cabal` files and projects that have been looked for.
pub(super) struct Packages<'a> {
    search: &'a ImportOptions,
    interrupt: Interrupt,
    /// By canonical folders, as are the projects.
    packages: FxHashMap<PathBuf, Option<Rc<Package>>>,
    projects: FxHashMap<PathBuf, Rc<Project>>,
    nearest: FxHashMap<PathBuf, Option<Rc<Package>>>,
    members: FxHashMap<PathBuf, Members>,
    dependencies: FxHashMap<(*const Package, usize), Rc<Dependencies>>,
    /// For each package, the components that have each canonical source folder.
    sources: FxHashMap<*const Package, FxHashMap<PathBuf, Vec<Target>>>,
    pub warnings: Vec<Diagnostic>,
}

/// The folder and those above it, spelt from where it is spelt from.
fn upwards(files: &dyn Files, folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let depth = files.canonical(folder).map_or(0, |full| full.ancestors().count());
    let parent = |folder: &PathBuf| {
        Some(
            folder
                .file_name()
                .and(folder.parent())
                .map_or_else(|| folder.join(".."), Path::to_owned),
        )
    };
    std::iter::successors(Some(folder.to_owned()), parent).take(depth)
}

impl<'a> Packages<'a> {
    pub fn new(search: &'a ImportOptions, interrupt: Interrupt) -> Self {
        let (packages, projects, nearest, members, dependencies, sources, warnings) =
            Default::default();
        Self {
            search,
            interrupt,
            packages,
            projects,
            nearest,
            members,
            dependencies,
            sources,
            warnings,
        }
    }

    /// The package whose `.cabal` file is in this very folder. `project` lists it, if that is known.
    fn at(&mut self, folder: &Path, project: Option<&Rc<Project>>) -> Option<Rc<Package>> {
        let files = &*self.search.files;
        let identity = files.canonical(folder)?;
        if let Some(known) = self.packages.get(&identity) {
            return known.clone();
        }
        let mut paths: Vec<PathBuf> = files.list(folder).iter().map(|n| folder.join(n)).collect();
        paths.retain(|path| {
            path.extension().is_some_and(|end| end == "cabal") && files.is_file(path)
        });
        paths.sort();
        let mut package = None;
        if !paths.is_empty() {
            // A project that is not understood may list any package below it.
            let project = project.cloned().or_else(|| {
                let nearest = upwards(files, folder).find_map(|root| self.project_at(&root));
                let Some(nearest) = nearest else {
                    // Without a `cabal.project`, Cabal still reads the `.freeze` and `.local` files.
                    let mut implicit = Project::read(folder, self.search, &self.interrupt);
                    implicit.members.insert(identity.clone(), folder.to_owned());
                    return Some(Rc::new(implicit));
                };
                let is_member = nearest.fault.is_some() || nearest.members.contains_key(&identity);
                is_member.then_some(nearest)
            });
            let read =
                Package::read(&paths, project, self.search, &self.interrupt, &mut self.warnings);
            package = Some(Rc::new(read));
        }
        self.packages.insert(identity, package.clone());
        package
    }

    /// The nearest package at or above this folder.
    fn around(&mut self, folder: &Path) -> Option<Rc<Package>> {
        if let Some(known) = self.nearest.get(folder) {
            return known.clone();
        }
        let found = upwards(&*self.search.files, folder).find_map(|above| self.at(&above, None));
        self.nearest.insert(folder.to_owned(), found.clone());
        found
    }

    fn project_at(&mut self, root: &Path) -> Option<Rc<Project>> {
        if !self.search.files.is_file(&root.join("cabal.project")) {
            return None;
        }
        let known = self.projects.entry(self.search.files.canonical(root)?);
        let read = || Rc::new(Project::read(root, self.search, &self.interrupt));
        Some(Rc::clone(known.or_insert_with(read)))
    }

    /// The packages of a project, by name.
    fn members(&mut self, project: &Rc<Project>) -> Members {
        if let Some(known) = self.members.get(&project.root) {
            return Rc::clone(known);
        }
        let interrupt = self.interrupt.clone();
        let folders = project.members.values().take_while(|_| !interrupt.is_due());
        let packages = folders.filter_map(|folder| self.at(folder, Some(project)));
        let members: Members = Rc::new(packages.map(|own| (own.name.clone(), own)).collect());
        self.members.insert(project.root.clone(), Rc::clone(&members));
        members
    }

    /// The libraries of the package and of the project in this very folder.
    pub fn libraries_at(&mut self, folder: &Path) -> Vec<Target> {
        let members = self.project_at(folder).map(|project| self.members(&project));
        let others = members.iter().flat_map(|members| members.values().cloned());
        self.at(folder, None).into_iter().chain(others).flat_map(|own| libraries(&own)).collect()
    }

    /// The libraries of the nearest package at or above this folder.
    pub fn libraries_around(&mut self, folder: &Path) -> Vec<Target> {
        self.around(folder).as_ref().map_or_else(Vec::new, libraries)
    }

    /// The component that builds a file in `folder` whose canonical path is `file`, and why that is in
    /// doubt, if it is. One that lists the module goes before one that only has its folder.
    pub fn target_of(
        &mut self,
        folder: &Path,
        file: &Path,
    ) -> Option<(Target, Option<Diagnostic>)> {
        let package = self.around(folder)?;
        let files = &*self.search.files;
        let sources = self.sources.entry(Rc::as_ptr(&package));
        let sources = sources.or_insert_with(|| source_folders(files, &package));
        let mut fits = Vec::new();
        for (depth, source) in file.ancestors().enumerate() {
            for target in sources.get(source).into_iter().flatten() {
                let own = target.component();
                let is_listed = lists(own, file.strip_prefix(source).unwrap_or(file));
                let is_main = own.library.as_ref() == Some(&package.name);
                fits.push((
                    (own.is_disabled, !is_listed, depth, own.library.is_none(), !is_main),
                    target,
                ));
            }
        }
        let best = fits.iter().map(|(fit, _)| *fit).min();
        fits.retain(|(fit, _)| Some(*fit) == best);
        // A component that is not understood may have any folder, and may list the module.
        let is_listed = best.is_some_and(|(_, is_unlisted, ..)| !is_unlisted);
        if !is_listed
            && let Some(broken) = Target::all(&package).find(|own| own.component().fault.is_some())
        {
            return Some((broken, None));
        }
        let target = fits.first()?.1;
        let differs =
            |other: &Target| !other.component().options.agrees_with(&target.component().options);
        let fault = fits.iter().any(|(_, other)| differs(other)).then(|| {
            let message = format!("components with different options build `{}`", file.display());
            Origin::at(package.file, 1, 1).diagnostic(message)
        });
        Some((target.clone(), fault))
    }

    /// A bound under an automatic flag that excludes another package of the project.
    pub fn excluded_member(&mut self, package: &Package) -> Option<Diagnostic> {
        let members = self.members(package.project.as_ref()?);
        package.turned_flag(|needed| {
            let version = members.get(&needed.package).and_then(|own| own.version.as_deref());
            version.is_some_and(|version| !needed.versions.meets(&Range::exactly(version)))
        })
    }

    pub fn dependencies(&mut self, target: &Target) -> Rc<Dependencies> {
        if let Some(known) = self.dependencies.get(&target.key()) {
            return Rc::clone(known);
        }
        let package = &target.package;
        let members = package.project.as_ref().map(|own| self.members(own)).unwrap_or_default();
        let local =
            |name: &str| if name == package.name { Some(package) } else { members.get(name) };
        let mut libraries = Vec::new();
        let mut bounds = IndexMap::from([(package.name.as_str(), Range::any())]);
        for needed in &target.component().dependencies {
            let is_needed = |other: &Target| {
                other
                    .component()
                    .library
                    .as_ref()
                    .is_some_and(|name| needed.libraries.contains(name))
            };
            libraries
                .extend(local(&needed.package).into_iter().flat_map(Target::all).filter(is_needed));
            let known = bounds.entry(&needed.package).or_insert_with(Range::any);
            known.narrow(&needed.versions);
        }
        let boot = boot_libraries(self.search.ghc);
        let version = |(name, bounds): (&str, Range)| {
            let shipped = boot.iter().find(|(own, _)| *own == name).map(|(_, range)| range);
            let versions = match local(name) {
                Some(own) => own.version.as_deref().map_or_else(Range::any, Range::exactly),
                None => external_versions(package, name, bounds, shipped),
            };
            (name.to_owned(), versions)
        };
        let versions = bounds.into_iter().map(version).collect();
        let found = Rc::new(Dependencies { libraries, versions });
        self.dependencies.insert(target.key(), Rc::clone(&found));
        found
    }

    pub fn provider(&mut self, importer: &Target, module: &str) -> Provider {
        let (mut pending, mut seen) = (vec![importer.clone()], FxHashSet::default());
        while let Some(target) = pending.pop() {
            if target.component().renames_modules {
                return Provider::Unknown;
            }
            for library in &self.dependencies(&target).libraries {
                let own = library.component();
                match own.reexported.get(module) {
                    _ if own.exposed.contains(module) => return Provider::Library(library.clone()),
                    Some(true) => return Provider::Unknown,
                    Some(false) if seen.insert(library.key()) => pending.push(library.clone()),
                    _ => {}
                }
            }
        }
        Provider::Other
    }
}

/// The main library comes first.
fn libraries(package: &Rc<Package>) -> Vec<Target> {
    let mut all: Vec<Target> = Target::all(package).collect();
    all.retain(|target| target.component().library.is_some() || target.component().fault.is_some());
    all.sort_by_key(|target| target.component().library.as_ref() != Some(&package.name));
    all
}

fn source_folders(files: &dyn Files, package: &Rc<Package>) -> FxHashMap<PathBuf, Vec<Target>> {
    let mut sources: FxHashMap<PathBuf, Vec<Target>> = FxHashMap::default();
    for target in Target::all(package) {
        for folder in target.folders().filter_map(|folder| files.canonical(&folder)) {
            sources.entry(folder).or_default().push(target.clone());
        }
    }
    sources
}

/// `path` leads from one of the component's source folders to a file.
fn lists(component: &Component, path: &Path) -> bool {
    let module = path.with_extension("").to_string_lossy().replace(['/', '\\'], ".");
    component.lists(&module) || component.lists(&path.to_string_lossy())
}

/// Cabal keeps a library that comes with GHC unless something excludes it.
fn external_versions(user: &Package, name: &str, bounds: Range, shipped: Option<&Range>) -> Range {
    let project = user.project.as_deref();
    let mut allowed =
        if project.is_some_and(|own| own.relaxes_bounds) { Range::any() } else { bounds };
    if let Some(constraint) = project.and_then(|own| own.constraints.get(name)) {
        allowed.narrow(constraint);
    }
    let is_kept = |shipped: &Range| {
        let mut needs = user.components.iter().flat_map(|component| &component.dependencies);
        allowed.meets(shipped)
            && needs.all(|needed| needed.package != name || needed.versions.meets(shipped))
            && !project.is_some_and(|own| own.has_remote_import)
    };
    match shipped {
        Some(shipped) if is_tied_to_ghc(name) || is_kept(shipped) => shipped.clone(),
        _ => allowed,
    }
}
