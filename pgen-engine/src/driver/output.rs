//! What a driver tells its moves to: a tree, a sink, the actions, or nothing.

use pgen_tables::Tables;

use super::Mark;
use crate::lexer::Terminal;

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
    /// Takes a token, which starts the rule with this `#[label]`, if any.
    fn token(&mut self, terminal: Terminal, label: u16);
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
