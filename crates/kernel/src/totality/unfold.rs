//! Replaces dependencies by more telling ones that allow the same endless chains.
//!
//! Each function returns `None` where it would change nothing, or grow the component too much.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::smallvec;

use super::dependency::Dependency;
use super::graph::{joint_guards, meet, resolve};
use super::guard::{Guard, TermList, Test, are_contradictory, guards_of};
use super::system::{System, Uncovered};
use crate::term::{Atom, Part, Shape, TermId, Terms};
use crate::theory::{Builtin, Calls, Family, FamilyKind, Symbol, Unifier};

const MAX_DEPENDENCIES: usize = 160;
const MAX_SYMBOLS: u64 = 300;

/// The first call among `arguments` whose value the unifier had to choose.
pub fn forced_call(terms: &Terms, unifier: &mut Unifier, arguments: &[TermId]) -> Option<TermId> {
    let mut calls =
        terms.subterms(arguments.iter().copied()).into_iter().filter(|&term| terms.is_call(term));
    calls.find(|&call| unifier.find((call, false)) != (call, false))
}

/// The position of each equation that might fit, with its unifier.
pub fn fitting(terms: &Terms, family: &Family, arguments: &[TermId]) -> Vec<(usize, Unifier)> {
    let fits = |position: u32| {
        let equation = Some(&family.equations[position as usize])
            .filter(|equation| equation.left_out().is_none())?;
        let unifier =
            Unifier::unify(terms, arguments, terms.children(equation.sides().0), Calls::Variables)?;
        Some((position as usize, unifier))
    };
    family
        .index
        .unifying(arguments, |term| Symbol::of(terms, term))
        .into_iter()
        .filter_map(fits)
        .collect()
}

/// Drops those that cannot happen and those that repeat.
pub fn tidy(system: &mut System<'_>, dependencies: Vec<Dependency>) -> Option<Vec<Dependency>> {
    let mut kept: IndexSet<Dependency, FxBuildHasher> = IndexSet::default();
    for mut dependency in dependencies {
        if kept.len() > MAX_DEPENDENCIES
            || dependency.terms_mut().any(|term| system.terms.measure(*term).0 > MAX_SYMBOLS)
        {
            return None;
        } else if !are_contradictory(system, &dependency.guards) {
            system.canonical(&mut dependency.terms_mut().collect::<Vec<_>>());
            kept.insert(dependency);
        }
    }
    Some(kept.into_iter().collect())
}

fn with_result(
    terms: &mut Terms,
    mut dependency: Dependency,
    call: TermId,
    result: TermId,
) -> Dependency {
    for argument in &mut dependency.arguments {
        *argument = terms.replace(*argument, |term| (term == call).then_some(result));
    }
    dependency
}

/// Splits each dependency by the ways in which one of its calls may reduce: one that the next dependency
/// looks at, or failing that any.
pub fn narrow(system: &mut System<'_>, component: &[Dependency]) -> Option<Vec<Dependency>> {
    let terms = &*system.terms;
    let looked_at = |first: &Dependency| {
        component.iter().find_map(|second| {
            forced_call(terms, &mut meet(terms, first, second)?, &first.arguments)
        })
    };
    let any = |first: &Dependency| {
        terms
            .subterms(first.arguments.iter().copied())
            .into_iter()
            .find(|&term| terms.is_call(term))
    };
    if component.len() > MAX_DEPENDENCIES {
        return None;
    }
    let mut calls: Vec<Option<TermId>> = component.iter().map(looked_at).collect();
    if calls.iter().all(Option::is_none) {
        calls = component.iter().map(any).collect();
    }
    let mut all = Vec::new();
    let mut has_changed = false;
    for (dependency, call) in component.iter().zip(calls) {
        let found = call.and_then(|call| cases(system, dependency, call));
        has_changed |= found.is_some();
        all.extend(found.unwrap_or_else(|| vec![dependency.clone()]));
    }
    has_changed.then(|| tidy(system, all))?
}

