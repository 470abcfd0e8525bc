//! The options that a module gives itself, in the pragmas before its first token.

use super::options::{Word, quoted};
use crate::error::{Cite, Diagnostic, FileName, Origin};
use crate::lex::lexer::blanks;

/// The words of the `OPTIONS_GHC` pragmas, and each extension of a `LANGUAGE` pragma as an `-X` option.
pub(super) fn header_options(text: &str, file: FileName) -> Result<Vec<Word>, Diagnostic> {
    let (mut words, mut rest) = (Vec::new(), text);
    let mut origin = Origin::at(file, 1, 1);
    loop {
        let length = ignored_length(rest);
        if length == 0 {
            return Ok(words);
        }
        let piece;
        (piece, rest) = rest.split_at(length);
        if let Some(body) = piece.strip_prefix("{-#").and_then(|body| body.strip_suffix("#-}")) {
            let Some(options) = options(body.trim_start()) else {
                return Err(origin.diagnostic("the quotes in this pragma are not understood"));
            };
            words.extend(options.into_iter().map(|text| Word { text, origin: origin.clone() }));
        }
        for c in piece.chars() {
            (origin.line, origin.column) =
                if c == '\n' { (origin.line + 1, 1) } else { (origin.line, origin.column + 1) };
        }
    }
}

/// The length of the blanks, the comment, the pragma or the line marker that `text` starts with.
fn ignored_length(text: &str) -> usize {
    if text.starts_with('#')
        && let Some(line) = text.lines().next()
        && is_marker(line)
    {
        return line.len();
    }
    blanks(text).next().map_or(0, str::len)
}

/// Whether GHC's lexer skips this line: `#!`, `#pragma`, or a marker such as `# 12 "Parser.y"`.
pub(super) fn is_marker(line: &str) -> bool {
    let Some(rest) = line.strip_prefix('#') else { return false };
    let number = rest.strip_prefix("line").unwrap_or(rest).trim_start();
    let name = number.trim_start_matches(|c: char| c.is_ascii_digit());
    rest.starts_with('!')
        || rest.starts_with("pragma")
        || name.len() < number.len() && name.trim_start().starts_with('"')
}

fn options(pragma: &str) -> Option<Vec<String>> {
    let end = pragma.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(pragma.len());
    let (name, body) = pragma.split_at(end);
    match name.to_uppercase().as_str() {
        "LANGUAGE" => Some(extensions(body)),
        "OPTIONS_GHC" | "OPTIONS" => arguments(body),
        _ => Some(Vec::new()),
    }
}

fn extensions(mut body: &str) -> Vec<String> {
    let mut found = Vec::new();
    while let Some(first) = body.chars().next() {
        let name = body.find(|c: char| !c.is_alphanumeric()).unwrap_or(body.len());
        if name > 0 {
            found.push(format!("-X{}", &body[..name]));
        }
        body = &body[name.max(ignored_length(body)).max(first.len_utf8())..];
    }
    found
}

/// GHC takes words, in which a part may be quoted, or else a Haskell list of strings.
fn arguments(body: &str) -> Option<Vec<String>> {
    let list = body.trim().strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    let is_gap = |c: char| c.is_whitespace() || c == ',' && list.is_some();
    let (mut found, mut rest) = (Vec::new(), list.unwrap_or(body));
    loop {
        rest = rest.trim_start_matches(is_gap);
        if rest.is_empty() {
            return Some(found);
        }
        let bare;
        (bare, rest) = rest.split_at(rest.find(|c| is_gap(c) || c == '"').unwrap_or(rest.len()));
        let mut word = bare.to_owned();
        if rest.starts_with('"') {
            let content;
            (content, rest) = quoted(rest)?;
            // Whether a macro keeps such quotes depends on the version of GHC.
            if bare.starts_with("-D") || bare.starts_with("-optP") {
                return None;
            }
            word.push_str(&content);
        }
        found.push(word);
    }
}
