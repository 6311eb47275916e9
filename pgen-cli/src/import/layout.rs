//! Breaks a rule into lines, as the manual's own rules are.
//!
//! What fits on a line stays on it. Otherwise each alternative gets its own, a sequence goes on
//! in the next, and a group that fits on none is opened up in the same way.

use super::syntax::{Comment, Comments};

pub const WIDTH: usize = 100;
pub const INDENT: &str = "    ";
/// An empty alternative is spelt out, since a leading `|` is only layout.
const EMPTY: &str = "()";

/// An alternative.
#[derive(Default)]
pub struct Branch {
    pub pieces: Vec<Piece>,
    pub comments: Comments,
}

pub enum Piece {
    Word(String),
    Group { open: String, branches: Vec<Branch>, close: String },
    Comment(Comment),
}

/// The lines of `head: branch | branch;`.
pub fn rule(head: &str, branches: &[Branch]) -> Vec<String> {
    let mut page = Page { lines: Vec::new(), line: format!("{head}:"), is_closed: false };
    let is_list = branches.iter().all(|branch| matches!(branch.pieces[..], [Piece::Word(_)]));
    let (last, others) = branches.split_last().expect("a rule has an alternative");
    let has_comments = others.iter().any(|branch| !branch.comments.after.is_empty());
    match flat(branches, true) {
        Some(text) if (is_list || others.is_empty()) && !has_comments && page.fits(&text) => {
            page.put(&text);
            page.line += if text.is_empty() { " ;" } else { ";" };
            page.trail(&last.comments.after, INDENT);
        }
        _ => page.branches(branches, INDENT, ";"),
    }
    page.start_line("");
    page.lines
}

impl Branch {
    pub fn word(word: &str) -> Branch {
        Branch { pieces: vec![Piece::Word(word.to_owned())], ..Branch::default() }
    }

    fn is_empty(&self) -> bool {
        self.pieces.iter().all(|piece| matches!(piece, Piece::Comment(_)))
    }

    fn is_word(&self) -> bool {
        let has_comments = !self.comments.before.is_empty() || !self.comments.after.is_empty();
        matches!(&self.pieces[..], [Piece::Word(word)] if word.chars().all(is_plain))
            && !has_comments
    }
}

/// Whether a word with this in it can do without brackets.
fn is_plain(character: char) -> bool {
    !"=?*+!".contains(character)
}

impl Piece {
    /// `label=(branch | branch)*`, with no more brackets than it needs. `mark` is its repeat.
    pub fn group(label: Option<&str>, mut branches: Vec<Branch>, mark: &str) -> Piece {
        let label = label.map_or(String::new(), |label| format!("{label}="));
        if let [only] = &mut branches[..]
            && only.is_word()
            && let Some(Piece::Word(word)) = only.pieces.pop()
        {
            return Piece::Word(format!("{label}{word}{mark}"));
        }
        let (open, close) =
            if mark == "?" { ("[", "]".to_owned()) } else { ("(", format!("){mark}")) };
        Piece::Group { open: label + open, branches, close }
    }

    /// On one line, unless a comment needs more.
    fn flat(&self) -> Option<String> {
        match self {
            Piece::Word(word) => Some(word.clone()),
            Piece::Group { open, branches, close } => {
                Some(format!("{open}{}{close}", flat(branches, false)?))
            }
            Piece::Comment(Comment { lines, starts_line }) => match &lines[..] {
                [line] if !starts_line && line.starts_with("/*") => Some(line.clone()),
                _ => None,
            },
        }
    }
}

/// If `ends_line`, the comments after the branches are the caller's.
fn flat(branches: &[Branch], ends_line: bool) -> Option<String> {
    let mut texts = Vec::new();
    for Branch { pieces, comments: Comments { before, after } } in branches {
        if before.iter().any(|line| !line.is_empty()) || !(ends_line || after.is_empty()) {
            return None;
        }
        texts.push(pieces.iter().map(Piece::flat).collect::<Option<Vec<_>>>()?.join(" "));
    }
    if texts.len() > 1 {
        let empty = texts.iter_mut().zip(branches).filter(|(_, branch)| branch.is_empty());
        empty.for_each(|(text, _)| *text = format!("{EMPTY} {text}").trim_end().to_owned());
    }
    Some(texts.join(" | "))
}

struct Page {
    lines: Vec<String>,
    line: String,
    /// Whether the line ends in a comment, so that nothing can follow.
    is_closed: bool,
}

impl Page {
    /// Each on lines of its own, and then `end`.
    fn branches(&mut self, branches: &[Branch], margin: &str, end: &str) {
        let inner = if branches.len() == 1 { margin.to_owned() } else { format!("{margin}  ") };
        for (index, Branch { pieces, comments }) in branches.iter().enumerate() {
            for line in comments.before.iter().skip_while(|line| index == 0 && line.is_empty()) {
                self.start_line(margin);
                self.line += line;
                self.lines.extend(line.is_empty().then(String::new));
            }
            self.start_line(margin);
            self.line += if branches.len() == 1 { "" } else { "|" };
            self.put(if branches[index].is_empty() { EMPTY } else { "" });
            pieces.iter().for_each(|piece| self.piece(piece, &inner));
            if index + 1 == branches.len() && !end.is_empty() {
                self.reopen(&inner);
                self.line += end;
            }
            self.trail(&comments.after, margin);
        }
    }

    fn piece(&mut self, piece: &Piece, margin: &str) {
        self.reopen(margin);
        match (piece, piece.flat()) {
            (_, Some(text)) if self.fits(&text) => self.put(&text),
            (Piece::Comment(Comment { lines, starts_line }), _) => {
                if *starts_line {
                    self.start_line(margin);
                }
                self.trail(lines, margin);
            }
            (Piece::Group { open, branches, close }, text)
                if text.as_ref().is_none_or(|text| margin.len() + text.len() >= WIDTH) =>
            {
                self.put(open);
                self.branches(branches, &format!("{margin}{INDENT}"), "");
                self.start_line(margin);
                self.put(close);
            }
            (_, text) => {
                if self.line.len() > margin.len() {
                    self.start_line(margin);
                }
                self.put(&text.unwrap_or_default());
            }
        }
    }

    /// Comments, the first on this line.
    fn trail(&mut self, comments: &[String], margin: &str) {
        for comment in comments {
            self.reopen(margin);
            self.put(comment);
            self.is_closed = true;
        }
    }

    /// With room for a `;`.
    fn fits(&self, text: &str) -> bool {
        self.line.chars().count() + 1 + text.chars().count() < WIDTH
    }

    fn put(&mut self, text: &str) {
        if !self.line.trim().is_empty() && !text.is_empty() {
            self.line.push(' ');
        }
        self.line += text;
    }

    fn reopen(&mut self, margin: &str) {
        if self.is_closed {
            self.start_line(margin);
        }
    }

    fn start_line(&mut self, margin: &str) {
        let line = std::mem::replace(&mut self.line, margin.to_owned());
        self.lines.extend((!line.trim().is_empty()).then_some(line));
        self.is_closed = false;
    }
}
