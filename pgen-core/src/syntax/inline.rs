//! Reads the declarations of the inline syntax.

use std::path::Path;

use super::attributes::{Target, Unplaced};
use super::body::Body;
use super::cursor::{Cursor, Parsed};
use super::{Alternative, Lexeme, LexemeKind, Name, Pattern, Reader, Rule, TokenDeclaration};
use crate::diagnostic::Diagnostic;

const KEYWORDS: [&str; 7] = ["token", "skip", "start", "include", "indent", "soft", "mode"];

/// Adds the declarations in `lexemes` to the reader's grammar.
pub fn read(reader: &mut Reader, lexemes: &[Lexeme], folder: &Path, has_module: bool) {
    let is_rule = |keyword: &str| {
        lexemes.windows(2).any(|pair| match (&pair[0].kind, &pair[1].kind) {
            (LexemeKind::Name(name), LexemeKind::Punct(':')) => name == keyword,
            _ => false,
        })
    };
    let reserved = KEYWORDS.into_iter().filter(|keyword| !is_rule(keyword)).collect();
    let mut declarations = Declarations { reader, folder, reserved, mode: None };
    let cursor = &mut Cursor::new(lexemes);
    if has_module {
        declarations.module(cursor);
    }
    while cursor.peek(0).is_some() {
        let start = cursor.at;
        if let Err(error) = declarations.declaration(cursor) {
            declarations.reader.diagnostics.push(error);
            cursor.at = cursor.at.max(start + 1);
            declarations.skip_declaration(cursor);
        }
    }
    if let Some(mode) = declarations.mode {
        reader.diagnostics.error(mode.span, format!("mode `{}` has no closing `}}`", mode.text));
    }
}

struct Declarations<'a> {
    reader: &'a mut Reader,
    folder: &'a Path,
    /// The keywords that no rule is named after, which can only start a declaration.
    reserved: Vec<&'static str>,
    /// The mode whose braces are open.
    mode: Option<Name>,
}

