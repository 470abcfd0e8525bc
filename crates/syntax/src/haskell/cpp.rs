//! Follows CPP's directives, and keeps every line in its place.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::doubt::Doubt;
use super::macros::Macros;
use crate::error::{Cite, Diagnostic, FileName, Origin};
use crate::files::Files;
use crate::lex::decode::read_import;

/// The files that one module may include.
const MAX_INCLUDED: usize = 64;

/// These come with GHC, and hold macros alone.
const HEADERS_OF_GHC: [&str; 5] =
    ["MachDeps.h", "ghcplatform.h", "ghcconfig.h", "ghcautoconf.h", "HsBaseConfig.h"];

#[derive(Default)]
pub(super) struct Preprocessed {
    pub text: String,
    /// The lines that depend on how the package is built. Of a conditional, the first branch is kept.
    pub uncertain: Vec<Doubt>,
    /// The other branches and included code, each with words for it.
    pub unread: Vec<(String, Arc<str>)>,
    /// A file that was not found, and may hold anything.
    pub generator: Option<Arc<str>>,
}

/// A conditional, with what those around it add.
#[derive(Clone, Copy)]
struct Conditional {
    start: u32,
    is_taken: bool,
    is_undecided: bool,
    state: State,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum State {
    Read,
    /// The first branch that might be taken.
    Assumed,
    /// A later one, in the conditional that starts at this line.
    Possible(u32),
    Skipped,
}

pub(super) struct Preprocessor<'a> {
    pub files: &'a dyn Files,
    pub macros: Macros,
    /// Where included files are looked for.
    pub folders: Vec<PathBuf>,
    pub warnings: &'a mut Vec<Diagnostic>,
    pub included: usize,
}

