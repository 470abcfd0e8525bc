//! From the paths on the command line to a stream of unparsed problems.

mod modules;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use self::modules::{has_extension, is_hidden};
use super::arguments::Inputs;
use super::pages;
use crate::api::Options;
use crate::error::{Cite, Diagnostic, Error, FileName, Origin};
use crate::outcome::Settings;
use crate::syntax::{Context, Piece, Prelude, Splitter, read_rewrite_system};
use crate::theory::Problem;

/// Problems are handed on in groups of at most this many.
const GROUP: usize = 256;

/// One input. The first worker that needs its prelude reads it.
pub(super) struct InputFile {
    pub context: Arc<Context>,
    /// Whether it was found in a folder, where a file of declarations alone is no fault.
    pub was_found: bool,
    text: Mutex<Piece>,
    prelude: OnceLock<Result<Prelude, Error>>,
}

pub(super) struct Item {
    /// Counts the problems of all inputs, from 1.
    pub number: usize,
    /// `None` in a file without `problem` lines.
    pub piece: Option<Piece>,
}

pub(super) struct Group {
    pub source: Arc<InputFile>,
    pub items: Vec<Item>,
    pub warning: Option<Diagnostic>,
    /// The input that this group accounts for.
    pub bytes: u64,
}

impl InputFile {
    pub fn name(&self, item: &Item) -> String {
        item.piece.as_ref().and_then(Piece::name).unwrap_or_else(|| self.context.problem_name())
    }

    pub fn warnings(&self) -> &[Diagnostic] {
        self.prelude
            .get()
            .and_then(|prelude| prelude.as_ref().ok())
            .map_or(&[], |prelude| &prelude.warnings)
    }

