//! Why a certificate is not accepted.

use std::fmt;

use famsat_kernel::checker::{Fault, Item, Rejected};

use crate::limits::MAX_LITERAL;
use crate::term::{Pair, TermId, Terms};
use crate::theory::{Problem, Theory};

/// Why a certificate is not accepted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection {
    message: String,
    step: Option<usize>,
}

impl Rejection {
    pub(crate) fn new(message: String) -> Self {
        Self { message, step: None }
    }

    pub(super) fn of(problem: &Problem, Rejected { terms, fault }: &Rejected) -> Self {
        let (step, fault) = match fault {
            Fault::In(Item::Step, position, inner) => (Some(*position as usize), &**inner),
            _ => (None, fault),
        };
        Self { message: describe(problem, &problem.theory, terms, fault), step }
    }

    /// The position of the first bad step, if the fault lies in a step.
    pub fn step(&self) -> Option<usize> {
        self.step
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.step {
            Some(step) => write!(f, "step {step}: {}", self.message),
            None => f.write_str(&self.message),
        }
    }
}

impl std::error::Error for Rejection {}

fn noun(item: Item) -> &'static str {
    match item {
        Item::Type => "type",
        Item::Step => "step",
        Item::Row => "row",
        Item::Premise => "premise",
        Item::Local => "local",
        Item::Lemma => "lemma",
        Item::Law => "law",
        Item::Wanted => "wanted",
    }
}

