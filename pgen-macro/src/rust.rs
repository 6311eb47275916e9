//! The questions that the macro asks about the user's Rust. They are put to its tokens, so that a
//! longer name, a string or a comment never changes an answer.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;

/// Whether an action could tell where its node is: by `span`, or by an error, which has that span.
/// A macro that it calls may hide either.
pub fn can_tell_its_place(action: TokenStream) -> bool {
    has_run(action, &|run| match run {
        [TokenTree::Ident(_), bang, TokenTree::Group(_), ..] if is_punct(bang, "!") => true,
        [first, ..] => is_word(first, &["span", "r#span", "return"]) || is_punct(first, "?#"),
        [] => false,
    })
}

/// Whether `test` holds for the trees from some token on, at any depth. It recurses no deeper than
/// rustc does on the same brackets.
pub fn has_run(code: TokenStream, test: &impl Fn(&[TokenTree]) -> bool) -> bool {
    let trees: Vec<_> = code.into_iter().collect();
    (0..trees.len()).any(|at| {
        test(&trees[at..])
            || matches!(&trees[at], TokenTree::Group(group) if has_run(group.stream(), test))
    })
}

/// The type with its lifetime spelt out if it is a trait object, because the default behind `&mut`
/// is not that in a trait's parameters.
pub fn with_object_lifetime(written: TokenStream) -> TokenStream {
    let trees: Vec<_> = written.clone().into_iter().collect();
    match &trees[..] {
        [TokenTree::Group(only)] if only.delimiter() == Delimiter::Parenthesis => {
            match only.stream().into_iter().next() {
                Some(first) if is_word(&first, &["dyn"]) => with_object_lifetime(only.stream()),
                _ => written,
            }
        }
        [first, ..] if is_word(first, &["dyn"]) => {
            let lifetime = (!has_lifetime_bound(&trees)).then(|| quote!(+ '_));
            quote!((#written #lifetime))
        }
        _ => written,
    }
}

/// Whether the trait object has a lifetime among its own bounds, and not just in their arguments.
fn has_lifetime_bound(object: &[TokenTree]) -> bool {
    let mut open_angles = 0_usize;
    object.windows(2).any(|pair| {
        let is_arrow = is_punct(&pair[0], "-");
        open_angles += usize::from(is_punct(&pair[1], "<"));
        open_angles = open_angles.saturating_sub(usize::from(is_punct(&pair[1], ">") && !is_arrow));
        let starts_a_bound = is_punct(&pair[0], "+") || is_word(&pair[0], &["dyn"]);
        open_angles == 0 && starts_a_bound && is_punct(&pair[1], "'")
    })
}

pub fn is_word(tree: &TokenTree, words: &[&str]) -> bool {
    matches!(tree, TokenTree::Ident(word) if words.iter().any(|it| word == it))
}

pub fn is_punct(tree: &TokenTree, any_of: &str) -> bool {
    matches!(tree, TokenTree::Punct(punct) if any_of.contains(punct.as_char()))
}
