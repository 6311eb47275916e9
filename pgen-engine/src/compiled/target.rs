//! Where a compiled parser's moves go.

use core::marker::PhantomData;
use core::ops::Range;

use pgen_tables::Tables;

use crate::driver::{Mark, Output};
use crate::lexer::{StoredToken, Terminal};
use crate::store::Builder;

/// What a compiled parser tells of its moves. It is to a tree what
/// [`Output`](crate::driver::Output) is for the driver, and actions have no use for it.
pub trait Target {
    /// Whether the functions are to keep their variables.
    const HAS_VALUES: bool;
    /// Whether it has the tokens already, so that the functions need no lexer.
    const REPLAYS: bool = false;

    /// Takes a token. Its role is 0 if that is told later.
    #[inline(always)]
    fn token(&mut self, _kind: u16, _role: u16, _span: Range<usize>) {}
    /// If it replays: the kind and the span of the next token.
    #[inline(always)]
    fn next(&self) -> (u16, Range<usize>) {
        (0, 0..0)
    }
    /// Takes note that the functions look for a token at `at`.
    #[inline(always)]
    fn look(&mut self, _at: usize) {}
    /// Takes note that the start rule is complete.
    #[inline(always)]
    fn complete(&mut self) {}
    #[inline(always)]
    fn trivia(&mut self, _kind: u16, _end: usize) {}
    /// Gives the token or node that was told last its place in its parent.
    #[inline(always)]
    fn place(&mut self, _role: u16) {}
    /// Marks the start of the next token.
    #[inline(always)]
    fn mark(&self) -> Mark {
        Mark { token: 0, node: 0 }
    }
    /// Makes a node of all since `start`.
    #[inline(always)]
    fn node(&mut self, _production: u16, _start: Mark) {}
    /// Puts right the roles of the children of the node that was made last.
    #[inline(always)]
    fn relabel(&mut self, _tables: &Tables) {}
}

/// The target that runs these actions with this context. Its tokens come from the lexer, or from a replay.
pub struct Values<'a, Actions, Context: ?Sized, Tokens>(
    pub &'a mut Context,
    pub Tokens,
    pub PhantomData<Actions>,
);

impl<Actions, Context: ?Sized, Tokens: Target> Target for Values<'_, Actions, Context, Tokens> {
    const HAS_VALUES: bool = true;
    const REPLAYS: bool = Tokens::REPLAYS;

    #[inline(always)]
    fn token(&mut self, kind: u16, role: u16, span: Range<usize>) {
        self.1.token(kind, role, span);
    }

    #[inline(always)]
    fn next(&self) -> (u16, Range<usize>) {
        self.1.next()
    }
}

impl Target for () {
    const HAS_VALUES: bool = false;
}

impl Target for Builder {
    const HAS_VALUES: bool = false;

    #[inline(always)]
    fn token(&mut self, kind: u16, role: u16, span: Range<usize>) {
        let index = self.keep(StoredToken { role, ..StoredToken::new(kind, span.end) });
        Output::token(self, Terminal::new(kind, index));
    }

    #[inline(always)]
    fn trivia(&mut self, kind: u16, end: usize) {
        self.keep(StoredToken::new(kind, end));
    }

    #[inline(always)]
    fn place(&mut self, role: u16) {
        Output::place(self, role);
    }

    #[inline(always)]
    fn mark(&self) -> Mark {
        self.next_mark()
    }

    #[inline]
    fn node(&mut self, production: u16, start: Mark) {
        self.make_room();
        Output::node(self, production, start);
    }

    fn relabel(&mut self, tables: &Tables) {
        Output::relabel(self, tables);
    }
}
