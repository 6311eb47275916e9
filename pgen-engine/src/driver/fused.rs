//! Lexes and parses in one loop, for a grammar that has [`Code`].
//!
//! Each token is taken as soon as it is found, so there are no batches to set up and no terminals
//! to list. Once it is inlined, the place where the lexer finds a kind of token goes straight on to
//! the moves for that kind, as in a parser written by hand. What the code declines goes to the
//! tables:
//!
//! ```text
//! [1, ?]     `[`  `1`  `,`   the code finds them, and makes their moves
//!            ` `             the code finds it, and it has none
//!            `?`             the cursor finds an invalid token, and the tables refuse it
//! ```

use core::marker::PhantomData;

use pgen_tables::kind;

use super::{Driver, Frames, Output, Refusal, Stack, Stop};
use crate::code::{Code, Taker};
use crate::language::Language;
use crate::lexer::{Coded, Cursor, StoredToken, Terminal};

/// An output that is given the tokens one at a time, trivia too.
pub trait Keeper: Output {
    /// Takes note of the next token, which starts at `start`.
    fn keep(&mut self, start: usize, token: StoredToken);
    /// The index of that token, for its terminal.
    fn last_index(&self) -> usize;
    /// Whether it can keep one more, without allocating.
    fn can_keep(&self) -> bool;
    /// Sees to it that it can, unless it gives up.
    fn prepare_to_keep(&mut self) -> bool;
}

/// What [`in_blocks`](super::in_blocks) does, with the grammar's own lexer.
#[inline(always)]
pub fn fused<C: Code>(
    language: &'static Language,
    text: &str,
    driver: &mut Driver<Frames>,
    out: &mut impl Keeper,
) -> Result<(), Refusal> {
    let mut cursor = Cursor::new(language, text);
    let (mut lexer, mut row) = (Coded::new(&cursor), usize::from(driver.row));
    loop {
        if !out.can_keep() && !out.prepare_to_keep() {
            return Err(Refusal::TOO_LARGE);
        }
        let (start, retreat) = (lexer.start, (row as u16, driver.stack.height() as u32));
        let turn = Turn { driver, out, row: &mut row, start, code: PhantomData::<C> };
        // A token that the code has declined, or has not made all the moves for.
        let token = match lexer.with_token::<C, _>(turn) {
            Some((token, is_taken)) => {
                lexer.start = token.end as usize;
                if is_taken {
                    continue;
                }
                token
            }
            None => {
                let token = lexer.fall_back(&mut cursor);
                // The end of input ends all open nodes, which is much of a short text's work.
                if token.kind == kind::END {
                    let turn = Turn { driver, out, row: &mut row, start, code: PhantomData::<C> };
                    turn.take::<{ kind::END }>(start);
                } else {
                    out.keep(start, token);
                }
                token
            }
        };
        if token.kind >= C::SIGNIFICANT {
            continue;
        }
        (driver.row, driver.retreat) = (row as u16, Some(retreat));
        match rare_moves(driver, Terminal::new(token.kind, out.last_index()), out) {
            Ok(()) => row = driver.row.into(),
            Err(Stop::Accepted) => return Ok(()),
            Err(stop) => {
                let terminal = Some(&Terminal::new(token.kind, 0));
                return Err(Refusal::new(driver, stop, (&[token], start as u32), terminal));
            }
        }
    }
}

/// The parser's turn, after the lexer has found the token that starts at `start`.
struct Turn<'a, 'frames, C, O> {
    driver: &'a mut Driver<Frames<'frames>>,
    out: &'a mut O,
    /// In place of the driver's, so that it stays in a register.
    row: &'a mut usize,
    start: usize,
    code: PhantomData<C>,
}

impl<C: Code, O: Keeper> Taker for Turn<'_, '_, C, O> {
    /// The token, and whether the code has made all its moves.
    type Result = (StoredToken, bool);

    #[inline(always)]
    fn take<const KIND: u16>(self, end: usize) -> Self::Result {
        let (Turn { driver, out, row, start, .. }, token) = (self, StoredToken::new(KIND, end));
        out.keep(start, token);
        if KIND >= C::SIGNIFICANT {
            return (token, true);
        }
        let (tables, terminal) = (driver.tables, Terminal::new(KIND, out.last_index()));
        while let Some(moved) = C::with_move::<KIND, _>(
            *row,
            #[inline(always)]
            |step, next| driver.common_move(tables, step, next, terminal, out),
        ) {
            *row = moved.row;
            if moved.took_terminal {
                return (token, true);
            }
        }
        (token, false)
    }
}

/// Makes the moves that the code has declined, in a function of its own so that the loop stays
/// small.
#[inline(never)]
fn rare_moves(
    driver: &mut Driver<Frames>,
    terminal: Terminal,
    out: &mut impl Output,
) -> Result<(), Stop> {
    driver.rare_moves(&[terminal], out)
}
