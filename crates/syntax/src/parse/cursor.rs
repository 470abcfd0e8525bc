//! Reads the heads of declarations, and the declarations that have little else.

use super::declaration::{Binder, DataForm, Declaration, FamilyDeclaration, Head, Span};
use super::interface::Import;
use crate::error::{Diagnostic, suggestion};
use crate::lex::lexer::{Kind, SourceText, Token, group_length, top_level};
use crate::lex::literal::unquote;
use crate::lex::statement::Keyword;
use crate::resolve::catalogue::Namespace;
use crate::resolve::scope::{Associativity, Fixity};

pub(crate) struct Cursor<'a> {
    pub source: SourceText<'a>,
    /// The unit's tokens up to the end of the declaration.
    pub tokens: &'a [Token],
    pub at: usize,
    pub is_haskell: bool,
}

impl<'a> Cursor<'a> {
    /// `span` must not be empty.
    pub fn new(source: SourceText<'a>, tokens: &'a [Token], span: Span) -> Self {
        Self { source, tokens: &tokens[..span.end], at: span.start, is_haskell: false }
    }

    /// A cursor on a part of the declaration.
    pub fn within(&self, span: Span) -> Self {
        Self { tokens: &self.tokens[..span.end], at: span.start, ..*self }
    }

    pub fn peek(&self, ahead: usize) -> Option<Kind> {
        self.tokens.get(self.at + ahead).map(|token| token.kind)
    }

    pub fn rest(&self) -> Span {
        self.at..self.tokens.len()
    }

    pub fn take(&mut self, kind: Kind) -> Option<Token> {
        let token = *self.tokens.get(self.at).filter(|token| token.kind == kind)?;
        self.at += 1;
        Some(token)
    }

    pub fn at_word(&self, word: &str) -> bool {
        self.tokens.get(self.at).is_some_and(|&token| self.source.is_word(token, word))
    }

    pub fn take_word(&mut self, word: &str) -> bool {
        let found = self.at_word(word);
        self.at += usize::from(found);
        found
    }

    fn unexpected(&self, expected: &str) -> Diagnostic {
        match self.tokens.get(self.at) {
            Some(&token) => self.source.unexpected(token, expected),
            None => {
                let last = self.tokens[self.tokens.len() - 1];
                self.source.fault(
                    last,
                    format!("expected {expected} after `{}`", self.source.excerpt(last)),
                )
            }
        }
    }

    fn expect(&mut self, kind: Kind, expected: &str) -> Result<Token, Diagnostic> {
        self.take(kind).ok_or_else(|| self.unexpected(expected))
    }

    fn end(&self) -> Result<(), Diagnostic> {
        if self.rest().is_empty() {
            Ok(())
        } else {
            Err(self.unexpected("the end of the statement"))
        }
    }

    pub fn non_empty_rest(&self, expected: &str) -> Result<Span, Diagnostic> {
        if self.rest().is_empty() { Err(self.unexpected(expected)) } else { Ok(self.rest()) }
    }

    /// The first token of the rest that is in no bracket and that `is_end` accepts, or else the end.
    pub fn find(&self, is_end: impl Fn(Token) -> bool) -> usize {
        let found = top_level(&self.tokens[self.at..]).find(|&(_, token)| is_end(token));
        found.map_or(self.tokens.len(), |(offset, _)| self.at + offset)
    }

    /// Reads the statement, from its keyword on. Those inside a class or an instance go to `members`.
    pub fn declaration(
        mut self,
        keyword: Keyword,
        members: &mut Vec<Declaration>,
    ) -> Result<Declaration, Diagnostic> {
        let (whole, first) = (self.rest(), self.tokens[self.at]);
        self.at += 1;
        match keyword {
            Keyword::Local => Ok(Declaration::Local(whole)),
            Keyword::Wanted => Ok(Declaration::Wanted(whole)),
            Keyword::Theorem => {
                self.non_empty_rest("an equation").map(|_| Declaration::Theorem(whole))
            }
            Keyword::Axiom => self.non_empty_rest("an equation").map(Declaration::Axiom),
            Keyword::Lemma => self.non_empty_rest("an equation").map(Declaration::Lemma),
            Keyword::Type => self.type_declaration(),
            Keyword::Data if self.source.is_word(first, "newtype") => {
                Ok(self.data(DataForm::Newtype))
            }
            Keyword::Data => Ok(self.data(DataForm::Data)),
            Keyword::Class => self.class(members),
            Keyword::Instance => self.instance(members),
            Keyword::Deriving => self.standalone_deriving(),
            Keyword::Fixity => self.fixity(first),
            Keyword::Import => self.import(),
            Keyword::Value => Ok(Declaration::Ignored),
            Keyword::Problem => Err(self
                .source
                .fault(first, "`problem` cannot stand here: it starts a line of a problem file")),
        }
    }

