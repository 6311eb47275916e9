//! Speed on JSON: parsing, lexing alone, and parsing with a walk.

use super::measure::{Entry, measure, parse_entries, speed};
use crate::Result;
use crate::contestant::{Contestant, check, selected};
use crate::input::Input;
use crate::json::{self, ValueCounts};
use crate::options::Options;
use crate::table::Figures;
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
    speeds.print(usize::from(cfg!(debug_assertions)));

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
    let mean = speeds.ratios("pgen-actions", "peg").map(|ratios| [geometric_mean(&ratios)]);
    targets.add("JSON to values: times peg, geometric mean", AtLeast(1.5), mean);
    let over_lelwel = if crate::uses_avx512() { 2.0 } else { 1.5 };
    for (peer, goal) in [("lelwel", over_lelwel), ("pest", 10.0)] {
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

pub fn checked_parsers(
    options: &Options,
    inputs: &[Input],
) -> Result<Vec<&'static Contestant<ValueCounts>>> {
    let parsers = selected(json::PARSERS, options);
    check(&json::REFERENCE_PARSER, &parsers, inputs)?;
    Ok(parsers)
}

/// For each input, pgen's speed over that of the fastest of these peers.
fn least_leads(speeds: &Figures, peers: &[&str]) -> Option<Vec<f64>> {
    let leads = peers.iter().filter_map(|peer| speeds.ratios("pgen", peer));
    leads.reduce(|least, next| least.iter().zip(next).map(|(a, b)| a.min(b)).collect())
}
