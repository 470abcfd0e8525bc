//! The `termination` command.

use std::io;
use std::path::Path;

use super::Exit;
use super::arguments::{self, Format};
use super::input::{is_haskell, is_rewrite_system};
use super::output::Output;
use super::plot::{self, Growth};
use super::session::{Posed, Report, Session, exit};
use crate::api::{Engine, Options};
use crate::error::counted;
use crate::outcome::{Detail, Settings};
use crate::report::termination::{CONDITIONAL, Record, VERDICTS};
use crate::solver::Base;
use crate::termination::Subject;
use crate::theory::Problem;

const OWN_TERMS: &str =
    "This is about each problem's own terms. To ask about all terms, use --axioms.\n";

/// What the command keeps of each problem.
#[derive(Default)]
struct Extra {
    verdict: &'static str,
    is_about_own_terms: bool,
    growth: Option<Growth>,
}

pub(super) fn run(arguments: arguments::Termination) -> io::Result<Exit> {
    let arguments::Termination { axioms, format, csv, plot, growth_nodes, limits, mut inputs } =
        arguments;
    inputs.takes_axioms_alone = axioms;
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
        let path = Path::new(problem.file.as_str());
        let is_about_own_terms = !axioms && !is_rewrite_system(path);
        let subject = if is_haskell(path) { Subject::Modules(path) } else { Subject::Problem };
        let record = match is_about_own_terms {
            true => Record::of_closure(problem, settings),
            false => Record::of_axioms(problem, &settings, subject),
        };
        let growth = growth_options.as_ref().map(|options| growth(problem, options));
        Ok(Report {
            text: if format == Format::Json { record.json() } else { record.text() },
            omissions: record.doubts(),
            extra: Extra { verdict: record.verdict(), is_about_own_terms, growth },
            ..Report::default()
        })
    };
    let mut counts = VERDICTS.map(|verdict| (verdict, 0));
    let mut conditional = 0;
    let mut note = "";
    let mut panels = Vec::new();
    csv.iter_mut().try_for_each(|csv| csv.write(plot::CSV_HEADER))?;
    let tally = session.run(work, |report| {
        for (verdict, count) in &mut counts {
            *count += usize::from(*verdict == report.extra.verdict);
        }
        conditional += usize::from(report.extra.verdict == CONDITIONAL);
        if report.extra.is_about_own_terms {
            note = OWN_TERMS;
        }
        let Some(growth) = report.extra.growth.take() else { return Ok(()) };
        csv.iter_mut().try_for_each(|csv| csv.write(&growth.csv()))?;
        panels.extend((panels.len() < plot::MAX_PANELS).then_some(growth));
        Ok(())
    })?;
    if !panels.is_empty() {
        csv.map(Output::finish).transpose()?;
    }
    if !panels.is_empty()
        && let Some(mut file) = plot
    {
        file.write(
            &plot::svg(&panels)
                .map_err(|error| io::Error::other(format!("cannot draw the plot: {error}")))?,
        )?;
        file.finish()?;
    }
    let mut shown = counts.map(|(verdict, count)| format!("{count} {verdict}")).to_vec();
    if conditional > 0 {
        shown.push(format!("{conditional} terminates if others do"));
    }
    session
        .close((format == Format::Text).then(|| {
            format!("{note}{}: {}", counted(tally.problems, "problem"), shown.join(", "))
        }))?;
    Ok(exit(&tally))
}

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
