//! An error with its line of the input.

use crate::errors::config;

/// The lines that show the input and mark it.
fn excerpt(input: &str) -> Vec<String> {
    let rendered = config::parse(input).unwrap_err().render("in", input).to_string();
    let lines = rendered.lines().skip(3).filter_map(|line| line.split_once(" | "));
    lines.map(|(_, shown)| shown.to_owned()).collect()
}

#[test]
fn both_the_bracket_and_the_error_are_shown() {
    let input = "\n".repeat(8) + "a = [1,\n  2;\nb = 3;";
    let rendered = "\
error: expected `,` or `]`, found `;`
  --> app.conf:10:4
   |
 9 | a = [1,
   |     - not closed
10 |   2;
   |    ^
   = help: missing `]`; the `[` at 9:5 is not closed
";
    assert_eq!(config::parse(&input).unwrap_err().render("app.conf", &input).to_string(), rendered);
}

#[test]
fn a_line_that_has_both_is_shown_once() {
    assert_eq!(excerpt("a = [1;"), ["a = [1;", "    - not closed", "      ^"]);
}

#[test]
fn the_caret_is_under_its_place() {
    assert_eq!(excerpt("\ta\t12;"), ["    a    12;", "         ^^"]);
    assert_eq!(excerpt("名前 値 = 1;"), ["名前 値 = 1;", "     ^^"]);
    assert_eq!(excerpt("e\u{301} = '🦀' 1;"), ["e\u{301} = '🦀' 1;", "         ^"]);
    assert_eq!(excerpt("a = 1;\r\nb 2;\r\n"), ["b 2;", "  ^"]);
    assert_eq!(excerpt("a = 1;\rb 2;\r"), ["b 2;", "  ^"]);
    assert_eq!(excerpt("\u{feff}a 2;"), ["a 2;", "  ^"]);
    assert_eq!(excerpt("a = 1"), ["a = 1", "     ^"]);
    assert_eq!(excerpt("a = '\x07' \0;"), [r"a = '\u{7}' \u{0};", "            ^^^^^"]);
}

#[test]
fn an_emoji_sequence_takes_two_columns() {
    for emoji in [
        "👩\u{200d}👩\u{200d}👧",
        "👍\u{1f3fd}",
        "☝\u{1f3fd}",
        "❤\u{fe0f}",
        "1\u{fe0f}\u{20e3}",
        "🇯🇵",
        "🏃\u{1f3fd}\u{200d}♀\u{fe0f}",
        "🏳\u{fe0f}\u{200d}🌈",
        "🏴\u{e0067}\u{e0062}\u{e0073}\u{e0063}\u{e0074}\u{e007f}",
    ] {
        assert_eq!(excerpt(&format!("a = '{emoji}{emoji}' 1;"))[1].find('^'), Some(11), "{emoji}");
    }
}

#[test]
fn a_long_line_is_cut_around_the_place() {
    let half = "a = 1; ".repeat(10_000);
    let lines = excerpt(&format!("{half}? {half}"));
    assert!(lines[0].starts_with('…') && lines[0].ends_with('…') && lines[0].len() < 150);
    assert_eq!(lines[0].chars().position(|it| it == '?'), lines[1].find('^'));
}

#[test]
fn another_text_than_the_one_parsed_does_no_harm() {
    let error = config::parse("abc 12").unwrap_err();
    for text in ["", "€€€"] {
        assert!(error.render("in", text).to_string().contains("in:1:5"));
    }
}
