//! `pgen test`: runs the tests in corpus files.

mod corpus;
mod coverage;
mod files;
mod judge;
mod sexp;

use std::io::Write;
use std::path::{Path, PathBuf};

use pgen_core::source::{Source, Span};

use crate::failure::{Failure, Outcome};
use crate::grammar::Location;
use crate::output::save;
use crate::report::{self, printable};
use crate::runtime::Runtime;
use coverage::Alternative;
use judge::{File, Judge, Verdict};

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    grammar: Location,
    /// Corpus files, or folders of them
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Record the trees that the inputs have now
    #[arg(short, long)]
    update: bool,
    /// List the alternatives that no test reaches
    #[arg(long)]
    coverage: bool,
}

#[derive(Default)]
struct Results {
    passed: usize,
    skipped: usize,
    updated: usize,
    /// What is to be said of each test that has failed.
    failures: Vec<String>,
}

pub fn run(options: &Options, out: &mut impl Write) -> Outcome {
    let mut loaded = options.grammar.load()?;
    let mut judge = Judge::new(&options.grammar, Runtime::new(&mut loaded, None)?, options.update);
    let mut results = Results::default();
    for path in files::find(&options.paths)? {
        match files::read(&path) {
            Ok(text) => results.add_file(&mut judge, &path, &text, &loaded.sources)?,
            Err(why) => results.failures.push(why),
        }
    }
    let Results { passed, skipped, updated, failures } = results;
    if passed + skipped + updated + failures.len() == 0 {
        let advice = "a test starts with its name between two lines of `===`";
        return Err(Failure::Wrong(format!("there are no tests\n{advice}")));
    }

    let mut text: String = failures.iter().map(|failure| format!("FAILED {failure}\n\n")).collect();
    if options.coverage {
        text += &coverage(&judge, &loaded.sources);
    }
    text += &format!("{passed} passed, {} failed", failures.len());
    for (number, what) in [(skipped, "skipped"), (updated, "updated")] {
        if number > 0 {
            text += &format!(", {number} {what}");
        }
    }
    let printed = writeln!(out, "{}", printable(&text));
    // A reader that goes away early must not turn a failure into a success.
    if failures.is_empty() { Ok(printed?) } else { Err(Failure::Reported) }
}

impl Results {
    /// Runs the tests in `text`, and writes it back to `path` if one has a new tree.
    fn add_file(
        &mut self,
        judge: &mut Judge<'_>,
        path: &Path,
        text: &str,
        grammar: &[Source],
    ) -> Outcome {
        let name = path.to_string_lossy();
        let (file, cases) = (File::new(&name, text), corpus::read(text));
        if cases.is_empty() {
            report::warning(&format!("`{name}` has no tests"));
        }
        let (mut new_text, mut copied) = (String::new(), 0);
        for case in &cases {
            match judge.run(&file, case) {
                Verdict::Passed => self.passed += 1,
                Verdict::Skipped => self.skipped += 1,
                Verdict::Failed(why) => {
                    let (line, title, why) = (case.line, case.name, why.trim_end());
                    self.failures.push(format!("{name}:{line}: {title}\n{why}"));
                }
                Verdict::Update(range, tree) => {
                    new_text.extend([&text[copied..range.start], &tree]);
                    copied = range.end;
                    self.updated += 1;
                }
            }
        }
        if copied == 0 {
            Ok(())
        } else {
            save(path, (new_text + &text[copied..]).as_bytes(), true, grammar)
        }
    }
}

/// A line for each alternative that no test has reached, and then their count.
fn coverage(judge: &Judge<'_>, sources: &[Source]) -> String {
    let parsers = judge.others.values().flatten().chain([&judge.usual]);
    let (all, missed) = judge.usual.coverage.missed(parsers.map(|parser| &parser.coverage));
    let mut text = String::new();
    for Alternative { place, rule, .. } in &missed {
        let source = &sources[place[0].source];
        let (line, column, _) = source.locate(place[0].start);
        let written = abridged(place, sources);
        text += &format!("{}:{line}:{column}: not reached in `{rule}`: {written}\n", source.name);
    }
    text + &format!("{} of {} reached\n", all - missed.len(), report::count(all, "alternative"))
}

/// The first words at `spans`, on one line.
fn abridged(spans: &[Span], sources: &[Source]) -> String {
    const SHOWN: usize = 10;
    let texts = spans.iter().filter_map(|it| sources[it.source].text.get(it.start..it.end));
    let mut words = texts.flat_map(str::split_whitespace);
    let shown: Vec<_> = words.by_ref().take(SHOWN).collect();
    shown.join(" ") + if words.next().is_some() { " …" } else { "" }
}
