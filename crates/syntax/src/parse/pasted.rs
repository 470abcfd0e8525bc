//! Constraints as GHC prints them, and as people paste them.

use std::borrow::Cow;

use super::types::TypeParser;
use crate::lex::lexer::{Kind, Lexer, SourceText, Token, group_length, top_level};
use crate::resolve::scope::split_qualifier;
use crate::term::{Atom, ELIDED, TermId};

/// The full names of the types of proofs that two types are equal.
const PROOF_TYPES: [&str; 2] = ["Data.Type.Equality.:~:", "Data.Type.Equality.:~~:"];

impl TypeParser<'_> {
    /// The tokens of a local or a wanted, without GHC's quotation marks and with `~` for its other signs of equality.
    #[inline]
    pub(super) fn unpasted<'t>(&self, tokens: &'t [Token]) -> Cow<'t, [Token]> {
        let text =
            &self.source.text[tokens[0].start as usize..tokens[tokens.len() - 1].end as usize];
        if text.is_ascii() && memchr::memchr(b'~', text.as_bytes()).is_none() {
            return Cow::Borrowed(tokens);
        }
        let mut tokens = unquoted(self.source, tokens);
        for token in &mut tokens {
            let text = self.source.spelling(*token);
            if token.kind == Kind::Operator
                && split_qualifier(text).1 == "~#"
                && self
                    .scope
                    .lookup(text, false)
                    .is_none_or(|binding| binding.full_name.starts_with("GHC."))
            {
                token.kind = Kind::Tilde;
            }
        }
        Cow::Owned(tokens)
    }

    /// The position of the `:~:` that all of a constraint applies, among the tokens inside its brackets.
    pub(super) fn proof_type<'t>(&self, mut tokens: &'t [Token]) -> Option<(&'t [Token], usize)> {
        let depth = tokens.iter().take_while(|token| token.kind == Kind::OpenParen).count();
        if depth > 0 && group_length(tokens) == tokens.len() && tokens.len() > 2 {
            tokens = &tokens[1..tokens.len() - 1];
        }
        let binds_looser = |token: Token| {
            matches!(token.kind, Kind::Arrow | Kind::Comma | Kind::Tilde | Kind::Colons)
        };
        let is_proof_type = |token: Token| {
            let text = self.source.spelling(token);
            match self.scope.lookup(text, false) {
                Some(binding) => PROOF_TYPES.contains(&&*binding.full_name),
                None => [":~:", ":~~:"].contains(&split_qualifier(text).1),
            }
        };
        let mut signs = top_level(tokens).filter(|&(_, token)| {
            binds_looser(token) || token.kind == Kind::Operator && is_proof_type(token)
        });
        match (signs.next(), signs.next()) {
            (Some((at, sign)), None) if sign.kind == Kind::Operator => Some((tokens, at)),
            _ => None,
        }
    }

    /// Whether the token is the `...` that GHC prints for the message of a `TypeError`.
    pub(super) fn is_elision(&self, token: Token, after: &[Token]) -> bool {
        self.source.spelling(token) == ELIDED
            && self.source.text[..token.start as usize].trim_end().ends_with("TypeError")
            && after.first().is_none_or(|next| next.kind.nesting() < 0 || next.kind == Kind::Comma)
            && !self.is_haskell()
    }

    /// Each elided message is a variable of its own, since any two may differ.
    pub(super) fn elided(&mut self, token: Token) -> TermId {
        self.terms.atom(Atom::Var, &format!("{ELIDED} {}:{}", token.line, token.start))
    }
}

/// The tokens without the quotation marks around a whole constraint or a whole side. The lexer has taken
/// those for ticks and primes, so what they hold is read again.
fn unquoted(source: SourceText<'_>, tokens: &[Token]) -> Vec<Token> {
    let end = tokens[tokens.len() - 1].end as usize;
    let mut out: Vec<Token> = Vec::with_capacity(tokens.len());
    let mut resumed = 0;
    let mut may_close = true;
    // Beside a quotation, `‘a’` is one too.
    let is_tick = |token: &Token| token.kind == Kind::Tick && source.spelling(*token) == "‘";
    let has_letters =
        tokens.iter().any(is_tick) && tokens.iter().all(|token| token.kind != Kind::Equals);
    for &token in tokens {
        if (token.start as usize) < resumed {
            continue;
        }
        let starts_side = out.len() == 1
            || out
                .last()
                .is_some_and(|last| matches!(last.kind, Kind::Comma | Kind::Tilde | Kind::Equals))
            || out.len() > 2 && out[out.len() - 2].kind == Kind::At;
        if starts_side
            && may_close
            && let Some(rest) = source.text[token.start as usize..end].strip_prefix('‘')
        {
            let start = end - rest.len();
            match quoted_length(rest) {
                None => may_close = false,
                Some(length)
                    if is_quotation(&rest[..length])
                        || has_letters && length == 1 && rest.starts_with(char::is_lowercase) =>
                {
                    out.extend(
                        Lexer::new(source.text, start..start + length, token.line)
                            .map(|inner| Token { starts_line: false, ..inner }),
                    );
                    resumed = start + length + '’'.len_utf8();
                    continue;
                }
                Some(_) => {}
            }
        }
        out.push(token);
    }
    out
}

/// The length of the text before the first `’` that ends a side.
fn quoted_length(text: &str) -> Option<usize> {
    text.match_indices('’').map(|(at, _)| at).find(|&at| {
        let after = text[at + '’'.len_utf8()..].trim_start();
        after.is_empty() || after.starts_with([',', '~', '='])
    })
}

/// Whether this text between curly quotes is neither a character, nor runs from a tick to a prime. GHC prints no `=`.
fn is_quotation(inner: &str) -> bool {
    let tokens = || Lexer::new(inner, 0..inner.len(), 1);
    inner.chars().nth(1).is_some()
        && !inner.starts_with('\\')
        && !inner.contains('‘')
        && tokens().map(|token| token.kind.nesting()).sum::<isize>() == 0
        && (inner.starts_with(char::is_lowercase)
            || tokens().all(|token| token.kind != Kind::Equals))
}
