//! Theories, from text or from terms.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::terms::sides;
use super::{Family, Problem, Reader, Term, TermBuilder};
use crate::error::{Cite, Diagnostic, Error, Origin};
use crate::kinds::Mode;
use crate::kinds::written::{self, Item};
use crate::limits::Interrupt;
use crate::syntax::{Context, Piece, Prelude, Stated};
use crate::term::{Atom, Pair, TermId};
use crate::theory::{Builder, Builtin, FamilyKind, Provenance, Source};

/// Validated families, axioms and lemmas, to be shared by many problems and threads.
#[derive(Clone, Debug)]
pub struct Theory(pub(super) Arc<Prelude>);

impl Theory {
    /// Reads declarations in the `.eqs` language. Any locals and wanteds belong to every problem.
    /// The text may import rule sets, but no file.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let context = Arc::new(Context::text());
        let piece = Piece::of_text(text, context.file)?;
        if piece.name().is_some() {
            return Err(Origin::at(context.file, 1, 1)
                .diagnostic("a theory has no `problem`; use `Reader` for a whole file")
                .into());
        }
        Prelude::load(&context, piece, &Interrupt::default()).and_then(Self::checked)
    }

    /// Finds the faults of the shared statements, whose kinds are otherwise inferred with each problem.
    pub(crate) fn checked(mut prelude: Prelude) -> Result<Self, Error> {
        if prelude.draft.as_ref().is_some_and(|draft| !draft.statements.is_empty()) {
            let mut warnings = Vec::new();
            prelude.pose_in_file(None, &Interrupt::default(), &mut warnings)?;
            prelude.warnings.append(&mut warnings);
        }
        Ok(Self(Arc::new(prelude)))
    }

    /// With further declarations, which change the meaning of no name in this one.
    pub(crate) fn extended(&self, text: &str) -> Result<Self, Error> {
        self.0.extended(&Piece::of_text(text, self.0.context.file)?).and_then(Self::checked)
    }

    /// Reads what precedes the first problem of an `.eqs` file. Imports are looked for beside it,
    /// and then in the `include` folders.
    pub fn load(path: impl AsRef<Path>, include: &[PathBuf]) -> Result<Self, Error> {
        Reader::open(path, include)?.theory()
    }

    /// Starts a theory that is built from terms.
    pub fn builder() -> TheoryBuilder {
        TheoryBuilder { builder: Builder::default(), has_kinds: false, stated: Stated::default() }
    }

    /// What was left out or not found while reading imports.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.0.warnings
    }

    /// The family of this name, declared or built in.
    pub fn family(&self, name: &str) -> Option<Family> {
        self.0
            .family(name)
            .map(|(name, arity)| Family { name: Term::new(&self.0.theory.terms, name), arity })
    }

    /// Starts a problem that is built from terms.
    pub fn problem(&self) -> Problem {
        Problem::new(self, self.0.drafted(String::new(), 0), Vec::new()).stale()
    }

    /// Reads the statements of one problem, with or without its `problem` line.
    pub fn parse_problem(&self, text: &str) -> Result<Problem, Error> {
        let (piece, mut warnings) = (Piece::of_text(text, self.0.context.file)?, Vec::new());
        self.0
            .pose(&piece, &Interrupt::default(), &mut warnings)
            .map(|problem| Problem::new(self, problem, warnings))
    }
}

/// Builds a [`Theory`] from terms. A call that fails changes nothing.
#[derive(Debug)]
pub struct TheoryBuilder {
    builder: Builder,
    has_kinds: bool,
    stated: Stated,
}

