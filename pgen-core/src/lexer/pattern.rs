//! What a pattern means: a tree over numbered sets of characters.

use regex_syntax::hir::{self, ClassUnicode, Hir, HirKind, Look};

use super::case::cases_of;
use super::written::{FOLLOWED_BY, NOT_FOLLOWED_BY, SEES_ONE_CHARACTER};
use crate::util::Interner;

/// A set of characters, as inclusive ranges in order.
pub type CharSet = Vec<(char, char)>;

/// A pattern in which every literal and class is a numbered set of characters.
pub struct Regex {
    pub sets: Interner<CharSet>,
    /// Whether it has a lazy repeat, so that order chooses among its matches, and not length.
    pub is_lazy: bool,
    pub root: Node,
}

pub enum Node {
    Set(usize),
    Sequence(Vec<Node>),
    Choice(Vec<Node>),
    Repeat { inner: Box<Node>, least: u32, most: Option<u32>, is_greedy: bool },
    Peek(Peek),
}

/// A test of the next character, which takes nothing.
#[derive(Clone)]
pub enum Peek {
    /// It is in one of the sets, or else it is not.
    Among { sets: Vec<usize>, is_wanted: bool },
    /// Just one of it and the character before it is in this set.
    Boundary(usize),
}

impl Regex {
    pub fn exact(text: &str, ignore_case: bool) -> Regex {
        let mut regex = Regex::empty();
        regex.root = regex.text(text, ignore_case);
        regex
    }

    /// The error completes the sentence "the token X …".
    pub fn new(hir: &Hir) -> Result<Regex, String> {
        let mut regex = Regex::empty();
        regex.root = regex.convert(hir, true)?;
        Ok(regex)
    }

    fn empty() -> Regex {
        Regex { sets: Interner::default(), is_lazy: false, root: Node::Sequence(Vec::new()) }
    }

    fn text(&mut self, text: &str, ignore_case: bool) -> Node {
        let character = |character: char| match ignore_case {
            true => self.class(&cases_of(character)),
            false => self.sets.intern(vec![(character, character)]),
        };
        Node::Sequence(text.chars().map(character).map(Node::Set).collect())
    }

    fn class(&mut self, class: &ClassUnicode) -> usize {
        self.sets.intern(class.iter().map(|range| (range.start(), range.end())).collect())
    }

    /// `is_last` says that no character of the token can come after this part.
    fn convert(&mut self, hir: &Hir, is_last: bool) -> Result<Node, String> {
        Ok(match hir.kind() {
            HirKind::Empty => Node::Sequence(Vec::new()),
            HirKind::Concat(parts) => {
                let (mut nodes, mut is_last) = (Vec::new(), is_last);
                for part in parts.iter().rev() {
                    nodes.push(self.convert(part, is_last)?);
                    is_last &= nodes.last().is_some_and(Node::takes_nothing);
                }
                nodes.reverse();
                Node::Sequence(nodes)
            }
            HirKind::Alternation(parts) => {
                let nodes = parts.iter().map(|part| self.convert(part, is_last));
                Node::Choice(nodes.collect::<Result<_, _>>()?)
            }
            HirKind::Literal(literal) => self.text(&String::from_utf8_lossy(&literal.0), false),
            HirKind::Class(hir::Class::Unicode(class)) => Node::Set(self.class(class)),
            HirKind::Class(hir::Class::Bytes(class)) => {
                Node::Set(self.class(&class.to_unicode_class().unwrap_or_else(ClassUnicode::empty)))
            }
            HirKind::Repetition(repetition) => {
                let (least, most, is_greedy) = (repetition.min, repetition.max, repetition.greedy);
                self.is_lazy |= !is_greedy && Some(least) != most;
                let inner = Box::new(self.convert(&repetition.sub, is_last && most == Some(1))?);
                Node::Repeat { inner, least, most, is_greedy }
            }
            HirKind::Capture(group) if matches!(group.index, FOLLOWED_BY | NOT_FOLLOWED_BY) => {
                let refuse = |what| format!("has look-ahead {what}, but {SEES_ONE_CHARACTER}");
                let sets = self.convert(&group.sub, true)?.one_character();
                let sets = sets.ok_or_else(|| refuse("that is not for one character"))?;
                let is_wanted = group.index == FOLLOWED_BY;
                let is_all = |&set: &usize| self.sets[set] == [('\0', char::MAX)];
                // The end of input may stand anywhere, since no character can come after it.
                if !is_last && (is_wanted || !sets.iter().any(is_all)) {
                    return Err(refuse("before its end"));
                }
                Node::Peek(Peek::Among { sets, is_wanted })
            }
            HirKind::Capture(group) => self.convert(&group.sub, is_last)?,
            HirKind::Look(look @ (Look::WordAscii | Look::WordUnicode)) if is_last => {
                let word = if *look == Look::WordAscii { r"(?-u)\w" } else { r"\w" };
                let word = regex_syntax::parse(word).map_err(|error| error.to_string())?;
                let Node::Set(set) = self.convert(&word, false)? else {
                    unreachable!("`\\w` is a class")
                };
                Node::Peek(Peek::Boundary(set))
            }
            HirKind::Look(_) => {
                return Err(format!(
                    "has an anchor or a word boundary here, but {SEES_ONE_CHARACTER}"
                ));
            }
        })
    }
}

impl Node {
    pub fn can_be_empty(&self) -> bool {
        match self {
            Node::Set(_) => false,
            Node::Sequence(parts) => parts.iter().all(Node::can_be_empty),
            Node::Choice(parts) => parts.iter().any(Node::can_be_empty),
            Node::Repeat { inner, least, .. } => *least == 0 || inner.can_be_empty(),
            Node::Peek(_) => true,
        }
    }

    fn takes_nothing(&self) -> bool {
        match self {
            Node::Set(_) => false,
            Node::Sequence(parts) | Node::Choice(parts) => parts.iter().all(Node::takes_nothing),
            Node::Repeat { inner, .. } => inner.takes_nothing(),
            Node::Peek(_) => true,
        }
    }

    /// The sets that it is a choice of, if that is all it is.
    fn one_character(&self) -> Option<Vec<usize>> {
        match self {
            Node::Set(set) => Some(vec![*set]),
            Node::Sequence(parts) if parts.len() == 1 => parts[0].one_character(),
            Node::Choice(parts) => {
                Some(parts.iter().map(Node::one_character).collect::<Option<Vec<_>>>()?.concat())
            }
            _ => None,
        }
    }
}
