//! Reads the lexer's tokens, with layout applied afresh: a repair that adds or removes a bracket
//! changes which line ends count.
//!
//! If the tokens depend on the parser, a reader that has followed a repair has a cursor of its own,
//! and each of its terminals has the index of the listed token that it starts in.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use pgen_tables::kind;

use super::repair::Insertion;
use super::tokens::Tokens;
use crate::driver::{Driver, Feed, Gaps, Stack, Stop, ask};
use crate::lexer::{
    Cursor, Emit, Layout, Origin, State, StoredToken, Terminal, TokenList, list_terminals,
};

/// The most tokens that layout is given at once, and the least that room is made for.
const BATCH: usize = 32;
/// How many tokens a [`Reading`] reads at first, since most trials fail soon, and at the most.
const BATCHES: [usize; 2] = [16, 1024];

/// A place in the input. Its terminals have the indices of the lexer's tokens.
#[derive(Clone)]
pub(super) struct Reader {
    /// The next token to read.
    pub at: usize,
    pub layout: Option<Layout>,
    /// Read, but not yet taken by the parser.
    pub terminals: Vec<Terminal>,
    gaps: Option<Gaps>,
    steering: Option<Box<Steering>>,
}

/// What a reader keeps where the tokens depend on the parser.
#[derive(Clone, Default)]
struct Steering {
    /// Of this only the modes and the value count, until the reader `is_astray`.
    lexer: State,
    /// Whether it has followed a repair that the list of tokens knows nothing of.
    is_astray: bool,
    /// The spans of the latest terminals, of which those that have not been taken are the last. Only
    /// [`ask`] needs them.
    spans: Vec<[u32; 2]>,
}

/// The tokens of the tree, if the reader is the one that builds it.
pub(super) type Kept<'a> = Option<&'a mut TokenList>;

impl Reader {
    pub fn new(input: &Tokens<'_>) -> Reader {
        Reader {
            at: 0,
            layout: Layout::new(input.tables, &input.bytes),
            terminals: Vec::new(),
            gaps: Gaps::new(input.tables, &input.bytes, 0),
            steering: input.cut_count().map(|_| {
                Box::new(Steering {
                    lexer: State::in_mode(input.first_mode),
                    ..Steering::default()
                })
            }),
        }
    }

    pub fn at_line_start(&self) -> bool {
        self.layout.as_ref().is_some_and(|layout| layout.at_line_start)
    }

    /// What it costs to clone this.
    pub fn size(&self) -> usize {
        let modes = self.steering.as_ref().map_or(0, |it| it.lexer.modes.size() + it.spans.len());
        self.terminals.len() + modes + self.layout.as_ref().map_or(0, Layout::size)
    }

    /// Whether both will read the same from here on.
    pub fn is_like(&self, other: &Reader) -> bool {
        let [own, others] =
            [self, other].map(|it| it.steering.as_ref().map(|it| (it.lexer.at, &it.lexer.modes)));
        (self.at, &self.layout, own) == (other.at, &other.layout, others)
    }

    /// Reads some of the tokens before `until` for `driver`, but the end of input only if it is the
    /// next. That can be read again and again.
    #[inline]
    pub fn read(
        &mut self,
        input: &Tokens<'_>,
        until: usize,
        driver: &mut Driver<impl Stack>,
        kept: Kept<'_>,
    ) {
        if self.steering.is_none() {
            return self.follow(input, until, kept);
        }
        self.steer(input, until, kept, &mut |reader, kind, gap| {
            let mut terminals = core::mem::take(&mut reader.terminals);
            let known = terminals.len();
            let answer = driver.can_take(&mut terminals, kind, gap, &|question, terminals| {
                let first = known - terminals.len();
                let spans = (first..)
                    .zip(terminals)
                    .map(|(at, &it)| (it.kind, reader.span_of(input, it, known - at)));
                ask(input.language, question, &input.bytes, &mut { spans })
            });
            reader.terminals = terminals;
            answer
        });
    }

