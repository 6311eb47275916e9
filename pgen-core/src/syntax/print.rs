//! Writes rules and tokens back as text, for an editor to show. Actions are cut short.

use std::fmt::{self, Display, Formatter};

use super::{
    Alternative, Associativity, Bounds, Expr, ExprKind, Name, Pattern, Repeat, Rule,
    TokenDeclaration,
};

impl Display for Rule {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str(&self.name.text)?;
        if !self.parameters.is_empty() {
            let parameters: Vec<_> = self.parameters.iter().map(|it| &*it.text).collect();
            write!(out, "<{}>", parameters.join(", "))?;
        }
        self.value_type.iter().try_for_each(|written| write!(out, " -> {}", written.text))?;
        out.write_str(":")?;
        let lead = if self.alternatives.len() > 1 { "\n    | " } else { " " };
        self.alternatives.iter().try_for_each(|alternative| write!(out, "{lead}{alternative}"))?;
        out.write_str(";")
    }
}

impl Display for Alternative {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Alternative { attributes, body, kind, action } = self;
        attributes.same_level.iter().try_for_each(|_| out.write_str("#[same_level] "))?;
        match attributes.associativity {
            Some((Associativity::Right, _)) => out.write_str("#[right] ")?,
            Some((Associativity::None, _)) => out.write_str("#[nonassoc] ")?,
            _ => {}
        }
        attributes.function.iter().try_for_each(|path| write!(out, "#[when({})] ", path.text))?;
        write!(out, "{}", Within(body, Binding::Sequence))?;
        if kind.is_some() || action.is_some() {
            out.write_str(" =>")?;
        }
        kind.iter().try_for_each(|kind| write!(out, " {}", kind.text))?;
        action.iter().try_for_each(|_| out.write_str(" { … }"))
    }
}

impl Display for TokenDeclaration {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "{} {}", if self.skip { "skip" } else { "token" }, self.name.text)?;
        match &self.pattern {
            None => out.write_str(";"),
            Some(Pattern { text, exact: true }) => write!(out, " = {:?};", text.text),
            Some(Pattern { text, .. }) => write!(out, " = {};", raw(&text.text)),
        }
    }
}

impl Display for Bounds {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let (least, lazy) = (self.least, if self.is_lazy { "?" } else { "" });
        match self.most {
            Some(most) if most == least => write!(out, "{{{least}}}{lazy}"),
            Some(most) => write!(out, "{{{least},{most}}}{lazy}"),
            None => write!(out, "{{{least},}}{lazy}"),
        }
    }
}

/// A pattern as a grammar would have it.
pub(crate) fn raw(pattern: &str) -> String {
    let mut hashes = String::new();
    while pattern.contains(&format!("\"{hashes}")) {
        hashes.push('#');
    }
    format!("r{hashes}\"{pattern}\"{hashes}")
}

/// From the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Choice,
    Sequence,
    Labelled,
    Test,
    Atom,
}

/// An expression where only what binds at least this tightly needs no brackets.
struct Within<'a>(&'a Expr, Binding);

impl Display for Within<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Within(expr, least) = *self;
        let own = match expr.kind {
            ExprKind::Choice(_) => Binding::Choice,
            ExprKind::Sequence(_) => Binding::Sequence,
            ExprKind::Labelled(..) => Binding::Labelled,
            ExprKind::Ahead { .. }
            | ExprKind::Trivia { negated: true, .. }
            | ExprKind::Flag { negated: true, .. } => Binding::Test,
            _ => Binding::Atom,
        };
        if own < least {
            return write!(out, "({})", Within(expr, own));
        }
        let joined = |binding, separator| {
            let parts = expr.parts().iter().map(|part| Within(part, binding).to_string());
            parts.collect::<Vec<_>>().join(separator)
        };
        let inner = || joined(Binding::Atom, "");
        match &expr.kind {
            ExprKind::Reference(name, arguments) if arguments.is_empty() => {
                out.write_str(&name.text)
            }
            ExprKind::Reference(name, _) => {
                write!(out, "{}<{}>", name.text, joined(Binding::Choice, ", "))
            }
            ExprKind::Text(text) => write!(out, "{text:?}"),
            ExprKind::Labelled(label, _) => write!(out, "{}={}", label.text, inner()),
            ExprKind::Sequence(_) => out.write_str(&joined(Binding::Labelled, " ")),
            ExprKind::Choice(_) => out.write_str(&joined(Binding::Sequence, " | ")),
            // `[a]` has a place of its own, which starts before that of `a`.
            ExprKind::Repeat(part, Repeat::Optional) if expr.span.start < part.span.start => {
                write!(out, "[{}]", joined(Binding::Choice, ""))
            }
            // Without brackets, `(a*)?` would read as lazy.
            ExprKind::Repeat(part, Repeat::Optional)
                if matches!(part.kind, ExprKind::Repeat(..) | ExprKind::Counted(..)) =>
            {
                write!(out, "({})?", inner())
            }
            ExprKind::Repeat(_, repeat) => write!(out, "{}{}", inner(), repeat.sign()),
            ExprKind::Lazy(_, repeat) => write!(out, "{}{}?", inner(), repeat.sign()),
            ExprKind::Counted(_, bounds) => write!(out, "{}{bounds}", inner()),
            ExprKind::Flagged(_, flags) => {
                let signed = |(name, is_set): &(Name, bool)| {
                    format!("{}{}", if *is_set { '+' } else { '-' }, name.text)
                };
                let (inner, flags) = (inner(), Vec::from_iter(flags.iter().map(signed)).join(", "));
                match inner.strip_suffix('>') {
                    Some(open) => write!(out, "{open}, {flags}>"),
                    None => write!(out, "{inner}<{flags}>"),
                }
            }
            ExprKind::Flag { negated, name } => {
                write!(out, "{}@{}", if *negated { "!" } else { "" }, name.text)
            }
            ExprKind::Any => out.write_str("."),
            ExprKind::Ahead { negated, .. } => {
                write!(out, "{}{}", if *negated { '!' } else { '&' }, inner())
            }
            ExprKind::Trivia { negated, newline } => {
                let not = if *negated { "!" } else { "" };
                write!(out, "{not}@{}", if *newline { "newline" } else { "space" })
            }
        }
    }
}
