//! Runs every problem file under `tests/cases` through the command, in several modes.

use std::path::Path;
use std::process::Command;

use libtest_mimic::{Arguments, Trial};
use serde_json::Value;

fn famsat(arguments: &[&str], file: &Path) -> (String, Option<i32>) {
    let output =
        Command::new(env!("CARGO_BIN_EXE_famsat")).args(arguments).arg(file).output().unwrap();
    (String::from_utf8(output.stdout).unwrap(), output.status.code())
}

fn records(arguments: &[&str], file: &Path) -> Vec<Value> {
    let output = famsat(&[arguments, &["--format", "json"]].concat(), file).0;
    let records: Vec<Value> =
        output.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(
        !records.is_empty() && records.iter().all(|record| record["status"] != "error"),
        "{output}"
    );
    records
}

/// Each wanted's record, with the parts of its `-- expect:` comment.
fn expectations(arguments: &[&str], file: &Path) -> Vec<(Value, Vec<String>)> {
    let text = std::fs::read_to_string(file).unwrap();
    let lines: Vec<&str> = text.lines().collect();
    let wanteds: Vec<Value> = records(arguments, file)
        .iter()
        .flat_map(|record| record["wanted"].as_array().unwrap().clone())
        .collect();
    assert_eq!(wanteds.len(), text.matches("-- expect: ").count());
    let comment = |wanted: &Value| {
        lines[wanted["line"].as_u64().unwrap() as usize - 1].rsplit_once("-- expect: ").unwrap().1
    };
    wanteds
        .into_iter()
        .map(|wanted| (wanted.clone(), comment(&wanted).split("; ").map(str::to_owned).collect()))
        .collect()
}

fn verdicts(file: &Path) {
    for (wanted, expected) in expectations(&["check"], file) {
        assert!(
            expected[0].split('|').any(|verdict| wanted["verdict"] == verdict),
            "expected {expected:?}: {wanted}"
        );
        assert_eq!(
            wanted["verdict"] == "proved",
            wanted["residual"].as_array().unwrap().is_empty(),
            "{wanted}"
        );
        let residual: Vec<&str> =
            expected.iter().filter_map(|part| part.strip_prefix("left: ")).collect();
        assert!(
            residual.is_empty() || wanted["residual"] == Value::from(residual),
            "expected {expected:?}: {wanted}"
        );
        let values: serde_json::Map<String, Value> = expected
            .iter()
            .filter_map(|part| part.strip_prefix("with: ")?.split_once(" := "))
            .map(|(name, value)| (name.to_owned(), value.into()))
            .collect();
        assert!(
            values.is_empty() || wanted["substitution"] == Value::from(values),
            "expected {expected:?}: {wanted}"
        );
    }
}

fn evidence(file: &Path) {
    let folder = tempfile::tempdir().unwrap();
    let certificates = folder.path().join("proofs.jsonl").display().to_string();
    let wanteds = expectations(&["check", "--evidence", &certificates], file);
    let is_certified = |wanted: &&Value| {
        wanted["verdict"] == "proved"
            || wanted["verdict"] == "inconsistent"
            || wanted["theorem"] == true && wanted["verdict"] == "refuted"
    };
    let certified = wanteds.iter().map(|(wanted, _)| wanted).filter(is_certified).count();
    let theorems = wanteds
        .iter()
        .map(|(wanted, _)| wanted)
        .filter(is_certified)
        .filter(|wanted| wanted["theorem"] == true)
        .count();
    let (output, status) = famsat(&["verify", &certificates], file);
    assert_eq!(status, Some(0), "{output}");
    assert!(
        output.contains(&format!("; {certified} wanted"))
            && output.contains(&format!(", {} without", wanteds.len() - certified)),
        "{output}"
    );
    assert_eq!(
        famsat(&["explain"], file).0.matches("\n    uses ").count(),
        certified - theorems - wanteds_beyond_the_first_in_inconsistent_problems(file)
    );
}

fn wanteds_beyond_the_first_in_inconsistent_problems(file: &Path) -> usize {
    let inconsistent =
        records(&["check"], file).into_iter().filter(|record| record["status"] == "inconsistent");
    inconsistent.map(|record| record["wanted"].as_array().unwrap().len() - 1).sum()
}

/// A baseline may find less, but says nothing that is wrong.
fn baselines(file: &Path) {
    for engine in ["naive", "naive-literal", "chr"] {
        for (wanted, expected) in
            expectations(&["check", "--max-nodes", "3000", "--engine", engine], file)
        {
            let allowed = match wanted["verdict"].as_str().unwrap() {
                "unknown" => true,
                "proved" | "refuted" if expected[0] == "inconsistent" => true,
                "stuck" if expected[0] == "refuted" => true,
                verdict => expected[0].contains(verdict),
            };
            assert!(allowed, "{engine} contradicts {expected:?}: {wanted}");
        }
    }
    assert_eq!(famsat(&["compare", "--max-nodes", "3000"], file).1, Some(0));
}

fn termination(file: &Path) {
    let (text, answers) = (std::fs::read_to_string(file).unwrap(), records(&["termination"], file));
    for answer in &answers {
        let header = format!("problem {} -- termination: ", answer["problem"].as_str().unwrap());
        let stated = text.lines().find_map(|line| line.strip_prefix(&header));
        let expected = stated.unwrap_or("terminates");
        assert!(
            expected.split('|').any(|verdict| answer["verdict"] == verdict),
            "expected {expected}: {answer}"
        );
    }
}

fn main() {
    let modes = [
        ("verdicts", verdicts as fn(&Path)),
        ("evidence", evidence),
        ("baselines", baselines),
        ("termination", termination),
    ];
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let files = [cases.join("haskell"), cases]
        .into_iter()
        .flat_map(|folder| folder.read_dir().unwrap())
        .map(|entry| entry.unwrap().path());
    let trials = files
        .filter(|file| file.extension().is_some_and(|extension| extension == "eqs"))
        .flat_map(|file| {
            modes.map(|(mode, check)| {
                let file = file.clone();
                Trial::test(format!("{}::{mode}", file.file_stem().unwrap().display()), move || {
                    check(&file);
                    Ok(())
                })
            })
        });
    libtest_mimic::run(&Arguments::from_args(), trials.collect()).exit();
}
