//! `famsat serve`: answers the GHC plugin's problems, one after another. `docs/protocol.md` has the lines.

mod certified;
mod declarations;
mod discharge;
mod guess;
mod loops;
mod prefix;
mod reasons;
mod reply;
mod session;

use std::io::{self, BufRead, Write};

use self::session::Session;
use super::Exit;

/// The number rises with any change that an older plugin would misread.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Protocol {
    #[value(name = "1")]
    First = 1,
    #[value(name = "2")]
    Second = 2,
}

pub(super) fn run(protocol: Protocol) -> io::Result<Exit> {
    let mut session = Session::new(protocol).map_err(io::Error::other)?;
    let mut out = io::stdout().lock();
    writeln!(out, "famsat serve {}", protocol as u8)?;
    out.flush()?;
    for line in io::stdin().lock().lines() {
        if let Some(answer) = session.read(&line?) {
            out.write_all((answer + "done\n").as_bytes())?;
            out.flush()?;
        }
    }
    Ok(Exit::Success)
}
