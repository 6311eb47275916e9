//! Where a compiled parser's moves go.

use pgen_tables::Tables;

use crate::driver::{Mark, Output};
use crate::lexer::{StoredToken, Terminal};
use crate::store::Builder;

/// What a compiled parser tells of its moves. It is to a tree what
/// [`Output`](crate::driver::Output) is for the driver, and actions have no use for it.
pub trait Target {
    /// Whether the functions are to keep their variables.
    const HAS_VALUES: bool;

    /// Takes a token that ends at `end`. Its role is 0 if that is told later.
    #[inline(always)]
    fn token(&mut self, _kind: u16, _role: u16, _end: usize) {}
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

/// The target whose actions have this context.
pub struct Values<'a, Context: ?Sized>(pub &'a mut Context);

impl<Context: ?Sized> Target for Values<'_, Context> {
    const HAS_VALUES: bool = true;
}

impl Target for Builder {
    const HAS_VALUES: bool = false;

    #[inline(always)]
    fn token(&mut self, kind: u16, role: u16, end: usize) {
        let index = self.keep(StoredToken { role, ..StoredToken::new(kind, end) });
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
