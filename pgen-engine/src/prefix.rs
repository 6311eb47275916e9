//! Finds the longest prefix of an input that the start rule derives, a token at a time, and can stop
//! for more input between any two bytes.
//!
//! It only finds the prefix's tokens. A second pass over those builds the tree or the value, or finds the
//! error, so no action runs for text that turns out to be no part of the prefix.
//!
//! ```text
//! sum: N ("+" N)*;        1 + 2 + x
//!                         ^   ^        the input could end after these tokens
//!                                 ^    nothing takes this, so the prefix is `1 + 2`
//! ```

use alloc::boxed::Box;
use alloc::vec::Vec;

use pgen_tables::kind;

use crate::input::{Arrival, Held, Input};
use crate::lexer::{Cursor, Emit, Layout, State, StoredToken};
use crate::push::{self, Status};
use crate::report::{ErrorKind, Incomplete, Report};
use crate::run::{Run, Text};

/// How near the end an error can be that a pattern's look-ahead or a `#[when]` function has caused.
const MOST_PEEKED: usize = 64 * 4;

/// What has come of an input.
#[derive(Clone, Copy, PartialEq)]
pub enum Outcome {
    /// It depends on more of it.
    Waiting,
    /// The prefix has so many of the tokens.
    Found(usize),
    /// No prefix is derived, which shows in the tokens.
    Refused,
}

#[derive(Clone)]
pub struct Finder {
    run: Run,
    parser: Parser,
    lexer: State,
    layout: Option<Layout>,
    /// All that it has read, before layout.
    pub tokens: Vec<StoredToken>,
    /// The lexer's modes and value after the longest prefix so far.
    pub after_prefix: State,
    /// The states in which the lexer last waited for a token that might extend the prefix.
    hopeful: Option<Vec<u16>>,
    /// Whether the input is cut short by an error, so that its end is none to the parser.
    pub is_broken: bool,
    /// Whether the lexer waits for the rest of a token. The INDENT before that may have been refused,
    /// and the token must then be there for the error, wherever the chunks are cut.
    is_in_token: bool,
}

/// A push parser, behind layout.
#[derive(Clone)]
struct Parser {
    state: push::State,
    has_layout: bool,
    /// How many tokens there are up to the last one that it has taken.
    taken: usize,
    /// How many blocks are open, and whether the last terminal has ended a line.
    blocks: usize,
    is_between_lines: bool,
    /// How many tokens the longest prefix so far has.
    longest: Option<usize>,
    /// Whether that is wanted. Asking at each token can cost more than the parse.
    seeks_ends: bool,
}

impl Parser {
    fn feed(&mut self, kind: u16, text: Input<'_>, count: usize, significant: u16) {
        if !self.state.feed(kind, text) || kind >= significant {
            return;
        }
        self.taken = count;
        if self.has_layout {
            self.blocks = (self.blocks + usize::from(kind == kind::INDENT))
                .saturating_sub(usize::from(kind == kind::DEDENT));
            self.is_between_lines = matches!(kind, kind::NEWLINE | kind::DEDENT);
        }
        self.note_end();
    }

    /// Under layout, an input ends only where no line and no block is open.
    fn note_end(&mut self) {
        if self.seeks_ends && self.is_between_lines && self.blocks == 0 && self.state.can_end() {
            self.longest = Some(self.taken);
        }
    }

    /// An input may be valid only with the trivia at its end, as after `@newline`. The prefix then has all
    /// of its `count` tokens.
    fn note_last_end(&mut self, count: usize) {
        if self.longest != Some(self.taken)
            && self.state.failure().is_none()
            && self.state.can_end()
        {
            self.longest = Some(count);
        }
    }
}

/// Gives the parser what layout makes of the token at `start`, which is the last of `count`.
struct Feeder<'a> {
    parser: &'a mut Parser,
    input: Input<'a>,
    start: usize,
    count: usize,
    significant: u16,
}

impl Emit for Feeder<'_> {
    fn extend(&mut self, tokens: &[StoredToken]) {
        for token in tokens {
            self.parser.feed(
                token.kind,
                self.input.part(self.start..token.end as usize),
                self.count,
                self.significant,
            );
        }
    }

    fn push_empty(&mut self, token: StoredToken) {
        self.close(token.kind, 1);
    }

    fn close(&mut self, kind: u16, count: usize) {
        for _ in 0..count {
            // The line end that an input lacks stands right after its last token.
            if kind == kind::NEWLINE {
                self.parser.state.forget_gap();
            }
            self.parser.feed(kind, self.input.part(0..0), self.parser.taken, self.significant);
        }
    }
}

