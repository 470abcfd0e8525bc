//! Turns the declarations and statements of a unit into written ones.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{Cite, Diagnostic, Origin};
use crate::haskell::doubt::Doubt;
use crate::kinds::written::{
    self, Batch, Binder, DeclaredIn, Equation, Instance, Item, Mention, Role,
};
use crate::lex::lexer::{Kind, Token};
use crate::parse::application::name_of;
use crate::parse::declaration::{
    ClassDeclaration, DataDeclaration, DataForm, Declaration, Head, InstanceDeclaration, Span,
    Strategy, Subject,
};
use crate::parse::types::{Dialect, TypeParser};
use crate::parse::unit::Unit;
use crate::resolve::definitions::Definitions;
use crate::resolve::scope::{Entity, Scope, Table};
use crate::term::{TermId, Terms};

pub(crate) struct Lowering<'a> {
    pub definitions: &'a mut Definitions,
    pub batch: &'a mut Batch,
    pub unit: &'a Unit<'a>,
    pub scope: &'a Scope,
    /// What the unit declares, by short name.
    pub own: &'a Scope,
    pub source: DeclaredIn,
    pub star_is_type: bool,
    pub derives_any_class: bool,
    /// The lines that depend on how the package is built.
    pub uncertain: &'a [Doubt],
}

