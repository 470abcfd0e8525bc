//! What solving a problem found.

use std::cell::RefCell;
use std::sync::Arc;

use super::{Term, View};
use crate::cause::{Cause, Citation, Wording};
use crate::evidence::Certificate;
use crate::outcome::{Solution, Status, Verdict};
use crate::term::{Atom, Erasure, Layout, Pair, Shape, TermId, Terms};
use crate::theory;

/// What became of one wanted.
#[derive(Clone, Debug)]
pub struct Answer {
    verdict: Verdict,
    residual: Vec<(Term, Term)>,
    substitution: Vec<(Term, Term)>,
    counterexample: Vec<(Term, Term)>,
    reasons: Vec<String>,
    causes: Vec<Cause<Term>>,
    notes: Vec<Cause<Term>>,
    lemmas: Vec<Citation<Term>>,
}

impl Answer {
    /// Whether the wanted follows.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// The equations left when the wanted is reduced and decomposed; none if it is proved.
    pub fn residual(&self) -> &[(Term, Term)] {
        &self.residual
    }

    /// Each unification variable whose value the wanted forces, with that value.
    pub fn substitution(&self) -> &[(Term, Term)] {
        &self.substitution
    }

    /// For a refuted theorem or a stuck wanted, a value for each variable with which it fails; empty if
    /// none were found.
    pub fn counterexample(&self) -> &[(Term, Term)] {
        &self.counterexample
    }

    /// Why it is not proved, in sentences for a person. Their wording may change.
    pub fn reasons(&self) -> &[String] {
        &self.reasons
    }

    /// The same as [`reasons`](Self::reasons), one for one, as data.
    ///
    /// ```
    /// use famsat::{Cause, Options, Theory};
    ///
    /// let theory = Theory::parse("type family Elem c\naxiom Elem [a] = a")?;
    /// let outcome = theory.parse_problem("wanted Elem c = Int")?.solve(&Options::new());
    /// let Cause::Waits { on, argument, equation, .. } = &outcome.answers()[0].causes()[0] else {
    ///     unreachable!()
    /// };
    /// assert_eq!((outcome.show(*on).as_str(), *argument, equation.line), ("c", Some(0), 2));
    /// # Ok::<(), famsat::Error>(())
    /// ```
    pub fn causes(&self) -> &[Cause<Term>] {
        &self.causes
    }

    /// What to know of the [substitution](Self::substitution): a value that a limit left
    /// [unfinished](Cause::Unfinished), or one that holds a [`TypeError`](Cause::TypeError).
    pub fn notes(&self) -> &[Cause<Term>] {
        &self.notes
    }

    /// The lemmas that the proof assumes, and the theorems that it uses.
    pub fn lemmas(&self) -> &[Citation<Term>] {
        &self.lemmas
    }
}

/// The result of [`Problem::solve`](crate::Problem::solve).
#[derive(Debug)]
pub struct Outcome {
    theory: Arc<theory::Theory>,
    solution: Solution,
    answers: Vec<Answer>,
}

impl Outcome {
    pub(super) fn new(problem: &theory::Problem, mut solution: Solution) -> Self {
        let findings = std::mem::take(&mut solution.findings);
        let wording = Wording::new(problem, &solution.terms);
        let reasons: Vec<Vec<String>> =
            findings.iter().map(|finding| wording.sentences(&finding.causes)).collect();
        let terms = RefCell::new(&mut solution.terms);
        let term = |&id: &TermId| {
            let terms = &mut **terms.borrow_mut();
            let id = if problem.theory.is_elaborated {
                as_written(terms, problem.theory.layout(), id)
            } else {
                id
            };
            Term::new(terms, id)
        };
        let pairs = |pairs: Vec<Pair>| {
            pairs.iter().map(|(left, right)| (term(left), term(right))).collect()
        };
        let answers = findings.into_iter().zip(reasons).map(|(finding, reasons)| Answer {
            verdict: finding.verdict,
            residual: pairs(finding.residual),
            substitution: pairs(finding.substitution),
            counterexample: pairs(finding.counterexample),
            reasons,
            causes: finding.causes.iter().map(|cause| cause.map(term)).collect(),
            notes: finding.notes.iter().map(|note| note.map(term)).collect(),
            lemmas: finding
                .lemmas
                .iter()
                .map(|&at| Citation::lemma(problem, at))
                .chain(finding.theorems.iter().map(|&at| Citation::theorem(problem, at)))
                .map(|citation| citation.map(&term))
                .collect(),
        });
        Self { theory: Arc::clone(&problem.theory), answers: answers.collect(), solution }
    }

    /// How solving ended.
    pub fn status(&self) -> Status {
        self.solution.status
    }

    /// An answer for each wanted, in order.
    pub fn answers(&self) -> &[Answer] {
        &self.answers
    }

    /// The proofs, if [`Options::evidence`](crate::Options::evidence) asked for them.
    pub fn certificate(&self) -> Option<&Certificate> {
        self.solution.certificate.as_ref()
    }

    /// For an inconsistent problem, the positions of locals that contradict the axioms. Up to 64
    /// locals, none can be left out.
    pub fn conflict(&self) -> Option<&[usize]> {
        self.solution.conflict.as_ref().map(|conflict| conflict.locals.as_slice())
    }

    /// The rules applied. Unlike time, this is the same on every machine.
    pub fn steps(&self) -> usize {
        self.solution.work.steps
    }

    /// The e-nodes made, or the most equations that a baseline held.
    pub fn nodes(&self) -> usize {
        self.solution.work.peak
    }

    /// The most cells that the evaluator held at once; 0 if it had no turn. These are no e-nodes.
    pub fn cells(&self) -> usize {
        self.solution.work.cells
    }

    /// The top of a term of this outcome, its problem or its theory; `None` for any other term.
    pub fn view(&self, term: Term) -> Option<View<'_>> {
        let printer = self.theory.printer(&self.solution.terms);
        View::of(&self.solution.terms, |name| printer.name(name), term)
    }

    /// The term in the input syntax. One that sharing makes astronomically long ends in `...`, and
    /// one that does not belong here is shown as `?`.
    pub fn show(&self, term: Term) -> String {
        let terms = &self.solution.terms;
        term.id(terms).map_or_else(
            |_| "?".to_owned(),
            |id| self.theory.printer(terms).with_layout(&Layout::PLAIN).full(id),
        )
    }
}

/// The term as its user would have built it: without kinds, and with `Type` as a constructor.
fn as_written(terms: &mut Terms, layout: &Layout, term: TermId) -> TermId {
    let erased = layout.erase(terms, term);
    terms.rewrite(erased, |terms, part| match terms.shape(part) {
        Shape::App(TermId::TYPE, TermId::LIFTED_REP) => Some(terms.atom(Atom::Con, "Type")),
        Shape::App(TermId::TYPE, TermId::CONSTRAINT_REP) => {
            Some(terms.atom(Atom::Con, "Constraint"))
        }
        _ => None,
    })
}
