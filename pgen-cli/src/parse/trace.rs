//! `--trace`: the driver's moves, as it tells them to a [`Sink`].
//!
//! Where a node starts, the driver only marks the place: it knows which node that was once it pops
//! it. So the moves are recorded first, and each push is then named after its pop.

use std::io::{self, Write};
use std::ops::Range;

use pgen::__private::Dynamic;
use pgen::{Bytes, Encoding, Leaf, Lexeme, Sink};
use pgen_core::check::{Checked, Symbol};

use crate::runtime::{Error, Runtime, Tree};

/// Past this depth a line has a number instead of more blanks, so the output stays linear.
const MAX_INDENT: usize = 40;

enum Move {
    Shift { kind: u16, span: Range<usize> },
    Pop { kind: u16, first_move: usize },
}

#[derive(Default)]
struct Moves(Vec<Move>);

impl<Enc: Encoding> Sink<Dynamic, Enc> for Moves {
    type Mark = usize;

    fn mark(&mut self) -> usize {
        self.0.len()
    }

    fn token(&mut self, token: Lexeme<'_, Dynamic, Enc>) {
        if !token.is_trivia() {
            self.0.push(Move::Shift { kind: token.kind(), span: token.span() });
        }
    }

    fn node(&mut self, kind: u16, first_move: usize) {
        self.0.push(Move::Pop { kind, first_move });
    }
}

/// Prints the moves for the text of `tree`, which recovery has completed if the text is wrong.
pub fn print(
    runtime: &Runtime,
    tree: &Tree<'_>,
    error: Option<&Error>,
    out: &mut impl Write,
) -> io::Result<()> {
    let (grammar, text) = (&runtime.analysis.grammar, tree.text());
    let mut moves = Moves::default();
    // It can only fail with `error`.
    runtime.trace(text, &mut moves);
    let input = runtime.input(text);
    let Moves(moves) = moves;

    // For each move, the kinds of the nodes that start with it, innermost first.
    let mut pushes = vec![Vec::new(); moves.len()];
    for step in &moves {
        if let Move::Pop { kind, first_move } = *step {
            pushes[first_move].push(kind);
        }
    }
    if error.is_some() {
        add_open_nodes(&moves, tree, &mut pushes);
    }

    let (rules, lines, mut depth) = (rule_of_each_kind(grammar), tree.lines(), 0);
    for (step, pushes) in moves.iter().zip(&pushes) {
        for &kind in pushes.iter().rev() {
            writeln!(out, "{}push {}", indent(depth), rules[usize::from(kind)])?;
            depth += 1;
        }
        match step {
            Move::Shift { kind, span } => {
                let token = usize::from(*kind);
                write!(
                    out,
                    "{}shift {}",
                    indent(depth),
                    grammar.symbol_name(Symbol::Token(token))
                )?;
                if grammar.tokens[token].text.is_none() && !span.is_empty() {
                    write!(out, " {:?}", input.part(span.clone()))?;
                }
                let (line, column) = lines.locate(span.start);
                writeln!(out, " at {line}:{column}")?;
            }
            Move::Pop { kind, .. } => {
                depth -= 1;
                let (rule, kind) = (rules[usize::from(*kind)], &grammar.kinds[usize::from(*kind)]);
                match rule == kind.text {
                    true => writeln!(out, "{}pop {rule}", indent(depth))?,
                    false => writeln!(out, "{}pop {rule} => {}", indent(depth), kind.text)?,
                }
            }
        }
    }
    match error {
        Some(error) => {
            writeln!(out, "{}fail at {}:{}", indent(depth), error.line(), error.column())
        }
        None => writeln!(out, "accept"),
    }
}

/// The nodes that are open at an error are never popped. They are those of the recovered tree
/// that lie around the last token which the driver took and recovery kept.
fn add_open_nodes(moves: &[Move], tree: &Tree<'_>, pushes: &mut [Vec<u16>]) {
    let mut shifts = Vec::new();
    for (index, step) in moves.iter().enumerate() {
        if let Move::Shift { kind, span } = step {
            shifts.push((index, *kind, span));
        }
    }
    let shift_of = |token: Leaf<'_, Dynamic, Bytes>| {
        let from = shifts.partition_point(|(.., span)| span.start < token.span().start);
        let same_place = shifts[from..].iter().take_while(|it| it.2.start == token.span().start);
        same_place.filter(|it| it.1 == token.kind()).map(|it| it.0).next()
    };
    let mut kept = tree.tokens().rev().filter(|it| !it.is_trivia() && !it.span().is_empty());
    let Some((last, shift)) = kept.find_map(|token| Some((token, shift_of(token)?))) else {
        return;
    };
    let reaches_back =
        |step: &Move, to| matches!(*step, Move::Pop { first_move, .. } if first_move <= to);
    let popped = moves[shift..].iter().filter(|step| reaches_back(step, shift)).count();
    for node in std::iter::once(last.parent()).chain(last.parent().ancestors()).skip(popped) {
        let Some(mut start) = node.tokens().find_map(shift_of) else { continue };
        // Empty nodes before its first token may be inside it.
        let before = shifts[..shifts.partition_point(|it| it.0 < start)].last().map(|it| it.0);
        while start > 0
            && before.is_none_or(|it| it < start - 1 && !reaches_back(&moves[start - 1], it))
        {
            start -= 1;
        }
        pushes[start].push(node.kind());
    }
}

/// The name of the rule that makes each kind of node, or the kind's own if several rules do.
fn rule_of_each_kind(grammar: &Checked) -> Vec<&str> {
    let mut names: Vec<Option<&str>> = vec![None; grammar.kinds.len()];
    for rule in &grammar.rules {
        for kind in rule.alternatives.iter().map(|alternative| alternative.kind) {
            let is_shared = names[kind].is_some_and(|other| other != rule.name.text);
            names[kind] = Some(if is_shared { &grammar.kinds[kind].text } else { &rule.name.text });
        }
    }
    names.into_iter().map(Option::unwrap_or_default).collect()
}

fn indent(depth: usize) -> String {
    let blanks = "  ".repeat(depth.min(MAX_INDENT));
    if depth > MAX_INDENT { format!("{blanks}[{depth}] ") } else { blanks }
}
