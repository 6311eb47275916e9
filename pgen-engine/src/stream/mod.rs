//! Cuts a prefix off a text, and one item after another off a stream.
//!
//! Both have the compiled parser find the item if it can, and else a [`Finder`]. What they give is an
//! [`Item`], from which a tree or a value is then built.

mod buffer;

use alloc::boxed::Box;
use alloc::format;

use crate::compiled::{CompiledRecorder, Recorder, Replay};
use crate::driver::Silent;
use crate::input::{Arrival, Input};
use crate::lexer::{Language, MAX_INPUT, State};
use crate::lines::Position;
use crate::prefix::{self, Finder, Outcome};
use crate::report::{ErrorKind, Incomplete, Report};
use crate::run::{Origin, Run, Text};
use crate::settings::{CompiledTree, Settings};
use crate::store::Store;
use buffer::Buffer;

/// The most bytes that an item may have, unless the user says otherwise.
pub const MAX_ITEM: usize = 16 << 20;

/// A prefix that the start rule derives. It has its tokens, or else a replay of them.
pub struct Item<'a, 's> {
    pub text: Text<'a, 's>,
    pub replay: Option<Replay<'a>>,
    pub settings: &'a Settings,
}

impl<'s> Item<'_, 's> {
    /// Its tree. A replay has no trivia, so without its tokens the text is lexed again.
    pub fn tree(&self, compiled: Option<CompiledTree>) -> Result<Store<'s>, Box<Report>> {
        let Item { text, settings, .. } = *self;
        let tree = settings.tree(text, compiled.filter(|_| text.tokens.is_none()));
        let mut store = tree.map_err(|refusal| settings.first_error(text, refusal))?;
        store.origin = text.position();
        Ok(store)
    }
}

/// Finds prefixes, and keeps their tokens.
#[derive(Clone)]
pub struct Cutter {
    settings: Settings,
    compiled: Option<CompiledRecorder>,
    /// Whether the prefix is wanted for a tree.
    is_for_tree: bool,
    recorder: Recorder,
    /// Where the input ended when the compiled parser first ran out of it. Most items are cut by one chunk's
    /// end at most, so it starts again once. To do so each time would take quadratic time.
    cut_at: Option<usize>,
    /// Set once the compiled parser has left the prefix at hand to it.
    finder: Option<Box<Finder>>,
    /// The modes and the value that the lexer starts with, unless they are those of any input's start.
    lexer: Option<State>,
}

/// Where a prefix ends, and how many of the finder's tokens it has unless it has been recorded.
type Found = (usize, Option<usize>);

impl Cutter {
    #[inline]
    pub fn new(
        settings: Settings,
        compiled: Option<CompiledRecorder>,
        is_for_tree: bool,
    ) -> Cutter {
        Cutter {
            settings,
            compiled,
            is_for_tree,
            recorder: Recorder::default(),
            cut_at: None,
            finder: None,
            lexer: None,
        }
    }

