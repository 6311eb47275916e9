//! What it costs to refuse wrong JSON. The error is made and freed, but not printed.

use super::measure::{measure, nanoseconds, parse_entries};
use crate::contestant::{Contestant, check, selected};
use crate::input::{Input, MEGABYTE};
use crate::json::{self, ValueCounts, generate};
use crate::options::Options;
use crate::table::{Figures, Row};
use crate::targets::{Goal::AtMost, Targets};
use crate::{Result, heap};

type Parsers<'a> = [&'a Contestant<ValueCounts>];

/// The small input with one mistake each, and where the error is.
const MISTAKES: [(&str, &str, usize); 4] = [
    ("No colon", r#"{"id"  4217, "tags": ["a", "bc"], "active": false}"#, 7),
    ("No comma", r#"{"id": 4217, "tags": ["a"  "bc"], "active": false}"#, 27),
    ("No token", r#"{"id": 4217, "tags": ["a", "bc"], "active": ?alse}"#, 44),
    ("No end", r#"{"id": 4217, "tags": ["a", "bc"], "active":  false"#, 50),
];

pub fn run(options: &Options, targets: &mut Targets) -> Result<()> {
    let parsers = selected(json::REFUSERS, options);
    fifty_bytes(options, &parsers, targets)?;
    early_error(options, &parsers, targets)
}

fn fifty_bytes(options: &Options, parsers: &Parsers<'_>, targets: &mut Targets) -> Result<()> {
    println!("## Refusing 50 bytes of JSON, nanoseconds for each parse\n");
    let mut inputs = vec![Input::repeating("Valid", generate::SMALL)];
    check(&json::REFERENCE_PARSER, parsers, &inputs)?;
    for (name, text, place) in MISTAKES {
        check_refusal(parsers, name, text, place)?;
        inputs.push(Input::repeating(name, text));
    }
    let times = measure(options, &parse_entries(parsers), &inputs, nanoseconds)?;
    times.print(0);
    for row in times.rows.iter().filter(|row| row.name.starts_with("pgen")) {
        let what = format!("Refusing 50 bytes: time over a valid parse's, {}", row.name);
        targets.add(&what, AtMost(5.0), Some(over_first(&row.values)));
    }
    Ok(())
}

fn early_error(options: &Options, parsers: &Parsers<'_>, targets: &mut Targets) -> Result<()> {
    println!("## Refusing JSON that starts with `[,`, nanoseconds\n");
    let mut inputs = Vec::new();
    for megabytes in [1, 63] {
        let (name, mut text) = (format!("{megabytes} MB"), generate::mixed(megabytes * MEGABYTE));
        text.insert(1, ',');
        check_refusal(parsers, &name, &text, 1)?;
        inputs.push(Input { name, texts: vec![text] });
    }
    let times = measure(options, &parse_entries(parsers), &inputs, nanoseconds)?;
    times.print(0);

    println!("## The same, peak heap in kB\n");
    let rows = parsers.iter().map(|parser| {
        let peak = |input: &Input| heap::peak(|| (parser.parse)(&input.texts[0])).1 as f64 / 1000.0;
        Row { name: parser.name, builds: parser.builds, values: inputs.iter().map(peak).collect() }
    });
    let peaks = Figures { columns: times.columns.clone(), rows: rows.collect() };
    peaks.print(1);
    for (what, figures) in [("time", times), ("heap", peaks)] {
        let what = format!("An early error: {what} at 63 MB over that at 1 MB");
        targets.add(&what, AtMost(2.0), figures.of("pgen").map(over_first));
    }
    Ok(())
}

/// Fails unless every parser refuses `text`, and pgen does so at `place`.
fn check_refusal(parsers: &Parsers<'_>, name: &str, text: &str, place: usize) -> Result<()> {
    if let Some(parser) = parsers.iter().find(|parser| (parser.parse)(text)) {
        return Err(format!("{} accepts the wrong input `{name}`", parser.name).into());
    }
    let found = json::error_places(text);
    if found != [Some(place); 2] {
        return Err(format!("in `{name}`, pgen's errors are at {found:?}, not at {place}").into());
    }
    Ok(())
}

fn over_first(values: &[f64]) -> Vec<f64> {
    values[1..].iter().map(|value| value / values[0]).collect()
}
