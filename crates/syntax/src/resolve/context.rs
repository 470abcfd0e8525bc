//! Where a text comes from.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::error::FileName;
use crate::files::{Disk, Files};

/// A version of GHC, such as `[9, 0, 2]`.
pub type Version = [u32; 3];

/// Where imports are looked for, and how Haskell modules are built.
#[derive(Clone, Debug)]
pub struct ImportOptions {
    pub include: Vec<PathBuf>,
    /// CPP macros, as after `-D`.
    pub defines: Vec<String>,
    pub ghc: Version,
    pub files: Arc<dyn Files>,
}

impl ImportOptions {
    pub fn new(include: &[PathBuf]) -> Self {
        Self {
            include: include.to_vec(),
            defines: Vec::new(),
            ghc: [9, 14, 1],
            files: Arc::new(Disk),
        }
    }

    /// GHC's names for the system and the processor. A macro such as `darwin_HOST_OS` chooses another.
    pub(crate) fn platform(&self) -> (&str, &str) {
        let chosen = |suffix: &str| {
            self.defines.iter().rev().find_map(|flag| flag.split('=').next()?.strip_suffix(suffix))
        };
        (chosen("_HOST_OS").unwrap_or("linux"), chosen("_HOST_ARCH").unwrap_or("x86_64"))
    }
}

/// Where a text comes from, and where its imports are looked for.
#[derive(Clone, Debug)]
pub struct Context {
    pub file: FileName,
    pub path: Option<PathBuf>,
    pub search: ImportOptions,
    pub may_read_files: bool,
    /// Whether the variables of every wanted range over finite values.
    pub by_induction: bool,
    /// Whether GHC has accepted the families. What famsat cannot confirm of them is then left out, and no fault.
    pub is_vetted: bool,
}

impl Context {
    /// For text that stands alone, and so imports no file.
    pub fn text() -> Self {
        Self {
            file: FileName::new("<text>"),
            path: None,
            search: ImportOptions::new(&[]),
            may_read_files: false,
            by_induction: false,
            is_vetted: false,
        }
    }

    pub fn file(path: &Path, search: ImportOptions) -> Self {
        Self {
            file: FileName::new(path.to_string_lossy()),
            path: Some(path.to_owned()),
            search,
            may_read_files: true,
            by_induction: false,
            is_vetted: false,
        }
    }

    pub(crate) fn directory(&self) -> &Path {
        self.path.as_deref().and_then(Path::parent).unwrap_or(Path::new(""))
    }

    /// The name of the one problem of a file that has no `problem` line.
    pub fn problem_name(&self) -> String {
        self.path
            .as_deref()
            .and_then(Path::file_stem)
            .map_or_else(|| self.file.to_string(), |stem| stem.to_string_lossy().into_owned())
    }
}
