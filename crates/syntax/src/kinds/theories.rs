//! A theory with its kinds and without them, and the choice between the two for a problem.

use std::sync::Arc;

use famsat_kernel::theory as kernel;
use rustc_hash::{FxHashMap, FxHashSet};

use super::assemble::{NewRule, Report, Rule};
use super::elaborator::{Elaborator, kind_error};
use super::inference::Inference;
use super::signature::{Mode, Signature, doubt};
use super::statements::{self, Elaborated};
use super::types::Types;
use super::usage::{Usage, Variety, leading_to_guesses};
use super::written::{Claim, Statement};
use crate::error::{Cite, Diagnostic};
use crate::limits::Interrupt;
use crate::term::{Erasure, Layout, Names, TermId, Terms};
use crate::theory::kinds::parameters;
use crate::theory::{Builder, Goals, Kinds, Theory, constraint};

/// One theory without its kinds and with them. Both forms share one arena.
#[derive(Debug)]
pub struct Theories {
    signature: Signature,
    pub erased: Arc<Theory>,
    /// `None` if kinds never count.
    kinded: Option<(Arc<Theory>, Arc<Kinds>)>,
    /// Whether the kernel can follow the kind of every name.
    has_plain_kinds: bool,
}

/// The statements of a problem, in the terms of the theory that it needs.
pub struct Posed {
    pub theory: Arc<Theory>,
    pub statements: Vec<Elaborated>,
    /// Still without statements; and each of those with its kinds.
    pub goals: Option<(Goals, Vec<Claim>)>,
    pub faults: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    /// Why each new kind that cannot be known cannot.
    pub unknown: Vec<(TermId, Arc<str>)>,
}

impl Elaborator {
    /// Makes rules of the locals with `forall`, from the statement at `first` on. The others may bear
    /// on their kinds.
    pub fn quantify(&mut self, terms: &mut Terms, statements: &[Statement], first: usize) {
        if statements[first..].iter().all(|statement| statement.binders.is_empty()) {
            return;
        }
        let mut inference =
            Inference::new(Types::new(terms, &self.signature, &self.interrupt), true);
        let elaborated =
            statements::elaborate(&mut inference, statements, &self.names, &mut Vec::new());
        for (statement, local) in statements.iter().zip(elaborated).skip(first) {
            if local.quantified.is_empty() || local.fault.is_some() {
                continue;
            }
            let equations = match local.right {
                Some(right) => vec![(local.left, right)],
                None => constraint::equations(terms, &self.signature.layout, local.left),
            };
            for sides in equations {
                let is_kinded = local.kind_error.is_none() && self.signature.mode != Mode::Erased;
                let kinds = if is_kinded { local.variables.clone() } else { Vec::new() };
                let rule = Rule::Quantified(local.quantified.clone(), kinds);
                self.additions.rules.push(NewRule {
                    sides,
                    rule,
                    is_haskell: false,
                    origin: statement.origin.clone(),
                });
            }
        }
    }

    /// Builds the theories in `terms`, on top of `base`. Returns the faults and the warnings too.
    pub fn finish(
        mut self,
        mut terms: Terms,
        constructors: &Arc<FxHashSet<TermId>>,
        base: Option<&Theories>,
    ) -> (Theories, Vec<Diagnostic>, Vec<Diagnostic>) {
        let mut build = |base: Option<&Arc<Theory>>, layout: Layout| {
            let mut builder = base.map_or_else(Builder::default, |base| Builder::extending(base));
            std::mem::swap(&mut builder.terms, &mut terms);
            builder.names = Arc::new(Names { layout, ..self.names.clone() });
            builder.constructors = Arc::clone(constructors);
            builder.interrupt = self.interrupt.clone();
            let report = self.additions.build(&mut builder, &self.signature);
            std::mem::swap(&mut builder.terms, &mut terms);
            (builder, report)
        };
        let (mut erased, without) = build(base.map(|base| &base.erased), Layout::PLAIN);
        let has_kinds =
            self.signature.mode != Mode::Erased && base.is_none_or(|base| base.kinded.is_some());
        let mut kinded = has_kinds.then(|| {
            build(
                base.and_then(|base| Some(&base.kinded.as_ref()?.0)),
                self.signature.layout.clone(),
            )
        });
        // Text that is valid without its kinds stays valid.
        let is_valid_without = without.faults.is_empty() && self.signature.mode != Mode::Haskell;
        if let Some((_, with)) =
            kinded.take_if(|(_, with)| is_valid_without && !with.faults.is_empty())
        {
            self.warnings.extend(
                with.faults
                    .into_iter()
                    .map(|fault| fault.prefixed("kinds are ignored, since with them ")),
            );
        }
        let (builder, report) = kinded
            .as_mut()
            .map_or((&mut erased, &without), |(builder, report)| (builder, &*report));
        self.warnings.append(&mut builder.warnings);
        self.judge(report, &without, &terms);

        let kinded = kinded.map(|(builder, _)| (builder, self.signature.table(&mut terms)));
        let terms = Arc::new(terms);
        let theories = Theories {
            has_plain_kinds: self.signature.has_plain_kinds(&terms),
            signature: self.signature,
            erased: erased.seal_elaborated(&terms),
            kinded: kinded.map(|(builder, kinds)| (builder.seal_elaborated(&terms), kinds.into())),
        };
        (theories, self.faults, self.warnings)
    }

