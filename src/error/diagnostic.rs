//! Errors for `miette`.

use alloc::boxed::Box;

use miette::{Diagnostic, LabeledSpan};

use super::Error;

/// The error does not hold the input: attach it with `Report::with_source_code`.
///
/// miette starts with the error as it displays, which has both the message and the hint. So the
/// labels only show the places.
impl<G, Enc> Diagnostic for Error<G, Enc> {
    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let report = &self.report;
        // miette draws no label where there is no character.
        let (label, span) = match &report.place.last_visible {
            Some(last) => ("the input ends after this", last),
            None => ("here", &report.place.span),
        };
        let own = LabeledSpan::new_primary_with_span(Some(label.into()), span.clone());
        let bracket = report
            .unclosed()
            .into_iter()
            .map(|place| LabeledSpan::at(place.span.clone(), "not closed"));
        Some(Box::new([own].into_iter().chain(bracket)))
    }
}
