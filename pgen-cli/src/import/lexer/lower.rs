//! Turns the lexer rules into patterns, and their commands into what pgen's tokens can do.

use std::collections::{HashMap, HashSet};

use pgen_core::diagnostic::Diagnostic;
use pgen_core::limits;
use pgen_core::source::Span;

use super::cases;
use super::pattern::{Pattern, Table};
use crate::import::findings::{Findings, Imported};
use crate::import::project::Project;
use crate::import::syntax::{
    Alternative, Atom, Command, DEFAULT_MODE, Element, Member, Name, Rule,
};

/// One way to make a token: those neighbouring alternatives of a rule that have the same commands.
#[derive(Clone)]
pub struct Definition<'a> {
    pub rule: &'a Rule,
    pub pattern: Pattern,
    pub effect: Effect<'a>,
}

/// What the commands after `->` come to.
#[derive(Clone, Copy, PartialEq)]
pub struct Effect<'a> {
    /// The token's type: the rule's name, or the one in `type(…)`.
    pub kind: &'a str,
    pub fate: Fate,
    pub pops: usize,
    /// The mode that it enters last, and those that it enters before that one.
    pub pushes: Option<&'a str>,
    pub pushes_first: [Option<&'a str>; limits::MODES_AT_ONCE - 1],
}

#[derive(Clone, Copy, PartialEq)]
pub enum Fate {
    /// The parser gets it.
    Seen,
    /// `skip`, or any channel but the default one.
    Skipped,
    /// `more`: it is the start of the next token.
    More,
}

/// The pattern of each rule, and the definitions of the tokens in order.
pub fn lower<'a>(
    project: &'a Project,
    findings: &mut Findings,
) -> Imported<(Table, Vec<Definition<'a>>)> {
    let rules =
        project.lexer_rules().map(|it| (&*it.name.text, project.ignores_case(it))).collect();
    let tokens = project.lexer_rules().filter(|rule| !rule.is_fragment).map(|rule| &rule.name);
    let declared = project.files.iter().flat_map(|file| &file.tokens);
    let kinds = tokens.chain(declared).map(|name| &*name.text).collect();
    let modes = project.files.iter().flat_map(|file| &file.modes).map(|mode| &*mode.name.text);
    let modes = modes.chain([DEFAULT_MODE]).collect();
    let mut lowerer = Lowerer { rules, kinds, modes, ignore_case: false };

    let (mut table, mut definitions) = (Table::new(), Vec::new());
    for rule in project.lexer_rules() {
        lowerer.ignore_case = project.ignores_case(rule);
        let mut ways = Vec::new();
        for alternative in &rule.alternatives {
            ways.push((
                lowerer.sequence(alternative)?,
                lowerer.effect(rule, alternative, findings)?,
            ));
        }
        let whole =
            |ways: &[(Pattern, Effect)]| Pattern::choice(ways.iter().map(|it| it.0.clone()));
        table.insert(rule.name.text.clone(), whole(&ways));
        for alike in ways.chunk_by(|a, b| a.1 == b.1).filter(|_| !rule.is_fragment) {
            definitions.push(Definition { rule, pattern: whole(alike), effect: alike[0].1 });
        }
    }
    Ok((table, definitions))
}

struct Lowerer<'a> {
    /// Whether each rule ignores case.
    rules: HashMap<&'a str, bool>,
    kinds: HashSet<&'a str>,
    modes: HashSet<&'a str>,
    /// Whether the rule at hand does.
    ignore_case: bool,
}

impl<'a> Lowerer<'a> {
    fn sequence(&self, alternative: &Alternative) -> Imported<Pattern> {
        let parts: Imported<Vec<_>> = alternative.symbols().map(|it| self.element(it)).collect();
        Ok(Pattern::sequence(parts?))
    }

    fn element(&self, element: &Element) -> Imported<Pattern> {
        let pattern = match &element.atom {
            Atom::Name(name) if name == "EOF" => Pattern::End,
            Atom::Name(name) => self.reference(name, element.span)?,
            Atom::Text(text) => Pattern::Text(text.clone()),
            Atom::Set(members) if members.is_empty() => Pattern::NEVER,
            Atom::Set(members) => self.set(members.clone(), false),
            Atom::Any => Pattern::ANY,
            Atom::Not(inner) => self.set(members_of(inner)?, true),
            Atom::Group(alternatives) => {
                if let Some(command) = alternatives.iter().flat_map(|it| &it.commands).next() {
                    let message = "a command can only end a top-level alternative";
                    return Err(Diagnostic::error(command.name.span, message));
                }
                let parts = alternatives.iter().map(|alternative| self.sequence(alternative));
                Pattern::choice(parts.collect::<Imported<Vec<_>>>()?)
            }
            Atom::Comment(_) => Pattern::EMPTY,
        };
        Ok(match element.repeat {
            Some(repeat) => pattern.repeated(repeat, element.is_lazy),
            None => pattern,
        })
    }

