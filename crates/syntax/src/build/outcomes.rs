//! A local such as `Assert c (TypeError e)` also means the one outcome of its family that is no error.

use crate::resolve::scope::Scope;
use crate::term::{Atom, Pair, Shape, TermId, Terms};
use crate::theory::{
    Builtin, Equation, FamilyKind, Provenance, Statement, Theory, constraint, is_apart,
};

/// One outcome may be such a constraint again. A family that loops would give them without end.
const MAX_DEPTH: usize = 16;

/// Adds the equations that the outcomes come to. They go last, since a certificate cites locals by position.
pub(super) fn add_outcomes(
    theory: &Theory,
    scope: &Scope,
    terms: &mut Terms,
    locals: &mut Vec<Statement>,
) {
    // Pasted text may lack the import.
    let bare_error = scope.lookup("TypeError", false).is_none();
    let mut first = 0;
    for _ in 0..MAX_DEPTH {
        let last = locals.len();
        for position in first..last {
            let Some(call) = constraint::held(terms, locals[position].sides) else { continue };
            let mut outcomes = Outcomes { theory, terms, call, position, bare_error };
            for sides in outcomes.only().unwrap_or_default() {
                locals.push(Statement { sides, ..locals[position].clone() });
            }
        }
        first = last;
    }
}

struct Outcomes<'a> {
    theory: &'a Theory,
    terms: &'a mut Terms,
    call: TermId,
    /// That of the local, which tells its new variables from those of others.
    position: usize,
    /// Whether an undeclared `TypeError` is meant as GHC's.
    bare_error: bool,
}

impl Outcomes<'_> {
    /// What holds if the call reduces by the one equation that may fit it and gives no error.
    fn only(&mut self) -> Option<Vec<Pair>> {
        let Shape::Call(name, arguments) = self.terms.shape(self.call) else { return None };
        let arguments = arguments.to_vec();
        let family = self.theory.family(name)?;
        if family.kind != FamilyKind::Closed || family.incomplete.is_some() {
            return None;
        }
        let (mut has_error, mut left_over) = (false, None);
        for equation in &family.equations {
            if is_apart(self.terms, self.terms.children(equation.sides().0), &arguments, &[]) {
                continue;
            }
            let (left, right) = self.instance(equation, &arguments);
            if matches!(equation.provenance, Provenance::LeftOut(_)) {
                return None;
            } else if self.is_error(right) {
                has_error = true;
            } else if left_over.replace((left, right)).is_some() {
                return None;
            }
        }
        let (left, right) = left_over?;
        if !has_error {
            return None;
        }
        let matched = arguments.iter().copied().zip(self.terms.children(left).iter().copied());
        let mut equations: Vec<Pair> =
            matched.filter(|(argument, pattern)| argument != pattern).collect();
        if right != TermId::UNIT {
            equations.extend(constraint::equations(self.terms, self.theory.layout(), right));
        }
        Some(equations)
    }

    /// The equation at these arguments. A variable that they do not determine becomes a new rigid one.
    fn instance(&mut self, equation: &Equation, arguments: &[TermId]) -> Pair {
        let template = &equation.template;
        let values = template.match_left(self.terms, self.call).unwrap_or_else(|| {
            let patterns = self.terms.children(equation.sides().0).to_vec();
            let value = |variable: TermId| match patterns.iter().position(|&own| own == variable) {
                Some(position) => arguments[position],
                None => {
                    let name = self.terms.text(variable).replace("_ ", "w");
                    self.terms.atom(Atom::Var, &format!("{name}′{}", self.position))
                }
            };
            template.variable_terms().map(value).collect()
        });
        template.instantiate(self.terms, &values)
    }

    fn is_error(&self, outcome: TermId) -> bool {
        let head = self.terms.spine(outcome).0;
        match self.terms.shape(head) {
            Shape::Call(name, _) => name == Builtin::TypeError.name(),
            Shape::Atom(Atom::Con, "TypeError") => self.bare_error,
            Shape::Atom(Atom::Con, name) => name == "GHC.TypeError.Unsatisfiable",
            _ => false,
        }
    }
}
