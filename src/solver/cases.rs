//! Tries a wanted with each outcome of the comparisons that families wait on.
//!
//! Each case is a fork of the closure. Arithmetic makes its own splits on guards, which need no fork.

use super::budget::EFFORT_PER_NODE;
use super::extensions::arithmetic::{Arithmetic, Suggestions};
use super::proof::certify::{Leaf, certify_leaf};
use super::search::factory::ClosureFactory;
use super::search::rounds::Ending;
use super::search::run::Run;
use crate::evidence::{Certificate, Contradiction, Step, Table, push_step};
use crate::term::{Pair, TermId};

/// The forks for one wanted, and the e-nodes that each may add.
const MAX_FORKS: usize = 600;
const SHARE: usize = 1 << 14;

/// The cases within each other.
const MAX_DEPTH: usize = 16;

/// The comparisons that are tried for one that settles a case at once.
const LOOKAHEAD: usize = 8;

/// A case that is settled. Each holds the step that says so, if there is a certificate.
#[derive(Clone, Copy)]
pub(super) enum Settled {
    Holds(u32),
    /// The step concludes `True = False`.
    Absurd(u32),
}

/// A closure with one goal, and how it ended.
pub(super) struct Case {
    pub run: Run,
    pub ending: Ending,
}

impl Case {
    pub fn suggestions(run: &Run) -> Option<&Suggestions> {
        Some(&run.graph.analysis.extensions.get::<Arithmetic>()?.suggestions)
    }

    /// A fork of `run` in which these equations hold too; `None` if the time is gone.
    pub fn new(factory: &mut ClosureFactory<'_>, run: &Run, assumed: &[Pair]) -> Option<Self> {
        if factory.settings.interrupt.is_due() {
            return None;
        }
        let mut run = run.clone();
        assumed.iter().for_each(|&equation| run.assume(equation, &mut factory.terms));
        let share = run.graph.nodes().len() - run.input + SHARE;
        let ending = factory.with_share(share, |factory| {
            factory.saturate(&mut run, false, |graph, goals| goals[0].holds(graph)).ending
        });
        Some(Self { run, ending })
    }

    pub fn is_absurd(&self) -> bool {
        matches!(self.ending, Ending::Inconsistent(_))
    }

    fn is_settled(&self) -> bool {
        self.is_absurd() || self.run.goals[0].holds(&self.run.graph)
    }
}

pub(super) struct Splitter<'s, 'a> {
    factory: &'s mut ClosureFactory<'a>,
    certificate: Option<&'s mut Certificate>,
    forks_left: usize,
    /// The steps and effort that all further forks may take together.
    pub work_left: usize,
    /// What arithmetic suggests for the case that was left open.
    pub suggestions: Option<Suggestions>,
}

impl<'s, 'a> Splitter<'s, 'a> {
    pub fn new(
        factory: &'s mut ClosureFactory<'a>,
        certificate: Option<&'s mut Certificate>,
        run: &Run,
    ) -> Self {
        let forks_left = factory.forks_of(run.graph.nodes().len()).min(MAX_FORKS);
        let work_left = EFFORT_PER_NODE * factory.settings.node_limit(run.input);
        Self { factory, certificate, forks_left, work_left, suggestions: None }
    }

    /// A fork of `run` in which these equations hold too, while there is room for one.
    pub fn case(&mut self, run: &Run, assumed: &[Pair]) -> Option<Case> {
        if self.work_left == 0 {
            return None;
        }
        self.forks_left = self.forks_left.checked_sub(1)?;
        let case = Case::new(self.factory, run, assumed)?;
        self.work_left = self.work_left.saturating_sub(case.run.graph.analysis.budget.spent());
        Some(case)
    }

    /// Settles the goal of a saturated closure, or leaves the certificate as it was.
    pub fn split(&mut self, run: &Run) -> Option<Settled> {
        let lengths = self.certificate.as_ref().map(|all| (all.types.len(), all.steps.len()));
        let settled = self.split_at(run, 0);
        if settled.is_none()
            && let Some((certificate, (types, steps))) = self.certificate.as_mut().zip(lengths)
        {
            certificate.types.truncate(types);
            certificate.steps.truncate(steps);
        }
        settled
    }

    pub fn settle(&mut self, case: &Case, depth: usize) -> Option<Settled> {
        match &case.ending {
            Ending::Inconsistent(contradiction) => {
                Some(Settled::Absurd(self.leaf(&case.run, Leaf::Absurd(contradiction))))
            }
            _ if case.is_settled() => {
                Some(Settled::Holds(self.leaf(&case.run, Leaf::Holds(&case.run.goals[0]))))
            }
            Ending::Saturated => self.split_at(&case.run, depth),
            _ => None,
        }
    }

    fn split_at(&mut self, run: &Run, depth: usize) -> Option<Settled> {
        let suggestions = Case::suggestions(run)?;
        let comparisons = if depth < MAX_DEPTH { &suggestions.splits[..] } else { &[] };
        let Some((comparison, [yes, no])) = self.choose(run, comparisons) else {
            self.suggestions = Some(suggestions.clone());
            return None;
        };
        let first = self.settle(&yes, depth + 1)?;
        let second = self.settle(&no, depth + 1)?;
        Some(self.join(comparison, [first, second], run.goals[0].sides))
    }

    /// The first comparison of which one outcome is settled at once, or else the first of all.
    fn choose(&mut self, run: &Run, comparisons: &[TermId]) -> Option<(TermId, [Case; 2])> {
        let mut first = None;
        for &comparison in comparisons.iter().take(LOOKAHEAD) {
            let [yes, no] = [TermId::TRUE, TermId::FALSE]
                .map(|outcome| self.case(run, &[(comparison, outcome)]));
            let cases = [yes?, no?];
            if cases.iter().any(Case::is_settled) {
                return Some((comparison, cases));
            }
            first.get_or_insert((comparison, cases));
        }
        first
    }

    fn leaf(&mut self, run: &Run, leaf: Leaf<'_>) -> u32 {
        let ClosureFactory { problem, terms, .. } = &*self.factory;
        self.certificate
            .as_mut()
            .map_or(0, |certificate| certify_leaf(certificate, run, problem, terms, leaf))
    }

    fn join(&mut self, comparison: TermId, cases: [Settled; 2], goal: Pair) -> Settled {
        let is_absurd = cases.iter().all(|case| matches!(case, Settled::Absurd(_)));
        let step = self.certificate.as_mut().map_or(0, |Certificate { types, steps, .. }| {
            let terms = &self.factory.terms;
            let mut table = Table::new(types);
            let [first, second] = cases.map(|case| match case {
                Settled::Absurd(step) if !is_absurd => {
                    let [left, right] = [goal.0, goal.1].map(|side| table.term(terms, side));
                    push_step(steps, Step::Absurd(Contradiction::Clash(step), left, right))
                }
                Settled::Absurd(step) | Settled::Holds(step) => step,
            });
            push_step(steps, Step::Cases(table.term(terms, comparison), first, second))
        });
        if is_absurd { Settled::Absurd(step) } else { Settled::Holds(step) }
    }
}
