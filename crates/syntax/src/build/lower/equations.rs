//! Axioms, lemmas, locals and wanteds.

use super::Lowering;
use crate::error::Diagnostic;
use crate::kinds::written::{Equation, Item};
use crate::lex::lexer::{Kind, Token};
use crate::parse::declaration::{Declaration, FamilyDeclaration, Span};
use crate::resolve::scope::{Binding, Entity};
use crate::term::TermId;

impl Lowering<'_> {
    /// Adds the equations, lemmas and statements, and then the class instances.
    pub fn equations(&mut self) {
        let unit = self.unit;
        for declaration in &unit.declarations {
            match declaration {
                Declaration::Axiom(span) => {
                    let axiom = self.equation(span, None);
                    self.add(span, None, axiom.map(Item::Equation));
                }
                Declaration::Lemma(span) => {
                    let lemma = self.equation(span, None);
                    self.add(span, None, lemma.map(Item::Lemma));
                }
                Declaration::Local(span)
                | Declaration::Wanted(span)
                | Declaration::Theorem(span) => self.statement(declaration, unit.slice(span)),
                Declaration::Family(family) => self.closed_family(family),
                _ => {}
            }
        }
        for declaration in &unit.declarations {
            if let Declaration::Instance(instance) = declaration {
                self.instance(instance);
            }
        }
    }

    fn closed_family(&mut self, family: &FamilyDeclaration) {
        let Some(Entity::Family { name, .. }) = self.entity(&self.own.types, family.head.name)
        else {
            return;
        };
        for span in family.equations.iter().flatten() {
            // An unread branch before the equation may hold one that blocks it.
            let left_out = self.doubt(family.head.name.line, span);
            let equation = self.equation(span, None);
            let item = equation
                .map(|own| Item::Equation(Equation { within: Some(name), left_out, ..own }));
            self.add(span, Some(name), item);
        }
    }

    /// `member` is the associated family that it is for, with the token that names it.
    pub(super) fn equation(
        &mut self,
        span: &Span,
        member: Option<(Token, Binding)>,
    ) -> Result<Equation, Diagnostic> {
        let tokens = self.unit.slice(span);
        let ((sides, origin), binders) = self.parse(|parser| {
            parser.naming.member = member;
            Ok::<_, Diagnostic>((parser.definition(tokens)?, parser.quantifier(tokens)?))
        })?;
        let left_out = self.doubt(origin.line, span);
        Ok(Equation { binders, left_out, ..Equation::new(sides, origin, self.language.source) })
    }

    /// The family that an equation is for, even if the equation does not parse.
    pub(super) fn family_of(&self, span: &Span) -> Option<TermId> {
        let mut left = self.unit.slice(span).iter().take_while(|token| token.kind != Kind::Equals);
        left.find_map(|&token| match self.type_named(token)? {
            Entity::Family { name, .. } => Some(name),
            _ => None,
        })
    }

    /// Adds an equation, or in Haskell a mark on its `family` if it could not be read.
    pub(super) fn add(
        &mut self,
        span: &Span,
        family: Option<TermId>,
        read: Result<Item, Diagnostic>,
    ) {
        match read {
            Ok(item) => self.batch.items.push(item),
            Err(fault) if self.is_haskell() => {
                if let Some(family) = family.or_else(|| self.family_of(span)) {
                    self.batch.items.push(Item::Unread(
                        family,
                        self.origin(span),
                        fault.message().into(),
                    ));
                }
            }
            Err(fault) => self.definitions.faults.push(fault),
        }
    }

    fn statement(&mut self, declaration: &Declaration, tokens: &[Token]) {
        let mut items = std::mem::take(&mut self.batch.items);
        let mut add = |statement| items.push(Item::Statement(statement));
        let read = self.parse(|parser| match declaration {
            Declaration::Theorem(_) => parser.theorem(tokens).map(add),
            _ => parser.statements(tokens, matches!(declaration, Declaration::Wanted(_)), &mut add),
        });
        self.batch.items = items;
        self.definitions.faults.extend(read.err());
    }
}