impl Finder {
    /// One whose lexer has the modes and the value of `lexer`.
    pub fn new(run: &Run, lexer: &State) -> Finder {
        let has_layout = run.language.tables.header().indent == 1;
        let state = push::State::new(*run);
        let mut parser = Parser {
            state,
            has_layout,
            taken: 0,
            blocks: 0,
            is_between_lines: true,
            longest: None,
            seeks_ends: true,
        };
        parser.note_end();
        let (after_prefix, (layout, tokens, hopeful, is_broken)) =
            (lexer.carried_on(), Default::default());
        Finder {
            run: *run,
            parser,
            lexer: lexer.carried_on(),
            layout,
            tokens,
            after_prefix,
            hopeful,
            is_broken,
            is_in_token: false,
        }
    }

    /// Reads on in `input`, which has all the bytes that it had before.
    pub fn advance(&mut self, input: Input<'_>) -> Outcome {
        loop {
            let is_complete = self.parser.longest == Some(self.parser.taken);
            let is_new = self.tokens.len() == self.parser.taken || self.parser.has_layout;
            if (self.parser.state.failure().is_some() && !self.is_in_token)
                || (is_complete && is_new && !self.parser.state.can_go_on())
            {
                return self.outcome();
            }
            let stepped = self.step(input);
            self.is_in_token = stepped.is_none() && self.parser.longest.is_none_or(|it| it == 0);
            match stepped {
                Some(true) => {}
                Some(false) => return self.outcome(),
                None if self.parser.longest.is_some_and(|it| it > 0)
                    && !self.may_go_on(input, true) =>
                {
                    return self.outcome();
                }
                None => return Outcome::Waiting,
            }
        }
    }

    fn outcome(&self) -> Outcome {
        // Past a limit, nothing says that no longer prefix exists.
        let is_sure = matches!(self.parser.state.failure(), None | Some(Status::Wrong));
        self.parser.longest.filter(|_| is_sure).map_or(Outcome::Refused, Outcome::Found)
    }

    /// Whether it has read nothing but trivia.
    pub fn is_blank(&self) -> bool {
        self.parser.taken == 0 && self.parser.state.failure().is_none()
    }

    /// Reads one token, and says whether there has been one, unless that depends on more input.
    fn step(&mut self, input: Input<'_>) -> Option<bool> {
        let (tables, start, longest) =
            (&self.run.language.tables, self.lexer.at, self.parser.longest);
        if self.layout.is_none() && (input.end() > 0 || !input.is_partial()) {
            self.layout = Layout::new(tables, &input);
        }
        let (count, significant) = (self.tokens.len() + 1, tables.header().significant);
        let (layout, feeder) = (
            &mut self.layout,
            &mut Feeder { parser: &mut self.parser, input, start, count, significant },
        );
        let mut cursor = Cursor::resume(self.run.language, input, core::mem::take(&mut self.lexer));
        let before = (tables.has_context() && layout.is_some()).then(|| cursor.state.carried_on());
        let at_line_start = layout.as_ref().is_some_and(|it| it.at_line_start);
        let token = cursor.next_token(at_line_start, &mut |kind| {
            layout
                .iter_mut()
                .filter(|it| it.at_line_start)
                .for_each(|it| it.start_line(&input, feeder));
            feeder.parser.state.can_take(kind, input.part(start..input.end()))
        });
        self.lexer = cursor.state;
        let is_token = token.kind != kind::END;
        match layout {
            Some(layout) if is_token => layout.feed(tables, &input, &mut [token], feeder),
            Some(layout) if !input.is_partial() && !self.is_broken => layout.finish(feeder),
            _ => feeder.extend(&[token][..usize::from(is_token)]),
        }
        self.tokens.extend(is_token.then_some(token));
        if !is_token && !input.is_partial() && !self.is_broken {
            self.parser.note_last_end(self.tokens.len());
        }
        if self.parser.longest != longest && tables.has_context() {
            // A DEDENT ends the prefix before the token that it comes with.
            let before = before.filter(|_| self.parser.longest != Some(count));
            self.after_prefix = before.unwrap_or_else(|| self.lexer.carried_on());
        }
        (is_token || !input.is_partial()).then_some(is_token)
    }

