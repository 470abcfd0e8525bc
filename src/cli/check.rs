//! `famsat check`.

use std::io;
use std::time::Instant;

use super::Exit;
use super::arguments::{Check, CheckFormat, Inputs};
use super::output::{Output, palette};
use super::session::{Posed, Report, Session, exit};
use crate::api::Engine;
use crate::outcome::{Detail, Settings, Status};
use crate::report::check_json::{self, Stats};
use crate::report::check_text;
use crate::report::style::push_line;
use crate::solver::Base;

pub(super) fn run(
    Check { format, engine, evidence, induction, trace, stats, limits, inputs }: Check,
) -> io::Result<Exit> {
    if evidence.is_some() && engine != Engine::EGraph {
        return Err(io::Error::other("only the egraph engine writes --evidence"));
    }
    let inputs = Inputs { by_induction: induction, ..inputs };
    let mut certificates =
        evidence.as_deref().map(|path| Output::open(Some(path), &inputs.paths)).transpose()?;
    let mut session = Session::new(inputs, limits.options().evidence(evidence.is_some()));
    session.json = format == CheckFormat::Json;
    let (palette, started) = (palette(&io::stdout()), Instant::now());
    let detail = if format == CheckFormat::Summary { Detail::Verdicts } else { Detail::Reasons };
    let work = move |Posed { problem, settings, remains, .. }: Posed<'_>| {
        let started = stats.then(Instant::now);
        let (solution, graph) =
            engine.solve(problem, &Settings { detail, trace, ..settings }, &Base::default());
        let stats = started.map(|started| Stats::of(&solution, started));
        let mut report = Report::<Option<String>>::default();
        report.count(&solution);
        // A contradiction counts even where there is no wanted to carry the verdict.
        report.tally.failures = usize::from(solution.status == Status::Inconsistent);
        match format {
            CheckFormat::Summary => {}
            CheckFormat::Json => report.text = check_json::render(problem, &solution, stats),
            CheckFormat::Text => {
                check_text::render(&mut report.text, problem, &solution, palette);
                if let Some(Stats { steps, peak, cells, seconds }) = stats {
                    let cells = if cells > 0 { format!(", {cells} cells") } else { String::new() };
                    let (status, ms) = (solution.status, seconds * 1e3);
                    push_line!(
                        report.text,
                        "  {status}: {steps} steps, peak size {peak}{cells}, {ms:.3} ms"
                    );
                }
            }
        }
        let proofs = solution.certificate.as_ref().filter(|certificate| !certificate.is_empty());
        report.extra = proofs.map(|certificate| certificate.to_json() + "\n");
        *remains = Some(Box::new((graph, solution)));
        Ok(report)
    };
    let tally = session.run(work, |report| match (&mut certificates, &report.extra) {
        (Some(file), Some(line)) => file.write(line),
        _ => Ok(()),
    })?;
    // If nothing could be read, earlier certificates are worth more than an empty file.
    if tally.errors == 0 || tally.errors < tally.problems {
        certificates.map(Output::finish).transpose()?;
    }
    let time =
        if stats { format!(" ({:.3} s)", started.elapsed().as_secs_f64()) } else { String::new() };
    let summary = tally.sentence(format == CheckFormat::Summary) + &time;
    session.close((format != CheckFormat::Json).then_some(summary))?;
    Ok(exit(&tally))
}
