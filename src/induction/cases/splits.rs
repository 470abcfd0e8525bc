//! What the stuck calls of a case wait for.

use rustc_hash::FxHashMap;

use super::closure::Closure;
use crate::induction::context::{ProofContext, TermList};
use crate::term::{Atom, Pair, Shape, TermId};
use crate::theory::{Builtin, Law, Symbol, is_apart, kept_apart};

/// The forms of each side whose calls count.
const FORMS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Split {
    /// A term and its kind.
    On(TermId, TermId),
    Compare(TermId, TermId),
}

#[derive(Default)]
pub(crate) struct Demands {
    /// Splits that cannot go on for ever, such as that on the condition of an `If`.
    pub conditions: Vec<Split>,
    /// The most promising first.
    pub variables: Vec<Split>,
    /// How many of those would let a call go on that has begun to match.
    pub urgent: usize,
    /// Other calls that a pattern looks at.
    pub calls: Vec<Split>,
}

enum Obstacle {
    /// The term, the pattern for it, and whether part of the patterns has matched.
    Unknown(TermId, TermId, bool),
    Unequal(TermId, TermId),
}

/// The first thing that keeps the arguments from matching.
fn obstacle(
    context: &ProofContext<'_>,
    patterns: &[TermId],
    arguments: &[TermId],
) -> Option<Obstacle> {
    let terms = &context.terms;
    let pairs = patterns.iter().copied().zip(arguments.iter().copied());
    let mut stack: Vec<(Pair, bool)> = pairs.rev().map(|pair| (pair, false)).collect();
    let mut bound: FxHashMap<TermId, TermId> = FxHashMap::default();
    let mut unequal = None;
    let mut unknown = None;
    let mut has_begun = false;
    while let Some(((pattern, term), is_repeat)) = stack.pop() {
        if !is_repeat && terms.is_atom(pattern, Atom::Var) {
            let earlier = *bound.entry(pattern).or_insert(term);
            if earlier != term {
                stack.push(((earlier, term), true));
            }
        } else if let (Shape::App(f, x), Shape::App(g, y)) =
            (terms.shape(pattern), terms.shape(term))
        {
            has_begun |= !is_repeat;
            stack.extend([((x, y), is_repeat), ((f, g), is_repeat)]);
        } else if is_repeat && pattern != term {
            unequal = unequal.or(Some(Obstacle::Unequal(pattern, term)));
        } else if !is_repeat && !terms.is_rigid(term) {
            unknown = unknown.or(Some((term, pattern)));
        }
    }
    unknown.map(|(term, pattern)| Obstacle::Unknown(term, pattern, has_begun)).or(unequal)
}

fn obstacles(context: &mut ProofContext<'_>, call: TermId, distinct: &[Pair]) -> Vec<Obstacle> {
    context.meter.spend(16);
    let terms = &context.terms;
    let Shape::Call(name, arguments) = terms.shape(call) else { return Vec::new() };
    let Some(family) = context.theory.family(name) else { return Vec::new() };
    let fitting =
        family.index.unifying(arguments, |term| Symbol::of(terms, term)).into_iter().take(8);
    let patterns =
        fitting.map(|position| terms.children(family.equations[position as usize].sides().0));
    patterns
        .filter(|patterns| !is_apart(terms, patterns, arguments, distinct))
        .filter_map(|patterns| obstacle(context, patterns, arguments))
        .collect()
}

impl Demands {
    /// `ages` has the variables of the case, the oldest first.
    pub fn of(context: &mut ProofContext<'_>, closure: &Closure<'_>, ages: &[TermId]) -> Self {
        let [left, right] = [0, 1].map(|side| closure.simplest(context, side, FORMS));
        let rules = || closure.facts.rules.keys().copied();
        let distinct: Vec<Pair> =
            rules().filter_map(|call| kept_apart(&context.terms, call)).collect();
        let values = closure.facts.rules.values().map(|rule| rule.right);
        let facts = rules().chain(values).chain(closure.wishes.iter().map(|wish| wish.0));
        let groups: [Vec<TermId>; 3] =
            [vec![left[0], right[0]], [&left[1..], &right[1..]].concat(), facts.collect()];
        let mut demands = Self::default();
        let mut ranked = Vec::new();
        for (group, roots) in groups.into_iter().enumerate() {
            for call in context.subterms(roots) {
                for (order, obstacle) in obstacles(context, call, &distinct).into_iter().enumerate()
                {
                    let (term, pattern, has_begun) = match obstacle {
                        Obstacle::Unequal(first, second) => {
                            demands.conditions.push(Split::Compare(first, second));
                            continue;
                        }
                        Obstacle::Unknown(term, pattern, has_begun) => {
                            (context.offset(term).0, pattern, has_begun)
                        }
                    };
                    let Some(kind) = context.kind(term) else { continue };
                    let split = Split::On(term, kind);
                    let age = ages.iter().position(|&variable| variable == term);
                    if context.alternatives(kind).is_none() {
                        if context.terms.variables([pattern]).is_empty() {
                            demands.conditions.push(Split::Compare(term, pattern));
                        }
                    } else if context.is_flat(kind) {
                        demands.conditions.push(split);
                    } else if let Some(age) = age {
                        ranked.push(((!has_begun || group == 2, group, order > 0, age), split));
                    } else {
                        demands.calls.push(split);
                    }
                }
            }
        }
        demands.conditions.retain(|split| !matches!(*split, Split::Compare(left, right) if distinct.contains(&(left, right))));
        ranked.sort_by_key(|&(rank, _)| rank);
        for ((is_idle, ..), split) in ranked {
            if !demands.variables.contains(&split) {
                demands.variables.push(split);
                demands.urgent += usize::from(!is_idle);
            }
        }
        if demands.variables.is_empty() && demands.conditions.is_empty() {
            demands.add_idle_variables(context, [left[0], right[0]]);
        }
        demands
    }

    /// A premise may be taken apart only by a lemma, so that no pattern waits for the variable.
    pub fn add_all(&mut self, context: &mut ProofContext<'_>, law: &Law) {
        for &(variable, kind) in &law.variables {
            let split = Split::On(variable, kind);
            if context.alternatives(kind).is_some()
                && !context.is_flat(kind)
                && !self.variables.contains(&split)
            {
                self.variables.push(split);
            }
        }
    }

    /// Where no pattern waits: a side that is a variable, and the operands of arithmetic.
    fn add_idle_variables(&mut self, context: &mut ProofContext<'_>, sides: [TermId; 2]) {
        let terms = &context.terms;
        let applied =
            terms.subterms(sides).into_iter().filter_map(|term| Builtin::applied(terms, term));
        let mut variables: TermList =
            sides.into_iter().chain(applied.flat_map(|found| found.1)).collect();
        variables.retain(|term| terms.is_atom(*term, Atom::Var));
        variables.dedup();
        for variable in variables {
            let kind = context.kind_of_variable(variable);
            if context.is_flat(kind) {
                self.conditions.push(Split::On(variable, kind));
            } else if kind == context.goals.kinds.natural {
                self.variables.push(Split::On(variable, kind));
            }
        }
    }
}
