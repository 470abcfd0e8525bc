//! Elaborates the locals and wanteds of a problem together, as GHC would one signature.
//!
//! A variable of a local has one kind throughout. Any other belongs to its own statement.

use std::ops::Range;

use super::inference::{Inference, Mismatch, Stranger, Typed};
use super::signature::{Mode, UnknownKind};
use super::types::Ty;
use super::written::{Binder, Claim, Statement, Theorem};
use crate::term::{Atom, Names, Pair, TermId};
use crate::theory::Builtin;

pub struct Elaborated {
    pub left: TermId,
    /// `None` for a constraint.
    pub right: Option<TermId>,
    /// The variables of a local's `forall`, with those of their kinds.
    pub quantified: Vec<TermId>,
    /// Whether a constraint has that kind of its own accord.
    pub is_constraint: bool,
    pub kind_error: Option<String>,
    pub fault: Option<String>,
    /// A theorem's.
    pub premises: Vec<Claim>,
    /// The variables that no other statement has, with their kinds.
    pub variables: Vec<Pair>,
    /// Its undeclared constructors, each with the kind of a use.
    pub undeclared: Vec<Pair>,
    /// Whether some kind in it is a guess.
    pub is_loose: bool,
}

#[derive(Default)]
struct Pending {
    sides: Vec<Ty>,
    premises: Vec<Vec<Ty>>,
    /// The variables that no other statement has.
    own: Vec<(TermId, Typed)>,
    quantified: Vec<TermId>,
    is_constraint: bool,
    /// The positions of its strangers.
    strangers: Range<usize>,
    is_loose: bool,
    mismatch: Option<Mismatch>,
    fault: Option<String>,
}

pub(super) fn elaborate(
    inference: &mut Inference<'_>,
    statements: &[Statement],
    names: &Names,
    unknown: &mut Vec<UnknownKind>,
) -> Vec<Elaborated> {
    let mut pending: Vec<Pending> = statements.iter().map(|_| Pending::default()).collect();
    for is_wanted in [false, true] {
        for (statement, pending) in statements
            .iter()
            .zip(&mut pending)
            .filter(|(statement, _)| statement.is_wanted == is_wanted)
        {
            let was_loose = std::mem::take(&mut inference.usage.is_loose);
            let first_stranger = inference.strangers.len();
            *pending = match &statement.theorem {
                Some(theorem) => infer_theorem(inference, statement, theorem, names),
                None => infer(inference, statement, names),
            };
            pending.strangers = first_stranger..inference.strangers.len();
            pending.is_loose = inference.usage.is_loose;
            inference.usage.is_loose |= was_loose;
        }
    }
    inference.choose_from(0);
    // `Proxy a = Proxy Int` says that `a` is a `Type`, so its kind need not be a variable.
    for (statement, pending) in statements.iter().zip(&pending) {
        if let [left, right] = pending.sides[..]
            && !statement.is_wanted
            && statement.binders.is_empty()
        {
            inference.types.align(left, right);
        }
    }
    inference.default_strangers(false);
    inference.name_unread_kinds(unknown);
    generalise(inference, &mut pending, unknown);
    let claim = |inference: &mut Inference<'_>, sides: &[Ty]| {
        (inference.finish(sides[0]), sides.get(1).map(|&right| inference.finish(right)))
    };
    let stranger = |inference: &mut Inference<'_>, position: usize| {
        let Stranger { name, kind, .. } = inference.strangers[position];
        (name, inference.finish(kind))
    };
    let finish = |pending: Pending| Elaborated {
        premises: pending.premises.iter().map(|sides| claim(inference, sides)).collect(),
        variables: pending
            .own
            .iter()
            .map(|&(name, typed)| (name, inference.finish(typed.kind)))
            .collect(),
        left: inference.finish(pending.sides[0]),
        right: pending.sides.get(1).map(|&right| inference.finish(right)),
        quantified: pending.quantified,
        is_constraint: pending.is_constraint,
        undeclared: pending.strangers.map(|position| stranger(inference, position)).collect(),
        is_loose: pending.is_loose,
        kind_error: pending.mismatch.map(|mismatch| inference.describe(mismatch, names)),
        fault: pending.fault.or_else(|| inference.fault(names)),
    };
    pending.into_iter().map(finish).collect()
}

/// Returns its sides, and whether it is a constraint of its own accord.
fn infer_claim(inference: &mut Inference<'_>, (written, right): Claim) -> (Vec<Ty>, bool) {
    let left = inference.infer(written);
    if let Some(right) = right {
        return (vec![left.term, inference.check(right, left.kind)], false);
    }
    let constraint = inference.types.term(inference.types.signature.basics.constraint);
    let was_open = inference.types.as_free(left.kind).is_some();
    inference.expect(left, constraint);
    // `If c () (TypeError e)` has any kind that `()` has, but is surely meant as a constraint.
    let may_fail =
        || inference.types.terms.subterms([written]).contains(&Builtin::TypeError.name());
    (vec![left.term], (!was_open || may_fail()) && inference.mismatch.is_none())
}

