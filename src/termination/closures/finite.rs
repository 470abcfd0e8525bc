//! Shows, without running it, that a closure is finite.
//!
//! Two things must hold. The axioms must terminate on finite arguments. And the locals must
//! not make an argument infinite, as `a = [F a]` does once `F` has axioms. That is so if they apply no
//! family that has equations: they then give finitely many applications a value, and in a consistent
//! closure every value is a finite tree of constructors.

use famsat_kernel::totality::{calls, first_partial};
use rustc_hash::FxHashMap;

use super::sizes::is_decreasing;
use crate::limits::Interrupt;
use crate::term::{Atom, Shape, TermId};
use crate::termination::axioms::terminate_plainly;
use crate::theory::{Builtin, Family, FamilyKind, Problem};

/// Why the closure is finite, or else why that could not be shown.
pub(crate) fn analyse(problem: &Problem, interrupt: &Interrupt) -> Result<String, String> {
    let (theory, families) = (&problem.theory, problem.reachable_families());
    if !theory.lemmas().is_empty() {
        return Err("lemmas are not analysed".to_owned());
    }
    let active: Vec<_> = families
        .iter()
        .filter_map(|&name| theory.family(name))
        .filter(|family| !family.equations.is_empty())
        .collect();
    if active.iter().any(|family| !family.injective.is_empty()) {
        return Err("injective families are not analysed".to_owned());
    }
    if active.is_empty() {
        return Ok("no family that the problem uses has axioms".to_owned());
    }
    // Locals and arithmetic can give a value to a call that no equation covers.
    let only_rewrites =
        problem.locals.is_empty() && !families.iter().any(|&name| Builtin::named(name).is_some());
    let criterion = criterion(problem, &active, only_rewrites, interrupt)?;
    match feeding_local(problem) {
        Some(position) => Err(format!(
            "{criterion}, but the {} may feed them for ever",
            problem.cite_local(position)
        )),
        None if problem.locals.is_empty() => Ok(format!("{criterion}, and there are no locals")),
        None => {
            Ok(format!("{criterion}, and no local can form a cycle through a family with axioms"))
        }
    }
}

/// The criterion that the axioms of `families` meet, or an axiom that meets none.
fn criterion(
    problem: &Problem,
    families: &[&Family],
    only_rewrites: bool,
    interrupt: &Interrupt,
) -> Result<&'static str, String> {
    let calls = calls::recursive(families);
    if calls.is_empty() {
        return Ok("no axiom is recursive");
    } else if calls.iter().all(is_decreasing) {
        return Ok("every recursive call is smaller than its left side (GHC's conditions)");
    }
    let partial = first_partial(&problem.theory, families, interrupt);
    match partial.map(|site| site.equation(&problem.theory)) {
        None => Ok("every cycle of calls shrinks some argument (size-change termination)"),
        Some(_) if only_rewrites && terminate_plainly(&problem.theory, families, interrupt) => {
            Ok("the axioms terminate on all terms")
        }
        Some(equation) => Err(format!(
            "the {}, `{}`, is not known to make progress",
            problem.cite_axiom(equation),
            problem.printer().brief_equation(equation.sides())
        )),
    }
}

/// A local that applies a family with equations, unless it only names the result with a variable that
/// no local mentions again.
pub(crate) fn feeding_local(problem: &Problem) -> Option<usize> {
    let terms = &problem.terms;
    let sides = || problem.locals.iter().flat_map(|local| [local.sides.0, local.sides.1]);
    let (mut is_active, mut uses) =
        (FxHashMap::<TermId, bool>::default(), FxHashMap::<TermId, usize>::default());
    for term in terms.subterms(sides()) {
        let family = if let Shape::Call(name, _) = terms.shape(term) {
            problem.theory.family(name)
        } else {
            None
        };
        let reduces = family.is_some_and(|family| {
            !family.equations.is_empty() || matches!(family.kind, FamilyKind::Builtin(_))
        });
        is_active
            .insert(term, reduces || terms.children(term).iter().any(|child| is_active[child]));
        terms.children(term).iter().for_each(|&child| *uses.entry(child).or_default() += 1);
    }
    sides().for_each(|side| *uses.entry(side).or_default() += 1);
    problem.locals.iter().position(|local| {
        let sides = [local.sides.0, local.sides.1];
        sides.iter().any(|side| is_active[side])
            && !sides.iter().any(|&side| terms.is_atom(side, Atom::Var) && uses[&side] == 1)
    })
}
