//! How often one mistake gives one error.
//!
//! Peers find the tokens, so the mutants stay the same when pgen changes.

use std::ops::Range;

use fastrand::Rng;

use crate::contestant::{Contestant, selected};
use crate::input::{File, SEED};
use crate::mutation::{EDITS, Mutant, mutate};
use crate::options::Options;
use crate::targets::{Goal::AtLeast, Targets};
use crate::{Result, json, python, table};

pub fn run(options: &Options, targets: &mut Targets) -> Result<()> {
    println!("## Recovery on JSON: rejected mutants that give exactly one error\n");
    let parsers = recovering(json::PARSERS, options);
    let scores = measure(options, &parsers, &json::files(options)?, &json::token_spans)?;
    print(&scores);
    targets.add("Recovery: % with one error, JSON", AtLeast(95.0), share_of(&scores, "pgen"));

    println!("## Recovery on Python: rejected mutants that give exactly one error\n");
    python::note_missing_grammar();
    let parsers = recovering(python::PARSERS, options);
    let files = python::accepted_files(options, &parsers, None)?;
    let scores = measure(options, &parsers, &files, &python::token_spans)?;
    print(&scores);
    for name in ["pgen-collapsed", "pgen-full"] {
        let what = format!("Recovery: % with one error, Python, {name}");
        targets.add(&what, AtLeast(97.0), share_of(&scores, name));
    }
    Ok(())
}

pub struct Score {
    name: &'static str,
    /// For each kind of edit, the number of errors in each mutant that was rejected.
    pub errors: [Vec<usize>; EDITS.len()],
}

fn recovering<'a, S>(all: &'a [Contestant<S>], options: &Options) -> Vec<&'a Contestant<S>> {
    let mut parsers = selected(all, options);
    parsers.retain(|parser| parser.recover.is_some());
    parsers
}

pub fn measure<S>(
    options: &Options,
    parsers: &[&Contestant<S>],
    files: &[File],
    token_spans: &dyn Fn(&str) -> Vec<Range<usize>>,
) -> Result<Vec<Score>> {
    let mut sources = Vec::new();
    for file in files {
        for parser in parsers {
            if count_errors(parser, &file.text)? > 0 {
                return Err(format!("{} rejects {}", parser.name, file.name).into());
            }
        }
        sources.push((file, token_spans(&file.text)));
    }
    sources.retain(|(_, tokens)| !tokens.is_empty());
    if sources.is_empty() {
        return Err("no file has a token to change".into());
    }

    let mut scores: Vec<_> = parsers
        .iter()
        .map(|parser| Score { name: parser.name, errors: Default::default() })
        .collect();
    let mut random = Rng::with_seed(SEED);
    for edit in EDITS.into_iter().cycle().take(options.mutants.unwrap_or(1500)) {
        let (file, tokens) = &sources[random.usize(..sources.len())];
        let mutant = mutate(&file.text, tokens, edit, &mut random);
        for (parser, score) in parsers.iter().zip(&mut scores) {
            let errors = count_errors(parser, &mutant.text)
                .map_err(|error| format!("{error}: {}", describe(file, &mutant)))?;
            if errors > 0 {
                score.errors[edit as usize].push(errors);
            }
            if errors > 1 && options.list_misses {
                eprintln!("{}: {errors} errors: {}", parser.name, describe(file, &mutant));
            }
        }
    }
    Ok(scores)
}

/// Fails unless recovery finds errors exactly when a plain parse rejects the text.
fn count_errors<S>(parser: &Contestant<S>, text: &str) -> Result<usize> {
    let errors = parser.recover.expect("only parsers that recover take part")(text);
    if (parser.parse)(text) != (errors == 0) {
        return Err(format!("{}: `parse` and `recover` disagree", parser.name).into());
    }
    Ok(errors)
}

fn describe(file: &File, mutant: &Mutant<'_>) -> String {
    let line = 1 + file.text[..mutant.offset].matches('\n').count();
    let start_of =
        |text: &str| text.chars().take_while(|&next| next != '\n').take(30).collect::<String>();
    let before = &mutant.text
        [mutant.text.floor_char_boundary(mutant.offset.saturating_sub(30))..mutant.offset];
    format!(
        "{}:{line}: {:?} became {:?} at the bar in `{}|{}`",
        file.name,
        start_of(mutant.removed),
        start_of(mutant.added),
        before.rsplit('\n').next().unwrap_or_default(),
        start_of(&mutant.text[mutant.offset..]),
    )
}

/// In percent. `None` if no mutant was rejected.
pub fn share_with_one_error(errors: &[usize]) -> Option<f64> {
    let single = errors.iter().filter(|&&count| count == 1).count();
    (!errors.is_empty()).then(|| 100.0 * single as f64 / errors.len() as f64)
}

fn share_of(scores: &[Score], name: &str) -> Option<[f64; 1]> {
    let score = scores.iter().find(|score| score.name == name)?;
    Some([share_with_one_error(&score.errors.concat())?])
}

fn print(scores: &[Score]) {
    let cell = |errors: &Vec<usize>| {
        share_with_one_error(errors).map_or("none".to_owned(), |share| format!("{share:.1}%"))
    };
    let rows = scores.iter().map(|score| {
        let all = score.errors.concat();
        let mut cells = vec![score.name.to_owned(), all.len().to_string(), cell(&all)];
        cells.extend(score.errors.iter().map(cell));
        cells.push(all.iter().max().unwrap_or(&0).to_string());
        cells
    });
    let header = [
        "Parser",
        "Rejected",
        "One error",
        "Deleted",
        "Erased",
        "Inserted",
        "Replaced",
        "Most errors",
    ];
    table::print(&header, &rows.collect::<Vec<_>>());
}
