//! A position in a list of lexemes.

use super::{Lexeme, LexemeKind, Name};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// A syntax error gives up on the declaration that it is in.
pub type Parsed<T> = Result<T, Diagnostic>;

#[derive(Clone)]
pub struct Cursor<'a> {
    lexemes: &'a [Lexeme],
    pub at: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(lexemes: &'a [Lexeme]) -> Self {
        Cursor { lexemes, at: 0 }
    }

    pub fn peek(&self, ahead: usize) -> Option<&'a LexemeKind> {
        self.lexemes.get(self.at + ahead).map(|lexeme| &lexeme.kind)
    }

    pub fn is(&self, ahead: usize, punct: char) -> bool {
        self.peek(ahead) == Some(&LexemeKind::Punct(punct))
    }

    pub fn peek_name(&self, ahead: usize) -> Option<&'a str> {
        match self.peek(ahead) {
            Some(LexemeKind::Name(name)) => Some(name),
            _ => None,
        }
    }

    pub fn peek_number(&self, ahead: usize) -> Option<usize> {
        match self.peek(ahead) {
            Some(&LexemeKind::Number(number)) => Some(number),
            _ => None,
        }
    }

    /// Whether the two characters of `pair`, such as `=>`, start `ahead`.
    pub fn is_pair(&self, ahead: usize, pair: [char; 2]) -> bool {
        self.is(ahead, pair[0]) && self.is(ahead + 1, pair[1])
    }

    pub fn eat_pair(&mut self, pair: [char; 2]) -> bool {
        let found = self.is_pair(0, pair);
        self.at += 2 * usize::from(found);
        found
    }

    /// Whether the lexeme before the cursor is `word`.
    pub fn is_after(&self, word: &str) -> bool {
        let before = self.lexemes.get(self.at.wrapping_sub(1));
        before.is_some_and(|lexeme| matches!(&lexeme.kind, LexemeKind::Name(name) if name == word))
    }

    pub fn action(&mut self) -> Option<Name> {
        match self.peek(0) {
            Some(LexemeKind::Action(code)) => Some(self.take(code)),
            _ => None,
        }
    }

    pub fn is_text(&self, ahead: usize) -> bool {
        matches!(self.peek(ahead), Some(LexemeKind::Text(_) | LexemeKind::Raw(_)))
    }

    /// The place of the next lexeme, or at the end that of the last.
    pub fn span(&self) -> Span {
        self.lexemes.get(self.at).map_or_else(|| self.previous_span(), |lexeme| lexeme.span)
    }

    pub fn previous_span(&self) -> Span {
        let previous = self.lexemes.get(self.at.saturating_sub(1));
        previous.map(|lexeme| lexeme.span).unwrap_or_default()
    }

    pub fn eat(&mut self, punct: char) -> bool {
        let found = self.is(0, punct);
        self.at += usize::from(found);
        found
    }

    /// Ends the list before its last lexeme, if that is `punct`.
    pub fn drop_last(&mut self, punct: char) {
        if let [others @ .., last] = self.lexemes
            && last.kind == LexemeKind::Punct(punct)
        {
            self.lexemes = others;
        }
    }

    pub fn expect(&mut self, punct: char) -> Parsed<()> {
        if self.eat(punct) { Ok(()) } else { Err(self.unexpected(&format!("`{punct}`"))) }
    }

    pub fn name(&mut self, what: &str) -> Parsed<Name> {
        let name = self.peek_name(0).ok_or_else(|| self.unexpected(what))?;
        Ok(self.take(name))
    }

    /// A plain string or a character.
    pub fn text(&mut self, what: &str) -> Parsed<Name> {
        match self.peek(0) {
            Some(LexemeKind::Text(text)) => Ok(self.take(text)),
            _ => Err(self.unexpected(what)),
        }
    }

    /// A string, plain or raw.
    pub fn string(&mut self, what: &str) -> Parsed<Name> {
        match self.peek(0) {
            Some(LexemeKind::Raw(text)) => Ok(self.take(text)),
            _ => self.text(what),
        }
    }

    /// One or more of `item`, with commas between them and perhaps one before `end`.
    pub fn list<T>(
        &mut self,
        end: char,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(',') && !self.is(0, end) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub fn unexpected(&self, expected: &str) -> Diagnostic {
        let found = match self.peek(0) {
            Some(LexemeKind::Invalid(why)) => return Diagnostic::error(self.span(), why),
            Some(LexemeKind::Name(name)) => format!("`{name}`"),
            Some(LexemeKind::Text(_)) => "quoted text".to_owned(),
            Some(LexemeKind::Raw(_)) => "a raw string".to_owned(),
            Some(LexemeKind::Number(number)) => format!("`{number}`"),
            Some(LexemeKind::Punct(punct)) => format!("`{}`", punct.escape_debug()),
            Some(LexemeKind::Action(_)) => "an action".to_owned(),
            Some(LexemeKind::LineEnd) => "the end of the line".to_owned(),
            None => "the end of the grammar".to_owned(),
        };
        Diagnostic::error(self.span(), format!("expected {expected}, found {found}"))
    }

    fn take(&mut self, text: &str) -> Name {
        self.at += 1;
        Name { text: text.to_owned(), span: self.previous_span() }
    }
}
