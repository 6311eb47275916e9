//! The generated module: its tables, functions and aliases.

use pgen_core::check::Checked;
use pgen_core::compiled::Program;
use pgen_core::pipeline::Compiled;
use pgen_core::rules::Sets;
use pgen_core::syntax::Grammar;
use pgen_core::views::Views;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use crate::input::Input;
use crate::{actions, compiled, ident, kinds, names, number, views, visitor};

/// What the module is made from.
pub struct Parts<'a> {
    pub written: &'a Grammar,
    pub grammar: &'a Checked,
    pub views: &'a Views,
    /// A grammar with errors has none.
    pub compiled: Option<&'a Compiled>,
    /// Nor has it these, which say what can match nothing and what is left-recursive.
    pub sets: Option<&'a Sets>,
}

impl Parts<'_> {
    /// The compiled parser. An editor, which runs nothing, is spared it.
    pub fn program(&self, input: &Input) -> Option<&Program> {
        self.compiled?.program.as_ref().ok().filter(|_| !input.is_in_editor)
    }
}

/// What goes inside the module called `name`, and what beside it.
pub fn emit(input: &Input, name: &Ident, parts: &Parts<'_>) -> (TokenStream, TokenStream) {
    let (pgen, &Parts { written, grammar, views, compiled, .. }) = (&input.pgen, parts);
    let files = input.sources.iter().filter_map(|source| std::path::absolute(&source.path).ok());
    let files = files.map(|path| path.to_string_lossy().into_owned());
    let (variables, (encoding, text)) = (&input.variables, crate::encoding(input, grammar));
    // The views come first, so that they are what has a doc comment's tests.
    let ast = views::emit(input, grammar, views);
    let kinds = kinds::emit(input, grammar, views);
    let starts = starts(input, parts);
    let program = parts.program(input).map(|it| compiled::emit(input, grammar, &views.values, it));
    let visitor = visitor::emit(input, grammar, views);
    let builds = actions::functions(input, grammar, views);
    let names = input.is_in_editor.then(|| names::emit(input, written));
    let (functions, mut beside) = functions(input, name, grammar);
    beside.extend(actions::beside(input, name, parts));
    let language = match compiled.map(|it| Literal::byte_string(&it.tables)) {
        Some(tables) => quote! {
            static LANGUAGE: #pgen::__private::Language =
                #pgen::__private::Language::new(#pgen::__private::Tables::decode(#tables), #functions);
            &LANGUAGE
        },
        None => quote!(::core::unreachable!()),
    };
    let inside = quote! {
        // Cargo rebuilds when a file or a variable changes that has been read like this.
        #(const _: &[u8] = ::core::include_bytes!(#files);)*
        #(const _: ::core::option::Option<&str> = ::core::option_env!(#variables);)*

        #names

        #[inline]
        const fn language() -> &'static #pgen::__private::Language { #language }

        /// This grammar, and its first start rule, as a type.
        #[derive(
            ::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, ::core::hash::Hash,
            ::core::cmp::PartialEq, ::core::cmp::Eq,
        )]
        pub enum Grammar {}

        /// A parser with settings.
        pub type Parser = #pgen::Parser<Grammar, #encoding>;
        /// A parser for bytes that come in pieces.
        pub type Stream<S = Grammar> = #pgen::Stream<S, #encoding>;
        /// A lossless syntax tree.
        pub type Tree<'s, S = Grammar> = #pgen::Tree<'s, S, #encoding>;
        /// An untyped node of a tree.
        pub type Node<'t> = #pgen::Node<'t, Grammar, #encoding>;
        /// A token of a tree.
        pub type Leaf<'t> = #pgen::Leaf<'t, Grammar, #encoding>;
        /// A node or a token.
        pub type Element<'t> = #pgen::Element<'t, Grammar, #encoding>;
        /// A token that is not in a tree.
        pub type Lexeme<'s> = #pgen::Lexeme<'s, Grammar, #encoding>;
        /// What a `#[when]` function is given.
        pub type Lookahead<'a> = #pgen::Lookahead<'a, Grammar, #encoding>;
        /// What is wrong with an input, and where.
        pub type Error = #pgen::Error<Grammar, #encoding>;

        /// Parses all of `text`.
        ///
        /// # Errors
        ///
        /// The first error in it.
        #[inline]
        pub fn parse(text: &#text) -> ::core::result::Result<Tree<'_>, Error> {
            Parser::new().parse(text)
        }

        /// Parses all of `text` whatever is wrong with it, and returns the tree and all errors.
        #[must_use]
        #[inline]
        pub fn recover(text: &#text) -> (Tree<'_>, #pgen::__private::Vec<Error>) {
            Parser::new().recover(text)
        }

        /// Every token of `text`, without parsing.
        #[must_use]
        #[inline]
        pub fn tokens(text: &#text) -> #pgen::Tokens<'_, Grammar, #encoding> {
            Parser::new().tokens(text)
        }

        #program
        #builds
        #kinds
        #starts
        #visitor

        /// The typed views of this grammar's nodes.
        pub mod ast { #ast }
    };
    (inside, beside)
}

