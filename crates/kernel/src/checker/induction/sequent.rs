//! What a split leaves to be shown.

use smallvec::{SmallVec, smallvec};

use crate::term::{Atom, Pair, TermId, Terms};
use crate::theory::kinds::{Alternative, construct};
use crate::theory::{Builtin, Kinds, Law, apartness};

/// What is to be shown in one case.
#[derive(Clone)]
pub struct Sequent {
    /// What the law's variables stand for in this case.
    pub values: Vec<TermId>,
    pub locals: Vec<Pair>,
    pub goal: Pair,
}

impl Sequent {
    pub fn new(law: &Law) -> Self {
        Self {
            values: law.variables.iter().map(|&(variable, _)| variable).collect(),
            locals: law.premises.clone(),
            goal: law.conclusion,
        }
    }

    /// The case of a split in which `term` is `value`.
    pub fn with(&self, terms: &mut Terms, term: TermId, value: TermId) -> Self {
        if !terms.is_atom(term, Atom::Var) {
            return self.assuming([(term, value)]);
        }
        let mut fill = |sides: Pair| terms.substitute(sides, &[(term, value)]);
        Self {
            values: self.values.iter().map(|&own| fill((own, TermId::UNIT)).0).collect(),
            locals: self.locals.iter().map(|&local| fill(local)).collect(),
            goal: fill(self.goal),
        }
    }

    fn assuming(&self, more: impl IntoIterator<Item = Pair>) -> Self {
        Self { locals: self.locals.iter().copied().chain(more).collect(), ..self.clone() }
    }

    /// The two cases of a comparison.
    pub fn compared(&self, terms: &mut Terms, (left, right): Pair) -> [Self; 2] {
        [
            self.assuming([(left, right)]),
            self.assuming([(left, right), (right, left)].map(|sides| apartness(terms, sides))),
        ]
    }
}

/// For each alternative of a closed kind, the kinds of its fields.
pub fn field_kinds(kinds: &Kinds, terms: &mut Terms, kind: TermId) -> Option<Vec<Alternative>> {
    if kind != kinds.natural {
        return kinds.alternatives(terms, kind);
    }
    Some(vec![
        (terms.atom(Atom::Nat, "0"), SmallVec::new()),
        (Builtin::Add.name(), smallvec![kind]),
    ])
}

/// An alternative of [`field_kinds`] with these fields.
pub fn alternative(
    terms: &mut Terms,
    (constructor, kinds): &Alternative,
    fields: &[TermId],
) -> TermId {
    match fields {
        &[predecessor] if *constructor == Builtin::Add.name() => {
            let one = terms.atom(Atom::Nat, "1");
            Builtin::Add.call(terms, [predecessor, one])
        }
        _ => construct(terms, *constructor, kinds.iter().copied().zip(fields.iter().copied())),
    }
}
