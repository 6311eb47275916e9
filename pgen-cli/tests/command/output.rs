//! What `-o` does to a file that is there already.

use crate::support::{Folder, LANG};

const ANTLR: &str = "grammar G; s: 'a';";

fn folder() -> Folder {
    Folder::with(LANG).and("G.g4", ANTLR).and("mine", "my work")
}

#[test]
fn a_file_is_replaced_only_by_force() {
    for (command, made) in [("import G.g4", "s: \"a\";"), ("doc g.pgen", "<html")] {
        let folder = folder();
        folder.run(&format!("{command} -o mine")).says(2, &["`mine` exists", "--force"]);
        assert_eq!(folder.read("mine"), "my work");
        folder.run(&format!("{command} -o mine --force")).ok();
        assert!(folder.read("mine").contains(made));
    }
}

#[test]
fn a_forgotten_name_costs_no_grammar() {
    let folder = folder().and("A.g4", ANTLR);
    folder.run("import -o A.g4 G.g4").says(2, &["`A.g4` exists"]);
    assert_eq!(folder.read("A.g4"), ANTLR);
}

#[test]
fn not_even_force_replaces_an_input() {
    let folder = folder().and("outer.pgen", "include \"g.pgen\";");
    folder.run("import G.g4 -o G.g4 --force").says(2, &["the grammar in `G.g4`"]);
    folder.run("doc outer.pgen -o g.pgen --force").says(2, &["the grammar in `g.pgen`"]);
    assert_eq!((&*folder.read("G.g4"), &*folder.read("g.pgen")), (ANTLR, LANG));
}

#[test]
fn doc_replaces_its_own_page_and_no_other() {
    let theirs = "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<title>Home</title>";
    let folder = folder().and("other.pgen", "other: \"x\";").and("home.html", theirs);
    let page = folder.run("doc g.pgen").ok();
    let folder = folder.and("lf.html", &page).and("crlf.html", page.replace('\n', "\r\n"));
    for name in ["lf.html", "crlf.html"] {
        folder.run(&format!("doc other.pgen -o {name}")).ok();
        assert!(folder.read(name).contains("rule-other"));
    }
    folder.run("doc g.pgen -o home.html").says(2, &["--force"]);
    assert_eq!(folder.read("home.html"), theirs);
}

#[test]
fn generate_keeps_a_corpus() {
    let folder = folder().and("corpus/input-000001", "my work");
    folder.run("generate g.pgen -o corpus").says(2, &["input-000001", "--force"]);
    assert_eq!(folder.read("corpus/input-000001"), "my work");
    folder.run("generate g.pgen -o corpus --force").ok();
    folder.run("parse g.pgen corpus/input-000001").ok();
}

#[cfg(unix)]
#[test]
fn a_link_leads_to_its_file_and_stays_a_link() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = folder();
    std::fs::set_permissions(folder.path("mine"), PermissionsExt::from_mode(0o600)).unwrap();
    for (link, target) in [("link", "mine"), ("open", "new"), ("input", "G.g4"), ("loop", "loop")] {
        symlink(target, folder.path(link)).unwrap();
    }
    folder.run("import G.g4 -o link").says(2, &["`link` exists"]);
    folder.run("import G.g4 -o input --force").says(2, &["the grammar in `input`"]);
    folder.run("import G.g4 -o loop --force").says(1, &["cannot write `loop`"]);
    assert_eq!(folder.read("mine"), "my work");

    folder.run("import G.g4 -o link --force").ok();
    folder.run("import G.g4 -o open").ok();
    let grammar = folder.run("import G.g4").ok();
    assert_eq!([folder.read("mine"), folder.read("new")], [&*grammar; 2]);
    assert!(folder.path("link").is_symlink() && folder.path("open").is_symlink());
    assert_eq!(folder.path("mine").metadata().unwrap().permissions().mode() & 0o777, 0o600);
}

#[cfg(target_os = "linux")]
#[test]
fn a_device_needs_no_force() {
    for command in ["import G.g4", "doc g.pgen"] {
        let (folder, to_stdout) = (folder(), format!("{command} -o /dev/stdout"));
        let text = folder.run(command).ok();
        assert_eq!(folder.run(&format!("{command} -o /dev/null")).ok(), "");
        assert_eq!(folder.run(&to_stdout).ok(), text);

        let log = std::fs::File::options().append(true).open(folder.path("mine")).unwrap();
        assert!(folder.command(&to_stdout).stdout(log).output().unwrap().status.success());
        assert_eq!(folder.read("mine"), format!("my work{text}"));
    }
}
