//! An ANTLR grammar as it is written. Its comments and its code are already pgen's comments.

use pgen_core::source::Span;
pub use pgen_core::syntax::{Name, Repeat};

/// One `.g4` file.
pub struct File {
    pub name: Name,
    pub part: Part,
    /// The lines before `grammar`, where the licence is.
    pub header: Vec<String>,
    /// The lines between that and the first rule.
    pub prequel: Vec<String>,
    /// The lines after the last rule.
    pub footer: Vec<String>,
    pub imports: Vec<Name>,
    /// The value of `tokenVocab`.
    pub vocabulary: Option<Name>,
    pub ignore_case: bool,
    /// The names in `tokens {…}`.
    pub tokens: Vec<Name>,
    pub modes: Vec<Mode>,
    pub rules: Vec<Rule>,
}

/// The word before `grammar`.
#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Combined,
    Lexer,
    Parser,
}

pub const DEFAULT_MODE: &str = "DEFAULT_MODE";

pub struct Mode {
    pub name: Name,
    pub comments: Comments,
}

pub struct Rule {
    pub name: Name,
    pub is_fragment: bool,
    /// Its own `caseInsensitive`.
    pub ignore_case: Option<bool>,
    pub mode: String,
    pub alternatives: Vec<Alternative>,
    pub comments: Comments,
    pub actions: Vec<Span>,
    pub predicates: Vec<Span>,
    /// The token of no length, if the rule has been added to stand in for one.
    pub stands_in_for: Option<Span>,
}

#[derive(Clone)]
pub struct Alternative {
    pub elements: Vec<Element>,
    /// Whether it has `<assoc=right>`.
    pub is_right: bool,
    /// The name after `#`.
    pub kind: Option<Name>,
    pub commands: Vec<Command>,
    pub comments: Comments,
}

/// `skip`, `pushMode(argument)`.
#[derive(Clone)]
pub struct Command {
    pub name: Name,
    pub argument: Option<Name>,
}

#[derive(Clone)]
pub struct Element {
    pub label: Option<String>,
    pub atom: Atom,
    pub repeat: Option<Repeat>,
    pub is_lazy: bool,
    pub span: Span,
}

#[derive(Clone)]
pub enum Atom {
    /// A rule, a token or `EOF`.
    Name(String),
    Text(String),
    /// A set or a range; or text with half of a surrogate pair, which is the empty set.
    Set(Vec<Member>),
    Any,
    Not(Box<Element>),
    Group(Vec<Alternative>),
    Comment(Comment),
}

/// A part of a set of characters.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Member {
    Range(char, char),
    /// A Unicode property, as the `regex` crate writes it.
    Property(String),
}

/// A comment between two elements.
#[derive(Clone)]
pub struct Comment {
    pub lines: Vec<String>,
    pub starts_line: bool,
}

/// The lines of comment around something. An empty one is a blank line.
#[derive(Clone, Default)]
pub struct Comments {
    pub before: Vec<String>,
    /// The first is on the line where the thing ends.
    pub after: Vec<String>,
}

/// Whether `name` is that of a token or a fragment.
pub fn is_lexical(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

impl Rule {
    /// Calls `visit` with each element, in order, those in groups and after `~` too.
    pub fn for_each_element<'a>(&'a self, visit: &mut impl FnMut(&'a Element)) {
        let elements = self.alternatives.iter().flat_map(|alternative| &alternative.elements);
        elements.for_each(|element| element.for_each(visit));
    }
}

impl Alternative {
    /// Its elements, without the comments.
    pub fn symbols(&self) -> impl DoubleEndedIterator<Item = &Element> {
        self.elements.iter().filter(|element| !matches!(element.atom, Atom::Comment(_)))
    }

    /// Its atom, if it has just one, and that with no repeat.
    pub fn only_atom(&self) -> Option<&Atom> {
        let mut symbols = self.symbols();
        let first = symbols.next().filter(|first| first.repeat.is_none())?;
        symbols.next().is_none().then_some(&first.atom)
    }
}

impl Element {
    pub fn plain(atom: Atom, span: Span) -> Element {
        Element { label: None, atom, repeat: None, is_lazy: false, span }
    }

    fn for_each<'a>(&'a self, visit: &mut impl FnMut(&'a Element)) {
        visit(self);
        match &self.atom {
            Atom::Not(inner) => inner.for_each(visit),
            Atom::Group(alternatives) => {
                let elements = alternatives.iter().flat_map(|alternative| &alternative.elements);
                elements.for_each(|element| element.for_each(visit));
            }
            _ => {}
        }
    }

    /// The members of the `(a | b)` after a `~`, unless one is a sequence or a repeat.
    pub fn members(&self) -> Option<Vec<&Element>> {
        let Atom::Group(alternatives) = &self.atom else { return Some(vec![self]) };
        let mut members = Vec::new();
        for alternative in alternatives {
            alternative.only_atom()?;
            members.extend(alternative.symbols().next()?.members()?);
        }
        Some(members)
    }
}
