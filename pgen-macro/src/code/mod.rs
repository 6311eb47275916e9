//! The implementation of `Code`: a small grammar's lexer and parser as `match` expressions.

mod lexer;
mod moves;

use pgen_core::code::Code;
use proc_macro2::TokenStream;
use quote::quote;

use crate::input::Input;

pub fn emit(input: &Input, code: Option<&Code>) -> TokenStream {
    let pgen = &input.pgen;
    let private = quote!(#pgen::__private);
    let without = quote!(impl #private::Code for Grammar {});
    let Some(code @ Code { significant, .. }) = code.filter(|_| may_be_built_for_speed()) else {
        return without;
    };
    let (lexer, moves) = (lexer::emit(&private, code), moves::emit(&private, code));
    quote! {
        #[cfg(debug_assertions)]
        #without

        #[cfg(not(debug_assertions))]
        impl #private::Code for Grammar {
            const EXISTS: ::core::primitive::bool = true;
            const SIGNIFICANT: ::core::primitive::u16 = #significant;

            #lexer
            #moves
        }
    }
}

/// Without an optimiser the code is slow to build and takes much stack, and a build for size does not
/// want it. No `cfg` tells those, but the compiler's arguments do, where a macro can see them.
fn may_be_built_for_speed() -> bool {
    let arguments: Vec<_> = std::env::args_os().collect();
    let is_for_speed =
        |it: &str| it == "-O" || (it.contains("opt-level=") && it.ends_with(['1', '2', '3']));
    arguments.is_empty() || arguments.iter().filter_map(|it| it.to_str()).any(is_for_speed)
}