    /// Reads the problem. The settings hold the clock that started when reading did.
    pub fn pose(
        &self,
        item: &Item,
        options: &Options,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<(Problem, Settings), Error> {
        let mut settings = options.start();
        let text =
            || std::mem::take(&mut *self.text.lock().unwrap_or_else(PoisonError::into_inner));
        if item.piece.is_none() && self.context.path.as_deref().is_some_and(is_rewrite_system) {
            return Ok((
                read_rewrite_system(&self.context, text(), &settings.interrupt)?,
                settings,
            ));
        }
        let prelude =
            self.prelude.get_or_init(|| Prelude::load(&self.context, text(), &settings.interrupt));
        if item.piece.is_some() && settings.interrupt.deadline.is_some() {
            // What all problems share is charged to none of them.
            settings = options.start();
        }
        let posed = prelude.as_ref().map_err(Error::clone)?.pose_in_file(
            item.piece.as_ref(),
            &settings.interrupt,
            warnings,
        )?;
        Ok((posed.problem, settings))
    }
}

/// Whether the input is a module, or a folder that stands for its modules.
pub(super) fn is_haskell(path: &Path) -> bool {
    modules::is_module(path) || path.is_dir()
}

pub(super) fn is_rewrite_system(path: &Path) -> bool {
    has_extension(path, "ari")
}

/// Each file, and whether to skip it if it has declarations alone.
pub(super) fn files(inputs: &Inputs) -> Vec<(PathBuf, bool)> {
    let mut files = Vec::new();
    let is_taken = |path: &Path| {
        has_extension(path, "eqs") || inputs.takes_axioms_alone && is_rewrite_system(path)
    };
    for path in &inputs.paths {
        if !path.is_dir() {
            files.push((path.clone(), false));
            continue;
        }
        let earlier = files.len();
        for entry in walkdir::WalkDir::new(path)
            .sort_by_file_name()
            .into_iter()
            .filter_entry(|entry| !is_hidden(entry))
        {
            match entry {
                Ok(entry) if is_taken(entry.path()) && !entry.path().is_dir() => {
                    files.push((entry.into_path(), !inputs.takes_axioms_alone));
                }
                Ok(_) => {}
                // Reading it will fail too, and be reported like any other input.
                Err(error) => files.extend(error.path().map(|path| (path.to_owned(), false))),
            }
        }
        let may_be_package = files.len() == earlier || modules::is_package(path);
        if inputs.takes_axioms_alone && may_be_package && modules::modules(path).next().is_some() {
            files.push((path.clone(), false));
        }
    }
    files
}

pub(super) fn context(path: &Path, inputs: &Inputs) -> Context {
    let context =
        Context { by_induction: inputs.by_induction, ..Context::file(path, inputs.search()) };
    if path == Path::new("-") {
        Context { file: FileName::new("<stdin>"), path: None, ..context }
    } else if inputs.takes_axioms_alone && is_haskell(path) {
        Context { path: Some(modules::place(path)), ..context }
    } else {
        context
    }
}

fn open(path: &Path, inputs: &Inputs) -> io::Result<Box<dyn Read>> {
    if path == Path::new("-") {
        Ok(Box::new(io::stdin()))
    } else if inputs.takes_axioms_alone && is_haskell(path) {
        Ok(Box::new(io::Cursor::new(modules::imports(path)?)))
    } else if modules::is_module(path) && path.is_file() {
        Err(io::Error::other(format!(
            "it is Haskell; write `import \"{}\"` in an .eqs file",
            path.display()
        )))
    } else {
        Ok(Box::new(File::open(path)?))
    }
}

/// Hands the selected problems to `send`, for as long as it accepts them.
pub(super) fn stream(
    inputs: &Inputs,
    files: &[(PathBuf, bool)],
    mut send: impl FnMut(Group) -> bool,
) {
    let mut number = 0;
    let mut deliver = |source: &Arc<InputFile>,
                       pieces: &mut dyn Iterator<Item = Option<Piece>>,
                       warning: Option<Diagnostic>| {
        let mut group = Group { source: Arc::clone(source), items: Vec::new(), warning, bytes: 0 };
        for piece in pieces {
            number += 1;
            group.bytes += piece.as_ref().map_or(0, |piece| piece.text.len() as u64);
            let item = Item { number, piece };
            let in_shard =
                inputs.shard.is_none_or(|(index, count)| number % count == index % count);
            group.items.extend(
                (in_shard
                    && inputs.problem.as_ref().is_none_or(|name| *name == source.name(&item)))
                .then_some(item),
            );
            if group.items.len() == GROUP
                && !send(std::mem::replace(
                    &mut group,
                    Group {
                        source: Arc::clone(source),
                        items: Vec::new(),
                        warning: None,
                        bytes: 0,
                    },
                ))
            {
                return false;
            }
        }
        send(group)
    };
    for (path, was_found) in files {
        let context = Arc::new(context(path, inputs));
        let source = |text: Piece| {
            Arc::new(InputFile {
                context: Arc::clone(&context),
                was_found: *was_found,
                text: Mutex::new(text),
                prelude: OnceLock::new(),
            })
        };
        let (mut pieces, mut current, mut has_problems, mut warning) =
            (Vec::<Piece>::new(), None, false, None);
        match open(path, inputs).map(|input| Splitter::new(input, context.file)) {
            Err(error) => {
                let fault = Origin::at(context.file, 1, 1)
                    .diagnostic(format!("cannot read the file: {error}"));
                current = Some(source(Piece { fault: Some(Box::new(fault)), ..Piece::default() }));
            }
            Ok(mut splitter) => loop {
                let more = splitter.read(&mut pieces);
                let sizes = pieces.iter().map(|piece| piece.text.len());
                pages::review(sizes.fold(splitter.unfinished(), usize::max));
                warning = warning.or(splitter.take_warning());
                if current.is_none() && !pieces.is_empty() {
                    current = Some(source(pieces.remove(0)));
                }
                if let (Some(source), false) = (&current, pieces.is_empty()) {
                    has_problems = true;
                    if !deliver(source, &mut pieces.drain(..).map(Some), warning.take()) {
                        return;
                    }
                }
                if !more {
                    break;
                }
            },
        }
        if current.is_some_and(|source| {
            !has_problems && !deliver(&source, &mut std::iter::once(None), warning)
        }) {
            return;
        }
    }
}
