//! The e-graph engine: locals are unions, axioms are rewrites, and a wanted holds when its sides
//! share a class.

mod advice;
mod answer;
mod budget;
mod cases;
mod closure;
mod conflict;
mod decide;
mod extensions;
mod proof;
mod search;

use std::any::Any;
use std::sync::Arc;

use self::answer::verdict::conclude;
use self::closure::loaded::Loaded;
use self::search::factory::ClosureFactory;
use self::search::run::{Goal, Run};
use self::search::stock;
use crate::outcome::{Detail, Settings, Solution, Status, Work};
use crate::term::Terms;
use crate::theory::Problem;

pub(crate) use answer::picture::{NodeKind, Picture, PictureClass, PictureNode};

/// The e-graph of a finished solve. Freeing a large one takes a while, which a caller may put off.
pub(crate) type Remains = Box<dyn Any>;

/// The closure of a problem's first locals, from which any problem that starts with them can go on.
#[derive(Clone, Debug, Default)]
pub(crate) struct Base(Option<Arc<Run>>);

impl Base {
    /// Solves the locals that are new. The literals that this computes join the problem's arena.
    pub fn extend(&mut self, problem: &mut Problem, settings: &Settings) {
        if self.0.as_ref().map_or(0, |run| run.locals.len()) == problem.locals.len() {
            return;
        }
        let mut factory = ClosureFactory::new(problem, settings, self.0.as_deref(), true);
        let run = factory.solve_locals();
        let terms = factory.terms;
        Terms::absorb(&mut problem.terms, terms);
        self.0 = Some(Arc::new(run));
    }
}

/// The solution is boxed, as it is large and is handed on often.
pub(crate) fn solve(
    problem: &Problem,
    settings: &Settings,
    base: &Base,
) -> (Box<Solution>, Remains) {
    let (mut solution, graph) = decide::decide(problem, settings, base.0.as_deref());
    if solution.status == Status::Inconsistent && settings.detail > Detail::Verdicts {
        solution.conflict = conflict::find(problem, &solution, settings);
    }
    if !settings.evidence {
        solution.certificate = None;
    }
    (solution, Box::new(graph))
}

pub(crate) fn picture(problem: &Problem, settings: &Settings, max_classes: usize) -> Picture {
    let mut factory = ClosureFactory::new(problem, settings, None, false);
    let Ok(mut run) = factory.start(Goal::all(problem)) else {
        return Picture { abridged: true, ..Picture::default() };
    };
    decide::saturate(&mut factory, &mut run);
    answer::picture::draw(&run, problem.theory.printer(&factory.terms), max_classes)
}

/// Solves with the same rewrites under egg's own `Runner`, which ignores all but axioms.
pub(crate) fn solve_with_stock_runner(problem: &Problem, settings: &Settings) -> Solution {
    let settings = &Settings { detail: Detail::Verdicts, ..settings.clone() };
    let mut factory = ClosureFactory::new(problem, settings, None, false);
    let mut run = Run::new(problem, Loaded::new(problem), false);
    run.graph.analysis.keeps_class_nodes = true;
    // Without a time limit, every local is added.
    let _ = run.add_locals(problem, &mut factory.terms, &Default::default());
    run.pose(Goal::all(problem), &mut factory.terms);
    let saturation =
        run.with_terms(&mut factory.terms, |run| stock::saturate(&mut run.graph, settings));
    factory.work = Work { peak: run.graph.nodes().len(), ..run.graph.analysis.budget.work.clone() };
    let conclusion = conclude(&mut run, &saturation, problem, &mut factory.terms, settings);
    decide::solution(conclusion, factory)
}
