//! Checks seeded random problems against the certificate checker, z3 and GHC.
//!
//! `cargo bench --bench soundness -- [PROBLEMS] [FIRST_SEED] [TITLE]`, where a part of a title chooses sections.
//! A solver that is not on the `PATH` is skipped.

#[path = "../tests/support/mod.rs"]
pub mod support;

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::Instant;

use famsat::{Engine, Termination, Verdict};
use support::conjectures::Conjecture;
use support::kinded::Kinded;
use support::meaning::{World, check_verdicts, drive_forwards, rule};
use support::numeric::Numeric;
use support::oracles::{
    agrees_with, aliases_agree, axiom_termination_holds, certified, evaluation_agrees, independent,
    options, termination_holds, verdicts,
};
use support::random::{Features, Random};

/// Problems given to another solver at once.
const CHUNK: usize = 500;

#[derive(Default)]
struct Section {
    counts: BTreeMap<String, usize>,
    faults: usize,
}

impl Section {
    fn count(&mut self, what: impl ToString) {
        *self.counts.entry(what.to_string()).or_default() += 1;
    }

    fn fault(&mut self, seed: u64, problem: &str, what: &str) {
        self.faults += 1;
        if self.faults <= 3 {
            println!("FAULT at seed {seed}: {what}\n{problem}");
        }
    }

    fn report(self, title: &str, seeds: &Range<u64>) -> usize {
        println!("{title}: {} problems, {} faults", seeds.end - seeds.start, self.faults);
        self.counts.iter().for_each(|(what, count)| println!("  {count:>7} {what}"));
        self.faults
    }
}

fn is_chosen(title: &str) -> bool {
    let mut words = std::env::args().skip(1);
    words
        .find(|word| word.starts_with(char::is_alphabetic))
        .is_none_or(|part| title.contains(&part))
}

/// Every problem here has a low limit, so a slow one points to work that is not counted.
fn note_if_slow(seed: u64, started: Instant) {
    if started.elapsed().as_secs() >= 3 {
        println!("slow at seed {seed}: {:.1?}", started.elapsed());
    }
}

fn each(
    title: &str,
    seeds: Range<u64>,
    features: Features,
    check: impl Fn(&Random) -> Result<Vec<String>, String>,
) -> usize {
    if !is_chosen(title) {
        return 0;
    }
    let mut section = Section::default();
    for seed in seeds.clone() {
        let started = Instant::now();
        let random = Random::new(seed, features);
        match check(&random) {
            Ok(found) => found.into_iter().for_each(|what| section.count(what)),
            Err(fault) => section.fault(seed, &random.text(), &fault),
        }
        note_if_slow(seed, started);
    }
    section.report(title, &seeds)
}

/// For each wanted of the exported file, whether the solver proves it.
type Peer = fn(&Path) -> Vec<bool>;

fn z3(file: &Path) -> Vec<bool> {
    let output = Command::new("z3").arg(file).output().expect("z3 runs");
    let answer = |line: &str| {
        if matches!(line, "sat" | "unsat") { line == "unsat" } else { panic!("z3 said: {line}") }
    };
    String::from_utf8_lossy(&output.stdout).lines().map(answer).collect()
}

fn ghc(file: &Path) -> Vec<bool> {
    let output = Command::new("ghc")
        .args(["-fno-code", "-fno-diagnostics-show-caret"])
        .arg(file)
        .output()
        .expect("ghc runs");
    let (errors, text) = (
        String::from_utf8_lossy(&output.stderr),
        std::fs::read_to_string(file).expect("the export is there"),
    );
    let lines: Vec<&str> = text.lines().collect();
    let failed: Vec<usize> = errors
        .lines()
        .filter(|line| line.ends_with("error:") || line.contains(": error: "))
        .filter_map(|line| line.split_once(".hs:")?.1.split(':').next()?.parse().ok())
        .collect();
    failed.iter().for_each(|&line| {
        assert!(
            lines[line - 1].ends_with("= Refl"),
            "GHC rejects the export at: {}",
            lines[line - 1]
        )
    });
    (1..)
        .zip(lines)
        .filter(|(_, line)| line.ends_with("= Refl"))
        .map(|(number, _)| !failed.contains(&number))
        .collect()
}

