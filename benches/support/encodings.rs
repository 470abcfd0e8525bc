//! A workload in each peer's own idiom, which suits it better than `famsat export` would.

use std::collections::BTreeMap;

use crate::workloads::{Equation, Term, Workload};

fn is_variable(name: &str) -> bool {
    name.starts_with(char::is_lowercase)
}

/// Each head with its arity.
fn heads<'a>(equations: impl Iterator<Item = &'a Equation>) -> BTreeMap<&'a str, usize> {
    let (mut found, mut todo): (_, Vec<&Term>) =
        (BTreeMap::new(), equations.flat_map(|(left, right)| [left, right]).collect());
    while let Some(Term(head, arguments)) = todo.pop() {
        found.insert(head.as_str(), arguments.len());
        todo.extend(arguments);
    }
    found
}

fn statements(workload: &Workload) -> impl Iterator<Item = &Equation> {
    workload.problems.iter().flat_map(|(locals, wanteds)| locals.iter().chain(wanteds))
}

pub fn constructors(workload: &Workload) -> BTreeMap<&str, usize> {
    let mut found = heads(workload.axioms.iter().chain(statements(workload)));
    found.retain(|name, _| {
        !is_variable(name) && workload.families.iter().all(|(family, _)| family != name)
    });
    found
}

fn joined(parts: impl Iterator<Item = String>) -> String {
    parts.collect::<Vec<_>>().join(" ")
}

pub fn haskell(workload: &Workload) -> String {
    let mut text =
        "{-# LANGUAGE TypeFamilies, UndecidableInstances, AllowAmbiguousTypes, TypeOperators #-}
{-# OPTIONS_GHC -freduction-depth=0 -fconstraint-solver-iterations=0 #-}
module W where\nimport Prelude ()\nimport Data.Type.Equality\n"
            .to_owned();
    text.extend(
        constructors(workload)
            .into_iter()
            .map(|(name, arity)| format!("data {name} {}\n", ["", "a", "a b"][arity])),
    );
    text += &workload.declarations();
    for (problem, (locals, wanteds)) in workload.problems.iter().enumerate() {
        let context: String =
            locals.iter().map(|(left, right)| format!("({left} ~ {right}) => ")).collect();
        text.extend(wanteds.iter().enumerate().map(|(at, (left, right))| {
            format!("w{problem}_{at} :: {context}{left} :~: {right}\nw{problem}_{at} = Refl\n")
        }));
    }
    text
}

fn smt_term(Term(head, arguments): &Term) -> String {
    if arguments.is_empty() {
        format!("k{head}")
    } else {
        format!("(k{head} {})", joined(arguments.iter().map(smt_term)))
    }
}

fn smt_equation((left, right): &Equation) -> String {
    format!("(= {} {})", smt_term(left), smt_term(right))
}

/// Constructors are a datatype, axioms have their left sides as patterns, and each problem is one `check-sat`.
pub fn smtlib(workload: &Workload) -> String {
    let case = |(name, arity): (&str, usize)| {
        format!("(k{name} {})", joined((0..arity).map(|at| format!("(s{name}_{at} Ty)"))))
    };
    let mut text = match joined(constructors(workload).into_iter().map(case)) {
        cases if cases.is_empty() => "(set-logic QF_UF)\n(declare-sort Ty 0)\n".to_owned(),
        cases => format!(
            "(set-logic ALL)\n(declare-datatypes ((Ty 0)) (({cases} (other (index Int)))))\n"
        ),
    };
    let functions = workload
        .families
        .iter()
        .copied()
        .chain(heads(statements(workload)).into_iter().filter(|(name, _)| is_variable(name)));
    text.extend(functions.map(|(name, arity)| {
        format!("(declare-fun k{name} ({}) Ty)\n", vec!["Ty"; arity].join(" "))
    }));
    for axiom in &workload.axioms {
        text += &match joined(
            heads(std::iter::once(axiom))
                .into_keys()
                .filter(|name| is_variable(name))
                .map(|name| format!("(k{name} Ty)")),
        ) {
            bound if bound.is_empty() => format!("(assert {})\n", smt_equation(axiom)),
            bound => format!(
                "(assert (forall ({bound}) (! {} :pattern ({}))))\n",
                smt_equation(axiom),
                smt_term(&axiom.0)
            ),
        };
    }
    let [push, pop] =
        if workload.problems.len() > 1 { ["(push 1)\n", "(pop 1)\n"] } else { ["", ""] };
    for (locals, wanteds) in &workload.problems {
        text += push;
        text.extend(locals.iter().map(|local| format!("(assert {})\n", smt_equation(local))));
        text += &format!(
            "(assert (not (and true {})))\n(check-sat)\n{pop}",
            joined(wanteds.iter().map(smt_equation))
        );
    }
    text
}

fn egglog_term(Term(head, arguments): &Term, in_rule: bool) -> String {
    match is_variable(head) {
        true if in_rule => head.clone(),
        true => format!("(Var \"{head}\")"),
        false => format!(
            "(K{head} {})",
            joined(arguments.iter().map(|argument| egglog_term(argument, in_rule)))
        ),
    }
}

/// Injectivity is spelt out as rules. Contradictions are not looked for.
pub fn egglog(workload: &Workload) -> String {
    let constructors = constructors(workload);
    let cases = constructors
        .iter()
        .map(|(name, arity)| (*name, *arity))
        .chain(workload.families.iter().copied());
    let mut text = format!(
        "(datatype Ty (Var String) {})\n",
        joined(cases.map(|(name, arity)| format!("(K{name}{})", " Ty".repeat(arity))))
    );
    for (name, arity) in constructors.into_iter().filter(|&(_, arity)| arity > 0) {
        let [a, b] = ["a", "b"].map(|side| joined((0..arity).map(|at| format!("{side}{at}"))));
        text += &format!(
            "(rule ((= e (K{name} {a})) (= e (K{name} {b}))) ({}))\n",
            joined((0..arity).map(|at| format!("(union a{at} b{at})")))
        );
    }
    text.extend(workload.axioms.iter().map(|(left, right)| {
        format!("(rewrite {} {})\n", egglog_term(left, true), egglog_term(right, true))
    }));
    for (locals, wanteds) in &workload.problems {
        text += "(push)\n";
        text.extend(locals.iter().map(|(left, right)| {
            format!("(union {} {})\n", egglog_term(left, false), egglog_term(right, false))
        }));
        text.extend(wanteds.iter().enumerate().map(|(at, (left, right))| {
            format!(
                "(let $l{at} {}) (let $r{at} {})\n",
                egglog_term(left, false),
                egglog_term(right, false)
            )
        }));
        let goals = joined((0..wanteds.len()).map(|at| format!("(= $l{at} $r{at})")));
        text += &format!("(run 100000000 :until {goals})\n(check {goals})\n(pop)\n");
    }
    text
}
