//! Colours for an input. A grammar does not say what its tokens are for, so that is told from each
//! token's name and text.

use std::ops::Range;

use pgen_core::check::{Checked, Token};

use super::in_characters;
use crate::runtime::Tree;

#[derive(Clone, Copy)]
pub enum Class {
    Keyword,
    Operator,
    Comment,
    String,
    Number,
    Variable,
}

impl Class {
    /// The names that the Language Server Protocol has for the classes, in their order.
    pub const NAMES: [&str; 6] = ["keyword", "operator", "comment", "string", "number", "variable"];
}

/// The span and the class of each token that can be seen in the tree of the text `whole`.
pub fn of(tree: &Tree<'_>, whole: &str, grammar: &Checked) -> Vec<(Range<usize>, Class)> {
    let by_name: Vec<_> = grammar.tokens.iter().map(class_by_name).collect();
    let highlights = tree.tokens().filter_map(|leaf| {
        let span = in_characters(whole, leaf.span());
        let (id, text) =
            (usize::from(leaf.kind()), whole[span.clone()].trim_start_matches('\u{feff}').trim());
        let token = grammar.tokens.get(id).filter(|token| !token.built_in && !text.is_empty())?;
        let class = match &token.text {
            _ if id >= grammar.significant => Class::Comment,
            Some(_) if text.contains(char::is_alphabetic) => Class::Keyword,
            Some(_) => Class::Operator,
            None => by_name[id].unwrap_or_else(|| class_by_text(text)),
        };
        Some((span, class))
    });
    highlights.collect()
}

fn class_by_name(token: &Token) -> Option<Class> {
    let name = token.name.as_ref()?.to_uppercase();
    name.rsplit('_').find_map(|word| match word {
        "COMMENT" => Some(Class::Comment),
        "STRING" | "STR" | "CHAR" | "REGEX" => Some(Class::String),
        "NUMBER" | "NUM" | "INTEGER" | "INT" | "FLOAT" => Some(Class::Number),
        "NAME" | "ID" | "IDENT" | "IDENTIFIER" | "KEY" => Some(Class::Variable),
        _ => None,
    })
}

fn class_by_text(text: &str) -> Class {
    if text.trim_start_matches(['+', '-', '.']).starts_with(|it: char| it.is_ascii_digit()) {
        Class::Number
    } else if text.ends_with(['"', '\'', '`']) {
        Class::String
    } else if text.contains(|it: char| it.is_alphanumeric() || it == '_') {
        Class::Variable
    } else {
        Class::Operator
    }
}
