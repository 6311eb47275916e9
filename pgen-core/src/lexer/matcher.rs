//! Joins the tokens of a mode into one DFA, and settles which of them wins where.

use std::ops::Deref;

use super::Alphabet;
use crate::automaton::{Dfa, Nfa, Subsets};
use crate::check::{Checked, TokenId};
use crate::util::{BitSet, Interner, Map, in_order};

/// A DFA over classes of characters, whose tags are indices into [`Checked::definitions`].
///
/// Where the coming characters decide what a state accepts, its tag is the most usual answer. Where
/// only the opener of a [`Separate`](super::Separate) token ends, it is that token.
pub struct Matcher {
    dfa: Dfa,
    /// What each state accepts.
    pub answers: Vec<Answer>,
    /// Rows with an answer for each class that can be next, and for [`Alphabet::end`].
    pub peeks: Vec<Vec<Answer>>,
    /// For each state, the separate tokens whose openers can end there.
    pub openers: Vec<Vec<usize>>,
    /// Those states, and all after them. A separate token may win against what they accept.
    pub(crate) unsettled: BitSet,
}

/// What some text is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Answer {
    /// No token.
    No,
    /// This one.
    Found(Match),
    /// It depends on one more character, by this row of [`Matcher::peeks`].
    Peek(usize),
}

/// A token that some text is.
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
        let (dfa, (peeks, unsettled)) =
            (Dfa { states: vec![Default::default()] }, Default::default());
        Matcher { dfa, answers: vec![Answer::No], peeks, openers: vec![Vec::new()], unsettled }
    }
}

/// Works out the answers. Its tags are the ranks of `all`.
struct Judge<'a> {
    grammar: &'a Checked,
    alphabet: &'a Alphabet,
    subsets: &'a Subsets,
    all: &'a [&'a Built],
    /// How many of them can win, and how many are no openers.
    counts: [usize; 2],
    winners: Winners,
    peeks: Interner<Vec<Answer>>,
    known: Map<(Option<usize>, Vec<usize>), Answer>,
}

impl Judge<'_> {
    /// The answer in `state`, if the tokens with these `ranks` have matched before it was peeked at.
    fn answer(&mut self, state: Option<usize>, ranks: &[usize]) -> Answer {
        let (Subsets { dfa, tags }, alphabet) = (self.subsets, self.alphabet);
        let own = state.iter().flat_map(|&state| &tags[state]).chain(ranks).copied();
        let ranks = in_order(own.filter(|&rank| rank < self.counts[1]));
        let has_peeks = |&state: &usize| {
            dfa.states[state]
                .arcs
                .iter()
                .any(|arc| (alphabet.classes..alphabet.cut()).contains(&arc.0))
        };
        let key = (state.filter(has_peeks), ranks);
        if let Some(&known) = self.known.get(&key) {
            return known;
        }
        let answer = match key.0 {
            None => self.settle(&key.1).map_or(Answer::No, Answer::Found),
            Some(state) => {
                let each = |class| self.answer(dfa.next(state, alphabet.peek(class)), &key.1);
                let row: Vec<_> = (0..=alphabet.end()).map(each).collect();
                match row[0] {
                    first @ (Answer::No | Answer::Found(_))
                        if row.iter().all(|&it| it == first) =>
                    {
                        first
                    }
                    _ => Answer::Peek(self.peeks.intern(row)),
                }
            }
        };
        *self.known.get_or_insert(key, answer)
    }

    fn settle(&mut self, ranks: &[usize]) -> Option<Match> {
        let (grammar, all) = (self.grammar, self.all);
        let definition = |rank: usize| &grammar.definitions[all[rank].0];
        let first = *ranks.first().filter(|&&first| first < self.counts[0])?;
        ranks.iter().for_each(|&rank| _ = self.winners[rank].insert(all[first].0));
        let is_soft = definition(first).pattern.exact
            && grammar.tokens[definition(first).token].soft.is_some();
        let is_name = |&&rank: &&usize| {
            is_soft
                && !definition(rank).pattern.exact
                && definition(rank).token < grammar.significant
        };
        let name = ranks.iter().find(is_name).map(|&rank| definition(rank).token);
        Some(Match { definition: all[first].0, name })
    }
}

