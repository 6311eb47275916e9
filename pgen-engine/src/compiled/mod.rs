//! What the functions of a compiled parser call. The generator's `compiled` stage says what they
//! are.
//!
//! They do what is common, and leave the rest to the engine, which is always right:
//!
//! | Module | Job |
//! |---|---|
//! | `scan` | Helps to find a token, and has the cursor find a hard one. |
//! | `runs` | Passes over a run of bytes, a block at a time. |
//! | `handover` | Has the driver make a decision, or parse a node, on the stack that it would have. |
//! | `replay` | Finds a prefix without running its actions, and then runs them without lexing again. |
//! | `target` | Where the moves go: to a tree, or to the actions. |
//!
//! On a wrong input the functions only stop. The tables then find the error.

mod handover;
mod replay;
mod runs;
mod scan;
mod target;

use alloc::boxed::Box;
use core::ops::Range;

use pgen_tables::COMPILED_FRAMES;

use crate::actions::{Deep, Failed, Failure, Gauge, Level};
use crate::driver::{Mark, test};
use crate::input::{Encoding, Input};
use crate::lexer::{MAX_INPUT, Modes, State};
use crate::run::{Run, Text};
use handover::Handover;
pub use handover::Node;
pub use replay::{CompiledRecorder, Recorder, Replay};
pub use runs::{ByteRange, among};
pub use scan::{Keywords, NO, TABLES};
pub use target::{Target, Values};

/// How many frames deep the functions call each other, and how many bytes of the native stack they
/// may have taken by then. The driver parses what is deeper, and does not recurse.
const MOST_FRAMES: usize = 64;
const MOST_STACK: usize = 80 * 1024;

/// The state of a compiled parser.
pub struct Descent<'r, 'i> {
    pub text: Input<'i>,
    /// The number of its bytes, which an unoptimised build reads faster as a field.
    pub length: usize,
    /// Where it starts in its stream.
    offset: usize,
    /// Where the next token starts, past any trivia, and where it ends once it has been found.
    pub at: usize,
    pub end: usize,
    /// Where the last token that has been taken ends.
    last: usize,
    /// The same for the last one that has text, once the end of input has been taken.
    last_with_text: usize,
    /// The column of the node that a function has returned, if its caller has to know.
    pub column: u16,
    /// The token that the empty nodes before it lead.
    leads_at: Option<usize>,
    /// The resumes of the frames.
    resumes: [u16; MOST_FRAMES + COMPILED_FRAMES],
    /// The limits of the calls, in frames and as an address.
    most_frames: usize,
    stack_base: usize,
    is_deep: bool,
    /// How many tokens have been taken, and the kind of the last, if the grammar has forks.
    taken: u64,
    last_kind: u16,
    /// Whether the driver has made choices for decisions that are yet to come.
    pub is_replaying: bool,
    /// The deepest value since the start of the top frame.
    deepest: Deep,
    gauge: Gauge,
    /// These are the cursor's fields of the same names. Its others are made when it is first lent.
    modes: Modes,
    reach: usize,
    is_cut: bool,
    lexer: Option<Box<State>>,
    run: &'r Run,
    handover: Option<Box<Handover>>,
    /// Why an action has stopped the parse.
    pub failure: Option<Failed>,
}

/// Where a frame starts.
#[derive(Clone, Copy)]
pub struct Start {
    pub offset: usize,
    pub mark: Mark,
    /// The deepest value before it, in the frame below.
    outer: Deep,
}

/// What a function returns if the input is wrong, or a call has failed. The compiler then lays the valid ways
/// out together. A `?` would be slower in a debug build.
#[cold]
#[inline]
pub fn stop<T>() -> Option<T> {
    None
}

/// About where the native stack has come to.
#[inline(always)]
fn stack_address() -> usize {
    let local = 0_u8;
    (&raw const local).addr()
}

// In a debug build each inlined call would add to its caller's frame, and so fewer frames would fit.
impl<'r, 'i> Descent<'r, 'i> {
    /// Whether a compiled parser can do this parse. It must come to its own limit of depth before
    /// the input comes to that of the parse, which only the driver checks.
    #[inline]
    pub fn suits(run: &Run, text: &Input<'_>) -> bool {
        run.may_compile && text.end() <= MAX_INPUT && run.max_depth as usize > COMPILED_FRAMES
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(run: &'r Run, text: Text<'_, 'i>) -> Self {
        Descent {
            text: text.input,
            length: text.input.end(),
            offset: text.offset(),
            at: 0,
            end: 0,
            last: 0,
            last_with_text: usize::MAX,
            column: 0,
            leads_at: None,
            resumes: [0; MOST_FRAMES + COMPILED_FRAMES],
            most_frames: MOST_FRAMES.min((run.max_depth as usize).saturating_sub(COMPILED_FRAMES)),
            stack_base: stack_address(),
            is_deep: false,
            taken: 0,
            last_kind: 0,
            is_replaying: false,
            deepest: Deep::default(),
            gauge: Gauge::new(run.max_depth),
            modes: Modes::default(),
            reach: 0,
            is_cut: false,
            lexer: None,
            run,
            handover: None,
            failure: None,
        }
    }

    /// Starts in `mode`, and passes over a byte order mark, which is trivia of the kind `trivia`.
    #[inline]
    pub fn begin(&mut self, target: &mut impl Target, mode: u16, trivia: u16) {
        debug_assert!(Descent::suits(self.run, &self.text));
        self.modes.current = mode;
        if let Some(length) = self.text.byte_order_mark(0) {
            self.end = length;
            self.pass(target, trivia);
        }
    }

    /// Whether the input is valid, now that the functions have come to its end.
    #[inline]
    pub fn is_valid(&self) -> bool {
        let significant = self.run.language.tables.header().significant;
        self.modes.open_trivia(significant).is_none()
            && self.handover.as_ref().is_none_or(|it| it.driver.doomed_at.is_none())
    }

    /// Takes the token that has been found, with this role if that is known, and gives its start.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn shift(&mut self, target: &mut impl Target, kind: u16, role: u16) -> usize {
        // The compiler would load a field again after the target has written to its list.
        let (start, end) = (self.at, self.end);
        target.token(kind, role, start..end);
        (self.at, self.last) = (end, end);
        start
    }

