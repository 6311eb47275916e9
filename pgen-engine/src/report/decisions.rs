//! The errors of run-time decisions and of limits. No token is wrong, so they have no repair.

use alloc::format;
use alloc::string::String;
use core::ops::Range;

use pgen_tables::NONE;

use super::{ErrorKind, Message, Report, Wording};
use crate::driver::{Doubt, Exact, Stop};
use crate::lexer::StoredToken;

impl Wording<'_> {
    /// `span` is that of the first token at which the readings make different moves.
    pub fn ambiguous(&self, span: Range<usize>, doubt: Doubt) -> Report {
        let tables = self.tables;
        let rule_name = |symbol: u16| {
            let rule =
                symbol.checked_sub(tables.header().significant).filter(|_| symbol != NONE)?;
            Some(tables.rule_name(rule))
        };
        let mut message = String::from("the input has two trees from here");
        if doubt.rule != NONE {
            message += &format!(", which part in `{}`", tables.rule_name(doubt.rule));
        }
        message += &match doubt.symbols.map(rule_name) {
            [Some(one), Some(other)] if one != other => format!(", at `{one}` or `{other}`"),
            [Some(name), _] | [_, Some(name)] => format!(", at `{name}`"),
            [None, None] => String::new(),
        };
        let order = if tables.has_threads() { "leftmost" } else { "ordered" };
        let hint = format!("the grammar is ambiguous: `#[{order}]` on that rule chooses one");
        let hint = Some(hint).filter(|_| doubt.rule != NONE);
        Report { hint, ..Report::new(ErrorKind::Ambiguous, self.place(span), message) }
    }

    /// The report on an error that the driver was sure of.
    pub fn exact(&self, Exact { token, span, expected }: Exact, max_depth: u32) -> Report {
        let is_too_deep = expected.is_none();
        let mut report = self.unexpected(token, span, expected.unwrap_or_default());
        if is_too_deep {
            let message = format!("the input is nested more than {max_depth} levels deep");
            (report.kind, report.message) = (ErrorKind::TooDeep, Message::Worded(message));
        }
        report
    }

    /// The driver has met a limit, and made this `stop` at `token`, which has `span`.
    pub fn stopped(
        &self,
        stop: Stop,
        token: StoredToken,
        span: Range<usize>,
        max_depth: u32,
    ) -> Report {
        if stop == Stop::TooDeep {
            return self.exact(Exact { token, span, expected: None }, max_depth);
        }
        let message = "the input from here on can be read in too many ways to tell them apart";
        Report::new(ErrorKind::TooComplex, self.place(span), message.into())
    }
}
