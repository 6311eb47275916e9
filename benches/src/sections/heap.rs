//! Peak heap during a parse. Over many files, it is the sum of the peaks over the sum of the sizes.

use crate::contestant::{Contestant, check, selected};
use crate::input::Input;
use crate::options::Options;
use crate::table::{Figures, Row};
use crate::targets::{Goal::AtMost, Targets};
use crate::{Result, heap, json, python};

pub fn run(options: &Options, targets: &mut Targets) -> Result<()> {
    println!("## JSON, peak heap bytes for each input byte\n");
    let inputs = json::inputs(options)?;
    let parsers = selected(json::PARSERS, options);
    check(&json::REFERENCE_PARSER, &parsers, &inputs)?;
    let peaks = measure(&parsers, &inputs);
    peaks.print(2);
    targets.add("JSON: heap for each byte, each file", AtMost(3.0), peaks.of("pgen"));

    println!("## Python, peak heap bytes for each input byte\n");
    python::note_missing_grammar();
    let parsers = selected(python::PARSERS, options);
    let inputs = [python::input(python::accepted_files(options, &parsers, None)?)];
    // SAFETY: there is one thread, and no tree-sitter object outlives the parse that made it.
    let peaks = unsafe { python::counting_tree_sitter(|| measure(&parsers, &inputs)) };
    peaks.print(2);
    targets.add(
        "Python: heap for each byte, pgen-collapsed",
        AtMost(4.0),
        peaks.of("pgen-collapsed"),
    );
    Ok(())
}

pub fn measure<S>(parsers: &[&Contestant<S>], inputs: &[Input]) -> Figures {
    let rows = parsers.iter().map(|parser| Row {
        name: parser.name,
        builds: parser.builds,
        values: inputs.iter().map(|input| heap_for_each_byte(parser.parse, input)).collect(),
    });
    Figures {
        columns: inputs.iter().map(|input| input.name.clone()).collect(),
        rows: rows.collect(),
    }
}

fn heap_for_each_byte(parse: fn(&str) -> bool, input: &Input) -> f64 {
    let peaks = input.texts.iter().map(|text| heap::peak(|| parse(text)).1);
    peaks.sum::<usize>() as f64 / input.bytes() as f64
}
