//! The values of fields: words, names and dependencies.

use super::fields::{Field, Piece};
use crate::error::{Cite, Diagnostic};
use crate::haskell::options::{Word, quoted};
use crate::haskell::versions::Range;

/// An entry of `build-depends`.
#[derive(Debug)]
pub(crate) struct Dependency {
    pub package: String,
    /// The main library has the name of its package.
    pub libraries: Vec<String>,
    pub versions: Range,
}

impl Field<'_> {
    pub fn not_understood(&self) -> Diagnostic {
        self.origin.diagnostic(format!("the value of `{}` is not understood", self.name))
    }

    pub fn text(&self) -> String {
        self.lines.iter().map(|line| line.text.trim()).collect::<Vec<_>>().join(" ")
    }

    /// The words of a list of options, in which a comma is a character like any other.
    pub fn options(&self) -> Result<Vec<Word>, Diagnostic> {
        self.split(char::is_whitespace)
    }

    /// The words of a list, with or without commas.
    pub fn words(&self) -> Result<Vec<String>, Diagnostic> {
        let words = self.split(|c| c.is_whitespace() || c == ',')?;
        Ok(words.into_iter().map(|word| word.text).collect())
    }

    /// The words of a list of modules or extensions.
    pub fn names(&self) -> Result<Vec<String>, Diagnostic> {
        let is_name =
            |word: &String| word.chars().all(|c| c.is_alphanumeric() || "._'".contains(c));
        let words = self.words()?;
        if words.iter().all(is_name) { Ok(words) } else { Err(self.not_understood()) }
    }

    pub fn boolean(&self) -> Result<bool, Diagnostic> {
        self.text().to_ascii_lowercase().parse().map_err(|_| self.not_understood())
    }

    fn split(&self, is_gap: impl Fn(char) -> bool) -> Result<Vec<Word>, Diagnostic> {
        let mut words = Vec::new();
        for Piece { text, origin } in &self.lines {
            let (mut rest, mut origin) = (*text, origin.clone());
            while let Some(first) = rest.chars().next() {
                let (word, after) = if is_gap(first) {
                    (None, &rest[first.len_utf8()..])
                } else if first == '"' {
                    let (content, after) = quoted(rest).ok_or_else(|| self.not_understood())?;
                    (Some(content), after)
                } else {
                    let (word, after) = rest.split_at(rest.find(&is_gap).unwrap_or(rest.len()));
                    (Some(word.to_owned()), after)
                };
                words.extend(word.map(|text| Word { text, origin: origin.clone() }));
                origin.column += rest[..rest.len() - after.len()].chars().count() as u32;
                rest = after;
            }
        }
        Ok(words)
    }

    /// The parts between the commas that are in no brackets.
    pub fn entries(&self) -> Vec<String> {
        let mut depth = 0;
        let is_end = |c: char| {
            depth += i64::from("({".contains(c)) - i64::from(")}".contains(c));
            c == ',' && depth == 0
        };
        let text = self.text();
        let entries = text.split(is_end).map(str::trim).filter(|entry| !entry.is_empty());
        entries.map(str::to_owned).collect()
    }

    pub fn dependencies(&self) -> Result<Vec<Dependency>, Diagnostic> {
        let read = |entry: &String| dependency(entry).ok_or_else(|| self.not_understood());
        self.entries().iter().map(read).collect()
    }
}

/// The name of a package that `text` starts with, and the rest.
pub(super) fn split_package(text: &str) -> Option<(&str, &str)> {
    let end = text.find(|c: char| !c.is_alphanumeric() && c != '-').unwrap_or(text.len());
    (end > 0).then(|| text.split_at(end))
}

fn dependency(entry: &str) -> Option<Dependency> {
    let (package, rest) = split_package(entry)?;
    let (libraries, rest) = match rest.strip_prefix(':') {
        Some(rest) if rest.starts_with('{') => rest[1..].split_once('}')?,
        Some(rest) => split_package(rest)?,
        None => (package, rest),
    };
    let libraries = libraries.split(',').map(|name| name.trim().to_owned()).collect();
    Some(Dependency { package: package.to_owned(), libraries, versions: Range::parse(rest)? })
}
