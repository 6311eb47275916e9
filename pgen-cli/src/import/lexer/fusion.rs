//! Makes one pattern of a token that `more` puts together, where that is sure to match the same.
//!
//! ```text
//! OPEN: '"' -> more, pushMode(IN);          token STRING = r#"(?s)"(\\.|[^\\])*?""#;
//! mode IN;
//! STRING: '"' -> popMode;
//! ESCAPE: '\\' . -> more;
//! TEXT: . -> more;
//! ```
//!
//! A pattern may go back on a choice and ANTLR's lexer does not, so the pieces must leave none.

use super::lower::{Effect, Fate};
use super::pattern::{Pattern, Table};
use super::{Form, Token};
use crate::import::syntax::{DEFAULT_MODE, Member, Repeat};

/// Fuses each mode that only puts one token together. `is_alone` says whether no other token can
/// start with the text of this one, which has this number. Returns whether anything has changed.
pub fn fuse(
    tokens: &mut [Token],
    table: &Table,
    is_alone: impl Fn(&Token, usize, &str) -> bool,
) -> bool {
    let entered = tokens.iter().filter(|token| token.effect.fate == Fate::More);
    let modes: Vec<_> = entered.filter_map(|token| token.effect.pushes).collect();
    let mut has_changed = false;
    for mode in modes.into_iter().filter(|&mode| mode != DEFAULT_MODE) {
        let inside: Vec<_> = tokens.iter().filter(|token| token.rule.mode == mode).collect();
        let Some((rest, end)) = rest_of_token(&inside, table) else { continue };
        let is_opener = |token: &Token| token.effect.pushes == Some(mode);
        if tokens.iter().any(|token| token.effect.pushes_first.contains(&Some(mode))) {
            continue;
        }
        let can_fuse = |(number, opener): (usize, &Token)| {
            let way_back = (opener.effect.pops == 1).then_some(&*opener.rule.mode);
            opener.effect.fate == Fate::More
                && opener.rule.ignore_case.is_none()
                && (end.pops, end.pushes) == (1, way_back)
                && opener.effect.pops <= 1
                && opener.effect.pushes_first[0].or(end.pushes_first[0]).is_none()
                && matches!(&opener.pattern, Pattern::Text(text) if is_alone(opener, number, text))
        };
        if !tokens.iter().enumerate().filter(|(_, token)| is_opener(token)).all(can_fuse) {
            continue;
        }
        for token in tokens.iter_mut() {
            if is_opener(token) {
                token.pattern = Pattern::sequence([token.pattern.clone(), rest.clone()]);
                token.effect = Effect { pops: 0, pushes: None, ..end };
            } else if token.rule.mode == mode {
                token.form = Form::Fused;
            }
        }
        has_changed = true;
    }
    has_changed
}

/// What the tokens of a mode match together, and the effect of the last. That must be text, and
/// the others escapes of two characters, sets, or runs of a set.
fn rest_of_token<'a>(inside: &[&Token<'a>], table: &Table) -> Option<(Pattern, Effect<'a>)> {
    let last = inside.iter().position(|token| token.effect.fate != Fate::More)?;
    let end = inside[last];
    let Pattern::Text(close) = end.pattern.resolved(table) else { return None };
    let first = close.chars().next()?;
    let (mut escapes, mut sets) = (Vec::new(), Vec::new());
    for (number, piece) in inside.iter().enumerate().filter(|&(number, _)| number != last) {
        let Effect { fate: Fate::More, pops: 0, pushes: None, .. } = piece.effect else {
            return None;
        };
        match piece.pattern.resolved(table) {
            Pattern::Repeat { inner, repeat: Repeat::AtLeastOnce, is_lazy: false } => {
                sets.push((inner.resolved(table), true));
            }
            set @ Pattern::Set { .. } if number > last || !holds(set, first)? => {
                sets.push((set, false))
            }
            other => escapes.push((other, escape_mark(other).filter(|mark| mark.0 != first)?)),
        }
    }
    let mut pieces: Vec<_> = escapes.iter().map(|escape| escape.0.clone()).collect();
    for (set, is_run) in sets {
        let mut narrowed = set.clone();
        for &(_, (mark, takes_any)) in &escapes {
            match (holds(set, mark)?, &mut narrowed) {
                (false, _) => {}
                (true, Pattern::Set { members, is_negated: true }) if takes_any && !is_run => {
                    members.push(Member::Range(mark, mark));
                }
                (true, _) => return None,
            }
        }
        if is_run && holds(set, first)? {
            return None;
        }
        pieces.push(narrowed);
    }
    let middle = Pattern::choice(pieces).repeated(Repeat::Any, true);
    // The rules could differ on case.
    let has_options = inside.iter().any(|token| token.rule.ignore_case.is_some());
    let rest = Pattern::sequence([middle, Pattern::Text(close.clone())]);
    (!has_options && !first.is_alphabetic()).then_some((rest, end.effect))
}

/// The first of an escape's two characters, and whether any second will do.
fn escape_mark(pattern: &Pattern) -> Option<(char, bool)> {
    let (mark, takes_any) = match pattern {
        Pattern::Text(text) if text.chars().count() == 2 => (text.chars().next()?, false),
        Pattern::Sequence(parts) => match &parts[..] {
            [Pattern::Text(mark), set @ Pattern::Set { .. }] => {
                (mark.parse().ok()?, *set == Pattern::ANY)
            }
            _ => return None,
        },
        _ => return None,
    };
    (!mark.is_alphabetic()).then_some((mark, takes_any))
}

/// Whether `set` has the character, if it is a set of plain ranges.
fn holds(set: &Pattern, character: char) -> Option<bool> {
    let Pattern::Set { members, is_negated } = set else { return None };
    let mut is_listed = false;
    for member in members {
        let Member::Range(first, last) = *member else { return None };
        is_listed |= (first..=last).contains(&character);
    }
    Some(is_listed != *is_negated)
}
