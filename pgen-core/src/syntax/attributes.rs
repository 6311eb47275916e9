//! Reads attributes, and keeps each to the places where it means something.

use super::cursor::{Cursor, Parsed};
use super::lints::Levels;
use super::{Associativity, Attributes, Doc, Name, Timing};
use crate::diagnostic::{Diagnostic, Diagnostics, suggestion};
use crate::limits;

/// What attributes stand on.
#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    Grammar,
    Rule,
    Template,
    Alternative,
    Token,
    Other,
}

const TARGETS: [(&str, &[Target]); 18] = {
    use Target::*;
    [
        ("collapse", &[Rule, Grammar]),
        ("inline", &[Rule, Template]),
        ("greedy", &[Rule, Template, Grammar]),
        ("ordered", &[Rule, Template, Grammar]),
        ("leftmost", &[Rule, Grammar]),
        ("label", &[Rule, Template, Token]),
        ("right", &[Alternative]),
        ("nonassoc", &[Alternative]),
        ("same_level", &[Alternative]),
        ("loose", &[Alternative]),
        ("when", &[Alternative]),
        ("ignore_case", &[Token, Grammar]),
        ("contextual", &[Token]),
        ("push", &[Token]),
        ("pop", &[Token]),
        ("scan", &[Token]),
        ("lookahead", &[Grammar]),
        ("bytes", &[Grammar]),
    ]
};

/// Attributes whose target is not yet known.
#[derive(Default)]
pub struct Unplaced {
    values: Attributes,
    names: Vec<Name>,
    /// The lint attributes, which may stand on anything.
    pub levels: Levels,
}

impl Unplaced {
    /// Reads all the `#[…]` that come next.
    pub fn read(cursor: &mut Cursor, diagnostics: &mut Diagnostics) -> Unplaced {
        let mut attributes = Unplaced::default();
        attributes.read_more(cursor, diagnostics);
        attributes
    }

    pub fn read_more(&mut self, cursor: &mut Cursor, diagnostics: &mut Diagnostics) {
        while cursor.is(0, '#') && cursor.is(1, '[') {
            self.read_one(cursor, diagnostics);
        }
    }

    /// Reads one attribute from its `#`.
    pub fn read_one(&mut self, cursor: &mut Cursor, diagnostics: &mut Diagnostics) {
        let (start, docs) = (cursor.span(), self.values.docs.len());
        cursor.at += 2 + usize::from(cursor.is(1, '!'));
        let result = self.value(cursor, diagnostics).and_then(|()| cursor.expect(']'));
        if let Some(doc) = self.values.docs.get_mut(docs) {
            doc.span = start.to(cursor.previous_span());
        }
        if let Err(error) = result {
            self.values.docs.truncate(docs);
            diagnostics.push(error);
            while cursor.peek(0).is_some() && !cursor.is(0, ';') && !cursor.eat(']') {
                cursor.at += 1;
            }
        }
    }

    pub fn place(self, target: Target, diagnostics: &mut Diagnostics) -> Attributes {
        for name in &self.names {
            let known = TARGETS.iter().find(|(known, _)| *known == name.text);
            let targets = known.map_or(&[][..], |(_, targets)| targets);
            if !targets.contains(&target) {
                let places: Vec<_> = targets.iter().map(|target| target.place()).collect();
                let message = format!("`{}` belongs {}", name.text, places.join(", or "));
                diagnostics.error(name.span, message);
                return Attributes::default();
            }
        }
        self.values
    }

