//! Chooses the lexer's functions for a state, by the next byte.
//!
//! A state calls only those that can find a token which it wants, so most bytes lead straight to its
//! default. The same gives contextual tokens their meaning: a state knows what it can take, unless
//! that depends on the nodes around it. Then the tables are asked.

use super::lexer::{Automaton, Bytes, leads};
use super::{Group, Keywords, LexerFunctions, Next, Obstacle};
use crate::check::{Checked, TokenId};
use crate::lexer::{Lexer, Matcher};
use crate::syntax::Timing;
use crate::table::kind;
use crate::util::{BitSet, Interner, Map, in_order};

/// Finds the next token, or that it is none of those which a state wants.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Dispatch {
    /// For each mode, what the bytes lead to that can start a wanted token.
    pub modes: Vec<Vec<(Bytes, Lex)>>,
    /// Whether the end of input is wanted.
    pub wants_end: bool,
}

/// How a token is found.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Lex {
    /// By the function of this group.
    Group(usize),
    /// By those of several.
    Contest(Contest),
    /// By the cursor, which asks the tables.
    Tables,
}

/// A place where a contextual token can start.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Contest {
    /// The contextual tokens.
    pub contextual: Vec<Rival>,
    /// The group of the ordinary tokens, unless they do not matter.
    pub ordinary: Option<usize>,
    /// Those of them that the parser is sure to take.
    pub sure: Vec<TokenId>,
    /// Those that it may take.
    pub maybe: Vec<TokenId>,
}

/// A contextual token in a [`Contest`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Rival {
    /// Its group.
    pub group: usize,
    /// Whether the parser is sure to take it.
    pub is_sure: bool,
    /// Whether it is tried only if the parser cannot take the ordinary token.
    pub is_fallback: bool,
}

/// Whether the parser can take a token next.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Use {
    Never,
    /// Neither, but by a test, of which the states after this one know nothing.
    Barred,
    Maybe,
    Sure,
}

impl Use {
    /// The use at a point that may be in either of two states.
    pub fn or(self, other: Use) -> Use {
        if self == other { self } else { Use::Maybe }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Need {
    pub usage: Use,
    /// Whether the state does anything else for it than for all others.
    pub is_wanted: bool,
}

/// What can start with some byte.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Starts {
    ordinary: Option<usize>,
    kinds: Vec<TokenId>,
    /// The contextual tokens, each with its group.
    contextual: Vec<(TokenId, usize, Timing)>,
    /// Whether any of all these has a `#[scan]` function.
    has_scan: bool,
}

impl Starts {
    fn rivals_of_trivia(
        &self,
        significant: usize,
    ) -> impl Iterator<Item = &(TokenId, usize, Timing)> {
        let has_trivia = self.kinds.last() >= Some(&significant);
        self.contextual.iter().filter(move |it| has_trivia && it.2 == Timing::Immediate)
    }
}

pub(super) struct Lexing {
    groups: Vec<Group>,
    /// By mode.
    starts: Vec<Map<Starts, Bytes>>,
    mode_changers: BitSet,
    /// Each soft keyword with one of its names.
    soft: Vec<(TokenId, TokenId)>,
    dispatches: Interner<Dispatch>,
    known: Map<Vec<Need>, usize>,
}

impl Lexing {
    pub fn new(grammar: &Checked, lexer: &Lexer) -> Result<Lexing, Obstacle> {
        let changers = grammar.definitions.iter().filter(|it| it.changes_mode());
        let soft = lexer.soft.iter().flat_map(|it| it.names.iter().map(|&name| (it.keyword, name)));
        let (groups, starts, dispatches, known) = Default::default();
        let (mode_changers, soft) = (changers.map(|it| it.token).collect(), soft.collect());
        let mut lexing = Lexing { groups, starts, mode_changers, soft, dispatches, known };
        // A mode changes by the kind that the token is taken for, and not by the one that was lexed.
        if lexing.soft.iter().any(|it| lexing.changes_mode(it.0) || lexing.changes_mode(it.1)) {
            return Err(Obstacle::SoftMode);
        }
        (0..lexer.modes.len()).try_for_each(|mode| lexing.add_mode(grammar, lexer, mode))?;
        let significant = grammar.significant;
        lexing.add(false, |it| {
            Some(Lex::Group(it.ordinary?)).filter(|_| it.kinds.last() >= Some(&significant))
        });
        let any = |it: &Starts| {
            if it.contextual.is_empty() { it.ordinary.map(Lex::Group) } else { Some(Lex::Tables) }
        };
        lexing.add(true, any);
        Ok(lexing)
    }

