//! Gives the variables that the search has made names that a reader would choose.

use rustc_hash::FxHashMap;

use super::context::ProofContext;
use crate::term::{Atom, Pair, TermId};
use crate::theory::Law;

pub(super) struct Names {
    taken: Vec<String>,
    images: FxHashMap<TermId, TermId>,
}

fn letters(context: &mut ProofContext<'_>, kind: TermId) -> [&'static str; 3] {
    let alternatives = context.alternatives(kind).unwrap_or_default();
    let widest =
        alternatives.iter().filter(|case| case.1.contains(&kind)).map(|case| case.1.len()).max();
    match widest {
        Some(1) => ["n", "m", "l"],
        Some(2) => ["xs", "ys", "zs"],
        Some(_) => ["t", "u", "v"],
        None if context.terms.spine(kind).0 == TermId::ARROW => ["f", "g", "h"],
        None => ["x", "y", "z"],
    }
}

impl Names {
    /// Names for the variables of one law. Those that it already has are kept.
    pub fn new(context: &ProofContext<'_>, law: &Law) -> Self {
        let name = |&(variable, _): &Pair| context.terms.text(variable).to_owned();
        Self { taken: law.variables.iter().map(name).collect(), images: FxHashMap::default() }
    }

    pub fn term(&mut self, context: &mut ProofContext<'_>, root: TermId) -> TermId {
        if let Some(&known) = self.images.get(&root) {
            return known;
        }
        for term in context.terms.subterms([root]) {
            if self.images.contains_key(&term) {
                continue;
            }
            let image = if context.is_made(term) {
                let letters = letters(context, context.kind_of_variable(term));
                let spelt = |number: usize| match number / 3 {
                    0 => letters[number].to_owned(),
                    round => format!("{}{round}", letters[number % 3]),
                };
                let name =
                    (0..).map(spelt).find(|name| !self.taken.contains(name)).unwrap_or_default();
                context.terms.atom(Atom::Var, self.taken.push_mut(name))
            } else {
                let children: Vec<TermId> =
                    context.terms.children(term).iter().map(|child| self.images[child]).collect();
                context.terms.rebuild(term, &children)
            };
            self.images.insert(term, image);
        }
        self.images[&root]
    }

    pub fn pair(&mut self, context: &mut ProofContext<'_>, (left, right): Pair) -> Pair {
        (self.term(context, left), self.term(context, right))
    }
}