impl TheoryBuilder {
    /// Makes terms for the axioms. They serve in every problem of the theory too.
    pub fn terms(&mut self) -> TermBuilder<'_> {
        TermBuilder {
            terms: &mut self.builder.terms,
            prelude: None,
            has_kinds: &mut self.has_kinds,
        }
    }

    /// Declares an open family that is injective in the arguments at these positions, from 0.
    pub fn open_family(
        &mut self,
        name: &str,
        arity: usize,
        injective: &[usize],
    ) -> Result<Family, Error> {
        self.declare(name, arity, FamilyKind::Open, injective)
    }

    /// Declares a closed family. Its axioms count in the order in which they are added.
    pub fn closed_family(
        &mut self,
        name: &str,
        arity: usize,
        injective: &[usize],
    ) -> Result<Family, Error> {
        self.declare(name, arity, FamilyKind::Closed, injective)
    }

    /// States the whole kind of a family, as `type F :: kind` does. Once any kind is stated, axioms may
    /// be selected by kind, and their faults are found only by [`build`](Self::build).
    ///
    /// ```
    /// use famsat::{Options, Theory, Verdict};
    ///
    /// let mut builder = Theory::builder();
    /// let empty = builder.open_family("Empty", 0, &[])?;
    /// let k = builder.terms().var("k");
    /// builder.family_kind(empty, k)?;
    /// let mut t = builder.terms();
    /// let [call, zero, blank] = [t.call(empty, &[]), t.nat(0), t.symbol("")];
    /// builder.axiom(call, zero)?;
    /// builder.axiom(call, blank)?;
    ///
    /// let mut problem = builder.build()?.problem();
    /// let mut t = problem.terms();
    /// let [symbol, unknown] = [t.con("Symbol"), t.meta("x")];
    /// let at_symbol = t.annotated(call, symbol);
    /// problem.wanted(at_symbol, unknown)?;
    /// let outcome = problem.solve(&Options::new());
    /// assert_eq!(outcome.answers()[0].verdict(), Verdict::Proved);
    /// assert_eq!(outcome.answers()[0].substitution(), [(unknown, blank)]);
    /// # Ok::<(), famsat::Error>(())
    /// ```
    pub fn family_kind(&mut self, family: Family, kind: Term) -> Result<(), Error> {
        self.state_kind(family.name, kind)
    }

    /// States the kind of the constructor of this name. Without that, it has whatever kind each use needs.
    pub fn constructor_kind(&mut self, name: &str, kind: Term) -> Result<(), Error> {
        let name = self.terms().con(name);
        self.state_kind(name, kind)
    }

    fn state_kind(&mut self, name: Term, kind: Term) -> Result<(), Error> {
        let (name, kind) = self.sides(name, kind)?;
        self.stated.kinds.insert(name, kind);
        self.has_kinds = true;
        Ok(())
    }

    /// A built-in family, such as `+`, `AppendSymbol` or `Max`.
    pub fn builtin(&self, name: &str) -> Option<Family> {
        let (builtin, _) = Builtin::ALL.into_iter().find(|&(_, short)| short == name)?;
        Some(Family {
            name: Term::new(&self.builder.terms, builtin.name()),
            arity: builtin.arity(),
        })
    }

    fn declare(
        &mut self,
        name: &str,
        arity: usize,
        kind: FamilyKind,
        injective: &[usize],
    ) -> Result<Family, Error> {
        let id: TermId = self.builder.terms.atom(Atom::Family, name);
        if self.builder.family(id).is_some() {
            return Err(Error::unplaced(format!("`{name}` is declared twice")));
        } else if let Some(position) = injective.iter().find(|&&position| position >= arity) {
            return Err(Error::unplaced(format!(
                "`{name}` has arity {arity}, so it cannot be injective in argument {position}"
            )));
        }
        self.builder.declare(id, arity, kind, injective.to_vec(), Origin::api());
        Ok(Family { name: Term::new(&self.builder.terms, id), arity })
    }

    fn sides(&self, left: Term, right: Term) -> Result<Pair, Error> {
        match sides(&self.builder.terms, left, right)? {
            (_, true) => Err(Error::unplaced("a unification variable may stand only in a wanted")),
            (sides, false) => Ok(sides),
        }
    }

    /// Adds an equation to the family that `left` applies. Every variable in it is quantified.
    pub fn axiom(&mut self, left: Term, right: Term) -> Result<(), Error> {
        let sides = self.sides(left, right)?;
        let family = self.builder.family(written::application(&self.builder.terms, sides.0).0);
        let within =
            family.filter(|family| family.kind == FamilyKind::Closed).map(|family| family.name);
        if self.has_kinds {
            self.stated.items.push(Item::Equation(Stated::equation(sides, within)));
            return Ok(());
        }
        Ok(self.builder.equation(sides, Origin::api(), within, Provenance::Stated)?)
    }

    /// Assumes a law of any shape.
    pub fn lemma(&mut self, left: Term, right: Term) -> Result<(), Error> {
        let sides = self.sides(left, right)?;
        if self.has_kinds {
            self.stated.items.push(Item::Lemma(Stated::equation(sides, None)));
            return Ok(());
        }
        Ok(self.builder.lemma(sides, Origin::api(), Source::Assumed)?)
    }

    /// Checks the injectivity annotations, and finishes the theory.
    pub fn build(self) -> Result<Theory, Error> {
        let plain = Prelude::from_builder(self.builder)?;
        Theory::checked(if self.has_kinds {
            plain.adopted(Mode::Annotated, &self.stated)?
        } else {
            plain
        })
    }
}
