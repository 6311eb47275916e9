//! Thinks of repairs, in the order in which they are preferred, and lets them [`Race`].

use alloc::vec::Vec;
use core::ops::ControlFlow;

use pgen_tables::{NONE, kind, purpose};

use super::census::Census;
use super::indents;
use super::parser::Parser;
use super::race::Race;
use super::repair::{Insertion, Repair};
use super::tokens::Tokens;
use super::trial::{Reach, Trial};
use crate::driver::Probe;
use crate::driver::test::ANY_GAP;
use crate::lexer::{Fault, Leniency, Terminal};

/// How many of the lexer's tokens after the first error have a say in its hint.
pub(super) const NEAR: usize = 1 << 10;
/// For how many a repair is followed otherwise.
const FAR: usize = 1 << 16;
/// Most mistakes are at most this many tokens before the error.
const CLOSE: usize = 3;
/// For how many tokens after an error a repair may keep a wildcard going.
const WILDCARD: usize = 256;
/// How many tokens must parse after a repair that skips or makes up several.
const PROOF: usize = 3;
/// How many tokens a repair makes up that competes with those of one token.
const FEW_TOKENS: usize = 3;
/// How many tokens one repair makes up at the most, in a thorough search and otherwise.
const MADE_UP_TOKENS: [usize; 2] = [64, 12];

pub(super) struct Search<'a> {
    input: &'a Tokens<'a>,
    census: Census,
    /// Whether it may look at all of the input, or only at what is [`NEAR`].
    sees_all: bool,
}

impl<'a> Search<'a> {
    /// A search for one error, which is at this token.
    pub fn near(input: &'a Tokens<'a>, error: usize) -> Self {
        Search { input, census: Census::new(input, error + NEAR), sees_all: false }
    }

    pub fn everywhere(input: &'a Tokens<'a>) -> Self {
        Search { input, census: Census::new(input, usize::MAX), sees_all: true }
    }

    /// The repair for the `wrong` terminal, which `parser` stands shortly before. There is one
    /// unless the search sees too little. Little is spent on an error that `is_quiet`.
    pub fn repair(
        &self,
        parser: &mut Parser<'_, '_>,
        wrong: Terminal,
        is_quiet: bool,
    ) -> Option<Repair> {
        let at = wrong.index as usize;
        parser.narrow(at);
        let is_thorough = self.input.fuel.is_ample(at);
        // No change of one token gets past two pieces of text that are none.
        let is_invalid = |at| self.input.token(at).kind == kind::INVALID;
        let is_garbage = is_invalid(at) && is_invalid(at + 1);
        let small = (!is_garbage && (is_thorough || !is_quiet))
            .then(|| self.small_repair(parser.trial(), wrong, is_thorough));
        small.flatten().or_else(|| {
            parser.settle(self.input.gap_before(at));
            self.large_repair(parser.trial(), at)
        })
    }

