//! `famsat serve`: a session with the GHC plugin, over standard input and output.

use std::io::{self, BufRead, Write};

use clap::ValueEnum;
use clap::builder::PossibleValue;

use super::Exit;
use crate::serve::{Protocol, Session};

impl ValueEnum for Protocol {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::First, Self::Second]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(match self {
            Self::First => "1",
            Self::Second => "2",
        }))
    }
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
