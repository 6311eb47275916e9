//! Reads the declarations of the inline syntax.

mod rule;

use std::path::Path;

use super::attributes::{Target, Unplaced};
use super::cursor::{Cursor, Parsed};
use super::lints::Levels;
use super::rust::read_type;
use super::{Fragment, Lexeme, LexemeKind, Name, Pattern, Reader, TokenDeclaration};
use crate::diagnostic::Diagnostic;
use crate::source::{Host, Span};
use rule::at_rule_head;

const KEYWORDS: [&str; 11] = [
    "token", "skip", "fragment", "start", "include", "indent", "soft", "mode", "context", "flag",
    "state",
];

/// Adds the declarations in `lexemes` to the reader's grammar.
pub fn read(
    reader: &mut Reader,
    host: &dyn Host,
    lexemes: &[Lexeme],
    folder: &Path,
    has_module: bool,
) {
    let is_defined = |keyword: &str| {
        lexemes.windows(2).any(|pair| match (&pair[0].kind, &pair[1].kind) {
            (LexemeKind::Name(name), LexemeKind::Punct(':' | '=' | ',' | '>' | '-')) => {
                name == keyword
            }
            _ => false,
        })
    };
    let reserved = KEYWORDS.into_iter().filter(|keyword| !is_defined(keyword)).collect();
    let mut declarations = Declarations { reader, host, folder, reserved, has_module, block: None };
    let cursor = &mut Cursor::new(lexemes);
    if has_module && !declarations.module(cursor) {
        let span = cursor.peek(0).map_or(declarations.reader.grammar.span, |_| cursor.span());
        let message = "a grammar starts with the name of its module, as in `pub mod lang;`";
        declarations.reader.diagnostics.error(span, message);
    }
    while cursor.peek(0).is_some() {
        let start = cursor.at;
        if let Err(error) = declarations.declaration(cursor) {
            declarations.reader.diagnostics.push(error);
            cursor.at = cursor.at.max(start + 1);
            declarations.skip_declaration(cursor);
        }
    }
    if let Some(ModeBlock { modes, .. }) = declarations.block {
        let mode = &modes[0];
        reader.diagnostics.error(mode.span, format!("mode `{}` has no closing `}}`", mode.text));
    }
}

struct Declarations<'a> {
    reader: &'a mut Reader,
    host: &'a dyn Host,
    folder: &'a Path,
    /// The keywords that name no rule, token or parameter, which can only start a declaration.
    reserved: Vec<&'static str>,
    /// Whether this is a macro's input rather than a file.
    has_module: bool,
    block: Option<ModeBlock>,
}

/// `mode a, b {`, until its `}`.
struct ModeBlock {
    modes: Vec<Name>,
    levels: Levels,
}

