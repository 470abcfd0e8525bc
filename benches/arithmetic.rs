//! Arithmetic, famsat beside z3 as whole processes: `cargo bench --bench arithmetic -- [--write]`.

pub mod support;

use std::path::Path;
use std::time::Duration;

use serde_json::Value;
use support::{FAMSAT, is_installed, publish, time};

const CORPUS: &str = include_str!("../tests/cases/naturals.eqs");
const SIZE: usize = 10_000;
const LIMIT: Duration = Duration::from_secs(15);
/// What z3 gets for one wanted of the corpus, to count as deciding it.
const LIMIT_FOR_ONE: Duration = Duration::from_secs(1);
/// Each program gets this many runs, in turn with the other, and its best counts.
const ROUNDS: usize = 7;

/// Writes `w.eqs` and its export, `w.smt2`. Returns whether it could be exported.
fn pose(folder: &Path, text: &str) -> bool {
    std::fs::write(folder.join("w.eqs"), text).expect("room for a file");
    let export = [FAMSAT, "export", "--to", "smtlib", "-o", "w.smt2", "w.eqs"];
    time(folder, &export, LIMIT).is_some_and(|finished| finished.succeeded)
}

/// Whether both prove the one wanted, or both find that it can fail.
fn both_decide(folder: &Path, text: &str) -> bool {
    let theirs = pose(folder, text).then(|| time(folder, &["z3", "w.smt2"], LIMIT_FOR_ONE));
    let ours = time(folder, &[FAMSAT, "check", "--format", "json", "w.eqs"], LIMIT);
    let record: Value = serde_json::from_str(&ours.expect("famsat ends").output).expect("a record");
    let wanted = &record["wanted"][0];
    let holds = wanted["verdict"] == "proved" || wanted["verdict"] == "inconsistent";
    let fails = wanted["verdict"] == "refuted" || wanted["counterexample"].is_object();
    match theirs.flatten().as_ref().map(|finished| finished.output.trim()) {
        Some("unsat") => {
            assert!(!fails, "z3 proves what famsat says fails:\n{text}");
            holds
        }
        Some("sat") => {
            assert!(!holds, "z3 refutes what famsat proves:\n{text}");
            fails
        }
        _ => false,
    }
}

/// The corpus with only the wanteds that both decide, and their number.
fn common_corpus(folder: &Path) -> (String, usize) {
    let mut problems = CORPUS.split("\nproblem ");
    let header = problems.next().expect("the shared declarations");
    let (mut text, mut count) = (header.to_owned(), 0);
    for problem in problems {
        let (mut wanteds, rest): (Vec<&str>, Vec<&str>) =
            problem.lines().partition(|line| line.trim_start().starts_with("wanted"));
        let context = format!("\nproblem {}\n", rest.join("\n"));
        wanteds.retain(|wanted| both_decide(folder, &format!("{header}{context}{wanted}\n")));
        count += wanteds.len();
        if !wanteds.is_empty() {
            text += &(context + &wanteds.join("\n"));
        }
    }
    (text, count)
}

fn chain() -> String {
    let locals: String = (0..SIZE).map(|n| format!("local x{n} < x{}\n", n + 1)).collect();
    format!("{locals}wanted x0 + {SIZE} <= x{SIZE}\n")
}

fn sum() -> String {
    let forwards: Vec<String> = (0..SIZE).map(|n| format!("x{n}")).collect();
    let backwards: Vec<&str> = forwards.iter().rev().map(String::as_str).collect();
    format!("wanted {} = {}\n", forwards.join(" + "), backwards.join(" + "))
}

fn row(folder: &Path, name: &str, text: &str, is_true: bool) -> String {
    assert!(pose(folder, text), "{name} cannot be exported");
    let mut ours = f64::INFINITY;
    let mut theirs = Some(f64::INFINITY);
    for _ in 0..ROUNDS {
        let finished = time(folder, &[FAMSAT, "check", "--jobs", "1", "w.eqs"], LIMIT);
        let finished = finished.filter(|finished| finished.succeeded || !is_true);
        ours = ours.min(finished.expect("famsat proves it").seconds);
        theirs =
            theirs.and_then(|best| Some(best.min(time(folder, &["z3", "w.smt2"], LIMIT)?.seconds)));
    }
    match theirs {
        Some(theirs) => {
            format!("| {name} | {ours:.3} | {theirs:.3} | **{:.1}** |\n", theirs / ours)
        }
        None => format!("| {name} | {ours:.3} | > {} | - |\n", LIMIT.as_secs()),
    }
}

fn main() {
    assert!(is_installed("z3"), "this benchmark needs z3 on the PATH");
    let folder = tempfile::tempdir().expect("a temporary folder");
    let folder = folder.path();
    let (corpus, count) = common_corpus(folder);
    let rows = [
        row(folder, &format!("the {count} wanteds of the corpus that both decide"), &corpus, false),
        row(folder, &format!("a chain of {SIZE} inequalities"), &chain(), true),
        row(folder, &format!("a sum of {SIZE} terms, reversed"), &sum(), true),
    ];
    let head = "| problem | famsat | z3 | z3 / famsat |\n|---|--:|--:|--:|\n";
    publish("arithmetic", &(head.to_owned() + &rows.concat()));
}
