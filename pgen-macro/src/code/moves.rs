//! The function that finds a move: a `match` on the kind of token, and within it one on the row.

use pgen_core::code::Code;
use pgen_core::code::moves::Move;
use pgen_core::table::Step;
use proc_macro2::TokenStream;
use quote::quote;

use crate::{local, number};

pub fn emit(private: &TokenStream, code: &Code) -> TokenStream {
    let [row, make] = ["row", "make"].map(local);
    let (option, number_type) = (quote!(::core::option::Option), quote!(::core::primitive::u16));
    let kinds = code.moves.iter().enumerate().filter(|it| !it.1.is_empty());
    let kinds = kinds.map(|(kind, moves)| {
        let (kind, arms) = (number(kind), moves.iter().map(|each| arm(private, each)));
        quote!(#kind => match #row { #(#arms)* _ => #option::None },)
    });
    quote! {
        #[inline(always)]
        fn with_move<const __PGEN_KIND: #number_type, __PgenMoved>(
            #row: ::core::primitive::usize,
            #make: impl ::core::ops::FnOnce(#private::Step, #number_type) -> #option<__PgenMoved>,
        ) -> #option<__PgenMoved> {
            match __PGEN_KIND { #(#kinds)* _ => #option::None }
        }
    }
}

fn arm(private: &TokenStream, Move { rows, step, next }: &Move) -> TokenStream {
    let Step { op, discard, resume, role, detail } = step;
    let (rows, bits, make) = (rows.iter().copied().map(number), op.bits, local("make"));
    quote! {
        #(#rows)|* => #make(
            #private::Step {
                op: #private::Op { bits: #bits },
                discard: #discard, resume: #resume, role: #role, detail: #detail,
            },
            #next,
        ),
    }
}
