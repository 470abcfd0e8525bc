//! Causes as sentences.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::citation::{Citation, Role, Witness};
use super::kinds::Cause;
use crate::error::{FileName, did_you_mean, place};
use crate::limits::{MAX_LITERAL, describe};
use crate::term::{Printer, TermId, Terms};
use crate::theory::Problem;

/// Words causes for the reader of one problem.
pub(crate) struct Wording<'a> {
    printer: Printer<'a>,
    file: FileName,
    /// The terms that were cut. To print the start of one may take a walk to its end.
    long: RefCell<FxHashMap<TermId, String>>,
}

impl<'a> Wording<'a> {
    /// `terms` extends the problem's arena.
    pub fn new(problem: &'a Problem, terms: &'a Terms) -> Self {
        Self {
            printer: problem.theory.printer(terms),
            file: problem.file,
            long: RefCell::default(),
        }
    }

    /// The start of the term.
    pub fn brief(&self, term: TermId) -> String {
        if let Some(known) = self.long.borrow().get(&term) {
            return known.clone();
        }
        let text = self.printer.brief(term);
        if text.ends_with(" ...") {
            self.long.borrow_mut().insert(term, text.clone());
        }
        text
    }

    pub fn equation(&self, sides: crate::term::Pair) -> String {
        self.printer.equation(sides, |out, term| out.push_str(&self.brief(term)))
    }

    pub fn sentences(&self, causes: &[Cause<TermId>]) -> Vec<String> {
        causes.iter().map(|cause| self.sentence(cause)).collect()
    }

    pub fn sentence(&self, cause: &Cause<TermId>) -> String {
        self.say(&cause.map(|&term| self.brief(term)))
    }

    /// "axiom at line 3, `F a = a`".
    pub fn statement(&self, citation: &Citation<TermId>) -> String {
        self.named(&citation.map(&|&term| self.brief(term)))
    }

    pub fn witness(&self, witness: &Witness<TermId>) -> String {
        self.endless(&witness.map(&|&term| self.brief(term)))
    }

    fn place(&self, citation: &Citation<String>) -> String {
        if citation.role == Role::Local && citation.line == 0 {
            return citation.position.to_string();
        }
        place(citation.label.as_deref(), citation.file, citation.line, self.file.as_str())
    }

    /// "at line 3, `F a = a`".
    fn shown(&self, citation: &Citation<String>) -> String {
        format!("{}, `{} = {}`", self.place(citation), citation.left, citation.right)
    }

    fn named(&self, citation: &Citation<String>) -> String {
        let role = match citation.role {
            Role::Axiom => "axiom",
            Role::Lemma => "lemma",
            Role::Local => "local",
            Role::Theorem => "theorem",
        };
        format!("{role} {}", self.shown(citation))
    }

    fn endless(&self, witness: &Witness<String>) -> String {
        let axiom = self.named(&witness.axiom);
        let local = witness.local.as_ref();
        let fed =
            local.map_or_else(String::new, |local| format!(", fed by the {},", self.named(local)));
        let terms = witness.terms.join("`, `");
        format!("the closure is infinite: the {axiom}{fed} fires on `{terms}`, and so on")
    }

    fn culprits(&self, firing: &[Citation<String>], witness: Option<&Witness<String>>) -> String {
        let rules: Vec<String> =
            firing.iter().map(|rule| format!("the {}", self.named(rule))).collect();
        match witness {
            Some(witness) => format!("; {}", self.endless(witness)),
            None if rules.is_empty() => String::new(),
            None => format!("; still firing: {}", rules.join("; ")),
        }
    }

