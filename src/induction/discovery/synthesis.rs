//! Invents the lemma for an accumulator: `Onto xs '[]` becomes `Onto xs ys`, and small terms are listed until
//! one agrees with that in every test.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::generalise::{Conjecture, generalise};
use crate::eval::Datum;
use crate::induction::desk::{Desk, Row};
use crate::induction::testing::tester::{Test, Tester};
use crate::term::{Atom, Pair, Shape, TermId};
use crate::theory::Builtin;
use crate::theory::kinds::construct;

const TESTS: usize = 8;
const MAX_VARIABLES: usize = 4;
/// The size of a term whose constant is made a variable.
const MAX_SKELETON: u32 = 9;
const MAX_ANSWERS: usize = 2;

/// The size of the terms that are listed, and their number.
#[derive(Clone, Copy)]
pub(crate) struct Reach {
    pub size: usize,
    pub tries: usize,
}

pub(crate) const FOR_ACCUMULATORS: Reach = Reach { size: 6, tries: 12_000 };

type Values = [Datum; TESTS];

struct Entry {
    term: TermId,
    kind: TermId,
    values: Values,
}

/// A constructor, or a call with `()` for its arguments.
struct Operation {
    head: TermId,
    parameters: Row,
    result: TermId,
}

/// Each small call in the sides with a constant that a recursive family only passes on, and that made a variable.
pub(crate) fn skeletons(desk: &mut Desk<'_>, sides: Pair) -> Vec<TermId> {
    let mut calls = desk.shown([(sides.0, None), (sides.1, None)]);
    calls.retain(|&(term, _)| desk.terms.is_call(term) && desk.size(term) <= MAX_SKELETON);
    let mut found = Vec::new();
    for &(call, _) in &calls {
        let Shape::Call(name, _) = desk.terms.shape(call) else { continue };
        let equations = desk.theory.family(name).into_iter().flat_map(|family| &family.equations);
        let is_recursive = equations
            .into_iter()
            .any(|equation| desk.terms.families([equation.sides().1]).any(|callee| callee == name));
        let read = desk.read_positions(name);
        let kinds = desk.theory.layout().kinds(name);
        for (position, (constant, kind)) in desk.typed_parts(call).into_iter().enumerate() {
            let is_constant =
                desk.shown([(constant, kind)]).iter().all(|&(part, _)| desk.terms.is_rigid(part));
            let Some(kind) = kind else {
                continue;
            };
            if !is_recursive || !is_constant || read.contains(&(kinds + position)) {
                continue;
            }
            let mut parts = desk.parts(call);
            parts[position] = desk.fresh(kind, &mut desk.terms.variables([sides.0, sides.1]));
            let general = desk.with_parts(call, &parts);
            let outer: Vec<TermId> =
                calls.iter().map(|own| own.0).filter(|&outer| desk.occurs(call, outer)).collect();
            found.extend(outer.into_iter().map(|outer| desk.substitute(outer, &[(call, general)])));
        }
    }
    found.sort_by_cached_key(|&skeleton| desk.size(skeleton));
    found
}

fn operations(desk: &mut Desk<'_>, tester: &Tester, mut kinds: Vec<TermId>) -> Vec<Operation> {
    let mut found = Vec::new();
    for &head in &tester.instances {
        let builtin = Builtin::applied(&desk.terms, head).map(|found| found.0);
        if matches!(builtin, None | Some(Builtin::Add | Builtin::Multiply))
            && let Some((parameters, result)) = desk.signature(head).cloned()
        {
            kinds.push(result);
            found.push(Operation { head, parameters, result });
        }
    }
    kinds.sort_unstable();
    kinds.dedup();
    for result in kinds {
        let alternatives = desk.alternatives(result).unwrap_or_default();
        let constructors = alternatives.iter().filter(|own| own.0 != Builtin::Add.name());
        found.extend(constructors.map(|(head, parameters)| Operation {
            head: *head,
            parameters: parameters.clone(),
            result,
        }));
    }
    found
}

/// The ways to give the parameters entries whose sizes add up to `size`, as sizes and positions.
fn choices(
    levels: &[Vec<Entry>],
    parameters: &[TermId],
    size: usize,
) -> Vec<SmallVec<[(usize, usize); 4]>> {
    let Some((&kind, later)) = parameters.split_first() else {
        return if size == 0 { vec![SmallVec::new()] } else { Vec::new() };
    };
    let mut found = Vec::new();
    for own in 1..=size.saturating_sub(later.len()) {
        let rests = choices(levels, later, size - own);
        for (position, _) in levels[own].iter().enumerate().filter(|(_, entry)| entry.kind == kind)
        {
            let room = FOR_ACCUMULATORS.tries - found.len();
            found.extend(
                rests.iter().take(room).map(|rest| {
                    [(own, position)].into_iter().chain(rest.iter().copied()).collect()
                }),
            );
        }
    }
    found
}