    fn type_declaration(mut self) -> Result<Declaration, Diagnostic> {
        if self.take_word("family") {
            return self.family().map(|family| Declaration::Family(Box::new(family)));
        } else if self.take_word("instance") {
            return self.non_empty_rest("an equation").map(Declaration::Axiom);
        } else if self.take_word("role") {
            return Ok(Declaration::Ignored);
        } else if self.take_word("data") {
            return Ok(self.data(DataForm::TypeLevel));
        }
        if let (Some(Kind::Lower), Some(Kind::Upper | Kind::Lower | Kind::OpenParen)) =
            (self.peek(0), self.peek(1))
        {
            let word = self.source.excerpt(self.tokens[self.at]);
            let hint = suggestion(&word, ["family", "instance"]);
            let message = format!(
                "expected `family`, `instance` or the name of a synonym, found `{word}`{hint}"
            );
            return Err(self.source.fault(self.tokens[self.at], message));
        }
        let head = self.head()?;
        match head.result_kind {
            Some(kind) if head.binders.is_empty() && self.rest().is_empty() => {
                Ok(Declaration::KindSignature(head.name, kind))
            }
            _ => {
                self.expect(Kind::Equals, "a parameter or `=`")?;
                Ok(Declaration::Synonym(Box::new(head), self.non_empty_rest("a type")?))
            }
        }
    }

    /// Skips `C a =>` before the head of a data type or a class, and returns the context.
    pub fn context(&mut self) -> Option<Span> {
        let ends_head = |token: Token| {
            matches!(token.kind, Kind::Equals | Kind::Colons | Kind::FatArrow)
                || self.source.is_word(token, "where")
        };
        let end = self.find(ends_head);
        self.tokens.get(end).filter(|token| token.kind == Kind::FatArrow)?;
        Some(std::mem::replace(&mut self.at, end + 1)..end)
    }

    fn binder(&mut self) -> Option<Binder> {
        if self.at_word("where") || self.at_word("deriving") {
            return None;
        }
        if let Some(name) = self.take(Kind::Lower) {
            return Some(Binder { name, kind: None });
        }
        let rest = &self.tokens[self.at..];
        let depth = rest.iter().take_while(|token| token.kind == Kind::OpenParen).count();
        let is_closed = |length: usize| {
            rest[length - depth..length].iter().all(|token| token.kind == Kind::CloseParen)
        };
        if depth == 0 {
            return None;
        }
        let [Some(Kind::Lower), Some(Kind::Colons | Kind::CloseParen)] =
            [depth, depth + 1].map(|at| self.peek(at))
        else {
            return None;
        };
        // `((a :: k) + b)` opens in the same way, but its brackets do not close together.
        let length = group_length(&rest[depth - 1..]) + 2 * (depth - 1);
        if length > rest.len() || !is_closed(length) {
            return None;
        }
        let kind = self.at + depth + 2..self.at + length - depth;
        self.at += length;
        Some(Binder { name: rest[depth], kind: Some(kind).filter(|kind| !kind.is_empty()) })
    }

    /// `F` or `(F)`.
    fn prefix_name(&mut self) -> Option<Token> {
        let ahead = [0, 1, 2].map(|at| self.peek(at));
        if ahead != [Kind::OpenParen, Kind::Upper, Kind::CloseParen].map(Some) {
            return self.take(Kind::Upper);
        }
        self.at += 3;
        Some(self.tokens[self.at - 2])
    }

