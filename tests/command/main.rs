//! Tests through the `famsat` command.

mod arithmetic;
mod batch;
mod bindings;
mod causes;
mod check;
mod docs;
mod errors;
mod evidence;
mod export;
mod extensions;
mod files;
mod generics;
mod haskell;
mod kinds;
mod limits;
mod modules;
mod packages;
mod pasted;
mod preprocessor;
mod projects;
mod serve;
#[cfg(unix)]
mod signals;
#[path = "../support/mod.rs"]
pub mod support;
mod terminating_modules;
mod termination;
mod theorems;

use std::process::Command;

use serde_json::Value;

/// A folder of files in which to run the command.
struct Sandbox(tempfile::TempDir);

struct Ran {
    stdout: String,
    stderr: String,
    status: i32,
}

impl Sandbox {
    fn new<T: AsRef<[u8]>>(files: &[(&str, T)]) -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, content)| sandbox.write(name, content));
        sandbox
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_famsat"));
        command
            .args(arguments.split(' '))
            .current_dir(self.0.path())
            .env_remove("CLICOLOR_FORCE")
            .env_remove("NO_COLOR");
        command
    }

    fn run(&self, arguments: &str) -> Ran {
        Ran::of(&mut self.command(arguments))
    }
}

impl Ran {
    fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        Self {
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
            status: output.status.code().unwrap(),
        }
    }

    fn records(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// The verdicts of all problems, with `error` for a faulty one.
    fn verdicts(&self) -> String {
        let of = |record: &Value| match record["status"].as_str() {
            Some("error") => vec!["error".to_owned()],
            _ => record["wanted"]
                .as_array()
                .unwrap()
                .iter()
                .map(|wanted| wanted["verdict"].as_str().unwrap().to_owned())
                .collect(),
        };
        self.records().iter().flat_map(of).collect::<Vec<_>>().join(" ")
    }
}

/// Runs the command on `a.eqs`, which holds `text`.
fn run(arguments: &str, text: impl AsRef<[u8]>) -> Ran {
    Sandbox::new(&[("a.eqs", text)]).run(&format!("{arguments} a.eqs"))
}

fn json(text: impl AsRef<[u8]>) -> Ran {
    run("check --format json", text)
}

/// `.ci/run` installs the peers and sets `FAMSAT_REQUIRE_PEERS`; elsewhere one that is missing is skipped.
fn is_installed(program: &str) -> bool {
    let is_there = Command::new(program).arg("--version").output().is_ok();
    assert!(is_there || std::env::var_os("FAMSAT_REQUIRE_PEERS").is_none(), "{program} is missing");
    is_there
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(
        text.contains(part),
        "expected {part:?} in:\n{}",
        text.chars().take(3000).collect::<String>()
    );
}
