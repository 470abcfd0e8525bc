//! Takes in batches of declarations, and records the families and equations that they come to.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::assemble::{Additions, NewFamily};
use super::groups::{self, Bodies};
use super::inference::Inference;
use super::signature::{Associated, Mode, Scheme, Signature};
use super::types::Types;
use super::written::{self, Batch, Declaration, DeclaredIn, Item, Role};
use crate::error::{Cite, Diagnostic, Origin};
use crate::limits::Interrupt;
use crate::term::{Atom, Names, Printer, Shape, TermId, Terms, post_order};
use crate::theory::kinds::parameters;

pub struct Elaborator {
    pub names: Names,
    pub faults: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    pub(super) signature: Signature,
    pub(super) additions: Additions,
    pub(super) interrupt: Interrupt,
}

/// The warning for a statement that is read without regard to its kinds.
pub(super) fn kind_error(origin: &Origin, what: &str) -> Diagnostic {
    origin.diagnostic(format!("kind error: {what}; the statement is read as it stands"))
}

impl Elaborator {
    /// `natural` names the kind of numbers.
    pub fn new(terms: &mut Terms, mode: Mode, natural: &str, interrupt: &Interrupt) -> Self {
        Self::resume(Signature::new(terms, mode, natural), Names::default(), interrupt)
    }

    pub(super) fn resume(signature: Signature, names: Names, interrupt: &Interrupt) -> Self {
        let (faults, warnings, additions) = Default::default();
        Self { names, faults, warnings, signature, additions, interrupt: interrupt.clone() }
    }

    pub fn declares(&self, name: TermId) -> bool {
        self.signature.schemes.contains_key(&name)
    }

    /// Lets a missing tick make a data constructor of a type's name.
    pub fn add_pun(&mut self, type_name: TermId, constructor: TermId) {
        self.signature.puns.extend([(type_name, constructor), (constructor, type_name)]);
    }

