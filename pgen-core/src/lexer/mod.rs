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
//! characters (`pattern`), and then the DFA of one `token`. A `matcher` joins those of a mode.

mod alphabet;
mod case;
mod fragments;
mod lines;
mod lints;
mod matcher;
mod pattern;
mod soft;
mod token;
mod written;

use crate::check::{Checked, Definition, Symbol, TokenId};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::limits;
use crate::rules::Sets;
use crate::util::{BitSet, sort_by_key};

pub use alphabet::Alphabet;
use fragments::Patterns;
use lines::Blanks;
pub(crate) use matcher::{Built, most_usual};
pub use matcher::{Match, Matcher};
use pattern::Regex;
pub use soft::Soft;

/// The lexer's automata.
pub struct Lexer {
    /// The classes of characters.
    pub alphabet: Alphabet,
    /// The ordinary tokens of each mode.
    pub modes: Vec<Matcher>,
    /// The definitions of contextual tokens, each with a DFA of its own. On a tie the earlier wins.
    pub contextual: Vec<(usize, Matcher)>,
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
        let alphabet = Alphabet::new(regexes.iter().map(|(_, regex)| regex)).unwrap_or_else(|| {
            let limit = limits::CHARACTER_CLASSES;
            let message = format!("the tokens tell more than {limit} classes of characters apart");
            diagnostics.error(grammar.span, message);
            regexes.clear();
            Alphabet::default()
        });
        let (modes, contextual, soft, line_holders) = Default::default();
        let mut lexer =
            Lexer { alphabet, modes, contextual, soft, line_holders, tokens: Vec::new() };
        let mut tokens = lexer.build_tokens(grammar, &regexes, diagnostics);
        // On a tie the first wins: exact text, and then the earlier declaration.
        sort_by_key(&mut tokens, |&(index, _)| !grammar.definitions[index].pattern.exact);
        let mut is_whole = tokens.len() == grammar.definitions.len();
        for mode in 0..grammar.modes.len() {
            let own = tokens.iter().filter(|(index, _)| grammar.definitions[*index].mode == mode);
            is_whole &= lexer.add_mode(grammar, sets, mode, own, diagnostics);
        }
        // Where a token is missing, it may be the very one that a keyword needs.
        let errors = soft::find_names(grammar, &mut lexer);
        errors.into_iter().filter(|_| is_whole).for_each(|error| diagnostics.push(error));
        lints::warn(grammar, &lexer, &tokens, diagnostics);
        Lexer { tokens, ..lexer }
    }

    fn build_tokens(
        &mut self,
        grammar: &Checked,
        regexes: &[(usize, Regex)],
        diagnostics: &mut Diagnostics,
    ) -> Vec<Built> {
        let blanks = grammar.indent.as_ref().map(|_| Blanks::new(&self.alphabet));
        let mut tokens = Vec::new();
        for (index, regex) in regexes {
            let definition = &grammar.definitions[*index];
            let mut built = token::dfa(regex, &self.alphabet);
            if let (Some(blanks), Ok(dfa)) = (&blanks, &mut built)
                && definition.token > grammar.significant
                && (definition.mode == 0 || definition.pop)
            {
                if definition.mode == 0 {
                    *dfa = blanks.leave_line_ends(dfa);
                }
                if definition.scan.is_some() || blanks.can_hold_line_end(dfa) {
                    self.line_holders.push(definition.token);
                }
                if dfa.states[0].arcs.is_empty() {
                    built =
                        Err("matches only line ends, which `indent` takes care of; remove it"
                            .into());
                }
            }
            match built {
                Ok(dfa) => tokens.push((*index, dfa)),
                Err(why) => diagnostics.push(token_error(grammar, definition, &why)),
            }
        }
        tokens
    }

    /// Says whether the mode is within the limits.
    fn add_mode<'a>(
        &mut self,
        grammar: &Checked,
        sets: &Sets,
        mode: usize,
        tokens: impl Iterator<Item = &'a Built>,
        diagnostics: &mut Diagnostics,
    ) -> bool {
        let token = |&(index, _): &Built| &grammar.tokens[grammar.definitions[index].token];
        let (contextual, ordinary): (Vec<_>, Vec<_>) =
            tokens.partition(|it| token(it).contextual.is_some());
        for &built in &contextual {
            let alone = Matcher::new(grammar, &self.alphabet, &[built], &[]);
            self.contextual.push((built.0, alone.unwrap_or_default().0));
        }
        let has_soft = ordinary.iter().any(|it| token(it).soft.is_some());
        let names = if has_soft { &contextual[..] } else { &[] };
        let Some((matcher, winners)) = Matcher::new(grammar, &self.alphabet, &ordinary, names)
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
            return Some(Regex::exact(&definition.pattern.text.text, definition.ignore_case));
        }
        let regex = Regex::new(&patterns.translate(index, diagnostics)?);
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
