//! Checks that a term stands for a value of a kind.
//!
//! Steps are not kinded, since most rules hold of all types. A lemma, a law and a split hold only at
//! their own kinds, so the terms that they are given are checked here.

mod walk;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Checker;
use super::assumptions::Assumption;
use super::fault::{Checked, Fault};
use crate::limits::{Deadline, Never};
use crate::term::{Pair, TermId, Terms};
use crate::theory::kinds::parameters;
use crate::theory::{Equation, Family, Goals, Theory};
use crate::totality::first_partial;

/// The kind of each variable. Any other is a type.
pub(super) type Context = FxHashMap<TermId, TermId>;

/// What a term must be, beside being of its kind.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// Any type, even a stuck one, as a lemma takes. Where terms do without kinds, this has the one kind
    /// that everything polymorphic is used at.
    Type { sole_kind: Option<TermId> },
    /// It stands for a finite value, so its families must terminate.
    Term,
    /// It is a finite value, with literals and declared constructors alone.
    Value,
    /// The left side of an equation. A variable takes the kind of its first place.
    Pattern,
    /// The right side of an equation, which may end in a `TypeError`.
    Result,
}

pub struct Kinding<'a> {
    /// The theory with its kinds.
    theory: &'a Theory,
    goals: &'a Goals,
    /// The families that are total and well kinded, with all that they call.
    admitted: FxHashSet<TermId>,
    /// The names whose kind depends on the wanted, with their kinds: the wanteds' undeclared constructors,
    /// and the variables to which they give different kinds.
    ambiguous: FxHashMap<TermId, Vec<TermId>>,
    /// The ambiguous names that a check has met, each with the kind that it took.
    chosen: Vec<Pair>,
    /// Whether something other than a constructor is applied.
    applies_unknown: bool,
    /// A kind such as `k -> Bool`. If one of its values were applied, that would have to be a
    /// constructor, and none fits.
    empty_arrow: Option<TermId>,
}

impl<'a> Kinding<'a> {
    pub fn new(theory: &'a Theory, goals: &'a Goals) -> Self {
        let (admitted, ambiguous, chosen, applies_unknown, empty_arrow) = Default::default();
        Self { theory, goals, admitted, ambiguous, chosen, applies_unknown, empty_arrow }
    }

    /// The kinds of the variables of the locals and of the wanteds that are no theorems.
    pub(super) fn rigid_variables(&mut self) -> Context {
        let mut all: FxHashMap<TermId, Vec<TermId>> = FxHashMap::default();
        let plain = self.goals.wanteds.iter().filter(|goal| !goal.is_theorem);
        for &(variable, kind) in plain.flat_map(|goal| &goal.variables) {
            let kinds = all.entry(variable).or_default();
            if !kinds.contains(&kind) {
                kinds.push(kind);
            }
        }
        let mut context = self.goals.shared.clone();
        context.extend(all.extract_if(|_, kinds| kinds.len() == 1).map(|own| (own.0, own.1[0])));
        for &(name, kind) in self.goals.wanteds.iter().flat_map(|goal| &goal.undeclared) {
            all.entry(name).or_default().push(kind);
        }
        self.ambiguous = all;
        context
    }

    /// Checks that each call of these families has a value, which is of its kind if its arguments are.
    pub fn admit(
        &mut self,
        terms: &mut Terms,
        names: impl IntoIterator<Item = TermId>,
        deadline: &dyn Deadline,
    ) -> Checked<()> {
        let is_new = |name: &TermId| !self.admitted.contains(name);
        let names = self.theory.reachable(names.into_iter().filter(is_new).collect());
        let is_whole = |family: &&Family| {
            family.equations.iter().all(|equation| equation.left_out().is_none())
        };
        let family =
            |name: TermId| self.theory.family(name).filter(is_whole).ok_or(Fault::Unread(name));
        let families: Vec<&Family> =
            names.iter().copied().filter(is_new).map(family).collect::<Checked<_>>()?;
        if families.is_empty() {
            return Ok(());
        } else if let Some(site) = first_partial(self.theory, &families, deadline) {
            return Err(Fault::NotTotal(site.family, site.position));
        }
        for family in families {
            for (position, equation) in family.equations.iter().enumerate() {
                self.equation(terms, equation.sides())
                    .map_err(|fault| Fault::InEquation(family.name, position, Box::new(fault)))?;
            }
        }
        self.admitted.extend(names);
        self.check_arrows()
    }

