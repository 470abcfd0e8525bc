//! The lines of an answer, one for each wanted.

use super::certified::solve;
use super::discharge::{Discharged, discharge};
use super::loops::Loops;
use crate::cause::Wording;
use crate::outcome::{Detail, Finding, Verdict};
use crate::report::style::printable;
use crate::term::{Atom, Pair, Printer, Shape, TermId, Terms};
use crate::theory::Problem;

/// The values of a counterexample that are named.
const MAX_VALUES: usize = 12;

pub(super) fn verdicts(problem: &Problem) -> String {
    let Discharged { terms, proofs, .. } = discharge(problem, &mut Loops::default());
    let printer = problem.theory.printer(&terms);
    let fits =
        |values: &Vec<Pair>| values.iter().all(|value| Printer::fits(terms.measure(value.1)));
    let line = |values: Option<Vec<Pair>>| {
        let Some(values) = values.filter(fits) else { return "open\n".to_owned() };
        let terms = values
            .iter()
            .flat_map(|&(meta, value)| [meta, value].map(|term| prefix(&terms, printer, term)));
        fields("proved", terms)
    };
    proofs.into_iter().map(|proof| line(proof.map(|proof| proof.bindings))).collect()
}

pub(super) fn reasons(problem: &Problem) -> String {
    let solution = solve(problem, Detail::Reasons, false);
    let wording = Wording::new(problem, &solution.terms);
    let line = |finding: &Finding| {
        let values = finding.counterexample.iter().take(MAX_VALUES);
        let values: Vec<String> = values.map(|&value| wording.equation(value)).collect();
        let counterexample =
            (!values.is_empty()).then(|| format!("it fails for {}", values.join(", ")));
        let mut sentences = wording.sentences(&finding.causes);
        if finding.verdict == Verdict::Inconsistent {
            sentences
                .push("a contradiction among the families' equations proves nothing".to_owned());
        }
        fields("open", counterexample.into_iter().chain(sentences))
    };
    solution.findings.iter().map(line).collect()
}

fn fields(first: &str, rest: impl Iterator<Item = String>) -> String {
    let rest: String = rest.map(|field| format!("\t{}", printable(&field))).collect();
    format!("{first}{rest}\n")
}

/// A form that needs no brackets, fixities or escapes to read.
fn prefix(terms: &Terms, printer: Printer<'_>, root: TermId) -> String {
    let mut words = Vec::new();
    let mut stack = vec![root];
    while let Some(term) = stack.pop() {
        words.push(match terms.shape(term) {
            Shape::App(..) => "@".to_owned(),
            Shape::Call(name, arguments) => format!("#{} {}", arguments.len(), printer.name(name)),
            Shape::Atom(Atom::Symbol, text) => {
                let codes: Vec<String> = text.chars().map(|c| u32::from(c).to_string()).collect();
                format!("\"{}", codes.join(","))
            }
            Shape::Atom(_, text) => text.to_owned(),
        });
        stack.extend(terms.children(term).iter().rev());
    }
    words.join(" ")
}
