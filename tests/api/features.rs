//! The optional features.

#[cfg(feature = "miette")]
#[test]
fn an_error_is_a_miette_diagnostic() {
    use miette::Diagnostic;
    let labels = |input| {
        let labels =
            crate::errors::config::parse(input).unwrap_err().labels().unwrap().collect::<Vec<_>>();
        labels
            .iter()
            .map(|it| format!("{}+{} {}", it.offset(), it.len(), it.label().unwrap()))
            .collect::<Vec<_>>()
    };
    assert_eq!(labels("a = [1;"), ["6+1 here", "4+1 not closed"]);
    assert_eq!(labels("a = 1; é \n"), ["7+2 the input ends after this"]);
}

#[cfg(feature = "miette")]
#[test]
fn miette_tells_the_message_and_the_hint_once() {
    let error = crate::errors::config::parse("a = [1;").unwrap_err();
    let (report, mut told) =
        (miette::Report::new(error.clone()).with_source_code("a = [1;"), String::new());
    miette::NarratableReportHandler::new().render_report(&mut told, report.as_ref()).unwrap();
    assert_eq!(
        [error.message(), error.hint().unwrap()].map(|it| told.matches(it).count()),
        [1, 1],
        "{told}"
    );
}

#[cfg(feature = "serde")]
#[test]
fn a_tree_serialises_as_a_flat_list() {
    let (tree, _) = crate::lang::recover(" a");
    let wanted = serde_json::json!([
        { "type": "trivia", "kind": "SPACE", "depth": 0, "start": 0, "end": 1, "text": " ", "label": null },
        { "type": "node", "kind": "file", "depth": 0, "start": 1, "end": 2, "text": null, "label": null },
        { "type": "node", "kind": "eval", "depth": 1, "start": 1, "end": 2, "text": null, "label": "stmts" },
        { "type": "node", "kind": "variable", "depth": 2, "start": 1, "end": 2, "text": null, "label": "value" },
        { "type": "token", "kind": "NAME", "depth": 3, "start": 1, "end": 2, "text": "a", "label": null },
        { "type": "missing", "kind": "\";\"", "depth": 2, "start": 2, "end": 2, "text": "", "label": null },
    ]);
    assert_eq!(serde_json::to_value(&tree).unwrap(), wanted);
}

#[cfg(feature = "serde")]
#[test]
fn a_deep_tree_serialises_on_a_small_stack() {
    crate::on_small_stack(|| {
        let input = "-".repeat(20_000) + "1;";
        let json = serde_json::to_string(&crate::lang::parse(&input).unwrap()).unwrap();
        assert_eq!(json.matches("negate").count(), 20_000);
    });
}
