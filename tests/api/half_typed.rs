//! Recovery and messages on text that someone is still typing.

pgen::grammar! {
    mod code;
    token NAME = r"[a-z]+";
    token INT = r"[0-9]+";
    token RATIO = r"[0-9]+(/[0-9]+)?%?";
    token LABEL = r"'[a-z]+:";
    skip SPACE = r"[ \n]+";
    skip COMMENT = r"(?s)/\*.*?\*/";

    file: functions=function*;
    function: "fn" name=NAME block;
    block: "{" statements=statement* "}";
    statement: "let" NAME "=" e ";" | "if" e block | "do" LABEL RATIO ";" | "at" "@" !@space NAME ";"
        | "<%" "on" "%>" statement* "<%" "off" "%>";
    e: e "." member=NAME => field
        | e ("*" | "/") e => product
        | #[nonassoc] e "<" e => less
        | NAME "(" [e ("," e)*] ")" => call
        | NAME "!" "(" (!")" .)* ")" => expand
        | NAME => name
        | INT => number;
}

/// The errors in a function that has this body, without their places.
fn errors(body: &str) -> Vec<String> {
    let errors = code::recover(&format!("fn f {{ {body} }}")).1;
    errors.iter().map(|it| format!("{} ({})", it.message(), it.hint().unwrap_or("-"))).collect()
}

#[test]
fn messages_name_the_cause() {
    for (body, wanted) in [
        ("let a = b /* c;", "`/*` starts COMMENT, which is not closed (missing `*/`)"),
        ("at @ a;", "no space may stand before `a` (remove the space before it)"),
        ("let a = 1 < f(2, 3) < 4;", "(`<` does not chain with the `<` at 1:18)"),
        ("do 'a: 12;", "expected RATIO, found `12`, which is read as INT"),
        ("let 'a = 1;", "expected NAME, found `'a`"),
        ("let\u{a0}a = 1;", r"found `\u{a0}` (remove `\u{a0}`)"),
        ("let a = b.", "(missing NAME and `;`)"),
    ] {
        assert!(errors(body)[0].contains(wanted), "{body}: {:?}", errors(body));
    }
}

#[test]
fn each_unfinished_statement_has_its_error() {
    assert_eq!(errors("let a; let b; let c; let d = 1;").len(), 3);
}

#[test]
fn a_wildcard_mends_nothing() {
    let (tree, errors) = code::recover("fn f { let a = g(1,, 2, 3, 4,, 5); }");
    assert!(tree.root().descendants().all(|node| node.kind() != code::Rule::Expand));
    assert_eq!(errors.len(), 2);
}

#[test]
fn indentation_says_where_an_open_block_ends() {
    let before = "fn a {\n  if x {\n    let y = 1;\n  }\n";
    let after = "  let z = 2;\n}\nfn b {\n  let c = 3;\n}\n";
    let text = format!("{before}  if w {{\n{after}");
    let (tree, errors) = code::recover(&text);
    let opener = before.len() + 7;
    assert_eq!((errors.len(), errors[0].unclosed()), (1, Some(opener..opener + 1)));
    assert!(tree.ast().functions().map(|it| it.block().statements().count()).eq([3, 1]));

    // The guess holds for each of several blocks, and among other errors.
    let text = format!("{text}fn c {{ let = 1; }}\n{text}");
    let (tree, errors) = code::recover(&text);
    assert_eq!(errors.len(), 3, "{errors:?}");
    assert!(tree.ast().functions().map(|it| it.block().statements().count()).eq([3, 1, 1, 3, 1]));
}

#[test]
fn text_without_indentation_closes_a_block_where_it_must() {
    let (tree, errors) = code::recover("fn a {\nif x {\nlet y = 1;\n}\nlet z = 2;\n");
    assert_eq!(errors.len(), 1, "{errors:?}");
    assert!(tree.ast().functions().map(|it| it.block().statements().count()).eq([2]));
}

#[test]
fn an_error_takes_under_half_a_kilobyte() {
    let [valid, wrong] = ["let a = 1;\n", "let a = ;\n"].map(|line| {
        let text = format!("fn f {{ {} }}", line.repeat(5000));
        let mut errors = 0;
        let heap = allocation_counter::measure(|| errors = code::recover(&text).1.len());
        (errors, heap.bytes_max)
    });
    assert_eq!((valid.0, wrong.0), (0, 5000));
    assert!(wrong.1 - valid.1 < 500 * 5000, "{} bytes", (wrong.1 - valid.1) / 5000);
}
