//! Writes the compiled parser as Rust.
//!
//! Its functions are generic over a trait, `Semantics`, so rustc checks them once and compiles them
//! for what a program uses: trees, values, or both. They stand in a module of their own, which sees
//! none of the user's names. So they are written as text, which is easier to read than tokens and far
//! faster for an unoptimised macro. For `list -> Vec<u8>: "[" items=item* "]" => { items };`:
//!
//! ```text
//! fn rule_1<'i, S: Semantics<'i>>(p, s, depth, context, kind) -> Option<S::Value0> {
//!     p.shift(s, kind, 1); skip(p, s);
//!     items = Vec::new();
//!     loop {
//!         let kind = next_2(p);
//!         match kind {
//!             4 => { p.shift(s, kind, 1); skip(p, s); return s.step_2(p, from, (items,)); }
//!             2 | 3 => items.push(rule_2(p, s, depth + 1, 0, kind)?),
//!             _ => return None,
//!         }
//!     }
//! }
//! ```

mod entries;
mod flow;
mod function;
mod lexer;

use std::collections::BTreeMap;

use pgen_core::check::{Checked, RuleId};
use pgen_core::compiled::{Function, Look, Program, Sort, Start, Statement, Subject, Variable};
use pgen_core::views::Count;
use pgen_core::views::values::{Outcome, Step, Values};
use proc_macro2::TokenStream;
use quote::quote;

use crate::input::Input;
use entries::Entry;

/// Without optimisation, inlining only makes a function's frame larger and its build slower.
const INLINE_IF_OPTIMISED: &str = "#[cfg_attr(not(debug_assertions), inline(always))]";

struct Writer<'a> {
    grammar: &'a Checked,
    values: &'a Values,
    program: &'a Program,
    /// By rule: whether any caller goes on by the column of its node.
    tells_column: Vec<bool>,
    /// The most states that can follow an operand.
    operand_states: usize,
    /// By function: whether its only call is for the first frame of all.
    is_first: Vec<Option<bool>>,
    /// By function: in how many places it is called.
    calls: Vec<usize>,
    /// By function: how it finds its own first token, if it can.
    entries: Vec<Option<Entry<'a>>>,
}

/// The module that holds the functions.
pub fn emit(input: &Input, grammar: &Checked, values: &Values, program: &Program) -> TokenStream {
    let (mut tells_column, mut operand_states) = (vec![false; grammar.rules.len()], 0);
    let (entries, mut dispatches) = (entries::of(program), BTreeMap::from([(0, 1)]));
    entries.iter().flatten().for_each(|entry| *dispatches.entry(entry.0).or_default() += 1);
    let (mut is_first, mut calls) =
        (vec![None; program.functions.len()], vec![0; program.functions.len()]);
    for function in &program.functions {
        function.visit(&mut |statement| match statement {
            _ if entries::is_left_to_callee(&entries, statement) => {}
            Statement::Operand(_, states) => {
                operand_states = states.iter().fold(operand_states, |most, it| most.max(it + 1))
            }
            Statement::Match(Subject::Token { dispatch, .. }, _) => {
                *dispatches.entry(*dispatch).or_default() += 1
            }
            Statement::Skip(Some(immediates)) => _ = dispatches.insert(immediates.dispatch, 1),
            Statement::Match(Subject::Decision(it), _) if matches!(it.look, Look::Peek(..)) => {
                _ = dispatches.insert(1, 1)
            }
            Statement::Call(call) => {
                calls[call.function] += 1;
                let own = &mut is_first[call.function];
                *own = Some(own.is_none() && function.is_root && call.frame == 1);
                tells_column[program.functions[call.function].rule] |= call.needs_column
            }
            _ => {}
        });
    }
    let writer =
        Writer { grammar, values, program, tells_column, operand_states, is_first, calls, entries };
    let mut code =
        writer.semantics() + &lexer::write(grammar, &program.lexer, &dispatches, &writer.entries);
    for (id, each) in program.functions.iter().enumerate() {
        code += &function::write(&writer, id);
        code += &writer.node(id, each);
    }
    let (pgen, code) = (&input.pgen, code.parse::<TokenStream>().expect("the code is well formed"));
    let (encoding, text) = crate::encoding(input, grammar);
    quote! {
        #[doc(hidden)]
        pub(super) mod __pgen {
            use #pgen::__private::compiled::*;
            type Encoding = #encoding;
            type Text = #text;
            #code
        }
    }
}

