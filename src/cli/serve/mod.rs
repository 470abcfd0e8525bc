//! `famsat serve`: answers the GHC plugin's problems, one after another. `docs/plugin.md` has the protocol.

mod certified;
mod discharge;
mod guess;
mod loops;
mod reply;

use std::io::{self, BufRead, Write};

use super::Exit;
use crate::api::Theory;
use crate::report::style::printable;

/// The number rises with any change that an older plugin would misread.
const GREETING: &str = "famsat serve 1";

pub(super) fn run() -> io::Result<Exit> {
    let theory = Theory::parse("").map_err(io::Error::other)?;
    let mut out = io::stdout().lock();
    writeln!(out, "{GREETING}")?;
    out.flush()?;
    let mut text = String::new();
    let mut by_induction = false;
    for line in io::stdin().lock().lines() {
        let line = line?;
        let answer = match line.trim_end() {
            ".solve" => reply::verdicts,
            ".explain" => reply::reasons,
            ".induction" => {
                by_induction = true;
                continue;
            }
            _ => {
                text.extend([&line, "\n"]);
                continue;
            }
        };
        let mut posed = theory.parse_problem(&std::mem::take(&mut text));
        if std::mem::take(&mut by_induction) {
            posed = posed.and_then(|mut problem| problem.by_induction().map(|()| problem));
        }
        let lines = match posed {
            Ok(problem) => answer(problem.inner()),
            Err(error) => format!("error\t{}\n", printable(&error.diagnostics()[0].to_string())),
        };
        out.write_all((lines + "done\n").as_bytes())?;
        out.flush()?;
    }
    Ok(Exit::Success)
}
