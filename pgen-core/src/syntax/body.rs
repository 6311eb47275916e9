//! Reads the EBNF on the right of a rule, in either format.

use super::cursor::{Cursor, Parsed};
use super::{Expr, ExprKind, LexemeKind, Repeat};
use crate::diagnostic::Diagnostic;
use crate::limits;

/// What the formats disagree on.
#[derive(Clone, Copy)]
pub struct Body<'a> {
    /// Whether the next declaration starts at the cursor, which means that a `;` was forgotten.
    pub at_declaration: &'a dyn Fn(&Cursor) -> bool,
    /// Whether there are labels, templates, tests, `.` and empty alternatives.
    pub inline: bool,
}

impl Body<'_> {
    /// `a b c`, inside `depth` brackets.
    pub fn sequence(self, cursor: &mut Cursor, depth: usize) -> Parsed<Expr> {
        let start = cursor.span();
        let mut items = Vec::new();
        while self.at_item(cursor) {
            items.push(self.item(cursor, depth)?);
        }
        if items.is_empty() && !self.inline {
            return Err(cursor.unexpected("a name, quoted text, `(` or `[`"));
        }
        if items.len() == 1 {
            return Ok(items.remove(0));
        }
        Ok(Expr { kind: ExprKind::Sequence(items), span: start.to(cursor.previous_span()) })
    }

    fn at_item(self, cursor: &Cursor) -> bool {
        use LexemeKind::*;
        match cursor.peek(0) {
            Some(Name(_)) => !(self.at_declaration)(cursor),
            Some(Text(_) | Raw(_) | Invalid(_) | Punct('(' | '[')) => true,
            Some(Punct('!' | '&' | '@' | '.')) => self.inline,
            _ => false,
        }
    }

    /// `a | b`, below the top level.
    fn choice(self, cursor: &mut Cursor, depth: usize) -> Parsed<Expr> {
        let start = cursor.span();
        cursor.eat('|');
        let mut choices = Vec::new();
        loop {
            if cursor.is(0, '#') {
                let message = "attributes and doc comments belong before a top-level alternative";
                return Err(Diagnostic::error(cursor.span(), message));
            }
            choices.push(self.sequence(cursor, depth)?);
            if cursor.is(0, '=') && cursor.is(1, '>') {
                let message =
                    "`=>`, with a kind or an action, can only end a top-level alternative";
                return Err(Diagnostic::error(cursor.span(), message));
            }
            if !cursor.eat('|') {
                break;
            }
        }
        if choices.len() == 1 {
            return Ok(choices.remove(0));
        }
        Ok(Expr { kind: ExprKind::Choice(choices), span: start.to(cursor.previous_span()) })
    }

    /// `label=atom*`.
    fn item(self, cursor: &mut Cursor, depth: usize) -> Parsed<Expr> {
        let mut label = None;
        if self.inline && cursor.peek_name(0).is_some() && cursor.is(1, '=') && !cursor.is(2, '>') {
            label = Some(cursor.name("a label")?);
            cursor.at += 1;
        }
        let is_ahead = self.inline && (cursor.is(0, '!') || cursor.is(0, '&'));
        let item =
            if is_ahead { self.ahead(cursor, depth)? } else { self.repeated(cursor, depth)? };
        Ok(match label {
            Some(label)
                if matches!(item.kind, ExprKind::Ahead { .. } | ExprKind::Trivia { .. }) =>
            {
                let message = "a test takes nothing, so it cannot have a label";
                return Err(Diagnostic::error(label.span, message));
            }
            Some(label) => {
                let span = label.span.to(item.span);
                Expr { kind: ExprKind::Labelled(label, Box::new(item)), span }
            }
            None => item,
        })
    }

    /// `!atom`, `&atom`.
    fn ahead(self, cursor: &mut Cursor, depth: usize) -> Parsed<Expr> {
        let (start, negated) = (cursor.span(), cursor.is(0, '!'));
        cursor.at += 1;
        let inner = self.repeated(cursor, deeper(cursor, depth)?)?;
        let kind = match inner.kind {
            ExprKind::Trivia { negated: false, newline } => ExprKind::Trivia { negated, newline },
            _ => ExprKind::Ahead { negated, inner: Box::new(inner) },
        };
        Ok(Expr { kind, span: start.to(cursor.previous_span()) })
    }

    /// `atom*`.
    fn repeated(self, cursor: &mut Cursor, mut depth: usize) -> Parsed<Expr> {
        let mut item = self.atom(cursor, depth)?;
        while let Some(repeat) = repeat(cursor) {
            depth = deeper(cursor, depth)?;
            let kind = if cursor.eat('?') { ExprKind::Lazy } else { ExprKind::Repeat };
            let span = item.span.to(cursor.previous_span());
            item = Expr { kind: kind(Box::new(item), repeat), span };
        }
        Ok(item)
    }

    fn atom(self, cursor: &mut Cursor, depth: usize) -> Parsed<Expr> {
        let start = cursor.span();
        let kind = if cursor.eat('(') {
            let inner = self.choice(cursor, deeper(cursor, depth)?)?;
            cursor.expect(')')?;
            inner.kind
        } else if cursor.eat('[') {
            let inner = self.choice(cursor, deeper(cursor, depth)?)?;
            cursor.expect(']')?;
            ExprKind::Repeat(Box::new(inner), Repeat::Optional)
        } else if let Some(LexemeKind::Raw(_)) = cursor.peek(0) {
            let error = Diagnostic::error(start, "a pattern cannot stand in a rule");
            return Err(error.help(r#"declare it, as in `token NAME = r"…";`, and use its name"#));
        } else if self.inline && cursor.eat('.') {
            ExprKind::Any
        } else if self.inline && cursor.eat('@') {
            trivia(cursor)?
        } else if cursor.is_text(0) {
            refuse_range(cursor)?;
            ExprKind::Text(cursor.text("quoted text")?.text)
        } else {
            let name = cursor.name("a name, quoted text, `(` or `[`")?;
            let mut arguments = Vec::new();
            if self.inline && cursor.eat('<') {
                let depth = deeper(cursor, depth)?;
                if !cursor.is(0, '>') {
                    arguments = cursor.list('>', |cursor| self.choice(cursor, depth))?;
                }
                cursor.expect('>')?;
            }
            ExprKind::Reference(name, arguments)
        };
        Ok(Expr { kind, span: start.to(cursor.previous_span()) })
    }
}

/// What follows `@`.
fn trivia(cursor: &mut Cursor) -> Parsed<ExprKind> {
    let Some(name @ ("newline" | "space")) = cursor.peek_name(0) else {
        return Err(cursor.unexpected("`newline` or `space` after `@`"));
    };
    cursor.at += 1;
    Ok(ExprKind::Trivia { negated: false, newline: name == "newline" })
}

/// `'a'..'z'` is a range in other notations. Here it would be four tokens, which nobody means.
fn refuse_range(cursor: &Cursor) -> Parsed<()> {
    let is_letter = |ahead| match cursor.peek(ahead) {
        Some(LexemeKind::Text(text)) => {
            text.chars().count() == 1 && !text.starts_with(|it: char| it.is_ascii_punctuation())
        }
        _ => false,
    };
    if is_letter(0) && cursor.is(1, '.') && cursor.is(2, '.') && (is_letter(3) || cursor.is(3, '='))
    {
        let error =
            Diagnostic::error(cursor.span(), "a range of characters cannot stand in a rule");
        return Err(error.help(r#"declare it, as in `token NAME = r"[a-z]";`, and use its name"#));
    }
    Ok(())
}

fn repeat(cursor: &mut Cursor) -> Option<Repeat> {
    [Repeat::Optional, Repeat::Any, Repeat::AtLeastOnce]
        .into_iter()
        .find(|it| cursor.eat(it.sign()))
}

fn deeper(cursor: &Cursor, depth: usize) -> Parsed<usize> {
    if depth < limits::NESTING {
        return Ok(depth + 1);
    }
    let message = format!("this is nested more than {} levels deep", limits::NESTING);
    Err(Diagnostic::error(cursor.previous_span(), message).help("move a part to its own rule"))
}
