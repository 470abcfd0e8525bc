//! Puts questions about numbers to the solver, to which all other families are then unknown functions.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::steps::{id, needed};
use crate::error::FileName;
use crate::evidence::{Certificate, Step, Type, renumbered};
use crate::limits::{Interrupt, Meter};
use crate::outcome::{Detail, Settings};
use crate::solver::{self, Base};
use crate::term::{Pair, TermId, Terms};
use crate::theory::{Problem, Statement, Theory};

/// The e-nodes for one question, and the work that it counts as besides its steps.
const MAX_NODES: usize = 4000;
const COST: usize = 1500;

/// The steps that answer a question, if it is proved. They cite the question's facts as locals.
type Proof = Option<Rc<[Step]>>;

/// The locals, and the goal.
type Question = (Vec<Pair>, Pair);

pub(crate) struct Numbers {
    theory: Arc<Theory>,
    answers: FxHashMap<Question, Proof>,
}

/// The term for each entry of a certificate's table.
fn read_types(terms: &mut Terms, types: &[Type]) -> Vec<TermId> {
    let mut read: Vec<TermId> = Vec::with_capacity(types.len());
    for entry in types {
        let at = |position: &u32| read[*position as usize];
        read.push(match entry {
            Type::App(function, argument) => terms.app(at(function), at(argument)),
            Type::Call(family, arguments) => {
                terms.call(at(family), &arguments.iter().map(at).collect::<Vec<TermId>>())
            }
            _ => entry.leaf().map_or(TermId::UNIT, |(atom, text)| terms.atom(atom, text)),
        });
    }
    read
}

impl Numbers {
    pub fn new(theory: &Theory) -> Self {
        let mut bare = theory.validated.clone();
        theory.families().keys().for_each(|&name| bare.forget_equations(name));
        bare.forget_lemmas();
        let theory = Theory::new(bare, Arc::clone(&theory.names), Arc::clone(&theory.constructors));
        Self { theory: Arc::new(theory), answers: FxHashMap::default() }
    }

    pub fn prove(
        &mut self,
        terms: &mut Terms,
        meter: &mut Meter<&Interrupt>,
        locals: Vec<Pair>,
        goal: Pair,
    ) -> Proof {
        let question = (locals, goal);
        if let Some(known) = self.answers.get(&question) {
            return known.clone();
        } else if meter.is_exhausted() {
            return None;
        }
        // The solver needs a shared arena, and keeps no share once it has answered.
        let shared = Arc::new(std::mem::replace(terms, Terms::over(&self.theory.terms)));
        let (certificate, work) = self.ask(&shared, &question, meter.deadline);
        *terms = Arc::unwrap_or_clone(shared);
        meter.spend(COST + 100 * work);
        let proof = certificate.and_then(|certificate| steps_for(terms, &certificate, goal));
        self.answers.insert(question, proof.clone());
        proof
    }

    /// Also returns the work that it took.
    fn ask(
        &self,
        terms: &Arc<Terms>,
        (locals, goal): &Question,
        interrupt: &Interrupt,
    ) -> (Option<Certificate>, usize) {
        let settings = Settings {
            max_nodes: Some(MAX_NODES),
            evidence: true,
            detail: Detail::Verdicts,
            interrupt: interrupt.clone(),
            ..Settings::default()
        };
        let problem = Problem {
            theory: Arc::clone(&self.theory),
            terms: Arc::new(Terms::over(terms)),
            file: FileName::new(""),
            name: String::new(),
            line: 0,
            locals: locals.iter().copied().map(Statement::unplaced).collect(),
            wanteds: vec![Statement::unplaced(*goal)],
            kinded: None,
            goals: None,
        };
        let solution = solver::solve(&problem, &settings, &Base::default()).0;
        (solution.certificate, solution.work.steps + solution.work.peak)
    }
}

fn steps_for(terms: &mut Terms, certificate: &Certificate, goal: Pair) -> Proof {
    let types = read_types(terms, &certificate.types);
    let ty = |position: u32| id(types[position as usize]);
    let Some(contradiction) = certificate.contradiction else {
        return Some(needed(&certificate.steps, certificate.proved.first()?.step, ty).into());
    };
    let mut steps = needed(&certificate.steps, contradiction.step(), ty);
    let last = steps.len() as u32 - 1;
    let absurd = Step::Absurd(contradiction, id(goal.0), id(goal.1));
    steps.push(renumbered(&absurd, |term| term, |_| last));
    Some(steps.into())
}
