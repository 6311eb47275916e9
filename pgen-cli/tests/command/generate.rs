use crate::support::{BLOCKS, FUNCTIONS, Folder, LANG};

fn inputs(folder: &Folder, options: &str) -> Vec<String> {
    let out = folder.run(&format!("generate g.pgen --format json {options}")).ok();
    out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// Asserts that all arcs are said to be covered, that `pgen parse` takes each input, and that the
/// trees have all of `parts`.
#[track_caller]
fn covers(grammar: &str, parts: &[&str]) {
    for seed in 0..3 {
        let folder = Folder::with(grammar);
        let run = folder.run(&format!("generate g.pgen --seed {seed} -o out --force"));
        assert!(run.says(0, &["note:"]).out.is_empty());
        let files = std::fs::read_dir(folder.path("out")).unwrap().map(|it| it.unwrap().path());
        let parsed = folder.command("parse g.pgen --format sexp").args(files).output().unwrap();
        assert!(parsed.status.success(), "{}", String::from_utf8_lossy(&parsed.stderr));
        let trees = String::from_utf8(parsed.stdout).unwrap();
        parts.iter().for_each(|part| assert!(trees.contains(part), "no {part} in {trees}"));
    }
}

#[test]
fn operators() {
    let kinds = ["(binding", "(eval", "(call", "(negate", "(sum", "(less", "(paren", "\",\""];
    covers(LANG, &kinds);
    covers(&format!("#![collapse] {LANG}"), &kinds);
}

#[test]
fn indentation() {
    covers(BLOCKS, &["INDENT", "DEDENT", "\"(\""]);
    covers(&BLOCKS.replace("SPACE = \" \"", "TAB = \"\\t\""), &["INDENT"]);
}

#[test]
fn contextual_tokens_look_ahead_and_tests() {
    let script = r#"
        token NAME = r"[a-z]+"; token INT = r"[0-9]+\b"; #[contextual] token REGEX = r"/[A-Z]+/";
        skip SPACE = r"\s+";
        file: stmt*;
        stmt: "do" expr @newline => line | "run" expr ";" => run;
        expr: expr ">" !@space ">" expr => shift | expr "/" expr => divide
            | REGEX => regex | (NAME | INT) => atom;
    "#;
    covers(script, &["(line", "(shift", "(divide", "(regex"]);
}

#[test]
fn modes() {
    let interpolation = r#"
        token NAME = r"[a-z]+";
        skip SPACE = " ";
        #[push(string)] token OPEN = "<";
        #[pop] token END = "}";
        mode string {
            token TEXT = r"[^>{]+";
            #[push(main)] token CODE = "{";
            #[pop] token CLOSE = ">";
        }
        value: NAME | OPEN (TEXT | CODE value+ END)* CLOSE;
    "#;
    covers(interpolation, &["\"{\"", "\">\""]);
    let by_trivia = r#"
        #[push(digits)] skip IN = "<";
        mode digits { token DIGIT = r"[0-9]"; #[pop] skip OUT = ">"; }
        s: "a" DIGIT "b";
    "#;
    covers(by_trivia, &["\"b\""]);
}

#[test]
fn neighbours_are_kept_apart() {
    covers(r#"token W = r"[a-z]+"; skip COMMA = ","; s: W W "if" W;"#, &["\"if\""]);
    covers(r#"token W = r"[a-z]+"; skip NOTE = r"/\*.*?\*/"; s: W W "/" "*";"#, &["\"*\""]);
    covers(r##"token LINE = r"#[^\n]*"; skip SPACE = r"\s+"; s: LINE LINE "x";"##, &["\"x\""]);
    covers(r#"token C = r"[\x00-\x08]\p{Han}"; s: C C;"#, &["(s "]);
}

#[test]
fn soft_keywords_greed_and_late_labels() {
    let grammar = r#"
        #![ignore_case]
        token N = r"[a-z]+";
        skip SPACE = " ";
        soft "match";
        #[greedy] s: "if" N s ["else" s] => branch | "match" N ":" => matching | range => span;
        range: [from=N] ":" [to=N] "." | only=N ".";
    "#;
    covers(grammar, &["(branch", "(matching", "(span"]);
}

#[test]
fn a_seed_repeats_and_count_is_exact() {
    let folder = Folder::with(LANG);
    let first = inputs(&folder, "--seed 7 --count 40");
    assert_eq!(first.len(), 40);
    assert_eq!(first, inputs(&folder, "--seed 7 --count 40"));
    assert_ne!(first, inputs(&folder, "--seed 8 --count 40"));
    assert_eq!(first.iter().collect::<std::collections::BTreeSet<_>>().len(), 40);
    assert_eq!(inputs(&folder, "--count 0"), [""; 0]);
    assert_eq!(inputs(&Folder::with(r#"s: "x";"#), "--count 3"), ["x"; 3]);
    assert_eq!(inputs(&Folder::with("s: ;"), ""), [""]);
}

#[test]
fn one_input_can_be_piped_to_parse() {
    for (grammar, options) in [(r#"s: "x"+;"#, ""), (LANG, ""), (BLOCKS, "--start expr")] {
        let folder = Folder::with(grammar);
        let text = folder.run(&format!("generate g.pgen --count 1 {options}")).ok();
        folder.feed(&format!("parse g.pgen - {options}"), text).ok();
    }
}

#[test]
fn arcs_that_no_input_takes_are_named() {
    // The test leaves no "x" for `s`.
    let folder = Folder::with(r#"s: a "x"?; a: "x"+ !"x";"#);
    folder.run("generate g.pgen").says(0, &["3 of 4 arcs", r#"s 1: "x" -> 2"#]);
    let run = Folder::with(FUNCTIONS).run("generate g.pgen --format json");
    assert!(!run.says(0, &["#[scan(raw_string)]", "item 0: RAW"]).out.contains('`'));
}

#[test]
fn it_ends_where_nothing_parses() {
    let glued = Folder::with(r#"token W = r"[a-z]+"; s: W W;"#);
    assert_eq!(glued.run("generate g.pgen --count 5").says(1, &["no input"]).out, "");
    let scanned = Folder::with(r#"#[scan(f)] token T = "`"; s: T;"#);
    scanned.run("generate g.pgen").says(2, &["Rust function"]);
}

#[test]
fn it_ends_where_random_derivations_explode() {
    covers(r#"s: "(" s s s s s s ")" | "[" s s s s s s "]" | "x";"#, &["\"[\"", "\"(\""]);
}