    /// Must be called before the end of input is taken.
    pub fn keep_gap(&mut self) {
        debug_assert!(self.at == self.length && self.end == self.length);
        self.last_with_text = self.gap_start();
    }

    /// Must be called for each token that is taken, if the grammar has forks.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn count(&mut self, kind: u16) {
        (self.taken, self.last_kind) = (self.taken + 1, kind);
    }

    /// Passes over the trivia that has been found.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pass(&mut self, target: &mut impl Target, kind: u16) {
        let end = self.end;
        target.trivia(kind, end);
        self.at = end;
    }

    /// Passes over the blank before `end`, if there is one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pass_blank(&mut self, target: &mut impl Target, kind: u16, end: usize) {
        if end > self.at {
            target.trivia(kind, end);
        }
        self.at = end;
    }

    /// Follows the last token, which has this kind and leaves or enters modes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn change_mode(&mut self, kind: u16, pop: u8, push: &[u16], significant: u16) {
        self.modes.change((kind, self.at), pop, push.iter().copied(), significant);
    }

    /// The gap before the next token.
    #[inline]
    pub fn gap(&self) -> u8 {
        test::of(&self.text.bytes[self.gap_start()..self.at])
    }

    #[inline]
    fn gap_start(&self) -> usize {
        let last = self.last.min(self.last_with_text);
        self.text.byte_order_mark(last).unwrap_or(last)
    }

    /// Where a function's own frame starts.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn start(&self, target: &impl Target) -> Start {
        Start { offset: self.at, mark: target.mark(), outer: Deep::NONE }
    }

    /// Pushes the frame with this number, which counts from 1.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn open<T: Target>(
        &mut self,
        target: &T,
        frame: usize,
        resume: u16,
        counts_depth: bool,
    ) -> Start {
        self.resumes[frame - 1] = resume;
        // What is replayed has been recorded within fewer frames.
        self.is_deep = !T::REPLAYS
            && (frame > self.most_frames)
                | (stack_address().abs_diff(self.stack_base) > MOST_STACK);
        let outer = if counts_depth { core::mem::take(&mut self.deepest) } else { Deep::NONE };
        Start { offset: self.at, mark: target.mark(), outer }
    }

    /// Pops a frame, if values count their depth.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn close(&mut self, start: Start) {
        self.deepest = self.deepest.max(start.outer);
    }

    /// Whether the driver has to parse the node in the frame that has been pushed last.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_deep(&self) -> bool {
        self.is_deep
    }

    /// Notes that the empty nodes before the next token lead a node that starts with it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn lead(&mut self) {
        self.leads_at = Some(self.at);
    }

    /// The span of a node that starts at `start`, and ends now.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn span(&self, start: usize) -> Range<usize> {
        match start <= self.last {
            true => start..self.last,
            false if self.leads_at == Some(start) => start..start,
            false => self.last..self.last,
        }
    }

    /// The same as an action sees it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn span_in_stream(&self, start: usize) -> Range<usize> {
        let span = self.span(start);
        self.offset + span.start..self.offset + span.end
    }

    /// The trivia between the last token and the one that starts at `start`.
    #[inline]
    pub fn trivia<Enc: Encoding>(&self, start: usize) -> &'i Enc::Text {
        Enc::text(&self.text, self.last..start)
    }

    /// The text from `start` to the end of the last token.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn text<Enc: Encoding>(&self, start: usize) -> &'i Enc::Text {
        Enc::text(&self.text, start..self.last)
    }

    /// Counts a node that starts at `start`, and says whether its value is within the limit.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn measure(&mut self, level: Level, start: usize) -> bool {
        let Some(own) = self.gauge.measure(level, start as u32, self.deepest) else {
            self.fail(start, self.gauge.failure());
            return false;
        };
        self.deepest = own;
        true
    }

    /// Notes the failure of the node that starts at `start`.
    #[cold]
    pub fn fail(&mut self, start: usize, failure: Failure) {
        self.failure = Some(Failed { failure, span: self.span(start) });
    }
}
