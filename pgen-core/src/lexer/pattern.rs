//! What a pattern means: a tree over numbered sets of characters.

use regex_syntax::hir::{self, ClassUnicode, Hir, HirKind, Look};
use regex_syntax::utf8::{Utf8Range, Utf8Sequences};

use super::case::cases_of;
use super::written::{
    BACKREFERENCE, FOLLOWED_BY, FRAGMENT, NOT_FOLLOWED_BY, NOT_PRECEDED_BY, PRECEDED_BY,
};
use crate::limits;
use crate::util::{Budget, Interner};

/// A set of characters, as inclusive ranges in order.
pub type CharSet = Vec<(char, char)>;

/// A pattern in which every literal and class is a numbered set of characters.
pub struct Regex {
    pub sets: Interner<CharSet>,
    pub root: Node,
}

#[derive(Clone)]
pub enum Node {
    Set(usize),
    Sequence(Vec<Node>),
    Choice(Vec<Node>),
    Repeat {
        inner: Box<Node>,
        least: u32,
        most: Option<u32>,
        is_greedy: bool,
    },
    /// What comes next matches `inner`, or else it does not.
    Ahead {
        inner: Box<Node>,
        is_wanted: bool,
    },
    /// Just one of the next character and the one before is in this set.
    Boundary(usize),
    Behind(Behind),
    /// A group with too many texts to copy the pattern for each, and a backreference to it.
    Group(Box<Node>),
    Backreference,
}

/// A test of what comes before a token.
#[derive(Clone)]
pub enum Behind {
    Start,
    LineStart,
    /// The character before is in one of the sets, or else it is not.
    Among {
        sets: Vec<usize>,
        is_wanted: bool,
    },
}

/// The groups that a backreference may name, each with its text unless that can be too many.
type Groups = [(u32, Option<String>)];

impl Regex {
    pub fn exact(text: &str, ignore_case: bool, is_bytes: bool) -> Regex {
        let mut converter = Converter::new(is_bytes);
        let root = converter.text(&converter.characters(text.as_bytes()), ignore_case);
        Regex { sets: converter.sets, root }
    }

    /// The error completes the sentence "the token X …".
    pub fn new(hir: &Hir, is_bytes: bool) -> Result<Regex, String> {
        let mut converter = Converter::new(is_bytes);
        let root = converter.convert(hir, &[])?;
        Ok(Regex { sets: converter.sets, root })
    }
}

struct Converter {
    sets: Interner<CharSet>,
    /// Bounds the copies for backreferences.
    copies: Budget,
    is_bytes: bool,
}

impl Converter {
    fn new(is_bytes: bool) -> Converter {
        Converter {
            sets: Interner::default(),
            copies: Budget(limits::PATTERN_COPIES.pow(2)),
            is_bytes,
        }
    }

    fn characters(&self, bytes: &[u8]) -> String {
        match self.is_bytes {
            true => bytes.iter().copied().map(char::from).collect(),
            false => String::from_utf8_lossy(bytes).into_owned(),
        }
    }

    /// The bytes of any character of `class`, which `(?u)` asks for among bytes.
    fn utf8(&mut self, class: &ClassUnicode) -> Node {
        let all = class.iter().flat_map(|range| Utf8Sequences::new(range.start(), range.end()));
        let mut byte =
            |it: &Utf8Range| Node::Set(self.sets.intern(vec![(it.start.into(), it.end.into())]));
        Node::Choice(
            all.map(|it| Node::Sequence(it.as_slice().iter().map(&mut byte).collect())).collect(),
        )
    }

    fn text(&mut self, text: &str, ignore_case: bool) -> Node {
        let character =
            |character: char| match ignore_case && (character.is_ascii() || !self.is_bytes) {
                true => self.class(&cases_of(character)),
                false => self.sets.intern(vec![(character, character)]),
            };
        Node::Sequence(text.chars().map(character).map(Node::Set).collect())
    }

    fn class(&mut self, class: &ClassUnicode) -> usize {
        self.sets.intern(class.iter().map(|range| (range.start(), range.end())).collect())
    }

