//! The files that are open in the editor, and their addresses.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

use lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Uri};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use pgen_core::source::Host;

use super::convert::Positions;
use crate::disk::Disk;

const MARK: char = '\u{feff}';
const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// The open documents, by [`path_of`]. As a host, they hide the files on the disk.
#[derive(Default)]
pub struct Documents {
    pub open: BTreeMap<PathBuf, Document>,
    revisions: u64,
}

pub struct Document {
    /// The client's own spelling of its address.
    pub uri: Uri,
    pub version: i32,
    /// Unlike the version, this never repeats, even if the document is closed and opened again.
    pub revision: u64,
    /// The text without a byte-order mark, as a grammar's source has it.
    pub text: String,
    /// Whether the client counts a byte-order mark before the text.
    has_mark: bool,
}

impl Document {
    pub fn positions(&self) -> Positions<'_> {
        Positions::new(&self.text, self.has_mark)
    }

    fn set_text(&mut self, text: &str) {
        self.has_mark = text.starts_with(MARK);
        self.text = text.strip_prefix(MARK).unwrap_or(text).to_owned();
    }
}

impl Documents {
    pub fn insert(&mut self, TextDocumentItem { uri, version, text, .. }: TextDocumentItem) {
        self.revisions += 1;
        let revision = self.revisions;
        let mut document =
            Document { uri, version, revision, text: String::new(), has_mark: false };
        document.set_text(&text);
        self.open.insert(path_of(&document.uri), document);
    }

    pub fn change(&mut self, params: DidChangeTextDocumentParams) {
        let Some(document) = self.open.get_mut(&path_of(&params.text_document.uri)) else { return };
        self.revisions += 1;
        (document.version, document.revision) = (params.text_document.version, self.revisions);
        for change in params.content_changes {
            match change.range {
                Some(range) => {
                    let range = document.positions().offsets(range);
                    document.text.replace_range(range, &change.text);
                }
                None => document.set_text(&change.text),
            }
        }
    }

    pub fn remove(&mut self, uri: &Uri) {
        self.open.remove(&path_of(uri));
    }

    /// The positions in `text`, which is that of the file at `path`.
    pub fn positions<'a>(&self, path: &Path, text: &'a str) -> Positions<'a> {
        Positions::new(text, self.open.get(path).is_some_and(|document| document.has_mark))
    }

    pub fn uri(&self, path: &Path) -> Option<Uri> {
        if let Some(document) = self.open.get(path) {
            return Some(document.uri.clone());
        }
        let mut path = path.to_str()?.to_owned();
        if cfg!(windows) {
            path = format!("/{}", path.trim_start_matches(r"\\?\").replace('\\', "/"));
        }
        format!("file://{}", utf8_percent_encode(&path, ESCAPED)).parse().ok()
    }
}

impl Host for Documents {
    fn read(&self, path: &Path) -> io::Result<Option<Vec<u8>>> {
        match self.open.get(path).or_else(|| self.open.get(&real_path(path))) {
            Some(document) => Ok(Some(document.text.clone().into_bytes())),
            None => Disk.read(path),
        }
    }
}

/// The real path of the file at `uri`. A document that is no file gets the name of a `.pgen` file
/// in a folder that does not exist.
pub fn path_of(uri: &Uri) -> PathBuf {
    let path = percent_decode_str(uri.path().as_str()).decode_utf8_lossy();
    if !uri.scheme().is_some_and(|scheme| scheme.eq_lowercase("file")) || path.len() <= 1 {
        let name = utf8_percent_encode(uri.as_str(), NON_ALPHANUMERIC);
        return real_path(Path::new(&format!("/<unsaved>/unsaved/{name}.pgen")));
    }
    real_path(Path::new(if cfg!(windows) { path.trim_start_matches('/') } else { &path }))
}

/// The one spelling of `path`, also for a file that has not been saved yet.
pub fn real_path(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let in_real_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_real_folder).unwrap_or(path)
}
