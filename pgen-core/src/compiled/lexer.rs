//! The lexer's DFA as functions over bytes, one for each *group* of tokens that start alike.
//!
//! A function does what is quick, and leaves the rest to the engine's cursor: a `#[scan]` function, a
//! separate token, a character outside ASCII whose first byte does not tell its way, and a long fall
//! back.
//!
//! ```text
//! NUMBER = r"[0-9]+(\.[0-9]+)?"      0: digit => 1
//!                                     1: stay on digits;  "." => 2, noting NUMBER;  else NUMBER
//!                                     2: digit => 3;  else fall back
//!                                     3: stay on digits;  else NUMBER
//! ```

use super::Keywords;
use crate::automaton::{Dfa, DfaState};
use crate::check::{Checked, Definition, TokenId};
use crate::lexer::{Alphabet, Answer, Matcher};
use crate::limits;
use crate::util::{BitSet, Interner, Map, in_order};

/// Some bytes, in order. The number after the last byte stands for the end of input.
pub type Bytes = Vec<usize>;

const END: usize = 256;

/// Finds the token that starts with one of certain bytes.
pub struct Group {
    /// The state of the tables' DFA that the cursor would start in.
    pub start: usize,
    /// The first has no way back to it. There are none if the cursor does all the work.
    pub states: Vec<LexState>,
    /// What each [`Next::Peek`] looks for.
    pub peeks: Vec<Vec<(Bytes, Peeked)>>,
    /// Where each state leads.
    pub flow: Dfa,
    /// Whether it could read far in vain, which only the cursor does in linear time.
    pub can_overrun: bool,
    /// The keywords that its tokens can be.
    pub keywords: Keywords,
}

/// What the lexer does at some place in a token.
pub struct LexState {
    /// The bytes that leave it as it is. Of those outside ASCII it has all or none.
    pub stays: Bytes,
    /// What the others lead to. The last arm also stands for the bytes that cannot come.
    pub arms: Vec<(Bytes, Next)>,
}

/// What a byte leads to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Next {
    /// The token goes on in this state, after a character of this length. The third is the token
    /// that could have ended before it, if the lexer may have to fall back to that.
    State(usize, usize, Option<TokenId>),
    /// It is the first character, of this length, of a look-ahead that has this number. The token may
    /// have ended before it, and goes on in this state if there is one.
    Peek(usize, usize, Option<usize>),
    /// It comes after a token of this kind.
    Token(TokenId),
    /// The token is the last one that could have ended, if there is any.
    FallBack,
    /// The cursor has to find the token.
    Cursor,
}

/// What a later byte of a look-ahead leads to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Peeked {
    /// The token that has ended before the look-ahead, if any has.
    Token(Option<TokenId>),
    /// The look-ahead with this number, after a character of this length.
    Peek(usize, usize),
    /// The cursor has to find the token.
    Cursor,
}

/// A byte that can start a character, or the end of input: the classes that it can stand for, and
/// the length of such a character.
pub(super) type Lead = (Vec<usize>, usize);

/// The bytes, grouped by what they can stand for.
pub(super) fn leads(alphabet: &Alphabet) -> Vec<(Lead, Bytes)> {
    let mut leads: Map<Lead, Bytes> = Map::default();
    for byte in (0..=0xff).filter(|it| alphabet.is_bytes || matches!(it, ..0x80 | 0xc2..=0xf4)) {
        let (length, bits, least) = match byte {
            _ if alphabet.is_bytes => (1, byte, 0),
            ..0x80 => (1, byte, 0),
            0x80..0xe0 => (2, byte & 0x1f, 0x80),
            0xe0..0xf0 => (3, byte & 0xf, 0x800),
            _ => (4, byte & 7, 0x1_0000),
        };
        let (first, end) =
            ((bits << (6 * (length - 1))).max(least), (bits + 1) << (6 * (length - 1)));
        let ranges = &alphabet.ranges[alphabet.ranges.partition_point(|it| it.0 <= first) - 1..];
        let classes = in_order(ranges.iter().take_while(|it| it.0 < end).map(|it| it.1));
        leads.get_or_default((classes, length)).push(byte as usize);
    }
    leads.insert((vec![alphabet.end()], 0), vec![END]);
    leads.iter().map(|(lead, bytes)| (lead.clone(), bytes.clone())).collect()
}

