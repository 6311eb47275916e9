//! The `Visitor` trait.

use pgen_core::check::Checked;
use pgen_core::syntax::Name;
use pgen_core::views::Views;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use crate::input::Input;
use crate::{ident, kind_pattern, number};

pub fn emit(input: &Input, grammar: &Checked, views: &Views) -> TokenStream {
    let (pgen, (encoding, _)) = (&input.pgen, crate::encoding(input, grammar));
    let mut methods = TokenStream::new();
    // Declares the two methods for a view, and gives the arms that call them.
    let mut add = |Name { text: written, span }: &Name, view: &str, case: TokenStream| {
        let names = [format!("visit_{written}"), format!("leave_{written}")];
        let [visit, leave] = names.each_ref().map(|name| input.item(name, *span));
        let view = ident(view);
        let (before, after) = (
            format!("Called before a `{written}`'s children."),
            format!("Called after a `{written}`'s children."),
        );
        methods.extend(quote! {
            #[doc = #before]
            #[inline]
            fn #visit(&mut self, _: ast::#view<'t>) -> #pgen::Flow { #pgen::Flow::Continue }
            #[doc = #after]
            #[inline]
            fn #leave(&mut self, _: ast::#view<'t>) {}
        });
        names.map(|name| ident(&name)).map(|method| quote!(#case => self.#method(#pgen::__private::FromHandle::from_handle(handle)),))
    };
    // The methods under a rule's name take its enum, if it has one, so its own struct gets none.
    let rules = views.enums.iter().filter_map(|view| Some((view.rule?, &view.name)));
    let (enter_rule, leave_rule): (TokenStream, TokenStream) = rules
        .map(|(rule, name)| {
            add(&grammar.kinds[rule], name, number(rule).into_token_stream()).into()
        })
        .unzip::<TokenStream, TokenStream, _, _>();
    let kinds = views.structs.iter().filter(|view| view.name == views.kinds[view.kind]);
    let (enter_kind, leave_kind): (TokenStream, TokenStream) = kinds
        .map(|view| {
            add(&grammar.kinds[view.kind], &view.name, kind_pattern(views, view.kind)).into()
        })
        .unzip::<TokenStream, TokenStream, _, _>();
    quote! {
        /// Walks a tree without recursion. Implement the methods for the kinds that matter.
        pub trait Visitor<'t> {
            #methods

            /// Called for each token that is not trivia.
            #[inline]
            fn token(&mut self, _: Leaf<'t>) -> #pgen::Flow { #pgen::Flow::Continue }

            /// Calls the other methods for `view` and all inside it, in the order of the input.
            /// Where a rule is an enum of kinds, its methods are called around those of the kind.
            fn walk(&mut self, view: impl #pgen::View<'t, #encoding, Grammar = Grammar>)
            where
                Self: ::core::marker::Sized,
            {
                #pgen::__private::visit(#pgen::View::node(view), &mut |handle, visit| match visit {
                    #pgen::__private::Visit::Token => self.token(#pgen::__private::FromHandle::from_handle(handle)),
                    #pgen::__private::Visit::EnterRule(rule) => match rule { #enter_rule _ => #pgen::Flow::Continue },
                    #pgen::__private::Visit::EnterKind(kind) => match kind { #enter_kind _ => #pgen::Flow::Continue },
                    #pgen::__private::Visit::LeaveKind(kind) => {
                        match kind { #leave_kind _ => {} }
                        #pgen::Flow::Continue
                    }
                    #pgen::__private::Visit::LeaveRule(rule) => {
                        match rule { #leave_rule _ => {} }
                        #pgen::Flow::Continue
                    }
                });
            }
        }
    }
}