    fn value(&mut self, cursor: &mut Cursor, diagnostics: &mut Diagnostics) -> Parsed<()> {
        let name = cursor.name("an attribute")?;
        if self.names.iter().any(|earlier| earlier.text == name.text) {
            return Err(Diagnostic::error(name.span, format!("`{}` is given twice", name.text)));
        }
        let values = &mut self.values;
        match name.text.as_str() {
            "doc" => {
                values.docs.push(Doc { line: doc_line(cursor)?, span: name.span });
                return Ok(());
            }
            level @ ("allow" | "expect" | "warn" | "deny" | "forbid") => {
                return self.levels.read(level, cursor, diagnostics);
            }
            "cfg" | "cfg_attr" => {
                let message = format!(
                    "`{}` cannot stand inside a grammar, whose tables are made before rustc looks at it",
                    name.text
                );
                let help = "write one `grammar!` for each case, with `#[cfg(…)]` before its `mod` line, and `include` the rules that they share";
                return Err(Diagnostic::error(name.span, message).help(help));
            }
            "contextual" => (values.contextual, values.timing) = (Some(name.span), timing(cursor)?),
            "same_level" => values.same_level = Some(name.span),
            "bytes" => values.bytes = true,
            "collapse" => values.collapse = true,
            "inline" => values.inline = true,
            "greedy" => values.greedy = true,
            "ordered" => values.ordered = Some(name.span),
            "leftmost" => values.leftmost = Some(name.span),
            "loose" => values.loose = Some(name.span),
            "ignore_case" => values.ignore_case = true,
            "pop" if cursor.eat('(') => {
                values.pop = number(cursor, limits::MODES_AT_ONCE)?;
                cursor.expect(')')?;
            }
            "pop" => values.pop = 1,
            "right" | "nonassoc" if values.associativity.is_some() => {
                let message = "an operator is `right` or `nonassoc`, not both";
                return Err(Diagnostic::error(name.span, message));
            }
            "right" => values.associativity = Some((Associativity::Right, name.span)),
            "nonassoc" => values.associativity = Some((Associativity::None, name.span)),
            "label" => {
                cursor.expect('=')?;
                values.label = Some(cursor.string("the label's text")?.text);
            }
            "push" => {
                cursor.expect('(')?;
                let modes = cursor.list(')', |cursor| cursor.name("a mode"))?;
                if let Some(extra) = modes.get(limits::MODES_AT_ONCE) {
                    let message = format!("a token enters at most {} modes", limits::MODES_AT_ONCE);
                    return Err(Diagnostic::error(extra.span, message));
                }
                values.push = modes;
                cursor.expect(')')?;
            }
            "when" | "scan" => values.function = Some(function_path(cursor)?),
            "lookahead" => {
                cursor.expect('=')?;
                values.lookahead = Some(number(cursor, limits::LOOKAHEAD)?);
            }
            "left" => {
                let error = Diagnostic::error(name.span, "unknown attribute `left`");
                return Err(error.help("remove it: operators associate to the left unless told"));
            }
            unknown => {
                let error = Diagnostic::error(name.span, format!("unknown attribute `{unknown}`"));
                let known = TARGETS.iter().map(|(known, _)| *known).chain(["allow"]);
                return Err(suggestion(error, unknown, known));
            }
        }
        self.names.push(name);
        Ok(())
    }
}

impl Target {
    fn place(self) -> &'static str {
        match self {
            Target::Grammar => "after the `mod` line, written `#![…]`",
            Target::Rule => "on a rule",
            Target::Template => "on a template",
            Target::Alternative => "before a top-level alternative",
            Target::Token => "on a token",
            Target::Other => "nowhere",
        }
    }
}

/// `(path::to::function)`.
fn function_path(cursor: &mut Cursor) -> Parsed<Name> {
    cursor.expect('(')?;
    let function = path(cursor, "the path of a function")?;
    cursor.expect(')')?;
    Ok(function)
}

/// What follows `doc`. Anything but `= "text"` is left to rustc.
fn doc_line(cursor: &mut Cursor) -> Parsed<Option<String>> {
    if !cursor.is(0, '(') {
        cursor.expect('=')?;
        if cursor.peek_name(0).is_none() && !cursor.is(0, ':') {
            return Ok(Some(cursor.string("the comment's text")?.text));
        }
    }
    let mut depth = 0_usize;
    while cursor.peek(0).is_some() && !(depth == 0 && (cursor.is(0, ']') || cursor.is(0, ';'))) {
        depth += usize::from(cursor.is(0, '['));
        depth -= usize::from(cursor.is(0, ']'));
        cursor.at += 1;
    }
    Ok(None)
}

/// `a::b::c`.
pub fn path(cursor: &mut Cursor, what: &str) -> Parsed<Name> {
    let start = cursor.span();
    let mut text = String::new();
    loop {
        if cursor.is(0, ':') && cursor.is(1, ':') {
            cursor.at += 2;
            text += "::";
        } else if !text.is_empty() {
            break;
        }
        text += &cursor.name(what)?.text;
    }
    Ok(Name { text, span: start.to(cursor.previous_span()) })
}

/// What follows `contextual`.
fn timing(cursor: &mut Cursor) -> Parsed<Timing> {
    if !cursor.eat('(') {
        return Ok(Timing::Usual);
    }
    let timing = match cursor.peek_name(0) {
        Some("immediate") => Timing::Immediate,
        Some("fallback") => Timing::Fallback,
        _ => return Err(cursor.unexpected("`immediate` or `fallback`")),
    };
    cursor.at += 1;
    cursor.expect(')').map(|()| timing)
}

fn number(cursor: &mut Cursor, most: usize) -> Parsed<usize> {
    let number = cursor.peek_number(0).filter(|it| (1..=most).contains(it));
    let number = number.ok_or_else(|| cursor.unexpected(&format!("a number from 1 to {most}")))?;
    cursor.at += 1;
    Ok(number)
}
