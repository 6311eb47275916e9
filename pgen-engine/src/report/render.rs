//! An error with its source line and a caret.

use alloc::string::String;
use core::fmt::{self, Formatter, Write};
use core::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::{Location, Report};
use crate::input::Input;

/// How many characters of a long line are shown before the place, and from it on.
const REACH: usize = 60;
const TAB: &str = "    ";

pub fn render(
    report: &Report,
    name: &str,
    text: Input<'_>,
    out: &mut Formatter<'_>,
) -> fmt::Result {
    let Location { line, column, .. } = report.place;
    let gutter = line.ilog10() as usize + 1;
    let mut printable_name = String::new();
    name.chars().for_each(|character| push_printable(character, false, &mut printable_name));
    writeln!(out, "error: {}", report.message())?;
    writeln!(out, "{:gutter$}--> {printable_name}:{line}:{column}\n{0:gutter$} |", "")?;
    let own = Excerpt::new(&report.place, text);
    let bracket = report.unclosed().map(|place| (place.line, Excerpt::new(place, text)));
    let mut is_shown = false;
    if let Some((bracket_line, bracket)) = bracket {
        writeln!(out, "{bracket_line:>gutter$} | {}", bracket.line)?;
        bracket.mark('-', " not closed", gutter, out)?;
        is_shown = bracket_line == line && bracket.line == own.line;
    }
    if !is_shown {
        writeln!(out, "{line:>gutter$} | {}", own.line)?;
    }
    own.mark('^', "", gutter, out)?;
    report.hint().iter().try_for_each(|hint| writeln!(out, "{:gutter$} = help: {hint}", ""))
}

/// The part of a line around a place, ready to print.
struct Excerpt {
    line: String,
    /// The terminal's columns that the place takes.
    columns: Range<usize>,
}

impl Excerpt {
    fn new(place: &Location, text: Input<'_>) -> Excerpt {
        // The text may not be the one that was parsed.
        let at = text.boundary_before(place.span.start);
        let in_line = |it: &(usize, char)| {
            !matches!(it.1, '\n' | '\r') && text.byte_order_mark(it.0).is_none()
        };
        let (before, after) = (
            text.characters_before(at).take_while(in_line),
            text.characters(at).take_while(in_line),
        );
        let first = before.clone().take(REACH).last().map_or(at, |it| it.0);
        let shown =
            text.characters(first).take_while(|it| it.0 < at).chain(after.clone().take(REACH));

        let mut line = String::from(if before.clone().nth(REACH).is_some() { "…" } else { "" });
        let mut lengths = [line.len(); 2];
        for (offset, character) in shown {
            if character == '\t' {
                line += TAB
            } else {
                push_printable(character, text.text.is_none(), &mut line)
            }
            for (length, end) in lengths.iter_mut().zip([at, at + place.span.len()]) {
                *length = if offset < end { line.len() } else { *length };
            }
        }
        let [start, end] = lengths.map(|length| line[..length].width());
        let is_cut = after.clone().nth(REACH).is_some();
        Excerpt { line: line + if is_cut { "…" } else { "" }, columns: start..end.max(start + 1) }
    }

    fn mark(&self, mark: char, note: &str, gutter: usize, out: &mut Formatter<'_>) -> fmt::Result {
        let marks: String = core::iter::repeat_n(mark, self.columns.len()).collect();
        writeln!(out, "{:gutter$} | {0:start$}{marks}{note}", "", start = self.columns.start)
    }
}

/// Appends `character`, as an escape if it could change what a terminal shows, or is no text.
pub(super) fn push_printable(character: char, is_byte: bool, out: &mut String) {
    if is_byte && !matches!(character, ' '..='~') {
        // Writing to a string cannot fail.
        _ = write!(out, "{}", (character as u8).escape_ascii());
    } else if is_invisible(character) {
        out.extend(character.escape_default())
    } else {
        out.push(character)
    }
}

/// Control characters, blanks that look like a space, and those that reorder or break text without being seen.
fn is_invisible(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{a0}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{205f}')
        || matches!(
            character,
            '\u{ad}' | '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}'
        )
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{2069}')
}