/// `check` returns the problem's text too.
fn seeded<T: ToString>(
    title: &str,
    seeds: Range<u64>,
    check: impl Fn(u64) -> (Result<Vec<T>, String>, String),
) -> usize {
    if !is_chosen(title) {
        return 0;
    }
    let mut section = Section::default();
    for seed in seeds.clone() {
        let started = Instant::now();
        match check(seed) {
            (Ok(found), _) => found.into_iter().for_each(|what| section.count(what)),
            (Err(fault), text) => section.fault(seed, &text, &fault),
        }
        note_if_slow(seed, started);
    }
    section.report(title, &seeds)
}

fn kinds(title: &str, seeds: Range<u64>) -> usize {
    if !is_chosen(title) || !is_installed("ghc") {
        return 0;
    }
    let mut section = Section::default();
    for seed in seeds.clone() {
        match support::ghc::compare(&Kinded::new(seed, 40)) {
            Ok(pairs) if pairs.is_empty() => section.count("modules that GHC rejects"),
            Ok(pairs) => pairs
                .into_iter()
                .for_each(|(ours, theirs)| section.count(format!("{ours}, and {theirs} by GHC"))),
            Err(fault) => section.fault(seed, "", &fault),
        }
    }
    section.report(title, &seeds)
}

fn is_installed(program: &str) -> bool {
    let is_there = Command::new(program).arg("--version").output().is_ok();
    if !is_there {
        println!("{program} is not installed: skipped");
    }
    is_there
}

/// What is asked of famsat beside a peer.
#[derive(Clone, Copy, PartialEq)]
enum Standard {
    /// It proves just what the peer proves.
    Same,
    AtLeast,
    /// It proves nothing else, and may miss one in a hundred.
    Nearly,
}

fn against(
    title: &str,
    program: &str,
    peer: Peer,
    target: (&str, &str),
    seeds: Range<u64>,
    generate: impl Fn(u64) -> Random,
    standard: Standard,
) -> usize {
    let title = &format!("{title}, against {program}");
    if !is_chosen(title) || !is_installed(program) {
        return 0;
    }
    let (folder, mut section) =
        (tempfile::tempdir().expect("a temporary folder"), Section::default());
    let (input, exported) = (folder.path().join("random.eqs"), folder.path().join(target.1));
    let (mut provable, mut missed) = (0, 0);
    for chunk in seeds.clone().collect::<Vec<u64>>().chunks(CHUNK) {
        let problems: Vec<Random> = chunk.iter().map(|&seed| generate(seed)).collect();
        std::fs::write(
            &input,
            problems
                .iter()
                .map(|random| format!("problem random\n{}", random.text()))
                .collect::<String>(),
        )
        .expect("room for a file");
        let status = Command::new(env!("CARGO_BIN_EXE_famsat"))
            .args(["export", "--to", target.0, "-o"])
            .args([&exported, &input])
            .status();
        assert!(status.expect("famsat runs").success());
        let mut answers = peer(&exported).into_iter();
        for (&seed, random) in chunk.iter().zip(&problems) {
            for (position, verdict) in
                verdicts(&random.problem().solve(&options())).into_iter().enumerate()
            {
                let (ours, theirs) = (
                    matches!(verdict, Verdict::Proved | Verdict::Inconsistent),
                    answers.next().expect("an answer for each wanted"),
                );
                let what = format!(
                    "{verdict}, and {program} {}",
                    if theirs { "proves it" } else { "does not prove it" }
                );
                provable += usize::from(theirs);
                if theirs && !ours && standard == Standard::Nearly {
                    missed += 1;
                } else if theirs && !ours || ours && !theirs && standard != Standard::AtLeast {
                    section.fault(seed, &random.text(), &format!("wanted {position} is {what}"));
                } else if ours && !theirs {
                    println!("beyond {program}, at seed {seed}: wanted {position}");
                }
                section.count(what);
            }
        }
    }
    section.faults += usize::from(100 * missed > provable);
    section.report(title, &seeds)
}

