//! What a parser costs to compile and to ship, measured on crates in a temporary folder.

use crate::Result;
use crate::options::Options;
use crate::race::{self, Runner, Schedule};
use crate::scratch::{self, Crate};
use crate::table::{Figures, Row};
use crate::targets::{Goal::AtMost, Targets};

pub fn run(options: &Options, targets: &mut Targets) -> Result<()> {
    let schedule = Schedule { rounds: options.rounds.unwrap_or(3), runs_in_a_turn: 1 };
    let mut crates = scratch::json_crates(options)?;

    println!("## Clean debug build of a JSON crate, downloads excluded\n");
    let runners = crates.iter().map(|each| Box::new(|| each.clean_build()) as Runner<'_>);
    let clean =
        figures("Seconds", &crates, race::best_times(&mut runners.collect::<Vec<_>>(), schedule)?);
    clean.print(2);
    targets.add("Clean build: time over logos's", AtMost(1.0), clean.ratios("pgen", "logos"));
    targets.add(
        "Clean build: time over pest's (an aim)",
        AtMost(1.0),
        clean.ratios("pgen", "pest"),
    );

    println!("## Debug rebuild after an edit to the Python grammar\n");
    crate::python::note_missing_grammar();
    let rebuilds = rebuild_times(options, schedule)?;
    rebuilds.print(2);
    for row in &rebuilds.rows {
        let ratio = clean.of("pest").map(|pest| [row.values[0] / pest[0]]);
        targets.add(
            &format!("Rebuild of {}: time over pest's clean build", row.name),
            AtMost(0.5),
            ratio,
        );
    }

    println!("## Stripped release size, over a program that only reads its input\n");
    crates.extend(scratch::json_crates_without_hints(options)?);
    let sizes = added_sizes(&crates)?;
    sizes.print(1);
    let ratio = sizes.ratios("pgen-no-hints", "pest");
    targets.add("Added size without hints: over pest's", AtMost(1.0), ratio);
    Ok(())
}

fn rebuild_times(options: &Options, schedule: Schedule) -> Result<Figures> {
    let crates = scratch::python_crates(options)?;
    let mut runners = Vec::<Runner<'_>>::new();
    for each in &crates {
        each.clean_build()?;
        runners.push(Box::new(|| each.rebuild_after_edit()));
    }
    Ok(figures("Seconds", &crates, race::best_times(&mut runners, schedule)?))
}

fn added_sizes(crates: &[Crate]) -> Result<Figures> {
    let empty = scratch::empty_crate()?.stripped_size()? as f64;
    let kilobytes = crates.iter().map(|each| Ok((each.stripped_size()? as f64 - empty) / 1000.0));
    Ok(figures("kB", crates, kilobytes.collect::<Result<_>>()?))
}

fn figures(unit: &str, crates: &[Crate], values: Vec<f64>) -> Figures {
    let rows = crates.iter().zip(values).map(|(each, value)| Row {
        name: each.recipe.name,
        builds: each.recipe.builds,
        values: vec![value],
    });
    Figures { columns: vec![unit.to_owned()], rows: rows.collect() }
}
