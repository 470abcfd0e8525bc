//! Locals and wanteds whose kinds are yet to be inferred.

use std::borrow::Cow;
use std::sync::Arc;

use super::equation::NO_CONSTRAINT;
use super::scope::Scope;
use crate::error::{Diagnostic, Error};
use crate::kinds::{Theories, written};
use crate::limits::Interrupt;
use crate::term::{Names, Pair};
use crate::theory::{Problem, Statement, Theory, constraint};

#[derive(Clone, Debug)]
pub(crate) struct Draft {
    pub(super) theories: Arc<Theories>,
    scope: Arc<Scope>,
    pub statements: Vec<written::Statement>,
    /// What is known of the unread names in the statements.
    pub(super) unread: Names,
}

impl Draft {
    pub(super) fn new(
        theories: Theories,
        scope: Arc<Scope>,
        statements: Vec<written::Statement>,
    ) -> Self {
        Self { theories: Arc::new(theories), scope, statements, unread: Names::default() }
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
        let mut posed = self.theories.pose(terms, &self.statements, &names, interrupt);
        if !posed.unknown.is_empty() {
            names.to_mut().unknown.extend(posed.unknown);
        }
        let layout = posed.theory.layout().clone();
        problem.locals.clear();
        problem.wanteds.clear();
        for (written, own) in self.statements.iter().zip(posed.statements) {
            let equations: Option<Vec<Pair>> = match own.right {
                Some(right) => Some(vec![(own.left, right)]),
                None if own.is_constraint => Some(constraint::equations(terms, &layout, own.left)),
                None => self.scope.equations(terms, &layout, own.left),
            };
            posed
                .faults
                .extend(equations.is_none().then(|| written.origin.diagnostic(NO_CONSTRAINT)));
            let list = if written.is_wanted { &mut problem.wanteds } else { &mut problem.locals };
            for sides in equations.into_iter().flatten().filter(|_| written.binders.is_empty()) {
                let has_metas = terms.holds_meta([sides.0, sides.1]);
                list.push(Statement {
                    sides,
                    line: written.line,
                    label: written.origin.label.clone(),
                    has_metas,
                });
            }
        }
        problem.theory = match names {
            Cow::Owned(names) => Arc::new(Theory {
                names: Arc::new(Names { layout, ..names }),
                ..Theory::clone(&posed.theory)
            }),
            Cow::Borrowed(_) => posed.theory,
        };
        warnings.append(&mut posed.warnings);
        // The solver will find the time gone too, and answer `unknown`.
        if interrupt.is_due() { Ok(()) } else { Error::from_faults(posed.faults) }
    }
}
