//! What a parser does with a text, whatever the grammar's types.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::driver::Refusal;
use super::lexer::{Listed, MAX_INPUT, Source};
use super::recovery;
use super::report::Report;
use super::run::Run;
use super::store::Store;

/// A [`Parser`](crate::Parser) without its types, so that the work is compiled once and not for
/// each grammar.
#[derive(Clone, Copy)]
pub(crate) struct Settings {
    pub run: Run,
}

impl Settings {
    pub fn parse<'s>(&self, text: &'s str) -> Result<Store<'s>, Box<Report>> {
        let source = || self.run.lexer(text);
        self.run.tree(text, source).map_err(|refusal| self.first_error(text, source(), refusal))
    }

    pub fn recover<'s>(&self, text: &'s str) -> (Store<'s>, Vec<Report>) {
        self.recover_from(text, || self.run.lexer(text))
    }

    pub fn recover_from<'s, L: Source>(
        &self,
        text: &'s str,
        source: impl Fn() -> L,
    ) -> (Store<'s>, Vec<Report>) {
        if let Ok(store) = self.run.tree(text, &source) {
            return (store, Vec::new());
        }
        self.repair(text, source(), usize::MAX)
    }

    /// The error of an input that is known to have one.
    pub fn first_error(&self, text: &str, source: impl Source, _: Refusal) -> Box<Report> {
        let mut reports = self.repair(text, source, 1).1;
        // Only a `#[scan]` or `#[when]` function that changes its mind lets a second try succeed.
        Box::new(if reports.is_empty() { Report::unsteady() } else { reports.swap_remove(0) })
    }

    fn repair<'s>(
        &self,
        text: &'s str,
        source: impl Source,
        most_errors: usize,
    ) -> (Store<'s>, Vec<Report>) {
        let tokens = (text.len() <= MAX_INPUT).then(|| source.into_list());
        tokens
            .and_then(|tokens| recovery::recover(self.run, text, &tokens, most_errors))
            .unwrap_or_else(|| {
                let nothing = recovery::recover(self.run, "", &Listed(&[]).into_list(), usize::MAX);
                (
                    nothing.expect("an empty input is not too large").0,
                    alloc::vec![Report::too_large()],
                )
            })
    }
}
