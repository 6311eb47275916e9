//! Joins the tokens of a mode into one DFA, and settles which of them wins where.

use std::ops::Deref;

use super::Alphabet;
use crate::automaton::{Dfa, Nfa, Subsets};
use crate::check::{Checked, TokenId};
use crate::util::{BitSet, Interner, Map};

/// A DFA over classes of characters, whose tags are indices into [`Checked::definitions`].
///
/// Where the next character decides what a state accepts, its tag is the most usual answer.
pub struct Matcher {
    dfa: Dfa,
    /// For each state, what it accepts: nothing, one match, or an answer for each next class and
    /// for [`Alphabet::end`].
    pub endings: Vec<Vec<Option<Match>>>,
}

/// What some text is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Match {
    /// An index into [`Checked::definitions`].
    pub definition: usize,
    /// For a soft keyword, the token whose pattern matches this spelling, if there is one.
    pub name: Option<TokenId>,
}

/// A definition and its own DFA.
pub type Built = (usize, Dfa);

/// For each token that a [`Matcher`] is made of, the definitions that win its matches.
pub type Winners = Vec<BitSet>;

impl Deref for Matcher {
    type Target = Dfa;

    fn deref(&self) -> &Dfa {
        &self.dfa
    }
}

impl Default for Matcher {
    fn default() -> Matcher {
        Matcher { dfa: Dfa { states: vec![Default::default()] }, endings: vec![Vec::new()] }
    }
}

impl Matcher {
    /// On a tie the earlier of `tokens` wins. `names` never win, but soft keywords can stand for
    /// them. There is no result past the limits.
    pub(crate) fn new(
        grammar: &Checked,
        alphabet: &Alphabet,
        tokens: &[&Built],
        names: &[&Built],
    ) -> Option<(Matcher, Winners)> {
        let all = [tokens, names].concat();
        let mut nfa = Nfa::default();
        all.iter().enumerate().for_each(|(rank, (_, dfa))| nfa.add_alternative(dfa, rank));
        let Subsets { mut dfa, tags } = nfa.determinize()?;

        let definition = |rank: usize| &grammar.definitions[all[rank].0];
        let mut winners = vec![BitSet::default(); all.len()];
        let mut settle = |ranks: Vec<usize>| {
            let first = ranks.iter().copied().min().filter(|&first| first < tokens.len())?;
            ranks.iter().for_each(|&rank| _ = winners[rank].insert(all[first].0));
            let is_soft = definition(first).pattern.exact
                && grammar.tokens[definition(first).token].soft.is_some();
            let is_name = |&rank: &usize| {
                is_soft
                    && !definition(rank).pattern.exact
                    && definition(rank).token < grammar.significant
            };
            let name = ranks.into_iter().filter(is_name).min().map(|rank| definition(rank).token);
            Some(Match { definition: all[first].0, name })
        };
        let mut endings = Interner::default();
        for (id, own) in tags.iter().enumerate() {
            let peeks = dfa.states[id].arcs.last().is_some_and(|arc| arc.0 >= alphabet.classes);
            let before = |after| {
                let peeked = dfa.next(id, alphabet.peek(after)).map_or(&[][..], |it| &tags[it]);
                settle([own, peeked].concat())
            };
            let mut ending: Vec<_> =
                (0..=if peeks { alphabet.end() } else { 0 }).map(before).collect();
            if ending.iter().all(|it| *it == ending[0]) {
                ending.truncate(1);
            }
            dfa.states[id].accept = (ending != [None]).then(|| endings.intern(ending));
            dfa.states[id].arcs.retain(|arc| arc.0 < alphabet.classes);
        }

        let mut dfa = dfa.simplify();
        let ending = |tag: Option<usize>| tag.map_or(Vec::new(), |tag| endings[tag].clone());
        let endings: Vec<_> = dfa.states.iter().map(|state| ending(state.accept)).collect();
        for (state, ending) in dfa.states.iter_mut().zip(&endings) {
            state.accept = most_usual(ending).map(|found| found.definition);
        }
        Some((Matcher { dfa, endings }, winners))
    }

    /// What `state` accepts before a character of the class `after`, or before [`Alphabet::end`].
    pub fn accepts(&self, state: usize, after: usize) -> Option<Match> {
        let ending = &self.endings[state];
        *ending.get(after).or(ending.first())?
    }

    /// `firsts`, and all the states that those lead to.
    pub(crate) fn reached_from(&self, firsts: impl Iterator<Item = usize>) -> BitSet {
        let (mut todo, mut reached) = (Vec::from_iter(firsts), BitSet::default());
        while let Some(state) = todo.pop() {
            if reached.insert(state) {
                todo.extend(self.states[state].arcs.iter().map(|arc| arc.1));
            }
        }
        reached
    }

    /// The longest match at the start of `text`, and its length.
    pub fn longest_match(&self, alphabet: &Alphabet, text: &str) -> Option<(Match, usize)> {
        let classes = text.char_indices().map(|(at, character)| (at, alphabet.class_of(character)));
        let (mut state, mut longest) = (0, None);
        for (at, class) in classes.chain([(text.len(), alphabet.end())]) {
            longest = self.accepts(state, class).map(|found| (found, at)).or(longest);
            let Some(next) = self.next(state, class) else { break };
            state = next;
        }
        longest
    }
}

/// The answer that a state gives before the most classes.
pub fn most_usual(ending: &[Option<Match>]) -> Option<Match> {
    let mut counts: Map<Match, usize> = Map::default();
    ending.iter().flatten().for_each(|&found| *counts.get_or_default(found) += 1);
    counts.iter().max_by_key(|it| it.1).map(|it| *it.0)
}
