//! Rewrites the lexer rules whose commands do what no token of pgen can, as rules that have the same
//! effect.
//!
//! ```text
//! mode M;  B: 'b';  E: -> popMode, skip;      mode M;  B: 'b';  X_IN_M: X -> popMode, type(X);
//! STOP: '__END__' -> type(EOF);               STOP: '__END__' -> skip, mode(AFTER_EOF);
//! ```
//!
//! A token of no length matches where no other does, and the lexer then tries again in the next mode.
//! So each token of that mode gets a *stand-in*, which makes the same change first.

use std::collections::{BTreeSet, HashSet};

use pgen_core::limits;
use pgen_core::source::Span;

use super::findings::Findings;
use super::project::Project;
use super::syntax::{Alternative, Atom, Command, DEFAULT_MODE, Element, Mode, Name, Repeat, Rule};

pub fn rewrite(project: &mut Project, findings: &mut Findings) {
    end_the_input(project);
    let (can_be_empty, mut modes) = (rules_that_can_be_empty(project), HashSet::new());
    let mut added = Vec::new();
    for rule in project.lexer_rules().filter(|rule| !rule.is_fragment) {
        let empty = rule.alternatives.iter().find(|it| is_empty(it, &can_be_empty));
        // Only the first such rule of a mode ever wins.
        if let Some(empty) = empty.filter(|_| modes.insert(&rule.mode))
            && empty.commands.iter().any(changes_mode)
        {
            added.extend(stand_ins(project, rule, empty, &can_be_empty, findings));
        }
    }
    added.into_iter().for_each(|rule| add_rule(project, rule));
}

/// The parser reads nothing after a token of the type `EOF`, so that and all the rest is trivia.
fn end_the_input(project: &mut Project) {
    let modes = project.files.iter().flat_map(|file| &file.modes);
    let mode = unused("AFTER_EOF", &modes.map(|mode| &*mode.name.text).collect());
    let mut place = None;
    let rules = project.files.iter_mut().flat_map(|file| &mut file.rules);
    for Alternative { commands, .. } in rules.flat_map(|rule| &mut rule.alternatives) {
        if let Some(end) = commands.iter().find(|it| argument_of(it, "type") == Some("EOF")) {
            let span = *place.insert(end.name.span);
            *commands = vec![command("skip", None, span), command("mode", Some(&mode), span)];
        }
    }
    let Some(span) = place else { return };
    let rest = Element { repeat: Some(Repeat::AtLeastOnce), ..Element::plain(Atom::Any, span) };
    let rest = alternative(rest, vec![command("skip", None, span)]);
    add_rule(project, rule(name("REST_OF_INPUT", span), &mode, vec![rest]));
    let comments = Default::default();
    project.files[0].modes.push(Mode { name: name(&mode, span), comments });
}

/// The rules that do in the mode of `token` what its `empty` alternative and the next token do.
fn stand_ins(
    project: &Project,
    token: &Rule,
    empty: &Alternative,
    can_be_empty: &HashSet<&str>,
    findings: &mut Findings,
) -> Vec<Rule> {
    let (span, own) = (token.name.span, &token.name.text);
    let changes: Vec<_> = empty.commands.iter().filter(|it| changes_mode(it)).cloned().collect();
    let next_modes = match changes.last().and_then(entered_by) {
        Some(mode) => BTreeSet::from([mode]),
        None => callers(project, &token.mode),
    };
    let is_next = |it: &&Rule| !it.is_fragment && next_modes.contains(&*it.mode);
    let next: Vec<_> = project.lexer_rules().filter(is_next).collect();
    let goes_on =
        |it: &Alternative| is_empty(it, can_be_empty) && it.commands.iter().any(changes_mode);
    let is_unseen =
        ["skip", "more", "channel"].iter().any(|&it| empty.commands.iter().any(|own| is(own, it)));
    let why = match next_modes.len() {
        2.. => Some("it can return to several modes, so it is left out"),
        _ if !is_unseen => Some("the parser does not get it"),
        _ if next.iter().flat_map(|it| &it.alternatives).any(goes_on) => {
            Some("a second one right after it is left out")
        }
        _ => None,
    };
    if let Some(why) = why {
        let message = format!("`{own}` changes the mode where it has no length, and {why}");
        findings.differs(span, message, "let a token that takes text make that change");
    }
    let stand_in = |original: &Rule| {
        let whole = Element::plain(Atom::Name(original.name.text.clone()), span);
        let mut alternatives = match &original.alternatives[..] {
            [only] => vec![alternative(whole, only.commands.clone())],
            all if all.iter().all(|it| it.commands.is_empty()) => {
                vec![alternative(whole, Vec::new())]
            }
            all => all.to_vec(),
        };
        for each in &mut alternatives {
            let kind = command("type", Some(&original.name.text), span);
            each.commands.splice(..0, changes.iter().cloned().chain([kind]));
        }
        let name = name(&format!("{}_IN_{}", original.name.text, token.mode), span);
        let (ignore_case, stands_in_for) = (original.ignore_case, Some(span));
        Rule { ignore_case, stands_in_for, ..rule(name, &token.mode, alternatives) }
    };
    next.into_iter().filter(|_| next_modes.len() == 1).map(stand_in).collect()
}

