//! Reads a name in a type, by what is in scope.

use super::application::{Operand, Parsed};
use super::naming::Unknown;
use super::types::TypeParser;
use crate::lex::lexer::{Kind, Token};
use crate::resolve::library;
use crate::resolve::scope::{Binding, Entity, Fixity, split_qualifier};
use crate::term::{Atom, Names, Shape, TermId};

impl TypeParser<'_> {
    pub fn is_haskell(&self) -> bool {
        self.dialect.is_some_and(|dialect| dialect.is_haskell)
    }

    #[inline]
    pub(super) fn name(&mut self, token: Token, ticked: bool) -> Parsed<(Operand, Fixity)> {
        let straightened;
        let mut text = self.source.spelling(token);
        if !text.is_ascii() {
            straightened = text.replace('’', "'");
            text = &straightened;
        }
        let (entity, fixity) = match (token.kind, text) {
            (Kind::Arrow, _) => return Ok((Operand::Term(TermId::ARROW), Fixity::ARROW)),
            (Kind::Operator, ":") => return Ok((Operand::Term(TermId::CONS), Fixity::CONS)),
            (Kind::Tilde | Kind::Operator, _) if self.is_equality(token, text) => {
                return Ok((Operand::Term(self.terms.atom(Atom::Con, "~")), Fixity::EQUALITY));
            }
            (Kind::Lower, _) => return Ok((Operand::Term(self.leaf(token)?), Fixity::DEFAULT)),
            (Kind::Upper | Kind::Operator | Kind::Tilde, _) => {
                match self.binding(token, text, ticked) {
                    None => (self.undeclared(token, text, ticked), Fixity::DEFAULT),
                    Some(Binding { rival: None, entity, fixity, .. }) => (*entity, *fixity),
                    Some(Binding { rival: Some(rival), full_name, .. }) => {
                        let message =
                            format!("`{text}` is ambiguous: write `{full_name}` or `{rival}`");
                        return Err(self.source.fault(token, message));
                    }
                }
            }
            _ => return self.reserved(token),
        };
        let operand = match entity {
            Entity::Constructor(constructor) => Operand::Term(constructor),
            _ if self.dialect.is_some() => {
                if let Entity::Unread(name) = entity {
                    self.naming.unknown.entry(name).or_insert((token, Unknown::Unread)).0 = token;
                }
                Operand::Term(self.applications.name(entity))
            }
            _ => self.applications.begin(self.terms, entity, token)?,
        };
        Ok((operand, fixity))
    }

    /// Since GHC 9.4, `~` is an ordinary name of the Prelude, which a module may qualify or give another meaning.
    fn is_equality(&self, token: Token, text: &str) -> bool {
        token.kind == Kind::Tilde && !self.is_haskell()
            || text.ends_with('~')
                && split_qualifier(text).1 == "~"
                && self.scope.lookup(text, false).is_none()
    }

    #[inline]
    fn binding(&self, token: Token, text: &str, ticked: bool) -> Option<&Binding> {
        match &self.naming.member {
            Some((member, binding)) if member.start == token.start => Some(binding),
            _ => self.scope.lookup(text, ticked).or_else(|| self.under_full_name(text)),
        }
    }

    /// GHC may print a family with its module, which pasted declarations have lost.
    fn under_full_name(&self, text: &str) -> Option<&Binding> {
        if !text.contains('.') || self.is_haskell() {
            return None;
        }
        let (Some(module), short) = split_qualifier(text) else { return None };
        let binding = self.scope.lookup(short, false)?;
        let is_own =
            *binding.full_name == *short && !matches!(binding.entity, Entity::Constructor(_));
        (is_own && !library::may_be_module(module) && !self.scope.knows_module(module))
            .then_some(binding)
    }

    fn undeclared(&mut self, token: Token, text: &str, ticked: bool) -> Entity {
        match (self.scope.unbound(text, ticked, self.terms), &self.naming.importer) {
            (Entity::Constructor(_), Some(module)) if !library::is_familiar(text) => {
                let name = self.terms.atom(Atom::Family, &format!("{module}.{text}"));
                self.naming.unknown.insert(name, (token, Unknown::OutOfScope));
                Entity::Unread(name)
            }
            (Entity::Constructor(_), None)
                if self.scope.has_imports()
                    && split_qualifier(text).0.is_some_and(library::may_be_module) =>
            {
                let name = self.terms.atom(Atom::Family, text);
                self.naming.unknown.insert(name, (token, Unknown::OutOfScope));
                Entity::Unread(name)
            }
            (Entity::Constructor(name), _) => Entity::Constructor(self.promoted(name, ticked)),
            (unread, _) => unread,
        }
    }

    /// Where kinds are inferred, a tick makes another constructor, if there is one of that name.
    pub(super) fn promoted(&mut self, constructor: TermId, ticked: bool) -> TermId {
        if !ticked || self.dialect.is_none() {
            return constructor;
        }
        let name = format!("'{}", self.terms.text(constructor));
        if name.starts_with("'(") {
            self.terms.atom(Atom::Con, &name)
        } else {
            self.terms.find(Shape::Atom(Atom::Con, &name)).unwrap_or(constructor)
        }
    }

    /// The brackets of a context hold constraints, even where others make a promoted tuple.
    pub(super) fn unpromoted(&mut self, context: TermId) -> TermId {
        let (head, parts) = self.terms.spine(context);
        let Some(tuple) = self.terms.text(head).strip_prefix("'(") else { return context };
        let plain = format!("({tuple}");
        let plain = self.terms.atom(Atom::Con, &plain);
        self.terms.apply(plain, &parts)
    }

    /// An operator that only a written type has.
    #[cold]
    fn reserved(&self, token: Token) -> Parsed<(Operand, Fixity)> {
        let (name, fixity) = match token.kind {
            _ if self.dialect.is_none() => return Err(self.source.unexpected(token, "a type")),
            Kind::Colons => (TermId::ANNOTATION, Fixity { precedence: -2, ..Fixity::ARROW }),
            Kind::FatArrow => (TermId::CONTEXT, Fixity::ARROW),
            Kind::Forall => (TermId::FORALL, Fixity::ARROW),
            Kind::VisibleForall => (TermId::VISIBLE_FORALL, Fixity::ARROW),
            _ => (TermId::LINEAR_ARROW, Fixity::ARROW),
        };
        Ok((Operand::Term(name), fixity))
    }

    /// An unknown function that only this one use of an operator stands for.
    #[cold]
    pub(super) fn unknown_grouping(&mut self, operator: Token) -> TermId {
        let name =
            format!("{}:{} {}", operator.line, operator.start, self.source.spelling(operator));
        let name = self.terms.atom(Atom::Family, &name);
        self.naming.unknown.insert(name, (operator, Unknown::Grouping));
        name
    }

    /// Records how each unknown type was spelt, and why it is unknown. An `.eqs` file has the last word.
    pub fn note_unread(&mut self, names: &mut Names) {
        let is_haskell = self.is_haskell();
        for (name, (token, unknown)) in self.naming.unknown.drain() {
            if !is_haskell || !names.unknown.contains_key(&name) {
                names.spellings.insert(name, self.source.spelling(token).into());
            }
            let why = || match unknown {
                Unknown::Unread => self.scope.why_unread(self.terms.text(name)),
                Unknown::OutOfScope => format!(
                    "famsat finds nothing that declares it for {}:{}; a later version of GHC's libraries may",
                    self.source.file, token.line
                ),
                Unknown::Grouping => {
                    "the fixity of an operator that was not read decides its operands; add brackets"
                        .to_owned()
                }
            };
            names.unknown.entry(name).or_insert_with(|| why().into());
        }
    }
}
