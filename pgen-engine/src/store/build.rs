//! Builds a tree from the driver's moves.

use alloc::vec::Vec;
use core::hint::select_unpredictable;

use pgen_tables::Tables;

use super::relabel::relabel;
use super::search::Indexes;
use super::{NO_NODE, Store, StoredNode};
use crate::driver::{Consumer, Driver, Frames, Mark, Output, Stop};
use crate::growth;
use crate::input::{Held, Input};
use crate::lexer::{StoredToken, Terminal, TokenList, start_of};
use crate::lines::Position;

/// Indices are `u32`. One batch adds at most a node for each frame, which leaves room enough.
const MAX_RECORDS: usize = 1 << 31;

/// How many nodes are cleared at a time: few enough to stay in the cache until they are made.
const ROOM: usize = 512;

/// In dense text.
const BYTES_FOR_A_TOKEN: usize = 4;
const BYTES_FOR_A_NODE: usize = 16;

const NODE_IS_LAST: usize = usize::MAX;

#[derive(Clone)]
pub struct Builder {
    /// A compiled parser adds them here. The driver's are on loan while it runs.
    pub(crate) tokens: Vec<StoredToken>,
    /// Those from `count` on are room for more, so that the driver's inner loop never allocates.
    nodes: Vec<StoredNode>,
    count: usize,
    /// The first of the nodes that have no parent yet. Each links to the next.
    first_orphan: u32,
    /// The index of the last token taken, unless a node has been made since; then it is out of
    /// range.
    unplaced_token: usize,
    input_length: usize,
}

impl Builder {
    /// It has room for all of a usual short input.
    #[inline]
    pub fn new(input_length: usize) -> Builder {
        let mut nodes = Vec::new();
        nodes.resize(
            input_length.min(growth::STRETCH) / BYTES_FOR_A_NODE + 12,
            StoredNode::default(),
        );
        Builder {
            tokens: Vec::new(),
            nodes,
            count: 0,
            first_orphan: NO_NODE,
            unplaced_token: NODE_IS_LAST,
            input_length,
        }
    }

    /// The same for a parser that finds one token at a time.
    #[inline]
    pub fn with_room(input_length: usize) -> Builder {
        let tokens = Vec::with_capacity(growth::first_room(input_length));
        Builder { tokens, ..Builder::new(input_length) }
    }

    /// Adds the next token of such a parser, and gives its index.
    #[inline(always)]
    pub(crate) fn keep(&mut self, token: StoredToken) -> usize {
        #[cold]
        fn grow(builder: &mut Builder) {
            let read = start_of(&builder.tokens, builder.tokens.len());
            growth::refill(&mut builder.tokens, BYTES_FOR_A_TOKEN, read, builder.input_length);
        }
        while self.tokens.len() == self.tokens.capacity() {
            grow(self);
        }
        self.tokens.push(token);
        self.tokens.len() - 1
    }

    #[inline(always)]
    pub(crate) fn next_mark(&self) -> Mark {
        Mark { token: self.tokens.len() as u32, node: self.count as u32 }
    }

    /// The role of the token or node that was told last.
    pub(crate) fn last_role(&self) -> u16 {
        let node = || self.nodes.get(self.count.wrapping_sub(1)).map_or(0, |node| node.role);
        self.tokens.get(self.unplaced_token).map_or_else(node, |token| token.role)
    }

