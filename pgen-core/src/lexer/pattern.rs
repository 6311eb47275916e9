//! Reads a token's pattern with regex-syntax, and turns it into an NFA.

use regex_syntax::hir::{self, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

use super::Alphabet;
use crate::automaton::Nfa;
use crate::check::Definition;
use crate::limits;
use crate::syntax::Repeat;
use crate::util::Interner;

/// A set of characters, as inclusive ranges in order.
pub type CharSet = Vec<(char, char)>;

/// A pattern in which every literal and class is a numbered set of characters.
pub struct Regex {
    pub sets: Interner<CharSet>,
    /// Whether it has a lazy repeat, and so ends at its first match.
    pub is_lazy: bool,
    root: Node,
}

enum Node {
    Set(usize),
    Sequence(Vec<Node>),
    Choice(Vec<Node>),
    Repeat { inner: Box<Node>, least: u32, most: Option<u32> },
}

/// The only characters outside ASCII that Unicode folds into it, each with a neighbouring letter
/// that has no such tie. A class that is meant to hold the one also holds the other.
const FOLDED_INTO_ASCII: [(char, char); 2] = [('ſ', 'ƀ'), ('\u{212a}', 'ℬ')];

impl Regex {
    /// The error completes the sentence "the token X …".
    pub fn read(definition: &Definition) -> Result<Regex, String> {
        let (text, ignore_case) = (&definition.pattern.text.text, definition.ignore_case);
        let mut regex = Regex { sets: Interner::default(), is_lazy: false, root: Node::Set(0) };
        if definition.pattern.exact {
            regex.root = regex.text(text, ignore_case);
            return Ok(regex);
        }
        let mut parser = regex_syntax::ParserBuilder::new();
        parser.case_insensitive(ignore_case).nest_limit(limits::NESTING as u32);
        let hir = parser.build().parse(text).map_err(|error| syntax_error(text, &error))?;
        let names_them = FOLDED_INTO_ASCII.iter().any(|&(folded, _)| text.contains(folded));
        regex.root = regex.convert(&hir, ignore_case && !names_them)?;
        Ok(regex)
    }

    /// The NFA over the classes of `alphabet`, unless it is past the limit.
    pub fn to_nfa(&self, alphabet: &Alphabet) -> Option<Nfa> {
        let classes: Vec<_> = self.sets.iter().map(|set| alphabet.classes_in(set)).collect();
        let (states, arcs) = self.root.size(&classes);
        if states > limits::NFA_STATES || arcs > limits::SUBSET_WORK {
            return None;
        }
        let mut nfa = Nfa::default();
        let end = self.root.add_to(&mut nfa, 0, &classes);
        nfa.states[end].accept = Some(0);
        Some(nfa)
    }

    fn text(&mut self, text: &str, ignore_case: bool) -> Node {
        let character = |character: char| {
            let mut class = ClassUnicode::new([ClassUnicodeRange::new(character, character)]);
            if ignore_case {
                class.case_fold_simple();
            }
            let cases = class.iter().flat_map(|range| range.start()..=range.end());
            let cases = cases.filter(|case| case.is_ascii() == character.is_ascii());
            Node::Set(self.sets.intern(cases.map(|case| (case, case)).collect()))
        };
        Node::Sequence(text.chars().map(character).collect())
    }

    fn class(&mut self, mut class: ClassUnicode, unfold: bool) -> Node {
        for (folded, neighbour) in FOLDED_INTO_ASCII.into_iter().filter(|_| unfold) {
            let only = ClassUnicode::new([ClassUnicodeRange::new(folded, folded)]);
            if class.iter().any(|range| (range.start()..=range.end()).contains(&neighbour)) {
                class.union(&only);
            } else {
                class.difference(&only);
            }
        }
        let set = class.iter().map(|range| (range.start(), range.end())).collect();
        Node::Set(self.sets.intern(set))
    }

    fn convert(&mut self, hir: &Hir, unfold: bool) -> Result<Node, String> {
        let mut all = |parts: &[Hir]| -> Result<Vec<Node>, String> {
            parts.iter().map(|part| self.convert(part, unfold)).collect()
        };
        Ok(match hir.kind() {
            HirKind::Empty => Node::Sequence(Vec::new()),
            HirKind::Concat(parts) => Node::Sequence(all(parts)?),
            HirKind::Alternation(parts) => Node::Choice(all(parts)?),
            HirKind::Literal(literal) => self.text(&String::from_utf8_lossy(&literal.0), false),
            HirKind::Class(hir::Class::Unicode(class)) => self.class(class.clone(), unfold),
            HirKind::Class(hir::Class::Bytes(class)) => {
                self.class(class.to_unicode_class().unwrap_or_else(ClassUnicode::empty), false)
            }
            HirKind::Capture(capture) => self.convert(&capture.sub, unfold)?,
            HirKind::Repetition(repetition) => {
                let (least, most) = (repetition.min, repetition.max);
                self.is_lazy |= !repetition.greedy && Some(least) != most;
                Node::Repeat {
                    inner: Box::new(self.convert(&repetition.sub, unfold)?),
                    least,
                    most,
                }
            }
            HirKind::Look(_) => {
                return Err(format!("has an anchor or a word boundary, but {SEES_ONLY_ITSELF}"));
            }
        })
    }
}

const SEES_ONLY_ITSELF: &str = "a token is matched by its own text alone, never by what is \
    around it; the longest match already keeps `if` from matching the start of `iffy`, and \
    `#[scan]` can look further";

impl Node {
    /// At most how many states and arcs [`Node::add_to`] adds.
    fn size(&self, classes: &[Vec<usize>]) -> (usize, usize) {
        match self {
            Node::Set(set) => (1, classes[*set].len()),
            Node::Sequence(parts) | Node::Choice(parts) => {
                parts.iter().map(|part| part.size(classes)).fold((1, 0), |sum, part| {
                    (sum.0.saturating_add(part.0), sum.1.saturating_add(part.1))
                })
            }
            Node::Repeat { inner, least, most } => {
                let (states, arcs) = inner.size(classes);
                let copies = most.unwrap_or(*least).max(1) as usize;
                (states.saturating_add(2).saturating_mul(copies), arcs.saturating_mul(copies))
            }
        }
    }

    fn add_to(&self, nfa: &mut Nfa, from: usize, classes: &[Vec<usize>]) -> usize {
        match self {
            Node::Set(set) => nfa.any_of(from, classes[*set].iter().copied()),
            Node::Sequence(parts) => {
                parts.iter().fold(from, |at, part| part.add_to(nfa, at, classes))
            }
            Node::Choice(parts) => {
                let ends: Vec<_> =
                    parts.iter().map(|part| part.add_to(nfa, from, classes)).collect();
                nfa.join(ends)
            }
            Node::Repeat { inner, least, most: None } => {
                let at = (1..*least).fold(from, |at, _| inner.add_to(nfa, at, classes));
                let repeat = if *least == 0 { Repeat::Any } else { Repeat::AtLeastOnce };
                nfa.repeat(at, repeat, |nfa, at| inner.add_to(nfa, at, classes))
            }
            Node::Repeat { inner, least, most: Some(most) } => {
                let mut ends = vec![from];
                for copy in 0..*most as usize {
                    ends.push(inner.add_to(nfa, ends[copy], classes));
                }
                nfa.join(ends.split_off(*least as usize))
            }
        }
    }
}

fn syntax_error(pattern: &str, error: &regex_syntax::Error) -> String {
    use regex_syntax::{Error, ast::ErrorKind};
    let (why, span) = match error {
        Error::Parse(error) if *error.kind() == ErrorKind::UnsupportedLookAround => {
            return format!("has look-around, but {SEES_ONLY_ITSELF}");
        }
        Error::Parse(error) => (error.kind().to_string(), error.span()),
        Error::Translate(error) => (error.kind().to_string(), error.span()),
        _ => return format!("has a bad pattern: {error}"),
    };
    let place: String = pattern[span.start.offset..].chars().take(20).collect();
    let column = pattern[..span.start.offset].chars().count() + 1;
    format!("has a bad pattern: {why}, at character {column} (`{place}`)")
}
