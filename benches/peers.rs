//! Whole processes, famsat beside its peers: `cargo bench --bench peers -- [--write] [WORKLOAD...]`.
//! With the path of a checkout of MERCorg/merc in place of workloads, it runs REC beside Maude.
//! A peer that is not on the `PATH` is skipped.

#[path = "support/encodings.rs"]
mod encodings;
#[path = "support/rec.rs"]
mod rec;
#[path = "support/rewriting.rs"]
mod rewriting;
pub mod support;
#[path = "../tests/support/workloads.rs"]
mod workloads;

use std::path::Path;
use std::time::Duration;

use plotters::prelude::*;
use support::{FAMSAT, is_installed, operands, publish, time};
use workloads::Workload;

const SIZES: [(&str, usize); 7] = [
    ("congruence", 200_000),
    ("cascade", 20_000),
    ("ladder", 10_000),
    ("reverse", 300),
    ("instances", 5000),
    ("batch", 10_000),
    ("loopy", 5000),
];
const LIMIT: Duration = Duration::from_secs(15);
/// Each program gets this many runs, in turn with the others, and its best counts.
const ROUNDS: usize = 7;

/// Its name, the program that must be installed, and the command.
const SOLVERS: [(&str, &str, &[&str]); 6] = [
    ("famsat", FAMSAT, &[FAMSAT, "check", "--jobs", "1", "w.eqs"]),
    (
        "z3",
        "z3",
        &[
            "z3",
            "smt.mbqi=false",
            "smt.qi.eager_threshold=1000000000",
            "smt.auto_config=false",
            "w.smt2",
        ],
    ),
    (
        "Yices",
        "yices-smt2",
        &["sh", "-c", "ulimit -s unlimited || ulimit -s hard; exec yices-smt2 w.smt2"],
    ),
    ("egglog", "egglog", &["egglog", "w.egg"]),
    ("GHC", "ghc", &["ghc", "-fno-code", "-fforce-recomp", "W.hs"]),
    (
        "naive",
        FAMSAT,
        &[FAMSAT, "check", "--jobs", "1", "--engine", "naive", "--max-nodes", "100000000", "w.eqs"],
    ),
];

/// Seconds, or what to say in their place.
type Cell = Result<f64, String>;

fn run(
    folder: &Path,
    workload: &Workload,
    (name, program, command): (&str, &str, &[&str]),
) -> Cell {
    if !is_installed(program) {
        return Err("not installed".to_owned());
    } else if name == "Yices"
        && !(workload.axioms.is_empty() && encodings::constructors(workload).is_empty())
    {
        return Err("n/a".to_owned());
    }
    let finished = time(folder, command, LIMIT).ok_or_else(|| format!("> {}", LIMIT.as_secs()))?;
    let all_unsat =
        finished.output.lines().eq(std::iter::repeat_n("unsat", workload.problems.len()));
    let is_right = finished.succeeded && (all_unsat || !["z3", "Yices"].contains(&name));
    if is_right { Ok(finished.cpu_seconds) } else { Err("not proved".to_owned()) }
}

fn measure(name: &str, size: usize) -> [Cell; 6] {
    let (workload, folder) =
        (Workload::new(name, size), tempfile::tempdir().expect("a temporary folder"));
    for (file, text) in [
        ("w.eqs", workload.eqs()),
        ("w.smt2", encodings::smtlib(&workload)),
        ("w.egg", encodings::egglog(&workload)),
        ("W.hs", encodings::haskell(&workload)),
    ] {
        std::fs::write(folder.path().join(file), text).expect("room for a file");
    }
    let mut cells = SOLVERS.map(|solver| run(folder.path(), &workload, solver));
    assert!(cells[0].is_ok(), "famsat does not prove {name}");
    for _ in 1..ROUNDS {
        // More runs of a peer that is far behind the fastest would change no ratio.
        let cutoff = 3.0 * fastest_peer(&cells).unwrap_or(LIMIT.as_secs_f64());
        for (cell, solver) in cells.iter_mut().zip(SOLVERS) {
            if let Some(best) = cell.as_mut().ok().filter(|best| **best < cutoff) {
                *best = run(folder.path(), &workload, solver)
                    .map_or(*best, |seconds| seconds.min(*best));
            }
        }
    }
    eprintln!("{name}: {cells:?}");
    cells
}

