//! Takes keywords out of the lexer's DFA.
//!
//! If a pattern such as that of names matches a keyword's text, the keyword changes no token's
//! length. So the compiled lexer reads a name, and looks its text up with a perfect hash. That has no
//! branch, where the DFA has a state for each letter of each keyword.

use crate::automaton::Dfa;
use crate::check::{Checked, Definition, TokenId};
use crate::lexer::{Alphabet, Built};
use crate::table::{keyword_key, keyword_slot};
use crate::util::in_order;

/// A keyword must fit in one word.
const MOST_BYTES: usize = 8;
/// How many multipliers are tried before the table's size is doubled.
const TRIES: usize = 200;

/// The keywords of one mode.
#[derive(Clone, Default)]
pub struct Keywords {
    /// Each one's text, whether that matches in any case, and its token.
    pub all: Vec<(String, bool, TokenId)>,
    /// With these, [`keyword_slot`] gives each a slot of its own.
    pub multiplier: u64,
    /// The table has 2 to this power slots.
    pub bits: u32,
}

impl Keywords {
    /// Takes the keywords out of a mode's `tokens`.
    pub(super) fn take(
        grammar: &Checked,
        alphabet: &Alphabet,
        tokens: &mut Vec<&Built>,
    ) -> Keywords {
        let definition = |built: &Built| &grammar.definitions[built.0];
        let (texts, mut patterns): (Vec<&Built>, Vec<_>) =
            tokens.iter().partition(|it| definition(it).pattern.exact);
        patterns.retain(|it| definition(it).scan.is_none());
        let keys: Vec<_> = texts.iter().map(|it| key(definition(it))).collect();
        let is_keyword = |own: &Definition| {
            let text = &own.pattern.text.text;
            (own.pattern.exact && own.scan.is_none() && text.is_ascii() && text.len() <= MOST_BYTES)
                && keys.iter().filter(|&&it| it == key(own)).count() == 1
                && patterns.iter().any(|pattern| always_matches(&pattern.1, alphabet, own))
        };
        let keywords: Vec<_> =
            tokens.extract_if(.., |it| is_keyword(definition(it))).map(definition).collect();
        let all =
            keywords.iter().map(|it| (it.pattern.text.text.clone(), it.ignore_case, it.token));
        let keys: Vec<_> = keywords.iter().map(|it| key(it)).collect();
        let (mut multiplier, mut tries) = (0x9e37_79b9_7f4a_7c15_u64, 0);
        loop {
            let bits = (keys.len() * 2).max(2).next_power_of_two().ilog2() + (tries / TRIES) as u32;
            if in_order(keys.iter().map(|&it| keyword_slot(it, multiplier, bits))).len()
                == keys.len()
            {
                return Keywords { all: all.collect(), multiplier, bits };
            }
            multiplier = multiplier.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(2);
            tries += 1;
        }
    }

    /// Those that can start with `byte`.
    pub(super) fn starting_with(&self, byte: u8) -> impl Iterator<Item = TokenId> {
        let starts = move |(text, ignores_case, _): &&(String, bool, _)| {
            let first = text.as_bytes()[0];
            first == byte || (*ignores_case && first.eq_ignore_ascii_case(&byte))
        };
        self.all.iter().filter(starts).map(|it| it.2)
    }
}

fn key(exact: &Definition) -> u64 {
    let bytes = exact.pattern.text.text.bytes().take(MOST_BYTES).rev();
    keyword_key(bytes.fold(0, |word, byte| word << 8 | u64::from(byte)))
}

/// Whether `pattern` matches each spelling of `keyword`, whatever comes next.
fn always_matches(pattern: &Dfa, alphabet: &Alphabet, keyword: &Definition) -> bool {
    let mut states = Some(vec![0]);
    for own in keyword.pattern.text.text.chars() {
        let cases = [own.to_ascii_lowercase(), own.to_ascii_uppercase()];
        let spellings = if keyword.ignore_case { cases } else { [own; 2] };
        let next = |state| spellings.map(|it| pattern.next(state, alphabet.class_of(it)));
        states = states
            .and_then(|all| all.into_iter().flat_map(next).collect::<Option<Vec<_>>>())
            .map(in_order);
    }
    states.is_some_and(|all| all.iter().all(|&state| pattern.states[state].accept.is_some()))
}
