//! One file, or one part of a file, read into declarations.

use std::borrow::Cow;
use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::cursor::Cursor;
use super::declaration::{Declaration, FamilyDeclaration, Span};
use crate::error::{Diagnostic, FileName};
use crate::lex::lexer::{self, Kind, SourceText, Token};
use crate::lex::statement::{
    Keyword, StatementReader, misspelt_keyword, not_a_keyword, resembles_keyword,
};
use crate::lex::values::is_signature;
use crate::limits::MAX_ERRORS;
use crate::resolve::catalogue::Namespace;
use crate::resolve::scope::Fixity;

pub(crate) struct Unit<'a> {
    pub file: FileName,
    pub text: Cow<'a, str>,
    pub first_line: u32,
    pub tokens: Vec<Token>,
    pub declarations: Vec<Declaration>,
    /// The one warning for all the lines about values that were skipped.
    pub skipped: Option<Diagnostic>,
    /// The names whose standalone kind signatures end in `Constraint`.
    constraint_signatures: OnceCell<FxHashSet<String>>,
}

/// The signatures and definitions of values that were pasted among the declarations.
#[derive(Default)]
struct Values<'a> {
    first: Option<Token>,
    count: usize,
    with_signatures: FxHashSet<&'a str>,
}

impl<'a> Values<'a> {
    fn skip(&mut self, source: SourceText<'a>, tokens: &[Token]) -> Result<(), Diagnostic> {
        let name = source.spelling(tokens[0]);
        if is_signature(tokens) {
            self.with_signatures.insert(name);
        } else if resembles_keyword(name) && !self.with_signatures.contains(name) {
            return Err(not_a_keyword(source, tokens[0]));
        }
        self.first.get_or_insert(tokens[0]);
        self.count += 1;
        misspelt_keyword(source, tokens).map_or(Ok(()), Err)
    }

    fn warning(&self, source: SourceText<'_>) -> Option<Diagnostic> {
        let others = if self.count > 1 {
            format!(", with {} more like it", self.count - 1)
        } else {
            String::new()
        };
        let message = format!(
            "this has no keyword and reads as Haskell about a value, so it is skipped{others}"
        );
        Some(source.fault(self.first?, message))
    }
}

impl<'a> Unit<'a> {
    /// Reads `.eqs` text. Of an `imported` file, only what precedes its first problem counts.
    pub fn read(
        file: FileName,
        text: Cow<'a, str>,
        first_line: u32,
        imported: bool,
        faults: &mut Vec<Diagnostic>,
    ) -> Self {
        let source = SourceText { file, text: &text };
        let start = if imported { 0 } else { lexer::header(&text).map_or(0, |header| header.end) };
        let mut reader = StatementReader::new(source, start, first_line);
        // Room that is never used is never resident, whereas each regrowth leaves its old block behind.
        let lines = memchr::memchr_iter(b'\n', text.as_bytes()).count().min(1 << 20);
        let (mut tokens, mut declarations) =
            (Vec::with_capacity((text.len() / 2).min(1 << 22)), Vec::with_capacity(lines));
        let mut from = 0;
        let mut values = Values::default();
        while let (true, Some(keyword)) = (faults.len() < MAX_ERRORS, reader.read(&mut tokens)) {
            let span = std::mem::replace(&mut from, tokens.len())..tokens.len();
            if imported
                && (keyword == Ok(Keyword::Problem)
                    || span.len() == 1 && source.is_word(tokens[span.start], "end"))
            {
                break;
            }
            if keyword == Ok(Keyword::Value) {
                faults.extend(values.skip(source, &tokens[span]).err());
                continue;
            }
            let declaration = keyword.and_then(|keyword| {
                let declaration = Cursor::new(source, &tokens, span.clone())
                    .declaration(keyword, &mut declarations);
                // In an equation, such a word may be a variable; it is looked at if the equation fails.
                let outside_equations = match &declaration {
                    Ok(
                        Declaration::Local(_)
                        | Declaration::Wanted(_)
                        | Declaration::Theorem(_)
                        | Declaration::Axiom(_)
                        | Declaration::Lemma(_)
                        | Declaration::Class(_)
                        | Declaration::Instance(_),
                    ) => 0..0,
                    Ok(Declaration::Family(family)) => {
                        span.start
                            ..family
                                .equations
                                .iter()
                                .flatten()
                                .next()
                                .map_or(span.end, |first| first.start)
                    }
                    _ => span,
                };
                misspelt_keyword(source, &tokens[outside_equations]).map_or(declaration, Err)
            });
            match declaration {
                Ok(Declaration::Local(_) | Declaration::Wanted(_) | Declaration::Theorem(_))
                    if imported => {}
                Ok(declaration) => declarations.push(declaration),
                Err(fault) => faults.push(fault),
            }
        }
        let skipped = values.warning(source);
        Self { first_line, skipped, ..Self::new(file, text, tokens, declarations) }
    }

    pub fn new(
        file: FileName,
        text: Cow<'a, str>,
        tokens: Vec<Token>,
        declarations: Vec<Declaration>,
    ) -> Self {
        Self {
            file,
            text,
            first_line: 1,
            tokens,
            declarations,
            skipped: None,
            constraint_signatures: OnceCell::new(),
        }
    }

    pub fn source(&self) -> SourceText<'_> {
        SourceText { file: self.file, text: &self.text }
    }

    pub fn slice(&self, span: &Span) -> &[Token] {
        &self.tokens[span.clone()]
    }

    /// Each name that has a fixity declaration which holds for types, or else for data constructors.
    pub fn fixities(&self, namespace: Namespace) -> impl Iterator<Item = (Cow<'_, str>, Fixity)> {
        let declared = self.declarations.iter().filter_map(move |declaration| match declaration {
            Declaration::Fixity(fixity, only, operators)
                if only.is_none_or(|only| only == namespace) =>
            {
                Some((fixity, operators))
            }
            _ => None,
        });
        declared.flat_map(move |(&fixity, operators)| {
            operators.iter().map(move |&operator| (self.name(operator), fixity))
        })
    }

    /// Whether the family is declared to be of kind `Constraint`, or one of its equations gives an
    /// equation.
    pub fn is_constraint(&self, family: &FamilyDeclaration) -> bool {
        let source = self.source();
        let ends_in_constraint = |kind: &Span| {
            let last = self.slice(kind).iter().rfind(|token| token.kind != Kind::CloseParen);
            last.is_some_and(|&last| source.spelling(last).rsplit('.').next() == Some("Constraint"))
        };
        let signatures = self.constraint_signatures.get_or_init(|| {
            let names = self.declarations.iter().filter_map(|declaration| match declaration {
                Declaration::KindSignature(name, kind) if ends_in_constraint(kind) => {
                    Some(source.spelling(*name).to_owned())
                }
                _ => None,
            });
            names.collect()
        });
        let gives_equation = |equation: &Span| {
            let mut right =
                self.slice(equation).iter().skip_while(|token| token.kind != Kind::Equals);
            right.any(|token| token.kind == Kind::Tilde)
        };
        family.head.result_kind.as_ref().is_some_and(ends_in_constraint)
            || signatures.contains(source.spelling(family.head.name))
            || family.equations.iter().flatten().any(gives_equation)
    }

    /// The name that a token declares.
    pub fn name(&self, token: Token) -> Cow<'_, str> {
        match self.source().spelling(token) {
            text if text.is_ascii() => Cow::Borrowed(text),
            text => Cow::Owned(text.replace('’', "'")),
        }
    }
}
