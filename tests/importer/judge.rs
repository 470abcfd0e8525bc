//! Puts a program's wanteds to GHC and to famsat, and counts how their verdicts compare.

use std::collections::BTreeMap;
use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

use crate::ghc;
use crate::program::{ABSENT, Program};

pub struct Judge {
    pub famsat: PathBuf,
    pub ghc_version: String,
    /// Where each program has a folder, which also keeps GHC's answers.
    pub root: PathBuf,
}

#[derive(Default)]
pub struct Tally {
    pub programs: usize,
    /// GHC's messages on the programs that it rejected.
    pub rejected: Vec<String>,
    pub ill_kinded: usize,
    /// The count for each verdict of famsat and of GHC.
    pairs: BTreeMap<(String, String), usize>,
    pub faults: Vec<String>,
}

impl Tally {
    pub fn count(&self, is_counted: impl Fn(&str, &str) -> bool) -> usize {
        let counted = self.pairs.iter().filter(|((ours, theirs), _)| is_counted(ours, theirs));
        counted.map(|(_, count)| count).sum()
    }

    pub fn queries(&self) -> usize {
        self.pairs.values().sum()
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { programs, rejected, ill_kinded, pairs, faults } = self;
        writeln!(out, "{programs} programs, of which GHC rejected {}", rejected.len())?;
        writeln!(out, "{} well-kinded queries, and {ill_kinded} others", self.queries())?;
        for ((ours, theirs), count) in pairs {
            writeln!(out, "{count:6} {ours} by famsat, {theirs} by GHC")?;
        }
        write!(out, "{} faults", faults.len())
    }
}

fn path(folder: &Path, module: &str) -> PathBuf {
    folder.join(module.replace('.', "/") + ".hs")
}

/// GHC's verdicts, with `None` for an ill-kinded wanted, or why it rejects the program.
fn expected(folder: &Path, program: &Program) -> Result<Vec<Option<String>>, String> {
    let stored = folder.join("ghc.json");
    if let Ok(text) = std::fs::read_to_string(&stored) {
        return serde_json::from_str(&text).unwrap();
    }
    for (module, text) in program.modules.iter().chain([&("Top", program.top.clone())]) {
        let path = path(folder, module);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    let answers = ghc::verdicts(folder, &program.top, &program.wanteds).map(|verdicts| {
        verdicts.into_iter().map(|verdict| verdict.map(|it| it.to_string())).collect()
    });
    std::fs::remove_file(path(folder, ABSENT)).unwrap();
    std::fs::write(stored, serde_json::to_string(&answers).unwrap()).unwrap();
    answers
}

impl Judge {
    fn famsat(&self, folder: &Path, arguments: &str) -> Output {
        let mut command = Command::new(&self.famsat);
        command.args(arguments.split(' ')).args(["--ghc-version", &self.ghc_version]);
        command.current_dir(folder).output().unwrap()
    }

    /// famsat's verdict on each problem of `queries.eqs`, or what is wrong with its output.
    fn verdicts(&self, folder: &Path, count: usize) -> Result<Vec<String>, String> {
        let checked =
            self.famsat(folder, "check --format json --evidence proofs.jsonl queries.eqs");
        let verdict = |line: &str| {
            let report: Value = serde_json::from_str(line).unwrap();
            report["wanted"][0]["verdict"].as_str().unwrap_or("error").to_owned()
        };
        let verdicts: Vec<String> =
            String::from_utf8_lossy(&checked.stdout).lines().map(verdict).collect();
        if verdicts.len() != count {
            return Err(String::from_utf8_lossy(&checked.stderr).into_owned());
        }
        let proved = verdicts.iter().filter(|&verdict| verdict == "proved").count();
        let verified = self.famsat(folder, "verify proofs.jsonl queries.eqs");
        let summary = String::from_utf8_lossy(&verified.stdout);
        if !summary.contains(&format!(" 0 rejected; {proved} wanted")) {
            return Err(format!("{proved} are proved, but `verify` says: {summary}"));
        }
        Ok(verdicts)
    }

    pub fn compare(&self, seed: u64, program: &Program, tally: &mut Tally) {
        let mut hasher = DefaultHasher::new();
        (program, &self.ghc_version).hash(&mut hasher);
        let folder = self.root.join(format!("{seed}-{:08x}", hasher.finish() as u32));
        let place = folder.display();
        tally.programs += 1;
        let expected = match expected(&folder, program) {
            Ok(expected) => expected,
            Err(messages) => return tally.rejected.push(format!("{place}: {messages}")),
        };
        let mut queries = Vec::new();
        let mut text = "import \"Top.hs\"\n".to_owned();
        for (index, ((left, right), theirs)) in program.wanteds.iter().zip(expected).enumerate() {
            let Some(theirs) = theirs else {
                tally.ill_kinded += 1;
                continue;
            };
            text += &format!("problem q{index}\nwanted {left} = {right}\n");
            queries.push((format!("q{index}: {left} = {right}"), theirs));
        }
        std::fs::write(folder.join("queries.eqs"), text).unwrap();
        let verdicts = self.verdicts(&folder, queries.len()).unwrap_or_else(|fault| {
            tally.faults.push(format!("{place}: {fault}"));
            vec!["error".to_owned(); queries.len()]
        });
        for (ours, (query, theirs)) in verdicts.into_iter().zip(queries) {
            if ours != theirs && ours != "unknown" {
                tally.faults.push(format!("{place} {query}\n  is {ours}, but {theirs} by GHC"));
            }
            *tally.pairs.entry((ours, theirs)).or_default() += 1;
        }
    }
}
