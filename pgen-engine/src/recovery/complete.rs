//! Finds the tokens that could come at a cursor, and what each would be there.
//!
//! The input is repaired up to the word at the cursor. A copy of the parser then takes each token that
//! fits, and finishes its tree in the shortest way, which tells the token's node and label.

use alloc::vec::Vec;
use core::ops::Range;

use pgen_tables::kind;

use super::diagnose;
use super::parser::Parser;
use super::repair::{Insertion, Repair};
use super::search::Search;
use super::tokens::{Tokens, lexer};
use super::trial::{Reach, Trial};
use crate::driver::{Probe, Silent};
use crate::input::Input;
use crate::lexer::MAX_INPUT;
use crate::run::{Run, Text};
use crate::store::{Builder, Handle, NO_NODE, Record};

/// A token that could come, the kind of its parent, and its label there.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub token: u16,
    pub kind: u16,
    pub label: Option<&'static str>,
}

/// The part of a word that ends at `offset`, and what could stand in its place.
pub fn complete(run: &Run, text: Input<'_>, offset: usize) -> (Range<usize>, Vec<Candidate>) {
    let end = text.boundary_before(offset);
    let word = text.characters_before(end).take_while(|it| it.1.is_alphanumeric() || it.1 == '_');
    let word = word.last().map_or(end, |it| it.0)..end;
    if text.end() >= MAX_INPUT {
        return (word, Vec::new());
    }
    // A letter shows whether the cursor is in a comment, and gives its line an indentation.
    let letter = &b"a"[..usize::from(word.is_empty())];
    let bytes = [text.get(0..end), letter, text.rest(end)].concat();
    let text = Text::new(Input::of_kept(&run.language.tables, &bytes));
    let fill = lexer(run, text);
    let (input, mut builder) = (&Tokens::new(run, text, &fill), Builder::new(bytes.len()));
    let mut parser = Parser::new(input, run, &mut builder);
    let at = repair_until(&mut parser, input, word.start + 1);

    // The word may be the end of a longer token: of a name such as `$a`, or of a string.
    let (start, own) = (input.span(at).start, input.token(at).kind);
    let is_name = !input.is_trivia(at)
        && own != kind::INVALID
        && !text.input.part(start..end).characters(0).any(|it| it.1.is_whitespace());
    if (start < word.start && !is_name) || parser.is_complete() {
        return (word, Vec::new());
    }
    let idle = &mut Silent::default();
    let parser = parser.fork(idle);
    let header = input.tables.header();
    let is_layouts =
        |kind| header.indent == 1 && matches!(kind, kind::NEWLINE | kind::INDENT | kind::DEDENT);
    let kinds = (kind::INVALID + 1..header.significant).filter(|&kind| !is_layouts(kind));
    let candidates = kinds
        .filter(|&kind| fits(&parser.trial(), kind, start))
        .filter_map(|kind| candidate(&parser, input, builder.clone(), (kind, start)));
    (start.min(word.start)..end, candidates.collect())
}

/// Takes `parser` to the gap before the token that reaches `offset`, and gives that token.
fn repair_until(parser: &mut Parser<'_, '_>, input: &Tokens<'_>, offset: usize) -> usize {
    let search = Search::everywhere(input);
    while parser.has_room()
        && let Reach::Failed(failed) = { parser.trial().advance_to_offset(offset) }
    {
        parser.approach(failed.index as usize);
        let wrong = diagnose::first_wrong_terminal(parser.trial(), failed, false).terminal;
        let at = input.index_at(offset);
        if wrong.index as usize >= at {
            break;
        }
        match search.repair(parser, wrong, false) {
            Some(repair) if repair.resumes <= at => _ = parser.repair(&repair),
            // The tokens that are wrong are passed over, but not those at the cursor.
            _ => {
                parser.repair(&Repair::new(wrong.index as usize, Insertion::Steps(0), at));
                break;
            }
        }
    }
    let at = input.index_at(offset);
    parser.advance(input.gap_before(at));
    at
}

/// Whether a token of this kind could come next, at `start`.
fn fits(trial: &Trial<'_>, kind: u16, start: usize) -> bool {
    !trial.refuses(kind) && {
        let Trial { input, driver, mut reader, .. } = trial.clone();
        reader.insert_at(input, (kind, start), None);
        Probe::new(&driver, &mut |_, _| None).takes(&reader.terminals, None).is_ok()
    }
}

/// What `token` would be after all that `parser` has told to the original of `builder`.
fn candidate(
    parser: &Parser<'_, '_>,
    input: &Tokens<'_>,
    mut builder: Builder,
    (token, start): (u16, usize),
) -> Option<Candidate> {
    let mut parser = parser.fork(&mut builder);
    let index = parser.make_up((token, start));
    let tokens = parser.has_room().then(|| parser.finish())?;
    let store = builder.finish(input.tables, input.bytes, tokens);
    store.tokens.get(index).filter(|it| it.role != 0)?;
    let leaf = Handle::outermost(&store, Record::Token(index as u32), NO_NODE).innermost();
    Some(Candidate { token, kind: leaf.shown_parent()?.kind()?, label: leaf.label() })
}
