//! The one source of tokens for a driver: a lexer, with layout applied.

use alloc::vec::Vec;

use pgen_tables::{Tables, kind};

use super::{Cursor, Emit, Input, Layout, Scanner, StoredToken, TokenList};
use crate::growth;

/// The most bytes that a cursor reads at a time, and the most tokens taken from an outside lexer.
const BYTES: usize = 2048;
const TOKENS: usize = 512;

/// Gives tokens before layout, a batch at a time.
#[derive(Clone)]
pub enum Lexer<'s> {
    /// The cursor by itself, with the length of its next batch.
    Cursor(Cursor<'s>, usize),
    /// The same, sped up.
    Blocks(Scanner<'s>),
    /// What is left of an outside lexer's tokens.
    Outside(&'s [StoredToken]),
}

impl<'s> Lexer<'s> {
    /// A cursor that is expected to read all of its input.
    #[inline]
    pub fn to_the_end(cursor: Cursor<'s>) -> Self {
        Lexer::Cursor(cursor, BYTES)
    }

    /// Its cursor, if the next token depends on the parser.
    #[inline]
    fn contested_cursor(&mut self) -> Option<&mut Cursor<'s>> {
        match self {
            Lexer::Cursor(cursor, _) | Lexer::Blocks(Scanner { cursor, has_parser: true, .. }) => {
                cursor.is_contested().then_some(cursor)
            }
            _ => None,
        }
    }

    /// Whether it has read to the end of the input in vain.
    pub fn is_cut(&self) -> bool {
        match self {
            Lexer::Cursor(cursor, _) | Lexer::Blocks(Scanner { cursor, .. }) => cursor.state.is_cut,
            Lexer::Outside(_) => false,
        }
    }

    /// About how many bytes the next batch will cover.
    pub fn batch_length(&self) -> usize {
        match self {
            Lexer::Cursor(cursor, length) => (cursor.input.end() - cursor.state.at).min(*length),
            Lexer::Blocks(scanner) => scanner.batch_length(),
            Lexer::Outside(rest) => match rest[..rest.len().min(TOKENS)] {
                [first, .., last] => (last.end - first.end) as usize,
                _ => 0,
            },
        }
    }

    /// Appends the next batch, and says whether there may be more. A batch ends before a place
    /// where a contextual token can start.
    pub fn fill(&mut self, tokens: &mut Vec<StoredToken>) -> bool {
        match self {
            Lexer::Cursor(cursor, length) => {
                let until = cursor.state.at + *length;
                *length = BYTES.min(2 * *length);
                cursor.fill(until, tokens)
            }
            Lexer::Blocks(scanner) => scanner.fill(tokens),
            Lexer::Outside(rest) => {
                tokens.extend_from_slice(rest.split_off(..rest.len().min(TOKENS)).unwrap_or(&[]));
                !rest.is_empty()
            }
        }
    }
}

/// What [`Stream`] needs of [`Layout`], as pointers that only a grammar with `indent` need set, and
/// so link.
#[derive(Clone, Copy)]
pub struct ApplyLayout {
    to_batch: fn(&mut Layout, &Tables, &Input<'_>, &mut [StoredToken], &mut TokenList, bool),
    start_line: fn(&mut Layout, &Input<'_>, &mut TokenList),
}

impl ApplyLayout {
    pub const LINKED: ApplyLayout = ApplyLayout {
        to_batch: |layout, tables, input, batch, list, is_last| {
            growth::ensure(&mut list.tokens, batch.len() * 9 / 8 + 4);
            layout.feed(tables, input, batch, list);
            if is_last {
                layout.finish(list);
            }
        },
        start_line: |layout, input, list| layout.start_line(input, list),
    };
}

#[derive(Clone)]
pub struct Stream<'s> {
    pub lexer: Lexer<'s>,
    tables: &'static Tables,
    pub input: Input<'s>,
    layout: Option<(Layout, ApplyLayout)>,
    /// The latest tokens, before layout.
    batch: Vec<StoredToken>,
    pub is_finished: bool,
}

impl<'s> Stream<'s> {
    #[inline]
    pub fn new(
        tables: &'static Tables,
        input: Input<'s>,
        lexer: Lexer<'s>,
        layout: Option<ApplyLayout>,
    ) -> Self {
        let layout = layout.and_then(|apply| Some((Layout::new(tables, &input)?, apply)));
        Stream { lexer, tables, input, layout, batch: Vec::new(), is_finished: false }
    }

    pub fn has_layout(&self) -> bool {
        self.layout.is_some()
    }

    /// Appends the next batch. After the last, each call appends one more end of input.
    ///
    /// `can_take` says whether the parser could take a kind of token after those in the list.
    pub fn read(
        &mut self,
        list: &mut TokenList,
        can_take: &mut dyn FnMut(&mut TokenList, u16) -> bool,
    ) {
        let Stream { lexer, tables, input, layout, batch, is_finished } = self;
        let mut first = None;
        if let Some(cursor) = lexer.contested_cursor() {
            let at_line_start = layout.as_ref().is_some_and(|it| it.0.at_line_start);
            first = Some(cursor.next_token(at_line_start, &mut |kind| {
                // The token is significant, so the blocks that it opens or closes come before it.
                if let Some((layout, apply)) = layout.as_mut().filter(|it| it.0.at_line_start) {
                    (apply.start_line)(layout, input, list);
                }
                can_take(list, kind)
            }));
        }
        let tokens = if layout.is_some() { &mut *batch } else { &mut list.tokens };
        tokens.extend(first);
        // Where one contest follows another, as in a shell's words, a fast path would start only to stop.
        if first.is_none() || lexer.contested_cursor().is_none() {
            *is_finished = *is_finished || !lexer.fill(tokens);
        }
        if let Some((layout, apply)) = layout {
            (apply.to_batch)(layout, tables, input, batch, list, *is_finished);
            batch.clear();
        }
        if *is_finished {
            list.push_empty(StoredToken::new(kind::END, 0));
        }
    }
}
