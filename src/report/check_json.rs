//! The verdicts of one problem, as a line of JSON.

use std::collections::BTreeMap;

use serde::Serialize;

use super::law::stated;
use crate::cause::{Cause, Wording};
use crate::error::{Diagnostic, Error};
use crate::outcome::{Finding, Solution, Verdict};
use crate::term::{Pair, TermId};
use crate::theory::{Problem, Statement};

#[derive(Default, Serialize)]
struct Record<'a> {
    file: &'a str,
    problem: &'a str,
    status: &'a str,
    wanted: Vec<Wanted<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<Fault<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    errors: Vec<Fault<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cause: Option<Cause<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    conflict: Option<Conflict>,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<Witness>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trace: Option<Trace<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stats: Option<Stats>,
}

#[derive(Serialize)]
struct Wanted<'a> {
    line: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    label: Option<&'a str>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    theorem: bool,
    equation: String,
    verdict: &'a str,
    residual: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    substitution: Option<BTreeMap<&'a str, String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    counterexample: Option<BTreeMap<&'a str, String>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    lemmas: Vec<Lemma<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    reasons: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    causes: Vec<Cause<String>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    notes: Vec<Note>,
}

#[derive(Serialize)]
struct Note {
    sentence: String,
    #[serde(flatten)]
    cause: Cause<String>,
}

#[derive(Serialize)]
pub(crate) struct Witness {
    pub axiom: String,
    pub local: Option<String>,
    pub terms: Vec<String>,
}

impl Witness {
    pub fn of(problem: &Problem, solution: &Solution) -> Option<Self> {
        let witness = solution.witness.as_ref()?;
        let wording = Wording::new(problem, &solution.terms);
        let printer = problem.theory.printer(&solution.terms);
        Some(Self {
            axiom: wording.statement(&witness.axiom),
            local: witness.local.as_ref().map(|local| wording.statement(local)),
            terms: witness.terms.iter().map(|&term| printer.brief(term)).collect(),
        })
    }
}

#[derive(Serialize)]
struct Lemma<'a> {
    file: &'a str,
    line: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    label: Option<&'a str>,
    equation: String,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    theorem: bool,
}

#[derive(Serialize)]
struct Fault<'a> {
    message: &'a str,
    file: &'a str,
    line: usize,
    column: usize,
}

#[derive(Serialize)]
struct Conflict {
    lines: Vec<u32>,
    minimal: bool,
}

#[derive(Serialize)]
struct Trace<'a> {
    steps: Vec<TraceStep<'a>>,
    locals: Vec<String>,
}

#[derive(Serialize)]
struct TraceStep<'a> {
    rule: &'a str,
    equation: String,
}

#[derive(Clone, Copy, Serialize)]
pub(crate) struct Stats {
    pub steps: usize,
    pub peak: usize,
    pub cells: usize,
    pub seconds: f64,
}

impl Stats {
    pub fn of(solution: &Solution, started: web_time::Instant) -> Self {
        Self {
            steps: solution.work.steps,
            peak: solution.work.peak,
            cells: solution.work.cells,
            seconds: started.elapsed().as_secs_f64(),
        }
    }
}

/// One line, with its line break.
pub(crate) fn line(value: &impl Serialize) -> String {
    // Strings, numbers and maps with string keys always serialise.
    let mut text = serde_json::to_string(value).unwrap_or_default();
    text.push('\n');
    text
}

pub(crate) fn render(problem: &Problem, solution: &Solution, stats: Option<Stats>) -> String {
    let printer = problem.theory.printer(&solution.terms);
    let wording = Wording::new(problem, &solution.terms);
    let typed = |cause: &Cause<TermId>| cause.map(|&term| printer.full(term));
    let equations =
        |pairs: &[Pair]| pairs.iter().map(|&pair| printer.full_equation(pair)).collect();
    let binding = |&(variable, value): &Pair| (printer.name(variable), printer.full(value));
    let values = |pairs: &[Pair]| pairs.iter().map(binding).collect();
    let lemma = |&position: &usize| {
        let equation = &problem.theory.lemmas()[position].equation;
        let origin = &equation.origin;
        Lemma {
            file: origin.file.as_str(),
            line: origin.line,
            label: origin.label.as_deref(),
            equation: printer.full_equation(equation.sides()),
            theorem: false,
        }
    };
    let stated = |position: usize| stated(problem, position, |sides| printer.full_equation(sides));
    let note = |note: &Cause<TermId>| Note { sentence: wording.sentence(note), cause: typed(note) };
    let theorem = |&position: &usize| {
        let Statement { line, label, .. } = &problem.wanteds[position];
        Lemma {
            file: problem.file.as_str(),
            line: *line,
            label: label.as_deref(),
            equation: stated(position),
            theorem: true,
        }
    };
    let wanted = |(position, finding): (usize, &Finding)| {
        let wanted = &problem.wanteds[position];
        let is_false = !finding.counterexample.is_empty()
            || wanted.is_theorem && finding.verdict == Verdict::Refuted;
        let theorems = finding.theorems.iter().map(theorem);
        Wanted {
            line: wanted.line,
            label: wanted.label.as_deref(),
            theorem: wanted.is_theorem,
            equation: stated(position),
            verdict: finding.verdict.as_str(),
            residual: equations(&finding.residual),
            substitution: wanted.has_metas.then(|| values(&finding.substitution)),
            counterexample: is_false.then(|| values(&finding.counterexample)),
            lemmas: finding.lemmas.iter().map(lemma).chain(theorems).collect(),
            reasons: wording.sentences(&finding.causes),
            causes: finding.causes.iter().map(typed).collect(),
            notes: finding.notes.iter().map(note).collect(),
        }
    };
    let conflict = solution.conflict.as_ref().map(|conflict| Conflict {
        lines: conflict.locals.iter().map(|&position| problem.locals[position].line).collect(),
        minimal: conflict.minimal,
    });
    let trace = solution.trace.as_ref().map(|trace| Trace {
        steps: trace
            .steps
            .iter()
            .map(|(rule, equation)| TraceStep { rule, equation: printer.brief_equation(*equation) })
            .collect(),
        locals: equations(&trace.locals),
    });
    line(&Record {
        file: problem.file.as_str(),
        problem: &problem.name,
        status: solution.status.as_str(),
        wanted: solution.findings.iter().enumerate().map(wanted).collect(),
        reason: solution.cause.as_ref().map(|cause| wording.sentence(cause)),
        cause: solution.cause.as_ref().map(typed),
        conflict,
        witness: Witness::of(problem, solution),
        trace,
        stats,
        ..Record::default()
    })
}

pub(crate) fn render_error<'a>(file: &str, problem: &str, error: &'a Error) -> String {
    let fault = |fault: &'a Diagnostic| Fault {
        message: fault.message(),
        file: fault.file(),
        line: fault.line(),
        column: fault.column(),
    };
    let (error, errors) =
        (error.diagnostics().first().map(fault), error.diagnostics().iter().map(fault).collect());
    line(&Record { file, problem, status: "error", error, errors, ..Record::default() })
}
