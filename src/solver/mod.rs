//! The e-graph engine: locals are unions, axioms are rewrites, and a wanted holds when its sides
//! share a class.

mod answer;
mod budget;
mod closure;
mod conflict;
mod extensions;
mod proof;
mod search;

use std::any::Any;

use egg::Id;

use self::answer::{inspect, verdict};
use self::closure::convert::Loader;
use self::closure::decompose::Refutation;
use self::closure::graph::{Closure, Graph, State};
use self::closure::proof_log::Reason;
use self::search::rounds::{Ending, Saturation};
use self::search::{metas, rounds};
use crate::cause::Cause;
use crate::limits::Limit;
use crate::outcome::{Detail, Settings, Solution, Status, Work};
use crate::term::{Pair, TermId, Terms};
use crate::theory::Problem;

pub(crate) use answer::inspect::{NodeKind, Picture, PictureClass, PictureNode, picture};

/// A wanted, with the unification variables that it forces filled in.
pub(crate) struct Goal {
    sides: Pair,
    classes: (Id, Id),
    substitution: Vec<Pair>,
    refutation: Option<Refutation>,
    /// Why the search for its unification variables was not finished.
    limit: Option<Cause<TermId>>,
}

impl Goal {
    fn new(sides: Pair) -> Self {
        Self {
            sides,
            classes: Default::default(),
            substitution: Vec::new(),
            refutation: None,
            limit: None,
        }
    }
}

/// One closure of a problem.
pub(crate) struct Run {
    graph: Graph,
    /// A class for each local.
    locals: Vec<Id>,
    goals: Vec<Goal>,
    /// The e-nodes of the input.
    input: usize,
}

/// The e-graph of a finished solve. Freeing a large one takes a while, which a caller may put off.
pub(crate) type Remains = Box<dyn Any>;

impl Run {
    /// Adds the locals and the goals. If the time runs out first, hands `terms` back.
    fn load(
        problem: &Problem,
        settings: &Settings,
        mut goals: Vec<Goal>,
        state: State,
    ) -> Result<(Self, Loader), Box<Terms>> {
        let mut loader = Loader::new(problem, &state.terms);
        let mut graph = Graph::new(state);
        graph.analysis.reserve(problem.terms.len() - problem.terms.inherited());
        let mut locals = Vec::with_capacity(problem.locals.len());
        for (position, local) in problem.locals.iter().enumerate() {
            if settings.interrupt.is_due_at(position) {
                return Err(Box::new(graph.analysis.terms));
            }
            let (left, right) = loader.add_pair(&mut graph, local.sides);
            graph.unite(left, right, |_| Reason::Local(position as u32));
            locals.push(left);
        }
        for goal in &mut goals {
            goal.classes = loader.add_pair(&mut graph, goal.sides);
        }
        Ok((Self { input: graph.nodes().len(), graph, locals, goals }, loader))
    }

    fn saturate(&mut self, problem: &Problem, settings: &Settings) -> Saturation {
        let mut undecided = 0;
        rounds::saturate(&mut self.graph, problem, settings, |graph| {
            undecided += self.goals[undecided..]
                .iter_mut()
                .map_while(|goal| goal.is_decided(graph).then_some(()))
                .count();
            undecided == self.goals.len()
        })
    }

    /// Takes the arena out, so that terms can be built while the e-graph is read.
    fn take_terms(&mut self) -> Terms {
        let stand_in = Terms::over(&self.graph.analysis.theory.terms);
        std::mem::replace(&mut self.graph.analysis.terms, stand_in)
    }
}

fn interrupted(problem: &Problem, terms: Terms, settings: &Settings) -> Solution {
    let cause = Cause::limit(settings.interrupt.reached().unwrap_or(Limit::Time));
    Solution::undecided(problem, terms, Status::Limit, cause, Work::default())
}

pub(crate) fn solve(problem: &Problem, settings: &Settings) -> (Solution, Remains) {
    let terms = Terms::over(&problem.terms);
    if problem.theory.unchecked || settings.interrupt.is_due() {
        return (interrupted(problem, terms, settings), Box::new(()));
    }
    let (goals, terms) = metas::goals(problem, terms, settings);
    let names_lemmas = settings.detail > Detail::Verdicts
        && problem.theory.lemmas.iter().any(|lemma| lemma.assumed);
    let proves = settings.evidence || names_lemmas;
    let state = State::new(
        &problem.theory,
        terms,
        crate::solver::extensions::for_theory(&problem.theory),
        proves || settings.trace,
    );
    let (mut run, loader) = match Run::load(problem, settings, goals, state) {
        Ok(loaded) => loaded,
        Err(terms) => return (interrupted(problem, *terms, settings), Box::new(())),
    };
    let saturation = run.saturate(problem, settings);
    let terms = run.take_terms();
    let mut solution = verdict::conclude(&mut run, &saturation, problem, terms, settings);
    let contradiction = if let Ending::Inconsistent(contradiction) = &saturation.ending {
        Some(contradiction)
    } else {
        None
    };
    if proves {
        let certificate = proof::prover::certify(&run, &loader, problem, &solution, contradiction);
        if names_lemmas {
            for (wanted, lemmas) in certificate.lemmas_by_wanted() {
                solution.findings[wanted].lemmas = lemmas
                    .into_iter()
                    .filter(|&lemma| problem.theory.lemmas[lemma].assumed)
                    .collect();
            }
        }
        solution.certificate = Some(certificate);
    }
    if settings.trace {
        solution.trace =
            Some(inspect::trace(&run, problem, &mut solution.terms, contradiction.is_none()));
    }
    if contradiction.is_some() && settings.detail > Detail::Verdicts {
        solution.conflict = conflict::find(problem, &solution, settings);
    }
    solution.certificate = solution.certificate.filter(|_| settings.evidence);
    (solution, Box::new(run.graph))
}

/// Solves with the same rewrites under egg's own `Runner`, which ignores all but axioms.
pub(crate) fn solve_with_stock_runner(problem: &Problem, settings: &Settings) -> Solution {
    let goals = problem.wanteds.iter().map(|wanted| Goal::new(wanted.sides)).collect();
    let mut state = State::new(
        &problem.theory,
        Terms::over(&problem.terms),
        crate::solver::extensions::for_theory(&problem.theory),
        false,
    );
    state.keeps_class_nodes = true;
    let mut run = match Run::load(problem, settings, goals, state) {
        Ok((run, _)) => run,
        Err(terms) => return interrupted(problem, *terms, settings),
    };
    let saturation;
    (run.graph, saturation) = rounds::saturate_with_stock_runner(run.graph, settings);
    let terms = run.take_terms();
    verdict::conclude(
        &mut run,
        &saturation,
        problem,
        terms,
        &Settings { detail: Detail::Verdicts, ..settings.clone() },
    )
}
