//! Carries the user's doc comments and attributes to the generated items.

use pgen_core::source::Span;
use pgen_core::syntax::{Doc, Name};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;

use crate::ident;
use crate::input::Input;

impl Input {
    /// The user's doc comment, or else `fallback`. The first item to get a comment has the user's
    /// own tokens, so that its tests and rustdoc's warnings are placed there.
    pub fn docs(&self, docs: &[Doc], fallback: &str) -> TokenStream {
        let Some(first) = docs.first() else { return quote!(#[doc = #fallback]) };
        if !self.documented.borrow_mut().insert(first.span) {
            return self.copied_docs(docs);
        }
        let mut code = TokenStream::new();
        for doc in docs {
            code.extend(match &doc.line {
                Some(line) if doc.span.source != Span::MACRO_INPUT => quote!(#[doc = #line]),
                _ => self.tokens_of(doc.span),
            });
        }
        code.extend(self.lints_at(first.span));
        code
    }

    /// A doc comment that another item has too, and whose tests are therefore not to run here.
    pub fn copied_docs(&self, docs: &[Doc]) -> TokenStream {
        let inside = docs.iter().filter_map(|doc| match &doc.line {
            Some(line) => Some(quote!(doc = #line)),
            None => group(&self.tokens_of(doc.span).into_iter().last()?, Delimiter::Bracket),
        });
        quote!(#(#[cfg_attr(not(doctest), #inside)])*)
    }

    /// The lint attributes that hold at `span` of the grammar, the outermost first.
    pub fn lints_at(&self, span: Span) -> TokenStream {
        // A scope is noted where it ends, and that of the grammar last.
        let mut lints: Vec<_> = self
            .lints
            .iter()
            .filter(|lint| lint.scope.is_none_or(|it| it.contains(span)))
            .collect();
        lints
            .sort_by_key(|lint| lint.scope.map(|scope| std::cmp::Reverse(scope.end - scope.start)));
        let attribute = |level, name: &Name| {
            let (level, name) = (ident(level), self.path(name));
            quote!(#[#level(#name)])
        };
        lints.into_iter().map(|lint| attribute(lint.level, &lint.name)).collect()
    }

    /// Whether the module has a doc comment.
    pub fn has_docs(&self) -> bool {
        self.module_attributes().any(|inside| starts_with(&inside, "doc"))
    }

    /// What code beside the module takes over from it: the conditions and the lint levels.
    pub fn attributes_beside(&self) -> TokenStream {
        let kept = self.module_attributes().filter_map(|inside| for_beside(&inside));
        quote!(#(#[#kept])*)
    }

    fn module_attributes(&self) -> impl Iterator<Item = Vec<TokenTree>> {
        let insides =
            self.header.clone().into_iter().filter_map(|it| group(&it, Delimiter::Bracket));
        insides.map(unwrapped)
    }
}

fn for_beside(attribute: &[TokenTree]) -> Option<TokenStream> {
    let (name, rest) = attribute.split_first()?;
    match &*name.to_string() {
        "cfg" | "allow" | "warn" | "deny" => Some(quote!(#(#attribute)*)),
        "expect" => Some(quote!(allow #(#rest)*)),
        "deprecated" => Some(quote!(allow(deprecated))),
        "cfg_attr" => {
            let inside: Vec<_> =
                group(rest.first()?, Delimiter::Parenthesis)?.into_iter().collect();
            let mut parts =
                inside.split(|tree| matches!(tree, TokenTree::Punct(it) if it.as_char() == ','));
            let condition = parts.next()?;
            let kept =
                parts.filter_map(|part| for_beside(&unwrapped(part.iter().cloned().collect())));
            let kept: Vec<_> = kept.collect();
            (!kept.is_empty()).then(|| quote!(cfg_attr(#(#condition)*, #(#kept),*)))
        }
        _ => None,
    }
}

/// An attribute that a macro passes on is one group without delimiters.
fn unwrapped(attribute: TokenStream) -> Vec<TokenTree> {
    let trees: Vec<_> = attribute.into_iter().collect();
    match &trees[..] {
        [only] => group(only, Delimiter::None).map_or(trees, unwrapped),
        _ => trees,
    }
}

fn starts_with(trees: &[TokenTree], word: &str) -> bool {
    matches!(trees.first(), Some(TokenTree::Ident(first)) if first == word)
}

fn group(tree: &TokenTree, delimiter: Delimiter) -> Option<TokenStream> {
    match tree {
        TokenTree::Group(group) if group.delimiter() == delimiter => Some(group.stream()),
        _ => None,
    }
}
