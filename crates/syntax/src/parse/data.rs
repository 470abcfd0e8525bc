//! Reads `data` and `newtype` declarations. What is not understood is skipped, since most of it is
//! not at the type level.

use super::cursor::Cursor;
use super::declaration::{
    Constructor, DataDeclaration, DataForm, Declaration, Span, Strategy, Subject,
};
use crate::lex::layout::{items, separated};
use crate::lex::lexer::{Kind, Token, group_length, top_level};

impl Cursor<'_> {
    /// Reads what follows the keyword.
    pub fn data(mut self, mut form: DataForm) -> Declaration {
        if self.take_word("family") {
            form = DataForm::Family;
        } else if self.take_word("instance") {
            return self.data_instance(form);
        }
        self.context();
        match self.head() {
            Ok(head) => self.data_body(form, Subject::Declared(head)),
            Err(_) => Declaration::Ignored,
        }
    }

    pub fn data_instance(mut self, form: DataForm) -> Declaration {
        self.take_word("instance");
        self.prefix();
        let source = self.source;
        let ends_body = |token: Token| {
            token.kind == Kind::Equals
                || source.is_word(token, "where")
                || source.is_word(token, "deriving")
        };
        let left = self.at..self.find(|token| token.kind == Kind::Colons || ends_body(token));
        self.at = self.find(ends_body);
        if left.is_empty() {
            Declaration::Ignored
        } else {
            self.data_body(form, Subject::Instance(left))
        }
    }

    fn data_body(mut self, form: DataForm, subject: Subject) -> Declaration {
        let end = self.find(|token| self.source.is_word(token, "deriving"));
        let mut data = DataDeclaration {
            form,
            subject,
            constructors: Vec::new(),
            derived: Vec::new(),
            is_partial: false,
        };
        if self.take(Kind::Equals).is_some() {
            for part in separated(self.tokens, self.at..end, Kind::Bar) {
                let constructor = self.within(part).constructor();
                data.is_partial |= constructor.is_none();
                data.constructors.extend(constructor);
            }
        } else if self.take_word("where") {
            for item in items(self.source, self.tokens, self.at..end) {
                data.is_partial |= self.within(item).signatures(&mut data.constructors).is_none();
            }
        }
        self.at = end;
        while self.take_word("deriving") {
            let end = self.find(|token| self.source.is_word(token, "deriving"));
            self.within(self.at..end).deriving_clause(&mut data.derived);
            self.at = end;
        }
        Declaration::Data(Box::new(data))
    }

    /// Skips `forall a. C a =>`, and returns it.
    fn prefix(&mut self) -> Span {
        let start = self.at;
        if self.at_word("forall") || self.at_word("∀") {
            self.at =
                (self.find(|token| self.source.spelling(token) == ".") + 1).min(self.tokens.len());
        }
        while self.context().is_some() {}
        start..self.at
    }

    /// `C a b`, `a :+ b` or `C { x :: a }`.
    fn constructor(mut self) -> Option<Constructor> {
        let prefix = self.prefix();
        let is_infix = |token: Token| {
            token.kind == Kind::Backtick
                || token.kind == Kind::Operator && self.source.spelling(token).starts_with(':')
        };
        let middle = self.find(is_infix);
        if let Some(operator) = self.tokens.get(middle) {
            let ticks = usize::from(operator.kind == Kind::Backtick);
            let name = *self.tokens.get(middle + ticks)?;
            let fields = vec![
                self.at..middle,
                (middle + 1 + 2 * ticks).min(self.tokens.len())..self.tokens.len(),
            ];
            return Some(Constructor { name, prefix, fields, result: None });
        }
        let name = self.constructor_name()?;
        let mut fields = self.record().unwrap_or_default();
        while let Some(&first) = self.tokens.get(self.at) {
            self.at += usize::from(first.kind == Kind::Tilde || self.source.spelling(first) == "!");
            let start = self.at;
            self.take(Kind::Tick);
            self.at += group_length(&self.tokens[self.at..]);
            fields.push(start..self.at);
        }
        Some(Constructor { name, prefix, fields, result: None })
    }

    fn constructor_name(&mut self) -> Option<Token> {
        if self.take(Kind::OpenParen).is_none() {
            return self.take(Kind::Upper);
        }
        let name = self.take(Kind::Operator)?;
        self.take(Kind::CloseParen).map(|_| name)
    }

    /// The type of each field of `{ x, y :: a }`.
    fn record(&mut self) -> Option<Vec<Span>> {
        let inside = self.take(Kind::OpenBrace).map(|_| self.at)?;
        self.at += group_length(&self.tokens[inside - 1..]) - 1;
        let (mut fields, mut names) = (Vec::new(), 0);
        for part in separated(self.tokens, inside..(self.at - 1).max(inside), Kind::Comma) {
            names += 1;
            if let Some((colons, _)) =
                top_level(&self.tokens[part.clone()]).find(|(_, token)| token.kind == Kind::Colons)
            {
                fields.extend(std::iter::repeat_n(
                    part.start + colons + 1..part.end,
                    std::mem::take(&mut names),
                ));
            }
        }
        Some(fields)
    }

    /// `C, D :: a -> T a`.
    fn signatures(mut self, constructors: &mut Vec<Constructor>) -> Option<()> {
        let mut names = vec![self.constructor_name()?];
        while self.take(Kind::Comma).is_some() {
            names.push(self.constructor_name()?);
        }
        self.take(Kind::Colons)?;
        let prefix = self.prefix();
        let fields = self.record();
        if fields.is_some() {
            self.take(Kind::Arrow)?;
        }
        let constructor = |name: Token| Constructor {
            name,
            prefix: prefix.clone(),
            fields: fields.clone().unwrap_or_default(),
            result: Some(self.rest()),
        };
        constructors.extend(names.into_iter().map(constructor));
        Some(())
    }

    pub fn strategy(&mut self) -> Strategy {
        let strategies = [
            ("stock", Strategy::Stock),
            ("anyclass", Strategy::Anyclass),
            ("newtype", Strategy::Newtype),
        ];
        strategies
            .into_iter()
            .find(|(word, _)| self.take_word(word))
            .map_or(Strategy::Unstated, |(_, strategy)| strategy)
    }

    fn deriving_clause(mut self, derived: &mut Vec<(Strategy, Span)>) {
        let mut strategy = self.strategy();
        let end = self.find(|token| self.source.is_word(token, "via"));
        if end < self.tokens.len() {
            strategy = Strategy::Via(end + 1..self.tokens.len());
        }
        let brackets = usize::from(self.peek(0) == Some(Kind::OpenParen) && end > self.at + 1);
        let classes = separated(self.tokens, self.at + brackets..end - brackets, Kind::Comma);
        derived.extend(classes.into_iter().map(|class| (strategy.clone(), class)));
    }
}
