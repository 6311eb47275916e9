//! The command line.

use std::path::PathBuf;

use crate::{Result, editing, everyday, formula, java, javascript, json, python, sections, sql};

pub const HELP: &str = "\
usage: cargo run --release --manifest-path benches/Cargo.toml -- [OPTION...] [SECTION...]

Sections, all by default:

  everyday        a log line, a version, CSV, a scripting language, INI, a template, TOML
  json lex walk   large JSON files: parsing, lexing alone, parsing with a walk
  small           a formula, 50 bytes of JSON, and the JSON files in pieces of 1 kB
  refusal         wrong JSON: 50 bytes, and a large text that is wrong at its start
  streams         log lines in chunks, and HTTP requests
  python java sql javascript
  unclosed        the time of `recover` for one `)` too few, or one opener too many
  heap recovery scaling
  editing         recovery in each example language: one wrong token, and a half-typed line
  tables          the size of the larger grammars' tables
  build           compile times and added size

Options:

  --json DIR      the .json files under DIR, instead of generated input
  --python DIR    the .py files under DIR, less site-packages, instead of generated input
  --java DIR      the .java files under DIR; without it, Java is left out
  --js DIR        the .js files under DIR, instead of generated input
  --sql FILE      statements, instead of generated ones: a line for each, as {\"text\": \"…\"}
  --files DIR     in `editing` and `unclosed`, the valid files under DIR, not the examples; may be repeated
  --language L    in those two, only this language
  --cpython EXE   a CPython that has the `parser` module (default: python3.8, if it runs)
  --only A,B      only these contestants; `pgen` also selects `pgen-collapsed` and the like
  --rounds N      rounds of each timing (default: 3 to 10, by section)
  --mutants N     mutants of each language in `recovery` and `editing` (default: 1500)
  --misses        in `recovery` and `editing`, list each mutant that is not recovered from well
  --max-mb N      leave out larger sizes in `scaling` (default: 100)

For the contestants made from CPython's own grammar, set PGEN_CPYTHON_GRAMMAR to the absolute
path of CPython 3.8's Grammar/Grammar when building. For Java, set PGEN_JAVA_GRAMMARS to that of a
folder with java.pgen, which has the rules of the language's specification, and java-compact.pgen.
For sqlparser, oxc and the tree-sitter grammars of `editing`, give cargo `--features heavy-peers`.

For the speed of a debug build, leave out `--release`, and run `json --only pgen,peg`.
";

#[derive(Default)]
pub struct Options {
    pub json: Option<PathBuf>,
    pub python: Option<PathBuf>,
    pub java: Option<PathBuf>,
    pub javascript: Option<PathBuf>,
    pub sql: Option<PathBuf>,
    pub files: Vec<PathBuf>,
    pub cpython: Option<PathBuf>,
    pub rounds: Option<usize>,
    pub mutants: Option<usize>,
    pub max_megabytes: Option<usize>,
    pub list_misses: bool,
    language: Option<String>,
    only: Vec<String>,
    sections: Vec<String>,
}

impl Options {
    /// Gives `None` if the user asks for help.
    pub fn read(mut arguments: impl Iterator<Item = String>) -> Result<Option<Self>> {
        let mut options = Self::default();
        while let Some(argument) = arguments.next() {
            let mut value = || arguments.next().ok_or(format!("{argument} needs a value"));
            match argument.as_str() {
                "-h" | "--help" => return Ok(None),
                "--json" => options.json = Some(value()?.into()),
                "--python" => options.python = Some(value()?.into()),
                "--java" => options.java = Some(value()?.into()),
                "--js" => options.javascript = Some(value()?.into()),
                "--sql" => options.sql = Some(value()?.into()),
                "--files" => options.files.push(value()?.into()),
                "--language" => options.language = Some(language_name(value()?)?),
                "--cpython" => options.cpython = Some(value()?.into()),
                "--only" => options.only.extend(contestant_names(&value()?)?),
                "--rounds" => options.rounds = Some(count(&argument, &value()?)?),
                "--mutants" => options.mutants = Some(count(&argument, &value()?)?),
                "--max-mb" => options.max_megabytes = Some(count(&argument, &value()?)?),
                "--misses" => options.list_misses = true,
                name if sections::ALL.iter().any(|(known, _)| *known == name) => {
                    options.sections.push(argument);
                }
                _ => return Err(format!("no option or section `{argument}`; see --help").into()),
            }
        }
        Ok(Some(options))
    }

    pub fn runs_section(&self, name: &str) -> bool {
        self.sections.is_empty() || self.sections.iter().any(|section| section == name)
    }

    pub fn runs_language(&self, name: &str) -> bool {
        self.language.as_ref().is_none_or(|wanted| wanted.eq_ignore_ascii_case(name))
    }

    pub fn runs_contestant(&self, name: &str) -> bool {
        self.only.is_empty() || self.only.iter().any(|wanted| selects(wanted, name))
    }
}

fn selects(wanted: &str, name: &str) -> bool {
    name.strip_prefix(wanted).is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
}

/// Refuses unknown names, because a misspelt one would quietly leave a contestant out.
fn contestant_names(list: &str) -> Result<Vec<String>> {
    let mut known = vec![python::CPython::NAME];
    known.extend(json::PARSERS.iter().map(|parser| parser.name));
    known.extend(json::LEXERS.iter().map(|lexer| lexer.name));
    known.extend(python::PARSERS.iter().map(|parser| parser.name));
    known.extend(java::PARSERS.iter().map(|parser| parser.name));
    known.extend(json::REFUSERS.iter().map(|parser| parser.name));
    known.extend(formula::PARSERS.iter().map(|parser| parser.name));
    known.extend(javascript::PARSERS.iter().map(|parser| parser.name));
    known.extend(sql::PARSERS.iter().map(|parser| parser.name));
    known.extend(everyday::LANGUAGES.iter().flat_map(|it| it.parsers).map(|parser| parser.name));
    known.sort_unstable();
    known.dedup();
    list.split(',')
        .map(|wanted| {
            if known.iter().any(|name| selects(wanted, name)) {
                Ok(wanted.to_owned())
            } else {
                Err(format!("no contestant `{wanted}`; there are {}", known.join(", ")).into())
            }
        })
        .collect()
}

fn language_name(wanted: String) -> Result<String> {
    let known = Vec::from_iter(editing::EXAMPLES.iter().map(|example| example.name));
    if known.iter().any(|name| name.eq_ignore_ascii_case(&wanted)) {
        Ok(wanted)
    } else {
        Err(format!("no language `{wanted}`; there are {}", known.join(", ")).into())
    }
}

fn count(option: &str, value: &str) -> Result<usize> {
    match value.parse() {
        Ok(count @ 1..) => Ok(count),
        _ => Err(format!("{option} needs a whole number above 0, not `{value}`").into()),
    }
}
