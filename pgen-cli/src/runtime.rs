//! Runs the library's driver on tables that were made just now.
//!
//! A grammar's `#[scan]` and `#[when]` functions are not compiled into this program. Stand-ins
//! note the call, and what a parse finds from that place on is thrown away. All before it is what
//! the real functions would have given too.
//!
//! The commands give each input as bytes, which must be UTF-8 unless the grammar has `#![bytes]`.

use std::cell::RefCell;
use std::ops::Range;

use pgen::__private::{Coming, Dynamic, Guard, Input, Language, Scan, Tables, lookahead};
use pgen::{Bytes, Completion, Encoding, Lines, Scanned, Sink, Utf8};
use pgen_core::check::{Checked, Symbol};
use pgen_core::pipeline::Analysis;
use pgen_core::syntax::Name;

use crate::failure::{Failure, Outcome};
use crate::grammar::Loaded;
use crate::report;

pub type Tree<'s> = pgen::Tree<'s, Dynamic, Bytes>;
pub type Error = pgen::Error<Dynamic, Bytes>;

pub struct Runtime {
    pub analysis: Analysis,
    /// The number of the rule that inputs start with.
    pub start_rule: usize,
    parser: Parser,
}

enum Parser {
    Text(pgen::Parser<Dynamic>),
    Bytes(pgen::Parser<Dynamic, Bytes>),
}

/// A call of a function that the command does not have.
#[derive(Clone)]
pub enum Call {
    /// With this many bytes left.
    Scan(usize),
    /// Before the token at this place, unless the input has ended.
    When(Option<Range<usize>>),
}

impl Call {
    pub fn offset(&self, text: &[u8]) -> usize {
        match self {
            Call::Scan(left) => text.len() - left,
            Call::When(span) => span.as_ref().map_or(text.len(), |span| span.start),
        }
    }
}

/// What can be told of an input.
pub struct Findings<'s> {
    /// Its tree, or else the call that it would take to go on.
    pub tree: Result<Tree<'s>, Call>,
    /// Its errors. Without a tree, only the first, if that comes before the call.
    pub errors: Vec<Error>,
}

thread_local! {
    // The driver takes plain function pointers, so the stand-ins have nowhere else to write.
    static CALLS: RefCell<Vec<Call>> = const { RefCell::new(Vec::new()) };
}

impl Runtime {
    /// Compiles the grammar, and warns of what it cannot do without the program around it.
    pub fn new(grammar: &mut Loaded, start: Option<&str>) -> Outcome<Self> {
        let start = start.map_or(Ok(0), |rule| grammar.start_with(rule))?;
        let (analysis, compiled) = grammar.compile()?;
        check_patterns(&analysis.grammar, grammar.syntax.implicit_tokens)?;
        let Checked { scans, guards, starts, .. } = &analysis.grammar;
        for (attribute, paths) in [("scan", scans), ("when", guards)] {
            if !paths.is_empty() {
                report::warning(&format!(
                    "the command cannot call Rust functions, so it handles only inputs that do \
                     not need {}",
                    functions(attribute, paths)
                ));
            }
        }
        let scan = match analysis.grammar.state {
            Some(_) => {
                Scan::WithState(|_, text, found| Scanned::Length(scan(text.rest(found.start))))
            }
            None if analysis.grammar.is_bytes => Scan::OfBytes(|rest| Some(scan(rest))),
            None => Scan::Plain(|rest| Some(scan(rest.as_bytes()))),
        };
        let language = Box::leak(Box::new(Language::new(
            Tables::decode(compiled.tables.leak()),
            vec![scan; scans.len()].leak(),
            vec![guard as Guard; guards.len()].leak(),
        )));
        let start_rule = starts[start];
        let parser = match analysis.grammar.is_bytes {
            true => Parser::Bytes(pgen::Parser::with_language(language, start)),
            false => Parser::Text(pgen::Parser::with_language(language, start)),
        };
        Ok(Runtime { analysis, start_rule, parser })
    }

