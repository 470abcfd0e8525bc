//! Looks for a loop by narrowing: a left side is reduced, and made more specific wherever a step needs that.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use famsat_kernel::totality::dependency::Dependency;
use famsat_kernel::totality::guard::TermList;
use famsat_kernel::totality::system::System;
use famsat_kernel::totality::unfold::{fitting, forced_call};
use rustc_hash::FxHashSet;

use super::path::{Path, path_to, replace_at};
use super::samples::{named, samples, satisfying};
use super::witness::{Loop, Move, blurred, check, first_large, replay};
use crate::eval::step;
use crate::term::{Atom, Pair, Shape, TermId};
use crate::theory::kinds::instance_of;
use crate::theory::{Calls, Family, FamilyKind, Unifier};

const MAX_SYMBOLS: u64 = 200;
const MAX_STEPS: usize = 200;
const MAX_ASSUMPTIONS: usize = 3;
/// Steps within the arguments that are taken at once, since they need no choice.
const MAX_SIMPLIFICATIONS: usize = 24;

#[derive(Clone)]
struct Reduction {
    start: TermId,
    moves: Vec<Move>,
    /// The call that is followed, and its place in the result.
    current: TermId,
    focus: Path,
}

pub(crate) struct LoopSearch {
    families: FxHashSet<TermId>,
    reductions: Vec<Reduction>,
    /// The positions of the reductions that are yet to be extended, the smallest reduction first.
    queue: BinaryHeap<Reverse<(u64, usize)>>,
    seen: FxHashSet<(TermId, TermId, usize)>,
    /// A number above those of all patterns.
    large: u64,
    found: Option<Loop>,
}

impl Reduction {
    fn assumptions(&self) -> usize {
        self.moves.iter().filter(|own| own.assumed.is_some()).count()
    }

    fn take_step(&mut self, system: &mut System<'_>, path: &[u32], result: TermId) -> Option<()> {
        self.moves.push(Move { path: [&self.focus, path].concat(), assumed: None });
        self.current = replace_at(system.terms, self.current, path, result)?;
        Some(())
    }

    /// `None` if that takes long.
    fn simplified(mut self, system: &mut System<'_>) -> Option<Self> {
        for _ in 0..MAX_SIMPLIFICATIONS {
            let inner = system.terms.subterms(system.terms.children(self.current).iter().copied());
            system.meter.spend(inner.len() / 4);
            let next = inner
                .into_iter()
                .find_map(|term| Some((term, step(system.theory, system.terms, term)?.1)));
            let Some((redex, result)) = next else { return Some(self) };
            let path = path_to(system.terms, self.current, redex)?;
            self.take_step(system, &path, result)?;
        }
        None
    }
}

impl LoopSearch {
    pub fn new(system: &mut System<'_>, component: &[Dependency]) -> Self {
        let theory = system.theory;
        let mut search = Self {
            families: component.iter().map(|dependency| dependency.from).collect(),
            reductions: Vec::new(),
            queue: BinaryHeap::new(),
            seen: FxHashSet::default(),
            large: first_large(system, theory.families().values().map(|family| &**family))
                .unwrap_or(2),
            found: None,
        };
        for dependency in component {
            let start = dependency.site.equation(theory).sides().0;
            search.offer(
                system,
                Reduction { start, moves: Vec::new(), current: start, focus: Path::new() },
            );
        }
        search
    }

    /// Goes on from up to `count` reductions.
    pub fn advance(&mut self, system: &mut System<'_>, count: usize) -> Option<Loop> {
        for _ in 0..count {
            if self.found.is_some() || system.is_exhausted() {
                break;
            }
            let Reverse((_, position)) = self.queue.pop()?;
            let reduction = self.reductions[position].clone();
            let mut calls = vec![reduction.current];
            let mut next = 0;
            while let Some(&call) = calls.get(next) {
                for inner in self.narrow(system, &reduction, call).into_iter().flatten() {
                    calls.extend((!calls.contains(&inner)).then_some(inner));
                }
                next += 1;
            }
        }
        self.found.take()
    }

    fn test(&mut self, system: &mut System<'_>, reduction: &Reduction) {
        let Reduction { start, current, moves, focus } = reduction;
        if self.found.is_some() || moves.is_empty() {
            return;
        }
        let [general, specific] = [*start, *current].map(|term| blurred(system, term, self.large));
        if instance_of(system.terms, general, specific).is_some() {
            let start = named(system, *start);
            let first = match reduction.assumptions() {
                0 => Some(start),
                _ => replay(system, start, moves, focus)
                    .filter(|round| round.repeats(system))
                    .and_then(|round| satisfying(system, start, &round.assumed)),
            };
            self.found = first.and_then(|first| check(system, start, first, moves, focus));
        }
    }