    /// `can_take` says whether a token of some kind and gap could come after a reader's terminals.
    fn steer(
        &mut self,
        input: &Tokens<'_>,
        until: usize,
        mut kept: Kept<'_>,
        can_take: &mut dyn FnMut(&mut Reader, u16, u8) -> bool,
    ) {
        let mut can_take = |reader: &mut Reader, start: usize, kind: u16| {
            // The token is significant, so the blocks that it opens or closes come before it.
            let Reader { at, layout, terminals, .. } = reader;
            if let Some(layout) = layout.as_mut().filter(|layout| layout.at_line_start) {
                let (first, kept) = (terminals.len(), kept.as_deref_mut());
                layout.start_line(&input.bytes, &mut Out { input, at: *at, terminals, kept });
                reader.note(input, first, Some(start..start));
            }
            let gap = reader.gaps.map_or(0, |gaps| gaps.before(&input.bytes, start));
            can_take(reader, kind, gap)
        };
        let Some(steering) = self.steering.as_mut().filter(|it| it.is_astray) else {
            if input.cut_count() == Some(self.at) {
                let start = self.at.checked_sub(1).map_or(0, |last| input.span(last).end);
                input.cut_more(self.at_line_start(), &mut |kind| can_take(self, start, kind));
            }
            return self.follow(input, until.min(input.cut_count().unwrap_or(until)), kept);
        };
        input.move_to(input.clamp(self.at), &mut steering.lexer);
        let mut cursor =
            Cursor::resume(input.language, input.bytes, core::mem::take(&mut steering.lexer));
        let (mut start, at_line_start, mut tokens) =
            (cursor.state.at, self.at_line_start(), Vec::new());
        let end = input.span(until.min(self.at + BATCHES[1])).start;
        let work = input.with_calls(&mut cursor, false, &mut |cursor| {
            let first = cursor.next_token(at_line_start, &mut |kind| can_take(self, start, kind));
            tokens.reserve(4 * BATCH);
            tokens.push(first);
            if first.kind != kind::END && cursor.state.at < end {
                cursor.fill(end, &mut tokens);
            }
        });
        for token in tokens {
            let (first, end) = (self.terminals.len(), token.end as usize);
            if self.layout.is_some() {
                self.apply_layout(input, &[token][..usize::from(token.kind != kind::END)], None);
            } else if token.kind < input.tables.header().significant {
                self.terminals.push(Terminal::new(token.kind, self.at));
            }
            self.note(input, first, Some(start..end));
            while let listed = input.token(self.at)
                && listed.end <= token.end
                && listed.kind != kind::END
            {
                self.at += 1;
            }
            start = end;
        }
        input.fuel.spend(work / 8);
        self.steering.iter_mut().for_each(|it| it.lexer = core::mem::take(&mut cursor.state));
    }

    /// Reads the listed tokens before `until`, whatever they have been cut for.
    fn follow(&mut self, input: &Tokens<'_>, until: usize, kept: Kept<'_>) {
        let (tokens, first) = (input.tokens(self.at..until), self.terminals.len());
        self.apply_layout(input, &tokens, kept);
        if let Some((steering, last)) = self.steering.as_mut().zip(tokens.last()) {
            let changers = tokens.iter().take_while(|_| input.tables.mode_changes.count() > 0);
            changers.for_each(|token| steering.lexer.modes.pass(input.tables, token.kind, 0));
            input.replay_calls(&mut steering.lexer, input.span(self.at).start..last.end as usize);
        }
        self.at += tokens.len();
        drop(tokens);
        self.note(input, first, None);
    }

    /// Lists the terminals of `tokens`, or those at the end of input if there are none.
    fn apply_layout(&mut self, input: &Tokens<'_>, tokens: &[StoredToken], kept: Kept<'_>) {
        let out = &mut Out { input, at: self.at, terminals: &mut self.terminals, kept };
        match &mut self.layout {
            layout if tokens.is_empty() => {
                layout.iter_mut().for_each(|layout| layout.finish(out));
                out.extend(&[StoredToken::new(kind::END, input.span(self.at).end)]);
            }
            None => out.extend(tokens),
            Some(layout) => {
                // Layout changes the tokens that it is given.
                let mut room = [StoredToken::default(); BATCH];
                for batch in tokens.chunks(BATCH) {
                    let copy = &mut room[..batch.len()];
                    copy.copy_from_slice(batch);
                    layout.feed(input.tables, &input.bytes, copy, out);
                }
            }
        }
    }

    /// Gives the terminals from `first` on their gaps, and notes their spans. They have come with a
    /// token that has the span `own`, unless they have come with listed ones.
    fn note(&mut self, input: &Tokens<'_>, first: usize, own: Option<Range<usize>>) {
        let asks = !input.language.guards.is_empty() || input.tables.spellings.count() > 0;
        let mut spans = self.steering.as_deref_mut().filter(|_| asks).map(|it| &mut it.spans);
        if let Some(spans) = &mut spans {
            spans.drain(..spans.len() - first);
        } else if self.gaps.is_none() {
            return;
        }
        let Some(last) = self.terminals[first..].last() else { return };
        let listed = own.is_none().then(|| input.spans_until(last.index as usize));
        for terminal in &mut self.terminals[first..] {
            let span = match own.clone() {
                Some(span) if terminal.origin == Origin::LEXER => span,
                Some(span) => span.start..span.start,
                None => listed.as_ref().map_or(0..0, |span_of| span_of(*terminal)),
            };
            spans.iter_mut().for_each(|spans| spans.push([span.start as u32, span.end as u32]));
            // A token that a repair has made up has no gap.
            if let Some(gaps) = self.gaps.as_mut().filter(|_| terminal.origin != Origin::REPAIR) {
                terminal.gap = gaps.next(&input.bytes, terminal.kind, span);
            }
        }
    }