fn cases(
    system: &mut System<'_>,
    dependency: &Dependency,
    mut call: TermId,
) -> Option<Vec<Dependency>> {
    let theory = system.theory;
    let mut found = loop {
        let Shape::Call(name, arguments) = system.terms.shape(call) else { return None };
        let arguments = TermList::from(arguments);
        let family = theory.family(name)?;
        if let FamilyKind::Builtin(builtin) = family.kind {
            break (builtin.is_comparison() && family.equations.is_empty())
                .then(|| outcomes(system, dependency, builtin, call))?;
        }
        let mut equations = fitting(system.terms, family, &arguments);
        match equations
            .iter_mut()
            .find_map(|(_, unifier)| forced_call(system.terms, unifier, &arguments))
        {
            Some(inner) => call = inner,
            None if system.uncovered == Uncovered::AnyValue && !has_catch_all(family) => {
                return None;
            }
            None => break by_equations(system, dependency, call, family, equations)?,
        }
    };
    if system.uncovered == Uncovered::Stuck {
        let value = system.terms.generated(Atom::Var, "stuck");
        let mut stuck = with_result(system.terms, dependency.clone(), call, value);
        stuck.guards.push(Guard { test: Test::Stuck, terms: smallvec![value] });
        found.push(stuck);
    }
    Some(found)
}

fn has_catch_all(family: &Family) -> bool {
    family.equations.last().is_some_and(|last| {
        let template = &last.template;
        template.left == family.arity
            && template.parts[..template.left].iter().all(|part| matches!(part, Part::Var(_)))
    })
}

fn outcomes(
    system: &mut System<'_>,
    dependency: &Dependency,
    comparison: Builtin,
    call: TermId,
) -> Vec<Dependency> {
    let operands = TermList::from(system.terms.children(call));
    let upwards = |test: Test| Guard { test, terms: operands.clone() };
    let downwards = |test: Test| Guard { test, terms: operands.iter().rev().copied().collect() };
    let case = |&outcome: &TermId| {
        let mut case = with_result(system.terms, dependency.clone(), call, outcome);
        case.guards.extend(match outcome {
            TermId::TRUE => vec![upwards(Test::AtMost)],
            TermId::LT => vec![upwards(Test::Less)],
            TermId::EQ => vec![upwards(Test::AtMost), downwards(Test::AtMost)],
            _ => vec![downwards(Test::Less)],
        });
        case
    };
    comparison.outcomes().iter().map(case).collect()
}

fn by_equations(
    system: &mut System<'_>,
    dependency: &Dependency,
    call: TermId,
    family: &Family,
    equations: Vec<(usize, Unifier)>,
) -> Option<Vec<Dependency>> {
    let has_inner_calls = system.terms.holds_call(system.terms.children(call).iter().copied());
    let mut found = Vec::new();
    for (position, mut unifier) in equations {
        let own = guards_of(system, family, position);
        let mut case = || {
            let instance = Dependency {
                patterns: resolve(system, &mut unifier, &dependency.patterns, false)?,
                arguments: resolve(system, &mut unifier, &dependency.arguments, false)?,
                guards: joint_guards(system, &mut unifier, [&dependency.guards, &own])?,
                ..*dependency
            };
            let call = unifier.resolve(system.terms, (call, false))?;
            let result =
                unifier.resolve(system.terms, (family.equations[position].sides().1, true))?;
            Some(with_result(system.terms, instance, call, result))
        };
        match case() {
            Some(case) if !system.terms.holds_call(case.patterns.iter().copied()) => {
                found.push(case)
            }
            None if !has_inner_calls => {}
            _ => return None,
        }
    }
    Some(found)
}

/// Takes two calls at a time: through one family that does not call itself, or else through every one.
pub fn chain(system: &mut System<'_>, component: &[Dependency]) -> Option<Vec<Dependency>> {
    if component.len() > MAX_DEPENDENCIES {
        return None;
    }
    let is_recursive =
        |family: TermId| component.iter().any(|other| other.from == family && other.to == family);
    // A helper mostly takes its caller's arguments and more.
    let helper = component
        .iter()
        .filter(|dependency| !is_recursive(dependency.from))
        .max_by_key(|dependency| (dependency.patterns.len(), dependency.from))
        .map(|dependency| dependency.from);
    let mut all = Vec::new();
    for first in component.iter().filter(|first| Some(first.from) != helper) {
        if helper.is_some_and(|helper| first.to != helper) {
            all.push(first.clone());
            continue;
        }
        for second in component {
            let Some(mut unifier) = meet(system.terms, first, second) else { continue };
            let both = Dependency {
                patterns: resolve(system, &mut unifier, &first.patterns, false)?,
                to: second.to,
                arguments: resolve(system, &mut unifier, &second.arguments, true)?,
                guards: joint_guards(system, &mut unifier, [&first.guards, &second.guards])?,
                ..*first
            };
            if system.terms.holds_call(both.patterns.iter().copied())
                || all.len() > MAX_DEPENDENCIES
            {
                return None;
            }
            all.push(both);
        }
    }
    tidy(system, all)
}
