//! Concrete types for the variables of a loop.

use std::collections::VecDeque;

use famsat_kernel::totality::guard::TermList;
use famsat_kernel::totality::system::System;
use famsat_kernel::totality::unfold::fitting;

use crate::eval::step;
use crate::term::{Atom, Pair, Shape, TermId};
use crate::theory::Family;
use crate::theory::kinds::instance_of;

/// Types tried for a variable that must be apart from a pattern.
const MAX_SAMPLES: usize = 8;

/// Steps of narrowing in search of values that meet a loop's assumptions.
const MAX_NARROWINGS: usize = 200;

/// An instance of `start` under which each call reduces to its value.
pub(crate) fn satisfying(
    system: &mut System<'_>,
    start: TermId,
    assumed: &[Pair],
) -> Option<TermId> {
    let (calls, values): (Vec<TermId>, Vec<TermId>) = assumed.iter().copied().unzip();
    let [calls, values] = [calls, values].map(|row| system.terms.list(&row));
    let mut queue = VecDeque::from([(start, calls)]);
    for _ in 0..MAX_NARROWINGS {
        let (start, calls) = queue.pop_front()?;
        if calls == values {
            return Some(named(system, start));
        }
        let all = system.terms.subterms([calls]);
        system.meter.spend(4 * all.len());
        let Some(call) = all.into_iter().find(|&term| system.terms.is_call(term)) else { continue };
        let Shape::Call(name, arguments) = system.terms.shape(call) else { continue };
        let arguments = TermList::from(arguments);
        for (_, mut unifier) in fitting(system.terms, system.theory.family(name)?, &arguments) {
            let resolved =
                [start, calls, call].map(|term| unifier.resolve(system.terms, (term, false)));
            if let [Some(mut start), Some(calls), Some(call)] = resolved
                && let Some((_, result)) = step(system.theory, system.terms, call)
            {
                let mut calls =
                    system.terms.replace(calls, |term| (term == call).then_some(result));
                system.canonical(&mut [&mut start, &mut calls]);
                queue.push_back((start, calls));
            }
        }
    }
    None
}

/// Values for a variable that is an argument of `call`, each with those for the kinds that it needs.
/// Where kinds count, only the types that the equations put there are known to fit.
pub(crate) fn samples(
    system: &mut System<'_>,
    family: &Family,
    call: TermId,
    variable: TermId,
) -> Vec<Vec<Pair>> {
    let terms = &mut *system.terms;
    let argument = terms.children(call).iter().position(|&argument| argument == variable);
    let parts = family
        .equations
        .iter()
        .take(64)
        .flat_map(|equation| equation.template.sources.iter().copied());
    let mut found: Vec<Pair> = parts
        .filter(|&term| matches!(terms.shape(term), Shape::Call(name, _) if name == family.name))
        .filter_map(|model| Some((terms.children(model)[argument?], model)))
        .filter(|&(sample, _)| terms.is_rigid(sample) && !terms.holds_call([sample]))
        .collect();
    found.sort_unstable();
    let kinds = system.theory.layout().kinds(family.name);
    let fit = |(sample, model): Pair| {
        let [own, theirs] = [call, model].map(|term| {
            let kinds = terms.children(term)[..kinds].to_vec();
            terms.list(&kinds)
        });
        let mut values = instance_of(terms, own, theirs)?;
        values.retain(|&(kind, _)| kind != variable);
        values.push((variable, sample));
        Some(values)
    };
    let mut found: Vec<Vec<Pair>> = found.into_iter().filter_map(fit).collect();
    found.dedup();
    found.truncate(MAX_SAMPLES);
    if !system.theory.is_elaborated {
        let plain = [TermId::UNIT, system.terms.atom(Atom::Con, "Int")];
        found.extend(plain.map(|sample| vec![(variable, sample)]));
    }
    found
}

/// The same term, with variables that a reader can tell from the constructors.
pub(crate) fn named(system: &mut System<'_>, root: TermId) -> TermId {
    let terms = &mut *system.terms;
    let candidates = (0..).flat_map(|round: usize| {
        ["x", "y", "z", "u", "v", "w"].map(|letter| format!("{letter}{}", "'".repeat(round)))
    });
    let is_free = |name: &String| {
        [Atom::Con, Atom::Family].iter().all(|&atom| terms.find(Shape::Atom(atom, name)).is_none())
    };
    let names: Vec<(TermId, String)> =
        terms.variables([root]).into_iter().zip(candidates.filter(is_free)).collect();
    let renaming: Vec<(TermId, TermId)> =
        names.into_iter().map(|(old, name)| (old, terms.atom(Atom::Var, &name))).collect();
    terms.substitute((root, root), &renaming).0
}
