//! Reads the types that are one token and need no look-up: variables and literals.

use super::application::Parsed;
use super::types::{Mode, TypeParser};
use crate::kinds::written;
use crate::lex::lexer::{Kind, Token};
use crate::lex::literal::{natural, unquote};
use crate::term::{Atom, TermId, Terms};

impl TypeParser<'_> {
    #[inline]
    pub fn leaf(&mut self, token: Token) -> Parsed<TermId> {
        let (source, text) = (self.source, self.source.spelling(token));
        let refuse = |message: &str| Err(source.fault(token, message));
        // Pasted text may have a curly prime.
        let variable = |terms: &mut Terms, atom: Atom, text: &str| match text.is_ascii() {
            true => terms.atom(atom, text),
            false => terms.atom(atom, &text.replace('’', "'")),
        };
        match (token.kind, text) {
            (Kind::Lower, "_") if self.mode == Mode::Definition => {
                Ok(self.terms.atom(Atom::Var, &format!("_ {}", token.start)))
            }
            (Kind::Lower, "_")
                if source.text[..token.start as usize].trim_end().ends_with(['@', ':', '∷'])
                    && self.dialect.is_some() =>
            {
                Ok(self.terms.atom(Atom::Var, &format!("_ {}", token.start)))
            }
            (Kind::Lower, "_") => refuse(
                "`_` may stand only in a pattern; name a variable, or write `?a` in a wanted",
            ),
            (Kind::Lower, "forall" | "∀") => {
                refuse("`forall` may stand only at the start of an axiom, a lemma or a local")
            }
            (Kind::Lower, _) => Ok(variable(self.terms, Atom::Var, text)),
            (Kind::Meta, _) if self.mode == Mode::Wanted => {
                self.saw_meta = true;
                Ok(variable(self.terms, Atom::Meta, &text[1..]))
            }
            (Kind::Meta, _) => refuse("a unification variable may stand only in a wanted"),
            (Kind::Number, _) => natural(text)
                .map(|digits| self.terms.atom(Atom::Nat, &digits))
                .map_err(|fault| source.fault(token, fault)),
            (Kind::Symbol | Kind::Character, _) => match unquote(text)
                .map_err(|fault| source.fault(token, fault))?
            {
                value if token.kind == Kind::Symbol => Ok(self.terms.atom(Atom::Symbol, &value)),
                value if value.chars().count() == 1 => Ok(self.terms.atom(Atom::Char, &value)),
                _ => refuse("a character literal holds exactly one character"),
            },
            (Kind::Star, _) => Ok(written::star(self.terms)),
            (Kind::Binders, _) => Ok(TermId::UNIT),
            (Kind::Applied, _) => Ok(TermId::KIND_ARGUMENT),
            (Kind::Inferred, _) => Ok(TermId::INFERRED),
            _ => Err(source.unexpected(token, "a type")),
        }
    }
}
