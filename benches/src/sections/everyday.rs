//! The grammars that most people write.

use super::measure::{measure, nanoseconds, parse_entries};
use crate::Result;
use crate::contestant::{check, selected};
use crate::everyday::LANGUAGES;
use crate::options::Options;
use crate::targets::Goal::{AtLeast, AtMost};
use crate::targets::Targets;

pub fn run(options: &Options, targets: &mut Targets) -> Result<()> {
    for language in LANGUAGES {
        println!("## {}, nanoseconds for each parse\n", language.name);
        let (inputs, parsers) = ([language.input()], selected(language.parsers, options));
        check(&language.parsers[0], &parsers, &inputs)?;
        let times = measure(options, &parse_entries(&parsers), &inputs, nanoseconds)?;
        times.print(0);
        let recovering = times.ratios("pgen-recovering", "pgen");
        targets.add("`build_recovering`: time over that of `build`", AtMost(1.1), recovering);
        for &(peer, goal) in language.goals {
            let what = format!("{}: {peer}'s time over pgen's", language.name);
            targets.add(&what, AtLeast(goal), times.ratios(peer, "pgen"));
        }
    }
    Ok(())
}
