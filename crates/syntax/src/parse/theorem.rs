//! Reads `theorem @label forall a b. (p, q) => s = t`.

use super::equation::{skip_quantifier, take_label};
use super::types::{Mode, TypeParser};
use crate::error::{Diagnostic, Origin};
use crate::kinds::written::{Statement, Theorem};
use crate::lex::layout::separated;
use crate::lex::lexer::{Kind, Token, group_length, top_level};
use crate::lex::statement::misspelt_keyword;

/// The premises without the brackets around them all.
fn unbracketed(tokens: &[Token]) -> &[Token] {
    match tokens {
        [first, inner @ .., last]
            if first.kind == Kind::OpenParen
                && last.kind == Kind::CloseParen
                && group_length(tokens) == tokens.len() =>
        {
            inner
        }
        _ => tokens,
    }
}

impl TypeParser<'_> {
    /// `tokens` start with the keyword.
    pub fn theorem(&mut self, tokens: &[Token]) -> Result<Statement, Diagnostic> {
        self.mode = Mode::Local;
        self.read_theorem(tokens)
            .map_err(|fault| misspelt_keyword(self.source, tokens).unwrap_or(fault))
    }

    fn read_theorem(&mut self, tokens: &[Token]) -> Result<Statement, Diagnostic> {
        let keyword = tokens[0];
        let (label, whole) = take_label(self.source, &tokens[1..])?;
        let mut rest = skip_quantifier(self.source, whole)?;
        let mut theorem = Theorem {
            binders: self.quantifier(&whole[..whole.len() - rest.len()])?,
            premises: Vec::new(),
        };
        let mut before = tokens[tokens.len() - rest.len() - 1];
        let arrow =
            |tokens: &[Token]| top_level(tokens).find(|(_, token)| token.kind == Kind::FatArrow);
        while let Some((at, token)) = arrow(rest) {
            let premises = unbracketed(&rest[..at]);
            if at == 0 {
                return Err(self.source.unexpected(token, "a premise"));
            }
            for span in separated(premises, 0..premises.len(), Kind::Comma) {
                theorem.premises.push(self.claim(&premises[span], token)?);
            }
            before = token;
            rest = &rest[at + 1..];
        }
        if let Some((_, comma)) = top_level(rest).find(|(_, token)| token.kind == Kind::Comma) {
            return Err(self.source.fault(
                comma,
                "a theorem has one conclusion; premises go in brackets before `=>`",
            ));
        }
        let (left, right) = self.claim(rest, before)?;
        let origin =
            Origin { label, ..self.source.origin(whole.first().copied().unwrap_or(keyword)) };
        Ok(Statement {
            left,
            right,
            binders: Vec::new(),
            is_wanted: true,
            has_metas: false,
            line: keyword.line,
            origin,
            theorem: Some(Box::new(theorem)),
        })
    }
}
