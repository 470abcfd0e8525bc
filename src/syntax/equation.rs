//! Reads equations: labels, quantifiers, and the lists in locals and wanteds.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::lexer::{Kind, Source, Token, group_length, top_level};
use super::statement::misspelt_keyword;
use super::types::{Mode, TypeParser};
use crate::error::{Diagnostic, Origin};
use crate::term::{Atom, Pair, Shape, TermId};
use crate::theory::{Quantified, Statement, constraint};

/// Takes `@label` off the front. A label runs to the next blank.
#[inline]
fn take_label<'t>(
    source: Source<'_>,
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
pub(super) fn skip_quantifier<'t>(
    source: Source<'_>,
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
        if let (Some(second), None) =
            (outline.tildes[usize::from(outline.equals.is_none())], &self.kind_notes)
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

    /// Reads a `local` or `wanted` statement, with its keyword. A local with `forall` goes to `quantified`.
    pub fn statements(
        &mut self,
        tokens: &[Token],
        mode: Mode,
        out: &mut Vec<Statement>,
        quantified: &mut Vec<Quantified>,
    ) -> Result<(), Diagnostic> {
        self.mode = mode;
        self.list(tokens[0], &tokens[1..], out, quantified)
            .map_err(|fault| misspelt_keyword(self.source, tokens).unwrap_or(fault))
    }

    fn list(
        &mut self,
        mut before: Token,
        mut rest: &[Token],
        out: &mut Vec<Statement>,
        quantified: &mut Vec<Quantified>,
    ) -> Result<(), Diagnostic> {
        let (mut label, mut line) = (None, before.line);
        loop {
            let own_label;
            (own_label, rest) = take_label(self.source, rest)?;
            label = own_label.or(label);
            self.saw_meta = false;
            let whole = rest;
            if self.mode == Mode::Local {
                rest = skip_quantifier(self.source, rest)?;
            }
            let outline = Outline::of(rest, true);
            let start = out.len();
            if outline.equals.or(outline.tildes[0]).is_some() {
                let sides = self.sides(rest, &outline, before)?;
                out.push(Statement { sides, line, label: label.clone(), has_metas: self.saw_meta });
            } else {
                for sides in self.constraint(&rest[..outline.end], before)? {
                    let has_metas = self.terms.holds_meta([sides.0, sides.1]);
                    out.push(Statement { sides, line, label: label.clone(), has_metas });
                }
            }
            if rest.len() < whole.len() {
                let variables = self.binders(&whole[1..whole.len() - rest.len()])?;
                let origin = Origin { label: label.clone(), ..self.source.origin(whole[0]) };
                let quantify = |local: Statement| Quantified {
                    variables: variables.clone(),
                    sides: local.sides,
                    origin: origin.clone(),
                };
                quantified.extend(out.drain(start..).map(quantify));
            }
            let Some(&comma) = rest.get(outline.end) else { return Ok(()) };
            (before, rest) = (comma, &rest[outline.end + 1..]);
            line = rest.first().map_or(line, |next| next.line);
        }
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

    /// Reads a constraint, and returns the equations that it comes to.
    #[inline(never)]
    fn constraint(&mut self, tokens: &[Token], before: Token) -> Result<Vec<Pair>, Diagnostic> {
        // A bracket left open is the likelier fault, if there is one.
        let opened =
            tokens.iter().position(|token| token.kind == Kind::Equals).unwrap_or(tokens.len());
        self.in_constraint = true;
        let whole = self.parse(&tokens[..opened], before);
        self.in_constraint = false;
        let mut stack = vec![constraint::holds(self.terms, whole?)];
        let mut equations = Vec::new();
        let mut seen = FxHashSet::default();
        while let Some(equation) = stack.pop() {
            let held = constraint::held(self.terms, equation);
            match held.and_then(|held| constraint::unpack(self.terms, held)) {
                _ if !seen.insert(equation) => {}
                Some(parts) if !parts.is_empty() => stack.extend(parts.into_iter().rev()),
                None if held.is_some_and(|held| !self.may_be_constraint(held))
                    || opened < tokens.len() =>
                {
                    let place = tokens.get(opened).or(tokens.first()).copied().unwrap_or(before);
                    return Err(self.source.fault(
                        place,
                        "expected an equation, with `=` or `~` between two types, or a constraint",
                    ));
                }
                _ => equations.push(equation),
            }
        }
        Ok(equations)
    }

    fn may_be_constraint(&self, term: TermId) -> bool {
        let (head, arguments) = self.terms.spine(term);
        match self.terms.shape(head) {
            Shape::Atom(Atom::Con, _) => head > TermId::GT,
            Shape::Atom(Atom::Var | Atom::Meta, _) => !arguments.is_empty(),
            Shape::Call(name, _) => self.scope.may_be_constraint(self.terms.text(name)),
            _ => false,
        }
    }
}
