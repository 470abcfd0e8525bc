//! Makes the closures for one problem, and shares its limits among them.
//!
//! Most problems need one closure. Where a wanted needs its own, the locals are solved once, in a
//! *base*, and each such closure is a fork of that.

use std::sync::Arc;

use super::evaluation::Evaluation;
use super::rounds::{Allowance, Saturation, saturate};
use super::run::{Goal, Run};
use crate::limits::Limit;
use crate::outcome::{Settings, Work};
use crate::solver::closure::graph::Graph;
use crate::solver::closure::loaded::Loaded;
use crate::solver::closure::shortcuts::Shortcuts;
use crate::term::Terms;
use crate::theory::Problem;

/// The e-nodes that forks may copy for one purpose, as a multiple of the default limit.
const COPIES: usize = 2;

const FIRST_SHARE: usize = 4096;

pub(crate) struct ClosureFactory<'a> {
    pub problem: &'a Problem,
    pub settings: &'a Settings,
    pub terms: Terms,
    /// The work that all closures of the problem have done.
    pub work: Work,
    pub evaluation: Evaluation<'a>,
    /// Whether the next closure that is started may have [aliases](Run::aliases).
    pub uses_aliases: bool,
    shortcuts: Option<Arc<Shortcuts>>,
    /// The e-nodes that a closure may add to its input, while the wanteds take turns.
    share: usize,
    /// The closure of an outer scope.
    inherited: Option<&'a Run>,
    base: Option<Run>,
    log: bool,
}

impl<'a> ClosureFactory<'a> {
    /// `inherited` holds the first locals of the problem, and its log. With `log`, closures can give proofs.
    pub fn new(
        problem: &'a Problem,
        settings: &'a Settings,
        inherited: Option<&'a Run>,
        log: bool,
    ) -> Self {
        Self {
            problem,
            settings,
            terms: Terms::over(&problem.terms),
            work: Work::default(),
            evaluation: Evaluation::new(problem, settings),
            uses_aliases: false,
            shortcuts: None,
            share: usize::MAX,
            inherited,
            base: None,
            log,
        }
    }

    /// From now on, closures start with the values that the evaluator has found.
    pub fn take_shortcuts(&mut self) {
        self.base = None;
        self.shortcuts = Some(Arc::new(self.evaluation.report(&mut self.terms, self.log)));
    }

    /// A closure with all the locals and these goals, which will be solved side by side.
    pub fn start(&mut self, goals: Vec<Goal>) -> Result<Run, Limit> {
        let problem = self.problem;
        let run = self.inherited.cloned().unwrap_or_else(|| {
            let mut run = Run::new(problem, Loaded::new(problem), self.log);
            run.graph.analysis.reserve(problem.terms.len() - problem.terms.inherited());
            if self.uses_aliases && self.shortcuts.is_none() {
                run.introduce_aliases(problem, &mut self.terms, &self.settings.interrupt);
            }
            run
        });
        let mut run = self.fill(run, goals)?;
        if let Some(shortcuts) = &self.shortcuts {
            run.offer(&shortcuts.unevaluated, &mut self.terms);
        }
        Ok(run)
    }

    /// A fork of the base, with these goals.
    pub fn fork(&mut self, goals: Vec<Goal>) -> Result<Run, Limit> {
        if let Some(limit) = self.settings.interrupt.reached() {
            return Err(limit);
        } else if self.evaluation.has_new_values() {
            return Err(Limit::Cancelled);
        }
        let run = self.base().clone();
        self.fill(run, goals)
    }

    fn fill(&mut self, mut run: Run, goals: Vec<Goal>) -> Result<Run, Limit> {
        if !self.log {
            run.graph.analysis.log = None;
        }
        run.graph.analysis.shortcuts.clone_from(&self.shortcuts);
        run.add_locals(self.problem, &mut self.terms, &self.settings.interrupt)?;
        run.pose(goals, &mut self.terms);
        Ok(run)
    }

