//! The procedural macro behind `pgen::grammar!`.
//!
//! **This crate is internal.** Anything in it may change in any release; depend on `pgen-parser`.
//!
//! It reads its input, has `pgen-core` check and compile it, and emits the module. Beside errors
//! that is as much of it as can be guessed. Emitting cannot fail.

mod actions;
mod attributes;
mod compiled;
mod depth;
mod diagnostics;
mod disk;
mod dispatch;
mod input;
mod kinds;
mod manual;
mod module;
mod names;
mod returns;
mod rust;
mod semantics;
mod types;
mod views;
mod visitor;

use pgen_core::check::Checked;
use pgen_core::mend::Mended;
use pgen_core::pipeline::Analysis;
use pgen_core::syntax::{Reader, Root};
use pgen_core::views::{Views, escaped};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote;

use disk::Disk;
use input::Input;
use module::Parts;

/// Takes the path of the run-time crate, then the grammar.
#[proc_macro]
pub fn grammar(tokens: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let mut input = Input::new(tokens.into());
    let root = Root::from_macro(input.lexemes.clone(), disk::crate_folder());
    let Reader { grammar, sources, variables, mut diagnostics, .. } = root.read(&Disk);
    (input.sources, input.variables, input.lints) = (sources, variables, grammar.lints.clone());
    let analysis = Analysis::new(&grammar, &mut diagnostics);
    let compiled = analysis.as_ref().and_then(|analysis| analysis.compile(&mut diagnostics));
    let diagnostics = diagnostics::emit(&diagnostics.into_sorted(), &input);
    let Some(name) = &grammar.module else { return diagnostics.into() };

    let mut module = ident(&escaped(&name.text));
    module.set_span(input.ends_of(name.span)[0]);
    let (inside, outside) = if let Some((analysis, compiled)) = analysis.zip(compiled) {
        let (views, compiled) = (&compiled.views, Some(&compiled));
        let (written, grammar, sets) = (&grammar, &analysis.grammar, Some(&analysis.rules.sets));
        module::emit(&input, &module, &Parts { written, grammar, views, compiled, sets })
    } else if let Some(Mended { written, sources, grammar, views }) = Mended::new(root, &Disk) {
        input.sources = sources;
        let (written, grammar, views) = (&written, &grammar, &views);
        let parts = Parts { written, grammar, views, compiled: None, sets: None };
        module::emit(&input, &module, &parts)
    } else {
        Default::default()
    };
    let header = &input.header;
    let docs = (!input.has_docs()).then(|| quote!(#[doc = "A generated parser."]));
    // There the generated names count as the user's, who has chosen them for a grammar.
    let lints = input.is_in_editor.then(|| quote!(#![allow(nonstandard_style)]));
    // With an error inside a module, rustc keeps quiet about the names that are not there.
    quote! {
        #docs #header mod #module { #lints #inside #diagnostics }
        #outside
    }
    .into()
}

/// Takes the name of a page in the calling crate's `docs`, and gives its text for rustdoc.
#[proc_macro]
pub fn manual_page(name: proc_macro::TokenStream) -> proc_macro::TokenStream {
    manual::page(&name.to_string()).into()
}

/// The identifier that is written `name`, which may start with `r#`.
fn ident(name: &str) -> Ident {
    match name.strip_prefix("r#") {
        Some(raw) => Ident::new_raw(raw, Span::call_site()),
        None => Ident::new(name, Span::call_site()),
    }
}

/// A variable that the user's code cannot see, and that no constant of the user's is called.
fn local(name: &str) -> Ident {
    Ident::new(&format!("__pgen_{name}"), Span::mixed_site())
}

/// A grammar's `Encoding`, and the type of its text.
fn encoding(input: &Input, grammar: &Checked) -> (TokenStream, TokenStream) {
    let pgen = &input.pgen;
    match grammar.is_bytes {
        true => (quote!(#pgen::Bytes), quote!([::core::primitive::u8])),
        false => (quote!(#pgen::Utf8), quote!(::core::primitive::str)),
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
