//! Locals and wanteds whose kinds are yet to be inferred.

use std::borrow::Cow;
use std::sync::Arc;

use super::outcomes::add_outcomes;
use crate::error::{Cite, Diagnostic, Error};
use crate::kinds::written::{self, Claim};
use crate::kinds::{Mode, Theories};
use crate::limits::Interrupt;
use crate::parse::equation::NO_CONSTRAINT;
use crate::resolve::scope::Scope;
use crate::term::{Names, Pair};
use crate::theory::{Goal, Goals, Problem, Theory, constraint};

#[derive(Clone, Debug)]
pub struct Draft {
    pub(crate) theories: Arc<Theories>,
    scope: Arc<Scope>,
    pub statements: Vec<written::Statement>,
    /// Whether the variables of every wanted range over finite values.
    pub by_induction: bool,
    /// Whether a local also means its one outcome that is no error. A compiler says for itself what its givens mean.
    pub(super) takes_outcomes: bool,
    /// What is known of the unread names in the statements.
    pub(crate) unread: Names,
}

impl Draft {
    pub(crate) fn new(
        theories: Theories,
        scope: Arc<Scope>,
        statements: Vec<written::Statement>,
    ) -> Self {
        Self {
            theories: Arc::new(theories),
            scope,
            statements,
            by_induction: false,
            takes_outcomes: true,
            unread: Names::default(),
        }
    }

    /// Whether kinds are kept, and not only inferred to be erased.
    pub fn has_kinds(&self) -> bool {
        self.theories.mode() != Mode::Erased
    }

    /// Gives the problem its statements, and the theory that they need. Its arena holds the written ones.
    pub fn pose(
        &self,
        problem: &mut Problem,
        interrupt: &Interrupt,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<(), Error> {
        let terms = Arc::make_mut(&mut problem.terms);
        let mut names = Cow::Borrowed(&*self.theories.erased.names);
        if !self.unread.unknown.is_empty() {
            names.to_mut().spellings.extend(self.unread.spellings.clone());
            names.to_mut().unknown.extend(self.unread.unknown.clone());
        }
        let mut posed =
            self.theories.pose(terms, &self.statements, &names, self.by_induction, interrupt);
        if !posed.unknown.is_empty() {
            names.to_mut().unknown.extend(posed.unknown);
        }
        let layout = posed.theory.layout().clone();
        problem.locals.clear();
        problem.wanteds.clear();
        for (position, (written, own)) in self.statements.iter().zip(posed.statements).enumerate() {
            let equations: Option<Vec<Pair>> = match own.right {
                Some(right) => Some(vec![(own.left, right)]),
                None if own.is_constraint => Some(constraint::equations(terms, &layout, own.left)),
                None => self.scope.equations(terms, &layout, own.left),
            };
            if equations.is_none() {
                posed.faults.push(written.origin.diagnostic(NO_CONSTRAINT));
            }
            if let Some((goals, claims)) = posed.goals.as_mut() {
                let mut equations_of = |(left, right): Claim| match right {
                    Some(right) => vec![(left, right)],
                    None => constraint::equations(terms, goals.theory.layout(), left),
                };
                let conclusions = equations_of(claims[position]);
                let premises = own.premises.iter().copied().flat_map(equations_of).collect();
                add_goals(goals, written, conclusions, premises, own.variables, own.undeclared);
            }
            let list = if written.is_wanted { &mut problem.wanteds } else { &mut problem.locals };
            if written.binders.is_empty() {
                list.extend(
                    equations.into_iter().flatten().map(|sides| written.posed(terms, sides)),
                );
            }
        }
        if self.takes_outcomes {
            add_outcomes(&posed.theory, &self.scope, terms, &mut problem.locals);
        }
        problem.theory = match names {
            Cow::Owned(names) => Arc::new(Theory {
                names: Arc::new(Names { layout, ..names }),
                ..Theory::clone(&posed.theory)
            }),
            Cow::Borrowed(_) => posed.theory,
        };
        let mut is_about_values =
            self.by_induction || self.statements.iter().any(|own| own.theorem.is_some());
        problem.kinded = posed.goals.map(|(mut goals, _)| {
            // With kinds, `a ~~ b` may be more equations than without. The goals would be out of step.
            if goals.wanteds.len() != problem.wanteds.len() {
                goals.wanteds.clear();
                is_about_values = false;
            }
            Arc::new(goals)
        });
        problem.goals = if is_about_values { problem.kinded.clone() } else { None };
        warnings.append(&mut posed.warnings);
        // The solver will find the time gone too, and answer `unknown`.
        if interrupt.is_due() { Ok(()) } else { Error::from_faults(posed.faults) }
    }
}

fn add_goals(
    goals: &mut Goals,
    written: &written::Statement,
    conclusions: Vec<Pair>,
    premises: Vec<Pair>,
    variables: Vec<Pair>,
    undeclared: Vec<Pair>,
) {
    if written.is_wanted {
        let is_theorem = written.theorem.is_some();
        let goal = |conclusion: Pair| Goal {
            is_theorem,
            variables: variables.clone(),
            undeclared: undeclared.clone(),
            premises: premises.clone(),
            conclusion,
        };
        goals.wanteds.extend(conclusions.into_iter().map(goal));
    } else {
        if written.binders.is_empty() {
            goals.locals.extend(conclusions);
        }
        goals.undeclared.extend(undeclared);
    }
}
