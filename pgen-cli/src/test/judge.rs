//! Runs one test.

use std::collections::BTreeMap;
use std::ops::Range;
use std::time::Duration;

use pgen::Lines;
use similar::TextDiff;

use super::corpus::{Case, unescaped};
use super::coverage::Coverage;
use super::sexp::{Sexp, Written};
use crate::failure::Outcome;
use crate::grammar::Location;
use crate::runtime::{Findings, Runtime};

/// After this long, a diff settles for more lines than it needs.
const DIFF_TIME: Duration = Duration::from_secs(2);

pub enum Verdict {
    Passed,
    Skipped,
    /// The test has failed for this reason.
    Failed(String),
    /// The file is to get this text in that range.
    Update(Range<usize>, String),
}

/// A corpus file.
pub struct File<'a> {
    pub name: &'a str,
    pub text: &'a str,
    pub lines: Lines<'a>,
    /// What the file's first line ends in.
    pub line_end: &'static str,
}

impl<'a> File<'a> {
    pub fn new(name: &'a str, text: &'a str) -> File<'a> {
        let has_crlf = text.split_once('\n').is_some_and(|(first, _)| first.ends_with('\r'));
        File { name, text, lines: Lines::new(text), line_end: if has_crlf { "\r\n" } else { "\n" } }
    }
}

pub struct Parser {
    runtime: Runtime,
    pub coverage: Coverage,
}

impl Parser {
    fn new(runtime: Runtime) -> Parser {
        Parser { coverage: Coverage::new(&runtime.analysis.grammar), runtime }
    }
}

pub struct Judge<'a> {
    grammar: &'a Location,
    updates: bool,
    /// The parser of the tests that have no `:start`.
    pub usual: Parser,
    /// The parser for each rule that a `:start` has named, or why there is none.
    pub others: BTreeMap<String, Result<Parser, String>>,
}

impl<'a> Judge<'a> {
    pub fn new(grammar: &'a Location, runtime: Runtime, updates: bool) -> Judge<'a> {
        Judge { grammar, updates, usual: Parser::new(runtime), others: BTreeMap::new() }
    }

    pub fn run(&mut self, file: &File<'_>, case: &Case<'_>) -> Verdict {
        self.try_run(file, case).unwrap_or_else(Verdict::Failed)
    }

    fn try_run(&mut self, file: &File<'_>, case: &Case<'_>) -> Result<Verdict, String> {
        let attributes = case.attributes()?;
        if attributes.skip {
            return Ok(Verdict::Skipped);
        }
        let expected = case.expected.clone().ok_or("there is no line of `---` after its input");
        let expected = if attributes.error { None } else { Some(expected?) };
        let updates = self.updates;
        let Parser { runtime, coverage } = self.parser(attributes.start)?;

        // A checkout that turns line ends into CRLF must not change the tokens' text.
        let input = file.text[case.input.clone()].replace(file.line_end, "\n");
        let input =
            if runtime.analysis.grammar.is_bytes { unescaped(&input)? } else { input.into_bytes() };
        let first_line = file.lines.locate(case.input.start).0;
        let Findings { tree, errors } = runtime.recover(&input);
        if let Some(error) = errors.first() {
            let (line, column) = (first_line + error.line() - 1, error.column());
            return match expected {
                None => Ok(Verdict::Passed),
                Some(_) => Err(format!("{}:{line}:{column}: {}", file.name, error.message())),
            };
        }
        let tree = tree.map_err(|call| runtime.explain(&call, "input", &input))?;
        let expected = expected.ok_or("it has `:error`, but its input parses")?;
        coverage.record(&runtime.analysis.grammar, &tree);
        compare(file, expected, &Sexp::of(&tree, runtime), updates)
    }

    fn parser(&mut self, start: Option<&str>) -> Result<&mut Parser, String> {
        let Some(rule) = start else { return Ok(&mut self.usual) };
        let compile = || -> Outcome<_> { Runtime::new(&mut self.grammar.load()?, start) };
        let parser = self.others.entry(rule.to_owned()).or_insert_with(|| {
            compile().map(Parser::new).map_err(|failure| match failure.message() {
                Some(message) => message.to_owned(),
                None => format!("the grammar has errors if it starts with `{rule}`"),
            })
        });
        parser.as_mut().map_err(|why| why.clone())
    }
}

/// Holds the tree in the range `expected` of `file` against the `actual` one.
fn compare(
    file: &File<'_>,
    expected: Range<usize>,
    actual: &Sexp,
    updates: bool,
) -> Result<Verdict, String> {
    // `--update` leaves such text alone too: it may be the next test, under a broken header.
    let written = Sexp::read(&file.text[expected.clone()]).map_err(|offset| {
        let (line, column) = file.lines.locate(expected.start + offset);
        format!("{}:{line}:{column}: this is no part of a tree", file.name)
    })?;
    if updates && written.tree != *actual {
        return Ok(update(file, expected, &written, actual));
    }
    let comparable = actual.as_detailed_as(&written.tree);
    if comparable == written.tree {
        Ok(Verdict::Passed)
    } else if written.span.is_none() {
        Err(format!("it has no tree; `--update` records this one:\n{}", actual.layout()))
    } else {
        let (old, new) = (written.tree.layout() + "\n", comparable.layout() + "\n");
        let diff = TextDiff::configure().timeout(DIFF_TIME).diff_lines(&old, &new);
        Err(diff.unified_diff().header("expected", "actual").to_string())
    }
}

/// The edit that puts `actual` in place of the tree, and keeps the comments and the blank lines.
fn update(file: &File<'_>, expected: Range<usize>, old: &Written<'_>, actual: &Sexp) -> Verdict {
    let mut text: String = old.comments.iter().map(|comment| format!("{comment}\n")).collect();
    text += &actual.layout();
    let range = match &old.span {
        Some(span) => expected.start + span.start..expected.start + span.end,
        None => {
            // The first tree gets a line of its own, after any comments.
            let section = &file.text[expected.clone()];
            let filled = section.trim_end().len();
            let line_rest =
                section[filled..].find('\n').map_or(section.len() - filled, |it| it + 1);
            let at = expected.start + if filled == 0 { 0 } else { filled + line_rest };
            text = format!("{}{text}\n", if file.text[..at].ends_with('\n') { "" } else { "\n" });
            at..at
        }
    };
    Verdict::Update(range, text.replace('\n', file.line_end))
}
