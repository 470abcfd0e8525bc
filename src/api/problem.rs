//! Problems, and what can be asked of them.

use std::borrow::Cow;
use std::sync::Arc;

use famsat_kernel::checker;

use super::termination::analyse_termination;
use super::terms::sides;
use super::{AxiomTermination, Options, Outcome, Term, TermBuilder, Termination, Theory};
use crate::error::{Diagnostic, Error};
use crate::evidence::{Certificate, Certified, Rejection, replay};
use crate::kinds::Mode;
use crate::kinds::written::{self, Theorem};
use crate::limits::Interrupt;
use crate::outcome::Settings;
use crate::solver::Base;
use crate::syntax::{Draft, Drafted, Stated, written};
use crate::term::{Pair, Terms};
use crate::termination::analyse_axioms;
use crate::theory::{self, Statement};

/// Locals and wanteds, posed against a [`Theory`].
#[derive(Debug)]
pub struct Problem {
    theory: Theory,
    inner: theory::Problem,
    warnings: Vec<Diagnostic>,
    /// What an enclosing [`Scope`](super::Scope) has solved of the locals.
    base: Base,
    /// If kinds are inferred, the statements as they were written.
    draft: Option<Draft>,
    /// Whether `inner` lacks statements of the draft.
    is_stale: bool,
    /// Whether a term of this problem states a kind.
    has_kinds: bool,
    /// If kinds are inferred, the theory and the locals that `base` was solved for.
    solved: Option<(Arc<theory::Theory>, Arc<[Pair]>)>,
}

impl Problem {
    pub(super) fn new(
        theory: &Theory,
        Drafted { problem, draft }: Drafted,
        warnings: Vec<Diagnostic>,
    ) -> Self {
        Self {
            theory: theory.clone(),
            inner: problem,
            warnings,
            base: Base::default(),
            draft,
            is_stale: false,
            has_kinds: false,
            solved: None,
        }
    }

    pub(super) fn stale(self) -> Self {
        Self { is_stale: self.draft.is_some(), ..self }
    }

    /// A problem that starts with the locals of this one, and has its own terms.
    pub(super) fn nested(&self) -> Self {
        let mut problem = self.inner.with_statements(self.inner.locals.clone(), Vec::new());
        problem.terms = Arc::new(Terms::over(&self.inner.terms));
        let mut draft = self.draft.clone();
        draft
            .iter_mut()
            .for_each(|draft| draft.statements.retain(|statement| !statement.is_wanted));
        let nested = Self::new(&self.theory, Drafted { problem, draft }, Vec::new());
        Self {
            base: self.base.clone(),
            solved: self.solved.clone(),
            is_stale: self.is_stale,
            has_kinds: self.has_kinds,
            ..nested
        }
    }

    /// Solves the locals, for the problems that are nested in this one.
    pub(super) fn solve_locals(&mut self, settings: &Settings) {
        if self.has_kinds && self.draft.is_none() {
            return;
        } else if let Cow::Owned(posed) = self.posed(&settings.interrupt) {
            self.inner = posed;
            self.is_stale = false;
        }
        if self.draft.is_some() {
            self.base = self.base_for(&self.inner);
            self.solved = Some((
                Arc::clone(&self.inner.theory),
                self.inner.locals.iter().map(|local| local.sides).collect(),
            ));
        }
        self.base.extend(&mut self.inner, settings);
    }

    /// A later statement may change the kinds of the locals that were solved.
    fn base_for(&self, posed: &theory::Problem) -> Base {
        let is_valid = match &self.solved {
            Some((theory, locals)) => {
                Arc::ptr_eq(theory, &posed.theory)
                    && locals.iter().eq(posed
                        .locals
                        .iter()
                        .take(locals.len())
                        .map(|local| &local.sides))
            }
            None => !posed.theory.is_elaborated,
        };
        if is_valid { self.base.clone() } else { Base::default() }
    }

