//! Tons of Inductive Problems, beside cvc5: `cargo bench --bench theorems -- [--write] CHECKOUT`.
//!
//! The run fails if a certificate is rejected, or a problem gets the opposite of its set's verdict.

pub mod support;
#[path = "support/tip/mod.rs"]
mod tip;

use std::path::Path;
use std::process::ExitCode;
use std::time::Duration;

use support::{FAMSAT, entries, is_installed, operands, publish, time};

const SECONDS: u64 = 2;

/// The folder, how the names of its problems start, and their verdict. `prod` also has their lemmas.
const SETS: [(&str, &str, &str); 3] =
    [("isaplanner", "prop_", "proved"), ("prod", "prop_", "proved"), ("false", "", "refuted")];

#[derive(Default)]
struct Tally {
    seconds: Vec<f64>,
    solved: usize,
    solved_by_peer: usize,
    faults: usize,
}

/// The verdict of `problem.eqs`, or `rejected`, and the time.
fn famsat(scratch: &Path) -> (String, f64) {
    let patience = Duration::from_secs(5 * SECONDS);
    let limit = SECONDS.to_string();
    let words = [
        FAMSAT,
        "check",
        "--format",
        "json",
        "--timeout",
        &limit,
        "--evidence",
        "proofs.jsonl",
        "problem.eqs",
    ];
    let finished = time(scratch, &words, patience).expect("famsat heeds its time limit");
    let record: serde_json::Value = serde_json::from_str(&finished.output).unwrap_or_default();
    let verdict = record["wanted"][0]["verdict"].as_str().unwrap_or("rejected");
    let checked = time(scratch, &[FAMSAT, "verify", "proofs.jsonl", "problem.eqs"], patience);
    let is_certified =
        checked.is_some_and(|checked| checked.output.contains("; 1 wanted certified"));
    (
        if is_certified || verdict == "unknown" { verdict } else { "rejected" }.to_owned(),
        finished.seconds,
    )
}

fn cvc5_proves(scratch: &Path) -> bool {
    let words = ["cvc5", "--quant-ind", "--conjecture-gen", "problem.smt2"];
    let answer = time(scratch, &words, Duration::from_secs(SECONDS))
        .map(|finished| finished.output)
        .unwrap_or_default();
    assert!(!answer.contains("(error"), "{answer}");
    answer.trim() == "unsat"
}

fn run(folder: &Path, prefix: &str, expected: &str, has_peer: bool) -> std::io::Result<Tally> {
    let scratch = tempfile::tempdir()?;
    let mut tally = Tally::default();
    for file in entries(folder) {
        let name = file.file_name().unwrap_or_default().display().to_string();
        let problem = tip::Problem::convert(&std::fs::read_to_string(&file)?);
        let Some(problem) = problem.filter(|_| name.starts_with(prefix)) else { continue };
        std::fs::write(scratch.path().join("problem.eqs"), problem.eqs())?;
        std::fs::write(scratch.path().join("problem.smt2"), problem.smtlib())?;
        let (verdict, seconds) = famsat(scratch.path());
        if verdict != expected {
            println!("{name}: {verdict}");
        }
        tally.seconds.push(seconds);
        tally.solved += usize::from(verdict == expected);
        tally.faults += usize::from(verdict != expected && verdict != "unknown");
        tally.solved_by_peer += usize::from(has_peer && cvc5_proves(scratch.path()));
    }
    tally.seconds.sort_by(f64::total_cmp);
    Ok(tally)
}

fn main() -> Result<ExitCode, Box<dyn std::error::Error>> {
    let Some(checkout) = operands().pop() else {
        println!("give the path of a checkout of tip-org/benchmarks");
        return Ok(ExitCode::SUCCESS);
    };
    let mut table = "| set | problems that convert | famsat | its median time | cvc5 |\n|---|--:|--:|--:|--:|\n".to_owned();
    let mut faults = 0;
    for (set, prefix, expected) in SETS {
        let has_peer = expected == "proved" && is_installed("cvc5");
        let tally =
            run(&Path::new(&checkout).join("benchmarks").join(set), prefix, expected, has_peer)?;
        let count = tally.seconds.len();
        let median = 1e3 * tally.seconds.get(count / 2).ok_or("no problem was found")?;
        let peer = if has_peer { tally.solved_by_peer.to_string() } else { "n/a".to_owned() };
        table += &format!(
            "| `{set}` | {count} | {} {expected} | {median:.1} ms | {peer} |\n",
            tally.solved
        );
        faults += tally.faults;
    }
    publish("theorems", &table);
    Ok(ExitCode::from(u8::from(faults > 0)))
}
