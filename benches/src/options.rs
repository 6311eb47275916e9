//! The command line.

use std::path::PathBuf;

use crate::{Result, java, json, python, sections};

pub const HELP: &str = "\
usage: cargo run --release --manifest-path benches/Cargo.toml -- [OPTION...] [SECTION...]

Sections, all by default: json lex walk small python java heap recovery scaling build

  --json DIR      the .json files under DIR, instead of generated input
  --python DIR    the .py files under DIR, less site-packages, instead of generated input
  --java DIR      the .java files under DIR; without it, `java` is left out
  --cpython EXE   a CPython that has the `parser` module (default: python3.8, if it runs)
  --only A,B      only these contestants; `pgen` also selects `pgen-collapsed` and the like
  --rounds N      rounds of each timing (default: 10; python and java 5; scaling and build 3)
  --mutants N     mutants of each language in `recovery` (default: 1500)
  --misses        in `recovery`, list each mutant that gives more than one error
  --max-mb N      leave out larger sizes in `scaling` (default: 100)

For the contestants made from CPython's own grammar, set PGEN_CPYTHON_GRAMMAR to the absolute
path of CPython 3.8's Grammar/Grammar when building. For Java, set PGEN_JAVA_GRAMMARS to that of a
folder with java.pgen, which has the rules of the language's specification, and java-compact.pgen.
";

#[derive(Default)]
pub struct Options {
    pub json: Option<PathBuf>,
    pub python: Option<PathBuf>,
    pub java: Option<PathBuf>,
    pub cpython: Option<PathBuf>,
    pub rounds: Option<usize>,
    pub mutants: Option<usize>,
    pub max_megabytes: Option<usize>,
    pub list_misses: bool,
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

fn count(option: &str, value: &str) -> Result<usize> {
    match value.parse() {
        Ok(count @ 1..) => Ok(count),
        _ => Err(format!("{option} needs a whole number above 0, not `{value}`").into()),
    }
}