impl Declarations<'_> {
    /// `pub mod name;`. What stands before `mod` is Rust, which the macro passes on as it is.
    fn module(&mut self, cursor: &mut Cursor) -> bool {
        let start = cursor.at;
        skip_attributes(cursor);
        if cursor.peek_name(0) == Some("pub") {
            cursor.at += 1;
            skip_brackets(cursor);
        }
        if cursor.peek_name(0) != Some("mod") || cursor.peek_name(1).is_none() {
            cursor.at = start;
            return false;
        }
        let Reader { grammar, diagnostics, .. } = self.reader;
        cursor.at += 1;
        if self.has_module && grammar.module.is_none() {
            grammar.span = cursor.span();
            grammar.module = cursor.name("the module's name").ok();
            match super::rust::read_generics(cursor) {
                Ok(generics) => grammar.generics = generics,
                Err(error) => diagnostics.push(error),
            }
        } else {
            diagnostics.error(cursor.span(), "only the first item of `grammar!` names a module");
            cursor.at += 1;
        }
        if cursor.is(0, '{') {
            let message = "the grammar follows the `mod` line without braces: `pub mod lang;`";
            diagnostics.error(cursor.span(), message);
            cursor.at += 1;
            cursor.drop_last('}');
        } else if !cursor.eat(';') {
            diagnostics.push(missing_semicolon(cursor, "the module's name"));
        }
        true
    }

    fn declaration(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        // A `mod` line that comes too late has been reported, and still gives its name.
        if self.module(cursor) {
            return Ok(());
        }
        let diagnostics = &mut self.reader.diagnostics;
        if cursor.is(0, '#') && cursor.is(1, '!') && cursor.is(2, '[') {
            self.reader.attributes.read_one(cursor, diagnostics);
            return Ok(());
        }
        if let Some(block) = self.block.take_if(|_| cursor.eat('}')) {
            self.reader.apply(&block.levels, Some(block.modes[0].span.to(cursor.previous_span())));
            cursor.eat(';');
            return Ok(());
        }
        let (start, files) = (cursor.span(), self.reader.sources.len());
        let attributes = Unplaced::read(cursor, diagnostics);
        let levels = attributes.levels.clone();
        let result = self.after_attributes(cursor, attributes);
        self.reader.apply(&levels, Some(start.to(cursor.previous_span())));
        // What an `include` allows holds in all the files that it brings in.
        for source in files..self.reader.sources.len() {
            self.reader.apply(&levels, Some(Span { source, start: 0, end: usize::MAX }));
        }
        result
    }

    fn after_attributes(&mut self, cursor: &mut Cursor, attributes: Unplaced) -> Parsed<()> {
        let diagnostics = &mut self.reader.diagnostics;
        let name = cursor.name("a rule or a declaration")?;
        let is_rule = at_rule_head(cursor) || !KEYWORDS.contains(&&*name.text);
        if !is_rule && matches!(&*name.text, "token" | "skip") {
            return self.token(cursor, attributes, name.text == "skip");
        }
        if !is_rule && name.text == "fragment" {
            return self.fragment(cursor, attributes);
        }
        if self.block.is_some() {
            diagnostics.error(name.span, "a mode holds only `token` and `skip` declarations");
        }
        if is_rule {
            return self.rule(cursor, attributes, name);
        }
        let levels = attributes.levels.clone();
        attributes.place(Target::Other, diagnostics);
        let grammar = &mut self.reader.grammar;
        match &*name.text {
            "start" => {
                for (rule, mode) in cursor.list(';', start)? {
                    grammar.start_modes.extend(mode.map(|mode| [rule.clone(), mode]));
                    grammar.starts.push(rule);
                }
            }
            "flag" => grammar.flags.extend(cursor.list(';', |cursor| cursor.name("a name"))?),
            "state" => {
                let written = read_type(cursor, &|it| self.at_declaration(it))?;
                if let Some(first) = self.reader.grammar.state.replace(written) {
                    self.reader.diagnostics.push(only_one("state", name.span, first.span));
                }
            }
            "soft" => grammar.soft.extend(cursor.list(';', |cursor| cursor.text("a keyword"))?),
            "context" => {
                let name = cursor.name("the context's name")?;
                cursor.expect(':')?;
                let (span, written) =
                    (name.span, read_type(cursor, &|it| self.at_declaration(it))?);
                if let Some((first, _)) = self.reader.grammar.context.replace((name, written)) {
                    self.reader.diagnostics.push(only_one("context", span, first.span));
                }
            }
            "include" => self.reader.include(self.host, cursor, self.folder)?,
            "indent" => {
                let pairs = grammar.indent.get_or_insert_default();
                if cursor.is_text(0) {
                    pairs.extend(cursor.list(';', |cursor| {
                        Ok([cursor.text("an opening bracket")?, cursor.text("a closing bracket")?])
                    })?);
                }
            }
            _ => {
                let modes = cursor.list('{', |cursor| cursor.name("the mode's name"))?;
                match &modes[..] {
                    [only] => grammar.modes.push(only.clone()),
                    _ => self.reader.listed_modes.extend(modes.iter().cloned()),
                }
                cursor.expect('{')?;
                self.block = Some(ModeBlock { modes, levels });
                return Ok(());
            }
        }
        self.semicolon(cursor, &format!("`{}`", name.text))
    }

    fn token(&mut self, cursor: &mut Cursor, attributes: Unplaced, skip: bool) -> Parsed<()> {
        let name = cursor.name("the token's name");
        let name = name.inspect_err(|_| self.reader.grammar.incomplete = true)?;
        let attributes = attributes.place(Target::Token, &mut self.reader.diagnostics);
        let what = format!("token `{}`", name.text);
        let pattern = cursor.eat('=').then(|| pattern(cursor));
        // The name is declared even so, which keeps its uses from being errors too.
        let (pattern, result) = match pattern.transpose() {
            Ok(pattern) => (pattern, self.semicolon(cursor, &what)),
            Err(error) => (None, Err(error)),
        };
        let modes = match &self.block {
            Some(block) => block.modes.iter().cloned().map(Some).collect(),
            None => vec![None],
        };
        self.reader.grammar.tokens.extend(modes.into_iter().map(|mode| {
            let (name, attributes, pattern) = (name.clone(), attributes.clone(), pattern.clone());
            TokenDeclaration { name, attributes, skip, mode, pattern }
        }));
        result
    }

    fn fragment(&mut self, cursor: &mut Cursor, attributes: Unplaced) -> Parsed<()> {
        let docs = attributes.place(Target::Other, &mut self.reader.diagnostics).docs;
        let fragment = cursor.name("the fragment's name").and_then(|name| {
            cursor.expect('=')?;
            Ok(Fragment { name, docs, pattern: pattern(cursor)? })
        });
        let fragment = fragment.inspect_err(|_| self.reader.grammar.incomplete = true)?;
        let what = format!("fragment `{}`", fragment.name.text);
        self.reader.grammar.fragments.push(fragment);
        self.semicolon(cursor, &what)
    }

    /// A forgotten `;` is reported, but costs nothing else.
    fn semicolon(&mut self, cursor: &mut Cursor, what: &str) -> Parsed<()> {
        if cursor.eat(';') {
            return Ok(());
        }
        let at_end = cursor.peek(0).is_none() || cursor.is(0, '}');
        let at_attribute = cursor.is(0, '#') && (cursor.is(1, '[') || cursor.is(1, '!'));
        let at_keyword = cursor.peek_name(0).is_some_and(|name| KEYWORDS.contains(&name));
        if !(at_end || at_attribute || at_keyword || self.at_declaration(cursor)) {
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
                // With exact text it could be a rule from another file, and then a label.
                "fragment" => named && matches!(cursor.peek(3), Some(LexemeKind::Raw(_))),
                "mode" => {
                    let mut last = 1;
                    while cursor.is(last + 1, ',') {
                        last += 2;
                    }
                    named && cursor.is(last + 1, '{')
                }
                "include" => cursor.is_text(1) || (named && cursor.is(2, '!')),
                // Either may be a rule from another file.
                "flag" | "state" => false,
                "context" => named && cursor.is(2, ':'),
                "indent" => cursor.is_text(1) || cursor.is(1, ';'),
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
        (cursor.is(ahead, ':') && !cursor.is(ahead + 1, ':')) || cursor.is_pair(ahead, ['-', '>'])
    }

    /// Goes to the next declaration, even if this one has lost its `;` as well.
    fn skip_declaration(&self, cursor: &mut Cursor) {
        let closes_mode = |cursor: &Cursor| self.block.is_some() && cursor.is(0, '}');
        while cursor.peek(0).is_some() && !closes_mode(cursor) && !cursor.eat(';') {
            let start = cursor.at;
            skip_attributes(cursor);
            if self.at_declaration(cursor) {
                cursor.at = start;
                return;
            }
            cursor.at = cursor.at.max(start + 1);
        }
    }
}