impl Preprocessor<'_> {
    pub fn run(&mut self, text: &str, file: FileName) -> Preprocessed {
        let mut result = Preprocessed::default();
        let mut open: Vec<Conditional> = Vec::new();
        let mut lines = (1..).zip(text.lines());
        while let Some((number, line)) = lines.next() {
            let state = open.last().map_or(State::Read, |conditional| conditional.state);
            let Some((word, rest)) = directive(line) else {
                match state {
                    State::Read | State::Assumed => self.code(line, file, number, &mut result),
                    State::Possible(start) => {
                        result.skip(line, undecided(&Origin::at(file, start, 1)))
                    }
                    State::Skipped => {}
                }
                result.text.push('\n');
                continue;
            };
            let mut argument = rest.to_owned();
            while argument.ends_with('\\')
                && let Some((_, more)) = lines.next()
            {
                argument.replace_range(argument.len() - 1.., more);
                result.text.push('\n');
            }
            result.text.push('\n');
            let origin = Origin::at(file, number, 1);
            let is_certain = state == State::Read;
            match word {
                "if" | "ifdef" | "ifndef" | "elif" | "else" => {
                    self.branch(&mut open, word, &argument, &origin)
                }
                "endif" => result.uncertain.extend(
                    open.pop()
                        .filter(|done| done.is_undecided)
                        .map(|done| doubt(file, done.start..number + 1)),
                ),
                _ if state == State::Skipped => {}
                "define" => self.macros.define(&argument, is_certain),
                "undef" => self.macros.remove(&argument, is_certain),
                "include" => self.include(
                    argument.trim().trim_matches(['"', '<', '>']),
                    is_certain,
                    &origin,
                    &mut result,
                ),
                _ => {}
            }
        }
        result.uncertain.extend(
            open.iter()
                .filter(|left| left.is_undecided)
                .map(|left| doubt(file, left.start..u32::MAX)),
        );
        result
    }

    fn code(&self, line: &str, file: FileName, number: u32, result: &mut Preprocessed) {
        let expanded = self.macros.has_any().then(|| self.macros.expand(line));
        result.uncertain.extend((expanded == Some(None)).then(|| doubt(file, number..number + 1)));
        // Pasted text has blanks that no module has.
        let plain = |c: char| if c.is_whitespace() && c != '\t' { ' ' } else { c };
        match expanded.as_ref().and_then(Option::as_deref).unwrap_or(line) {
            line if line.is_ascii() => result.text.push_str(line),
            line => result.text.extend(line.chars().map(plain)),
        }
    }

    fn branch(&mut self, open: &mut Vec<Conditional>, word: &str, argument: &str, origin: &Origin) {
        if word.starts_with("if") {
            open.push(Conditional {
                start: origin.line,
                is_taken: false,
                is_undecided: false,
                state: State::Skipped,
            });
        }
        let Some((current, outer)) = open.split_last_mut() else { return };
        let value = match word {
            _ if current.is_taken => Some(false),
            "else" => Some(true),
            "ifdef" | "ifndef" => self
                .macros
                .is_defined(argument.trim())
                .map(|is_defined| is_defined == (word == "ifdef")),
            _ => self.macros.condition(argument),
        };
        let own = match value {
            Some(false) => State::Skipped,
            _ if current.is_undecided => State::Possible(current.start),
            Some(true) => State::Read,
            None => State::Assumed,
        };
        current.state = own.max(outer.last().map_or(State::Read, |outer| outer.state));
        current.is_taken |= value == Some(true);
        current.is_undecided |= value.is_none();
        if own == State::Assumed && current.state == State::Assumed {
            let message = "this CPP condition depends on how the package is built, so the equations under it are left out; settle it with -D";
            self.warnings.push(origin.diagnostic(message).about(&undecided(&Origin::at(
                origin.file,
                current.start,
                1,
            ))));
        }
    }

    fn include(
        &mut self,
        name: &str,
        is_certain: bool,
        origin: &Origin,
        result: &mut Preprocessed,
    ) {
        self.included += 1;
        let beside = Path::new(origin.file.as_str()).parent();
        let mut paths = beside
            .into_iter()
            .chain(self.folders.iter().map(PathBuf::as_path))
            .map(|folder| folder.join(name));
        let path = if is_certain && self.included <= MAX_INCLUDED {
            paths.find(|path| self.files.is_file(path))
        } else {
            None
        };
        let topic = format!("the file included at {}:{}", origin.file, origin.line);
        if let Some(path) = path
            && let Ok(text) = read_import(self.files, &path, origin, self.warnings)
        {
            let inner = self.run(&text, FileName::new(path.to_string_lossy()));
            result.skip(&inner.text, format!("{topic} is read for its macros alone"));
            result.unread.extend(inner.unread);
            result.generator = result.generator.take().or(inner.generator);
            return;
        }
        self.macros.are_all_known = false;
        if !HEADERS_OF_GHC.contains(&name) {
            self.warnings.push(
                origin
                    .diagnostic(format!(
                        "`{name}` is not read, and may declare any name or instance"
                    ))
                    .about(&topic),
            );
            result.generator.get_or_insert_with(|| topic.into());
        }
    }
}

impl Preprocessed {
    fn skip(&mut self, text: &str, why: String) {
        match self.unread.last_mut() {
            Some((so_far, same)) if **same == why => so_far.extend([text, "\n"]),
            _ => self.unread.push((format!("{text}\n"), why.into())),
        }
    }
}

/// The name of the directive on this line, and what follows it.
fn directive(line: &str) -> Option<(&str, &str)> {
    const NAMES: [&str; 13] = [
        "if", "ifdef", "ifndef", "elif", "else", "endif", "define", "undef", "include", "error",
        "warning", "line", "pragma",
    ];
    let rest = line.strip_prefix('#')?.trim_start();
    let (name, rest) = rest.split_at(rest.find(|c: char| !c.is_alphabetic()).unwrap_or(rest.len()));
    (NAMES.contains(&name) || line.starts_with("#!")).then_some((name, rest))
}

/// The words for a CPP condition or macro at this place that depends on how the package is built.
fn undecided(origin: &Origin) -> String {
    format!("famsat cannot tell what CPP does at {}:{}", origin.file, origin.line)
}

fn doubt(file: FileName, lines: Range<u32>) -> Doubt {
    Doubt { why: undecided(&Origin::at(file, lines.start, 1)).into(), lines }
}