/// The fault in words. Its terms are laid out as those of `theory`.
#[rustfmt::skip]
pub(crate) fn describe(problem: &Problem, theory: &Theory, terms: &Terms, fault: &Fault) -> String {
    let kinded = problem.kinded.as_ref().map_or(theory, |goals| &goals.theory);
    let ty = |term: TermId| theory.printer(terms).brief(term);
    let kind = |term: TermId| kinded.printer(terms).brief(term);
    let eq = |sides: Pair| theory.printer(terms).brief_equation(sides);
    let axiom = |family: TermId, position: usize| &kinded.families()[&family].equations[position];
    let inner = |theory: &Theory, fault: &Fault| describe(problem, theory, terms, fault);
    match *fault {
        Fault::In(item, position, ref fault) => format!("{} {position}: {}", noun(item), inner(theory, fault)),
        Fault::InInduction(ref fault) => format!("induction: {}", inner(kinded, fault)),
        Fault::InEquation(family, position, ref fault) => {
            format!("in the {}, {}", problem.cite_axiom(axiom(family, position)), inner(kinded, fault))
        }
        Fault::Missing(item @ (Item::Local | Item::Lemma | Item::Wanted), position) => {
            format!("the problem has no {} {position}", noun(item))
        }
        Fault::Missing(item, position) => format!("there is no earlier {} {position}", noun(item)),
        Fault::UncheckedTheory => "the problem's axioms were not checked in time".into(),
        Fault::NotAFamily(position) => format!("type {position} is not the name of a family"),
        Fault::Undeclared(name) => format!("the problem declares no family `{}`", ty(name)),
        Fault::Arity(name, arity) => format!("`{}` has arity {arity}", ty(name)),
        Fault::MalformedLiteral => format!(
            "a literal must be one character, or a symbol or a decimal number of at most {MAX_LITERAL} bytes, without leading zeros"
        ),
        Fault::BrokenChain(first, second) => format!("`{}` does not continue `{}`", eq(second), eq(first)),
        Fault::NotApplications(sides) => {
            format!("`{}` does not equate two applications, so it cannot be decomposed", eq(sides))
        }
        Fault::NoEquation(family, position) => format!("`{}` has no usable equation {position}", ty(family)),
        Fault::VariableCount { expected, found } => format!("the equation has {expected} variables, not {found}"),
        Fault::NotApart { call, earlier } => {
            format!("`{}` is not apart from the earlier equation for `{}`", ty(call), ty(earlier))
        }
        Fault::NotQuantified(variable) => format!("`{}` is not quantified", ty(variable)),
        Fault::NotInjective(sides, position) => {
            format!("`{}` is not about one family that is injective in argument {position}", eq(sides))
        }
        Fault::NoDistinction(sides) => format!("`{}` does not show two types to differ", eq(sides)),
        Fault::DifferentSides(sides) => format!("the sides of `{}` are not the same", eq(sides)),
        Fault::WrongValue(call, value) => format!("`{}` does not evaluate to `{}`", ty(call), ty(value)),
        Fault::NotInvertible(sides, position) => format!("`{}` cannot be solved for operand {position}", eq(sides)),
        Fault::NoComparison(term) => format!("`{}` is no comparison of numbers", ty(term)),
        Fault::CasesDisagree(first, second) => format!("one case gives `{}`, and the other `{}`", eq(first), eq(second)),
        Fault::NoPart(sides, position) => format!("`{}` has no part {position}", eq(sides)),
        Fault::NotTheParts(whole) => format!("the premises are not the parts of `{}`", ty(whole)),
        Fault::NoClash(sides) => format!("`{}` is no clash of constructors", eq(sides)),
        Fault::NoCycle(sides) => format!("`{}` is no cycle through constructors", eq(sides)),
        Fault::TooLarge => "a polynomial is too large".into(),
        Fault::MalformedWeight => "a weight is no integer".into(),
        Fault::NegativeWeight => "an inequality has a negative weight".into(),
        Fault::NoSupposition(row) => format!("row {row} is no supposition"),
        Fault::NotAbsurd => "what it leads to is not absurd".into(),
        Fault::NotOpposites => "the two rows are not each other's opposites".into(),
        Fault::NoSuchLaw(ref name) => format!("there is no law `{name}` with these variables and guards"),
        Fault::UnshownGuard(ref name, position) => format!("guard {position} of the law `{name}` is not shown"),
        Fault::OpenSupposition => "the last row still rests on a supposition".into(),
        Fault::NotImplied(sides) => format!("the last row does not give the conclusion, `{}`", eq(sides)),
        Fault::WrongConclusion { proved, wanted } => format!("it proves `{}`, but the wanted is `{}`", eq(proved), eq(wanted)),
        Fault::NotAUnificationVariable(variable) => format!("the wanted has no `{}`", ty(variable)),
        Fault::OpenAssumption(sides) => format!("it still assumes `{}`", eq(sides)),
        Fault::WrongKind(term, expected) => format!("`{}` is not known to have the kind `{}`", ty(term), kind(expected)),
        Fault::UnknownKind(term) => format!("the kind of `{}` is not known", ty(term)),
        Fault::NoFiniteValue(empty) => format!("the kind `{}` has no finite value", kind(empty)),
        Fault::RestsOnLaw => "a contradiction may not rest on a theorem, which is about finite values alone".to_owned(),
        Fault::LeavesKind(family) => format!(
            "it takes each call of `{}` for a value of its kind, but also uses its `TypeError` or its injectivity",
            ty(family)
        ),
        Fault::Unread(family) => format!("not all equations of `{}` were read", ty(family)),
        Fault::NotTotal(family, position) => {
            let equation = axiom(family, position);
            let shown = kinded.printer(terms).brief_equation(equation.sides());
            format!("the {}, `{shown}`, is not shown to terminate", problem.cite_axiom(equation))
        }
        Fault::NoInduction => "the problem or the step is not about finite values".into(),
        Fault::NotFresh(variable) => format!("`{}` is no new variable", ty(variable)),
        Fault::UnlistedVariable(variable) => format!("the variable `{}` is not listed", ty(variable)),
        Fault::MissingCase => "a case is missing".into(),
        Fault::ExtraCase => "it has a case too many".into(),
        Fault::NotTheCases(split) => format!("these are not the cases of `{}`", kind(split)),
        Fault::KindDependsOn(term) => format!("a kind depends on `{}`", ty(term)),
        Fault::NotSmaller => "the hypothesis does not hold of these values, which are not smaller".into(),
        Fault::WrongPremises => "the premises are not those of the law".into(),
        Fault::MisplacedRule => "this rule has no place in a proof by induction, or in a counterexample".into(),
        Fault::OtherStatement => "its law says something else".into(),
        Fault::NoValue(term) => format!("`{}` is not given a value", ty(term)),
        Fault::NoCounterexample(sides) => format!("the values are no counterexample, because of `{}`", eq(sides)),
    }
}
