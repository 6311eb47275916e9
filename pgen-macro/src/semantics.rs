//! Gives the compiled parser its actions. Like those, this stands beside the module.

use pgen_core::views::values::Outcome;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use crate::actions::Emitter;
use crate::compiled::by_tables;
use crate::types::Generics;
use crate::{ident, local, number};

/// The implementation of the `Semantics` in `module` that builds values.
pub fn emit(emitter: &Emitter<'_>, module: &Ident) -> TokenStream {
    let Emitter { input, grammar, values, private, context_type, .. } = emitter;
    let Generics { declared, stacks: stacks_type, .. } = emitter.generics;
    let (encoding, _) = crate::encoding(input, grammar);
    let [parser, start, children, node, stacks, value] =
        ["parser", "start", "children", "node", "stacks", "value"].map(local);
    let (compiled, option) = (quote!(#private::compiled), quote!(::core::option::Option));
    let (size, kind_type) = (quote!(::core::primitive::usize), quote!(::core::primitive::u16));
    let type_of = |stack: usize| emitter.type_of_stack(stack);
    let all = 0..values.stacks.len();
    let types = all.clone().filter_map(|stack| values.sort(stack)).map(|stack| {
        let (name, written) = (format_ident!("Value{stack}"), type_of(stack));
        quote!(type #name = #written;)
    });
    let nodes = all.map(Some).chain([None]).map(|stack| {
        let (name, written) = (ident(&by_tables(stack)), stack.map_or(quote!(()), type_of));
        let taken = stack.map(number).map_or(quote!(()), |id| quote!(#private::pop(&mut #stacks.#id)));
        quote! {
            #[cold]
            #[inline(never)]
            fn #name(&mut self, #parser: &mut #compiled::Descent<'_, 'input>, #node: (&'static #compiled::Node, #size, #kind_type))
                -> #option<#written>
            {
                let mut #stacks = <#stacks_type as ::core::default::Default>::default();
                #parser.value_by_tables(#node, &mut #stacks, self.0)?;
                #option::Some(#taken)
            }
        }
    });
    let steps = values.steps.iter().filter(|it| !matches!(it.result, Outcome::Nothing)).map(|step| {
        let (name, action) = (format_ident!("step_{}", step.kind), emitter.function_of(step));
        let (parameters, written) = (emitter.parameters(step), emitter.type_of(step.rule));
        let body = match step.result {
            Outcome::Trivia => quote!(let () = #children; #option::Some(#parser.trivia::<#encoding>(#start))),
            _ => quote! {
                match #action(#children, #parser.span_in_stream(#start), self.0) {
                    ::core::result::Result::Ok(#value) => #option::Some(#value),
                    ::core::result::Result::Err(#value) => {
                        #parser.fail(#start, #value);
                        #option::None
                    }
                }
            },
        };
        quote! {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn #name(&mut self, #parser: &mut #compiled::Descent<'_, 'input>, #start: #size, #children: #parameters)
                -> #option<#written>
            {
                #body
            }
        }
    });
    let actions = quote!(<#stacks_type as #private::Actions<'input, #context_type>>);
    quote! {
        impl<#declared __PgenTokens: #compiled::Target> #module::__pgen::Semantics<'input> for #compiled::Values<'_, #stacks_type, #context_type, __PgenTokens> {
            #(#types)*
            const COUNTS_DEPTH: ::core::primitive::bool = #actions::HAS_DEEP_VALUES;

            #[inline(always)]
            fn level(#value: #kind_type) -> #option<#private::Level> {
                #actions::level(#value)
            }

            #(#nodes)*
            #(#steps)*
        }
    }
}
