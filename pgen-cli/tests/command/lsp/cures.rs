//! Applies each kind of quick fix, and sees that it cures the grammar.

use super::client::{Client, list, strings};
use crate::support::Folder;

/// A grammar, the start of a fix's title, and what the grammar then has.
const CASES: &[(&str, &str, &str)] = &[
    (r#"s: "🦀" itme; item: "x";"#, "Change to `item`", r#"s: "🦀" item;"#),
    (r#"s: "x" EOF;"#, "Change to `ENDMARKER`", r#""x" ENDMARKER;"#),
    (r#"tokn A = "a"; s: A;"#, "Change to `token`", "token A"),
    (r#"#[colapse] s: "x";"#, "Change to `collapse`", "#[collapse]"),
    (r#"#[allow(unusd)] s: "x";"#, "Change to `unused`", "#[allow(unused)]"),
    (r#"flag loud; s: t<+loud>; t: @luod "x" | "y";"#, "Change to `loud`", "@loud "),
    (r#"fragment DIGIT = r"\d"; token A = r"é(?&DIGT)"; s: A;"#, "Change to `DIGIT`", "é(?&DIGIT)"),
    (r#"token A = "[a-z]+"; s: A;"#, "Change to `r", r#"A = r"[a-z]+";"#),
    ("s: t\r\nt: \"x\";", "Add `;`", "s: t;\r\n"),
    (r#"s: "x"; t: "y" t?;"#, "Rename to `_t`", r#"_t: "y" _t?;"#),
    (r#"s: "x"; t: "y";"#, "Add `#[allow(unused)]`", "#[allow(unused)] t:"),
    (r#"s: "x"; token T = "y";"#, "Add `#[allow(unused)]`", "#[allow(unused)] token T"),
    (r#"context c: u8; s: "x";"#, "Add `#![allow(unused)]`", "#![allow(unused)]\ncontext"),
    (r#"s: a | b; a: "x"; b: "x";"#, "Mark `s` `#[leftmost]`", "#[leftmost] s:"),
    (r#"s: a | b; a: "x"; b: "x";"#, "Mark `s` `#[ordered]`", "#[ordered] s:"),
    (r#"s: "if" s ["else" s] | "x";"#, "Mark `s` `#[greedy]`", "#[greedy] s:"),
    (r#"e: n | e "&&" e | "x"; n: "!" e;"#, "Mark `n` `#[inline]`", "#[inline] n:"),
    (r#"s: "x" => a | "x" => b;"#, "Add `#[leftmost]`", "#[leftmost] s:"),
    (r#"s: [a="1"] [b="1"];"#, "Add `#[leftmost]`", "#[leftmost] s:"),
    (r#"e: e "+" e | e "-" e | "x";"#, "Add `#[same_level]`", r#"| #[same_level] e "-""#),
    (
        r#"token A = r"[a-z]+"; token U = r"[a-c]+"; s: A "=" U;"#,
        "Add `#[contextual]`",
        "#[contextual] token U",
    ),
];

#[test]
fn each_quick_fix_cures_its_grammar() {
    let mut client = Client::start(Folder::new(), "");
    for (grammar, title, cured) in CASES {
        let diagnostics = client.check("g.pgen", grammar);
        let actions = client.ask("codeAction", "g.pgen", "|");
        let found = strings(&actions, "title").iter().position(|it| it.starts_with(title));
        let found = found.unwrap_or_else(|| panic!("{grammar}: no {title}: {diagnostics:#?}"));
        client.apply(&list(&actions)[found]["edit"]);
        assert!(client.text("g.pgen").contains(cured), "{}", client.text("g.pgen"));
        let left = client.current_diagnostics();
        assert!(left.is_empty(), "{}: {left:#?}", client.text("g.pgen"));
    }
}

#[test]
fn a_classic_rule_is_offered_no_attribute() {
    let folder = Folder::new().and("old.gram", "s: a | b\na: 'x'\nb: 'x'\n");
    let mut client = Client::start(folder, "");
    client.set("g.pgen", r#"include "old.gram";"#);
    client.diagnostics("old.gram", 1);
    assert!(list(&client.ask("codeAction", "old.gram", "|")).is_empty());
}
