//! Compares famsat with the Cabal library on random package files. `FAMSAT_PACKAGES` says on how many.

use std::process::Command;

use serde_json::Value;

use super::generator::package;
use crate::preprocessor::Tally;
use crate::{Ran, Sandbox, is_installed};

const BATCH: u64 = 200;
const RELEASES: [&str; 4] = ["9.0.2", "9.10.3", "9.4.8", "8.10.7"];
const FOLDERS: [&str; 3] = ["s1", "s2", "s3"];

/// In a module of their own, since the macros would rename the declarations too.
const TYPES: &str =
    "{-# LANGUAGE NoCPP #-}\nmodule Types where\ndata T1\ndata T2\ndata T3\ndata A\ndata B\n";
const PROBED: &str = "{-# LANGUAGE CPP #-}\nmodule N where
#if MIN_VERSION_dep(2,1,0)\ntype Recent = Int\n#else\ntype Recent = Bool\n#endif\n";

fn words<'a>(library: &'a Value, field: &str) -> Vec<&'a str> {
    library[field].as_array().unwrap().iter().map(|word| word.as_str().unwrap()).collect()
}

/// Whether CPP is on, and its arguments in GHC's order. `None` if a stray word would stop the build.
fn cpp_arguments(library: &Value) -> Option<(bool, Vec<&str>)> {
    let last = words(library, "extensions").into_iter().rfind(|name| name.ends_with("CPP"));
    let (mut is_on, mut arguments) = (last == Some("CPP"), words(library, "cpp"));
    let mut options = words(library, "ghc").into_iter();
    while let Some(option) = options.next() {
        match option {
            "-cpp" | "-XNoCPP" => is_on = option == "-cpp",
            "-optP" => arguments.push(options.next()?),
            "-optc" => _ = options.next()?,
            "-Wall" => {}
            _ if option.starts_with('-') => arguments.push(option.trim_start_matches("-optP")),
            _ => return None,
        }
    }
    Some((is_on, arguments))
}

/// What the name comes to after these arguments of CPP.
fn meaning<'a>(name: &'a str, arguments: &[&'a str]) -> Option<&'a str> {
    let (mut meaning, mut arguments) = (name, arguments.iter().copied());
    while let Some(argument) = arguments.next() {
        let rest = match argument.split_at_checked(2)? {
            ("-D", "") => arguments.next()?,
            ("-D" | "-U", rest) => rest,
            _ => return None,
        };
        match rest.split_once('=') {
            Some((defined, text)) if defined == name => meaning = text,
            None if rest == name => meaning = name,
            _ => {}
        }
    }
    Some(meaning)
}

/// Wanteds with the verdicts that follow from Cabal's reading; `None` if the library cannot be built.
fn wanteds(library: &Value) -> Option<Vec<(String, &'static str)>> {
    let folders = library["folders"].as_str().unwrap();
    let first = FOLDERS.iter().filter_map(|name| Some((folders.find(name)?, &name[1..]))).min()?.1;
    if words(library, "modules") != ["M", "N"] || !folders.contains("s1") {
        return None;
    }
    let (is_on, arguments) = cpp_arguments(library)?;
    let mut wanteds = vec![(format!("Folder = T{first}"), "proved")];
    for name in ["A", "B"] {
        let defined = meaning(name, &arguments)?;
        let text = if is_on { defined } else { name };
        wanteds.push((format!("Of{name} = {text}"), "proved"));
    }
    match words(library, "recent")[..] {
        ["True"] => wanteds.push(("Recent = Int".into(), "proved")),
        ["False"] => wanteds.push(("Recent = Int".into(), "refuted")),
        [] => {}
        _ => wanteds.push(("Recent = Int".into(), "unknown")),
    }
    Some(wanteds)
}

fn write_sources(sandbox: &Sandbox, folder: &str, wanteds: &[(String, &str)]) {
    for name in FOLDERS {
        let synonyms = format!("type Folder = T{}\ntype OfA = A\ntype OfB = B\n", &name[1..]);
        sandbox.write(
            &format!("{folder}/{name}/M.hs"),
            format!("module M where\nimport Types\n{synonyms}"),
        );
    }
    sandbox.write(&format!("{folder}/s1/N.hs"), PROBED);
    sandbox.write(&format!("{folder}/s1/Types.hs"), TYPES);
    let lines: String = wanteds.iter().map(|(wanted, _)| format!("wanted {wanted}\n")).collect();
    sandbox.write(&format!("{folder}/q.eqs"), format!("import M\nimport N\nimport Types\n{lines}"));
}

#[test]
fn random_packages_are_read_as_cabal_reads_them() {
    if !is_installed("runghc") {
        return;
    }
    let mut tally = Tally::new("FAMSAT_PACKAGES");
    for (batch, release) in (0..).zip(RELEASES.iter().cycle()) {
        if tally.is_done(batch * BATCH) {
            break;
        }
        let sandbox = Sandbox::new(&[("Resolve.hs", include_str!("Resolve.hs"))]);
        let mut oracle = Command::new("runghc");
        oracle.args(["Resolve.hs", release]).current_dir(sandbox.0.path());
        for seed in batch * BATCH..(batch + 1) * BATCH {
            sandbox.write(&format!("{seed}/p.cabal"), package(seed));
            oracle.arg(format!("{seed}/p.cabal"));
        }
        let resolved = Ran::of(&mut oracle);
        assert_eq!(resolved.status, 0, "{}", resolved.stderr);
        for library in resolved.records() {
            let file = library["file"].as_str().unwrap();
            if let Some(wanteds) = wanteds(&library)
                && tally.has_room()
            {
                let folder = file.trim_end_matches("/p.cabal");
                write_sources(&sandbox, folder, &wanteds);
                let command = format!("check --format json --ghc-version {release} {folder}/q.eqs");
                let case = format!("{file} with GHC {release}\n{}\n{library}", sandbox.read(file));
                tally.compare(&sandbox.run(&command), &wanteds, &case);
            }
        }
    }
    tally.report();
}
