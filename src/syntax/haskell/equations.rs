//! Adds the equations of Haskell modules to the theory. One that cannot be used is left out with a
//! warning, and leaves a mark, so that a wanted it might have decided is `unknown`.

use rustc_hash::FxHashMap;

use super::kinds;
use super::module::{Instance, Module};
use super::names::Names;
use super::schemes::{Schemes, read_kind, undetermined, without_context};
use crate::error::{Diagnostic, Origin};
use crate::syntax::declaration::{Declaration, FamilyDeclaration, Span};
use crate::syntax::definitions::Definitions;
use crate::syntax::equation::skip_quantifier;
use crate::syntax::lexer::{Kind, Lexer, Token, group_length};
use crate::syntax::scope::{Entity, Scope};
use crate::syntax::types::{KindNotes, TypeParser};
use crate::term::{Atom, Pair, Shape, TermId};
use crate::theory::{FamilyKind, Provenance};

/// A type or an equation, with what its text says of kinds.
#[derive(Clone, Default)]
struct Notes {
    annotations: Vec<Pair>,
    ticked: Vec<TermId>,
    context: Option<TermId>,
    applies_kind: bool,
    /// Whether GHC infers the family's kind from its equations, so that all are at that one kind.
    has_inferred_kind: bool,
    is_uncertain: bool,
}

/// A class's default for an associated family.
struct ClassDefault {
    family: TermId,
    /// For each parameter of the family, the position of the class's parameter that it is.
    class_parameters: Vec<Option<usize>>,
    equation: Result<(Pair, Notes), Diagnostic>,
}

struct Importer<'a> {
    definitions: &'a mut Definitions,
    schemes: &'a Schemes,
    module: &'a Module,
    scope: &'a Scope,
}

pub(super) fn define(
    modules: &[Module],
    names: &Names,
    schemes: &Schemes,
    definitions: &mut Definitions,
) {
    let mut defaults: FxHashMap<TermId, Vec<ClassDefault>> = FxHashMap::default();
    for (module, scope) in modules.iter().zip(&names.scopes) {
        Importer { definitions, schemes, module, scope }.defaults(&mut defaults);
    }
    for (module, scope) in modules.iter().zip(&names.scopes) {
        let mut importer = Importer { definitions, schemes, module, scope };
        for declaration in &module.unit.declarations {
            match declaration {
                Declaration::Family(family) => importer.closed_family(family),
                Declaration::Axiom(span) => _ = importer.instance_equation(span, &Notes::default()),
                _ => {}
            }
        }
        module.instances.iter().for_each(|instance| importer.class_instance(instance, &defaults));
        let words = Lexer::new(&module.unread, 0..module.unread.len(), 1)
            .map(|token| &module.unread[token.start as usize..token.end as usize]);
        if module.unread.contains("type") {
            importer.mark_incomplete(words, &format!("part of {} is not read", module.unit.file));
        }
    }
}

