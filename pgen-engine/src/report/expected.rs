//! Lists what could have come, in a few words.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use pgen_tables::{NONE, kind, purpose};

use super::Wording;
use crate::driver::Expected;

/// The most names in a list.
const LISTED: usize = 8;
/// This many operators are not named one by one.
const MANY_OPERATORS: usize = 4;
const AN_OPERATOR: &str = "an operator";

impl Wording<'_> {
    /// "`a`, `b` or `c`", or nothing.
    pub(super) fn list(&self, expected: &[Expected], is_at_end: bool) -> String {
        let names = self.names(expected, is_at_end);
        let mut list = String::new();
        for (index, name) in names.iter().enumerate() {
            let left = names.len() - index;
            if index + 1 == LISTED && left > 1 {
                return list + &format!(" or one of {left} more");
            }
            list += match (index, left) {
                (0, _) => "",
                (_, 1) => " or ",
                _ => ", ",
            };
            list += name;
        }
        list
    }

    fn names(&self, expected: &[Expected], is_at_end: bool) -> Vec<&'static str> {
        // A token that starts a labelled rule goes by that name, whatever else it is.
        let purpose = |it: &Expected| match it.kind {
            _ if it.label != NONE => purpose::OTHER,
            kind::END => purpose::SEPARATOR,
            kind::NEWLINE if self.tables.header().indent == 1 => purpose::SEPARATOR,
            kind => self.tables.token(kind).purpose,
        };
        let is_operator = |it: &Expected| {
            matches!(purpose(it), purpose::OPERATOR | purpose::PREFIX_TOO | purpose::SUFFIX)
        };
        let is_after_operand = expected.iter().any(|it| purpose(it) == purpose::OPERATOR)
            && expected
                .iter()
                .filter(|it| is_operator(it) && purpose(it) != purpose::SUFFIX)
                .count()
                >= MANY_OPERATORS;
        let named = |groups: &[&dyn Fn(&Expected) -> bool]| {
            let mut names = Vec::new();
            for token in groups.iter().flat_map(|is_in| expected.iter().filter(|it| is_in(it))) {
                let name = if is_after_operand && is_operator(token) {
                    AN_OPERATOR
                } else {
                    self.label_of(*token)
                };
                names.extend((!names.contains(&name)).then_some(name));
            }
            names
        };
        let (closes, separates) =
            (&|it: &Expected| purpose(it) == purpose::CLOSER, &|it: &Expected| {
                purpose(it) == purpose::SEPARATOR
            });
        let (is_labelled, any) = (&|it: &Expected| it.label != NONE, &|_: &Expected| true);
        let all = match is_after_operand {
            true => named(&[closes, separates, is_labelled, &|it| !is_operator(it), any]),
            false => named(&[is_labelled, any]),
        };
        let closers = named(&[closes]);
        let is_closer_due = is_at_end && !closers.is_empty();
        match all.len() {
            0..=LISTED => all,
            // Nothing else would bring the input nearer to its end.
            _ if is_closer_due => closers,
            // What says the most is never cut off.
            _ => named(&[
                closes,
                separates,
                is_labelled,
                &|it| is_after_operand && is_operator(it),
                any,
            ]),
        }
    }
}
