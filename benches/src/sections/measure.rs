//! Times contestants on inputs, into a table.

use crate::Result;
use crate::contestant::Contestant;
use crate::input::Input;
use crate::options::Options;
use crate::race::{self, Runner, Schedule};
use crate::table::{Figures, Row};

/// Of many files, the best time counts for each part. A run through all of them is so long that
/// noise reaches every one, and some contestants' more than others'.
pub const TEXTS_IN_A_PART: usize = 50;

/// A contestant and the work to time, with the type of its summary hidden.
pub struct Entry {
    name: &'static str,
    builds: &'static str,
    runner: Box<dyn Fn(&Input) -> Runner<'_>>,
}

impl Entry {
    pub fn new<S, T: 'static>(contestant: &Contestant<S>, work: fn(&str) -> T) -> Self {
        Self {
            name: contestant.name,
            builds: contestant.builds,
            runner: Box::new(move |input| race::runner(work, &input.texts)),
        }
    }
}

pub fn parse_entries<S>(contestants: &[&Contestant<S>]) -> Vec<Entry> {
    contestants.iter().map(|contestant| Entry::new(contestant, contestant.parse)).collect()
}

/// In MB/s.
pub fn speed(input: &Input, seconds: f64) -> f64 {
    race::megabytes_per_second(input.bytes(), seconds)
}

/// For each text.
pub fn nanoseconds(input: &Input, seconds: f64) -> f64 {
    seconds * 1e9 / input.texts.len() as f64
}

/// Each round covers the whole table, so that columns can be compared as well as rows.
pub fn measure(
    options: &Options,
    entries: &[Entry],
    inputs: &[Input],
    figure: fn(&Input, f64) -> f64,
) -> Result<Figures> {
    let schedule = Schedule { rounds: options.rounds.unwrap_or(10), runs_in_a_turn: 3 };
    let mut runners = Vec::new();
    for input in inputs {
        runners.extend(entries.iter().map(|entry| (entry.runner)(input)));
    }
    let times = race::best_times(&mut runners, schedule)?;
    let rows = entries.iter().enumerate().map(|(row, entry)| {
        let own = times[row..].iter().step_by(entries.len());
        let values = inputs.iter().zip(own).map(|(input, &seconds)| figure(input, seconds));
        Row { name: entry.name, builds: entry.builds, values: values.collect() }
    });
    let columns = inputs.iter().map(|input| input.name.clone()).collect();
    Ok(Figures { columns, rows: rows.collect() })
}

/// MB/s over many texts, each parsed and freed before the next.
pub fn speeds_in_parts<S>(
    options: &Options,
    parsers: &[&Contestant<S>],
    input: &Input,
) -> Result<Figures> {
    let parts: Vec<_> = input.texts.chunks(TEXTS_IN_A_PART).collect();
    if parts.is_empty() {
        return Err("no text is left to measure on".into());
    }
    // A turn covers all the parts, or the first contestant would fetch each text for the others.
    let mut runners = Vec::new();
    for parser in parsers {
        runners.extend(parts.iter().map(|part| race::runner(parser.parse, part)));
    }
    let schedule = Schedule { rounds: options.rounds.unwrap_or(5), runs_in_a_turn: 1 };
    let times = race::best_times(&mut runners, schedule)?;
    let rows = parsers.iter().zip(times.chunks(parts.len())).map(|(parser, own)| Row {
        name: parser.name,
        builds: parser.builds,
        values: vec![speed(input, own.iter().sum())],
    });
    Ok(Figures { columns: vec![input.name.clone()], rows: rows.collect() })
}
