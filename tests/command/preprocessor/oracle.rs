//! Compares famsat with `ghc -E` on random modules. `FAMSAT_SOURCES` says on how many.

use std::process::Command;

use super::Tally;
use super::generator::{INSTANCES, TYPES, source};
use crate::{Ran, Sandbox, is_installed};

const BATCH: u64 = 50;

const PACKAGE: &str = "cabal-version: 2.2\nname: p\nversion: 1\nlibrary
  build-depends: base, containers\n  include-dirs: .\n  default-extensions: DataKinds, TypeFamilies\n";

/// GHC's options for that package.
const OPTIONS: &str = "-E -hide-all-packages -package base -package containers -I.";

/// The right side of each instance in GHC's output; `None` if that is no module that GHC would accept.
fn instances(output: &str) -> Option<Vec<Option<String>>> {
    let mut declarations: Vec<String> = Vec::new();
    for line in output.split_once("import Types")?.1.lines() {
        let code = line.split("--").next().unwrap_or_default();
        let is_marker = line.starts_with("# ") && line.contains('"');
        if is_marker || code.trim().is_empty() {
            continue;
        } else if code.starts_with([' ', '\t']) {
            declarations.last_mut()?.push_str(code);
        } else {
            declarations.push(code.to_owned());
        }
    }
    let mut found = vec![None; INSTANCES];
    for declaration in declarations {
        let (number, right) = declaration.strip_prefix("type instance F")?.split_once('=')?;
        if !is_type(right) {
            return None;
        }
        *found.get_mut(number.trim().parse::<usize>().ok()?)? = Some(right.trim().to_owned());
    }
    Some(found)
}

/// A prime can keep CPP from removing a comment or from closing a macro's arguments.
fn is_type(text: &str) -> bool {
    let plain = text.replace("\\\"", "").split('"').step_by(2).collect::<String>();
    let count = |c: char| plain.matches(c).count();
    count('(') == count(')')
        && count('\'')
            == ["C'", "X'", "Y'"].iter().map(|name| plain.matches(name).count()).sum::<usize>()
        && !plain.contains(['/', '*', '#', '=', '\\'])
        && !plain.trim().is_empty()
}

/// GHC stops at the first file that CPP rejects, so it is run again on the rest.
fn preprocess(sandbox: &Sandbox, mut files: &[String]) {
    while !files.is_empty() {
        let mut ghc = Command::new("ghc");
        Ran::of(ghc.args(OPTIONS.split(' ')).args(files).current_dir(sandbox.0.path()));
        let done = files.iter().take_while(|file| output(sandbox, file).is_some()).count();
        files = files.get(done + 1..).unwrap_or_default();
    }
}

fn output(sandbox: &Sandbox, file: &str) -> Option<String> {
    std::fs::read_to_string(sandbox.0.path().join(file).with_extension("hspp")).ok()
}

#[test]
fn random_modules_are_read_as_ghc_preprocesses_them() {
    if !is_installed("ghc") {
        return;
    }
    let release = Ran::of(Command::new("ghc").arg("--numeric-version")).stdout;
    let mut tally = Tally::new("FAMSAT_SOURCES");
    for batch in 0.. {
        if tally.is_done(batch * BATCH) {
            break;
        }
        let sandbox = Sandbox::new(&[("p.cabal", PACKAGE), ("Types.hs", TYPES)]);
        let write = |seed: u64| {
            let source = source(seed, &format!("{seed}.h"));
            let file = format!("M{seed}.{}", if source.is_literate { "lhs" } else { "hs" });
            sandbox.write(&file, source.module);
            sandbox.write(&format!("{seed}.h"), source.header);
            file
        };
        let files: Vec<String> = (batch * BATCH..(batch + 1) * BATCH).map(write).collect();
        preprocess(&sandbox, &files);
        for file in &files {
            if let Some(instances) = output(&sandbox, file).as_deref().and_then(instances)
                && tally.has_room()
            {
                let wanteds: Vec<_> = instances.iter().enumerate().map(wanted).collect();
                let lines: String =
                    wanteds.iter().map(|(text, _)| format!("wanted {text}\n")).collect();
                sandbox.write("q.eqs", format!("import \"{file}\"\n{lines}"));
                let ran = sandbox
                    .run(&format!("check --format json --ghc-version {} q.eqs", release.trim()));
                tally.compare(&ran, &wanteds, &format!("{file}\n{}", sandbox.read(file)));
            }
        }
    }
    tally.report();
}

fn wanted((number, right): (usize, &Option<String>)) -> (String, &'static str) {
    match right {
        Some(right) => (format!("F {number} = {right}"), "proved"),
        None => (format!("F {number} = X"), "stuck"),
    }
}