    fn at_operator(&self) -> bool {
        self.tokens.get(self.at).is_some_and(|&token| match token.kind {
            Kind::At => !self.source.touches_next(token),
            Kind::Tilde => self.is_haskell,
            Kind::Arrow | Kind::FatArrow => {
                self.is_haskell && !self.source.spelling(token).is_ascii()
            }
            kind => kind == Kind::Operator,
        })
    }

    fn infix_name(&mut self) -> Result<Token, Diagnostic> {
        if self.take(Kind::Backtick).is_none() {
            if !self.at_operator() {
                return Err(self.unexpected("an operator"));
            }
            self.at += 1;
            return Ok(self.tokens[self.at - 1]);
        }
        let name = self.expect(Kind::Upper, "an upper-case name")?;
        self.expect(Kind::Backtick, "a backtick").map(|_| name)
    }

    /// `F a b`, `(+) a b`, `a + b` or `(f . g) x`, then perhaps `:: kind`.
    pub fn head(&mut self) -> Result<Head, Diagnostic> {
        let mut binders = Vec::new();
        let name = match self.prefix_name() {
            Some(name) => name,
            None => {
                let start = self.at;
                let mut left = self.binder();
                let bracketed = left.is_none() && self.take(Kind::OpenParen).is_some();
                left = left.or_else(|| self.binder());
                if !(self.at_operator() || self.peek(0) == Some(Kind::Backtick))
                    || left.is_none() && !bracketed
                {
                    self.at = start;
                    return Err(self.unexpected("an upper-case name or an operator to declare"));
                }
                let name = self.infix_name()?;
                if let Some(left) = left {
                    binders =
                        vec![left, self.binder().ok_or_else(|| self.unexpected("a parameter"))?];
                }
                if bracketed {
                    self.expect(Kind::CloseParen, "`)`")?;
                }
                name
            }
        };
        let mut invisible = Vec::new();
        loop {
            let is_invisible = self.take(Kind::At).is_some();
            match self.binder() {
                Some(binder) if is_invisible => invisible.push((binders.len(), binder)),
                Some(binder) => binders.push(binder),
                None if is_invisible => return Err(self.unexpected("a variable")),
                None => break,
            }
        }
        let result_kind = self.take(Kind::Colons).map(|_| {
            let ends = |token: Token| {
                matches!(token.kind, Kind::Equals | Kind::Bar)
                    || ["where", "deriving"].iter().any(|word| self.source.is_word(token, word))
            };
            let end = self.find(ends);
            std::mem::replace(&mut self.at, end)..end
        });
        Ok(Head { name, binders, invisible, result_kind, class: None })
    }

    /// Reads what follows `type family`.
    pub fn family(mut self) -> Result<FamilyDeclaration, Diagnostic> {
        let mut head = self.head()?;
        let mut injective = Vec::new();
        if self.take(Kind::Equals).is_some() {
            let result = self
                .binder()
                .ok_or_else(|| self.unexpected("a name for the result, as in `= r | r -> a`"))?;
            head.result_kind = result.kind;
            if self.take(Kind::Bar).is_some() {
                injective = self.injectivity(&head, result.name)?;
            }
        }
        let equations = if self.take_word("where") {
            Some(self.equations()?)
        } else if self.rest().is_empty() {
            None
        } else {
            return Err(self.unexpected("a parameter, `where` or the end of the declaration"));
        };
        Ok(FamilyDeclaration { head, injective, equations })
    }

    fn injectivity(&mut self, head: &Head, result: Token) -> Result<Vec<usize>, Diagnostic> {
        let (source, tokens) = (self.source, self.tokens);
        if !self.take_word(source.spelling(result)) {
            return Err(
                self.unexpected(&format!("the name of the result, `{}`", source.excerpt(result)))
            );
        }
        self.expect(Kind::Arrow, "`->`")?;
        let (start, mut positions) = (self.at, Vec::new());
        while let Some(Binder { name, .. }) = self.binder() {
            let word = source.spelling(name);
            let mut kinds =
                head.binders.iter().map(|binder| &binder.kind).chain([&head.result_kind]).flatten();
            match head.binders.iter().position(|binder| source.spelling(binder.name) == word) {
                Some(position) => positions.push(position),
                None if kinds.any(|kind| {
                    tokens[kind.clone()].iter().any(|&token| source.is_word(token, word))
                }) => {}
                // A kind signature or a class may have named it.
                None if self.is_haskell => {}
                None => {
                    return Err(
                        source.fault(name, format!("`{word}` is not a parameter of this family"))
                    );
                }
            }
        }
        positions.sort_unstable();
        positions.dedup();
        if self.at == start { Err(self.unexpected("a parameter")) } else { Ok(positions) }
    }

