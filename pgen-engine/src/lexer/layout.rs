//! NEWLINE, INDENT and DEDENT, by Python's rules.

use alloc::vec::Vec;
use core::ops::Range;

use pgen_tables::{Tables, is_blank, kind};

use super::{Fault, Input, StoredToken};

const LINE_ENDS: [char; 2] = ['\n', '\r'];

/// Where the tokens go once layout has been applied.
pub trait Emit {
    /// Appends tokens.
    fn extend(&mut self, tokens: &[StoredToken]);
    /// Appends a token with no text, whose `end` is to be filled in.
    fn push_empty(&mut self, token: StoredToken);
    /// Adds tokens with no text right after the last significant one, so that the comments
    /// which follow a block are not part of it.
    fn close(&mut self, kind: u16, count: usize);
}

#[derive(Clone, Default, PartialEq)]
pub struct Layout {
    /// The innermost block, and those around it.
    level: Level,
    outer_levels: Vec<Level>,
    /// How many of the brackets that join lines are open.
    pub brackets: i32,
    /// Whether the logical line has had no significant token yet.
    pub at_line_start: bool,
    /// Where the blanks start that are its indentation.
    line_start: u32,
    /// How far its trivia has been read, or `None` once a backslash has settled its indentation.
    trivia_end: Option<u32>,
    /// How to take the next line's indentation if it is wrong. Only recovery sets this.
    pub leniency: Option<Leniency>,
    /// The indentation of a line whose first token recovery is about to make up.
    pub given: Option<Indentation>,
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Level {
    indentation: Indentation,
    /// Whether the parser has seen no INDENT for it, or already has its DEDENT.
    silent: bool,
    /// Whether its indentation was changed to fit a wrong line.
    bent: bool,
}

/// A line's indentation. It is measured twice, because it must not depend on the width of a tab.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Indentation {
    /// With tab stops every 8 columns.
    pub width: u32,
    /// With a tab as one column.
    characters: u32,
    /// Whether it has an [odd blank](is_odd_blank), which is an error. No block's has.
    is_odd: bool,
}

/// Which block a line belongs to that is indented like none.
#[derive(Clone, Copy, PartialEq)]
pub enum Leniency {
    Inner,
    Outer,
}

impl Layout {
    /// The layout at the start of `input`, if the grammar has `indent`.
    pub fn new(tables: &Tables, input: &Input<'_>) -> Option<Layout> {
        let start = input.byte_order_mark(0).unwrap_or(0) as u32;
        (tables.header().indent == 1).then(|| Layout {
            at_line_start: true,
            line_start: start,
            trivia_end: Some(start),
            ..Layout::default()
        })
    }

    /// Passes on tokens from the lexer, which calls every line end a NEWLINE.
    pub fn feed(
        &mut self,
        tables: &Tables,
        input: &Input<'_>,
        tokens: &mut [StoredToken],
        out: &mut impl Emit,
    ) {
        let ignored = tables.header().significant;
        // Most lines need nothing added, so tokens are passed on only when one does.
        let (mut at, mut passed) = (0, 0);
        while at < tokens.len() {
            if self.at_line_start && tokens[at].kind != kind::NEWLINE {
                if tokens[at].kind >= ignored {
                    self.pass_trivia(tables, input, tokens[at]);
                    at += 1;
                    continue;
                }
                let line = self.line_indentation(input);
                if line != self.level.indentation {
                    out.extend(&tokens[core::mem::replace(&mut passed, at)..at]);
                }
                self.indent(line, out);
            }
            let mut brackets = self.brackets;
            while let Some(token) = tokens.get(at).filter(|token| token.kind != kind::NEWLINE) {
                brackets = count_bracket(brackets, tables, token.kind);
                at += 1;
            }
            self.brackets = brackets;
            if let Some(line_end) = tokens.get_mut(at) {
                line_end.kind =
                    if self.at_line_start || brackets > 0 { ignored } else { kind::NEWLINE };
                (self.at_line_start, self.line_start) = (brackets == 0, line_end.end);
                self.trivia_end = Some(line_end.end);
                at += 1;
            }
        }
        out.extend(&tokens[passed..]);
    }

    /// Takes note of trivia before a line's first significant token.
    #[inline]
    fn pass_trivia(&mut self, tables: &Tables, input: &Input<'_>, token: StoredToken) {
        let Some(start) = self.trivia_end else { return };
        self.trivia_end = Some(token.end);
        if tables.line_holders.get(token.kind.into()) == 1 {
            self.pass_line_ends(input, start as usize..token.end as usize);
        }
    }