fn starts(input: &Input, parts: &Parts<'_>) -> TokenStream {
    let (pgen, &Parts { grammar, views, compiled, .. }) = (&input.pgen, parts);
    let ((encoding, text), is_bytes) = (crate::encoding(input, grammar), grammar.is_bytes);
    let needs = compiled.map(|_| {
        quote!(const NEEDS: #pgen::__private::Needs = #pgen::__private::Needs::of(&language().tables);)
    });
    let implement = |marker: TokenStream, index: usize| {
        let root = ident(&format!("rule_{index}"));
        let tree = parts.program(input).map(|_| {
            quote! {
                const TREE: ::core::option::Option<#pgen::__private::CompiledTree> =
                    ::core::option::Option::Some(|p, s| __pgen::#root(p, s).map(::core::mem::drop));
                const RECORDER: ::core::option::Option<#pgen::__private::CompiledRecorder> =
                    match #pgen::__private::compiled::Recorder::suits(&language().tables) {
                        true => ::core::option::Option::Some(|p, s| __pgen::#root(p, s).map(::core::mem::drop)),
                        false => ::core::option::Option::None,
                    };
            }
        });
        let (view, index) = (ident(&views.kinds[grammar.starts[index]]), number(index));
        quote! {
            impl #pgen::Start for #marker {
                type Grammar = Grammar;
                type View<'t> = ast::#view<'t>;

                const INDEX: usize = #index;
                const IS_BYTES: bool = #is_bytes;
                #needs
                #tree

                #[inline]
                fn language() -> &'static #pgen::__private::Language {
                    language()
                }
            }
        }
    };
    let (mut markers, mut items) = (TokenStream::new(), implement(quote!(Grammar), 0));
    for (index, &rule) in grammar.starts.iter().enumerate() {
        let (written, marker) = (&grammar.rules[rule].name.text, ident(&views.kinds[rule]));
        let (marker_doc, doc) = (
            format!("The start rule `{written}`."),
            format!("Parses all of `text` as `{written}`."),
        );
        let function = input.item(&format!("parse_{written}"), grammar.rules[rule].name.span);
        if index == 0 {
            markers.extend(quote!(#[doc = #marker_doc] pub type #marker = super::Grammar;));
        } else {
            markers.extend(quote! {
                #[doc = #marker_doc]
                #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug)]
                pub enum #marker {}
            });
            items.extend(implement(quote!(start::#marker), index));
        }
        items.extend(quote! {
            #[doc = #doc]
            ///
            /// # Errors
            ///
            /// The first error in it.
            #[inline]
            pub fn #function(text: &#text) -> ::core::result::Result<Tree<'_, start::#marker>, Error> {
                #pgen::Parser::<_, #encoding>::new().parse(text)
            }
        });
    }
    quote! {
        #items

        /// The start rules, as types.
        pub mod start { #markers }
    }
}

/// The fields of the language that hold the user's functions, and the code that finds those.
/// It stands beside the module, so that a path means what it would where the macro is called.
fn functions(input: &Input, name: &Ident, grammar: &Checked) -> (TokenStream, TokenStream) {
    if grammar.scans.is_empty() && grammar.guards.is_empty() {
        return (quote!(&[], &[]), TokenStream::new());
    }
    let (pgen, conditions) = (&input.pgen, input.attributes_beside());
    let (encoding, _) = crate::encoding(input, grammar);
    let [value, text, found] = ["value", "text", "found"].map(crate::local);
    let scans = grammar.scans.iter().map(|path| input.path(path)).map(|path| match &grammar.state {
        None if grammar.is_bytes => quote!(#pgen::__private::Scan::OfBytes(#path)),
        None => quote!(#pgen::__private::Scan::Plain(#path)),
        Some(state) => {
            let state = input.tokens_of(state.span);
            quote!(#pgen::__private::Scan::WithState(|#value, #text, #found| {
                #pgen::__private::scan_with_state::<#name::Grammar, #encoding, #state>(#path, (#value, #text, #found))
            }))
        }
    });
    let guards = grammar.guards.iter().map(|path| input.path(path));
    let coming = Ident::new("__pgen_coming", proc_macro2::Span::mixed_site());
    let beside = quote! {
        #conditions
        impl #pgen::__private::Functions for #name::Grammar {
            const SCANS: &'static [#pgen::__private::Scan] = &[#(#scans),*];
            const GUARDS: &'static [#pgen::__private::Guard] =
                &[#(|#coming| #guards(#pgen::__private::lookahead::<#name::Grammar, #encoding>(#coming))),*];
        }
    };
    let fields = quote! {
        <Grammar as #pgen::__private::Functions>::SCANS,
        <Grammar as #pgen::__private::Functions>::GUARDS,
    };
    (fields, beside)
}