impl Declarations<'_> {
    /// `pub mod name;`. What stands before `mod` is Rust, which the macro passes on as it is.
    fn module(&mut self, cursor: &mut Cursor) {
        while cursor.is(0, '#') && cursor.is(1, '[') {
            cursor.at += 1;
            skip_brackets(cursor);
        }
        if cursor.peek_name(0) == Some("pub") {
            cursor.at += 1;
            skip_brackets(cursor);
        }
        if cursor.peek_name(0) != Some("mod") || cursor.peek_name(1).is_none() {
            cursor.at = 0;
            let span = cursor.peek(0).map_or(self.reader.grammar.span, |_| cursor.span());
            let message = "a grammar starts with the name of its module, as in `pub mod lang;`";
            return self.reader.diagnostics.error(span, message);
        }
        cursor.at += 1;
        self.reader.grammar.span = cursor.span();
        self.reader.grammar.module = cursor.name("the module's name").ok();
        if !cursor.eat(';') {
            self.reader.diagnostics.push(missing_semicolon(cursor, "the module's name"));
        }
    }

    fn declaration(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        let diagnostics = &mut self.reader.diagnostics;
        if cursor.is(0, '#') && cursor.is(1, '!') && cursor.is(2, '[') {
            cursor.at += 3;
            self.reader.attributes.read_one(cursor, diagnostics);
            return Ok(());
        }
        if self.mode.is_some() && cursor.eat('}') {
            self.mode = None;
            cursor.eat(';');
            return Ok(());
        }
        let attributes = Unplaced::read(cursor, diagnostics);
        let name = cursor.name("a rule or a declaration")?;
        let is_rule = cursor.is(0, ':') || cursor.is(0, '<') || !KEYWORDS.contains(&&*name.text);
        if !is_rule && matches!(&*name.text, "token" | "skip") {
            return self.token(cursor, attributes, name.text == "skip");
        }
        if self.mode.is_some() {
            diagnostics.error(name.span, "a mode holds only `token` and `skip` declarations");
        }
        if is_rule {
            return self.rule(cursor, attributes, name);
        }
        attributes.place(Target::Other, diagnostics);
        let grammar = &mut self.reader.grammar;
        match &*name.text {
            "start" => grammar.starts.extend(cursor.list(';', |cursor| cursor.name("a rule"))?),
            "soft" => grammar.soft.extend(cursor.list(';', |cursor| cursor.text("a keyword"))?),
            "include" => self.reader.include(&cursor.string("a file's path")?, self.folder),
            "indent" => {
                let pairs = grammar.indent.get_or_insert_default();
                if cursor.is_text(0) {
                    pairs.extend(cursor.list(';', |cursor| {
                        Ok([cursor.text("an opening bracket")?, cursor.text("a closing bracket")?])
                    })?);
                }
            }
            _ => {
                let mode = cursor.name("the mode's name")?;
                cursor.expect('{')?;
                grammar.modes.push(mode.clone());
                self.mode = Some(mode);
                return Ok(());
            }
        }
        self.semicolon(cursor, &format!("`{}`", name.text))
    }

    fn token(&mut self, cursor: &mut Cursor, attributes: Unplaced, skip: bool) -> Parsed<()> {
        let name = cursor.name("the token's name")?;
        let attributes = attributes.place(Target::Token, &mut self.reader.diagnostics);
        let what = format!("token `{}`", name.text);
        let pattern = cursor.eat('=').then(|| {
            let exact = !matches!(cursor.peek(0), Some(LexemeKind::Raw(_)));
            let text = cursor.string(r#"a pattern, r"…", or exact text, "…""#)?;
            Ok(Pattern { text, exact })
        });
        // The name is declared even so, which keeps its uses from being errors too.
        let (pattern, result) = match pattern.transpose() {
            Ok(pattern) => (pattern, self.semicolon(cursor, &what)),
            Err(error) => (None, Err(error)),
        };
        let mode = self.mode.clone();
        self.reader.grammar.tokens.push(TokenDeclaration { name, attributes, skip, mode, pattern });
        result
    }

    fn rule(&mut self, cursor: &mut Cursor, attributes: Unplaced, name: Name) -> Parsed<()> {
        let target = if cursor.is(0, '<') { Target::Template } else { Target::Rule };
        let attributes = attributes.place(target, &mut self.reader.diagnostics);
        let (parameters, alternatives) = (Vec::new(), Vec::new());
        let mut rule = Rule { name, attributes, parameters, alternatives, classic: false };
        let result = self.rule_body(cursor, &mut rule);
        self.reader.grammar.rules.push(rule);
        result
    }

    fn rule_body(&mut self, cursor: &mut Cursor, rule: &mut Rule) -> Parsed<()> {
        if cursor.eat('<') {
            rule.parameters = cursor.list('>', |cursor| cursor.name("a parameter"))?;
            cursor.expect('>')?;
        }
        if !cursor.eat(':') {
            // This may be a misspelt keyword, and then the name after it was to be declared.
            self.reader.grammar.incomplete = true;
            return Err(cursor.unexpected(&format!("`:` after the rule name `{}`", rule.name.text)));
        }
        let mut alternatives = Vec::new();
        let mut before_bar = self.attributes_before_bar(cursor).unwrap_or_default();
        loop {
            let diagnostics = &mut self.reader.diagnostics;
            let mut attributes =
                Unplaced::read(cursor, diagnostics).place(Target::Alternative, diagnostics);
            attributes.docs.splice(0..0, before_bar);
            let at_declaration = &|cursor: &Cursor| self.at_declaration(cursor);
            let body = Body { at_declaration, inline: true }.sequence(cursor, 0)?;
            let mut kind = None;
            if cursor.is(0, '=') && cursor.is(1, '>') {
                cursor.at += 2;
                kind = Some(cursor.name("the name of a kind")?);
            }
            alternatives.push(Alternative { attributes, body, kind });
            match self.attributes_before_bar(cursor) {
                Some(docs) => before_bar = docs,
                None => break,
            }
        }
        self.semicolon(cursor, &format!("rule `{}`", rule.name.text))?;
        rule.alternatives = alternatives;
        Ok(())
    }

    /// Passes over a `|`, and returns the doc comment above it.
    fn attributes_before_bar(&mut self, cursor: &mut Cursor) -> Option<Vec<String>> {
        let start = cursor.at;
        while cursor.is(0, '#') && cursor.is(1, '[') {
            cursor.at += 1;
            skip_brackets(cursor);
        }
        let found = cursor.is(0, '|');
        cursor.at = start;
        found.then(|| {
            let diagnostics = &mut self.reader.diagnostics;
            let attributes = Unplaced::read(cursor, diagnostics);
            cursor.eat('|');
            attributes.place(Target::Other, diagnostics).docs
        })
    }

    /// A forgotten `;` is reported, but costs nothing else.
    fn semicolon(&mut self, cursor: &mut Cursor, what: &str) -> Parsed<()> {
        if cursor.eat(';') {
            return Ok(());
        }
        let at_end = cursor.peek(0).is_none() || cursor.is(0, '}');
        if !(at_end || cursor.is(0, '#') || self.at_declaration(cursor)) {
            return Err(cursor.unexpected(&format!("`;` at the end of {what}")));
        }
        self.reader.diagnostics.push(missing_semicolon(cursor, what));
        Ok(())
    }

    fn at_declaration(&self, cursor: &Cursor) -> bool {
        let Some(name) = cursor.peek_name(0) else { return false };
        if self.reserved.contains(&name) {
            let named = cursor.peek_name(1).is_some();
            let shaped = match name {
                "token" | "skip" => named && (cursor.is(2, '=') || cursor.is(2, ';')),
                "start" => named && (cursor.is(2, ',') || cursor.is(2, ';')),
                "mode" => named && cursor.is(2, '{'),
                _ => cursor.is_text(1),
            };
            if shaped {
                return true;
            }
        }
        let mut ahead = 1;
        if cursor.is(ahead, '<') {
            ahead += 1;
            while cursor.peek_name(ahead).is_some() || cursor.is(ahead, ',') {
                ahead += 1;
            }
            ahead += usize::from(cursor.is(ahead, '>'));
        }
        cursor.is(ahead, ':') && !cursor.is(ahead + 1, ':')
    }

    fn skip_declaration(&self, cursor: &mut Cursor) {
        let closes_mode = |cursor: &Cursor| self.mode.is_some() && cursor.is(0, '}');
        while cursor.peek(0).is_some() && !closes_mode(cursor) && !cursor.eat(';') {
            cursor.at += 1;
        }
    }
}

fn missing_semicolon(cursor: &Cursor, what: &str) -> Diagnostic {
    Diagnostic::error(cursor.previous_span(), format!("missing `;` at the end of {what}"))
}

/// Passes over a pair of brackets and all between them, if one opens here.
fn skip_brackets(cursor: &mut Cursor) {
    let mut depth = 0;
    while let Some(kind) = cursor.peek(0) {
        match kind {
            LexemeKind::Punct('(' | '[') => depth += 1,
            _ if depth == 0 => return,
            LexemeKind::Punct(')' | ']') => depth -= 1,
            _ => {}
        }
        cursor.at += 1;
        if depth == 0 {
            return;
        }
    }
}
