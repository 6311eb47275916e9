//! `pgen generate`.
//!
//! | Module | Does |
//! |---|---|
//! | `graph`, `routes` | finds the ways to each arc of the rules' DFAs, and on to the end |
//! | `derive` | walks them, which gives tokens |
//! | `vocabulary`, `writer` | turns tokens into text |
//! | `coverage` | reads off the parser's tree which arcs the text takes |
//! | `search` | tries until every arc is taken or given up |

mod coverage;
mod derive;
mod graph;
mod routes;
mod search;
mod vocabulary;
mod writer;

use std::io::{IsTerminal, Write};
use std::path::PathBuf;

use crate::failure::{Failure, Outcome};
use crate::grammar::Location;
use crate::output::save;
use crate::report;
use crate::runtime::Runtime;
use search::Search;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    grammar: Location,
    /// The same seed gives the same inputs
    #[arg(long, default_value_t = 0, value_name = "NUMBER")]
    seed: u64,
    /// How many inputs to make [default: as many as cover the grammar]
    #[arg(long, value_name = "NUMBER")]
    count: Option<usize>,
    /// The rule to start with; any rule will do
    #[arg(long, value_name = "RULE")]
    start: Option<String>,
    /// How to print the inputs
    #[arg(long, default_value = "text")]
    format: Format,
    /// Write each input to a file of its own in this folder instead
    #[arg(short, long, value_name = "FOLDER", conflicts_with = "format")]
    output: Option<PathBuf>,
    /// Replace the files in it that have the same names
    #[arg(long)]
    force: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// As they are, with a line end between them
    Text,
    /// A JSON string on each line
    Json,
}

pub fn run(options: &Options, out: &mut impl Write) -> Outcome {
    let mut loaded = options.grammar.load()?;
    // Coverage needs every node. Collapsing has no say in what parses.
    loaded.syntax.shows_all_nodes = true;
    let runtime = Runtime::new(&mut loaded, options.start.as_deref())?;

    let mut search = Search::new(&runtime, options.seed);
    let (mut made, mut last) = (0, None);
    while options.count.is_none_or(|count| made < count) {
        let text = match search.covering() {
            Some(text) => text,
            None if options.count.is_none() && made > 0 => break,
            // An input that was hard to find once is still good.
            None => search.any().or(last).ok_or_else(|| nothing_found(&runtime))?,
        };
        made += 1;
        match (&options.output, options.format) {
            (Some(folder), _) => {
                std::fs::create_dir_all(folder)
                    .map_err(|error| Failure::cannot_write(folder, &error))?;
                let path = folder.join(format!("input-{made:06}"));
                save(&path, &text, options.force, &loaded.sources)?;
            }
            (None, Format::Json) => {
                let characters = runtime.input(&text).characters(0).map(|it| it.1);
                writeln!(out, "{}", serde_json::json!(String::from_iter(characters)))?
            }
            (None, Format::Text) => {
                out.write_all(&[&b"\n"[..usize::from(made > 1)], &text].concat())?
            }
        }
        last = Some(text);
    }
    if let (None, Format::Text, Some(last)) = (&options.output, options.format, last) {
        // The output for `--count 1` is an input that parses, also where a line end is no trivia.
        let takes_line_end = runtime.accepts(&[&last[..], b"\n"].concat());
        if made > 1 || takes_line_end.unwrap_or(false) || std::io::stdout().is_terminal() {
            writeln!(out)?;
        }
    }
    out.flush()?;
    report_coverage(&search, made, options.count.is_none());
    Ok(())
}

fn nothing_found(runtime: &Runtime) -> Failure {
    let grammar = &runtime.analysis.grammar;
    let rule = &grammar.rules[runtime.start_rule].name.text;
    if grammar.scans.is_empty() && grammar.guards.is_empty() {
        Failure::Wrong(format!(
            "found no input that parses as `{rule}`\n\
             look for tokens that have no pattern, stand outside their mode, or run together"
        ))
    } else {
        Failure::Misuse(format!("found no input for `{rule}` that needs no Rust function"))
    }
}

fn report_coverage(search: &Search<'_>, made: usize, has_tried_all: bool) {
    const SHOWN: usize = 10;
    let (arcs, missed) = search.coverage();
    let (inputs, covered) = (report::count(made, "input"), arcs - missed.len());
    let mut message = format!("{covered} of {} covered by {inputs}", report::count(arcs, "arc"));
    if missed.is_empty() || !has_tried_all {
        return report::note(&message);
    }
    missed.iter().take(SHOWN).for_each(|arc| message += &format!("\nno input found for {arc}"));
    if missed.len() > SHOWN {
        message += &format!("\nnor for {} more", missed.len() - SHOWN);
    }
    report::warning(&message);
}