    /// If trivia holds the end of its line, the next line has an indentation of its own. But as in
    /// Python, a backslash that is indented stands for the line that it continues.
    #[inline(never)]
    fn pass_line_ends(&mut self, input: &Input<'_>, span: Range<usize>) {
        let (trivia, is_text) = (input.part(span.clone()), |it: &(usize, char)| !can_indent(it.1));
        let last = trivia.characters_before(trivia.end()).find(is_text);
        let Some((line_end, _)) = last.filter(|it| LINE_ENDS.contains(&it.1)) else { return };
        let is_backslash = trivia.characters(0).find(is_text).is_some_and(|it| it.1 == '\\');
        if is_backslash && self.line_indentation(input).width > 0 {
            self.trivia_end = None;
        } else {
            self.line_start = (span.start + line_end + 1) as u32;
        }
    }

    /// Ends the last line and all blocks.
    pub fn finish(&mut self, out: &mut impl Emit) {
        if self.brackets == 0 {
            out.close(kind::NEWLINE, usize::from(!self.at_line_start));
            self.at_line_start = true;
            let ended = (0..self.outer_levels.len()).map(|_| self.leave_block()).sum();
            out.close(kind::DEDENT, ended);
        }
    }

    /// Keeps up with a token that recovery has given the parser.
    pub fn note_missing(&mut self, tables: &Tables, token: u16) {
        self.brackets = count_bracket(self.brackets, tables, token);
        if token == kind::INDENT {
            self.enter_block(Level { silent: false, ..self.level });
        } else if token == kind::DEDENT {
            let mut levels = self.outer_levels.iter_mut().chain([&mut self.level]);
            levels.rfind(|level| !level.silent).into_iter().for_each(|level| level.silent = true);
        }
    }

    /// Whether the innermost block's indentation was changed to fit a wrong line.
    pub fn is_bent(&self) -> bool {
        self.level.bent
    }

    /// What it costs to clone this.
    pub fn size(&self) -> usize {
        self.outer_levels.len()
    }

    /// The indentation of the line whose trivia has been read. An odd blank is no part of it if a
    /// significant token takes that, as a paragraph of Japanese may.
    #[inline]
    fn line_indentation(&self, input: &Input<'_>) -> Indentation {
        // A repair that sets a leniency skips the line's trivia.
        let trivia_end = self.trivia_end.filter(|_| self.leniency.is_none());
        measure(input, self.line_start as usize, trivia_end.unwrap_or(u32::MAX) as usize)
    }

    /// The likely indentation of the line that is about to start, whose trivia may be unread.
    pub fn next_indentation(&self, input: &Input<'_>) -> Indentation {
        indentation(input, self.line_start as usize)
    }

    /// What the parser gets first if a token of this kind is next, as far as that is quick to tell.
    pub fn first_for(&self, input: &Input<'_>, kind: u16) -> Option<u16> {
        let (line, block) = (self.next_indentation(input), self.level.indentation);
        if !self.at_line_start || line == block {
            return Some(kind);
        }
        (line.width > block.width && !line.is_odd && self.leniency.is_none())
            .then_some(kind::INDENT)
    }

    /// That of the innermost open block that is not indented further than `line`.
    pub fn block_around(&self, line: Indentation) -> Indentation {
        let mut blocks =
            self.outer_levels.iter().chain([&self.level]).map(|level| level.indentation);
        blocks.rfind(|block| block.width <= line.width).unwrap_or_default()
    }

    /// Emits what comes before a line's first significant token.
    pub fn start_line(&mut self, input: &Input<'_>, out: &mut impl Emit) {
        let given = self.given.take();
        self.indent(given.unwrap_or_else(|| self.line_indentation(input)), out);
    }

    #[inline]
    fn indent(&mut self, line: Indentation, out: &mut impl Emit) {
        self.at_line_start = false;
        let leniency = self.leniency.take();
        if line != self.level.indentation {
            self.change_block(line, leniency, out);
        }
    }

