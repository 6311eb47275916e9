//! Lets an action have both `return value` and `?`.
//!
//! `?` needs a function that returns a `Result`, and `return` one that returns the value. So the
//! action becomes a labelled block in the first sort, and each `return` of its own a `break`.
//! Finding those takes only the tokens: a `return` is the action's unless it is in a closure, an
//! `async` block or a function. A wrong guess could only cause a compile error.
//!
//! What `return Ok(…)` and `return Err(…)` mean depends on the rule's type, which only rustc knows.
//! They leave a second block, whose value goes to the run time's `Returns`.

use proc_macro2::{Delimiter, Group, Ident, Punct, Spacing, Span, TokenStream, TokenTree};
use quote::quote;

use crate::rust::{has_run, is_punct, is_word};

/// The label that a value leaves, and the one that `Ok(…)` and `Err(…)` do.
const VALUE: &str = "action";
const RESULT: &str = "result";

/// An action's statements as a block.
pub struct Block {
    pub code: TokenStream,
    /// The label that must stand around it, if it returns `Ok(…)` or `Err(…)`.
    pub result_label: Option<TokenStream>,
}

pub fn as_block(code: TokenStream, place: Span) -> Block {
    let mut rewriter = Rewriter::default();
    let mut block = Group::new(Delimiter::Brace, rewriter.rewrite(code));
    block.set_span(place);
    let own = rewriter.returns_value.then(|| label(VALUE)).into_iter();
    Block {
        code: quote!(#(#own:)* #block),
        result_label: rewriter.returns_result.then(|| label(RESULT)),
    }
}

fn label(name: &str) -> TokenStream {
    let mut tick = Punct::new('\'', Spacing::Joint);
    tick.set_span(Span::mixed_site());
    let name = Ident::new(name, Span::mixed_site());
    quote!(#tick #name)
}

#[derive(Default)]
struct Rewriter {
    returns_value: bool,
    returns_result: bool,
}

impl Rewriter {
    /// It recurses no deeper than rustc does on the same brackets.
    fn rewrite(&mut self, code: TokenStream) -> TokenStream {
        let trees: Vec<_> = code.into_iter().collect();
        let (mut rewritten, mut at) = (Vec::new(), 0);
        let is_return = |run: &[TokenTree]| is_word(&run[0], &["return"]);
        while let Some(tree) = trees.get(at) {
            let own_scope = scope_length(&trees, at);
            match tree {
                _ if own_scope > 0 => rewritten.extend_from_slice(&trees[at..at + own_scope]),
                TokenTree::Ident(word) if word == "return" => {
                    let (name, is_used) = match starts_a_result(&trees[at + 1..]) {
                        true => (RESULT, &mut self.returns_result),
                        false => (VALUE, &mut self.returns_value),
                    };
                    *is_used = true;
                    rewritten.push(
                        Ident::new("break", Span::mixed_site().located_at(word.span())).into(),
                    );
                    rewritten.extend(label(name));
                }
                // A group that is rebuilt loses the places of its brackets.
                TokenTree::Group(group) if has_run(group.stream(), &is_return) => {
                    let mut inner = Group::new(group.delimiter(), self.rewrite(group.stream()));
                    inner.set_span(group.span());
                    rewritten.push(inner.into());
                }
                _ => rewritten.push(tree.clone()),
            }
            at += own_scope.max(1);
        }
        rewritten.into_iter().collect()
    }
}

/// Whether an expression starts with `Ok(…)` or `Err(…)`, also as `core::result::Result::Err(…)`.
fn starts_a_result(expression: &[TokenTree]) -> bool {
    let mut rest = expression;
    while let [first, others @ ..] = rest
        && (is_punct(first, ":") || is_word(first, &["std", "core", "result", "Result"]))
    {
        rest = others;
    }
    matches!(rest, [name, _, ..] if is_word(name, &["Ok", "Err"]))
}

/// How many trees the closure, `async` block or function at `at` has, if one starts there.
fn scope_length(trees: &[TokenTree], at: usize) -> usize {
    let rest = &trees[at..];
    let is_block = |tree: &TokenTree| matches!(tree, TokenTree::Group(it) if it.delimiter() == Delimiter::Brace);
    let is_function =
        is_word(&rest[0], &["fn"]) && matches!(rest.get(1), Some(TokenTree::Ident(_)));
    let is_async = is_word(&rest[0], &["async"]) && rest.iter().take(3).any(is_block);
    if is_function || is_async {
        return rest.iter().position(is_block).map_or(0, |body| body + 1);
    } else if !is_punct(&rest[0], "|") || ends_an_operand(&trees[..at]) {
        return 0;
    }
    let body = rest[1..].iter().position(|tree| is_punct(tree, "|")).map_or(1, |bar| bar + 2);
    if matches!(&rest[body..], [minus, greater, ..] if is_punct(minus, "-") && is_punct(greater, ">"))
    {
        return rest.iter().skip(body).position(is_block).map_or(0, |block| body + block + 1);
    }
    let mut open_angles = 0_usize;
    for end in 1..rest.len() {
        match &rest[end - 1..=end] {
            // This `|` led the patterns of a `match` arm.
            [equals, greater] if is_punct(equals, "=") && is_punct(greater, ">") => return 0,
            _ if end < body => {}
            [before, less] if is_punct(less, "<") && (open_angles > 0 || is_punct(before, ":")) => {
                open_angles += 1;
            }
            [_, greater] if is_punct(greater, ">") => open_angles = open_angles.saturating_sub(1),
            [_, last] if open_angles == 0 && is_punct(last, ",;") => return end,
            _ => {}
        }
    }
    rest.len()
}

/// Whether a `|` after `before` is an operator, or the second half of `||`.
fn ends_an_operand(before: &[TokenTree]) -> bool {
    match before.last() {
        None => false,
        Some(TokenTree::Punct(punct)) => matches!(punct.as_char(), '?' | '|'),
        Some(tree) => !is_word(tree, &["move", "async", "return", "break", "mut"]),
    }
}