/// One of the lexer's DFAs.
pub(super) struct Automaton<'a> {
    pub grammar: &'a Checked,
    pub matcher: &'a Matcher,
    pub leads: &'a [(Lead, Bytes)],
}

impl Automaton<'_> {
    pub fn next(&self, state: usize, (classes, length): &Lead) -> Next {
        let matcher = self.matcher;
        let next = |&class: &usize| {
            let target = matcher.next(state, class);
            let is_final = target.is_none_or(|it| !self.always_accepts(it));
            let answer =
                if is_final { matcher.before(matcher.answers[state], class) } else { Answer::No };
            match (target, self.peeked(answer, *length)) {
                (Some(target), _) if matcher.unsettled.contains(target) => Next::Cursor,
                (_, Peeked::Cursor) => Next::Cursor,
                (_, Peeked::Peek(row, length)) => Next::Peek(row, length, target),
                (Some(target), Peeked::Token(found)) => Next::State(target, *length, found),
                (None, Peeked::Token(found)) => found.map_or(Next::FallBack, Next::Token),
            }
        };
        agreed(classes.iter().map(next)).unwrap_or(Next::Cursor)
    }

    fn always_accepts(&self, state: usize) -> bool {
        matches!(self.matcher.answers[state], Answer::Found(_))
    }

    /// What `answer` comes to, which a character of this length has led to.
    fn peeked(&self, answer: Answer, length: usize) -> Peeked {
        match answer {
            Answer::No => Peeked::Token(None),
            Answer::Peek(row) => Peeked::Peek(row, length),
            Answer::Found(found) => match &self.grammar.definitions[found.definition] {
                Definition { scan: Some(_), .. } => Peeked::Cursor,
                definition => Peeked::Token(Some(definition.token)),
            },
        }
    }

    /// The arms of each of `rows`, and of the rows that those lead to, by their numbers there.
    fn peeks(&self, mut rows: Interner<usize>) -> Vec<Vec<(Bytes, Peeked)>> {
        let mut all = Vec::new();
        while let Some(&row) = rows.get(all.len()) {
            let mut arms: Map<Peeked, Bytes> = Map::default();
            for ((classes, length), bytes) in self.leads {
                let each =
                    classes.iter().map(|&it| self.peeked(self.matcher.peeks[row][it], *length));
                let peeked = match agreed(each).unwrap_or(Peeked::Cursor) {
                    Peeked::Peek(row, length) => Peeked::Peek(rows.intern(row), length),
                    other => other,
                };
                arms.get_or_default(peeked).extend(bytes);
            }
            all.push(
                arms.iter().map(|(&peeked, bytes)| (in_order(bytes.clone()), peeked)).collect(),
            );
        }
        all
    }

    /// The states that a token which starts with `lead` can come to.
    pub fn reach(&self, lead: &Lead) -> BitSet {
        self.matcher.reached_from(lead.0.iter().filter_map(|&it| self.matcher.next(0, it)))
    }

    /// The definitions that can end in one of `states`.
    pub fn definitions(&self, states: &BitSet) -> Vec<usize> {
        let matches = states.iter().flat_map(|state| self.matcher.matches(state));
        let separate = states.iter().flat_map(|state| self.matcher.openers[state].iter().copied());
        in_order(matches.map(|found| found.definition).chain(separate))
    }

    /// The function for the tokens that start with the leads that have these indices. It is for a
    /// contest if it may be called in vain for a token that it completes.
    pub fn group(
        &self,
        firsts: &[usize],
        start: usize,
        keywords: Keywords,
        is_for_contest: bool,
    ) -> Group {
        let (mut known, mut states, mut flow) = (Interner::default(), Vec::new(), Dfa::default());
        let mut rows = Interner::default();
        known.intern(None);
        while let Some(&state) = known.get(states.len()) {
            let (own, mut arms) = (states.len(), Map::<Next, Bytes>::default());
            for (index, (lead, bytes)) in self.leads.iter().enumerate() {
                let next = match self.next(state.unwrap_or(0), lead) {
                    _ if state.is_none() && !firsts.contains(&index) => continue,
                    Next::State(target, length, found) => {
                        Next::State(known.intern(Some(target)), length, found)
                    }
                    Next::Peek(row, length, target) => Next::Peek(
                        rows.intern(row),
                        length,
                        target.map(|it| known.intern(Some(it))),
                    ),
                    other => other,
                };
                arms.get_or_default(next).extend(bytes);
            }
            let state = lex_state(own, &arms);
            let targets = state.arms.iter().filter_map(|arm| match arm.1 {
                Next::State(target, ..) | Next::Peek(.., Some(target)) => Some((target, target)),
                _ => None,
            });
            flow.states.push(DfaState { arcs: in_order(targets).into(), accept: None });
            states.push(state);
        }
        join_leads(&mut states);
        // What is left of these states, once those that lead to no loop are gone, can be read in vain.
        let is_open = |state: usize| {
            is_for_contest || known[state].is_some_and(|it| !self.always_accepts(it))
        };
        let mut looping: Vec<_> = (0..states.len()).map(is_open).collect();
        let goes_on = |it: usize, looping: &[bool]| {
            !states[it].stays.is_empty() || flow.states[it].arcs.iter().any(|arc| looping[arc.1])
        };
        while let Some(dead) =
            (0..states.len()).rev().find(|&it| looping[it] && !goes_on(it, &looping))
        {
            looping[dead] = false;
        }
        let peeks = self.peeks(rows);
        if states.len() + peeks.len() > limits::COMPILED_LEXER_STATES {
            states.clear();
        }
        Group { start, states, peeks, flow, can_overrun: looping.contains(&true), keywords }
    }
}

