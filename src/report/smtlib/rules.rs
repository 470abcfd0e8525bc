//! Axioms, injectivity and lemmas, as quantified formulas with triggers.

use super::SmtLib;
use crate::error::{Cite, Diagnostic};
use crate::report::export::Notation;
use crate::report::style::push_line;
use crate::term::{Atom, Pair, Shape, TermId};
use crate::theory::{Builtin, Equation, Family, Kinds, Lemma, directions, kinds};

fn quantified(variables: &[String], body: &str, patterns: &[String]) -> String {
    let binders: Vec<String> =
        variables.iter().map(|variable| format!("({variable} Ty)")).collect();
    let patterns: String =
        patterns.iter().map(|pattern| format!(" :pattern ({pattern})")).collect();
    match (binders.join(" ").as_str(), patterns.as_str()) {
        ("", _) => format!("(assert {body})"),
        (binders, "") => format!("(assert (forall ({binders}) {body}))"),
        (binders, _) => format!("(assert (forall ({binders}) (! {body}{patterns})))"),
    }
}

impl SmtLib<'_> {
    pub(super) fn rules(&self) -> Result<String, Diagnostic> {
        let mut rules = String::new();
        for family in self.0.declared() {
            for equation in &family.equations {
                push_line!(rules, "{}", self.axiom(family, equation)?);
            }
            rules += &self.injectivity(family);
        }
        for lemma in self.0.problem.theory.lemmas() {
            let (left, right) = lemma.equation.sides();
            let [forward, backward] = directions(lemma);
            let triggers = [forward.then_some(left), backward.then_some(right)];
            let patterns: Vec<String> =
                triggers.into_iter().flatten().filter_map(|side| self.trigger(side)).collect();
            let mut variables = self.0.variables_of(self, &lemma.equation);
            let rigid: Vec<String> = lemma.rigid_variables().map(|term| self.leaf(term)).collect();
            variables.retain(|variable| !rigid.contains(variable));
            let body = self.lemma(lemma)?;
            push_line!(rules, "{}", quantified(&variables, &body, &patterns));
        }
        Ok(rules)
    }

    /// A solver matches no interpreted function.
    fn trigger(&self, side: TermId) -> Option<String> {
        let terms = &self.0.problem.terms;
        let is_plain = |&term: &TermId| {
            Builtin::applied(terms, term).is_none_or(|(builtin, _)| builtin == Builtin::Holds)
        };
        terms.subterms([side]).iter().all(is_plain).then(|| self.0.term(self, side))
    }

    fn equation(&self, equation: &Equation) -> Result<String, Diagnostic> {
        // This refuses an operand that is no number.
        self.operands([equation.sides().0, equation.sides().1])?;
        let (left, right) = self.0.sides(self, equation.sides());
        Ok(format!("(= {left} {right})"))
    }

    /// A lemma about numbers is false of other types, so it is stated of naturals alone.
    fn lemma(&self, lemma: &Lemma) -> Result<String, Diagnostic> {
        let (left, right) = lemma.equation.sides();
        let mut numbers = self.operands([left, right])?;
        numbers.retain(|&operand| !self.gives_numbers(operand));
        if let Some(goals) = &self.0.problem.kinded {
            for &(variable, kind) in &lemma.kinds {
                if kind == goals.kinds.natural {
                    numbers.push(variable);
                } else if !self.may_stand_for_all_types(&goals.kinds, kind) {
                    let message = "SMT-LIB cannot express this lemma: it holds of one data kind, and the export has no kinds";
                    return Err(lemma.equation.origin.diagnostic(message));
                }
            }
        }
        numbers.sort_unstable();
        numbers.dedup();
        let equation = self.equation(&lemma.equation)?;
        let guards: String = numbers.iter().map(|&term| self.is_natural(term) + " ").collect();
        Ok(if guards.is_empty() { equation } else { format!("(=> {guards}{equation})") })
    }

    /// A lemma over a few constructors may say that there are no other types. One over an open or a
    /// recursive kind is stated as it would be in a file without kinds.
    fn may_stand_for_all_types(&self, kinds: &Kinds, kind: TermId) -> bool {
        let terms = &self.0.problem.terms;
        let head = terms.spine(kind).0;
        let is_recursive = |&(_, signature): &Pair| {
            let fields = kinds::parameters(terms, signature, usize::MAX).0;
            terms.subterms(fields).contains(&head)
        };
        let is_open = head == TermId::TYPE || head == kinds.symbol;
        is_open
            || !kinds.constructors.contains_key(&head)
            || kinds.data.get(&head).is_some_and(|all| all.iter().any(is_recursive))
    }

    /// Whether the term calls a family whose equations each give a literal natural or an operation.
    fn gives_numbers(&self, term: TermId) -> bool {
        let terms = &self.0.problem.terms;
        let Shape::Call(name, _) = terms.shape(term) else { return false };
        let is_number = |equation: &Equation| {
            let result = equation.sides().1;
            terms.is_atom(result, Atom::Nat)
                || Builtin::applied(terms, result).is_some_and(|found| found.0.is_numeric())
        };
        let equations =
            self.0.problem.theory.family(name).map_or(&[][..], |family| &family.equations);
        !equations.is_empty() && equations.iter().all(is_number)
    }

    fn axiom(&self, family: &Family, equation: &Equation) -> Result<String, Diagnostic> {
        let mut body = self.equation(equation)?;
        for &blocker in &equation.blockers {
            let Some(overlap) = self.overlap(equation, &family.equations[blocker as usize]) else {
                let printer = self.0.problem.printer();
                let name = printer.name(family.name);
                return Err(equation.origin.diagnostic(format!(
                    "SMT-LIB cannot express this equation of the closed family `{name}`: it needs apartness"
                )));
            };
            body = format!("(or {overlap} {body})");
        }
        let pattern = self.0.term(self, equation.sides().0);
        Ok(quantified(&self.0.variables_of(self, equation), &body, &[pattern]))
    }

    /// When `earlier` applies too, if its patterns are numbers and distinct variables. A number is
    /// apart from whatever differs from it.
    fn overlap(&self, equation: &Equation, earlier: &Equation) -> Option<String> {
        let terms = &self.0.problem.terms;
        let [ours, theirs] = [equation, earlier].map(|equation| terms.children(equation.sides().0));
        let mut overlap = String::from("(and true");
        for (position, (&argument, &pattern)) in ours.iter().zip(theirs).enumerate() {
            match terms.shape(pattern) {
                Shape::Atom(Atom::Var, _) if !theirs[..position].contains(&pattern) => {}
                Shape::Atom(Atom::Nat, _) => {
                    overlap +=
                        &format!(" (= {} {})", self.0.term(self, argument), self.leaf(pattern));
                }
                _ => return None,
            }
        }
        Some(overlap + ")")
    }

    fn injectivity(&self, family: &Family) -> String {
        let symbol = self.family(family.name, family.arity);
        let parameters: Vec<String> =
            (0..family.arity).map(|position| format!("x{position}")).collect();
        let call = [format!("({symbol} {})", parameters.join(" "))];
        let mut out = String::new();
        for position in &family.injective {
            push_line!(out, "(declare-fun inverse{position}.{symbol} (Ty) Ty)");
            let body = format!("(= (inverse{position}.{symbol} {}) x{position})", call[0]);
            push_line!(out, "{}", quantified(&parameters, &body, &call));
        }
        out
    }
}
