//! Guesses the values of unification variables from equations. Each guess must still be proved.

use dashu_int::IBig;

use super::expressions::normal::{Context, operation};
use super::expressions::polynomial::{Polynomial, quotient};
use super::quota::Exhausted;
use crate::term::{Atom, Pair, TermId, Terms};
use crate::theory::{Builtin, Relation, Sign};

/// The work that guessing may take.
const ALLOWANCE: usize = 50_000;

/// Unification variables, each with a term that it might have to equal; the nicest first.
pub(crate) fn candidates(context: &mut Context<'_>, equations: &[Pair]) -> Vec<Pair> {
    context.quota.allow(ALLOWANCE);
    let mut found = Vec::new();
    for is_loose in [true, false] {
        // What was found before the work ran out is still worth trying.
        let _ = guess(context, equations, is_loose, &mut found);
    }
    found
}

/// If `is_loose`, subtraction is taken to be that of the integers, so that more cancels.
fn guess(
    context: &mut Context<'_>,
    equations: &[Pair],
    is_loose: bool,
    found: &mut Vec<Pair>,
) -> Result<(), Exhausted> {
    let mut rows = Vec::new();
    for &(left, right) in equations {
        let row = context.gap(Relation::new(left, Sign::Equal, right))?;
        rows.push(if is_loose { loosened(context, row)? } else { row });
    }
    triangulate(context, &mut rows)?;
    while let Some(row) = rows.pop() {
        let mut unknowns: Vec<TermId> =
            row.atoms().filter(|&atom| context.terms.holds_meta([atom])).collect();
        unknowns.sort_unstable();
        unknowns.dedup();
        context.quota.spend(row.size() * (1 + unknowns.len()))?;
        for &atom in unknowns.iter().rev() {
            let Some(value) = isolate(context, &row, atom, unknowns.len() == 1)? else { continue };
            if let Some((inner, value)) = invert(context.terms, atom, value) {
                rows.push(context.gap(Relation::new(inner, Sign::Equal, value))?);
            } else if context.terms.is_atom(atom, Atom::Meta) && !found.contains(&(atom, value)) {
                found.push((atom, value));
            }
        }
    }
    Ok(())
}

fn loosened(context: &mut Context<'_>, mut row: Polynomial) -> Result<Polynomial, Exhausted> {
    let difference = |terms: &Terms, atom: TermId| match operation(terms, atom)? {
        (Builtin::Subtract, operands) => Some((atom, operands)),
        _ => None,
    };
    loop {
        let Some((atom, [a, b])) = row.atoms().find_map(|atom| difference(context.terms, atom))
        else {
            return Ok(row);
        };
        let value = context.gap(Relation::new(b, Sign::Equal, a))?;
        let change = Polynomial::monomial(&[atom]).minus(&value);
        row = row.minus(&context.multiply(&row.cofactor(&[atom]), &change)?);
    }
}

/// Takes each variable out of all rows but one, where its coefficients are numbers.
fn triangulate(context: &mut Context<'_>, rows: &mut [Polynomial]) -> Result<(), Exhausted> {
    for position in 0..rows.len() {
        let pivot = rows[position].clone();
        let is_variable = |monomial: &[TermId]| {
            monomial.len() == 1 && context.terms.is_atom(monomial[0], Atom::Meta)
        };
        let Some((variable, weight)) = pivot.terms().iter().find(|term| is_variable(&term.0))
        else {
            continue;
        };
        for (_, row) in rows.iter_mut().enumerate().filter(|&(other, _)| other != position) {
            let coefficient = row.coefficient(variable);
            context.quota.spend(1)?;
            if !coefficient.is_zero() {
                *row = row.scaled(weight, &[]).chain(pivot.scaled(&-coefficient, &[])).collect();
                context.admit(row)?;
            }
        }
    }
    Ok(())
}

/// The value of `atom` at which `row` is 0. Beside other unknowns, only a plain sum counts as one.
fn isolate(
    context: &mut Context<'_>,
    row: &Polynomial,
    atom: TermId,
    is_alone: bool,
) -> Result<Option<TermId>, Exhausted> {
    let mut divisor = row.cofactor(&[atom]);
    let mut dividend = context.multiply(&divisor, &Polynomial::monomial(&[atom]))?.minus(row);
    if !divisor.is_natural() {
        divisor = divisor.negated();
        dividend = dividend.negated();
    }
    if !divisor.is_natural() || divisor.atoms().any(|other| other == atom) {
        return Ok(None);
    }
    let exact = divide(context, &dividend, &divisor)?;
    if !is_alone && !exact.as_ref().is_some_and(Polynomial::is_natural) {
        return Ok(None);
    }
    let terms = &mut *context.terms;
    Ok(Some(match exact {
        Some(value) => difference(terms, &value),
        None => {
            let operands = [difference(terms, &dividend), divisor.to_term(terms)];
            Builtin::Div.call(terms, operands)
        }
    }))
}

/// The quotient, if the division leaves nothing.
fn divide(
    context: &mut Context<'_>,
    dividend: &Polynomial,
    divisor: &Polynomial,
) -> Result<Option<Polynomial>, Exhausted> {
    let leading = |polynomial: &Polynomial| {
        polynomial.terms().iter().max_by_key(|term| (term.0.len(), &term.0)).cloned()
    };
    let Some((lead, weight)) = leading(divisor) else { return Ok(None) };
    let mut rest = dividend.clone();
    let mut terms: Vec<(_, IBig)> = Vec::new();
    while let Some((monomial, coefficient)) = leading(&rest) {
        let Some(factor) = quotient(&monomial, &lead) else {
            return Ok(None);
        };
        if !(&coefficient % &weight).is_zero() {
            return Ok(None);
        }
        let term = (factor, coefficient / &weight);
        context.quota.spend(rest.size())?;
        rest = rest.minus(&divisor.scaled(&term.1, &term.0).collect());
        terms.push(term);
    }
    Ok(Some(terms.into_iter().collect()))
}

fn difference(terms: &mut Terms, polynomial: &Polynomial) -> TermId {
    let [plus, minus] = polynomial.sides().map(|side| side.to_term(terms));
    if polynomial.is_natural() { plus } else { Builtin::Subtract.call(terms, [plus, minus]) }
}

/// From `atom = value`, an equation for the operand of `atom` that holds the variable.
fn invert(terms: &mut Terms, atom: TermId, value: TermId) -> Option<Pair> {
    let (builtin, [a, b]) = operation(terms, atom)?;
    match operation(terms, value) {
        Some((same, [x, y])) if same == builtin && a == x => Some((b, y)),
        Some((same, [x, y])) if same == builtin && b == y => Some((a, x)),
        _ if builtin == Builtin::Power && !terms.holds_meta([a]) => {
            Some((b, Builtin::FLog.call(terms, [a, value])))
        }
        _ if builtin == Builtin::Subtract && !terms.holds_meta([b]) => {
            Some((a, Builtin::Add.call(terms, [value, b])))
        }
        _ if matches!(builtin, Builtin::Max | Builtin::Min) => {
            Some((if terms.holds_meta([a]) { a } else { b }, value))
        }
        _ => None,
    }
}
