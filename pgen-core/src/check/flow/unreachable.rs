//! Warns of the tokens that a rule wants where the lexer cannot give them.
//!
//! A rule may well have more in it than one of its places needs. So a token is reported only if it
//! can never be taken, or if some tokens lead to it and then nothing can follow.

use super::graph::{Edge, Graph, Line, Miss};
use crate::check::{Checked, Definition, Symbol, TokenId};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::syntax::Grammar;
use crate::table::kind;
use crate::util::{BitSet, Interner, reached};

/// The most tokens in an example, and the most steps in the search for them.
const SHOWN: usize = 8;
const STEPS: usize = 10_000;

const BRACKETS: [[&str; 2]; 3] = [["(", ")"], ["[", "]"], ["{", "}"]];

pub(super) fn warn(
    written: &Grammar,
    grammar: &Checked,
    graph: &Graph,
    diagnostics: &mut Diagnostics,
) {
    let (doomed, mut reported) = (doomed_nodes(graph), Interner::default());
    let classic = written.rules.iter().filter(|it| it.classic).map(|it| &it.name.text);
    let classic: Vec<_> = classic.collect();
    for miss in &graph.misses {
        let is_layout = grammar.tokens[miss.token].built_in;
        // Many grammars allow for blank lines, of which layout never tells.
        let is_blank_line = is_layout && miss.token == kind::NEWLINE.into();
        let is_useless = graph.taken.find(&miss.span).is_none() && !is_blank_line;
        // CPython's own grammar has a rule for its prompt, whose tokens are not those of a file.
        let is_excused = is_layout && classic.contains(&&grammar.rules[miss.rule].name.text);
        if (is_useless || doomed.contains(miss.node))
            && !is_excused
            && reported.insert((miss.token, miss.mode))
        {
            diagnostics.push(warning(grammar, miss, &tokens_before(graph, miss.node)));
        }
    }
}

/// The nodes that cannot lead to the end of an input, and that a token has led to from one that can.
fn doomed_nodes(graph: &Graph) -> BitSet {
    let mut live = BitSet::default();
    // A way that has not been followed may lead anywhere, also out of the rule that it is in.
    for (seeds, leaves_rules) in [(&graph.unfollowed, true), (&graph.ends, false)] {
        let mut todo = seeds.clone();
        while let Some(node) = todo.pop() {
            for &(source, edge) in graph.incoming[node].iter().filter(|_| !live.contains(node)) {
                todo.extend((leaves_rules || !matches!(edge, Edge::Call)).then_some(source));
                if let Edge::Rule(exit) = edge {
                    todo.push(exit);
                }
            }
            live.insert(node);
        }
    }
    let (mut outgoing, mut todo) = (vec![Vec::new(); graph.incoming.len()], Vec::new());
    for (node, edges) in graph.incoming.iter().enumerate().filter(|it| !live.contains(it.0)) {
        edges.iter().for_each(|edge| outgoing[edge.0].push(node));
        todo.extend(
            edges.iter().any(|it| matches!(it.1, Edge::Token(_) | Edge::Rule(_))).then_some(node),
        );
    }
    reached(todo, &mut |node| outgoing[node].clone())
}

/// The last few tokens on a way to `node`.
fn tokens_before(graph: &Graph, node: usize) -> Vec<TokenId> {
    // Each node is followed back to the start of its rule, and only the first one further out.
    let (mut tokens, mut todo) = (Vec::new(), vec![node]);
    for _ in 0..STEPS {
        let Some(node) = todo.pop().filter(|_| tokens.len() < SHOWN) else { break };
        // An edge from a later node is not the one by which this was first found.
        match graph.incoming[node].first().filter(|edge| edge.0 < node) {
            Some(&(source, Edge::Token(token))) => {
                tokens.push(token);
                todo.push(source);
            }
            Some(&(source, Edge::Rule(exit))) => todo.extend([source, exit]),
            Some((_, Edge::Call)) if !todo.is_empty() => {}
            edge => todo.extend(edge.map(|edge| edge.0)),
        }
    }
    tokens.reverse();
    tokens
}

