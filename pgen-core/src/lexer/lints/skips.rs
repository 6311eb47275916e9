//! `skip` tokens that take text which is meant for another token.

use super::{Token, can_end, example, opener, raw, sample, shortest_match, visible, walk};
use crate::automaton::Dfa;
use crate::check::Checked;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::lexer::lines::Blanks;
use crate::lexer::{Alphabet, Lexer, Matcher, describe};
use crate::syntax::Timing;
use crate::table::kind;

pub fn warn(grammar: &Checked, lexer: &Lexer, tokens: &[Token<'_>], diagnostics: &mut Diagnostics) {
    let blanks = &Blanks::new(&lexer.alphabet);
    for &skip in tokens.iter().filter(|it| it.is_skip) {
        let mode = &lexer.modes[skip.definition.mode];
        let is_rival = |it: &&Token<'_>| {
            it.definition.mode == skip.definition.mode
                && it.index != skip.index
                && grammar.tokens[it.definition.token].timing != Timing::Immediate
        };
        for &other in tokens.iter().filter(is_rival) {
            let pair = Pair { grammar, alphabet: &lexer.alphabet, blanks, mode, skip, other };
            let warning = if other.is_skip {
                pair.outrun()
            } else if other.is_contextual {
                pair.passed_first().or_else(|| pair.start_swallowed())
            } else {
                pair.blank_swallowed()
                    .or_else(|| pair.outrun())
                    .or_else(|| pair.outrun_before_crlf())
            };
            warning.into_iter().for_each(|warning| diagnostics.push(warning));
        }
    }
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

    /// The other token is contextual, and is free text between quotes or over several lines. Blanks at
    /// its start are part of it, unlike those before the rest of a line.
    fn start_swallowed(&self) -> Option<Diagnostic> {
        let (other, name) = (self.other.dfa, self.name(self.other));
        let takes = |text: &str| self.walk(other, 0, text).is_some();
        let is_enclosed = takes("a\na") || ["a\"", "a'", "a`"].into_iter().any(|it| !takes(it));
        let is_free_text = takes(" a a") && takes("a.a") && takes("A?1");
        let fix = format!(
            "write `#[contextual(immediate)]` before {name}, which is then tried before trivia"
        );
        let message = format!(
            "the skip {} comes before {name}, and takes the blank that \" a\" starts with",
            self.name(self.skip)
        );
        (is_enclosed && is_free_text && self.is_skipped(" "))
            .then(|| self.warning("skip_takes_token", message, fix))
    }

    /// The other token stops before a carriage return, and the skip does not.
    fn outrun_before_crlf(&self) -> Option<Diagnostic> {
        self.other.dfa.states[0].arcs.iter().find(|arc| self.skip.dfa.next(0, arc.0).is_some())?;
        let text = shortest_match(self.other.dfa, self.alphabet)?;
        let winner = |end| {
            Some(self.mode.longest_match(self.alphabet, &format!("{text}{end}"))?.0.definition)
        };
        (winner("\n")? == self.other.index && winner("\r\n")? == self.skip.index).then_some(())?;
        let fix = format!(
            "let {} stop before CR too, with `[^\\r\\n]` in place of `.` or `[^\\n]`",
            self.name(self.skip)
        );
        Some(self.takes_token(&format!("{text}\r\n"), fix))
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
        let is_block = self.other.goes_on
            || !definition.push.is_empty()
            || self.blanks.can_hold_line_end(other)
            || (is_skip && !definition.pattern.exact);
        if !is_block || opener(skip, self.alphabet).0.is_empty() {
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
        } else if self.other.goes_on && self.other.definition.scan.is_none() {
            format!("keep {line} from starting like {block}, with `(?!…)` after its opener")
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
            (opener(self.skip.dfa, self.alphabet), opener(self.other.dfa, self.alphabet));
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
        walk(dfa, self.alphabet, from, text)
    }

    fn name(&self, token: Token<'_>) -> String {
        describe(self.grammar, token.definition.token)
    }
}
