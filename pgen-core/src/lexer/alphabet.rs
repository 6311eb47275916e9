//! Sorts all characters into classes that no pattern tells apart.

use super::pattern::{CharSet, Regex};
use crate::automaton::DfaState;
use crate::limits;
use crate::util::{Budget, Interner, Map, in_order};

/// A partition of the characters.
pub struct Alphabet {
    /// The first character of each range, and the range's class, in order. Classes are numbered
    /// in the order of their first characters, so those with ASCII in them come first.
    pub ranges: Vec<(u32, usize)>,
    /// How many classes there are.
    pub classes: usize,
    /// Whether the characters stand for bytes. Those past the last byte are then in its class.
    pub is_bytes: bool,
}

impl Default for Alphabet {
    fn default() -> Alphabet {
        Alphabet { ranges: vec![(0, 0)], classes: 1, is_bytes: false }
    }
}

impl Alphabet {
    /// The coarsest partition for these patterns, unless it is past the limits.
    pub(super) fn new<'a>(
        regexes: impl Iterator<Item = &'a Regex>,
        is_bytes: bool,
    ) -> Option<Alphabet> {
        // `indent` tells these from all others.
        let layout = ['\n', '\r', ' ', '\t', '\x0c'].map(|blank| vec![(blank, blank)]);
        let mut sets = Interner::default();
        for set in regexes.flat_map(|regex| regex.sets.iter()) {
            sets.intern(set);
        }
        let sets: Vec<&CharSet> = sets.iter().copied().chain(&layout).collect();
        let mut starts = vec![0, 0x80];
        for &(first, last) in sets.iter().copied().flatten() {
            starts.extend([first as u32, after(last)]);
        }
        let last = if is_bytes { u8::MAX.into() } else { char::MAX.into() };
        let starts = in_order(starts).into_iter().filter(|&start| start <= last);
        let ranges = starts.map(|start| (start, 0)).collect();
        let mut alphabet = Alphabet { ranges, classes: 1, is_bytes };
        let mut budget = Budget(limits::SUBSET_WORK);
        for set in sets {
            let mut parted: Map<usize, usize> = Map::default();
            for range in alphabet.ranges_in(set) {
                budget.spend(1).ok()?;
                let fresh = alphabet.classes + parted.keys().len();
                let class = &mut alphabet.ranges[range].1;
                *class = *parted.get_or_insert(*class, fresh);
            }
            alphabet.classes += parted.keys().len();
        }
        let mut numbers = Interner::default();
        alphabet.ranges.iter_mut().for_each(|(_, class)| *class = numbers.intern(*class));
        alphabet.classes = numbers.len();
        (alphabet.classes <= limits::CHARACTER_CLASSES).then_some(alphabet)
    }

    /// The class of a character.
    pub fn class_of(&self, character: char) -> usize {
        self.ranges[self.ranges.partition_point(|&(start, _)| start <= character as u32) - 1].1
    }

    /// The offset and the class of each character of `text`, or of each byte.
    pub fn classes_of(&self, text: &str) -> Vec<(usize, usize)> {
        match self.is_bytes {
            true => text.bytes().map(|byte| self.class_of(byte.into())).enumerate().collect(),
            false => text.char_indices().map(|(at, it)| (at, self.class_of(it))).collect(),
        }
    }

    /// What stands for a class at the end of input, which is no character.
    pub fn end(&self) -> usize {
        self.classes
    }

    /// The symbol with which a token's DFA sees that `class` comes next, without taking it.
    pub(super) fn peek(&self, class: usize) -> usize {
        self.classes + class
    }

    /// The symbol with which the DFA before a backreference learns that a match has counted. It leads
    /// to the state in which only the ways go on that are preferred to that match.
    pub fn cut(&self) -> usize {
        self.peek(self.end()) + 1
    }

    /// Whether a token can end in `state` of its own DFA, before the right characters.
    pub(super) fn can_end(&self, state: &DfaState) -> bool {
        state.accept.is_some() || state.arcs.last().is_some_and(|arc| arc.0 >= self.classes)
    }

    /// The characters of a class, as inclusive ranges.
    pub fn members(&self, class: usize) -> Vec<(char, char)> {
        self.all_members().filter(|own| own.0 == class).map(|own| own.1).collect()
    }

    /// Each range's class, and its first and last characters.
    pub(super) fn all_members(&self) -> impl Iterator<Item = (usize, (char, char))> {
        let ends = self.ranges.iter().skip(1).map(|range| range.0).chain([if self.is_bytes {
            0x100
        } else {
            after(char::MAX)
        }]);
        self.ranges.iter().zip(ends).filter_map(|(&(start, class), end)| {
            Some((class, (char::from_u32(start)?, char::from_u32(end - 1).unwrap_or('\u{d7ff}'))))
        })
    }

    /// The character of a class that has just one.
    pub fn only_member(&self, class: usize) -> Option<char> {
        let [(first, last)] = self.members(class)[..] else { return None };
        (first == last).then_some(first)
    }

    pub(super) fn classes_in(&self, set: &CharSet) -> Vec<usize> {
        let mut found = vec![false; self.classes];
        self.ranges_in(set).into_iter().for_each(|range| found[self.ranges[range].1] = true);
        (0..self.classes).filter(|&class| found[class]).collect()
    }

    fn ranges_in(&self, set: &CharSet) -> Vec<usize> {
        let mut inside = Vec::new();
        let mut range = 0;
        for &(first, last) in set {
            while range < self.ranges.len() && self.ranges[range].0 < first as u32 {
                range += 1;
            }
            while range < self.ranges.len() && self.ranges[range].0 <= last as u32 {
                inside.push(range);
                range += 1;
            }
        }
        inside
    }
}

/// The number of the next character, which skips the surrogates.
fn after(character: char) -> u32 {
    if character == '\u{d7ff}' { 0xe000 } else { character as u32 + 1 }
}
