//! Ranges that take in more than they seem to, as `[A-z]` and `[+-/]` do.

use regex_syntax::ast::{self, ClassSetItem, ClassSetRange, LiteralKind};

use crate::check::Checked;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::lexer::written::Written;

pub fn warn(grammar: &Checked, diagnostics: &mut Diagnostics) {
    let tokens = grammar.definitions.iter().map(|definition| &definition.pattern);
    let all = tokens.chain(grammar.fragments.iter().map(|fragment| &fragment.pattern));
    for pattern in all.filter(|it| !it.exact && it.text.text.contains('-')) {
        let Ok(written) = Written::new(pattern) else { continue };
        let Err(Slip { range: (first, last), meant }) = ast::visit(&written.ast, Finder) else {
            continue;
        };
        let is_unforeseen = |it: &char| !it.is_alphanumeric() || !first.is_alphanumeric();
        let others: String = (first..last).skip(1).filter(is_unforeseen).take(8).collect();
        let message = format!(
            "the range `{first}-{last}` also has the characters between its ends, such as {others:?}"
        );
        let warning = Diagnostic::warning("wide_range", pattern.text.span, message);
        diagnostics.push(warning.help(format!("write `{meant}`")));
    }
}

/// Ends its visit at the first [`Slip`].
struct Finder;

struct Slip {
    range: (char, char),
    meant: String,
}

impl ast::Visitor for Finder {
    type Output = ();
    type Err = Slip;

    fn finish(self) -> Result<(), Slip> {
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), Slip> {
        let ClassSetItem::Range(ClassSetRange { start, end, .. }) = item else { return Ok(()) };
        let (first, last) = (start.c, end.c);
        // Whoever writes a character's code has looked at a table of them.
        let is_plain = |it: &LiteralKind| matches!(it, LiteralKind::Verbatim | LiteralKind::Meta);
        let meant = match (first, last) {
            _ if !is_plain(&start.kind) || !is_plain(&end.kind) => return Ok(()),
            ('A'..='Z', 'a'..='z') => {
                let (upper, lower) = (last.to_ascii_uppercase(), first.to_ascii_lowercase());
                format!("{first}-{}{}-{last}", upper.max(first), lower.min(last))
            }
            ('0'..='9', 'A'..='Z') => format!("{first}-9A-{last}"),
            ('0'..='9', 'a'..='z') => format!("{first}-9a-{last}"),
            // A minus among other operators is seldom meant as a range.
            ('*' | '+', '/' | '<' | '=' | '>' | '^' | '|') => format!(r"{first}\-{last}"),
            _ => return Ok(()),
        };
        Err(Slip { range: (first, last), meant })
    }
}
