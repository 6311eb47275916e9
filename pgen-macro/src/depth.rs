//! Tells the run time which nodes make a value deeper, so that `max_depth` can bound a chain.
//!
//! The grammar says which rules are chains. Whether their types need dropping is left to rustc.

use pgen_core::check::{Alternative, Checked, Expr, RuleId, Symbol};
use pgen_core::rules::Sets;
use pgen_core::syntax::Repeat;
use proc_macro2::TokenStream;
use quote::quote;

use crate::input::Input;
use crate::{local, number};

/// `HAS_DEEP_VALUES` and `level` of `Actions`, unless no rule with a type is left-recursive.
pub fn items(input: &Input, grammar: &Checked, sets: &Sets) -> TokenStream {
    let pgen = &input.pgen;
    let (mut arms, mut chains) = (TokenStream::new(), Vec::new());
    for (id, rule) in grammar.rules.iter().enumerate() {
        let Some(written) = &rule.value_type else { continue };
        let value_type = input.tokens_of(written.span);
        let needs_drop = quote!(::core::mem::needs_drop::<#value_type>());
        let is_on_cycle = |other: RuleId| sets.left_cycle[other] == sets.left_cycle[id];
        let leads_back = |it: &Alternative| can_start_with(&it.body, &is_on_cycle);
        let is_chain = rule.alternatives.iter().any(leads_back);
        for alternative in &rule.alternatives {
            let mut children = Vec::new();
            alternative.body.for_each_atom(&mut |atom, _| {
                if let Symbol::Rule(child) = atom.symbol {
                    children.push(child);
                }
            });
            let recursions = children.iter().filter(|&&child| is_on_cycle(child)).count();
            let has_values = children.iter().any(|&it| grammar.rules[it].value_type.is_some());
            let (kind, name) = (number(alternative.kind), &rule.name.text);
            let level = match leads_back(alternative) {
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

/// Whether the first child can be a rule that `is_wanted`. Left recursion after a child that is
/// empty is a compile error, so only what can be absent is passed over.
fn can_start_with(expr: &Expr, is_wanted: &impl Fn(RuleId) -> bool) -> bool {
    match expr {
        Expr::Atom(atom, _) => matches!(atom.symbol, Symbol::Rule(rule) if is_wanted(rule)),
        Expr::Sequence(parts) => {
            let absent = parts.iter().take_while(|part| can_be_absent(part)).count();
            parts.iter().take(absent + 1).any(|part| can_start_with(part, is_wanted))
        }
        Expr::Choice(parts) => parts.iter().any(|part| can_start_with(part, is_wanted)),
        Expr::Repeat(inner, ..) => can_start_with(inner, is_wanted),
        Expr::Test(..) => false,
    }
}

fn can_be_absent(expr: &Expr) -> bool {
    match expr {
        Expr::Atom(..) => false,
        Expr::Sequence(parts) => parts.iter().all(can_be_absent),
        Expr::Choice(parts) => parts.iter().any(can_be_absent),
        Expr::Repeat(inner, Repeat::AtLeastOnce, _) => can_be_absent(inner),
        Expr::Repeat(..) | Expr::Test(..) => true,
    }
}
