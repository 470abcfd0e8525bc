//! What a problem claims of all finite values.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Kinds;
use crate::term::{Atom, Pair, Shape, TermId, Terms};

/// An equation for all values of its variables that meet the premises. Its terms are kinded.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Law {
    /// The law's variables, each with its kind. Kind variables are among them.
    pub variables: Vec<Pair>,
    pub premises: Vec<Pair>,
    pub conclusion: Pair,
}

impl Law {
    pub fn new(
        terms: &Terms,
        premises: Vec<Pair>,
        conclusion: Pair,
        kind_of: impl Fn(TermId) -> TermId,
    ) -> Self {
        let mut law = Self { variables: Vec::new(), premises, conclusion };
        let own = terms.variables(law.sides());
        let all = terms
            .variables(own.iter().copied().chain(own.iter().map(|&variable| kind_of(variable))));
        law.variables = all.into_iter().map(|variable| (variable, kind_of(variable))).collect();
        law
    }

    /// The sides of the conclusion, and then those of each premise.
    pub fn sides(&self) -> impl Iterator<Item = TermId> {
        [&self.conclusion]
            .into_iter()
            .chain(&self.premises)
            .flat_map(|&(left, right)| [left, right])
    }

    /// Pairs each variable with its value.
    pub fn substitution(&self, values: &[TermId]) -> Vec<Pair> {
        self.variables.iter().map(|&(variable, _)| variable).zip(values.iter().copied()).collect()
    }
}

/// A theorem or a wanted, with its kinds.
#[derive(Clone, Debug)]
pub struct Goal {
    pub is_theorem: bool,
    /// The variables that no local has, each with its kind.
    pub variables: Vec<Pair>,
    /// Its undeclared constructors, each with a kind at which it uses that.
    pub undeclared: Vec<Pair>,
    /// A theorem's own. Those of a wanted are the locals.
    pub premises: Vec<Pair>,
    pub conclusion: Pair,
}

/// The statements of a problem, with their kinds.
#[derive(Debug)]
pub struct Goals {
    pub kinds: Arc<Kinds>,
    pub locals: Vec<Pair>,
    /// The kind of each variable of the locals.
    pub shared: FxHashMap<TermId, TermId>,
    /// One for each of the problem's wanteds.
    pub wanteds: Vec<Goal>,
    /// Whether the variables of the other wanteds range over finite values too.
    pub by_induction: bool,
    /// The undeclared constructors of the theory and the locals, each with a kind at which they use it.
    pub undeclared: FxHashSet<Pair>,
    /// Where the problem does without kinds, the one kind that everything polymorphic is used at. If
    /// there are several, they are guesses, and the problem is read as one without kinds.
    pub sole_kind: Option<TermId>,
    /// Whether no kind is a guess, so that a unification variable's value must be of its kind.
    pub is_exact: bool,
}

impl Goals {
    /// A variable with no recorded kind is itself a kind, and so has the kind `Type`.
    pub fn kind_of(&self, goal: &Goal, variable: TermId) -> TermId {
        let own = goal.variables.iter().find(|&&(own, _)| own == variable).map(|&(_, kind)| kind);
        let shared = || if goal.is_theorem { None } else { self.shared.get(&variable).copied() };
        own.or_else(shared).unwrap_or(self.kinds.star)
    }

    pub fn premises<'a>(&'a self, goal: &'a Goal) -> &'a [Pair] {
        if goal.is_theorem { &goal.premises } else { &self.locals }
    }

    /// All that a counterexample has to give a value, each with its kind.
    pub fn variables(&self, terms: &Terms, goal: &Goal) -> Vec<Pair> {
        let sides =
            [&goal.conclusion].into_iter().chain(self.premises(goal)).chain(&goal.variables);
        let own = terms.variables(sides.flat_map(|&(left, right)| [left, right]));
        let all = terms.variables(
            own.iter().copied().chain(own.iter().map(|&variable| self.kind_of(goal, variable))),
        );
        all.into_iter().map(|variable| (variable, self.kind_of(goal, variable))).collect()
    }
}

/// A family that no text can spell. `a /~ b = True` says that the two types are apart.
const APART: &str = " /~";

pub fn apartness(terms: &mut Terms, (left, right): Pair) -> Pair {
    let name = terms.atom(Atom::Family, APART);
    (terms.call(name, &[left, right]), TermId::TRUE)
}

/// The two types that an [`apartness`] is about.
pub fn kept_apart(terms: &Terms, call: TermId) -> Option<Pair> {
    match terms.shape(call) {
        Shape::Call(name, &[left, right]) if terms.text(name) == APART => Some((left, right)),
        _ => None,
    }
}
