//! Shares the work between the closures and the evaluator.
//!
//! The closures go first, so a short problem or a plain loop never meets the evaluator. After that it gets
//! a turn whenever their steps have doubled, and its share grows much faster than theirs. When it has new
//! values, the closures are dropped, and begun again with those.

use crate::eval::Evaluator;
use crate::outcome::Settings;
use crate::solver::closure::shortcuts::Shortcuts;
use crate::term::{Pair, TermId, Terms};
use crate::termination::runaway;
use crate::theory::Problem;

/// The work that the closures have to themselves, beyond one for each term of the problem.
const HEAD_START: usize = 1024;

/// For each e-node of the limit, the evaluator's steps, and the terms that it may keep for a proof.
const STEPS_PER_NODE: usize = 256;
const PROOF_TERMS_PER_NODE: usize = 16;

/// The closures begin again only for values that took this many steps. More are asked of an evaluator that still runs.
const MIN_STEPS_AT_END: usize = 32;
const MIN_STEPS_WHILE_RUNNING: usize = 1 << 14;

/// Of what was left unevaluated, the closure unfolds no more than this many steps once all is decided.
const MAX_GRACE: usize = 1 << 11;

/// A problem of this many terms costs more to put in an e-graph than to try with the evaluator.
const LARGE: usize = 2048;
const STEPS_PER_TERM: usize = 16;

pub(crate) struct Evaluation<'a> {
    problem: &'a Problem,
    settings: &'a Settings,
    evaluator: Option<Box<Evaluator>>,
    /// The terms of the problem.
    size: usize,
    /// The closures' steps, beyond the size, at which the next turn is due; `None` if there will be none.
    due: Option<usize>,
    /// The useful steps that the closures have had the values of.
    reported: usize,
    /// The useful steps whose values are on offer. While each turn adds to them, it is too early to begin again.
    offered: usize,
}

/// Roughly, in terms. The statements of a file without `problem` lines are in its theory's arena.
fn size(problem: &Problem) -> usize {
    let terms = &problem.terms;
    if terms.len() > terms.inherited() {
        return terms.len() - terms.inherited();
    }
    let mut stack: Vec<TermId> = problem.roots().take(LARGE).collect();
    for count in 0..LARGE {
        let Some(term) = stack.pop() else { return count };
        stack.extend(terms.children(term));
    }
    terms.len()
}

impl<'a> Evaluation<'a> {
    pub fn new(problem: &'a Problem, settings: &'a Settings) -> Self {
        let size = size(problem);
        Self { problem, settings, evaluator: None, size, due: None, reported: 0, offered: 0 }
    }

    /// Lets the evaluator have turns. A large problem that it might decide alone has the first at once.
    pub fn begin(&mut self) {
        self.due = Some(HEAD_START);
        if self.size >= LARGE && self.might_decide() {
            self.advance(STEPS_PER_TERM * self.size);
        }
    }

    /// The closures' steps at which the next turn is due.
    #[inline]
    pub fn due(&self) -> usize {
        self.due.map_or(usize::MAX, |due| due.saturating_add(self.size))
    }

    pub fn take_turn(&mut self) {
        let Some(due) = self.due else { return };
        self.due = due.checked_mul(2);
        // 32,000 steps after the closures' first thousand, and all of them after 32,000.
        self.advance((due / 32).saturating_pow(3).saturating_add(STEPS_PER_TERM * self.size));
    }

    /// Goes on to the limit.
    pub fn finish(&mut self) {
        if self.due.is_some() {
            self.advance(usize::MAX);
        }
    }

    fn advance(&mut self, horizon: usize) {
        if self.evaluator.is_none() && self.size < LARGE && runaway(self.problem).is_some() {
            self.due = None;
            return;
        }
        let nodes = self.settings.node_limit(self.size);
        let limit = nodes.saturating_mul(STEPS_PER_NODE);
        let evaluator =
            self.evaluator.get_or_insert_with(|| Box::new(Evaluator::new(self.problem, nodes)));
        let before = evaluator.useful_steps;
        evaluator.advance(horizon.min(limit), &self.settings.interrupt);
        if evaluator.has_ended() || evaluator.steps() >= limit {
            self.due = None;
        }
        if self.due.is_none()
            || evaluator.useful_steps == before && before >= self.reported + MIN_STEPS_WHILE_RUNNING
        {
            self.offered = evaluator.useful_steps;
        }
    }

    /// Whether it has values that the closures should begin again with.
    #[inline]
    pub fn has_new_values(&self) -> bool {
        self.offered >= self.reported + MIN_STEPS_AT_END
    }

    /// Its steps, and the most terms that were live.
    pub fn work(&self) -> (usize, usize) {
        self.evaluator.as_ref().map_or((0, 0), |evaluator| (evaluator.steps(), evaluator.peak))
    }

    fn might_decide(&self) -> bool {
        let Settings { evidence, trace, .. } = self.settings;
        self.problem.locals.is_empty()
            && self.problem.theory.lemmas().is_empty()
            && !evidence
            && !trace
    }

    /// If the values alone prove every wanted and no closure could add to them, the binding that each needs.
    pub fn decide(&mut self, terms: &mut Terms) -> Option<Vec<Option<Pair>>> {
        let might_decide = self.might_decide() && !self.problem.theory.has_loose_injective;
        let evaluator = self
            .evaluator
            .as_mut()
            .filter(|evaluator| might_decide && evaluator.is_exhaustive())?;
        evaluator.solutions(self.problem.wanteds.iter().map(|wanted| wanted.sides), terms)
    }

    /// The values so far. With `log`, they come with their steps, as far as there is room for those.
    pub fn report(&mut self, terms: &mut Terms, log: bool) -> Shortcuts {
        let Some(evaluator) = &self.evaluator else { return Shortcuts::default() };
        self.reported = evaluator.useful_steps;
        let (derivation, values) = match log {
            true => {
                let room = self.settings.node_limit(self.size).saturating_mul(PROOF_TERMS_PER_NODE);
                evaluator.derivation(terms, room.min(1 << 30), &self.settings.interrupt)
            }
            false => (Default::default(), evaluator.values(terms)),
        };
        // A lemma or injectivity may draw conclusions from the terms on the way.
        let are_exhaustive = evaluator.is_exhaustive()
            && self.problem.theory.lemmas().is_empty()
            && !evaluator.has_met_injective();
        Shortcuts {
            values: values.into_iter().collect(),
            are_exhaustive,
            derivation,
            unevaluated: evaluator.unevaluated(terms),
            grace: evaluator.useful_steps.min(MAX_GRACE),
        }
    }
}
