//! Names the tokens, and says how a parser rule writes each of ANTLR's token types.
//!
//! A type is mostly one token. With `type(…)` it can be several in one mode, and with `more` it can
//! come in pieces: then a rule of its name stands in for it. If the parser can never get it, it is
//! a token with no pattern.

use std::collections::{HashMap, HashSet};

use pgen_core::source::Span;

use super::lower::Fate;
use super::{Form, Lexer, Literal, Token, spell};
use crate::import::findings::Findings;
use crate::import::names::{Names, Role};
use crate::import::project::Project;
use crate::import::syntax::{Atom, is_lexical};

#[derive(Default)]
pub struct Vocabulary<'a> {
    /// For each of the lexer's tokens: its name and whether it is skipped, unless it is a loser.
    pub(super) declared: Vec<Option<(String, bool)>>,
    pub(super) stand_ins: Vec<StandIn>,
    /// The tokens with no pattern.
    pub(super) bare: Vec<String>,
    /// How a rule writes each type, and each text.
    types: HashMap<&'a str, String>,
    texts: HashMap<&'a str, String>,
    /// The types and the implicit texts that the parser can get, as a rule writes them.
    all: Vec<String>,
    /// The name of the token for each text that has one.
    aliases: HashMap<String, String>,
}

/// `name: (piece | piece)* (end | end);`
pub(super) struct StandIn {
    pub name: String,
    pub pieces: Vec<String>,
    pub ends: Vec<String>,
}

impl<'a> Vocabulary<'a> {
    pub fn new(
        project: &'a Project,
        lexer: &Lexer<'a>,
        names: &mut Names,
        findings: &mut Findings,
    ) -> Vocabulary<'a> {
        let vocabulary =
            Vocabulary { declared: vec![None; lexer.tokens.len()], ..Default::default() };
        let winners = lexer.tokens.iter().enumerate().filter(|it| it.1.is_declared());
        let (winners, used) = (winners.collect(), HashSet::new());
        let mut namer = Namer { project, lexer, winners, names, findings, used, vocabulary };
        let pieces = namer.pieces();
        namer.seen_types(&pieces);
        namer.trivia();
        namer.uses();
        namer.vocabulary
    }

    /// How a rule writes `atom`, which is a token's name or its text.
    pub fn symbol(&self, atom: &Atom) -> Option<&str> {
        match atom {
            Atom::Name(name) => self.types.get(&**name),
            Atom::Text(text) => self.texts.get(&**text),
            _ => None,
        }
        .map(String::as_str)
    }

    /// All that the parser can get, less the symbols in `except`.
    pub fn others(&self, except: &[&str]) -> Vec<&str> {
        let named = except.iter().map(|&it| self.aliases.get(it).map_or(it, String::as_str));
        let except: HashSet<_> = named.collect();
        self.all.iter().map(String::as_str).filter(|it| !except.contains(it)).collect()
    }

    /// Whether some type comes in pieces, which `.` would take one by one.
    pub fn has_pieces(&self) -> bool {
        self.stand_ins.iter().any(|stand_in| !stand_in.pieces.is_empty())
    }
}

/// A token of the lexer, and its number.
type Numbered<'l, 'a> = (usize, &'l Token<'a>);

struct Namer<'l, 'a> {
    project: &'a Project,
    lexer: &'l Lexer<'a>,
    winners: Vec<Numbered<'l, 'a>>,
    names: &'l mut Names,
    findings: &'l mut Findings,
    /// Those of ANTLR's names that something in the output has.
    used: HashSet<&'a str>,
    vocabulary: Vocabulary<'a>,
}

impl<'l, 'a> Namer<'l, 'a> {
    /// Names the tokens with `more`. Returns those that the parser gets, each with the modes in
    /// which its token can end.
    fn pieces(&mut self) -> Vec<(String, HashSet<&'a str>)> {
        let mut pieces = Vec::new();
        for (number, piece) in self.with_fate(Fate::More) {
            let modes = self.modes_after(piece);
            let [can_be_seen, can_be_skipped] = [Fate::Seen, Fate::Skipped].map(|fate| {
                self.with_fate(fate).iter().any(|(_, token)| modes.contains(&*token.rule.mode))
            });
            if can_be_seen && can_be_skipped {
                self.findings.differs(
                    piece.rule.name.span,
                    "this `more` can start a token or trivia, so it is skipped",
                    "the same inputs parse; to keep it in its token, write both as one pattern",
                );
            }
            let name = self.own_name(piece, "PIECE");
            self.vocabulary.declared[number] = Some((name.clone(), can_be_skipped));
            pieces.extend((!can_be_skipped).then_some((name, modes)));
        }
        pieces
    }

