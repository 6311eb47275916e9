//! Finds and reads the corpus files.

use std::path::{Path, PathBuf};
use std::{fs, io};

use pgen_core::source::{Host, decode};

use crate::disk::Disk;
use crate::failure::{Failure, Outcome};

/// The files that `paths` name, each folder's in the order of their names. Within a folder, hidden
/// names and links to other folders are left out.
pub fn find(paths: &[PathBuf]) -> Outcome<Vec<PathBuf>> {
    let (mut files, mut todo) = (Vec::new(), Vec::from_iter(paths.iter().rev().cloned()));
    while let Some(path) = todo.pop() {
        if !path.is_dir() {
            files.push(path);
            continue;
        }
        let entries = fs::read_dir(&path).and_then(Iterator::collect::<io::Result<Vec<_>>>);
        let mut entries = entries.map_err(|why| Failure::Wrong(cannot_read(&path, why)))?;
        entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
        entries.sort_by_key(fs::DirEntry::file_name);
        let inner = entries.iter().rev().map(fs::DirEntry::path);
        todo.extend(inner.filter(|path| !(path.is_symlink() && path.is_dir())));
    }
    Ok(files)
}

/// The file's text, with its byte-order mark, which `--update` has to keep.
pub fn read(path: &Path) -> Result<String, String> {
    match Disk.read(path) {
        Ok(Some(bytes)) => decode(bytes).map_err(|why| cannot_read(path, why)),
        Ok(None) => Err(cannot_read(path, "it is not a regular file")),
        Err(why) => Err(cannot_read(path, why)),
    }
}

fn cannot_read(path: &Path, why: impl std::fmt::Display) -> String {
    format!("cannot read `{}`: {why}", path.display())
}
