//! What the command lets the generator see of the machine that it runs on.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use pgen_core::source::Host;

/// Texts by their paths.
pub type Files = BTreeMap<PathBuf, String>;

thread_local! {
    /// All the files that there are, while [`with_files`] runs.
    static MOUNTED: RefCell<Option<Files>> = const { RefCell::new(None) };
}

/// Runs `work` with `files` in place of the real ones. A browser has none, and so runs the commands
/// as they are.
pub fn with_files<T>(files: Files, work: impl FnOnce() -> T) -> T {
    let outer = MOUNTED.replace(Some(files));
    let result = work();
    MOUNTED.set(outer);
    result
}

/// The real files and environment variables.
pub struct Disk;

impl Host for Disk {
    fn read(&self, path: &Path) -> io::Result<Option<Vec<u8>>> {
        MOUNTED.with_borrow(|mounted| match mounted {
            Some(files) => Ok(Some(files.get(path).ok_or(io::ErrorKind::NotFound)?.clone().into())),
            None => fs::metadata(path)?.is_file().then(|| fs::read(path)).transpose(),
        })
    }

    fn canonicalize(&self, path: &Path) -> Option<PathBuf> {
        path.canonicalize().ok()
    }

    fn variable(&self, name: &str) -> Option<String> {
        env::var(name).ok()
    }
}
