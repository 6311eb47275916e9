//! Parsing one token at a time.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::marker::PhantomData;

use pgen_core::table::{gap, kind};

use crate::driver::{Frames, Machine, Probe, Progress, Silent, Stop, test};
use crate::grammar::{Grammar, Language};
use crate::lexer::Word;
use crate::lookahead::ask;
use crate::settings::Settings;

/// What the input so far amounts to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Status {
    /// It may end here. It may also be able to go on.
    Complete,
    /// It is right so far, and needs more.
    Unfinished,
    /// Nothing can make it right.
    Wrong,
}

/// A parser that is given its tokens one at a time, and builds nothing. Clone it to try things out.
///
/// ```
/// pgen::grammar! {
///     mod pair;
///     token NAME = r"[a-z]+";
///     pair: "(" NAME "," NAME ")";
/// }
///
/// let mut parser = pair::Parser::new().push();
/// for token in pair::tokens("(a,b") {
///     parser.feed(token.kind(), token.text());
/// }
/// assert_eq!(parser.status(), pgen::Status::Unfinished);
/// assert!(parser.expected().eq([pair::Token::RParen]));
///
/// parser.feed(pair::Token::RParen, ")");
/// assert_eq!(parser.status(), pgen::Status::Complete);
/// ```
#[derive(Clone)]
pub struct PushParser<G> {
    state: State,
    grammar: PhantomData<G>,
}

#[derive(Clone)]
struct State {
    language: &'static Language,
    machine: Machine<Frames>,
    pending: Pending,
    /// Whether the end of input has been fed. The machine is not told: it stays ready to end.
    has_ended: bool,
    /// What the trivia since the last token comes to.
    gap: u16,
    is_wrong: bool,
}

/// The words that wait for a decision, with their texts for the `#[when]` functions.
#[derive(Clone, Default)]
struct Pending {
    words: Vec<Word>,
    text: String,
    /// Where each word ends in `text`.
    ends: Vec<usize>,
}

impl<G: Grammar> PushParser<G> {
    pub(crate) fn new(settings: Settings) -> Self {
        let (language, machine) = (settings.language, settings.machine());
        let state = State {
            language,
            machine,
            pending: Pending::default(),
            has_ended: false,
            gap: gap::NONE,
            is_wrong: false,
        };
        PushParser { state, grammar: PhantomData }
    }

    /// Takes a token, and says whether the input can still become valid. Trivia counts only
    /// for `@newline` and `@space`.
    ///
    /// The end of input need not be fed; if it is, only that may follow.
    /// The spans that `#[when]` functions see mean nothing here.
    /// After a wrong token the parser takes no more, and stays where it was before that token.
    pub fn feed(&mut self, token: G::Token, text: &str) -> bool {
        self.state.feed(G::token_number(token), text)
    }

    /// Whether the input so far is complete, unfinished or wrong.
    pub fn status(&self) -> Status {
        self.state.status()
    }

    /// The tokens that could come next, or instead of the wrong one.
    pub fn expected(&self) -> impl Iterator<Item = G::Token> + use<G> {
        self.state.expected().into_iter().map(G::token)
    }
}

impl<G> fmt::Debug for PushParser<G> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("PushParser").field("status", &self.state.status()).finish_non_exhaustive()
    }
}

