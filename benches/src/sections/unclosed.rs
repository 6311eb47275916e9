//! What `recover` takes for a Java file that lacks its middle `)`, beside `parse` for the file as
//! it was. The bracket stays open to the end of the file, unless recovery closes it.

use std::slice;

use crate::contestant::selected;
use crate::options::Options;
use crate::race::{self, Schedule};
use crate::targets::{Goal::AtMost, Targets};
use crate::{Result, java, table};

const MOST_FILES: usize = 100;
/// Smaller files would show only the fixed cost of an error, which `refusal` measures.
const LEAST_BYTES: usize = 10_000;

pub fn run(options: &Options, targets: &mut Targets) -> Result<()> {
    println!("## Java with one unclosed `(`: the time of `recover` over that of a valid parse\n");
    let Some(mut files) = java::files(options)? else { return Ok(()) };
    files.retain(|text| text.len() >= LEAST_BYTES);
    let sample = files.iter().step_by(files.len().div_ceil(MOST_FILES).max(1));
    let pairs: Vec<_> = sample.filter_map(|valid| Some((valid, unclosed(valid)?))).collect();
    if pairs.is_empty() {
        return Err(format!("no Java file has {LEAST_BYTES} bytes and a `)`").into());
    }

    let schedule = Schedule { rounds: options.rounds.unwrap_or(5), runs_in_a_turn: 2 };
    let mut rows = Vec::new();
    for parser in selected(java::PARSERS, options) {
        let Some(recover) = parser.recover else { continue };
        let (mut runners, mut errors) = (Vec::new(), 0);
        for (valid, wrong) in &pairs {
            let found = recover(wrong);
            if !(parser.parse)(valid) || found == 0 {
                return Err(format!("{} gives a Java file a wrong verdict", parser.name).into());
            }
            errors += found;
            runners.push(race::runner(parser.parse, slice::from_ref(valid)));
            runners.push(race::runner(recover, slice::from_ref(wrong)));
        }
        let times = race::best_times(&mut runners, schedule)?;
        let total = |first: usize| times[first..].iter().step_by(2).sum::<f64>();
        let overall = total(1) / total(0);
        let worst = times.chunks(2).map(|pair| pair[1] / pair[0]).fold(0.0, f64::max);
        rows.push(vec![
            parser.name.to_owned(),
            pairs.len().to_string(),
            errors.to_string(),
            format!("{overall:.1}"),
            format!("{worst:.1}"),
        ]);
        let what = format!("An unclosed `(`: time over a valid parse's, {}", parser.name);
        targets.add(&what, AtMost(3.0), Some([overall]));
    }
    table::print(&["Parser", "Files", "Errors", "All files", "Worst file"], &rows);
    Ok(())
}

fn unclosed(text: &str) -> Option<String> {
    let closers = java::places(text, ")")?;
    let &middle = closers.get(closers.len() / 2)?;
    Some([&text[..middle], " ", &text[middle + 1..]].concat())
}
