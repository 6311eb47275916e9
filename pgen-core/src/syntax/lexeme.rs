//! The words of the inline syntax, and how a file's text is cut into them.

use std::ops::Range;

use crate::source::Span;

/// A word of a grammar.
#[derive(Clone)]
pub struct Lexeme {
    /// What it is.
    pub kind: LexemeKind,
    /// Where it stands.
    pub span: Span,
}

/// The kinds of word. Brackets are punctuation, so reading never recurses over a token tree.
#[derive(Clone, PartialEq, Eq)]
pub enum LexemeKind {
    /// An identifier, without `r#`.
    Name(String),
    /// The value of a plain string or a character.
    Text(String),
    /// The value of a raw string.
    Raw(String),
    /// A whole number.
    Number(usize),
    /// One character of punctuation.
    Punct(char),
    /// A block of Rust after `=>`, with its braces.
    Action(String),
    /// The end of a rule in the classic format.
    LineEnd,
    /// Something that is no word, and why.
    Invalid(String),
}

impl Lexeme {
    /// Whether a `{` after `lexemes` starts an action: they end in `=>`, and perhaps a kind.
    pub fn lead_to_action(lexemes: &[Lexeme]) -> bool {
        let before_kind = match lexemes {
            [before @ .., Lexeme { kind: LexemeKind::Name(_), .. }] => before,
            _ => lexemes,
        };
        matches!(before_kind, [.., equals, greater]
            if equals.kind == LexemeKind::Punct('=') && greater.kind == LexemeKind::Punct('>'))
    }
}

impl LexemeKind {
    /// The identifier that is written `text`.
    pub fn name(text: &str) -> LexemeKind {
        LexemeKind::Name(text.strip_prefix("r#").unwrap_or(text).to_owned())
    }

    /// The Rust literal that is written `text`.
    pub fn literal(text: &str) -> LexemeKind {
        let kind = match syn::parse_str(text) {
            Ok(syn::Lit::Str(string)) if string.suffix().is_empty() => {
                let kind = if text.starts_with('r') { LexemeKind::Raw } else { LexemeKind::Text };
                Some(kind(string.value()))
            }
            Ok(syn::Lit::Char(character)) if character.suffix().is_empty() => {
                Some(LexemeKind::Text(character.value().to_string()))
            }
            Ok(syn::Lit::Int(number)) => number.base10_parse().ok().map(LexemeKind::Number),
            _ => None,
        };
        kind.unwrap_or_else(|| {
            let advice = r#"text is written "if" or '+', and a pattern r"[a-z]+""#;
            LexemeKind::Invalid(format!("this is not a literal that a grammar can use: {advice}"))
        })
    }
}

/// Cuts `range` of a source's text into lexemes, as rustc would cut a macro's input.
pub fn cut(text: &str, source: usize, range: Range<usize>) -> Vec<Lexeme> {
    let mut lexemes = Vec::new();
    let mut start = range.start;
    while start < range.end {
        let rest = &text[start..range.end];
        let is_in_type = || {
            let before = lexemes.last().map(|lexeme: &Lexeme| &lexeme.kind);
            matches!(before, Some(LexemeKind::Punct('<' | '&' | ',' | '+')))
        };
        let (length, kinds) = if rest.starts_with('{') && Lexeme::lead_to_action(&lexemes) {
            action(rest)
        } else if is_lifetime(rest) && is_in_type() {
            (1, vec![LexemeKind::Punct('\'')])
        } else {
            next(rest)
        };
        let span = Span { source, start, end: start + length };
        lexemes.extend(kinds.into_iter().map(|kind| Lexeme { kind, span }));
        start = span.end;
    }
    lexemes
}

fn is_lifetime(rest: &str) -> bool {
    let Some(name) = rest.strip_prefix('\'') else { return false };
    let length = word_length(name);
    length > 0 && !name[length..].starts_with('\'')
}

/// The length and the lexeme of the block of Rust that `rest` starts with.
fn action(rest: &str) -> (usize, Vec<LexemeKind>) {
    let (mut depth, mut at) = (0, 0);
    while let Some(&first) = rest.as_bytes().get(at) {
        let tail = &rest[at..];
        // The prefix of a byte string or a C string is passed over as if it stood alone.
        let is_prefix = ["br\"", "br#", "cr\"", "cr#"].iter().any(|it| tail.starts_with(it));
        at += if is_prefix || is_lifetime(tail) { 1 } else { next(tail).0 };
        depth += i32::from(first == b'{') - i32::from(first == b'}');
        if depth == 0 {
            return (at, vec![LexemeKind::Action(rest[..at].to_owned())]);
        }
    }
    (rest.len(), vec![LexemeKind::Invalid("this action is not closed".to_owned())])
}

