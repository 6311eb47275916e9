use std::path::Path;

use crate::support::{BLOCKS, FUNCTIONS, Folder, LANG};

const PAIRS: &str = r#"
    token NAME = r"[a-zé]+";
    token TEXT = r"`[^`]*`";
    skip SPACE = r"\s+";
    file: pair*;
    pair: key=NAME "=" value=value;
    value: NAME | TEXT;
"#;

const TREE: &str = r#"(file (pair key: "a" "=" value: (value "b")))"#;

/// A test whose header has the lines of `header`.
fn case(header: &str, input: &str, tree: &str) -> String {
    format!("=====\n{header}\n=====\n{input}\n---\n{tree}\n\n")
}

fn with_corpus(grammar: &str, corpus: &str) -> Folder {
    Folder::with(grammar).and("c.txt", corpus)
}

#[test]
fn a_tree_may_leave_out_all_its_labels_or_all_its_tokens() {
    let trees = [
        TREE,
        "; A comment.\n( file\n  (pair \"a\" \"=\" ; Another.\n (value \"b\") ) )",
        "(file (pair value: (value)))",
        "(file (pair (value)))",
    ];
    let corpus = trees.map(|tree| case("Pair", "a = b", tree)).concat();
    assert_eq!(with_corpus(PAIRS, &corpus).run("test g.pgen c.txt").ok(), "4 passed, 0 failed\n");
}

#[test]
fn a_mismatch_shows_a_diff_and_the_other_tests_still_run() {
    let wrong =
        [TREE.replace("key", "name"), TREE.replace("\"b\"", "\"c\""), TREE.replace(")))", "))")];
    for tree in wrong {
        let corpus = case("Wrong", "a = b", &tree) + &case("Right", "a = b", TREE);
        let out = with_corpus(PAIRS, &corpus).run("test g.pgen c.txt").says(1, &[]).out;
        assert!(out.starts_with("FAILED c.txt:2: Wrong\n--- expected\n+++ actual\n"), "{out}");
        assert!(out.contains(&format!("\n+{TREE}\n")) && out.contains("\n-(file"), "{out}");
        assert!(out.ends_with("1 passed, 1 failed\n"), "{out}");
    }
}

