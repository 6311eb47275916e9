//! A tree as a corpus file has it: `tree.sexp()` with labels, as in `(pair key: "a" "=" value: "1")`.
//!
//! It is kept as a flat list, so that no tree is too deep to read, compare or print.

use std::ops::Range;

use pgen::WalkEvent;
use pgen_core::check::Symbol;

use crate::runtime::{Runtime, Tree};

/// A node that fits in this many columns stays on one line.
const WIDTH: usize = 80;
/// Deeper nodes get no more blanks, so that the text stays linear in the tree's size.
const MAX_INDENT: usize = 40;

#[derive(Clone, PartialEq)]
enum Item {
    /// `(kind`
    Open(String),
    Close,
    /// `label:`
    Label(String),
    /// A token's quoted text, or the name of one such as NEWLINE.
    Token(String),
}

#[derive(Clone, PartialEq)]
pub struct Sexp(Vec<Item>);

/// A tree that has been read, and what stands around it.
pub struct Written<'a> {
    pub tree: Sexp,
    /// From its first item to its last, if it has any.
    pub span: Option<Range<usize>>,
    /// The comments within that span, which start with `;`.
    pub comments: Vec<&'a str>,
}

impl Sexp {
    pub fn of(tree: &Tree<'_>, runtime: &Runtime) -> Sexp {
        let (grammar, input, mut items) =
            (&runtime.analysis.grammar, runtime.input(tree.text()), Vec::new());
        for event in tree.root().walk() {
            let (label, item) = match event {
                WalkEvent::Enter(node) => {
                    let kind = &grammar.kinds[usize::from(node.kind())];
                    (node.label(), Item::Open(kind.text.clone()))
                }
                WalkEvent::Token(leaf) => {
                    let token = usize::from(leaf.kind());
                    let text = match grammar.tokens[token].built_in {
                        true => grammar.symbol_name(Symbol::Token(token)),
                        false => format!("{:?}", input.part(leaf.span())),
                    };
                    (leaf.label(), Item::Token(text))
                }
                WalkEvent::Leave(_) => (None, Item::Close),
            };
            items.extend(label.map(|label| Item::Label(label.to_owned())));
            items.push(item);
        }
        Sexp(items)
    }

    /// The error is the offset of something that no tree has. Brackets need not match: a tree in
    /// which they do not is only unlike the real one.
    pub fn read(text: &str) -> Result<Written<'_>, usize> {
        let (mut items, mut comments, mut span) = (Vec::new(), Vec::new(), None::<Range<usize>>);
        let mut rest = text.trim_start();
        while !rest.is_empty() {
            let start = text.len() - rest.len();
            let length = if rest.starts_with(';') {
                let comment = rest.lines().next().unwrap_or(rest);
                comments.push((start, comment));
                comment.len()
            } else {
                let (item, length) = item(rest).ok_or(start)?;
                items.push(item);
                span.get_or_insert(start..start).end = start + length;
                length
            };
            rest = rest[length..].trim_start();
        }
        comments.retain(|(start, _)| span.as_ref().is_some_and(|span| span.contains(start)));
        let comments = comments.into_iter().map(|(_, comment)| comment).collect();
        Ok(Written { tree: Sexp(items), span, comments })
    }

    /// This tree without labels if `expected` has none, and likewise without tokens.
    pub fn as_detailed_as(&self, expected: &Sexp) -> Sexp {
        let has_labels = expected.0.iter().any(|item| matches!(item, Item::Label(_)));
        let has_tokens = expected.0.iter().any(|item| matches!(item, Item::Token(_)));
        let is_kept = |at: &usize| match self.0[*at..] {
            [Item::Label(_), Item::Token(_), ..] => has_labels && has_tokens,
            [Item::Label(_), ..] => has_labels,
            [Item::Token(_), ..] => has_tokens,
            _ => true,
        };
        Sexp((0..self.0.len()).filter(is_kept).map(|at| self.0[at].clone()).collect())
    }

    /// The text, in which a node that is too wide has a line for each child.
    pub fn layout(&self) -> String {
        let (widths, mut text) = (self.widths(), String::new());
        // Whether each open node is broken into lines.
        let mut broken = Vec::new();
        let mut line_start = 0;
        for (at, item) in self.0.iter().enumerate() {
            if at > 0 && *item != Item::Close {
                if broken.last() == Some(&false) || matches!(self.0[at - 1], Item::Label(_)) {
                    text.push(' ');
                } else {
                    text.push('\n');
                    line_start = text.len();
                    text += &"  ".repeat(broken.len().min(MAX_INDENT));
                }
            }
            match item {
                Item::Open(_) => broken.push(text.len() - line_start + widths[at] > WIDTH),
                Item::Close => _ = broken.pop(),
                Item::Label(_) | Item::Token(_) => {}
            }
            text.extend(item.pieces());
        }
        text
    }

    /// For each item that opens a node, the length of that node on one line.
    fn widths(&self) -> Vec<usize> {
        let (mut widths, mut open, mut column) = (vec![WIDTH; self.0.len()], Vec::new(), 0);
        for (at, item) in self.0.iter().enumerate() {
            column += usize::from(*item != Item::Close);
            if let Item::Open(_) = item {
                open.push((at, column));
            }
            column += item.pieces().map(str::len).iter().sum::<usize>();
            if let Some((first, start)) = open.pop_if(|_| *item == Item::Close) {
                widths[first] = column - start;
            }
        }
        widths
    }
}

impl Item {
    fn pieces(&self) -> [&str; 2] {
        match self {
            Item::Open(kind) => ["(", kind],
            Item::Close => [")", ""],
            Item::Label(label) => [label, ":"],
            Item::Token(text) => [text, ""],
        }
    }
}

/// The item that `rest` starts with, and its length.
fn item(rest: &str) -> Option<(Item, usize)> {
    if rest.starts_with(')') {
        Some((Item::Close, 1))
    } else if let Some(inside) = rest.strip_prefix('(') {
        let inside = inside.trim_start();
        let kind = word(inside)?;
        Some((Item::Open(kind.to_owned()), rest.len() - inside.len() + kind.len()))
    } else if rest.starts_with('"') {
        let mut end = 1;
        while *rest.as_bytes().get(end).filter(|&&byte| byte != b'\n')? != b'"' {
            end += if rest.as_bytes()[end] == b'\\' { 2 } else { 1 };
        }
        Some((Item::Token(rest[..=end].to_owned()), end + 1))
    } else {
        let word = word(rest)?;
        Some(match rest[word.len()..].starts_with(':') {
            true => (Item::Label(word.to_owned()), word.len() + 1),
            false => (Item::Token(word.to_owned()), word.len()),
        })
    }
}

fn word(rest: &str) -> Option<&str> {
    rest.split(|it| !regex_syntax::is_word_character(it)).next().filter(|word| !word.is_empty())
}