    /// See [`saturate`]. Only the closure that gives verdicts heeds `Settings::saturate`.
    pub fn saturate(
        &mut self,
        run: &mut Run,
        is_final: bool,
        decided: impl FnMut(&Graph, &mut [Goal]) -> bool,
    ) -> Saturation {
        let settings =
            Settings { saturate: is_final && self.settings.saturate, ..self.settings.clone() };
        let grace = match &self.shortcuts {
            Some(shortcuts) if is_final => shortcuts.grace,
            _ => 0,
        };
        let allowance =
            Allowance { share: self.share, grace, steps_before: self.work.steps, is_final };
        let saturation = run.with_terms(&mut self.terms, |run| {
            saturate(run, self.problem, &settings, allowance, &mut self.evaluation, decided)
        });
        self.work.steps += run.graph.analysis.budget.work.steps;
        self.work.peak = self.work.peak.max(run.graph.nodes().len());
        saturation
    }

    /// The closure of the locals alone.
    pub fn base(&mut self) -> &Run {
        if let Some(inherited) = self.inherited
            && inherited.locals.len() == self.problem.locals.len()
        {
            return inherited;
        }
        let base = self.base.take().unwrap_or_else(|| self.solve_locals());
        self.base.insert(base)
    }

    /// Solves the locals that are not inherited, for as long as the grace lasts.
    pub fn solve_locals(&mut self) -> Run {
        let fresh = || Run::new(self.problem, Loaded::default(), self.log);
        let mut run = self.inherited.cloned().unwrap_or_else(fresh);
        run.graph.analysis.shortcuts.clone_from(&self.shortcuts);
        // If the time is gone, every fork finds that out for itself.
        let _ = run.add_locals(self.problem, &mut self.terms, &self.settings.interrupt);
        let half = self.settings.node_limit(run.input).saturating_sub(run.input) / 2;
        self.with_share(half, |factory| factory.saturate(&mut run, false, |_, _| true));
        run
    }

    /// Runs `work` with each closure allowed no more than `share` e-nodes beyond its input.
    pub fn with_share<T>(&mut self, share: usize, work: impl FnOnce(&mut Self) -> T) -> T {
        let whole = std::mem::replace(&mut self.share, share);
        let result = work(self);
        self.share = whole;
        result
    }

    /// How many forks of the base are worth their cost.
    pub fn affordable_forks(&mut self) -> usize {
        let nodes = self.base().graph.nodes().len();
        self.forks_of(nodes)
    }

    /// How many forks may be made of a closure with this many `nodes`.
    pub fn forks_of(&self, nodes: usize) -> usize {
        let limit = self.settings.node_limit(nodes).max(Settings::default().node_limit(nodes));
        COPIES * limit / nodes.max(1)
    }

    /// Gives each job an equal share of the node limit. `attempt` says whether the share was enough.
    /// The jobs for which it was not are tried again, as long as the shares at least double.
    pub fn take_turns(
        &mut self,
        mut jobs: Vec<usize>,
        mut attempt: impl FnMut(&mut Self, usize) -> bool,
    ) {
        let whole = self.share;
        let base = self.base();
        let input = base.input;
        let grown = base.graph.nodes().len() - input;
        let room = self.settings.node_limit(input).min(whole).saturating_sub(grown);
        let mut last = None;
        while !jobs.is_empty() {
            let mut share = room / jobs.len();
            match last {
                // A small first turn keeps one long job from using up the time of the quick ones.
                None if jobs.len() > 1 && share > 8 * FIRST_SHARE => share = FIRST_SHARE,
                Some(last) if share <= 2 * last && (jobs.len() > 1 || share == last) => break,
                _ => {}
            }
            last = Some(share);
            self.share = grown + share;
            jobs.retain(|&job| !attempt(self, job));
        }
        self.share = whole;
    }
}