    /// The span of `terminal`, which is the first of the last `count` that have been read.
    fn span_of(&self, input: &Tokens<'_>, terminal: Terminal, count: usize) -> Range<usize> {
        match self.steering.as_deref() {
            Some(Steering { spans, .. }) => {
                let [start, end] = spans[spans.len() - count];
                start as usize..end as usize
            }
            None => input.span_of(terminal),
        }
    }

    /// Reads the trivia that comes next.
    pub fn read_trivia(&mut self, input: &Tokens<'_>, mut kept: Kept<'_>) {
        while input.is_trivia(self.at) {
            input.fuel.spend(1);
            self.follow(input, self.at + 1, kept.as_deref_mut());
        }
    }

    /// Keeps up with a token that a repair has given the parser.
    pub fn note_missing(&mut self, input: &Tokens<'_>, token: u16) {
        self.layout.iter_mut().for_each(|layout| layout.note_missing(input.tables, token));
        if let Some(steering) = &mut self.steering {
            steering.lexer.modes.pass(input.tables, token, 0);
            steering.is_astray = true;
        }
    }

    /// Has the rest of the list cut for this reader, whose repair has won.
    pub fn lead(&mut self, input: &Tokens<'_>) {
        if let Some(steering) = &mut self.steering {
            steering.is_astray = false;
            input.cut_afresh(self.at, &steering.lexer);
        }
    }

    /// Passes over all tokens before `until`, so that the parser sees none of them.
    pub fn skip(&mut self, input: &Tokens<'_>, until: usize, mut kept: Kept<'_>) {
        self.steering.iter_mut().for_each(|steering| steering.is_astray = true);
        while self.at < until {
            if (input.is_line_end(self.at) && self.at_line_start())
                || (self.steering.is_some() && input.is_trivia(self.at))
            {
                self.follow(input, self.at + 1, kept.as_deref_mut());
                continue;
            }
            if let Some(kept) = &mut kept {
                kept.push_unlisted(StoredToken { role: 0, ..input.token(self.at) });
            }
            if let Some(gaps) = self.gaps.as_mut().filter(|_| !input.is_trivia(self.at)) {
                gaps.next(&input.bytes, input.token(self.at).kind, input.span(self.at));
            }
            self.at += 1;
        }
    }

    /// Reads what a repair puts in, unless that is steps of a plan, which only a driver can make.
    pub fn insert(&mut self, input: &Tokens<'_>, insertion: Insertion, mut kept: Kept<'_>) {
        match (insertion, &mut self.layout) {
            (Insertion::First(_, indentation), Some(layout)) => layout.given = Some(indentation),
            (Insertion::Leniency(leniency), Some(layout)) => layout.leniency = Some(leniency),
            _ => {}
        }
        let Some(token) = insertion.token() else { return };
        // The last line has an indentation only if it has any text.
        let has_text = !input.is_end(self.at) || input.gap_before(self.at) < self.at;
        // A line's first token stands after its trivia, which has a say in how it is indented.
        if self.at_line_start() {
            self.read_trivia(input, kept.as_deref_mut());
        }
        let first = self.terminals.len();
        let out = &mut Out { input, at: self.at, terminals: &mut self.terminals, kept };
        if let Some(layout) = self.layout.as_mut().filter(|layout| layout.at_line_start)
            && token != kind::NEWLINE
            && has_text
        {
            layout.start_line(&input.bytes, out);
        }
        out.add_without_text(token, Origin::REPAIR);
        if let Some(last) = out.kept.as_mut().and_then(|kept| kept.tokens.last_mut()) {
            last.kind |= StoredToken::MISSING;
        }
        self.note_missing(input, token);
        self.note(input, first, None);
    }

    /// Reads a made-up token as if it had been typed at `start`, after the trivia that comes next.
    pub fn insert_at(&mut self, input: &Tokens<'_>, (kind, start): (u16, usize), kept: Kept<'_>) {
        self.insert(input, Insertion::Token(kind), kept);
        if let Some((gaps, last)) = self.gaps.zip(self.terminals.last_mut()) {
            last.gap = gaps.before(&input.bytes, start);
        }
    }

