//! From text to the tokens that the parser takes.
//!
//! Every token is listed, by its kind and its end. The significant ones are listed again for the
//! driver, by their kind and their index:
//!
//! ```text
//! text        x = 12
//! tokens      NAME 1, SPACE 2, "=" 3, SPACE 4, NUMBER 6, end of input 6
//! terminals   NAME #0, "=" #2, NUMBER #4, end of input #5
//! ```
//!
//! A [`Cursor`] defines the tokens of an [`Input`], one at a time. Whatever reads a token's text
//! does so with the one loop of `Dfa::walk`.
//!
//! The *fast paths* only speed that up. They run a table that goes straight on from one token into
//! the next, and at its *quit* state they leave a token to the cursor: one that falls back to a
//! shorter match, changes the mode, has a `#[scan]` function, may be a `separate` one, starts like a contextual token, must be
//! decoded, or is invalid.
//!
//! | Fast path | For |
//! |---|---|
//! | [`Scanner`] | A few kilobytes at a time, in `lanes` that are then `cut`, or with `wide` vectors. |
//! | [`Cursor::fill`] | A short text, and a few tokens for recovery or for the compiled parser. |
//!
//! A [`Stream`] appends the tokens to the list that the tree keeps, applies [`Layout`] if the
//! grammar has `indent`, and lists the significant ones as [`Terminal`]s for the driver.

mod bounds;
mod contextual;
mod cursor;
mod cut;
mod dfa;
mod lanes;
mod language;
mod layout;
mod list;
mod memory;
mod mistake;
mod modes;
mod outside;
mod partial;
mod prefetch;
mod relex;
mod scanner;
mod separate;
mod serial;
mod standalone;
mod stream;
#[cfg(test)]
mod tests;
mod token;
// Kernels turn SSE off, and neither Miri nor an enclave may ask the processor what it has.
#[cfg_attr(
    any(
        not(all(feature = "avx512", target_arch = "x86_64", target_feature = "sse2")),
        miri,
        target_env = "sgx"
    ),
    path = "wide/absent.rs"
)]
mod wide;

pub(crate) use crate::input::Input;
pub(crate) use contextual::AS_KEYWORD;
pub(crate) use cursor::{Cursor, MAX_FAILED_SCANS, State};
pub use language::Language;
pub(crate) use layout::{Emit, Indentation, Layout, Leniency, indentation, odd_blank_before};
pub use list::TokenList;
pub(crate) use list::list_terminals;
pub(crate) use memory::Call;
pub(crate) use mistake::{Mistake, is_line_end, mode_closer, outrun_token};
pub(crate) use modes::Modes;
pub use outside::collect;
pub(crate) use partial::closes_every_token;
pub(crate) use relex::{can_be_name, has_taken_text, looks_ahead};
pub(crate) use scanner::Scanner;
pub use standalone::Standalone;
pub(crate) use stream::{ApplyLayout, Lexer, Stream};
pub use token::{Fault, Origin, StoredToken, Terminal, span_of, start_of};

/// The most bytes that an input may have, since offsets are `u32`.
pub const MAX_INPUT: usize = u32::MAX as usize;