    /// Whether more input could make a token of the text that the lexer waits at, which the parser can
    /// take. That may be the one `so_far` too.
    fn may_go_on(&mut self, input: Input<'_>, so_far: bool) -> bool {
        let mut cursor = Cursor::resume(self.run.language, input, core::mem::take(&mut self.lexer));
        let states =
            Some([cursor.suspended_states(), alloc::vec![self.tokens.len() as u16]].concat());
        let at_line_start = self.layout.as_ref().is_some_and(|it| it.at_line_start);
        // Which blocks a line ends is not known until its first token is, so it is taken on trust.
        let mut is_hopeful =
            cursor.is_at_end() || (so_far && (at_line_start || states == self.hopeful));
        if !is_hopeful {
            let mut parser = at_line_start.then(|| self.parser.clone());
            let (significant, start) =
                (self.run.language.tables.header().significant, cursor.state.at);
            if let Some((parser, mut layout)) = parser.as_mut().zip(self.layout.clone()) {
                layout.start_line(
                    &input,
                    &mut Feeder { parser, input, start, count: 0, significant },
                );
            }
            let state = &mut parser.as_mut().unwrap_or(&mut self.parser).state;
            let (is_sound, rest) = (state.failure().is_none(), input.part(start..input.end()));
            let can_take =
                &mut |kind| kind >= significant || (is_sound && state.can_take(kind, rest));
            let kinds = cursor.possible_kinds(so_far, can_take);
            let is_line_end = |kind| self.layout.is_some() && kind == kind::NEWLINE;
            is_hopeful = kinds.into_iter().any(|kind| is_line_end(kind) || can_take(kind))
                || (cursor.state.is_cut && self.run.language.tables.header().has_state == 1);
        }
        (self.lexer, self.hopeful) = (cursor.state, states.filter(|_| is_hopeful));
        is_hopeful
    }
}

/// Whether more text could make `text` valid, whose first error is `report`. The lexer has read to its
/// end in vain if it `is_cut`.
pub fn incomplete(run: &Run, text: Text<'_, '_>, report: &Report, is_cut: bool) -> Incomplete {
    let (tables, end) = (&run.language.tables, text.offset() + text.input.end());
    let rest = end.saturating_sub(report.place.span.end);
    // Layout adds a line end only at the end of input, and other tokens for the next one, which may be the last.
    let is_layouts = report.place.span.is_empty();
    let looks_ahead = is_layouts || tables.peeks.count() + run.language.guards.len() > 0;
    let is_near_end = rest == 0
        || (is_layouts && report.found == Some(kind::NEWLINE))
        || (looks_ahead
            && text.input.rest(text.input.end() - rest).trim_ascii().len() < MOST_PEEKED);
    let is_own_text = text.tokens.is_none() || text.origin.is_some();
    match report.kind {
        ErrorKind::UnexpectedToken if report.found == Some(kind::END) => Incomplete::Known(true),
        ErrorKind::UnexpectedToken | ErrorKind::InvalidText
            if is_own_text && (is_cut || is_near_end) =>
        {
            Incomplete::Unknown(Box::new((*run, Held::new(text.input).into_owned())))
        }
        _ => Incomplete::Known(false),
    }
}

/// Settles [`incomplete`] for a text that has the character `before` it.
pub fn is_incomplete(incomplete: &Incomplete, before: Option<char>) -> bool {
    match incomplete {
        Incomplete::Known(answer) => *answer,
        Incomplete::Unknown(kept) => can_go_on(&kept.0, Input { before, ..kept.1.input() }),
    }
}

/// Parses as if more could come. Where a token that reaches the end leads nowhere, the one that is
/// there without more input is taken, and so on.
#[cold]
fn can_go_on(run: &Run, input: Input<'_>) -> bool {
    let mut finder =
        Finder::new(run, &State::in_mode(run.language.tables.start_modes.get(run.start)));
    let partial = Input { arrival: Arrival::Partial, ..input };
    finder.parser.seeks_ends = false;
    while finder.parser.state.failure().is_none() {
        if finder.step(partial).is_none() {
            if finder.may_go_on(partial, false) {
                return true;
            }
            finder.step(Input { arrival: Arrival::Ended, ..input });
        }
    }
    false
}
