//! Builds the lexer: one minimal DFA for each mode.
//!
//! Its symbols are classes of characters, not bytes. `\p{XID_Continue}` is then one arc rather than
//! hundreds of states, which keeps the build quick and the tables small.

mod alphabet;
mod pattern;

use crate::automaton::{Dfa, Nfa, Subsets};
use crate::check::{Checked, Definition, Symbol, TokenId};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::limits;

use crate::util::sort;
pub use alphabet::Alphabet;
use pattern::Regex;

/// The lexer's automata.
pub struct Lexer {
    /// The classes of characters.
    pub alphabet: Alphabet,
    /// A DFA for each mode, whose tags are indices into [`Checked::definitions`].
    pub modes: Vec<Dfa>,
    /// Each soft keyword, and the token that it is where no keyword can stand.
    pub soft: Vec<(TokenId, TokenId)>,
}

impl Lexer {
    /// Builds the lexer, leaving out the tokens that it reports as wrong.
    pub fn new(grammar: &Checked, diagnostics: &mut Diagnostics) -> Lexer {
        let mut regexes = Vec::new();
        for (index, definition) in grammar.definitions.iter().enumerate() {
            match Regex::read(definition) {
                Ok(regex) => regexes.push((index, regex)),
                Err(why) => diagnostics.push(token_error(grammar, definition, &why)),
            }
        }
        let alphabet = Alphabet::new(regexes.iter().map(|(_, regex)| regex)).unwrap_or_else(|| {
            let limit = limits::CHARACTER_CLASSES;
            let message = format!("the tokens tell more than {limit} classes of characters apart");
            diagnostics.error(grammar.span, message);
            regexes.clear();
            Alphabet::default()
        });
        let mut tokens = Vec::new();
        for (index, regex) in regexes {
            let definition = &grammar.definitions[index];
            match token_dfa(grammar, definition, &regex, &alphabet) {
                Ok(dfa) => tokens.push((index, dfa)),
                Err(why) => diagnostics.push(token_error(grammar, definition, &why)),
            }
        }
        // On a tie the least tag wins: exact text, and then the earlier declaration.
        sort::by_key(&mut tokens, |&(index, _)| !grammar.definitions[index].pattern.exact);
        let all_built = tokens.len() == grammar.definitions.len();
        let soft = soft_keywords(grammar, &tokens, &alphabet, all_built, diagnostics);
        let modes = (0..grammar.modes.len()).map(|id| mode(grammar, id, &tokens, diagnostics));
        Lexer { modes: modes.collect(), alphabet, soft }
    }
}

fn token_dfa(
    grammar: &Checked,
    definition: &Definition,
    regex: &Regex,
    alphabet: &Alphabet,
) -> Result<Dfa, String> {
    let too_large = |limit| format!("needs more than {limit} states; simplify its pattern");
    let nfa = regex.to_nfa(alphabet).ok_or_else(|| too_large(limits::NFA_STATES))?;
    let mut dfa = nfa.determinize().ok_or_else(|| too_large(limits::DFA_STATES))?.dfa;
    if dfa.states[0].accept.is_some() {
        return Err("matches the empty text, but a token needs at least one character".into());
    }
    if regex.is_lazy {
        let accepting = dfa.states.iter_mut().filter(|state| state.accept.is_some());
        accepting.for_each(|state| state.arcs.clear());
    }
    let mut dfa = dfa.simplify();
    if dfa.states[0].arcs.is_empty() {
        return Err("matches no text at all".into());
    }
    if grammar.indent.is_some() && definition.mode == 0 && definition.token > grammar.significant {
        dfa = stop_blanks_at_line_ends(&dfa, alphabet);
        if dfa.states[0].arcs.is_empty() {
            return Err("matches only line ends, which `indent` takes care of; remove it".into());
        }
    }
    Ok(dfa)
}

/// With `indent`, a `skip` such as `\s+` must leave line ends to NEWLINE. Comments and continuation
/// lines keep theirs, so only text that is blank so far is stopped, in a copy of the states.
fn stop_blanks_at_line_ends(dfa: &Dfa, alphabet: &Alphabet) -> Dfa {
    let line_ends = ['\n', '\r'].map(|character| alphabet.class_of(character));
    let is_blank = |&class: &usize| {
        alphabet
            .members(class)
            .into_iter()
            .flat_map(|(first, last)| first..=last)
            .all(char::is_whitespace)
    };
    let blanks: Vec<_> = (0..alphabet.classes).filter(is_blank).collect();
    let mut states = [dfa.states.clone(), dfa.states.clone()].concat();
    for (index, state) in states.iter_mut().enumerate() {
        let is_blank_so_far = index < dfa.states.len();
        state.arcs.retain(|(class, _)| !(is_blank_so_far && line_ends.contains(class)));
        for (class, next) in &mut state.arcs {
            if !(is_blank_so_far && blanks.contains(class)) {
                *next += dfa.states.len();
            }
        }
    }
    Dfa { states }.simplify()
}

