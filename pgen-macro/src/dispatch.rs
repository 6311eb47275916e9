//! The code that leads from the parser's moves to the actions.
//!
//! It is a `match` on each number that a move has, and not a table. So each action is called
//! directly and with constants, which leaves little of the evaluator to run.

use std::collections::BTreeMap;

use pgen_core::check::Checked;
use pgen_core::views::unit_actions::UnitCase;
use pgen_core::views::values::{RoleUse, StackId, Values};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use crate::{local, number};

pub struct Dispatch<'a> {
    pub grammar: &'a Checked,
    pub values: &'a Values,
    /// The type of the evaluator.
    pub evaluator: TokenStream,
    /// The generic parameters in that.
    pub generics: &'a TokenStream,
}

/// The function that ends the nodes with one child where `rule` is asked for.
fn units_name(rule: usize) -> Ident {
    format_ident!("__pgen_units_{rule}")
}

impl Dispatch<'_> {
    /// The methods of `Actions` that end nodes and place them.
    pub fn methods(&self) -> TokenStream {
        let (evaluator_type, number_type) = (&self.evaluator, quote!(::core::primitive::u16));
        let [evaluator, which, first] = ["evaluator", "which", "first"].map(local);
        let mut roles: BTreeMap<RoleArm, Vec<usize>> = BTreeMap::new();
        for (role, each) in self.values.roles.iter().enumerate() {
            roles.entry(self.arm(each)).or_default().push(role);
        }
        let arms = roles.into_iter().map(|(arm, roles)| {
            let (roles, code) = (roles.into_iter().map(number), arm.code());
            quote!(#(#roles)|* => { #code })
        });
        let finishes = self.values.steps.iter().map(|step| {
            let kind = number(step.kind);
            quote!(#kind => #evaluator.finish::<#kind>(#first),)
        });
        let rules =
            (0..self.values.unit_cases.len()).filter(|&it| !self.values.unit_cases[it].is_empty());
        let (rules, units) = (rules.clone().map(number), rules.map(units_name));
        quote! {
            fn finish_unit_nodes(#evaluator: &mut #evaluator_type, #which: #number_type) {
                match #which { #(#rules => #units(#evaluator),)* _ => {} }
            }

            #[inline(always)]
            fn place(#evaluator: &mut #evaluator_type, #which: #number_type) {
                match #which { #(#arms)* _ => {} }
            }

            #[inline(always)]
            fn finish(
                #evaluator: &mut #evaluator_type,
                #which: #number_type,
                #first: ::core::primitive::usize,
            ) {
                match #which { #(#finishes)* _ => #evaluator.forget(#first) }
            }
        }
    }

    /// The functions that those call.
    pub fn functions(&self) -> TokenStream {
        let (evaluator, evaluator_type) = (local("evaluator"), &self.evaluator);
        let generics = self.generics;
        let rules = self.values.unit_cases.iter().enumerate().filter(|it| !it.1.is_empty());
        let function = |(rule, cases): (usize, &Vec<UnitCase>)| {
            let (name, own) = (units_name(rule), number(self.grammar.significant + rule));
            // Listing the symbols of the widest case would make a chain of rules quadratic.
            let mut cases: Vec<_> = cases.iter().collect();
            cases.sort_by_key(|case| case.symbols.len());
            let widest = cases.pop().map(unit_node);
            let arms = cases.into_iter().map(|case| {
                let (symbols, code) = (case.symbols.iter().copied().map(number), unit_node(case));
                quote!(#(#symbols)|* => { #code })
            });
            quote! {
                #[inline]
                fn #name<#generics>(#evaluator: &mut #evaluator_type) {
                    match #evaluator.symbol() { #own => {} #(#arms)* _ => { #widest } }
                }
            }
        };
        rules.map(function).collect()
    }

    fn arm(&self, role: &RoleUse) -> RoleArm {
        let cases = &self.values.unit_cases;
        RoleArm {
            units: role.rule.filter(|&rule| cases.get(rule).is_some_and(|it| !it.is_empty())),
            is_listed: role.is_listed,
            dropped_from: role.stack.filter(|_| role.is_dropped),
        }
    }
}

/// What is done for a child in some role. Roles that agree in it share an arm.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct RoleArm {
    /// The rule that is asked for, if its nodes with one child have anything to do.
    units: Option<usize>,
    is_listed: bool,
    dropped_from: Option<StackId>,
}

impl RoleArm {
    fn code(&self) -> TokenStream {
        let [evaluator, which] = ["evaluator", "which"].map(local);
        let units = self.units.map(units_name).into_iter();
        let then = match self.dropped_from.map(number) {
            _ if self.is_listed => quote!(list(#which)),
            Some(stack) => quote!(discard(#which, #stack)),
            None => quote!(pass_over(#which)),
        };
        quote!(#(#units(#evaluator);)* #evaluator.#then;)
    }
}

fn unit_node(case: &UnitCase) -> TokenStream {
    let (evaluator, inner) = (local("evaluator"), case.inner.map(units_name).into_iter());
    let own = case.step.map(|(kind, role)| {
        let (kind, role) = (number(kind), number(role));
        quote!(#evaluator.finish_unit_node::<#kind, #role>();)
    });
    quote!(#(#inner(#evaluator);)* #own)
}
