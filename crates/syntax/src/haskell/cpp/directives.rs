//! Goes through a module and the files that it includes, and follows their directives.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::conditionals::{Branch, Conditionals};
use super::expression::{Malformed, evaluate};
use super::macros::{Macro, Macros, Meaning};
use super::output::{Output, Preprocessed, has_balanced_comments, undecided};
use super::predefined::{Environment, Setup};
use super::scan::{Line, Mode, Scanner};
use super::source::{Source, split_name};
use crate::error::{Cite, Diagnostic, FileName, Origin};
use crate::haskell::options::{Options, Word};
use crate::lex::decode::read_import;
use crate::limits::{Interrupt, Meter};

/// How many files one module may include, and how deep.
const MAX_INCLUDED: usize = 1000;
const MAX_DEPTH: usize = 32;

/// The bytes that may be scanned for one module, and beyond that for each byte of its own.
const WORK: usize = 1 << 23;
const WORK_PER_BYTE: usize = 32;

/// After `#`, any other word is text.
const DIRECTIVES: &str = "if ifdef ifndef elif elifdef elifndef else endif define undef include \
    include_next import embed error warning line pragma ident sccs assert unassert";

/// These come with GHC, and hold macros alone.
const HEADERS_OF_GHC: [&str; 5] =
    ["MachDeps.h", "ghcplatform.h", "ghcconfig.h", "ghcautoconf.h", "HsBaseConfig.h"];

/// The macros of these are there from the start.
const HEADERS_ALREADY_READ: [&str; 2] = ["ghcversion.h", "cabal_macros.h"];

pub(crate) fn is_directive(line: &str) -> bool {
    line.strip_prefix('#').is_some_and(|rest| is_directive_name(split_name(rest).0))
}

fn is_directive_name(name: &str) -> bool {
    DIRECTIVES.split(' ').any(|known| known == name)
}

/// The module after CPP, and the first fault, after which none of it can be trusted.
/// The first `of_package` of CPP's arguments are the package's.
pub(crate) fn run(
    text: &str,
    name: FileName,
    options: &Options,
    of_package: usize,
    environment: &Environment<'_>,
    warnings: &mut Vec<Diagnostic>,
) -> (Preprocessed, Option<Diagnostic>) {
    let Setup { macros, folders, preludes, fault } = Setup::new(options, of_package, environment);
    let meter = Meter::new(environment.interrupt.clone(), WORK + WORK_PER_BYTE * text.len());
    let (included, once) = Default::default();
    let mut cpp =
        Preprocessor { environment, macros, folders, meter, warnings, fault, included, once };
    let mut file = File::new(text, name, true, 0);
    for Word { text, origin } in &preludes {
        let inner = cpp.include(text, Some(&environment.folder), origin, &file);
        if file.output.absorb(1, inner) != (String::new(), true) {
            cpp.fail(origin, "famsat takes only macros from a file that an option includes");
        }
    }
    cpp.read(&mut file);
    (file.output.finish(), cpp.fault)
}

struct File {
    name: FileName,
    source: Source,
    conditionals: Conditionals,
    output: Output,
    /// Whether it is surely included.
    is_certain: bool,
    depth: usize,
}

impl File {
    fn new(text: &str, name: FileName, is_certain: bool, depth: usize) -> Self {
        let (conditionals, output) = Default::default();
        Self { name, source: Source::new(text), conditionals, output, is_certain, depth }
    }

