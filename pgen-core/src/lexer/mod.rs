//! Builds the lexer: one minimal DFA for each mode, and one for each contextual token.
//!
//! The DFAs' symbols are the classes of an [`Alphabet`]: sets of characters that no pattern tells
//! apart. `\p{XID_Continue}` is then a few arcs rather than hundreds of states, which keeps the
//! build quick and the tables small. A [`Matcher`] is such a DFA, whose states say which token ends
//! there. For `NUMBER = r"[0-9]+"`, `"["` and `"]"`:
//!
//! ```text
//! state   0-9   [   ]   accepts
//! 0       1     2   3
//! 1       1             NUMBER
//! 2                     "["
//! 3                     "]"
//! ```
//!
//! A pattern is read (`written`), gets its `fragments` and its `case`s, becomes a tree over sets of
//! characters (`pattern`), and then the DFA of one `token`, with its look-`ahead`. A `matcher` joins
//! those of a mode. What no DFA can match is kept `separate`.

mod ahead;
mod alphabet;
mod case;
mod fragments;
mod lines;
mod lints;
mod matcher;
mod pattern;
mod separate;
mod soft;
mod token;
mod written;

use crate::automaton::Dfa;
use crate::check::{Checked, Definition, Symbol, TokenId};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::limits;
use crate::rules::Sets;
use crate::util::{BitSet, sort_by_key};

pub use alphabet::Alphabet;
use fragments::Patterns;
use lines::Blanks;
pub use matcher::{Answer, Built, Match, Matcher};
use pattern::Regex;
use separate::Splitter;
pub use separate::{Closer, Separate};
pub use soft::Soft;

/// The lexer's automata.
pub struct Lexer {
    /// The classes of characters.
    pub alphabet: Alphabet,
    /// The ordinary tokens of each mode.
    pub modes: Vec<Matcher>,
    /// The definitions of contextual tokens, each with a DFA of its own. On a tie the earlier wins.
    pub contextual: Vec<(usize, Matcher)>,
    /// The tokens that are tried separately.
    pub separate: Vec<Separate>,
    /// The soft keywords, in order.
    pub soft: Vec<Soft>,
    /// With `indent`, the trivia that can have a line end in it.
    pub line_holders: Vec<TokenId>,
    /// Each definition's own DFA, in the order in which they win a tie.
    pub(crate) tokens: Vec<Built>,
}

impl Lexer {
    /// Builds the lexer, leaving out the tokens that it reports as wrong.
    pub fn new(grammar: &Checked, sets: &Sets, diagnostics: &mut Diagnostics) -> Lexer {
        let mut regexes = regexes(grammar, diagnostics);
        let alphabet = Alphabet::new(regexes.iter().map(|(_, regex)| regex), grammar.is_bytes)
            .unwrap_or_else(|| {
                let limit = limits::CHARACTER_CLASSES;
                let message =
                    format!("the tokens tell more than {limit} classes of characters apart");
                diagnostics.error(grammar.span, message);
                regexes.clear();
                Alphabet::default()
            });
        let (modes, contextual, separate, soft, line_holders, tokens) = Default::default();
        let mut lexer = Lexer { alphabet, modes, contextual, separate, soft, line_holders, tokens };
        let built = regexes.iter().filter(|it| lexer.add_token(grammar, it, diagnostics)).count();
        sort_by_key(&mut lexer.tokens, |built| grammar.rank_of(built.0));
        let mut is_whole = built == grammar.definitions.len();
        for mode in 0..grammar.modes.len() {
            is_whole &= lexer.add_mode(grammar, sets, mode, diagnostics);
        }
        // Where a token is missing, it may be the very one that a keyword needs.
        let errors = soft::find_names(grammar, &mut lexer);
        errors.into_iter().filter(|_| is_whole).for_each(|error| diagnostics.push(error));
        lints::warn(grammar, sets, &lexer, diagnostics);
        lexer
    }

    /// The DFAs of the tokens that `fit`, and those of the openers of the separate ones.
    pub(crate) fn automata(&self, fit: &dyn Fn(usize) -> bool) -> [Vec<&Built>; 2] {
        let openers = self.separate.iter().map(|it| &it.opener);
        [
            self.tokens.iter().filter(|it| fit(it.0)).collect(),
            openers.filter(|it| fit(it.0)).collect(),
        ]
    }

    /// Says whether the definition has no mistake.
    fn add_token(
        &mut self,
        grammar: &Checked,
        (index, regex): &(usize, Regex),
        diagnostics: &mut Diagnostics,
    ) -> bool {
        let (definition, alphabet) = (&grammar.definitions[*index], &self.alphabet);
        let is_between_lines =
            definition.token > grammar.significant && (definition.mode == 0 || definition.pop > 0);
        let blanks = (grammar.indent.is_some() && is_between_lines).then(|| Blanks::new(alphabet));
        let finish = &|dfa: Dfa| match &blanks {
            Some(blanks) if definition.mode == 0 => blanks.leave_line_ends(&dfa),
            _ => dfa,
        };
        let built = Splitter { grammar, alphabet, definition: *index, regex, finish }.split();
        let report = |why: String| diagnostics.push(token_error(grammar, definition, &why));
        let Ok((plain, separate)) = built.map_err(report) else { return false };
        if let Some(blanks) = blanks {
            let mut all = plain.iter().chain(separate.iter().map(|it| &it.opener.1));
            if all.clone().all(|dfa| dfa.states[0].arcs.is_empty()) {
                let why = "matches only line ends, which `indent` takes care of; remove it";
                diagnostics.push(token_error(grammar, definition, why));
                return false;
            }
            let goes_on =
                definition.scan.is_some() || separate.iter().any(|it| it.closer.is_some());
            if goes_on || all.any(|dfa| blanks.can_hold_line_end(dfa)) {
                self.line_holders.push(definition.token);
            }
        }
        self.tokens.extend(plain.map(|dfa| (*index, dfa)));
        self.separate.extend(separate);
        true
    }

