//! Included files, and the classic format.

use std::io;
use std::path::{Component, Path, PathBuf};

use pgen_core::diagnostic::quote;
use pgen_core::source::{Host, NoFiles, Source};
use pgen_core::syntax::{Reader, Root};

use crate::{check_read, run, says, tables};

fn classic(text: &str) -> Reader {
    Root::from_file(Source::new(Path::new("Grammar"), "Grammar", text)).read(&NoFiles)
}

/// Files that are on no disk, and one variable, `PARTS`.
pub struct Memory<'a>(pub &'a [(&'a str, &'a [u8])]);

impl Host for Memory<'_> {
    fn read(&self, path: &Path) -> io::Result<Option<Vec<u8>>> {
        let path = self.canonicalize(path).unwrap();
        let file = self.0.iter().find(|file| Path::new(file.0).starts_with(&path));
        let (name, bytes) = file.ok_or(io::ErrorKind::NotFound)?;
        Ok((Path::new(name) == path).then(|| bytes.to_vec()))
    }

    fn canonicalize(&self, path: &Path) -> Option<PathBuf> {
        let mut plain = PathBuf::new();
        for part in path.components() {
            match part {
                Component::ParentDir => _ = plain.pop(),
                Component::CurDir => {}
                _ => plain.push(part),
            }
        }
        Some(plain)
    }

    fn variable(&self, name: &str) -> Option<String> {
        (name == "PARTS").then(|| "parts".to_owned())
    }
}

impl Memory<'_> {
    /// The first file.
    pub fn root(&self) -> Root {
        Root::from_file(Source::read(self, Path::new(self.0[0].0), self.0[0].0).unwrap())
    }
}

fn read(files: &[(&str, &[u8])]) -> Reader {
    Memory(files).root().read(&Memory(files))
}

/// The only diagnostic, with its place.
#[track_caller]
fn only_error(reader: Reader) -> String {
    let outcome = run(reader);
    let [error] = &outcome.diagnostics[..] else { panic!("{:#?}", outcome.diagnostics) };
    format!("{}\n{}", error.message, quote(&outcome.sources, error.span))
}

#[test]
fn files_work_however_they_are_saved() {
    let inline = "// é\ns: 'a' (t\n  | NAME)*;\n\n/// x\nt: '#';\ntoken NAME;\n";
    let classic = "# é\ns: 'a' (t # x\n  | NAME)*\n\n \nt: '#'\n";
    for (name, text) in [("g.pgen", inline), ("Grammar", classic)] {
        let compile = |text: &str| tables(read(&[(name, text.as_bytes())]));
        for saved in [
            text.replace('\n', "\r\n"),
            text.replace('\n', "\r"),
            text.replace('\n', " \t\n"),
            format!("\u{feff}{text}"),
            text.trim_end().to_owned(),
        ] {
            assert_eq!(compile(&saved), compile(text), "{saved:?}");
        }
    }
}

#[test]
fn the_classic_format_means_what_the_inline_syntax_does() {
    let old = r#"s: 'if' NAME, [t] ("'" | '\\')+
t : 'x' ['else' t]
unused: NAME"#;
    let new =
        r#"#![greedy] token NAME; s: "if" NAME t? ("'" | "\\")+; t: "x" ["else" t]; unused: NAME;"#;
    check_read(classic, old, &[]);
    let listed = |reader: Reader| {
        let Reader { grammar, mut diagnostics, .. } = reader;
        let analysis = pgen_core::pipeline::Analysis::new(&grammar, &mut diagnostics).unwrap();
        [0, 1, 2].map(|rule| crate::stages::arcs(&analysis.list_dfa(rule)))
    };
    assert_eq!(listed(classic(old)), listed(Reader::from_text(new)));
}

