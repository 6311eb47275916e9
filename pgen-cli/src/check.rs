//! `pgen check`.

use std::io::Write;

use pgen_core::pushdown::Means;

use crate::failure::Outcome;
use crate::grammar::Location;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    grammar: Location,
}

pub fn run(options: &Options, out: &mut impl Write) -> Outcome {
    let mut loaded = options.grammar.load()?;
    let (analysis, compiled) = loaded.compile()?;
    loaded.report();

    let grammar = &analysis.grammar;
    writeln!(out, "rules:       {}", grammar.rules.len())?;
    writeln!(out, "states:      {}", compiled.states)?;
    writeln!(out, "table bytes: {}", compiled.tables.len())?;
    if compiled.decisions.is_empty() {
        return Ok(writeln!(out, "decisions:   none needs more than one token")?);
    }
    writeln!(out, "decisions:")?;
    for alike in compiled.decisions.chunk_by(|a, b| (a.rule, a.means) == (b.rule, b.means)) {
        let means = match alike[0].means {
            Means::Merging => "merging of rules that begin alike".to_owned(),
            Means::Lookahead(tokens) => format!("lookahead of {tokens} tokens"),
            Means::Preference => "greedy or soft keyword".to_owned(),
        };
        let rule = &grammar.rules[alike[0].rule].name.text;
        let tokens: Vec<_> = alike.iter().map(|it| grammar.token_name(it.token)).collect();
        writeln!(out, "  {rule}: {means}, at {}", tokens.join(" "))?;
    }
    Ok(())
}
