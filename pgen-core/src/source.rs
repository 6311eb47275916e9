//! The files that a grammar is read from, and places in them.

use std::io;
use std::path::{Path, PathBuf};

/// All that the generator can see of the world outside it. The macro and the command answer from
/// the disk and the environment, and an editor can answer from files that are not saved yet.
pub trait Host {
    /// The bytes at `path`, or `None` for a folder, a device or a pipe, which might never end.
    fn read(&self, path: &Path) -> io::Result<Option<Vec<u8>>>;

    /// The one spelling that all paths to the same file share. Without one, a file is known by its
    /// path as it is given.
    fn canonicalize(&self, _path: &Path) -> Option<PathBuf> {
        None
    }

    /// The value of an environment variable, for `env!` in the path of an `include`.
    fn variable(&self, _name: &str) -> Option<String> {
        None
    }
}

/// The host of a grammar that stands alone: it has no files and no variables.
pub struct NoFiles;

impl Host for NoFiles {
    fn read(&self, _: &Path) -> io::Result<Option<Vec<u8>>> {
        Err(io::ErrorKind::NotFound.into())
    }
}

/// A range of bytes in a [`Source`], or, in [`Span::MACRO_INPUT`], a range of the macro's tokens.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// An index into [`Sources`].
    pub source: usize,
    /// The first byte or token.
    pub start: usize,
    /// One past the last.
    pub end: usize,
}

impl Span {
    /// The source that stands for a macro's input, which has tokens but no text.
    pub const MACRO_INPUT: usize = usize::MAX;

    /// Whether all of `inner` lies in this span.
    pub fn contains(self, inner: Span) -> bool {
        self.source == inner.source && self.start <= inner.start && inner.end <= self.end
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        if self.source == last.source { Span { end: last.end.max(self.end), ..self } } else { self }
    }
}

/// A file of grammar text.
#[derive(Clone)]
pub struct Source {
    /// What messages call it.
    pub name: String,
    /// Where it is.
    pub path: PathBuf,
    /// What it holds, without a byte-order mark.
    pub text: String,
    /// The `include` that named it.
    pub included_at: Option<Span>,
}

/// All the files of a grammar.
pub type Sources = Vec<Source>;

impl Source {
    /// Reads the file at `path`. The error says what is wrong with it.
    pub fn read(host: &dyn Host, path: &Path, name: &str) -> Result<Source, String> {
        let text = match host.read(path) {
            Ok(Some(bytes)) => decode(bytes),
            Ok(None) => Err("it is not a regular file".into()),
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                Err(format!("there is no file {}", path.display()))
            }
            Err(error) => Err(error.to_string()),
        };
        let text = text.map_err(|why| format!("cannot read `{name}`: {why}"))?;
        Ok(Source::new(path, name, &text))
    }

    /// A source whose text is already at hand.
    pub fn new(path: &Path, name: &str, text: &str) -> Source {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text).to_owned();
        Source { name: name.to_owned(), path: path.to_owned(), text, included_at: None }
    }

    /// The line and the column of `offset`, both from 1, and that line's text.
    pub fn locate(&self, offset: usize) -> (usize, usize, &str) {
        let before = &self.text[..offset];
        let start = before.rfind(['\n', '\r']).map_or(0, |end| end + 1);
        let line = self.text[start..].split(['\n', '\r']).next().unwrap_or("");
        (line_number(before), before[start..].chars().count() + 1, line)
    }
}

/// The text in `bytes`, or why they are not UTF-8.
pub fn decode(bytes: Vec<u8>) -> Result<String, String> {
    let other_encoding = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => Some("UTF-32"),
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => Some("UTF-16"),
        // Without a byte-order mark, ASCII letters in UTF-16 give every other byte away.
        [1..=127, 0, 1..=127, 0, ..] | [0, 1..=127, 0, 1..=127, ..] => Some("UTF-16"),
        _ => None,
    };
    if let Some(encoding) = other_encoding {
        return Err(format!("it is {encoding}, not UTF-8; save it as UTF-8"));
    }
    String::from_utf8(bytes).map_err(|error| {
        let (valid, rest) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
        let line = line_number(&String::from_utf8_lossy(valid));
        format!("it is not UTF-8: line {line} has the byte {:#04x}; save it as UTF-8", rest[0])
    })
}

fn line_number(before: &str) -> usize {
    1 + before.matches(['\n', '\r']).count() - before.matches("\r\n").count()
}
