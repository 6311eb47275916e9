//! The user's types as tokens: with a template's arguments in place, and with the generic parameters.

use pgen_core::check::{Checked, Instance, RuleId};
use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::quote;

use crate::input::Input;
use crate::rust::{has_run, is_punct, is_word};

/// The type of a rule's value.
pub fn of_rule(input: &Input, grammar: &Checked, rule: RuleId) -> TokenStream {
    match &grammar.rules[rule].value_type {
        _ if matches!(grammar.rules[rule].instance, Some(Instance::Trivia)) => {
            of_text(input, grammar)
        }
        Some(written) => {
            with_arguments(input, grammar, rule, input.tokens_of(written.span), &|_| true)
        }
        None => quote!(()),
    }
}

fn of_text(input: &Input, grammar: &Checked) -> TokenStream {
    let (_, text) = crate::encoding(input, grammar);
    quote!(&'input #text)
}

/// `code` of `rule`, in which each of a template's parameters that `is_type` is its argument's type.
pub fn with_arguments(
    input: &Input,
    grammar: &Checked,
    rule: RuleId,
    code: TokenStream,
    is_type: &dyn Fn(&str) -> bool,
) -> TokenStream {
    let Some(Instance::Template(_, arguments)) = &grammar.rules[rule].instance else { return code };
    let argument =
        |tree: &TokenTree| arguments.iter().find(|it| is_word(tree, &[&it.0]) && is_type(&it.0));
    let trees: Vec<_> = code.into_iter().collect();
    let follows_a_path = |at: usize| match &trees[..at] {
        [.., one, two] if is_punct(one, ":") && is_punct(two, ":") => true,
        before => before.last().is_some_and(|it| is_punct(it, ".'")),
    };
    let replaced = |(at, tree): (usize, &TokenTree)| match (tree, argument(tree)) {
        // A group that is rebuilt loses the places of its brackets.
        (TokenTree::Group(group), _)
            if has_run(group.stream(), &|run| argument(&run[0]).is_some()) =>
        {
            let inner = with_arguments(input, grammar, rule, group.stream(), is_type);
            let mut inner = Group::new(group.delimiter(), inner);
            inner.set_span(group.span());
            TokenTree::from(inner).into()
        }
        (_, Some(&(_, given))) if !follows_a_path(at) => {
            let given =
                given.map_or_else(|| of_text(input, grammar), |it| of_rule(input, grammar, it));
            let starts_a_path = matches!(&trees[at + 1..], [one, two, ..] if is_punct(one, ":") && is_punct(two, ":"));
            if starts_a_path {
                quote!(<#given>)
            } else {
                TokenTree::from(Group::new(Delimiter::None, given)).into()
            }
        }
        _ => TokenStream::from(tree.clone()),
    };
    trees.iter().enumerate().map(replaced).collect()
}

/// `code` as if it stood at `place`, so that rustc's messages about it point there.
pub fn located_at(code: TokenStream, place: Span) -> TokenStream {
    let located = |mut tree: TokenTree| {
        let span = tree.span().located_at(place);
        if let TokenTree::Group(group) = &tree {
            tree = Group::new(group.delimiter(), located_at(group.stream(), place)).into();
        }
        tree.set_span(span);
        tree
    };
    code.into_iter().map(located).collect()
}

/// The lifetime of the text and the user's generic parameters, each with a comma after it.
pub struct Generics {
    /// With their bounds.
    pub declared: TokenStream,
    /// The names of those that are no lifetimes, which a call must give.
    pub given: TokenStream,
    /// The struct of the stacks, with all of them.
    pub stacks: TokenStream,
    /// A type that mentions them all.
    pub marker: TokenStream,
}

impl Generics {
    pub fn new(input: &Input, grammar: &Checked) -> Generics {
        let (mut declared, mut all, mut given) = (quote!('input,), quote!('input,), quote!());
        let mut marker = quote!(&'input (),);
        for parameter in &grammar.generics {
            let written = input.tokens_of(parameter.span);
            let is_const =
                written.clone().into_iter().next().is_some_and(|it| is_word(&it, &["const"]));
            let name = written
                .clone()
                .into_iter()
                .skip(is_const.into())
                .take_while(|it| !is_punct(it, ":"));
            let name = TokenStream::from_iter(name);
            declared.extend(quote!(#written,));
            all.extend(quote!(#name,));
            if parameter.text.starts_with('\'') {
                marker.extend(quote!(&#name (),));
            } else {
                given.extend(quote!(#name,));
                marker.extend((!is_const).then(|| quote!(*const #name,)));
            }
        }
        let marker = quote!(::core::marker::PhantomData<(#marker)>);
        Generics { declared, given, stacks: quote!(__PgenStacks<#all>), marker }
    }
}
