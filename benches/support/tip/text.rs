//! The same equations, for famsat and in SMT-LIB.

use super::source::Sort;
use super::{Equation, Family, Problem, Role, Term};

fn joined(parts: impl IntoIterator<Item = String>, separator: &str) -> String {
    parts.into_iter().collect::<Vec<String>>().join(separator)
}

fn variables(term: &Term) -> Vec<Term> {
    if term.role == Role::Variable {
        vec![term.clone()]
    } else {
        term.arguments.iter().flat_map(variables).collect()
    }
}

/// The two languages write a term alike, but for the names in it.
fn applied(term: &Term, name: &impl Fn(&str) -> String) -> String {
    let arguments = term.arguments.iter().map(|argument| applied(argument, name));
    if term.arguments.is_empty() {
        name(&term.head)
    } else {
        format!("({} {})", name(&term.head), joined(arguments, " "))
    }
}

impl Problem {
    fn sort_name(&self, sort: &Sort) -> String {
        match sort.head() {
            "Bool" | "Int" => sort.head().to_owned(),
            _ => self.names[&(String::new(), vec![sort.clone()])].clone(),
        }
    }

    fn kind(&self, sort: &Sort) -> String {
        match sort.head() {
            "Int" => "Nat".to_owned(),
            name if self.source.datatypes.contains_key(name) => self.sort_name(sort),
            _ => "Type".to_owned(),
        }
    }

    fn own_sorts(&self) -> impl Iterator<Item = &(Sort, Vec<Term>)> {
        self.sorts.iter().filter(|(sort, _)| !["Bool", "Int"].contains(&sort.head()))
    }

    pub fn eqs(&self) -> String {
        let show = |(left, right): &Equation| {
            joined([left, right].map(|side| applied(side, &str::to_owned)), " = ")
        };
        let binders = |all: &[Term]| {
            joined(all.iter().map(|own| format!("({} :: {})", own.head, self.kind(&own.sort))), " ")
        };
        let mut lines = Vec::new();
        for (sort, constructors) in
            self.own_sorts().filter(|(_, constructors)| !constructors.is_empty())
        {
            let variant = |own: &Term| {
                joined(
                    [own.head.clone()]
                        .into_iter()
                        .chain(own.arguments.iter().map(|field| self.kind(&field.sort))),
                    " ",
                )
            };
            lines.push(format!(
                "data {} = {}",
                self.kind(sort),
                joined(constructors.iter().map(variant), " | ")
            ));
        }
        for Family { call, equations, .. } in &self.families {
            let body = if equations.is_empty() { "" } else { " where" };
            lines.push(format!(
                "type family {} {} :: {}{body}",
                call.head,
                binders(&call.arguments),
                self.kind(&call.sort)
            ));
            lines.extend(equations.iter().map(|equation| format!("  {}", show(equation))));
        }
        let quantifier = if self.binders.is_empty() {
            String::new()
        } else {
            format!("forall {}. ", binders(&self.binders))
        };
        lines.push(format!(
            "theorem {quantifier}{}\n",
            joined(self.theorem.iter().map(show), " => ")
        ));
        lines.join("\n")
    }

    pub fn smtlib(&self) -> String {
        let name = |head: &str| {
            let native = self
                .families
                .iter()
                .find(|family| family.call.head == head)
                .and_then(|family| family.native.clone());
            native.unwrap_or_else(|| {
                if ["True", "False"].contains(&head) {
                    head.to_lowercase()
                } else {
                    head.to_owned()
                }
            })
        };
        let show = |(left, right): &Equation| {
            format!("(= {} {})", applied(left, &name), applied(right, &name))
        };
        let binders = |all: &[Term]| {
            joined(
                all.iter().map(|own| format!("({} {})", own.head, self.sort_name(&own.sort))),
                " ",
            )
        };
        let for_all = |all: &[Term], body: String| {
            if all.is_empty() { body } else { format!("(forall ({}) {body})", binders(all)) }
        };
        let mut lines = vec!["(set-logic UFDT)".to_owned()];
        for (sort, constructors) in self.own_sorts() {
            let variants = joined(
                constructors
                    .iter()
                    .map(|own| format!("({} {})", own.head, binders(&own.arguments))),
                " ",
            );
            lines.push(match constructors.is_empty() {
                true => format!("(declare-sort {} 0)", self.sort_name(sort)),
                false => format!("(declare-datatype {} ({variants}))", self.sort_name(sort)),
            });
        }
        let own = || self.families.iter().filter(|family| family.native.is_none());
        for Family { call, .. } in own() {
            let parameters =
                joined(call.arguments.iter().map(|parameter| self.sort_name(&parameter.sort)), " ");
            lines.push(format!(
                "(declare-fun {} ({parameters}) {})",
                call.head,
                self.sort_name(&call.sort)
            ));
        }
        let axioms = own().flat_map(|family| &family.equations);
        lines.extend(
            axioms.map(|axiom| format!("(assert {})", for_all(&variables(&axiom.0), show(axiom)))),
        );
        let claim = self
            .theorem
            .iter()
            .map(show)
            .rev()
            .reduce(|rest, premise| format!("(=> {premise} {rest})"));
        lines.push(format!(
            "(assert (not {}))\n(check-sat)\n",
            for_all(&self.binders, claim.unwrap_or_default())
        ));
        lines.join("\n")
    }
}
