//! Trees as text.

use core::fmt::{self, Formatter};

use pgen_tables::{NONE, kind};

use super::{Handle, Walk};
use crate::lexer::StoredToken;

/// Past this depth an outline gives a number instead of more blanks, so its size stays linear.
const MAX_INDENT: usize = 64;

pub fn sexp(top: Handle<'_>, out: &mut Formatter<'_>) -> fmt::Result {
    let tables = top.store.tables;
    for (handle, ends) in Walk::shown(top) {
        if !ends && handle != top {
            out.write_str(" ")?;
        }
        match handle.token() {
            _ if ends => out.write_str(")")?,
            None => write!(out, "({}", name(handle))?,
            Some(kind::END) => out.write_str("ENDMARKER")?,
            Some(kind::NEWLINE..=kind::DEDENT) if tables.header().indent == 1 => {
                out.write_str(name(handle))?
            }
            Some(_) => write!(out, "{:?}", handle.store.text.input().part(handle.span_in_text()))?,
        }
    }
    Ok(())
}

pub fn outline(top: Handle<'_>, out: &mut Formatter<'_>) -> fmt::Result {
    let mut depth = 0;
    for (handle, ends) in Walk::shown(top) {
        if ends {
            depth -= 1;
            continue;
        }
        write!(
            out,
            "{}{:2$}",
            if handle == top { "" } else { "\n" },
            "",
            2 * depth.min(MAX_INDENT)
        )?;
        if depth > MAX_INDENT {
            write!(out, "[{depth}] ")?;
        }
        line(handle, out)?;
        depth += usize::from(handle.rule().is_some());
    }
    Ok(())
}

/// A node or a token by itself: `NAME@4..7 "foo"`.
pub fn line(handle: Handle<'_>, out: &mut Formatter<'_>) -> fmt::Result {
    write!(out, "{}@{:?}", name(handle), handle.span())?;
    let Some(kind) = handle.token() else { return Ok(()) };
    if handle.store.tokens[handle.tokens().start].kind & StoredToken::MISSING != 0 {
        out.write_str(" missing")
    } else if handle.store.tables.token(kind).text == NONE {
        write!(out, " {:?}", handle.store.text.input().part(handle.span_in_text()))
    } else {
        Ok(())
    }
}

/// Its kind, as the grammar writes it.
pub fn name(handle: Handle<'_>) -> &'static str {
    let tables = handle.store.tables;
    match handle.token() {
        Some(kind::END) => "ENDMARKER",
        Some(kind) => tables.name(tables.token(kind).name),
        None => tables.name(handle.kind().unwrap_or(0)),
    }
}
