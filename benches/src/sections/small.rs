//! Small inputs, where starting and stopping are much of the work.

use super::json_speed::checked_parsers;
use super::measure::{measure, nanoseconds, parse_entries, speed};
use crate::contestant::{check, selected};
use crate::input::Input;
use crate::options::Options;
use crate::targets::Goal::{AtLeast, AtMost};
use crate::targets::Targets;
use crate::{Result, formula, json};

pub fn run(options: &Options, targets: &mut Targets) -> Result<()> {
    formula(options, targets)?;
    fifty_bytes(options, targets)?;
    kilobytes(options, targets)
}

fn formula(options: &Options, targets: &mut Targets) -> Result<()> {
    println!("## A formula, nanoseconds for each parse\n");
    let inputs = [Input::repeating(formula::TEXT, formula::TEXT)];
    let parsers = selected(formula::PARSERS, options);
    check(&formula::REFERENCE, &parsers, &inputs)?;
    let times = measure(options, &parse_entries(&parsers), &inputs, nanoseconds)?;
    times.print(0);
    targets.add("A formula: time over peg's", AtMost(1.5), times.ratios("pgen-actions", "peg"));
    Ok(())
}

fn fifty_bytes(options: &Options, targets: &mut Targets) -> Result<()> {
    println!("## A small JSON input, nanoseconds for each parse\n");
    let inputs = [Input::repeating("50 bytes", json::generate::SMALL)];
    let entries = parse_entries(&checked_parsers(options, &inputs)?);
    let times = measure(options, &entries, &inputs, nanoseconds)?;
    times.print(0);
    let ratio = times.ratios("pgen-actions", "peg");
    targets.add("50 bytes to values: time over peg's", AtMost(1.5), ratio);
    Ok(())
}

fn kilobytes(options: &Options, targets: &mut Targets) -> Result<()> {
    println!("## JSON files, whole and cut into documents of 1 kB, MB/s\n");
    let mut inputs = Vec::new();
    for file in json::files(options)? {
        let pieces = Input { name: "in pieces".into(), texts: json::pieces(&file.text, 1000) };
        inputs.extend([file.into(), pieces]);
    }
    let entries = parse_entries(&checked_parsers(options, &inputs)?);
    let speeds = measure(options, &entries, &inputs, speed)?;
    speeds.print(0);
    let shares = |row: &[f64]| row.chunks(2).map(|pair| pair[1] / pair[0]).collect::<Vec<_>>();
    let shares = speeds.of("pgen").map(shares);
    targets.add("1 kB to a tree: share of the whole file's rate", AtLeast(0.6), shares);
    Ok(())
}