    fn equation(&mut self, terms: &mut Terms, (left, right): Pair) -> Checked<()> {
        let (_, kind) = self.goals.kinds.of_call(terms, left).ok_or(Fault::UnknownKind(left))?;
        let mut context = Context::default();
        self.walk(terms, &mut context, Role::Pattern, (left, kind))?;
        self.walk(terms, &mut context, Role::Result, (right, kind))
    }

    /// Takes note of the kind of a variable or a call, which is assumed to have values.
    pub(super) fn assume_values(&mut self, terms: &mut Terms, kind: TermId) -> Checked<()> {
        let kinds = &self.goals.kinds;
        let mut stack = vec![kind];
        while let Some(part) = stack.pop() {
            let (own, result) = parameters(terms, part, usize::MAX);
            if own.is_empty() {
                stack.extend(terms.spine(part).1.into_iter().skip(1).step_by(2));
            } else if kinds.is_closed(terms, result) {
                let alternatives = kinds.alternatives(terms, result).unwrap_or_default();
                if !alternatives.iter().any(|(_, fields)| fields.ends_with(&own)) {
                    self.empty_arrow = Some(part);
                }
            }
        }
        self.check_arrows()
    }

    /// Those of the families whose calls may stand for no value of their kind: for a `TypeError`, or where
    /// values are finite, for a stuck call that injectivity tells from them all. `Type` has room for those.
    pub(super) fn two_faced(
        &self,
        terms: &Terms,
        names: impl IntoIterator<Item = TermId>,
        is_finite: bool,
    ) -> Vec<TermId> {
        let kinds = &self.goals.kinds;
        let may_run_out = |family: &Family| {
            let signature = kinds.families.get(&family.name);
            let result = signature.map(|own| parameters(terms, own.kind, usize::MAX).1);
            is_finite && !family.injective.is_empty() && result != Some(kinds.star)
        };
        let families = names.into_iter().filter_map(|name| self.theory.family(name));
        let two_faced = families
            .filter(|family| family.equations.iter().any(Equation::raises) || may_run_out(family));
        two_faced.map(|family| family.name).collect()
    }

    fn check_arrows(&self) -> Checked<()> {
        match self.empty_arrow {
            Some(kind) if self.applies_unknown => Err(Fault::NoFiniteValue(kind)),
            _ => Ok(()),
        }
    }
}

impl Checker<'_> {
    /// Checks that a term is of a kind, with the variables of the current context.
    ///
    /// Sound: its variables are of their kinds, and its families keep to theirs. For a family that might
    /// not, that is noted as an assumption.
    pub(super) fn check_kind(&mut self, role: Role, (term, kind): Pair) -> Checked<()> {
        let kinding = self.kinding.as_mut().ok_or(Fault::UnknownKind(term))?;
        let is_finite = !matches!(role, Role::Type { .. });
        let families = kinding.theory.reachable(self.terms.families([term]).collect());
        if is_finite {
            kinding.admit(&mut self.terms, families.iter().copied(), &Never)?;
        }
        kinding.chosen.clear();
        kinding.walk(&mut self.terms, &mut self.laws.context, role, (term, kind))?;
        for &typed in &kinding.chosen {
            self.assumptions.note(Assumption::Kind(typed));
        }
        for family in kinding.two_faced(&self.terms, families, is_finite) {
            self.assumptions.note(Assumption::KeepsKind(family));
        }
        if is_finite { kinding.check_arrows() } else { Ok(()) }
    }

    /// How to check the types that a step of the problem's own theory is given; `None` if the problem
    /// ignores its kinds.
    pub(super) fn role_of_types(&self) -> Option<Role> {
        let (_, goals) = self.problem.kinded?;
        let is_kinded = self.theory.layout().is_kinded();
        Some(Role::Type { sole_kind: if is_kinded { None } else { Some(goals.sole_kind?) } })
    }
}
