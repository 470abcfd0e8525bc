//! Infers the kinds of a theory that was built from terms.

use std::sync::Arc;

use indexmap::IndexMap;

use super::draft::Draft;
use super::prelude::Prelude;
use crate::error::{Error, Origin};
use crate::kinds::written::{self, Batch, Binder, Declaration, DeclaredIn, Equation, Item, Role};
use crate::kinds::{Elaborator, Mode};
use crate::resolve::declare_library;
use crate::resolve::definitions::Definitions;
use crate::resolve::library::Library;
use crate::term::{Atom, Pair, TermId, Terms};
use crate::theory::{self, Builder, Family, FamilyKind, Problem, Statement};

/// What is stated of a theory from its first kind on.
#[derive(Debug, Default)]
pub struct Stated {
    /// The kinds that were stated for families and constructors.
    pub kinds: IndexMap<TermId, TermId>,
    pub items: Vec<Item>,
}

impl Stated {
    pub fn equation(sides: Pair, within: Option<TermId>) -> Equation {
        Equation { within, ..Equation::new(sides, Origin::api(), DeclaredIn::File) }
    }
}

/// A local or a wanted of a problem that has no kinds yet.
pub fn written(statement: &Statement, is_wanted: bool) -> written::Statement {
    let origin = Origin { label: statement.label.clone(), ..Origin::api() };
    written::Statement {
        left: statement.sides.0,
        right: Some(statement.sides.1),
        binders: Vec::new(),
        is_wanted,
        has_metas: statement.has_metas,
        line: statement.line,
        origin,
        theorem: None,
    }
}

impl Prelude {
    /// The same theory with its kinds inferred, and with what is `stated` besides.
    pub fn adopted(&self, mode: Mode, stated: &Stated) -> Result<Self, Error> {
        let (theory, draft) = self.adopt(&self.problem(String::new(), 0), mode, stated)?;
        Ok(Self { draft: Some(draft), ..Self::new(&self.context, theory, Arc::clone(&self.scope)) })
    }

    /// The problem's theory with its kinds inferred, in an arena over the problem's, and its statements.
    pub fn adopt(
        &self,
        problem: &Problem,
        mode: Mode,
        stated: &Stated,
    ) -> Result<(Arc<theory::Theory>, Draft), Error> {
        let theory = &problem.theory;
        let mut builder = Builder::extending(theory);
        builder.terms = Terms::over(&problem.terms);
        let mut library = Library::new(&mut builder.terms, false);
        let mut elaborator =
            Elaborator::new(&mut builder.kernel.terms, mode, library.natural(), &builder.interrupt);
        elaborator.names.spellings.clone_from(&theory.names.spellings);
        let mut definitions = Definitions::new(builder, Vec::new());
        definitions.is_elaborating = true;
        let familiar = declare_library::batch(&mut library, &mut definitions, |name| {
            elaborator.declares(name)
        });
        let Builder { kernel, constructors, .. } = definitions.builder;
        let mut terms = kernel.terms;
        elaborator.add(&mut terms, &familiar);

        let mut batch = Batch::default();
        for family in theory.families().values() {
            if !matches!(family.kind, FamilyKind::Builtin(_)) {
                batch.declarations.push(declaration(
                    &mut terms,
                    family,
                    stated.kinds.get(&family.name).copied(),
                ));
            }
            let within = (family.kind == FamilyKind::Closed).then_some(family.name);
            batch.items.extend(family.equations.iter().map(|own| {
                Item::Equation(Equation {
                    origin: own.origin.clone(),
                    ..Stated::equation(own.sides(), within)
                })
            }));
        }
        for (&name, &kind) in
            stated.kinds.iter().filter(|&(&name, _)| terms.is_atom(name, Atom::Con))
        {
            batch.declarations.push(Declaration {
                signature: Some(kind),
                ..Declaration::new(name, Role::Constructor, Origin::api(), DeclaredIn::File)
            });
        }
        let mut statements = Vec::new();
        for lemma in theory.lemmas() {
            let own = Equation {
                origin: lemma.equation.origin.clone(),
                ..Stated::equation(lemma.equation.sides(), None)
            };
            if lemma.source != theory::Source::Local {
                batch.items.push(Item::Lemma(own));
                continue;
            }
            let rigid: Vec<TermId> = lemma.rigid_variables().collect();
            let binders = lemma
                .equation
                .template
                .variable_terms()
                .filter(|variable| !rigid.contains(variable))
                .collect();
            statements.push(written::Statement {
                left: own.sides.0,
                right: Some(own.sides.1),
                binders,
                is_wanted: false,
                has_metas: false,
                line: own.origin.line,
                origin: own.origin,
                theorem: None,
            });
        }
        batch.items.extend_from_slice(&stated.items);
        elaborator.add(&mut terms, &batch);
        statements.extend(problem.locals.iter().map(|local| written(local, false)));
        statements.extend(problem.wanteds.iter().map(|wanted| written(wanted, true)));
        elaborator.quantify(&mut terms, &statements, 0);
        let (theories, faults, _) = elaborator.finish(terms, &constructors, None);
        Error::from_faults(faults)?;
        Ok((
            Arc::clone(&theories.erased),
            Draft::new(theories, Arc::clone(&self.scope), statements),
        ))
    }
}

fn declaration(terms: &mut Terms, family: &Family, signature: Option<TermId>) -> Declaration {
    let role = Role::Family {
        is_closed: family.kind == FamilyKind::Closed,
        injective: family.annotated.clone(),
    };
    let binder = |position: usize| Binder {
        variable: terms.atom(Atom::Var, &format!("x{position}″")),
        kind: None,
    };
    Declaration {
        binders: (0..family.arity).map(binder).collect(),
        signature,
        ..Declaration::new(family.name, role, family.origin.clone(), DeclaredIn::File)
    }
}