#[test]
fn attributes_skip_expect_an_error_and_choose_the_start() {
    let corpus = case("Skipped\n:skip", "?", "?")
        + &case("Wrong\n:error", "a =", "")
        + &case("Value\n:start(value)", "b", r#"(value "b")"#)
        + "===\nBoth\n:start(value)\n:error\n===\na = b\n";
    let out = with_corpus(PAIRS, &corpus).run("test g.pgen c.txt").ok();
    assert_eq!(out, "3 passed, 0 failed, 1 skipped\n");
}

#[test]
fn each_fault_of_a_test_is_named_and_update_leaves_it() {
    for (corpus, words) in [
        (case("T\n:error", "a = b", ""), "it has `:error`, but its input parses"),
        (case("T", "a = b\né = =", TREE), "c.txt:5:5: expected"),
        (case("T\n:fail-fast", "a = b", TREE), "there is no attribute `:fail-fast`"),
        (case("T\n:start(nothing)", "a", TREE), "there is no rule `nothing`"),
        (case("T", "a = b", "(file)\n===\nBroken header"), "c.txt:7:1: this is no part of a tree"),
        (case("T", "a = b", "(file \"open\\"), "c.txt:6:7: this is no part of a tree"),
        (case("\u{1b}[2J", "?", ""), r"c.txt:2: \u{1b}[2J"),
        ("===\nT\n===\na = b".to_owned(), "there is no line of `---`"),
    ] {
        let folder = with_corpus(PAIRS, &corpus);
        let out = folder.run("test g.pgen c.txt --update").says(1, &[]).out;
        assert!(out.contains(words), "no {words:?} in:\n{out}");
        assert_eq!(folder.read("c.txt"), corpus);
    }
    let folder = with_corpus(FUNCTIONS, &case("T", "`", ""));
    assert!(folder.run("test g.pgen c.txt").says(1, &[]).out.contains("`#[scan(raw_string)]`"));
}

#[test]
fn an_input_can_have_delimiters_of_its_own() {
    let suffixed =
        "===|||\nT\n===|||\n`\n===\nno test\n===\n-----\n`\n---|||\n(file (pair (value)))\n";
    let longest = "===\nT\n===\n`\n---\n`\n----\n(file (pair (value)))\n";
    for corpus in [suffixed, longest] {
        let folder = with_corpus(PAIRS, &corpus.replacen('`', "a = `", 1));
        assert_eq!(folder.run("test g.pgen c.txt").ok(), "1 passed, 0 failed\n");
    }
}

#[test]
fn update_changes_only_the_trees_whatever_the_line_ends() {
    let corpus = |trees: [&str; 4]| {
        "Notes.\n\n".to_owned()
            + &case("Kept", "a = b", &TREE.replace(" (", "\n\t("))
            + &case("Changed  ", "a = b", &format!("\n; Before.\n{}  ; After.\n", trees[0]))
            + &case("Skipped\n:skip", "a = b", "(old)")
            + &case("Gets labels", "a = b", trees[1])
            + &format!("===\nEmpty\n===\na = b\n---\n{}\n", trees[2])
            + &format!("===\nLast\n===\né = `\n`\n---{}", trees[3])
    };
    let before = corpus(["(old\n; Within.\n)", "(file (pair (value)))", "", ""]);
    let last = "\n(file (pair key: \"é\" \"=\" value: (value \"`\\n`\")))\n";
    let after = corpus([&format!("; Within.\n{TREE}"), TREE, &format!("{TREE}\n"), last]);
    for (mark, end) in [("", "\n"), ("\u{feff}", "\r\n")] {
        let encoded = |text: &str| mark.to_owned() + &text.replace('\n', end);
        let folder = with_corpus(PAIRS, &encoded(&before));
        let out = folder.run("test g.pgen c.txt --update").ok();
        assert_eq!(out, "1 passed, 0 failed, 1 skipped, 4 updated\n");
        assert_eq!(folder.read("c.txt"), encoded(&after));
        let out = folder.run("test g.pgen c.txt --update").ok();
        assert_eq!(out, "5 passed, 0 failed, 1 skipped\n");
    }
}

#[test]
fn a_tree_is_what_parse_prints() {
    let input = "if a:\n  (b\n c)\n";
    let tree = Folder::with(BLOCKS).feed("parse g.pgen - --format sexp", input).ok();
    let folder = with_corpus(BLOCKS, &format!("\u{feff}{}", case("Block", input, &tree)));
    assert_eq!(folder.run("test g.pgen c.txt -u").ok(), "1 passed, 0 failed\n");
}

#[test]
fn a_deep_tree_takes_linear_room() {
    let input = "1 + ".repeat(20_000) + "1;";
    let folder = with_corpus(LANG, &case("Deep", &input, ""));
    folder.run("test g.pgen c.txt --update --coverage").ok();
    assert!(folder.read("c.txt").len() < 200 * input.len());
    assert_eq!(folder.run("test g.pgen c.txt").ok(), "1 passed, 0 failed\n");
}

#[test]
fn folders_are_searched_and_finding_nothing_is_an_error() {
    let test = case("Pair", "a = b", TREE);
    let folder = Folder::with(PAIRS).and("c/a.txt", &test).and("c/d/b", &test).and("e/notes", "x");
    let folder = folder.and("c/.swap", [0xff]).and("latin", [0xe9]);
    assert_eq!(folder.run("test g.pgen c").ok(), "2 passed, 0 failed\n");
    folder.run("test g.pgen e").says(1, &["notes` has no tests", "there are no tests"]);
    let out = folder.run("test g.pgen absent latin c").says(1, &[]).out;
    assert!(out.contains("cannot read `absent`") && out.contains("it is not UTF-8"), "{out}");
    assert!(out.ends_with("2 passed, 2 failed\n"), "{out}");
}

#[test]
fn coverage_sees_hidden_nodes_inner_choices_and_other_starts() {
    let grammar = r#"#![collapse]
flag loud;
skip SPACE = " ";
s: a | "(" list<b<+loud>> ")" | "never";
a: "x" | "y" | "z";
b: sign "1" => signed | @loud "!" | "2";
#[inline] sign: "+" | "-";
list<X>: X (("," | ";") X)*;"#;
    let corpus = case("Hidden", "x", "")
        + &case("List", "(+1, !)", "")
        + &case("Start\n:start(a)", "y", "")
        + &case("Does not count\n:error", "z z", "");
    let out = with_corpus(grammar, &corpus).run("test g.pgen c.txt -u --coverage").ok();
    let expected = r#"g.pgen:4:33: not reached in `s`: "never"
g.pgen:5:16: not reached in `a`: "z"
g.pgen:6:37: not reached in `b`: "2"
g.pgen:7:23: not reached in `b`: "-"
g.pgen:8:20: not reached in `s`: ";"
8 of 13 alternatives reached
1 passed, 0 failed, 3 updated
"#;
    assert_eq!(out, expected);
}

#[test]
fn coverage_counts_a_typed_template_once_and_no_value_for_errors() {
    let grammar = r#"s -> (): list<a> ";" list<b> => { } | @error => { };
a -> (): "a" => { };
b -> (): "b" => { };
list<X> -> (): X+ => { } | "none" => { };"#;
    let folder = with_corpus(grammar, &case("Lists", "aa;b", ""));
    let out = folder.run("test g.pgen c.txt -u --coverage").ok();
    assert!(out.starts_with("g.pgen:4:28: not reached in `list"), "{out}");
    assert!(out.contains("\n4 of 5 alternatives reached\n"), "{out}");
}

/// `pgen test examples/NAME/NAME.pgen examples/NAME/corpus --update` records new trees.
#[test]
fn the_examples_pass_their_corpus() {
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples");
    let names = examples.read_dir().unwrap().map(|it| it.unwrap().file_name().into_string());
    let names: Vec<_> =
        names.flatten().filter(|it| examples.join(it).join("corpus").is_dir()).collect();
    assert_eq!(names.len(), 6);
    for name in names {
        let mut command = Folder::new().command(&format!("test {name}.pgen corpus"));
        let output = command.current_dir(examples.join(&name)).output().unwrap();
        assert!(output.status.success(), "{name}: {}", String::from_utf8_lossy(&output.stdout));
    }
}
