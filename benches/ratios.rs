//! famsat against itself: scaling, the stock `Runner`, evidence, jobs and memory.
//! `cargo bench --bench ratios -- [--write]`. Instructions need valgrind, and memory GNU time.

#[path = "../tests/support/stress.rs"]
mod stress;
pub mod support;
#[path = "../tests/support/workloads.rs"]
mod workloads;

use std::time::{Duration, Instant};

use famsat::{Engine, Options, Reader, Verdict};
use stress::STRESSES;
use support::{FAMSAT, Finished, is_installed, publish, time};
use workloads::Workload;

struct Bench(tempfile::TempDir);

impl Bench {
    fn file(&self, name: &str, size: usize) -> String {
        let file = format!("{name}{size}.eqs");
        std::fs::write(self.0.path().join(&file), Workload::new(name, size).eqs())
            .expect("room for a file");
        file
    }

    /// Runs famsat under `wrapper`.
    fn run(&self, wrapper: &[&str], arguments: &str) -> Finished {
        let words: Vec<&str> =
            wrapper.iter().copied().chain([FAMSAT]).chain(arguments.split(' ')).collect();
        time(self.0.path(), &words, Duration::from_secs(300))
            .filter(|finished| finished.succeeded)
            .expect("famsat proves every wanted")
    }

    /// The best time of each command, over several turns.
    fn best<const N: usize>(&self, commands: [String; N]) -> [f64; N] {
        (0..5).fold([f64::MAX; N], |best, _| {
            std::array::from_fn(|at| best[at].min(self.run(&[], &commands[at]).seconds))
        })
    }

    /// The number after the last `label` in the output.
    fn figure(&self, wrapper: &[&str], arguments: &str, label: &str) -> Option<f64> {
        let output = wrapper
            .first()
            .is_none_or(|program| is_installed(program))
            .then(|| self.run(wrapper, arguments).output)?;
        last_figure(&output, label)
    }

    fn instructions(&self, file: &str) -> Option<f64> {
        self.figure(
            &["valgrind", "--tool=cachegrind", "--cache-sim=no"],
            &format!("check -j1 --format summary {file}"),
            "refs:",
        )
    }

    fn bytes(&self, arguments: &str) -> Option<f64> {
        self.figure(&["time", "-f", "resident %M"], arguments, "resident")
            .map(|kilobytes| kilobytes * 1024.0)
    }
}

fn last_figure(output: &str, label: &str) -> Option<f64> {
    output.rsplit_once(label)?.1.split_whitespace().next()?.replace(',', "").parse().ok()
}

fn shown(value: Option<f64>, decimals: usize) -> String {
    value.map_or_else(|| "not measured".to_owned(), |value| format!("{value:.decimals$}"))
}

fn scaling(bench: &Bench) -> String {
    let mut table =
        "| ten times the steps | instructions | time | bytes per e-node | less the theory |\n|---|--:|--:|--:|--:|\n"
            .to_owned();
    for (name, small, large) in [
        ("cascade", 10_000, 100_000),
        ("ladder", 10_000, 100_000),
        ("reverse", 200, 632),
        ("instances", 5000, 50_000),
    ] {
        let files = [small, large].map(|size| bench.file(name, size));
        let [short, long] =
            bench.best(files.each_ref().map(|file| format!("check -j1 --format summary {file}")));
        let instructions = bench
            .instructions(&files[1])
            .zip(bench.instructions(&files[0]))
            .map(|(more, fewer)| more / fewer);
        let nodes = bench.figure(&[], &format!("check --stats {}", files[1]), "peak size");
        let declarations = Workload::new(name, large).declarations() + "wanted a = a";
        std::fs::write(bench.0.path().join("theory.eqs"), declarations).expect("room for a file");
        let [whole, theory] = [files[1].as_str(), "theory.eqs"].map(|file| {
            bench.bytes(&format!("check -j1 {file}")).zip(nodes).map(|(bytes, nodes)| bytes / nodes)
        });
        table += &format!(
            "| {name} {small} to {large} | {}x | {:.1}x | {} | {} |\n",
            shown(instructions, 1),
            long / short,
            shown(whole, 0),
            shown(whole.zip(theory).map(|(whole, theory)| whole - theory), 0)
        );
    }
    table
}

