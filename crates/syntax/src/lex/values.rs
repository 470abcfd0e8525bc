//! Tells the lines of Haskell that define or describe a value, and so say nothing of types.

use super::lexer::{Kind, SourceText, Token, group_length, top_level};

/// Whether the tokens are `f, (+) :: type`.
pub(crate) fn is_signature(mut tokens: &[Token]) -> bool {
    while let Some(Token { kind: Kind::Lower | Kind::OpenParen, .. }) = tokens.first() {
        let length = group_length(tokens);
        match tokens.get(length).map(|next| next.kind) {
            _ if length > 3 => break,
            Some(Kind::Colons) => return true,
            Some(Kind::Comma) => tokens = &tokens[length + 1..],
            _ => break,
        }
    }
    false
}

/// Whether a top-level item is about a value. Any other that has no keyword is an expression: a splice.
pub(crate) fn is_about_value(source: SourceText<'_>, tokens: &[Token]) -> bool {
    /// A sign after one of these belongs to an expression.
    const OPENERS: [&str; 6] = ["do", "let", "mdo", "case", "if", "\\"];
    let first = source.spelling(tokens[0]);
    let mut signs =
        top_level(tokens).take_while(|&(_, token)| !OPENERS.contains(&source.spelling(token)));
    ["foreign", "default", "pattern", "where"].contains(&first)
        || is_signature(tokens)
        || !first.starts_with('$')
            && signs.any(|(_, token)| matches!(token.kind, Kind::Equals | Kind::Bar))
}