    /// The tree of the tokens that it has kept, unless that is past a limit.
    #[inline]
    pub fn finish_with_kept_tokens<'s>(
        mut self,
        tables: &'static Tables,
        text: Input<'s>,
    ) -> Option<Store<'s>> {
        let tokens = core::mem::take(&mut self.tokens);
        (tokens.len().max(self.count) < MAX_RECORDS).then(|| self.finish(tables, text, tokens))
    }

    #[cold]
    fn grow(&mut self) {
        if self.count == self.nodes.capacity() {
            let read = start_of(&self.tokens, self.tokens.len());
            growth::refill(&mut self.nodes, BYTES_FOR_A_NODE, read, self.input_length);
        }
        let length = self.nodes.capacity().min(self.count + ROOM);
        self.nodes.resize(length, StoredNode::default());
    }

    pub fn finish<'s>(
        mut self,
        tables: &'static Tables,
        text: Input<'s>,
        tokens: Vec<StoredToken>,
    ) -> Store<'s> {
        self.nodes.truncate(self.count);
        // Giving each child its parent as that is made would take a loop that is hard to predict.
        let nodes = &mut self.nodes[..];
        if let Some(root) = nodes.last_mut() {
            (root.parent, root.link) = (NO_NODE, NO_NODE);
        }
        for index in (0..nodes.len().saturating_sub(1)).rev() {
            let link = nodes[index].link as usize;
            let siblings_parent = nodes.get(link).map_or(NO_NODE, |sibling| sibling.parent);
            nodes[index].parent =
                select_unpredictable(link > index, siblings_parent, index as u32 + 1);
        }
        let indexes = Indexes::new(tokens.len());
        Store {
            tables,
            text: Held::new(text),
            origin: Position::START,
            tokens,
            nodes: self.nodes,
            indexes,
        }
    }
}

impl Consumer for Builder {
    fn consume(
        &mut self,
        driver: &mut Driver<Frames>,
        list: &mut TokenList,
        next: &mut usize,
    ) -> Stop {
        core::mem::swap(&mut self.tokens, &mut list.tokens);
        let stop = driver.run(&list.terminals, next, self);
        core::mem::swap(&mut self.tokens, &mut list.tokens);
        stop
    }

    fn prepare(&mut self, list: &mut TokenList, length: usize) -> bool {
        let (count, read) = (list.tokens.len(), list.end());
        if count == 0 {
            return true;
        }
        growth::look_ahead(
            &mut list.tokens,
            count,
            BYTES_FOR_A_TOKEN,
            read..read + length,
            self.input_length,
        );
        growth::look_ahead(
            &mut self.nodes,
            self.count,
            BYTES_FOR_A_NODE,
            read..read + length,
            self.input_length,
        );
        self.is_within_limits(list)
    }

    fn is_within_limits(&self, list: &TokenList) -> bool {
        list.tokens.len().max(self.count) < MAX_RECORDS
    }
}

impl Output for Builder {
    const IS_HOT: bool = true;

    #[inline(always)]
    fn place(&mut self, role: u16) {
        if let Some(token) = self.tokens.get_mut(self.unplaced_token) {
            token.role = role;
        } else if let Some(node) = self.nodes.get_mut(self.count.wrapping_sub(1)) {
            node.role = role;
        }
    }

    #[inline(always)]
    fn mark(&mut self, terminal: Terminal, _: usize) -> Mark {
        Mark { token: terminal.index, node: self.count as u32 }
    }

    #[inline(always)]
    fn token(&mut self, terminal: Terminal) {
        self.unplaced_token = terminal.index as usize;
    }

    #[inline(always)]
    fn has_room(&self) -> bool {
        self.count < self.nodes.len()
    }

    #[inline]
    fn make_room(&mut self) {
        if !self.has_room() {
            self.grow();
        }
    }

    #[inline(always)]
    fn node(&mut self, production: u16, start: Mark) {
        let (index, (nodes, room)) = (self.count as u32, self.nodes.split_at_mut(self.count));
        let mut end_token = (self.unplaced_token as u32).wrapping_add(1);
        // The orphans since the mark are its children, and it takes their place among the orphans.
        let before = nodes.get_mut((start.node as usize).wrapping_sub(1));
        let first_child =
            core::mem::replace(before.map_or(&mut self.first_orphan, |it| &mut it.link), index);
        if let Some(last) = nodes.last_mut() {
            end_token = end_token.max(last.end_token);
            last.link = select_unpredictable(index > start.node, first_child, index);
        }
        let first_token = start.token.min(end_token);
        (room[0].first_token, room[0].end_token, room[0].production) =
            (first_token, end_token, production);
        self.count += 1;
        self.unplaced_token = NODE_IS_LAST;
    }

    fn relabel(&mut self, tables: &Tables) {
        relabel(tables, &mut self.tokens, &mut self.nodes[..self.count]);
    }

    fn retag(&mut self, terminal: Terminal) {
        self.tokens[terminal.index as usize].retag(terminal.kind);
    }
}
