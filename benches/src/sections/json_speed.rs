//! Speed on JSON: parsing, lexing alone, parsing with a walk, and a tiny input.

use crate::Result;
use crate::contestant::{Contestant, check, selected};
use crate::input::Input;
use crate::json::{self, ValueCounts};
use crate::options::Options;
use crate::race::{self, Runner, Schedule};
use crate::table::{Figures, Row};
use crate::targets::Goal::AtLeast;
use crate::targets::{Targets, geometric_mean};

pub fn parse(options: &Options, targets: &mut Targets) -> Result<()> {
    println!("## JSON, MB/s\n");
    let inputs = json::inputs(options)?;
    let mut entries = parse_entries(&checked_parsers(options, &inputs)?);
    let ceiling = selected(&[json::REFERENCE_LEXER], options);
    check(&json::REFERENCE_LEXER, &ceiling, &inputs)?;
    entries.extend(parse_entries(&ceiling));
    let speeds = measure(options, &entries, &inputs, speed)?;
    speeds.print(0);

    targets.add(
        "JSON: times serde_json, each file",
        AtLeast(2.0),
        speeds.ratios("pgen", "serde_json"),
    );
    targets.add(
        "JSON to values: times peg, each file",
        AtLeast(1.0),
        speeds.ratios("pgen-actions", "peg"),
    );
    for (peer, goal) in [("lelwel", 2.0), ("pest", 10.0)] {
        let mean = speeds.ratios("pgen", peer).map(|ratios| [geometric_mean(&ratios)]);
        targets.add(&format!("JSON: times {peer}, geometric mean"), AtLeast(goal), mean);
    }
    Ok(())
}

pub fn lex(options: &Options, targets: &mut Targets) -> Result<()> {
    println!("## JSON, lexing alone, MB/s\n");
    let inputs = json::inputs(options)?;
    let lexers = selected(json::LEXERS, options);
    check(&json::REFERENCE_LEXER, &lexers, &inputs)?;
    let speeds = measure(options, &parse_entries(&lexers), &inputs, speed)?;
    speeds.print(0);
    let leads = least_leads(&speeds, &["logos", "logos-spaces"]);
    targets.add("Lexing: times the faster logos, each file", AtLeast(0.9), leads);
    Ok(())
}

pub fn walk(options: &Options, targets: &mut Targets) -> Result<()> {
    println!("## JSON, parsing and then visiting every key and value, MB/s\n");
    let inputs = json::inputs(options)?;
    let entries: Vec<_> = checked_parsers(options, &inputs)?
        .into_iter()
        .map(|parser| Entry::new(parser, parser.summarize))
        .collect();
    let speeds = measure(options, &entries, &inputs, speed)?;
    speeds.print(0);

    targets.add(
        "JSON with a walk: times the best other generator, each file",
        AtLeast(1.0),
        least_leads(&speeds, &json::OTHER_GENERATORS),
    );
    Ok(())
}

pub fn small(options: &Options, _: &mut Targets) -> Result<()> {
    /// One parse is too short for the clock.
    const PARSES_IN_A_RUN: usize = 1000;

    println!("## A small JSON input, nanoseconds for each parse\n");
    let text = json::generate::SMALL;
    let inputs = [Input {
        name: format!("{} bytes", text.len()),
        texts: vec![text.to_owned(); PARSES_IN_A_RUN],
    }];
    let entries = parse_entries(&checked_parsers(options, &inputs)?);
    let nanoseconds = |input: &Input, seconds| seconds * 1e9 / input.texts.len() as f64;
    measure(options, &entries, &inputs, nanoseconds)?.print(0);
    Ok(())
}

/// A contestant and the work to time, with the type of its summary hidden.
struct Entry {
    name: &'static str,
    builds: &'static str,
    runner: Box<dyn Fn(&Input) -> Runner<'_>>,
}

impl Entry {
    fn new<S, T: 'static>(contestant: &Contestant<S>, work: fn(&str) -> T) -> Self {
        Self {
            name: contestant.name,
            builds: contestant.builds,
            runner: Box::new(move |input| race::runner(work, &input.texts)),
        }
    }
}

fn checked_parsers(
    options: &Options,
    inputs: &[Input],
) -> Result<Vec<&'static Contestant<ValueCounts>>> {
    let parsers = selected(json::PARSERS, options);
    check(&json::REFERENCE_PARSER, &parsers, inputs)?;
    Ok(parsers)
}

fn parse_entries<S>(contestants: &[&Contestant<S>]) -> Vec<Entry> {
    contestants.iter().map(|contestant| Entry::new(contestant, contestant.parse)).collect()
}

/// For each input, pgen's speed over that of the fastest of these peers.
fn least_leads(speeds: &Figures, peers: &[&str]) -> Option<Vec<f64>> {
    let leads = peers.iter().filter_map(|peer| speeds.ratios("pgen", peer));
    leads.reduce(|least, next| least.iter().zip(next).map(|(a, b)| a.min(b)).collect())
}

fn speed(input: &Input, seconds: f64) -> f64 {
    race::megabytes_per_second(input.bytes(), seconds)
}

fn measure(
    options: &Options,
    entries: &[Entry],
    inputs: &[Input],
    figure: fn(&Input, f64) -> f64,
) -> Result<Figures> {
    let schedule = Schedule { rounds: options.rounds.unwrap_or(10), runs_in_a_turn: 3 };
    let mut rows: Vec<_> = entries
        .iter()
        .map(|entry| Row { name: entry.name, builds: entry.builds, values: Vec::new() })
        .collect();
    for input in inputs {
        let mut runners: Vec<_> = entries.iter().map(|entry| (entry.runner)(input)).collect();
        for (row, seconds) in rows.iter_mut().zip(race::best_times(&mut runners, schedule)?) {
            row.values.push(figure(input, seconds));
        }
    }
    let columns = inputs.iter().map(|input| input.name.clone()).collect();
    Ok(Figures { columns, rows })
}
