//! Rewrites the tokens of a type with kinds, so that all of it is applications and operators.
//!
//! `f @k` becomes `f (@ k)`, and `forall a {b}. t` becomes `() a ({} (b)) forall t`. Strictness marks
//! and the names of packages are dropped.

use super::lexer::{Kind, SourceText, Token, group_length};
use crate::resolve::library;
use crate::resolve::scope::Scope;

pub(crate) struct Desugaring<'a> {
    pub source: SourceText<'a>,
    pub scope: &'a Scope,
    pub is_haskell: bool,
    pub star_is_type: bool,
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
        let mut depth = 0;
        // The depth of each `forall` whose binders are being read, and the end of each kind argument.
        let mut quantifiers: Vec<isize> = Vec::new();
        let mut argument_ends: Vec<usize> = Vec::new();
        let mut at = 0;
        while let Some(&token) = tokens.get(at) {
            let rest = &tokens[at + 1..];
            let text = self.source.spelling(token);
            let like = |kind: Kind| Token { kind, ..token };
            let is_prefix =
                rest.first().is_some_and(|next| next.start == token.end && starts_operand(next))
                    && out.last().is_none_or(|last| last.end < token.start || !ends_operand(last));
            let ends_binders = quantifiers.last() == Some(&depth);
            match token.kind {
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
                Kind::Operator if text == "⊸" => out.push(like(Kind::LinearArrow)),
                Kind::Operator
                    if text == "%"
                        && let Some((arrow, length)) = self.multiplicity(rest) =>
                {
                    out.push(like(arrow));
                    at += length;
                }
                Kind::Operator
                    if text == "!"
                        && is_prefix
                        && self.scope.lookup(text, false).is_none()
                        && !out.last().is_some_and(ends_operand) => {}
                Kind::Operator
                    if matches!(text, "*" | "★")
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
    fn multiplicity(&self, tokens: &[Token]) -> Option<(Kind, usize)> {
        let tick = usize::from(tokens.first()?.kind == Kind::Tick);
        let [name, Token { kind: Kind::Arrow, .. }, ..] = tokens[tick..] else { return None };
        match self.source.spelling(name) {
            "1" | "One" => Some((Kind::LinearArrow, tick + 2)),
            "Many" => Some((Kind::Arrow, tick + 2)),
            // Any other multiplicity is refused by the parser.
            _ if self.is_haskell && self.scope.lookup("%", false).is_none() => {
                Some((Kind::Stray, 0))
            }
            _ => None,
        }
    }

    /// Between two operands it multiplies, unless it can be `Type` and the first is a constructor.
    fn is_star(&self, text: &str, before: Option<&Token>, after: Option<&Token>) -> bool {
        let is_operator = self.scope.lookup(text, false).is_some();
        match (before, after) {
            (
                Some(Token { kind: Kind::OpenParen, .. }),
                Some(Token { kind: Kind::CloseParen, .. }),
            ) => !is_operator,
            (Some(before), Some(after)) if ends_operand(before) && starts_operand(after) => {
                self.star_is_type
                    && (!is_operator
                        || matches!(before.kind, Kind::Upper | Kind::Star)
                            && after.kind != Kind::Number)
            }
            _ => true,
        }
    }
}