    /// The modes that the lexer can be in after `first` and any other pieces.
    fn modes_after(&self, first: &Token<'a>) -> HashSet<&'a str> {
        let next = |piece: &Token<'a>| match piece.effect.pushes {
            Some(mode) => vec![mode],
            None if piece.effect.pops > 0 => {
                let callers =
                    self.winners.iter().map(|it| it.1).filter(|it| it.effect.pushes.is_some());
                let modes = |it: &Token<'a>| {
                    it.effect
                        .pushes_first
                        .into_iter()
                        .chain([(it.effect.pops == 0).then_some(&*it.rule.mode)])
                };
                callers.flat_map(modes).flatten().collect()
            }
            None => vec![&*piece.rule.mode],
        };
        let (pieces, mut modes, mut todo) =
            (self.with_fate(Fate::More), HashSet::new(), next(first));
        while let Some(mode) = todo.pop() {
            if modes.insert(mode) {
                todo.extend(
                    pieces.iter().filter(|it| it.1.rule.mode == mode).flat_map(|it| next(it.1)),
                );
            }
        }
        modes
    }

    fn seen_types(&mut self, pieces: &[(String, HashSet<&str>)]) {
        let mut kinds = Vec::new();
        let mut makers: HashMap<_, Vec<_>> = HashMap::new();
        for (number, token) in self.with_fate(Fate::Seen) {
            let kind = token.effect.kind;
            kinds.extend(self.used.insert(kind).then_some(kind));
            makers.entry(kind).or_default().push((number, token));
        }
        for kind in kinds {
            let modes: HashSet<_> = makers[kind].iter().map(|it| &*it.1.rule.mode).collect();
            let own_pieces = pieces.iter().filter(|piece| !piece.1.is_disjoint(&modes));
            let pieces: Vec<_> = own_pieces.map(|piece| piece.0.clone()).collect();
            let mut name = self.names.of(Role::Token, kind);
            let is_one_token = pieces.is_empty() && modes.len() == makers[kind].len();
            let mut ends = Vec::new();
            for &(number, token) in &makers[kind] {
                let suffix = if pieces.is_empty() { "TOKEN" } else { "END" };
                let end = if is_one_token { name.clone() } else { self.own_name(token, suffix) };
                self.vocabulary.declared[number] = Some((end.clone(), false));
                ends.push(end);
            }
            if !pieces.is_empty() {
                name = self.names.token_as_rule(&name);
            }
            if !is_one_token {
                self.vocabulary.stand_ins.push(StandIn { name: name.clone(), pieces, ends });
            }
            self.vocabulary.all.push(name.clone());
            self.vocabulary.types.insert(kind, name);
        }
    }

    fn trivia(&mut self) {
        let skipped = self.with_fate(Fate::Skipped);
        let free = skipped.iter().map(|it| it.1.effect.kind).filter(|it| !self.used.contains(it));
        let free: HashSet<_> = free.collect();
        self.used.extend(&free);
        let mut declared = HashSet::new();
        for (number, token) in skipped {
            let kind = token.effect.kind;
            let name = match free.contains(kind) && declared.insert((kind, &token.rule.mode)) {
                true => self.names.of(Role::Token, kind),
                false => self.own_name(token, "SKIPPED"),
            };
            self.vocabulary.declared[number] = Some((name, true));
        }
    }

    /// Gives a spelling to all that the parser rules have, and to the names in `tokens {…}`.
    fn uses(&mut self) {
        self.vocabulary.types.insert("EOF", "ENDMARKER".to_owned());
        let owners = self.owners_of_text();
        for rule in self.project.parser_rules() {
            rule.for_each_element(&mut |element| match &element.atom {
                Atom::Name(name) if is_lexical(name) => _ = self.kind(name, element.span),
                Atom::Text(text) if !self.vocabulary.texts.contains_key(&**text) => {
                    let symbol = self.text(text, element.span, &owners);
                    self.vocabulary.texts.insert(text, symbol);
                }
                _ => {}
            });
        }
        for name in self.project.files.iter().flat_map(|file| &file.tokens) {
            let has_rule = self.lexer.table.contains_key(&name.text);
            if !has_rule && self.used.insert(&name.text) {
                self.vocabulary.bare.push(self.names.of(Role::Token, &name.text));
            }
        }
    }

    /// For each exact text, the names of the tokens that pgen could take it for.
    fn owners_of_text(&self) -> HashMap<String, HashSet<String>> {
        let mut owners: HashMap<_, HashSet<_>> = HashMap::new();
        for (token, declared) in self.lexer.tokens.iter().zip(&self.vocabulary.declared) {
            if let (Form::Exact(text), Some((name, false))) = (&token.form, declared) {
                owners.entry(self.folded(text)).or_default().insert(name.clone());
            }
        }
        owners
    }

    fn folded(&self, text: &str) -> String {
        if self.project.ignore_case { text.to_lowercase() } else { text.to_owned() }
    }

    fn text(
        &mut self,
        text: &str,
        span: Span,
        owners: &HashMap<String, HashSet<String>>,
    ) -> String {
        let quoted = spell::exact(text);
        match self.lexer.literals[text] {
            Literal::Implicit => self.vocabulary.all.push(quoted.clone()),
            Literal::Loser => {
                let message = format!(
                    "the parser never gets {quoted}: the same text in another case comes first"
                );
                self.findings.warn(span, message, "spell both in the same way");
                let name = self.names.fresh(Role::Token, "UNSEEN");
                self.vocabulary.bare.push(name.clone());
                return name;
            }
            Literal::Named(kind) => {
                let name = self.kind(kind, span);
                if !owners.get(&self.folded(text)).is_some_and(|it| it.iter().eq([&name])) {
                    return name;
                }
                self.vocabulary.aliases.insert(quoted.clone(), name);
            }
        }
        quoted
    }

    /// How a rule writes the type `kind`, which it uses at `span`.
    fn kind(&mut self, kind: &'a str, span: Span) -> String {
        if let Some(name) = self.vocabulary.types.get(kind) {
            return name.clone();
        }
        let tokens: Vec<_> =
            self.lexer.tokens.iter().filter(|it| it.rule.name.text == kind).collect();
        let is_fragment = tokens.is_empty() && self.lexer.table.contains_key(kind);
        let mut report: fn(&mut Findings, Span, String, &'static str) = Findings::warn;
        let (why, help) = match tokens.iter().find(|token| !matches!(token.form, Form::Loser)) {
            Some(token) if token.effect.fate == Fate::Skipped => ("it is skipped", REMOVE),
            Some(_) => ("its commands make another token of it", REMOVE),
            None if is_fragment => ("it is a fragment", REMOVE),
            None if tokens.is_empty() => {
                ("no lexer rule makes it", "give it a pattern, or let an outside lexer make it")
            }
            None if self.lexer.has_no_length(kind) => {
                report = Findings::differs;
                ("it has no length, which no token of pgen can have", "leave it out of the rules")
            }
            None if tokens.iter().any(|token| token.pattern.has_end(&self.lexer.table)) => {
                report = Findings::differs;
                let why =
                    "earlier tokens take all that it matches, though in ANTLR `EOF` wins a tie";
                (why, "give it its pattern before those tokens")
            }
            None => (
                "earlier tokens take all that it matches",
                "so it is in ANTLR; to change that, give it its pattern before those tokens",
            ),
        };
        report(self.findings, span, format!("the parser never gets `{kind}`: {why}"), help);
        let name = match !is_fragment && self.used.insert(kind) {
            true => self.names.of(Role::Token, kind),
            false => self.names.fresh(Role::Token, &format!("{kind}_UNSEEN")),
        };
        self.vocabulary.bare.push(name.clone());
        self.vocabulary.types.insert(kind, name.clone());
        name
    }

    /// The name of the token's rule; with `suffix`, if that is taken.
    fn own_name(&mut self, token: &Token<'a>, suffix: &str) -> String {
        let name = &*token.rule.name.text;
        let is_type = |it: &Numbered| it.1.effect.fate == Fate::Seen && it.1.effect.kind == name;
        match !self.winners.iter().any(is_type) && self.used.insert(name) {
            true => self.names.of(Role::Token, name),
            false => self.names.fresh(Role::Token, &format!("{name}_{suffix}")),
        }
    }

    fn with_fate(&self, fate: Fate) -> Vec<Numbered<'l, 'a>> {
        self.winners.iter().copied().filter(|(_, token)| token.effect.fate == fate).collect()
    }
}

const REMOVE: &str = "so it is in ANTLR; the parts of rules that need it can go";
