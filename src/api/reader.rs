//! The problems of a file, one at a time.

use std::collections::VecDeque;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Problem, Theory};
use crate::error::{Cite, Error, Origin};
use crate::limits::Interrupt;
use crate::syntax::{Context, ImportOptions, Piece, Prelude, Splitter};

/// Streams the problems of an `.eqs` file. A faulty problem is an `Err`, and the next still follows.
///
/// ```
/// let text = "problem one\n wanted a = a\nproblem two\n wanted a = (";
/// let mut reader = famsat::Reader::new(text.as_bytes(), "example.eqs", &[]);
/// assert_eq!(reader.next().unwrap()?.name(), "one");
/// assert_eq!(reader.next().unwrap().unwrap_err().diagnostics()[0].line(), 4);
/// assert!(reader.next().is_none());
/// # Ok::<(), famsat::Error>(())
/// ```
pub struct Reader<R> {
    splitter: Splitter<R>,
    context: Arc<Context>,
    pieces: VecDeque<Piece>,
    theory: Option<Result<Theory, Error>>,
    yielded: bool,
}

impl Reader<File> {
    /// Opens a file. Imports are looked for beside it, and then in the `include` folders.
    pub fn open(path: impl AsRef<Path>, include: &[PathBuf]) -> Result<Self, Error> {
        let path = path.as_ref();
        let fault = |error: std::io::Error| {
            Origin::at(Context::file(path, ImportOptions::new(&[])).file, 1, 1)
                .diagnostic(format!("cannot read the file: {error}"))
        };
        Ok(Self::new(File::open(path).map_err(fault)?, path, include))
    }
}

impl<R: Read> Reader<R> {
    /// Reads `input` as if it were the file at `path`.
    pub fn new(input: R, path: impl AsRef<Path>, include: &[PathBuf]) -> Self {
        let context = Arc::new(Context::file(path.as_ref(), ImportOptions::new(include)));
        Self {
            splitter: Splitter::new(input, context.file),
            context,
            pieces: VecDeque::new(),
            theory: None,
            yielded: false,
        }
    }

    /// Defines a CPP macro for imported Haskell, as `NAME` or `NAME=value`.
    #[must_use]
    pub fn define(mut self, definition: &str) -> Self {
        Arc::make_mut(&mut self.context).search.defines.push(definition.to_owned());
        self
    }

    /// Reads imported Haskell as this version of GHC would, such as `[9, 0, 2]`, and not as the newest.
    #[must_use]
    pub fn ghc_version(mut self, version: [u32; 3]) -> Self {
        Arc::make_mut(&mut self.context).search.ghc = version;
        self
    }

    fn piece(&mut self) -> Option<Piece> {
        let mut found = Vec::new();
        while self.pieces.is_empty() && found.is_empty() && self.splitter.read(&mut found) {}
        self.pieces.extend(found);
        self.pieces.pop_front()
    }

    /// What precedes the first problem.
    pub fn theory(&mut self) -> Result<Theory, Error> {
        if let Some(theory) = &self.theory {
            return theory.clone();
        }
        let piece = self.piece().unwrap_or_default();
        let theory =
            Prelude::load(&self.context, piece, &Interrupt::default()).and_then(|mut prelude| {
                prelude.warnings.extend(self.splitter.take_warning());
                Theory::checked(prelude)
            });
        self.theory.insert(theory).clone()
    }
}

impl<R: Read> Iterator for Reader<R> {
    type Item = Result<Problem, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let (theory, piece) = (self.theory(), self.piece());
        if std::mem::replace(&mut self.yielded, true) && piece.is_none() {
            return None;
        }
        Some(theory.and_then(|theory| {
            let mut warnings = Vec::from_iter(self.splitter.take_warning());
            let problem =
                theory.0.pose_in_file(piece.as_ref(), &Interrupt::default(), &mut warnings)?;
            Ok(Problem::new(&theory, problem, warnings))
        }))
    }
}