/// A state that stays on all bytes outside ASCII passes over the rest of a character by itself. So the arms that
/// lead to it need not tell characters apart by their length.
fn join_leads(states: &mut [LexState]) {
    let takes_rest = Vec::from_iter(states.iter().map(|state| state.stays.contains(&0x80)));
    for state in states {
        let mut arms: Vec<(Bytes, Next)> = Vec::new();
        for (mut bytes, next) in std::mem::take(&mut state.arms) {
            let next = match next {
                Next::State(target, 2.., found) if takes_rest[target] => {
                    Next::State(target, 1, found)
                }
                other => other,
            };
            if let Some(same) = arms.iter().position(|arm| arm.1 == next) {
                bytes = in_order(arms.remove(same).0.into_iter().chain(bytes));
            }
            arms.push((bytes, next));
        }
        state.arms = arms;
    }
}

/// What all of `each` are, if they are the same.
fn agreed<T: PartialEq>(mut each: impl Iterator<Item = T>) -> Option<T> {
    let first = each.next()?;
    each.all(|other| other == first).then_some(first)
}

fn lex_state(own: usize, arms: &Map<Next, Bytes>) -> LexState {
    let staying = |length| arms.get(&Next::State(own, length, None)).cloned().unwrap_or_default();
    let (ascii, high): (Bytes, Bytes) = staying(1).into_iter().partition(|&byte| byte < 0x80);
    let takes_all_others = high.len() == 0x80
        || (2..=4).map(|length| staying(length).len()).sum::<usize>() == 0xf5 - 0xc2;
    let stays = in_order(ascii.into_iter().chain((0x80..END).filter(|_| takes_all_others)));
    let is_arm = |it: &(&Next, &Bytes)| it.1.iter().any(|byte| stays.binary_search(byte).is_err());
    let mut arms: Vec<_> =
        arms.iter().filter(is_arm).map(|it| (in_order(it.1.clone()), *it.0)).collect();
    let widest = (0..arms.len()).max_by_key(|&it| (arms[it].0.contains(&END), arms[it].0.len()));
    let last = arms.len() - 1;
    arms.swap(widest.unwrap_or(0), last);
    LexState { stays, arms }
}
