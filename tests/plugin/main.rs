//! The GHC plugin, with the compiler on the `PATH`: `cargo test --test plugin`. It needs
//! cabal-install, ghc-typelits-knownnat and ghc-typelits-extra, so a plain `cargo test` leaves it out.

mod corpus;
mod manual;
mod modules;
mod process;
mod programs;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const FAMSAT: &str = env!("CARGO_BIN_EXE_famsat");

/// Whether it succeeded, and all that it printed.
fn run(command: &mut Command) -> (bool, String) {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let text = [output.stdout, output.stderr].concat();
    (output.status.success(), String::from_utf8_lossy(&text).into_owned())
}

#[track_caller]
fn succeed(command: &mut Command) -> String {
    let (succeeded, output) = run(command);
    assert!(succeeded, "{command:?}:\n{output}");
    output
}

fn version(text: &str) -> Vec<u32> {
    text.trim().split('.').map(|part| part.parse().unwrap()).collect()
}

/// That of the compiler.
static VERSION: LazyLock<Vec<u32>> =
    LazyLock::new(|| version(&succeed(Command::new("ghc").arg("--numeric-version"))));

/// The lines of the file for which GHC's output has a deferred type error.
fn error_lines(output: &str, file: &str) -> BTreeSet<usize> {
    let errors = output.lines().filter(|line| line.contains("[-Wdeferred"));
    let places = errors.filter_map(|line| line.strip_prefix(file));
    places.map(|place| place.split(':').nth(1).unwrap().parse().unwrap()).collect()
}

/// A package database that holds the plugin, built with warnings as errors.
static DATABASE: LazyLock<PathBuf> = LazyLock::new(|| {
    let name = format!("plugin-{}.{}", VERSION[0], VERSION[1]);
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let (database, setup) = (folder.join("db"), folder.join("Setup.hs"));
    std::fs::create_dir_all(&database).unwrap();
    std::fs::write(&setup, "import Distribution.Simple\nmain = defaultMain\n").unwrap();
    succeed(Command::new("ghc-pkg").arg("recache").arg("--package-db").arg(&database));
    let configure = [
        "configure".to_owned(),
        "--enable-shared".to_owned(),
        "--ghc-options=-Wall -Werror".to_owned(),
        format!("--package-db={}", database.display()),
        format!("--prefix={}", folder.display()),
    ];
    for step in [&configure[..], &["build".to_owned()], &["install".to_owned()]] {
        let mut command = Command::new("runghc");
        command.arg(&setup).args(step).arg("--builddir").arg(folder.join("dist"));
        succeed(command.current_dir(Path::new(ROOT).join("ghc-plugin")));
    }
    database
});

/// A folder of modules.
struct Project(tempfile::TempDir);

impl Project {
    fn new(files: &[(&str, &str)]) -> Self {
        let project = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| std::fs::write(project.path(name), text).unwrap());
        project
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn ghc(&self, arguments: &str) -> Command {
        let mut command = Command::new("ghc");
        command.args(["-O0", "-dynamic", "-package-db"]).arg(&*DATABASE).args(arguments.split(' '));
        command.current_dir(self.0.path()).env("FAMSAT", FAMSAT).env("LC_ALL", "C.UTF-8");
        command
    }
}
