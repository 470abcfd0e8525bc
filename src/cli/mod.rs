//! The `famsat` command. It is no part of the library's interface, and the only code that prints.

mod arguments;
mod batch;
mod check;
mod commands;
mod console;
mod input;
mod output;
mod pages;
mod plot;
mod serve;
mod session;
mod signals;
mod termination;
mod verify;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use self::arguments::{Arguments, Command};
use crate::error::{Error, suggestion};
use crate::syntax::RULE_SETS;

/// How a command ends.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Exit {
    Success = 0,
    Failure = 1,
    BadInput = 2,
    Unknown = 3,
    /// As a shell reports death by SIGPIPE.
    ClosedPipe = 141,
}

/// Runs the command on the process's arguments.
pub fn main() -> ExitCode {
    pages::withhold();
    signals::watch();
    let result = match Arguments::parse().command {
        Command::Check(arguments) => check::run(arguments),
        Command::Verify(arguments) => verify::run(arguments),
        Command::Explain(arguments) => commands::explain(arguments),
        Command::Graph(arguments) => commands::graph(arguments),
        Command::Compare(arguments) => commands::compare(arguments),
        Command::Termination(arguments) => termination::run(arguments),
        Command::Export(arguments) => commands::export(arguments),
        Command::Serve { protocol } => serve::run(protocol),
        Command::Rules { name } => rules(name.as_deref()),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "famsat", &mut script);
            io::stdout().write_all(&script).map(|()| Exit::Success)
        }
    };
    signals::die_if_received();
    let exit = result.unwrap_or_else(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => Exit::ClosedPipe,
        _ => {
            let error = Error::unplaced(error.to_string());
            output::to_stderr(&output::palette(&io::stderr()).error(&error.diagnostics()[0]));
            Exit::BadInput
        }
    });
    ExitCode::from(exit as u8)
}

fn rules(name: Option<&str>) -> io::Result<Exit> {
    let text = match name {
        None => {
            RULE_SETS.iter().map(|set| format!("{:<15} {}\n", set.name, set.summary())).collect()
        }
        Some(name) => {
            let is_named = |full: &str| full == name || full.strip_prefix("std.") == Some(name);
            let Some(set) = RULE_SETS.iter().find(|set| is_named(set.name)) else {
                let hint = suggestion(name, RULE_SETS.iter().map(|set| set.name));
                return Err(io::Error::other(format!("there is no rule set `{name}`{hint}")));
            };
            set.text.to_owned()
        }
    };
    io::stdout().write_all(text.as_bytes()).map(|()| Exit::Success)
}
