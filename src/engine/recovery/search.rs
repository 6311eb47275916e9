//! Chooses a repair, by how far parsing gets after it.

use alloc::vec::Vec;

use pgen_core::table::{kind, purpose};

use super::indents;
use super::repair::{Insertion, Repair};
use super::trial::{Progress, Trial};
use crate::engine::driver::Planner;
use crate::engine::lexer::{Fault, Leniency, Terminal};

/// How many of the lexer's tokens the repairs that are left are followed for, at the most.
const HORIZON: usize = 1 << 16;
/// How many tokens must parse after a repair that skips or makes up several.
const PROOF: usize = 3;
/// How many tokens one repair makes up at the most, in a thorough search and otherwise.
const MADE_UP_TOKENS: [usize; 2] = [64, 12];

/// A repair, and a trial that has followed it.
type Candidate<'a> = (Repair, Trial<'a>);

/// The best insertion, deletion or replacement of one token, between `trial` and the `wrong`
/// terminal.
pub(super) fn small_repair(
    mut trial: Trial<'_>,
    wrong: Terminal,
    is_thorough: bool,
) -> Option<Repair> {
    let (input, error) = (trial.input, wrong.index as usize);
    let mut places = Vec::new();
    // What the user has typed is kept where the input merely ends too soon.
    let first = if is_thorough && error < input.end() { trial.reader.at } else { error };
    for at in (first..=error).filter(|&at| at == error || input.is_position(at)) {
        if let Progress::Paused = trial.advance(input.gap_before(at)) {
            places.push((at, trial.clone()));
        }
    }
    let mut candidates = Vec::new();
    for (at, trial) in places.into_iter().rev() {
        let mut consider = |insertion, resumes| {
            if matches!(insertion, Insertion::Token(kind) if trial.refuses(kind))
                || input.fuel.is_used_up(error)
            {
                return;
            }
            let mut after = trial.after(insertion, resumes);
            if let Progress::Paused = after.advance(input.end().min(error + 1)) {
                candidates.push((Repair::new(at, insertion, resumes), after));
            }
        };
        if trial.reader.at_line_start() && at < input.end() {
            [Leniency::Inner, Leniency::Outer]
                .into_iter()
                .for_each(|it| consider(Insertion::Leniency(it), at));
        }
        if let (true, kind::INVALID, Fault::Unfinished(meant)) =
            (at == error, wrong.kind, Fault::from_number(wrong.fault))
            && input.insertable.contains(&meant)
        {
            consider(Insertion::Token(meant), at + 1);
        }
        // Nobody types the closer of a pair first, so one without a partner is most likely too
        // many.
        let is_stray =
            at == error && input.tables.token(input.tokens[at].kind).purpose == purpose::CLOSER;
        let (before, after): (Vec<_>, Vec<_>) = input.insertable.iter().partition(|&&kind| {
            let token = input.tables.token(kind);
            !is_stray || ![token.closer, token.ends_with].contains(&input.tokens[at].kind)
        });
        before.into_iter().for_each(|kind| consider(Insertion::Token(kind), at));
        if at < input.end() {
            consider(Insertion::Nothing, at + 1);
            after.into_iter().for_each(|kind| consider(Insertion::Token(kind), at));
            input.insertable.iter().for_each(|&kind| consider(Insertion::Token(kind), at + 1));
        }
        if let Some(layout) =
            trial.reader.layout.as_ref().filter(|it| it.at_line_start && at < input.end())
        {
            for indentation in indents::likely(input, layout, at).into_iter().flatten() {
                let kinds = input.insertable.iter().filter(|&&kind| kind != kind::NEWLINE);
                kinds.for_each(|&kind| consider(Insertion::First(kind, indentation), at));
            }
        }
    }
    furthest(candidates, error)
}

/// Finishes some of the open nodes, and skips to where one of them can go on. `trial` stands at
/// the error, which is at the token `at`.
pub(super) fn large_repair(trial: Trial<'_>, at: usize) -> Repair {
    let input = trial.input;
    let is_thorough = input.fuel.is_ample(at);
    let mut completions = completions(trial, MADE_UP_TOKENS[usize::from(!is_thorough)]);
    let mut candidates = Vec::new();
    // The first place that will do is not always the best, so a few more are heard.
    let mut places_left = if is_thorough { 4 } else { 1 };
    for resumes in (at..=input.end()).filter(|&it| it == at || input.is_position(it)) {
        let proven = input.tokens_after(resumes, PROOF - 1);
        for (steps, trial) in completions.iter_mut().take_while(|_| !input.fuel.is_used_up(resumes))
        {
            let kind = input.tokens[resumes].kind;
            let is_layouts =
                trial.reader.layout.is_some() && matches!(kind, kind::END | kind::NEWLINE);
            if (*steps, resumes) == (0, at) || (!is_layouts && trial.refuses(kind)) {
                continue;
            }
            trial.reader.skip(input, resumes, None);
            let mut after = trial.clone();
            if gets_past(&mut after, proven) {
                candidates.push((Repair::new(at, Insertion::Steps(*steps), resumes), after));
            }
        }
        places_left -= usize::from(!candidates.is_empty());
        if places_left == 0 {
            break;
        }
    }
    furthest(candidates, at).unwrap_or(Repair::new(at, Insertion::Steps(usize::MAX), input.end()))
}

