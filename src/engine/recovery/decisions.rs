//! The errors of run-time decisions. No token is wrong, so they have no repair.

use alloc::format;
use alloc::string::String;
use core::ops::Range;

use pgen_core::table::NONE;

use crate::engine::driver::Doubt;
use crate::engine::report::{ErrorKind, Report, Wording};

/// `span` is that of the first token at which the readings make different moves.
pub(super) fn ambiguous(wording: &Wording<'_>, span: Range<usize>, doubt: Doubt) -> Report {
    let tables = wording.tables;
    let rule_name = |symbol: u16| {
        let rule = symbol.checked_sub(tables.header().significant).filter(|_| symbol != NONE)?;
        Some(tables.name(rule))
    };
    let mut message = String::from("the input has two trees from here");
    if doubt.rule != NONE {
        message += &format!(", which part in `{}`", tables.name(doubt.rule));
    }
    message += &match doubt.symbols.map(rule_name) {
        [Some(one), Some(other)] if one != other => format!(", at `{one}` or `{other}`"),
        [Some(name), _] | [_, Some(name)] => format!(", at `{name}`"),
        [None, None] => String::new(),
    };
    let hint = "the grammar is ambiguous: `#[ordered]` on that rule chooses one".into();
    let hint = Some(hint).filter(|_| doubt.rule != NONE);
    Report { kind: ErrorKind::Ambiguous, hint, ..report(wording, span, message) }
}

pub(super) fn too_complex(wording: &Wording<'_>, span: Range<usize>) -> Report {
    let message = "the input from here on can be read in too many ways to tell them apart";
    Report { kind: ErrorKind::TooComplex, ..report(wording, span, message.into()) }
}

fn report(wording: &Wording<'_>, span: Range<usize>, message: String) -> Report {
    Report { place: wording.place(span), message, ..Report::too_large() }
}
