//! Finds and reads the modules that an import leads to.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::interface::{Import, Listed};
use super::module::Module;
use super::source::unlit;
use crate::error::{Diagnostic, FileName, Origin};
use crate::limits::{Interrupt, MAX_IMPORT_DEPTH};
use crate::syntax::decode::read_import;
use crate::syntax::definitions::Definitions;
use crate::theory::Builder;

const BASE: &str = include_str!("base.txt");

struct Tree<'a> {
    definitions: &'a mut Definitions,
    modules: Vec<Module>,
    /// For each module, the folder that its name is relative to, and the length of its import chain.
    places: Vec<(PathBuf, usize)>,
    /// By canonical path, or by name for a module of GHC's.
    known: FxHashMap<PathBuf, Option<usize>>,
    names: FxHashSet<String>,
}

/// The modules, and for each root its position among them, unless it could not be read.
pub(super) fn read_all(
    roots: &[(PathBuf, Origin)],
    include: &[PathBuf],
    definitions: &mut Definitions,
) -> (Vec<Module>, Vec<Option<usize>>) {
    let (modules, places, known, names) = Default::default();
    let mut tree = Tree { definitions, modules, places, known, names };
    let positions = roots.iter().map(|(path, origin)| tree.file(path, origin, 1)).collect();
    let mut next = 0;
    while next < tree.modules.len() {
        let mut imports = std::mem::take(&mut tree.modules[next].imports);
        for import in &mut imports {
            import.target = tree.find(next, import, include);
        }
        tree.modules[next].imports = imports;
        next += 1;
    }
    (tree.modules, positions)
}

impl Tree<'_> {
    fn find(&mut self, from: usize, import: &Import, include: &[PathBuf]) -> Option<usize> {
        let (root, depth) = self.places[from].clone();
        let relative: PathBuf = import.module.split('.').collect();
        let folders = std::iter::once(&root).chain(include).filter(|_| !self.modules[from].is_base);
        let mut candidates = folders.flat_map(|folder| {
            ["hs", "lhs"].map(|extension| folder.join(&relative).with_extension(extension))
        });
        if let Some(path) = candidates.find(|path| path.is_file()) {
            return self.file(&path, &import.origin, depth + 1);
        }
        let found = self.base(&import.module);
        let brings_types =
            import.hiding || import.list.as_ref().is_none_or(|list| !list.is_empty());
        if found.is_none() && brings_types {
            let message = format!(
                "the module `{}` was not found, so its names stand for unknown types; give its folder with -i",
                import.module
            );
            self.definitions.builder.warnings.push(import.origin.diagnostic(message));
        }
        found
    }

    fn file(&mut self, path: &Path, origin: &Origin, depth: usize) -> Option<usize> {
        let identity = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if let Some(&known) = self.known.get(&identity) {
            return known;
        }
        let module = self
            .read(path, origin, depth)
            .map_err(|fault| self.definitions.faults.push(fault))
            .ok();
        let position = module.map(|module| {
            // `A.B.C` in `src/A/B/C.hs` has the root `src`.
            let mut root = path.parent().unwrap_or(Path::new("")).to_owned();
            for folder in module.name.rsplit('.').skip(1) {
                if root.ends_with(folder) {
                    root.pop();
                } else if root.join(".").canonicalize().is_ok_and(|full| full.ends_with(folder)) {
                    root.push("..");
                }
            }
            self.add(module, root, depth)
        });
        self.known.insert(identity, position);
        position
    }

    fn read(&mut self, path: &Path, origin: &Origin, depth: usize) -> Result<Module, Diagnostic> {
        if depth > MAX_IMPORT_DEPTH {
            return Err(origin.diagnostic(format!(
                "imports are nested more than {MAX_IMPORT_DEPTH} deep, the limit"
            )));
        }
        let Builder { warnings, interrupt, .. } = &mut self.definitions.builder;
        let text = read_import(path, origin, warnings)?;
        let text =
            if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("lhs")) {
                unlit(&text)
            } else {
                text
            };
        Module::read(FileName::new(path.to_string_lossy()), &text, false, interrupt, warnings)
    }

    /// One of GHC's own modules. Each exports all that it declares or imports unqualified.
    fn base(&mut self, wanted: &str) -> Option<usize> {
        let mut sections = BASE
            .split("\n== ")
            .skip(1)
            .filter_map(|section| section.split_once('\n').or(Some((section, ""))));
        let (names, body) =
            sections.find(|(names, _)| names.split_whitespace().any(|name| name == wanted))?;
        let name = names.split_whitespace().next()?;
        if let Some(&known) = self.known.get(Path::new(name)) {
            return known;
        }
        let mut module = Module::read(
            FileName::new(name),
            body,
            true,
            &Interrupt::default(),
            &mut self.definitions.builder.warnings,
        )
        .ok()?;
        module.name = name.to_owned();
        let reexported = module
            .imports
            .iter()
            .filter(|import| !import.qualified)
            .map(|import| import.module.clone());
        module.exports = Some(reexported.chain([name.into()]).map(Listed::Module).collect());
        let position = self.add(module, PathBuf::new(), 0);
        self.known.insert(name.into(), Some(position));
        Some(position)
    }

    fn add(&mut self, mut module: Module, root: PathBuf, depth: usize) -> usize {
        // Two files may both be `Main`, and their declarations must stay apart.
        if !self.names.insert(module.name.clone()) {
            module.name = format!("{}{}", module.name, self.modules.len());
        }
        self.modules.push(module);
        self.places.push((root, depth));
        self.modules.len() - 1
    }
}