    /// The longest prefix of all of `input`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn prefix<'s>(&mut self, input: Input<'s>) -> Result<Item<'_, 's>, Box<Report>> {
        let origin = &Position::START;
        if input.end() > MAX_INPUT {
            // The prefix may well be short.
            let window = Input {
                arrival: Arrival::Partial,
                ..input.until(input.boundary_before(MAX_INPUT))
            };
            let found = self.find(window, false).map_err(|()| self.error(window, origin))?;
            return Ok(self.item(found.ok_or_else(Report::too_large)?, input, origin));
        }
        let found = self.find(input, false).map_err(|()| self.error(input, origin))?;
        Ok(self.item(found.expect("a whole input is not waited for"), input, origin))
    }

    /// Reads on in `input`, unless no prefix is derived. It `is_broken` if an error comes after it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn find(&mut self, input: Input<'_>, is_broken: bool) -> Result<Option<Found>, ()> {
        // Cut off from what follows, a text is lexed the same only if no token looks past its own end.
        let Language { tables, scans, .. } = self.settings.run.language;
        let is_lexed_alike = tables.peeks.count() + tables.separate.count() + scans.len() == 0;
        let is_fresh = self.finder.is_none() && self.lexer.is_none();
        if is_fresh && input.is_partial() && self.cut_at == Some(input.end()) {
            return Ok(None);
        } else if let Some(compiled) = self.compiled
            && is_fresh
            && (is_lexed_alike || !self.is_for_tree)
        {
            if let Some(end) = self.recorder.record(&self.settings.run, input, compiled) {
                return Ok(Some((end, None)));
            } else if input.is_partial()
                && self.cut_at.is_none()
                && self.recorder.has_run_out(input)
            {
                self.cut_at = Some(input.end());
                return Ok(None);
            }
        }
        match self.find_slowly(input, is_broken) {
            Outcome::Waiting => Ok(None),
            Outcome::Refused => Err(()),
            Outcome::Found(count) => {
                let last = self.finder.as_ref().and_then(|finder| finder.tokens[..count].last());
                Ok(Some((last.map_or(0, |it| it.end as usize), Some(count))))
            }
        }
    }

    #[inline(never)]
    fn find_slowly(&mut self, input: Input<'_>, is_broken: bool) -> Outcome {
        let (run, lexer) = (&self.settings.run, &self.lexer);
        let new = || Box::new(Finder::new(run, lexer.as_ref().unwrap_or(&first_state(run))));
        let finder = self.finder.get_or_insert_with(new);
        finder.is_broken = is_broken;
        finder.advance(input)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn item<'a, 's>(
        &'a mut self,
        (end, count): Found,
        input: Input<'s>,
        origin: &'a dyn Origin,
    ) -> Item<'a, 's> {
        let tokens = self.finder.as_ref().zip(count).map(|(finder, count)| &finder.tokens[..count]);
        let replay = tokens.is_none().then(|| self.recorder.replay(end));
        Item {
            text: Text { input: input.until(end), tokens, origin: Some(origin) },
            replay,
            settings: &self.settings,
        }
    }

    /// The error in the finder's tokens. It depends on nothing after them.
    #[cold]
    fn error(&self, input: Input<'_>, origin: &dyn Origin) -> Box<Report> {
        let tokens = self.finder.as_ref().map_or(&[][..], |finder| &finder.tokens);
        let end = tokens.last().map_or(0, |last| last.end as usize);
        let text = Text { input: input.until(end), tokens: Some(tokens), origin: Some(origin) };
        let mut report = match self.settings.run.stream(text, &mut Silent::default()) {
            Err(refusal) => self.settings.first_error(text, refusal),
            Ok(_) => {
                let message =
                    "the input can be read in too many ways to find where its prefix ends";
                Report::at(ErrorKind::TooComplex, text, end..end, message).into()
            }
        };
        let whole = Text { input, ..text };
        let incomplete = || prefix::incomplete(&self.settings.run, whole, &report, true);
        let is_incomplete =
            !input.is_partial() && prefix::is_incomplete(&incomplete(), input.before);
        report.incomplete = Incomplete::Known(is_incomplete);
        report
    }

    /// Makes it ready for the next item, which starts with the modes and the value after the last one
    /// if it `follows` that.
    #[inline]
    fn restart(&mut self, follows: bool) {
        self.cut_at = None;
        let Some(finder) = self.finder.take().filter(|_| follows) else { return };
        let (run, lexer) = (&self.settings.run, finder.after_prefix);
        let is_fresh =
            lexer.modes == first_state(run).modes && run.language.tables.header().has_state == 0;
        self.lexer = (!is_fresh).then_some(lexer);
    }
}

fn first_state(run: &Run) -> State {
    State::in_mode(run.language.tables.start_modes.get(run.start))
}

#[derive(Clone)]
pub struct Stream {
    cutter: Cutter,
    buffer: Buffer,
    pub max_item: usize,
    has_ended: bool,
    /// The next item, or its error, once that is known.
    next: Option<Result<Found, Box<Report>>>,
    /// How long the item is that has been given out, and is still in the buffer.
    given: Option<usize>,
    skipping: Option<Skip>,
}

/// What is to be passed over, as far as it has yet to come.
#[derive(Clone, Copy)]
pub enum Skip {
    Bytes(usize),
    Past(u8),
}

impl Stream {
    pub fn new(settings: Settings, compiled: Option<CompiledRecorder>) -> Stream {
        let buffer = Buffer::new(settings.run.language.tables.header().is_bytes == 0);
        let (has_ended, next, given, skipping) = Default::default();
        Stream {
            cutter: Cutter::new(settings, compiled, false),
            buffer,
            max_item: MAX_ITEM,
            has_ended,
            next,
            given,
            skipping,
        }
    }

    pub fn feed(&mut self, chunk: &[u8]) {
        if !self.has_ended {
            self.release();
            self.buffer.feed(chunk);
            self.skip_on();
        }
    }

    pub fn finish(&mut self) {
        self.has_ended = true;
        self.skip_on();
    }

    pub fn has_ended(&self) -> bool {
        self.has_ended
    }

