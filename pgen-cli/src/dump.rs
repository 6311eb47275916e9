//! `pgen dump`. Except for the table, it stops before conflicts are looked for, so it can help to
//! understand them.

use std::collections::BTreeMap;
use std::io::{self, Write};

use pgen_core::pipeline::Analysis;
use pgen_core::print::{ListedState, Listing, abridged};
use serde_json::{Map, Value, json};

use crate::failure::{Failure, Outcome};
use crate::grammar::Location;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    grammar: Location,
    /// What to print
    #[arg(long, default_value = "dfa")]
    stage: Stage,
    /// How to print it
    #[arg(long, default_value = "text")]
    format: Format,
    /// Only this rule or, for the lexer, this mode
    #[arg(long, value_name = "NAME")]
    rule: Option<String>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Stage {
    /// Each rule's NFA
    Nfa,
    /// Each rule's DFA before simplifying
    Subset,
    /// Each rule's minimal DFA
    Dfa,
    /// The tokens that each rule can start with
    First,
    /// The tokens that can come after each rule
    Follow,
    /// Each lexer mode's minimal DFA
    Lexer,
    /// The parser's states, and what each does with each token
    Table,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// A line for each state or set
    Text,
    /// One object
    Json,
    /// A graph for Graphviz
    Dot,
}

pub fn run(options: &Options, out: &mut impl Write) -> Outcome {
    let Options { stage, format, .. } = *options;
    if stage == Stage::Table {
        return table(options, out);
    }
    if format == Format::Dot && matches!(stage, Stage::First | Stage::Follow) {
        let message =
            "FIRST and FOLLOW are sets, not graphs\nuse `--format text` or `--format json`";
        return Err(Failure::Misuse(message.to_owned()));
    }
    let mut loaded = options.grammar.load()?;
    let analysis = loaded.analyse()?;
    let (what, names): (_, Vec<_>) = match stage {
        Stage::Lexer => ("mode", analysis.grammar.modes.iter().map(|it| &*it.text).collect()),
        _ => ("rule", analysis.grammar.rules.iter().map(|it| &*it.name.text).collect()),
    };
    let mut chosen: Vec<_> = names.iter().copied().enumerate().collect();
    if let Some(wanted) = &options.rule {
        chosen.retain(|(_, name)| name == wanted);
        if chosen.is_empty() {
            let is_written = loaded.syntax.rules.iter().any(|rule| rule.name.text == *wanted);
            return Err(match is_written && stage != Stage::Lexer {
                true => Failure::Misuse(format!(
                    "`{wanted}` is copied into the rules that use it\ndump one of those"
                )),
                false => Failure::unknown(what, wanted, names.into_iter()),
            });
        }
    }
    let parts = chosen.into_iter().map(|(id, name)| (id, name, part(&analysis, stage, id)));
    match format {
        Format::Text => {
            for (_, name, part) in parts {
                match part {
                    Part::Automaton(listing) => write!(out, "{listing}")?,
                    Part::Set(_, tokens) => writeln!(out, "{name}: {}", tokens.join(" "))?,
                }
            }
        }
        Format::Json => {
            let lines: Vec<_> = parts
                .map(|(id, name, part)| json_line(&analysis, stage, id, name, &part))
                .collect();
            writeln!(out, "{{\"{what}s\": [\n{}\n]}}", lines.join(",\n"))?;
        }
        Format::Dot => {
            writeln!(out, "digraph {{\n  rankdir=LR;\n  node [shape=circle];")?;
            for (id, _, part) in parts {
                if let Part::Automaton(listing) = part {
                    dot_cluster(id, &listing, out)?;
                }
            }
            writeln!(out, "}}")?;
        }
    }
    Ok(())
}

fn table(options: &Options, out: &mut impl Write) -> Outcome {
    if options.format != Format::Text || options.rule.is_some() {
        let message = "the table is printed whole, and as text\nleave out `--format` and `--rule`";
        return Err(Failure::Misuse(message.to_owned()));
    }
    Ok(write!(out, "{}", options.grammar.load()?.list_table()?)?)
}

/// What a stage has for one rule or mode.
enum Part {
    Automaton(Listing),
    /// The set's key in JSON, and its tokens.
    Set(&'static str, Vec<String>),
}

fn part(analysis: &Analysis, stage: Stage, id: usize) -> Part {
    match stage {
        Stage::Nfa => Part::Automaton(analysis.list_nfa(id)),
        Stage::Subset => Part::Automaton(analysis.list_subsets(id)),
        Stage::Dfa => Part::Automaton(analysis.list_dfa(id)),
        Stage::Lexer => Part::Automaton(analysis.list_mode(id)),
        Stage::First => Part::Set("first", analysis.list_first(id)),
        Stage::Follow => Part::Set("follow", analysis.list_follow(id)),
        Stage::Table => unreachable!("the table has no parts"),
    }
}

/// Written piece by piece, because a JSON value would sort the name away from the front.
fn json_line(analysis: &Analysis, stage: Stage, id: usize, name: &str, part: &Part) -> String {
    let mut fields = vec![("name", json!(name))];
    match stage {
        Stage::Dfa => fields.push(("first", json!(analysis.list_first(id)))),
        Stage::First => fields.push(("nullable", json!(analysis.rules.sets.nullable[id]))),
        _ => {}
    }
    fields.push(match part {
        Part::Set(key, tokens) => (key, json!(tokens)),
        Part::Automaton(Listing { states, .. }) => {
            ("states", states.iter().map(|state| json_state(stage, name, state)).collect())
        }
    });
    let fields: Vec<_> = fields.iter().map(|(key, value)| format!("\"{key}\":{value}")).collect();
    format!("{{{}}}", fields.join(","))
}

fn json_state(stage: Stage, owner: &str, state: &ListedState) -> Value {
    let mut targets = BTreeMap::<_, Vec<_>>::new();
    state.arcs.iter().for_each(|(symbol, target)| targets.entry(symbol).or_default().push(target));
    let mut arcs = Map::new();
    for (symbol, targets) in targets {
        if stage == Stage::Nfa {
            arcs.insert(symbol.clone(), json!(targets));
            continue;
        }
        // Two arcs of a DFA read alike if they differ only in a `#[label]`. Neither may be lost.
        for (primes, target) in targets.into_iter().enumerate() {
            arcs.insert(format!("{symbol}{}", "'".repeat(primes)), json!(target));
        }
    }
    let mut object = json!({ "accept": state.accept.is_some(), "arcs": arcs });
    if let Some(kind) = state.accept.as_ref().filter(|kind| *kind != owner || stage == Stage::Lexer)
    {
        object["kind"] = json!(kind);
    }
    object
}

fn dot_cluster(id: usize, listing: &Listing, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "  subgraph cluster_{id} {{\n    label={};", dot_string(&listing.name))?;
    for (index, state) in listing.states.iter().enumerate() {
        let (label, shape) = match &state.accept {
            None => (index.to_string(), ""),
            Some(kind) if *kind == listing.name => (index.to_string(), ", shape=doublecircle"),
            Some(kind) => (format!("{index}: {kind}"), ", shape=ellipse, peripheries=2"),
        };
        writeln!(out, "    s{id}_{index} [label={}{shape}];", dot_string(&label))?;
        for (symbol, target) in &state.arcs {
            let label = dot_string(&abridged(symbol));
            writeln!(out, "    s{id}_{index} -> s{id}_{target} [label={label}];")?;
        }
    }
    writeln!(out, "  }}")
}

/// In a label Graphviz gives a meaning to `\N` and its like, and to HTML's entities.
fn dot_string(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;"))
}