#[test]
fn a_mistake_in_the_classic_format_stays_in_its_rule() {
    check_read(classic, "s: a b\na: ('x'«\n»b: «'y»\n", &["expected `)`", "not closed"]);
    check_read(classic, "s: 'a'\n  «|» 'b'\n", &["ends with its line"]);
    check_read(classic, "s: a\na «=» 'x'\n", &["expected `:`"]);
    check_read(classic, "s: 'a' |«\n»", &["the end of the line"]);
    check_read(classic, "s: 'a'«;»\n", &["`.pgen`"]);
}

#[test]
fn includes_nest_and_may_share_a_file() {
    let files: [(_, &[u8]); _] = [
        ("main.pgen", b"s: a b; include \"parts/a.pgen\"; include \"parts/b.pgen\";"),
        ("parts/a.pgen", b"include \"../words.pgen\"; a: WORD;"),
        ("parts/b.pgen", b"include \"./../words.pgen\"; include \"Old\";"),
        ("parts/Old", b"b: ',' WORD"),
        ("words.pgen", b"token WORD = r\"\\w+\";"),
    ];
    let whole = Reader::from_text(r#"token WORD = r"\w+"; s: a b; a: WORD; b: "," WORD;"#);
    assert_eq!(tables(read(&files)), tables(whole));
}

#[test]
fn an_error_in_a_file_has_its_name_line_and_text() {
    let files: [(_, &[u8]); _] = [
        ("main.pgen", b"include \"Old\";"),
        ("Old", "\u{feff}# x\r\n\rs: 'é' thing\r\n".as_bytes()),
    ];
    let wanted = "there is no rule or token `thing`\nOld:3:8\n  | s: 'é' thing\n  |        ^";
    assert_eq!(only_error(read(&files)), wanted);
}

#[test]
fn a_cycle_of_includes_is_an_error() {
    let files: [(_, &[u8]); _] =
        [("a.pgen", b"s: 'x'; include \"b.pgen\";"), ("b.pgen", b"include \"a.pgen\";")];
    assert!(only_error(read(&files)).starts_with("`a.pgen` includes itself\nb.pgen:1:9"));
}

#[test]
fn a_file_that_cannot_be_read_is_one_error_with_the_cause() {
    let utf16 =
        |order: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(order).collect();
    let cases: [(&str, Vec<u8>, &str); _] = [
        ("absent", Vec::new(), "there is no file…absent"),
        (".", Vec::new(), "not a regular file"),
        ("file", utf16(u16::to_le_bytes, "\u{feff}t: 'x'"), "it is UTF-16"),
        ("file", utf16(u16::to_be_bytes, "\u{feff}t: 'x'"), "it is UTF-16"),
        ("file", utf16(u16::to_le_bytes, "t: 'x'"), "it is UTF-16"),
        ("file", b"t: 'x'\r\n# caf\xe9\n".to_vec(), "not UTF-8: line 2 has the byte 0xe9"),
    ];
    for (name, bytes, cause) in cases {
        let main = format!("s: t; include {name:?};");
        let error = only_error(read(&[("main.pgen", main.as_bytes()), ("file", &bytes)]));
        assert!(says(&error, &format!("cannot read `{name}`…{cause}")), "{error}");
    }
}

#[test]
fn files_and_variables_come_from_the_host_alone() {
    let main = br#"s: t; include concat!(env!("PARTS"), "/t.pgen");"#;
    let reader = read(&[("main.pgen", main), ("parts/t.pgen", b"t: 'x';")]);
    assert_eq!(reader.variables, ["PARTS"]);
    assert_eq!(tables(reader), tables(Reader::from_text("s: t; t: 'x';")));

    // Cargo has set the variable, and the file is there.
    let error = only_error(Reader::from_text(r#"s: t; include env!("CARGO_MANIFEST_DIR");"#));
    assert!(error.contains("`CARGO_MANIFEST_DIR` is not set"), "{error}");
    let real = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/lines.pgen");
    let error = only_error(Reader::from_text(&format!("s: line; include {real:?};")));
    assert!(Path::new(real).is_file() && error.contains("there is no file"), "{error}");
}
