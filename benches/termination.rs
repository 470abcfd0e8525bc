//! The Termination Problem Database: `cargo bench --bench termination -- [--write] CHECKOUT [ANSWERS.tsv]`.
//!
//! It runs each system of `TRS_Standard` that is a valid set of axioms. A line of the answers is
//! `FOLDER/NAME`, a tab, and `YES` or `NO`; the run fails if famsat contradicts one.

pub mod support;

use std::path::Path;
use std::process::ExitCode;
use std::time::Duration;

use plotters::prelude::*;
use support::{FAMSAT, entries, operands, publish, time};

const SECONDS: f64 = 2.0;

struct Run {
    name: String,
    verdict: String,
    seconds: f64,
}

/// `None` if it is no valid set of axioms.
fn run(scratch: &Path, root: &Path, file: &Path) -> Option<Run> {
    let limit = SECONDS.to_string();
    let words = [
        FAMSAT,
        "termination",
        "--axioms",
        "--format",
        "json",
        "--timeout",
        &limit,
        file.to_str()?,
    ];
    let finished =
        time(scratch, &words, Duration::from_secs(10)).expect("famsat heeds its time limit");
    let record: serde_json::Value =
        serde_json::from_str(&finished.output).ok().filter(|_| finished.succeeded)?;
    let name = file.strip_prefix(root).ok()?.with_extension("").to_str()?.to_owned();
    Some(Run { name, verdict: record["verdict"].as_str()?.to_owned(), seconds: finished.seconds })
}

fn sorted_times<'a>(runs: impl Iterator<Item = &'a Run>) -> Vec<f64> {
    let mut times: Vec<f64> = runs.map(|run| run.seconds).collect();
    times.sort_by(f64::total_cmp);
    times
}

fn chart(runs: &[Run]) -> Result<(), Box<dyn std::error::Error>> {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/img/termination.svg");
    let root = SVGBackend::new(path, (700, 340)).into_drawing_area();
    root.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&root)
        .margin(12)
        .x_label_area_size(40)
        .y_label_area_size(50)
        .build_cartesian_2d((0.001..SECONDS).log_scale(), 0.0..0.75 * runs.len() as f64)?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .x_desc("seconds for each")
        .y_desc("systems solved")
        .y_label_formatter(&|count| format!("{count:.0}"))
        .draw()?;
    for (verdict, colour) in
        [("terminates", RGBColor(0, 114, 178)), ("diverges", RGBColor(213, 94, 0))]
    {
        let times = sorted_times(runs.iter().filter(|run| run.verdict == verdict));
        let end = (SECONDS, times.len() as f64);
        chart
            .draw_series(LineSeries::new(
                times.into_iter().zip((1..).map(f64::from)).chain([end]),
                colour.stroke_width(2),
            ))?
            .label(verdict)
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 14, y)], colour.stroke_width(2)));
    }
    chart.configure_series_labels().position(SeriesLabelPosition::UpperLeft).draw()?;
    Ok(root.present()?)
}

fn main() -> Result<ExitCode, Box<dyn std::error::Error>> {
    let operands = operands();
    let Some(checkout) = operands.first() else {
        println!("give the path of a checkout of TermCOMP/TPDB-ARI");
        return Ok(ExitCode::SUCCESS);
    };
    let root = Path::new(checkout).join("TRS_Standard").canonicalize()?;
    let answers = operands.get(1).map(std::fs::read_to_string).transpose()?.unwrap_or_default();
    let scratch = tempfile::tempdir()?;
    let files = entries(&root).into_iter().flat_map(|folder| entries(&folder));
    let runs: Vec<Run> = files.filter_map(|file| run(scratch.path(), &root, &file)).collect();
    let is_wrong = |run: &&Run| match run.verdict.as_str() {
        "terminates" => answers.lines().any(|line| line == format!("{}\tNO", run.name)),
        "diverges" => answers.lines().any(|line| line == format!("{}\tYES", run.name)),
        _ => false,
    };
    let wrong = runs
        .iter()
        .filter(is_wrong)
        .inspect(|run| println!("WRONG: {} {}", run.name, run.verdict))
        .count();
    let [terminate, diverge, unknown] = ["terminates", "diverges", "unknown"]
        .map(|verdict| runs.iter().filter(|run| run.verdict == verdict).count());
    let median =
        1e3 * sorted_times(runs.iter()).get(runs.len() / 2).ok_or("no system was found")?;
    let table = format!(
        "| systems | terminate | diverge | unknown | median time |\n|--:|--:|--:|--:|--:|\n| {} | {terminate} | {diverge} | {unknown} | {median:.1} ms |\n",
        runs.len()
    );
    if publish("termination", &table) {
        chart(&runs)?;
    }
    Ok(ExitCode::from(u8::from(wrong > 0)))
}
