//! What a driver tells its moves to: a tree, a sink, the actions, or nothing.

use core::ops::Range;

use pgen_tables::{Step, Tables, kind};

use super::{Driver, Frames, Goal, Mark, Stop};
use crate::lexer::{Origin, StoredToken, Terminal, TokenList};

/// What is told of the parser's moves. Children are told before their parents.
pub trait Output {
    /// Whether its speed is worth a second copy of the inner loop.
    const IS_HOT: bool = false;

    /// Gives the token or node that was told last its place in its parent.
    fn place(&mut self, role: u16);
    /// The same for the last of all.
    fn place_root(&mut self, role: u16) {
        self.place(role);
    }
    /// Marks the start of `terminal` for a frame that would have `height` frames under it.
    fn mark(&mut self, terminal: Terminal, height: usize) -> Mark;
    fn token(&mut self, terminal: Terminal);
    /// Whether a node may be made.
    fn has_room(&self) -> bool {
        true
    }
    /// Sees to it that one may.
    fn make_room(&mut self) {}
    /// Makes a node of all since `start`.
    fn node(&mut self, production: u16, start: Mark);
    /// Puts right the roles of the children of the node that was made last.
    fn relabel(&mut self, _tables: &Tables) {}
    /// Changes the kind of a soft keyword.
    fn retag(&mut self, terminal: Terminal);
}

/// What a parse is for. It makes an [`Output`] over each batch of tokens.
pub trait Consumer {
    /// Runs `driver` on the list's terminals from `next` on.
    fn consume(
        &mut self,
        driver: &mut Driver<Frames>,
        list: &mut TokenList,
        next: &mut usize,
    ) -> Stop;

    /// Called before each batch, of about `length` bytes. Says whether there is room for it.
    fn prepare(&mut self, list: &mut TokenList, length: usize) -> bool;

    /// Whether what it has made of the list so far is within its limits.
    fn is_within_limits(&self, _list: &TokenList) -> bool {
        true
    }

    /// The token that one of its marks is at, in a list that has had none dropped.
    fn token_at(&self, mark: Mark, _list: &TokenList) -> usize {
        mark.token as usize
    }
}

impl Driver<Frames<'_>> {
    /// Makes a move that no table has chosen, and tells it to `consumer`. It is made before `token`,
    /// which is added to the list if the move takes it. The list has no terminals.
    pub(crate) fn force(
        &mut self,
        step: Step,
        next: u16,
        token: StoredToken,
        list: &mut TokenList,
        consumer: &mut dyn Consumer,
    ) -> Stop {
        debug_assert!(list.terminals.is_empty());
        let count = list.tokens.len();
        list.tokens.push(token);
        list.terminals.push(Terminal::new(token.kind & !StoredToken::MISSING, count));
        self.goal = Goal::Move(step, next);
        let stop = consumer.consume(self, list, &mut 0);
        list.truncate(count + usize::from(step.shifts()));
        stop
    }
}

/// An output that builds nothing. Its marks say which token they are at, and whether a repair has
/// made that up.
#[derive(Default)]
pub struct Silent<'a> {
    /// How many moves were made.
    pub work: usize,
    /// The tokens, if a soft keyword among them is to show how it has been read.
    tokens: &'a mut [StoredToken],
}

impl Silent<'_> {
    pub fn is_made_up(mark: Mark) -> bool {
        mark.node == 1
    }
}

impl Output for Silent<'_> {
    fn place(&mut self, _: u16) {
        self.work += 1;
    }

    fn mark(&mut self, terminal: Terminal, _: usize) -> Mark {
        Mark { token: terminal.index, node: (terminal.origin == Origin::REPAIR).into() }
    }

    fn token(&mut self, _: Terminal) {}

    fn node(&mut self, _: u16, _: Mark) {}

    fn retag(&mut self, terminal: Terminal) {
        if let Some(token) = self.tokens.get_mut(terminal.index as usize) {
            token.retag(terminal.kind);
        }
    }
}

impl Consumer for Silent<'_> {
    fn consume(
        &mut self,
        driver: &mut Driver<Frames>,
        list: &mut TokenList,
        next: &mut usize,
    ) -> Stop {
        driver.run(&list.terminals, next, &mut Silent { work: 0, tokens: &mut list.tokens })
    }

    fn prepare(&mut self, list: &mut TokenList, _: usize) -> bool {
        let first_terminal = list.terminals.first().map(|terminal| terminal.index as usize);
        match first_terminal.unwrap_or(list.tokens.len()) {
            0 => {}
            taken => list.forget(taken),
        }
        true
    }
}

/// A consumer that builds nothing, and stops the parse once the token after an offset is taken
/// by a reading that is not known to fail.
pub struct Until {
    offset: usize,
    pub is_reached: bool,
    /// The span of the last token before that one.
    pub last_span: Range<usize>,
}

impl Until {
    pub fn new(offset: usize) -> Until {
        Until { offset, is_reached: false, last_span: 0..0 }
    }
}

impl Consumer for Until {
    fn consume(
        &mut self,
        driver: &mut Driver<Frames>,
        list: &mut TokenList,
        next: &mut usize,
    ) -> Stop {
        let (first, before) = (*next, driver.taken);
        let stop = Silent::default().consume(driver, list, next);
        let sure = driver.doomed_at.map_or(usize::MAX, |at| at.saturating_sub(before) as usize);
        for &terminal in
            list.terminals[first..*next].iter().take(sure).filter(|it| it.kind != kind::END)
        {
            let span = list.span_of(terminal);
            // Layout puts tokens without text before the one that it has added them for.
            self.is_reached |= span.end > self.offset;
            if !self.is_reached && !span.is_empty() {
                self.last_span = span;
            }
        }
        if self.is_reached { Stop::Failed } else { stop }
    }

    fn prepare(&mut self, list: &mut TokenList, length: usize) -> bool {
        Silent::default().prepare(list, length)
    }
}
