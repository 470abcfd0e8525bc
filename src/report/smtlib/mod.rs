//! A problem in SMT-LIB: one `check-sat` for each wanted, which is `unsat` if it follows.
//!
//! Types are one datatype, with a constructor for application, so that they are injective, distinct
//! and finite. Families are uninterpreted functions.

mod numbers;
mod rules;

use indexmap::IndexSet;

use super::export::{Notation, Signature};
use super::style::push_line;
use crate::error::Diagnostic;
use crate::term::{Atom, Shape, TermId};
use crate::theory::{Builtin, Problem};

struct SmtLib<'a>(&'a Signature<'a>);

impl Notation for SmtLib<'_> {
    const APPLICATION: [&'static str; 3] = ["(app ", " ", ")"];

    fn leaf(&self, leaf: TermId) -> String {
        match self.0.problem.terms.shape(leaf) {
            Shape::Atom(Atom::Nat, digits) => format!("(nat {digits})"),
            Shape::Atom(Atom::Var, _) => format!("v.{}", self.0.identifier(leaf)),
            _ => format!("c.{}", self.0.identifier(leaf)),
        }
    }

    fn family(&self, name: TermId, arity: usize) -> String {
        format!("f{arity}.{}", self.0.identifier(name))
    }
}

impl SmtLib<'_> {
    fn datatype(&self) -> String {
        let terms = &self.0.problem.terms;
        let mut constants: IndexSet<TermId> = self.0.constants.iter().copied().collect();
        constants.retain(|&constant| !terms.is_atom(constant, Atom::Nat));
        if self.builtins().any(Builtin::is_comparison) {
            constants.extend(numbers::OUTCOMES);
        }
        let constants: String =
            constants.iter().map(|&constant| format!(" ({})", self.leaf(constant))).collect();
        format!(
            "(declare-datatypes ((Ty 0)) (((app (function Ty) (argument Ty)) (other (index Int)) (nat (value Int)){constants})))"
        )
    }

    fn declarations(&self) -> Result<String, Diagnostic> {
        let mut out = String::new();
        push_line!(out, "{}", self.datatype());
        out += "(define-fun natural ((x Ty)) Bool (and ((_ is nat) x) (<= 0 (value x))))\n";
        out += &self.definitions()?;
        for &(name, arity) in &self.0.families {
            if Builtin::named(name).is_none_or(|builtin| builtin == Builtin::Holds) {
                let arguments = vec!["Ty"; arity].join(" ");
                push_line!(out, "(declare-fun {} ({arguments}) Ty)", self.family(name, arity));
            }
        }
        let naturals = self.operands(self.0.problem.roots())?;
        for &variable in &self.0.variables {
            let name = self.leaf(variable);
            if naturals.binary_search(&variable).is_ok() {
                // With the constructor in sight, the solver is left with arithmetic alone.
                push_line!(out, "(declare-const n.{name} Int)");
                push_line!(out, "(define-fun {name} () Ty (nat n.{name}))");
            } else {
                push_line!(out, "(declare-const {name} Ty)");
            }
        }
        naturals.iter().for_each(|&term| push_line!(out, "(assert {})", self.is_natural(term)));
        Ok(out)
    }
}

pub(crate) fn render(problem: &Problem) -> Result<String, Diagnostic> {
    let signature = &Signature::new(problem, "SMT-LIB")?;
    let notation = &SmtLib(signature);
    let declarations = notation.declarations()?;
    let rules = notation.rules()?;
    let mut out = String::new();
    push_line!(out, "; problem {}", problem.name);
    if rules.contains("(forall") {
        // Without these, z3 looks for a model for ever, or gives up after a few instances.
        // They outlast a reset, and another solver answers `unsupported` and goes on.
        out += "(set-option :smt.auto_config false)\n(set-option :smt.mbqi false)\n(set-option :smt.qi.eager_threshold 1000)\n";
    }
    let mut given = ["(set-logic ALL)\n", &declarations, &rules].concat();
    for local in &problem.locals {
        let (left, right) = signature.sides(notation, local.sides);
        push_line!(given, "(assert (= {left} {right}))");
    }
    // Each wanted starts afresh, since cvc5 takes `push` only with an option that z3 refuses.
    for wanted in &problem.wanteds {
        let (left, right) = signature.sides(notation, wanted.sides);
        let text = problem.printer().brief_equation(wanted.sides);
        out += &given;
        push_line!(out, "; line {}: {text}", wanted.line);
        push_line!(out, "(assert (not (= {left} {right}))) (check-sat) (reset)");
    }
    Ok(out)
}
