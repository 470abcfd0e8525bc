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

/// The file and the line of each message whose first line holds `part`.
fn places<'a>(messages: &'a str, part: &str) -> Vec<(&'a str, usize)> {
    let place = |line: &'a str| {
        let (file, rest) = line.split_once(".hs:")?;
        Some((file, rest.split(':').next()?.parse().ok()?))
    };
    messages.lines().filter(|line| line.contains(part)).filter_map(place).collect()
}

/// GHC's verdicts, with `None` for an ill-kinded wanted, or its messages if it rejects anything else.
/// The wanteds are put at the end of the module `head`, which may import those of the folder. It needs
/// `EmptyCase`, `AllowAmbiguousTypes` and `(:~:)(..)`.
pub fn verdicts(
    folder: &Path,
    head: &str,
    wanteds: &[(String, String)],
) -> Result<Vec<Option<Verdict>>, String> {
    let first_line = head.lines().count() + 1;
    let offset = |(file, line): (&str, usize)| match file {
        "Queries" => line.checked_sub(first_line),
        _ => None,
    };
    let mut is_kept = vec![true; wanteds.len()];
    loop {
        let write = |(index, wanted)| match is_kept[index] {
            true => query(index, wanted),
            false => "\n".repeat(LINES),
        };
        let queries: String = wanteds.iter().enumerate().map(write).collect();
        std::fs::write(folder.join("Queries.hs"), format!("{head}{queries}")).unwrap();
        let flags = "-fno-code -fdefer-type-errors -w -Wdeferred-type-errors -Wincomplete-patterns Queries.hs".split(' ');
        let output = Command::new("ghc").args(flags).current_dir(folder).output().unwrap();
        let messages = String::from_utf8_lossy(&output.stderr);
        let rejected = [places(&messages, " error"), places(&messages, "[-Wdeferred")].concat();
        if rejected.into_iter().any(|place| offset(place).is_none()) {
            return Err(messages.into_owned());
        }
        let lines = |part: &str| -> Vec<usize> {
            places(&messages, part).into_iter().filter_map(offset).collect()
        };
        let (errors, warnings) = (lines(" error"), lines(" warning"));
        let in_signatures = warnings.iter().filter(|&line| line % 2 == 0);
        let faulty: Vec<usize> = errors.iter().chain(in_signatures).copied().collect();
        faulty.iter().for_each(|line| is_kept[line / LINES] = false);
        if faulty.is_empty() {
            if !output.status.success() {
                return Err(messages.into_owned());
            }
            let verdict = |index: usize| match [1, 3]
                .map(|line| warnings.contains(&(LINES * index + line)))
            {
                [false, _] => Verdict::Proved,
                [true, false] => Verdict::Refuted,
                [true, true] => Verdict::Stuck,
            };
            return Ok((0..wanteds.len())
                .map(|index| is_kept[index].then(|| verdict(index)))
                .collect());
        }
    }
}

/// famsat's verdict and GHC's, for each well-kinded wanted. It is a fault if they differ, unless famsat's
/// is `unknown`, or if a proof has no valid certificate.
pub fn compare(kinded: &Kinded) -> Result<Vec<(Verdict, Verdict)>, String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("M.hs"), &kinded.module).unwrap();
    let head =
        format!("{HEADER}\nmodule Queries where\nimport M\n{IMPORTS}\nimport Data.Type.Equality\n");
    let Ok(expected) = verdicts(folder.path(), &head, &kinded.wanteds) else {
        return Ok(Vec::new());
    };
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