fn warning(grammar: &Checked, miss: &Miss, before: &[TokenId]) -> Diagnostic {
    let name = |&token: &TokenId| grammar.symbol_name(Symbol::Token(token));
    let place = match (before.len(), Vec::from_iter(before.iter().map(name)).join(" ")) {
        (0, _) => "at the start of the input".to_owned(),
        (SHOWN, tokens) => format!("after `… {tokens}`"),
        (_, tokens) => format!("after `{tokens}`"),
    };
    let needs =
        format!("`{}` needs {} {place}", grammar.rules[miss.rule].name.text, name(&miss.token));
    if grammar.tokens[miss.token].built_in {
        let (why, help) = layout_cause(miss);
        return Diagnostic::warning("unreachable", miss.span, format!("{needs}, but {why}"))
            .help(help);
    }
    let mode = &grammar.modes[miss.mode].text;
    let message = format!("{needs}, where the lexer is in mode `{mode}`, which lacks it");
    let help = unpaired_pop(grammar, before).unwrap_or_else(|| mode_cure(grammar, miss));
    Diagnostic::warning("text_in_other_mode", miss.span, message).help(help)
}

fn layout_cause(miss: &Miss) -> (&'static str, &'static str) {
    match (miss.token as u16, miss.line) {
        (kind::NEWLINE, Line::Dedented) => (
            "a block's last NEWLINE comes before its DEDENT",
            "let what ends with DEDENT do without NEWLINE, as in `[NEWLINE]`",
        ),
        (kind::NEWLINE, _) => {
            ("a line with no token has no NEWLINE", "remove this NEWLINE; blank lines are trivia")
        }
        (_, Line::Inside) => {
            ("that comes only after the NEWLINE which ends a line", "put NEWLINE before it")
        }
        (kind::INDENT, _) => {
            ("INDENT comes only right after NEWLINE", "remove this INDENT and its DEDENT")
        }
        _ => ("a block is never empty", "give the block at least one line"),
    }
}

/// The cure if a closing bracket among the tokens `before` leaves a mode that its opener has not
/// entered.
fn unpaired_pop(grammar: &Checked, before: &[TokenId]) -> Option<String> {
    let with_text = |text: &str| {
        let found = before.iter().rfind(|&&it| grammar.tokens[it].text.as_deref() == Some(text))?;
        grammar.definitions.iter().find(|it| it.token == *found)
    };
    BRACKETS.into_iter().find_map(|[open, close]| {
        let (opener, _) = with_text(open).zip(with_text(close)).filter(|it| it.0.push.is_empty() && it.1.pop > 0)?;
        let name = grammar.tokens[opener.token].name.as_deref().unwrap_or("NAME");
        let mode = &grammar.modes[opener.mode].text;
        Some(format!(
            "{close:?} leaves a mode, but {open:?} enters none; declare `#[push({mode})] token {name} = {open:?};`"
        ))
    })
}

fn mode_cure(grammar: &Checked, miss: &Miss) -> String {
    let token = &grammar.tokens[miss.token];
    let is_twin = |it: &&Definition| {
        it.mode == miss.mode
            && it.token < grammar.significant
            && token.text.is_some()
            && grammar.tokens[it.token].text == token.text
    };
    let name = |it: &Definition| grammar.tokens[it.token].name.as_deref();
    if let Some(twin) = grammar.definitions.iter().filter(is_twin).find_map(name) {
        return format!("in that mode this text is `{twin}`; write that name");
    }
    let own = grammar.definitions.iter().filter(|it| it.token == miss.token).map(|it| it.mode);
    let modes =
        Vec::from_iter(own.chain([miss.mode]).map(|it| &*grammar.modes[it].text)).join(", ");
    match &token.name {
        Some(name) => format!("move the declaration of `{name}` into `mode {modes} {{ … }}`"),
        None => {
            format!("declare `mode {modes} {{ token NAME = {}; }}`", grammar.token_name(miss.token))
        }
    }
}
