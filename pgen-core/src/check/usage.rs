//! Warns of rules, tokens and modes that nothing uses, and of blanks that nothing skips.

use super::tokens::{TokenNames, exact_text};
use super::{Checked, TokenId};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::syntax::{ExprKind, Grammar, Name, Rule};
use crate::util::Map;

/// `twins` are the tokens that quoted text stands for in some modes only.
pub fn warn_of_unused(
    grammar: &Grammar,
    (tokens, twins): (&TokenNames, &[TokenId]),
    checked: &Checked,
    diagnostics: &mut Diagnostics,
) {
    let rules: Map<_, _> = grammar.rules.iter().map(|rule| (&*rule.name.text, rule)).collect();
    // What an unused rule uses is not reported when that rule itself is excused.
    let excused = grammar.rules.iter().filter(|rule| rule.classic || is_excused(&rule.name));
    let starts = checked.starts.iter().map(|&rule| &checked.rules[rule].name);
    let mut todo: Vec<&str> =
        starts.chain(excused.map(|rule| &rule.name)).map(|name| &*name.text).collect();
    let token_name = |text: &str| checked.tokens[tokens.by_text(text)?].name.as_deref();
    let brackets = grammar.indent.iter().flatten().flatten();
    todo.extend(brackets.filter_map(|bracket| token_name(&bracket.text)));
    todo.extend(twins.iter().filter_map(|&twin| checked.tokens[twin].name.as_deref()));
    let mut used = Map::default();
    while let Some(name) = todo.pop() {
        let (None, Some(rule)) = (used.insert(name, ()), rules.get(name)) else { continue };
        let mentioned = rule.walk().into_iter().filter_map(|expr| match &expr.kind {
            ExprKind::Text(text) => token_name(text),
            ExprKind::Reference(name, _) => Some(&name.text),
            ExprKind::Any => Some("."),
            _ => None,
        });
        todo.extend(mentioned.filter(|name| rule.parameters.iter().all(|it| it.text != *name)));
    }
    // An inline rule may come first as a helper. If nothing uses it, it was meant as the start.
    if let Some(Rule { name, attributes, .. }) = grammar.rules.first()
        && attributes.inline
        && grammar.starts.is_empty()
        && !checked.starts.is_empty()
        && !used.contains_key(&*name.text)
        && !diagnostics.has_errors()
    {
        let message = format!("`{}` makes no node, so it cannot be the start rule", name.text);
        let help = "remove `#[inline]`, or name another rule with `start`";
        diagnostics.push(Diagnostic::error(name.span, message).help(help));
    }

    let has_own_lexer = grammar.tokens.iter().all(|token| token.pattern.is_some());
    let skips = grammar.tokens.iter().any(|token| token.skip);
    if grammar.indent.is_some() && has_own_lexer && !skips && used.contains_key("INDENT") {
        let message = "`indent` measures the blanks before a line, but nothing skips them";
        let help = r#"declare them, as in `skip SPACE = r"[ \t]+";`"#;
        diagnostics.push(Diagnostic::warning("unskipped_blanks", grammar.span, message).help(help));
    }

    let mut warn = |what: &str, name: &Name, help: Option<String>| {
        if !is_excused(name) {
            let message = format!("the {what} `{}` is never used", name.text);
            let help = help.unwrap_or_else(|| "remove it, or start its name with `_`".to_owned());
            diagnostics.push(Diagnostic::warning("unused", name.span, message).help(help));
        }
    };
    for rule in grammar.rules.iter().filter(|rule| !used.contains_key(&*rule.name.text)) {
        warn("rule", &rule.name, None);
    }
    for token in &grammar.tokens {
        let is_any = used.contains_key(".") && token.attributes.contextual.is_none();
        if !token.skip && !is_any && !used.contains_key(&*token.name.text) {
            let name = &token.name.text;
            let help = exact_text(token).and_then(|text| {
                let other = token_name(text).filter(|other| other != name)?;
                Some(format!("{text:?} in a rule means `{other}`; write `{name}` for this one"))
            });
            warn("token", &token.name, help);
        }
    }
    for (mode, name) in checked.modes.iter().enumerate().skip(1) {
        let mut entered =
            checked.definitions.iter().flat_map(|it| &it.push).chain(&checked.start_modes);
        if !entered.any(|&it| it == mode) {
            warn("mode", name, None);
        }
    }
    for flag in &grammar.flags {
        let mut all = grammar.rules.iter().flat_map(Rule::walk);
        if !all.any(|it| matches!(&it.kind, ExprKind::Flag { name, .. } if name.text == flag.text))
        {
            warn("flag", flag, Some(format!("remove it, or test it with `@{}`", flag.text)));
        }
    }
}

fn is_excused(name: &Name) -> bool {
    name.text.starts_with('_')
}
