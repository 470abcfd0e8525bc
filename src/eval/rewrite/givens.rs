//! The locals that evaluation uses as rules: those that define a variable, and those that give a call of
//! plain types a plain value. Any other is left to the closure.

use rustc_hash::FxHashMap;

use crate::term::{Atom, TermId};
use crate::theory::Problem;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Given {
    pub value: TermId,
    pub local: u32,
    /// Whether the value is the local's left side.
    pub is_reversed: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Givens {
    pub rules: FxHashMap<TermId, Given>,
    /// The calls and defined variables of the statements, each after those within it.
    pub pending: Vec<TermId>,
}

impl Givens {
    pub fn new(problem: &Problem) -> Self {
        let terms = &problem.terms;
        let oriented = || {
            problem.locals.iter().zip(0..).flat_map(|(statement, local)| {
                let (left, right) = statement.sides;
                [(left, right, false), (right, left, true)].map(|(subject, value, is_reversed)| {
                    (subject, Given { value, local, is_reversed })
                })
            })
        };
        let mut rules: FxHashMap<TermId, Given> = FxHashMap::default();
        // A constructor says more than another variable does.
        for is_rigid in [true, false] {
            for (subject, given) in oriented() {
                let is_turned_round =
                    rules.get(&given.value).is_some_and(|other| other.value == subject);
                if terms.is_atom(subject, Atom::Var)
                    && terms.is_rigid(given.value) == is_rigid
                    && !is_turned_round
                {
                    rules.entry(subject).or_insert(given);
                }
            }
        }
        let mut pending = Vec::new();
        let mut is_plain = vec![true; terms.len()];
        for term in terms.sweep(problem.roots()) {
            let is_pending = terms.is_call(term) || !rules.is_empty() && rules.contains_key(&term);
            is_plain[term.index()] =
                !is_pending && terms.children(term).iter().all(|child| is_plain[child.index()]);
            if is_pending {
                pending.push(term);
            }
        }
        for (subject, given) in oriented().filter(|&(subject, _)| terms.is_call(subject)) {
            let mut parts = terms.children(subject).iter().chain([&given.value]);
            if parts.all(|part| is_plain[part.index()]) && terms.is_rigid(given.value) {
                rules.entry(subject).or_insert(given);
            }
        }
        Self { rules, pending }
    }
}
