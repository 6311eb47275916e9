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
    let Some(code @ Code { significant, .. }) = code.filter(|_| may_be_optimised()) else {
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

/// Without an optimiser the code is slow to build and takes much stack. No `cfg` says whether there
/// is one, but the compiler's arguments do, on the systems that let a macro see them.
fn may_be_optimised() -> bool {
    let arguments: Vec<_> = std::env::args_os().collect();
    let optimises = |it: &str| it == "-O" || (it.contains("opt-level=") && !it.ends_with('0'));
    arguments.is_empty() || arguments.iter().filter_map(|it| it.to_str()).any(optimises)
}
