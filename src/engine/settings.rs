//! What a parser does with a text, whatever the grammar's types.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cell::RefCell;

use super::driver::Refusal;
use super::language::Language;
use super::lexer::{Source, StoredToken};
use super::recovery::{self, Fill};
use super::report::Report;
use super::run::Run;
use super::store::Store;

/// A [`Parser`](crate::Parser) without its types, so that the work is compiled once and not for
/// each grammar.
#[derive(Clone, Copy)]
pub(crate) struct Settings {
    pub run: Run,
    /// Set if errors have hints. It is a pointer so that a program which never leaves it set does
    /// not link the search for repairs.
    hinted_error: Option<fn(&Run, &str, Fill<'_>, &Refusal) -> Report>,
}

impl Settings {
    #[inline]
    pub fn new(language: &'static Language, start: usize) -> Settings {
        let run = Run { language, start, max_depth: 10_000 };
        Settings { run, hinted_error: None }.with_hints(true)
    }

    #[inline]
    pub fn with_hints(self, has_hints: bool) -> Settings {
        Settings { hinted_error: has_hints.then_some(recovery::hinted_error), ..self }
    }

    pub fn has_hints(&self) -> bool {
        self.hinted_error.is_some()
    }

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
        let recovered = match self.run.tree(text, &source) {
            Ok(store) => Some((store, Vec::new())),
            Err(refusal) if refusal.is_too_large => None,
            Err(refusal) => recovery::recover(&self.run, text, &filler(source()), &refusal),
        };
        recovered
            .unwrap_or_else(|| (recovery::empty_tree(&self.run), alloc::vec![Report::too_large()]))
    }

    /// The error of an input that was refused.
    pub fn first_error(&self, text: &str, source: impl Source, refusal: Refusal) -> Box<Report> {
        let fill = &filler(source);
        Box::new(match self.hinted_error {
            _ if refusal.is_too_large => Report::too_large(),
            Some(hinted_error) => hinted_error(&self.run, text, fill, &refusal),
            None => recovery::bare_error(&self.run, text, fill, &refusal),
        })
    }
}

fn filler(source: impl Source) -> impl Fn(&mut Vec<StoredToken>) -> bool {
    let source = RefCell::new(source);
    move |tokens| source.borrow_mut().fill(tokens)
}
