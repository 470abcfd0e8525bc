//! What goes to standard error while problems are worked on.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use indexmap::IndexSet;
use indicatif::{ProgressBar, ProgressStyle};
use rustc_hash::FxHashSet;

use super::output::{Output, palette, to_stderr};
use crate::error::{Diagnostic, counted};

/// Work shorter than this shows no progress bar.
const PROGRESS_DELAY: Duration = Duration::from_millis(500);

/// Standard error: each diagnostic once, and a progress bar that keeps out of the way of output.
pub(super) struct Console<'a> {
    output: &'a mut Output,
    /// Every problem of a file repeats the faults of its prelude.
    said: FxHashSet<String>,
    /// When the bar may next be drawn; `None` if standard error is no terminal.
    due: Option<Instant>,
    bar: Option<ProgressBar>,
    shares_screen: bool,
    total_bytes: Option<u64>,
    pub bytes: u64,
    /// The warnings that wait for a verdict to bear on; `None` if all are listed.
    held: Option<IndexSet<Diagnostic>>,
}

impl<'a> Console<'a> {
    pub fn new(output: &'a mut Output, total_bytes: Option<u64>, lists_all: bool) -> Self {
        let due = io::stderr().is_terminal().then(|| Instant::now() + PROGRESS_DELAY);
        Self {
            output,
            said: FxHashSet::default(),
            due,
            bar: None,
            shares_screen: io::stdout().is_terminal(),
            total_bytes,
            bytes: 0,
            held: (!lists_all).then(IndexSet::new),
        }
    }

    fn hide(&mut self) {
        if let Some(bar) = self.bar.take() {
            bar.finish_and_clear();
        }
    }

    pub fn write(&mut self, text: &str) -> io::Result<()> {
        if self.shares_screen && !text.is_empty() && self.due.is_some() {
            // While results scroll by, they show the progress.
            self.hide();
            self.due = Some(Instant::now() + PROGRESS_DELAY);
        }
        self.output.write(text)
    }

    pub fn wait(&mut self, problems: usize) -> io::Result<()> {
        // Someone typing problems in needs no bar.
        if self.due.is_some_and(|due| Instant::now() >= due)
            && (self.total_bytes.is_some() || !io::stdin().is_terminal())
        {
            let bar = self.bar.get_or_insert_with(|| {
                let template = if self.total_bytes.is_some() {
                    "{spinner} {bar:30} {percent}% {msg}"
                } else {
                    "{spinner} {msg}"
                };
                let style = ProgressStyle::with_template(template)
                    .unwrap_or_else(|_| ProgressStyle::default_bar());
                ProgressBar::new(self.total_bytes.unwrap_or(0)).with_style(style)
            });
            bar.set_position(self.bytes);
            bar.set_message(format!("{} done", counted(problems, "problem")));
            bar.tick();
        }
        self.output.flush()
    }

    /// Says the warnings that always matter, and holds the others back.
    pub fn warn(&mut self, warnings: &[Diagnostic]) -> io::Result<()> {
        for warning in warnings {
            match &mut self.held {
                Some(held)
                    if warning.topic().is_some() && !self.said.contains(&warning.to_string()) =>
                {
                    _ = held.insert(warning.clone())
                }
                _ => self.say(std::slice::from_ref(warning), false)?,
            }
        }
        Ok(())
    }

    /// Says the warnings that these reasons for `unknown` speak of.
    pub fn release(&mut self, omissions: &[String]) -> io::Result<()> {
        let is_about = |omission: &String, topic: &str| {
            let mut rests = omission.split(topic).skip(1);
            rests.any(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()))
        };
        let bears = |warning: &Diagnostic| {
            let Some(topic) = warning.topic() else { return false };
            omissions.iter().any(|omission| is_about(omission, topic))
        };
        let released: Vec<Diagnostic> = match &mut self.held {
            Some(held) if !omissions.is_empty() => held.extract_if(.., bears).collect(),
            _ => return Ok(()),
        };
        self.say(&released, false)
    }

    /// Takes the bar away, and counts the warnings that were never said.
    pub fn finish(mut self) -> io::Result<()> {
        self.hide();
        self.output.flush()?;
        if let Some(held) = &self.held
            && !held.is_empty()
        {
            let warnings = counted(held.len(), "warning");
            to_stderr(&format!(
                "famsat: {warnings} about imported Haskell not shown; --warnings lists all\n"
            ));
        }
        Ok(())
    }

    pub fn say(&mut self, diagnostics: &[Diagnostic], are_errors: bool) -> io::Result<()> {
        /// Keeps memory flat when a long batch has a fault in every problem.
        const REMEMBERED: usize = 10_000;
        for diagnostic in diagnostics {
            if self.said.len() == REMEMBERED {
                self.said.clear();
            }
            if self.said.insert(diagnostic.to_string()) {
                let palette = palette(&io::stderr());
                self.hide();
                self.output.flush()?;
                to_stderr(&if are_errors {
                    palette.error(diagnostic)
                } else {
                    palette.warning(diagnostic)
                });
            }
        }
        Ok(())
    }
}