    /// `text` as the grammar reads it.
    pub fn input<'s>(&self, text: &'s [u8]) -> Input<'s> {
        match self.parser {
            Parser::Text(_) => Utf8::input(as_text(text)),
            Parser::Bytes(_) => Bytes::input(text),
        }
    }

    /// Whether `text` is valid, unless that needs one of the grammar's functions.
    pub fn accepts(&self, text: &[u8]) -> Result<bool, Call> {
        unless_called(match &self.parser {
            Parser::Text(parser) => parser.accepts(as_text(text)),
            Parser::Bytes(parser) => parser.accepts(text),
        })
    }

    /// What could be typed at `offset`, unless that needs one of them.
    pub fn complete(&self, text: &[u8], offset: usize) -> Result<Completion<Dynamic>, Call> {
        unless_called(match &self.parser {
            Parser::Text(parser) => parser.complete(as_text(text), offset),
            Parser::Bytes(parser) => parser.complete(text, offset),
        })
    }

    /// Tells `sink` the moves for `text`, up to its first error.
    pub fn trace(&self, text: &[u8], sink: &mut (impl Sink<Dynamic> + Sink<Dynamic, Bytes>)) {
        _ = unless_called(match &self.parser {
            Parser::Text(parser) => parser.parse_into(as_text(text), sink).is_ok(),
            Parser::Bytes(parser) => parser.parse_into(text, sink).is_ok(),
        });
    }

    /// Each of `errors` with its line of `text`, whose name is `file`.
    pub fn render(
        &self,
        errors: &[Error],
        file: &str,
        text: &[u8],
    ) -> impl Iterator<Item = String> {
        let input = self.input(text);
        errors.iter().map(move |error| match input.text {
            Some(text) => error.clone().with_encoding::<Utf8>().render(file, text).to_string(),
            None => error.render(file, text).to_string(),
        })
    }

    /// Parses `text` as far as the grammar's functions are not needed.
    pub fn recover<'s>(&self, text: &'s [u8]) -> Findings<'s> {
        let has_guards = !self.analysis.grammar.guards.is_empty();
        // Recovery also asks about the repairs that it tries, so it cannot show what the input needs.
        if has_guards && let Err(call @ Call::When(_)) = self.accepts(text) {
            return Findings { tree: Err(call), errors: Vec::new() };
        }
        let (tree, mut errors) = match &self.parser {
            Parser::Text(parser) => {
                let (tree, errors) = parser.recover(as_text(text));
                (tree.into_bytes(), errors.into_iter().map(pgen::Error::with_encoding).collect())
            }
            Parser::Bytes(parser) => parser.recover(text),
        };
        let first_error = errors.first().map_or(0, |error| error.span().start);
        // A token that a repair has made up has no text.
        let counts = |call: &Call| match call {
            Call::When(span) => {
                span.as_ref().is_some_and(|it| !it.is_empty() && it.start > first_error)
            }
            Call::Scan(_) => true,
        };
        let needed = CALLS.take().into_iter().filter(counts).min_by_key(|call| call.offset(text));
        if let Some(call) = &needed {
            // How an error is repaired depends on the text after it, so only the first is certain.
            errors.truncate(usize::from(first_error < call.offset(text)));
        }
        Findings { tree: needed.map_or(Ok(tree), Err), errors }
    }

    /// Says where in `text`, whose name is `file`, a function was needed.
    pub fn explain(&self, call: &Call, file: &str, text: &[u8]) -> String {
        let (line, column) = Lines::of_input(self.input(text)).locate(call.offset(text));
        format!("{file}:{line}:{column}: {}", self.needs(call))
    }

    /// Says which function was needed.
    pub fn needs(&self, call: &Call) -> String {
        let Checked { scans, guards, .. } = &self.analysis.grammar;
        let functions = match call {
            Call::Scan(_) => functions("scan", scans),
            Call::When(_) => functions("when", guards),
        };
        format!("this needs {functions}, which the command cannot call")
    }
}

fn as_text(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).expect("the input of a grammar for text has been decoded")
}

/// `result`, unless a stand-in has been called since the last such question.
fn unless_called<T>(result: T) -> Result<T, Call> {
    CALLS.take().into_iter().next().map_or(Ok(result), Err)
}

/// Looks for tokens that only an outside lexer produces. A classic file has no lexer at all.
fn check_patterns(grammar: &Checked, is_classic: bool) -> Outcome {
    let mut has_pattern: Vec<_> = grammar.tokens.iter().map(|token| token.built_in).collect();
    grammar.definitions.iter().for_each(|definition| has_pattern[definition.token] = true);
    let names: Vec<_> = (0..grammar.significant)
        .filter(|&token| !has_pattern[token])
        .map(|token| grammar.symbol_name(Symbol::Token(token)))
        .collect();
    let list = report::list(names.iter().map(String::as_str));
    // With `state`, a `#[scan]` function can give any token.
    if names.is_empty() || grammar.state.is_some() {
        Ok(())
    } else if is_classic {
        Err(Failure::Misuse(format!(
            "a classic file does not say what text its tokens have: {list}\n\
             declare them in a .pgen file that has an `include` for this one"
        )))
    } else {
        report::warning(&format!("no input can have {list}, which only an outside lexer produces"));
        Ok(())
    }
}

fn functions(attribute: &str, paths: &[Name]) -> String {
    let mut written: Vec<_> =
        paths.iter().map(|path| format!("`#[{attribute}({})]`", path.text)).collect();
    written.sort();
    written.dedup();
    written.join(" or ")
}

fn scan(rest: &[u8]) -> usize {
    note(Call::Scan(rest.len()));
    // Nothing after this matters, and one long token is the quickest way to the end.
    rest.len()
}

fn guard(coming: Coming<'_>) -> bool {
    note(Call::When(lookahead::<Dynamic, Bytes>(coming).next().map(|token| token.span())));
    false
}

fn note(call: Call) {
    CALLS.with_borrow_mut(|calls| calls.push(call));
}
