//! The search for a short input's hint, which is made only when the hint is first read.
//!
//! Many errors are never shown, and the search costs ten times as much as such an input's parse.
#![cfg_attr(not(target_has_atomic = "ptr"), allow(dead_code))]

use super::Report;
use crate::driver::Refusal;
use crate::input::Held;
use crate::run::{Run, Text};

/// The most bytes of input that an error keeps a copy of.
const KEPT_BYTES: usize = 1024;

/// Finds the first error of a text that has been refused.
pub type FindError = fn(&Run, Text<'_, '_>, Refusal) -> Report;

#[derive(Clone)]
pub struct Deferred {
    run: Run,
    text: Held<'static>,
    /// These are the refusal's fields of the same names.
    offset: usize,
    is_undecided: bool,
    find: FindError,
    #[cfg(target_has_atomic = "ptr")]
    found: once_cell::race::OnceBox<Report>,
}

impl Deferred {
    /// There is none if the search would call the user's functions, which might answer differently
    /// later, or if the target has no atomics, with which threads can share what is found.
    pub fn new(
        run: &Run,
        text: Text<'_, '_>,
        refusal: &Refusal,
        find: FindError,
    ) -> Option<Deferred> {
        let has_functions = !(run.language.scans.is_empty() && run.language.guards.is_empty());
        let is_short = text.tokens.is_none() && text.input.end() <= KEPT_BYTES;
        (cfg!(target_has_atomic = "ptr") && is_short && !has_functions).then(|| Deferred {
            run: *run,
            text: Held::new(text.input).into_owned(),
            offset: refusal.offset,
            is_undecided: refusal.is_undecided,
            find,
            #[cfg(target_has_atomic = "ptr")]
            found: Default::default(),
        })
    }

    /// The report with its hint.
    #[cfg(target_has_atomic = "ptr")]
    pub(super) fn get(&self) -> &Report {
        let Deferred { offset, is_undecided, .. } = *self;
        let refusal =
            Refusal { offset, is_too_large: false, is_cut: false, is_undecided, exact: None };
        self.found
            .get_or_init(|| (self.find)(&self.run, Text::new(self.text.input()), refusal).into())
    }
}
