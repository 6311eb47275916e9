//! The macro's input, as the flat list of lexemes that the grammar's reader takes.

use pgen_core::source::Span;
use pgen_core::syntax::{Lexeme, LexemeKind, Name};
use pgen_core::views::escaped;
use proc_macro2::{Delimiter, Punct, Spacing, TokenStream, TokenTree};
use quote::quote;

pub struct Input {
    /// The path of the run-time crate.
    pub pgen: TokenStream,
    /// The attributes and the visibility before `mod`.
    pub header: TokenStream,
    pub lexemes: Vec<Lexeme>,
    /// The token for each lexeme; for a bracket, just a mark in its place.
    tokens: Vec<TokenTree>,
}

impl Input {
    pub fn new(stream: TokenStream) -> Input {
        let mut trees = stream.into_iter();
        let pgen = trees.next().into_iter().collect();
        let is_mod = |tree: &TokenTree| matches!(tree, TokenTree::Ident(word) if word == "mod");
        let header = trees.clone().take_while(|tree| !is_mod(tree)).collect();
        let mut input = Input { pgen, header, lexemes: Vec::new(), tokens: Vec::new() };
        let mut open = vec![(trees, None)];
        while let Some((trees, close)) = open.last_mut() {
            match trees.next() {
                Some(TokenTree::Group(group)) => {
                    let brackets = match group.delimiter() {
                        Delimiter::Parenthesis => Some(('(', ')')),
                        Delimiter::Bracket => Some(('[', ']')),
                        Delimiter::Brace => Some(('{', '}')),
                        Delimiter::None => None,
                    };
                    input.push_bracket(brackets.map(|pair| (pair.0, group.span_open())));
                    open.push((
                        group.stream().into_iter(),
                        brackets.map(|pair| (pair.1, group.span_close())),
                    ));
                }
                Some(tree) => input.push(kind_of(&tree), tree),
                None => {
                    input.push_bracket(*close);
                    open.pop();
                }
            }
        }
        input
    }

    /// The places of the first and the last token of `span`, which lies in the macro's input.
    pub fn ends_of(&self, span: Span) -> [proc_macro2::Span; 2] {
        let tokens = self.tokens.get(span.start..span.end).unwrap_or_default();
        [tokens.first(), tokens.last()]
            .map(|token| token.map_or(proc_macro2::Span::call_site(), TokenTree::span))
    }

    /// A function's path, with its place if it is written in the macro's input.
    pub fn path(&self, path: &Name) -> TokenStream {
        if path.span.source == Span::MACRO_INPUT {
            return self.tokens[path.span.start..path.span.end].iter().cloned().collect();
        }
        let segments = path.text.split("::").map(|segment| match segment {
            "" => None,
            "self" | "Self" | "super" | "crate" => Some(crate::ident(segment)),
            _ => Some(crate::ident(&escaped(segment))),
        });
        quote!(#(#segments)::*)
    }

    /// The module's attributes that are called `name`.
    pub fn attributes_named(&self, name: &str) -> TokenStream {
        let is_named = |tree: &TokenTree| match tree {
            TokenTree::Group(group) if group.delimiter() == Delimiter::Bracket => {
                // An attribute that a macro passes on is one group without delimiters.
                let written = group.stream().to_string();
                written.split(['(', '=', ' ']).next() == Some(name)
            }
            _ => false,
        };
        let attributes = self.header.clone().into_iter().filter(is_named);
        quote!(#(# #attributes)*)
    }

    fn push(&mut self, kind: LexemeKind, token: TokenTree) {
        let span = Span {
            source: Span::MACRO_INPUT,
            start: self.tokens.len(),
            end: self.tokens.len() + 1,
        };
        self.lexemes.push(Lexeme { kind, span });
        self.tokens.push(token);
    }

    fn push_bracket(&mut self, bracket: Option<(char, proc_macro2::Span)>) {
        if let Some((bracket, span)) = bracket {
            let mut mark = Punct::new('.', Spacing::Alone);
            mark.set_span(span);
            self.push(LexemeKind::Punct(bracket), mark.into());
        }
    }
}

fn kind_of(token: &TokenTree) -> LexemeKind {
    match token {
        TokenTree::Punct(punct) => LexemeKind::Punct(punct.as_char()),
        TokenTree::Literal(literal) => LexemeKind::literal(&literal.to_string()),
        _ => LexemeKind::name(&token.to_string()),
    }
}
