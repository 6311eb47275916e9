//! Gathers one [`Grammar`] from a macro's input or a file, and from the files that it includes.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::attributes::{Target, Unplaced};
use super::cursor::{Cursor, Parsed};
use super::{Grammar, Lexeme, LexemeKind, Name, classic, inline, lexeme};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::limits;
use crate::source::{Host, NoFiles, Source, Sources, Span};

/// A grammar that has been read, with its files and its syntax errors.
#[derive(Default)]
pub struct Reader {
    /// The grammar.
    pub grammar: Grammar,
    /// Its files.
    pub sources: Sources,
    /// The environment variables in the paths of those files.
    pub variables: Vec<String>,
    /// What is wrong with it so far.
    pub diagnostics: Diagnostics,
    pub(super) attributes: Unplaced,
    /// The modes that blocks for several modes name. Any number of those may name the same.
    pub(super) listed_modes: Vec<Name>,
    /// The files being read, outermost first.
    open: Vec<PathBuf>,
    /// Every file read, so that two files may include a third.
    seen: Vec<PathBuf>,
}

/// Where the reading of a grammar starts: a macro's input, or the outermost file.
#[derive(Clone)]
pub struct Root {
    /// The file, unless there are only a macro's tokens.
    source: Option<Source>,
    /// For a macro's input, the folder that its `include`s are relative to.
    macro_folder: Option<PathBuf>,
    /// The place for errors about the whole grammar, until the `mod` line gives a better one.
    span: Span,
    /// There are none for a file in the classic format.
    pub(crate) lexemes: Vec<Lexeme>,
}

impl Root {
    /// A macro's input. `include` is relative to `folder`.
    pub fn from_macro(lexemes: Vec<Lexeme>, folder: PathBuf) -> Root {
        let span = Span { source: Span::MACRO_INPUT, start: 0, end: 0 };
        Root { source: None, macro_folder: Some(folder), span, lexemes }
    }

    /// The macro's input that stands at `range` of a Rust file.
    pub fn from_rust(source: Source, range: Range<usize>, folder: PathBuf) -> Root {
        let span = Span { source: 0, start: range.start, end: range.start };
        let lexemes = lexeme::cut(&source.text, 0, range);
        Root { source: Some(source), macro_folder: Some(folder), span, lexemes }
    }

    /// A `.pgen` file or, under any other name, a classic one.
    pub fn from_file(source: Source) -> Root {
        let lexemes = inline_lexemes(&source, 0);
        Root { source: Some(source), macro_folder: None, span: Span::default(), lexemes }
    }

    /// Reads the grammar, with the files that it includes from `host`.
    pub fn read(&self, host: &dyn Host) -> Reader {
        let mut reader = Reader::default();
        reader.grammar.span = self.span;
        if let Some(folder) = &self.macro_folder {
            reader.sources.extend(self.source.clone());
            inline::read(&mut reader, host, &self.lexemes, folder, true);
        } else if let Some(source) = &self.source {
            reader.grammar.implicit_tokens = !is_inline(&source.path);
            reader.read_source(host, source.clone(), &self.lexemes);
        }
        reader.finish()
    }
}

impl Reader {
    /// Reads text in the syntax of a `.pgen` file, which can include nothing.
    pub fn from_text(text: &str) -> Reader {
        Root::from_file(Source::new(Path::new("grammar.pgen"), "grammar.pgen", text)).read(&NoFiles)
    }