fn all_tests(mut value: impl FnMut(usize) -> Option<Datum>) -> Option<Values> {
    (0..TESTS).map(&mut value).collect::<Option<SmallVec<Values>>>()?.into_inner().ok()
}

impl Operation {
    fn evaluate(
        &self,
        desk: &mut Desk<'_>,
        tester: &mut Tester,
        arguments: &[&Entry],
    ) -> Option<Values> {
        if let Some((name, kinds)) = tester.head(desk, self.head) {
            return all_tests(|test| {
                let all: SmallVec<[Datum; 8]> = kinds
                    .iter()
                    .copied()
                    .chain(arguments.iter().map(|entry| entry.values[test]))
                    .collect();
                tester.call(desk, name, &all)
            });
        }
        let function = tester.constant(desk, self.head)?;
        let kinds: SmallVec<[Datum; 4]> = self
            .parameters
            .iter()
            .map(|&kind| tester.constant(desk, kind))
            .collect::<Option<_>>()?;
        desk.work += TESTS;
        all_tests(|test| {
            let all: SmallVec<[Datum; 8]> = kinds
                .iter()
                .zip(arguments)
                .flat_map(|(&kind, entry)| [kind, entry.values[test]])
                .collect();
            Some(tester.apply(function, &all))
        })
    }

    fn term(&self, desk: &mut Desk<'_>, arguments: &[&Entry]) -> TermId {
        let parts: Row = arguments.iter().map(|entry| entry.term).collect();
        match desk.terms.is_call(self.head) {
            true => desk.with_parts(self.head, &parts),
            false => {
                construct(&mut desk.terms, self.head, self.parameters.iter().copied().zip(parts))
            }
        }
    }
}

/// The smallest other terms that the skeleton seems to equal. A seed counts as one symbol.
pub(crate) fn synthesise(
    desk: &mut Desk<'_>,
    tester: &mut Tester,
    skeleton: TermId,
    seeds: &[TermId],
    reach: Reach,
) -> Option<Vec<Conjecture>> {
    tester.tidy(desk);
    let mut entry = |desk: &mut Desk<'_>, term: TermId| {
        Some(Entry {
            term,
            kind: desk.kind(term)?,
            values: all_tests(|test| tester.value(desk, term, Test::Numbered(test as u32)))?,
        })
    };
    let target = entry(desk, skeleton)?;
    let mut variables = desk.shown([(skeleton, None)]);
    variables.retain(|&(term, _)| desk.terms.is_atom(term, Atom::Var));
    if variables.len() > MAX_VARIABLES {
        return None;
    }
    let leaves = variables.into_iter().map(|(variable, _)| variable).chain(seeds.iter().copied());
    let leaves: Vec<Entry> = leaves.map(|leaf| entry(desk, leaf)).collect::<Option<_>>()?;
    let operations = operations(desk, tester, leaves.iter().map(|entry| entry.kind).collect());
    let mut seen: FxHashSet<(TermId, Values)> =
        leaves.iter().map(|entry| (entry.kind, entry.values)).collect();
    let same =
        leaves.iter().filter(|leaf| (leaf.kind, leaf.values) == (target.kind, target.values));
    let mut found: Vec<Conjecture> =
        same.filter_map(|leaf| generalise(desk, tester, &[], (skeleton, leaf.term))).collect();
    let mut levels = vec![Vec::new(), leaves];
    let mut tries = 0;
    for size in 1..=reach.size {
        levels.resize_with(size + 1, Vec::new);
        for operation in &operations {
            for choice in choices(&levels, &operation.parameters, size - 1) {
                tries += 1;
                if tries > reach.tries || found.len() == MAX_ANSWERS || desk.is_exhausted() {
                    return Some(found);
                }
                let arguments: SmallVec<[&Entry; 4]> =
                    choice.iter().map(|&(size, position)| &levels[size][position]).collect();
                let Some(values) = operation.evaluate(desk, tester, &arguments) else { continue };
                let is_answer = (operation.result, values) == (target.kind, target.values);
                if is_answer || seen.insert((operation.result, values)) {
                    let term = operation.term(desk, &arguments);
                    drop(arguments);
                    match is_answer {
                        true => found.extend(
                            (term != skeleton)
                                .then(|| generalise(desk, tester, &[], (skeleton, term)))
                                .flatten(),
                        ),
                        false => levels[size].push(Entry { term, kind: operation.result, values }),
                    }
                }
            }
        }
        if !found.is_empty() {
            break;
        }
    }
    Some(found)
}
