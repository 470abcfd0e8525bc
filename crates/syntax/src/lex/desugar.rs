//! Rewrites the tokens of a type with kinds, so that all of it is applications and operators.
//!
//! `f @k` becomes `f (@ k)`, and `forall a {b}. t` becomes `() a ({} (b)) forall t`. Strictness marks
//! and the names of packages are dropped.

use super::lexer::{Kind, SourceText, Token, group_length};
use crate::resolve::library;
use crate::resolve::scope::Scope;

/// How to read [written](crate::kinds::written) types, whose kinds are yet to be inferred.
#[derive(Clone, Copy, Default)]
pub(crate) struct Dialect {
    pub is_haskell: bool,
    /// This and the rest are Haskell's extensions.
    pub star_is_type: bool,
    pub has_linear_types: bool,
    pub has_unicode: bool,
    /// Without `ListTuplePuns`, brackets make the promoted list or tuple even with no tick.
    pub promotes_brackets: bool,
}

pub(crate) struct Desugaring<'a> {
    pub source: SourceText<'a>,
    pub scope: &'a Scope,
    pub dialect: Dialect,
}

fn starts_operand(token: &Token) -> bool {
    use Kind::*;
    matches!(
        token.kind,
        Lower | Upper | Meta | Number | Symbol | Character | Tick | OpenParen | OpenBracket
    )
}

fn ends_operand(token: &Token) -> bool {
    use Kind::*;
    matches!(
        token.kind,
        Lower | Upper | Meta | Number | Symbol | Character | CloseParen | CloseBracket | Star
    )
}

