//! Each command with a grammar that has `#![bytes]`.

use crate::support::Folder;

const GRAMMAR: &str = r#"
    #![bytes]
    token HIGH = r"[\x80-\xff]";
    token WORD = r"[a-z]+";
    file: line*;
    line: key=WORD "=" value=HIGH+ "\r\n";
"#;

#[test]
fn parse_prints_a_byte_as_an_escape() {
    let folder = Folder::with(GRAMMAR);
    let tree = folder.feed("parse g.pgen - --format sexp", b"a=\xe9\r\n").ok();
    assert_eq!(tree.trim(), r#"(file (line "a" "=" "\xe9" "\r\n"))"#);
    folder.feed("parse g.pgen - -q", b"\xe9=").says(1, &["<stdin>:1:1", r"\xe9"]);
    folder.feed("parse g.pgen - --trace", b"a=\xe9\r\n").ok().find(r#""\xe9""#).unwrap();
}

#[test]
fn a_corpus_has_escapes_in_its_inputs() {
    let corpus = "===\nBytes\n===\na=\\xe9é\\r\\n\n---\n";
    let folder = Folder::with(GRAMMAR).and("c.txt", corpus);
    folder.run("test g.pgen c.txt --update").ok();
    let tree = r#"(file (line key: "a" "=" value: "\xe9" value: "\xc3" value: "\xa9" "\r\n"))"#;
    assert_eq!(folder.read("c.txt"), format!("{corpus}{tree}\n"));
    assert_eq!(folder.run("test g.pgen c.txt").ok(), "1 passed, 0 failed\n");

    for escape in [r"\q", r"\xe", r"\x+1", "\\"] {
        let folder = Folder::with(GRAMMAR).and("c.txt", corpus.replace(r"\xe9é\r\n", escape));
        assert!(folder.run("test g.pgen c.txt").says(1, &[]).out.contains("must start an escape"));
    }
}

#[test]
fn generated_files_have_the_bytes_themselves() {
    let folder = Folder::with(GRAMMAR);
    folder.run("generate g.pgen -o out").says(0, &["6 of 6 arcs"]);
    let files =
        Vec::from_iter(std::fs::read_dir(folder.path("out")).unwrap().map(|it| it.unwrap().path()));
    assert!(folder.command("parse g.pgen -q").args(&files).status().unwrap().success());
    assert!(files.iter().any(|file| !std::fs::read(file).unwrap().is_ascii()));

    let printed = folder.run("generate g.pgen --format json").ok();
    let first: String = serde_json::from_str(printed.lines().next().unwrap()).unwrap();
    let bytes = std::fs::read(folder.path("out/input-000001")).unwrap();
    assert!(first.chars().eq(bytes.into_iter().map(char::from)));
}
