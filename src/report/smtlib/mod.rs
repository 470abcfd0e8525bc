//! A problem in SMT-LIB: one `check-sat` for each wanted, which is `unsat` if it follows.
//!
//! Types are one datatype, with a constructor for application, so that they are injective, distinct
//! and finite. Families are uninterpreted functions.

use super::export::{Notation, Signature};
use super::style::push_line;
use crate::error::Diagnostic;
use crate::term::{Atom, TermId};
use crate::theory::{Equation, FamilyKind, Problem};

struct SmtLib<'a>(&'a Signature<'a>);

impl Notation for SmtLib<'_> {
    const APPLICATION: [&'static str; 3] = ["(app ", " ", ")"];

    fn leaf(&self, leaf: TermId) -> String {
        format!(
            "{}.{}",
            if self.0.problem.terms.is_atom(leaf, Atom::Var) { "v" } else { "c" },
            self.0.identifier(leaf)
        )
    }

    fn family(&self, name: TermId, arity: usize) -> String {
        format!("f{arity}.{}", self.0.identifier(name))
    }
}

fn quantified(variables: &[String], body: &str, patterns: &[&str]) -> String {
    if variables.is_empty() {
        return format!("(assert {body})");
    }
    let binders: Vec<String> =
        variables.iter().map(|variable| format!("({variable} Ty)")).collect();
    let patterns: String =
        patterns.iter().map(|pattern| format!(" :pattern ({pattern})")).collect();
    format!("(assert (forall ({}) (! {body}{patterns})))", binders.join(" "))
}

pub(crate) fn render(problem: &Problem) -> Result<String, Diagnostic> {
    let signature = &Signature::new(problem, "SMT-LIB")?;
    let (notation, printer, mut rules) = (&SmtLib(signature), problem.printer(), String::new());
    let rule = |equation: &Equation, forward: bool, backward: bool| {
        let (left, right) = signature.sides(notation, equation.sides());
        let patterns: Vec<&str> = [(forward, &left), (backward, &right)]
            .into_iter()
            .filter(|side| side.0)
            .map(|side| side.1.as_str())
            .collect();
        quantified(
            &signature.variables_of(notation, equation),
            &format!("(= {left} {right})"),
            &patterns,
        )
    };
    for family in signature.declared() {
        let (name, symbol) =
            (printer.name(family.name), notation.family(family.name, family.arity));
        if let FamilyKind::Builtin(_) = family.kind {
            return Err(signature
                .refuse(format!("SMT-LIB export cannot express the built-in family `{name}`")));
        }
        for equation in &family.equations {
            if !equation.blockers.is_empty() {
                return Err(equation.origin.diagnostic(format!("SMT-LIB cannot express this equation of the closed family `{name}`: it needs apartness")));
            }
            push_line!(rules, "{}", rule(equation, true, false));
        }
        let parameters: Vec<String> =
            (0..family.arity).map(|position| format!("x{position}")).collect();
        let call = format!("({symbol} {})", parameters.join(" "));
        for position in &family.injective {
            push_line!(rules, "(declare-fun inverse{position}.{symbol} (Ty) Ty)");
            push_line!(
                rules,
                "{}",
                quantified(
                    &parameters,
                    &format!("(= (inverse{position}.{symbol} {call}) x{position})"),
                    &[&call]
                )
            );
        }
    }
    problem.theory.lemmas.iter().for_each(|lemma| {
        push_line!(rules, "{}", rule(&lemma.equation, lemma.forward, lemma.backward))
    });

    let mut out = String::new();
    push_line!(out, "; problem {}", problem.name);
    if rules.contains("(forall") {
        // Without these, z3 looks for a model for ever, or gives up after a few instances.
        out += "(set-option :smt.auto_config false)\n(set-option :smt.mbqi false)\n(set-option :smt.qi.eager_threshold 1000)\n";
    }
    let constants: String = signature
        .constants
        .iter()
        .map(|&constant| format!(" ({})", notation.leaf(constant)))
        .collect();
    push_line!(out, "(set-logic ALL)");
    push_line!(
        out,
        "(declare-datatypes ((Ty 0)) (((app (function Ty) (argument Ty)) (other (index Int)){constants})))"
    );
    for &(name, arity) in &signature.families {
        push_line!(
            out,
            "(declare-fun {} ({}) Ty)",
            notation.family(name, arity),
            vec!["Ty"; arity].join(" ")
        );
    }
    signature
        .variables
        .iter()
        .for_each(|&variable| push_line!(out, "(declare-const {} Ty)", notation.leaf(variable)));
    out += &rules;
    for local in &problem.locals {
        let (left, right) = signature.sides(notation, local.sides);
        push_line!(out, "(assert (= {left} {right}))");
    }
    for wanted in &problem.wanteds {
        let (left, right) = signature.sides(notation, wanted.sides);
        push_line!(out, "; line {}: {}", wanted.line, printer.brief_equation(wanted.sides));
        push_line!(out, "(push 1) (assert (not (= {left} {right}))) (check-sat) (pop 1)");
    }
    Ok(out + "(reset)\n")
}
