//! Turns a proof into a chain of single rewrites, as a person would write it.

use rustc_hash::FxHashMap;

use crate::evidence::{Replay, Step};
use crate::limits::Interrupt;
use crate::term::{Pair, TermId};

/// A shared sub-proof of more rewrites than this is cited, not repeated.
const MAX_INLINED: u64 = 16;

/// A step, and whether it is read backwards.
pub(super) type Directed = (u32, bool);

pub(super) struct Chain {
    pub start: TermId,
    /// Each rewrite, with the whole term after it.
    pub rewrites: Vec<(Directed, TermId)>,
    /// The rewrites past the limit.
    pub omitted: usize,
    pub end: TermId,
}

enum Task {
    /// Steps in a row, at a place in the term.
    Steps(Vec<Directed>, Option<usize>),
    Rewrite(Directed, Option<usize>),
}

pub(super) struct Unfolder<'a> {
    steps: &'a [Step],
    pub replay: &'a mut Replay,
    /// For each step under the root, how many others use it.
    uses: FxHashMap<u32, u32>,
    /// For each step under the root, the rewrites in it.
    lengths: FxHashMap<u32, u64>,
    /// For each equation, in either direction, the first step under the root that concludes it.
    earliest: FxHashMap<Pair, u32>,
    /// What holds in one case is no proof in another.
    has_cases: bool,
}

impl<'a> Unfolder<'a> {
    /// Prepares to show the proof at `root`, and its sub-proofs.
    pub fn new(steps: &'a [Step], replay: &'a mut Replay, root: u32) -> Self {
        let (mut uses, mut stack) = (FxHashMap::<u32, u32>::from_iter([(root, 1)]), vec![root]);
        while let Some(step) = stack.pop() {
            for premise in steps[step as usize].premises() {
                let count = uses.entry(premise).or_default();
                *count += 1;
                if *count == 1 {
                    stack.push(premise);
                }
            }
        }
        let (mut order, mut lengths) =
            (Vec::from_iter(uses.keys().copied()), FxHashMap::<u32, u64>::default());
        order.sort_unstable();
        let mut earliest = FxHashMap::default();
        for position in order {
            let (left, right) = replay.conclusions[position as usize];
            earliest.entry((left.min(right), left.max(right))).or_insert(position);
            let length = match &steps[position as usize] {
                Step::Refl(_) => 0,
                step @ (Step::Sym(_) | Step::Trans(..) | Step::App(..) | Step::Call(..)) => step
                    .premises()
                    .fold(0, |sum: u64, premise| sum.saturating_add(lengths[&premise])),
                _ => 1,
            };
            lengths.insert(position, length);
        }
        let has_cases = uses.keys().any(|&step| matches!(steps[step as usize], Step::Cases(..)));
        Self { steps, replay, uses, lengths, earliest, has_cases }
    }

    /// The first step that concludes what `step` does, so that one sub-proof serves for all.
    pub fn first_proof_of(&self, step: u32) -> u32 {
        let (left, right) = self.replay.conclusions[step as usize];
        if self.has_cases { step } else { self.earliest[&(left.min(right), left.max(right))] }
    }

    fn is_cited(&self, step: u32) -> bool {
        self.uses[&step] > 1 && self.lengths[&step] > MAX_INLINED
    }

    fn ends(&self, (step, backwards): Directed) -> Pair {
        let (left, right) = self.replay.conclusions[step as usize];
        if backwards { (right, left) } else { (left, right) }
    }

