//! `skip` tokens that take text which is meant for another token.

use super::{can_end, example, raw, sample, shortest_match, visible};
use crate::automaton::Dfa;
use crate::check::{Checked, Definition, Tested};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::lexer::lines::Blanks;
use crate::lexer::{Alphabet, Built, Lexer, Matcher, describe};
use crate::table::kind;
use crate::util::BitSet;

pub fn warn(grammar: &Checked, lexer: &Lexer, tokens: &[Built], diagnostics: &mut Diagnostics) {
    let (used, blanks) = (used_tokens(grammar), &Blanks::new(&lexer.alphabet));
    let all = tokens.iter().map(|&(index, ref dfa)| Token {
        index,
        definition: &grammar.definitions[index],
        dfa,
    });
    let is_skip = |it: &Token<'_>| it.definition.token > grammar.significant;
    for skip in all.clone().filter(is_skip) {
        let mode = &lexer.modes[skip.definition.mode];
        let rivals = all
            .clone()
            .filter(|it| it.definition.mode == skip.definition.mode && it.index != skip.index);
        for other in rivals.filter(|it| is_skip(it) || used.contains(it.definition.token)) {
            let pair = Pair { grammar, alphabet: &lexer.alphabet, blanks, mode, skip, other };
            let warning = if is_skip(&other) {
                pair.outrun()
            } else if grammar.tokens[other.definition.token].contextual.is_some() {
                pair.passed_first()
            } else {
                pair.blank_swallowed().or_else(|| pair.outrun())
            };
            warning.into_iter().for_each(|warning| diagnostics.push(warning));
        }
    }
}

fn used_tokens(grammar: &Checked) -> BitSet {
    let atoms = grammar.alternatives().flat_map(|it| it.body.atoms());
    let tested = grammar.tests.iter().flat_map(|test| match &test.what {
        Tested::Tokens(sequences) => sequences.concat(),
        _ => Vec::new(),
    });
    atoms.filter_map(|atom| atom.symbol.token()).chain(tested).collect()
}

#[derive(Clone, Copy)]
struct Token<'a> {
    index: usize,
    definition: &'a Definition,
    dfa: &'a Dfa,
}

/// A `skip`, and another token of its mode.
struct Pair<'a> {
    grammar: &'a Checked,
    alphabet: &'a Alphabet,
    blanks: &'a Blanks,
    mode: &'a Matcher,
    skip: Token<'a>,
    other: Token<'a>,
}

