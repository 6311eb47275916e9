//! Whether time and memory grow in proportion to the input, through `recover`. If they do, the
//! speed and the heap for each byte stay level from one size to the next.
//!
//! Only pgen runs: a parser that recurses has no bound on its stack when given garbage.

use fastrand::Rng;

use crate::contestant::{Contestant, selected};
use crate::input::{MEGABYTE, SEED, pick};
use crate::options::Options;
use crate::race::{self, Schedule};
use crate::targets::Targets;
use crate::{Result, heap, json, python, table};

const MEGABYTES: [usize; 3] = [1, 10, 100];

pub fn run(options: &Options, _: &mut Targets) -> Result<()> {
    println!("## Scaling on JSON, through `recover`\n");
    measure(options, json::PARSERS, json::generate::mixed, json::generate::TOKENS)?;
    println!("## Scaling on Python, through `recover`\n");
    python::note_missing_grammar();
    measure(options, python::PARSERS, python::generate::mixed, python::generate::TOKENS)
}

#[derive(Clone, Copy, PartialEq)]
enum Content {
    Valid,
    RandomTokens,
    RandomCharacters,
}

fn measure<S>(
    options: &Options,
    all: &[Contestant<S>],
    valid: fn(usize) -> String,
    tokens: &[&str],
) -> Result<()> {
    let largest = options.max_megabytes.unwrap_or(usize::MAX);
    let mut rows = Vec::new();
    for parser in selected(all, options) {
        let Some(recover) = parser.recover.filter(|_| parser.name.starts_with("pgen")) else {
            continue;
        };
        for (content, name) in [
            (Content::Valid, "valid"),
            (Content::RandomTokens, "random tokens"),
            (Content::RandomCharacters, "random characters"),
        ] {
            for megabytes in MEGABYTES.into_iter().filter(|&size| size <= largest) {
                let bytes = megabytes * MEGABYTE;
                let text = match content {
                    Content::Valid => valid(bytes),
                    Content::RandomTokens => random_tokens(bytes, tokens),
                    Content::RandomCharacters => random_characters(bytes),
                };
                let (errors, peak) = heap::peak(|| recover(&text));
                if (errors == 0) != (content == Content::Valid) {
                    return Err(format!(
                        "{} finds {errors} errors in input that is {name}",
                        parser.name
                    )
                    .into());
                }
                let schedule = Schedule { rounds: options.rounds.unwrap_or(3), runs_in_a_turn: 1 };
                let runner = race::runner(recover, std::slice::from_ref(&text));
                let seconds = race::best_times(&mut [runner], schedule)?[0];
                rows.push(vec![
                    parser.name.to_owned(),
                    name.to_owned(),
                    megabytes.to_string(),
                    format!("{seconds:.3}"),
                    format!("{:.1}", race::megabytes_per_second(text.len(), seconds)),
                    format!("{:.2}", peak as f64 / text.len() as f64),
                    errors.to_string(),
                ]);
            }
        }
    }
    table::print(
        &["Parser", "Input", "MB", "Seconds", "MB/s", "Heap for each byte", "Errors"],
        &rows,
    );
    Ok(())
}

/// Garbage that lexes, so that the parser's recovery has all the work.
fn random_tokens(bytes: usize, tokens: &[&str]) -> String {
    let mut random = Rng::with_seed(SEED);
    let mut text = String::new();
    while text.len() < bytes {
        text.push_str(pick(&mut random, tokens));
        text.push(' ');
    }
    text
}

/// Garbage for the lexer too: control characters, stray quotes, and a little that is not ASCII.
fn random_characters(bytes: usize) -> String {
    let mut random = Rng::with_seed(SEED);
    let mut text = String::new();
    while text.len() < bytes {
        let last = if random.usize(..50) == 0 { char::MAX } else { '\x7f' };
        text.push(random.char('\0'..=last));
    }
    text
}