    /// The steps without `sym`, `trans` and `refl`, and without any stretch that ends where it began.
    fn straighten(&self, steps: Vec<Directed>, root: u32) -> Vec<Directed> {
        let (mut flat, mut stack) = (Vec::new(), steps);
        stack.reverse();
        let Some(&first) = stack.last() else { return flat };
        let mut reached = FxHashMap::from_iter([(self.ends(first).0, 0)]);
        while let Some((step, backwards)) = stack.pop() {
            let is_whole = step != root && self.is_cited(step);
            match self.steps[step as usize] {
                Step::Sym(inner) if !is_whole => stack.push((inner, !backwards)),
                Step::Trans(a, b) if !is_whole => stack
                    .extend(if backwards { [a, b] } else { [b, a] }.map(|next| (next, backwards))),
                _ => {
                    flat.push((step, backwards));
                    let length =
                        *reached.entry(self.ends((step, backwards)).1).or_insert(flat.len());
                    for dropped in flat.split_off(length).into_iter().rev().skip(1) {
                        reached.remove(&self.ends(dropped).1);
                    }
                }
            }
        }
        flat
    }

    /// The derivation of the step at `root`, with at most `limit` rewrites spelt out; `None` if the
    /// time runs out.
    pub fn chain(&mut self, root: u32, limit: usize, interrupt: &Interrupt) -> Option<Chain> {
        let (start, end) = self.ends((root, false));
        let mut chain = Chain { start, rewrites: Vec::new(), omitted: 0, end };
        let mut reached = FxHashMap::from_iter([(start, 0)]);
        // A place is the position of a child, in the place before it.
        let mut places: Vec<(usize, Option<usize>)> = Vec::new();
        let mut tasks = vec![Task::Steps(vec![(root, false)], None)];
        while let Some(task) = tasks.pop() {
            if interrupt.is_due() {
                return None;
            }
            match task {
                Task::Rewrite(..) if chain.omitted > 0 || chain.rewrites.len() == limit => {
                    chain.omitted += 1
                }
                Task::Rewrite(step, place) => {
                    let outwards = std::iter::successors(place, |&at| places[at].1);
                    let path: Vec<usize> = outwards.map(|at| places[at].0).collect();
                    let before = chain.rewrites.last().map_or(start, |last| last.1);
                    let term = self.replace(before, &path, self.ends(step).1);
                    chain.rewrites.push((step, term));
                    let length = *reached.entry(term).or_insert(chain.rewrites.len());
                    for (_, dropped) in chain.rewrites.split_off(length).iter().rev().skip(1) {
                        reached.remove(dropped);
                    }
                }
                Task::Steps(steps, place) => {
                    let is_congruence = |&(step, _): &Directed| {
                        matches!(self.steps[step as usize], Step::App(..) | Step::Call(..))
                            && (step == root || !self.is_cited(step))
                    };
                    // Congruences in a row are taken argument by argument, which shows up more detours.
                    let steps = self.straighten(steps, root);
                    for run in steps.chunk_by(|a, b| is_congruence(a) && is_congruence(b)).rev() {
                        if !is_congruence(&run[0]) {
                            tasks.push(Task::Rewrite(run[0], place));
                            continue;
                        }
                        let premises = |step: u32| self.steps[step as usize].premises();
                        for position in (0..premises(run[0].0).count()).rev() {
                            let inner = run.iter().filter_map(|&(step, backwards)| {
                                Some((premises(step).nth(position)?, backwards))
                            });
                            places.push((position, place));
                            tasks.push(Task::Steps(inner.collect(), Some(places.len() - 1)));
                        }
                    }
                }
            }
        }
        Some(chain)
    }

    /// `whole` with `part` at `path`, which lists positions from the inside out.
    fn replace(&mut self, whole: TermId, path: &[usize], part: TermId) -> TermId {
        let terms = &mut self.replay.terms;
        let descend = |term: &mut TermId, &position: &usize| {
            Some(std::mem::replace(term, terms.children(*term)[position]))
        };
        let outer: Vec<TermId> = path.iter().rev().scan(whole, descend).collect();
        outer.into_iter().rev().zip(path).fold(part, |inner, (term, &position)| {
            let mut children = terms.children(term).to_vec();
            children[position] = inner;
            terms.rebuild(term, &children)
        })
    }
}
