//! The commands that only hand each problem to a report: `explain`, `graph`, `compare`
//! and `export`.

use std::io;
use std::time::Instant;

use super::Exit;
use super::arguments::{Compare, Explain, Export, Format, Graph, Inputs, PictureFormat, Target};
use super::output::{Output, palette, to_stderr};
use super::session::{Posed, Report, Session, exit};
use crate::api::{Engine, Options};
use crate::error::{Cite, Origin, counted};
use crate::outcome::{Detail, Settings};
use crate::report::check_json::Stats;
use crate::report::comparison::{self, EngineRun};
use crate::report::{dot, explanation, haskell, smtlib, svg};
use crate::solver::{self, Base};

pub(super) fn explain(Explain { full, induction, limits, inputs }: Explain) -> io::Result<Exit> {
    let inputs = Inputs { by_induction: induction, ..inputs };
    let (mut session, palette) = (Session::new(inputs, limits.options()), palette(&io::stdout()));
    let work = move |Posed { problem, settings, .. }: Posed<'_>| {
        let mut report = Report::<()>::default();
        let solution = explanation::render(&mut report.text, problem, &settings, full, palette);
        report.count(&solution);
        Ok(report)
    };
    let tally = session.run(work, |_| Ok(()))?;
    session.close(Some(tally.sentence(false))).map(|()| exit(&tally))
}

pub(super) fn graph(
    Graph { format, output, max_classes, limits, inputs }: Graph,
) -> io::Result<Exit> {
    let is_svg = match format {
        Some(format) => format == PictureFormat::Svg,
        None => output.as_ref().and_then(|path| path.extension()).is_some_and(|end| end == "svg"),
    };
    let output = Output::open(output.as_deref(), &inputs.paths)?;
    let mut session =
        Session { output, needs_wanteds: false, ..Session::new(inputs, limits.options()) };
    let work = move |Posed { problem, settings, .. }: Posed<'_>| {
        let picture = solver::picture(problem, &settings, max_classes);
        let render = if is_svg { svg::render } else { dot::render };
        Ok(Report::of(render(problem, &picture)))
    };
    let mut drawn = 0;
    let tally = session.run(work, |report| {
        drawn += 1;
        if is_svg && drawn > 1 {
            report.text.clear();
        }
        Ok(())
    })?;
    if is_svg && drawn > 1 {
        to_stderr(&format!(
            "famsat: drew the first of {drawn} problems; choose another with --problem NAME\n"
        ));
    }
    if drawn > 0 {
        session.close(None)?;
    }
    Ok(exit(&tally))
}

pub(super) fn compare(Compare { format, engines, limits, inputs }: Compare) -> io::Result<Exit> {
    /// The literal closure is seldom finite, so most problems would pay the full default.
    const MAX_NODES: usize = 100_000;
    let options = limits.options().max_nodes(limits.max_nodes.unwrap_or(MAX_NODES));
    let mut session = Session::new(inputs, options.clone());
    session.json = format == Format::Json;
    let palette = palette(&io::stdout());
    let work = move |Posed { problem, .. }: Posed<'_>| {
        let row = |&engine: &Engine| {
            let started = Instant::now();
            let settings = Settings { detail: Detail::Verdicts, ..options.start() };
            let solution = engine.solve(problem, &settings, &Base::default()).0;
            EngineRun {
                engine,
                status: solution.status,
                verdicts: solution.findings.iter().map(|finding| finding.verdict).collect(),
                stats: Stats::of(&solution, started),
            }
        };
        let rows: Vec<EngineRun> = engines.iter().map(row).collect();
        let (differences, mut report) =
            (comparison::differences(problem, &rows), Report::<()>::default());
        report.tally.failures =
            differences.iter().filter(|difference| difference.contradiction).count();
        report.tally.remarks = differences.len() - report.tally.failures;
        if format == Format::Json {
            report.text = comparison::json(problem, &rows, &differences);
        } else {
            palette.heading(&mut report.text, &problem.name);
            comparison::table(&mut report.text, problem, &rows, &differences);
        }
        Ok(report)
    };
    let tally = session.run(work, |_| Ok(()))?;
    let (problems, failures) =
        (counted(tally.problems, "problem"), counted(tally.failures, "contradiction"));
    let remarks = counted(tally.remarks, "verdict");
    let summary = format!("{problems}: {failures}, {remarks} of an incomplete engine");
    session.close((format == Format::Text).then_some(summary))?;
    Ok(exit(&tally))
}

pub(super) fn export(Export { to, output, inputs }: Export) -> io::Result<Exit> {
    let output = Output::open(output.as_deref(), &inputs.paths)?;
    let mut session = Session { output, ..Session::new(inputs, Options::new()) };
    let work = move |Posed { problem, number, .. }: Posed<'_>| {
        if let Some(theorem) = problem.wanteds.iter().find(|wanted| wanted.is_theorem) {
            let origin = Origin::at(problem.file, theorem.line, 1);
            return Err(origin.diagnostic("a theorem cannot be exported").into());
        }
        Ok(Report::of(match to {
            Target::Smtlib => smtlib::render(problem)?,
            Target::Haskell => haskell::render(problem, number)?,
        }))
    };
    let mut header = Some(if to == Target::Haskell { haskell::HEADER } else { "" });
    let tally = session.run(work, |report| {
        report.text.insert_str(0, header.take().unwrap_or_default());
        Ok(())
    })?;
    if header.is_none() {
        session.close(None)?;
    }
    Ok(exit(&tally))
}
