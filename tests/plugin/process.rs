//! How the plugin runs famsat, and what it does when that goes wrong.

use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use crate::{FAMSAT, Project, run, succeed};

fn module(name: &str) -> String {
    let function =
        |n: usize| format!("f{n} :: Proxy n -> Proxy (n + {n}) -> Proxy ({n} + n)\nf{n} _ x = x\n");
    let header = "{-# LANGUAGE DataKinds, TypeOperators #-}\n{-# OPTIONS_GHC -fplugin=Famsat #-}";
    format!(
        "{header}\nmodule {name} where\nimport Data.Proxy\nimport GHC.TypeLits\n{}",
        (1..6).map(function).collect::<String>()
    )
}

/// Two modules, and a binary that notes its process id and then runs `script`.
fn project(script: &str) -> Project {
    let script = format!("#!/bin/sh\necho $$ >> started\n{script}\n");
    let project =
        Project::new(&[("A.hs", &module("A")), ("B.hs", &module("B")), ("binary", &script)]);
    std::fs::set_permissions(project.path("binary"), PermissionsExt::from_mode(0o755)).unwrap();
    project
}

/// How many were started. None may be left.
fn processes(project: &Project) -> usize {
    let started = std::fs::read_to_string(project.path("started")).unwrap();
    assert!(started.lines().all(|id| !Path::new("/proc").join(id).exists()));
    started.lines().count()
}

#[test]
fn one_process_serves_a_module_and_nothing_is_recompiled() {
    let project = project(&format!("exec '{FAMSAT}' \"$@\""));
    let build = || succeed(project.ghc("--make -j2 A.hs B.hs").env("FAMSAT", "./binary"));
    assert_eq!(build().matches("Compiling").count(), 2);
    assert_eq!(build(), "");
    assert_eq!(processes(&project), 2);
}

#[test]
fn a_faulty_binary_is_one_clear_error() {
    for (script, message) in [
        (
            "echo 'error: unrecognized subcommand' >&2; exit 2",
            "it said `error: unrecognized subcommand'",
        ),
        ("echo 'famsat serve 9'; exec cat", "is not a famsat that fits this plugin"),
        ("echo 'famsat serve 2'; read line; kill -9 $$", "stopped answering: it ended"),
        ("echo 'famsat serve 2'; exec yes", "stopped answering: it said `y'"),
        ("exec sleep 600", "it was silent for 20 seconds"),
    ] {
        let project = project(script);
        let (compiled, output) = run(project.ghc("-fno-code A.hs").env("FAMSAT", "./binary"));
        assert!(
            !compiled && output.contains(message) && !output.contains("Couldn't match"),
            "{output}"
        );
        assert_eq!((output.matches("The Famsat plugin").count(), processes(&project)), (1, 1));
    }
}

#[test]
fn a_missing_binary_and_an_unknown_option_are_named() {
    let project = project("");
    let (compiled, output) = run(project.ghc("-fno-code A.hs").env("FAMSAT", "./absent"));
    assert!(!compiled && output.contains("`./absent' cannot be run"), "{output}");
    let (compiled, output) = run(&mut project.ghc("-fno-code -fplugin-opt=Famsat:dmup=x A.hs"));
    assert!(!compiled && output.contains("no option `dmup=x'"), "{output}");
}

#[test]
fn a_binary_off_the_path_is_found_where_cargo_puts_it_or_the_error_says_how_to_install_it() {
    let project = project("");
    let build = || {
        let mut command = project.ghc("-fno-code A.hs");
        command.env_remove("FAMSAT").env_remove("CARGO_HOME").env("HOME", project.path(""));
        run(command.env("PATH", "/usr/bin:/bin"))
    };
    let (compiled, output) = build();
    assert!(!compiled && output.contains("`famsat' is not on the PATH"), "{output}");
    assert!(output.contains("cargo install"), "{output}");
    std::fs::create_dir_all(project.path(".cargo/bin")).unwrap();
    std::os::unix::fs::symlink(FAMSAT, project.path(".cargo/bin/famsat")).unwrap();
    assert!(build().0);
}
