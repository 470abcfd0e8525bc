//! Points out names that may be meant otherwise: constructors as families, and rigid variables as
//! unification variables.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::cause::Cause;
use crate::error::nearest;
use crate::term::{Atom, Pair, Shape, TermId, Terms};
use crate::theory::Theory;

/// The equations of a residual that are looked at, and the hints given for them.
const MAX_EQUATIONS: usize = 6;
const MAX_HINTS: usize = 2;

/// Names that nobody needs to be told are constructors.
const FAMILIAR: [&str; 22] = [
    "Int", "Integer", "Word", "Float", "Double", "Char", "Bool", "String", "Maybe", "Just",
    "Nothing", "Either", "Left", "Right", "IO", "Type", "Nat", "Natural", "Symbol", "Ordering",
    "Proxy", "Void",
];

/// The names that are compared for one problem. Later hints suggest no spelling.
const MAX_COMPARISONS: usize = 200_000;

#[derive(Default)]
pub(crate) struct Hints {
    /// The head of each side that has been looked at.
    heads: FxHashMap<TermId, TermId>,
    given: FxHashMap<TermId, Cause<TermId>>,
}

impl Hints {
    /// For each head of these equations that may be a family whose declaration is missing, a hint.
    pub fn undeclared(
        &mut self,
        theory: &Theory,
        terms: &Terms,
        equations: &[Pair],
    ) -> Vec<Cause<TermId>> {
        let sides = equations.iter().take(MAX_EQUATIONS).flat_map(|&(left, right)| [left, right]);
        let heads =
            sides.map(|side| *self.heads.entry(side).or_insert_with(|| terms.spine(side).0));
        let heads: IndexSet<TermId> =
            heads.filter(|&head| is_suspect(theory, terms, head)).collect();
        heads.into_iter().take(MAX_HINTS).map(|head| self.hint(theory, terms, head)).collect()
    }

    fn hint(&mut self, theory: &Theory, terms: &Terms, head: TermId) -> Cause<TermId> {
        let printer = theory.printer(terms);
        let may_compare = self.given.len() * theory.families().len() < MAX_COMPARISONS;
        let hint = self.given.entry(head).or_insert_with(|| {
            let families = theory.families().keys().map(|&family| printer.name(family));
            let suggestion = may_compare.then(|| nearest(terms.text(head), families)).flatten();
            Cause::TakenAsConstructor {
                name: printer.name(head).to_owned(),
                suggestion: suggestion.map(str::to_owned),
            }
        });
        hint.clone()
    }
}

/// A hint for the first variable of these equations that is spelt like GHC's `a0`.
pub(crate) fn spelt_like_meta(terms: &Terms, equations: &[Pair]) -> Option<Cause<TermId>> {
    /// The subterms that are looked at.
    const MAX_VISITED: usize = 32;
    let sides = equations.iter().take(MAX_EQUATIONS).flat_map(|&(left, right)| [left, right]);
    let mut queue: SmallVec<[TermId; MAX_VISITED]> = sides.collect();
    let mut next = 0;
    while let Some(&term) = queue.get(next) {
        next += 1;
        if let Shape::Atom(Atom::Var, name) = terms.shape(term)
            && name.strip_suffix('0').is_some_and(|stem| stem.chars().all(char::is_alphabetic))
        {
            return Some(Cause::SpeltLikeMeta { name: name.to_owned() });
        }
        queue.extend(terms.children(term).iter().copied().take(MAX_VISITED - queue.len()));
    }
    None
}

fn is_suspect(theory: &Theory, terms: &Terms, head: TermId) -> bool {
    let Shape::Atom(Atom::Con, name) = terms.shape(head) else { return false };
    head > TermId::INFERRED
        && !name.starts_with(['(', '\''])
        && !FAMILIAR.contains(&name)
        && !theory.constructors.contains(&head)
}