impl Desugaring<'_> {
    pub fn desugar(&self, tokens: &[Token]) -> Vec<Token> {
        let mut out: Vec<Token> = Vec::with_capacity(tokens.len() + 4);
        let Dialect { has_unicode, has_linear_types, .. } = self.dialect;
        let mut depth = 0;
        // The depth of each `forall` whose binders are being read, and the end of each kind argument.
        let mut quantifiers: Vec<isize> = Vec::new();
        let mut argument_ends: Vec<usize> = Vec::new();
        let mut at = 0;
        while let Some(&token) = tokens.get(at) {
            let rest = &tokens[at + 1..];
            let text = self.source.spelling(token);
            let like = |kind: Kind| Token { kind, ..token };
            let ends_binders = quantifiers.last() == Some(&depth);
            match token.kind {
                _ if matches!(text, "→" | "∷" | "⇒" | "∀")
                    && !self.is_reserved(text, has_unicode) =>
                {
                    out.push(like(Kind::Operator))
                }
                Kind::Lower if matches!(text, "forall" | "∀") => {
                    quantifiers.push(depth);
                    out.push(like(Kind::Binders));
                }
                Kind::Operator | Kind::Arrow if ends_binders => {
                    quantifiers.pop();
                    out.push(like(if token.kind == Kind::Arrow {
                        Kind::VisibleForall
                    } else {
                        Kind::Forall
                    }));
                }
                Kind::OpenBrace if ends_binders => {
                    out.extend([Kind::OpenParen, Kind::Inferred, Kind::OpenParen].map(like))
                }
                Kind::CloseBrace if quantifiers.last() == Some(&(depth - 1)) => {
                    out.extend([like(Kind::CloseParen); 2])
                }
                Kind::At if self.is_at_operator(token) => out.push(like(Kind::Operator)),
                Kind::At => {
                    let tick =
                        usize::from(rest.first().is_some_and(|next| next.kind == Kind::Tick));
                    argument_ends.push(at + 1 + tick + group_length(&rest[tick..]));
                    out.extend([Kind::OpenParen, Kind::Applied].map(like));
                }
                Kind::Lower if let Some(length) = self.package_prefix(&tokens[at..]) => {
                    at += length - 1
                }
                Kind::Upper
                    if let Some(hashes) =
                        rest.first().filter(|&&next| self.is_magic(token, next)) =>
                {
                    out.push(Token { end: hashes.end, ..token });
                    at += 1;
                }
                Kind::Operator
                    if text == "⊸" && self.is_reserved(text, has_unicode && has_linear_types) =>
                {
                    out.push(like(Kind::LinearArrow))
                }
                Kind::Operator
                    if text == "%"
                        && let Some((arrow, length)) = self.multiplicity(token, rest) =>
                {
                    out.push(like(arrow));
                    at += length;
                }
                Kind::Operator
                    if text == "!"
                        && self.source.is_prefix(token)
                        && self.scope.lookup(text, false).is_none()
                        && !out.last().is_some_and(ends_operand) => {}
                Kind::Operator
                    if (text == "*" || text == "★" && self.is_reserved(text, has_unicode))
                        && self.is_star(text, out.last(), rest.first()) =>
                {
                    out.push(like(Kind::Star))
                }
                _ => out.push(token),
            }
            depth += token.kind.nesting();
            at += 1;
            while argument_ends.pop_if(|end| *end <= at).is_some() {
                out.push(like(Kind::CloseParen));
            }
        }
        out
    }

    /// Without its extension, a sign is an ordinary operator. Where none is so named, the pragma is just missing.
    fn is_reserved(&self, sign: &str, has_extension: bool) -> bool {
        has_extension
            || !self.dialect.is_haskell
            || self.scope.lookup(sign, false).is_none() && self.scope.unread_name(sign).is_none()
    }

    /// Before a blank, `@` is an operator. GHC once printed kinds so, which an `.eqs` file may therefore do.
    fn is_at_operator(&self, sign: Token) -> bool {
        !self.source.touches_next(sign)
            && (self.dialect.is_haskell || self.scope.lookup("@", false).is_some())
    }

    /// Whether the tokens are one name that ends in `#`.
    fn is_magic(&self, name: Token, next: Token) -> bool {
        let whole = &self.source.text[name.start as usize..next.end as usize];
        name.end == next.start && whole.ends_with('#') && self.scope.lookup(whole, false).is_some()
    }

    /// The tokens of `base:` or `base-4.18.0.0:` before a qualified name, as GHC prints it.
    fn package_prefix(&self, tokens: &[Token]) -> Option<usize> {
        /// A name and a version take no more.
        const MAX_TOKENS: usize = 16;
        let joined =
            tokens.windows(2).take(MAX_TOKENS).take_while(|pair| pair[0].end == pair[1].start);
        let (colon, pair) =
            joined.enumerate().find(|(_, pair)| self.source.spelling(pair[0]) == ":")?;
        let package = &self.source.text[tokens[0].start as usize..pair[0].start as usize];
        (library::is_package(package) && self.source.spelling(pair[1]).contains('.'))
            .then_some(colon + 1)
    }

    /// The arrow that `1 ->` or `Many ->` stands for after `%`, and the number of those tokens.
    fn multiplicity(&self, sign: Token, tokens: &[Token]) -> Option<(Kind, usize)> {
        let is_operator = self.dialect.is_haskell || self.scope.lookup("%", false).is_some();
        if !self.is_reserved("%", self.dialect.has_linear_types)
            || is_operator && !self.source.is_prefix(sign)
        {
            return None;
        }
        let tick = usize::from(tokens.first()?.kind == Kind::Tick);
        let name = match tokens[tick..] {
            [name, Token { kind: Kind::Arrow, .. }, ..] => self.source.spelling(name),
            _ => "",
        };
        match self.scope.lookup(name, tick > 0).map_or(name, |binding| &binding.full_name) {
            "1" | "One" | "'GHC.Types.One" => Some((Kind::LinearArrow, tick + 2)),
            "Many" | "'GHC.Types.Many" => Some((Kind::Arrow, tick + 2)),
            // The parser refuses any other multiplicity.
            _ => self.dialect.is_haskell.then_some((Kind::Stray, 0)),
        }
    }

    /// In Haskell, `StarIsType` decides. In an `.eqs` file, `*` multiplies wherever it can.
    fn is_star(&self, text: &str, before: Option<&Token>, after: Option<&Token>) -> bool {
        match (before, after) {
            // A number takes no argument, so the pragma is just missing.
            (Some(Token { kind: Kind::Number, .. }), Some(after)) if starts_operand(after) => false,
            _ if self.dialect.is_haskell => self.dialect.star_is_type,
            (
                Some(Token { kind: Kind::OpenParen, .. }),
                Some(Token { kind: Kind::CloseParen, .. }),
            ) => self.scope.lookup(text, false).is_none(),
            _ => !(before.is_some_and(ends_operand) && after.is_some_and(starts_operand)),
        }
    }
}
