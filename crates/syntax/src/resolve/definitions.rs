//! What all the units of a theory add to: the terms, the families and the synonyms.

use std::sync::Arc;

use super::scope::{Binding, Entity, Scope};
use crate::error::{Diagnostic, suggestion};
use crate::lex::desugar::Dialect;
use crate::lex::lexer::Kind;
use crate::parse::application::Synonym;
use crate::parse::declaration::{FamilyDeclaration, Head, Span};
use crate::parse::types::TypeParser;
use crate::parse::unit::Unit;
use crate::term::{Atom, Names, Template, TermId, post_order};
use crate::theory::{Builder, FamilyKind};

/// A synonym that is declared but not yet read.
pub(crate) struct PendingSynonym<'a> {
    pub position: usize,
    pub unit: &'a Unit<'a>,
    pub scope: &'a Scope,
    pub head: &'a Head,
    pub body: &'a Span,
}

pub(crate) struct Definitions {
    pub builder: Builder,
    pub synonyms: Vec<Synonym>,
    pub faults: Vec<Diagnostic>,
    /// Whether kinds are inferred. The builder then only holds the terms, and gets no family.
    pub is_elaborating: bool,
    /// What is known of the unread names that were met.
    pub unread: Names,
    expansion: usize,
}

impl Definitions {
    pub fn new(builder: Builder, synonyms: Vec<Synonym>) -> Self {
        Self {
            builder,
            synonyms,
            faults: Vec::new(),
            is_elaborating: false,
            unread: Names::default(),
            expansion: 0,
        }
    }

    pub fn declare_family(
        &mut self,
        unit: &Unit<'_>,
        family: &FamilyDeclaration,
        full_name: &str,
    ) -> Binding {
        let (name, arity) =
            (self.builder.terms.atom(Atom::Family, full_name), family.head.binders.len());
        let kind = if family.equations.is_some() { FamilyKind::Closed } else { FamilyKind::Open };
        if !self.is_elaborating {
            self.builder.declare(
                name,
                arity,
                kind,
                family.injective.clone(),
                unit.source().origin(family.head.name),
            );
        }
        let is_constraint = unit.is_constraint(family);
        Binding { is_constraint, ..Binding::new(Entity::Family { name, arity }, full_name) }
    }

    pub fn declare_synonym(&mut self, head: &Head, full_name: &str) -> Binding {
        let name = self.builder.terms.atom(Atom::Family, full_name);
        self.synonyms.push(Synonym { name, arity: head.binders.len(), body: None });
        Binding::new(Entity::Synonym(self.synonyms.len() - 1), full_name)
    }

    pub fn declare_constructor(&mut self, full_name: &str) -> Binding {
        let name = self.builder.terms.atom(Atom::Con, full_name);
        self.builder.mark_constructor(name);
        Binding::new(Entity::Constructor(name), full_name)
    }

    /// Runs `read` with a parser for the types of `unit`.
    pub fn parse<T>(
        &mut self,
        unit: &Unit<'_>,
        scope: &Scope,
        dialect: Dialect,
        read: impl FnOnce(&mut TypeParser<'_>) -> T,
    ) -> T {
        let mut parser =
            TypeParser::new(unit.source(), scope, &self.synonyms, &mut self.builder.terms);
        parser.dialect = self.is_elaborating.then_some(dialect);
        parser.applications.expansion = self.expansion;
        let result = read(&mut parser);
        self.expansion = parser.applications.expansion;
        parser.note_unread(&mut self.unread);
        result
    }

    /// Reads each synonym after those that it uses. Returns the faults, cycles first.
    pub fn define_synonyms(
        &mut self,
        pending: &[PendingSynonym<'_>],
    ) -> (Vec<Diagnostic>, Vec<Diagnostic>) {
        let (mut cycles, mut faults) = (Vec::new(), Vec::new());
        let mut done = vec![false; pending.len()];
        for root in 0..pending.len() {
            while !done[root] {
                let uses = |at: usize, out: &mut Vec<usize>| {
                    let PendingSynonym { unit, scope, body, .. } = pending[at];
                    let tokens = unit.slice(body);
                    for (offset, &token) in tokens.iter().enumerate() {
                        let ticked = offset > 0 && tokens[offset - 1].kind == Kind::Tick;
                        if let Some(Binding { entity: Entity::Synonym(used), .. }) =
                            scope.lookup(&unit.name(token), ticked)
                        {
                            out.extend(
                                pending
                                    .binary_search_by_key(used, |synonym| synonym.position)
                                    .ok()
                                    .filter(|&at| !done[at]),
                            );
                        }
                    }
                };
                match post_order([root], uses) {
                    Ok(order) => order.into_iter().for_each(|at| {
                        done[at] = true;
                        faults.extend(self.define_synonym(&pending[at]).err());
                    }),
                    Err(at) => {
                        done[at] = true;
                        let (source, name) = (pending[at].unit.source(), pending[at].head.name);
                        let message = format!(
                            "the synonym `{}` is cyclic: it is defined in terms of itself",
                            source.excerpt(name)
                        );
                        cycles.push(source.fault(name, message));
                    }
                }
            }
        }
        (cycles, faults)
    }

    fn define_synonym(&mut self, synonym: &PendingSynonym<'_>) -> Result<(), Diagnostic> {
        let PendingSynonym { position, unit, scope, head, body } = *synonym;
        let source = unit.source();
        let (parameters, body) = self.parse(unit, scope, Dialect::default(), |parser| {
            let parameters: Result<Vec<TermId>, Diagnostic> = head
                .binders
                .iter()
                .map(|binder| parser.parse(&[binder.name], binder.name))
                .collect();
            Ok::<_, Diagnostic>((parameters?, parser.parse(unit.slice(body), head.name)?))
        })?;
        let terms = &mut self.builder.kernel.terms;
        let left = terms.call(self.synonyms[position].name, &parameters);
        let mentions_variable =
            unit.slice(synonym.body).iter().any(|token| token.kind == Kind::Lower);
        // Without variables there is nothing to fill in, and the body may be too large to walk again and again.
        let template = if parameters.is_empty() && !mentions_variable {
            self.builder.shared.offer(body);
            Template::constant(left, body)
        } else {
            Template::new(terms, left, body)
        };
        if template.left != parameters.len() {
            return Err(source.fault(head.name, "this synonym names a parameter twice"));
        }
        if let Some(unbound) = template.variable_terms().nth(parameters.len()) {
            let name = terms.text(unbound);
            let hint = suggestion(name, parameters.iter().map(|&parameter| terms.text(parameter)));
            let place = unit
                .slice(synonym.body)
                .iter()
                .find(|&&token| source.is_word(token, name))
                .unwrap_or(&head.name);
            return Err(source.fault(
                *place,
                format!(
                    "the variable `{}` is not a parameter of this synonym{hint}",
                    source.excerpt(*place)
                ),
            ));
        }
        self.synonyms[position].body = Some(Arc::new(template));
        Ok(())
    }
}
