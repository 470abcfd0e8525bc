//! Where output goes: a stream, or a file that appears whole or not at all.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use tempfile::TempPath;

use crate::report::style::Palette;

/// Colour on a terminal, as `NO_COLOR` and `CLICOLOR_FORCE` allow.
pub(super) fn palette<S: anstream::stream::RawStream>(stream: &S) -> Palette {
    Palette { colour: anstream::AutoStream::choice(stream) != anstream::ColorChoice::Never }
}

/// If standard error is closed, there is nowhere to say so.
pub(super) fn to_stderr(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Every temporary file that has been made. Those that are in their places are no longer here on disk.
static TEMPORARY_FILES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Runs `then` before another can be made.
pub(super) fn remove_temporary_files(then: impl FnOnce()) {
    let paths = TEMPORARY_FILES.lock().unwrap_or_else(PoisonError::into_inner);
    for path in paths.iter() {
        let _ = std::fs::remove_file(path);
    }
    then();
}

pub(super) struct Output {
    writer: BufWriter<Box<dyn Write>>,
    /// A temporary file, and the path that it will replace.
    pending: Option<(TempPath, PathBuf)>,
}

fn cannot_write(path: &Path, error: &io::Error) -> io::Error {
    io::Error::other(format!("cannot write `{}`: {}", path.display(), error.kind()))
}

impl Output {
    fn new(writer: impl Write + 'static, pending: Option<(TempPath, PathBuf)>) -> Self {
        Self { writer: BufWriter::with_capacity(1 << 16, Box::new(writer)), pending }
    }

    pub fn stdout() -> Self {
        Self::new(io::stdout().lock(), None)
    }

    /// Standard output if there is no path. Refuses to replace an input.
    pub fn open(path: Option<&Path>, inputs: &[PathBuf]) -> io::Result<Self> {
        let Some(path) = path.filter(|path| *path != Path::new("-")) else {
            return Ok(Self::stdout());
        };
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let is_source = path.extension().is_some_and(|extension| extension == "eqs");
        let is_target = |input: &PathBuf| input.canonicalize().is_ok_and(|input| input == target);
        if target.exists() && (is_source || inputs.iter().any(is_target)) {
            let path = path.display();
            let message = format!("`{path}` is a problem file, so it will not be overwritten");
            return Err(io::Error::other(message));
        } else if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            let file = File::options().write(true).open(path);
            return Ok(Self::new(file.map_err(|error| cannot_write(path, &error))?, None));
        }
        let folder = target
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        let mut made = TEMPORARY_FILES.lock().unwrap_or_else(PoisonError::into_inner);
        // Made like any other file, and so with the usual permissions.
        let temporary = tempfile::Builder::new()
            .prefix(".famsat-")
            .make_in(folder, |path| File::create_new(path));
        let (file, temporary) = temporary.map_err(|error| cannot_write(path, &error))?.into_parts();
        made.push(temporary.to_path_buf());
        Ok(Self::new(file, Some((temporary, target))))
    }

    fn named(&self, error: io::Error) -> io::Error {
        self.pending.as_ref().map(|(_, path)| cannot_write(path, &error)).unwrap_or(error)
    }

    pub fn write(&mut self, text: &str) -> io::Result<()> {
        self.writer.write_all(text.as_bytes()).map_err(|error| self.named(error))
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.writer.flush().map_err(|error| self.named(error))
    }

    /// Puts a file in its place. Without this call, the place is left as it was.
    pub fn finish(mut self) -> io::Result<()> {
        self.flush()?;
        drop(self.writer);
        self.pending.map_or(Ok(()), |(temporary, path)| {
            temporary.persist(&path).map_err(|failure| cannot_write(&path, &failure.error))
        })
    }
}
