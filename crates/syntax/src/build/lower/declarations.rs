//! The heads of types, classes, families and synonyms, and all else that their kinds are inferred from.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowering;
use crate::error::Cite;
use crate::kinds::written::{self, Binder, Mention, Role};
use crate::parse::declaration::{
    self, ClassDeclaration, DataDeclaration, DataForm, Declaration, Head, Span, Subject,
};
use crate::resolve::scope::Entity;
use crate::term::TermId;

impl Lowering<'_> {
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
                Role::Synonym(self.synonym(self.name(entity), head, body))
            }
            (Declaration::Data(data), Entity::Constructor(_)) if data.form == DataForm::Family => {
                Role::DataFamily
            }
            (Declaration::Data(_), Entity::Constructor(_)) => Role::Data,
            (Declaration::Class(_), Entity::Constructor(_)) => Role::Class,
            _ => return None,
        })
    }

    /// The right side, if it can be read.
    fn synonym(&mut self, name: TermId, head: &Head, body: &Span) -> Option<TermId> {
        let read = match self.doubt(head.name.line, body) {
            Some(why) => Err(self.origin(body).diagnostic(&*why)),
            None => self.written(body),
        };
        match read {
            Ok(body) => return Some(body),
            Err(fault) if self.is_haskell() => {
                let (file, line, why) = (fault.file(), fault.line(), fault.message());
                let why = format!("its definition at {file}:{line} is not read: {why}");
                self.definitions.unread.unknown.insert(name, why.into());
            }
            Err(fault) => self.definitions.faults.push(fault),
        }
        None
    }

    fn head(
        &mut self,
        name: TermId,
        role: Role,
        head: &Head,
        signature: Option<&Span>,
    ) -> written::Declaration {
        let origin = self.unit.source().origin(head.name);
        let mut lowered = written::Declaration::new(name, role, origin, self.language.source);
        let mut is_partial = false;
        let mut kind = |lowering: &mut Self, span: Option<&Span>| {
            let read = lowering.written(span?);
            if let Err(fault) = &read {
                is_partial = true;
                let mut warning = fault.clone().prefixed("this kind is not read: ");
                if lowering.is_haskell() {
                    warning = warning.about(&format!("`{}`", lowering.unit.name(head.name)));
                }
                lowering.definitions.builder.warnings.push(warning);
            }
            read.ok()
        };
        let mut binder = |binder: &declaration::Binder| Binder {
            variable: self.parse(|parser| parser.leaf(binder.name)).unwrap_or(TermId::UNIT),
            kind: kind(self, binder.kind.as_ref()),
        };
        lowered.binders = head.binders.iter().map(&mut binder).collect();
        lowered.invisible =
            head.invisible.iter().map(|(position, own)| (*position, binder(own))).collect();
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
    pub(super) fn subject(&mut self, data: &DataDeclaration) -> Option<TermId> {
        let head = match &data.subject {
            Subject::Declared(head) => head,
            Subject::Instance(left, class) => {
                let member = match class {
                    Some(class) => self.member(class, left).ok()?,
                    None => None,
                };
                let tokens = self.unit.slice(left);
                return self.parse(|parser| {
                    parser.naming.member = member;
                    parser.parse(tokens, tokens[0]).ok()
                });
            }
        };
        let name = self.name(self.entity(&self.own.types, head.name)?);
        let mut bare = |binder: &declaration::Binder| {
            let variable = self.parse(|parser| parser.leaf(binder.name)).ok()?;
            Some(Binder { variable, kind: None })
        };
        let binders: Vec<Binder> = head.binders.iter().map(&mut bare).collect::<Option<_>>()?;
        let invisible = head.invisible.iter().map(|(position, own)| Some((*position, bare(own)?)));
        let invisible: Vec<(usize, Binder)> = invisible.collect::<Option<_>>()?;
        let parameters = written::parameters(self.terms(), &binders, &invisible);
        Some(self.terms().apply(name, &parameters))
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
            let whole = self.constructor_type(data.form, constructor, subject);
            let is_scoped = constructor.result.is_none();
            let signature = whole.map(|whole| {
                if is_scoped { written::quantify(self.terms(), &parameters, whole) } else { whole }
            });
            is_partial |= whole.is_none();
            if let Some(owner) = &mut owner {
                owner.mentions.extend(whole.map(|written| Mention { written, is_scoped }));
            }
            let table =
                if data.form == DataForm::TypeLevel { &self.own.types } else { &self.own.promoted };
            if let Some(Entity::Constructor(name)) = self.entity(table, constructor.name)
                && taken.insert(name)
            {
                names.push(name);
                let origin = self.unit.source().origin(constructor.name);
                let declared = written::Declaration::new(
                    name,
                    Role::Constructor,
                    origin,
                    self.language.source,
                );
                self.batch.declarations.push(written::Declaration {
                    signature,
                    is_partial: signature.is_none(),
                    ..declared
                });
            }
        }
        let Some(owner) = owner else { return };
        owner.is_partial |= is_partial;
        let is_whole =
            !is_partial && data.form != DataForm::Family && names.len() == data.constructors.len();
        owner.constructors = is_whole.then_some(names);
    }

    fn constructor_type(
        &mut self,
        form: DataForm,
        constructor: &declaration::Constructor,
        subject: Option<TermId>,
    ) -> Option<TermId> {
        let tokens = self.unit.slice(&constructor.prefix);
        let prefix = self.parse(|parser| parser.prefix(tokens)).ok();
        let fields = constructor.fields.iter().map(|field| self.written(&field.written).ok());
        let fields: Vec<TermId> = fields.collect::<Option<_>>()?;
        let result =
            constructor.result.as_ref().map_or(subject, |result| self.written(result).ok())?;
        if let (DataForm::Newtype, &[wrapped]) = (form, &fields[..]) {
            self.batch.newtypes.push((result, wrapped));
        }
        let terms = self.terms();
        let arrows = fields
            .into_iter()
            .rev()
            .fold(result, |rest, field| terms.apply(TermId::ARROW, &[field, rest]));
        Some(prefix?.around(terms, arrows))
    }

    fn class(&mut self, class: &ClassDeclaration, lowered: &mut written::Declaration) {
        for span in &class.mentions {
            let read = self.written(span).ok();
            lowered.is_partial |= read.is_none();
            lowered.mentions.extend(read.map(|written| Mention { written, is_scoped: true }));
        }
        for span in &class.defaults {
            let sides = match self.equation(span, None) {
                Ok(equation) => Some(equation.sides),
                Err(_) if self.is_haskell() => None,
                Err(fault) => {
                    self.definitions.faults.push(fault);
                    None
                }
            };
            self.batch.defaults.extend(self.family_of(span).map(|family| (family, sides)));
        }
    }
}
