//! Makes the names inside a grammar lead somewhere in an editor.
//!
//! Each rule, token, mode and parameter becomes a type with just that name, at the place of its
//! definition, and each mention becomes a use of that type at its own place. They stand in a block
//! that nothing else can see. rust-analyzer finds definitions, references and docs from that alone.
//! rustc has no use for it, and is spared the work.

use std::collections::BTreeSet;

use pgen_core::source::Span;
use pgen_core::syntax::{Doc, ExprKind, Grammar, Name, Rule};
use pgen_core::views::escaped;
use proc_macro2::TokenStream;
use quote::quote;

use crate::input::Input;

pub fn emit(input: &Input, grammar: &Grammar) -> TokenStream {
    let (mut rules, mut modes) = (Scope::new(input), Scope::new(input));
    for rule in &grammar.rules {
        rules.define(&rule.name, &rule.to_string(), &rule.attributes.docs);
    }
    for token in &grammar.tokens {
        rules.define(&token.name, &token.to_string(), &token.attributes.docs);
    }
    grammar.starts.iter().for_each(|start| rules.mention(start));
    grammar.rules.iter().for_each(|rule| rules.mentions_in(rule));

    grammar.modes.iter().for_each(|mode| modes.define(mode, &format!("mode {}", mode.text), &[]));
    let pushed = grammar.tokens.iter().flat_map(|token| &token.attributes.push);
    pushed.chain(grammar.start_modes.iter().map(|it| &it[1])).for_each(|mode| modes.mention(mode));
    let (rules, modes) = (rules.code, modes.code);
    quote!(const _: () = { { #rules } { #modes } };)
}

struct Scope<'a> {
    input: &'a Input,
    defined: BTreeSet<String>,
    code: TokenStream,
}

impl<'a> Scope<'a> {
    fn new(input: &'a Input) -> Self {
        Scope { input, defined: BTreeSet::new(), code: TokenStream::new() }
    }

    fn define(&mut self, name: &Name, written: &str, docs: &[Doc]) {
        if !self.defined.insert(escaped(&name.text)) {
            return;
        }
        let fence = "`".repeat(3 + written.matches('`').count());
        let (written, docs) =
            (format!("{fence}text\n{written}\n{fence}"), self.input.copied_docs(docs));
        let name = self.input.item(&escaped(&name.text), name.span);
        self.code.extend(quote!(#[doc = #written] #docs enum #name {}));
    }

    /// Only the macro's input has places that an editor knows.
    fn mention(&mut self, name: &Name) {
        let rust = escaped(&name.text);
        if name.span.source == Span::MACRO_INPUT && self.defined.contains(&rust) {
            let name = self.input.item(&rust, name.span);
            self.code.extend(quote!(let _: #name;));
        }
    }

    fn mentions_in(&mut self, rule: &Rule) {
        let mut own = Scope::new(self.input);
        for parameter in &rule.parameters {
            own.define(parameter, &rule.to_string(), &[]);
        }
        for expr in rule.walk() {
            if let ExprKind::Reference(name, _) = &expr.kind {
                let is_parameter = own.defined.contains(&escaped(&name.text));
                if is_parameter { own.mention(name) } else { self.mention(name) }
            }
        }
        let own = own.code;
        self.code.extend((!own.is_empty()).then(|| quote!({ #own })));
    }
}
