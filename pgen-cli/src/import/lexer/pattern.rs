//! What a lexer rule matches, as a regular expression that may refer to other rules.

use std::collections::HashMap;

use crate::import::syntax::{Member, Repeat};

#[derive(Clone, PartialEq)]
pub enum Pattern {
    Text(String),
    Set {
        members: Vec<Member>,
        is_negated: bool,
    },
    /// `EOF`.
    End,
    Rule(String),
    Sequence(Vec<Pattern>),
    Choice(Vec<Pattern>),
    Repeat {
        inner: Box<Pattern>,
        repeat: Repeat,
        is_lazy: bool,
    },
    /// A part with a `caseInsensitive` of its own.
    Cased {
        inner: Box<Pattern>,
        ignore_case: bool,
    },
}

/// The patterns of the rules, by their names.
pub type Table = HashMap<String, Pattern>;

impl Pattern {
    pub const ANY: Pattern = Pattern::Set { members: Vec::new(), is_negated: true };
    /// Matches the empty text.
    pub const EMPTY: Pattern = Pattern::Sequence(Vec::new());
    /// Matches no text at all.
    pub const NEVER: Pattern = Pattern::Choice(Vec::new());

    pub fn sequence(parts: impl IntoIterator<Item = Pattern>) -> Pattern {
        let mut flat = Vec::new();
        for part in parts {
            match (flat.last_mut(), part) {
                (_, part) if part == Pattern::NEVER => return part,
                (_, Pattern::Sequence(parts)) => flat.extend(parts),
                (Some(Pattern::Text(text)), Pattern::Text(more)) => *text += &more,
                (_, part) => flat.push(part),
            }
        }
        if flat.len() == 1 { flat.remove(0) } else { Pattern::Sequence(flat) }
    }

    /// Neighbours that are one character each become a set.
    pub fn choice(parts: impl IntoIterator<Item = Pattern>) -> Pattern {
        let mut flat: Vec<Pattern> = Vec::new();
        for part in parts {
            match (flat.last_mut(), part.members(), part) {
                (_, _, Pattern::Choice(parts)) => flat.extend(parts),
                (Some(Pattern::Set { members, is_negated: false }), Some(more), _) => {
                    members.extend(more);
                }
                (Some(last), Some(more), _) if last.members().is_some() => {
                    let members = last.members().into_iter().flatten().chain(more).collect();
                    *last = Pattern::Set { members, is_negated: false };
                }
                (_, _, part) => flat.push(part),
            }
        }
        if flat.len() == 1 { flat.remove(0) } else { Pattern::Choice(flat) }
    }

    pub fn repeated(self, repeat: Repeat, is_lazy: bool) -> Pattern {
        if self == Pattern::NEVER && repeat == Repeat::AtLeastOnce {
            self
        } else if self == Pattern::NEVER || self == Pattern::EMPTY {
            Pattern::EMPTY
        } else {
            Pattern::Repeat { inner: Box::new(self), repeat, is_lazy }
        }
    }

    /// Its characters, if it is one character or a set without `~`.
    pub fn members(&self) -> Option<Vec<Member>> {
        match self {
            Pattern::Set { members, is_negated: false } => Some(members.clone()),
            Pattern::Text(text) => text.parse().ok().map(|only| vec![Member::Range(only, only)]),
            _ => None,
        }
    }

    pub fn parts(&self) -> &[Pattern] {
        match self {
            Pattern::Sequence(parts) | Pattern::Choice(parts) => parts,
            Pattern::Repeat { inner, .. } | Pattern::Cased { inner, .. } => {
                std::slice::from_ref(inner)
            }
            _ => &[],
        }
    }

    /// The same, with each of its parts changed.
    pub fn map(&self, mut change: impl FnMut(&Pattern) -> Pattern) -> Pattern {
        match *self {
            Pattern::Sequence(ref parts) => Pattern::sequence(parts.iter().map(change)),
            Pattern::Choice(ref parts) => Pattern::choice(parts.iter().map(change)),
            Pattern::Repeat { ref inner, repeat, is_lazy } => {
                change(inner).repeated(repeat, is_lazy)
            }
            Pattern::Cased { ref inner, ignore_case } => match change(inner) {
                inner if inner == Pattern::NEVER => inner,
                inner => Pattern::Cased { inner: Box::new(inner), ignore_case },
            },
            _ => self.clone(),
        }
    }

    /// The same, with something else for each rule that it names.
    pub fn replace_rules(&self, with: &impl Fn(&str) -> Pattern) -> Pattern {
        match self {
            Pattern::Rule(name) => with(name),
            _ => self.map(|part| part.replace_rules(with)),
        }
    }

    /// The rules that it names, each as often as it does.
    pub fn rules(&self) -> Vec<&str> {
        match self {
            Pattern::Rule(name) => vec![name],
            _ => self.parts().iter().flat_map(Pattern::rules).collect(),
        }
    }
}

/// These look into the rules that a pattern names, so `table` must be free of recursion.
impl Pattern {
    /// What it comes to, if it only names another rule.
    pub fn resolved<'a>(&'a self, table: &'a Table) -> &'a Pattern {
        match self {
            Pattern::Rule(name) => table[name].resolved(table),
            _ => self,
        }
    }

    /// Whether `test` holds for it or for anything in it.
    pub fn has(&self, table: &Table, test: &impl Fn(&Pattern) -> bool) -> bool {
        let this = self.resolved(table);
        test(this) || this.parts().iter().any(|part| part.has(table, test))
    }

    /// Whether ignoring case could change what it matches.
    pub fn has_letters(&self, table: &Table) -> bool {
        let is_cased = |it: char| it.is_lowercase() || it.is_uppercase();
        self.has(table, &|part| match part {
            Pattern::Text(text) => text.contains(is_cased),
            Pattern::Set { members, .. } => members.iter().any(|member| match *member {
                Member::Range(first, last) => (first..=last).any(is_cased),
                Member::Property(_) => true,
            }),
            _ => false,
        })
    }

    pub fn is_lazy(&self, table: &Table) -> bool {
        self.has(table, &|part| matches!(part, Pattern::Repeat { is_lazy: true, .. }))
    }

    pub fn has_end(&self, table: &Table) -> bool {
        self.has(table, &|part| *part == Pattern::End)
    }

    pub fn can_be_empty(&self, table: &Table) -> bool {
        match self.resolved(table) {
            Pattern::Text(_) | Pattern::Set { .. } => false,
            Pattern::Repeat { repeat: Repeat::Any | Repeat::Optional, .. } => true,
            Pattern::Choice(parts) => parts.iter().any(|part| part.can_be_empty(table)),
            other => other.parts().iter().all(|part| part.can_be_empty(table)),
        }
    }

    /// All that it matches but the empty text.
    pub fn not_empty(&self, table: &Table) -> Pattern {
        if !self.can_be_empty(table) {
            return self.clone();
        }
        match *self.resolved(table) {
            Pattern::End => Pattern::NEVER,
            Pattern::Repeat { ref inner, repeat: Repeat::Optional, .. } => inner.not_empty(table),
            Pattern::Repeat { ref inner, is_lazy, .. } => {
                inner.not_empty(table).repeated(Repeat::AtLeastOnce, is_lazy)
            }
            // Any of the parts can be the first that takes something.
            Pattern::Sequence(ref parts) => Pattern::choice((0..parts.len()).map(|first| {
                let rest = parts[first + 1..].iter().cloned();
                Pattern::sequence([parts[first].not_empty(table)].into_iter().chain(rest))
            })),
            ref other => other.map(|part| part.not_empty(table)),
        }
    }
}
