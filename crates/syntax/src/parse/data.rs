//! Reads `data` and `newtype` declarations. What is not understood is skipped, since most of it is
//! not at the type level.

use super::cursor::Cursor;
use super::declaration::{
    Constructor, DataDeclaration, DataForm, Declaration, Field, Span, Strategy, Subject,
};
use crate::lex::layout::{items, separated};
use crate::lex::lexer::{Kind, Token, group_length, top_level};

impl Cursor<'_> {
    /// Reads what follows the keyword.
    pub fn data(mut self, mut form: DataForm) -> Declaration {
        if self.take_word("family") {
            form = DataForm::Family;
        } else if self.take_word("instance") {
            return self.data_instance(form, None);
        }
        self.context();
        match self.head() {
            Ok(head) => self.data_body(form, Subject::Declared(head)),
            Err(_) => Declaration::Ignored,
        }
    }

    /// `class` is the head of the class instance that it stands in.
    pub fn data_instance(mut self, form: DataForm, class: Option<Span>) -> Declaration {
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
            self.data_body(form, Subject::Instance(left, class))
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
        } else if self.at < end && self.is_haskell {
            // The head has a parameter of a form that famsat does not know.
            return Declaration::Ignored;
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
            let right = (middle + 1 + 2 * ticks).min(self.tokens.len())..self.tokens.len();
            let fields = vec![self.field(None, self.at..middle), self.field(None, right)];
            return Some(Constructor { name, prefix, fields, is_infix: true, result: None });
        }
        let name = self.constructor_name()?;
        let mut fields = self.record().unwrap_or_default();
        while let Some(&first) = self.tokens.get(self.at) {
            let start = self.at;
            self.at += usize::from(self.is_mark(first));
            self.take(Kind::Tick);
            self.at += group_length(&self.tokens[self.at..]);
            fields.push(self.field(None, start..self.at));
        }
        Some(Constructor { name, prefix, fields, is_infix: false, result: None })
    }

    fn is_mark(&self, token: Token) -> bool {
        ["!", "~"].contains(&self.source.spelling(token))
    }

    fn field(&self, name: Option<Token>, span: Span) -> Field {
        let mark = self.tokens[span.clone()].first().copied().filter(|&first| self.is_mark(first));
        Field { name, mark, written: span.start + usize::from(mark.is_some())..span.end }
    }

    fn constructor_name(&mut self) -> Option<Token> {
        if self.take(Kind::OpenParen).is_none() {
            return self.take(Kind::Upper);
        }
        let name = self.take(Kind::Operator)?;
        self.take(Kind::CloseParen).map(|_| name)
    }

    /// The fields of `{ x, y :: a }`.
    fn record(&mut self) -> Option<Vec<Field>> {
        let inside = self.take(Kind::OpenBrace).map(|_| self.at)?;
        self.at += group_length(&self.tokens[inside - 1..]) - 1;
        let (mut fields, mut names) = (Vec::new(), Vec::new());
        for part in separated(self.tokens, inside..(self.at - 1).max(inside), Kind::Comma) {
            let tokens = &self.tokens[part.clone()];
            names.push(tokens.iter().copied().find(|token| token.kind != Kind::OpenParen));
            if let Some((colons, _)) =
                top_level(tokens).find(|(_, token)| token.kind == Kind::Colons)
            {
                let written = part.start + colons + 1..part.end;
                fields.extend(names.drain(..).map(|name| self.field(name, written.clone())));
            }
        }
        Some(fields)
    }

    /// Takes each `a ->` or `a %1 ->` off the front of the rest.
    fn arrows(&mut self) -> Vec<Field> {
        let source = self.source;
        let is_arrow = |token: Token| token.kind == Kind::Arrow || source.spelling(token) == "⊸";
        let is_multiplicity =
            |token: Token| source.spelling(token) == "%" && source.is_prefix(token);
        let mut fields = Vec::new();
        while let arrow = self.find(is_arrow)
            && arrow < self.tokens.len()
        {
            let end = self.within(self.at..arrow).find(is_multiplicity);
            fields.push(self.field(None, self.at..end));
            self.at = arrow + 1;
        }
        fields
    }

    /// `C, D :: a -> T a`.
    fn signatures(mut self, constructors: &mut Vec<Constructor>) -> Option<()> {
        let mut names = vec![self.constructor_name()?];
        while self.take(Kind::Comma).is_some() {
            names.push(self.constructor_name()?);
        }
        self.take(Kind::Colons)?;
        let prefix = self.prefix();
        let fields = match self.record() {
            Some(fields) => self.take(Kind::Arrow).map(|_| fields)?,
            None => self.arrows(),
        };
        let constructor = |name: Token| Constructor {
            name,
            prefix: prefix.clone(),
            fields: fields.clone(),
            is_infix: false,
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