    /// A set whose other cases pgen would find in another way has them spelt out.
    fn set(&self, members: Vec<Member>, is_negated: bool) -> Pattern {
        match self.ignore_case.then(|| cases::spelt_out(&members)).flatten() {
            Some(members) => {
                let inner = Box::new(Pattern::Set { members, is_negated });
                Pattern::Cased { inner, ignore_case: false }
            }
            None => Pattern::Set { members, is_negated },
        }
    }

    /// In ANTLR, a rule's `caseInsensitive` does not reach into the rules that it names.
    fn reference(&self, name: &str, span: Span) -> Imported<Pattern> {
        let rule = Pattern::Rule(name.to_owned());
        match self.rules.get(name) {
            Some(&ignore_case) if ignore_case == self.ignore_case => Ok(rule),
            Some(&ignore_case) => Ok(Pattern::Cased { inner: Box::new(rule), ignore_case }),
            None => Err(Diagnostic::error(span, format!("there is no lexer rule `{name}`"))),
        }
    }

    fn effect(
        &self,
        rule: &'a Rule,
        alternative: &'a Alternative,
        findings: &mut Findings,
    ) -> Imported<Effect<'a>> {
        let (pops, pushes, pushes_first) = Default::default();
        let mut effect =
            Effect { kind: &rule.name.text, fate: Fate::Seen, pops, pushes, pushes_first };
        let (mut is_hidden, mut pops, mut pushes) = (false, 0, Vec::new());
        for Command { name, argument } in &alternative.commands {
            // ANTLR finds a command's template by its name with a capital, so that works too.
            match (&*name.text, argument) {
                ("skip" | "Skip", None) => effect.fate = Fate::Skipped,
                ("more" | "More", None) => effect.fate = Fate::More,
                ("channel" | "Channel", Some(channel)) => {
                    is_hidden = !matches!(&*channel.text, "0" | "DEFAULT_TOKEN_CHANNEL");
                }
                // In ANTLR, `skip` and `more` are types too, so the last of the three holds.
                ("type" | "Type", Some(kind)) => {
                    (effect.kind, effect.fate) = (known(kind, &self.kinds, "token")?, Fate::Seen);
                }
                ("popMode" | "PopMode", None) => pops += usize::from(pushes.pop().is_none()),
                ("pushMode" | "PushMode", Some(mode)) => pushes.push(self.mode(mode)?),
                ("mode" | "Mode", Some(mode)) => {
                    pops += usize::from(pushes.pop().is_none());
                    pushes.push(self.mode(mode)?);
                }
                _ => return Err(unknown_command(name.span)),
            }
        }
        if is_hidden && effect.fate == Fate::Seen {
            effect.fate = Fate::Skipped;
        }
        if pops.max(pushes.len()) > limits::MODES_AT_ONCE {
            let message =
                format!("a token can leave or enter at most {} modes", limits::MODES_AT_ONCE);
            findings.differs(
                alternative.commands[0].name.span,
                message,
                "let another token make the other changes",
            );
        }
        (effect.pops, effect.pushes) = (pops.min(limits::MODES_AT_ONCE), pushes.pop());
        effect.pushes_first.iter_mut().zip(pushes).for_each(|(own, mode)| *own = Some(mode));
        Ok(effect)
    }

    fn mode(&self, name: &'a Name) -> Imported<&'a str> {
        if name.text == "0" { Ok(DEFAULT_MODE) } else { known(name, &self.modes, "mode") }
    }
}

fn known<'a>(name: &'a Name, names: &HashSet<&str>, what: &str) -> Imported<&'a str> {
    match names.contains(&*name.text) {
        true => Ok(&name.text),
        false => Err(Diagnostic::error(name.span, format!("there is no {what} `{}`", name.text))),
    }
}

fn unknown_command(span: Span) -> Diagnostic {
    Diagnostic::error(span, "this is not a command that ANTLR knows").help(
        "they are `skip`, `more`, `popMode`, `type(…)`, `channel(…)`, `mode(…)` and `pushMode(…)`",
    )
}

/// The characters after a `~`.
fn members_of(set: &Element) -> Imported<Vec<Member>> {
    let wrong = || Diagnostic::error(set.span, "`~` takes only characters, ranges and sets here");
    let mut members = Vec::new();
    for member in set.members().ok_or_else(wrong)? {
        members.extend(match &member.atom {
            Atom::Set(members) => members.clone(),
            Atom::Text(text) => Pattern::Text(text.clone()).members().ok_or_else(wrong)?,
            _ => return Err(wrong()),
        });
    }
    Ok(members)
}
