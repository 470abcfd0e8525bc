use std::io::{BufRead, BufReader, Lines, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, ChildStdout, Command, Stdio};

use crate::batch::piped;
use crate::support::workloads::Workload;
use crate::{Sandbox, assert_has};

fn signal(child: &Child, name: &str) {
    let command = format!("kill -{name} {}", child.id());
    assert!(Command::new("sh").args(["-c", &command]).status().unwrap().success());
}

/// Waits until the child has answered one problem, and is reading the next.
fn answer_one(child: &mut Child) -> Lines<BufReader<ChildStdout>> {
    child.stdin.as_mut().unwrap().write_all(b"problem one\nwanted a = a\nproblem two\n").unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert_has(&lines.next().unwrap().unwrap(), "proved");
    lines
}

/// Where the tests themselves run with SIGINT ignored, as in the background, so does the command.
fn fatal_signals() -> impl Iterator<Item = (&'static str, i32)> {
    [("INT", 2), ("TERM", 15), ("HUP", 1)].into_iter().filter(|(name, _)| {
        !Command::new("sh").args(["-c", &format!("kill -{name} $$")]).status().unwrap().success()
    })
}

fn file_count(sandbox: &Sandbox) -> usize {
    std::fs::read_dir(sandbox.0.path()).unwrap().count()
}

#[test]
fn a_signal_leaves_whole_lines_a_count_and_the_old_evidence() {
    assert!(fatal_signals().count() > 0);
    for (name, number) in fatal_signals() {
        let sandbox = Sandbox::new(&[("e.jsonl", "old")]);
        let mut child = piped(&sandbox, "check --format json --evidence e.jsonl -");
        let lines = answer_one(&mut child);
        let _open = child.stdin.take();
        signal(&child, name);
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.signal(), lines.count()), (Some(number), 0));
        assert_has(
            &String::from_utf8(output.stderr).unwrap(),
            "interrupted after 1 wanted in 1 problem: 1 proved",
        );
        assert_eq!((sandbox.read("e.jsonl").as_str(), file_count(&sandbox)), ("old", 1));
    }
}

#[test]
fn a_full_pipe_does_not_keep_the_command_alive() {
    let sandbox = Sandbox::new(&[("a.eqs", Workload::new("instances", 5000).eqs())]);
    for (name, number) in fatal_signals() {
        let mut child = piped(&sandbox, "check --evidence e.jsonl a.eqs");
        // The one report is far longer than the pipe, so the command is inside that write.
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        signal(&child, name);
        assert_eq!((child.wait().unwrap().signal(), file_count(&sandbox)), (Some(number), 1));
    }
}

#[test]
fn a_signal_that_the_parent_ignores_stays_ignored() {
    let script = "trap '' INT; exec \"$0\" check --format json -";
    let mut command = Command::new("sh");
    command.args(["-c", script, env!("CARGO_BIN_EXE_famsat")]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let lines = answer_one(&mut child);
    signal(&child, "INT");
    child.stdin.take().unwrap().write_all(b"wanted b = b\n").unwrap();
    assert_eq!((lines.count(), child.wait().unwrap().code()), (1, Some(0)));
}
