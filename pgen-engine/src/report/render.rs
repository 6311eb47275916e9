//! An error with its source line and a caret.

use alloc::string::String;
use core::fmt::{self, Formatter};
use core::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::{Location, Report};

/// How many characters of a long line are shown before the place, and from it on.
const REACH: usize = 60;
const TAB: &str = "    ";

pub fn render(report: &Report, name: &str, text: &str, out: &mut Formatter<'_>) -> fmt::Result {
    let Location { line, column, .. } = report.place;
    let gutter = line.ilog10() as usize + 1;
    let mut printable_name = String::new();
    name.chars().for_each(|character| push_printable(character, &mut printable_name));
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
    fn new(place: &Location, text: &str) -> Excerpt {
        // The text may not be the one that was parsed.
        let (before, after) = split_near(text, place.span.start);
        let before = before.strip_prefix('\u{feff}').unwrap_or(before);
        let in_line = |character: &char| !matches!(character, '\n' | '\r');
        let shown_before =
            before.chars().rev().take_while(in_line).take(REACH).map(char::len_utf8).sum::<usize>();
        let shown_after = after.chars().take_while(in_line).take(REACH).map(char::len_utf8).sum();
        let (cut_before, before) = before.split_at(before.len() - shown_before);
        let (after, cut_after) = after.split_at(shown_after);
        let (marked, after) = split_near(after, place.span.len());

        let mut line =
            String::from(if cut_before.ends_with(|it| in_line(&it)) { "…" } else { "" });
        let mut append = |part: &str| {
            for character in part.chars() {
                if character == '\t' { line += TAB } else { push_printable(character, &mut line) }
            }
            line.width()
        };
        let (start, end) = (append(before), append(marked));
        append(after);
        line += if cut_after.starts_with(|it| in_line(&it)) { "…" } else { "" };
        Excerpt { line, columns: start..end.max(start + 1) }
    }

    fn mark(&self, mark: char, note: &str, gutter: usize, out: &mut Formatter<'_>) -> fmt::Result {
        let marks: String = core::iter::repeat_n(mark, self.columns.len()).collect();
        writeln!(out, "{:gutter$} | {0:start$}{marks}{note}", "", start = self.columns.start)
    }
}

/// Splits at the last boundary of a character that is not past `offset`.
fn split_near(text: &str, offset: usize) -> (&str, &str) {
    (0..=offset.min(text.len()))
        .rev()
        .find_map(|at| text.split_at_checked(at))
        .unwrap_or(("", text))
}

/// Appends `character`, as an escape if it could change what a terminal shows.
pub(super) fn push_printable(character: char, out: &mut String) {
    if is_invisible(character) {
        out.extend(character.escape_default())
    } else {
        out.push(character)
    }
}

/// Control characters, and those that reorder or break text without being seen.
fn is_invisible(character: char) -> bool {
    character.is_control()
        || matches!(
            character,
            '\u{ad}' | '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}'
        )
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{2069}')
}
