//! The tokens of a whole module, whose terms have some syntax that no type has.

use super::extensions::Extensions;
use crate::lex::lexer::{Kind, Lexer, SourceText, Token};

const LONG_QUOTE: &str = r#"""""#;

/// The extensions that change how text is cut into tokens.
#[derive(Clone, Copy)]
pub(crate) struct Lexicon {
    has_magic_hash: bool,
    has_quasi_quotes: bool,
    has_splices: bool,
    has_binary_literals: bool,
}

impl Lexicon {
    /// That of the table of GHC's libraries.
    pub const LIBRARIES: Self = Self {
        has_magic_hash: true,
        has_quasi_quotes: false,
        has_splices: false,
        has_binary_literals: true,
    };

    pub(super) fn of(extensions: &Extensions) -> Self {
        Self {
            has_magic_hash: extensions.has("MagicHash"),
            has_quasi_quotes: extensions.has("QuasiQuotes"),
            has_splices: extensions.has("TemplateHaskellQuotes"),
            has_binary_literals: extensions.has("BinaryLiterals"),
        }
    }

    /// What the token is to GHC, where an `.eqs` file reads it otherwise. No type holds a stray one.
    fn kind(self, source: SourceText<'_>, token: Token) -> Kind {
        match source.spelling(token) {
            "∼" => Kind::Operator,
            "$" | "$$" if self.has_splices && source.is_prefix(token) => Kind::Stray,
            text if !self.has_binary_literals && matches!(text.get(..2), Some("0b" | "0B")) => {
                Kind::Stray
            }
            _ => token.kind,
        }
    }
}

/// A quasi-quote or a string of several lines is one stray token.
pub(crate) fn lex(source: SourceText<'_>, lexicon: Lexicon) -> Vec<Token> {
    let text = source.text;
    let mut tokens: Vec<Token> = Vec::with_capacity(text.len() / 8);
    let mut lexer = Lexer::new(text, 0..text.len(), 1);
    let mut is_resumed = false;
    while let Some(mut token) = lexer.next() {
        if std::mem::take(&mut is_resumed) {
            token.starts_line = tokens
                .last()
                .is_some_and(|last| text[last.end as usize..token.start as usize].contains('\n'));
        }
        let rest = &text[token.start as usize..];
        let hashes = text[token.end as usize..].bytes().take_while(|&byte| byte == b'#').count();
        let length = match token.kind {
            Kind::Upper | Kind::Lower if lexicon.has_magic_hash && hashes > 0 => {
                (token.end - token.start) as usize + hashes
            }
            Kind::OpenBracket
                if lexicon.has_quasi_quotes
                    && let Some(length) = quasi_quote(rest, lexicon) =>
            {
                token.kind = Kind::Stray;
                length
            }
            Kind::Symbol
                if let Some(length) =
                    rest.strip_prefix(LONG_QUOTE).and_then(long_string_length) =>
            {
                token.kind = Kind::Stray;
                length + 2 * LONG_QUOTE.len()
            }
            _ => {
                tokens.push(Token { kind: lexicon.kind(source, token), ..token });
                continue;
            }
        };
        token.end = token.start + length as u32;
        tokens.push(token);
        lexer = Lexer::new(
            text,
            token.end as usize..text.len(),
            token.line + rest[..length].matches('\n').count() as u32,
        );
        is_resumed = true;
    }
    tokens
}

/// The length of `[name| ... |]`. A quote of Template Haskell holds Haskell, and is none.
fn quasi_quote(text: &str, lexicon: Lexicon) -> Option<usize> {
    let name = text[1..].split(|c: char| !c.is_alphanumeric() && !"_'.".contains(c)).next()?;
    if name.is_empty() || lexicon.has_splices && ["d", "e", "p", "t"].contains(&name) {
        return None;
    }
    let body = text[1 + name.len()..].strip_prefix('|')?;
    // One that is never closed takes the rest, so that no text is searched twice.
    Some(body.find("|]").map_or(text.len(), |end| name.len() + end + 4))
}

/// The length of a string of several lines, without its quotes.
fn long_string_length(inside: &str) -> Option<usize> {
    let mut at = 0;
    while !inside[at..].starts_with(LONG_QUOTE) {
        let mut rest = inside[at..].chars();
        let first = rest.next()?;
        at += first.len_utf8();
        if first == '\\' {
            at += rest.next()?.len_utf8();
        }
    }
    Some(at)
}