    fn race(&self, error: usize, start: usize) -> Race<'_> {
        let length = if self.sees_all { FAR } else { NEAR };
        Race::new(error, start, length, &self.census)
    }

    /// The best insertion, deletion or replacement of one token, between `trial` and `wrong`.
    fn small_repair(&self, trial: Trial<'_>, wrong: Terminal, is_thorough: bool) -> Option<Repair> {
        let (input, error) = (self.input, wrong.index as usize);
        // What the user has typed is kept where the input merely ends too soon. And no earlier
        // change makes a token of text that is none, unless it steers the lexer.
        let goes_back = is_thorough
            && match input.token(error).kind {
                kind::END => false,
                kind::INVALID => input.cut_count().is_some(),
                _ => true,
            };
        // The nearest place is the likeliest, but a parser runs only forwards. So there are three
        // sweeps, which start ever further back.
        let close = input.tokens_before(error, if goes_back { CLOSE } else { 0 }, trial.reader.at);
        let mut at_close = trial.clone();
        at_close.advance(input.gap_before(close));
        let sweeps = [(&at_close, error..error + 1), (&at_close, close..error), (&trial, 0..close)];
        let mut race = self.race(error, error);
        // Before a closer or a new line, what has been typed is more likely unfinished than wrong.
        let blanks = input.span(input.gap_before(error)).start..input.span(error).start;
        let is_unfinished = input.tables.token(wrong.kind).purpose == purpose::CLOSER
            || input.bytes.get(blanks).contains(&b'\n');
        let swept = sweeps.into_iter().take(if goes_back { 3 } else { 1 }).try_for_each(
            |(from, tokens)| {
                if is_unfinished && tokens == (close..error) {
                    self.try_completions(&mut race, at_close.clone(), error)?;
                }
                let (mut sweep, mut places) = (from.clone(), Vec::new());
                let tokens = tokens.start.max(trial.reader.at)..tokens.end;
                for at in tokens.filter(|&at| at == error || input.is_position(at)) {
                    if let Reach::Paused = sweep.advance(input.gap_before(at)) {
                        places.push((at, sweep.clone()));
                    }
                }
                places
                    .iter()
                    .rev()
                    .try_for_each(|(at, trial)| self.try_place(&mut race, trial, *at, wrong))
            },
        );
        if swept.is_continue() && goes_back && !is_unfinished && race.winner().is_some() {
            _ = self.try_completions(&mut race, at_close.clone(), error);
        }
        race.winner()
    }

    /// Enters the repairs that finish open nodes with a few tokens before the token `at`, and skip nothing.
    fn try_completions<'t>(
        &self,
        race: &mut Race<'t>,
        mut trial: Trial<'t>,
        at: usize,
    ) -> ControlFlow<()> {
        if !trial.settle(self.input.gap_before(at)) {
            return ControlFlow::Continue(());
        }
        let mut all = completions(trial, FEW_TOKENS).into_iter().skip(1);
        all.try_for_each(|(steps, trial)| {
            race.enter(Repair::new(at, Insertion::Steps(steps), at), trial, &|| true)
        })
    }

    /// Whether `repair`, which is made where `before` stands, gets past the `error` only because a wildcard takes
    /// that. Inside a wildcard, a repair may make it a little longer.
    fn hides_in_wildcard(&self, before: &Trial<'_>, repair: Repair, error: usize) -> bool {
        let after = || before.after(repair.insertion, repair.resumes);
        self.input.tables.header().has_wildcard == 1
            && repair.at < error
            && self.takes_anything(after(), error + 1)
            && (!self.takes_anything(before.clone(), repair.at)
                || self.takes_anything(after(), error + WILDCARD))
    }

    /// Whether `trial` takes nearly any token in place of the token `at`, or of the end of input.
    fn takes_anything(&self, mut trial: Trial<'_>, at: usize) -> bool {
        let Reach::Paused = trial.advance(self.input.clamp(at)) else { return false };
        let ask = &mut |_, _| None;
        let mut probe = Probe::new(&trial.driver, ask);
        let count = probe.expected(&trial.reader.terminals, ANY_GAP).len();
        self.input.fuel.spend(probe.work);
        4 * count > 3 * self.census.insertable.len()
    }

    /// Enters the small repairs at the token `at`, which `trial` stands before.
    fn try_place<'t>(
        &self,
        race: &mut Race<'t>,
        trial: &Trial<'t>,
        at: usize,
        wrong: Terminal,
    ) -> ControlFlow<()> {
        let (input, insertable) = (self.input, &self.census.insertable);
        let (error, own) = (wrong.index as usize, input.token(at).kind);
        let mut kinds = (at..).filter(|&it| !input.is_trivia(it)).map(|it| input.firm_kind(it));
        let coming = [(); 3].map(|()| kinds.next().unwrap_or(kind::END));
        let consider: &mut dyn FnMut(Insertion, usize) -> ControlFlow<()> =
            &mut |insertion, resumes| {
                let inserted = insertion.token().filter(|&it| insertion == Insertion::Token(it));
                if trial.refuses_in_turn(inserted, [0, 1].map(|it| coming[resumes - at + it]))
                    || input.fuel.is_used_up(error)
                {
                    return ControlFlow::Continue(());
                }
                let is_fair =
                    || !self.hides_in_wildcard(trial, Repair::new(at, insertion, resumes), error);
                race.enter(
                    Repair::new(at, insertion, resumes),
                    trial.after(insertion, resumes),
                    &is_fair,
                )
            };
        let line_start =
            trial.reader.layout.as_ref().filter(|it| it.at_line_start && own != kind::END);
        if line_start.is_some() {
            consider(Insertion::Leniency(Leniency::Inner), at)?;
            consider(Insertion::Leniency(Leniency::Outer), at)?;
        }
        if let (true, kind::INVALID, Fault::Unfinished(meant)) =
            (at == error, wrong.kind, Fault::from_number(input.token_of(wrong).role))
            && insertable.contains(&meant)
        {
            consider(Insertion::Token(meant), at + 1)?;
        }
        // Nobody types the closer of a pair first, so one without a partner is most likely too
        // many.
        let is_stray = at == error && input.tables.token(own).purpose == purpose::CLOSER;
        let is_partner = |kind: u16| {
            let token = input.tables.token(kind);
            is_stray && [token.closer, token.ends_with].contains(&own)
        };
        for &kind in insertable.iter().filter(|&&kind| !is_partner(kind)) {
            consider(Insertion::Token(kind), at)?;
        }
        if own == kind::END {
            return ControlFlow::Continue(());
        }
        consider(Insertion::Nothing, at + 1)?;
        for &kind in insertable.iter().filter(|&&kind| is_partner(kind)) {
            consider(Insertion::Token(kind), at)?;
        }
        // Of the tokens that fit, `==` is the likeliest to have been typed as `=`.
        let typed = input.bytes.get(input.span(at));
        let is_alike = |kind: u16| {
            let text = input.tables.token(kind).text;
            text != NONE && is_one_slip_apart(typed, input.tables.name(text).as_bytes())
        };
        for are_alike in [true, false] {
            for &kind in insertable.iter().filter(|&&kind| is_alike(kind) == are_alike) {
                consider(Insertion::Token(kind), at + 1)?;
            }
        }
        let likely = line_start.map(|layout| indents::likely(input, layout, at));
        for indentation in likely.into_iter().flatten().flatten() {
            for &kind in insertable.iter().filter(|&&kind| kind != kind::NEWLINE) {
                consider(Insertion::First(kind, indentation), at)?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Finishes some of the open nodes, and skips to where one of them can go on. `trial` stands at
    /// the error, which is at the token `at`.
    fn large_repair(&self, trial: Trial<'_>, at: usize) -> Option<Repair> {
        let input = self.input;
        let is_thorough = input.fuel.is_ample(at);
        let mut completions = completions(trial, MADE_UP_TOKENS[usize::from(!is_thorough)]);
        let mut candidates = Vec::new();
        // The first place that will do is not always the best, so a few more are heard.
        let mut places_left = if is_thorough { 4 } else { 1 };
        let last = if self.sees_all { usize::MAX } else { at + NEAR };
        for resumes in (at..=last).filter(|&it| it == at || input.is_position(it)) {
            let (kind, proven) = (input.firm_kind(resumes), input.tokens_after(resumes, PROOF - 1));
            for (steps, trial) in
                completions.iter_mut().take_while(|_| !input.fuel.is_used_up(resumes))
            {
                // Neither layout nor the lexer may have another token in store for this trial.
                let is_sure = kind != NONE
                    && !(trial.reader.layout.is_some()
                        && matches!(kind, kind::END | kind::NEWLINE));
                if (*steps, resumes) == (0, at) || (is_sure && trial.refuses(kind)) {
                    continue;
                }
                trial.reader.skip(input, resumes, None);
                if is_sure && trial.refuses_next(kind) {
                    continue;
                }
                let mut after = trial.clone();
                if gets_past(&mut after, proven) {
                    candidates.push((Repair::new(at, Insertion::Steps(*steps), resumes), after));
                }
            }
            places_left -= usize::from(!candidates.is_empty());
            // Skipping on might get further, but only by passing over the next mistake.
            let is_short = |it: &(Repair, Trial<'_>)| {
                completions
                    .iter()
                    .take(FEW_TOKENS + 1)
                    .any(|own| it.0.insertion == Insertion::Steps(own.0))
            };
            if places_left == 0
                || (resumes == at && candidates.iter().any(is_short))
                || input.is_end(resumes)
            {
                break;
            }
        }
        let mut race = self.race(at, candidates.last().map_or(at, |it| it.0.resumes));
        _ = candidates
            .into_iter()
            .try_for_each(|(repair, trial)| race.enter(repair, trial, &|| true));
        let skip_the_rest = || Repair::new(at, Insertion::Steps(usize::MAX), input.clamp(last));
        race.winner().or_else(|| input.is_end(last).then(skip_the_rest))
    }

    /// Takes `parser` near the line end `at`. Closes the open brackets there, if the next lines
    /// then parse. Inside brackets line ends mean nothing, so the `error` itself may be far away.
    pub fn closing_repair(
        &self,
        parser: &mut Parser<'_, '_>,
        at: usize,
        error: usize,
    ) -> Option<Repair> {
        let input = self.input;
        parser.approach(at);
        parser.narrow(at);
        let brackets =
            |trial: &Trial<'_>| trial.reader.layout.as_ref().map_or(0, |layout| layout.brackets);
        let mut trial = parser.trial();
        trial.advance(input.gap_before(at));
        if brackets(&trial) == 0 || input.fuel.is_used_up(at) {
            return None;
        }
        // A terminal that is still undecided, such as a comma, is decided by the bracket after it.
        let kinds = self.census.insertable.iter();
        let mut all: Vec<_> = kinds
            .filter(|&&kind| input.tables.token(kind).joins_lines < 0)
            .map(|&kind| (Insertion::Token(kind), trial.after(Insertion::Token(kind), at)))
            .collect();
        if trial.driver.is_settled() {
            let completions = completions(trial, MADE_UP_TOKENS[1]).into_iter();
            all.extend(completions.map(|(steps, trial)| (Insertion::Steps(steps), trial)));
        }
        // A bracket that is merely long looks unclosed to a search that does not see its end.
        let proven =
            input.tokens_after(if self.census.is_whole { at } else { at.max(error) }, PROOF);
        let (insertion, _) = all
            .into_iter()
            .find(|(_, trial)| brackets(trial) == 0 && gets_past(&mut trial.clone(), proven))?;
        Some(Repair { closes_brackets: true, ..Repair::new(at, insertion, at) })
    }
}

/// `trial`, and a copy after each of the first `tokens` that its plans make up, with the steps.
fn completions(trial: Trial<'_>, tokens: usize) -> Vec<(usize, Trial<'_>)> {
    [(0, trial.clone())].into_iter().chain(trial.completions(16 * tokens).take(tokens)).collect()
}

/// Whether two texts have some bytes in common, and differ by one byte or by the order of two.
fn is_one_slip_apart(one: &[u8], other: &[u8]) -> bool {
    let start = one.iter().zip(other).take_while(|(a, b)| a == b).count();
    let (one, other) = (&one[start..], &other[start..]);
    let end = one.iter().rev().zip(other.iter().rev()).take_while(|(a, b)| a == b).count();
    match (&one[..one.len() - end], &other[..other.len() - end]) {
        ([a, b], [c, d]) => (a, b) == (d, c),
        ([] | [_], [] | [_]) => start + end > 0,
        _ => false,
    }
}

/// Parses on, and says whether the token `last` was read without an error.
fn gets_past(trial: &mut Trial<'_>, last: usize) -> bool {
    matches!(trial.advance(last + 1), Reach::Paused | Reach::Accepted)
}
