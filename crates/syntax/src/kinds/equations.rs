//! Elaborates one equation, lemma or synonym.

use rustc_hash::FxHashSet;

use super::inference::{Inference, Typed};
use super::signature::UnknownKind;
use super::types::Ty;
use super::usage::Usage;
use super::written::{self, Equation, Prenex};
use crate::term::{Atom, Erasure, Pair, TermId};

pub(super) struct Elaborated {
    pub sides: Pair,
    /// For a lemma, its variables with their kinds.
    pub variables: Vec<Pair>,
    pub usage: Usage,
    /// An unread name that might confine the equation to fewer kinds than it was given.
    pub doubted_by: Option<TermId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Axiom,
    /// It has patterns on both sides.
    Lemma,
    Synonym,
}

pub(super) fn elaborate(
    inference: &mut Inference<'_>,
    equation: &Equation,
    purpose: Purpose,
    unknown: &mut Vec<UnknownKind>,
) -> Elaborated {
    let is_lemma = purpose == Purpose::Lemma;
    inference.types.in_pattern = true;
    let left = inference.infer(equation.sides.0);
    let applies_variable = inference.usage.applies_variable;
    // A pattern brings no type into a problem.
    inference.usage.coarse.dependent &= is_lemma;
    let open = open_kinds(inference, left.term);
    inference.types.in_pattern = is_lemma;
    equation.binders.iter().for_each(|&binder| _ = inference.infer(binder));
    if let Some(head) = equation.instance {
        link(inference, head, equation.sides.0);
    }
    let right = inference.check(equation.sides.1, left.kind);
    inference.usage.applies_variable =
        applies_variable || is_lemma && inference.usage.applies_variable;
    inference.choose_from(0);
    let mut distinct = FxHashSet::default();
    inference.usage.is_explicit |= !open
        .into_iter()
        .all(|kind| inference.types.as_free(kind).is_some_and(|(root, _)| distinct.insert(root)));
    inference.default_strangers(true);

    let mut doubted_by = None;
    inference.settle(
        [left.term].into_iter().chain(is_lemma.then_some(right)),
        |inference, position, traits| {
            if !traits.is_doubted_in_pattern {
                doubted_by = doubted_by.or(traits.doubted_by);
            }
            Some(match traits {
                _ if traits.is_wildcard => {
                    inference.types.terms.atom(Atom::Var, &format!("_ k{position}"))
                }
                _ if equation.source.has_poly_kinds() || traits.doubted_by.is_some() => {
                    inference.types.terms.generated(Atom::Var, position)
                }
                _ => {
                    inference.usage.is_explicit = true;
                    inference.default_kind(traits)
                }
            })
        },
    );
    inference.name_unread_kinds(unknown);
    // GHC makes `Any` of a kind that only the right side has.
    let is_generalising = equation.source.is_haskell() && equation.source.has_poly_kinds();
    inference.settle([right], |inference, position, traits| {
        Some(match traits.doubted_by.is_some() || is_generalising && !traits.is_numeric {
            true => inference.unknown_kind(
                format!("{position} at {}:{}", file_name(equation), equation.origin.line),
                traits,
                unknown,
            ),
            false => inference.default_kind(traits),
        })
    });

    let pattern =
        if is_lemma { inference.finish(left.term) } else { inference.types.export(left.term) };
    inference.types.keeps_shared = purpose == Purpose::Axiom;
    let sides = (pattern, inference.finish(right));
    inference.types.keeps_shared = false;
    let shown = inference.types.signature.layout.shown_subterms(inference.types.terms, sides.0);
    let shown: FxHashSet<TermId> = shown.into_iter().collect();
    let mut variables = Vec::new();
    if is_lemma {
        for name in inference.introduced.clone() {
            let Typed { term, kind } = inference.variable(name);
            variables.push((inference.finish(term), inference.finish(kind)));
        }
    }
    inference.note_sorts(sides.1);
    Elaborated {
        sides,
        variables,
        usage: inference.usage(Some(&|variable| !shown.contains(&variable))),
        doubted_by,
    }
}

/// Without its folder, so that a certificate holds wherever the files are.
fn file_name(equation: &Equation) -> &'static str {
    equation.origin.file.as_str().rsplit(['/', '\\']).next().unwrap_or_default()
}

/// The kinds that the patterns leave open, whatever is made of their tuples, puns and undeclared names.
fn open_kinds(inference: &mut Inference<'_>, left: Ty) -> Vec<Ty> {
    let undeclared = inference
        .strangers
        .iter()
        .filter(|stranger| inference.types.terms.is_atom(stranger.name, Atom::Con));
    let undecided: Vec<Ty> = inference
        .choices
        .iter()
        .map(|choice| choice.kind)
        .chain(undeclared.map(|stranger| stranger.kind))
        .collect();
    let undecided: FxHashSet<Ty> = inference.types.frees(undecided).into_iter().collect();
    inference.types.frees([left]).into_iter().filter(|kind| !undecided.contains(kind)).collect()
}

/// Gives the family of an associated equation the kinds of the class instance that it stands in.
fn link(inference: &mut Inference<'_>, head: TermId, left: TermId) {
    let (prenex, application) = Prenex::of(inference.types.terms, head, false);
    for (binder, _) in prenex.quantified {
        let written = binder.write(inference.types.terms);
        inference.infer(written);
    }
    let first_use = inference.uses.len();
    // A context may be polymorphic, and is no part of the equation.
    let met_polytype = inference.met_polytype;
    let constraint = inference.types.term(inference.types.signature.basics.constraint);
    for written in [application].into_iter().chain(prenex.contexts) {
        inference.check(written, constraint);
    }
    inference.met_polytype = met_polytype;
    let signature = inference.types.signature;
    let [class, family] =
        [application, left].map(|written| written::application(inference.types.terms, written).0);
    let is_associated =
        signature.classes.get(&class).is_some_and(|all| all.iter().any(|own| own.family == family));
    let values = |name: TermId, from: usize| {
        let found =
            inference.uses[from..].iter().find(|found| found.name == name && is_associated)?;
        Some(
            signature
                .schemes
                .get(&name)?
                .names()
                .zip(found.values.clone())
                .collect::<Vec<(TermId, Ty)>>(),
        )
    };
    let (Some(outer), Some(inner)) = (values(class, first_use), values(family, 0)) else { return };
    for (name, value) in inner {
        if let Some(&(_, given)) = outer.iter().find(|&&(other, _)| other == name) {
            inference.types.unify(value, given);
        }
    }
}
