//! The importer against GHC, on seeded programs of several modules: `cargo test --test importer`.
//! It needs GHC 9.10 on the `PATH`, so a plain `cargo test` leaves it out.
//!
//! | variable | meaning |
//! |---|---|
//! | `FAMSAT_QUERIES` | how many well-kinded queries to compare |
//! | `FAMSAT_SEED` | the first program's seed |
//! | `FAMSAT` | the full path of another binary to judge |
//! | `FAMSAT_PROGRAMS` | a folder that keeps the programs and GHC's answers, for study and for the next run |

mod base;
mod classes;
mod data;
mod dialect;
mod families;
mod generator;
mod generic;
#[path = "../support/ghc.rs"]
pub mod ghc;
mod heads;
mod interfaces;
mod judge;
#[path = "../support/kinded.rs"]
pub mod kinded;
mod program;
mod scope;
mod spelling;
mod terms;
mod types;

use std::path::{Path, PathBuf};
use std::process::Command;

use judge::{Judge, Tally};
use program::Program;

/// Starting GHC costs more than a query does, so each program has many.
const WANTEDS_PER_PROGRAM: usize = 70;

fn number(variable: &str, default: usize) -> usize {
    std::env::var(variable).map_or(default, |value| value.parse().expect(variable))
}

fn path(variable: &str, default: &Path) -> PathBuf {
    std::env::var_os(variable).map_or(default.to_owned(), PathBuf::from)
}

fn ghc_version() -> String {
    let output = Command::new("ghc").arg("--numeric-version").output().expect("GHC is needed");
    let version = String::from_utf8_lossy(&output.stdout).trim().to_owned();
    assert!(version.starts_with("9.10."), "GHC 9.10 is needed, not {version}");
    version
}

#[test]
fn verdicts_on_random_programs_are_those_of_ghc() {
    let temporary = tempfile::tempdir().unwrap();
    let judge = Judge {
        famsat: path("FAMSAT", Path::new(env!("CARGO_BIN_EXE_famsat"))),
        ghc_version: ghc_version(),
        root: path("FAMSAT_PROGRAMS", temporary.path()),
    };
    let queries = number("FAMSAT_QUERIES", 400);
    let mut tally = Tally::default();
    let mut seed = number("FAMSAT_SEED", 0) as u64;
    while tally.queries() < queries {
        judge.compare(seed, &Program::new(seed, WANTEDS_PER_PROGRAM), &mut tally);
        assert!(tally.rejected.len() <= 3 + tally.programs / 10, "{}", tally.rejected.join("\n"));
        seed += 1;
    }
    println!("{tally}");
    assert!(tally.faults.is_empty(), "{}", tally.faults.join("\n"));
    assert!(
        20 * tally.count(|ours, _| ours == "unknown") <= tally.queries(),
        "too many are unknown"
    );
    for verdict in ["proved", "refuted", "stuck"] {
        let count = tally.count(|ours, _| ours == verdict);
        assert!(20 * count >= tally.queries(), "too few are {verdict}");
    }
}
