//! The lexer's tables.

mod endings;
mod unfinished;

use super::{check_size, optional, pages};
use crate::check::Checked;
use crate::lexer::{Answer, Closer, Lexer, Matcher};
use crate::syntax::Timing;
use crate::table::{
    ClassRange, Contest, Contextual, LexState, NONE, Sections, Separate, Soft, timing,
};
use crate::util::{BitSet, Interner, Map, TooLarge};
use endings::Endings;

/// The run time compares states as signed numbers.
const MAX_STATES: usize = i16::MAX as usize;

/// A mode, a contextual token or a part of a separate one, a state of its DFA, and which copy of that state this is.
type State = (usize, usize, Phase);

/// How far into a token a state is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Phase {
    BeforeToken,
    FirstByte,
    Inside,
}

/// Fills in the lexer's sections, and its part of the header.
pub fn encode(grammar: &Checked, lexer: &Lexer, sections: &mut Sections) -> Result<(), TooLarge> {
    let mut classes = Interner::default();
    for &(start, class) in lexer.alphabet.ranges.iter().filter(|&&(start, _)| start >= 0x80) {
        sections.char_classes.push(ClassRange { start, class: classes.intern(class) as u16 });
    }
    sections.char_classes.dedup_by_key(|range| range.class);

    let mut matchers: Vec<_> =
        lexer.modes.iter().chain(lexer.contextual.iter().map(|it| &it.1)).collect();
    for separate in &lexer.separate {
        matchers.push(&separate.matcher);
        matchers.extend(separate.closer.iter().flat_map(|it| [&it.lead, &it.body, &it.tail]));
    }
    let (states, first_byte_states) = number_states(&matchers);
    let ascii: Vec<_> = (0..128).map(|byte| lexer.alphabet.class_of(char::from(byte))).collect();
    let ascii_classes = ascii.iter().max().map_or(0, |last| last + 1);
    check_size(states.len() * classes.len().max(2 + ascii_classes))?;
    if states.len() >= MAX_STATES {
        return Err(TooLarge);
    }
    let columns = [&ascii[..], &classes, &[lexer.alphabet.end()]].concat();
    let mut endings = Endings::new(grammar, &columns);
    let encoder = Encoder {
        grammar,
        matchers: &matchers,
        contested: (0..matchers.len())
            .map(|mode| [false, true].map(|it| contested_states(grammar, lexer, mode, it)))
            .collect(),
        states,
        ascii_classes,
        classes: classes.into_vec(),
    };
    let punctuation = unfinished::punctuation(&lexer.alphabet);
    let completions: Vec<_> =
        matchers.iter().map(|it| unfinished::completions(it, &punctuation)).collect();
    let token =
        |definition: Option<usize>| optional(definition.map(|it| grammar.definitions[it].token));
    let (mut rows, mut accepts) = (Vec::new(), Vec::new());
    // The quit state comes last, and starts out as a copy of the first.
    for &state @ (matcher, id, _) in encoder.states.iter().chain(&encoder.states[..1]) {
        rows.push(encoder.byte_row(state));
        accepts.push(token(matchers[matcher].most_usual(id).map(|it| it.definition)));
        let targets = encoder.classes.iter().map(|&class| encoder.next(state, class));
        sections.char_transitions.extend(targets.map(optional));
        let (ending, peeks) = endings.add((matcher, matchers[matcher]), id)?;
        let completion = completions[matcher][id];
        let unfinished = token(completion.map(|it| it.definition));
        let closer = completion.and_then(|it| it.closer).unwrap_or(0);
        let cut = optional(encoder.next(state, lexer.alphabet.cut()));
        let mut arcs = matchers[matcher].states[id].arcs.iter();
        let goes_on = arcs.any(|arc| arc.0 < lexer.alphabet.classes).into();
        let is_unsettled = matchers[matcher].unsettled.contains(id).into();
        sections.lex_states.push(LexState {
            ending,
            peeks,
            unfinished,
            cut,
            closer,
            goes_on,
            is_unsettled,
        });
    }
    encode_separate(grammar, lexer, &columns, sections);
    endings.encode(sections)?;
    guess_after_quit(&mut rows);

    let entries: Vec<_> =
        (0..256).map(|byte| ascii.get(byte).map_or(0, |class| 1 + class)).collect();
    pages::encode_accepts(&accepts, sections);
    pages::encode_transitions(&rows, &entries, sections);
    sections.byte_columns = entries.iter().map(|entry| ((1 + entry) * rows.len()) as u32).collect();
    sections.byte_transitions = accepts;
    for entry in 0..=ascii_classes {
        sections.byte_transitions.extend(rows.iter().map(|row| row[entry] as u16));
    }
    let header = &mut sections.header;
    (header.classes, header.inner_states) = (encoder.classes.len() as u16, matchers.len() as u16);
    header.first_byte_states = first_byte_states as u16;
    header.has_state = (grammar.state.is_some() && !grammar.scans.is_empty()).into();
    header.is_bytes = grammar.is_bytes.into();
    header.has_wildcard = grammar.has_wildcard.into();
    encode_lists(grammar, lexer, sections);
    Ok(())
}

