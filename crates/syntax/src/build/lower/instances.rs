//! Class instances, written out or derived, as far as they give equations.

use std::sync::Arc;

use super::Lowering;
use crate::error::{Cite, Diagnostic};
use crate::kinds::written::{self, Equation, Instance, Item, Prenex};
use crate::lex::lexer::{Kind, Token, group_length, top_level};
use crate::parse::declaration::{
    DataDeclaration, Declaration, InstanceDeclaration, Span, Strategy,
};
use crate::parse::equation::skip_quantifier;
use crate::resolve::scope::{Binding, Entity, split_qualifier};
use crate::term::TermId;

/// The tokens that may name what the left side of an equation applies, the likeliest first.
fn possible_heads(mut left: &[Token]) -> Vec<Token> {
    /// Nobody puts a left side in more brackets.
    const MAX_BRACKETS: usize = 8;
    let mut heads = Vec::new();
    for _ in 0..MAX_BRACKETS {
        for (at, token) in top_level(left) {
            let is_in_backticks = at > 0
                && left[at - 1].kind == Kind::Backtick
                && left.get(at + 1).is_some_and(|next| next.kind == Kind::Backtick);
            if is_in_backticks || matches!(token.kind, Kind::Operator | Kind::At | Kind::Tilde) {
                heads.push(token);
            }
        }
        match left {
            [first, _, ..] if first.kind == Kind::OpenParen => {
                left = &left[1..group_length(left) - 1]
            }
            _ => break,
        }
    }
    heads.extend(left.first());
    heads
}

impl Lowering<'_> {
    pub(super) fn instance(&mut self, instance: &InstanceDeclaration) {
        let head = self.written(&instance.head);
        let mut stated = Vec::new();
        for span in &instance.equations {
            let member = self.member(&instance.head, span);
            let family = match &member {
                Ok(Some((_, binding))) => Some(self.name(binding.entity)),
                _ => self.family_of(span),
            };
            let equation = member.and_then(|member| self.equation(span, member));
            let item = equation.and_then(|own| {
                Ok(Item::Equation(Equation { instance: Some(head.clone()?), ..own }))
            });
            self.add(span, family, item);
            stated.push(family);
        }
        // An equation whose family is not known may override any default.
        match stated.into_iter().collect() {
            Some(stated) => self.derive(&instance.head, &instance.strategy, None, stated),
            None => self.mark_unread(&instance.head, "one of its equations is for no known family"),
        }
    }

    /// The family that a declaration in an instance is for. As in GHC, it is looked for in the class and
    /// not in the scope. In an `.eqs` file, the class need not be declared.
    pub(super) fn member(
        &mut self,
        head: &Span,
        declaration: &Span,
    ) -> Result<Option<(Token, Binding)>, Diagnostic> {
        let class = self.written(head).map(|head| self.class_of(head))?;
        let tokens = skip_quantifier(self.unit.source(), self.unit.slice(declaration))?;
        let sign = top_level(tokens).find(|(_, token)| token.kind == Kind::Equals);
        let left = &tokens[..sign.map_or(tokens.len(), |(at, _)| at)];
        let found = possible_heads(left).into_iter().find_map(|token| {
            Some((
                token,
                self.scope.associated(class, split_qualifier(&self.unit.name(token)).1)?.clone(),
            ))
        });
        if found.is_none() && self.is_haskell() {
            return Err(self
                .origin(declaration)
                .diagnostic("famsat does not know this family of the class"));
        }
        Ok(found)
    }

    fn class_of(&mut self, head: TermId) -> TermId {
        let terms = self.terms();
        written::application(terms, Prenex::of(terms, head, false).1).0
    }

    /// Adds the instances that deriving clauses make.
    pub fn deriving_clauses(&mut self) {
        for declaration in &self.unit.declarations {
            if let Declaration::Data(data) = declaration {
                for (strategy, class) in &data.derived {
                    self.derive(class, strategy, Some(data), Vec::new());
                }
            }
        }
        self.standalone_generics();
    }

    /// `data` is the declaration that has the deriving clause.
    fn derive(
        &mut self,
        head: &Span,
        strategy: &Strategy,
        data: Option<&DataDeclaration>,
        stated: Vec<TermId>,
    ) {
        let class = self.written(head);
        if let Ok(class) = class.clone().map(|head| self.class_of(head))
            && self.derives_generic(class, strategy)
        {
            if let Some(data) = data {
                self.generic(data, None, self.origin(head));
            }
            return;
        }
        let strategy = match strategy {
            Strategy::Stock => return,
            Strategy::Anyclass => Ok(written::Strategy::Defaults),
            Strategy::Unstated if self.language.derives_any_class => {
                Ok(written::Strategy::Defaults)
            }
            Strategy::Unstated | Strategy::Newtype => Ok(written::Strategy::Newtype),
            Strategy::Via(other) => self.written(other).map(written::Strategy::Via),
        };
        match class.and_then(|class| Ok((class, strategy?))) {
            Ok((class, strategy)) => {
                let subject = data.map(|data| self.subject(data).unwrap_or(TermId::UNIT));
                let (origin, source) = (self.origin(head), self.language.source);
                self.batch.items.push(Item::Instance(Instance {
                    head: class,
                    subject,
                    strategy,
                    stated,
                    origin,
                    source,
                }));
            }
            Err(fault) if self.is_haskell() => self.mark_unread(head, fault.message()),
            Err(fault) => self.definitions.faults.push(fault),
        }
    }

    /// Notes that each class in the head of an instance may have equations that famsat does not see.
    fn mark_unread(&mut self, head: &Span, why: &str) {
        let origin = self.origin(head);
        let why: Arc<str> =
            format!("the instance at {}:{} is not read: {why}", origin.file, origin.line).into();
        for &token in self.unit.slice(head) {
            if let Some(Entity::Constructor(class)) = self.type_named(token) {
                self.batch.items.push(Item::Incomplete(class, Arc::clone(&why)));
            }
        }
    }
}
