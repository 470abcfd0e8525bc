//! Finds the package that a module belongs to, and so the folders of its imports.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::cabal::{Component, Package, project_packages};
use crate::error::Origin;
use crate::files::Files;
use crate::lex::decode::read_import;
use crate::resolve::context::Version;

/// The `.cabal` files that have been looked for, by their folders.
pub(super) struct Packages<'a> {
    files: &'a dyn Files,
    ghc: Version,
    known: FxHashMap<PathBuf, Option<Rc<Package>>>,
    projects: FxHashMap<PathBuf, Rc<[Rc<Package>]>>,
}

fn read(files: &dyn Files, path: &Path) -> Option<String> {
    read_import(files, path, &Origin::api(), &mut Vec::new()).ok()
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
    pub fn new(files: &'a dyn Files, ghc: Version) -> Self {
        Self { files, ghc, known: FxHashMap::default(), projects: FxHashMap::default() }
    }

    /// The package whose `.cabal` file is in this very folder.
    pub fn at(&mut self, folder: &Path) -> Option<Rc<Package>> {
        let Self { files, ghc, .. } = *self;
        let find = || {
            let path = files
                .list(folder)
                .into_iter()
                .map(|name| folder.join(name))
                .filter(|path| {
                    path.extension().is_some_and(|end| end == "cabal") && files.is_file(path)
                })
                .min()?;
            Some(Rc::new(Package::read(&path, &read(files, &path)?, ghc)))
        };
        self.known.entry(folder.to_owned()).or_insert_with(find).clone()
    }

    /// The nearest package at or above this folder.
    pub fn around(&mut self, folder: &Path) -> Option<Rc<Package>> {
        upwards(self.files, folder).find_map(|folder| self.at(&folder))
    }

    /// Where a component finds modules: in its own folders, its package's libraries, and those of the
    /// packages that it depends on in the same `cabal.project`.
    pub fn folders(&mut self, package: &Package, component: &Component) -> Vec<PathBuf> {
        let is_needed = |other: &&Rc<Package>| {
            let is_end = |c: char| !c.is_alphanumeric() && c != '-';
            component
                .words("build-depends")
                .any(|word| word.split(is_end).next() == Some(&other.name))
        };
        let project = self.project(&package.folder);
        let needed = project.iter().filter(is_needed).flat_map(|other| other.library_folders());
        package
            .source_folders(component)
            .into_iter()
            .chain(package.library_folders())
            .chain(needed)
            .collect()
    }

    /// The packages of the nearest `cabal.project` at or above this folder.
    pub fn project(&mut self, folder: &Path) -> Rc<[Rc<Package>]> {
        if let Some(known) = self.projects.get(folder) {
            return Rc::clone(known);
        }
        let mut packages = Vec::new();
        if let Some((root, text)) = upwards(self.files, folder)
            .find_map(|root| read(self.files, &root.join("cabal.project")).map(|text| (root, text)))
        {
            for listed in project_packages(&text) {
                let listed = listed
                    .rsplit_once('/')
                    .filter(|(_, last)| last.ends_with(".cabal"))
                    .map_or(&*listed, |(folder, _)| folder);
                match listed.trim_end_matches('/').strip_suffix('*') {
                    None => packages.extend(self.at(&root.join(listed))),
                    Some(parent) => {
                        let parent = root.join(parent);
                        let names = self.files.list(&parent).into_iter();
                        let mut folders: Vec<PathBuf> =
                            names.map(|name| parent.join(name)).collect();
                        folders.sort();
                        packages.extend(folders.iter().filter_map(|folder| self.at(folder)));
                    }
                }
            }
        }
        Rc::clone(self.projects.entry(folder.to_owned()).or_insert(packages.into()))
    }
}