    /// The answer to `question` at the terminal `at`. If the tokens depend on the parser, there may
    /// be none until more are read, unless reading stops at `until`. Else it reads on by itself.
    pub fn ask(&self, input: &Tokens<'_>, question: u16, at: usize, until: usize) -> Option<bool> {
        let own = (at..).zip(self.terminals.iter().skip(at));
        let own =
            own.map(|(at, &it)| (it.kind, self.span_of(input, it, self.terminals.len() - at)));
        let (mut further, reads_on) = (None, self.steering.is_none() || self.at >= until);
        let later = (0..).take_while(|_| reads_on).map(|at| {
            let fresh = || Reader {
                at: self.at,
                layout: self.layout.clone(),
                terminals: Vec::new(),
                gaps: None,
                steering: None,
            };
            let further = further.get_or_insert_with(fresh);
            while at == further.terminals.len() {
                further.follow(input, further.at + 1, None);
            }
            (further.terminals[at].kind, input.span_of(further.terminals[at]))
        });
        ask(
            input.language,
            question,
            &input.bytes,
            &mut own.chain(later).inspect(|_| input.fuel.spend(1)),
        )
    }
}

/// Feeds a driver that builds nothing the tokens before `until`. `run` is given the terminals that
/// are left, and counts those that the driver takes.
pub(super) struct Reading<'a, F> {
    input: &'a Tokens<'a>,
    reader: &'a mut Reader,
    start: usize,
    until: usize,
    run: F,
}

impl<'a, F> Reading<'a, F> {
    pub fn new<S>(input: &'a Tokens<'a>, reader: &'a mut Reader, until: usize, run: F) -> Self
    where
        F: FnMut(&mut Driver<S>, &[Terminal], &mut usize) -> Stop,
    {
        Reading { input, start: reader.at, reader, until, run }
    }
}

impl<S: Stack, F: FnMut(&mut Driver<S>, &[Terminal], &mut usize) -> Stop> Feed<S>
    for Reading<'_, F>
{
    fn offer(&mut self, driver: &mut Driver<S>) -> Stop {
        let mut taken = 0;
        let stop = (self.run)(driver, &self.reader.terminals, &mut taken);
        self.reader.terminals.drain(..taken);
        stop
    }

    fn read(&mut self, driver: &mut Driver<S>) -> bool {
        let at = self.reader.at;
        if at < self.until {
            let batch = (at - self.start).clamp(BATCHES[0], BATCHES[1]);
            self.reader.read(self.input, self.until.min(at + batch), driver, None);
        }
        at < self.until
    }

    fn answer(&mut self, question: u16, ahead: usize) -> Option<bool> {
        self.reader.ask(self.input, question, ahead, self.until)
    }

    fn accepts_any_tree(&mut self, _: &Driver<S>, stop: Stop) -> bool {
        stop == Stop::Ambiguous
    }
}

struct Out<'a, 'k> {
    input: &'a Tokens<'a>,
    /// The index of the next token.
    at: usize,
    terminals: &'a mut Vec<Terminal>,
    kept: Kept<'k>,
}

impl Out<'_, '_> {
    /// Lists a token that has no text, and comes with the one at `at`.
    fn add_without_text(&mut self, kind: u16, origin: Origin) {
        self.terminals.push(Terminal { origin, ..Terminal::new(kind, self.at) });
        if let Some(kept) = &mut self.kept {
            kept.push_empty(StoredToken::new(kind, 0));
            kept.list_terminals();
        }
    }
}

impl Emit for Out<'_, '_> {
    fn extend(&mut self, tokens: &[StoredToken]) {
        self.terminals.reserve(tokens.len().max(BATCH));
        list_terminals(tokens, self.at, self.input.tables.header().significant, self.terminals);
        self.at += tokens.len();
        if let Some(kept) = &mut self.kept {
            kept.tokens.extend(tokens.iter().map(|&token| StoredToken { role: 0, ..token }));
        }
    }

    fn push_empty(&mut self, token: StoredToken) {
        self.add_without_text(token.kind, Origin::layout(token));
    }

    fn close(&mut self, kind: u16, count: usize) {
        let origin = Origin::layout(StoredToken::new(kind, 0));
        let length = self.terminals.len() + count;
        self.terminals.resize(length, Terminal { origin, ..Terminal::new(kind, self.at) });
        if let Some(kept) = &mut self.kept {
            kept.close(kind, count);
        }
    }
}
