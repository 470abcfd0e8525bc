//! Nested scopes of locals.

use super::{Options, Outcome, Problem, Term, TermBuilder, Theory};
use crate::error::Error;

/// Locals that are solved once, for any number of wanteds and inner scopes: what a type checker
/// needs for implication constraints.
///
/// An inner scope starts from the closure of the outer one and never changes it, so to leave a scope
/// is to drop it. A term serves in the scope that made it, and in those entered from there later.
///
/// ```
/// use famsat::{Options, Scope, Theory, Verdict};
///
/// let theory = Theory::parse("type family Elem c\naxiom Elem [a] = a")?;
/// let mut outer = Scope::new(&theory, &Options::new());
/// let mut t = outer.terms();
/// let [c, e, int, list] = [t.var("c"), t.var("e"), t.con("Int"), t.con("[]")];
/// let elem_of_c = t.call(theory.family("Elem").unwrap(), &[c]);
/// let ints = t.app(list, &[int]);
/// outer.local(elem_of_c, e)?;
///
/// let mut inner = outer.enter();
/// inner.local(c, ints)?;
/// assert_eq!(inner.ask(&[(e, int)])?.answers()[0].verdict(), Verdict::Proved);
/// drop(inner);
/// assert_eq!(outer.ask(&[(e, int)])?.answers()[0].verdict(), Verdict::Stuck);
/// # Ok::<(), famsat::Error>(())
/// ```
#[derive(Debug)]
pub struct Scope {
    /// A problem that holds the scope's locals, and no wanted.
    locals: Problem,
    options: Options,
}

impl Scope {
    /// The outermost scope, with the theory's own locals. The limits of `options` hold for each
    /// question, and for solving each scope's locals.
    pub fn new(theory: &Theory, options: &Options) -> Self {
        Self { locals: theory.problem().nested(), options: options.clone() }
    }

    /// Makes terms for this scope.
    pub fn terms(&mut self) -> TermBuilder<'_> {
        self.locals.terms()
    }

    /// Assumes `left = right`, here and in the scopes that are entered from now on.
    pub fn local(&mut self, left: Term, right: Term) -> Result<(), Error> {
        self.locals.local(left, right)
    }

    /// Opens an inner scope.
    #[must_use]
    pub fn enter(&mut self) -> Self {
        Self { locals: self.problem(), options: self.options.clone() }
    }

    /// Decides these wanteds. They leave nothing behind.
    pub fn ask(&mut self, wanteds: &[(Term, Term)]) -> Result<Outcome, Error> {
        let mut problem = self.problem();
        for &(left, right) in wanteds {
            problem.wanted(left, right)?;
        }
        Ok(problem.solve(&self.options))
    }

    /// A problem with the locals of this scope, outermost first and already solved, and no wanted
    /// yet. With the wanteds of a question, it is what that question's certificate is verified against.
    pub fn problem(&mut self) -> Problem {
        self.locals.solve_locals(&self.options.start());
        self.locals.nested()
    }
}
