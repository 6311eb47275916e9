//! Speed with the grammars of the SQL and JavaScript examples, beside handwritten parsers.

use std::fmt::Debug;

use super::measure::speeds_in_parts;
use crate::contestant::{Contestant, accepted_by_all, check, selected};
use crate::input::Input;
use crate::options::Options;
use crate::table::Figures;
use crate::targets::{Goal::AtLeast, Targets};
use crate::{Result, javascript, sql};

pub fn sql(options: &Options, targets: &mut Targets) -> Result<()> {
    println!("## SQLite's statements, one by one, MB/s\n");
    let speeds = speeds(options, sql::PARSERS, "statements", sql::statements(options)?)?;
    targets.add("SQL: times sqlparser", AtLeast(20.0), speeds.ratios("pgen", "sqlparser"));
    Ok(())
}

pub fn javascript(options: &Options, targets: &mut Targets) -> Result<()> {
    println!("## JavaScript, MB/s\n");
    let speeds = speeds(options, javascript::PARSERS, "files", javascript::files(options)?)?;
    targets.add("JavaScript: times oxc", AtLeast(0.8), speeds.ratios("pgen", "oxc"));
    Ok(())
}

/// The parsers' dialects differ, so a text counts only if all of them accept it.
fn speeds<S: PartialEq + Debug>(
    options: &Options,
    all: &[Contestant<S>],
    things: &str,
    texts: Vec<String>,
) -> Result<Figures> {
    if !cfg!(feature = "heavy-peers") {
        println!("The peer is left out, so no result is compared: it needs `heavy-peers`.\n");
    }
    let inputs = [Input::counting(things, accepted_by_all(all, texts))];
    let parsers = selected(all, options);
    check(all.last().expect("pgen is always there"), &parsers, &inputs)?;
    let speeds = speeds_in_parts(options, &parsers, &inputs[0])?;
    speeds.print(1);
    Ok(speeds)
}
