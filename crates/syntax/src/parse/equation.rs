//! Reads equations: labels, quantifiers, and the lists in locals and wanteds.

use std::sync::Arc;

use super::types::{Mode, TypeParser};
use crate::error::{Diagnostic, Origin};
use crate::kinds::written::{self, Prenex};
use crate::lex::lexer::{Kind, SourceText, Token, group_length, top_level};
use crate::lex::statement::misspelt_keyword;
use crate::term::{Pair, TermId};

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
            && !self.is_haskell()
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
        let quantifier = &whole[..whole.len() - rest.len()];
        if self.dialect.is_none() {
            return self.binders(quantifier.get(1..).unwrap_or_default());
        }
        let prenex = self.prefix(quantifier)?;
        Ok(prenex.quantified.into_iter().map(|(binder, _)| binder.write(self.terms)).collect())
    }

    /// Reads `forall a. C a =>`, or nothing, as written types.
    pub fn prefix(&mut self, tokens: &[Token]) -> Result<Prenex, Diagnostic> {
        let Some(&last) = tokens.last() else { return Ok(Prenex::default()) };
        let whole =
            self.parse(&[tokens, &[Token { kind: Kind::Binders, ..last }]].concat(), last)?;
        Ok(Prenex::of(self.terms, whole, false).0)
    }

    /// Reads one equation or constraint.
    pub fn claim(&mut self, tokens: &[Token], before: Token) -> Result<written::Claim, Diagnostic> {
        self.outlined_claim(tokens, &Outline::of(tokens, false), before)
    }

    #[inline]
    fn outlined_claim(
        &mut self,
        tokens: &[Token],
        outline: &Outline,
        before: Token,
    ) -> Result<written::Claim, Diagnostic> {
        if outline.has_sign() {
            self.sides(tokens, outline, before).map(|(left, right)| (left, Some(right)))
        } else if let Some((inner, at)) = self.proof_type(&tokens[..outline.end]) {
            Ok((
                self.parse(&inner[..at], inner[at])?,
                Some(self.parse(&inner[at + 1..], inner[at])?),
            ))
        } else {
            Ok((self.constraint(&tokens[..outline.end], before)?, None))
        }
    }

    /// Reads a `local` or `wanted` statement, with its keyword, and hands on each part between its commas.
    pub fn statements(
        &mut self,
        tokens: &[Token],
        is_wanted: bool,
        mut out: impl FnMut(written::Statement),
    ) -> Result<(), Diagnostic> {
        self.mode = if is_wanted { Mode::Wanted } else { Mode::Local };
        let (source, tokens) = (self.source, &*self.unpasted(tokens));
        let (mut before, mut rest) = (tokens[0], &tokens[1..]);
        let (mut label, mut line) = (None, before.line);
        let mut place = (before, source.origin(before));
        let mut read_all = || loop {
            let (own_label, whole) = take_label(source, rest)?;
            label = own_label.or(label.take());
            rest = if is_wanted { whole } else { skip_quantifier(source, whole)? };
            let outline = Outline::of(rest, true);
            self.saw_meta = false;
            let (left, right) = self.outlined_claim(rest, &outline, before)?;
            place = (whole[0], source.origin_after(place.0, &place.1, whole[0]));
            out(written::Statement {
                left,
                right,
                binders: self.quantifier(&whole[..whole.len() - rest.len()])?,
                is_wanted,
                has_metas: self.saw_meta,
                line,
                origin: Origin { label: label.clone(), ..place.1 },
                theorem: None,
            });
            let Some(&comma) = rest.get(outline.end) else { return Ok(()) };
            (before, rest) = (comma, &rest[outline.end + 1..]);
            line = rest.first().map_or(line, |next| next.line);
        };
        read_all().map_err(|fault| misspelt_keyword(source, tokens).unwrap_or(fault))
    }

    /// The variables of `a (b :: k) {c} .`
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
