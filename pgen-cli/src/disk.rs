//! What the command lets the generator see of the machine that it runs on.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use pgen_core::source::Host;

/// The real files and environment variables.
pub struct Disk;

impl Host for Disk {
    fn read(&self, path: &Path) -> io::Result<Option<Vec<u8>>> {
        fs::metadata(path)?.is_file().then(|| fs::read(path)).transpose()
    }

    fn canonicalize(&self, path: &Path) -> Option<PathBuf> {
        path.canonicalize().ok()
    }

    fn variable(&self, name: &str) -> Option<String> {
        env::var(name).ok()
    }
}
