//! Reads the EBNF on the right of a rule, in either format.

use super::cursor::{Cursor, Parsed};
use super::{Bounds, Expr, ExprKind, LexemeKind, Repeat};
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
                if matches!(
                    item.kind,
                    ExprKind::Ahead { .. } | ExprKind::Trivia { .. } | ExprKind::Flag { .. }
                ) && !item.is_at("trivia") =>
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
            ExprKind::Flag { negated: false, name } => ExprKind::Flag { negated, name },
            _ => ExprKind::Ahead { negated, inner: Box::new(inner) },
        };
        Ok(Expr { kind, span: start.to(cursor.previous_span()) })
    }

    /// `atom*`.
    fn repeated(self, cursor: &mut Cursor, mut depth: usize) -> Parsed<Expr> {
        let mut item = self.atom(cursor, depth)?;
        loop {
            let start = item.span;
            let kind = if let Some(repeat) = repeat(cursor) {
                let kind = if cursor.eat('?') { ExprKind::Lazy } else { ExprKind::Repeat };
                kind(Box::new(item), repeat)
            } else if self.inline && cursor.is(0, '{') && cursor.peek_number(1).is_some() {
                ExprKind::Counted(Box::new(item), bounds(cursor)?)
            } else {
                return Ok(item);
            };
            depth = deeper(cursor, depth)?;
            item = Expr { kind, span: start.to(cursor.previous_span()) };
        }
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
            after_at(cursor)?
        } else if cursor.is_text(0) {
            refuse_range(cursor)?;
            ExprKind::Text(cursor.text("quoted text")?.text)
        } else {
            self.reference(cursor, depth)?
        };
        Ok(Expr { kind, span: start.to(cursor.previous_span()) })
    }

    /// `name`, `name<argument, +flag, -flag>`.
    fn reference(self, cursor: &mut Cursor, depth: usize) -> Parsed<ExprKind> {
        let name = cursor.name("a name, quoted text, `(` or `[`")?;
        let (start, mut arguments, mut flags) = (name.span, Vec::new(), Vec::new());
        if self.inline && cursor.eat('<') {
            let depth = deeper(cursor, depth)?;
            if !cursor.is(0, '>') {
                cursor.list('>', |cursor| {
                    match ['+', '-'].into_iter().find(|&sign| cursor.eat(sign)) {
                        Some(sign) => flags.push((cursor.name("a flag")?, sign == '+')),
                        None => arguments.push(self.choice(cursor, depth)?),
                    }
                    Ok(())
                })?;
            }
            cursor.expect('>')?;
        }
        let (kind, span) = (ExprKind::Reference(name, arguments), start.to(cursor.previous_span()));
        Ok(if flags.is_empty() {
            kind
        } else {
            ExprKind::Flagged(Box::new(Expr { kind, span }), flags)
        })
    }
}

/// What follows `@`.
fn after_at(cursor: &mut Cursor) -> Parsed<ExprKind> {
    let name = cursor.name("`newline`, `space` or a flag after `@`")?;
    Ok(match &*name.text {
        "newline" | "space" => ExprKind::Trivia { negated: false, newline: name.text == "newline" },
        _ => ExprKind::Flag { negated: false, name },
    })
}

/// `{3}`, `{0,2}`, `{2,}`, where the first number is known to be there.
fn bounds(cursor: &mut Cursor) -> Parsed<Bounds> {
    let (start, least) = (cursor.span(), cursor.peek_number(1).unwrap_or(0));
    cursor.at += 2;
    let mut most = Some(least);
    if cursor.eat(',') {
        most = cursor.peek_number(0);
        cursor.at += usize::from(most.is_some());
    }
    if !cursor.eat('}') {
        let help = "a count is `{3}`, `{0,2}` or `{2,}`, and an action stands after `=>`";
        return Err(cursor.unexpected("`}`").help(help));
    } else if most.is_some_and(|most| most < least.max(1)) {
        let message = "the greatest count must be at least 1, and no less than the least";
        return Err(Diagnostic::error(start.to(cursor.previous_span()), message));
    }
    Ok(Bounds { least, most, is_lazy: cursor.eat('?') })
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
