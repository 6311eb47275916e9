//! Gathers one [`Grammar`] from a macro's input or a file, and from the files that it includes.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::attributes::{Target, Unplaced};
use super::cursor::{Cursor, Parsed};
use super::{Grammar, Lexeme, LexemeKind, Name, classic, inline, lexeme};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::limits;
use crate::source::{Source, Sources, Span};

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

impl Reader {
    /// Reads a macro's input. `include` is relative to `folder`.
    pub fn from_macro(lexemes: &[Lexeme], folder: &Path) -> Reader {
        let mut reader = Reader::default();
        reader.grammar.span = Span { source: Span::MACRO_INPUT, start: 0, end: 0 };
        inline::read(&mut reader, lexemes, folder, true);
        reader.finish()
    }

    /// Reads the macro's input that stands at `range` of a Rust file.
    pub fn from_rust(source: Source, range: Range<usize>, folder: &Path) -> Reader {
        let lexemes = lexeme::cut(&source.text, 0, range.clone());
        let mut reader = Reader { sources: vec![source], ..Reader::default() };
        reader.grammar.span = Span { source: 0, start: range.start, end: range.start };
        inline::read(&mut reader, &lexemes, folder, true);
        reader.finish()
    }

    /// Reads a `.pgen` file or, under any other name, a classic one.
    pub fn from_file(source: Source) -> Reader {
        let mut reader = Reader::default();
        reader.grammar.implicit_tokens = !is_inline(&source.path);
        reader.read_source(source);
        reader.finish()
    }

    /// Reads text in the syntax of a `.pgen` file.
    pub fn from_text(text: &str) -> Reader {
        Reader::from_file(Source::new(Path::new("grammar.pgen"), "grammar.pgen", text))
    }

    pub(super) fn include(&mut self, included: &Included, folder: &Path) {
        let Included { name, variables } = included;
        self.variables.extend_from_slice(variables);
        let path = folder.join(&name.text);
        let identity = identity(&path);
        let source = if self.open.contains(&identity) {
            Err(format!("`{}` includes itself", name.text))
        } else if self.seen.contains(&identity) {
            return;
        } else if self.open.len() >= limits::INCLUDES {
            Err(format!("includes are nested more than {} files deep", limits::INCLUDES))
        } else {
            Source::read(&path, &name.text)
        };
        match source {
            Ok(source) => self.read_source(Source { included_at: Some(name.span), ..source }),
            Err(message) => {
                self.grammar.incomplete = true;
                self.diagnostics.error(name.span, message);
            }
        }
    }

    fn read_source(&mut self, source: Source) {
        let index = self.sources.len();
        let path = source.path.clone();
        self.sources.push(source);
        self.seen.push(identity(&path));
        self.open.push(identity(&path));
        let text = &self.sources[index].text;
        if is_inline(&path) {
            let lexemes = lexeme::cut(text, index, 0..text.len());
            // An unclosed quote or comment may have swallowed declarations.
            let is_invalid = |lexeme: &Lexeme| matches!(lexeme.kind, LexemeKind::Invalid(_));
            self.grammar.incomplete |= lexemes.iter().any(is_invalid);
            inline::read(self, &lexemes, path.parent().unwrap_or(&path), false);
        } else {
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
}

/// The path after `include`, and the environment variables that it was made of.
pub(super) struct Included {
    name: Name,
    variables: Vec<String>,
}

/// Reads a string, or `concat!` and `env!` around strings.
pub(super) fn read_path(cursor: &mut Cursor) -> Parsed<Included> {
    let (start, mut variables) = (cursor.span(), Vec::new());
    if !eat_macro(cursor, "concat") {
        return Ok(Included { name: path_piece(cursor, &mut variables)?, variables });
    }
    let pieces = cursor.list(')', |cursor| path_piece(cursor, &mut variables))?;
    cursor.expect(')')?;
    let text = pieces.into_iter().map(|piece| piece.text).collect();
    Ok(Included { name: Name { text, span: start.to(cursor.previous_span()) }, variables })
}

fn path_piece(cursor: &mut Cursor, variables: &mut Vec<String>) -> Parsed<Name> {
    if !eat_macro(cursor, "env") {
        return cursor.string("a file's path");
    }
    let Name { text: variable, span } = cursor.string("the name of a variable")?;
    cursor.expect(')')?;
    let text = std::env::var(&variable).map_err(|_| {
        let error = Diagnostic::error(span, format!("the environment variable `{variable}` is not set"));
        match &*variable {
            "OUT_DIR" => error.help("Cargo sets it for a package that has a build script; for the `pgen` command, set it yourself"),
            _ => error,
        }
    })?;
    variables.push(variable);
    Ok(Name { text, span })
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

fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}
