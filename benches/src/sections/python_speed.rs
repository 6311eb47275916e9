//! Speed on Python: each file is parsed and freed before the next.

use std::cell::RefCell;

use super::measure::TEXTS_IN_A_PART;
use crate::Result;
use crate::contestant::selected;
use crate::options::Options;
use crate::python::{self, CPython};
use crate::race::{self, Schedule};
use crate::table::{Figures, Row};
use crate::targets::{Goal::AtLeast, Targets};

pub fn run(options: &Options, targets: &mut Targets) -> Result<()> {
    println!("## Python, MB/s\n");
    python::note_missing_grammar();
    let parsers = selected(python::PARSERS, options);
    let mut cpython = CPython::start(options)?;
    let input = python::input(python::accepted_files(options, &parsers, cpython.as_mut())?);

    let mut labels: Vec<_> = parsers.iter().map(|parser| (parser.name, parser.builds)).collect();
    let parts: Vec<_> = input.texts.chunks(TEXTS_IN_A_PART).collect();
    if let Some(cpython) = &mut cpython {
        input.texts.iter().try_for_each(|text| cpython.keep(text))?;
        labels.push((CPython::NAME, CPython::BUILDS));
    }
    // A turn covers all the parts, or the first contestant would fetch each text for the others.
    let cpython = cpython.map(RefCell::new);
    let mut runners = Vec::new();
    for parser in &parsers {
        runners.extend(parts.iter().map(|part| race::runner(parser.parse, part)));
    }
    if let Some(cpython) = &cpython {
        for first in (0..input.texts.len()).step_by(TEXTS_IN_A_PART) {
            runners.push(Box::new(move || cpython.borrow_mut().time(first, TEXTS_IN_A_PART)));
        }
    }

    let schedule = Schedule { rounds: options.rounds.unwrap_or(5), runs_in_a_turn: 1 };
    let times = race::best_times(&mut runners, schedule)?;
    let times = times.chunks(parts.len().max(1)).map(|own| own.iter().sum());
    let rows = labels.into_iter().zip(times).map(|((name, builds), seconds)| Row {
        name,
        builds,
        values: vec![race::megabytes_per_second(input.bytes(), seconds)],
    });
    let speeds = Figures { columns: vec![input.name.clone()], rows: rows.collect() };
    speeds.print(1);

    for (name, peer, goal) in [
        ("pgen-collapsed", "ruff", 3.0),
        ("pgen-example", "ruff", 3.0),
        ("pgen-full", CPython::NAME, 15.0),
    ] {
        targets.add(
            &format!("Python: {name}, times {peer}"),
            AtLeast(goal),
            speeds.ratios(name, peer),
        );
    }
    Ok(())
}