    /// The problem with the kinds of all its statements inferred.
    fn posed(&self, interrupt: &Interrupt) -> Cow<'_, theory::Problem> {
        let mut posed = Cow::Borrowed(&self.inner);
        let result = match &self.draft {
            Some(draft) if self.is_stale => {
                posed.to_mut().terms = Arc::new(Terms::over(&self.inner.terms));
                draft.pose(posed.to_mut(), interrupt, &mut Vec::new())
            }
            None if self.has_kinds => {
                self.theory.0.adopt(&self.inner, Mode::Annotated, &Stated::default()).and_then(
                    |(theory, draft)| {
                        posed.to_mut().terms = Arc::new(Terms::over(&theory.terms));
                        draft.pose(posed.to_mut(), interrupt, &mut Vec::new())
                    },
                )
            }
            _ => Ok(()),
        };
        // Terms were checked as they were built, so only the limit on inference can have been passed.
        if result.is_err() {
            Arc::make_mut(&mut posed.to_mut().theory).unchecked = true;
        }
        posed
    }

    pub(crate) fn inner(&self) -> &theory::Problem {
        &self.inner
    }

    /// Shows `inspect` what the kernel is told, for this crate's tests. No promise covers it.
    #[doc(hidden)]
    pub fn with_kernel<T>(&self, inspect: impl FnOnce(&checker::Problem<'_>) -> T) -> T {
        inspect(&self.posed(&Interrupt::default()).for_kernel())
    }

    /// The name on its `problem` line, or of its file; empty if it was built from terms.
    pub fn name(&self) -> &str {
        &self.inner.name
    }

    /// Its kind errors, and what was left out or not found while reading its own imports.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Makes terms for this problem.
    pub fn terms(&mut self) -> TermBuilder<'_> {
        let shares_theory = self.inner.terms.extends(&self.theory.0.theory.terms);
        TermBuilder {
            terms: Arc::make_mut(&mut self.inner.terms),
            prelude: shares_theory.then_some(&self.theory.0),
            has_kinds: &mut self.has_kinds,
        }
    }

    fn statement(&self, left: Term, right: Term) -> Result<Statement, Error> {
        sides(&self.inner.terms, left, right)
            .map(|(sides, has_metas)| Statement { has_metas, ..Statement::unplaced(sides) })
    }

    /// Assumes `left = right`.
    pub fn local(&mut self, left: Term, right: Term) -> Result<(), Error> {
        let local = self.statement(left, right)?;
        if local.has_metas {
            return Err(Error::unplaced("a unification variable may stand only in a wanted"));
        }
        self.add(local, false);
        Ok(())
    }

    fn add(&mut self, statement: Statement, is_wanted: bool) {
        match &mut self.draft {
            Some(draft) => draft.statements.push(written(&statement, is_wanted)),
            None if is_wanted => self.inner.wanteds.push(statement),
            None => self.inner.locals.push(statement),
        }
        self.is_stale = self.draft.is_some();
    }

    /// Asks whether `left = right`.
    pub fn wanted(&mut self, left: Term, right: Term) -> Result<(), Error> {
        self.statement(left, right).map(|wanted| self.add(wanted, true))
    }

    /// Asks whether `left = right` for all finite values of its variables for which the premises hold.
    /// It is answered among the wanteds, in order, and once proved it serves them as a lemma.
    ///
    /// A `data` declaration counts only if the theory's text states some kind; in a text, write `theorem`.
    ///
    /// ```
    /// use famsat::{Options, Theory, Verdict};
    ///
    /// let theory = Theory::parse("import std.list")?;
    /// let append = theory.family("++").expect("the rule set has it");
    /// let mut problem = theory.problem();
    /// let mut t = problem.terms();
    /// let (xs, ys, nil) = (t.var("xs"), t.var("ys"), t.con("'[]"));
    /// let (padded, joined) = (t.call(append, &[xs, nil]), t.call(append, &[xs, ys]));
    /// problem.theorem(&[], padded, xs)?;
    /// problem.theorem(&[], joined, xs)?;
    ///
    /// let outcome = problem.solve(&Options::new());
    /// let [first, second] = outcome.answers() else { unreachable!() };
    /// assert_eq!((first.verdict(), second.verdict()), (Verdict::Proved, Verdict::Refuted));
    /// assert_eq!(second.counterexample().len(), 2);
    /// # Ok::<(), famsat::Error>(())
    /// ```
    pub fn theorem(
        &mut self,
        premises: &[(Term, Term)],
        left: Term,
        right: Term,
    ) -> Result<(), Error> {
        let all = premises.iter().copied().chain([(left, right)]);
        let mut all: Vec<Statement> =
            all.map(|(left, right)| self.statement(left, right)).collect::<Result<_, _>>()?;
        let Some(conclusion) = all.iter().all(|own| !own.has_metas).then(|| all.pop()).flatten()
        else {
            return Err(Error::unplaced("a unification variable may stand only in a wanted"));
        };
        let premises = all.iter().map(|premise| (premise.sides.0, Some(premise.sides.1))).collect();
        let theorem = Some(Box::new(Theorem { binders: Vec::new(), premises }));
        self.with_kinds()?
            .statements
            .push(written::Statement { theorem, ..written(&conclusion, true) });
        Ok(())
    }

    /// Lets the variables of every wanted range over finite values, as those of a [theorem](Self::theorem) do.
    pub fn by_induction(&mut self) -> Result<(), Error> {
        self.with_kinds()?.by_induction = true;
        self.inner = self.posed(&Interrupt::default()).into_owned();
        self.is_stale = false;
        Ok(())
    }

    /// The statements, whose kinds count from now on.
    fn with_kinds(&mut self) -> Result<&mut Draft, Error> {
        let draft = match self.draft.take_if(|draft| draft.has_kinds()) {
            Some(draft) => draft,
            None => {
                let plain = if self.draft.is_some() {
                    self.posed(&Interrupt::default())
                } else {
                    Cow::Borrowed(&self.inner)
                };
                let (theory, draft) =
                    self.theory.0.adopt(&plain, Mode::Annotated, &Stated::default())?;
                self.inner.terms = Arc::new(Terms::over(&theory.terms));
                draft
            }
        };
        self.is_stale = true;
        Ok(self.draft.insert(draft))
    }

    /// Decides every wanted.
    pub fn solve(&self, options: &Options) -> Outcome {
        let settings = options.start();
        let posed = self.posed(&settings.interrupt);
        Outcome::new(&posed, *options.engine.solve(&posed, &settings, &self.base_for(&posed)).0)
    }

    /// Whether the closure is finite. The limits of `options` bound the trial run, if one is needed.
    pub fn termination(&self, options: &Options) -> Termination {
        let settings = options.start();
        analyse_termination(&self.posed(&settings.interrupt), settings.clone()).0
    }

    /// Whether the equations of its families terminate on every term, in any order of reduction.
    ///
    /// ```
    /// use famsat::{Options, Termination, Theory};
    ///
    /// let theory = Theory::parse("type family F a\naxiom F (S n) = F (S (S n))")?;
    /// let analysis = theory.problem().axiom_termination(&Options::new());
    /// assert!(matches!(analysis.verdict(), Termination::Diverges(_)));
    /// assert_eq!(analysis.reduction(), ["F (S x)", "F (S (S x))"]);
    /// # Ok::<(), famsat::Error>(())
    /// ```
    pub fn axiom_termination(&self, options: &Options) -> AxiomTermination {
        let settings = options.start();
        AxiomTermination::new(analyse_axioms(&self.posed(&settings.interrupt), &settings))
    }
}

