//! What the two grammar targets share.

use std::path::Path;

use pgen_core::diagnostic::quote;
use pgen_core::pipeline::Analysis;
use pgen_core::source::{NoFiles, Source};
use pgen_core::syntax::{Reader, Root};

/// Runs the whole generator on `text`, whose format follows from `file_name`.
///
/// There must be tables or an error, and each diagnostic must point into the text.
pub fn generate(file_name: &str, text: &str) {
    let source = Source::new(Path::new(file_name), file_name, text);
    let Reader { grammar, sources, mut diagnostics, .. } = Root::from_file(source).read(&NoFiles);
    let analysis = Analysis::new(&grammar, &mut diagnostics);
    let compiled = analysis.and_then(|analysis| analysis.compile(&mut diagnostics));
    assert_eq!(compiled.is_none(), diagnostics.has_errors());
    for diagnostic in diagnostics.into_sorted() {
        let labels = diagnostic.labels.iter().map(|&(span, _)| span);
        for span in labels.chain([diagnostic.span]) {
            assert!(
                sources[span.source].text.get(span.start..span.end).is_some(),
                "{diagnostic:?}"
            );
            quote(&sources, span);
        }
    }
}
