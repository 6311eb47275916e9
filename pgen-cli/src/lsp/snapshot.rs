//! All that the reading of a grammar has seen. It tells when the grammar has changed, and lets a job
//! read the very same one.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

use pgen_core::source::Host;

use super::documents::real_path;
use crate::disk::Disk;
use crate::failure::Outcome;
use crate::grammar::{Loaded, Location};

/// The result of each read. A file that was missing is among them, since it may appear.
#[derive(Clone, Default)]
pub struct Snapshot(RefCell<BTreeMap<PathBuf, Read>>);

type Read = Result<Option<Vec<u8>>, io::ErrorKind>;

/// Reads each file from `host` only once.
struct Recorder<'a> {
    host: &'a dyn Host,
    snapshot: &'a Snapshot,
}

impl Snapshot {
    /// Loads a grammar. The files that the snapshot does not have yet come from `host`.
    pub fn load(&self, location: &Location, host: &dyn Host) -> Outcome<Loaded> {
        location.load_from(&Recorder { host, snapshot: self })
    }

    pub fn is_stale(&self, host: &dyn Host) -> bool {
        self.0.borrow().iter().any(|(path, seen)| read(host, path) != *seen)
    }
}

impl Host for Recorder<'_> {
    fn read(&self, path: &Path) -> io::Result<Option<Vec<u8>>> {
        let mut files = self.snapshot.0.borrow_mut();
        Ok(files.entry(path.to_owned()).or_insert_with(|| read(self.host, path)).clone()?)
    }

    fn canonicalize(&self, path: &Path) -> Option<PathBuf> {
        Some(real_path(path))
    }

    fn variable(&self, name: &str) -> Option<String> {
        Disk.variable(name)
    }
}

fn read(host: &dyn Host, path: &Path) -> Read {
    host.read(path).map_err(|error| error.kind())
}