impl Importer<'_> {
    fn family(&self, name: &str) -> Option<(TermId, usize)> {
        match self.scope.types.get(name)?.entity {
            Entity::Family { name, arity } => Some((name, arity)),
            _ => None,
        }
    }

    fn warn(&mut self, origin: &Origin, reason: &str) {
        self.definitions
            .builder
            .warnings
            .push(origin.diagnostic(format!("this equation is left out: {reason}")));
    }

    /// Marks each open family among `words`.
    fn mark_incomplete<'w>(&mut self, words: impl Iterator<Item = &'w str>, reason: &str) {
        for word in words {
            let family =
                self.family(word).and_then(|(name, _)| self.definitions.builder.family(name));
            if let Some(name) =
                family.filter(|family| family.kind == FamilyKind::Open).map(|family| family.name)
            {
                self.definitions.builder.mark_incomplete(name, reason);
            }
        }
    }

    /// `tokens` is not empty.
    fn read<T>(
        &mut self,
        tokens: &[Token],
        read: impl FnOnce(&mut TypeParser<'_>) -> Result<T, Diagnostic>,
    ) -> Result<(T, Notes), Diagnostic> {
        let (unit, scope) = (&self.module.unit, self.scope);
        let (value, written) = self.definitions.parse(unit, scope, |parser| {
            parser.kind_notes = Some(KindNotes::default());
            read(parser).map(|value| (value, parser.kind_notes.take().unwrap_or_default()))
        })?;
        let mut kind = |tokens: &[Token]| {
            read_kind(self.definitions, unit, scope, tokens)
                .unwrap_or_else(|| undetermined(&mut self.definitions.builder.terms))
        };
        let mut annotations: Vec<Pair> =
            written.annotations.iter().map(|(term, tokens)| (*term, kind(tokens))).collect();
        annotations.extend(self.quantifier_annotations(tokens));
        let is_uncertain =
            self.module.is_uncertain(tokens[0].line..tokens[tokens.len() - 1].line + 1);
        Ok((
            value,
            Notes {
                annotations,
                ticked: written.ticked,
                applies_kind: written.applies_kind,
                is_uncertain,
                ..Notes::default()
            },
        ))
    }

    /// The kinds in `forall (a :: Bool).`
    fn quantifier_annotations(&mut self, tokens: &[Token]) -> Vec<Pair> {
        let unit = &self.module.unit;
        let rest = skip_quantifier(unit.source(), tokens).unwrap_or(tokens);
        let binders = &tokens[..tokens.len() - rest.len()];
        let mut found = Vec::new();
        for at in (2..binders.len()).filter(|&at| binders[at].kind == Kind::Colons) {
            let end = at - 2 + group_length(&binders[at - 2..]);
            let kind = binders
                .get(at + 1..end - 1)
                .and_then(|tokens| read_kind(self.definitions, unit, self.scope, tokens));
            let terms = &mut self.definitions.builder.terms;
            found.push((
                terms.atom(Atom::Var, &unit.name(binders[at - 1])),
                kind.unwrap_or_else(|| undetermined(terms)),
            ));
        }
        found
    }

    fn equation(&mut self, span: &Span) -> Result<((Pair, Origin), Notes), Diagnostic> {
        let tokens = self.module.unit.slice(span);
        self.read(tokens, |parser| parser.definition(tokens))
    }

    fn closed_family(&mut self, declaration: &FamilyDeclaration) {
        let unit = &self.module.unit;
        let Some((name, arity)) = self.family(&unit.name(declaration.head.name)) else { return };
        let (head, is_own) = (&declaration.head, |signature: &Token| {
            unit.name(*signature) == unit.name(declaration.head.name)
        });
        let has_inferred_kind =
            (head.result_kind.is_none() || head.binders.iter().any(|binder| binder.kind.is_none()))
                && !unit.declarations.iter().any(
                    |other| matches!(other, Declaration::KindSignature(name, _) if is_own(name)),
                );
        for span in declaration.equations.iter().flatten() {
            let added = self.equation(span).and_then(|((sides, origin), mut notes)| {
                notes.has_inferred_kind = has_inferred_kind && notes.annotations.is_empty();
                // An unread branch before this equation may hold one that blocks it.
                notes.is_uncertain |=
                    self.module.is_uncertain(declaration.head.name.line..origin.line);
                self.add(sides, origin, Some(name), &notes)
            });
            if let Err(fault) = added {
                let terms = &mut self.definitions.builder.terms;
                let wildcards: Vec<TermId> =
                    (0..arity).map(|at| terms.atom(Atom::Var, &format!("_ {at}"))).collect();
                let (anything, origin) =
                    (terms.call(name, &wildcards), unit.source().origin(unit.tokens[span.start]));
                let blocked = self.leave_out(anything, origin, Some(name), fault.message());
                self.definitions.faults.extend(blocked.err());
            }
        }
    }

    /// Returns the family that the equation is for, if that much could be read.
    fn instance_equation(&mut self, span: &Span, outer: &Notes) -> Option<TermId> {
        let (unit, mut family) = (&self.module.unit, None);
        let added = self.equation(span).and_then(|((sides, origin), mut notes)| {
            if let Shape::Call(name, _) = self.definitions.builder.terms.shape(sides.0) {
                family = Some(name);
            }
            notes.annotations.extend_from_slice(&outer.annotations);
            notes.context = outer.context;
            self.add(sides, origin, None, &notes)
        });
        if let Err(fault) = added {
            let origin = unit.source().origin(unit.tokens[span.start]);
            self.warn(&origin, fault.message());
            let left = unit
                .slice(span)
                .iter()
                .take_while(|token| token.kind != Kind::Equals)
                .map(|&token| unit.source().spelling(token));
            family = family.or(left.clone().find_map(|word| Some(self.family(word)?.0)));
            self.mark_incomplete(
                left,
                &format!("the one at {}:{} is left out", origin.file, origin.line),
            );
        }
        family
    }

    fn defaults(&mut self, defaults: &mut FxHashMap<TermId, Vec<ClassDefault>>) {
        let unit = &self.module.unit;
        for class in &self.module.classes {
            let Some(Entity::Constructor(class_name)) =
                self.scope.types.get(&*unit.name(class.head.name)).map(|binding| binding.entity)
            else {
                continue;
            };
            for span in &class.defaults {
                let mentioned = |family: &&FamilyDeclaration| {
                    unit.slice(span)
                        .iter()
                        .take_while(|token| token.kind != Kind::Equals)
                        .any(|&token| unit.name(token) == unit.name(family.head.name))
                };
                let Some(declaration) = class.families.iter().find(mentioned) else { continue };
                let Some((family, _)) = self.family(&unit.name(declaration.head.name)) else {
                    continue;
                };
                let position = |name: Token| {
                    class
                        .head
                        .binders
                        .iter()
                        .position(|binder| unit.name(binder.name) == unit.name(name))
                };
                let class_parameters =
                    declaration.head.binders.iter().map(|binder| position(binder.name)).collect();
                let equation = self.equation(span).map(|((sides, _), notes)| (sides, notes));
                defaults.entry(class_name).or_default().push(ClassDefault {
                    family,
                    class_parameters,
                    equation,
                });
            }
        }
    }

    fn class_instance(
        &mut self,
        instance: &Instance,
        defaults: &FxHashMap<TermId, Vec<ClassDefault>>,
    ) {
        let unit = &self.module.unit;
        let (whole, tokens) =
            (unit.slice(&instance.head), without_context(unit, unit.slice(&instance.head)));
        let Some(&first) = tokens.first() else { return };
        let head = self.read(whole, |parser| parser.parse(tokens, first));
        let mut notes = head.as_ref().map_or_else(|_| Notes::default(), |(_, notes)| notes.clone());
        let constrained = skip_quantifier(unit.source(), whole).unwrap_or(whole);
        let context = &constrained[..(constrained.len() - tokens.len()).saturating_sub(1)];
        notes.context = read_kind(self.definitions, unit, self.scope, context);
        let defined: Vec<TermId> = instance
            .equations
            .iter()
            .filter_map(|span| self.instance_equation(span, &notes))
            .collect();
        let classes = tokens.iter().filter_map(|&token| {
            match self.scope.types.get(&*unit.name(token))?.entity {
                Entity::Constructor(name) => Some(name),
                _ => None,
            }
        });
        let (class, arguments) = match &head {
            Ok((head, _)) => self.definitions.builder.terms.spine(*head),
            Err(_) => (classes.into_iter().next().unwrap_or(TermId::UNIT), <_>::default()),
        };
        let origin = unit.source().origin(first);
        for default in defaults
            .get(&class)
            .into_iter()
            .flatten()
            .filter(|default| !defined.contains(&default.family))
        {
            let added = head.clone().and(default.equation.clone()).and_then(|(sides, own)| {
                self.add_default(default, sides, own, &arguments, &notes, &origin)
            });
            if let Err(fault) = added {
                self.warn(&origin, fault.message());
                self.definitions.builder.mark_incomplete(
                    default.family,
                    &format!("the default at {}:{} is left out", origin.file, origin.line),
                );
            }
        }
    }

    fn add_default(
        &mut self,
        default: &ClassDefault,
        sides: Pair,
        own: Notes,
        arguments: &[TermId],
        head: &Notes,
        origin: &Origin,
    ) -> Result<(), Diagnostic> {
        let terms = &mut self.definitions.builder.terms;
        let mut substitution = Vec::new();
        for (variable, position) in
            terms.children(sides.0).to_vec().into_iter().zip(&default.class_parameters)
        {
            let value = match position {
                Some(position) => *arguments
                    .get(*position)
                    .ok_or_else(|| origin.diagnostic("the instance has too few arguments"))?,
                // Renamed, so that it cannot capture a variable of the instance.
                None => terms.atom(Atom::Var, &format!("{}″", terms.text(variable))),
            };
            substitution.push((variable, value));
        }
        let sides = terms.substitute(sides, &substitution);
        let annotations = own
            .annotations
            .iter()
            .map(|&(term, kind)| (terms.substitute((term, term), &substitution).0, kind));
        let notes = Notes {
            annotations: annotations.chain(head.annotations.iter().copied()).collect(),
            ticked: [&own.ticked[..], &head.ticked].concat(),
            context: head.context,
            is_uncertain: own.is_uncertain || head.is_uncertain,
            ..own
        };
        self.add(sides, origin.clone(), None, &notes)
    }

    fn add(
        &mut self,
        sides: Pair,
        origin: Origin,
        within: Option<TermId>,
        notes: &Notes,
    ) -> Result<(), Diagnostic> {
        let builder = &mut self.definitions.builder;
        let terms = &builder.terms;
        if matches!(terms.shape(sides.0), Shape::Call(name, _) if builder.family(name).is_none()) {
            return Err(origin.diagnostic("its family is declared in a module that was not read"));
        } else if self.module.is_base || !terms.is_call(sides.0) {
            return builder.equation(sides, origin, within, Provenance::Stated);
        }
        let equation = kinds::Equation {
            sides,
            annotations: &notes.annotations,
            ticked: &notes.ticked,
            context: notes.context,
        };
        let has_unread_pattern = terms
            .subterms(terms.children(sides.0).iter().copied())
            .into_iter()
            .any(|term| terms.is_call(term));
        let kinds = if notes.has_inferred_kind {
            Some(Vec::new())
        } else {
            kinds::check(terms, self.schemes, &equation)
        };
        match kinds.filter(|_| !notes.applies_kind) {
            _ if notes.is_uncertain => self.leave_out(
                sides.0,
                origin,
                within,
                "it depends on a CPP condition that famsat cannot decide",
            ),
            None => self.leave_out(
                sides.0,
                origin,
                within,
                "GHC selects it by kind, and famsat ignores kinds",
            ),
            Some(_) if has_unread_pattern && within.is_some() => self.leave_out(
                sides.0,
                origin,
                within,
                "a pattern names a type from a module that was not read",
            ),
            // It holds of the unknown type as written, and a lemma can match that.
            Some(_) if has_unread_pattern => {
                builder.lemma(sides, origin, crate::theory::Source::Instance)
            }
            Some(heads) => {
                builder.equation(sides, origin, within, Provenance::Kinded(heads.into()))
            }
        }
    }

    /// Keeps the patterns alone, with a wildcard for each unknown type.
    fn leave_out(
        &mut self,
        left: TermId,
        origin: Origin,
        within: Option<TermId>,
        reason: &str,
    ) -> Result<(), Diagnostic> {
        let terms = &mut self.definitions.builder.terms;
        let mut unknown = terms.subterms([left]);
        unknown.retain(|&term| term != left && terms.is_call(term));
        let wildcards: Vec<Pair> = unknown
            .into_iter()
            .map(|term| (term, terms.atom(Atom::Var, &format!("_ t{}", term.index()))))
            .collect();
        let sides = terms.substitute((left, TermId::UNIT), &wildcards);
        self.definitions.builder.equation(
            sides,
            origin.clone(),
            within,
            Provenance::LeftOut(reason.into()),
        )?;
        self.warn(&origin, reason);
        Ok(())
    }
}
