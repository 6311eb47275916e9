//! Errors for `miette`.

use alloc::boxed::Box;
use core::fmt::Display;

use miette::{Diagnostic, LabeledSpan};

use super::Error;

/// The error does not hold the input: attach it with `Report::with_source_code`.
impl<G> Diagnostic for Error<G> {
    fn help<'a>(&'a self) -> Option<Box<dyn Display + 'a>> {
        Some(Box::new(self.report.hint.as_ref()?))
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let report = &self.report;
        let own = LabeledSpan::new_primary_with_span(
            Some(report.message.clone()),
            report.place.span.clone(),
        );
        let bracket =
            report.unclosed.iter().map(|place| LabeledSpan::at(place.span.clone(), "not closed"));
        Some(Box::new([own].into_iter().chain(bracket)))
    }
}
