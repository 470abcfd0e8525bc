//! What a `.cabal` file says of how its modules are built. Each flag has its default.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::error::FileName;
use crate::files::Files;
use crate::resolve::context::Version;

/// How deep sections and brackets may nest.
const MAX_DEPTH: usize = 32;

/// A library, an executable, a test suite or a benchmark.
#[derive(Clone, Debug, Default)]
pub(super) struct Component {
    pub is_library: bool,
    /// Each field's name in lower case, with each word of its value.
    fields: Vec<(String, String)>,
}

impl Component {
    pub fn words<'a>(&'a self, field: &'a str) -> impl Iterator<Item = &'a str> {
        self.fields.iter().filter(move |(name, _)| name == field).map(|(_, word)| word.as_str())
    }

    /// What follows `prefix` in the flags for GHC and CPP.
    pub fn flags<'a>(&'a self, prefix: &'a str) -> impl Iterator<Item = &'a str> {
        self.words("ghc-options")
            .chain(self.words("cpp-options"))
            .filter_map(move |flag| flag.strip_prefix(prefix))
    }

    /// Its language, and then its extensions.
    pub fn extensions(&self) -> Vec<String> {
        let language = self.words("default-language").last().unwrap_or("Haskell98");
        let listed = self
            .words("default-extensions")
            .chain(self.words("extensions"))
            .chain(self.flags("-X"));
        [language].into_iter().chain(listed).map(str::to_owned).collect()
    }
}

#[derive(Debug)]
pub(super) struct Package {
    pub file: FileName,
    pub name: String,
    pub folder: PathBuf,
    pub components: Vec<Component>,
}

/// A line, with the lines that are indented further.
struct Block<'a> {
    line: &'a str,
    inner: &'a [(usize, &'a str)],
}