impl Certificate {
    /// Checks every step against `problem`, and returns what the certificate shows of each wanted.
    ///
    /// ```
    /// use famsat::evidence::Certified;
    /// use famsat::{Options, Theory};
    ///
    /// let problem = Theory::parse("import std.list")?.parse_problem(
    ///     "wanted Length [a, b] = 2
    ///      wanted Length xs = 2
    ///      theorem Reverse xs = xs",
    /// )?;
    /// let outcome = problem.solve(&Options::new().evidence(true));
    /// let certified = outcome.certificate().expect("evidence was asked for").check(&problem)?;
    /// assert_eq!(certified, [Certified::Proved, Certified::Nothing, Certified::Refuted]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn check(&self, problem: &Problem) -> Result<Vec<Certified>, Rejection> {
        replay(self, &problem.posed(&Interrupt::default())).map(|replay| replay.wanteds)
    }

    /// As [`check`](Self::check), with `true` for a wanted that is proved or whose problem is
    /// inconsistent, and `false` for any other.
    pub fn verify(&self, problem: &Problem) -> Result<Vec<bool>, Rejection> {
        let holds = |own: Certified| matches!(own, Certified::Proved | Certified::Inconsistent);
        Ok(self.check(problem)?.into_iter().map(holds).collect())
    }
}
