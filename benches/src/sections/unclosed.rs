//! What `recover` takes for a file with one mistake, beside `parse` for the file as it was. The bracket or the
//! block stays open to the end of the file, unless recovery closes it.

use std::slice;

use fastrand::Rng;

use super::editing::{Typed, new_line};
use crate::contestant::{Contestant, selected};
use crate::editing::{EXAMPLES, Example};
use crate::input::SEED;
use crate::options::Options;
use crate::race::{self, Schedule};
use crate::targets::{Goal::AtMost, Targets};
use crate::{Result, java, table};

const MOST_FILES: usize = 100;
/// Smaller files would show only the fixed cost of an error, which `refusal` measures.
const LEAST_BYTES: usize = 10_000;

/// A valid text, and the same with a mistake.
type Pair<'a> = (&'a String, String);

pub fn run(options: &Options, targets: &mut Targets) -> Result<()> {
    println!("## One mistake: the time of `recover` over that of a valid parse\n");
    let schedule = Schedule { rounds: options.rounds.unwrap_or(5), runs_in_a_turn: 2 };
    let mut rows = Vec::new();
    let mut add = |language: &str, mistake: &str, times: Vec<f64>| {
        if times.is_empty() {
            return;
        }
        let total = |first: usize| times[first..].iter().step_by(2).sum::<f64>();
        let worst = times.chunks(2).map(|pair| pair[1] / pair[0]).fold(0.0, f64::max);
        let (files, overall) = ((times.len() / 2).to_string(), total(1) / total(0));
        rows.push(vec![
            language.into(),
            mistake.into(),
            files,
            format!("{overall:.1}"),
            format!("{worst:.1}"),
        ]);
        targets.add(
            &format!("{language}, {mistake}: time over a valid parse's"),
            AtMost(2.0),
            Some([overall]),
        );
    };

    if let Some(files) = java::files(options)?.map(sample) {
        let pairs = paired(&files, |text| without_middle(text, &java::places(text, ")")?));
        if pairs.is_empty() {
            return Err(format!("no Java file has {LEAST_BYTES} bytes and a `)`").into());
        }
        for parser in selected(java::PARSERS, options) {
            add(&format!("Java, {}", parser.name), "no `)`", times(parser, &pairs, schedule)?);
        }
    }
    for example in EXAMPLES.iter().filter(|it| options.runs_language(it.name)) {
        let files = sample(example.files(options)?.into_iter().map(|file| file.text).collect());
        let unclosed = paired(&files, |text| {
            let tokens = (example.parser.summarize)(text)?.into_iter();
            without_middle(
                text,
                &Vec::from_iter(tokens.filter(|it| &text[it.clone()] == ")").map(|it| it.start)),
            )
        });
        let random = &mut Rng::with_seed(SEED);
        let opened = paired(&files, |text| with_opener(example, text, random));
        for (mistake, pairs) in [("no `)`", unclosed), ("an opener", opened)] {
            add(example.name, mistake, times(&example.parser, &pairs, schedule)?);
        }
    }
    table::print(&["Language", "Mistake", "Files", "All files", "Worst file"], &rows);
    Ok(())
}

fn sample(mut files: Vec<String>) -> Vec<String> {
    files.retain(|text| text.len() >= LEAST_BYTES);
    let step = files.len().div_ceil(MOST_FILES).max(1);
    files.into_iter().step_by(step).collect()
}

fn paired<'a>(files: &'a [String], mut spoil: impl FnMut(&str) -> Option<String>) -> Vec<Pair<'a>> {
    files.iter().filter_map(|valid| Some((valid, spoil(valid)?))).collect()
}

/// By turns the time for a valid text and for its mutant. A mutant that is valid too is left out.
fn times<T>(parser: &Contestant<T>, pairs: &[Pair<'_>], schedule: Schedule) -> Result<Vec<f64>> {
    let Some(recover) = parser.recover else { return Ok(Vec::new()) };
    let mut runners = Vec::new();
    for (valid, wrong) in pairs.iter().filter(|pair| !(parser.parse)(&pair.1)) {
        if !(parser.parse)(valid) || recover(wrong) == 0 {
            return Err(format!("{} gives a file a wrong verdict", parser.name).into());
        }
        runners.push(race::runner(parser.parse, slice::from_ref(valid)));
        runners.push(race::runner(recover, slice::from_ref(wrong)));
    }
    race::best_times(&mut runners, schedule)
}

/// `text` with a blank in place of the middle one of the brackets at `places`.
fn without_middle(text: &str, places: &[usize]) -> Option<String> {
    let &middle = places.get(places.len() / 2)?;
    Some([&text[..middle], " ", &text[middle + 1..]].concat())
}

fn with_opener(example: &Example, text: &str, random: &mut Rng) -> Option<String> {
    let (tokens, parts) = ((example.parser.summarize)(text)?, (example.extents)(text));
    let (at, line) =
        (0..20).find_map(|_| new_line(example, text, &tokens, &parts, Typed::Opener, random))?;
    Some([&text[..at], &line, &text[at..]].concat())
}
