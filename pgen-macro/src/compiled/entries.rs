//! Lets a function find its own first token, where its callers would only find that to call it.
//!
//! The branch on the token's first byte then leads straight into the rule's alternative. That spares each
//! operand of an expression a call and a second branch.

use std::collections::BTreeMap;

use pgen_core::compiled::{Program, Statement, Subject};

/// With fewer such calls than this, a copy of the dispatch in each caller is as good.
const LEAST_CALLS: usize = 4;

/// A dispatch, and the kinds of token that it must find.
pub type Entry<'a> = (usize, &'a [usize]);

/// The function that `statement` calls for any token that fits, and how it finds that token.
fn only_call(statement: &Statement) -> Option<(usize, Entry<'_>)> {
    let Statement::Match(Subject::Token { dispatch, rows, .. }, arms) = statement else {
        return None;
    };
    let [(kinds, arm), (_, default)] = &arms[..] else { return None };
    let [Statement::Open(..), Statement::Call(call), ..] = &arm[..] else { return None };
    (rows.is_empty() && !call.is_on_tables && default[..] == [Statement::Fail])
        .then_some((call.function, (*dispatch, kinds)))
}

/// By function: how it finds its first token if it is called without one.
pub fn of(program: &Program) -> Vec<Option<Entry<'_>>> {
    let mut calls: BTreeMap<_, usize> = BTreeMap::new();
    for function in &program.functions {
        function.visit(&mut |it| {
            only_call(it).into_iter().for_each(|it| *calls.entry(it).or_default() += 1)
        });
    }
    let mut entries = vec![None; program.functions.len()];
    for ((function, entry), _) in calls.into_iter().filter(|it| it.1 >= LEAST_CALLS) {
        entries[function] = Some(entry);
    }
    entries
}

/// Whether `statement` finds a token that the function which it calls can find by itself.
pub fn is_left_to_callee(entries: &[Option<Entry<'_>>], statement: &Statement) -> bool {
    only_call(statement).is_some_and(|(function, entry)| entries[function] == Some(entry))
}
