//! The one way in which the front end reaches files, so that it can run without a disk.

use std::ffi::OsString;
use std::fmt::Debug;
use std::io::{self, Read};
use std::panic::RefUnwindSafe;
use std::path::{Path, PathBuf};

/// A tree of files. The empty path is the current folder.
pub trait Files: Debug + Send + Sync + RefUnwindSafe {
    /// Whether the path leads to a plain file. It is an error if it leads to nothing.
    fn is_plain(&self, path: &Path) -> io::Result<bool>;

    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>>;

    /// The names in a folder, or none if it cannot be read.
    fn list(&self, folder: &Path) -> Vec<OsString>;

    /// The one absolute path that all spellings of this one share.
    fn canonical(&self, path: &Path) -> Option<PathBuf>;

    fn is_file(&self, path: &Path) -> bool {
        self.is_plain(path).unwrap_or(false)
    }
}

/// The files of the operating system.
#[derive(Debug)]
pub(crate) struct Disk;

impl Files for Disk {
    fn is_plain(&self, path: &Path) -> io::Result<bool> {
        Ok(path.metadata()?.is_file())
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(std::fs::File::open(path)?))
    }

    fn list(&self, folder: &Path) -> Vec<OsString> {
        let entries = Path::new(".").join(folder).read_dir().into_iter().flatten();
        entries.filter_map(|entry| Some(entry.ok()?.file_name())).collect()
    }

    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        Path::new(".").join(path).canonicalize().ok()
    }
}