    fn add_mode(&mut self, grammar: &Checked, lexer: &Lexer, mode: usize) -> Result<(), Obstacle> {
        let (definitions, leads) = (&grammar.definitions, &leads(&lexer.alphabet));
        let is_ordinary = |it: usize| {
            definitions[it].mode == mode
                && grammar.tokens[definitions[it].token].contextual.is_none()
        };
        let [mut tokens, openers] = lexer.automata(&is_ordinary);
        let keywords = Keywords::take(grammar, &lexer.alphabet, &mut tokens);
        let reduced = (!keywords.all.is_empty())
            .then(|| Matcher::new(grammar, &lexer.alphabet, [&tokens, &[], &openers]));
        let reduced = reduced.map(|it| it.ok_or(Obstacle::Size)).transpose()?;
        let matcher = reduced.as_ref().map_or(&lexer.modes[mode], |it| &it.0);
        let (ordinary, has_contests) =
            (Automaton { grammar, matcher, leads }, !lexer.contextual.is_empty());

        // Leads are in one group if their tokens share a state. One that needs the cursor is alone.
        let mut starts = vec![Starts::default(); 256];
        let mut groups: Vec<(Vec<usize>, BitSet)> = Vec::new();
        for (index, (lead, bytes)) in leads.iter().enumerate().filter(|it| it.1.0.1 > 0) {
            let mut own = (vec![index], ordinary.reach(lead));
            let found = ordinary.definitions(&own.1);
            let scanned = found.iter().filter(|&&it| definitions[it].scan.is_some());
            // With `state`, a function can make any token of what its pattern has matched.
            let is_any = grammar.state.is_some() && scanned.clone().next().is_some();
            let kinds = found.iter().map(|&it| definitions[it].token);
            let kinds = in_order(
                kinds.chain((kind::INVALID.into()..grammar.tokens.len()).filter(|_| is_any)),
            );
            let is_contested = lexer.contextual.iter().any(|(definition, matcher)| {
                definitions[*definition].mode == mode
                    && lead.0.iter().any(|&it| matcher.next(0, it).is_some())
            });
            // The search for trivia would call the function, though a contextual token may win.
            if is_contested
                && kinds.last() >= Some(&grammar.significant)
                && (is_any
                    || scanned.clone().any(|&it| definitions[it].token < grammar.significant))
            {
                return Err(Obstacle::Scan);
            }
            for &byte in bytes {
                starts[byte].kinds =
                    in_order(kinds.iter().copied().chain(keywords.starting_with(byte as u8)));
                starts[byte].has_scan = scanned.clone().next().is_some();
            }
            if ordinary.next(0, lead) == Next::Cursor {
                own.1 = BitSet::default();
            }
            for other in groups
                .extract_if(.., |it| it.1.iter().any(|it| own.1.contains(it)))
                .collect::<Vec<_>>()
            {
                own.0.extend(other.0);
                own.1.union(&other.1);
            }
            groups.extend((!found.is_empty()).then_some(own));
        }
        for (firsts, _) in groups {
            let bytes = || firsts.iter().flat_map(|&it| &leads[it].1);
            bytes().for_each(|&byte| starts[byte].ordinary = Some(self.groups.len()));
            let has_keywords =
                bytes().any(|&byte| keywords.starting_with(byte as u8).next().is_some());
            let keywords = if has_keywords { keywords.clone() } else { Keywords::default() };
            self.groups.push(ordinary.group(&firsts, mode, keywords, has_contests));
        }
        for (index, (definition, matcher)) in lexer.contextual.iter().enumerate() {
            let (definition, own) =
                (&definitions[*definition], Automaton { grammar, matcher, leads });
            let can_start = |&it: &usize| {
                definition.mode == mode && own.next(0, &leads[it].0) != Next::FallBack
            };
            let firsts: Vec<_> = (0..leads.len()).filter(can_start).collect();
            for &byte in firsts.iter().flat_map(|&it| &leads[it].1) {
                starts[byte].contextual.push((
                    definition.token,
                    self.groups.len(),
                    grammar.tokens[definition.token].timing,
                ));
                starts[byte].has_scan |= definition.scan.is_some();
            }
            let start = lexer.modes.len() + index;
            self.groups.extend(
                (!firsts.is_empty()).then(|| own.group(&firsts, start, Keywords::default(), true)),
            );
        }
        let mut by_starts: Map<Starts, Bytes> = Map::default();
        starts
            .into_iter()
            .enumerate()
            .for_each(|(byte, it)| by_starts.get_or_default(it).push(byte));
        self.starts.push(by_starts);
        Ok(())
    }

    pub fn changes_mode(&self, token: TokenId) -> bool {
        self.mode_changers.contains(token)
    }

    /// The dispatch for a point with these needs, by token, and whether that may ask the tables.
    pub fn dispatch(&mut self, mut needs: Vec<Need>) -> (usize, bool) {
        // A soft keyword wins against its own name even where it cannot be taken.
        for &(keyword, name) in &self.soft {
            if needs[keyword].usage != Use::Sure && needs[name].usage != Use::Never {
                needs[keyword].usage = Use::Maybe;
            }
        }
        let id = self.known.get(&needs).copied();
        let id = id.unwrap_or_else(|| {
            self.add(needs[usize::from(kind::END)].is_wanted, |it| lex(it, &needs))
        });
        self.known.insert(needs, id);
        (id, self.dispatches[id].modes.iter().flatten().any(|it| !matches!(it.1, Lex::Group(_))))
    }

