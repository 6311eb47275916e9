//! The code behind `build`: the stacks of values, and a function for each action.
//!
//! It stands beside the module, so that names in types and actions mean what they would where the
//! macro is called. The user's tokens keep their places, so rustc's messages point at them.

use pgen_core::check::{Checked, Instance};
use pgen_core::syntax::Name;
use pgen_core::table::{NONE, Production};
use pgen_core::views::values::{Outcome, Source, StackId, Step, Values, Variable};
use pgen_core::views::{Count, Views};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

use crate::dispatch::Dispatch;
use crate::input::Input;
use crate::module::Parts;
use crate::types::Generics;
use crate::{depth, ident, local, number, returns, rust, semantics, types};

/// The module's `build` and `build_<rule>`.
pub fn functions(input: &Input, grammar: &Checked, views: &Views) -> TokenStream {
    let (pgen, (encoding, text)) = (&input.pgen, crate::encoding(input, grammar));
    if views.values.stacks.is_empty() {
        return TokenStream::new();
    }
    let function = |name: Ident, rule: usize| {
        let (marker, rule) = (ident(&views.kinds[rule]), &grammar.rules[rule]);
        let value = rule.value_type.as_ref().map_or("()", |written| &written.text);
        let mut doc = format!(
            "Parses all of `text` as `{}`, and runs the actions. `Value` is `{value}`.",
            rule.name.text
        );
        let (generic, bound, parameter, argument) = match &grammar.context {
            Some((_, written)) => {
                doc += &format!(" `Context` is `{}`.", written.text);
                let generic = quote!(Context: ?::core::marker::Sized);
                (generic, quote!(Context), quote!(context: &mut Context), quote!(context))
            }
            None => (quote!(), quote!(()), quote!(), quote!()),
        };
        quote! {
            #[doc = #doc]
            ///
            /// # Errors
            ///
            /// The first error in it, or the first that an action gives.
            #[inline]
            pub fn #name<'input, Value, #generic>(text: &'input #text, #parameter)
                -> ::core::result::Result<Value, Error>
            where
                start::#marker: #pgen::__private::Build<'input, Value, #bound>
                    + #pgen::Start<Grammar = Grammar>,
            {
                #pgen::Parser::<start::#marker, #encoding>::new().build(text, #argument)
            }
        }
    };
    let named = |&rule: &usize| {
        let Name { text, span } = &grammar.rules[rule].name;
        function(input.item(&format!("build_{text}"), *span), rule)
    };
    let mut code = function(ident("build"), grammar.starts[0]);
    code.extend(grammar.starts.iter().map(named));
    if grammar.context.is_none() {
        code.extend(quote!(impl #pgen::__private::NoContext for Grammar {}));
    }
    code
}

/// What stands beside the module called `module`.
pub fn beside(input: &Input, module: &Ident, parts: &Parts<'_>) -> TokenStream {
    let &Parts { grammar, views, compiled, sets, .. } = parts;
    let (pgen, values) = (&input.pgen, &views.values);
    if values.stacks.is_empty() {
        return TokenStream::new();
    }
    let private = quote!(#pgen::__private);
    let context_type = match &grammar.context {
        Some((_, written)) => rust::with_object_lifetime(input.tokens_of(written.span)),
        None => quote!(()),
    };
    let generics = &Generics::new(input, grammar);
    let Generics { declared, stacks: stacks_type, marker: mentions, .. } = generics;
    let emitter = Emitter {
        input,
        grammar,
        values,
        generics,
        private: &private,
        context_type: &context_type,
    };
    let [stacks, context, which, source] = ["stacks", "context", "which", "source"].map(local);

    let types = (0..values.stacks.len()).map(|stack| emitter.type_of_stack(stack));
    let ids: Vec<_> = (0..values.stacks.len()).map(number).collect();
    let functions =
        values.steps.iter().filter(|it| !matches!(it.result, Outcome::Nothing | Outcome::Trivia));
    let functions = functions.map(|step| emitter.function(step));
    let steps = values.steps.iter().map(|step| emitter.step(step, values.of_rule[step.rule]));
    let role_stacks = values.roles.iter().map(|role| number(role.stack.unwrap_or(NONE.into())));
    let productions = compiled.iter().flat_map(|it| &it.productions);
    let productions = productions.map(|Production { kind, symbol, .. }| quote!([#kind, #symbol]));
    let evaluator = quote!(#private::Evaluator<'_, 'input, #stacks_type, #context_type>);
    let dispatch = Dispatch { grammar, values, evaluator, generics: declared };
    let handlers = values
        .steps
        .iter()
        .filter(|it| it.kind == it.rule && !matches!(it.result, Outcome::Nothing));
    let handlers = handlers.map(|step| number(step.rule));
    let (methods, unit_functions) = (dispatch.methods(), dispatch.functions());
    let depth = sets.map(|sets| depth::items(input, grammar, sets));
    let sees_empty_nodes = values.steps.iter().any(|step| {
        sets.is_some_and(|sets| grammar.with_copies(step.rule).any(|it| sets.nullable[it]))
            && matches!(&step.result, Outcome::Action(action) if rust::can_tell_its_place(input.action(action)))
    });
    let program = parts.program(input);
    let semantics = program.map(|_| semantics::emit(&emitter, module));
    let starts = grammar.starts.iter().enumerate().map(|(index, &rule)| {
        let (marker, value_type) = (ident(&views.kinds[rule]), emitter.type_of(rule));
        let value = values.of_rule[rule].map(number).map_or(quote!(()), |id| quote!(#private::pop(&mut #stacks.#id)));
        let root = format_ident!("rule_{index}");
        let take = quote!(|#stacks: &mut #stacks_type| #value);
        let run = match program {
            Some(_) => quote!(#source.run(#[inline(always)] |#source, #stacks| #module::__pgen::#root(#source, #stacks), #take, #context)),
            None => quote!(#source.on_tables(#take, #context)),
        };
        quote! {
            impl<#declared> #private::Build<'input, #value_type, #context_type> for #module::start::#marker {
                #[inline]
                fn build<__PgenTokens: #private::compiled::Target, __PgenError: #private::Stopped>(
                    #source: #private::Evaluation<'_, 'input, __PgenTokens>,
                    #context: &mut #context_type,
                ) -> ::core::result::Result<#value_type, __PgenError>
                {
                    #run
                }

                #[inline]
                fn build_recovered(#source: #private::Recovery<'_, 'input>, #context: &mut #context_type)
                    -> #private::Recovered<#value_type>
                {
                    #source.run(#take, #context)
                }
            }
        }
    });
    let empty = ids.iter().map(|_| quote!(#private::Vec::new()));
    let first_start = ident(&views.kinds[grammar.starts[0]]);
    let conditions = input.attributes_beside();
    quote! {
        #conditions
        const _: () = {
            struct __PgenStacks<#declared>(#(#private::Vec<#types>,)* #mentions);

            impl<#declared> ::core::default::Default for #stacks_type {
                #[inline]
                fn default() -> Self {
                    __PgenStacks(#(#empty,)* ::core::marker::PhantomData)
                }
            }

            #(#functions)*
            #(#steps)*
            #unit_functions

            impl<#declared> #private::Actions<'input, #context_type> for #stacks_type {
                const STACKS: &'static [::core::primitive::u16] = &[#(#role_stacks),*];
                const PRODUCTIONS: &'static [[::core::primitive::u16; 2]] = &[#(#productions),*];
                const NEEDS: #private::Needs = <#module::start::#first_start as #pgen::Start>::NEEDS;
                const SEES_EMPTY_NODES: ::core::primitive::bool = #sees_empty_nodes;
                const HANDLERS: &'static [::core::primitive::u16] = &[#(#handlers),*];

                #depth
                #methods

                #[inline]
                fn discard(&mut self, #which: ::core::primitive::u16) {
                    match #which {
                        #(#ids => ::core::mem::drop(self.#ids.pop()),)*
                        _ => {}
                    }
                }
            }

            #semantics
            #(#starts)*
        };
    }
}

pub struct Emitter<'a> {
    pub input: &'a Input,
    pub grammar: &'a Checked,
    pub values: &'a Values,
    pub generics: &'a Generics,
    pub private: &'a TokenStream,
    pub context_type: &'a TokenStream,
}

impl Emitter<'_> {
    pub fn type_of(&self, rule: usize) -> TokenStream {
        types::of_rule(self.input, self.grammar, rule)
    }

    pub fn type_of_stack(&self, stack: StackId) -> TokenStream {
        self.type_of(self.values.owners[stack])
    }

    /// The path of the function of `step`.
    pub fn function_of(&self, step: &Step) -> TokenStream {
        let (name, given) = (function_name(step), &self.generics.given);
        if given.is_empty() { quote!(#name) } else { quote!(#name::<#given>) }
    }

    /// The type of the tuple that the function of `step` takes.
    pub fn parameters(&self, step: &Step) -> TokenStream {
        let private = self.private;
        let (_, text) = crate::encoding(self.input, self.grammar);
        let of_stack = |id: StackId| self.type_of_stack(id);
        let each = |variable: &Variable| {
            let one = self.values.sort_of(variable).map_or(quote!(&'input #text), of_stack);
            match variable.count {
                Count::One => one,
                Count::Optional => quote!(::core::option::Option<#one>),
                Count::Many => quote!(#private::Vec<#one>),
            }
        };
        let types: Vec<_> = match step.result {
            Outcome::Passed(from, _) => vec![of_stack(from)],
            _ => step.variables.iter().map(each).collect(),
        };
        quote!((#(#types,)*))
    }

    /// The function that takes the values of a node's children, and gives the node's own. Both the
    /// compiled parser and the tables call it.
    fn function(&self, step: &Step) -> TokenStream {
        let Emitter { private, context_type, .. } = self;
        let [children, span, context, value] = ["children", "span", "context", "value"].map(local);
        let variables = step.variables.iter().enumerate().map(|(index, variable)| {
            let (name, index) = (self.input.name(&variable.name), number(index));
            // An action owns its variables, and may change them. If any of the pattern came from the
            // macro, rustc would not report a variable that is unused.
            let mutable = Ident::new("mut", name.span());
            quote!(#[allow(unused_mut)] let #mutable #name = #children.#index;)
        });
        let mut result_label = None;
        let result = match &step.result {
            Outcome::Nothing | Outcome::Unit | Outcome::Trivia => TokenStream::new(),
            Outcome::Passed(_, written) => {
                let mut passed = value.clone();
                passed.set_span(value.span().located_at(self.input.place(*written)));
                quote!({ let #passed = #children.0; #passed })
            }
            Outcome::Action(action) => {
                let block = self.action(step, action);
                result_label = block.result_label;
                block.code
            }
        };
        let (name, value_type) = (function_name(step), self.type_of(step.rule));
        // rustc then says which use of a template has wanted another type.
        let wanted = match &self.grammar.rules[step.rule].instance {
            Some(Instance::Template(used, _)) => {
                types::located_at(value_type.clone(), self.input.place(*used))
            }
            _ => value_type.clone(),
        };
        // With the other branch, rustc finds no unreachable code after a `todo!()`.
        let evaluate = quote! {
            let #value: #wanted =
                if true { #result } else { #private::one(::core::option::Option::None) };
        };
        let body = match result_label {
            None => quote!(#evaluate ::core::result::Result::Ok(#value)),
            Some(label) => {
                let returns = quote!(#private::Returns::<#value_type>::NEW);
                quote!(#returns.outcome(#label: { #evaluate #returns.value(#value) }))
            }
        };
        let lints = self.input.lints_at(self.grammar.kinds[step.kind].span);
        let (parameters, declared) = (self.parameters(step), &self.generics.declared);
        quote! {
            #[cfg_attr(not(debug_assertions), inline(always))]
            #lints
            fn #name<#declared>(
                #children: #parameters,
                #span: ::core::ops::Range<::core::primitive::usize>,
                #context: &mut #context_type,
            ) -> ::core::result::Result<#value_type, #private::Failure> {
                #(#variables)*
                #body
            }
        }
    }

    /// The `Action` that calls that function for the tables, and puts the value on `stack`.
    fn step(&self, step: &Step, stack: Option<StackId>) -> TokenStream {
        let Emitter { private, context_type, .. } = self;
        let [children, context, value] = ["children", "context", "value"].map(local);
        let (kind, action) = (number(step.kind), self.function_of(step));
        let Generics { declared, stacks: stacks_type, .. } = self.generics;
        let (encoding, _) = crate::encoding(self.input, self.grammar);
        let call = match step.result {
            Outcome::Trivia => quote!({ let () = #value; #children.trivia::<#encoding>() }),
            _ => quote!(#action(#value, #children.span(), #context)?),
        };
        let variables: Vec<_> = match step.result {
            Outcome::Passed(from, _) => {
                Vec::from_iter([number(from)].map(|it| quote!(#private::pop(&mut self.#it))))
            }
            _ => step.variables.iter().map(|variable| self.variable(variable)).collect(),
        };
        let leftovers = step.leftovers.iter().map(|&id| number(id));
        let keep = stack.map(number).map(|own| {
            quote! {
                let #value = #call;
                #private::push(&mut self.#own, #value);
            }
        });
        quote! {
            impl<#declared> #private::Action<'input, #context_type, #kind> for #stacks_type {
                #[inline(always)]
                fn run(
                    &mut self,
                    #children: &mut #private::Children<'_, 'input>,
                    #context: &mut #context_type,
                ) -> ::core::result::Result<(), #private::Failure> {
                    // Each has a statement of its own, after which it borrows the children no more.
                    let #value = (#({ let #value = #variables; #value },)*);
                    #(#children.drop_rest(&mut self.#leftovers, #leftovers);)*
                    #keep
                    ::core::result::Result::Ok(())
                }
            }
        }
    }

    fn variable(&self, Variable { roles, count, source, .. }: &Variable) -> TokenStream {
        let (private, children) = (self.private, local("children"));
        let (encoding, _) = crate::encoding(self.input, self.grammar);
        let (first, end) = (number(roles.start), number(roles.end));
        let stack = |id: StackId| {
            let id = number(id);
            quote!(&mut self.#id)
        };
        let pick = |all: TokenStream| match count {
            Count::One => quote!(#private::one(::core::iter::Iterator::next(&mut #all))),
            Count::Optional => quote!(::core::iter::Iterator::next(&mut #all)),
            Count::Many => quote!(::core::iter::Iterator::collect::<#private::Vec<_>>(#all)),
        };
        match *source {
            Source::Text => pick(quote!(#children.texts::<#encoding>(#first..#end))),
            Source::Top(id) => match (count, stack(id)) {
                (Count::One, stack) => quote!(#private::pop(#stack)),
                (Count::Optional, stack) => quote!(#children.optional(#first..#end, #stack)),
                (Count::Many, stack) => quote!(#children.many(#first..#end, #stack)),
            },
            Source::Among(id) => {
                let (stack, id) = (stack(id), number(id));
                pick(quote!(#children.among(#first..#end, #stack, #id)))
            }
            Source::TextOr(id) => {
                let (stack, id) = (stack(id), number(id));
                pick(quote!(#children.texts_or_values::<#encoding>(#first..#end, #stack, #id)))
            }
        }
    }

    /// The action as an expression, with `span` and the context in scope if it may use them.
    fn action(&self, step: &Step, action: &Name) -> returns::Block {
        let (own_span, context) = (local("span"), local("context"));
        let (code, place) = (self.input.action(action), self.input.place(action.span));
        let is_type = |name: &str| {
            name.starts_with(char::is_uppercase)
                && step.variables.iter().all(|it| it.name.text != name)
        };
        let code = types::with_arguments(self.input, self.grammar, step.rule, code, &is_type);
        let mut names = TokenStream::new();
        let is_taken = step.variables.iter().any(|variable| variable.name.text == "span");
        if !is_taken && rust::can_tell_its_place(code.clone()) {
            let span = Ident::new("span", place);
            names.extend(quote!(let #span = #own_span; let _ = &#span;));
        }
        if let Some((name, _)) = &self.grammar.context {
            let name = self.input.name(name);
            names.extend(quote!(let #name = #context; let _ = &#name;));
        }
        let returns::Block { code, result_label } =
            returns::as_block(code, Span::mixed_site().located_at(place));
        returns::Block { code: quote!({ #names #code }), result_label }
    }
}

fn function_name(step: &Step) -> Ident {
    format_ident!("__pgen_action_{}", step.kind)
}
