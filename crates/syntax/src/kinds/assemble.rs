//! Builds a theory from elaborated families and equations, with their kinds or without.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::signature::Signature;
use super::written;
use crate::error::{Cite, Diagnostic, Origin};
use crate::term::{Atom, Erasure, Pair, Template, TermId, Terms};
use crate::theory::{Builder, FamilyKind, Provenance, Source};

pub(super) struct NewFamily {
    pub name: TermId,
    /// The number of its arguments, not counting kinds.
    pub arity: usize,
    pub is_closed: bool,
    /// Among all its arguments.
    pub injective: Vec<usize>,
    /// Whether its result has several kinds. Results that read alike then say nothing of the arguments.
    pub is_polymorphic: bool,
    pub is_haskell: bool,
    pub origin: Origin,
}

pub(super) enum Rule {
    /// An equation of this closed family, or of an open one.
    Equation(Option<TermId>),
    /// An equation that never fires, and why not.
    LeftOut(Option<TermId>, Arc<str>),
    /// A lemma, with the kinds of its variables.
    Lemma(Source, Vec<Pair>),
    /// A local for all values of these variables, with the kinds of those that are written.
    Quantified(Vec<TermId>, Vec<Pair>),
}

pub(super) struct NewRule {
    pub sides: Pair,
    pub rule: Rule,
    pub is_haskell: bool,
    pub origin: Origin,
}

#[derive(Default)]
pub(super) struct Additions {
    pub families: Vec<NewFamily>,
    pub rules: Vec<NewRule>,
    pub incomplete: Vec<(TermId, Arc<str>)>,
}

/// What went wrong in one build.
#[derive(Default)]
pub(super) struct Report {
    pub faults: Vec<Diagnostic>,
    /// The families that lost an equation.
    pub damaged: Vec<TermId>,
    /// The families whose equations violate their injectivity, which they have lost.
    pub not_injective: FxHashMap<TermId, Vec<Diagnostic>>,
}

pub(super) fn left_out_warning(origin: &Origin, why: &str) -> Diagnostic {
    origin.diagnostic(format!("this equation is left out: {why}")).about(why)
}

impl Additions {
    /// Adds all to `builder`, whose own layout says whether kinds are kept.
    pub fn build(&self, builder: &mut Builder, signature: &Signature) -> Report {
        let layout = &signature.layout;
        let keeps_kinds = builder.names.layout.is_kinded();
        let mut report = Report::default();
        for family in &self.families {
            let kinds = layout.kinds(family.name);
            let (arity, injective) = match keeps_kinds {
                true if family.is_polymorphic => (kinds + family.arity, Vec::new()),
                true => (kinds + family.arity, family.injective.clone()),
                false => (
                    family.arity,
                    family.injective.iter().filter_map(|at| at.checked_sub(kinds)).collect(),
                ),
            };
            let kind = if family.is_closed { FamilyKind::Closed } else { FamilyKind::Open };
            builder.declare(family.name, arity, kind, injective, family.origin.clone());
            if keeps_kinds && family.is_polymorphic && !family.injective.is_empty() {
                builder.mark_incomplete(
                    family.name,
                    "its injectivity is not used, since its result has several kinds",
                );
            }
        }
        let erase = |terms: &mut Terms, term: TermId| {
            if keeps_kinds { term } else { layout.erase(terms, term) }
        };
        let mut shared: FxHashMap<TermId, TermId> = FxHashMap::default();
        for synonym in signature.synonyms.values().filter(|synonym| synonym.is_shared) {
            let Template { sources, left, right, .. } = &synonym.kinded;
            let body = erase(&mut builder.terms, sources[*right]);
            builder.shared.offer(body);
            shared.insert(sources[*left], body);
        }
        for new in &self.rules {
            let mut sides =
                (erase(&mut builder.terms, new.sides.0), erase(&mut builder.terms, new.sides.1));
            if !shared.is_empty() {
                sides.1 = builder.terms.replace(sides.1, |call| shared.get(&call).copied());
            }
            let warnings = builder.warnings.len();
            let result = add(builder, new, sides);
            let family = written::application(&builder.terms, sides.0).0;
            report
                .damaged
                .extend((result.is_err() || builder.warnings.len() > warnings).then_some(family));
            match result {
                Err(fault) if new.is_haskell => leave_out(builder, family, new, fault.message()),
                Err(fault) => report.faults.push(fault),
                Ok(()) => {}
            }
        }
        for (family, why) in &self.incomplete {
            builder.mark_incomplete(*family, why);
        }
        for (family, fault) in builder.forget_unconfirmed_injectivity() {
            builder.mark_incomplete(
                family,
                "famsat could not confirm its injectivity, and does not use it",
            );
            report.not_injective.entry(family).or_default().push(fault);
        }
        report
    }
}

fn add(builder: &mut Builder, new: &NewRule, sides: Pair) -> Result<(), Diagnostic> {
    let origin = new.origin.clone();
    match &new.rule {
        Rule::Equation(within) => {
            let provenance = if new.is_haskell { Provenance::Imported } else { Provenance::Stated };
            builder.equation(sides, origin, *within, provenance)
        }
        Rule::LeftOut(within, why) => {
            builder.equation(sides, origin, *within, Provenance::LeftOut(Arc::clone(why)))
        }
        Rule::Lemma(source, kinds) => {
            let kinds = binding_kinds(&builder.terms, new.sides, kinds);
            builder.assume_usable(sides, origin, *source, kinds, |_| true)
        }
        Rule::Quantified(variables, kinds) => {
            let kinds = binding_kinds(&builder.terms, new.sides, kinds);
            let is_quantified = |variable: TermId| variables.contains(&variable);
            builder.assume_usable(sides, origin, Source::Local, kinds, is_quantified)
        }
    }
}

/// The variables whose kinds the `sides` determine. At any other, the lemma holds of every kind.
fn binding_kinds(terms: &Terms, (left, right): Pair, variables: &[Pair]) -> Vec<Pair> {
    let known = terms.variables([left, right]);
    let is_determined =
        |&(_, kind): &Pair| terms.variables([kind]).iter().all(|variable| known.contains(variable));
    variables.iter().copied().filter(is_determined).collect()
}

/// Leaves a mark for an equation that the builder has refused.
fn leave_out(builder: &mut Builder, open: TermId, new: &NewRule, why: &str) {
    builder.warnings.push(left_out_warning(&new.origin, why));
    let (Rule::Equation(Some(family)) | Rule::LeftOut(Some(family), _)) = new.rule else {
        return builder.mark_incomplete(
            open,
            &format!("the one at {}:{} is left out: {why}", new.origin.file, new.origin.line),
        );
    };
    let arity = builder.family(family).map_or(0, |family| family.arity);
    let wildcards: Vec<TermId> =
        (0..arity).map(|at| builder.terms.atom(Atom::Var, &format!("_ {at}"))).collect();
    let sides = (builder.terms.call(family, &wildcards), TermId::UNIT);
    _ = builder.equation(sides, new.origin.clone(), Some(family), Provenance::LeftOut(why.into()));
}
