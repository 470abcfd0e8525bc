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
pub(super) struct Console {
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

impl Console {
    pub fn new(total_bytes: Option<u64>, lists_all: bool) -> Self {
        let due = io::stderr().is_terminal().then(|| Instant::now() + PROGRESS_DELAY);
        Self {
            said: FxHashSet::default(),
            due,
            bar: None,
            shares_screen: io::stdout().is_terminal(),
            total_bytes,
            bytes: 0,
            held: (!lists_all).then(IndexSet::new),
        }
    }

    pub fn hide(&mut self) {
        if let Some(bar) = self.bar.take() {
            bar.finish_and_clear();
        }
    }

    pub fn write(&mut self, output: &mut Output, text: &str) -> io::Result<()> {
        if self.shares_screen && !text.is_empty() && self.due.is_some() {
            // While results scroll by, they show the progress.
            self.hide();
            self.due = Some(Instant::now() + PROGRESS_DELAY);
        }
        output.write(text)
    }

    pub fn wait(&mut self, output: &mut Output, problems: usize) -> io::Result<()> {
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
                ProgressBar::new(self.total_bytes.unwrap_or(0)).with_style(
                    ProgressStyle::with_template(template)
                        .unwrap_or_else(|_| ProgressStyle::default_bar()),
                )
            });
            bar.set_position(self.bytes);
            bar.set_message(format!("{} done", counted(problems, "problem")));
            bar.tick();
        }
        output.flush()
    }

    /// Says the warnings that always matter, and holds the others back.
    pub fn warn(&mut self, output: &mut Output, warnings: &[Diagnostic]) -> io::Result<()> {
        for warning in warnings {
            match &mut self.held {
                Some(held)
                    if warning.topic().is_some() && !self.said.contains(&warning.to_string()) =>
                {
                    _ = held.insert(warning.clone())
                }
                _ => self.say(output, std::slice::from_ref(warning), false)?,
            }
        }
        Ok(())
    }

    /// Says the warnings that these reasons for `unknown` speak of.
    pub fn release(&mut self, output: &mut Output, omissions: &[String]) -> io::Result<()> {
        let Some(held) = self.held.as_mut() else {
            return Ok(());
        };
        if omissions.is_empty() {
            return Ok(());
        }
        let is_about = |omission: &String, topic: &str| {
            omission
                .split(topic)
                .skip(1)
                .any(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()))
        };
        let bears = |warning: &Diagnostic| {
            warning
                .topic()
                .is_some_and(|topic| omissions.iter().any(|omission| is_about(omission, topic)))
        };
        let released: Vec<Diagnostic> = held.extract_if(.., bears).collect();
        self.say(output, &released, false)
    }

    /// Counts the warnings that were never said.
    pub fn count_held(&self) {
        if let Some(held) = self.held.as_ref().filter(|held| !held.is_empty()) {
            to_stderr(&format!(
                "famsat: {} about imported Haskell not shown; --warnings lists all\n",
                counted(held.len(), "warning")
            ));
        }
    }

    pub fn say(
        &mut self,
        output: &mut Output,
        diagnostics: &[Diagnostic],
        are_errors: bool,
    ) -> io::Result<()> {
        /// Keeps memory flat when a long batch has a fault in every problem.
        const REMEMBERED: usize = 10_000;
        for diagnostic in diagnostics {
            if self.said.len() == REMEMBERED {
                self.said.clear();
            }
            if self.said.insert(diagnostic.to_string()) {
                let palette = palette(&io::stderr());
                self.hide();
                output.flush()?;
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
