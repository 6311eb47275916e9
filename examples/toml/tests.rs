use crate::{list, toml};

fn listed(text: &str) -> String {
    let tree = toml::parse(text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
    list(tree.ast()).join(", ")
}

#[test]
fn pairs_belong_to_the_table_before_them() {
    let text = "# top\r\na = 1\n\n[b . 'c d']  # note\ne.f = []\n[[g]]\n[[g]]\nh = {}";
    assert_eq!(listed(text), "a: integer, b.'c d'.e.f: array, g[].h: inline_table");
    assert_eq!(listed(""), "");
}

#[test]
fn what_looks_like_a_value_is_a_key_where_a_key_stands() {
    for (text, kind) in [
        ("true", "boolean"),
        ("1.5", "float"),
        ("-inf", "float"),
        ("1e3", "float"),
        ("0x1_f", "integer"),
        ("2024-02-29", "local_date"),
    ] {
        assert_eq!(listed(&format!("{text} = {text}")), format!("{text}: {kind}"));
        assert_eq!(
            listed(&format!("[{text}]\na = {{{text}={text}}}")),
            format!("{text}.a: inline_table")
        );
    }
}

#[test]
fn values_have_their_kinds() {
    for (value, kind) in [
        ("1979-05-27 07:32:60.5-07:00", "offset_date_time"),
        ("2000-02-29t00:00:00", "local_date_time"),
        ("23:59:59", "local_time"),
        ("[[1], [ # one\n 2,\n],\n]", "array"),
        ("[[[]]]", "array"),
        (r#""\U0010FFFF\ud7ff\t""#, "string"),
        ("\"\"\"\"a\"\" \\  \n  b\"\"\"\"\"", "string"),
        ("'''\\\n'''''", "string"),
        ("''", "string"),
    ] {
        assert_eq!(listed(&format!("a = {value}")), format!("a: {kind}"));
    }
}

#[test]
fn mistakes_are_refused() {
    let values = [
        "",
        "01",
        "1_",
        "1.",
        ".5",
        "0X1",
        "True",
        "truth",
        "1900-02-29",
        "2023-04-31",
        "24:00:00",
        "07:32",
        "[,]",
        "[1 2]",
        "{b = 1,}",
        "{\n}",
        "1 b = 2",
        "'a\n'",
        r#""\ud800""#,
        "1 # \x7f",
    ];
    let lines = ["[ [a] ]", "[[a] ]", "[a]]", "[]", "[a] b = 1", "a. = 1", "a\n= 1", "'''a''' = 1"];
    for text in
        values.map(|value| format!("a = {value}")).into_iter().chain(lines.map(String::from))
    {
        assert!(toml::parse(&text).is_err(), "{text:?}");
    }
}

#[test]
fn each_wrong_line_is_one_error() {
    let text = "a = \"\\q\"\nb = 1\nc = yes\nd = 2\ne 3\nf = 4\n";
    let (_, errors) = toml::recover(text);
    assert_eq!(errors.iter().map(|error| error.line()).collect::<Vec<_>>(), [1, 3, 5]);
    assert_eq!(errors[1].message(), "expected a value, found `yes`");
}
