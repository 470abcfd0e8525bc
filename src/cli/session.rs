//! What every command that reads problems does: errors, warnings, progress, Ctrl-C and counts.

use std::fs::Metadata;
use std::io;
use std::path::Path;

use super::arguments::Inputs;
use super::batch::{self, Event};
use super::console::Console;
use super::input::{self, InputFile, Item};
use super::output::{Output, to_stderr};
use super::{Exit, pages, signals};
use crate::api::Options;
use crate::error::{Cite, Diagnostic, Error, Origin};
use crate::outcome::{Settings, Solution, Verdict};
use crate::report::check_json;
use crate::report::tally::Tally;
use crate::solver::Remains;
use crate::theory::Problem;

/// What a command makes of one problem.
#[derive(Default)]
pub(super) struct Report<T = ()> {
    pub text: String,
    pub tally: Tally,
    /// What was left out or not read, where that is why a wanted is `unknown`.
    pub omissions: Vec<String>,
    pub extra: T,
}

impl Report {
    pub fn of(text: String) -> Self {
        Self { text, ..Self::default() }
    }
}

impl<T> Report<T> {
    pub fn count(&mut self, solution: &Solution) {
        for finding in &solution.findings {
            self.tally.count(finding.verdict);
            if finding.verdict == Verdict::Unknown {
                self.omissions.extend(
                    finding.causes.iter().filter_map(|cause| cause.omission()).map(str::to_owned),
                );
            }
        }
    }
}

/// A problem that was read, with its position among all problems, from 1.
pub(super) struct Posed<'a> {
    pub problem: &'a Problem,
    pub settings: Settings,
    pub number: usize,
    /// What to free only after the report is out.
    pub remains: &'a mut Option<Remains>,
}

pub(super) struct Session {
    pub inputs: Inputs,
    pub options: Options,
    pub output: Output,
    /// Whether a faulty problem gets a line of JSON.
    pub json: bool,
    pub needs_wanteds: bool,
}

/// `None` for a file of declarations alone, found in a folder.
type Worked<T> = (Vec<Diagnostic>, Option<Result<Report<T>, Error>>);

impl Session {
    pub fn new(inputs: Inputs, options: Options) -> Self {
        Self { inputs, options, output: Output::stdout(), json: false, needs_wanteds: true }
    }