impl Pair<'_> {
    /// The other token is blank, and the skip takes it along with blanks or a comment before it.
    fn blank_swallowed(&self) -> Option<Diagnostic> {
        let Pair { alphabet, blanks, .. } = *self;
        let (skip, other) = (self.skip.dfa, self.other.dfa);
        let is_blank = &|class| blanks.is_blank(class);
        other.states[0].arcs.iter().find(|arc| is_blank(arc.0))?;
        let own = example(other, alphabet, is_blank, &|state| can_end(other, alphabet, state))?;
        let takes_it =
            |state| self.walk(skip, state, &own).is_some_and(|end| can_end(skip, alphabet, end));
        let after_blanks = example(skip, alphabet, is_blank, &takes_it);
        let is_comment =
            |state| own.contains(['\n', '\r']) && blanks.is_in_text(skip, state) && takes_it(state);
        let before = after_blanks.or_else(|| example(skip, alphabet, &|_| true, &is_comment))?;
        let input = Some(before + &own).filter(|input| self.is_skipped(input))?;
        Some(self.takes_token(&input, self.fix_for_blanks(&own)))
    }

    /// The other token is contextual, and all of it starts like the skip, which comes first.
    fn passed_first(&self) -> Option<Diagnostic> {
        let is_skipped = |&(class, _): &(usize, usize)| {
            self.is_skipped(&sample(self.alphabet, class).to_string())
        };
        self.other.dfa.states[0].arcs.iter().all(is_skipped).then_some(())?;
        let input = shortest_match(self.other.dfa, self.alphabet)?;
        Some(self.takes_token(&input, self.fix_for_blanks(&input)))
    }

    fn fix_for_blanks(&self, own: &str) -> String {
        let name = self.name(self.skip);
        let mut arcs = self.skip.dfa.states.iter().flat_map(|state| &state.arcs);
        let starts = |it: &char| self.walk(self.other.dfa, 0, &it.to_string()).is_some();
        let kept = visible(&"\r\n\t ".chars().filter(starts).collect::<String>());
        if arcs.all(|arc| self.blanks.is_blank(arc.0)) && own.starts_with(['\r', '\n', '\t', ' ']) {
            format!("let {name} take only the other blanks: `{}`", raw(&format!(r"[^\S{kept}]+")))
        } else if self.grammar.indent.is_some()
            && self.other.definition.token == kind::NEWLINE.into()
        {
            format!(
                "unless {name} is meant to join lines, let its pattern stop before the line end"
            )
        } else {
            format!("leave {own:?} out of the pattern of {name}")
        }
    }

    /// The skip matches the other token too, and goes on over the rest of the line.
    fn outrun(&self) -> Option<Diagnostic> {
        let (skip, Token { dfa: other, definition, .. }) = (self.skip.dfa, self.other);
        other.states[0].arcs.iter().find(|arc| skip.next(0, arc.0).is_some())?;
        let input = shortest_match(other, self.alphabet)? + " a";
        let is_line_comment = self.blanks.is_in_text(skip, self.walk(skip, 0, &input)?);
        if !is_line_comment || !self.is_skipped(&input) || self.walk(other, 0, &input).is_some() {
            return None;
        }
        let is_skip = definition.token > self.grammar.significant;
        let is_block = definition.scan.is_some()
            || definition.push.is_some()
            || self.blanks.can_hold_line_end(other)
            || (is_skip && !definition.pattern.exact);
        if !is_block || self.opener(skip).0.is_empty() {
            return (!is_skip).then(|| self.takes_token(&input, self.fix_for_comment()));
        }
        let (line, block) = (self.name(self.skip), self.name(self.other));
        let message = format!(
            "the line comment {line} outruns {block}, which starts alike: it takes all of {input:?}"
        );
        Some(self.warning("comment_outruns", message, self.fix_for_comment()))
    }

    fn fix_for_comment(&self) -> String {
        let (line, block) = (self.name(self.skip), self.name(self.other));
        let is_skip = self.other.definition.token > self.grammar.significant;
        if let Some(pattern) = self.comment_without_opener() {
            format!("keep {line} from starting like {block}: `{}`", raw(&pattern))
        } else if is_skip && self.other.definition.scan.is_some() {
            format!(
                "give {block} the text that both start with, let its function end both, and remove {line}"
            )
        } else {
            format!(
                "change the pattern of {line} so that it matches nothing that starts like {block}"
            )
        }
    }

    /// For a comment such as `--[^\n]*`, the pattern for those that lack the other's opener.
    fn comment_without_opener(&self) -> Option<String> {
        let ((own, body), (longer, inside)) =
            (self.opener(self.skip.dfa), self.opener(self.other.dfa));
        let rest = longer.strip_prefix(&own).filter(|rest| !rest.is_empty() && !own.is_empty())?;
        let is_whole = can_end(self.other.dfa, self.alphabet, inside)
            || self.walk(self.other.dfa, inside, "a a").is_some();
        let stops: String = ['\r', '\n']
            .into_iter()
            .filter(|it| self.walk(self.skip.dfa, body, &it.to_string()).is_none())
            .collect();
        let arcs = &self.skip.dfa.states[body].arcs;
        let is_plain = arcs.len() + stops.len() == self.alphabet.classes
            && arcs.iter().all(|arc| arc.1 == body);
        let (stops, escape) = (visible(&stops), |text: &str| visible(&regex_syntax::escape(text)));
        let tail = rest.chars().rfold(String::new(), |inner, next| {
            let next = escape(&next.to_string());
            let on = if inner.is_empty() { inner } else { format!("|{next}{inner}") };
            format!("([^{next}{stops}][^{stops}]*{on})?")
        });
        (is_whole && is_plain && !stops.is_empty())
            .then(|| format!("{}{tail}(?![^{stops}])", escape(&own)))
    }

    /// The text that all matches of `dfa` start with, and the state after it.
    fn opener(&self, dfa: &Dfa) -> (String, usize) {
        let (mut text, mut state) = (String::new(), 0);
        while let [(class, next)] = dfa.states[state].arcs[..]
            && !can_end(dfa, self.alphabet, state)
            && let Some(only) = self.alphabet.only_member(class)
        {
            text.push(only);
            state = next;
        }
        (text, state)
    }

    fn takes_token(&self, input: &str, fix: String) -> Diagnostic {
        let (skip, other) = (self.name(self.skip), self.name(self.other));
        let message = format!(
            "the skip {skip} can swallow {other}, which rules use: the parser sees nothing of {input:?}"
        );
        self.warning("skip_takes_token", message, fix)
    }

    fn warning(&self, name: &'static str, message: String, fix: String) -> Diagnostic {
        let [span, other_span] = [self.skip, self.other].map(|it| it.definition.pattern.text.span);
        let warning = Diagnostic::warning(name, span, message).help(fix);
        match self.grammar.tokens[self.other.definition.token].built_in {
            true => warning,
            false => warning.label(other_span, format!("{} is here", self.name(self.other))),
        }
    }

    /// Whether the lexer takes all of `input` as the skip.
    fn is_skipped(&self, input: &str) -> bool {
        let found = self.mode.longest_match(self.alphabet, input);
        found.is_some_and(|(found, length)| {
            found.definition == self.skip.index && length == input.len()
        })
    }

    fn walk(&self, dfa: &Dfa, from: usize, text: &str) -> Option<usize> {
        text.chars()
            .try_fold(from, |state, character| dfa.next(state, self.alphabet.class_of(character)))
    }

    fn name(&self, token: Token<'_>) -> String {
        describe(self.grammar, token.definition.token)
    }
}