    /// The immediate tokens that can start like trivia.
    pub fn rivals_of_trivia(&self, significant: usize) -> Vec<TokenId> {
        let all = self.starts.iter().flat_map(Map::keys);
        in_order(all.flat_map(|it| it.rivals_of_trivia(significant)).map(|it| it.0))
    }

    /// The dispatch that finds only such tokens, given the use that the parser has for each token.
    pub fn dispatch_before_trivia(&mut self, uses: &[Use]) -> usize {
        self.add(false, |starts| {
            let rivals = starts.rivals_of_trivia(uses.len()).filter(|it| uses[it.0] != Use::Never);
            let rival = |it: &(TokenId, usize, Timing)| Rival {
                group: it.1,
                is_sure: uses[it.0] == Use::Sure,
                is_fallback: false,
            };
            let contextual = Some(Vec::from_iter(rivals.map(rival))).filter(|it| !it.is_empty())?;
            let (ordinary, sure, maybe) = Default::default();
            Some(if starts.has_scan {
                Lex::Tables
            } else {
                Lex::Contest(Contest { contextual, ordinary, sure, maybe })
            })
        })
    }

    fn add(&mut self, wants_end: bool, lex: impl Fn(&Starts) -> Option<Lex>) -> usize {
        let arms = |all: &Map<Starts, Bytes>| {
            let mut arms: Map<Lex, Bytes> = Map::default();
            for (lex, bytes) in all.iter().filter_map(|(starts, bytes)| Some((lex(starts)?, bytes)))
            {
                arms.get_or_default(lex).extend(bytes);
            }
            arms.iter().map(|(lex, bytes)| (in_order(bytes.clone()), lex.clone())).collect()
        };
        self.dispatches
            .intern(Dispatch { modes: self.starts.iter().map(arms).collect(), wants_end })
    }

    /// The trivia that a space is in `mode`, if it goes on only with bytes that start trivia too.
    fn blank(&self, grammar: &Checked, mode: usize) -> Option<TokenId> {
        let (arms, space) = (&self.dispatches[0].modes[mode], usize::from(b' '));
        let Lex::Group(group) = arms.iter().find(|arm| arm.0.contains(&space))?.1 else {
            return None;
        };
        let states = &self.groups[group].states;
        let first = states.first()?.arms.iter().find(|arm| arm.0.contains(&space))?;
        let Next::State(after, ..) = first.1 else { return None };
        let ((_, last), others) = states[after].arms.split_last()?;
        let mut bytes = others.iter().flat_map(|arm| &arm.0).chain(&states[after].stays);
        let Next::Token(kind) = *last else { return None };
        (bytes.all(|byte| arms.iter().any(|arm| arm.0.contains(byte)))
            && self.groups[group].keywords.all.is_empty()
            && kind >= grammar.significant
            && !self.changes_mode(kind))
        .then_some(kind)
    }

    pub fn into_functions(self, grammar: &Checked) -> LexerFunctions {
        let blanks = Vec::from_iter((0..self.starts.len()).map(|mode| self.blank(grammar, mode)));
        let modes = |kind| (0..blanks.len()).filter(|&it| blanks[it] == Some(kind)).collect();
        let blank = blanks.iter().flatten().next().map(|&kind| (kind, modes(kind)));
        LexerFunctions { groups: self.groups, dispatches: self.dispatches.into_vec(), blank }
    }
}

/// How a point with these needs finds a token at a byte, unless it wants none that starts so.
fn lex(starts: &Starts, needs: &[Need]) -> Option<Lex> {
    let ordinary = || starts.kinds.iter().filter_map(|&it| Some((it, *needs.get(it)?)));
    let contextual =
        || starts.contextual.iter().map(|&(token, group, timing)| ((group, timing), needs[token]));
    let all = || ordinary().map(|it| it.1).chain(contextual().map(|it| it.1));
    all().find(|need| need.is_wanted)?;
    // A later state would take the barred token, so the tables' verdict has to stand for it too.
    let leaves_barred = |it: Need| {
        it.usage == Use::Barred && (it.is_wanted || all().any(|it| it.usage == Use::Maybe))
    };
    if contextual().any(|it| leaves_barred(it.1)) {
        return Some(Lex::Tables);
    }
    let rivals = contextual().filter(|it| matches!(it.1.usage, Use::Maybe | Use::Sure));
    let rival = |((group, timing), need): (_, Need)| Rival {
        group,
        is_sure: need.usage == Use::Sure,
        is_fallback: timing == Timing::Fallback,
    };
    let contextual: Vec<_> = rivals.map(rival).collect();
    if contextual.is_empty() {
        return starts.ordinary.map(Lex::Group);
    } else if starts.has_scan {
        return Some(Lex::Tables);
    }
    let with =
        |usage| ordinary().filter(|it| it.1.usage == usage).map(|it| it.0).collect::<Vec<_>>();
    let (sure, maybe) = (with(Use::Sure), with(Use::Maybe));
    let matters = !sure.is_empty() || !maybe.is_empty() || ordinary().any(|it| it.1.is_wanted);
    Some(Lex::Contest(Contest {
        contextual,
        ordinary: starts.ordinary.filter(|_| matters),
        sure,
        maybe,
    }))
}
