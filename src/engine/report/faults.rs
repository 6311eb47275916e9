//! The words for the invalid tokens whose fault is not in their own text.

use alloc::format;
use alloc::string::String;
use core::ops::Range;

use super::{ErrorKind, Wording};
use crate::engine::lexer::Fault;

impl Wording<'_> {
    /// The sort, the message and the hint of the error for an invalid token at `span`, which is
    /// moved to the cause if that lies elsewhere.
    pub(super) fn fault(
        &self,
        fault: Fault,
        _span: &mut Range<usize>,
    ) -> (ErrorKind, String, Option<String>) {
        let (kind, message) = match fault {
            Fault::Stray | Fault::Unfinished(_) => unreachable!("the token's text is at fault"),
            Fault::BadLength(token) => (
                ErrorKind::InvalidText,
                format!(
                    "the `#[scan]` function of {} returned a length that is zero, past the end or \
                     inside a character",
                    self.label(token)
                ),
            ),
            Fault::BadSpan => (
                ErrorKind::InvalidText,
                "the lexer gave a span that is out of order, past the end or inside a character"
                    .into(),
            ),
            Fault::Dedent => {
                (ErrorKind::Indentation, "this line's indentation matches no outer block".into())
            }
            Fault::Tabs => (
                ErrorKind::Indentation,
                "inconsistent use of tabs and spaces in indentation".into(),
            ),
        };
        (kind, message, None)
    }
}
