//! Reasons as sentences with holes. GHC fills those, since it knows the program's own names and places.
//!
//! A sentence is a row of fields. Each starts with a tag: `'` for text, `=` for a term, and `@` for the
//! label of an equation.

use crate::cause::{Cause, Citation};
use crate::serve::prefix::prefix;
use crate::serve::reply::MAX_VALUES;
use crate::term::{Pair, TermId, Terms};
use crate::theory::{Theory, kept_apart};

/// A larger term is no help to a reader.
const MAX_SYMBOLS: u64 = 400;

/// What a reason is about, where the plugin may know better.
#[derive(Clone, Copy)]
pub(super) enum Topic {
    /// It shows nothing if one of its variables is yet to be inferred.
    Counterexample,
    /// Its first term may stand for a type that famsat was not shown.
    NoEquations,
    /// Its first term is a family, whose annotation may have been withheld.
    NotInjective,
    Other,
}

pub(super) fn line(topic: Topic, sentence: &str) -> String {
    let topic = match topic {
        Topic::Counterexample => "counterexample",
        Topic::NoEquations => "no_equations",
        Topic::NotInjective => "not_injective",
        Topic::Other => "other",
    };
    format!("reason\t{topic}\t'{sentence}\n")
}

/// Ends the text before it, and starts the text after it.
fn hole(tag: char, content: &str) -> String {
    format!("\t{tag}{content}\t'")
}

pub(super) struct Phrases<'a> {
    pub theory: &'a Theory,
    pub terms: &'a Terms,
}

impl Phrases<'_> {
    fn term(&self, term: TermId) -> String {
        if self.terms.measure(term).0 > MAX_SYMBOLS {
            return "...".to_owned();
        }
        hole('=', &prefix(self.theory, self.terms, term))
    }

    fn family(&self, name: TermId) -> String {
        hole('=', &format!("#0 {}", self.theory.printer(self.terms).name(name)))
    }

    fn equations(&self, equations: &[Pair]) -> String {
        let show = |&(left, right): &Pair| match kept_apart(self.terms, left) {
            Some((a, b)) => format!("{} is apart from {}", self.term(a), self.term(b)),
            None => format!("{} = {}", self.term(left), self.term(right)),
        };
        equations.iter().take(MAX_VALUES).map(show).collect::<Vec<String>>().join(", ")
    }

    pub fn counterexample(&self, values: &[Pair]) -> Option<String> {
        let sentence = format!("it fails for {}", self.equations(values));
        (!values.is_empty()).then(|| line(Topic::Counterexample, &sentence))
    }

    pub fn not_injective(&self, name: TermId) -> String {
        let sentence = format!(
            "`{}` is not injective: equal results need not come from equal arguments",
            self.family(name)
        );
        line(Topic::NotInjective, &sentence)
    }

    pub fn looping(&self, name: TermId, (start, again): Pair) -> String {
        let sentence = format!(
            "a proof would rest on `{}`, which loops: `{}` leads to `{}`, and so on",
            self.family(name),
            self.term(start),
            self.term(again)
        );
        line(Topic::Other, &sentence)
    }

    pub fn no_induction(&self, partial: Option<Citation<TermId>>) -> String {
        let why = match partial {
            Some(equation) => format!("{} is not shown to terminate", cite(&equation)),
            None => "it is too large, or famsat cannot confirm the kinds in it".to_owned(),
        };
        line(Topic::Other, &format!("induction was not tried: {why}"))
    }

    /// Where a search for a proof by induction ended.
    pub fn impasse(&self, cause: &Cause<TermId>) -> Option<String> {
        let sentence = match cause {
            Cause::CaseLeft { case } if case.is_empty() => {
                "induction found no proof, and no counterexample".to_owned()
            }
            Cause::CaseLeft { case } => {
                format!("induction left the case `{}`", self.equations(case))
            }
            Cause::Conjecture { premises, left, right } if premises.is_empty() => format!(
                "that case would follow from `{} ~ {}`, which was not proved",
                self.term(*left),
                self.term(*right)
            ),
            _ => return None,
        };
        Some(line(Topic::Other, &sentence))
    }

    /// `None` for a cause that says nothing of a Haskell program.
    pub fn cause(&self, cause: &Cause<TermId>) -> Option<String> {
        let (topic, sentence) = match cause {
            Cause::NoAxioms { application, .. } => {
                (Topic::NoEquations, stuck(&self.term(*application), "no instance matches it"))
            }
            Cause::MissingGuards { guards } => (Topic::Other, self.guards(guards)?),
            _ => (Topic::Other, sentence(cause.map(|&term| self.term(term)))?),
        };
        Some(line(topic, &sentence))
    }

    fn guards(&self, guards: &[TermId]) -> Option<String> {
        let show = |&guard: &TermId| match self.theory.layout().spine(self.terms, guard).1[..] {
            [low, high] => Some(format!("`{} <= {}`", self.term(low), self.term(high))),
            _ => None,
        };
        let guards: Vec<String> = guards.iter().map(show).collect::<Option<_>>()?;
        Some(format!("it holds if {}", guards.join(" and ")))
    }
}

/// Stands for "the equation `F a = a` at Module.hs:3:1".
fn cite<T>(equation: &Citation<T>) -> String {
    hole('@', equation.label.as_deref().unwrap_or_default())
}

fn stuck(application: &str, why: &str) -> String {
    format!("`{application}` is stuck: {why}")
}

fn sentence(cause: Cause<String>) -> Option<String> {
    Some(match cause {
        Cause::Clash { left, right, .. } | Cause::NotAnApplication { left, right } => {
            format!("it needs `{left} ~ {right}`, which never holds")
        }
        Cause::Occurs { inner, outer } => {
            format!("`{inner}` would have to contain itself, as `{outer}`")
        }
        Cause::AssumptionContradicts => "it holds for no types that could be inferred".to_owned(),
        Cause::NoSolution => "it holds for no naturals that the givens allow".to_owned(),
        Cause::Unrelated { left, right } => {
            format!("no given or equation makes `{left}` equal to `{right}`")
        }
        Cause::Undecided { application } => format!("the givens do not decide `{application}`"),
        Cause::Waits { application, on, equation, .. } => {
            stuck(&application, &format!("{} needs to know more of `{on}`", cite(&equation)))
        }
        Cause::NeedsEqual { application, left, right, equation, .. } => {
            stuck(&application, &format!("{} needs `{left} ~ {right}`", cite(&equation)))
        }
        Cause::Blocked { application, equation, earlier } => {
            let (equation, earlier) = (cite(&equation), cite(&earlier));
            stuck(&application, &format!("{equation} matches, but {earlier} might match first"))
        }
        Cause::Mismatch { application, .. } | Cause::NoMatch { application, .. } => {
            stuck(&application, "no equation matches it")
        }
        Cause::NeedsLiteral { application, on, .. } => {
            stuck(&application, &format!("it waits for `{on}` to be a literal"))
        }
        Cause::Undefined { application } => {
            stuck(&application, "it has no value on these arguments")
        }
        Cause::LeftOut { application, equation, .. } => {
            let why =
                format!("famsat cannot confirm that {} agrees with the others", cite(&equation));
            stuck(&application, &why)
        }
        Cause::TooLarge { application } => format!("the value of `{application}` is too large"),
        Cause::Limit { witness: Some(witness), .. }
        | Cause::Infinite { witness: Some(witness) } => {
            format!("the search does not end: {} applies again and again", cite(&witness.axiom))
        }
        Cause::Limit { .. } | Cause::Infinite { .. } => "the search reached its limit".to_owned(),
        _ => return None,
    })
}
