//! Locals and wanteds, posed against a theory.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use famsat_kernel::{checker, theory as kernel};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Equation, Source, Theory};
use crate::error::{Cite, FileName, Origin};
use crate::term::{Atom, Pair, Printer, TermId, Terms};

/// A local or a wanted.
#[derive(Clone, Debug)]
pub struct Statement {
    pub sides: Pair,
    /// 0 if it was built through the API.
    pub line: u32,
    pub label: Option<Arc<str>>,
    pub has_metas: bool,
    /// Its premises and its variables are then among the problem's [`Goals`].
    pub is_theorem: bool,
}

impl Statement {
    /// A statement that has no place in any text.
    pub fn unplaced(sides: Pair) -> Self {
        Self { sides, line: 0, label: None, has_metas: false, is_theorem: false }
    }
}

/// The statements with their kinds, even where the problem does without them.
#[derive(Debug)]
pub struct Goals {
    /// It has kinds too. It is the problem's own if that has a theorem.
    pub theory: Arc<Theory>,
    pub statements: kernel::Goals,
}

impl Deref for Goals {
    type Target = kernel::Goals;

    fn deref(&self) -> &kernel::Goals {
        &self.statements
    }
}

impl DerefMut for Goals {
    fn deref_mut(&mut self) -> &mut kernel::Goals {
        &mut self.statements
    }
}

#[derive(Clone, Debug)]
pub struct Problem {
    pub theory: Arc<Theory>,
    pub terms: Arc<Terms>,
    pub file: FileName,
    pub name: String,
    /// The line of the `problem` statement; 0 if there is none.
    pub line: u32,
    pub locals: Vec<Statement>,
    pub wanteds: Vec<Statement>,
    /// Set if kinds are inferred, and not only to be erased.
    pub kinded: Option<Arc<Goals>>,
    /// The same, if there is a theorem or the wanteds may be proved by induction.
    pub goals: Option<Arc<Goals>>,
}

impl Problem {
    pub fn printer(&self) -> Printer<'_> {
        self.theory.printer(&self.terms)
    }

    /// What the kernel is told.
    pub fn for_kernel(&self) -> checker::Problem<'_> {
        let wanted = |wanted: &Statement| (!wanted.is_theorem).then_some(wanted.sides);
        checker::Problem {
            theory: &self.theory,
            terms: &self.terms,
            locals: self.locals.iter().map(|local| local.sides).collect(),
            wanteds: self.wanteds.iter().map(wanted).collect(),
            kinded: self.kinded.as_ref().map(|goals| (&goals.theory.validated, &goals.statements)),
        }
    }

    pub fn with_statements(&self, locals: Vec<Statement>, wanteds: Vec<Statement>) -> Self {
        let (theory, terms, name) =
            (Arc::clone(&self.theory), Arc::clone(&self.terms), self.name.clone());
        Self { theory, terms, name, locals, wanteds, kinded: None, goals: None, ..*self }
    }

    /// The problem with only the locals at these positions.
    pub fn restrict(&self, locals: &[usize]) -> Self {
        let locals = locals.iter().map(|&position| self.locals[position].clone()).collect();
        Self { kinded: self.kinded.clone(), ..self.with_statements(locals, self.wanteds.clone()) }
    }

    /// Both sides of every local and wanted.
    pub fn roots(&self) -> impl Iterator<Item = TermId> + '_ {
        self.locals
            .iter()
            .chain(&self.wanteds)
            .flat_map(|statement| [statement.sides.0, statement.sides.1])
    }

    /// The unification variables of a wanted, from left to right.
    pub fn metas(&self, wanted: &Statement) -> Vec<TermId> {
        let mut found = self.terms.subterms([wanted.sides.0, wanted.sides.1]);
        found.retain(|&term| self.terms.is_atom(term, Atom::Meta));
        found
    }

    /// The families that the statements and lemmas apply, and those that their axioms lead to.
    pub fn reachable_families(&self) -> IndexSet<TermId, FxBuildHasher> {
        let mut found: IndexSet<TermId, FxBuildHasher> =
            self.terms.families(self.roots()).collect();
        found.extend(self.theory.lemmas().iter().flat_map(|lemma| lemma.equation.calls()));
        self.theory.reachable(found)
    }

    /// "local @c4", "local at line 7".
    pub fn cite_local(&self, position: usize) -> String {
        let local = &self.locals[position];
        if local.line == 0 {
            return format!("local {position}");
        }
        let origin = Origin { label: local.label.clone(), ..Origin::at(self.file, local.line, 1) };
        format!("local {}", origin.cite(self.file))
    }

    /// The premises of a theorem. A plain wanted has none.
    pub fn premises(&self, wanted: usize) -> &[Pair] {
        self.goals.as_ref().map_or(&[], |goals| &goals.wanteds[wanted].premises)
    }

    /// "theorem @comm", "theorem at line 3".
    pub fn cite_theorem(&self, position: usize) -> String {
        let theorem = &self.wanteds[position];
        format!(
            "theorem {}",
            crate::error::place(
                theorem.label.as_deref(),
                self.file.as_str(),
                theorem.line,
                self.file.as_str()
            )
        )
    }

    /// "axiom @step", "axiom at line 3".
    pub fn cite_axiom(&self, equation: &Equation) -> String {
        format!("axiom {}", equation.origin.cite(self.file))
    }

    pub fn cite_lemma(&self, position: usize) -> String {
        let lemma = &self.theory.lemmas()[position];
        let role = match lemma.source {
            Source::Assumed => "lemma",
            Source::Instance => "axiom",
            Source::Local => "local",
        };
        format!("{role} {}", lemma.equation.origin.cite(self.file))
    }
}