    fn offer(&mut self, system: &mut System<'_>, reduction: Reduction) {
        let size = |system: &System<'_>, own: &Reduction| {
            system.terms.measure(own.start).0.saturating_add(system.terms.measure(own.current).0)
        };
        let symbols = size(system, &reduction);
        if symbols > MAX_SYMBOLS || reduction.moves.len() > MAX_STEPS {
            return;
        }
        system.meter.spend(8 + symbols as usize);
        self.test(system, &reduction);
        let simpler = reduction
            .clone()
            .simplified(system)
            .filter(|simpler| simpler.current != reduction.current);
        simpler.iter().for_each(|simpler| self.test(system, simpler));
        let mut reduction = simpler.unwrap_or(reduction);
        system.canonical(&mut [&mut reduction.start, &mut reduction.current]);
        if self.seen.insert((reduction.start, reduction.current, reduction.assumptions())) {
            let weight = size(system, &reduction)
                .saturating_add((reduction.moves.len() / 2 + 4 * reduction.assumptions()) as u64);
            self.queue.push(Reverse((weight, self.reductions.len())));
            self.reductions.push(reduction);
        }
    }

    /// Offers each way in which `call` may take a step. Returns the calls within it that must go first.
    fn narrow(
        &mut self,
        system: &mut System<'_>,
        reduction: &Reduction,
        call: TermId,
    ) -> Option<Vec<TermId>> {
        let Shape::Call(name, arguments) = system.terms.shape(call) else { return None };
        let arguments = TermList::from(arguments);
        let family = system.theory.family(name)?;
        let path = path_to(system.terms, reduction.current, call)?;
        let all = system.terms.subterms(arguments.iter().copied());
        let last_call = all.iter().copied().rfind(|&term| system.terms.is_call(term));
        let mut first = Vec::new();
        if let FamilyKind::Builtin(_) = family.kind {
            first.extend(last_call);
            if let Some(&variable) =
                arguments.iter().find(|&&operand| system.terms.is_atom(operand, Atom::Var))
            {
                let numbers = self.numbers(system, variable);
                self.offer_instances(system, reduction, numbers);
            }
        }
        for (position, mut unifier) in fitting(system.terms, family, &arguments) {
            if let Some(inner) = forced_call(system.terms, &mut unifier, &arguments) {
                first.push(inner);
                let value = unifier.resolve(system.terms, (inner, false));
                value.and_then(|value| self.assume(system, reduction, inner, value));
                continue;
            }
            let resolved = [reduction.start, reduction.current, call]
                .map(|term| unifier.resolve(system.terms, (term, false)));
            let [Some(start), Some(current), Some(redex)] = resolved else { continue };
            let mut instance = Reduction { start, current, ..reduction.clone() };
            match step(system.theory, system.terms, redex) {
                Some((_, result)) => {
                    instance.take_step(system, &path, result)?;
                    self.follow(system, instance, path.is_empty());
                }
                None => {
                    first.extend(last_call);
                    self.make_apart(system, &instance, redex, family, position);
                }
            }
        }
        Some(first)
    }

    fn assume(
        &mut self,
        system: &mut System<'_>,
        reduction: &Reduction,
        call: TermId,
        value: TermId,
    ) -> Option<()> {
        let is_plain =
            system.terms.variables([value]).is_empty() && !system.terms.holds_call([value]);
        if !is_plain || reduction.assumptions() >= MAX_ASSUMPTIONS {
            return None;
        }
        let path = path_to(system.terms, reduction.current, call)?;
        let mut assuming = reduction.clone();
        assuming.take_step(system, &path, value)?;
        assuming.moves.last_mut()?.assumed = Some(value);
        self.offer(system, assuming);
        Some(())
    }

    /// After a step at the top, any call of the result may be the one that goes on.
    fn follow(&mut self, system: &mut System<'_>, reduction: Reduction, was_at_top: bool) {
        if !was_at_top {
            return self.offer(system, reduction);
        }
        for current in system.terms.subterms([reduction.current]) {
            if let Shape::Call(name, _) = system.terms.shape(current)
                && self.families.contains(&name)
                && let Some(path) = path_to(system.terms, reduction.current, current)
            {
                let focus = [reduction.focus.clone(), path].concat();
                self.offer(system, Reduction { current, focus, ..reduction.clone() });
            }
        }
    }

    fn numbers(&self, system: &mut System<'_>, variable: TermId) -> Vec<Vec<Pair>> {
        [0, 1, 2, self.large].map(|number| vec![(variable, system.literal(number))]).into()
    }

    fn offer_instances(
        &mut self,
        system: &mut System<'_>,
        reduction: &Reduction,
        substitutions: Vec<Vec<Pair>>,
    ) {
        for values in substitutions {
            let (start, current) =
                system.terms.substitute((reduction.start, reduction.current), &values);
            self.offer(system, Reduction { start, current, ..reduction.clone() });
        }
    }

    /// Tries values for the variables that keep `call` from being apart from an earlier equation.
    fn make_apart(
        &mut self,
        system: &mut System<'_>,
        reduction: &Reduction,
        call: TermId,
        family: &Family,
        position: usize,
    ) {
        let arguments = TermList::from(system.terms.children(call));
        let terms = &*system.terms;
        let blocker = family.equations[position].blockers.iter().find_map(|&earlier| {
            let patterns = terms.children(family.equations[earlier as usize].sides().0);
            Unifier::unify(terms, &arguments, patterns, Calls::Apartness)
        });
        let Some(mut unifier) = blocker else { return };
        for variable in system.terms.variables(arguments.iter().copied()) {
            let (rival, is_theirs) = unifier.find((variable, false));
            if system.terms.is_atom(rival, Atom::Nat) {
                let numbers = self.numbers(system, variable);
                self.offer_instances(system, reduction, numbers);
            } else if (rival, is_theirs) != (variable, false) {
                let values = samples(system, family, call, variable);
                self.offer_instances(system, reduction, values);
                if system.terms.is_atom(rival, Atom::Var) && !is_theirs {
                    let values = samples(system, family, call, rival);
                    self.offer_instances(system, reduction, values);
                }
            }
        }
    }
}