/// The length of the identifier or number at the start of `rest`.
pub fn word_length(rest: &str) -> usize {
    let ends = |character: char| match character {
        '_' => false,
        _ if character.is_ascii() => !character.is_ascii_alphanumeric(),
        _ => !regex_syntax::is_word_character(character),
    };
    rest.find(ends).unwrap_or(rest.len())
}

/// The identifier `word`, if Rust would take it for one.
pub fn identifier(word: &str) -> LexemeKind {
    if word.is_ascii() || syn::parse_str::<syn::Ident>(word).is_ok() {
        LexemeKind::name(word)
    } else {
        LexemeKind::Invalid(format!("`{word}` is not an identifier"))
    }
}

/// The length of the quoted text at the start of `rest`, if it is closed.
pub fn quoted_length(rest: &str) -> Option<usize> {
    let bytes = rest.as_bytes();
    let mut at = 1;
    while *bytes.get(at)? != bytes[0] {
        at += if bytes[at] == b'\\' { 2 } else { 1 };
    }
    Some(at + 1)
}

/// The length of what `rest` starts with, and its lexemes.
fn next(rest: &str) -> (usize, Vec<LexemeKind>) {
    let unclosed = |what| (rest.len(), vec![LexemeKind::Invalid(format!("{what} is not closed"))]);
    let literal = |length: Option<usize>| match length {
        Some(length) => (length, vec![LexemeKind::literal(&rest[..length].replace("\r\n", "\n"))]),
        None => unclosed("this text"),
    };
    let first = rest.chars().next().unwrap_or(' ');
    let word = word_length(rest);
    let after_hashes = rest[word..].trim_start_matches(|next| next == '#' && &rest[..word] == "r");
    let hashes = rest.len() - word - after_hashes.len();
    if first.is_whitespace() {
        (first.len_utf8(), Vec::new())
    } else if rest.starts_with("//") {
        let length = rest.find(['\n', '\r']).unwrap_or(rest.len());
        (length, doc_attribute(&rest[2..length], '/'))
    } else if rest.starts_with("/*") {
        match comment_length(rest) {
            Some(length) => (length, doc_attribute(&rest[2..length - 2], '*')),
            None => unclosed("this comment"),
        }
    } else if first == '"' || first == '\'' {
        literal(quoted_length(rest))
    } else if &rest[..word] == "r" && after_hashes.starts_with('"') {
        let close = format!("\"{}", "#".repeat(hashes));
        literal(after_hashes[1..].find(&close).map(|inside| hashes + 2 + inside + close.len()))
    } else if hashes == 1 && after_hashes.starts_with(|next: char| next.is_alphabetic()) {
        let word = word_length(after_hashes);
        (2 + word, vec![identifier(&after_hashes[..word])])
    } else if first.is_ascii_digit() {
        literal(Some(word))
    } else if word > 0 {
        (word, vec![identifier(&rest[..word])])
    } else {
        (first.len_utf8(), vec![LexemeKind::Punct(first)])
    }
}

fn comment_length(rest: &str) -> Option<usize> {
    let (mut depth, mut at) = (1, 2);
    while depth > 0 {
        (depth, at) = match rest.as_bytes().get(at..at + 2)? {
            b"/*" => (depth + 1, at + 2),
            b"*/" => (depth - 1, at + 2),
            _ => (depth, at + 1),
        };
    }
    Some(at)
}

/// `#[doc = "…"]` if the comment's inside starts with exactly one `marker`.
fn doc_attribute(inside: &str, marker: char) -> Vec<LexemeKind> {
    use LexemeKind::{Punct, Text};
    match inside.strip_prefix(marker) {
        Some(doc) if !doc.starts_with(marker) => {
            let name = LexemeKind::name("doc");
            vec![Punct('#'), Punct('['), name, Punct('='), Text(doc.to_owned()), Punct(']')]
        }
        _ => Vec::new(),
    }
}
