//! Speed and heap on Java, whose grammars decide much at run time.

use super::{heap, measure};
use crate::contestant::{check, selected};
use crate::input::Input;
use crate::options::Options;
use crate::targets::Goal::{AtLeast, AtMost};
use crate::targets::Targets;
use crate::{Result, java, python};

pub fn run(options: &Options, targets: &mut Targets) -> Result<()> {
    println!("## Java, MB/s\n");
    let Some(texts) = java::files(options)? else { return Ok(()) };
    let inputs = [Input::counting("files", texts)];
    let parsers = selected(java::PARSERS, options);
    check(&java::TREE_SITTER, &parsers, &inputs)?;
    let speeds = measure::speeds_in_parts(options, &parsers, &inputs[0])?;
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
