//! Reads the lexer's tokens, with layout applied afresh: a repair that adds or
//! removes a bracket changes which line ends count.

use alloc::vec::Vec;

use pgen_tables::kind;

use super::input::Input;
use super::repair::Insertion;
use crate::driver::{Driver, Feed, Gaps, Stop, ask};
use crate::lexer::{Emit, Layout, Origin, StoredToken, Terminal, TokenList};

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
}

/// The tokens of the tree, if the reader is the one that builds it.
pub(super) type Kept<'a> = Option<&'a mut TokenList>;

impl Reader {
    pub fn new(input: &Input<'_>) -> Reader {
        Reader {
            at: 0,
            layout: Layout::new(input.tables, input.text),
            terminals: Vec::new(),
            gaps: Gaps::new(input.tables, input.text),
        }
    }

    pub fn at_line_start(&self) -> bool {
        self.layout.as_ref().is_some_and(|layout| layout.at_line_start)
    }

    /// Reads one token. The end of input can be read again and again.
    pub fn read(&mut self, input: &Input<'_>, kept: Kept<'_>) {
        self.read_until(input, self.at + 1, kept);
    }

    /// Reads the tokens before `until`, but the end of input only if it is the next.
    pub fn read_until(&mut self, input: &Input<'_>, until: usize, kept: Kept<'_>) {
        let Reader { at, layout, terminals, .. } = self;
        let (tokens, first) = (input.tokens(*at..until), terminals.len());
        let out = &mut Out { input, at: *at, terminals, kept };
        match layout {
            layout if tokens.is_empty() => {
                layout.iter_mut().for_each(|layout| layout.finish(out));
                out.extend(&[input.token(*at)]);
            }
            None => out.extend(&tokens),
            Some(layout) => {
                // Layout changes the tokens that it is given.
                let mut room = [StoredToken::default(); BATCH];
                for batch in tokens.chunks(BATCH) {
                    let copy = &mut room[..batch.len()];
                    copy.copy_from_slice(batch);
                    layout.feed(input.tables, input.text, copy, out);
                }
            }
        }
        *at += tokens.len();
        self.note_gaps(input, first);
    }

    /// Gives the terminals from `first` on their gaps. One that a repair has made up has none.
    fn note_gaps(&mut self, input: &Input<'_>, first: usize) {
        let Some(gaps) = &mut self.gaps else { return };
        for terminal in self.terminals[first..].iter_mut().filter(|it| it.origin != Origin::REPAIR)
        {
            terminal.gap = gaps.next(input.text, terminal.kind, input.span_of(*terminal));
        }
    }

    /// Reads the trivia that comes next.
    pub fn read_trivia(&mut self, input: &Input<'_>, mut kept: Kept<'_>) {
        while input.is_trivia(self.at) {
            input.fuel.spend(1);
            self.read(input, kept.as_deref_mut());
        }
    }

    /// Passes over all tokens before `until`, so that the parser sees none of them.
    pub fn skip(&mut self, input: &Input<'_>, until: usize, mut kept: Kept<'_>) {
        while self.at < until {
            if input.is_line_end(self.at) && self.at_line_start() {
                self.read(input, kept.as_deref_mut());
                continue;
            }
            if let Some(kept) = &mut kept {
                kept.push_unlisted(StoredToken { role: 0, ..input.token(self.at) });
            }
            if let Some(gaps) = self.gaps.as_mut().filter(|_| !input.is_trivia(self.at)) {
                gaps.next(input.text, input.token(self.at).kind, input.span(self.at));
            }
            self.at += 1;
        }
    }

    /// Reads what a repair puts in, unless that is steps of a plan, which only a driver can make.
    pub fn insert(&mut self, input: &Input<'_>, insertion: Insertion, mut kept: Kept<'_>) {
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
        if let Some(layout) = &mut self.layout {
            if layout.at_line_start && token != kind::NEWLINE && has_text {
                layout.start_line(input.text, out);
            }
            layout.note_missing(input.tables, token);
        }
        out.add_without_text(token, Origin::REPAIR);
        if let Some(last) = out.kept.as_mut().and_then(|kept| kept.tokens.last_mut()) {
            last.kind |= StoredToken::MISSING;
        }
        self.note_gaps(input, first);
    }

    /// The answer to `question` at the terminal `at`. It reads on as far as that takes.
    pub fn ask(&self, input: &Input<'_>, question: u16, at: usize) -> bool {
        let (mut terminals, mut further, mut taken) = (self.terminals.iter().skip(at), None, 0);
        let next = &mut || {
            input.fuel.spend(1);
            let terminal = terminals.next().copied().unwrap_or_else(|| {
                let fresh = || Reader {
                    at: self.at,
                    layout: self.layout.clone(),
                    terminals: Vec::new(),
                    gaps: None,
                };
                let further = further.get_or_insert_with(fresh);
                while taken == further.terminals.len() {
                    further.read(input, None);
                }
                taken += 1;
                further.terminals[taken - 1]
            });
            Some((terminal.kind, input.span_of(terminal)))
        };
        ask(input.language, question, input.text, next)
    }
}

/// Feeds a driver that builds nothing the tokens before `until`. `run` is given the terminals that
/// are left, and counts those that the driver takes.
pub(super) struct Reading<'a, F> {
    input: &'a Input<'a>,
    reader: &'a mut Reader,
    start: usize,
    until: usize,
    run: F,
}

impl<'a, F> Reading<'a, F> {
    pub fn new<S>(input: &'a Input<'a>, reader: &'a mut Reader, until: usize, run: F) -> Self
    where
        F: FnMut(&mut Driver<S>, &[Terminal], &mut usize) -> Stop,
    {
        Reading { input, start: reader.at, reader, until, run }
    }
}

impl<S, F: FnMut(&mut Driver<S>, &[Terminal], &mut usize) -> Stop> Feed<S> for Reading<'_, F> {
    fn offer(&mut self, driver: &mut Driver<S>) -> Stop {
        let mut taken = 0;
        let stop = (self.run)(driver, &self.reader.terminals, &mut taken);
        self.reader.terminals.drain(..taken);
        stop
    }

    fn read(&mut self, _: &mut Driver<S>) -> bool {
        let at = self.reader.at;
        if at < self.until {
            let batch = (at - self.start).clamp(BATCHES[0], BATCHES[1]);
            self.reader.read_until(self.input, self.until.min(at + batch), None);
        }
        at < self.until
    }

    fn answer(&mut self, question: u16, ahead: usize) -> Option<bool> {
        Some(self.reader.ask(self.input, question, ahead))
    }

    fn accepts_any_tree(&mut self, _: &Driver<S>, stop: Stop) -> bool {
        stop == Stop::Ambiguous
    }
}

struct Out<'a, 'k> {
    input: &'a Input<'a>,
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
        for (at, token) in (self.at..).zip(tokens) {
            if token.kind < self.input.tables.header().significant {
                self.terminals.push(Terminal::new(token.kind, at));
            }
        }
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
