//! The words for the invalid tokens whose fault is not in their own text.

use alloc::format;
use alloc::string::String;
use core::ops::Range;

use super::{ErrorKind, Wording};
use crate::lexer::{Fault, MAX_FAILED_SCANS, odd_blank_before};

impl Wording<'_> {
    /// The sort, the message and the hint of the error for an invalid token at `span`, which is
    /// moved to the cause if that lies elsewhere.
    pub(super) fn fault(
        &self,
        fault: Fault,
        span: &mut Range<usize>,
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
            Fault::GaveUp => {
                let message = format!(
                    "the end of a token has been sought in vain more than {MAX_FAILED_SCANS} times, so the \
                     rest of the input is not read"
                );
                let hint = "correct the errors before this one".into();
                return (ErrorKind::TooComplex, message, Some(hint));
            }
            Fault::OddBlank => {
                let found = odd_blank_before(self.text, span.start);
                let (at, blank) = found.expect("layout has found it before the token");
                *span = at..self.text.char_at(at).map_or(at, |it| it.1);
                let message = format!("this line is indented with U+{:04X}", u32::from(blank));
                let hint = "indent only with spaces or tabs".into();
                return (ErrorKind::Indentation, message, Some(hint));
            }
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