    fn convert(&mut self, hir: &Hir, groups: &Groups) -> Result<Node, String> {
        Ok(match hir.kind() {
            HirKind::Empty => Node::Sequence(Vec::new()),
            HirKind::Concat(parts) => self.sequence(parts, groups)?,
            HirKind::Alternation(parts) => {
                let nodes = parts.iter().map(|part| self.convert(part, groups));
                Node::Choice(nodes.collect::<Result<_, _>>()?)
            }
            HirKind::Literal(literal) => self.text(&self.characters(&literal.0), false),
            HirKind::Class(hir::Class::Unicode(class)) if self.is_bytes && !class.is_ascii() => {
                self.utf8(class)
            }
            HirKind::Class(hir::Class::Unicode(class)) => Node::Set(self.class(class)),
            HirKind::Class(hir::Class::Bytes(class)) => Node::Set(
                self.sets
                    .intern(class.iter().map(|it| (it.start().into(), it.end().into())).collect()),
            ),
            HirKind::Repetition(repetition) => {
                let (least, most, is_greedy) = (repetition.min, repetition.max, repetition.greedy);
                let inner = Box::new(self.convert(&repetition.sub, groups)?);
                Node::Repeat { inner, least, most, is_greedy }
            }
            HirKind::Capture(group) => self.group(group, groups)?,
            HirKind::Look(look) => self.look(*look)?,
        })
    }

    /// If a group has few texts, all after it is copied for each, with that text for its
    /// backreferences. A DFA can then match it.
    fn sequence(&mut self, parts: &[Hir], groups: &Groups) -> Result<Node, String> {
        let mut nodes = Vec::new();
        for (index, part) in parts.iter().enumerate() {
            let (node, rest) = (self.convert(part, groups)?, &parts[index + 1..]);
            let number = if let HirKind::Capture(group) = part.kind() { group.index } else { 0 };
            if !(1..=9).contains(&number) || !rest.iter().any(|it| refers_to(it, number)) {
                nodes.push(node);
                continue;
            }
            let with = |text| [groups, &[(number, text)]].concat();
            let Some(texts) = node.texts(&self.sets) else {
                nodes.extend([Node::Group(node.into()), self.sequence(rest, &with(None))?]);
                break;
            };
            self.copies
                .spend(texts.len())
                .map_err(|_| "has too many groups with backreferences")?;
            let mut copies = Vec::new();
            for text in texts {
                copies.push(Node::Sequence(vec![
                    self.text(&text, false),
                    self.sequence(rest, &with(Some(text)))?,
                ]));
            }
            nodes.push(Node::Choice(copies));
            break;
        }
        Ok(Node::Sequence(nodes))
    }

    fn group(&mut self, group: &hir::Capture, groups: &Groups) -> Result<Node, String> {
        let inner = self.convert(&group.sub, if group.index == FRAGMENT { &[] } else { groups })?;
        Ok(match group.index {
            FOLLOWED_BY | NOT_FOLLOWED_BY => {
                Node::Ahead { inner: inner.into(), is_wanted: group.index == FOLLOWED_BY }
            }
            PRECEDED_BY | NOT_PRECEDED_BY => {
                let sets =
                    inner.one_character().ok_or("has look-behind that is not for one character")?;
                Node::Behind(Behind::Among { sets, is_wanted: group.index == PRECEDED_BY })
            }
            FRAGMENT | ..BACKREFERENCE => inner,
            index => match (
                index - BACKREFERENCE,
                groups.iter().rfind(|it| it.0 == index - BACKREFERENCE),
            ) {
                (_, Some((_, Some(text)))) => self.text(text, false),
                (_, Some((_, None))) => Node::Backreference,
                (number, None) => {
                    return Err(format!(
                        "has `\\{number}`, but group {number} does not come before it in the same sequence; \
                         if the group is optional, put the `?` inside it"
                    ));
                }
            },
        })
    }

    fn look(&mut self, look: Look) -> Result<Node, String> {
        let is_bytes = self.is_bytes;
        let mut set = |class: &str| {
            let class = regex_syntax::parse(class).map_err(|error| error.to_string())?;
            let HirKind::Class(hir::Class::Unicode(class)) = class.kind() else {
                unreachable!("it is a class")
            };
            Ok::<_, String>(self.class(class))
        };
        let not_before = |set| Node::Ahead { inner: Node::Set(set).into(), is_wanted: false };
        Ok(match look {
            Look::Start => Node::Behind(Behind::Start),
            Look::StartLF | Look::StartCRLF => Node::Behind(Behind::LineStart),
            Look::End => not_before(set(r"[\s\S]")?),
            Look::EndLF | Look::EndCRLF => not_before(set(r"[^\r\n]")?),
            Look::WordAscii => Node::Boundary(set("[0-9A-Z_a-z]")?),
            Look::WordUnicode if !is_bytes => Node::Boundary(set(r"\w")?),
            _ => {
                return Err(
                    r"has a word boundary other than `\b`; write `(?<!\w)` or `(?!\w)`".into()
                );
            }
        })
    }
}