    fn say(&self, cause: &Cause<String>) -> String {
        let stuck = |application: &str, why: &str| format!("`{application}` is stuck: {why}");
        match cause {
            Cause::Clash { left, right, literals } => {
                let what = if *literals { "literals" } else { "constructors" };
                format!("`{left}` and `{right}` are different {what}")
            }
            Cause::Arity { constructor, left, right } => format!(
                "`{constructor}` is applied to {left} arguments on one side and to {right} on the other"
            ),
            Cause::NotAnApplication { left, right } => {
                format!("`{left}` cannot equal `{right}`: {NEVER_AN_APPLICATION}")
            }
            Cause::Occurs { inner, outer } => {
                format!("`{inner}` would have to contain itself, as `{outer}`")
            }
            Cause::AssumptionContradicts => {
                "assuming it leads to a contradiction, whatever its unification variables stand for"
                    .to_owned()
            }
            Cause::Inconsistent { left, right, because } => {
                let why = match because.as_deref() {
                    None => "which cannot hold".to_owned(),
                    Some(Cause::NotAnApplication { .. }) => format!("but {NEVER_AN_APPLICATION}"),
                    Some(Cause::Occurs { .. }) => "but no type contains itself".to_owned(),
                    Some(other) => format!("but {}", self.say(other)),
                };
                format!("the axioms and locals give `{left} = {right}`, {why}")
            }
            Cause::NoSolution => "it holds for no naturals that the locals allow".to_owned(),
            Cause::MissingGuards { guards } => format!("it holds if `{}`", guards.join("` and `")),
            Cause::Undecided { application } => stuck(application, "the locals do not decide it"),
            Cause::NotGiven { constraint } => {
                format!("no local gives `{constraint}`, and instances are not searched")
            }
            Cause::Waits { application, argument, on, pattern, equation } => {
                let role =
                    argument.map_or_else(String::new, |at| format!("its argument {}, ", at + 1));
                let equation = self.shown(equation);
                let why = format!(
                    "it waits for {role}`{on}`: the equation {equation}, needs `{pattern}` there"
                );
                stuck(application, &why)
            }
            Cause::NeedsEqual { application, left, right, never, equation } => {
                let equation = self.shown(equation);
                stuck(
                    application,
                    &format!(
                        "the equation {equation}, needs `{left}` and `{right}` to be equal{}",
                        outlook(*never)
                    ),
                )
            }
            Cause::Blocked { application, equation, earlier } => {
                let why = format!(
                    "the equation {}, matches, but the earlier one {}, is in the way: it might match too",
                    self.shown(equation),
                    self.shown(earlier)
                );
                stuck(application, &why)
            }
            Cause::Mismatch { application, equation, pattern, found } => {
                let equation = self.shown(equation);
                stuck(
                    application,
                    &format!("the equation {equation}, has `{pattern}` where this has `{found}`"),
                )
            }
            Cause::NoMatch { application, family, never } => stuck(
                application,
                &format!("no equation of `{family}` matches it{}", outlook(*never)),
            ),
            Cause::NoAxioms { application, family } => stuck(
                application,
                &format!("`{family}` has no axioms, and no local gives its value"),
            ),
            Cause::NeedsLiteral { application, on, .. } => {
                stuck(application, &format!("it waits for `{on}` to be a literal"))
            }
            Cause::Undefined { application } => {
                stuck(application, "it has no value on these arguments")
            }
            Cause::TypeError { application, message } => {
                stuck(application, &format!("it is a custom type error: {message}"))
            }
            Cause::Unrelated { left, right } => {
                format!("no local or axiom makes `{left}` equal to `{right}`")
            }
            Cause::TakenAsConstructor { name, suggestion } => format!(
                "`{name}` was taken as a constructor, because no family of that name is declared{}",
                did_you_mean(suggestion.as_deref())
            ),
            Cause::TooLarge { application } => format!(
                "the value of `{application}` would be longer than {MAX_LITERAL} digits or bytes, the limit"
            ),
            Cause::LeftOut { application, equation, why } => format!(
                "`{application}` might reduce by the equation {}, which is left out: {why}",
                self.place(equation)
            ),
            Cause::NotRead { application, why } => {
                format!("`{application}` might reduce by an equation that was not read: {why}")
            }
            Cause::Opaque { application, why } => {
                format!("`{application}` might be any type: {why}")
            }
            Cause::UnknownKind { why } => {
                format!("a kind that matters here cannot be known: {why}")
            }
            Cause::OtherKind { application, equation, pattern, found } => {
                let equation = self.shown(equation);
                stuck(
                    application,
                    &format!(
                        "the equation {equation}, holds at the kind `{pattern}`, where this has `{found}`"
                    ),
                )
            }
            Cause::SpeltLikeMeta { name } => format!(
                "`{name}` is rigid here; if it is a type that GHC has yet to infer, write `?{}`",
                name.trim_end_matches('0')
            ),
            Cause::Undetermined => {
                "what was left out or not read might determine its unification variables".to_owned()
            }
            Cause::Limit { limit, firing, witness } => {
                describe(*limit) + &self.culprits(firing, witness.as_deref())
            }
            Cause::Infinite { witness } => {
                let unexplained = || "the closure is infinite".to_owned();
                let what =
                    witness.as_deref().map_or_else(unexplained, |witness| self.endless(witness));
                format!("{what}; to unfold it further, give --max-nodes")
            }
            Cause::Unfinished { variable, because } => {
                format!("the value of `{variable}` is not fully reduced: {}", self.say(because))
            }
            Cause::IllKinded { why } => format!("a lemma holds at its own kinds only: {why}"),
            Cause::Unsupported { why } => why.clone(),
            Cause::NoInduction { why } => format!("induction does not apply: {why}"),
            Cause::CaseLeft { case } if case.is_empty() => {
                "no proof by induction was found, and no counterexample".to_owned()
            }
            Cause::CaseLeft { case } => {
                format!("induction left the case `{}`", conditions(case).join("`, `"))
            }
            Cause::Conjecture { premises, left, right } => {
                let premises: String =
                    conditions(premises).iter().map(|premise| format!("{premise} => ")).collect();
                format!(
                    "that would be closed by `{premises}{left} = {right}`, which passed every test but was not proved"
                )
            }
        }
    }
}

const NEVER_AN_APPLICATION: &str = "a constructor is never an application";

fn outlook(never: bool) -> &'static str {
    if never { ", so the family can never reduce here" } else { "" }
}

/// `a /~ b` stands for itself, not for an equation with `True`.
fn conditions(equations: &[(String, String)]) -> Vec<String> {
    let show = |(left, right): &(String, String)| match left.contains("  /~ ") {
        true => left.replace("  /~ ", " /~ "),
        false => format!("{left} = {right}"),
    };
    equations.iter().map(show).collect()
}