fn main() -> ExitCode {
    let numbers: Vec<u64> = std::env::args().filter_map(|argument| argument.parse().ok()).collect();
    let (count, first) =
        (numbers.first().copied().unwrap_or(2000), numbers.get(1).copied().unwrap_or(0));
    let seeds = |share: u64| first..first + count.div_ceil(share);
    let words = |verdicts: Vec<Verdict>| verdicts.iter().map(Verdict::to_string).collect();
    let mut faults =
        each("every feature, against the checker", seeds(1), Features::Everything, |random| {
            certified(random).map(|outcome| words(verdicts(&outcome)))
        });
    faults +=
        each("termination, against a longer run", seeds(10), Features::OpenFamilies, |random| {
            termination_holds(random).map(|answer| match answer {
                Termination::Terminates(_) => vec!["terminates".to_owned()],
                Termination::Diverges(_) => vec!["diverges".to_owned()],
                _ => vec!["unknown".to_owned()],
            })
        });
    faults +=
        each("each wanted alone, against all together", seeds(5), Features::Everything, |random| {
            independent(random).map(|()| Vec::new())
        });
    faults +=
        each("the evaluator, against the closure", seeds(10), Features::Everything, |random| {
            evaluation_agrees(random).map(|()| Vec::new())
        });
    faults += each(
        "termination of axioms, against reduction",
        seeds(10),
        Features::Everything,
        |random| axiom_termination_holds(random).map(|verdict| vec![verdict.to_owned()]),
    );
    faults += each("substitution, against unions", seeds(10), Features::ClosedFamilies, |random| {
        aliases_agree(random).map(|()| Vec::new())
    });
    for engine in [Engine::Naive, Engine::NaiveLiteral, Engine::Chr] {
        faults += each(
            &format!("open families, against {engine:?}"),
            seeds(10),
            Features::OpenFamilies,
            |random| agrees_with(random, engine).map(words),
        );
    }
    faults += seeded("arithmetic, against small values", seeds(1), |seed| {
        let numeric = Numeric::new(seed, seed % 3 == 0);
        (numeric.check().map(|verdict| vec![verdict]), numeric.random().text())
    });
    faults += seeded("theorems, against small values", seeds(10), |seed| {
        let conjecture = Conjecture::new(seed);
        (conjecture.check(seed).map(|verdict| vec![verdict]), conjecture.text())
    });
    faults += seeded("awkward problems, against their meaning", seeds(1), |seed| {
        (check_verdicts(seed), World::new(seed).text())
    });
    faults += seeded("forward steps, against their meaning", seeds(100), |seed| {
        let steps = drive_forwards(seed, 1000);
        (steps.map(|steps| steps.iter().map(rule).collect()), World::new(seed).text())
    });
    let smtlib = ("smtlib", "random.smt2");
    let plain = |seed| Random::new(seed, Features::NoAxioms);
    faults += against("no axioms", "z3", z3, smtlib, seeds(1), plain, Standard::Same);
    let linear = |seed| Numeric::new(seed, true).random();
    faults += against("linear arithmetic", "z3", z3, smtlib, seeds(10), linear, Standard::Nearly);
    let haskell = ("haskell", "Exported.hs");
    let closed = |seed| Random::new(seed, Features::ClosedFamilies);
    faults += against("closed families", "ghc", ghc, haskell, seeds(50), closed, Standard::AtLeast);
    faults += kinds("poly-kinded modules, against ghc", seeds(500));
    ExitCode::from(u8::from(faults > 0))
}