    /// What has come after the last item.
    pub fn rest(&self) -> Input<'_> {
        let rest = self.buffer.rest();
        rest.part(self.given.unwrap_or(0)..rest.end())
    }

    pub fn offset(&self) -> usize {
        self.buffer.offset() + self.given.unwrap_or(0)
    }

    #[inline]
    fn release(&mut self) {
        if let Some(length) = self.given.take() {
            self.buffer.take(length);
            self.cutter.restart(true);
        }
    }

    pub fn skip(&mut self, skip: Skip) {
        self.release();
        self.cutter.restart(false);
        self.next = None;
        self.skipping = Some(match (self.skipping, skip) {
            (Some(Skip::Bytes(left)), Skip::Bytes(more)) => Skip::Bytes(left.saturating_add(more)),
            _ => skip,
        });
        self.skip_on();
    }

    fn skip_on(&mut self) {
        while let Some(skip) = self.skipping {
            let rest = self.buffer.rest();
            let wanted = match skip {
                Skip::Bytes(count) => count,
                Skip::Past(last) => {
                    rest.bytes.iter().position(|&it| it == last).map_or(usize::MAX, |at| at + 1)
                }
            };
            let (is_done, length) = (
                wanted <= rest.end(),
                (wanted..rest.end()).find(|&it| rest.is_boundary(it)).unwrap_or(rest.end()),
            );
            self.buffer.take(length);
            let invalid = if is_done { 0 } else { self.buffer.take_invalid(self.has_ended) };
            self.skipping = match skip {
                _ if is_done => None,
                Skip::Bytes(count) => Some(Skip::Bytes(count.saturating_sub(length + invalid))),
                Skip::Past(_) => Some(skip),
            };
            if invalid == 0 {
                return;
            }
        }
    }

    /// Whether the next item, or an error, is known.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_ready(&mut self) -> bool {
        self.release();
        if self.next.is_none() && self.skipping.is_none() {
            self.next = self.find().transpose();
        }
        self.next.is_some()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn find(&mut self) -> Result<Option<Found>, Box<Report>> {
        let (mut input, limit) = (self.buffer.rest(), self.max_item.min(MAX_INPUT));
        let is_too_long = input.end() > limit;
        let is_broken = !is_too_long && self.buffer.invalid(self.has_ended).is_some();
        if is_too_long {
            input = input.until(input.boundary_before(limit));
        }
        input.arrival = if (self.has_ended && !is_too_long) || is_broken {
            Arrival::Ended
        } else {
            Arrival::Partial
        };
        if input.end() == 0 && !is_broken && !is_too_long {
            return Ok(None);
        }
        match self.cutter.find(input, is_broken) {
            Ok(Some(found @ (1.., _))) => Ok(Some(found)),
            Ok(None) if !is_too_long => Ok(None),
            Ok(None) => self.error(input, true, is_broken).map_or(Ok(None), Err),
            _ => self.error(input, false, is_broken).map_or(Ok(None), Err),
        }
    }

    /// Why `input` has no item, unless it is the trivia at the end.
    #[cold]
    fn error(&self, input: Input<'_>, is_too_long: bool, is_broken: bool) -> Option<Box<Report>> {
        let text = Text { input, tokens: None, origin: Some(&self.buffer) };
        if is_too_long {
            let message = format!(
                "this item is larger than the stream's limit of {} bytes",
                self.max_item.min(MAX_INPUT)
            );
            return Some(Report::at(ErrorKind::TooLarge, text, 0..input.end(), &message).into());
        }
        let is_blank =
            self.cutter.finder.as_ref().is_some_and(|it| it.is_blank()) && !input.is_partial();
        let report = (!is_blank).then(|| self.cutter.error(input, &self.buffer));
        // An error that only the end has caused is one of the bytes that come there.
        let invalid = self.buffer.invalid(self.has_ended).filter(|_| is_broken);
        match invalid.filter(|_| {
            report.as_ref().is_none_or(|it| {
                matches!(it.incomplete, Incomplete::Known(true)) || it.kind == ErrorKind::TooComplex
            })
        }) {
            Some(bytes) => {
                let message = format!("`{}` is not UTF-8", bytes.escape_ascii());
                Some(
                    Report::at(
                        ErrorKind::InvalidText,
                        text,
                        input.end()..input.end() + bytes.len(),
                        &message,
                    )
                    .into(),
                )
            }
            None => report,
        }
    }

    /// The next item, if it has come.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next_item(&mut self, is_for_tree: bool) -> Result<Option<Item<'_, '_>>, Box<Report>> {
        if core::mem::replace(&mut self.cutter.is_for_tree, is_for_tree) != is_for_tree {
            self.next.take_if(|next| matches!(next, Ok((_, None))));
        }
        self.release();
        let found = match &self.next {
            Some(Ok(found)) => *found,
            Some(Err(report)) => return Err(report.clone()),
            None if self.skipping.is_some() => return Ok(None),
            None => match self.find() {
                Ok(Some(found)) => found,
                Ok(None) => return Ok(None),
                Err(report) => {
                    self.next = Some(Err(report.clone()));
                    return Err(report);
                }
            },
        };
        (self.next, self.given) = (None, Some(found.0));
        if is_for_tree {
            self.buffer.count_lines();
        }
        Ok(Some(self.cutter.item(found, self.buffer.rest(), &self.buffer)))
    }
}
