//! Timing whole processes, and writing a table into the manual.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

pub const FAMSAT: &str = env!("CARGO_BIN_EXE_famsat");

pub struct Finished {
    pub seconds: f64,
    /// User and system time, of all its threads.
    pub cpu_seconds: f64,
    pub succeeded: bool,
    pub output: String,
}

/// The arguments that are no flags.
pub fn operands() -> Vec<String> {
    std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect()
}

/// In order of name.
pub fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> =
        folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

pub fn is_installed(program: &str) -> bool {
    Command::new(program).arg("--version").output().is_ok()
}

/// The CPU seconds of all the child processes that have ended, if the system tells.
#[cfg(unix)]
fn cpu_of_children() -> Option<f64> {
    use nix::sys::resource::{UsageWho, getrusage};
    use nix::sys::time::TimeValLike;
    let usage = getrusage(UsageWho::RUSAGE_CHILDREN).ok()?;
    Some((usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e6)
}

#[cfg(not(unix))]
fn cpu_of_children() -> Option<f64> {
    None
}

/// Runs in `folder`. `None` if the process had to be killed.
pub fn time(folder: &Path, words: &[&str], limit: Duration) -> Option<Finished> {
    let path = folder.join("output.txt");
    let file = File::create(&path).expect("room for a file");
    let mut command = Command::new(words[0]);
    command
        .args(&words[1..])
        .current_dir(folder)
        .stdin(Stdio::null())
        .stderr(file.try_clone().expect("a second handle"))
        .stdout(file);
    let cpu_before = cpu_of_children();
    let (started, mut child) = (Instant::now(), command.spawn().expect("the program starts"));
    loop {
        if let Some(status) = child.try_wait().expect("the process is ours") {
            let seconds = started.elapsed().as_secs_f64();
            return Some(Finished {
                seconds,
                cpu_seconds: cpu_of_children()
                    .zip(cpu_before)
                    .map_or(seconds, |(now, then)| now - then),
                succeeded: status.success(),
                output: std::fs::read_to_string(&path).unwrap_or_default(),
            });
        } else if started.elapsed() > limit {
            child.kill().and_then(|()| child.wait()).expect("the process ends");
            return None;
        }
        std::thread::sleep(Duration::from_micros(100).max(started.elapsed() / 500));
    }
}

/// Prints `table`, and with `--write` puts it between the markers `<!-- NAME -->` in `docs/speed.md`.
pub fn publish(name: &str, table: &str) -> bool {
    println!("\n{table}");
    let writes = std::env::args().any(|argument| argument == "--write");
    if writes {
        let (path, marker) =
            (concat!(env!("CARGO_MANIFEST_DIR"), "/docs/speed.md"), format!("<!-- {name} -->\n"));
        let page = std::fs::read_to_string(path).expect("the page is there");
        let parts: Vec<&str> = page.split(&marker).collect();
        std::fs::write(path, [parts[0], table, parts[2]].join(&marker))
            .expect("the page can be written");
    }
    writes
}
