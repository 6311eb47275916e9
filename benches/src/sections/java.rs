//! Speed and heap on Java, whose grammars decide much at run time.

use super::heap;
use crate::contestant::{check, selected};
use crate::input::{Input, read_folder};
use crate::options::Options;
use crate::race::{self, Schedule};
use crate::table::{Figures, Row};
use crate::targets::Goal::{AtLeast, AtMost};
use crate::targets::Targets;
use crate::{Result, java, python};

/// The best time counts for each part, as for Python.
const FILES_IN_A_PART: usize = 50;

pub fn run(options: &Options, targets: &mut Targets) -> Result<()> {
    println!("## Java, MB/s\n");
    let Some(folder) = options.java.as_ref().filter(|_| cfg!(java_grammars)) else {
        println!("Left out: this needs `--java`, and PGEN_JAVA_GRAMMARS when building.\n");
        return Ok(());
    };
    let files = read_folder(folder, "java")?.into_iter().map(|file| file.text);
    let (texts, refused): (Vec<_>, Vec<_>) =
        files.partition(|text| (java::TREE_SITTER.parse)(text));
    println!("Files left out because tree-sitter refuses them: {}.\n", refused.len());
    let inputs = [Input { name: format!("{} files", texts.len()), texts }];
    let (parsers, [input]) = (selected(java::PARSERS, options), &inputs);
    check(&java::TREE_SITTER, &parsers, &inputs)?;

    let parts: Vec<_> = input.texts.chunks(FILES_IN_A_PART).collect();
    let mut runners = Vec::new();
    for parser in &parsers {
        runners.extend(parts.iter().map(|part| race::runner(parser.parse, part)));
    }
    let schedule = Schedule { rounds: options.rounds.unwrap_or(5), runs_in_a_turn: 1 };
    let times = race::best_times(&mut runners, schedule)?;
    let rows = parsers.iter().zip(times.chunks(parts.len().max(1))).map(|(parser, own)| Row {
        name: parser.name,
        builds: parser.builds,
        values: vec![race::megabytes_per_second(input.bytes(), own.iter().sum())],
    });
    let speeds = Figures { columns: vec![input.name.clone()], rows: rows.collect() };
    speeds.print(1);

    println!("## Java, peak heap bytes for each input byte\n");
    // SAFETY: there is one thread, and no tree-sitter object outlives the parse that made it.
    let peaks = unsafe { python::counting_tree_sitter(|| heap::measure(&parsers, &inputs)) };
    peaks.print(2);
    for (name, goal) in [("pgen-published", 1.0), ("pgen-compact", 8.0)] {
        let what = format!("Java: {name}, times tree-sitter");
        targets.add(&what, AtLeast(goal), speeds.ratios(name, "tree-sitter"));
        targets.add(&format!("Java: heap for each byte, {name}"), AtMost(8.0), peaks.of(name));
    }
    Ok(())
}