    /// Where CPP finds this file. It reads a literate module from a temporary folder.
    fn folder(&self) -> Option<&'static Path> {
        let path = Path::new(self.name.as_str());
        let is_literate = path.extension().is_some_and(|end| end.eq_ignore_ascii_case("lhs"));
        if is_literate && self.depth == 0 { None } else { path.parent() }
    }

    /// Whether CPP surely reads the present line.
    fn is_certain_here(&self) -> bool {
        self.is_certain && self.conditionals.branch() == Branch::Taken
    }

    /// Takes the `#` and the name of the directive that comes next, if one does. The name may be empty.
    fn directive(&mut self) -> Result<Option<String>, String> {
        let start = self.source.position;
        if self.source.take(b'#') {
            self.source.skip_blanks()?;
            let name = self.source.name();
            if is_directive_name(&name) || name.is_empty() && self.source.rest().starts_with(b"\n")
            {
                return Ok(Some(name));
            }
        }
        self.source.position = start;
        Ok(None)
    }

    /// Puts out the text for the lines from `line` to the present one.
    fn emit(&mut self, line: u32, text: &str, is_exact: bool, is_kept: bool) {
        let branch = self.conditionals.branch();
        if branch == Branch::Taken && is_exact && is_kept {
            return self.output.write(line, text);
        }
        let why = undecided(self.name, self.conditionals.undecided.unwrap_or(line));
        self.output.perhaps(line, text, is_kept && branch != Branch::Possible, &why);
        if self.conditionals.undecided.is_none() {
            self.output.doubt(line..self.source.line(), why);
        }
    }
}

struct Preprocessor<'a> {
    environment: &'a Environment<'a>,
    macros: Macros,
    /// Where included files are looked for.
    folders: Vec<PathBuf>,
    meter: Meter<Interrupt>,
    warnings: &'a mut Vec<Diagnostic>,
    fault: Option<Diagnostic>,
    included: usize,
    /// The files that have `#pragma once`.
    once: FxHashSet<PathBuf>,
}