/// Closes the open brackets before the line end `at`, if the next lines then parse.
pub(super) fn closing_repair(mut trial: Trial<'_>, at: usize) -> Option<Repair> {
    let input = trial.input;
    let brackets =
        |trial: &Trial<'_>| trial.reader.layout.as_ref().map_or(0, |layout| layout.brackets);
    trial.advance(input.gap_before(at));
    if brackets(&trial) == 0 || input.fuel.is_used_up(at) {
        return None;
    }
    // A terminal that is still undecided, such as a comma, is decided by the bracket after it.
    let closers = input.insertable.iter().filter(|&&kind| input.tables.token(kind).joins_lines < 0);
    let mut all: Vec<_> = closers
        .map(|&kind| (Insertion::Token(kind), trial.after(Insertion::Token(kind), at)))
        .collect();
    if trial.driver.is_settled() {
        let completions = completions(trial, MADE_UP_TOKENS[1]).into_iter();
        all.extend(completions.map(|(steps, trial)| (Insertion::Steps(steps), trial)));
    }
    let proven = input.tokens_after(at, PROOF);
    let (insertion, _) = all
        .into_iter()
        .find(|(_, trial)| brackets(trial) == 0 && gets_past(&mut trial.clone(), proven))?;
    Some(Repair { closes_brackets: true, ..Repair::new(at, insertion, at) })
}

/// `trial`, and a copy after each of the first `tokens` that its plans make up, with the steps.
fn completions(mut trial: Trial<'_>, tokens: usize) -> Vec<(usize, Trial<'_>)> {
    let (mut completions, mut planner) = (alloc::vec![(0, trial.clone())], Planner::default());
    for steps in 1..16 * tokens {
        match trial.follow(&mut planner) {
            Some(true) if completions.len() <= tokens => completions.push((steps, trial.clone())),
            Some(false) => {}
            _ => break,
        }
    }
    completions
}

/// Parses on, and says whether the token `last` was read without an error.
fn gets_past(trial: &mut Trial<'_>, last: usize) -> bool {
    matches!(trial.advance(last + 1), Progress::Paused | Progress::Accepted)
}

/// The first of the candidates that get furthest, of those that take two tokens from `error` on.
fn furthest(mut candidates: Vec<Candidate<'_>>, error: usize) -> Option<Repair> {
    let input = candidates.first()?.1.input;
    let second_token = |repair: &Repair| input.tokens_after(repair.resumes.max(error), 1);
    let start = second_token(&candidates[candidates.len() - 1].0);
    let (mut reach, mut best, mut best_reach) = (4, None, 0);
    loop {
        let mut alive: Vec<Candidate<'_>> = Vec::new();
        for (repair, mut trial) in candidates {
            match trial.advance(start + reach) {
                Progress::Accepted => return Some(repair),
                Progress::Failed(terminal) | Progress::Stopped(terminal, _) => {
                    let failed = terminal.index as usize;
                    if failed > best_reach && failed > second_token(&repair) {
                        (best, best_reach) = (Some(repair), failed);
                    }
                }
                Progress::Paused if alive.iter().any(|(_, other)| trial.is_like(other)) => {}
                Progress::Paused => alive.push((repair, trial)),
            }
            input.fuel.spend(alive.len() / 8);
        }
        // By then, terminals that were undecided at first have been taken.
        let is_proven = reach >= 32;
        let is_over = alive.len() == 1 || reach >= HORIZON || !input.fuel.is_ample(error);
        if alive.is_empty() || (is_proven && is_over) {
            // A wrong bracket may not show until the end of the input.
            let repairs = alive.iter().map(|candidate| candidate.0);
            return repairs.min_by_key(|repair| input.unpaired_brackets_after(repair)).or(best);
        }
        (candidates, reach) = (alive, reach * 2);
    }
}