    /// Reads the file that the path at `cursor` names, relative to `folder`.
    pub(super) fn include(
        &mut self,
        host: &dyn Host,
        cursor: &mut Cursor,
        folder: &Path,
    ) -> Parsed<()> {
        let name = self.path(host, cursor).inspect_err(|_| self.grammar.incomplete = true)?;
        let path = folder.join(&name.text);
        let identity = identity(host, &path);
        let source = if self.open.contains(&identity) {
            Err(format!("`{}` includes itself", name.text))
        } else if self.seen.contains(&identity) {
            return Ok(());
        } else if self.open.len() >= limits::INCLUDES {
            Err(format!("includes are nested more than {} files deep", limits::INCLUDES))
        } else {
            Source::read(host, &path, &name.text)
        };
        match source {
            Ok(source) => {
                let lexemes = inline_lexemes(&source, self.sources.len());
                self.read_source(host, Source { included_at: Some(name.span), ..source }, &lexemes);
            }
            Err(message) => {
                self.grammar.incomplete = true;
                self.diagnostics.error(name.span, message);
            }
        }
        Ok(())
    }

    fn read_source(&mut self, host: &dyn Host, source: Source, lexemes: &[Lexeme]) {
        let (index, path) = (self.sources.len(), source.path.clone());
        self.sources.push(source);
        self.seen.push(identity(host, &path));
        self.open.push(identity(host, &path));
        if is_inline(&path) {
            // An unclosed quote or comment may have swallowed declarations.
            let is_invalid = |lexeme: &Lexeme| matches!(lexeme.kind, LexemeKind::Invalid(_));
            self.grammar.incomplete |= lexemes.iter().any(is_invalid);
            inline::read(self, host, lexemes, path.parent().unwrap_or(&path), false);
        } else {
            let text = &self.sources[index].text;
            classic::read(text, index, &mut self.grammar, &mut self.diagnostics);
        }
        self.open.pop();
    }

    fn finish(mut self) -> Reader {
        let attributes = std::mem::take(&mut self.attributes);
        self.apply(&attributes.levels, None);
        for mode in std::mem::take(&mut self.listed_modes) {
            if self.grammar.modes.iter().all(|known| known.text != mode.text) {
                self.grammar.modes.push(mode);
            }
        }
        self.grammar.attributes = attributes.place(Target::Grammar, &mut self.diagnostics);
        self
    }

    /// Reads a string, or `concat!` and `env!` around strings.
    fn path(&mut self, host: &dyn Host, cursor: &mut Cursor) -> Parsed<Name> {
        let start = cursor.span();
        if !eat_macro(cursor, "concat") {
            return self.path_piece(host, cursor);
        }
        let pieces = cursor.list(')', |cursor| self.path_piece(host, cursor))?;
        cursor.expect(')')?;
        let text = pieces.into_iter().map(|piece| piece.text).collect();
        Ok(Name { text, span: start.to(cursor.previous_span()) })
    }

    fn path_piece(&mut self, host: &dyn Host, cursor: &mut Cursor) -> Parsed<Name> {
        if !eat_macro(cursor, "env") {
            return cursor.string("a file's path");
        }
        let Name { text: variable, span } = cursor.string("the name of a variable")?;
        cursor.expect(')')?;
        let Some(text) = host.variable(&variable) else {
            let message = format!("the environment variable `{variable}` is not set");
            let mut error = Diagnostic::error(span, message);
            if variable == "OUT_DIR" {
                error = error.help("Cargo sets it for a package that has a build script; for the `pgen` command, set it yourself");
            }
            return Err(error);
        };
        self.variables.push(variable);
        Ok(Name { text, span })
    }
}

/// Passes over `name!(`, if that comes next.
fn eat_macro(cursor: &mut Cursor, name: &str) -> bool {
    let found = cursor.peek_name(0) == Some(name) && cursor.is_pair(1, ['!', '(']);
    cursor.at += 3 * usize::from(found);
    found
}

fn is_inline(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("pgen"))
}

fn inline_lexemes(source: &Source, index: usize) -> Vec<Lexeme> {
    let length = if is_inline(&source.path) { source.text.len() } else { 0 };
    lexeme::cut(&source.text, index, 0..length)
}

fn identity(host: &dyn Host, path: &Path) -> PathBuf {
    host.canonicalize(path).unwrap_or_else(|| path.to_owned())
}
