//! `pgen check`.

use std::io::Write;

use pgen_core::compiled::{Obstacle, Program};
use pgen_core::decisions::{Means, Tiebreak};

use crate::failure::Outcome;
use crate::grammar::Location;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    grammar: Location,
}

pub fn run(options: &Options, out: &mut impl Write) -> Outcome {
    let mut loaded = options.grammar.load()?;
    loaded.wants_examples = true;
    let (analysis, compiled) = loaded.compile()?;
    loaded.report();

    let grammar = &analysis.grammar;
    writeln!(out, "rules:       {}", grammar.rules.len())?;
    writeln!(out, "states:      {}", compiled.states)?;
    writeln!(out, "table bytes: {}", compiled.tables.len())?;
    match compiled.program.as_ref().map(Program::rules_on_tables) {
        Ok([]) => writeln!(out, "compiled:    all rules")?,
        Ok(rules) => {
            writeln!(out, "compiled:    all but these rules, which run on tables:")?;
            for &(rule, obstacle) in rules {
                writeln!(out, "  {}: {}", grammar.rules[rule].name.text, reason(obstacle))?;
            }
        }
        Err(&obstacle) => {
            writeln!(out, "compiled:    no; all rules run on tables: {}", reason(obstacle))?
        }
    }
    if compiled.decisions.is_empty() {
        return Ok(writeln!(out, "decisions:   none needs more than one token")?);
    }
    writeln!(out, "decisions:")?;
    let is_ordered = grammar.rules.iter().any(|it| it.policy.has_order());
    for alike in compiled.decisions.chunk_by(|a, b| (a.rule, a.means) == (b.rule, b.means)) {
        let means = match alike[0].means {
            Means::Merging => "merging of rules that begin alike".to_owned(),
            Means::Lookahead(tokens) => format!("lookahead of {tokens} tokens"),
            Means::Preference => "a preference".to_owned(),
            Means::RunTime(tiebreak) => {
                format!("at run time, {}", settled_by(tiebreak, is_ordered))
            }
        };
        let rule = &grammar.rules[alike[0].rule].name.text;
        let tokens: Vec<_> = alike.iter().map(|it| grammar.token_name(it.token)).collect();
        writeln!(out, "  {rule}: {means}, at {}", tokens.join(" "))?;
        let nearest = alike.iter().min_by_key(|it| it.example.len());
        if let Some(nearest) = nearest.filter(|it| matches!(it.means, Means::RunTime(_))) {
            let before: String =
                nearest.example.iter().map(|&it| grammar.token_name(it) + " ").collect();
            writeln!(out, "    as in {before}• {}", grammar.token_name(nearest.token))?;
        }
    }
    Ok(())
}

fn reason(obstacle: Obstacle) -> &'static str {
    match obstacle {
        Obstacle::Size => "the grammar is too large",
        Obstacle::Layout => "the grammar has `indent`",
        Obstacle::SoftMode => "a soft keyword, or its name, changes the mode",
        Obstacle::Scan => "a `#[scan]` token starts like trivia, and other tokens are contextual",
        Obstacle::Order => "`#[ordered]` compares nodes at run time that end with empty ones",
        Obstacle::Children => "too many children come before their rule or their label is known",
        Obstacle::EmptyNode => "a decision comes between an empty node and the token after it",
    }
}

fn settled_by(tiebreak: Tiebreak, is_ordered: bool) -> &'static str {
    match tiebreak {
        Tiebreak::Order if is_ordered => "by what follows, or else by order",
        Tiebreak::Order => "by what follows",
        Tiebreak::GoingOn => "by what follows, or else by going on",
        Tiebreak::Keyword => "by what follows, or else for the keyword",
        Tiebreak::Precedence => "by what follows, or else by precedence",
    }
}
