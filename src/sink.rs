//! Parsing into something other than pgen's tree.

use alloc::vec::Vec;
use core::marker::PhantomData;

use pgen_tables::{Production, Tables};

use super::grammar::Grammar;
use super::tokens::Lexeme;
use pgen_engine::driver::{Consumer, Driver, Frames, Mark, Output, Stop};
use pgen_engine::input::{Encoding, Input, Utf8};
use pgen_engine::lexer::{Terminal, TokenList};
use pgen_engine::store::unit_nodes;

/// Receives a tree as it is parsed, for [`Parser::parse_into`](crate::Parser::parse_into).
///
/// A node's kind is known only where it ends, so children come before their parent: the parser
/// asks for a mark wherever a node may start, and later makes a node of all since that mark.
/// The parser keeps one mark for each level of nesting, and holds trivia back until the next token
/// shows which nodes end before it.
///
/// ```
/// pgen::grammar! {
///     mod nest;
///     list: "[" list* "]";
/// }
///
/// /// Writes `<…>` around each node.
/// struct Outline(String);
///
/// impl pgen::Sink<nest::Grammar> for Outline {
///     type Mark = usize;
///
///     fn mark(&mut self) -> usize {
///         self.0.len()
///     }
///
///     fn token(&mut self, token: nest::Lexeme<'_>) {
///         self.0 += token.text();
///     }
///
///     fn node(&mut self, _kind: nest::Rule, start: usize) {
///         self.0.insert(start, '<');
///         self.0.push('>');
///     }
/// }
///
/// let mut outline = Outline(String::new());
/// nest::Parser::new().parse_into("[[]]", &mut outline)?;
/// assert_eq!(outline.0, "<[<[]>]>");
/// # Ok::<(), nest::Error>(())
/// ```
pub trait Sink<G: Grammar, Enc: Encoding = Utf8> {
    /// A place among the tokens and nodes received so far.
    type Mark: Clone;

    /// The place after all that has been received.
    fn mark(&mut self) -> Self::Mark;

    /// Receives a token, which may be trivia. Trivia before the first token and after the last
    /// lies outside the root.
    fn token(&mut self, token: Lexeme<'_, G, Enc>);

    /// Receives a node, whose children are all that came after `start`.
    fn node(&mut self, kind: G::Rule, start: Self::Mark);
}

/// Turns the driver's moves into calls of a sink.
pub(crate) struct Events<'a, G: Grammar, K: Sink<G, Enc>, Enc: Encoding> {
    tables: &'static Tables,
    text: Input<'a>,
    sink: &'a mut K,
    /// One for each frame, and one for the last token.
    marks: Vec<K::Mark>,
    /// What was completed last: its symbol, its mark, and its production if that has not been sent.
    last: (u16, Option<K::Mark>, Option<Production>),
    /// The productions around it, outermost first. The vector is kept to be used again.
    productions: Vec<Production>,
    /// How many of the list's tokens have been sent.
    sent: usize,
    grammar: PhantomData<(G, Enc)>,
}

impl<'a, G: Grammar, K: Sink<G, Enc>, Enc: Encoding> Events<'a, G, K, Enc> {
    pub fn new(tables: &'static Tables, text: Input<'a>, sink: &'a mut K) -> Self {
        let (marks, productions) = (Vec::new(), Vec::new());
        Events {
            tables,
            text,
            sink,
            marks,
            last: (0, None, None),
            productions,
            sent: 0,
            grammar: PhantomData,
        }
    }

    /// Sends the trivia after the root.
    pub fn finish(mut self, list: &TokenList) {
        self.send_trivia(list, list.tokens.len());
    }

    fn send_trivia(&mut self, list: &TokenList, until: usize) {
        while self.sent < until {
            self.send(list, list.tokens[self.sent].kind, true);
        }
    }

    fn send(&mut self, list: &TokenList, kind: u16, is_trivia: bool) {
        let span = list.start_of(self.sent)..list.start_of(self.sent + 1);
        self.sink.token(Lexeme::new(self.text, span, kind, is_trivia));
        self.sent += 1;
    }

    /// Sends the nodes that end with what was completed last, now that its role tells which.
    fn send_nodes(&mut self, role: u16, is_root: bool) {
        let (symbol, mark, own) = core::mem::take(&mut self.last);
        self.productions.extend(unit_nodes(self.tables, role, symbol).chain(own));
        while let Some((production, mark)) = self.productions.pop().zip(mark.clone()) {
            if production.hidden == 0 || (is_root && self.productions.is_empty()) {
                self.sink.node(G::rule(production.kind), mark);
            }
        }
    }
}

impl<G: Grammar, K: Sink<G, Enc>, Enc: Encoding> Consumer for Events<'_, G, K, Enc> {
    fn consume(
        &mut self,
        driver: &mut Driver<Frames>,
        list: &mut TokenList,
        next: &mut usize,
    ) -> Stop {
        driver.run(&list.terminals, next, &mut Sending { events: self, list })
    }

    fn prepare(&mut self, list: &mut TokenList, _: usize) -> bool {
        list.forget(core::mem::take(&mut self.sent));
        true
    }
}

struct Sending<'a, 'e, G: Grammar, K: Sink<G, Enc>, Enc: Encoding> {
    events: &'a mut Events<'e, G, K, Enc>,
    list: &'a TokenList,
}

impl<G: Grammar, K: Sink<G, Enc>, Enc: Encoding> Output for Sending<'_, '_, G, K, Enc> {
    fn place(&mut self, role: u16) {
        self.events.send_nodes(role, false);
    }

    fn place_root(&mut self, role: u16) {
        self.events.send_nodes(role, true);
    }

    fn mark(&mut self, terminal: Terminal, height: usize) -> Mark {
        let events = &mut *self.events;
        events.send_trivia(self.list, terminal.index as usize);
        events.marks.truncate(height - 1);
        events.marks.push(events.sink.mark());
        Mark { token: 0, node: height as u32 - 1 }
    }

    fn token(&mut self, terminal: Terminal) {
        self.events.send(self.list, terminal.kind, false);
        self.events.last = (terminal.kind, self.events.marks.last().cloned(), None);
    }

    fn node(&mut self, production: u16, start: Mark) {
        let Events { tables, marks, last, .. } = self.events;
        let production = tables.productions.get(production.into());
        *last = (production.symbol, marks.get(start.node as usize).cloned(), Some(production));
    }

    fn retag(&mut self, _: Terminal) {}
}
