use std::fs::File;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use tempfile::TempDir;

/// Operators of every sort, a template and an inline rule.
pub const LANG: &str = r#"
    token NAME = r"[a-z]+";
    token NUMBER = r"[0-9]+";
    skip SPACE = r"\s+";
    skip COMMENT = r"//[^\n]*";

    file: stmt*;
    stmt: "let" NAME "=" expr ";" => binding | expr ";" => eval;
    expr: expr "(" [comma<expr>] ")" => call
        | "-" expr => negate
        | expr sign expr => sum
        | #[nonassoc] expr "<" expr => less
        | "(" expr ")" => paren
        | NUMBER => number
        | NAME => variable;
    #[inline] sign: "+" | "-";
    comma<X>: X ("," X)*;
"#;

pub const BLOCKS: &str = r#"
    token NAME = r"[a-z]+";
    skip SPACE = " ";
    indent "(" ")";

    file: stmt* ENDMARKER;
    stmt: "if" expr ":" NEWLINE INDENT stmt+ DEDENT | expr NEWLINE;
    expr: NAME | "(" expr* ")";
"#;

pub const FUNCTIONS: &str = r#"
    token NAME = r"[a-z]+";
    #[scan(raw_string)] token RAW = "`";
    skip SPACE = r"\s+";

    file: item*;
    item: NAME | RAW | #[when(is_cast)] "(" NAME ")" item => cast | "(" NAME ")" => group;
"#;

/// Two readings of `x`.
pub const AMBIGUOUS: &str = r#"s: a | b; a: "x"; b: "x";"#;

/// A folder to run the command in.
pub struct Folder(TempDir);

pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn new() -> Folder {
        Folder(TempDir::new().unwrap())
    }

    /// With `grammar` as g.pgen.
    pub fn with(grammar: &str) -> Folder {
        Folder::new().and("g.pgen", grammar)
    }

    pub fn and(self, name: &str, content: impl AsRef<[u8]>) -> Folder {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pgen"));
        command.args(arguments.split_whitespace()).current_dir(&self.0);
        command.env_remove("CLICOLOR_FORCE").stdin(Stdio::null());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        self.feed(arguments, "")
    }

    pub fn feed(&self, arguments: &str, input: impl AsRef<[u8]>) -> Run {
        std::fs::write(self.path(".input"), input).unwrap();
        let input = File::open(self.path(".input")).unwrap();
        let output = self.command(arguments).stdin(input).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        Run { code: output.status.code().expect("no signal"), out, err }
    }
}

impl Run {
    /// The output of a run that has succeeded.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.code, 0, "{}", self.err);
        self.out
    }

    /// Asserts the exit code, and that standard error has each of `words`.
    #[track_caller]
    pub fn says(self, code: i32, words: &[&str]) -> Run {
        assert_eq!(self.code, code, "{}", self.err);
        for word in words {
            assert!(self.err.contains(word), "no {word:?} in:\n{}", self.err);
        }
        self
    }
}
