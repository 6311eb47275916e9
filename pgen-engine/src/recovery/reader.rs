//! Reads the lexer's tokens, with layout applied afresh: a repair that adds or
//! removes a bracket changes which line ends count.

use alloc::vec::Vec;

use pgen_tables::kind;

use super::input::{ADDED, Input, MADE_UP};
use crate::driver::{Driver, Gaps, Stack, ask};
use crate::lexer::{Emit, Layout, StoredToken, Terminal, TokenList};

/// The most tokens that layout is given at once, and the least that room is made for.
const BATCH: usize = 32;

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
        let Reader { at, layout, terminals, gaps } = self;
        let tokens = input.tokens(*at..until);
        let out = &mut Out { input, at: *at, terminals, gaps, kept };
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

    /// Reads a token that is not there.
    pub fn insert(&mut self, input: &Input<'_>, token: u16, mut kept: Kept<'_>) {
        // The last line has an indentation only if it has any text.
        let has_text = !input.is_end(self.at) || input.gap_before(self.at) < self.at;
        // A line's first token stands after its trivia, which has a say in how it is indented.
        if self.at_line_start() {
            self.read_trivia(input, kept.as_deref_mut());
        }
        let out = &mut Out {
            input,
            at: self.at,
            terminals: &mut self.terminals,
            gaps: &mut self.gaps,
            kept,
        };
        if let Some(layout) = &mut self.layout {
            if layout.at_line_start && token != kind::NEWLINE && has_text {
                layout.start_line(input.text, out);
            }
            layout.note_missing(input.tables, token);
        }
        out.push_empty(StoredToken { end: 0, kind: token, role: MADE_UP });
    }

    /// Gives `driver`, which stands at the terminal `next`, the answer that it has stopped for.
    pub fn answer<S: Stack>(
        &self,
        input: &Input<'_>,
        driver: &mut Driver<S>,
        guard: u16,
        next: usize,
    ) {
        let at = (next + driver.ahead()).min(self.terminals.len());
        driver.answer(guard, self.ask(input, guard, &self.terminals[at..]));
    }

    /// What a `#[when]` function says of `terminals`, which end where this reader stands.
    pub fn ask(&self, input: &Input<'_>, guard: u16, terminals: &[Terminal]) -> bool {
        let (mut terminals, mut further, mut taken) = (terminals.iter(), None, 0);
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
        ask(input.language, guard, input.text, next)
    }
}

struct Out<'a, 'k> {
    input: &'a Input<'a>,
    /// The index of the next token.
    at: usize,
    terminals: &'a mut Vec<Terminal>,
    gaps: &'a mut Option<Gaps>,
    kept: Kept<'k>,
}

impl Out<'_, '_> {
    /// Lists a significant token, which is or comes with the one at `at`.
    #[inline(always)]
    fn add_terminal(&mut self, token: StoredToken, at: usize) {
        let terminal = Terminal { fault: token.role, ..Terminal::new(token.kind, at) };
        let fault = if self.gaps.is_some() { self.gap_or_fault(terminal) } else { terminal.fault };
        self.terminals.push(Terminal { fault, ..terminal });
    }

    #[inline(never)]
    fn gap_or_fault(&mut self, terminal: Terminal) -> u16 {
        let gaps = self.gaps.as_mut().filter(|_| terminal.fault < ADDED);
        let gap =
            gaps.map(|it| it.next(self.input.text, terminal.kind, self.input.span_of(terminal)));
        gap.filter(|_| terminal.kind != kind::INVALID).unwrap_or(terminal.fault)
    }
}

impl Emit for Out<'_, '_> {
    fn extend(&mut self, tokens: &[StoredToken]) {
        let (first, significant) = (self.at, self.input.tables.header().significant);
        self.terminals.reserve(tokens.len().max(BATCH));
        for (at, &token) in (first..).zip(tokens).filter(|it| it.1.kind < significant) {
            self.add_terminal(token, at);
        }
        self.at += tokens.len();
        if let Some(kept) = &mut self.kept {
            kept.tokens.extend(tokens.iter().map(|&token| StoredToken { role: 0, ..token }));
        }
    }

    fn push_empty(&mut self, token: StoredToken) {
        let role = if token.role == 0 { ADDED } else { token.role };
        self.add_terminal(StoredToken { role, ..token }, self.at);
        if let Some(kept) = &mut self.kept {
            kept.push_empty(StoredToken { role: 0, ..token });
            kept.list_terminals();
            if let (MADE_UP, Some(last)) = (token.role, kept.tokens.last_mut()) {
                last.kind |= StoredToken::MISSING;
            }
        }
    }

    fn close(&mut self, kind: u16, count: usize) {
        (0..count)
            .for_each(|_| self.add_terminal(StoredToken { end: 0, kind, role: ADDED }, self.at));
        if let Some(kept) = &mut self.kept {
            kept.close(kind, count);
        }
    }
}