/// The separate tokens. Their start states come after those of the contextual tokens.
fn encode_separate(grammar: &Checked, lexer: &Lexer, columns: &[usize], sections: &mut Sections) {
    let mut starts = (lexer.modes.len() + lexer.contextual.len()) as u16..;
    let mut next = || starts.next().unwrap_or(NONE);
    for separate in &lexer.separate {
        let (index, behind) = (separate.opener.0, &separate.behind);
        let contextual = lexer.contextual.iter().position(|it| it.0 == index);
        let owner = contextual.map_or(grammar.definitions[index].mode, |it| lexer.modes.len() + it);
        let row = (!behind.is_empty()).then_some(sections.behinds.len() / (columns.len() + 1));
        sections.behinds.extend(
            columns
                .iter()
                .filter_map(|&it| behind.get(it))
                .chain(behind.last())
                .map(|&it| u8::from(it)),
        );
        let start = next();
        let [lead, body, tail] =
            separate.closer.as_ref().map_or([NONE; 3], |_| [next(), next(), next()]);
        sections.separate.push(Separate {
            owner: owner as u16,
            start,
            kind: grammar.definitions[index].token as u16,
            behind: optional(row),
            lead,
            body,
            tail,
            after_group: separate.closer.as_ref().map_or(0, |it: &Closer| it.after_group as u16),
        });
    }
}

/// The sections that list some of the tokens.
fn encode_lists(grammar: &Checked, lexer: &Lexer, sections: &mut Sections) {
    for (start, (index, _)) in (lexer.modes.len() as u16..).zip(&lexer.contextual) {
        let definition = &grammar.definitions[*index];
        let timing = match grammar.tokens[definition.token].timing {
            Timing::Usual => timing::USUAL,
            Timing::Immediate => timing::IMMEDIATE,
            Timing::Fallback => timing::FALLBACK,
        };
        let (kind, mode) = (definition.token as u16, definition.mode as u16);
        sections.contextual.push(Contextual { kind, mode, start, timing });
    }
    let mut lists = Map::default();
    for byte in (0..=u8::MAX).take_while(|_| !lexer.contextual.is_empty()) {
        let class = lexer.alphabet.class_of(byte.into());
        let starts =
            |&it: &usize| !byte.is_ascii() || lexer.contextual[it].1.next(0, class).is_some();
        let list = Vec::from_iter((0..lexer.contextual.len()).filter(starts));
        let contest = lists.get_or_insert_with(list, |list| {
            let first = sections.contestants.len() as u32;
            sections.contestants.extend(list.iter().map(|&it| sections.contextual[it]));
            Contest { first, end: sections.contestants.len() as u32 }
        });
        sections.contests.push(*contest);
    }
    sections.start_modes = grammar.start_modes.iter().map(|&mode| mode as u16).collect();
    for soft in &lexer.soft {
        let (keyword, name) = (soft.keyword as u16, soft.names[0] as u16);
        sections.soft.push(Soft { keyword, name, varies: soft.varies.into() });
    }
    for mode in 0..lexer.modes.len() {
        let closer = grammar.definitions.iter().find(|it| it.mode == mode && it.pop > 0);
        sections.mode_closers.push(optional(closer.map(|definition| definition.token)));
    }
    if grammar.indent.is_some() {
        // What an outside lexer leaves between its tokens can be anything.
        let holds = |token| token == grammar.significant || lexer.line_holders.contains(&token);
        sections.line_holders =
            (0..grammar.tokens.len()).map(|token| holds(token).into()).collect();
    }
}

/// The states that a token of `mode` can come to if a contextual token can start like it. Only an
/// immediate one counts if the first `is_trivia`.
fn contested_states(grammar: &Checked, lexer: &Lexer, mode: usize, is_trivia: bool) -> BitSet {
    let rivals = lexer.contextual.iter().filter(|it| {
        let rival = &grammar.definitions[it.0];
        rival.mode == mode
            && (!is_trivia || grammar.tokens[rival.token].timing == Timing::Immediate)
    });
    let firsts = rivals.flat_map(|it| &it.1.states[0].arcs);
    let Some(matcher) = lexer.modes.get(mode) else { return BitSet::default() };
    matcher.reached_from(firsts.filter_map(|arc| matcher.next(0, arc.0)))
}

