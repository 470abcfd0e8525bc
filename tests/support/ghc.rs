//! GHC as the oracle for a module and its wanteds.

use std::path::Path;
use std::process::Command;

use famsat::{Options, Reader, Verdict};

use super::kinded::{HEADER, IMPORTS, Kinded};

/// The lines that each wanted takes in `Queries.hs`.
const LINES: usize = 4;

/// `Refl` compiles if the wanted is proved, and an empty case is complete if it is refuted.
fn query(index: usize, (left, right): &(String, String)) -> String {
    let equality = format!("({left}) :~: ({right})");
    format!(
        "yes{index} :: {equality}\nyes{index} = Refl\n\
         no{index} :: {equality} -> ()\nno{index} x = case x of {{}}\n"
    )
}

/// GHC's verdicts, with `None` for an ill-kinded wanted. `None` if it rejects the module.
fn verdicts(folder: &Path, wanteds: &[(String, String)]) -> Option<Vec<Option<Verdict>>> {
    let head =
        format!("{HEADER}\nmodule Queries where\nimport M\n{IMPORTS}\nimport Data.Type.Equality\n");
    let mut is_kept = vec![true; wanteds.len()];
    loop {
        let write = |(index, wanted)| match is_kept[index] {
            true => query(index, wanted),
            false => "\n".repeat(LINES),
        };
        let queries: String = wanteds.iter().enumerate().map(write).collect();
        std::fs::write(folder.join("Queries.hs"), format!("{head}{queries}")).unwrap();
        let flags = ["-fno-code", "-fdefer-type-errors", "-Wincomplete-patterns", "Queries.hs"];
        let output = Command::new("ghc").args(flags).current_dir(folder).output().unwrap();
        let messages = String::from_utf8_lossy(&output.stderr);
        if messages.lines().any(|line| line.starts_with("M.hs:") && line.contains(" error")) {
            return None;
        }
        let lines = |part: &str| -> Vec<usize> {
            let number =
                |line: &str| line.strip_prefix("Queries.hs:")?.split(':').next()?.parse().ok();
            let numbers = messages.lines().filter(|line| line.contains(part)).filter_map(number);
            numbers.map(|line: usize| line - 1 - head.lines().count()).collect()
        };
        let (errors, warnings) = (lines(" error"), lines(" warning"));
        let in_signatures = warnings.iter().filter(|&line| line % 2 == 0);
        let faulty: Vec<usize> = errors.iter().chain(in_signatures).copied().collect();
        faulty.iter().for_each(|line| is_kept[line / LINES] = false);
        if faulty.is_empty() {
            assert!(output.status.success(), "{messages}");
            let verdict = |index: usize| match [1, 3]
                .map(|line| warnings.contains(&(LINES * index + line)))
            {
                [false, _] => Verdict::Proved,
                [true, false] => Verdict::Refuted,
                [true, true] => Verdict::Stuck,
            };
            return Some(
                (0..wanteds.len()).map(|index| is_kept[index].then(|| verdict(index))).collect(),
            );
        }
    }
}

/// famsat's verdict and GHC's, for each well-kinded wanted. It is a fault if they differ, unless famsat's
/// is `unknown`, or if a proof has no valid certificate.
pub fn compare(kinded: &Kinded) -> Result<Vec<(Verdict, Verdict)>, String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("M.hs"), &kinded.module).unwrap();
    let Some(expected) = verdicts(folder.path(), &kinded.wanteds) else { return Ok(Vec::new()) };
    let pose = |(left, right): &(String, String)| format!("problem p\nwanted {left} = {right}\n");
    let text = format!("import \"M.hs\"\n{}", kinded.wanteds.iter().map(pose).collect::<String>());
    let file = folder.path().join("queries.eqs").display().to_string();
    let mut pairs = Vec::new();
    let problems = Reader::new(text.as_bytes(), &file, &[]);
    for ((problem, theirs), (left, right)) in problems.zip(expected).zip(&kinded.wanteds) {
        let Some(theirs) = theirs else { continue };
        let fault = |what: String| format!("{}\nwanted {left} = {right}\n{what}", kinded.module);
        let problem = problem.map_err(|error| fault(error.to_string()))?;
        let outcome = problem.solve(&Options::new().evidence(true));
        let ours = outcome.answers()[0].verdict();
        let covered = outcome.certificate().unwrap().verify(&problem);
        if ours != theirs && ours != Verdict::Unknown {
            return Err(fault(format!("is {ours}, but {theirs} by GHC")));
        } else if covered.ok() != Some(vec![ours == Verdict::Proved]) {
            return Err(fault(format!("is {ours}, but not by its certificate")));
        }
        pairs.push((ours, theirs));
    }
    Ok(pairs)
}
