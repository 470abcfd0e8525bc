//! A Haskell module or a package's folder as an input: the problem that imports its modules.

use std::io;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

pub(super) fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

pub(super) fn is_module(path: &Path) -> bool {
    has_extension(path, "hs") || has_extension(path, "lhs")
}

pub(super) fn is_hidden(entry: &DirEntry) -> bool {
    entry.depth() > 0 && entry.file_name().as_encoded_bytes().starts_with(b".")
}

/// Whether the folder itself has the description of a package or a project.
pub(super) fn is_package(folder: &Path) -> bool {
    let describes = |path: PathBuf| {
        has_extension(&path, "cabal")
            || path.ends_with("cabal.project")
            || path.ends_with("package.yaml")
    };
    folder.read_dir().is_ok_and(|entries| entries.flatten().any(|entry| describes(entry.path())))
}

/// The modules below a folder, less what a build has left there and the build's own script.
pub(super) fn modules(folder: &Path) -> impl Iterator<Item = walkdir::Result<PathBuf>> {
    let is_built = |entry: &DirEntry| {
        let name = entry.file_name().to_string_lossy();
        let is_output = name == "dist" || name.starts_with("dist-");
        entry.depth() > 0 && entry.file_type().is_dir() && is_output
    };
    let is_wanted = |path: &PathBuf| is_module(path) && path.is_file() && !is_build_script(path);
    WalkDir::new(folder)
        .sort_by_file_name()
        .into_iter()
        .filter_entry(move |entry| !is_hidden(entry) && !is_built(entry))
        .map(|entry| entry.map(DirEntry::into_path))
        .filter(move |found| found.as_ref().map_or(true, is_wanted))
}

/// A `Setup.hs` further down is a module like any other.
fn is_build_script(path: &Path) -> bool {
    path.file_stem().is_some_and(|stem| stem == "Setup") && path.parent().is_some_and(is_package)
}

/// Where the problem is taken to stand. Its imports are relative to that, and it is named after that.
pub(super) fn place(path: &Path) -> PathBuf {
    if !path.is_dir() {
        return path.to_owned();
    }
    let full = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    path.join(full.file_name().unwrap_or("package".as_ref())).with_added_extension("eqs")
}

/// The text of the problem.
pub(super) fn imports(path: &Path) -> io::Result<String> {
    let (folder, modules) = match path.metadata()?.is_dir() {
        true => (path, modules(path).collect::<Result<_, _>>()?),
        false => (path.parent().unwrap_or(path), vec![path.to_owned()]),
    };
    let import = |module: &PathBuf| {
        let relative = module.strip_prefix(folder).unwrap_or(module).to_string_lossy();
        format!("import \"{}\"\n", relative.replace('\\', "\\\\").replace('"', "\\\""))
    };
    Ok(modules.iter().map(import).collect())
}
