//! Reads a corpus file, in tree-sitter's format:
//!
//! ```text
//! ==========
//! A sum
//! :start(expr)
//! ==========
//! 1 + 2
//! ---
//! (sum (number "1") "+" (number "2"))
//! ```
//!
//! Whatever follows the `=` of the file's first header must follow all its delimiters. That lets an
//! input have lines of `=` or `-` of its own.

use std::ops::Range;

/// A test, with its parts as ranges of the file.
pub struct Case<'a> {
    pub name: &'a str,
    /// The number of the line that has the name.
    pub line: usize,
    /// The header's lines that start with `:`.
    attributes: Vec<&'a str>,
    pub input: Range<usize>,
    /// All from the line after the divider to the next test, if there is a divider.
    pub expected: Option<Range<usize>>,
}

#[derive(Default)]
pub struct Attributes<'a> {
    pub skip: bool,
    pub error: bool,
    pub start: Option<&'a str>,
}

impl<'a> Case<'a> {
    pub fn attributes(&self) -> Result<Attributes<'a>, String> {
        let mut attributes = Attributes::default();
        for &written in &self.attributes {
            let start = written.strip_prefix(":start(").and_then(|it| it.strip_suffix(')'));
            match (written, start) {
                (":skip", _) => attributes.skip = true,
                (":error", _) => attributes.error = true,
                (_, Some(rule)) => attributes.start = Some(rule.trim()),
                _ => {
                    let known = "`:skip`, `:error` and `:start(rule)`";
                    return Err(format!("there is no attribute `{written}`, only {known}"));
                }
            }
        }
        Ok(attributes)
    }
}

/// The bytes that an input stands for in the corpus of a grammar with `#![bytes]`.
pub fn unescaped(input: &str) -> Result<Vec<u8>, String> {
    let (mut bytes, mut rest) = (Vec::new(), input.as_bytes());
    let digit = |byte: &u8| char::from(*byte).to_digit(16).unwrap_or(0) as u8;
    loop {
        let (byte, length) = match rest {
            [] => return Ok(bytes),
            [b'\\', b'x', high, low, ..] if high.is_ascii_hexdigit() && low.is_ascii_hexdigit() => {
                (16 * digit(high) + digit(low), 4)
            }
            [b'\\', b'r', ..] => (b'\r', 2),
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', b't', ..] => (b'\t', 2),
            [b'\\', own @ (b'\\' | b'"'), ..] => (*own, 2),
            [b'\\', ..] => {
                let known = r#"`\xe9`, `\r`, `\n`, `\t`, `\"` or `\\`"#;
                return Err(format!(
                    "the grammar has `#![bytes]`, so each `\\` in an input must start an escape: {known}"
                ));
            }
            [own, ..] => (*own, 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
}

struct Line<'a> {
    /// The line without its end.
    text: &'a str,
    start: usize,
    /// Where the next line starts.
    next: usize,
}

impl<'a> Line<'a> {
    /// How many times `mark` starts the line, and the suffix after that, if it is three or more.
    fn delimiter(&self, mark: char) -> Option<(usize, &'a str)> {
        let suffix = self.text.trim_start_matches(mark);
        let length = self.text.len() - suffix.len();
        (length >= 3).then(|| (length, suffix.trim_end()))
    }

    fn is_delimiter(&self, mark: char, suffix: &str) -> bool {
        self.delimiter(mark).is_some_and(|it| it.1 == suffix)
    }
}

/// The tests in `text`. What stands before the first is a comment.
pub fn read(text: &str) -> Vec<Case<'_>> {
    let lines = lines(text);
    let (mut headers, mut suffix, mut at) = (Vec::new(), None, 0);
    while at < lines.len() {
        match header(&lines[at..]).filter(|it| suffix.is_none_or(|first| first == it.1)) {
            Some((length, own)) => {
                headers.push(at..at + length);
                (suffix, at) = (Some(own), at + length);
            }
            None => at += 1,
        }
    }
    let ends = headers.iter().skip(1).map(|next| next.start).chain([lines.len()]);
    let case = |(header, end): (&Range<usize>, usize)| {
        let inside = lines[header.start + 1..header.end - 1].iter().map(|line| line.text.trim());
        let (attributes, names): (Vec<_>, Vec<_>) = inside.partition(|it| it.starts_with(':'));
        let (body, start) = (&lines[header.end..end], lines[header.end - 1].next);
        let divider = divider(body, suffix.unwrap_or_default());
        let input = &body[..divider.unwrap_or(body.len())];
        Case {
            name: names.first().copied().unwrap_or_default(),
            line: header.start + 2,
            attributes,
            input: start..input.last().map_or(start, |last| last.start + last.text.len()),
            expected: divider.map(|at| body[at].next..lines[end - 1].next),
        }
    };
    headers.iter().zip(ends).map(case).collect()
}

fn lines(text: &str) -> Vec<Line<'_>> {
    let mut next = text.len() - text.trim_start_matches('\u{feff}').len();
    let lines = text[next..].split_inclusive('\n').map(|line| {
        let start = next;
        next += line.len();
        Line { text: line.lines().next().unwrap_or_default(), start, next }
    });
    lines.collect()
}

/// The number of lines and the suffix of the header that `lines` start with, if they do.
fn header<'a>(lines: &[Line<'a>]) -> Option<(usize, &'a str)> {
    let (_, suffix) = lines[0].delimiter('=')?;
    let is_inside = |line: &&Line<'_>| {
        line.delimiter('=').is_none() && !line.is_delimiter('-', suffix) && !line.text.is_empty()
    };
    let inside = lines[1..].iter().take_while(is_inside).count();
    (inside > 0 && lines.get(1 + inside)?.is_delimiter('=', suffix)).then_some((inside + 2, suffix))
}

/// The longest line of `-`, and the last of those. Any other belongs to the input.
fn divider(body: &[Line<'_>], suffix: &str) -> Option<usize> {
    let dividers = (0..body.len()).filter(|&at| body[at].is_delimiter('-', suffix));
    dividers.max_by_key(|&at| body[at].delimiter('-'))
}
