//! Invents the lemma for an accumulator: `Onto xs '[]` becomes `Onto xs ys`, and small terms are listed until
//! one agrees with that in every test.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::generalise::{Conjecture, generalise};
use crate::eval::Value;
use crate::induction::context::{ProofContext, TermList};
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

type Values = [Value; TESTS];

struct Enumerated {
    term: TermId,
    kind: TermId,
    values: Values,
}

/// A constructor, or a call with `()` for its arguments.
struct Operation {
    head: TermId,
    parameters: TermList,
    result: TermId,
}

/// Each small call in the sides with a constant that a recursive family only passes on, and that made a variable.
pub(crate) fn skeletons(context: &mut ProofContext<'_>, sides: Pair) -> Vec<TermId> {
    let mut calls = context.subterms([sides.0, sides.1]);
    calls.retain(|&term| context.terms.is_call(term) && context.size(term) <= MAX_SKELETON);
    let mut found = Vec::new();
    for &call in &calls {
        let Shape::Call(name, _) = context.terms.shape(call) else { continue };
        let equations =
            context.theory.family(name).into_iter().flat_map(|family| &family.equations);
        let is_recursive = equations.into_iter().any(|equation| {
            context.terms.families([equation.sides().1]).any(|callee| callee == name)
        });
        let read = context.read_positions(name);
        let kinds = context.theory.layout().kinds(name);
        for (position, (constant, kind)) in context.typed_parts(call).into_iter().enumerate() {
            let is_constant =
                context.subterms([constant]).iter().all(|&part| context.terms.is_rigid(part));
            let Some(kind) = kind else { continue };
            if !is_recursive || !is_constant || read.contains(&(kinds + position)) {
                continue;
            }
            let mut parts = context.parts(call);
            parts[position] = context.fresh(kind, &mut context.terms.variables([sides.0, sides.1]));
            let general = context.with_parts(call, &parts);
            for &outer in &calls {
                if context.occurs(call, outer) {
                    found.push(context.substitute(outer, &[(call, general)]));
                }
            }
        }
    }
    found.sort_by_cached_key(|&skeleton| context.size(skeleton));
    found
}

