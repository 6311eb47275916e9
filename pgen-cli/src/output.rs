//! Writes the files that `-o` names. Every command goes through here, so that none loses a file.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use pgen_core::source::Source;

use crate::failure::{Failure, Outcome};

/// The most symbolic links that Linux follows in one path.
const LINKS: usize = 40;

/// Puts `text` at `path`. A file that is there stays unless the caller `may_replace` it, and one of
/// the `sources` that the text was made from always stays.
pub fn save(path: &Path, text: &[u8], may_replace: bool, sources: &[Source]) -> Outcome {
    let name = path.display();
    if is_among(sources, path) {
        return Err(Failure::Misuse(format!("the output would overwrite the grammar in `{name}`")));
    }
    let saved = match fs::metadata(path) {
        Err(_) => create(&link_target(path), text),
        // A device or a pipe holds nothing that could be lost.
        Ok(old) if !old.is_file() => fs::write(path, text),
        Ok(old) => match standard_stream(&old) {
            Some(mut stream) => stream.write_all(text),
            None if may_replace => replace(&link_target(path), text, &old),
            None => {
                return Err(Failure::Misuse(format!(
                    "`{name}` exists already, and the output would overwrite it\n\
                     give `-o` another name, or add `--force` to replace the file"
                )));
            }
        },
    };
    saved.map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::cannot_write(path, &error),
    })
}

/// Whether `path` leads to one of `sources`.
pub fn is_among(sources: &[Source], path: &Path) -> bool {
    let Ok(real) = path.canonicalize() else { return false };
    sources.iter().any(|source| source.path.canonicalize().is_ok_and(|it| it == real))
}

/// Makes a file that must not exist yet, and leaves none if the disk is full.
fn create(path: &Path, text: &[u8]) -> io::Result<()> {
    let written = File::create_new(path)?.write_all(text);
    written.inspect_err(|_| _ = fs::remove_file(path))
}

/// Writes beside the file and then renames, so that a full disk leaves the old one as it was.
fn replace(path: &Path, text: &[u8], old: &Metadata) -> io::Result<()> {
    let draft = path.with_file_name(format!(".pgen-{}.tmp", std::process::id()));
    create(&draft, text)?;
    let moved =
        fs::set_permissions(&draft, old.permissions()).and_then(|()| fs::rename(&draft, path));
    moved.inspect_err(|_| _ = fs::remove_file(&draft))
}

/// Where `path` leads if it is a symbolic link. Unlike `canonicalize`, this needs no file there.
fn link_target(path: &Path) -> PathBuf {
    let next = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(1 + LINKS).last().unwrap_or_default()
}

/// The standard output or error, if the shell has sent it to `file`. `/dev/stdout` then looks like a
/// file that exists, and opening it anew would empty one that `>>` adds to.
#[cfg(unix)]
fn standard_stream(file: &Metadata) -> Option<File> {
    use std::os::fd::AsFd;
    use std::os::unix::fs::MetadataExt;

    let streams = [io::stdout().as_fd(), io::stderr().as_fd()].map(|it| it.try_clone_to_owned());
    let is_same = |own: Metadata| (own.dev(), own.ino()) == (file.dev(), file.ino());
    streams.into_iter().flatten().map(File::from).find(|it| it.metadata().is_ok_and(is_same))
}

#[cfg(not(unix))]
fn standard_stream(_: &Metadata) -> Option<File> {
    None
}