    /// Says whether the mode is within the limits.
    fn add_mode(
        &mut self,
        grammar: &Checked,
        sets: &Sets,
        mode: usize,
        diagnostics: &mut Diagnostics,
    ) -> bool {
        let token = |index: usize| &grammar.tokens[grammar.definitions[index].token];
        let is_own = |index: usize, is_contextual| {
            grammar.definitions[index].mode == mode
                && token(index).contextual.is_some() == is_contextual
        };
        let mut contextual =
            Vec::from_iter((0..grammar.definitions.len()).filter(|&it| is_own(it, true)));
        sort_by_key(&mut contextual, |&index| grammar.rank_of(index));
        for index in contextual {
            let [own, openers] = self.automata(&|it| it == index);
            let alone = Matcher::new(grammar, &self.alphabet, [&own, &[], &openers]);
            self.contextual.push((index, alone.unwrap_or_default().0));
        }
        let [ordinary, openers] = self.automata(&|it| is_own(it, false));
        let has_soft = ordinary.iter().any(|it| token(it.0).soft.is_some());
        let [names, _] = self.automata(&|it| has_soft && is_own(it, true));
        let Some((matcher, winners)) =
            Matcher::new(grammar, &self.alphabet, [&ordinary, &names, &openers])
        else {
            diagnostics.push(mode_too_large(grammar, mode, &ordinary));
            self.modes.push(Matcher::default());
            return false;
        };
        for (&&(index, _), winners) in ordinary.iter().zip(&winners) {
            if !winners.contains(index) {
                diagnostics.push(never_wins(grammar, sets, &grammar.definitions[index], winners));
            }
        }
        self.modes.push(matcher);
        true
    }
}

/// The definitions whose patterns can be read.
fn regexes(grammar: &Checked, diagnostics: &mut Diagnostics) -> Vec<(usize, Regex)> {
    let patterns = Patterns::new(grammar, diagnostics);
    let mut read = |index, definition: &Definition| {
        if definition.pattern.exact {
            return Some(Regex::exact(
                &definition.pattern.text.text,
                definition.ignore_case,
                grammar.is_bytes,
            ));
        }
        let regex = Regex::new(&patterns.translate(index, diagnostics)?, grammar.is_bytes);
        regex.map_err(|why| diagnostics.push(token_error(grammar, definition, &why))).ok()
    };
    let definitions = grammar.definitions.iter().enumerate();
    definitions.filter_map(|(index, definition)| Some((index, read(index, definition)?))).collect()
}

fn mode_too_large(grammar: &Checked, mode: usize, tokens: &[&Built]) -> Diagnostic {
    let (name, limit) = (&grammar.modes[mode], limits::DFA_STATES);
    let message =
        format!("the tokens of mode `{}` need more than {limit} states together", name.text);
    let error = Diagnostic::error(name.span, message);
    match tokens.iter().max_by_key(|(_, dfa)| dfa.states.len()) {
        Some((index, _)) => error.help(format!(
            "the largest is {}",
            describe(grammar, grammar.definitions[*index].token)
        )),
        None => error,
    }
}

fn never_wins(grammar: &Checked, sets: &Sets, loser: &Definition, winners: &BitSet) -> Diagnostic {
    let winners: Vec<_> = winners.iter().take(5).map(|it| grammar.definitions[it].token).collect();
    let names: Vec<_> = winners.iter().map(|&winner| describe(grammar, winner)).collect();
    let why = format!("can never win: all that it matches goes to {}", names.join(" or "));
    let mut help =
        "on a tie, exact text beats a pattern, and then the earlier declaration wins".to_owned();
    let is_fixed =
        |&winner: &TokenId| winner < grammar.significant && sets.tells_apart(loser.token, winner);
    let token = &grammar.tokens[loser.token];
    if loser.token < grammar.significant
        && token.name.is_some()
        && !token.built_in
        && winners.iter().any(is_fixed)
    {
        help += "\nwith `#[contextual]` before it, it wins where the parser can take it and not the other";
    }
    token_error(grammar, loser, &why).help(help)
}

fn token_error(grammar: &Checked, definition: &Definition, why: &str) -> Diagnostic {
    let message = format!("the token {} {why}", describe(grammar, definition.token));
    Diagnostic::error(definition.pattern.text.span, message)
}

fn describe(grammar: &Checked, token: TokenId) -> String {
    match &grammar.tokens[token].name {
        Some(name) => format!("`{name}`"),
        None => grammar.symbol_name(Symbol::Token(token)),
    }
}