fn operations(
    context: &mut ProofContext<'_>,
    tester: &Tester,
    mut kinds: Vec<TermId>,
) -> Vec<Operation> {
    let mut found = Vec::new();
    for &head in &tester.instances {
        let builtin = Builtin::applied(&context.terms, head).map(|found| found.0);
        if matches!(builtin, None | Some(Builtin::Add | Builtin::Multiply))
            && let Some((parameters, result)) = context.signature(head).cloned()
        {
            kinds.push(result);
            found.push(Operation { head, parameters, result });
        }
    }
    kinds.sort_unstable();
    kinds.dedup();
    for result in kinds {
        let alternatives = context.alternatives(result).unwrap_or_default();
        let constructors = alternatives.iter().filter(|head| head.0 != Builtin::Add.name());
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
    levels: &[Vec<Enumerated>],
    parameters: &[TermId],
    size: usize,
) -> Vec<SmallVec<[(usize, usize); 4]>> {
    let Some((&kind, later)) = parameters.split_first() else {
        return if size == 0 { vec![SmallVec::new()] } else { Vec::new() };
    };
    let mut found = Vec::new();
    for first in 1..=size.saturating_sub(later.len()) {
        let rests = choices(levels, later, size - first);
        for (position, _) in
            levels[first].iter().enumerate().filter(|(_, entry)| entry.kind == kind)
        {
            let room = FOR_ACCUMULATORS.tries - found.len();
            found.extend(
                rests.iter().take(room).map(|rest| {
                    [(first, position)].into_iter().chain(rest.iter().copied()).collect()
                }),
            );
        }
    }
    found
}

fn all_tests(mut value: impl FnMut(usize) -> Option<Value>) -> Option<Values> {
    (0..TESTS).map(&mut value).collect::<Option<SmallVec<Values>>>()?.into_inner().ok()
}

impl Operation {
    fn evaluate(
        &self,
        context: &mut ProofContext<'_>,
        tester: &mut Tester,
        arguments: &[&Enumerated],
    ) -> Option<Values> {
        if let Some((name, kinds)) = tester.head(context, self.head) {
            return all_tests(|test| {
                let mut all = kinds.clone();
                all.extend(arguments.iter().map(|entry| entry.values[test]));
                tester.call(context, name, &all)
            });
        }
        let function = tester.constant(context, self.head)?;
        let kinds = tester.constants(context, &self.parameters)?;
        context.meter.spend(TESTS);
        all_tests(|test| {
            let fields =
                kinds.iter().zip(arguments).map(|(&kind, entry)| [kind, entry.values[test]]);
            let all: SmallVec<[Value; 8]> = fields.flatten().collect();
            Some(tester.calculator.apply(function, &all))
        })
    }

    fn term(&self, context: &mut ProofContext<'_>, arguments: &[&Enumerated]) -> TermId {
        let parts: TermList = arguments.iter().map(|entry| entry.term).collect();
        if context.terms.is_call(self.head) {
            return context.with_parts(self.head, &parts);
        }
        construct(&mut context.terms, self.head, self.parameters.iter().copied().zip(parts))
    }
}

/// The smallest other terms that the skeleton seems to equal. A seed counts as one symbol.
pub(crate) fn synthesise(
    context: &mut ProofContext<'_>,
    tester: &mut Tester,
    skeleton: TermId,
    seeds: &[TermId],
    reach: Reach,
) -> Option<Vec<Conjecture>> {
    tester.tidy(context);
    let mut entry = |context: &mut ProofContext<'_>, term: TermId| {
        Some(Enumerated {
            term,
            kind: context.kind(term)?,
            values: all_tests(|test| tester.value(context, term, Test::Numbered(test as u32)))?,
        })
    };
    let target = entry(context, skeleton)?;
    let mut variables = context.subterms([skeleton]);
    variables.retain(|&term| context.terms.is_atom(term, Atom::Var));
    if variables.len() > MAX_VARIABLES {
        return None;
    }
    let leaves = variables.into_iter().chain(seeds.iter().copied());
    let leaves: Vec<Enumerated> = leaves.map(|leaf| entry(context, leaf)).collect::<Option<_>>()?;
    let operations = operations(context, tester, leaves.iter().map(|entry| entry.kind).collect());
    let mut seen: FxHashSet<(TermId, Values)> =
        leaves.iter().map(|entry| (entry.kind, entry.values)).collect();
    let same =
        leaves.iter().filter(|leaf| (leaf.kind, leaf.values) == (target.kind, target.values));
    let mut found: Vec<Conjecture> =
        same.filter_map(|leaf| generalise(context, tester, &[], (skeleton, leaf.term))).collect();
    let mut levels = vec![Vec::new(), leaves];
    let mut tries = 0;
    for size in 1..=reach.size {
        levels.resize_with(size + 1, Vec::new);
        for operation in &operations {
            for choice in choices(&levels, &operation.parameters, size - 1) {
                tries += 1;
                if tries > reach.tries || found.len() == MAX_ANSWERS || context.meter.is_exhausted()
                {
                    return Some(found);
                }
                let arguments: SmallVec<[&Enumerated; 4]> =
                    choice.iter().map(|&(size, position)| &levels[size][position]).collect();
                let Some(values) = operation.evaluate(context, tester, &arguments) else {
                    continue;
                };
                let is_answer = (operation.result, values) == (target.kind, target.values);
                if is_answer || seen.insert((operation.result, values)) {
                    let term = operation.term(context, &arguments);
                    drop(arguments);
                    if !is_answer {
                        levels[size].push(Enumerated { term, kind: operation.result, values });
                    } else if term != skeleton {
                        found.extend(generalise(context, tester, &[], (skeleton, term)));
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