impl Preprocessor<'_> {
    fn fail(&mut self, origin: &Origin, message: &str) {
        self.fault.get_or_insert_with(|| origin.diagnostic(message));
    }

    /// Warns of what is undecided at `origin`.
    fn warn(&mut self, file: &File, origin: &Origin, message: &str) {
        let topic = undecided(file.name, file.conditionals.undecided.unwrap_or(origin.line));
        self.warnings.push(origin.diagnostic(message).about(&topic));
    }

    fn scan(&mut self, file: &mut File, mode: Mode) -> Result<Line, String> {
        Scanner::line(&mut file.source, &self.macros, &mut self.meter, mode)
    }

    fn read(&mut self, file: &mut File) {
        while !file.source.rest().is_empty() {
            let origin = Origin::at(file.name, file.source.line(), 1);
            if let Err(message) = self.line(file, &origin) {
                return self.fail(&origin, &message);
            }
        }
        if let Some(line) = file.conditionals.innermost() {
            self.fail(&Origin::at(file.name, line, 1), "this conditional has no `#endif`");
        }
    }

    fn line(&mut self, file: &mut File, origin: &Origin) -> Result<(), String> {
        match file.directive()?.as_deref() {
            Some(name) if name.starts_with("if") || name.starts_with("el") => {
                self.branch(file, name, origin)
            }
            Some("endif") => self.end_conditional(file, origin),
            name if file.conditionals.branch() == Branch::Skipped => {
                let mode = if name == Some("include") { Mode::Header } else { Mode::Verbatim };
                self.scan(file, mode).map(drop)
            }
            None => self.code(file, origin),
            Some("define") => {
                let (name, own) = Macro::read(&mut file.source)?;
                self.define(file, &name, Some(own));
                Ok(())
            }
            Some("include") => self.include_directive(file, origin),
            Some(name) => {
                let rest = self.scan(file, Mode::Verbatim)?.text;
                self.other_directive(file, name, rest.trim(), origin);
                Ok(())
            }
        }
    }

    fn define(&mut self, file: &File, name: &str, definition: Option<Macro>) {
        if file.is_certain_here() {
            let known = definition.map(|own| Meaning::Known(Rc::new(own)));
            self.macros.set(name, known.unwrap_or(Meaning::Undefined));
        } else {
            self.macros.set_perhaps(name, definition);
        }
    }

    fn other_directive(&mut self, file: &File, name: &str, rest: &str, origin: &Origin) {
        let is_certain = file.is_certain_here();
        match (name, split_name(rest).0) {
            ("undef", "") => self.fail(origin, "CPP expects the name of a macro here"),
            ("undef", name) => self.define(file, name, None),
            ("error", _) if is_certain => self.fail(origin, "CPP stops at this `#error`"),
            ("pragma", "once") if is_certain => {
                let files = &self.environment.search.files;
                self.once.extend(files.canonical(Path::new(file.name.as_str())));
            }
            ("pragma", "once" | "push_macro" | "pop_macro")
            | ("include_next" | "import" | "embed", _) => {
                self.fail(origin, "famsat does not follow this directive")
            }
            _ => {}
        }
    }

    fn code(&mut self, file: &mut File, origin: &Origin) -> Result<(), String> {
        let start = file.source.position;
        let Line { text, mut unknown, is_waiting } = self.scan(file, Mode::Code)?;
        if is_waiting && file.depth > 0 {
            return Err("this macro may take its arguments from the including file".to_owned());
        }
        let end = file.source.position;
        let written = file.source.since(start).to_owned();
        if unknown.is_some() && self.is_inert_comment(&written) {
            unknown = None;
        }
        let is_certain = file.is_certain_here() && unknown.is_none();
        if !is_certain && (written.contains("\n#") || written.contains("/*")) {
            file.source.position = start;
            self.scan(file, Mode::Verbatim)?;
            if file.source.position != end {
                return Err("where this line ends depends on how the package is built".to_owned());
            }
        }
        if let Some(name) = &unknown {
            self.warn(file, origin, &format!("`{name}` depends on how the package is built"));
            self.unknown_macro(file, name, &written, origin.line);
        }
        file.emit(origin.line, &text, unknown.is_none(), true);
        Ok(())
    }

    /// No macro can end a Haskell comment of one line, but it may end a block comment around that.
    fn is_inert_comment(&mut self, written: &str) -> bool {
        if !written.trim_start().starts_with("-- ") || written.lines().count() > 1 {
            return false;
        }
        let (bodies, _) = self.macros.reachable(written);
        self.meter.spend(bodies.len());
        bodies.lines().all(has_balanced_comments)
    }

    /// In another build, the line may hold the text of any macro that it leads to.
    fn unknown_macro(&mut self, file: &mut File, name: &str, written: &str, line: u32) {
        let why = undecided(file.name, file.conditionals.undecided.unwrap_or(line));
        let (bodies, pastes) = self.macros.reachable(written);
        self.meter.spend(bodies.len());
        if pastes {
            file.output.generate(&why);
        }
        let first = split_name(written).0;
        if first == name || !self.macros.in_code(first).definitions().is_empty() {
            file.output.may_continue();
        }
        file.output.scatter(line, format!("{written}{bodies}"), &why);
    }

    fn branch(&mut self, file: &mut File, name: &str, origin: &Origin) -> Result<(), String> {
        file.output.end_stretch();
        if name.starts_with("if") {
            file.conditionals.open(origin.line);
        }
        let is_needed = file.conditionals.needs_condition() && name != "else";
        let is_expression = is_needed && name.ends_with("if");
        let line = self.scan(file, if is_expression { Mode::Condition } else { Mode::Verbatim })?;
        let value = if is_needed { self.condition(name, &line) } else { Ok(Some(true)) };
        // Text that GCC rejects is no fault in a branch that it never comes to.
        let is_reached = file.is_certain && file.conditionals.undecided.is_none();
        if value.is_err() && is_reached {
            self.fail(origin, "this is no condition that CPP takes");
        }
        let value = value.unwrap_or(None);
        if !file.conditionals.enter(value, name == "else") {
            self.fail(origin, &format!("this `#{name}` belongs to no `#if`"));
        } else if value.is_none() {
            let message = "this CPP condition depends on how the package is built, so the equations under it are left out; settle it with -D";
            self.warn(file, origin, message);
        }
        Ok(())
    }

    fn condition(&self, directive: &str, line: &Line) -> Result<Option<bool>, Malformed> {
        if line.unknown.is_some() {
            return Ok(None);
        } else if directive.ends_with("if") {
            return evaluate(&line.text, &self.macros);
        }
        match split_name(&line.text).0 {
            "" => Err(Malformed),
            name => {
                let is_defined = self.macros.in_condition(name).is_defined();
                Ok(is_defined.map(|is_defined| is_defined != directive.ends_with("ndef")))
            }
        }
    }

    fn end_conditional(&mut self, file: &mut File, origin: &Origin) -> Result<(), String> {
        self.scan(file, Mode::Verbatim)?;
        file.output.end_stretch();
        if file.conditionals.innermost().is_none() {
            self.fail(origin, "this `#endif` belongs to no `#if`");
        }
        if let Some(lines) = file.conditionals.close(file.source.line()) {
            let why = undecided(file.name, lines.start);
            file.output.doubt(lines, why);
        }
        Ok(())
    }

    fn include_directive(&mut self, file: &mut File, origin: &Origin) -> Result<(), String> {
        let line = self.scan(file, Mode::Header)?;
        let between = |open, close| Some(line.text.trim().strip_prefix(open)?.split_once(close)?.0);
        let (name, beside) = match (between('"', '"'), between('<', '>')) {
            (Some(name), _) if line.unknown.is_none() => (name, file.folder()),
            (_, Some(name)) if line.unknown.is_none() => (name, None),
            _ => return Err("famsat cannot tell which file this includes".to_owned()),
        };
        let inner = self.include(name, beside, origin, file);
        let (code, is_exact) = file.output.absorb(origin.line, inner);
        // The module's lines keep their numbers, so there is room for one line.
        let has_room = !code.contains('\n');
        if !has_room {
            self.warn(file, origin, &format!("`{name}` is read for its macros alone"));
        }
        file.emit(origin.line, &code, is_exact, has_room);
        Ok(())
    }

    /// What comes of a file that is looked for in `first`, and then in the folders of the options.
    fn include(
        &mut self,
        name: &str,
        first: Option<&Path>,
        origin: &Origin,
        from: &File,
    ) -> Output {
        let files = &*self.environment.search.files;
        let folders = first.into_iter().chain(self.folders.iter().map(PathBuf::as_path));
        let path = folders.map(|folder| folder.join(name)).find(|path| files.is_file(path));
        let mut output = Output::default();
        self.included += 1;
        if self.included > MAX_INCLUDED || from.depth >= MAX_DEPTH || !self.meter.has_time() {
            self.fail(
                origin,
                "CPP was stopped here, at the limit of included files or of the time",
            );
        } else if let Some(path) = path {
            if files.canonical(&path).is_some_and(|path| self.once.contains(&path)) {
                return output;
            }
            match read_import(files, &path, origin, self.warnings) {
                Ok(text) => {
                    self.meter.spend(text.len());
                    let name = FileName::new(path.to_string_lossy());
                    let mut file = File::new(&text, name, from.is_certain_here(), from.depth + 1);
                    self.read(&mut file);
                    output = file.output;
                }
                Err(fault) => _ = self.fault.get_or_insert(fault),
            }
        } else if HEADERS_OF_GHC.contains(&name) {
            self.include_header_of_ghc(name, from);
        } else if !HEADERS_ALREADY_READ.contains(&name) {
            let why = undecided(origin.file, origin.line);
            let message = format!("`{name}` was not found, and may change all that follows");
            self.warnings.push(origin.diagnostic(message).about(&why));
            output.lose(1, &why);
        }
        output
    }

    fn include_header_of_ghc(&mut self, name: &str, from: &File) {
        self.macros.has_ghc_headers = true;
        let is_wide = ["x86_64", "aarch64"].contains(&self.environment.search.platform().1);
        if name == "MachDeps.h"
            && is_wide
            && let Ok((name, own)) = Macro::read(&mut Source::new("WORD_SIZE_IN_BITS 64"))
        {
            self.define(from, &name, Some(own));
        }
    }
}