    /// Takes the faults of the build that counts, and sees to it that a family which has lost
    /// something `without` kinds is never used without them.
    fn judge(&mut self, with: &Report, without: &Report, terms: &Terms) {
        self.faults.extend_from_slice(&with.faults);
        let is_haskell = |name: TermId| {
            let new = self.additions.families.iter().find(|family| family.name == name);
            new.map_or_else(|| terms.text(name).contains('.'), |family| family.is_haskell)
        };
        for (&family, faults) in &with.not_injective {
            match without.not_injective.get(&family) {
                Some(faults) if !is_haskell(family) => self.faults.extend_from_slice(faults),
                _ => self.warnings.extend(
                    faults
                        .iter()
                        .map(|fault| fault.clone().about("could not confirm its injectivity")),
                ),
            }
        }
        let lost_injectivity =
            without.not_injective.keys().filter(|family| !with.not_injective.contains_key(family));
        for &family in without
            .damaged
            .iter()
            .filter(|family| !with.damaged.contains(family))
            .chain(lost_injectivity)
        {
            let usage = Usage { passed: Variety::Several, is_explicit: true, ..Usage::default() };
            self.signature.families.entry(family).or_default().usage.add(usage);
        }
    }
}

impl Theories {
    pub fn mode(&self) -> Mode {
        self.signature.mode
    }

    /// An elaborator that adds further declarations to these.
    pub fn resume(&self, mode: Mode, interrupt: &Interrupt) -> Elaborator {
        Elaborator::resume(
            Signature { mode, ..self.signature.clone() },
            Names::clone(&self.erased.names),
            interrupt,
        )
    }

    /// What these statements and the lemmas do with kinds, with all the families that they lead to.
    fn usage(
        &self,
        inference: &mut Inference<'_>,
        statements: &[Elaborated],
    ) -> (Usage, Vec<TermId>) {
        let families = &self.signature.families;
        let sides = || statements.iter().flat_map(|own| [own.left].into_iter().chain(own.right));
        let mut summary = self.signature.lemmas.clone();
        summary.add(inference.types.terms, Usage::default(), sides());
        let reached = summary.reach(families);
        reached.iter().for_each(|family| summary.usage.add(families[family].usage));
        if summary.usage.applies_variable {
            sides().for_each(|side| inference.note_sorts(side));
        }
        summary.usage.add(inference.usage(None));
        (summary.usage, reached)
    }

    /// The theory as far as it agrees with GHC on a problem that leads to these families.
    fn faithful(&self, theory: &Arc<Theory>, usage: Usage, families: &[TermId]) -> Arc<Theory> {
        if self.signature.mode == Mode::Erased {
            return Arc::clone(theory);
        }
        let takes_constraint = |family: TermId| {
            let kinds = self
                .signature
                .schemes
                .get(&family)
                .map(|scheme| parameters(&self.erased.terms, scheme.kind(), usize::MAX).0);
            usage.coarse.constraint_as_kind
                || kinds.is_some_and(|kinds| kinds.contains(&self.signature.basics.constraint))
        };
        usage.coarse.restrict(theory, &self.erased, families, takes_constraint)
    }

