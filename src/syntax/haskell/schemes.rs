//! The declared kinds of constructors and families, as terms whose variables are quantified.

use rustc_hash::FxHashMap;

use super::module::{ConstructorType, DataType, Module};
use super::names::Names;
use crate::syntax::declaration::{Declaration, Head, Span};
use crate::syntax::definitions::Definitions;
use crate::syntax::equation::skip_quantifier;
use crate::syntax::lexer::{Kind, Token, top_level};
use crate::syntax::scope::{Entity, Scope, Table};
use crate::syntax::types::KindNotes;
use crate::syntax::unit::Unit;
use crate::term::{Atom, TermId, Terms};

/// By name, and by whether it is a data constructor.
pub(super) type Schemes = FxHashMap<(TermId, bool), TermId>;

/// `tokens` without `forall a.` and `C a =>` in front.
pub(super) fn without_context<'t>(unit: &Unit<'_>, tokens: &'t [Token]) -> &'t [Token] {
    let tokens = skip_quantifier(unit.source(), tokens).unwrap_or(tokens);
    &tokens[top_level(tokens)
        .filter(|(_, token)| token.kind == Kind::FatArrow)
        .last()
        .map_or(0, |(at, _)| at + 1)..]
}

/// Stands for a kind that GHC would infer and famsat does not. It is a family application, as are
/// kinds that are computed or unread.
pub(super) fn undetermined(terms: &mut Terms) -> TermId {
    let name = terms.atom(Atom::Family, "undetermined kind");
    terms.call(name, &[])
}

pub(super) fn read_kind(
    definitions: &mut Definitions,
    unit: &Unit<'_>,
    scope: &Scope,
    tokens: &[Token],
) -> Option<TermId> {
    let mut tokens = without_context(unit, tokens).to_vec();
    tokens.retain(|&token| unit.source().spelling(token) != "!");
    definitions.parse(unit, scope, |parser| {
        parser.kind_notes = Some(KindNotes::default());
        parser.parse(&tokens, *tokens.first()?).ok()
    })
}

pub(super) fn arrows(terms: &mut Terms, parameters: &[TermId], result: TermId) -> TermId {
    parameters
        .iter()
        .rev()
        .fold(result, |rest, &parameter| terms.apply(TermId::ARROW, &[parameter, rest]))
}

struct Collector<'a> {
    definitions: &'a mut Definitions,
    unit: &'a Unit<'a>,
    scope: &'a Scope,
    signatures: FxHashMap<&'a str, &'a Span>,
}

fn term_of(table: &Table, unit: &Unit<'_>, name: Token) -> Option<TermId> {
    match table.get(&*unit.name(name))?.entity {
        Entity::Constructor(name) | Entity::Family { name, .. } => Some(name),
        _ => None,
    }
}

pub(super) fn collect(modules: &[Module], names: &Names, definitions: &mut Definitions) -> Schemes {
    let mut schemes = Schemes::default();
    for ((module, scope), own) in modules.iter().zip(&names.scopes).zip(&names.declared) {
        let unit = &module.unit;
        let signatures = unit.declarations.iter().filter_map(|declaration| match declaration {
            Declaration::KindSignature(name, kind) => Some((unit.source().spelling(*name), kind)),
            _ => None,
        });
        let mut collector =
            Collector { definitions, unit, scope, signatures: signatures.collect() };
        let mut record = |name: Token, promoted: bool, scheme: Option<TermId>| {
            let name = term_of(if promoted { &own.promoted } else { &own.types }, unit, name);
            schemes.extend(name.zip(scheme).map(|(name, scheme)| ((name, promoted), scheme)));
        };
        for (family, class) in module.families() {
            // GHC infers what a closed family or a class leaves open, and takes `Type` elsewhere.
            let is_open = family.equations.is_none();
            record(
                family.head.name,
                false,
                collector
                    .head(&family.head, is_open.then_some("Type"), |_| is_open && class.is_none()),
            );
        }
        for class in &module.classes {
            record(
                class.head.name,
                false,
                collector.head(&class.head, Some("Constraint"), |_| false),
            );
            class.data_families.iter().for_each(|head| {
                record(head.name, false, collector.head(head, Some("Type"), |_| false))
            });
        }
        for data in &module.data_types {
            let Some(head) = &data.head else { continue };
            record(
                head.name,
                false,
                collector.head(head, Some("Type"), |binder| is_field(unit, data, binder)),
            );
            for constructor in &data.constructors {
                record(
                    constructor.name,
                    true,
                    collector.constructor(
                        head,
                        term_of(&own.types, unit, head.name),
                        &constructor.shape,
                    ),
                );
            }
        }
    }
    schemes
}

/// Whether a parameter is by itself the type of a field, and so has kind `Type`.
fn is_field(unit: &Unit<'_>, data: &DataType, binder: Token) -> bool {
    let is_binder = |field: &Span| {
        field.len() <= 2
            && unit.slice(field).last().is_some_and(|&last| unit.name(last) == unit.name(binder))
    };
    data.constructors.iter().any(|constructor| matches!(&constructor.shape, ConstructorType::Fields(fields) if fields.iter().any(is_binder)))
}

impl Collector<'_> {
    fn kind(&mut self, span: &Span) -> Option<TermId> {
        read_kind(self.definitions, self.unit, self.scope, self.unit.slice(span))
    }

    fn or_default(&mut self, written: &Option<Span>, default: Option<&str>) -> TermId {
        match (written, default) {
            (None, Some(name)) => Some(self.definitions.builder.terms.atom(Atom::Con, name)),
            _ => written.as_ref().and_then(|span| self.kind(span)),
        }
        .unwrap_or_else(|| undetermined(&mut self.definitions.builder.terms))
    }

    fn head(
        &mut self,
        head: &Head,
        default_result: Option<&str>,
        is_type: impl Fn(Token) -> bool,
    ) -> Option<TermId> {
        if let Some(&signature) = self.signatures.get(self.unit.source().spelling(head.name)) {
            return self.kind(signature);
        }
        let parameters: Vec<TermId> = head
            .binders
            .iter()
            .map(|binder| self.or_default(&binder.kind, is_type(binder.name).then_some("Type")))
            .collect();
        let result = self.or_default(&head.result_kind, default_result);
        // In `F k (a :: k)` the kind is an argument, which patterns do see.
        let (visible, terms) = (self.variables(head), &mut self.definitions.builder.terms);
        let (scheme, unknown) = (arrows(terms, &parameters, result), undetermined(terms));
        Some(terms.replace(scheme, |term| visible.contains(&term).then_some(unknown)))
    }

    fn variables(&mut self, head: &Head) -> Vec<TermId> {
        head.binders
            .iter()
            .map(|binder| {
                self.definitions.builder.terms.atom(Atom::Var, &self.unit.name(binder.name))
            })
            .collect()
    }

    fn constructor(
        &mut self,
        head: &Head,
        type_name: Option<TermId>,
        shape: &ConstructorType,
    ) -> Option<TermId> {
        match shape {
            ConstructorType::Signature(span) => self.kind(span),
            ConstructorType::Fields(fields) => {
                let fields: Vec<TermId> =
                    fields.iter().map(|field| self.kind(field)).collect::<Option<_>>()?;
                let (variables, terms) =
                    (self.variables(head), &mut self.definitions.builder.terms);
                let result = terms.apply(type_name?, &variables);
                Some(arrows(terms, &fields, result))
            }
        }
    }
}
