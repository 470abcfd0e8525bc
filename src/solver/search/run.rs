//! One closure of a problem, with the statements that are in it. A clone is a fork.

use egg::Id;

use crate::cause::Cause;
use crate::limits::{Interrupt, Limit};
use crate::solver::closure::aliases;
use crate::solver::closure::convert::{add_pair, add_term};
use crate::solver::closure::decompose::{Refutation, Refuter};
use crate::solver::closure::graph::{Closure, Graph, Ids, State};
use crate::solver::closure::loaded::Loaded;
use crate::solver::closure::proof_log::Reason;
use crate::solver::extensions;
use crate::term::{Pair, TermId, Terms};
use crate::theory::Problem;

/// A wanted, with the unification variables that it forces filled in.
#[derive(Clone, Debug)]
pub(crate) struct Goal {
    /// The position of the wanted.
    pub wanted: usize,
    pub sides: Pair,
    pub classes: Ids,
    pub substitution: Vec<Pair>,
    /// A class for each value of the substitution.
    pub values: Vec<Id>,
    pub refutation: Option<Refutation>,
    /// Why the search for its unification variables was not finished.
    pub limit: Option<Cause<TermId>>,
}

impl Goal {
    pub fn new(problem: &Problem, wanted: usize) -> Self {
        Self {
            wanted,
            sides: problem.wanteds[wanted].sides,
            classes: Ids::default(),
            substitution: Vec::new(),
            values: Vec::new(),
            refutation: None,
            limit: None,
        }
    }

    pub fn all(problem: &Problem) -> Vec<Self> {
        (0..problem.wanteds.len()).map(|wanted| Self::new(problem, wanted)).collect()
    }

    pub fn holds(&self, graph: &Graph) -> bool {
        graph.same(self.classes.0, self.classes.1)
    }

    /// Whether more of the closure cannot change the verdict, short of a contradiction.
    pub fn is_decided(&mut self, refuter: &mut Refuter<'_>) -> bool {
        self.holds(refuter.graph()) || {
            self.refutation = self.refutation.or_else(|| refuter.refute(self.classes));
            self.refutation.is_some()
        }
    }
}

/// # The arena is lent
/// Evaluation makes new literals, so a closure needs an arena while it grows. All the closures of a
/// problem take turns with one, which keeps their terms comparable. At rest a run holds a stand-in.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    /// Boxed, as it is large and a run is moved often.
    pub graph: Box<Graph>,
    /// A class for each local that has been added. They are the problem's first.
    pub locals: Vec<Id>,
    pub goals: Vec<Goal>,
    /// The e-nodes that the statements added.
    pub input: usize,
    /// Whether to give up as soon as the goals might help or hinder each other.
    pub is_tentative: bool,
    /// The variables that have no e-node; see [`aliases`].
    pub aliases: Vec<TermId>,
    /// How many applications its last saturation left queued. They sit out the first round of the
    /// next, so that a loop does not take all the room before new statements are looked at.
    pub backlog: usize,
    assumes_goals: bool,
}

impl Run {
    /// An empty closure. With `log`, it can give proofs.
    pub fn new(problem: &Problem, loaded: Loaded, log: bool) -> Self {
        let theory = &problem.theory;
        let mut state =
            State::new(theory, Terms::over(&theory.terms), extensions::for_theory(theory), log);
        state.loaded = loaded;
        Self {
            graph: Box::new(Graph::new(state)),
            locals: Vec::new(),
            goals: Vec::new(),
            input: 0,
            is_tentative: false,
            aliases: Vec::new(),
            backlog: 0,
            assumes_goals: false,
        }
    }

    pub fn tentative(self, is_tentative: bool) -> Self {
        Self { is_tentative, ..self }
    }

    /// Runs `work` with the arena in the e-graph.
    pub fn with_terms<T>(&mut self, terms: &mut Terms, work: impl FnOnce(&mut Self) -> T) -> T {
        std::mem::swap(&mut self.graph.analysis.terms, terms);
        let result = work(self);
        std::mem::swap(&mut self.graph.analysis.terms, terms);
        result
    }