    /// Runs `work` on every problem, in parallel, and writes the reports in order. `take` may first
    /// use or change each.
    pub fn run<T: Send + 'static>(
        &mut self,
        work: impl Fn(Posed<'_>) -> Result<Report<T>, Error> + Send + Sync + 'static,
        mut take: impl FnMut(&mut Report<T>) -> io::Result<()>,
    ) -> io::Result<Tally> {
        if let Some(folder) = self.inputs.include.iter().find(|folder| !folder.is_dir()) {
            let folder = folder.display();
            return Err(io::Error::other(format!("`{folder}`, given with -i, is not a folder")));
        }
        let files = input::files(&self.inputs);
        let size = |path: &Path| Some(path.metadata().ok().filter(Metadata::is_file)?.len());
        let bytes: Option<u64> = files.iter().map(|(path, _)| size(path)).sum();
        let mut console = Console::new(&mut self.output, bytes, self.inputs.warnings);
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let workers = self.inputs.jobs.map_or_else(cores, usize::from);
        let (inputs, options, needs_wanteds) =
            (self.inputs.clone(), self.options.clone(), self.needs_wanteds);
        let produce = move |send: &mut dyn FnMut(_) -> bool| input::stream(&inputs, &files, send);
        let work = move |source: &InputFile, item: &Item| {
            pose_and_work(source, item, &options, needs_wanteds, &work)
        };
        let (mut tally, mut warned_of) = (Tally::default(), None);
        let result = batch::run(workers, produce, work, |event: Event<'_, Worked<T>>| {
            if signals::was_received() {
                return Err(io::ErrorKind::Interrupted.into());
            }
            match event {
                Event::Waiting => {
                    pages::review(0);
                    console.wait(tally.problems)
                }
                Event::Group(group) => {
                    console.bytes += group.bytes;
                    console.say(group.warning.as_slice(), false)
                }
                Event::Done(source, item, worked) => {
                    if warned_of.replace(source.context.file) != Some(source.context.file) {
                        console.warn(source.warnings())?;
                    }
                    let line = item.piece.as_ref().map_or(1, |piece| piece.line);
                    let crash = || {
                        Origin::at(source.context.file, line, 1)
                            .diagnostic("famsat failed on this problem, which is a bug")
                            .into()
                    };
                    let (warnings, result) =
                        worked.unwrap_or_else(|| (Vec::new(), Some(Err(crash()))));
                    console.warn(&warnings)?;
                    tally.problems += usize::from(result.is_some());
                    match result {
                        None => Ok(()),
                        Some(Ok(mut report)) => {
                            take(&mut report)?;
                            console.release(&report.omissions)?;
                            tally.add(&report.tally);
                            console.write(&report.text)
                        }
                        Some(Err(error)) => {
                            tally.errors += 1;
                            if self.json {
                                let (file, name) =
                                    (source.context.file.as_str(), source.name(item));
                                console.write(&check_json::render_error(file, &name, &error))?;
                            }
                            console.say(error.diagnostics(), true)
                        }
                    }
                }
            }
        });
        console.finish()?;
        if signals::was_received() {
            to_stderr(&format!("famsat: interrupted after {}\n", tally.sentence(false)));
        }
        result.and_then(|()| self.require_input(&tally)).map(|()| tally)
    }

    fn require_input(&self, tally: &Tally) -> io::Result<()> {
        let complaint = match &self.inputs.problem {
            // A shard may well be empty.
            _ if tally.errors > 0 || self.inputs.shard.is_some() => return Ok(()),
            Some(name) if tally.problems == 0 => format!("there is no problem named `{name}`"),
            _ if tally.problems == 0 => {
                "no problem was found: the input has no .eqs file with a wanted".to_owned()
            }
            _ if tally.wanteds == 0 && self.needs_wanteds => NO_WANTED.to_owned(),
            _ => return Ok(()),
        };
        Err(io::Error::other(complaint))
    }

    /// Writes a last line, and puts the output in its place.
    pub fn close(mut self, line: Option<String>) -> io::Result<()> {
        line.into_iter().try_for_each(|line| self.output.write(&(line + "\n")))?;
        self.output.finish()
    }
}

const NO_WANTED: &str = "there is no `wanted` to decide";

fn pose_and_work<T>(
    source: &InputFile,
    item: &Item,
    options: &Options,
    needs_wanteds: bool,
    work: &impl Fn(Posed<'_>) -> Result<Report<T>, Error>,
) -> (Worked<T>, Remains) {
    let (mut warnings, mut remains) = (Vec::new(), None);
    let (problem, settings) = match source.pose(item, options, &mut warnings) {
        Ok(posed) => posed,
        Err(error) => return ((warnings, Some(Err(error))), Box::new(())),
    };
    let is_bare = item.piece.is_none() && problem.wanteds.is_empty();
    let result = if is_bare && source.was_found {
        None
    } else if is_bare && needs_wanteds {
        Some(Err(Origin::at(problem.file, 1, 1).diagnostic(NO_WANTED).into()))
    } else {
        let report =
            work(Posed { problem: &problem, settings, number: item.number, remains: &mut remains });
        Some(report.map(|mut report| {
            report.tally.wanteds = problem.wanteds.len();
            report
        }))
    };
    ((warnings, result), Box::new((problem, remains)))
}

/// The exit status that these counts call for.
pub(super) fn exit(tally: &Tally) -> Exit {
    let failing = [Verdict::Refuted, Verdict::Stuck, Verdict::Inconsistent];
    if tally.errors > 0 {
        Exit::BadInput
    } else if tally.failures > 0 || failing.into_iter().any(|verdict| tally.of(verdict) > 0) {
        Exit::Failure
    } else if tally.of(Verdict::Unknown) > 0 {
        Exit::Unknown
    } else {
        Exit::Success
    }
}
