//! `pgen import`, on small ANTLR grammars.

mod files;
mod rules;
mod tokens;

use crate::support::{Folder, Run};

const SPACE: &str = "WS: ' '+ -> skip;";

/// An imported grammar, as g.pgen.
struct Imported {
    folder: Folder,
    text: String,
    /// The warnings and notes.
    said: String,
}

impl Imported {
    #[track_caller]
    fn from(folder: Folder, files: &str) -> Imported {
        Imported::with_code(folder, files, 0)
    }

    #[track_caller]
    fn with_code(folder: Folder, files: &str, code: i32) -> Imported {
        let said = folder.run(&format!("import {files} -o g.pgen")).says(code, &[]).err;
        Imported { text: folder.read("g.pgen"), folder, said }
    }

    fn parse(&self, input: &str) -> Run {
        self.folder.feed("parse g.pgen - --format sexp", input)
    }

    /// `tree` has `'` for `"`.
    #[track_caller]
    fn gives(&self, input: &str, tree: &str) -> &Imported {
        let found = self.parse(input).ok().replace('"', "'");
        assert_eq!(found.trim_end(), tree, "{}", self.text);
        self
    }

    #[track_caller]
    fn refuses(&self, input: &str) -> &Imported {
        self.parse(input).says(1, &["<stdin>:"]);
        self
    }

    #[track_caller]
    fn has(&self, part: &str) -> &Imported {
        assert!(self.text.contains(part), "no {part:?} in:\n{}", self.text);
        self
    }

    #[track_caller]
    fn says(&self, words: &str) -> &Imported {
        assert!(self.said.contains(words), "no {words:?} in:\n{}", self.said);
        self
    }

    #[track_caller]
    fn has_no_warning(&self) -> &Imported {
        assert!(!self.said.contains("warning"), "{}", self.said);
        self
    }
}

#[track_caller]
fn combined(rules: &str) -> Imported {
    Imported::from(Folder::new().and("G.g4", format!("grammar G;\n{rules}\n{SPACE}\n")), "G.g4")
}

/// A combined grammar whose output is written, but differs from it.
#[track_caller]
fn differing(rules: &str) -> Imported {
    let folder = Folder::new().and("G.g4", format!("grammar G;\n{rules}\n{SPACE}\n"));
    Imported::with_code(folder, "G.g4", 1)
}

#[track_caller]
fn split(parser: &str, lexer: &str) -> Imported {
    split_with_code(parser, lexer, 0)
}

#[track_caller]
fn split_with_code(parser: &str, lexer: &str, code: i32) -> Imported {
    let folder = Folder::new()
        .and("P.g4", format!("parser grammar P; options {{ tokenVocab = L; }}\n{parser}\n"))
        .and("L.g4", format!("lexer grammar L;\n{lexer}\n"));
    Imported::with_code(folder, "P.g4", code)
}