/// Every variable of a theorem is its own.
fn infer_theorem(
    inference: &mut Inference<'_>,
    statement: &Statement,
    theorem: &Theorem,
    names: &Names,
) -> Pending {
    let outer = std::mem::take(&mut inference.variables);
    let first_variable = inference.introduced.len();
    for &binder in &theorem.binders {
        let written = Binder::read(inference.types.terms, binder).0.write(inference.types.terms);
        inference.infer(written);
    }
    let premises =
        theorem.premises.iter().map(|&premise| infer_claim(inference, premise).0).collect();
    let mut pending = Pending { premises, ..infer(inference, statement, names) };
    let own = std::mem::replace(&mut inference.variables, outer);
    let earlier = inference.introduced.split_off(first_variable).into_iter();
    pending.own.splice(..0, earlier.filter_map(|name| Some((name, *own.get(&name)?))));
    pending
}

/// The variables that the locals have introduced.
pub(super) fn shared_variables(inference: &Inference<'_>) -> Vec<(TermId, Typed)> {
    inference
        .introduced
        .iter()
        .filter_map(|name| Some((*name, *inference.variables.get(name)?)))
        .collect()
}

fn infer(inference: &mut Inference<'_>, statement: &Statement, names: &Names) -> Pending {
    let mut pending = Pending::default();
    let mut hidden = Vec::new();
    for &binder in &statement.binders {
        let name = Binder::read(inference.types.terms, binder).0.variable;
        hidden.push((name, inference.variables.remove(&name)));
        pending.own.push((name, inference.introduce(name)));
        pending.quantified.push(name);
    }
    let first_variable = inference.introduced.len();
    for &binder in &statement.binders {
        let written = Binder::read(inference.types.terms, binder).0.write(inference.types.terms);
        inference.infer(written);
    }
    (pending.sides, pending.is_constraint) =
        infer_claim(inference, (statement.left, statement.right));
    if statement.is_wanted {
        for name in inference.introduced.split_off(first_variable) {
            pending.own.extend(inference.variables.remove(&name).map(|typed| (name, typed)));
        }
    }
    for (name, outer) in hidden {
        inference.variables.remove(&name);
        inference.variables.extend(outer.map(|typed| (name, typed)));
    }
    pending.mismatch = inference.mismatch.take();
    pending.fault = match std::mem::take(&mut inference.met_polytype) {
        true => Some("`forall` may stand only at the start of an axiom, a lemma or a local, and `=>` in no type".to_owned()),
        false => inference.fault(names),
    };
    pending
}

/// The open kind of a rigid variable is rigid, and that of a unification variable is one itself.
fn generalise(
    inference: &mut Inference<'_>,
    pending: &mut [Pending],
    unknown: &mut Vec<UnknownKind>,
) {
    let shared = shared_variables(inference);
    let mut name_kinds = |inference: &mut Inference<'_>,
                          (variable, typed): (TermId, Typed),
                          atom: Atom,
                          mark: &str| {
        let mut made = Vec::new();
        inference.settle([typed.kind], |inference, position, traits| {
            let name = inference.types.terms.text(variable);
            let label = if position == 0 {
                format!("{name}{mark}")
            } else {
                format!("{name}{mark}′{position}")
            };
            Some(match traits {
                _ if traits.is_numeric => inference.default_kind(traits),
                _ if traits.doubted_by.is_some() && atom == Atom::Var => {
                    inference.unknown_kind(label, traits, unknown)
                }
                _ => *made.push_mut(inference.types.terms.generated(atom, label)),
            })
        });
        made
    };
    shared.into_iter().for_each(|variable| _ = name_kinds(inference, variable, Atom::Var, ""));
    for atom in [Atom::Var, Atom::Meta] {
        for pending in pending.iter_mut() {
            for &variable in &pending.own {
                if inference.types.terms.is_atom(variable.0, atom) {
                    // The kind of a bound variable must not capture that of a rigid one of its name.
                    let mark = if pending.quantified.is_empty() { "" } else { "″" };
                    let made = name_kinds(inference, variable, atom, mark);
                    if !pending.quantified.is_empty() {
                        pending.quantified.extend(made);
                    }
                }
            }
        }
    }
    let imports_haskell = inference.types.signature.mode == Mode::Haskell;
    let sides =
        pending.iter().flat_map(|pending| pending.premises.iter().flatten().chain(&pending.sides));
    let sides: Vec<Ty> = sides.copied().collect();
    inference.settle(sides, |inference, position, traits| {
        Some(match traits {
            _ if traits.doubted_by.is_some() => {
                inference.unknown_kind(position.to_string(), traits, unknown)
            }
            _ if imports_haskell && !traits.is_numeric => {
                inference.types.terms.generated(Atom::Var, position)
            }
            _ => inference.default_kind(traits),
        })
    });
}
