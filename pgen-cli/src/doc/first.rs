//! FIRST sets for the page, also of the inline rules and templates, which have no automata.

use std::collections::BTreeMap;

use pgen_core::diagnostic::Diagnostics;
use pgen_core::pipeline::Analysis;
use pgen_core::syntax::{Attributes, Grammar, Name, TokenDeclaration};

use crate::grammar::{plain_rule, reference};

pub struct First {
    pub tokens: Vec<String>,
    pub is_nullable: bool,
}

/// By the rule's name. A template's set has `‹X›` for whatever its argument `X` starts with.
pub fn of_all_rules(grammar: &mut Grammar, analysis: &Analysis) -> BTreeMap<String, First> {
    let extended = with_stand_ins(grammar);
    let analysis = extended.as_ref().unwrap_or(analysis);
    let entries = analysis.grammar.rules.iter().enumerate().map(|(id, rule)| {
        let (tokens, is_nullable) = (analysis.list_first(id), analysis.rules.sets.nullable[id]);
        (rule.name.text.trim_start_matches('=').to_owned(), First { tokens, is_nullable })
    });
    entries.collect()
}

/// Analyses the grammar with a rule `=list: list<‹X›>` for each one that makes no node. No real
/// name looks like those. It fails if one of them is wrong and got away with it by being unused.
fn with_stand_ins(grammar: &mut Grammar) -> Option<Analysis> {
    let (mut rules, mut tokens) = (Vec::new(), BTreeMap::new());
    for rule in grammar.rules.iter().filter(|it| it.attributes.inline || !it.parameters.is_empty())
    {
        let arguments = rule.parameters.iter().map(|parameter| {
            let token = Name { text: format!("‹{}›", parameter.text), ..*parameter };
            reference(tokens.entry(token.text.clone()).or_insert(token), Vec::new())
        });
        let body = reference(&rule.name, arguments.collect());
        rules.push(plain_rule(Name { text: format!("={}", rule.name.text), ..rule.name }, body));
    }
    if rules.is_empty() {
        return None;
    }
    let written = (grammar.rules.len(), grammar.tokens.len());
    grammar.rules.extend(rules);
    grammar.tokens.extend(tokens.into_values().map(|name| TokenDeclaration {
        name,
        attributes: Attributes::default(),
        skip: false,
        mode: None,
        pattern: None,
    }));
    let mut diagnostics = Diagnostics::default();
    let analysis = Analysis::new(grammar, &mut diagnostics);
    grammar.rules.truncate(written.0);
    grammar.tokens.truncate(written.1);
    analysis.filter(|_| !diagnostics.has_errors())
}