    pub(super) fn inference<'a>(
        &'a self,
        terms: &'a mut Terms,
        source: DeclaredIn,
    ) -> Inference<'a> {
        Inference::new(
            Types::new(terms, &self.signature, &self.interrupt),
            source == DeclaredIn::File,
        )
    }

    pub fn add(&mut self, terms: &mut Terms, batch: &Batch) {
        self.note_relations(terms, batch);
        let mut bodies = Bodies::default();
        for item in &batch.items {
            if let Item::Equation(equation) = item
                && let Some(family) = equation.within
            {
                bodies.entry(family).or_default().push(equation);
            }
        }
        for group in groups::groups(terms, &batch.declarations, &bodies, &self.signature.puns) {
            let group: Vec<&Declaration> =
                group.into_iter().map(|position| &batch.declarations[position]).collect();
            self.declare(terms, &group, &bodies);
            self.define_synonyms(terms, &group, &bodies);
        }
        for declaration in &batch.declarations {
            self.declare_family(terms, declaration);
        }
        self.define_all(terms, &batch.items);
    }

    /// Notes which families go with which class, and which constructors with which type.
    fn note_relations(&mut self, terms: &Terms, batch: &Batch) {
        let classes =
            batch.declarations.iter().filter(|declaration| matches!(declaration.role, Role::Class));
        let classes: FxHashMap<TermId, &Declaration> =
            classes.map(|class| (class.name, class)).collect();
        for declaration in &batch.declarations {
            if matches!(declaration.role, Role::Data | Role::DataFamily | Role::Class) {
                self.signature.data.insert(declaration.name, declaration.constructors.clone());
            }
            let plain = terms.text(declaration.name).strip_prefix('\'');
            if let Some(type_name) =
                plain.and_then(|plain| terms.find(Shape::Atom(Atom::Con, plain)))
            {
                self.add_pun(type_name, declaration.name);
            }
            if let (Role::Family { .. }, Some(class)) =
                (&declaration.role, declaration.class.and_then(|class| classes.get(&class)))
            {
                let position = |variable: TermId| {
                    class.binders.iter().position(|binder| binder.variable == variable)
                };
                let class_parameters =
                    declaration.binders.iter().map(|binder| position(binder.variable)).collect();
                self.signature
                    .classes
                    .entry(class.name)
                    .or_default()
                    .push(Associated { family: declaration.name, class_parameters });
            }
        }
        self.signature.defaults.extend(batch.defaults.iter().copied());
        for &(declared, wrapped) in &batch.newtypes {
            let name = written::application(terms, declared).0;
            self.signature.newtypes.entry(name).or_default().push((declared, wrapped));
        }
    }

    fn declare(&mut self, terms: &mut Terms, group: &[&Declaration], bodies: &Bodies<'_>) {
        let first = group[0];
        let mut inference = self.inference(terms, first.source);
        let schemes = groups::infer(&mut inference, group, bodies);
        let habits = inference.habits();
        // What has a body is elaborated again, and reported then.
        let has_body = |declaration: &&Declaration| match declaration.role {
            Role::Family { is_closed, .. } => is_closed,
            Role::Synonym(_) | Role::Data => true,
            _ => false,
        };
        if let Some(mismatch) = inference.mismatch.take()
            && self.reports(first.source)
            && !group.iter().any(has_body)
        {
            let description = inference.describe(mismatch, &self.names);
            self.warnings.push(kind_error(&first.origin, &description));
        }
        self.signature.habits.extend(habits);
        for (declaration, scheme) in group.iter().zip(schemes) {
            if terms.is_atom(declaration.name, Atom::Family) {
                self.signature.layout.declare(declaration.name, scheme.variables.len());
            }
            self.signature.schemes.insert(declaration.name, scheme.into());
        }
    }

    /// Whether a kind error in such text is worth a warning.
    pub(super) fn reports(&self, source: DeclaredIn) -> bool {
        source == DeclaredIn::File && self.signature.mode != Mode::Erased
    }

    /// Defines each synonym after the synonyms that it uses.
    fn define_synonyms(&mut self, terms: &mut Terms, group: &[&Declaration], bodies: &Bodies<'_>) {
        let synonyms =
            group.iter().filter(|declaration| matches!(declaration.role, Role::Synonym(_)));
        let mut open: IndexMap<TermId, &Declaration> =
            synonyms.map(|&synonym| (synonym.name, synonym)).collect();
        while !open.is_empty() {
            let uses = |name: TermId, out: &mut Vec<TermId>| {
                out.extend(
                    open[&name]
                        .dependencies(terms, bodies)
                        .into_iter()
                        .filter(|used| open.contains_key(used)),
                );
            };
            match post_order(open.keys().copied(), uses) {
                Ok(order) => {
                    return order
                        .into_iter()
                        .for_each(|name| self.define_synonym(terms, open[&name]));
                }
                Err(cyclic) => {
                    let name = Printer::new(terms, &self.names).name(cyclic);
                    let message =
                        format!("the synonym `{name}` is cyclic: it is defined in terms of itself");
                    self.faults.extend(
                        open.shift_remove(&cyclic)
                            .map(|synonym| synonym.origin.diagnostic(message)),
                    );
                }
            }
        }
    }

    fn declare_family(&mut self, terms: &Terms, declaration: &Declaration) {
        let Role::Family { is_closed, ref injective } = declaration.role else { return };
        let scheme: &Scheme = &self.signature.schemes[&declaration.name];
        let arity = declaration.binders.len();
        let (parameters, result) = parameters(terms, scheme.kind(), arity);
        // The result determines the kinds of the arguments that it determines.
        let determined = injective.iter().filter_map(|&position| parameters.get(position).copied());
        let determined: FxHashSet<TermId> = terms.subterms(determined).into_iter().collect();
        let kinds = (0..scheme.variables.len())
            .filter(|&position| determined.contains(&scheme.variables[position].name));
        self.additions.families.push(NewFamily {
            name: declaration.name,
            arity,
            is_closed,
            injective: kinds
                .chain(injective.iter().map(|position| position + scheme.variables.len()))
                .collect(),
            is_polymorphic: terms
                .subterms([result])
                .into_iter()
                .any(|part| terms.is_atom(part, Atom::Var)),
            is_haskell: declaration.source.is_haskell(),
            origin: declaration.origin.clone(),
        });
        self.signature.families.entry(declaration.name).or_default();
    }
}
