//! Why a wanted is refuted or unknown, and why a problem is inconsistent.

use std::cmp::Reverse;

use egg::{Id, Language};
use rustc_hash::{FxHashMap, FxHashSet};

use super::describer::Describer;
use crate::cause::{Cause, Citation};
use crate::solver::closure::convert::Originals;
use crate::solver::closure::decompose::{Refutation, argument_kinds, constructor};
use crate::solver::closure::extract::ids;
use crate::solver::closure::graph::{Gap, Graph, Ids};
use crate::solver::closure::language::Node;
use crate::solver::extensions::lemmas::Lemmas;
use crate::solver::search::rounds::Contradiction;
use crate::term::{Atom, Erasure, Pair, Shape, TermId, Terms};
use crate::theory::Problem;

/// The rules that are named when a limit is reached.
const MAX_CULPRITS: usize = 3;

fn clash(terms: &Terms, left: TermId, right: TermId) -> Cause<TermId> {
    let literals = !terms.is_atom(left, Atom::Con) && !terms.is_atom(right, Atom::Con);
    Cause::Clash { left, right, literals }
}

impl Describer<'_> {
    /// `open` is what is left of the wanted.
    pub fn refutation(&mut self, refutation: Refutation, open: &[Ids]) -> Cause<TermId> {
        match refutation {
            Refutation::Clash(first, second) => {
                let kinds = open.iter().filter_map(|&pair| argument_kinds(self.graph, pair));
                let mut pairs =
                    open.iter().copied().chain(Vec::from_iter(kinds)).chain([(first, second)]);
                pairs.find_map(|pair| self.different_heads(pair)).unwrap_or_else(|| {
                    Cause::NotAnApplication { left: self.term(first), right: self.term(second) }
                })
            }
            Refutation::Occurs(inner, outer) => {
                Cause::Occurs { inner: self.term(inner), outer: self.term(outer) }
            }
            Refutation::Extension => Cause::NoSolution,
            Refutation::Assumption => Cause::AssumptionContradicts,
        }
    }

    fn different_heads(&mut self, classes: Ids) -> Option<Cause<TermId>> {
        let (first, left) = constructor(self.graph, classes.0)?;
        let (second, right) = constructor(self.graph, classes.1)?;
        if first == TermId::TYPE || second == TermId::TYPE {
            let (left, right) = (self.term(classes.0), self.term(classes.1));
            return Some(Cause::Clash { left, right, literals: false });
        } else if first != second {
            return Some(clash(self.terms, first, second));
        }
        let [left, right] =
            [left, right].map(|count| self.graph.analysis.theory.layout().shown(count));
        (left != right).then_some(Cause::Arity { constructor: first, left, right })
    }

    /// Something unread that a call in `sides` or in a local leads to, though no call has met it yet.
    pub fn omission_behind(&self, problem: &Problem, sides: Pair) -> Option<Cause<TermId>> {
        let (theory, terms) = (&problem.theory, &*self.terms);
        let all = [sides].into_iter().chain(problem.locals.iter().map(|local| local.sides));
        let calls = terms.subterms(all.flat_map(|(left, right)| [left, right]));
        let mut seen = FxHashSet::default();
        calls.into_iter().find_map(|application| {
            let Shape::Call(name, _) = terms.shape(application) else { return None };
            if seen.contains(&name) {
                return None;
            }
            let reached = theory.reachable([name].into_iter().collect());
            reached.into_iter().filter(|&name| seen.insert(name)).find_map(|name| {
                let Some(family) = theory.family(name) else {
                    let why = theory.names.unknown.get(&name)?.to_string();
                    return Some(Cause::NotRead { application, why });
                };
                let left_out = family.equations.iter().enumerate().find_map(|(position, own)| {
                    let (equation, why) =
                        (Citation::axiom(family, position), own.left_out()?.to_owned());
                    Some(Cause::LeftOut { application, equation, why })
                });
                let why = || Some(family.incomplete.as_deref()?.to_owned());
                left_out.or_else(|| Some(Cause::NotRead { application, why: why()? }))
            })
        })
    }

    pub fn gap(&mut self, node: Id, gap: Gap) -> Cause<TermId> {
        let application = self.application(node);
        match (gap, self.family(node)) {
            (Gap::TooLarge, _) => Cause::TooLarge { application },
            (Gap::LeftOut(position), Some(family)) => {
                let why = family.equations[position].left_out().unwrap_or_default().to_owned();
                Cause::LeftOut { application, equation: Citation::axiom(family, position), why }
            }
            (Gap::Incomplete, Some(family)) => {
                let why = family.incomplete.as_deref().unwrap_or_default().to_owned();
                Cause::NotRead { application, why }
            }
            _ => {
                let name = self.graph.id_to_node(node).discriminant().0;
                let known = self.graph.analysis.theory.names.unknown.get(&name);
                let why = known
                    .map_or("it is declared where famsat could not read it", |why| why)
                    .to_owned();
                match self.terms.is_generated(name) {
                    true => Cause::UnknownKind { why },
                    false => Cause::Opaque { application, why },
                }
            }
        }
    }
}

pub(super) fn contradiction(
    graph: &Graph,
    terms: &mut Terms,
    contradiction: &Contradiction,
) -> Cause<TermId> {
    let mut originals = Originals::default();
    let (left, right, because) = match *contradiction {
        Contradiction::Clash(first, second) => {
            let left = originals.term(graph, terms, first);
            let right = originals.term(graph, terms, second);
            let is_application = |id: Id| matches!(graph.id_to_node(id), Node::App(_));
            if is_application(first) || is_application(second) {
                (left, right, Cause::NotAnApplication { left, right })
            } else {
                (left, right, clash(terms, left, right))
            }
        }
        Contradiction::Cycle(ref cycle) => {
            let (head, position) = cycle[cycle.len() - 1];
            let inner = originals.term(graph, terms, graph.id_to_node(head).children()[position]);
            let outer = cycle.iter().rev().fold(inner, |inside, &(head, position)| {
                let mut children = [inside; 2];
                let sibling = graph.id_to_node(head).children()[1 - position];
                children[1 - position] = originals.term(graph, terms, sibling);
                terms.app(children[0], children[1])
            });
            (inner, outer, Cause::Occurs { inner, outer })
        }
    };
    Cause::Inconsistent { left, right, because: Some(Box::new(because)) }
}

/// The axioms and lemmas that did the most.
pub(super) fn busiest(graph: &Graph, problem: &Problem) -> Vec<Citation<TermId>> {
    let state = &graph.analysis;
    let mut counts: FxHashMap<(TermId, usize), usize> = FxHashMap::default();
    let firing = |id: Id| graph.id_to_node(id).family().zip(state.fired(id));
    for rule in ids(graph).rev().filter_map(firing).take(state.budget.work.steps.div_ceil(2)) {
        *counts.entry(rule).or_default() += 1;
    }
    let axioms = counts.into_iter().filter_map(|((family, position), count)| {
        let family = state.theory.family(family).filter(|family| !family.equations.is_empty())?;
        Some((count, Citation::axiom(family, position)))
    });
    let unions = state.extensions.get::<Lemmas>().into_iter().flat_map(|lemmas| &lemmas.unions);
    let lemmas = unions.map(|(&position, &count)| (count, Citation::lemma(problem, position)));
    let mut rules: Vec<(usize, Citation<TermId>)> = axioms.chain(lemmas).collect();
    rules.sort_by_key(|(count, rule)| (Reverse(*count), rule.file, rule.line, rule.left));
    rules.into_iter().take(MAX_CULPRITS).map(|(_, rule)| rule).collect()
}
