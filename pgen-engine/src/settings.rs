//! What a parser does with a text, whatever the grammar's types.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::code::Code;
use super::driver::Refusal;
use super::language::Language;
use super::needs::Needs;
use super::recovery;
use super::report::{Report, Wording};
use super::run::{Run, Text};
use super::store::Store;

/// A `Parser` without its types, so that the work is compiled once and not for
/// each grammar.
#[derive(Clone, Copy)]
pub struct Settings {
    pub run: Run,
    /// Set if errors have hints, and if the driver may be unsure of an error. A program in which
    /// one of them is never set does not link it.
    hinted_error: Option<FindError>,
    bare_error: Option<FindError>,
}

type Parsed<'s> = Result<Store<'s>, Refusal>;
type FindError = fn(&Run, Text<'_, '_>, Refusal) -> Report;

impl Settings {
    #[inline]
    pub fn new(language: &'static Language, start: usize, needs: Needs) -> Settings {
        Settings {
            run: Run::new(language, start, needs),
            hinted_error: Some(recovery::hinted_error),
            bare_error: needs.second_parse.then_some(recovery::bare_error),
        }
    }

    #[inline]
    pub fn with_hints(self, has_hints: bool) -> Settings {
        Settings { hinted_error: has_hints.then_some(recovery::hinted_error), ..self }
    }

    pub fn has_hints(&self) -> bool {
        self.hinted_error.is_some()
    }

    #[inline]
    pub fn parse<'s, C: Code>(&self, text: Text<'_, 's>) -> Result<Store<'s>, Box<Report>> {
        self.run.tree::<C>(text).map_err(|refusal| self.first_error(text, refusal))
    }

    /// Goes on from what has been `parsed`.
    pub fn recover<'s>(&self, text: Text<'_, 's>, parsed: Parsed<'s>) -> (Store<'s>, Vec<Report>) {
        let recovered = match parsed {
            Ok(store) => Some((store, Vec::new())),
            Err(refusal) if refusal.is_too_large => None,
            Err(refusal) => recovery::recover(&self.run, text, refusal),
        };
        recovered
            .unwrap_or_else(|| (recovery::empty_tree(&self.run), alloc::vec![Report::too_large()]))
    }

    /// The error of an input that was refused.
    pub fn first_error(&self, text: Text<'_, '_>, refusal: Refusal) -> Box<Report> {
        let unsure = self.bare_error.filter(|_| refusal.exact.is_none());
        Box::new(match (self.hinted_error.or(unsure), refusal) {
            (_, Refusal { is_too_large: true, .. }) => Report::too_large(),
            (Some(find), refusal) => find(&self.run, text, refusal),
            (None, Refusal { exact: Some(exact), .. }) => {
                let wording = Wording::new(&self.run.language.tables, text.text);
                Report { hint: None, ..wording.exact(exact, self.run.max_depth) }
            }
            (None, _) => unreachable!("this grammar's driver is sure of every error"),
        })
    }
}
