//! The optional features.

#[cfg(feature = "miette")]
#[test]
fn an_error_is_a_miette_diagnostic() {
    use miette::Diagnostic;
    let error = crate::errors::config::parse("a = [1;").unwrap_err();
    let labels: Vec<_> = error.labels().unwrap().collect();
    let labels: Vec<_> = labels.iter().map(|it| (it.offset(), it.label().unwrap())).collect();
    assert_eq!(labels, [(6, "expected `,` or `]`, found `;`"), (4, "not closed")]);
    let report = miette::Report::new(error).with_source_code("a = [1;");
    assert!(report.help().unwrap().to_string().starts_with("missing `]`"));
}

#[cfg(feature = "serde")]
#[test]
fn a_tree_serialises_as_a_flat_list() {
    let (tree, _) = crate::lang::recover(" a");
    let wanted = serde_json::json!([
        { "type": "trivia", "kind": "SPACE", "depth": 0, "start": 0, "end": 1, "text": " " },
        { "type": "node", "kind": "file", "depth": 0, "start": 1, "end": 2, "text": null },
        { "type": "node", "kind": "eval", "depth": 1, "start": 1, "end": 2, "text": null },
        { "type": "node", "kind": "variable", "depth": 2, "start": 1, "end": 2, "text": null },
        { "type": "token", "kind": "NAME", "depth": 3, "start": 1, "end": 2, "text": "a" },
        { "type": "missing", "kind": "\";\"", "depth": 2, "start": 2, "end": 2, "text": "" },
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