/// The modes that `popMode` can return to from `mode`.
fn callers<'a>(project: &'a Project, mode: &'a str) -> BTreeSet<&'a str> {
    let (mut callers, mut seen, mut todo) = (BTreeSet::new(), HashSet::new(), vec![mode]);
    while let Some(mode) = todo.pop() {
        for rule in project.lexer_rules() {
            let commands = rule.alternatives.iter().flat_map(|it| &it.commands);
            for command in commands.filter(|it| entered_by(it) == Some(mode)) {
                if is(command, "pushMode") {
                    callers.insert(&*rule.mode);
                } else if seen.insert(&rule.mode) {
                    todo.push(&rule.mode);
                }
            }
        }
    }
    callers
}

fn rules_that_can_be_empty(project: &Project) -> HashSet<&str> {
    let mut found = HashSet::new();
    for _ in 0..limits::NESTING {
        let is_new = |rule: &&Rule| {
            !found.contains(&*rule.name.text)
                && rule.alternatives.iter().any(|it| is_empty(it, &found))
        };
        let new: Vec<_> = project.lexer_rules().filter(is_new).map(|it| &*it.name.text).collect();
        if new.is_empty() {
            break;
        }
        found.extend(new);
    }
    found
}

/// Whether `alternative` matches the empty text before the end of input, given the `rules` that do.
fn is_empty(alternative: &Alternative, rules: &HashSet<&str>) -> bool {
    alternative.symbols().all(|element| match (&element.atom, element.repeat) {
        (_, Some(Repeat::Optional | Repeat::Any)) => true,
        (Atom::Name(name), _) => rules.contains(&**name),
        (Atom::Group(inner), _) => inner.iter().any(|it| is_empty(it, rules)),
        _ => false,
    })
}

fn is(command: &Command, name: &str) -> bool {
    command.name.text.eq_ignore_ascii_case(name)
}

fn argument_of<'a>(command: &'a Command, name: &str) -> Option<&'a str> {
    command.argument.as_ref().filter(|_| is(command, name)).map(|it| &*it.text)
}

fn entered_by(command: &Command) -> Option<&str> {
    let mode = argument_of(command, "pushMode").or(argument_of(command, "mode"))?;
    Some(if mode == "0" { DEFAULT_MODE } else { mode })
}

fn changes_mode(command: &Command) -> bool {
    is(command, "popMode") || entered_by(command).is_some()
}

/// Adds `rule` after all the others, under a name that none of them has.
fn add_rule(project: &mut Project, mut rule: Rule) {
    let declared = project.files.iter().flat_map(|file| &file.tokens);
    let names = project.rules().map(|rule| &rule.name).chain(declared);
    rule.name.text = unused(&rule.name.text, &names.map(|name| &*name.text).collect());
    let last = project.files.len() - 1;
    project.files[last].rules.push(rule);
}

fn unused(wanted: &str, taken: &HashSet<&str>) -> String {
    let mut name = wanted.to_owned();
    while taken.contains(&*name) {
        name.push('_');
    }
    name
}

fn name(text: &str, span: Span) -> Name {
    Name { text: text.to_owned(), span }
}

fn command(own: &str, argument: Option<&str>, span: Span) -> Command {
    Command { name: name(own, span), argument: argument.map(|it| name(it, span)) }
}

fn alternative(only: Element, commands: Vec<Command>) -> Alternative {
    let (elements, comments) = (vec![only], Default::default());
    Alternative { elements, is_right: false, kind: None, commands, comments }
}

fn rule(name: Name, mode: &str, alternatives: Vec<Alternative>) -> Rule {
    let (is_fragment, ignore_case, comments, actions, predicates, stands_in_for) =
        Default::default();
    let mode = mode.to_owned();
    Rule {
        name,
        is_fragment,
        ignore_case,
        mode,
        alternatives,
        comments,
        actions,
        predicates,
        stands_in_for,
    }
}