    /// What the kernel is told of the kinds of a problem, but for its statements.
    fn goals(
        &self,
        inference: &mut Inference<'_>,
        kinds: &Arc<Kinds>,
        usage: Usage,
        statements: &[Elaborated],
        by_induction: bool,
    ) -> kernel::Goals {
        let shared = statements::shared_variables(inference).into_iter();
        let shared: FxHashMap<TermId, TermId> =
            shared.map(|(name, typed)| (name, inference.finish(typed.kind))).collect();
        let undeclared = self.signature.habits.iter().map(|(&name, &kind)| (name, kind)).collect();
        let own = statements.iter().flat_map(|own| &own.variables).map(|(_, kind)| kind);
        let is_exact = self.signature.mode == Mode::Annotated
            && !usage.is_loose
            && self.has_plain_kinds
            && !inference.types.terms.holds_call(own.chain(shared.values()).copied());
        let sole_kind = match usage.seen() {
            Variety::None => Some(kinds.star),
            Variety::One(kind) => Some(kind),
            Variety::Several => None,
        };
        kernel::Goals {
            kinds: Arc::clone(kinds),
            locals: Vec::new(),
            shared,
            wanteds: Vec::new(),
            by_induction,
            undeclared,
            sole_kind,
            is_exact,
        }
    }

    /// `terms` extends the theories' arena, and `names` their names.
    pub fn pose(
        &self,
        terms: &mut Terms,
        statements: &[Statement],
        names: &Names,
        by_induction: bool,
        interrupt: &Interrupt,
    ) -> Posed {
        let signature = &self.signature;
        let has_theorem = statements.iter().any(|statement| statement.theorem.is_some());
        let mut unknown = Vec::new();
        let mut inference = Inference::new(Types::new(terms, signature, interrupt), true);
        let mut elaborated = statements::elaborate(&mut inference, statements, names, &mut unknown);
        let (usage, reached) = self.usage(&mut inference, &elaborated);
        let goals = self.kinded.as_ref().map(|(theory, kinds)| Goals {
            theory: self.faithful(theory, usage, &reached),
            statements: self.goals(&mut inference, kinds, usage, &elaborated, by_induction),
        });
        let imports_haskell = signature.mode == Mode::Haskell;
        let mut needs_kinds = has_theorem || usage.needs_kinds(imports_haskell);
        if !needs_kinds && usage.seen() == Variety::Several {
            // A guess in one statement must take the kinds neither from a lemma nor from the other statements.
            needs_kinds = self.erased.lemmas().iter().any(|lemma| !lemma.kinds.is_empty()) || {
                let loose = leading_to_guesses(&reached, &signature.families);
                let is_exact = |own: &Elaborated| {
                    !own.is_loose
                        && !terms
                            .families(own.right.into_iter().chain([own.left]))
                            .any(|name| loose.contains(&name))
                };
                let exact = statements.iter().zip(&elaborated).filter(|(_, own)| is_exact(own));
                let exact: Vec<Statement> = exact.map(|(statement, _)| statement.clone()).collect();
                let mut inference = Inference::new(Types::new(terms, signature, interrupt), true);
                let alone = statements::elaborate(&mut inference, &exact, names, &mut Vec::new());
                self.usage(&mut inference, &alone).0.needs_kinds(imports_haskell)
            };
        }
        let kinded =
            if needs_kinds { goals.as_ref().map(|goals| Arc::clone(&goals.theory)) } else { None };
        let goals = goals
            .map(|goals| (goals, elaborated.iter().map(|own| (own.left, own.right)).collect()));
        let mut faults = Vec::new();
        let mut warnings = Vec::new();
        for (statement, own) in statements.iter().zip(&mut elaborated) {
            if kinded.is_none() {
                own.left = signature.layout.erase(terms, own.left);
                own.right = own.right.map(|right| signature.layout.erase(terms, right));
            }
            let error = if signature.mode != Mode::Erased && own.fault.is_none() {
                own.kind_error.as_ref()
            } else {
                None
            };
            warnings.extend(error.map(|what| kind_error(&statement.origin, what)));
            faults.extend(own.fault.take().map(|fault| statement.origin.diagnostic(fault)));
        }
        let unknown = unknown
            .into_iter()
            .map(|kind| (kind.name, doubt(terms, names, kind.culprit)))
            .collect();
        Posed {
            theory: kinded.unwrap_or_else(|| self.faithful(&self.erased, usage, &reached)),
            statements: elaborated,
            goals,
            faults,
            warnings,
            unknown,
        }
    }
}
