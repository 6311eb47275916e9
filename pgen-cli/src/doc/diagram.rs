//! A rule's railroad diagram. The `railroad` crate escapes all text in it.

use std::collections::BTreeMap;

use pgen_core::syntax::{Alternative, Associativity, Expr, ExprKind, Name, Repeat, Rule};
use railroad::{
    Choice, Comment, Diagram, Empty, LabeledBox, Link, Node, NonTerminal, Optional, Sequence,
    SimpleEnd, SimpleStart, Stack, Terminal,
};

/// In pixels. A longer sequence goes on in another row.
const ROW_WIDTH: i64 = 760;

type Part = Box<dyn Node>;

/// Where on the page each declared name is explained.
pub type Anchors<'a> = BTreeMap<&'a str, Anchor>;

pub struct Anchor {
    pub id: String,
    pub is_rule: bool,
}

pub fn svg(rule: &Rule, anchors: &Anchors<'_>) -> String {
    let painter = Painter { anchors, parameters: &rule.parameters };
    let body = choice(rule.alternatives.iter().map(|it| painter.alternative(it)).collect());
    let parts: Vec<Part> = vec![Box::new(SimpleStart), body, Box::new(SimpleEnd)];
    let mut diagram = Diagram::new(Sequence::new(parts));
    // With only a `viewBox`, a browser would stretch it to the width of the page.
    let size = diagram.compute_geometry();
    diagram.attr("width".to_owned()).or_insert(size.width.to_string());
    diagram.attr("height".to_owned()).or_insert(size.height.to_string());
    diagram.to_string()
}

struct Painter<'a> {
    anchors: &'a Anchors<'a>,
    parameters: &'a [Name],
}

impl Painter<'_> {
    fn alternative(&self, Alternative { attributes, body, kind, .. }: &Alternative) -> Part {
        let associativity = attributes.associativity.and_then(|(it, _)| match it {
            Associativity::Left => None,
            Associativity::Right => Some("#[right]".to_owned()),
            Associativity::None => Some("#[nonassoc]".to_owned()),
        });
        let guard = attributes.function.as_ref().map(|path| format!("#[when({})]", path.text));
        let same_level = attributes.same_level.map(|_| "#[same_level]".to_owned());
        let mut parts: Vec<_> =
            same_level.into_iter().chain(associativity).chain(guard).map(comment).collect();
        match &body.kind {
            ExprKind::Sequence(items) => parts.extend(items.iter().map(|it| self.expr(it))),
            _ => parts.push(self.expr(body)),
        }
        parts.extend(kind.iter().map(|kind| comment(format!("=> {}", kind.text))));
        sequence(parts)
    }

    fn expr(&self, expr: &Expr) -> Part {
        let all = |items: &[Expr]| items.iter().map(|it| self.expr(it)).collect();
        match &expr.kind {
            ExprKind::Text(text) => Box::new(Terminal::new(format!("{text:?}"))),
            ExprKind::Reference(name, arguments) if arguments.is_empty() => self.name(&name.text),
            ExprKind::Reference(name, arguments) => {
                let mut parts = vec![self.name(&name.text)];
                for (index, argument) in arguments.iter().enumerate() {
                    let before = if index == 0 { "of" } else { "and" };
                    parts.extend([comment(before.to_owned()), self.expr(argument)]);
                }
                Box::new(LabeledBox::new(sequence(parts), comment("template".to_owned())))
            }
            ExprKind::Labelled(label, inner) => {
                Box::new(LabeledBox::new(self.expr(inner), comment(label.text.clone())))
            }
            ExprKind::Any => Box::new(Terminal::new("any token".to_owned())),
            ExprKind::Ahead { negated, inner } => {
                let caption = if *negated { "only if not before" } else { "only if before" };
                Box::new(LabeledBox::new(self.expr(inner), comment(caption.to_owned())))
            }
            ExprKind::Trivia { negated, newline } => {
                let not = if *negated { "!" } else { "" };
                comment(format!("{not}@{}", if *newline { "newline" } else { "space" }))
            }
            ExprKind::Flag { negated, name } => {
                comment(format!("{}@{}", if *negated { "!" } else { "" }, name.text))
            }
            ExprKind::Flagged(inner, flags) => {
                let signed =
                    flags.iter().map(|it| format!("{}{}", if it.1 { '+' } else { '-' }, it.0.text));
                Box::new(LabeledBox::new(
                    self.expr(inner),
                    comment(Vec::from_iter(signed).join(", ")),
                ))
            }
            ExprKind::Counted(inner, bounds) => {
                let repeat = railroad::Repeat::new(self.expr(inner), comment(bounds.to_string()));
                if bounds.least == 0 { Box::new(Optional::new(repeat)) } else { Box::new(repeat) }
            }
            ExprKind::Sequence(items) => sequence(all(items)),
            ExprKind::Choice(items) => choice(all(items)),
            ExprKind::Repeat(inner, repeat) | ExprKind::Lazy(inner, repeat) => {
                let inner = self.expr(inner);
                match repeat {
                    Repeat::Optional => Box::new(Optional::new(inner)),
                    Repeat::AtLeastOnce => Box::new(railroad::Repeat::new(inner, Empty)),
                    Repeat::Any => Box::new(Optional::new(railroad::Repeat::new(inner, Empty))),
                }
            }
        }
    }

    fn name(&self, name: &str) -> Part {
        if self.parameters.iter().any(|parameter| parameter.text == name) {
            return Box::new(NonTerminal::new(format!("‹{name}›")));
        }
        let Some(Anchor { id, is_rule }) = self.anchors.get(name) else {
            return Box::new(Terminal::new(name.to_owned()));
        };
        let shape: Part = match is_rule {
            true => Box::new(NonTerminal::new(name.to_owned())),
            false => Box::new(Terminal::new(name.to_owned())),
        };
        Box::new(Link::new(shape, format!("#{id}")))
    }
}

fn comment(text: String) -> Part {
    Box::new(Comment::new(text))
}

fn choice(mut parts: Vec<Part>) -> Part {
    if parts.len() == 1 { parts.remove(0) } else { Box::new(Choice::new(parts)) }
}

fn sequence(parts: Vec<Part>) -> Part {
    let (mut rows, mut row, mut used) = (Vec::new(), Vec::new(), 0);
    for part in parts {
        let width = part.compute_geometry().width + 10;
        if used > 0 && used + width > ROW_WIDTH {
            rows.push(Sequence::new(std::mem::take(&mut row)));
            used = 0;
        }
        used += width;
        row.push(part);
    }
    if row.is_empty() {
        return Box::new(Empty);
    }
    rows.push(Sequence::new(row));
    if rows.len() == 1 { Box::new(rows.remove(0)) } else { Box::new(Stack::new(rows)) }
}
