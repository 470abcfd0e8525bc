//! The answers of `termination`, as text and as JSON.

use serde::Serialize;

use super::check_json::{Witness, line};
use super::style::push_line;
use crate::api::{Termination, analyse_termination};
use crate::outcome::Settings;
use crate::termination::{Answer, Finding, analyse_axioms};
use crate::theory::Problem;

pub(crate) const VERDICTS: [&str; 3] = ["terminates", "diverges", "unknown"];

/// The text shows no more of a reduction's terms.
const MAX_TERMS: usize = 12;

#[derive(Serialize)]
struct Judgement {
    verdict: &'static str,
    /// `criterion`, `run` or `loop`; none for `unknown`.
    method: Option<&'static str>,
    reason: String,
    witness: Option<Witness>,
}

#[derive(Serialize)]
struct Family {
    name: String,
    #[serde(flatten)]
    judgement: Judgement,
    open: Vec<String>,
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
    fn from(Finding { name, answer, reason, axiom, reduction, open }: Finding) -> Self {
        let (verdict, method) = match answer {
            Answer::Terminates => (VERDICTS[0], Some("criterion")),
            Answer::Diverges => (VERDICTS[1], Some("loop")),
            Answer::Unknown => (VERDICTS[2], None),
        };
        let witness = (answer == Answer::Diverges).then_some(Witness {
            axiom,
            local: None,
            terms: reduction,
        });
        Self { name, judgement: Judgement { verdict, method, reason, witness }, open }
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
        Self::new(problem, Judgement { verdict, method, reason, witness }, None)
    }

    pub fn of_axioms(problem: &'a Problem, settings: &Settings) -> Self {
        let report = analyse_axioms(problem, settings);
        let families = report.families.into_iter().map(Family::from).collect();
        Self::new(problem, Family::from(report.whole).judgement, Some(families))
    }

    pub fn verdict(&self) -> &'static str {
        self.judgement.verdict
    }

    pub fn json(&self) -> String {
        line(self)
    }

    pub fn text(&self) -> String {
        let Self { file, line, problem, judgement: Judgement { verdict, reason, .. }, .. } = self;
        let mut out = String::new();
        push_line!(out, "{file}:{line}: {problem}: {verdict}: {reason}");
        for Family { name, judgement: Judgement { verdict, reason, witness, .. }, .. } in
            self.families.iter().flatten()
        {
            push_line!(out, "  {name}: {verdict}: {reason}");
            // One step is all in the reason.
            let terms = witness.as_ref().map_or(&[][..], |witness| &witness.terms);
            let shown = if terms.len() > 2 { MAX_TERMS } else { 0 };
            for (position, term) in terms.iter().enumerate().take(shown) {
                push_line!(out, "    {} {term}", if position == 0 { " " } else { "=" });
            }
            if terms.len() > MAX_TERMS {
                push_line!(out, "    = ... (--format json has every step)");
            }
        }
        out
    }
}
