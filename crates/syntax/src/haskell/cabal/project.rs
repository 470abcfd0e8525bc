//! A `cabal.project`, with its `.freeze` and `.local` files: its packages, and what it sets for them.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::condition::Flags;
use super::fields::{Element, Field, Section, parse};
use super::glob;
use super::stanza::Chain;
use super::values::split_package;
use crate::error::{Cite, Diagnostic, FileName, Origin};
use crate::haskell::options::{Options, Word};
use crate::haskell::versions::Range;
use crate::lex::decode::read_import;
use crate::limits::{Interrupt, Meter};
use crate::resolve::context::ImportOptions;

/// How deep conditionals and imported files may nest.
const MAX_DEPTH: usize = 64;

/// The bytes of files and of paths that one project may take.
const MAX_WORK: usize = 1 << 24;

/// Stands for every package.
const ALL: &str = "*";

#[derive(Default)]
pub(crate) struct Project {
    pub root: PathBuf,
    /// The folders of its packages, by their canonical paths.
    pub members: IndexMap<PathBuf, PathBuf>,
    /// By package and flag. `None` if it is set both ways.
    flags: FxHashMap<(String, String), Option<bool>>,
    ghc_options: FxHashMap<String, Vec<Word>>,
    pub constraints: FxHashMap<String, Range>,
    /// Whether the bounds in `build-depends` may be overruled.
    pub relaxes_bounds: bool,
    /// Whether it imports a file from the network, which may constrain any flag and any version.
    pub has_remote_import: bool,
    pub fault: Option<Diagnostic>,
}

impl Project {
    pub fn read(root: &Path, search: &ImportOptions, interrupt: &Interrupt) -> Self {
        let project = Self { root: root.to_owned(), ..Self::default() };
        let mut reader = Reader { project, search, meter: Meter::new(interrupt.clone(), MAX_WORK) };
        for name in ["cabal.project", "cabal.project.freeze", "cabal.project.local"] {
            let path = root.join(name);
            if search.files.is_file(&path) {
                let start = Origin::at(FileName::new(path.to_string_lossy()), 1, 1);
                let fault = reader.file(&path, &start, 0).err();
                reader.project.fault = reader.project.fault.or(fault);
            }
        }
        reader.project
    }

    /// `None` if the flag is left alone, and `Some(None)` if its value is not known.
    pub(super) fn flag(&self, package: &str, flag: &str) -> Option<Option<bool>> {
        let set = |package: &str| self.flags.get(&(package.to_owned(), flag.to_owned())).copied();
        match (set(package), set(ALL)) {
            (Some(own), Some(common)) if own != common => Some(None),
            (None, None) if self.has_remote_import => Some(None),
            (own, common) => own.or(common),
        }
    }

    pub(super) fn ghc_options(&self, package: &str) -> Vec<Word> {
        let lists = [ALL, package].into_iter().filter_map(|name| self.ghc_options.get(name));
        lists.flatten().cloned().collect()
    }

    fn set_flags(&mut self, package: &str, text: &str) {
        for word in text.split([' ', '\t', ',']).filter(|word| !word.is_empty()) {
            let name = word.trim_start_matches(['+', '-']).to_lowercase();
            let value = Some(!word.starts_with('-'));
            let known = self.flags.entry((package.to_owned(), name)).or_insert(value);
            if *known != value {
                *known = None;
            }
        }
    }

    /// Takes an entry such as `any.text ==2.1` or `shop +fast -debug`.
    fn constrain(&mut self, entry: &str) -> Option<()> {
        let (package, rest) = split_package(entry.strip_prefix("any.").unwrap_or(entry))?;
        let is_for_setup =
            package == "setup" && rest.starts_with('.') || rest.starts_with(":setup");
        if is_for_setup || ["installed", "source", "test", "bench"].contains(&rest.trim()) {
            return Some(());
        } else if let Some(range) = Range::parse(rest) {
            let known = self.constraints.entry(package.to_owned()).or_insert_with(Range::any);
            known.narrow(&range);
        } else if rest.trim_start().starts_with(['+', '-']) {
            self.set_flags(package, rest);
        } else {
            return None;
        }
        Some(())
    }
}

struct Reader<'a> {
    project: Project,
    search: &'a ImportOptions,
    meter: Meter<Interrupt>,
}