    fn change_block(
        &mut self,
        mut line: Indentation,
        mut leniency: Option<Leniency>,
        out: &mut impl Emit,
    ) {
        if core::mem::take(&mut line.is_odd) && leniency.is_none() {
            out.push_empty(StoredToken::invalid(Fault::OddBlank, 0));
            // One error is enough for a line.
            leniency = Some(Leniency::Inner);
        }
        let mut fault = Fault::Tabs;
        if line.width > self.level.indentation.width {
            let is_consistent = line.characters > self.level.indentation.characters;
            let silent = leniency == Some(Leniency::Outer);
            self.enter_block(Level { indentation: line, silent, bent: false });
            if !is_consistent && leniency.is_none() {
                out.push_empty(StoredToken::invalid(fault, 0));
            }
            if !silent {
                out.push_empty(StoredToken::new(kind::INDENT, 0));
            }
            return;
        }
        // The innermost block that is indented further stays open for now.
        let mut ended = 0;
        while self.outer_levels.last().is_some_and(|outer| outer.indentation.width >= line.width)
            && self.level.indentation.width > line.width
        {
            ended += self.leave_block();
        }
        if self.level.indentation.width > line.width {
            fault = Fault::Dedent;
            if leniency == Some(Leniency::Outer) {
                ended += usize::from(!core::mem::replace(&mut self.level.silent, true));
            }
        }
        if line != self.level.indentation {
            if leniency.is_none() {
                out.push_empty(StoredToken::invalid(fault, 0));
            }
            self.level = Level { indentation: line, bent: true, ..self.level };
        }
        out.close(kind::DEDENT, ended);
    }

    fn enter_block(&mut self, level: Level) {
        self.outer_levels.push(core::mem::replace(&mut self.level, level));
    }

    /// Returns how many DEDENTs that takes.
    fn leave_block(&mut self) -> usize {
        let outer = self.outer_levels.pop().unwrap_or_default();
        usize::from(!core::mem::replace(&mut self.level, outer).silent)
    }
}

/// A closing bracket too many is the parser's to complain of.
#[inline]
fn count_bracket(open: i32, tables: &Tables, token: u16) -> i32 {
    let open = open.wrapping_add(tables.token(token).joins_lines.into());
    // `max` is compiled to a branch on whether any bracket is open, which is often missed.
    #[cold]
    fn none() -> i32 {
        0
    }
    if open < 0 { none() } else { open }
}

/// Whether `character` is a blank that does not end its line.
fn can_indent(character: char) -> bool {
    is_blank(character) && !LINE_ENDS.contains(&character)
}

/// Whether `character` looks like indentation or like nothing, and has no width by Python's rules.
fn is_odd_blank(character: char) -> bool {
    can_indent(character) && !matches!(character, ' ' | '\t' | '\x0c')
}

/// The odd blank that indents the last line before `end` that has one, and its offset.
pub fn odd_blank_before(text: Input<'_>, end: usize) -> Option<(usize, char)> {
    let starts =
        text.characters_before(end).filter(|it| LINE_ENDS.contains(&it.1)).map(|it| it.0 + 1);
    let in_indentation = starts.chain([text.byte_order_mark(0).unwrap_or(0)]).find_map(|start| {
        let mut blanks = text.characters(start).take_while(|it| it.0 < end && can_indent(it.1));
        blanks.find(|it| is_odd_blank(it.1))
    });
    // An outside lexer may end its lines with any text.
    in_indentation.or_else(|| text.characters_before(end).find(|it| is_odd_blank(it.1)))
}

/// The indentation of the line that starts at `start`, if all its blanks are trivia.
pub fn indentation(input: &Input<'_>, start: usize) -> Indentation {
    measure(input, start, input.end())
}

/// The indentation of the line that starts at `start`. A form feed starts the count again. An odd
/// blank before `trivia_end` counts as a space, so that recovery finds the block that was meant.
#[inline]
fn measure(input: &Input<'_>, start: usize, trivia_end: usize) -> Indentation {
    let line = input.rest(start);
    let mut spaces = 0;
    while let Some(&eight) = line[spaces..].first_chunk() {
        let others = u64::from_le_bytes(eight) ^ u64::from_le_bytes([b' '; 8]);
        spaces += others.trailing_zeros() as usize / 8;
        if others != 0 {
            break;
        }
    }
    let plain = Indentation { width: spaces as u32, characters: spaces as u32, is_odd: false };
    if line.get(spaces).is_none_or(u8::is_ascii_graphic) {
        return plain;
    }
    measure_on(plain, input, start + spaces, trivia_end)
}

/// Adds the blanks from `start` on to `line`, a character at a time.
fn measure_on(
    mut line: Indentation,
    input: &Input<'_>,
    start: usize,
    trivia_end: usize,
) -> Indentation {
    for (at, character) in input.characters(start) {
        (line.width, line.characters) = match character {
            '\t' => ((line.width | 7).saturating_add(1), line.characters + 1),
            '\x0c' => (0, 0),
            ' ' => (line.width.saturating_add(1), line.characters + 1),
            _ if at < trivia_end && can_indent(character) => {
                line.is_odd = true;
                (line.width.saturating_add(1), line.characters + 1)
            }
            _ => break,
        };
    }
    line
}
