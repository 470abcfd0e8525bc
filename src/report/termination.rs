//! The answers of `termination`, as text and as JSON.

use serde::Serialize;

use super::check_json::{Witness, line};
use super::style::push_line;
use crate::api::{Termination, analyse_termination};
use crate::outcome::Settings;
use crate::termination::{Answer, Finding, Subject, analyse_families};
use crate::theory::Problem;

pub(crate) const VERDICTS: [&str; 3] = ["terminates", "diverges", "unknown"];

/// What the text has for an `unknown` that rests on outside families alone.
pub(crate) const CONDITIONAL: &str = "terminates if these do";

/// The text shows no more of a reduction's terms.
const MAX_TERMS: usize = 12;

#[derive(Serialize)]
struct Judgement {
    verdict: &'static str,
    /// `criterion`, `run` or `loop`; none for `unknown`.
    method: Option<&'static str>,
    reason: String,
    witness: Option<Witness>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    terminates_if: Vec<String>,
}

#[derive(Serialize)]
struct Family {
    name: String,
    #[serde(flatten)]
    judgement: Judgement,
    open: Vec<String>,
    imported: bool,
}

#[derive(Serialize)]
pub(crate) struct Record<'a> {
    file: &'a str,
    #[serde(skip)]
    line: u32,
    problem: &'a str,
    #[serde(flatten)]
    judgement: Judgement,
    #[serde(skip_serializing_if = "Option::is_none")]
    families: Option<Vec<Family>>,
}

impl From<Finding> for Family {
    fn from(finding: Finding) -> Self {
        let Finding { name, answer, reason, axiom, reduction, open, conditions, is_imported } =
            finding;
        let (verdict, method) = match answer {
            Answer::Terminates => (VERDICTS[0], Some("criterion")),
            Answer::Diverges => (VERDICTS[1], Some("loop")),
            Answer::Conditional | Answer::Unknown => (VERDICTS[2], None),
        };
        let witness = (answer == Answer::Diverges).then_some(Witness {
            axiom,
            local: None,
            terms: reduction,
        });
        let terminates_if = if answer == Answer::Conditional { conditions } else { Vec::new() };
        let judgement = Judgement { verdict, method, reason, witness, terminates_if };
        Self { name, judgement, open, imported: is_imported }
    }
}

impl Judgement {
    /// The verdict, with the families that it rests on.
    fn heading(&self) -> String {
        match self.terminates_if.is_empty() {
            true => self.verdict.to_owned(),
            false => format!("{CONDITIONAL}: `{}`", self.terminates_if.join("`, `")),
        }
    }
}

impl Family {
    fn write(&self, out: &mut String, indent: &str) {
        let Self { name, judgement, .. } = self;
        push_line!(out, "{indent}{name}: {}: {}", judgement.heading(), judgement.reason);
        // One step is all in the reason.
        let terms = judgement.witness.as_ref().map_or(&[][..], |witness| &witness.terms);
        let shown = if terms.len() > 2 { MAX_TERMS } else { 0 };
        for (position, term) in terms.iter().enumerate().take(shown) {
            push_line!(out, "{indent}  {} {term}", if position == 0 { " " } else { "=" });
        }
        if terms.len() > MAX_TERMS {
            push_line!(out, "{indent}  = ... (--format json has every step)");
        }
    }
}

impl<'a> Record<'a> {
    fn new(problem: &'a Problem, judgement: Judgement, families: Option<Vec<Family>>) -> Self {
        Self {
            file: problem.file.as_str(),
            line: problem.line.max(1),
            problem: &problem.name,
            judgement,
            families,
        }
    }

    pub fn of_closure(problem: &'a Problem, settings: Settings) -> Self {
        let (answer, run) = analyse_termination(problem, settings);
        let method = Some(if run.is_some() { "run" } else { "criterion" });
        let (verdict, method, reason) = match answer {
            Termination::Terminates(reason) => (VERDICTS[0], method, reason),
            Termination::Diverges(reason) => (VERDICTS[1], method, reason),
            Termination::Unknown(reason) => (VERDICTS[2], None, reason),
        };
        let witness = run.and_then(|solution| Witness::of(problem, &solution));
        Self::new(
            problem,
            Judgement { verdict, method, reason, witness, terminates_if: Vec::new() },
            None,
        )
    }

    pub fn of_axioms(problem: &'a Problem, settings: &Settings, subject: Subject<'_>) -> Self {
        let report = analyse_families(problem, settings, subject);
        let families = report.families.into_iter().map(Family::from).collect();
        Self::new(problem, Family::from(report.whole).judgement, Some(families))
    }

    pub fn verdict(&self) -> &'static str {
        if self.judgement.terminates_if.is_empty() { self.judgement.verdict } else { CONDITIONAL }
    }

    /// Why each family that is not decided is not.
    pub fn doubts(&self) -> Vec<String> {
        let judgements = self.families.iter().flatten().map(|family| &family.judgement);
        let undecided = judgements.filter(|judgement| judgement.method.is_none());
        undecided.map(|judgement| judgement.reason.clone()).collect()
    }

    pub fn json(&self) -> String {
        line(self)
    }

    pub fn text(&self) -> String {
        let Self { file, line, problem, judgement, .. } = self;
        let (mut out, heading) = (String::new(), judgement.heading());
        if judgement.terminates_if.is_empty() {
            push_line!(out, "{file}:{line}: {problem}: {heading}: {}", judgement.reason);
        } else {
            push_line!(out, "{file}:{line}: {problem}: {heading}");
        }
        let (imported, own): (Vec<&Family>, Vec<&Family>) =
            self.families.iter().flatten().partition(|family| family.imported);
        own.iter().for_each(|family| family.write(&mut out, "  "));
        if !imported.is_empty() {
            push_line!(out, "  imported:");
        }
        imported.iter().for_each(|family| family.write(&mut out, "    "));
        out
    }
}
