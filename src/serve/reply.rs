//! The lines of an answer, one for each wanted.

use super::Protocol;
use super::certified::{Proof, solve};
use super::discharge::{Discharged, discharge};
use super::loops::Loops;
use super::prefix::prefix;
use crate::cause::Wording;
use crate::outcome::{Detail, Finding, Verdict};
use crate::report::style::printable;
use crate::term::Printer;
use crate::theory::Problem;

/// The values of a counterexample that are named.
pub(super) const MAX_VALUES: usize = 12;

pub(super) fn verdicts(problem: &Problem, loops: &mut Loops, protocol: Protocol) -> String {
    let Discharged { terms, proofs, .. } = discharge(problem, loops);
    let fits = |proof: &Proof| {
        proof.bindings.iter().all(|&(_, value)| Printer::fits(terms.measure(value)))
    };
    let line = |proof: Option<Proof>| {
        let Some(proof) = proof.filter(fits) else { return "open\n".to_owned() };
        let locals: Vec<String> = proof.locals.iter().map(usize::to_string).collect();
        let locals = (protocol == Protocol::Second).then(|| locals.join(","));
        let bindings = proof.bindings.iter().flat_map(|&(meta, value)| [meta, value]);
        let bindings = bindings.map(|term| prefix(&problem.theory, &terms, term));
        fields("proved", locals.into_iter().chain(bindings))
    };
    proofs.into_iter().map(line).collect()
}

/// The reasons of the first protocol, which are text in the words of the problem.
pub(super) fn sentences(problem: &Problem) -> String {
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