    /// For a closure that is still empty, and has no log.
    pub fn introduce_aliases(
        &mut self,
        problem: &Problem,
        terms: &mut Terms,
        interrupt: &Interrupt,
    ) {
        let locals = problem.locals.iter().map(|local| local.sides);
        self.aliases =
            self.with_terms(terms, |run| aliases::introduce(&mut run.graph, locals, interrupt));
        self.input += self.graph.nodes().len() + self.aliases.len();
    }

    pub fn restore_aliases(&mut self, terms: &mut Terms) {
        let variables = std::mem::take(&mut self.aliases);
        self.with_terms(terms, |run| aliases::restore(&mut run.graph, &variables));
    }

    /// Adds the locals that are not here yet, as far as the time allows.
    pub fn add_locals(
        &mut self,
        problem: &Problem,
        terms: &mut Terms,
        interrupt: &Interrupt,
    ) -> Result<(), Limit> {
        self.locals.reserve(problem.locals.len() - self.locals.len());
        self.with_terms(terms, |run| {
            for variable in problem.theory.lemmas().iter().flat_map(|lemma| lemma.rigid_variables())
            {
                add_term(&mut run.graph, variable);
            }
            for (position, local) in problem.locals.iter().enumerate().skip(run.locals.len()) {
                if interrupt.is_due_at(position) {
                    return interrupt.reached().map_or(Ok(()), Err);
                }
                let (left, right) = run.add(local.sides);
                run.graph.unite(left, right, |_| Reason::Local(position as u32));
                run.locals.push(left);
            }
            Ok(())
        })
    }

    /// Replaces the goals. The terms of earlier ones stay in the closure.
    pub fn pose(&mut self, mut goals: Vec<Goal>, terms: &mut Terms) {
        self.with_terms(terms, |run| {
            for goal in &mut goals {
                goal.classes = run.add(goal.sides);
                let class = |&(_, value): &Pair| run.graph.analysis.loaded.get(value);
                goal.values = goal.substitution.iter().filter_map(class).collect();
            }
        });
        self.goals = goals;
    }

    /// Adds terms that no statement has.
    pub fn offer(&mut self, offered: &[TermId], terms: &mut Terms) {
        self.with_terms(terms, |run| {
            offered.iter().for_each(|&term| _ = add_term(&mut run.graph, term))
        });
    }

    /// Takes the goals for locals. The closure then proves nothing, and so needs no log.
    pub fn assume_goals(&mut self) {
        self.graph.analysis.log = None;
        self.assumes_goals = true;
        for goal in &self.goals {
            self.graph.unite(goal.classes.0, goal.classes.1, |_| Reason::Congruence);
        }
    }

    /// Assumes an equation, as one of several cases.
    pub fn assume(&mut self, sides: Pair, terms: &mut Terms) {
        let (left, right) = self.with_terms(terms, |run| run.add(sides));
        self.graph.unite(left, right, |_| Reason::Assumption(sides));
    }

    /// The part of `problem` that this closure is about.
    pub fn posed(&self, problem: &Problem) -> Problem {
        let mut locals = problem.locals[..self.locals.len()].to_vec();
        let mut wanteds: Vec<_> =
            self.goals.iter().map(|goal| problem.wanteds[goal.wanted].clone()).collect();
        if self.assumes_goals {
            locals.append(&mut wanteds);
        }
        problem.with_statements(locals, wanteds)
    }

    /// In a closure that is not complete, a longer best term comes from an unfinished unfolding.
    pub fn size_limit(&self) -> u64 {
        32 + 2 * self.input as u64
    }

    #[inline]
    fn add(&mut self, sides: Pair) -> Ids {
        let before = self.graph.nodes().len();
        let classes = add_pair(&mut self.graph, sides);
        self.input += self.graph.nodes().len() - before;
        classes
    }
}
