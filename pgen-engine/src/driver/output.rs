//! What a driver tells its moves to: a tree, a sink, the actions, or nothing.

use pgen_tables::Tables;

use super::{Driver, Frames, Mark, Stop};
use crate::lexer::{Origin, Short, Terminal, TokenList};

/// What is told of the parser's moves. Children are told before their parents.
pub trait Output {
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

    /// The same for all the terminals of a short text. It copies the tokens to the empty list only
    /// if it keeps them.
    fn consume_short(
        &mut self,
        _: &mut Driver<Frames>,
        _: &Short,
        _: &mut TokenList,
        _next: &mut usize,
    ) -> Stop {
        Stop::Hungry
    }

    /// Called before each batch, of about `length` bytes. Says whether there is room for it.
    fn prepare(&mut self, list: &mut TokenList, length: usize) -> bool;
}

/// An output that builds nothing. Its marks say only whether a repair has made the token up.
#[derive(Default)]
pub struct Silent {
    /// How many moves were made.
    pub work: usize,
}

impl Silent {
    pub fn is_made_up(mark: Mark) -> bool {
        mark.node == 1
    }
}

impl Output for Silent {
    fn place(&mut self, _: u16) {
        self.work += 1;
    }

    fn mark(&mut self, terminal: Terminal, _: usize) -> Mark {
        Mark { token: 0, node: (terminal.origin == Origin::REPAIR).into() }
    }

    fn token(&mut self, _: Terminal) {}

    fn node(&mut self, _: u16, _: Mark) {}

    fn retag(&mut self, _: Terminal) {}
}

impl Consumer for Silent {
    fn consume(
        &mut self,
        driver: &mut Driver<Frames>,
        list: &mut TokenList,
        next: &mut usize,
    ) -> Stop {
        driver.run(&list.terminals, next, self)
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
