//! The function that finds one token, with a piece of code for each state of the lexer.
//!
//! Rust has no `goto`, but leaving a block leads to what stands after it. So the blocks nest, and
//! each state, and then each kind of token, comes right after its own. The few arcs that lead back
//! go round a loop instead.
//!
//! ```text
//! 'string: {
//!     'again: loop {
//!         '_2: {
//!             '_1: {
//!                 '_0: { match state { 1 => break '_1, _ => break '_0 } }
//!                 match byte { b'"' => break '_1, … }                            state 0
//!             }
//!             match byte { b'\\' => break '_2, b'"' => break 'string, … }        state 1
//!         }
//!         match byte { b'n' => { state = 1; continue 'again } … }                state 2
//!     }
//! }
//! return Some(taker.take::<STRING>(at));
//! ```

use std::collections::BTreeSet;

use pgen_core::code::Code;
use pgen_core::code::lexer::{Bytes, Next, State};
use proc_macro2::{Punct, Spacing, TokenStream};
use quote::quote;

use crate::{local, number};

pub fn emit(private: &TokenStream, code: &Code) -> TokenStream {
    let [bytes, at, mode, state, taker] = ["bytes", "at", "mode", "state", "taker"].map(local);
    let (mut entries, mut kinds) = (BTreeSet::from_iter(1..code.modes), BTreeSet::new());
    for (own, each) in code.states.iter().enumerate() {
        for next in each.arms.iter().map(|arm| arm.1).chain([each.otherwise]) {
            match next {
                Next::State(target) if target < own => _ = entries.insert(target),
                Next::Token(kind) => _ = kinds.insert(kind),
                _ => {}
            }
        }
    }

    let (labels, entries) = (entries.iter().map(label), entries.iter().copied().map(number));
    let (first, again) = (label(0), label("again"));
    let mut body = quote!(match #state { #(#entries => break #labels,)* _ => break #first });
    for (own, each) in code.states.iter().enumerate() {
        let (label, each) = (label(own), one_state(private, own, each));
        body = quote!(#label: { #body } #each);
    }
    body = quote!(#again: loop { #body });
    for kind in kinds {
        let (label, taken) = (token_label(kind), quote!(#taker.take::<#kind>(#at)));
        body = quote!(#label: { #body } return ::core::option::Option::Some(#taken););
    }

    let start = if code.modes == 1 { quote!(0) } else { quote!(#mode) };
    quote! {
        #[inline(always)]
        fn with_token<__PgenTaker: #private::Taker>(
            #bytes: &[::core::primitive::u8],
            mut #at: ::core::primitive::usize,
            #mode: ::core::primitive::u16,
            #taker: __PgenTaker,
        ) -> ::core::option::Option<__PgenTaker::Result> {
            let mut #state = #start;
            #body
        }
    }
}

fn one_state(private: &TokenStream, own: usize, each: &State) -> TokenStream {
    let [bytes, at] = ["bytes", "at"].map(local);
    let stay = (!each.stays.is_empty()).then(|| {
        let ranges = each.stays.iter().map(|range| (range.start(), range.end()));
        let ranges = ranges.map(|(first, last)| quote!((#first, #last)));
        quote!(#at = const { &#private::ByteSet::new(&[#(#ranges),*]) }.end_of_run(#bytes, #at);)
    });
    let arms = each.arms.iter().map(|(bytes, next)| {
        let (bytes, next) = (pattern(bytes), jump(own, *next));
        quote!(::core::option::Option::Some(#bytes) => { #next })
    });
    let otherwise = jump(own, each.otherwise);
    quote!(#stay match #bytes.get(#at) { #(#arms)* _ => { #otherwise } })
}

fn jump(from: usize, next: Next) -> TokenStream {
    let [at, state] = ["at", "state"].map(local);
    match next {
        Next::State(target) if target > from => {
            let label = label(target);
            quote!(#at += 1; break #label)
        }
        Next::State(target) => {
            let (target, again) = (number(target), label("again"));
            quote!(#at += 1; #state = #target; continue #again)
        }
        Next::Token(kind) => {
            let label = token_label(kind);
            quote!(break #label)
        }
        Next::Careful => quote!(return ::core::option::Option::None),
    }
}

fn pattern(bytes: &Bytes) -> TokenStream {
    let (firsts, lasts) = (bytes.iter().map(|it| it.start()), bytes.iter().map(|it| it.end()));
    quote!(#(#firsts..=#lasts)|*)
}

fn token_label(kind: u16) -> TokenStream {
    label(format!("token_{kind}"))
}

fn label(name: impl ToString) -> TokenStream {
    let (tick, name) = (Punct::new('\'', Spacing::Joint), local(&name.to_string()));
    quote!(#tick #name)
}
