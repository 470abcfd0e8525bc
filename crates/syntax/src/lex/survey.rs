//! Tells whether a text needs its kinds inferred. Most do not, and pay only for a search of three bytes.

use super::lexer::{Kind, Lexer, SourceText, Token, header};
use crate::error::{Diagnostic, FileName};
use crate::kinds::Mode;
use crate::resolve::library;
use crate::resolve::scope::builtins;
use crate::term::Terms;

/// What `@` follows when it starts a label.
const BEFORE_LABEL: [&str; 8] =
    ["local", "given", "wanted", "theorem", "axiom", "lemma", "where", "instance"];

#[derive(Default)]
pub(crate) struct Survey {
    pub mode: Option<Mode>,
    /// The qualified names of GHC's libraries.
    pub library_names: Vec<String>,
}

impl Survey {
    #[inline]
    pub fn add(&mut self, text: &str) {
        let mut signs = memchr::memchr3_iter(b':', b'@', b'.', text.as_bytes());
        if signs.any(|at| is_suspect(text, at)) || !text.is_ascii() && text.contains('∷') {
            self.read(text);
        }
    }

    pub fn require(&mut self, mode: Mode) {
        self.mode = self.mode.max(Some(mode));
    }

    #[cold]
    fn read(&mut self, text: &str) {
        let source = SourceText { file: FileName::new(""), text };
        let start = header(text).map_or(0, |header| header.end);
        let mut previous: Option<Token> = None;
        for token in Lexer::new(text, start..text.len(), 1) {
            let word = source.spelling(token);
            let starts_equation = |previous: Token| {
                matches!(previous.kind, Kind::Comma | Kind::Semicolon | Kind::OpenBrace)
                    || BEFORE_LABEL.contains(&source.spelling(previous))
            };
            match token.kind {
                Kind::Colons => self.require(Mode::Annotated),
                Kind::At if !token.starts_line && !previous.is_none_or(starts_equation) => {
                    self.require(Mode::Annotated)
                }
                Kind::Upper | Kind::Operator
                    if word.contains('.')
                        && library::has_name(word)
                        && !builtins().any(|(_, _, binding)| *binding.full_name == *word) =>
                {
                    self.require(Mode::Erased);
                    self.library_names.push(word.to_owned());
                }
                _ => {}
            }
            previous = Some(token);
        }
    }
}

/// Whether the sign at this byte may belong to a kind or to a qualified name.
fn is_suspect(text: &str, at: usize) -> bool {
    let (before, rest) = text.split_at(at);
    let last_word = |text: &'_ str| text.len() - text.trim_end_matches(char::is_alphanumeric).len();
    match rest.as_bytes() {
        [b':', next, ..] => *next == b':',
        [b'@', ..] => {
            let before = before.trim_end_matches(' ');
            !BEFORE_LABEL.contains(&&before[before.len() - last_word(before)..])
        }
        [b'.', next, ..] => {
            !next.is_ascii_whitespace()
                && before[before.len() - last_word(before)..].starts_with(char::is_uppercase)
        }
        _ => false,
    }
}

/// A warning for each new constructor in `terms` that GHC's libraries make a family or a synonym.
pub(crate) fn misleading_names(
    terms: &Terms,
    is_declared: impl Fn(&str) -> bool,
    source: SourceText<'_>,
    line: u32,
) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for name in terms.new_constructors() {
        if let Some(module) = library::home(name)
            && !is_declared(name)
            && let Some(token) = Lexer::new(source.text, 0..source.text.len(), line)
                .find(|&token| source.spelling(token) == name)
        {
            let message = format!(
                "`{name}` is taken as a constructor; for the family or synonym of that name, write `import {module}`"
            );
            warnings.push(source.fault(token, message));
        }
    }
    warnings
}
