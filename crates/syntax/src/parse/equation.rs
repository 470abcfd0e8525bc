//! Reads equations: labels, quantifiers, and the lists in locals and wanteds.

use std::sync::Arc;

use super::types::{Mode, TypeParser};
use crate::error::{Diagnostic, Origin};
use crate::kinds::written::{self, Prenex};
use crate::lex::lexer::{Kind, SourceText, Token, group_length, top_level};
use crate::lex::statement::misspelt_keyword;
use crate::term::{Layout, Pair, TermId};
use crate::theory::{Quantified, Statement};

pub(crate) const NO_CONSTRAINT: &str =
    "expected an equation, with `=` or `~` between two types, or a constraint";

/// Takes `@label` off the front. A label runs to the next blank.
#[inline]
pub(crate) fn take_label<'t>(
    source: SourceText<'_>,
    tokens: &'t [Token],
) -> Result<(Option<Arc<str>>, &'t [Token]), Diagnostic> {
    let Some(&sign) = tokens.first().filter(|token| token.kind == Kind::At) else {
        return Ok((None, tokens));
    };
    match tokens
        .windows(2)
        .take_while(|pair| {
            pair[0].end == pair[1].start
                && pair[1].kind.nesting() == 0
                && pair[1].kind != Kind::Comma
        })
        .count()
    {
        0 => Err(source.fault(sign, "expected a label right after `@`")),
        length => Ok((
            Some(source.text[sign.end as usize..tokens[length].end as usize].into()),
            &tokens[length + 1..],
        )),
    }
}

/// Takes `forall a b.` off the front.
#[inline]
pub(crate) fn skip_quantifier<'t>(
    source: SourceText<'_>,
    tokens: &'t [Token],
) -> Result<&'t [Token], Diagnostic> {
    let Some(&first) = tokens
        .first()
        .filter(|&&first| source.is_word(first, "forall") || source.is_word(first, "∀"))
    else {
        return Ok(tokens);
    };
    match top_level(tokens)
        .find(|(_, token)| token.kind != Kind::Lower && token.kind.nesting() == 0)
    {
        Some((at, token)) if source.spelling(token) == "." => Ok(&tokens[at + 1..]),
        Some((_, token)) => {
            Err(source.unexpected(token, "a variable or the `.` that ends `forall`"))
        }
        None => Err(source.fault(first, "this `forall` is never ended with `.`")),
    }
}

/// Where one equation of a list has its signs and its end, outside any bracket.
struct Outline {
    equals: Option<usize>,
    /// The first two.
    tildes: [Option<usize>; 2],
    /// The position of the comma, or else the length.
    end: usize,
}

/// One equation or constraint of a statement.
struct Item<'t> {
    /// The tokens from the item's start to the end of the statement.
    tokens: &'t [Token],
    outline: Outline,
    /// `forall a.`, or nothing.
    quantifier: &'t [Token],
    before: Token,
    line: u32,
    label: Option<Arc<str>>,
}

impl Outline {
    fn has_sign(&self) -> bool {
        self.equals.or(self.tildes[0]).is_some()
    }

    #[inline]
    fn of(tokens: &[Token], ends_at_comma: bool) -> Self {
        let (mut outline, mut depth) =
            (Self { equals: None, tildes: [None; 2], end: tokens.len() }, 0);
        for (at, token) in tokens.iter().enumerate() {
            match token.kind {
                Kind::Equals if depth <= 0 => outline.equals = outline.equals.or(Some(at)),
                Kind::Tilde if depth <= 0 => {
                    _ = outline.tildes[usize::from(outline.tildes[0].is_some())].get_or_insert(at)
                }
                Kind::Comma if depth <= 0 && ends_at_comma => return Self { end: at, ..outline },
                kind => depth += kind.nesting(),
            }
        }
        outline
    }
}

