//! GHC's phases before parsing: `unlit`, then CPP if it is on.

use std::path::Path;

use super::cpp::{self, Environment, Preprocessed};
use super::literate;
use super::options::Options;
use super::pragmas::{header_options, is_marker};
use crate::error::{Cite, Diagnostic, FileName, Origin};
use crate::lex::lexer::Lexer;

/// The text that GHC parses. `options` are the package's, and `fault` is what is not understood of it.
pub(super) fn prepare(
    path: &Path,
    mut text: String,
    mut options: Options,
    mut fault: Option<Diagnostic>,
    environment: &Environment<'_>,
    warnings: &mut Vec<Diagnostic>,
) -> Preprocessed {
    let file = FileName::new(path.to_string_lossy());
    let mut note = |found: Option<Diagnostic>| fault = fault.take().or(found);
    if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("lhs")) {
        let found;
        (text, found) = literate::code(&text, file, options.unlit_program.as_ref());
        note(found);
    }
    let of_package = options.cpp.len();
    note(header_options(&text, file).map(|words| options.read(&words)).err());
    let stray = if options.has("CPP") { None } else { stray_directive(&text, file, &options) };
    let mut prepared = if options.has("CPP") || stray.is_some() {
        note(stray);
        let (prepared, found) = cpp::run(&text, file, &options, of_package, environment, warnings);
        note(found);
        // A pragma that CPP lets through may still ask for another preprocessor.
        note(header_options(&prepared.text, file).map(|words| options.read(&words)).err());
        prepared
    } else {
        Preprocessed { text, ..Preprocessed::default() }
    };
    note(options.opaque.map(|option| {
        option.origin.diagnostic(format!("with `{}`, GHC may compile any text", option.text))
    }));
    prepared.text = plain(&prepared.text);
    if let Some(fault) = fault {
        warnings.push(prepared.distrust(fault));
    }
    prepared
}

/// A directive that is in no comment. GHC rejects it unless CPP is on.
fn stray_directive(text: &str, file: FileName, options: &Options) -> Option<Diagnostic> {
    let is_directive = |line: &str| cpp::is_directive(line) && !is_marker(line);
    if options.has("QuasiQuotes") || !text.lines().any(is_directive) {
        return None;
    }
    let token = Lexer::new(text, 0..text.len(), 1).find(|token| {
        let (before, rest) = text.split_at(token.start as usize);
        (before.is_empty() || before.ends_with('\n'))
            && rest.lines().next().is_some_and(is_directive)
    })?;
    Some(Origin::at(file, token.line, 1).diagnostic("this is a directive, but CPP is not on"))
}

/// Without the lines that GHC's lexer skips, and without the odd blanks of pasted text.
fn plain(text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    for line in text.lines() {
        // Within a comment, such a line is text like any other, and may end it.
        let is_skipped = is_marker(line) && !line.contains("-}") && !line.contains("{-");
        let line = if is_skipped { "" } else { line };
        if line.is_ascii() {
            result.push_str(line);
        } else {
            push_with_plain_blanks(&mut result, line);
        }
        result.push('\n');
    }
    result
}

/// A blank within a literal is part of its value, and so stays.
fn push_with_plain_blanks(result: &mut String, line: &str) {
    let blank = |c: char| if c.is_whitespace() && c != '\t' { ' ' } else { c };
    let mut done = 0;
    for token in Lexer::new(line, 0..line.len(), 1) {
        let (start, end) = (token.start as usize, token.end as usize);
        if line[start..end].starts_with(['"', '\'']) {
            result.extend(line[done..start].chars().map(blank));
            result.push_str(&line[start..end]);
            done = end;
        }
    }
    result.extend(line[done..].chars().map(blank));
}
