//! Hands out a file's comments in order, each in a form that pgen reads as a plain comment.
//!
//! ANTLR's comments are not Rust's. Its block comments do not nest, and what it takes for a doc
//! comment would have its indented lines run as tests in the user's crate.

use std::collections::VecDeque;
use std::ops::Range;

use crate::import::syntax::Comment;

pub struct Queue<'t> {
    text: &'t str,
    /// The comments that have no place yet.
    waiting: VecDeque<Range<usize>>,
}

impl<'t> Queue<'t> {
    pub fn new(text: &'t str, comments: impl Iterator<Item = Range<usize>>) -> Queue<'t> {
        Queue { text, waiting: comments.collect() }
    }

    /// The next comment, if it comes before `offset`.
    pub fn next_before(&mut self, offset: usize) -> Option<Comment> {
        let span = self.next_if(|span| span.start < offset)?;
        let starts_line = self.line_ends_before(span.start) > 0;
        Some(Comment { lines: self.convert(span), starts_line })
    }

    /// All comments before `offset`, and the blank lines around them.
    pub fn lines_before(&mut self, offset: usize) -> Vec<String> {
        let mut lines = Vec::new();
        loop {
            let comment = self.next_if(|span| span.start < offset);
            if self.line_ends_before(comment.as_ref().map_or(offset, |span| span.start)) > 1 {
                lines.push(String::new());
            }
            match comment {
                Some(span) => lines.extend(self.convert(span)),
                None => return lines,
            }
        }
    }

    /// The comments on the rest of the line from `end`. One that ends the line may stand behind a
    /// `|` or a `;`, and is still about what came before.
    pub fn trailing(&mut self, mut end: usize) -> Vec<String> {
        let (text, mut lines) = (self.text, Vec::new());
        let is_next = |end: usize, span: &Range<usize>| {
            let marks = if text[span.clone()].starts_with("//") { " \t|;" } else { " \t" };
            text.get(end..span.start).is_some_and(|gap| gap.chars().all(|it| marks.contains(it)))
        };
        while let Some(span) = self.next_if(|span| is_next(end, span)) {
            end = span.end;
            lines.extend(self.convert(span));
        }
        lines
    }

    /// A piece of the file that pgen has no use for, as lines of comment.
    pub fn quote(&mut self, span: Range<usize>) -> Vec<String> {
        while self.next_if(|comment| span.contains(&comment.start)).is_some() {}
        self.lines(span).iter().map(|line| line_comment(line)).collect()
    }

    /// The same for a piece in the middle of a line.
    pub fn quote_inline(&mut self, span: Range<usize>) -> Comment {
        let starts_line = false;
        let mut lines = self.quote(span.clone());
        if let [line] = &self.lines(span)[..]
            && !has_comment_marks(line)
        {
            lines = vec![format!("/* {line} */")];
        }
        Comment { lines, starts_line }
    }

    fn next_if(&mut self, is_due: impl Fn(&Range<usize>) -> bool) -> Option<Range<usize>> {
        self.waiting.front().filter(|span| is_due(span))?;
        self.waiting.pop_front()
    }

    fn convert(&self, span: Range<usize>) -> Vec<String> {
        let mut lines = self.lines(span);
        let whole = lines.join("\n");
        if let Some(inside) = whole.strip_prefix("//") {
            let is_doc = inside.starts_with(['/', '!']) && !inside.starts_with("//");
            return if is_doc { vec![line_comment(inside)] } else { lines };
        }
        let inside = &whole[2..whole.len() - 2];
        if has_comment_marks(inside) || inside.ends_with('/') || inside.starts_with('!') {
            return inside.trim().lines().map(line_comment).collect();
        }
        if inside.starts_with('*') && !inside.starts_with("**") && inside.len() > 1 {
            lines[0].remove(2);
            if lines[0][2..].starts_with('!') {
                lines[0].insert(2, ' ');
            }
        }
        lines
    }

    /// The lines of `span`, moved left as far as the line on which it starts.
    fn lines(&self, span: Range<usize>) -> Vec<String> {
        let text = self.text[span.clone()].replace("\r\n", "\n");
        let mut lines: Vec<_> = text.split(['\n', '\r']).collect();
        if lines.len() > 1 {
            let first = self.text[..span.start].rsplit(['\n', '\r']).next().unwrap_or("");
            let margin = &first[..first.len() - first.trim_start().len()];
            lines[1..]
                .iter_mut()
                .for_each(|line| *line = line.strip_prefix(margin).unwrap_or(line));
        }
        lines.into_iter().map(|line| visible(line.trim_end())).collect()
    }

    /// How many lines end in the white space before `offset`.
    fn line_ends_before(&self, offset: usize) -> usize {
        let before = &self.text[..offset];
        let space = &before[before.trim_end().len()..];
        space.matches(['\n', '\r']).count() - space.matches("\r\n").count()
    }
}

fn has_comment_marks(text: &str) -> bool {
    text.contains("/*") || text.contains("*/")
}

fn line_comment(line: &str) -> String {
    format!("// {line}").trim_end().to_owned()
}

/// With escapes for what gives orders to a terminal or turns the direction of text.
fn visible(line: &str) -> String {
    let mut shown = String::new();
    for character in line.chars() {
        let turns = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if turns || (character.is_control() && character != '\t') {
            shown.extend(character.escape_unicode());
        } else {
            shown.push(character);
        }
    }
    shown
}