/// A lane that comes to the quit state has most likely started inside a string and taken it
/// for code. So a byte that starts no token leads on from the state that stays put most often.
fn guess_after_quit(rows: &mut [Vec<usize>]) {
    let quit = rows.len() - 1;
    let stays = |&state: &usize| rows[state].iter().filter(|&&next| next == state).count();
    let inside = rows[(0..quit).max_by_key(stays).unwrap_or(0)].clone();
    for (next, guess) in rows[quit].iter_mut().zip(inside) {
        if *next == quit {
            *next = guess;
        }
    }
}

/// The start states, those inside tokens, and then, from the returned number on, the others.
fn number_states(matchers: &[&Matcher]) -> (Interner<State>, usize) {
    let mut states = Interner::default();
    for mode in 0..matchers.len() {
        states.intern((mode, 0, Phase::BeforeToken));
    }
    for (mode, dfa) in matchers.iter().enumerate() {
        // A token such as `(ab)*c` comes back to the start state, and needs a copy of that too.
        let returns = dfa.states.iter().flat_map(|state| &state.arcs).any(|arc| arc.1 == 0);
        for &(_, target) in dfa.states[usize::from(!returns)..].iter().flat_map(|it| &it.arcs) {
            states.intern((mode, target, Phase::Inside));
        }
    }
    let first_byte_states = states.len();
    for (mode, dfa) in matchers.iter().enumerate() {
        for &(_, target) in &dfa.states[0].arcs {
            states.intern((mode, target, Phase::FirstByte));
        }
    }
    (states, first_byte_states)
}

struct Encoder<'a> {
    grammar: &'a Checked,
    matchers: &'a [&'a Matcher],
    /// By matcher: the states of the tokens, and of the trivia, that a contextual token can beat.
    contested: Vec<[BitSet; 2]>,
    states: Interner<State>,
    /// How many classes have ASCII characters. They are the first.
    ascii_classes: usize,
    /// The classes that have other characters.
    classes: Vec<usize>,
}

impl Encoder<'_> {
    /// Where a character leads if it is part of the same token.
    fn next(&self, (mode, id, phase): State, class: usize) -> Option<usize> {
        let phase = if phase == Phase::BeforeToken { Phase::FirstByte } else { Phase::Inside };
        let target = self.matchers[mode].next(id, class)?;
        self.states.find(&(mode, target, phase))
    }

    /// Where a character leads if it starts the next token, and this one needs only its kind noted.
    fn restart(&self, (mode, id, _): State, class: usize) -> Option<usize> {
        let matcher = self.matchers[mode];
        let Answer::Found(found) = matcher.before(matcher.answers[id], class) else { return None };
        let it = &self.grammar.definitions[found.definition];
        let is_plain = !it.changes_mode() && it.scan.is_none();
        let is_noted = matcher.states[id].accept == Some(found.definition);
        let contested = &self.contested[mode][usize::from(it.token >= self.grammar.significant)];
        let is_sure = !contested.contains(id) && !matcher.unsettled.contains(id);
        self.next((mode, 0, Phase::BeforeToken), class).filter(|_| is_plain && is_noted && is_sure)
    }

    /// Where a byte outside ASCII leads, and then where each class of ASCII does.
    fn byte_row(&self, state: State) -> Vec<usize> {
        let target = |class| self.next(state, class).or_else(|| self.restart(state, class));
        // A text is valid UTF-8. If all other characters lead to one state and then keep the
        // DFA there, as in a string, then their bytes may do the same.
        let same_for_all = |target: &dyn Fn(usize) -> Option<usize>| {
            let first = target(self.classes[0])?;
            self.classes.iter().all(|&class| target(class) == Some(first)).then_some(first)
        };
        let stays = |&next: &usize| {
            let state @ (mode, id, _) = self.states[next];
            let again = same_for_all(&|class| self.next(state, class));
            again.is_some_and(|again| self.states[again] == (mode, id, Phase::Inside))
        };
        let quit = self.states.len();
        let mut row = vec![same_for_all(&target).filter(stays).unwrap_or(quit)];
        row.extend((0..self.ascii_classes).map(|class| target(class).unwrap_or(quit)));
        row
    }
}
