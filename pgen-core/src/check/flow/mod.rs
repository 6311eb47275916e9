//! Follows the rules through the lexer's modes and layout. That gives quoted text its modes, and
//! shows the parts of rules that no text can reach.
//!
//! ```text
//! #[push(code)] token OPEN = "{{";       hole: "{{" NAME ("+" NAME)* "}}";
//!
//! `"+"` comes only after OPEN, so it is a token of `code`, and not of `main`.
//! ```

mod graph;
mod unreachable;

use super::{Atom, Checked, Definition, Expr, Symbol, Tested, TokenId};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::syntax::{ExprKind, Grammar, Rule};
use crate::util::{Interner, in_order};
use graph::Graph;

/// Gives the declared tokens that quoted text has turned out to stand for.
pub(super) fn follow(
    grammar: &Grammar,
    checked: &mut Checked,
    diagnostics: &mut Diagnostics,
) -> Vec<TokenId> {
    if checked.modes.len() == 1 && checked.indent.is_none() {
        return Vec::new();
    }
    let mut quoted = Interner::default();
    for expr in grammar.rules.iter().flat_map(Rule::walk) {
        if let ExprKind::Text(_) = expr.kind {
            quoted.insert(expr.span);
        }
    }
    let graph = Graph::new(checked, &quoted);
    let is_undeclared = |it: &&Definition| checked.tokens[it.token].name.is_none();
    if !graph.is_complete {
        if let Some(text) =
            checked.definitions.iter().find(is_undeclared).filter(|_| checked.modes.len() > 1)
        {
            let message = "the modes are too many to work out where quoted text can come, so it belongs to `main`";
            let help = "declare a token for each text that another mode needs";
            diagnostics.push(
                Diagnostic::warning("text_in_other_mode", text.pattern.text.span, message)
                    .help(help),
            );
        }
        return Vec::new();
    }
    place_text(checked, &graph);
    unreachable::warn(grammar, checked, &graph, diagnostics);
    resolve_text(checked, &graph)
}

/// Moves undeclared text to the modes in which it can come. What can come nowhere stays in `main`.
fn place_text(checked: &mut Checked, graph: &Graph) {
    let mut modes = vec![Vec::new(); checked.tokens.len()];
    graph.placed.iter().for_each(|&(token, mode)| modes[token].push(mode));
    for definition in std::mem::take(&mut checked.definitions) {
        let own = in_order(std::mem::take(&mut modes[definition.token]));
        let own = if own.is_empty() { vec![definition.mode] } else { own };
        checked
            .definitions
            .extend(own.into_iter().map(|mode| Definition { mode, ..definition.clone() }));
    }
}

/// Lets quoted text stand for the token that has this text in the mode at hand.
fn resolve_text(checked: &mut Checked, graph: &Graph) -> Vec<TokenId> {
    for rule in &mut checked.rules {
        rule.edit(&|expr| {
            if let Expr::Atom(atom, span) = *expr
                && let Some(tokens) = graph.meanings.get(&span)
            {
                let each = |&token| Expr::Atom(Atom { symbol: Symbol::Token(token), ..atom }, span);
                let mut choices = Vec::from_iter(tokens.iter().map(each));
                *expr = if choices.len() == 1 { choices.remove(0) } else { Expr::Choice(choices) };
            }
        });
    }
    for (id, test) in checked.tests.iter_mut().enumerate() {
        if let Tested::Tokens(sequences) = &mut test.what {
            sequences.extend(graph.tested.iter().filter(|it| it.0 == id).map(|it| it.1.clone()));
            Tested::normalise(sequences);
        }
    }
    graph.meanings.iter().flat_map(|it| it.1.iter().copied()).collect()
}
