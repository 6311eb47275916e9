//! Lets an action have both `return value` and `?`.
//!
//! `?` needs a function that returns a `Result`, and `return` one that returns the value. So the
//! action becomes a labelled block in the first sort, and each `return` of its own a `break`.
//! Finding those takes only the tokens: a `return` is the action's unless it is in a closure, an
//! `async` block or a function. A wrong guess could only cause a compile error.

use proc_macro2::{Delimiter, Group, Ident, Punct, Spacing, Span, TokenStream, TokenTree};

/// The block for the statements `code`. `return Ok(…)` and `return Err(…)` go on to mean success
/// and failure, unless the action `gives_results` itself.
pub fn as_block(code: TokenStream, place: Span, gives_results: bool) -> TokenStream {
    let mut rewriter = Rewriter { gives_results, has_return: false };
    let mut block = Group::new(Delimiter::Brace, rewriter.rewrite(code));
    block.set_span(place);
    let colon = Punct::new(':', Spacing::Alone).into();
    let label = label().into_iter().chain([colon]).filter(|_| rewriter.has_return);
    label.chain([block.into()]).collect()
}

fn label() -> [TokenTree; 2] {
    let mut quote = Punct::new('\'', Spacing::Joint);
    quote.set_span(Span::mixed_site());
    [quote.into(), Ident::new("action", Span::mixed_site()).into()]
}

struct Rewriter {
    gives_results: bool,
    has_return: bool,
}

impl Rewriter {
    /// It recurses no deeper than rustc does on the same brackets.
    fn rewrite(&mut self, code: TokenStream) -> TokenStream {
        let trees: Vec<_> = code.into_iter().collect();
        let (mut rewritten, mut at) = (Vec::new(), 0);
        while let Some(tree) = trees.get(at) {
            let own_scope = scope_length(&trees, at);
            match tree {
                _ if own_scope > 0 => rewritten.extend_from_slice(&trees[at..at + own_scope]),
                TokenTree::Ident(word)
                    if word == "return" && !self.is_result(trees.get(at + 1)) =>
                {
                    self.has_return = true;
                    rewritten.push(
                        Ident::new("break", Span::mixed_site().located_at(word.span())).into(),
                    );
                    rewritten.extend(label());
                }
                // A group that is rebuilt loses the places of its brackets.
                TokenTree::Group(group) if group.to_string().contains("return") => {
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

    fn is_result(&self, tree: Option<&TokenTree>) -> bool {
        !self.gives_results && tree.is_some_and(|tree| is_word(tree, &["Ok", "Err"]))
    }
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

fn is_word(tree: &TokenTree, words: &[&str]) -> bool {
    matches!(tree, TokenTree::Ident(word) if words.iter().any(|it| word == it))
}

fn is_punct(tree: &TokenTree, any_of: &str) -> bool {
    matches!(tree, TokenTree::Punct(punct) if any_of.contains(punct.as_char()))
}
