//! Reads classes and their instances, as far as they are at the type level.

use super::cursor::Cursor;
use super::declaration::{
    ClassDeclaration, DataForm, Declaration, InstanceDeclaration, Span, Strategy, Subject,
};
use crate::error::Diagnostic;
use crate::lex::layout::items;
use crate::lex::lexer::{Kind, Token};

impl Cursor<'_> {
    /// The items after `where`, and where the head ends.
    fn body(&self) -> (usize, Vec<Span>) {
        let end = self.find(|token| self.source.is_word(token, "where"));
        (end, items(self.source, self.tokens, (end + 1).min(self.tokens.len())..self.tokens.len()))
    }

    fn has(&self, kind: Kind) -> bool {
        self.find(|token| token.kind == kind) < self.tokens.len()
    }

    /// Reads what follows `class`.
    pub fn class(mut self, members: &mut Vec<Declaration>) -> Result<Declaration, Diagnostic> {
        let (_, body) = self.body();
        let mentions = Vec::from_iter(self.context());
        let mut class = ClassDeclaration { head: self.head()?, mentions, defaults: Vec::new() };
        let owner = Some(class.head.name);
        for item in body {
            let mut member = self.within(item);
            let first = member.tokens[member.at];
            if member.take_word("type") {
                // With `|`, the sign belongs to an injectivity annotation.
                if member.take_word("instance")
                    || member.has(Kind::Equals) && !member.has(Kind::Bar)
                {
                    class.defaults.push(member.non_empty_rest("an equation")?);
                    continue;
                }
                member.take_word("family");
                let mut family = member.family()?;
                family.head.class = owner;
                members.push(Declaration::Family(Box::new(family)));
            } else if member.take_word("data") {
                let mut family = member.data(DataForm::Family);
                if let Declaration::Data(data) = &mut family
                    && let Subject::Declared(head) = &mut data.subject
                {
                    head.class = owner;
                }
                members.push(family);
            } else if ["infix", "infixl", "infixr"].iter().any(|word| member.take_word(word)) {
                members.extend(member.fixity(first));
            } else {
                class.mentions.extend(member.method_type());
            }
        }
        Ok(Declaration::Class(Box::new(class)))
    }

    fn method_type(&self) -> Option<Span> {
        let sign = self.find(|token| matches!(token.kind, Kind::Colons | Kind::Equals | Kind::Bar));
        self.tokens
            .get(sign)
            .filter(|token| token.kind == Kind::Colons)
            .map(|_| sign + 1..self.tokens.len())
    }

    /// Reads what follows `instance`.
    pub fn instance(self, members: &mut Vec<Declaration>) -> Result<Declaration, Diagnostic> {
        let (end, body) = self.body();
        let head = self.within(self.at..end).non_empty_rest("a class")?;
        let mut instance =
            InstanceDeclaration { head, equations: Vec::new(), strategy: Strategy::Anyclass };
        for item in body {
            let mut member = self.within(item);
            if member.take_word("type") {
                member.take_word("instance");
                instance.equations.push(member.non_empty_rest("an equation")?);
            } else if member.take_word("data") {
                members.push(member.data_instance(DataForm::Data, Some(instance.head.clone())));
            } else if member.take_word("newtype") {
                members.push(member.data_instance(DataForm::Newtype, Some(instance.head.clone())));
            }
        }
        Ok(Declaration::Instance(Box::new(instance)))
    }

    /// Reads what follows `deriving`.
    pub fn standalone_deriving(mut self) -> Result<Declaration, Diagnostic> {
        let mut strategy = self.strategy();
        let keyword = self.find(|token: Token| self.source.is_word(token, "instance"));
        if self.take_word("via") {
            strategy = Strategy::Via(self.at..keyword);
        }
        self.at = (keyword + 1).min(self.tokens.len());
        let head = self.non_empty_rest("`instance` and a class")?;
        Ok(Declaration::Instance(Box::new(InstanceDeclaration {
            head,
            equations: Vec::new(),
            strategy,
        })))
    }
}
