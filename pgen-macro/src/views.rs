//! The typed views.
//!
//! They never call a method on each other, because a label may have taken its name.

use pgen_core::check::{Checked, Symbol};
use pgen_core::views::{Accessor, Case, Count, Enum, Struct, Variant, Views};
use proc_macro2::TokenStream;
use quote::quote;

use crate::input::Input;
use crate::{code, ident, kind_pattern, number};

pub fn emit(input: &Input, grammar: &Checked, views: &Views) -> TokenStream {
    let pgen = &input.pgen;
    let emitter =
        Emitter { input, pgen, grammar, views, handle: quote!(#pgen::__private::Handle<'t>) };
    let structs = views.structs.iter().map(|view| emitter.structure(view));
    structs.chain(views.enums.iter().map(|view| emitter.enumeration(view))).collect()
}

struct Emitter<'a> {
    input: &'a Input,
    pgen: &'a TokenStream,
    grammar: &'a Checked,
    views: &'a Views,
    handle: TokenStream,
}

impl Emitter<'_> {
    fn structure(&self, view: &Struct) -> TokenStream {
        let Emitter { pgen, handle, .. } = self;
        let (name, kind) = (ident(&view.name), kind_pattern(self.views, view.kind));
        let defined = self.input.item(&view.name, self.grammar.kinds[view.kind].span);
        let docs = self
            .input
            .docs(&view.docs, &format!("A `{}` node.", self.grammar.kinds[view.kind].text));
        let accessors = view.accessors.iter().map(|accessor| self.accessor(accessor));
        let is_free = |method: &str| view.accessors.iter().all(|accessor| accessor.name != method);
        let common = self.common_methods(true, &is_free);
        let as_view = self.as_view(
            &view.name,
            &quote!(::core::matches!(handle.kind(), ::core::option::Option::Some(#kind))),
            &quote!(self.handle),
        );
        quote! {
            #docs
            #[derive(::core::clone::Clone, ::core::marker::Copy)]
            pub struct #defined<'t> { handle: #handle }

            impl<'t> #name<'t> { #(#accessors)* #common }

            impl<'t> #pgen::__private::FromHandle<'t> for #name<'t> {
                #[inline]
                fn from_handle(handle: #handle) -> Self { Self { handle } }
                #[inline]
                fn inner_handle(self) -> #handle { self.handle }
            }

            impl ::core::fmt::Debug for #name<'_> {
                #[inline]
                fn fmt(&self, out: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    ::core::fmt::Debug::fmt(&self.handle, out)
                }
            }

            #as_view
        }
    }

    fn accessor(&self, accessor: &Accessor) -> TokenStream {
        let pgen = self.pgen;
        let (name, item, written) = (
            self.input.item(&accessor.name, accessor.span),
            self.type_of(accessor.view.as_deref()),
            &accessor.written,
        );
        let (result, pick, doc) = match accessor.count {
            Count::One => (item, quote!(one), format!("Its `{written}`.")),
            Count::Optional => (
                quote!(::core::option::Option<#item>),
                quote!(optional),
                format!("Its `{written}`, if it has one."),
            ),
            Count::Many => {
                (quote!(#pgen::Fields<'t, #item>), quote!(many), format!("Each `{written}` in it."))
            }
        };
        let (first, end) = (number(accessor.roles.start), number(accessor.roles.end));
        let token = match accessor.token.map(number) {
            Some(token) => quote!(::core::option::Option::Some(#token)),
            None => quote!(::core::option::Option::None),
        };
        quote! {
            #[doc = #doc]
            #[inline]
            pub fn #name(self) -> #result {
                #pgen::__private::Field(#first, #end, #token).#pick(self.handle)
            }
        }
    }

    fn enumeration(&self, view: &Enum) -> TokenStream {
        let Emitter { pgen, handle, .. } = self;
        let name = ident(&view.name);
        let written = view.rule.map_or("", |rule| &self.grammar.rules[rule].name.text);
        let defined = self.input.item(&view.name, view.span);
        let docs = self.input.docs(&view.docs, &format!("A `{written}`."));
        let variants = view.variants.iter().map(|variant| self.variant(variant));
        let names: Vec<_> = view.variants.iter().map(|variant| ident(&variant.name)).collect();
        let common = self.common_methods(view.rule.is_some(), &|_| true);
        let choice = self.choice(view);
        let as_view = view.rule.map(number).map(|rule| {
            let inner = quote!(#pgen::__private::FromHandle::inner_handle(self));
            self.as_view(
                &view.name,
                &quote!(handle.rule() == ::core::option::Option::Some(#rule)),
                &quote!(#inner.enclosing(#rule)),
            )
        });
        quote! {
            #docs
            #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug)]
            pub enum #defined<'t> { #(#variants,)* }

            impl<'t> #name<'t> { #common }

            impl<'t> #pgen::__private::FromHandle<'t> for #name<'t> {
                #[inline(always)]
                fn from_handle(handle: #handle) -> Self { #choice }
                #[inline]
                fn inner_handle(self) -> #handle {
                    match self { #(Self::#names(inner) => #pgen::__private::FromHandle::inner_handle(inner),)* }
                }
            }

            #as_view
        }
    }

    fn variant(&self, variant: &Variant) -> TokenStream {
        let written = match variant.case {
            Case::Kind(kind) => self.grammar.kinds[kind].text.clone(),
            Case::Symbol(symbol) => self.grammar.symbol_name(symbol),
        };
        let docs = self.input.docs(&variant.docs, &code(&written));
        let name = self.input.item(&variant.name, variant.case.span(self.grammar));
        let inner = self.type_of(variant.view.as_deref());
        quote!(#docs #name(#inner))
    }

    /// The variant for `handle`. In each `match` the last arm takes the rest, of which there is
    /// none.
    fn choice(&self, view: &Enum) -> TokenStream {
        let pgen = self.pgen;
        let arms = |of_kinds: bool, is_last: bool| -> TokenStream {
            let variants: Vec<_> = view
                .variants
                .iter()
                .filter(|it| matches!(it.case, Case::Kind(_)) == of_kinds)
                .collect();
            let arm = |(index, variant): (usize, &&Variant)| {
                let case = self.case_number(variant.case);
                let pattern =
                    if is_last && index + 1 == variants.len() { quote!(_) } else { quote!(#case) };
                let name = ident(&variant.name);
                quote!(#pattern => Self::#name(#pgen::__private::FromHandle::from_handle(handle)),)
            };
            variants.iter().enumerate().map(arm).collect()
        };
        let by_symbol = arms(false, true);
        if by_symbol.is_empty() {
            let by_kind = arms(true, true);
            return quote!(match handle.kind().unwrap_or(0) { #by_kind });
        }
        let descend = view.rule.map(|_| quote!(let handle = handle.only_child();));
        let (by_kind, by_symbol) =
            (arms(true, false), quote!(#descend match handle.symbol() { #by_symbol }));
        let general = if by_kind.is_empty() {
            by_symbol
        } else {
            quote!(match handle.kind().unwrap_or(0) { #by_kind _ => { #by_symbol } })
        };
        if view.rule.is_none() {
            return general;
        }
        // Mostly the child is the very thing that the tree stores, and no table need be asked.
        let direct = view.variants.iter().filter_map(|variant| {
            let (role, case) = (number(variant.role?), self.case_number(variant.case));
            let (name, child) = (ident(&variant.name), quote!(handle.with_role(#role)));
            Some(quote!(#case => Self::#name(#pgen::__private::FromHandle::from_handle(#child)),))
        });
        quote!(match handle.stored_symbol() { #(#direct)* _ => { #general } })
    }

    /// What the run time calls a kind or a symbol.
    fn case_number(&self, case: Case) -> TokenStream {
        let symbols = match case {
            Case::Kind(kind) => return kind_pattern(self.views, kind),
            Case::Symbol(Symbol::Rule(rule)) => {
                self.grammar.with_copies(rule).map(Symbol::Rule).collect()
            }
            Case::Symbol(token) => vec![token],
        };
        let numbers = symbols.into_iter().map(|symbol| number(self.grammar.number_of(symbol)));
        quote!(#(#numbers)|*)
    }

    fn as_view(&self, name: &str, fits: &TokenStream, own_handle: &TokenStream) -> TokenStream {
        let (pgen, name, (encoding, _)) =
            (self.pgen, ident(name), crate::encoding(self.input, self.grammar));
        quote! {
            impl<'t> #pgen::View<'t, #encoding> for #name<'t> {
                type Grammar = super::Grammar;

                #[inline]
                fn cast(node: super::Node<'t>) -> ::core::option::Option<Self> {
                    node.cast_if(|handle| #fits)
                }
                #[inline]
                fn node(self) -> super::Node<'t> { #pgen::Node::new(#own_handle) }
            }
        }
    }

    /// `text`, `span`, `is_missing` and `node`, as far as their names are free.
    fn common_methods(&self, is_node: bool, is_free: &dyn Fn(&str) -> bool) -> TokenStream {
        let pgen = self.pgen;
        let handle = quote!(#pgen::__private::FromHandle::inner_handle(self));
        let method = |name: &str, doc: &str, result: TokenStream, body: TokenStream| {
            let method = ident(name);
            is_free(name)
                .then(|| quote!(#[doc = #doc] #[inline] pub fn #method(self) -> #result { #body }))
        };
        let (encoding, text) = crate::encoding(self.input, self.grammar);
        let text =
            method("text", " Its text.", quote!(&'t #text), quote!(#handle.text::<#encoding>()));
        let range = quote!(::core::ops::Range<usize>);
        let span =
            method("span", " Its place in the input, in bytes.", range, quote!(#handle.span()));
        let (doc, body) = (
            " Whether recovery made all of it up.",
            quote!(super::Node::new(#handle).is_missing()),
        );
        let is_missing = method("is_missing", doc, quote!(bool), body);
        let body = quote!(#pgen::View::node(self));
        let node =
            method("node", " Its untyped node.", quote!(super::Node<'t>), body).filter(|_| is_node);
        quote!(#text #span #is_missing #node)
    }

    fn type_of(&self, view: Option<&str>) -> TokenStream {
        match view.map(ident) {
            Some(view) => quote!(self::#view<'t>),
            None => quote!(super::Leaf<'t>),
        }
    }
}
