//! Reads `#[allow(…)]` and its kin, which take the names of pgen's warnings and of rustc's lints.

use super::attributes::path;
use super::cursor::{Cursor, Parsed};
use super::{Name, Reader};
use crate::diagnostic::{Diagnostic, Diagnostics, WARNINGS, suggestion};
use crate::source::Span;

/// The first words of those of rustc's lints that can concern an action or a doc comment. A name
/// that starts so is passed on, and rustc says if it knows none such.
const RUSTC: &str = "ambiguous arithmetic bad dead deprecated dropping elided forgetting \
    irrefutable let mismatched missing non nonstandard overflowing path private redundant static \
    trivial unconditional unknown unreachable unsafe unused warnings while";

/// The level of one of rustc's or clippy's lints.
#[derive(Clone)]
pub struct Lint {
    /// `allow`, `warn` or `deny`.
    pub level: &'static str,
    /// The lint's path.
    pub name: Name,
    /// Where it holds, unless that is the whole grammar.
    pub scope: Option<Span>,
}

/// What the lint attributes on one thing say.
#[derive(Clone, Default)]
pub struct Levels {
    /// pgen's warnings that they allow.
    allowed: Vec<&'static str>,
    lints: Vec<Lint>,
}

impl Levels {
    /// Reads the `(name, …)` after `attribute`.
    pub fn read(
        &mut self,
        attribute: &str,
        cursor: &mut Cursor,
        diagnostics: &mut Diagnostics,
    ) -> Parsed<()> {
        // One attribute reaches many generated items, which cannot all be expected to warn, and
        // which allow some lints themselves.
        let level = match attribute {
            "allow" | "expect" => "allow",
            "warn" => "warn",
            _ => "deny",
        };
        cursor.expect('(')?;
        cursor.list(')', |cursor| {
            let name = path(cursor, "the name of a warning")?;
            match name.text == "reason" && cursor.eat('=') {
                true => cursor.string("the reason").map(drop),
                false => self.add(level, name, diagnostics),
            }
        })?;
        cursor.expect(')')
    }

    fn add(
        &mut self,
        level: &'static str,
        name: Name,
        diagnostics: &mut Diagnostics,
    ) -> Parsed<()> {
        let Name { text, span } = name.clone();
        let own = WARNINGS.iter().find(|known| **known == text);
        let is_rustcs = RUSTC.split(' ').any(|word| text.split('_').next() == Some(word));
        self.allowed.extend(own.filter(|_| level == "allow"));
        // `unused` is the one name that both have.
        if text == "unused" || (own.is_none() && (is_rustcs || text.contains("::"))) {
            self.lints.push(Lint { level, name, scope: None });
        } else if own.is_none() {
            let message = format!("there is no warning `{text}`");
            let help = format!("the warnings are {}", WARNINGS.join(", "));
            let warning = Diagnostic::warning("unknown_warning", span, message).help(help);
            diagnostics.push(suggestion(warning, &text, WARNINGS.iter().copied()));
        } else if level != "allow" {
            let error = Diagnostic::error(span, format!("`{text}` can only be allowed"));
            return Err(error.help("`#[deny(deprecated)]` before the `mod` line makes all of the grammar's warnings errors"));
        }
        Ok(())
    }
}

impl Reader {
    /// Lets `levels` hold in `scope`, or else everywhere.
    pub(super) fn apply(&mut self, levels: &Levels, scope: Option<Span>) {
        self.diagnostics.allow(scope, &levels.allowed);
        self.grammar.lints.extend(levels.lints.iter().map(|lint| Lint { scope, ..lint.clone() }));
    }
}