impl Lowering<'_> {
    fn terms(&mut self) -> &mut Terms {
        &mut self.definitions.builder.terms
    }

    pub fn parse<T>(&mut self, read: impl FnOnce(&mut TypeParser<'_>) -> T) -> T {
        let dialect =
            Dialect { is_haskell: self.source.is_haskell(), star_is_type: self.star_is_type };
        self.definitions.parse(self.unit, self.scope, dialect, read)
    }

    pub fn written(&mut self, span: &Span) -> Result<TermId, Diagnostic> {
        let tokens = self.unit.slice(span);
        let beside = self.unit.tokens[span.start.max(1) - 1];
        self.parse(|parser| parser.parse(tokens, beside))
    }

    fn entity(&self, table: &Table, name: Token) -> Option<Entity> {
        table.get(&*self.unit.name(name)).map(|binding| binding.entity)
    }

    fn type_named(&self, name: Token) -> Option<Entity> {
        self.scope.type_named(&self.unit.name(name)).map(|binding| binding.entity)
    }

    fn name(&self, entity: Entity) -> TermId {
        name_of(entity, &self.definitions.synonyms)
    }

    fn origin(&self, span: &Span) -> Origin {
        self.unit.source().origin(self.unit.tokens[span.start])
    }

    /// Why what stands from this line to the end of `span` must not be used, if it must not.
    fn doubt(&self, from: u32, span: &Span) -> Option<Arc<str>> {
        let to = self.unit.tokens[span.end - 1].line;
        let overlaps = |doubt: &&Doubt| doubt.lines.start <= to && from < doubt.lines.end;
        self.uncertain.iter().find(overlaps).map(|doubt| Arc::clone(&doubt.why))
    }

    /// Adds the declarations, less those whose names are `taken`.
    pub fn declarations(&mut self, taken: &mut FxHashSet<TermId>) {
        let unit = self.unit;
        let signatures = unit.declarations.iter().filter_map(|declaration| match declaration {
            Declaration::KindSignature(name, kind) => Some((unit.name(*name), kind)),
            _ => None,
        });
        let signatures: FxHashMap<Cow<'_, str>, &Span> = signatures.collect();
        for declaration in &unit.declarations {
            let mut lowered = declaration.head().and_then(|head| {
                let entity = self.entity(&self.own.types, head.name)?;
                let role = self.role(declaration, entity)?;
                let name = Some(self.name(entity)).filter(|&name| taken.insert(name))?;
                Some(self.head(name, role, head, signatures.get(&unit.name(head.name)).copied()))
            });
            match (declaration, &mut lowered) {
                (Declaration::Data(data), lowered) => {
                    self.constructors(data, lowered.as_mut(), taken)
                }
                (Declaration::Class(class), Some(lowered)) => self.class(class, lowered),
                _ => {}
            }
            self.batch.declarations.extend(lowered);
        }
    }

    fn role(&mut self, declaration: &Declaration, entity: Entity) -> Option<Role> {
        Some(match (declaration, entity) {
            (Declaration::Family(family), Entity::Family { .. }) => Role::Family {
                is_closed: family.equations.is_some(),
                injective: family.injective.clone(),
            },
            (Declaration::Synonym(head, body), Entity::Synonym(_) | Entity::Family { .. }) => {
                let read = match self.doubt(head.name.line, body) {
                    Some(why) => Err(self.origin(body).diagnostic(&*why)),
                    None => self.written(body),
                };
                match &read {
                    Err(fault) if self.source.is_haskell() => {
                        let why = format!(
                            "its definition at {}:{} is not read: {}",
                            fault.file(),
                            fault.line(),
                            fault.message()
                        );
                        let name = self.name(entity);
                        self.definitions.unread.unknown.insert(name, why.into());
                    }
                    _ => self.definitions.faults.extend(read.clone().err()),
                }
                Role::Synonym(read.ok())
            }
            (Declaration::Data(data), Entity::Constructor(_)) if data.form == DataForm::Family => {
                Role::DataFamily
            }
            (Declaration::Data(_), Entity::Constructor(_)) => Role::Data,
            (Declaration::Class(_), Entity::Constructor(_)) => Role::Class,
            _ => return None,
        })
    }

    fn head(
        &mut self,
        name: TermId,
        role: Role,
        head: &Head,
        signature: Option<&Span>,
    ) -> written::Declaration {
        let mut lowered = written::Declaration::new(
            name,
            role,
            self.unit.source().origin(head.name),
            self.source,
        );
        let mut is_partial = false;
        let mut kind = |lowering: &mut Self, span: Option<&Span>| {
            let read = lowering.written(span?);
            if let Err(fault) = &read {
                is_partial = true;
                let warning = fault.clone().prefixed("this kind is not read: ");
                let warning = if lowering.source.is_haskell() {
                    warning.about(&format!("`{}`", lowering.unit.name(head.name)))
                } else {
                    warning
                };
                lowering.definitions.builder.warnings.push(warning);
            }
            read.ok()
        };
        for binder in &head.binders {
            let variable = self.parse(|parser| parser.leaf(binder.name)).unwrap_or(TermId::UNIT);
            lowered.binders.push(Binder { variable, kind: kind(self, binder.kind.as_ref()) });
        }
        lowered.result = kind(self, head.result_kind.as_ref());
        lowered.signature = kind(self, signature);
        lowered.is_partial = is_partial;
        lowered.class = head
            .class
            .and_then(|class| self.entity(&self.own.types, class))
            .map(|class| self.name(class));
        // The variables of a kind around the whole right side count as parameters.
        if let Role::Synonym(Some(body)) = lowered.role
            && let Some([_, kind]) = written::arguments(self.terms(), body, TermId::ANNOTATION)
        {
            lowered.result.get_or_insert(kind);
        }
        lowered
    }

    /// The declared type with its parameters, or the left side of a data instance.
    fn subject(&mut self, data: &DataDeclaration) -> Option<TermId> {
        match &data.subject {
            Subject::Instance(left) => self.written(left).ok(),
            Subject::Declared(head) => {
                let name = self.name(self.entity(&self.own.types, head.name)?);
                let variables: Result<Vec<TermId>, Diagnostic> = self.parse(|parser| {
                    head.binders.iter().map(|binder| parser.leaf(binder.name)).collect()
                });
                Some(self.terms().apply(name, &variables.ok()?))
            }
        }
    }

    fn constructors(
        &mut self,
        data: &DataDeclaration,
        mut owner: Option<&mut written::Declaration>,
        taken: &mut FxHashSet<TermId>,
    ) {
        let subject = self.subject(data);
        let parameters: Vec<TermId> = owner
            .iter()
            .flat_map(|owner| owner.binders.clone())
            .map(|binder| binder.write(self.terms()))
            .collect();
        let mut is_partial = data.is_partial;
        let mut names = Vec::new();
        for constructor in &data.constructors {
            let tokens = self.unit.slice(&constructor.prefix);
            let prefix = self.parse(|parser| parser.prefix(tokens)).ok();
            let fields: Option<Vec<TermId>> =
                constructor.fields.iter().map(|field| self.written(field).ok()).collect();
            let result =
                constructor.result.as_ref().map_or(subject, |result| self.written(result).ok());
            if let (DataForm::Newtype, Some(subject), Some(&[wrapped])) =
                (data.form, subject, fields.as_deref())
            {
                self.batch.newtypes.push((subject, wrapped));
            }
            let terms = self.terms();
            let whole = prefix.zip(fields).zip(result).map(|((prefix, fields), result)| {
                let arrows = fields
                    .into_iter()
                    .rev()
                    .fold(result, |rest, field| terms.apply(TermId::ARROW, &[field, rest]));
                prefix.around(terms, arrows)
            });
            let is_scoped = constructor.result.is_none();
            let signature = whole.map(|whole| {
                if is_scoped { written::quantify(terms, &parameters, whole) } else { whole }
            });
            is_partial |= whole.is_none();
            owner.iter_mut().for_each(|owner| {
                owner.mentions.extend(whole.map(|written| Mention { written, is_scoped }))
            });
            let table =
                if data.form == DataForm::TypeLevel { &self.own.types } else { &self.own.promoted };
            if let Some(Entity::Constructor(name)) = self.entity(table, constructor.name)
                && taken.insert(name)
            {
                names.push(name);
                let origin = self.unit.source().origin(constructor.name);
                let declared =
                    written::Declaration::new(name, Role::Constructor, origin, self.source);
                self.batch.declarations.push(written::Declaration {
                    signature,
                    is_partial: signature.is_none(),
                    ..declared
                });
            }
        }
        let Some(owner) = owner else { return };
        owner.is_partial |= is_partial;
        // CPP may hide a constructor anywhere after the head.
        let is_whole = !is_partial
            && data.form != DataForm::Family
            && names.len() == data.constructors.len()
            && self.uncertain.iter().all(|doubt| doubt.lines.end <= owner.origin.line);
        owner.constructors = is_whole.then_some(names);
    }

    fn class(&mut self, class: &ClassDeclaration, lowered: &mut written::Declaration) {
        for span in &class.mentions {
            let read = self.written(span).ok();
            lowered.is_partial |= read.is_none();
            lowered.mentions.extend(read.map(|written| Mention { written, is_scoped: true }));
        }
        for span in &class.defaults {
            let read = self.equation(span);
            if !self.source.is_haskell() {
                self.definitions.faults.extend(read.as_ref().err().cloned());
            }
            let sides = read
                .ok()
                .filter(|equation| equation.left_out.is_none())
                .map(|equation| equation.sides);
            let family = self.family_of(span);
            self.batch.defaults.extend(family.map(|family| (family, sides)));
        }
    }

    fn equation(&mut self, span: &Span) -> Result<Equation, Diagnostic> {
        let tokens = self.unit.slice(span);
        let ((sides, origin), binders) = self.parse(|parser| {
            Ok::<_, Diagnostic>((parser.definition(tokens)?, parser.quantifier(tokens)?))
        })?;
        let left_out = self.doubt(origin.line, span);
        Ok(Equation { binders, left_out, ..Equation::new(sides, origin, self.source) })
    }

    /// The family that an equation is for, even if the equation does not parse.
    fn family_of(&self, span: &Span) -> Option<TermId> {
        let left = self.unit.slice(span).iter().take_while(|token| token.kind != Kind::Equals);
        left.filter_map(|&token| self.type_named(token)).find_map(|entity| match entity {
            Entity::Family { name, .. } => Some(name),
            _ => None,
        })
    }

    /// Adds an equation, or in Haskell a mark if it cannot be read.
    fn add(
        &mut self,
        span: &Span,
        family: Option<TermId>,
        adjust: impl FnOnce(Equation) -> Result<Item, Diagnostic>,
    ) {
        match self.equation(span).and_then(adjust) {
            Ok(item) => self.batch.items.push(item),
            Err(fault) if self.source.is_haskell() => {
                let origin = self.origin(span);
                let family = family.or(self.family_of(span));
                self.batch.items.extend(
                    family.map(|family| Item::Unread(family, origin, fault.message().into())),
                );
            }
            Err(fault) => self.definitions.faults.push(fault),
        }
    }

    /// Adds the equations, lemmas and statements, and then the class instances.
    pub fn equations(&mut self) {
        let unit = self.unit;
        for declaration in &unit.declarations {
            match declaration {
                Declaration::Axiom(span) => {
                    self.add(span, None, |equation| Ok(Item::Equation(equation)))
                }
                Declaration::Lemma(span) => self.add(span, None, |lemma| Ok(Item::Lemma(lemma))),
                Declaration::Local(span)
                | Declaration::Wanted(span)
                | Declaration::Theorem(span) => self.statement(declaration, unit.slice(span)),
                Declaration::Family(family)
                    if let Some(Entity::Family { name, .. }) =
                        self.entity(&self.own.types, family.head.name) =>
                {
                    for span in family.equations.iter().flatten() {
                        // An unread branch before the equation may hold one that blocks it.
                        let left_out = self.doubt(family.head.name.line, span);
                        self.add(span, Some(name), |equation| {
                            Ok(Item::Equation(Equation {
                                within: Some(name),
                                left_out,
                                ..equation
                            }))
                        });
                    }
                }
                _ => {}
            }
        }
        for declaration in &unit.declarations {
            if let Declaration::Instance(instance) = declaration {
                self.instance(instance);
            }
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

    fn instance(&mut self, instance: &InstanceDeclaration) {
        let head = self.written(&instance.head);
        for span in &instance.equations {
            self.add(span, None, |equation| {
                Ok(Item::Equation(Equation { instance: Some(head.clone()?), ..equation }))
            });
        }
        let stated = instance.equations.iter().filter_map(|span| self.family_of(span)).collect();
        self.derive(&instance.head, &instance.strategy, None, stated);
    }

    /// Adds the instances that deriving clauses make.
    pub fn deriving_clauses(&mut self) {
        for declaration in &self.unit.declarations {
            if let Declaration::Data(data) = declaration
                && !data.derived.is_empty()
            {
                let subject = self.subject(data).unwrap_or(TermId::UNIT);
                data.derived.iter().for_each(|(strategy, class)| {
                    self.derive(class, strategy, Some(subject), Vec::new())
                });
            }
        }
    }

    fn derive(
        &mut self,
        head: &Span,
        strategy: &Strategy,
        subject: Option<TermId>,
        stated: Vec<TermId>,
    ) {
        let strategy = match strategy {
            Strategy::Stock => return,
            Strategy::Anyclass => Ok(written::Strategy::Defaults),
            Strategy::Unstated if self.derives_any_class => Ok(written::Strategy::Defaults),
            Strategy::Unstated | Strategy::Newtype => Ok(written::Strategy::Newtype),
            Strategy::Via(other) => self.written(other).map(written::Strategy::Via),
        };
        let origin = self.origin(head);
        let left_out = self.doubt(origin.line, head);
        match self.written(head).and_then(|head| Ok((head, strategy?))) {
            Ok((head, strategy)) => self.batch.items.push(Item::Instance(Instance {
                head,
                subject,
                strategy,
                stated,
                left_out,
                origin,
                source: self.source,
            })),
            Err(fault) if self.source.is_haskell() => {
                let why: Arc<str> = format!(
                    "the instance at {}:{} is not read: {}",
                    origin.file,
                    origin.line,
                    fault.message()
                )
                .into();
                let classes =
                    self.unit.slice(head).iter().filter_map(|&token| self.type_named(token));
                let classes = classes.filter(|entity| matches!(entity, Entity::Constructor(_)));
                let marks: Vec<Item> = classes
                    .map(|class| Item::Incomplete(self.name(class), Arc::clone(&why)))
                    .collect();
                self.batch.items.extend(marks);
            }
            Err(fault) => self.definitions.faults.push(fault),
        }
    }
}