    fn equations(&mut self) -> Result<Vec<Span>, Diagnostic> {
        let mut body = self.rest();
        let braces = self.peek(0) == Some(Kind::OpenBrace);
        if braces {
            let open = self.at;
            self.at += group_length(&self.tokens[open..]);
            if self.tokens[self.at - 1].kind != Kind::CloseBrace {
                return Err(self.source.fault(self.tokens[open], "this `{` is never closed"));
            }
            self.end()?;
            body = open + 1..self.at - 1;
        }
        let tokens = &self.tokens[body.clone()];
        let column = tokens.first().map_or(0, |&first| self.source.indentation(first));
        let (mut equations, mut start) = (Vec::new(), body.start);
        for (offset, token) in top_level(tokens) {
            let by_layout = !braces
                && token.starts_line
                && token.kind.nesting() >= 0
                && self.source.indentation(token) <= column;
            if by_layout || token.kind == Kind::Semicolon {
                equations.push(start..body.start + offset);
                start = body.start + offset + usize::from(token.kind == Kind::Semicolon);
            }
        }
        equations.push(start..body.end);
        equations.retain(|equation| !equation.is_empty());
        Ok(equations)
    }

    pub fn fixity(mut self, keyword: Token) -> Result<Declaration, Diagnostic> {
        let associativity = match self.source.spelling(keyword) {
            "infixl" => Associativity::Left,
            "infixr" => Associativity::Right,
            _ => Associativity::None,
        };
        let precedence = match self.take(Kind::Number) {
            None => 9,
            Some(number) => (self.source.spelling(number).parse().ok().filter(|level| *level <= 9))
                .ok_or_else(|| self.source.fault(number, "a precedence runs from 0 to 9"))?,
        };
        let namespaces = [("type", Namespace::Type), ("data", Namespace::Constructor)];
        let namespace =
            namespaces.into_iter().find(|(word, _)| self.take_word(word)).map(|(_, own)| own);
        let mut operators = Vec::new();
        loop {
            // Pasted Haskell may name a function beside the type operators.
            if (self.peek(0), self.peek(1), self.peek(2))
                == (Some(Kind::Backtick), Some(Kind::Lower), Some(Kind::Backtick))
            {
                self.at += 3;
            } else {
                let operator = self.infix_name()?;
                // As in Haskell, the fixity of cons is built in.
                operators.extend((self.source.spelling(operator) != ":").then_some(operator));
            }
            if self.take(Kind::Comma).is_none() {
                return self.end().map(|()| {
                    Declaration::Fixity(Fixity { associativity, precedence }, namespace, operators)
                });
            }
        }
    }

    fn import(mut self) -> Result<Declaration, Diagnostic> {
        // Before the name of a module, a quoted word is that of its package.
        if self.peek(1) != Some(Kind::Upper)
            && let Some(path) = self.take(Kind::Symbol)
        {
            self.end()?;
            let text = unquote(self.source.spelling(path)).map_err(|fault| {
                self.source.fault(path, format!("{fault}; write a path with `/`"))
            })?;
            return Ok(Declaration::ImportFile(path, text));
        }
        if !self.at_word("std") {
            let import = Import::read(self.source, &self.tokens[self.at - 1..]);
            let expected =
                "a module, a quoted path such as \"Lists.hs\", or a rule set such as std.list";
            return import
                .map(|import| Declaration::ImportModule(Box::new(import)))
                .ok_or_else(|| self.unexpected(expected));
        }
        let name =
            self.tokens[self.at..].iter().map(|&token| self.source.spelling(token)).collect();
        Ok(Declaration::ImportRules(self.tokens[self.at], name))
    }
}
