//! What all commands do alike: exit codes, colour and pipes.

use std::process::Stdio;

use crate::support::{AMBIGUOUS, Folder, LANG};

#[test]
fn wrong_use_is_2() {
    let folder = Folder::with(LANG);
    let cases = [
        "",
        "build g.pgen",
        "check",
        "check g.pgen --mod g",
        "parse g.pgen",
        "parse g.pgen - -",
        "dump g.pgen --stage lr",
        "generate g.pgen --count many",
    ];
    for arguments in cases {
        let run = folder.run(arguments);
        assert_eq!((run.code, &*run.out, run.err.is_empty()), (2, "", false), "{arguments}");
    }
    assert!(folder.run("--help").ok().contains("Exit status"));
}

#[test]
fn no_escape_reaches_a_pipe_unless_colour_is_forced() {
    let folder = Folder::with(LANG).and("bad.pgen", AMBIGUOUS).and("input", "1 \x1b[31m;");
    for arguments in ["check bad.pgen", "parse g.pgen input", "check none"] {
        let run = folder.run(arguments).says(1, &["error"]);
        assert!(!(run.out + &run.err).contains('\x1b'), "{arguments}");
        let mut forced = folder.command(arguments);
        forced.env("CLICOLOR_FORCE", "1").env_remove("NO_COLOR");
        assert!(forced.output().unwrap().stderr.contains(&0x1b), "{arguments}");
    }
}

fn closed_pipe() -> Stdio {
    let (_, writer) = std::io::pipe().unwrap();
    writer.into()
}

#[test]
fn a_closed_pipe_is_quiet() {
    let folder = Folder::with(LANG).and("good", "1;").and("bad", "1 1;");
    let cases = [
        "check g.pgen",
        "parse g.pgen good",
        "parse g.pgen good --format json",
        "parse g.pgen good --trace",
        "dump g.pgen",
        "doc g.pgen",
        "generate g.pgen --count 1000000000",
    ];
    for arguments in cases {
        let output = folder.command(arguments).stdout(closed_pipe()).output().unwrap();
        assert_eq!((output.status.code(), &*output.stderr), (Some(0), &[][..]), "{arguments}");
    }
    let mut wrong = folder.command("parse g.pgen bad");
    assert_eq!(wrong.stdout(closed_pipe()).stderr(closed_pipe()).status().unwrap().code(), Some(1));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_not() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let output = Folder::with(LANG).command("dump g.pgen").stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write the output"));
}
