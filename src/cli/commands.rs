//! The commands that only hand each problem to a report: `explain`, `graph`, `compare`,
//! `termination` and `export`.

use std::io;
use std::time::Instant;

use super::Exit;
use super::arguments::{self, Compare, Explain, Export, Format, Graph, PictureFormat, Target};
use super::output::{Output, palette, to_stderr};
use super::session::{Posed, Report, Session, exit};
use crate::api::{Engine, Options, Termination, analyse_termination};
use crate::error::counted;
use crate::outcome::{Detail, Settings};
use crate::report::check_json::{self, Stats};
use crate::report::comparison::{self, Row};
use crate::report::plot::{self, Growth};
use crate::report::style::push_line;
use crate::report::{dot, explanation, haskell, smtlib, svg};
use crate::solver::{self, Base};
use crate::theory::Problem;

pub(super) fn explain(Explain { full, limits, inputs }: Explain) -> io::Result<Exit> {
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
    let is_svg = format.map_or_else(
        || output.as_ref().is_some_and(|path| path.extension().is_some_and(|end| end == "svg")),
        |format| format == PictureFormat::Svg,
    );
    let output = Output::open(output.as_deref(), &inputs.paths)?;
    let mut session =
        Session { output, needs_wanteds: false, ..Session::new(inputs, limits.options()) };
    let work = move |Posed { problem, settings, .. }: Posed<'_>| {
        let picture = solver::picture(problem, &settings, max_classes);
        Ok(Report::<()> {
            text: if is_svg {
                svg::render(problem, &picture)
            } else {
                dot::render(problem, &picture)
            },
            ..Report::default()
        })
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
    (drawn > 0).then(|| session.close(None)).transpose().map(|_| exit(&tally))
}

pub(super) fn compare(Compare { format, engines, limits, inputs }: Compare) -> io::Result<Exit> {
    /// The literal closure is seldom finite, so most problems would pay the full default.
    const MAX_NODES: usize = 100_000;
    let options = limits.options().max_nodes(limits.max_nodes.unwrap_or(MAX_NODES));
    let (mut session, palette) = (
        Session { json: format == Format::Json, ..Session::new(inputs, options.clone()) },
        palette(&io::stdout()),
    );
    let work = move |Posed { problem, .. }: Posed<'_>| {
        let row = |&engine: &Engine| {
            let started = Instant::now();
            let solution = engine
                .solve(
                    problem,
                    &Settings { detail: Detail::Verdicts, ..options.start() },
                    &Base::default(),
                )
                .0;
            Row {
                engine,
                status: solution.status,
                verdicts: solution.findings.iter().map(|finding| finding.verdict).collect(),
                stats: Stats::of(&solution, started),
            }
        };
        let rows: Vec<Row> = engines.iter().map(row).collect();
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
    session.close((format == Format::Text).then(|| {
        format!(
            "{problems}: {failures}, {} of an incomplete engine",
            counted(tally.remarks, "verdict")
        )
    }))?;
    Ok(exit(&tally))
}

pub(super) fn termination(arguments: arguments::Termination) -> io::Result<Exit> {
    let arguments::Termination { format, csv, plot, growth_nodes, limits, inputs } = arguments;
    let [csv, plot] = [csv, plot]
        .map(|path| path.map(|path| Output::open(Some(&path), &inputs.paths)).transpose());
    let (mut csv, plot) = (csv?, plot?);
    let growth_options = (csv.is_some() || plot.is_some())
        .then(|| limits.options().max_nodes(growth_nodes).saturate(true));
    let mut session = Session {
        json: format == Format::Json,
        needs_wanteds: false,
        ..Session::new(inputs, limits.options())
    };
    let work = move |Posed { problem, settings, .. }: Posed<'_>| {
        let (answer, run) = analyse_termination(problem, settings);
        let witness = run.and_then(|solution| check_json::Witness::of(problem, &solution));
        let mut report = Report::<(usize, Option<Growth>)>::default();
        let (position, reason) = match answer {
            Termination::Terminates(reason) => (0, reason),
            Termination::Diverges(reason) => (1, reason),
            Termination::Unknown(reason) => (2, reason),
        };
        let (file, verdict) = (problem.file.as_str(), TERMINATION_VERDICTS[position]);
        match format {
            Format::Text => push_line!(
                report.text,
                "{file}:{}: {}: {verdict}: {reason}",
                problem.line.max(1),
                problem.name
            ),
            Format::Json => {
                report.text = check_json::line(
                    &serde_json::json!({"file": file, "problem": problem.name, "verdict": verdict, "reason": reason, "witness": witness}),
                )
            }
        }
        report.extra = (position, growth_options.as_ref().map(|options| growth(problem, options)));
        Ok(report)
    };
    let (mut counts, mut panels) = ([0; 3], Vec::new());
    csv.iter_mut().try_for_each(|csv| csv.write(plot::CSV_HEADER))?;
    let tally = session.run(work, |report| {
        counts[report.extra.0] += 1;
        let Some(growth) = report.extra.1.take() else { return Ok(()) };
        csv.iter_mut().try_for_each(|csv| csv.write(&growth.csv()))?;
        panels.extend((panels.len() < plot::MAX_PANELS).then_some(growth));
        Ok(())
    })?;
    csv.filter(|_| !panels.is_empty()).map(Output::finish).transpose()?;
    if let Some(mut file) = plot.filter(|_| !panels.is_empty()) {
        file.write(
            &plot::svg(&panels)
                .map_err(|error| io::Error::other(format!("cannot draw the plot: {error}")))?,
        )?;
        file.finish()?;
    }
    let shown: Vec<String> = counts
        .iter()
        .zip(TERMINATION_VERDICTS)
        .map(|(count, verdict)| format!("{count} {verdict}"))
        .collect();
    session.close(
        (format == Format::Text)
            .then(|| format!("{}: {}", counted(tally.problems, "problem"), shown.join(", "))),
    )?;
    Ok(exit(&tally))
}

const TERMINATION_VERDICTS: [&str; 3] = ["terminates", "diverges", "unknown"];

fn growth(problem: &Problem, options: &Options) -> Growth {
    let series = Engine::ALL.map(|engine| {
        let work = engine
            .solve(
                problem,
                &Settings {
                    growth: true,
                    one_closure: true,
                    detail: Detail::Verdicts,
                    ..options.start()
                },
                &Base::default(),
            )
            .0
            .work;
        let mut points = work.growth.unwrap_or_default();
        // An e-graph is measured before each step, so its last point is its final size.
        if engine == Engine::EGraph {
            points.iter_mut().for_each(|point| point.0 -= 1);
            points.push((work.steps, work.peak));
        }
        (engine, points)
    });
    Growth { file: problem.file.as_str(), problem: problem.name.clone(), series: series.into() }
}

pub(super) fn export(Export { to, output, inputs }: Export) -> io::Result<Exit> {
    let output = Output::open(output.as_deref(), &inputs.paths)?;
    let mut session = Session { output, ..Session::new(inputs, Options::new()) };
    let work = move |Posed { problem, number, .. }: Posed<'_>| {
        let text = if to == Target::Smtlib {
            smtlib::render(problem)
        } else {
            haskell::render(problem, number)
        }?;
        Ok(Report::<()> { text, ..Report::default() })
    };
    let mut header = Some(if to == Target::Haskell { haskell::HEADER } else { "" });
    let tally = session.run(work, |report| {
        report.text.insert_str(0, header.take().unwrap_or_default());
        Ok(())
    })?;
    header.is_none().then(|| session.close(None)).transpose().map(|_| exit(&tally))
}
