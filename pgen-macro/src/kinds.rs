//! The `Token` and `Rule` enums.

use pgen_core::check::Checked;
use pgen_core::views::Views;
use proc_macro2::TokenStream;
use quote::quote;

use crate::input::Input;
use crate::{code, ident};

pub fn emit(input: &Input, grammar: &Checked, views: &Views) -> TokenStream {
    let pgen = &input.pgen;
    let token_docs = grammar.tokens.iter().enumerate().map(|(id, token)| {
        let fallback = match token.name.as_deref().filter(|_| token.built_in) {
            Some("ENDMARKER") => "The end of input.".to_owned(),
            Some("INVALID") => "Text that no token matches.".to_owned(),
            Some("IGNORED") => {
                "Trivia that no `skip` declares, such as a byte-order mark.".to_owned()
            }
            _ => format!("The token {}.", code(&grammar.token_name(id))),
        };
        input.docs(&token.docs, &fallback)
    });
    let kind_docs = grammar.kinds[..views.kinds.len()].iter().enumerate().map(|(id, kind)| {
        let own = grammar.written_rules().get(id).map(|rule| &rule.docs);
        let of_view = || views.structs.iter().find(|view| view.kind == id).map(|view| &view.docs);
        input.docs(
            own.or_else(of_view).map_or(&[], Vec::as_slice),
            &format!("A `{}` node.", kind.text),
        )
    });
    let tokens: Vec<_> = views.tokens.iter().map(|name| ident(name)).collect();
    let kinds: Vec<_> = views.kinds.iter().map(|name| ident(name)).collect();
    let token_names =
        views.tokens.iter().zip(&grammar.tokens).map(|(name, it)| input.item(name, it.span));
    let kind_names =
        views.kinds.iter().zip(&grammar.kinds).map(|(name, it)| input.item(name, it.span));
    let parsed = (0..grammar.kinds.len()).map(|kind| &kinds[grammar.shown_kind(kind)]);
    let derives = quote! {
        #[derive(
            ::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, ::core::hash::Hash,
            ::core::cmp::PartialEq, ::core::cmp::Eq, ::core::cmp::PartialOrd, ::core::cmp::Ord,
        )]
    };
    let count = crate::number(kinds.len());
    quote! {
        /// The kinds of token. They display as the grammar writes them.
        #derives
        pub enum Token { #(#token_docs #token_names,)* }

        /// The kinds of node. They display as the grammar writes them.
        #derives
        pub enum Rule { #(#kind_docs #kind_names,)* }

        // Not reached as `Token::ALL` here, because a variant may have that name.
        const TOKENS: &[Token] = &[#(Token::#tokens),*];
        // By the parser's numbers, of which it has one more for each alternative with a value.
        const RULES: &[Rule] = &[#(Rule::#parsed),*];

        impl Token {
            /// Every kind, so that `Token::ALL[kind as usize] == kind`.
            pub const ALL: &'static [Self] = TOKENS;
        }

        impl Rule {
            /// Every kind, so that `Rule::ALL[kind as usize] == kind`.
            pub const ALL: &'static [Self] = RULES.split_at(#count).0;
        }

        impl ::core::fmt::Display for Token {
            fn fmt(&self, out: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                let tables = &<Grammar as #pgen::Start>::language().tables;
                out.pad(tables.name(tables.token(*self as u16).name))
            }
        }

        impl ::core::fmt::Display for Rule {
            fn fmt(&self, out: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                out.pad(<Grammar as #pgen::Start>::language().tables.name(*self as u16))
            }
        }

        impl #pgen::Grammar for Grammar {
            type Token = Token;
            type Rule = Rule;

            #[inline]
            fn token(kind: u16) -> Token {
                TOKENS[kind as usize]
            }

            #[inline]
            fn token_number(token: Token) -> u16 {
                token as u16
            }

            #[inline]
            fn rule(kind: u16) -> Rule {
                RULES[kind as usize]
            }
        }
    }
}
