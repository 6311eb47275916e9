//! Tells the run time which nodes make a value deeper, so that `max_depth` can bound a chain.
//!
//! The grammar says which rules are chains. Whether their types need dropping is left to rustc.

use pgen_core::check::{Checked, RuleId};
use pgen_core::rules::Sets;

use proc_macro2::TokenStream;
use quote::quote;

use crate::input::Input;
use crate::{local, number, types};

/// `HAS_DEEP_VALUES` and `level` of `Actions`, unless no rule with a type is left-recursive.
pub fn items(input: &Input, grammar: &Checked, sets: &Sets) -> TokenStream {
    let pgen = &input.pgen;
    let (mut arms, mut chains) = (TokenStream::new(), Vec::new());
    for (id, rule) in grammar.rules.iter().enumerate() {
        if rule.value_type.is_none() {
            continue;
        }
        let value_type = types::of_rule(input, grammar, id);
        let needs_drop = quote!(::core::mem::needs_drop::<#value_type>());
        let is_on_cycle = |other: RuleId| sets.left_cycle[other] == sets.left_cycle[id];
        let is_chain = sets.is_left_recursive[id].contains(&true);
        for (alternative, leads_back) in rule.alternatives.iter().zip(&sets.is_left_recursive[id]) {
            let children = alternative.body.rules();
            let recursions = children.iter().filter(|&&child| is_on_cycle(child)).count();
            let has_values = children.iter().any(|&it| grammar.rules[it].value_type.is_some());
            let (kind, name) =
                (number(alternative.kind), &grammar.rules[grammar.original(id)].name.text);
            let level = match leads_back {
                // A link counts even if it passes its value on, since the action that wraps the
                // value may be that of a unit node, for which the parser makes no move.
                true if recursions == 1 => quote!(ListLink(#name)),
                true => quote!(Link),
                false if alternative.action.is_none() || !has_values => continue,
                // To the driver, the operand of a prefix operator is no level of nesting either.
                false if is_chain => quote!(Link),
                false => quote!(Around),
            };
            arms.extend(quote! {
                #kind if #needs_drop =>
                    ::core::option::Option::Some(#pgen::__private::Level::#level),
            });
        }
        chains.extend(is_chain.then_some(needs_drop));
    }
    if chains.is_empty() {
        return TokenStream::new();
    }
    let which = local("which");
    quote! {
        const HAS_DEEP_VALUES: ::core::primitive::bool = #(#chains)||*;

        #[inline(always)]
        fn level(#which: ::core::primitive::u16) -> ::core::option::Option<#pgen::__private::Level> {
            match #which { #arms _ => ::core::option::Option::None }
        }
    }
}