impl Matcher {
    /// On a tie the earlier of `tokens` wins. `names` never win, but soft keywords can stand for
    /// them. `openers` are only noted. There is no result past the limits.
    pub(crate) fn new(
        grammar: &Checked,
        alphabet: &Alphabet,
        [tokens, names, openers]: [&[&Built]; 3],
    ) -> Option<(Matcher, Winners)> {
        let (all, counts) =
            (&[tokens, names, openers].concat(), [tokens.len(), tokens.len() + names.len()]);
        let mut nfa = Nfa::default();
        all.iter().enumerate().for_each(|(rank, (_, dfa))| nfa.add_alternative(dfa, rank));
        let subsets = &nfa.determinize()?;
        let (winners, (peeks, known)) = (vec![BitSet::default(); all.len()], Default::default());
        let mut judge = Judge { grammar, alphabet, subsets, all, counts, winners, peeks, known };

        let (mut dfa, mut endings) = (subsets.dfa.clone(), Interner::default());
        let is_peek = |symbol| (alphabet.classes..alphabet.cut()).contains(&symbol);
        for (id, state) in dfa.states.iter_mut().enumerate() {
            let mut ended = Vec::new();
            if !openers.is_empty() {
                let peeked = subsets.dfa.reached_by([id], &is_peek);
                let ranks =
                    peeked.iter().flat_map(|it| &subsets.tags[it]).filter(|&&it| it >= counts[1]);
                ended = in_order(ranks.map(|&rank| all[rank].0));
            }
            let ending = (judge.answer(Some(id), &[]), ended);
            state.accept = (ending != (Answer::No, Vec::new())).then(|| endings.intern(ending));
            state.arcs.retain(|arc| !is_peek(arc.0));
        }

        let dfa = dfa.simplify();
        let ending =
            |tag: Option<usize>| tag.map_or((Answer::No, Vec::new()), |tag| endings[tag].clone());
        let (answers, openers): (_, Vec<_>) =
            dfa.states.iter().map(|state| ending(state.accept)).unzip();
        let unsettled = dfa.reached_from((0..openers.len()).filter(|&it| !openers[it].is_empty()));
        let mut matcher =
            Matcher { dfa, answers, peeks: judge.peeks.into_vec(), openers, unsettled };
        for state in 0..matcher.states.len() {
            let usual = matcher.most_usual(state).map(|found| found.definition);
            matcher.dfa.states[state].accept = usual.or(matcher.openers[state].first().copied());
        }
        Some((matcher, judge.winners))
    }

    /// What becomes of `answer` before a character of the class `after`, or before [`Alphabet::end`].
    pub fn before(&self, answer: Answer, after: usize) -> Answer {
        if let Answer::Peek(row) = answer { self.peeks[row][after] } else { answer }
    }

    /// All that `state` can accept, each as often as a row of peeks has it.
    pub fn matches(&self, state: usize) -> Vec<Match> {
        let (mut todo, mut seen, mut found) =
            (vec![self.answers[state]], BitSet::default(), Vec::new());
        while let Some(answer) = todo.pop() {
            match answer {
                Answer::Found(each) => found.push(each),
                Answer::Peek(row) if seen.insert(row) => todo.extend(self.peeks[row].iter().rev()),
                _ => {}
            }
        }
        found
    }

    /// What `state` accepts before the most classes.
    pub(crate) fn most_usual(&self, state: usize) -> Option<Match> {
        let mut counts: Map<Match, usize> = Map::default();
        self.matches(state).into_iter().for_each(|found| *counts.get_or_default(found) += 1);
        counts.iter().max_by_key(|it| it.1).map(|it| *it.0)
    }

    /// The longest match at the start of `text`, and its length. Separate tokens do not count.
    pub fn longest_match(&self, alphabet: &Alphabet, text: &str) -> Option<(Match, usize)> {
        self.longest_match_in(
            &[alphabet.classes_of(text), vec![(text.len(), alphabet.end())]].concat(),
        )
    }

    /// The same in these classes, each with its offset. The last is the end of input.
    pub fn longest_match_in(&self, classes: &[(usize, usize)]) -> Option<(Match, usize)> {
        let (mut classes, mut state, mut longest) = (classes.iter().copied(), Some(0), None);
        while let Some(own) = state {
            let (mut answer, mut coming) = (self.answers[own], classes.clone());
            while let (Answer::Peek(_), Some((_, class))) = (answer, coming.next()) {
                answer = self.before(answer, class);
            }
            let (at, class) = classes.next()?;
            if let Answer::Found(found) = answer {
                longest = Some((found, at));
            }
            state = self.next(own, class);
        }
        longest
    }
}
