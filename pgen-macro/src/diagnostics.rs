//! Turns diagnostics into code that makes rustc print them, at the user's tokens.

use pgen_core::diagnostic::{Diagnostic, quote as quote_line};
use pgen_core::source::Span;
use proc_macro2::{Ident, TokenStream};
use quote::quote_spanned;

use crate::input::Input;

pub fn emit(diagnostics: &[Diagnostic], input: &Input) -> TokenStream {
    let sources = &input.sources;
    let mut code = TokenStream::new();
    for diagnostic in diagnostics {
        let mut text = diagnostic.message.clone();
        if diagnostic.span.source != Span::MACRO_INPUT {
            text += &format!("\nin {}", quote_line(sources, diagnostic.span));
        }
        let (inline, included): (Vec<_>, Vec<_>) = (diagnostic.labels.iter())
            .filter(|(span, _)| *span != diagnostic.span)
            .partition(|(span, _)| span.source == Span::MACRO_INPUT);
        for (span, label) in included {
            text += &format!("\nnote: {label}\nin {}", quote_line(sources, *span));
        }
        // A further place would have to be a warning of its own.
        for (_, label) in inline.iter().filter(|_| !diagnostic.is_error) {
            text += &format!("\nnote: {label}");
        }
        for help in diagnostic.help.iter().flat_map(|help| help.lines()) {
            text += &format!("\nhelp: {help}");
        }
        let ends = input.ends_of(diagnostic.span);
        code.extend(if diagnostic.is_error { error(ends, &text) } else { warning(ends[0], &text) });
        // On stable Rust a macro's error has one place, so each further place is an error too.
        for (span, label) in inline.into_iter().filter(|_| diagnostic.is_error) {
            code.extend(error(input.ends_of(*span), &format!("note: {label}")));
        }
    }
    code
}

/// rustc marks all from the first token of the call to its last.
fn error([first, last]: [proc_macro2::Span; 2], text: &str) -> TokenStream {
    let mut call = quote_spanned!(first=> ::core::compile_error!);
    call.extend(quote_spanned!(last=> { #text }));
    call
}

/// The use of a deprecated item is the only warning that a macro can cause on stable Rust.
fn warning(span: proc_macro2::Span, text: &str) -> TokenStream {
    let used = Ident::new("pgen_warning", span);
    quote::quote! {
        const _: () = {
            #[deprecated(note = #text)]
            const fn #used() {}
            #used();
        };
    }
}