/// The name of the method with which the tables parse a node whose value is on `stack`.
pub fn by_tables(stack: Option<usize>) -> String {
    stack.map_or("by_tables".to_owned(), |stack| format!("by_tables_{stack}"))
}

impl Writer<'_> {
    fn stack_of(&self, rule: RuleId) -> Option<usize> {
        self.values.of_rule.get(rule).copied().flatten()
    }

    /// The type of a rule's value, where the semantics are called `own`.
    fn value_of(&self, rule: RuleId, own: &str) -> String {
        self.stack_of(rule).map_or("()".to_owned(), |stack| type_of(self.values.sort(stack), own))
    }

    /// The trait, and its implementations for trees and for finding a prefix.
    fn semantics(&self) -> String {
        let (values, stacks) = (self.values, 0..self.values.stacks.len());
        let types = stacks.clone().filter_map(|stack| values.sort(stack));
        let mut declared = joined(types.clone().map(|stack| format!("type Value{stack};")), "");
        let mut for_trees = joined(types.map(|stack| format!("type Value{stack} = ();")), "");
        let (mut for_recorders, mut by_builder) = (String::new(), String::new());
        for stack in stacks.map(Some).chain([None]) {
            let value = stack.map_or("()".to_owned(), |stack| type_of(values.sort(stack), "Self"));
            let head = format!(
                "fn {}(&mut self, p: &mut Descent<'_, 'i>, node: (&'static Node, usize, u16)) -> Option<{value}>",
                by_tables(stack)
            );
            declared += &format!("{head};");
            by_builder +=
                &format!("{head} {{ p.tree_by_tables(node, self)?; Some(Default::default()) }}");
            for_recorders += &format!("{head} {{ let _ = (p, node); None }}");
        }
        for step in values.steps.iter().filter(|step| !matches!(step.result, Outcome::Nothing)) {
            let head = format!(
                "fn step_{}(&mut self, _: &mut Descent<'_, 'i>, _: usize, _: ({})) -> Option<{}>",
                step.kind,
                joined(self.parameters(step).into_iter().map(|it| it + ","), ""),
                self.value_of(step.rule, "Self")
            );
            declared += &format!("{head};");
            for_trees += &format!("#[inline(always)] {head} {{ Some(Default::default()) }}");
        }
        format!(
            "pub(in super::super) trait Semantics<'i>: Target {{
                const COUNTS_DEPTH: bool = false;
                fn level(_: u16) -> Option<Level> {{ None }}
                {declared}
            }}
            impl<'i> Semantics<'i> for Builder {{ {for_trees} {by_builder} }}
            impl<'i> Semantics<'i> for Recorder {{ {for_trees} {for_recorders} }}"
        )
    }

    fn parameters(&self, step: &Step) -> Vec<String> {
        if let Outcome::Passed(stack, _) = step.result {
            return vec![type_of(self.values.sort(stack), "Self")];
        }
        let each = step.variables.iter();
        each.map(|it| counted(it.count, type_of(self.values.sort_of(it), "Self"))).collect()
    }

    /// What the tables need to parse the node of a function.
    fn node(&self, id: usize, function: &Function) -> String {
        let numbers = &self.program.numbers;
        let start = |&(kind, start): &(usize, Start)| match start {
            Start::Shift(row) => format!("[{kind}, {}, NO]", numbers.rows[row]),
            Start::Empty(production, column) => {
                format!(
                    "[{kind}, {}, {}]",
                    numbers.columns[column], numbers.productions[production]
                )
            }
        };
        format!(
            "static NODE_{id}: Node = Node {{ rule: {}, starts: &[{}], ends: &{:?} }};",
            function.rule,
            joined(function.starts.iter().map(start), ","),
            Vec::from_iter(function.ends.iter().map(|&column| numbers.columns[column]))
        )
    }
}

/// The type of a child, where the semantics are called `own`.
fn type_of(sort: Sort, own: &str) -> String {
    sort.map_or("&'i Text".to_owned(), |stack| format!("{own}::Value{stack}"))
}

fn type_of_variable(variable: &Variable, own: &str) -> String {
    counted(variable.count, type_of(variable.sort, own))
}

fn counted(count: Count, each: String) -> String {
    match count {
        Count::One => each,
        Count::Optional => format!("Option<{each}>"),
        Count::Many => format!("Vec<{each}>"),
    }
}

fn alternatives(values: &[usize]) -> String {
    joined(values.iter().map(usize::to_string), "|")
}

fn joined(parts: impl Iterator<Item = String>, separator: &str) -> String {
    Vec::from_iter(parts).join(separator)
}