fn mode(
    grammar: &Checked,
    mode: usize,
    tokens: &[(usize, Dfa)],
    diagnostics: &mut Diagnostics,
) -> Dfa {
    let tokens: Vec<_> =
        tokens.iter().filter(|(index, _)| grammar.definitions[*index].mode == mode).collect();
    let mut nfa = Nfa::default();
    for (rank, (_, dfa)) in tokens.iter().enumerate() {
        nfa.add_alternative(dfa, rank);
    }
    let Some(Subsets { mut dfa, tags }) = nfa.determinize() else {
        let (name, limit) = (&grammar.modes[mode], limits::DFA_STATES);
        let mut error = Diagnostic::error(
            name.span,
            format!("the tokens of mode `{}` need more than {limit} states together", name.text),
        );
        if let Some((index, _)) = tokens.iter().max_by_key(|(_, dfa)| dfa.states.len()) {
            let largest = describe(grammar, &grammar.definitions[*index]);
            error = error.help(format!("the largest is {largest}"));
        }
        diagnostics.push(error);
        return Dfa { states: vec![Default::default()] };
    };
    let mut wins = vec![false; tokens.len()];
    tags.iter().filter_map(|tags| tags.first()).for_each(|&rank| wins[rank] = true);
    for loser in (0..tokens.len()).filter(|&rank| !wins[rank]) {
        let mut winners: Vec<_> =
            tags.iter().filter(|tags| tags.contains(&loser)).map(|tags| tags[0]).collect();
        sort::ascending(&mut winners);
        winners.dedup();
        let definition = |&rank: &usize| &grammar.definitions[tokens[rank].0];
        diagnostics.push(never_wins(grammar, definition(&loser), winners.iter().map(definition)));
    }
    for state in &mut dfa.states {
        state.accept = state.accept.map(|rank| tokens[rank].0);
    }
    dfa.simplify()
}

fn soft_keywords(
    grammar: &Checked,
    tokens: &[(usize, Dfa)],
    alphabet: &Alphabet,
    all_built: bool,
    diagnostics: &mut Diagnostics,
) -> Vec<(TokenId, TokenId)> {
    let mut soft = Vec::new();
    for keyword in grammar.definitions.iter().filter(|definition| definition.pattern.exact) {
        let Some(span) = grammar.tokens[keyword.token].soft else { continue };
        let text = &keyword.pattern.text.text;
        let matching = tokens.iter().find_map(|(index, dfa)| {
            let other = &grammar.definitions[*index];
            let step = |state, character| dfa.next(state, alphabet.class_of(character));
            dfa.states[text.chars().try_fold(0, step)?].accept?;
            let fits = other.mode == keyword.mode && !other.pattern.exact;
            Some(other.token).filter(|&token| fits && token < grammar.significant)
        });
        match matching {
            Some(token) => soft.push((keyword.token, token)),
            None if all_built => diagnostics.error(
                span,
                format!("{text:?} cannot be soft: no token with a pattern matches that text"),
            ),
            None => {}
        }
    }
    soft
}

fn never_wins<'a>(
    grammar: &Checked,
    loser: &Definition,
    winners: impl Iterator<Item = &'a Definition>,
) -> Diagnostic {
    let winners: Vec<_> = winners.take(5).map(|winner| describe(grammar, winner)).collect();
    let why = format!("can never win: all that it matches goes to {}", winners.join(" or "));
    token_error(grammar, loser, &why)
        .help("on a tie, exact text beats a pattern, and then the earlier declaration wins")
}

fn token_error(grammar: &Checked, definition: &Definition, why: &str) -> Diagnostic {
    let message = format!("the token {} {why}", describe(grammar, definition));
    Diagnostic::error(definition.pattern.text.span, message)
}

fn describe(grammar: &Checked, definition: &Definition) -> String {
    match &grammar.tokens[definition.token].name {
        Some(name) => format!("`{name}`"),
        None => grammar.symbol_name(Symbol::Token(definition.token)),
    }
}
