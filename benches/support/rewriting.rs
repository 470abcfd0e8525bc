//! The Rewrite Engines Competition: its published results, and famsat beside Maude.

use std::path::Path;
use std::time::Duration;

use crate::rec::{Specification, Symbols, symbols};
use crate::support::{FAMSAT, is_installed, time};

const COMPARED: [&str; 7] = [
    "bubblesort720",
    "closure",
    "factorial9",
    "hanoi16",
    "permutations7",
    "revnat1000",
    "sieve1000",
];
const ROUNDS: usize = 5;
const LIMIT: Duration = Duration::from_secs(120);

fn specification(checkout: &Path, name: &str) -> Specification {
    let mut specification = Specification::default();
    specification.read(&checkout.join(format!("examples/REC/rec/{name}.rec")));
    specification
}

/// How many of the published results are proved with the default limits, and how many there are.
fn published(checkout: &Path, scratch: &Path) -> (usize, usize) {
    let files =
        checkout.join("crates/rec-tests/tests/snapshot").read_dir().expect("the results are there");
    let proves = |file: std::fs::DirEntry| {
        let name =
            file.file_name().to_str()?.strip_prefix("result_")?.strip_suffix(".txt")?.to_owned();
        let results: Vec<Symbols> =
            std::fs::read_to_string(file.path()).ok()?.lines().map(symbols).collect();
        std::fs::write(scratch.join("r.eqs"), specification(checkout, &name).eqs(&results))
            .expect("room for a file");
        let is_proved = time(scratch, &[FAMSAT, "check", "--format", "summary", "r.eqs"], LIMIT)
            .is_some_and(|run| run.succeeded);
        if !is_proved {
            println!("not proved: {name}");
        }
        Some(is_proved)
    };
    let all: Vec<bool> = files.flatten().filter_map(proves).collect();
    (all.iter().filter(|&&is_proved| is_proved).count(), all.len())
}

/// Seconds of CPU and megabytes.
fn cost(scratch: &Path, command: &str) -> [f64; 2] {
    let script = format!("ulimit -s hard; exec time -f %M {command} >printed.txt");
    let run = time(scratch, &["bash", "-c", &script], LIMIT)
        .filter(|run| run.succeeded)
        .expect("the program succeeds");
    let kilobytes = run.output.split_whitespace().last().and_then(|word| word.parse::<f64>().ok());
    [run.cpu_seconds, kilobytes.expect("`time` gives the memory") / 1024.0]
}

pub fn table(checkout: &Path) -> String {
    let scratch = tempfile::tempdir().expect("a temporary folder");
    let scratch = scratch.path();
    let (proved, all) = published(checkout, scratch);
    let mut table = format!("Of {all} published results, famsat proves {proved}.\n");
    if !is_installed("maude") || !is_installed("time") {
        return table;
    }
    table += "\n| specification | famsat, s | Maude, s | famsat / Maude | famsat, MB | Maude, MB |\n|---|--:|--:|--:|--:|--:|\n";
    let commands = [
        format!("'{FAMSAT}' check --jobs 1 --format json r.eqs"),
        "maude -no-banner -no-advise r.maude".to_owned(),
    ];
    let mut product = 1.0;
    for name in COMPARED {
        let specification = specification(checkout, name);
        for (file, text) in [("r.eqs", specification.eqs(&[])), ("r.maude", specification.maude())]
        {
            std::fs::write(scratch.join(file), text).expect("room for a file");
        }
        let rounds: Vec<[[f64; 2]; 2]> = (0..ROUNDS)
            .map(|_| commands.each_ref().map(|command| cost(scratch, command)))
            .collect();
        let [ours, theirs] = [0, 1].map(|side| {
            rounds
                .iter()
                .map(|round| round[side])
                .min_by(|a, b| a[0].total_cmp(&b[0]))
                .expect("there are rounds")
        });
        let ratio = ours[0] / theirs[0];
        product *= ratio;
        table += &format!(
            "| {name} | {:.3} | {:.3} | **{ratio:.2}** | {:.0} | {:.0} |\n",
            ours[0], theirs[0], ours[1], theirs[1]
        );
    }
    table
        + &format!(
            "| geometric mean | | | **{:.2}** | | |\n",
            f64::powf(product, 1.0 / COMPARED.len() as f64)
        )
}
