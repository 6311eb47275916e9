//! The procedural macro behind `pgen::grammar!`.
//!
//! **This crate is internal.** Anything in it may change in any release; depend on `pgen-parser`.
//!
//! It reads its input, has `pgen-core` check and compile it, and emits either the module or the
//! errors. Emitting cannot fail.

mod actions;
mod diagnostics;
mod input;
mod kinds;
mod module;
mod returns;
mod views;
mod visitor;

use std::path::PathBuf;

use pgen_core::pipeline::Analysis;
use pgen_core::syntax::Reader;
use pgen_core::views::{Views, escaped};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote;

use input::Input;

/// Takes the path of the run-time crate, then the grammar.
#[proc_macro]
pub fn grammar(tokens: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let mut input = Input::new(tokens.into());
    let folder = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from).unwrap_or_default();
    let Reader { grammar, sources, mut diagnostics, .. } =
        Reader::from_macro(&input.lexemes, &folder);
    input.sources = sources;
    let analysis = Analysis::new(&grammar, &mut diagnostics);
    let compiled = analysis.as_ref().and_then(|analysis| analysis.compile(&mut diagnostics));
    let diagnostics = diagnostics::emit(&diagnostics.into_sorted(), &input);
    let Some(name) = &grammar.module else { return diagnostics.into() };

    let mut module = ident(&escaped(&name.text));
    module.set_span(input.ends_of(name.span)[0]);
    let Some((analysis, compiled)) = analysis.zip(compiled) else {
        // With an error inside a module, rustc keeps quiet about the names that are not there.
        let conditions = input.attributes_named("cfg");
        return quote!(#conditions pub mod #module { #diagnostics }).into();
    };
    let (inside, outside) = module::emit(&input, &module, &analysis, &compiled);
    let header = &input.header;
    let docs = input.attributes_named("doc").is_empty().then(|| docs(&[], "A generated parser."));
    quote! {
        #docs #header mod #module { #inside #diagnostics }
        #outside
    }
    .into()
}

/// The identifier that is written `name`, which may start with `r#`.
fn ident(name: &str) -> Ident {
    match name.strip_prefix("r#") {
        Some(raw) => Ident::new_raw(raw, Span::call_site()),
        None => Ident::new(name, Span::call_site()),
    }
}

fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

/// The pattern for all the numbers that the parser gives nodes of `kind`.
fn kind_pattern(views: &Views, kind: usize) -> TokenStream {
    let numbers = views.parsed_as[kind].iter().map(|&kind| number(kind));
    quote!(#(#numbers)|*)
}

/// `text` as code in a doc comment, whatever backticks it has.
fn code(text: &str) -> String {
    let fence = "`".repeat(1 + text.matches('`').count());
    format!("{fence}{text}{fence}")
}

/// The user's doc comment, or else `fallback`.
fn docs(lines: &[String], fallback: &str) -> TokenStream {
    if lines.is_empty() { quote!(#[doc = #fallback]) } else { quote!(#(#[doc = #lines])*) }
}
