//! The scan functions for here-documents, whose bodies start only after the line that names them.

use std::collections::VecDeque;
use std::ops::Range;

use pgen::Scanned;

use crate::shell::Token;

/// The lexer's state: the here-documents whose bodies are still to come, in order.
pub type Waiting = VecDeque<Document>;

#[derive(Clone)]
pub struct Document {
    delimiter: String,
    /// A quote or a backslash in the delimiter turns off all expansion in the body.
    quoted: bool,
    /// After `<<-`, tabs at the start of a line do not count.
    indented: bool,
}

/// Notes the here-document of an operator such as `<<-'END'`.
pub fn open(waiting: &mut Waiting, text: &str, found: Range<usize>) -> Scanned<Token> {
    let operator = text[found.clone()].replace("\\\n", "");
    let word = operator.split_once("<<").map_or("", |(_, word)| word);
    let indented = word.starts_with('-');
    let word = word[usize::from(indented)..].trim_start_matches([' ', '\t']);
    let quoted = word.contains(['\'', '"', '\\']);
    waiting.push_back(Document { delimiter: unquote(word), quoted, indented });
    Scanned::Length(found.len())
}

/// Makes a line end the start of a body, if one is waiting. The body stops short of the line end
/// after its delimiter, so that this can start the next one.
pub fn line_end(waiting: &mut Waiting, text: &str, found: Range<usize>) -> Scanned<Token> {
    let Some(document) = waiting.pop_front() else { return Scanned::Length(1) };
    let (mut length, mut continued) = (0, false);
    // As in dash, the end of the input also ends a body.
    for line in text[found.end..].split('\n') {
        length += 1 + line.len();
        let content = if document.indented { line.trim_start_matches('\t') } else { line };
        if !continued && content == document.delimiter {
            break;
        }
        let backslashes = line.len() - line.trim_end_matches('\\').len();
        continued = !document.quoted && backslashes % 2 == 1;
    }
    Scanned::As(if document.quoted { Token::QuotedDocument } else { Token::Document }, length)
}

fn unquote(word: &str) -> String {
    let (mut plain, mut quote) = (String::new(), None);
    let mut rest = word.chars().peekable();
    while let Some(next) = rest.next() {
        match (quote, next) {
            (None, '\'' | '"') => quote = Some(next),
            (Some(open), _) if open == next => quote = None,
            (None, '\\') => plain.extend(rest.next()),
            (Some('"'), '\\') => {
                plain.push(rest.next_if(|&it| "$`\"\\".contains(it)).unwrap_or(next))
            }
            _ => plain.push(next),
        }
    }
    plain
}
