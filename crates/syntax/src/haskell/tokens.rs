//! The tokens of a whole module, whose terms have some syntax that no type has.

use crate::lex::lexer::{Kind, Lexer, Token};

const LONG_QUOTE: &str = r#"""""#;

/// A quasi-quote or a string of several lines is one stray token.
pub(crate) fn lex(text: &str, has_magic_hash: bool, has_quasi_quotes: bool) -> Vec<Token> {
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
            Kind::Upper | Kind::Lower if has_magic_hash && hashes > 0 => {
                (token.end - token.start) as usize + hashes
            }
            Kind::OpenBracket if has_quasi_quotes && let Some(length) = quasi_quote(rest) => {
                token.kind = Kind::Stray;
                length
            }
            Kind::Symbol
                if let Some(length) =
                    rest.strip_prefix(LONG_QUOTE).and_then(|inside| inside.find(LONG_QUOTE)) =>
            {
                token.kind = Kind::Stray;
                length + 2 * LONG_QUOTE.len()
            }
            _ => {
                tokens.push(token);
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
fn quasi_quote(text: &str) -> Option<usize> {
    let name = text[1..].split(|c: char| !c.is_alphanumeric() && !"_'.".contains(c)).next()?;
    if ["", "d", "e", "p", "t"].contains(&name) {
        return None;
    }
    let body = text[1 + name.len()..].strip_prefix('|')?;
    // One that is never closed takes the rest, so that no text is searched twice.
    Some(body.find("|]").map_or(text.len(), |end| name.len() + end + 4))
}
