//! Checks an injectivity annotation against the family's equations, by GHC's conditions.

use super::unify::{Calls, Unifier};
use super::{Equation, Family, FamilyKind};
use crate::limits::Deadline;
use crate::term::{Atom, Part, TermId, Terms};

/// The equation at `position` violates the annotation of its family.
#[derive(Clone, Copy, Debug)]
pub struct NotInjective {
    pub family: TermId,
    pub position: usize,
    pub violation: Violation,
}

#[derive(Clone, Copy, Debug)]
pub enum Violation {
    /// Its right side is a call.
    Call,
    /// Its right side is a variable, but its patterns are not all variables.
    BareVariable,
    /// Its right side does not determine this variable.
    Loses(TermId),
    /// It and the equation at this position, which may be its own, give one result for different arguments.
    Collides(usize),
}

/// Whether the equation repeats a variable and gives a bare one, which GHC's conditions let pass.
///
/// With `Meet a a = a`, the stuck type `Meet a b` is also the result of `Meet (Meet a b) (Meet a b)`.
/// Injectivity would then make any two types equal.
pub(super) fn fails_on_stuck_types(equation: &Equation) -> bool {
    let template = &equation.template;
    matches!(template.parts[template.right], Part::Var(_)) && !template.is_left_linear()
}

pub(super) struct Check<'a> {
    pub terms: &'a mut Terms,
    pub injective_positions: &'a dyn Fn(TermId) -> &'a [usize],
    pub deadline: &'a dyn Deadline,
}

impl Check<'_> {
    pub fn family(&mut self, family: &Family) -> Vec<NotInjective> {
        let mut faults = Vec::new();
        for (position, equation) in family.equations.iter().enumerate() {
            if equation.left_out().is_some() || self.is_caught(family, position, equation.sides().0)
            {
                continue;
            }
            let fault = self.alone(family, equation).or_else(|| {
                let mut rivals = family.results.overlapping(self.terms, &[equation.sides().1]);
                rivals.retain(|rival| {
                    *rival as usize <= position
                        && family.equations[*rival as usize].left_out().is_none()
                });
                let rival = rivals
                    .into_iter()
                    .find(|&rival| self.collide(family, rival as usize, position))?;
                Some(Violation::Collides(rival as usize))
            });
            if let Some(violation) = fault {
                faults.push(NotInjective { family: family.name, position, violation });
            }
            if self.deadline.is_due() {
                break;
            }
        }
        faults
    }

    /// Whether an earlier equation always takes this `instance` of the one at `position`.
    fn is_caught(&self, family: &Family, position: usize, instance: TermId) -> bool {
        family.equations[position].blockers.iter().any(|&earlier| {
            family.equations[earlier as usize].template.match_left(self.terms, instance).is_some()
        })
    }

    fn alone(&self, family: &Family, equation: &Equation) -> Option<Violation> {
        let template = &equation.template;
        let result = equation.sides().1;
        if self.terms.is_call(result) {
            return Some(Violation::Call);
        }
        let patterns = template.patterns();
        let all_variables = template.variables == template.left;
        if self.terms.is_atom(result, Atom::Var) && !all_variables {
            return Some(Violation::BareVariable);
        }
        let determined = self.reach(equation, [template.right]);
        let positions = (self.injective_positions)(family.name);
        let required = self.reach(equation, positions.iter().map(|&at| patterns[at] as usize));
        let lost = (0..template.left).find(|&at| {
            matches!(template.parts[at], Part::Var(_)) && required[at] && !determined[at]
        })?;
        Some(Violation::Loses(template.sources[lost]))
    }

    /// The parts that `roots` determine: those under applications and injective arguments alone.
    fn reach(&self, equation: &Equation, roots: impl IntoIterator<Item = usize>) -> Vec<bool> {
        let parts = &equation.template.parts;
        let mut reached = vec![false; parts.len()];
        roots.into_iter().for_each(|root| reached[root] = true);
        for (position, part) in parts.iter().enumerate().rev() {
            match part {
                _ if !reached[position] => {}
                Part::Call(family, arguments) => {
                    (self.injective_positions)(*family)
                        .iter()
                        .for_each(|&at| reached[arguments[at] as usize] = true);
                }
                _ => part.children().iter().for_each(|&child| reached[child as usize] = true),
            }
        }
        reached
    }

    fn collide(&mut self, family: &Family, first: usize, second: usize) -> bool {
        let ((left1, right1), (left2, right2)) =
            (family.equations[first].sides(), family.equations[second].sides());
        let calls = Calls::Injective(self.injective_positions);
        let Some(mut unifier) = Unifier::unify(self.terms, &[right1], &[right2], calls) else {
            return false;
        };
        let agree = (self.injective_positions)(family.name).iter().all(|&at| {
            let (a, b) = (self.terms.children(left1)[at], self.terms.children(left2)[at]);
            unifier.identifies(self.terms, a, b)
        });
        let mut never_reached = |position: usize, left: TermId, side: bool| {
            let instance = unifier.resolve(self.terms, (left, side));
            instance.is_some_and(|instance| self.is_caught(family, position, instance))
        };
        let closed = family.kind == FamilyKind::Closed;
        !(agree
            || closed && (never_reached(second, left2, true) || never_reached(first, left1, false)))
    }
}