impl State {
    fn feed(&mut self, kind: u16, text: &str) -> bool {
        let header = self.language.tables.header();
        if self.is_wrong {
            return false;
        } else if kind >= header.significant {
            self.gap = self.gap.max(test::of(text.as_bytes())).max(gap::SPACE);
            return true;
        }
        let is_layouts = header.indent == 1 && matches!(kind, kind::INDENT | kind::DEDENT);
        self.pending.push(kind, if is_layouts { gap::NONE } else { self.gap }, text);
        self.is_wrong = (self.has_ended && kind != kind::END) || !self.can_take_last();
        if self.is_wrong || kind == kind::END {
            self.has_ended |= !self.is_wrong;
            self.pending.pop();
            return !self.is_wrong;
        }
        self.gap = match kind {
            _ if is_layouts => self.gap,
            kind::NEWLINE if header.indent == 1 => gap::NEWLINE,
            _ => gap::NONE,
        };
        let mut next = 0;
        loop {
            match self.machine.run(&self.pending.words, &mut next, &mut Silent::default()) {
                Stop::Asks(guard) => {
                    match self.pending.ask(self.language, guard, next + self.machine.ahead()) {
                        Some(answer) => self.machine.answer(guard, answer),
                        None => break,
                    }
                }
                Stop::Ambiguous => {}
                Stop::Failed | Stop::TooDeep | Stop::TooComplex => break self.is_wrong = true,
                _ => break,
            }
        }
        self.pending.forget(next);
        !self.is_wrong
    }

    /// Whether the last of the pending words fits. If not, the machine is as it was.
    fn can_take_last(&mut self) -> bool {
        // A probe copies the decision at hand, which would make a long one quadratic.
        let words = &self.pending.words;
        if self.machine.is_exploring()
            && self.machine.ahead() + 1 == words.len()
            && words[words.len() - 1].kind != kind::END
        {
            match self.machine.explore(words) {
                Progress::Decided | Progress::Hungry => return true,
                Progress::Stuck | Progress::TooComplex => return false,
                Progress::Asks(_) | Progress::Waits => {}
            }
        }
        self.allows(&self.pending)
    }

    fn status(&self) -> Status {
        match self.is_wrong {
            true => Status::Wrong,
            false if self.can_end() => Status::Complete,
            false => Status::Unfinished,
        }
    }

    fn can_end(&self) -> bool {
        let mut ended = self.pending.clone();
        ended.push(kind::END, self.gap, "");
        self.allows(&ended)
    }

    fn expected(&self) -> Vec<u16> {
        let ask = &mut |guard, at| self.pending.ask(self.language, guard, at);
        let expected =
            Probe { ask, work: 0 }.expected(&self.machine.fork(), &self.pending.words, 0, self.gap);
        let others = expected
            .iter()
            .map(|token| token.kind)
            .filter(|&kind| kind != kind::END && !self.has_ended);
        others.chain(self.can_end().then_some(kind::END)).collect()
    }

    fn allows(&self, pending: &Pending) -> bool {
        let ask = &mut |guard, at| pending.ask(self.language, guard, at);
        Probe { ask, work: 0 }.allows(&self.machine.fork(), &pending.words, 0)
    }
}

impl Pending {
    fn push(&mut self, kind: u16, gap: u16, text: &str) {
        self.words.push(Word { index: 0, kind, fault: gap });
        self.text.push_str(text);
        self.ends.push(self.text.len());
    }

    fn pop(&mut self) {
        self.words.pop();
        self.ends.pop();
        self.text.truncate(self.start_of(self.ends.len()));
    }

    fn forget(&mut self, count: usize) {
        if count == 0 {
            return;
        }
        let start = self.start_of(count);
        self.words.drain(..count);
        self.ends.drain(..count);
        self.text.drain(..start);
        self.ends.iter_mut().for_each(|end| *end -= start);
    }

    fn start_of(&self, index: usize) -> usize {
        index.checked_sub(1).map_or(0, |before| self.ends[before])
    }

    /// What a function says at the word `at`, unless it wants to see words that are not here yet.
    fn ask(&self, language: &Language, guard: u16, mut at: usize) -> Option<bool> {
        let mut wants_more = false;
        let answer = ask(language, guard, &self.text, &mut || {
            wants_more |= at >= self.words.len();
            let word = self.words.get(at)?;
            at += 1;
            Some((word.kind, self.start_of(at - 1)..self.start_of(at)))
        });
        (!wants_more).then_some(answer)
    }
}
