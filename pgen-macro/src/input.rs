//! The macro's input, as the flat list of lexemes that the grammar's reader takes.

use std::cell::RefCell;
use std::collections::BTreeSet;

use pgen_core::source::{Sources, Span};
use pgen_core::syntax::{Lexeme, LexemeKind, Lint, Name};
use pgen_core::views::escaped;
use proc_macro2::{Delimiter, Group, Ident, Punct, Spacing, TokenStream, TokenTree};
use quote::quote;

#[derive(Default)]
pub struct Input {
    /// The path of the run-time crate.
    pub pgen: TokenStream,
    /// The attributes and the visibility before `mod`.
    pub header: TokenStream,
    pub lexemes: Vec<Lexeme>,
    /// Whether it is rust-analyzer that expands the macro.
    pub is_in_editor: bool,
    /// The files that the grammar includes, once it has been read.
    pub sources: Sources,
    /// The environment variables in their paths, likewise.
    pub variables: Vec<String>,
    /// Its lint attributes, likewise.
    pub lints: Vec<Lint>,
    /// The doc comments that an item has been given, by their first lines.
    pub documented: RefCell<BTreeSet<Span>>,
    /// The token for each lexeme; for a bracket, just a mark in its place.
    tokens: Vec<TokenTree>,
}

impl Input {
    pub fn new(stream: TokenStream) -> Input {
        let mut trees = stream.into_iter();
        let pgen = trees.next().into_iter().collect();
        let is_mod = |tree: &TokenTree| matches!(tree, TokenTree::Ident(word) if word == "mod");
        let header: Vec<_> = trees.clone().take_while(|tree| !is_mod(tree)).collect();
        // Anything else there is reported by the reader, and rustc need not see it too.
        let fits = |tree: &TokenTree| match tree {
            TokenTree::Group(_) => true,
            other => matches!(&*other.to_string(), "#" | "pub"),
        };
        let header = if header.iter().all(fits) { quote!(#(#header)*) } else { quote!(pub) };

        let program = std::env::current_exe().unwrap_or_default();
        let program = program.file_name().unwrap_or_default().to_string_lossy();
        let is_in_editor = program.starts_with("rust-analyzer");
        let mut input = Input { pgen, header, is_in_editor, ..Input::default() };
        let mut open = vec![(trees, None)];
        while let Some((trees, close)) = open.last_mut() {
            match trees.next() {
                Some(TokenTree::Group(group))
                    if group.delimiter() == Delimiter::Brace
                        && Lexeme::lead_to_action(&input.lexemes) =>
                {
                    input.push(LexemeKind::Action(group.to_string()), group.into());
                }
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

    /// The places of the first and the last token of `span`, or of the `include` that it came in
    /// by.
    pub fn ends_of(&self, mut span: Span) -> [proc_macro2::Span; 2] {
        while let Some(include) = self.sources.get(span.source).and_then(|it| it.included_at) {
            span = include;
        }
        let tokens = self.tokens.get(span.start..span.end).unwrap_or_default();
        [tokens.first(), tokens.last()]
            .map(|token| token.map_or(proc_macro2::Span::call_site(), TokenTree::span))
    }

    /// The place of the first token of `span`.
    pub fn place(&self, span: Span) -> proc_macro2::Span {
        self.ends_of(span)[0]
    }

    /// A name as Rust can write it, in its place.
    pub fn name(&self, name: &Name) -> Ident {
        let mut ident = crate::ident(&escaped(&name.text));
        ident.set_span(self.place(name.span));
        ident
    }

    /// The name of a generated item that comes from `span`. An editor leads straight there only if
    /// it has the user's own place. For rustc it stays the macro's, which keeps lints away from it.
    pub fn item(&self, name: &str, span: Span) -> Ident {
        let mut ident = crate::ident(name);
        let place = self.place(span);
        ident.set_span(if self.is_in_editor { place } else { ident.span().located_at(place) });
        ident
    }

    /// The tokens of a type, an action or an attribute.
    pub fn tokens_of(&self, span: Span) -> TokenStream {
        if let Some(source) = self.sources.get(span.source) {
            let place = self.place(span);
            return match source.text[span.start..span.end].parse() {
                Ok(code) => placed_at(code, place),
                Err(_) => quote::quote_spanned!(place=> ::core::compile_error! {
                    "some code in this file cannot be read as Rust"
                }),
            };
        }
        let (mut code, mut outer) = (TokenStream::new(), Vec::new());
        for at in span.start..span.end {
            let delimiter = match self.lexemes[at].kind {
                LexemeKind::Punct('(' | '[' | '{') => {
                    outer.push((std::mem::take(&mut code), self.tokens[at].span()));
                    continue;
                }
                LexemeKind::Punct(')') => Delimiter::Parenthesis,
                LexemeKind::Punct(']') => Delimiter::Bracket,
                LexemeKind::Punct('}') => Delimiter::Brace,
                _ => {
                    code.extend([self.tokens[at].clone()]);
                    continue;
                }
            };
            let Some((before, place)) = outer.pop() else { break };
            let mut group = Group::new(delimiter, std::mem::replace(&mut code, before));
            group.set_span(place);
            code.extend([TokenTree::Group(group)]);
        }
        code
    }

    /// The tokens between an action's braces.
    pub fn action(&self, action: &Name) -> TokenStream {
        let code = self.tokens_of(action.span);
        match code.clone().into_iter().next() {
            Some(TokenTree::Group(block)) => block.stream(),
            _ => code,
        }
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

/// `code` with each of its tokens at `place`. It recurses no deeper than rustc will.
fn placed_at(code: TokenStream, place: proc_macro2::Span) -> TokenStream {
    let placed = |mut tree| {
        if let TokenTree::Group(group) = &tree {
            tree = Group::new(group.delimiter(), placed_at(group.stream(), place)).into();
        }
        tree.set_span(place);
        tree
    };
    code.into_iter().map(placed).collect()
}

fn kind_of(token: &TokenTree) -> LexemeKind {
    match token {
        TokenTree::Punct(punct) => LexemeKind::Punct(punct.as_char()),
        TokenTree::Literal(literal) => LexemeKind::literal(&literal.to_string()),
        _ => LexemeKind::name(&token.to_string()),
    }
}