/// The naive engine is ours, so it is shown but is no peer.
fn fastest_peer(cells: &[Cell]) -> Option<f64> {
    cells[1..SOLVERS.len() - 1].iter().flatten().copied().reduce(f64::min)
}

fn chart(rows: &[(String, [Cell; 6])]) -> Result<(), Box<dyn std::error::Error>> {
    const COLOURS: [RGBColor; 6] = [
        RGBColor(0, 114, 178),
        RGBColor(230, 159, 0),
        RGBColor(0, 158, 115),
        RGBColor(204, 121, 167),
        RGBColor(213, 94, 0),
        RGBColor(130, 130, 130),
    ];
    let root =
        SVGBackend::new(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/img/peers.svg"), (900, 400))
            .into_drawing_area();
    root.fill(&WHITE)?;
    let (floor, ceiling) = (0.003, LIMIT.as_secs_f64());
    let mut chart = ChartBuilder::on(&root)
        .margin(12)
        .x_label_area_size(30)
        .y_label_area_size(60)
        .build_cartesian_2d(-0.5..rows.len() as f64 + 0.3, (floor..ceiling).log_scale())?;
    let label = |x: &f64| {
        rows.get(x.round() as usize)
            .filter(|_| (x - x.round()).abs() < 0.01)
            .map_or_else(String::new, |row| row.0.clone())
    };
    chart
        .configure_mesh()
        .disable_x_mesh()
        .max_light_lines(0)
        .x_labels(rows.len() + 1)
        .x_label_formatter(&label)
        .y_desc("seconds (pale: stopped at the limit)")
        .draw()?;
    for (solver, colour) in COLOURS.into_iter().enumerate() {
        let bars = rows.iter().enumerate().filter_map(|(row, (_, cells))| {
            let (top, strength) = cells[solver].as_ref().map_or_else(
                |why| why.starts_with('>').then_some((ceiling, 0.3)),
                |&seconds| Some((seconds, 1.0)),
            )?;
            let left = row as f64 - 0.39 + 0.13 * solver as f64;
            Some(Rectangle::new([(left, floor), (left + 0.12, top)], colour.mix(strength).filled()))
        });
        chart
            .draw_series(bars)?
            .label(SOLVERS[solver].0)
            .legend(move |(x, y)| Rectangle::new([(x, y - 5), (x + 12, y + 5)], colour.filled()));
    }
    chart.configure_series_labels().position(SeriesLabelPosition::UpperRight).draw()?;
    Ok(root.present()?)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let chosen = operands();
    if let Some(checkout) =
        chosen.first().map(Path::new).filter(|path| path.join("examples/REC").is_dir())
    {
        publish("rec", &rewriting::table(checkout));
        return Ok(());
    }
    let sizes = SIZES
        .into_iter()
        .filter(|(name, _)| chosen.is_empty() || chosen.iter().any(|wanted| wanted == name));
    let rows: Vec<(String, [Cell; 6])> =
        sizes.map(|(name, size)| (format!("{name} {size}"), measure(name, size))).collect();
    let mut table = format!(
        "| workload | {} | fastest peer / famsat |\n|---|{}\n",
        SOLVERS.map(|solver| solver.0).join(" | "),
        "--:|".repeat(7)
    );
    for (name, cells) in &rows {
        let shown: Vec<String> = cells
            .iter()
            .map(|cell| cell.as_ref().map_or_else(String::clone, |seconds| format!("{seconds:.3}")))
            .collect();
        let ratio = fastest_peer(cells)
            .zip(cells[0].as_ref().ok())
            .map_or_else(|| "-".to_owned(), |(peer, ours)| format!("**{:.1}**", peer / ours));
        table += &format!("| {name} | {} | {ratio} |\n", shown.join(" | "));
    }
    if publish("peers", &table) { chart(&rows) } else { Ok(()) }
}