impl TypeParser<'_> {
    /// Reads `s = t`. `before` is the token that precedes it.
    #[inline]
    fn sides(
        &mut self,
        tokens: &[Token],
        outline: &Outline,
        before: Token,
    ) -> Result<Pair, Diagnostic> {
        let tokens = &tokens[..outline.end];
        let Some(at) = outline.equals.or(outline.tildes[0]) else {
            // A bracket left open is the likelier fault, if there is one.
            let opened =
                tokens.iter().position(|token| token.kind == Kind::Equals).unwrap_or(tokens.len());
            self.parse(&tokens[..opened], before)?;
            let place = tokens.get(opened).or(tokens.first()).copied().unwrap_or(before);
            return Err(self
                .source
                .fault(place, "expected an equation, with `=` or `~` between two types"));
        };
        // In Haskell, `a ~ b` is a type too.
        if let Some(second) = outline.tildes[usize::from(outline.equals.is_none())]
            && !self.dialect.is_some_and(|dialect| dialect.is_haskell)
        {
            return Err(self.source.fault(
                tokens[second],
                "an equation has one `=` or `~`; separate two equations with a comma",
            ));
        }
        Ok((self.parse(&tokens[..at], tokens[at])?, self.parse(&tokens[at + 1..], tokens[at])?))
    }

    /// Reads an axiom or a lemma, without its keyword. `tokens` is not empty.
    pub fn definition(&mut self, tokens: &[Token]) -> Result<(Pair, Origin), Diagnostic> {
        self.mode = Mode::Definition;
        let (label, rest) = take_label(self.source, tokens)?;
        let rest = skip_quantifier(self.source, rest)?;
        let sides = self
            .sides(rest, &Outline::of(rest, false), tokens[tokens.len() - 1])
            .map_err(|fault| misspelt_keyword(self.source, tokens).unwrap_or(fault))?;
        Ok((sides, Origin { label, ..self.source.origin(rest[0]) }))
    }

    /// The binders of the `forall` that an axiom or a lemma starts with.
    pub fn quantifier(&mut self, tokens: &[Token]) -> Result<Vec<TermId>, Diagnostic> {
        let (_, whole) = take_label(self.source, tokens)?;
        let rest = skip_quantifier(self.source, whole)?;
        let prenex = self.prefix(&whole[..whole.len() - rest.len()])?;
        Ok(prenex.quantified.into_iter().map(|(binder, _)| binder.write(self.terms)).collect())
    }

    /// Reads `forall a. C a =>`, or nothing, as written types.
    pub fn prefix(&mut self, tokens: &[Token]) -> Result<Prenex, Diagnostic> {
        let Some(&last) = tokens.last() else { return Ok(Prenex::default()) };
        let whole =
            self.parse(&[tokens, &[Token { kind: Kind::Binders, ..last }]].concat(), last)?;
        Ok(Prenex::of(self.terms, whole, false).0)
    }

    /// Reads one equation or constraint, as written types.
    pub fn claim(&mut self, tokens: &[Token], before: Token) -> Result<written::Claim, Diagnostic> {
        let outline = Outline::of(tokens, false);
        match outline.has_sign() {
            true => self.sides(tokens, &outline, before).map(|(left, right)| (left, Some(right))),
            false => Ok((self.constraint(tokens, before)?, None)),
        }
    }

    /// As [`statements`](Self::statements), for written types.
    pub fn written_statements(
        &mut self,
        tokens: &[Token],
        mode: Mode,
        out: &mut Vec<written::Statement>,
    ) -> Result<(), Diagnostic> {
        self.mode = mode;
        let read = |parser: &mut Self, item: Item<'_>| {
            let (left, right) = parser.claim(&item.tokens[..item.outline.end], item.before)?;
            let first =
                item.quantifier.first().or(item.tokens.first()).copied().unwrap_or(item.before);
            let origin = Origin { label: item.label, ..parser.source.origin(first) };
            let binders = parser.quantifier(item.quantifier)?;
            out.push(written::Statement {
                left,
                right,
                binders,
                is_wanted: mode == Mode::Wanted,
                line: item.line,
                origin,
                theorem: None,
            });
            Ok(())
        };
        self.list(tokens, read)
    }

    /// Reads a `local` or `wanted` statement, with its keyword. A local with `forall` goes to `quantified`.
    pub fn statements(
        &mut self,
        tokens: &[Token],
        mode: Mode,
        out: &mut Vec<Statement>,
        quantified: &mut Vec<Quantified>,
    ) -> Result<(), Diagnostic> {
        self.mode = mode;
        let read = |parser: &mut Self, item: Item<'_>| {
            let Item { line, label, before, .. } = item;
            let start = out.len();
            if item.outline.has_sign() {
                let sides = parser.sides(item.tokens, &item.outline, before)?;
                out.push(Statement {
                    sides,
                    line,
                    label: label.clone(),
                    has_metas: parser.saw_meta,
                    is_theorem: false,
                });
            } else {
                let whole = parser.constraint(&item.tokens[..item.outline.end], before)?;
                let equations = parser.scope.equations(parser.terms, &Layout::PLAIN, whole);
                for sides in
                    equations.ok_or_else(|| parser.source.fault(item.tokens[0], NO_CONSTRAINT))?
                {
                    let has_metas = parser.terms.holds_meta([sides.0, sides.1]);
                    out.push(Statement {
                        sides,
                        line,
                        label: label.clone(),
                        has_metas,
                        is_theorem: false,
                    });
                }
            }
            if let [keyword, binders @ ..] = item.quantifier {
                let variables = parser.binders(binders)?;
                let origin = Origin { label, ..parser.source.origin(*keyword) };
                let quantify = |local: Statement| Quantified {
                    variables: variables.clone(),
                    sides: local.sides,
                    origin: origin.clone(),
                };
                quantified.extend(out.drain(start..).map(quantify));
            }
            Ok(())
        };
        self.list(tokens, read)
    }

    /// Hands each part of a statement to `read`.
    #[inline]
    fn list(
        &mut self,
        tokens: &[Token],
        mut read: impl FnMut(&mut Self, Item<'_>) -> Result<(), Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let (mut before, mut rest) = (tokens[0], &tokens[1..]);
        let (mut label, mut line) = (None, before.line);
        let source = self.source;
        let mut read_all = || loop {
            let own_label;
            (own_label, rest) = take_label(source, rest)?;
            label = own_label.or(label.take());
            self.saw_meta = false;
            let whole = rest;
            if self.mode == Mode::Local {
                rest = skip_quantifier(source, rest)?;
            }
            let outline = Outline::of(rest, true);
            let end = outline.end;
            let quantifier = &whole[..whole.len() - rest.len()];
            read(
                self,
                Item { tokens: rest, outline, quantifier, before, line, label: label.clone() },
            )?;
            let Some(&comma) = rest.get(end) else { return Ok(()) };
            (before, rest) = (comma, &rest[end + 1..]);
            line = rest.first().map_or(line, |next| next.line);
        };
        read_all().map_err(|fault| misspelt_keyword(source, tokens).unwrap_or(fault))
    }

    /// The variables of `a (b :: k) {c} .`
    #[cold]
    fn binders(&mut self, mut tokens: &[Token]) -> Result<Vec<TermId>, Diagnostic> {
        let mut variables = Vec::new();
        while let [first, _, ..] = *tokens {
            let name = tokens[usize::from(first.kind.nesting() > 0)];
            variables.push(self.parse(&[name], name)?);
            tokens = &tokens[group_length(tokens)..];
        }
        Ok(variables)
    }

    #[inline(never)]
    fn constraint(&mut self, tokens: &[Token], before: Token) -> Result<TermId, Diagnostic> {
        // A bracket left open is the likelier fault, if there is one.
        let opened =
            tokens.iter().position(|token| token.kind == Kind::Equals).unwrap_or(tokens.len());
        self.in_constraint = true;
        let whole = self.parse(&tokens[..opened], before);
        self.in_constraint = false;
        let whole = whole?;
        tokens.get(opened).map_or(Ok(whole), |&sign| Err(self.source.fault(sign, NO_CONSTRAINT)))
    }
}