fn blocks<'a>(mut lines: &'a [(usize, &'a str)]) -> impl Iterator<Item = Block<'a>> {
    std::iter::from_fn(move || {
        let (&(indentation, line), rest) = lines.split_first()?;
        let inner;
        (inner, lines) =
            rest.split_at(rest.iter().take_while(|&&(own, _)| own > indentation).count());
        Some(Block { line, inner })
    })
}

/// Each line that is no comment, with its indentation.
fn lines(text: &str) -> Vec<(usize, &str)> {
    let lines = text.lines().map(|line| (line.len() - line.trim_start().len(), line.trim()));
    lines.filter(|(_, line)| !line.is_empty() && !line.starts_with("--")).collect()
}

impl<'a> Block<'a> {
    /// The name of the field that it is, and the words of its value.
    fn field(&self) -> Option<(String, impl Iterator<Item = &'a str> + use<'a>)> {
        let (name, first) =
            self.line.split_once(':').filter(|(name, _)| !name.trim().contains([' ', '(']))?;
        let value = [first].into_iter().chain(self.inner.iter().map(|&(_, line)| line));
        let words =
            value.flat_map(|line| line.split([' ', '\t', ','])).map(|word| word.trim_matches('"'));
        Some((name.trim().to_lowercase(), words.filter(|word| !word.is_empty())))
    }
}

/// The folders or files that a `cabal.project` lists.
pub(super) fn project_packages(text: &str) -> Vec<String> {
    let lines = lines(text);
    let listed =
        blocks(&lines).filter_map(|block| block.field()).filter(|(name, _)| name == "packages");
    listed.flat_map(|(_, words)| words).map(str::to_owned).collect()
}

struct Reader {
    ghc: Version,
    flags: FxHashMap<String, bool>,
    common: FxHashMap<String, Component>,
}

impl Package {
    pub fn read(path: &Path, text: &str, ghc: Version) -> Self {
        let lines = lines(text);
        let folder = path.parent().unwrap_or(Path::new("")).to_owned();
        let mut package = Self {
            file: FileName::new(path.to_string_lossy()),
            name: String::new(),
            folder,
            components: Vec::new(),
        };
        let mut reader = Reader { ghc, flags: FxHashMap::default(), common: FxHashMap::default() };
        for reads_flags in [true, false] {
            for block in blocks(&lines) {
                let heading = block.line.to_lowercase();
                let (sort, name) = heading.split_once([' ', '\t']).unwrap_or((&heading, ""));
                let mut component = Component { is_library: sort == "library", fields: Vec::new() };
                if let Some((field, mut words)) = block.field() {
                    if reads_flags && field == "name" {
                        package.name.extend(words.next());
                    }
                } else if reads_flags == (sort == "flag") {
                    reader.fill(&mut component, block.inner, 0);
                    match sort {
                        "flag" => {
                            _ = reader.flags.insert(
                                name.trim().to_owned(),
                                !component
                                    .words("default")
                                    .any(|word| word.eq_ignore_ascii_case("false")),
                            )
                        }
                        "common" => _ = reader.common.insert(name.trim().to_owned(), component),
                        "library" | "executable" | "test-suite" | "benchmark"
                        | "foreign-library" => package.components.push(component),
                        _ => {}
                    }
                }
            }
        }
        package
    }

    pub fn source_folders(&self, component: &Component) -> Vec<PathBuf> {
        let listed: Vec<PathBuf> =
            component.words("hs-source-dirs").map(|folder| self.folder.join(folder)).collect();
        if listed.is_empty() { vec![self.folder.clone()] } else { listed }
    }

    pub fn library_folders(&self) -> impl Iterator<Item = PathBuf> {
        self.components
            .iter()
            .filter(|component| component.is_library)
            .flat_map(|library| self.source_folders(library))
    }

    /// The component that builds the file at this canonical path: one that lists it, or else has its folder.
    pub fn component_of(&self, files: &dyn Files, file: &Path) -> Option<&Component> {
        let fit = |component: &Component| {
            let folders = self
                .source_folders(component)
                .into_iter()
                .filter_map(|folder| files.canonical(&folder));
            let relative = folders
                .filter_map(|folder| file.strip_prefix(folder).ok())
                .min_by_key(|relative| relative.iter().count())?;
            let module = relative.with_extension("").to_string_lossy().replace(['/', '\\'], ".");
            let mut modules =
                component.words("exposed-modules").chain(component.words("other-modules"));
            let is_listed = modules.any(|listed| listed == module)
                || component.words("main-is").any(|main| relative == Path::new(main));
            Some((!is_listed, relative.iter().count()))
        };
        let fits =
            self.components.iter().filter_map(|component| Some((fit(component)?, component)));
        fits.min_by_key(|&(fit, _)| fit).map(|(_, component)| component)
    }
}

impl Reader {
    fn fill(&self, component: &mut Component, lines: &[(usize, &str)], depth: usize) {
        /// Common stanzas that import each other could double the fields again and again.
        const MAX_FIELDS: usize = 100_000;
        let mut is_taken = false;
        if depth < MAX_DEPTH {
            for block in blocks(lines) {
                let line = block.line.to_lowercase().replace([' ', '\t', '{', '}'], "");
                let is_read =
                    match (block.field(), line.strip_prefix("if"), line.strip_prefix("elif")) {
                        (Some((name, words)), ..) if name == "import" => {
                            for common in
                                words.filter_map(|word| self.common.get(&word.to_lowercase()))
                            {
                                let room = MAX_FIELDS.saturating_sub(component.fields.len());
                                component.fields.extend(common.fields.iter().take(room).cloned());
                            }
                            continue;
                        }
                        (Some((name, words)), ..) => {
                            component
                                .fields
                                .extend(words.map(|word| (name.clone(), word.to_owned())));
                            continue;
                        }
                        (_, Some(condition), _) => {
                            is_taken = false;
                            self.holds(condition, 0)
                        }
                        (.., Some(condition)) => !is_taken && self.holds(condition, 0),
                        _ => !is_taken && line == "else",
                    };
                is_taken |= is_read;
                if is_read {
                    self.fill(component, block.inner, depth + 1);
                }
            }
        }
    }

    /// `condition` is in lower case, without blanks. A bare comparison is about GHC's version.
    fn holds(&self, condition: &str, depth: usize) -> bool {
        let inner = |part: &str| depth < MAX_DEPTH && self.holds(part, depth + 1);
        let argument = |name: &str| condition.strip_prefix(name)?.strip_suffix(')');
        if let parts @ [_, _, ..] = &split(condition, "||")[..] {
            parts.iter().any(|part| inner(part))
        } else if let parts @ [_, _, ..] = &split(condition, "&&")[..] {
            parts.iter().all(|part| inner(part))
        } else if let Some(rest) = condition.strip_prefix('!') {
            !inner(rest)
        } else if let Some(rest) = argument("(") {
            inner(rest)
        } else if let Some(flag) = argument("flag(") {
            self.flags.get(flag).copied().unwrap_or(true)
        } else if let Some(range) = argument("impl(ghc") {
            range.is_empty() || inner(range)
        } else if let Some(start) = condition.find(|c: char| c.is_ascii_digit())
            && condition.starts_with(['<', '>', '=', '^'])
        {
            let bound: Vec<u32> = condition[start..]
                .split('.')
                .map_while(|number| number.parse().ok())
                .take(3)
                .collect();
            let order = self.ghc[..bound.len()].cmp(&bound);
            let sign = &condition[..start];
            order.is_lt() && sign.contains('<')
                || order.is_gt() && sign.contains('>')
                || order.is_eq() && sign.contains('=')
        } else {
            ["true", "os(linux)", "arch(x86_64)"].contains(&condition)
        }
    }
}

/// The parts between the signs that are in no bracket.
fn split<'a>(text: &'a str, sign: &str) -> Vec<&'a str> {
    let (mut parts, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, c) in text.char_indices() {
        depth += i32::from(c == '(') - i32::from(c == ')');
        if depth == 0 && at >= start && text[at..].starts_with(sign) {
            parts.push(&text[std::mem::replace(&mut start, at + sign.len())..at]);
        }
    }
    parts.push(&text[start..]);
    parts
}