/// With text output, since the residuals and reasons are part of the cost.
fn stresses(bench: &Bench) -> String {
    let mut table = "| problem | size | seconds | MB | time over a quarter of the size |\n|---|--:|--:|--:|--:|\n".to_owned();
    for stress in &STRESSES {
        let measure = |size: usize| {
            std::fs::write(bench.0.path().join("stress.eqs"), stress.eqs(size))
                .expect("room for a file");
            let words = ["time", "-f", "resident %M", FAMSAT, "check", "-j1", "stress.eqs"];
            let words = if is_installed("time") { &words[..] } else { &words[3..] };
            let runs = (0..3).map(|_| {
                time(bench.0.path(), words, Duration::from_secs(300)).expect("famsat ends")
            });
            let best = runs.min_by(|a, b| a.seconds.total_cmp(&b.seconds)).expect("there are runs");
            assert!(best.output.contains(&format!(" {}\n", stress.verdict)), "{}", stress.name);
            best
        };
        let [short, long] = [stress.size / 4, stress.size].map(measure);
        let megabytes = last_figure(&long.output, "resident").map(|kilobytes| kilobytes / 1024.0);
        table += &format!(
            "| {} | {} | {:.2} | {} | {:.1}x |\n",
            stress.name,
            stress.size,
            long.seconds,
            shown(megabytes, 0),
            long.seconds / short.seconds
        );
    }
    table
}

fn evidence(bench: &Bench) -> String {
    let mut table =
        "| over plain `check` | `check --evidence` | `verify` |\n|---|--:|--:|\n".to_owned();
    for (name, size) in [("cascade", 100_000), ("reverse", 300), ("instances", 50_000)] {
        let file = bench.file(name, size);
        let [plain, proving, verifying] = bench.best(
            ["check", "check --evidence e.jsonl", "verify e.jsonl"]
                .map(|command| format!("{command} -j1 {file}")),
        );
        table +=
            &format!("| {name} {size} | {:.1}x | {:.1}x |\n", proving / plain, verifying / plain);
    }
    table
}

/// How many times as long the stock `Runner` takes in one process. It is stopped at 200 times.
fn stock_runner(name: &str, size: usize) -> String {
    let text = Workload::new(name, size).eqs();
    let problem = Reader::new(text.as_bytes(), "w.eqs", &[])
        .next()
        .and_then(Result::ok)
        .expect("the workload parses");
    let solve = |options: &Options| {
        let started = Instant::now();
        (problem.solve(options).answers()[0].verdict() == Verdict::Proved, started.elapsed())
    };
    let ours = (0..5).map(|_| solve(&Options::new()).1).min().unwrap_or_default();
    match solve(&Options::new().engine(Engine::StockRunner).timeout(200 * ours)) {
        (true, theirs) => format!("{:.0}x", theirs.div_duration_f64(ours)),
        (false, _) => "more than 200x".to_owned(),
    }
}

fn others(bench: &Bench) -> String {
    let (batch, huge) = (bench.file("batch", 200_000), bench.file("batch", 1_000_000));
    std::fs::write(bench.0.path().join("line.eqs"), "wanted a = a").expect("room for a file");
    let [one, two] = bench.best([1, 2].map(|jobs| format!("check --format json -j{jobs} {batch}")));
    let rows = [
        ("stock `Runner` over the worklist, reverse 300", stock_runner("reverse", 300)),
        ("stock `Runner` over the worklist, ladder 10000", stock_runner("ladder", 10_000)),
        ("one job over two jobs, batch 200000", format!("{:.2}x", one / two)),
        (
            "peak memory, batch 1000000",
            shown(bench.bytes(&format!("check --format json {huge}")).map(|bytes| bytes / 1e6), 0)
                + " MB",
        ),
        (
            "a one-line problem, with start-up",
            format!("{:.1} ms", bench.best(["check line.eqs".to_owned()])[0] * 1e3),
        ),
    ];
    rows.iter().fold("| measure | value |\n|---|--:|\n".to_owned(), |table, (what, value)| {
        table + &format!("| {what} | {value} |\n")
    })
}

fn main() {
    let bench = Bench(tempfile::tempdir().expect("a temporary folder"));
    publish(
        "ratios",
        &[scaling(&bench), stresses(&bench), evidence(&bench), others(&bench)].join("\n"),
    );
}
