//! Checks that a term has a value of its kind.

use rustc_hash::{FxHashMap, FxHashSet};

use super::fault::{Checked, Fault};
use crate::limits::{Deadline, Never};
use crate::term::{Atom, Pair, Shape, TermId, Terms};
use crate::theory::kinds::{instance_of, parameters};
use crate::theory::{Builtin, Family, Goals, Theory};
use crate::totality::first_partial;

/// The kind of each variable. Any other is a type.
pub(super) type Context = FxHashMap<TermId, TermId>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Term,
    /// A variable takes the kind of its first place.
    Pattern,
    /// It has literals and declared constructors alone.
    Value,
}

pub struct Kinding<'a> {
    /// The theory with its kinds.
    theory: &'a Theory,
    goals: &'a Goals,
    /// The families that are total and well kinded, with all that they call.
    admitted: FxHashSet<TermId>,
    /// Whether something other than a constructor is applied.
    applies_unknown: bool,
    /// A kind such as `k -> Bool`. If one of its values were applied, that would have to be a constructor, and none fits.
    empty_arrow: Option<TermId>,
}

impl<'a> Kinding<'a> {
    pub fn new(theory: &'a Theory, goals: &'a Goals) -> Self {
        let (admitted, applies_unknown, empty_arrow) = Default::default();
        Self { theory, goals, admitted, applies_unknown, empty_arrow }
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
        self.walk(terms, &mut context, Role::Term, (right, kind))
    }

    /// Checks that `term` has a value of this kind.
    pub(super) fn check(
        &mut self,
        terms: &mut Terms,
        context: &mut Context,
        role: Role,
        (term, kind): Pair,
    ) -> Checked<()> {
        let families: Vec<TermId> = terms.families([term]).collect();
        self.admit(terms, families, &Never)?;
        self.walk(terms, context, role, (term, kind))?;
        self.check_arrows()
    }

    /// Takes note of the kind of a variable or a call, which is assumed to have values.
    pub(super) fn assume_values(&mut self, terms: &mut Terms, kind: TermId) -> Checked<()> {
        let kinds = &self.goals.kinds;
        let mut stack = vec![kind];
        while let Some(part) = stack.pop() {
            let (own, result) = parameters(terms, part, usize::MAX);
            if own.is_empty() {
                stack.extend(terms.spine(part).1.into_iter().skip(1).step_by(2));
            } else if kinds.is_closed(terms, result)
                && !kinds
                    .alternatives(terms, result)
                    .iter()
                    .flatten()
                    .any(|(_, fields)| fields.ends_with(&own))
            {
                self.empty_arrow = Some(part);
            }
        }
        self.check_arrows()
    }

    fn check_arrows(&self) -> Checked<()> {
        match self.empty_arrow {
            Some(kind) if self.applies_unknown => Err(Fault::NoFiniteValue(kind)),
            _ => Ok(()),
        }
    }

    fn walk(
        &mut self,
        terms: &mut Terms,
        context: &mut Context,
        role: Role,
        root: Pair,
    ) -> Checked<()> {
        let kinds = &self.goals.kinds;
        let mut seen = FxHashSet::default();
        let mut stack = vec![root];
        while let Some((term, kind)) = stack.pop() {
            if !seen.insert((term, kind)) {
                continue;
            }
            let (head, arguments) = terms.spine(term);
            let (fields, half) = arguments.as_chunks::<2>();
            stack.extend(fields.iter().map(|&[kind, field]| (field, kind)));
            let whole = kinds.arrows(
                terms,
                &fields.iter().map(|&[kind, _]| kind).collect::<Vec<TermId>>(),
                kind,
            );
            self.applies_unknown |= head != term && !terms.is_rigid(head);
            let fits = match terms.shape(head) {
                Shape::Atom(Atom::Nat, _) => whole == kinds.natural,
                Shape::Atom(Atom::Symbol, _) => whole == kinds.symbol,
                Shape::Atom(Atom::Char, _) => whole == kinds.character,
                Shape::Atom(Atom::Con, _) => self.is_constructor(terms, head, whole, role),
                _ if role == Role::Value => false,
                Shape::Atom(..) if role == Role::Pattern => {
                    *context.entry(head).or_insert(whole) == whole
                }
                Shape::Atom(..) => *context.get(&head).unwrap_or(&kinds.star) == whole,
                Shape::Call(name, _) if name == Builtin::TypeError.name() => true,
                _ => kinds.of_call(terms, head).is_some_and(|(own, result)| {
                    stack.extend(
                        terms.children(head).iter().rev().copied().zip(own.into_iter().rev()),
                    );
                    result == whole && self.assume_values(terms, result).is_ok()
                }),
            };
            if !fits || !half.is_empty() {
                return Err(Fault::WrongKind(term, kind));
            }
        }
        Ok(())
    }

    /// A closed kind has its own constructors alone. An undeclared name may have any other kind but a variable.
    fn is_constructor(&self, terms: &Terms, name: TermId, kind: TermId, role: Role) -> bool {
        let kinds = &self.goals.kinds;
        let result = parameters(terms, kind, usize::MAX).1;
        let fits = |&own: &TermId| instance_of(terms, own, kind).is_some();
        match (kinds.data.get(&terms.spine(result).0), kinds.constructors.get(&name)) {
            (Some(listed), _) => listed.iter().any(|(own, general)| *own == name && fits(general)),
            _ if result == kinds.natural || !terms.is_rigid(terms.spine(result).0) => false,
            (None, declared) => {
                role != Role::Value || declared.is_some_and(|all| all.iter().any(fits))
            }
        }
    }
}