/// Whether `hir` has a backreference to the group with this number.
fn refers_to(hir: &Hir, number: u32) -> bool {
    match hir.kind() {
        HirKind::Capture(group) if group.index == BACKREFERENCE + number => true,
        HirKind::Capture(group) if group.index == FRAGMENT => false,
        kind => kind.subs().iter().any(|part| refers_to(part, number)),
    }
}

impl Node {
    pub fn parts(&self) -> &[Node] {
        match self {
            Node::Sequence(parts) | Node::Choice(parts) => parts,
            Node::Repeat { inner, .. } | Node::Ahead { inner, .. } | Node::Group(inner) => {
                std::slice::from_ref(inner)
            }
            _ => &[],
        }
    }

    /// Whether it, or anything in it, `fits`.
    pub fn has(&self, fits: &dyn Fn(&Node) -> bool) -> bool {
        fits(self) || self.parts().iter().any(|part| part.has(fits))
    }

    /// Whether it has anything that no DFA can match.
    pub fn is_special(&self) -> bool {
        self.has(&|it| matches!(it, Node::Behind(_) | Node::Group(_) | Node::Backreference))
    }

    /// Whether it has a lazy repeat, so that order chooses among its matches, and not length.
    pub fn is_lazy(&self) -> bool {
        match self {
            Node::Repeat { least, most, is_greedy: false, .. } if Some(*least) != *most => true,
            Node::Ahead { .. } => false,
            _ => self.parts().iter().any(Node::is_lazy),
        }
    }

    pub fn can_be_empty(&self) -> bool {
        match self {
            Node::Set(_) => false,
            Node::Choice(parts) => parts.iter().any(Node::can_be_empty),
            Node::Repeat { least: 0, .. } | Node::Ahead { .. } => true,
            _ => self.parts().iter().all(Node::can_be_empty),
        }
    }

    /// Whether a word boundary can come before its first character.
    pub fn starts_with_boundary(&self) -> bool {
        match self {
            Node::Boundary(_) => true,
            Node::Sequence(parts) => {
                let firsts =
                    parts.iter().position(|it| !it.can_be_empty()).map_or(parts.len(), |it| it + 1);
                parts[..firsts].iter().any(Node::starts_with_boundary)
            }
            _ => self.parts().iter().any(Node::starts_with_boundary),
        }
    }

    /// At most how many characters it reads, with those that it only looks at.
    pub fn reach(&self) -> usize {
        let parts = self.parts().iter().map(Node::reach);
        match self {
            Node::Set(_) | Node::Boundary(_) => 1,
            Node::Choice(_) => parts.max().unwrap_or(0),
            Node::Repeat { inner, most, .. } => {
                inner.reach().max(1).saturating_mul(most.map_or(usize::MAX, |most| most as usize))
            }
            _ => parts.fold(0, usize::saturating_add),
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

    /// All that it matches, in the order of preference, if that is only a few texts.
    fn texts(&self, sets: &[CharSet]) -> Option<Vec<String>> {
        let few = |texts: Vec<String>| (texts.len() <= limits::PATTERN_COPIES).then_some(texts);
        let joined = |heads: &[String], tails: &[String]| {
            few(heads
                .iter()
                .flat_map(|head| tails.iter().map(move |it| format!("{head}{it}")))
                .collect())
        };
        match self {
            Node::Set(set) => {
                let all = sets[*set].iter().flat_map(|&(first, last)| first..=last);
                few(all.take(limits::PATTERN_COPIES + 1).map(String::from).collect())
            }
            Node::Sequence(parts) => parts
                .iter()
                .try_fold(vec![String::new()], |heads, it| joined(&heads, &it.texts(sets)?)),
            Node::Choice(parts) => {
                few(parts.iter().map(|it| it.texts(sets)).collect::<Option<Vec<_>>>()?.concat())
            }
            &Node::Repeat { ref inner, least, most: Some(most @ ..=64), is_greedy } => {
                let own = inner.texts(sets)?;
                (0..most).rev().try_fold(vec![String::new()], |tails, done| {
                    let mut texts = joined(&own, &tails)?;
                    if done >= least {
                        texts.insert(if is_greedy { texts.len() } else { 0 }, String::new());
                    }
                    few(texts)
                })
            }
            _ => None,
        }
    }
}