/// `rule`, `rule in mode`.
fn start(cursor: &mut Cursor) -> Parsed<(Name, Option<Name>)> {
    let rule = cursor.name("a rule")?;
    let has_mode = cursor.peek_name(0) == Some("in") && cursor.peek_name(1).is_some();
    cursor.at += usize::from(has_mode);
    Ok((rule, has_mode.then(|| cursor.name("a mode")).transpose()?))
}

fn only_one(what: &str, second: Span, first: Span) -> Diagnostic {
    let error = Diagnostic::error(second, format!("a grammar has only one {what}"));
    error.label(first, "the first is here").help("make them fields of one struct")
}

fn pattern(cursor: &mut Cursor) -> Parsed<Pattern> {
    let exact = !matches!(cursor.peek(0), Some(LexemeKind::Raw(_)));
    let text = cursor.string(r#"a pattern, r"…", or exact text, "…""#)?;
    Ok(Pattern { text, exact })
}

fn missing_semicolon(cursor: &Cursor, what: &str) -> Diagnostic {
    Diagnostic::error(cursor.previous_span(), format!("missing `;` at the end of {what}"))
}

fn skip_attributes(cursor: &mut Cursor) {
    while cursor.is(0, '#') && cursor.is(1, '[') {
        cursor.at += 1;
        skip_brackets(cursor);
    }
}

/// Passes over a pair of brackets and all between them, if one opens here.
fn skip_brackets(cursor: &mut Cursor) {
    let mut depth = 0;
    while let Some(kind) = cursor.peek(0) {
        match kind {
            LexemeKind::Punct('(' | '[') => depth += 1,
            // In a file a bracket may never be closed.
            LexemeKind::Punct(';') => return,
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