impl Reader<'_> {
    fn file(&mut self, path: &Path, origin: &Origin, depth: usize) -> Result<(), Diagnostic> {
        let text = read_import(&*self.search.files, path, origin, &mut Vec::new())?;
        self.meter.spend(1024 + text.len());
        if depth > MAX_DEPTH || self.meter.is_exhausted() {
            return Err(origin.diagnostic("the project imports too much, or time is up"));
        }
        self.elements(&parse(&text, FileName::new(path.to_string_lossy()))?, depth)
    }

    fn elements(&mut self, elements: &[Element<'_>], depth: usize) -> Result<(), Diagnostic> {
        let mut chain = Chain::default();
        for element in elements {
            match element {
                Element::Field(field) => self.field(field, depth)?,
                Element::Section(section) if ["if", "elif", "else"].contains(&&*section.name) => {
                    if section.name == "if" {
                        chain = Chain::default();
                    }
                    if chain.takes(section, &Flags::default(), self.search)? {
                        self.elements(&section.elements, depth + 1)?;
                    }
                }
                Element::Section(section) => self.section(section)?,
            }
        }
        Ok(())
    }

    fn section(&mut self, section: &Section<'_>) -> Result<(), Diagnostic> {
        let package = match (section.name.as_str(), &section.arguments[..]) {
            ("package", [name]) => name,
            ("program-options", []) => ALL,
            _ => return Ok(()),
        };
        if let Some(inner) = section.elements.iter().find_map(Element::section) {
            return Err(inner.origin.diagnostic("Cabal takes no section here"));
        }
        for field in section.fields() {
            match field.name.as_str() {
                "flags" => self.project.set_flags(package, &field.text()),
                "configure-options" if sets_flag_or_option(field) => {
                    return Err(field.not_understood());
                }
                "ghc-options" => {
                    let known = self.project.ghc_options.entry(package.to_owned()).or_default();
                    known.extend(field.options()?);
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn field(&mut self, field: &Field<'_>, depth: usize) -> Result<(), Diagnostic> {
        let text = field.text();
        match field.name.as_str() {
            "packages" | "optional-packages" => self.packages(field)?,
            "flags" => self.project.set_flags(ALL, &text),
            "configure-options" if sets_flag_or_option(field) => return Err(field.not_understood()),
            "constraints" => {
                for entry in field.entries() {
                    self.project.constrain(&entry).ok_or_else(|| field.not_understood())?;
                }
            }
            "allow-newer" | "allow-older" => {
                self.project.relaxes_bounds |= !["false", "none"].contains(&&*text.to_lowercase())
            }
            "import" if text.contains("://") => self.project.has_remote_import = true,
            "import" => {
                let path = Path::new(field.origin.file.as_str()).with_file_name("").join(text);
                self.file(&path, &field.origin, depth + 1)?;
            }
            "ghc-options" => {
                let mut options = Options::default();
                options.read(&field.options()?);
                if !options.agrees_with(&Options::default()) {
                    let message = "only some versions of Cabal heed this outside a section";
                    return Err(field.origin.diagnostic(message));
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn packages(&mut self, field: &Field<'_>) -> Result<(), Diagnostic> {
        let files = &*self.search.files;
        for word in field.options()? {
            let mut depth = 0;
            let is_end = |c: char| {
                depth += i64::from(c == '{') - i64::from(c == '}');
                c == ',' && depth == 0
            };
            for pattern in word.text.split(is_end).filter(|pattern| !pattern.is_empty()) {
                let paths = glob::expand(files, &self.project.root, pattern, &mut self.meter);
                for mut path in paths.ok_or_else(|| field.not_understood())? {
                    if path.extension().is_some_and(|extension| extension == "cabal") {
                        path.pop();
                    }
                    self.project.members.extend(files.canonical(&path).map(|full| (full, path)));
                }
            }
        }
        Ok(())
    }
}

/// Whether these arguments for `Setup configure` may change what a module means.
fn sets_flag_or_option(field: &Field<'_>) -> bool {
    let is_setting =
        |word: &str| ["-f", "--flag", "--ghc-option"].iter().any(|own| word.starts_with(own));
    field.text().split_whitespace().any(is_setting)
}
