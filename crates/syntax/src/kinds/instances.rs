//! The equations that a class instance does not state: its class's defaults, and those that are derived.

use super::signature::{Associated, Signature};
use super::written::{self, Equation, Instance, Item, Prenex, Strategy};
use crate::term::{Atom, Pair, Shape, Template, TermId, Terms};
use crate::theory::kinds::parameters;

pub(super) fn unstated(terms: &mut Terms, signature: &Signature, instance: &Instance) -> Vec<Item> {
    let (prenex, application) = Prenex::of(terms, instance.head, false);
    let application = expand_class(terms, signature, application);
    let (class, mut arguments) = written::application(terms, application);
    let Some(families) = signature.classes.get(&class) else { return Vec::new() };
    let mut head = instance.head;
    if let Some(subject) = instance.subject {
        let subject = shorten(terms, subject, missing(terms, signature, class, arguments.len()))
            .unwrap_or(subject);
        arguments.push(subject);
        let application = terms.app(application, subject);
        head = prenex.around(terms, application);
    }
    let mut items = Vec::new();
    for associated in
        families.iter().filter(|associated| !instance.stated.contains(&associated.family))
    {
        let sides = match instance.strategy {
            Strategy::Defaults => match signature.defaults.get(&associated.family) {
                Some(default) => {
                    default.and_then(|sides| by_default(terms, associated, sides, &arguments))
                }
                None => continue,
            },
            Strategy::Via(other) => via(terms, associated, &arguments, other),
            Strategy::Newtype => arguments
                .last()
                .and_then(|&subject| unwrap(terms, signature, subject))
                .and_then(|wrapped| via(terms, associated, &arguments, wrapped)),
        };
        let origin = instance.origin.clone();
        items.push(match sides {
            Some(sides) => Item::Equation(Equation {
                instance: Some(head),
                ..Equation::new(sides, origin, instance.source)
            }),
            None => Item::Unread(
                associated.family,
                origin,
                "famsat cannot work out what this instance derives".into(),
            ),
        });
    }
    items
}

/// The head of an instance may name its class through synonyms.
fn expand_class(terms: &mut Terms, signature: &Signature, mut head: TermId) -> TermId {
    /// Synonyms are not cyclic, but one that applies its parameter could be given itself.
    const MAX_SYNONYMS: usize = 32;
    for _ in 0..MAX_SYNONYMS {
        let (name, arguments) = written::application(terms, head);
        match signature.synonyms.get(&name).and_then(|synonym| synonym.expand(terms, &arguments)) {
            Some(expansion) => head = expansion,
            None => break,
        }
    }
    head
}

/// How many parameters of a type the class leaves unapplied in its argument at `position`.
fn missing(terms: &Terms, signature: &Signature, class: TermId, position: usize) -> usize {
    let kinds =
        signature.schemes.get(&class).map(|scheme| parameters(terms, scheme.kind(), usize::MAX).0);
    let kind = kinds.and_then(|kinds| kinds.get(position).copied());
    kind.map_or(0, |kind| parameters(terms, kind, usize::MAX).0.len())
}

/// The application without its last `count` arguments.
fn shorten(terms: &Terms, term: TermId, count: usize) -> Option<TermId> {
    (0..count).try_fold(term, |term, _| match terms.shape(written::unannotated(terms, term)) {
        Shape::App(function, _) => Some(function),
        _ => None,
    })
}

/// What the newtype `subject` wraps, less as many arguments as `subject` lacks.
fn unwrap(terms: &mut Terms, signature: &Signature, subject: TermId) -> Option<TermId> {
    let (name, arguments) = written::application(terms, subject);
    signature.newtypes.get(&name)?.iter().find_map(|&(declared, wrapped)| {
        let (_, parameters) = written::application(terms, declared);
        let wrapped = shorten(terms, wrapped, parameters.len().checked_sub(arguments.len())?)?;
        let [pattern, target] = [&parameters[..arguments.len()], &arguments].map(|parts| {
            let parts: Vec<TermId> =
                parts.iter().map(|&part| written::unannotated(terms, part)).collect();
            terms.call(name, &parts)
        });
        let template = Template::new(terms, pattern, pattern);
        let substitution: Vec<Pair> =
            template.variable_terms().zip(template.match_left(terms, target)?).collect();
        Some(terms.substitute((wrapped, name), &substitution).0)
    })
}

fn by_default(
    terms: &mut Terms,
    associated: &Associated,
    sides: Pair,
    arguments: &[TermId],
) -> Option<Pair> {
    let (_, parameters) = written::application(terms, sides.0);
    let mut substitution = Vec::new();
    for variable in written::variables(terms, [sides.0, sides.1]) {
        let position = parameters
            .iter()
            .position(|&parameter| written::unannotated(terms, parameter) == variable);
        let value = match position {
            Some(position) if let Some(own) = *associated.class_parameters.get(position)? => {
                *arguments.get(own)?
            }
            // Renamed, so that it cannot capture a variable of the instance.
            Some(_) => terms.atom(Atom::Var, &format!("{}″", terms.text(variable))),
            // A kind variable, which the instance may fix.
            None => terms.atom(Atom::Var, &format!("_ {}", terms.text(variable))),
        };
        substitution.push((variable, value));
    }
    Some(terms.substitute(sides, &substitution))
}

/// The equation that makes the family at the last of `arguments` what it is at `other`.
fn via(
    terms: &mut Terms,
    associated: &Associated,
    arguments: &[TermId],
    other: TermId,
) -> Option<Pair> {
    let mut sides = (associated.family, associated.family);
    for (position, &own) in associated.class_parameters.iter().enumerate() {
        let argument = match own {
            Some(own) => *arguments.get(own)?,
            None => terms.atom(Atom::Var, &format!("x{position}″")),
        };
        let is_subject = own.is_some_and(|own| own + 1 == arguments.len());
        sides = (
            terms.app(sides.0, argument),
            terms.app(sides.1, if is_subject { other } else { argument }),
        );
    }
    Some(sides).filter(|(left, right)| left != right)
}
